"""A separable Gaussian filter for float32 planes, with reflected borders.

It equals ``scipy.ndimage.gaussian_filter``, which would take longer than the
whole solve that follows it.
"""

import functools

import numpy as np

from .._types import Array, Float32
from .jit import kernel, read_only
from .simd import RUN, load_run, store_run

# In standard deviations, as in SciPy and scikit-image.
TRUNCATE = 4.0


def gaussian_taps(sigma: float) -> Float32:
    """Return the centre and one side of a normalised Gaussian."""
    radius = int(TRUNCATE * sigma + 0.5)
    if radius == 0:
        return np.ones(1, np.float32)
    taps = np.exp(-0.5 * (np.arange(radius + 1) / sigma) ** 2)
    return np.asarray(taps / (2 * taps.sum() - taps[0]), np.float32)


def blur_band(
    planes: Float32, taps: Float32, rows: slice = slice(None), out: Array | None = None
) -> Float32:
    """Return some rows of the blurred (C, M, N) planes.

    `out` may give the place for them, in which each plane must be C-contiguous.
    """
    num_planes, num_rows, num_cols = planes.shape
    first, end, _ = rows.indices(num_rows)
    if out is None:
        out = np.empty((num_planes, end - first, num_cols), np.float32)
    if num_cols < RUN:
        wide = np.pad(planes, [(0, 0), (0, 0), (0, RUN + len(taps))], mode="symmetric")
        out[...] = blur_band(wide, taps, rows)[..., :num_cols]
        return out
    radius = len(taps) - 1
    padded = np.empty(num_cols + 2 * radius, np.float32)
    # The rows and columns beyond each border are those within, in reverse.
    row_sources = _reflected(num_rows, radius)[first : end + 2 * radius]
    col_sources = _reflected(num_cols, radius)
    for plane, band in zip(np.ascontiguousarray(planes), out, strict=True):
        _blur(read_only(plane), taps, row_sources, col_sources, padded, band)
    return out


@functools.lru_cache(64)
def _reflected(size: int, radius: int) -> Array:
    """Return the indices along an axis, and `radius` more at each end."""
    return np.pad(np.arange(size, dtype=np.uintp), radius, mode="symmetric")


@kernel
def _blur(
    plane: Float32,
    taps: Float32,
    row_sources: Array,
    col_sources: Array,
    padded: Float32,
    band: Float32,
) -> None:
    """Blur down the columns into `padded`, and then along it, one row at a time."""
    num_rows, num_cols = band.shape
    radius, last = len(taps) - 1, num_cols - RUN
    for i in range(num_rows):
        centre = i + radius
        for left in range(0, num_cols, RUN):
            j = left if left < last else last  # The last run overlaps another.
            total = load_run(plane, (row_sources[centre], j)) * taps[0]
            for k in range(1, radius + 1):
                above = load_run(plane, (row_sources[np.uintp(centre - k)], j))
                below = load_run(plane, (row_sources[np.uintp(centre + k)], j))
                total += (above + below) * taps[k]
            store_run(padded, radius + j, total)
        for k in range(radius):
            for j in k, num_cols + radius + k:
                padded[j] = padded[radius + np.intp(col_sources[j])]
        for left in range(0, num_cols, RUN):
            j = left if left < last else last
            total = load_run(padded, radius + j) * taps[0]
            for k in range(1, radius + 1):
                before = load_run(padded, radius + j - k)
                after = load_run(padded, radius + j + k)
                total += (before + after) * taps[k]
            store_run(band, (i, j), total)
