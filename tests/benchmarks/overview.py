"""The common calls side by side, for the manual: time and memory."""

from functools import partial

import numpy as np
from skimage.exposure import equalize_adapthist

from skimage_lime import auto_enhance, denoise_bm3d, lime_enhance, pbs_enhance
from tests.measures import matlab_agreement, read

from .tools import bytes_per_pixel, report, seconds, timing_image

CALLS = [
    (auto_enhance, {}),
    (auto_enhance, {"denoise": False}),
    (lime_enhance, {}),
    (lime_enhance, {"max_size": 400}),
    (lime_enhance, {"denoise": True}),
    (pbs_enhance, {}),
    (denoise_bm3d, {}),
]


def measure(data_dir):
    small, large = timing_image(data_dir), read(data_dir / "night" / "garden_8.jpg")
    for function, keywords in CALLS:
        call = partial(function, dtype=np.uint8, **keywords)
        yield _costs(f"{function.__name__} {keywords or ''}", call, small, large)
    yield _costs("CLAHE", equalize_adapthist, small, large)

    yield report("LIME against MATLAB", matlab_agreement(data_dir), "{:.1f} dB")


def _costs(label, call, small, large):
    times = f"{seconds(call, small):.3f} s small, {seconds(call, large):.2f} s large"
    megabytes = bytes_per_pixel(call, large) * np.prod(large.shape[:2]) / 1e6
    return label, f"{times}, {megabytes:.0f} MB large", "", None
