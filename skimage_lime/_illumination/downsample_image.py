"""Shrink an image by averaging over areas, one part of it at a time.

Every large pixel lies in one small pixel, or is shared between two along an axis. So
bands and tiles can be shrunk apart, and the results added.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._compute.jit import kernel
from .._compute.threads import BAND_PIXELS, for_each, split_rows
from .._shared.hidden import fill_hidden
from .._shared.images import as_image
from .._shared.parameters import check_count, check_workers
from .._shared.planes import Image
from .._types import Array, DataRange, Float32, Int32

# The longer side at which the PBS paper solves.
MAX_SIZE = 400


class Part(NamedTuple):
    """What one part of an image adds to the small image, and where."""

    values: Float32
    top: int
    left: int


class Shares(NamedTuple):
    """Where a run of pixels goes along one axis.

    Each goes to its cell, counted from `first`, and to the next one.
    """

    first: int
    cells: Int32
    own_and_next: Float32


def downsample_image(
    image: ArrayLike,
    *,
    max_size: int = MAX_SIZE,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Shrink an image until neither side is longer than `max_size`.

    Each new pixel is the mean of the area that it covers, so a photograph gives
    the same small copy whatever its resolution.

    Parameters
    ----------
    image : (M, N[, C]) array_like
        A grey or RGB image, with or without alpha.
    max_size : int, optional
        The longest side of the result. A smaller image keeps its size.
    channel_axis : int or None, optional
        The axis of a 3-D image that holds its channels.
    data_range : float or (float, float), optional
        The value of white, or ``(black, white)``. By default black is 0, and white is
        255 for uint8, 65535 for uint16, else 1.
    dtype : dtype, optional
        The result's type. By default float64, or float32 for float32 input.
    workers : int, optional
        The number of threads. By default one for each available core.

    Returns
    -------
    small : (m, n[, C]) ndarray
        The small image, with the same channels.

    See Also
    --------
    upsample_illumination : Brings a map solved on this image back to full size.

    Examples
    --------
    >>> from skimage import data
    >>> from skimage_lime import downsample_image
    >>> downsample_image(data.rocket(), max_size=100).shape
    (67, 100, 3)
    """
    source = as_image(image, channel_axis, data_range)
    workers = check_workers(workers)
    dtype, shape = source.result_dtype(dtype), fit_shape(source.shape, max_size)
    seen = source
    if (visible := source.visible()) is not None:
        seen = Image.of_planes(fill_hidden(source.read(), visible))
    channels = colors = shrink(seen, shape, workers)
    if len(source.channels) > source.num_colors:
        alpha = shrink(source.alpha(), shape, workers)
        channels = np.concatenate([colors, alpha])
    return Image(channels, source.channel_axis, 1.0).restore(colors, dtype)


def fit_shape(shape: tuple[int, int], max_size: int) -> tuple[int, int]:
    """Return the shape of the small copy."""
    scale = min(check_count("max_size", max_size) / max(shape), 1)
    return max(round(shape[0] * scale), 1), max(round(shape[1] * scale), 1)


def shrink(source: Image, small_shape: tuple[int, int], workers: int) -> Float32:
    """Return the colour planes of the small copy."""
    if small_shape == source.shape:
        return source.read()
    return add_parts(shrink_parts(source, small_shape, workers), small_shape)


def shrink_parts(
    source: Image, small_shape: tuple[int, int], workers: int
) -> list[Part]:
    """Return what each band of an image, or of a tile, adds to the small copy."""
    (top, left), (num_rows, num_cols) = source.corner, source.whole_shape
    cols = shares(left, source.shape[1], num_cols, small_shape[1])
    parts = {}

    def shrink_band(band: slice) -> None:
        planes = source.read(band)
        rows = shares(top + band.start, planes.shape[1], num_rows, small_shape[0])
        parts[band.start] = shrink_part(planes, rows, cols)

    for_each(shrink_band, split_rows(source.shape, pixels=2 * BAND_PIXELS), workers)
    return [parts[start] for start in sorted(parts)]


def shares(start: int, count: int, size: int, small_size: int) -> Shares:
    """Share out `count` pixels from `start`, along an axis of `size`."""
    positions = np.arange(start, start + count, dtype=np.int64)
    cells, offsets = np.divmod(positions * small_size, size)
    own = np.minimum(size - offsets, small_size)
    both = (np.array([own, small_size - own]) / size).astype(np.float32)
    return Shares(int(cells[0]), (cells - cells[0]).astype(np.int32), both)


def shrink_part(planes: Float32, rows: Shares, cols: Shares) -> Part:
    """Shrink some (C, m, n) planes of an image."""
    wide = np.zeros((len(planes), rows.cells[-1] + 2, planes.shape[2]), np.float32)
    values = np.zeros((*wide.shape[:2], cols.cells[-1] + 2), np.float32)
    _shrink(planes, *rows[1:], *cols[1:], wide, values)
    return Part(values, rows.first, cols.first)


def add_parts(parts: list[Part], small_shape: tuple[int, int]) -> Float32:
    """Return the small image's planes."""
    num_rows, num_cols = small_shape
    total = np.zeros((len(parts[0].values), num_rows + 1, num_cols + 1), np.float32)
    for values, top, left in parts:
        total[:, top : top + values.shape[1], left : left + values.shape[2]] += values
    return np.minimum(total[:, :-1, :-1], 1)


@kernel
def _shrink(
    planes: Float32,
    row_cells: Int32,
    row_shares: Float32,
    col_cells: Int32,
    col_shares: Float32,
    wide: Float32,
    small: Float32,
) -> None:
    num_planes, num_rows, num_cols = planes.shape
    for plane in range(num_planes):
        for i in range(num_rows):
            for side in range(2):
                share, total = row_shares[side, i], wide[plane, row_cells[i] + side]
                if share > 0:
                    for j in range(num_cols):
                        total[j] += share * planes[plane, i, j]
        for j in range(num_cols):
            cell = np.uintp(col_cells[j])
            own, next_ = col_shares[0, j], col_shares[1, j]
            for i in range(wide.shape[1]):
                small[plane, i, cell] += own * wide[plane, i, j]
            if next_ > 0:
                for i in range(wide.shape[1]):
                    small[plane, i, cell + np.uintp(1)] += next_ * wide[plane, i, j]
