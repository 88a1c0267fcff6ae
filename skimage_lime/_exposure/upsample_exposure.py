"""Enlarge a map as a linear function of the image's brightness.

Around each small pixel, a line is fitted from brightness to exposure. The lines are
interpolated, and each large pixel reads its exposure off its own (He and Sun's fast
guided filter). That is two multiplications a pixel, where a bilateral window has 25.
Brightness is taken as its square root: the exposure falls steeply towards black, and a
line through plain levels would leave a dark rim around a lamp.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._compute.gaussian import blur_band, gaussian_taps
from .._compute.jit import kernel
from .._compute.threads import for_bands
from .._illumination.small_copy import shrink_visible
from .._shared.images import as_image
from .._shared.maps import as_map, check_fits, map_dtype
from .._shared.parameters import check_workers
from .._shared.planes import Image
from .._types import Array, DataRange, Float32, Int32

# Each line is fitted over about this many small pixels to either side.
SIGMA = 0.7
# A root that varies by less than this share, plus this much, explains nothing.
FAINT_SHARE, FAINT = 0.025, 0.012


class Between(NamedTuple):
    """For each large pixel: the small pixel before it, and how far it is past that."""

    cells: Int32
    shares: Float32


def upsample_exposure(
    exposure: ArrayLike,
    image: ArrayLike,
    *,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Enlarge an exposure map, so that it follows the image's finest outlines.

    This is guided upsampling [1]_. It is several times as fast as
    `upsample_illumination`, and follows hair and twigs that the small map lacks.

    Parameters
    ----------
    exposure : (m, n) array_like
        A map in [0, 1] that covers the whole image, and is no larger. One of the
        image's own size is returned as it is.
    image : (M, N[, C]) array_like
        The full-size image. Its brightest channel is used.
    channel_axis : int or None, optional
        The axis of a 3-D image that holds its channels.
    data_range : float or (float, float), optional
        The value of white, or ``(black, white)``. By default black is 0, and white is
        255 for uint8, 65535 for uint16, else 1.
    dtype : dtype, optional
        The result's type. By default float64, or float32 for a float32 map.
    workers : int, optional
        The number of threads. By default one for each available core.

    Returns
    -------
    enlarged : (M, N) ndarray
        A map in [0, 1].

    See Also
    --------
    auto_illumination : The pipeline that this is a step of.

    References
    ----------
    .. [1] K. He and J. Sun, "Fast guided filter", 2015. :arXiv:`1505.00996`

    Examples
    --------
    The step falls where the image has it, and stays sharp:

    >>> from skimage_lime import upsample_exposure
    >>> image = [[0.1, 0.1, 0.1, 0.9, 0.9, 0.9]]
    >>> upsample_exposure([[0.2, 0.8]], image).round(1)
    array([[0.2, 0.2, 0.2, 0.8, 0.8, 0.8]])
    """
    small, workers = as_map(exposure, "exposure"), check_workers(workers)
    source = as_image(image, channel_axis, data_range)
    check_fits(small, source, "exposure")
    dtype = map_dtype(small, dtype)
    enlarged = _enlarge(small.read()[0], source, workers)
    return source.keep_mask(enlarged.astype(dtype, copy=False))


def _enlarge(plane: Float32, source: Image, workers: int) -> Float32:
    """Return the map for an image, or for a tile."""
    (top, left), (num_rows, num_cols) = source.corner, source.shape
    if plane.shape == source.whole_shape:
        return np.ascontiguousarray(source.own_part(plane))
    guide = shrink_visible(source, plane.shape, workers).read_brightest()
    lines = _fit_lines(plane, np.sqrt(guide))
    rows = _locate(top, num_rows, source.whole_shape[0], plane.shape[0])
    cols = _locate(left, num_cols, source.whole_shape[1], plane.shape[1])
    enlarged = np.empty(source.shape, np.float32)

    def fill(band: slice) -> None:
        stretched = np.empty((2, 3, num_cols), np.float32)
        _read_lines(
            lines, rows.cells[band], rows.shares[band], *cols,
            source.read_brightest(band), stretched, enlarged[band],
        )  # fmt: skip

    for_bands(fill, source.shape, workers)
    return enlarged


def _fit_lines(plane: Float32, guide: Float32) -> Float32:
    """Return each line's slope, intercept and upper limit, with a spare row and column.

    They describe 1 minus the map, so that a map of 1 stays exactly 1.
    """
    taps, lack = gaussian_taps(SIGMA), 1 - plane
    moments = blur_band(np.stack([guide, lack, guide * guide, guide * lack]), taps)
    mean_guide, mean_lack, squares, products = moments
    variance = squares - mean_guide**2 + np.square(FAINT_SHARE * mean_guide + FAINT)
    slope = (products - mean_guide * mean_lack) / variance
    # Beside an edge, the lines that have seen both of its sides are trusted most.
    terms = np.stack([slope, mean_lack - slope * mean_guide, np.ones_like(slope)])
    *lines, total = blur_band(terms * variance, taps)
    # A line says nothing of levels that it has not seen: no gain exceeds those nearby.
    most = np.pad(lack, 1, mode="edge")
    most = np.maximum(np.maximum(most[:-2], most[1:-1]), most[2:])
    most = np.maximum(np.maximum(most[:, :-2], most[:, 1:-1]), most[:, 2:])
    return np.pad(
        np.stack([*(lines / total), most]), [(0, 0), (0, 1), (0, 1)], mode="edge"
    )


def _locate(start: int, count: int, size: int, small_size: int) -> Between:
    places = (np.arange(start, start + count) + 0.5) * (small_size / size) - 0.5
    cells, shares = np.divmod(np.maximum(places, 0), 1)
    return Between(cells.astype(np.int32), shares.astype(np.float32))


@kernel
def _read_lines(
    lines: Float32,
    row_cells: Int32,
    row_shares: Float32,
    col_cells: Int32,
    col_shares: Float32,
    guide: Float32,
    stretched: Float32,
    enlarged: Float32,
) -> None:
    """Fill a band. `stretched` holds the small rows above and below, at full width."""
    num_rows, num_cols = guide.shape
    ready = row_cells[0] - 1
    for i in range(num_rows):
        cell = row_cells[i]
        while ready <= cell:
            ready += 1
            for term in range(3):
                small, wide = lines[term, ready], stretched[ready % 2, term]
                for j in range(num_cols):
                    left = small[np.uintp(col_cells[j])]
                    right = small[np.uintp(col_cells[j] + 1)]
                    wide[j] = left + col_shares[j] * (right - left)
        above, below, share = (
            stretched[cell % 2],
            stretched[1 - cell % 2],
            row_shares[i],
        )
        for j in range(num_cols):
            slope = above[0, j] + share * (below[0, j] - above[0, j])
            intercept = above[1, j] + share * (below[1, j] - above[1, j])
            most = above[2, j] + share * (below[2, j] - above[2, j])
            lack = min(slope * np.sqrt(guide[i, j]) + intercept, most)
            enlarged[i, j] = np.float32(1) - max(lack, np.float32(0))
