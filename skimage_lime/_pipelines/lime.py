"""LIME, from its steps."""

import numpy as np
from .._steps.apply_illumination import apply_illumination
from .._steps.downsample_image import downsample_image
from .._steps.initial_illumination import initial_illumination
from .._steps.refine_illumination import refine_illumination
from .._steps.rtv_weights import rtv_weights
from .._steps.upsample_illumination import upsample_illumination

def lime_illumination(image, *, alpha=0.15, sigma=2.0, solver="fast", max_size=None, channel_axis=-1, data_range=None, dtype=None, workers=None):
    small = image if max_size is None else downsample_image(image, max_size=max_size, channel_axis=channel_axis, data_range=data_range, dtype=np.float32, workers=workers)
    initial = initial_illumination(small, channel_axis=channel_axis, data_range=data_range if max_size is None else None, dtype=np.float32, workers=workers)
    weights = rtv_weights(initial, sigma=sigma, workers=workers)
    t = refine_illumination(initial, weights, alpha=alpha, solver=solver, workers=workers, dtype=dtype)
    return t if max_size is None else upsample_illumination(t, image, channel_axis=channel_axis, data_range=data_range, workers=workers)

def lime_enhance(image, *, gamma=0.8, denoise=False, channel_axis=-1, data_range=None, dtype=None, workers=None, **kw):
    t = lime_illumination(image, channel_axis=channel_axis, data_range=data_range, dtype=np.float32, workers=workers, **kw)
    return apply_illumination(image, t, gamma=gamma, channel_axis=channel_axis, data_range=data_range, dtype=dtype, workers=workers)
