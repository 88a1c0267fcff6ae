"""What the published methods share: they are defined on levels from 0 to 255."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._shared.images import as_image
from .._shared.parameters import check_workers
from .._types import Array, DataRange
from ._spaces import apply_in_space

WHITE = 255
NUM_LEVELS = 256

# Rows for luma and two chromas, as LDR's authors have them. BT.709 ends in -0.0458.
_TO_YUV = np.array(
    [[0.2126, 0.7152, 0.0722], [-0.1146, -0.3854, 0.5], [0.5, -0.4542, -0.0468]]
)
# A range of values that is narrower than this is only rounding error.
_FLAT = 1e-4


def enhance_levels(
    method: Callable[[Array], Array],
    image: ArrayLike,
    channel_axis: int | None,
    data_range: DataRange,
    dtype: DTypeLike | None,
    workers: int | None,
) -> Array:
    """Apply the rule for images around ``method(levels)``.

    Levels are float32 planes of shape (colours, rows, columns), with white at 255.
    They are exactly whole for an 8-bit picture, whichever type it came in. The method
    may overwrite them, and returns planes on the same scale, which are then clipped.
    """
    workers = check_workers(workers)
    source = as_image(image, channel_axis, data_range)
    dtype = source.result_dtype(dtype)
    levels = source.read() * WHITE
    if levels.any():  # No method defines a result for a picture without any light.
        levels = method(levels)
    planes = np.divide(levels, WHITE, dtype=source.precision(dtype), order="C")
    return source.restore(planes, dtype, workers)


def round_levels(values: Array) -> Array:
    """Return the nearest 8-bit levels. Halves go up, as in MATLAB."""
    levels: Array = np.clip(values + 0.5, 0, WHITE).astype(np.uint8)
    return levels


def stretch(values: Array, low: float, high: float, *, if_flat: Array) -> Array:
    """Take `low` to black and `high` to white, unless they are the same."""
    if high - low < _FLAT:
        return if_flat
    return (values - low) * (WHITE / (high - low))


def replace_value(levels: Array, value: Array) -> Array:
    """Give each pixel a new largest colour value, with its own hue and saturation."""
    return apply_in_space(lambda _: value, levels, "hsv")


def apply_luma_curve(levels: Array, find_curve: Callable[[Array], Array]) -> Array:
    """Put the 8-bit luma through ``find_curve(luma)``, and keep the 8-bit chroma."""
    is_grey = len(levels) == 1
    to_yuv = np.eye(1) if is_grey else _TO_YUV
    yuv = np.tensordot(to_yuv, levels, axes=1)
    luma = round_levels(yuv[0])
    if luma.min() == luma.max():  # There is no contrast from which to make a curve.
        return levels
    yuv[0] = round_levels(find_curve(luma))[luma]
    yuv[1:] = round_levels(yuv[1:] + 128) - 128.0
    return np.tensordot(np.linalg.inv(to_yuv), yuv, axes=1)
