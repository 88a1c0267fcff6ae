"""A separable Gaussian filter for float32 planes, with reflected borders.

It equals ``scipy.ndimage.gaussian_filter``, which would take longer than the
whole solve that follows it.
"""

import numpy as np

from .._types import Float32
from .jit import helper, kernel

# In standard deviations, as in SciPy and scikit-image.
TRUNCATE = 4.0


def gaussian_taps(sigma: float) -> Float32:
    """Return the centre and one side of a normalised Gaussian."""
    radius = int(TRUNCATE * sigma + 0.5)
    if radius == 0:
        return np.ones(1, np.float32)
    taps = np.exp(-0.5 * (np.arange(radius + 1) / sigma) ** 2)
    return np.asarray(taps / (2 * taps.sum() - taps[0]), np.float32)


def blur_band(planes: Float32, taps: Float32, rows: slice = slice(None)) -> Float32:
    """Return some rows of the blurred (C, M, N) planes."""
    num_planes, num_rows, num_cols = planes.shape
    first, end, _ = rows.indices(num_rows)
    bands = np.empty((num_planes, end - first, num_cols), np.float32)
    padded = np.empty(num_cols + 2 * (len(taps) - 1), np.float32)
    for plane, band in zip(planes, bands, strict=True):
        _blur(plane, taps, padded, band, first)
    return bands


@helper
def _reflect(index: int, size: int) -> int:
    if 0 <= index < size:
        return index
    index %= 2 * size
    return min(index, 2 * size - 1 - index)


@helper
def _add_pair(total: Float32, tap: np.float32, one: Float32, other: Float32) -> None:
    for j in range(len(total)):
        total[j] += tap * (one[j] + other[j])


@kernel
def _blur(
    plane: Float32, taps: Float32, padded: Float32, band: Float32, first: int
) -> None:
    num_rows, num_cols = plane.shape
    radius = len(taps) - 1
    middle = padded[radius : radius + num_cols]
    for i in range(first, first + len(band)):
        source, result = plane[i], band[i - first]
        for j in range(num_cols):
            middle[j] = taps[0] * source[j]
        for k in range(1, radius + 1):
            above, below = _reflect(i - k, num_rows), _reflect(i + k, num_rows)
            _add_pair(middle, taps[k], plane[above], plane[below])
        for k in range(1, radius + 1):
            padded[radius - k] = middle[_reflect(-k, num_cols)]
            padded[radius + num_cols - 1 + k] = middle[
                _reflect(num_cols - 1 + k, num_cols)
            ]
        for j in range(num_cols):
            result[j] = taps[0] * middle[j]
        for k in range(1, radius + 1):
            _add_pair(result, taps[k], padded[radius - k :], padded[radius + k :])
