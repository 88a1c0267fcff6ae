"""Ways to apply an operation on grey levels to the planes of a colour image."""

from collections.abc import Callable

import numpy as np

from .._compute.color_axes import LUMA
from .._types import Array

Operation = Callable[[Array], Array]

# YCbCr keeps its luma between the levels 16 and 235 of 255.
_STUDIO_BLACK = 16 / 255
_STUDIO_RANGE = 219 / 255


def apply_in_space(operation: Operation, planes: Array, space: str) -> Array:
    """Apply `operation` to the brightness in `space`; `planes` may be overwritten."""
    is_grey = len(planes) == 1
    return _SPACES["rgb" if is_grey else space](operation, planes)


def _each_channel(operation: Operation, planes: Array) -> Array:
    for plane in planes:
        plane[...] = operation(plane)
    return planes


def _all_channels(operation: Operation, planes: Array) -> Array:
    return operation(planes)


def _hsv_value(operation: Operation, planes: Array) -> Array:
    # Hue and saturation are the channels' ratios to V. Black counts as grey.
    value = planes.max(axis=0)
    np.divide(planes, value, out=planes, where=value > 0)
    planes[:, value == 0] = 1
    planes *= operation(value)
    return planes


def _yuv_luma(operation: Operation, planes: Array) -> Array:
    # With the chroma fixed, a change in luma adds equally to R, G and B.
    luma = sum(map(np.multiply, planes, LUMA.tolist()), np.zeros_like(planes[0]))
    planes += operation(luma) - luma
    return planes


def _ycbcr_luma(operation: Operation, planes: Array) -> Array:
    def on_studio_scale(luma: Array) -> Array:
        stored = operation(_STUDIO_BLACK + _STUDIO_RANGE * luma)
        return (stored - _STUDIO_BLACK) / _STUDIO_RANGE

    return _yuv_luma(on_studio_scale, planes)


_SPACES = {
    "hsv": _hsv_value,
    "rgb": _each_channel,
    "rgb_shared": _all_channels,
    "yuv": _yuv_luma,
    "ycbcr": _ycbcr_luma,
}
