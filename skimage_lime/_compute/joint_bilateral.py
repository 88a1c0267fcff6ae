"""Joint bilateral upsampling (Kopf and others, 2007; Eq. 15 of the PBS paper).

Each large pixel is a mean of the small map's pixels around it, weighted by
their distance and by how alike the guide is there. The work goes down strips of 32
columns. A strip's small pixels are first stretched to its width, once for each
column of the window, so that the inner loop reads whole vectors.
"""

import math
from typing import NamedTuple

import numpy as np

from .._types import Float32, Int32
from .jit import kernel
from .simd import RUN, aligned_empty, exp2, load_run, store_run, where
from .threads import for_bands

# The window reaches this many standard deviations: 5 x 5 at the paper's 0.5.
TRUNCATE = 4.0
# Weights are powers of two. Each factor has a floor, so that where nothing
# resembles the guide the nearest pixels still win; the offset keeps the products
# away from denormal numbers, which are slow.
COLOR_FLOOR = np.float32(-80)
SPATIAL_FLOOR = -50.0
OFFSET = 80.0


class Axis(NamedTuple):
    """For each tap and large pixel: the small pixel, and log2 of its weight."""

    sources: Int32
    exponents: Float32


def window(
    start: int,
    count: int,
    size: int,
    small_size: int,
    sigma: float,
    truncate: float = TRUNCATE,
) -> Axis:
    """Lay out the window for `count` pixels from `start`, along one axis."""
    position = (np.arange(start, start + count) + 0.5) * (small_size / size) - 0.5
    radius = min(math.ceil(truncate * sigma), small_size - 1)
    sources = np.rint(position) + np.arange(-radius, radius + 1)[:, np.newaxis]
    squares = (sources - position) ** 2
    exponents = (squares[radius] - squares) * (math.log2(math.e) / (2 * sigma**2))
    exponents[(sources < 0) | (sources >= small_size)] = SPATIAL_FLOOR
    return Axis(
        np.clip(sources, 0, small_size - 1).astype(np.int32),
        (np.maximum(exponents, SPATIAL_FLOOR) + OFFSET / 2).astype(np.float32),
    )


def upsample_part(
    small: Float32,
    small_guide: Float32,
    guide: Float32,
    rows: Axis,
    cols: Axis,
    sigma_color: float,
) -> Float32:
    """Return the enlarged map for the part of the guide that the windows cover."""
    result = np.empty_like(guide)
    num_small_rows = rows.sources[-1, -1] - rows.sources[0, 0] + 1
    stretched = aligned_empty((num_small_rows, len(cols.sources), 2, RUN), np.float32)
    runs = aligned_empty((1 + len(cols.sources), RUN), np.float32)
    stretched[...] = runs[...] = 0  # Lanes past the last column are computed too.
    falloff = np.float32(-math.log2(math.e) / (2 * sigma_color**2))
    _upsample(small, small_guide, guide, rows, cols, falloff, stretched, runs, result)
    return result


def bilateral(plane: Float32, size: int, sigma_color: float, workers: int) -> Float32:
    """Filter a plane over squares of an odd `size`: upsampling by a factor of 1."""
    num_rows, num_cols = plane.shape
    sigma = size / 4
    truncate = (size // 2 - 0.5) / sigma
    cols = window(0, num_cols, num_cols, num_cols, sigma, truncate)
    result = np.empty_like(plane)

    def smooth(band: slice) -> None:
        guide = plane[band]
        rows = window(band.start, len(guide), num_rows, num_rows, sigma, truncate)
        result[band] = upsample_part(plane, plane, guide, rows, cols, sigma_color)

    for_bands(smooth, plane.shape, workers)
    return result


@kernel
def _upsample(
    small: Float32,
    small_guide: Float32,
    guide: Float32,
    rows: Axis,
    cols: Axis,
    falloff: np.float32,
    stretched: Float32,
    runs: Float32,
    result: Float32,
) -> None:
    num_rows, num_cols = guide.shape
    num_row_taps, num_col_taps = len(rows.sources), len(cols.sources)
    top = rows.sources[0, 0]
    for left in range(0, num_cols, RUN):
        width = min(RUN, num_cols - left)
        for tap in range(num_col_taps):
            for k in range(width):
                col = np.uintp(cols.sources[tap, left + k])
                runs[1 + tap, k] = cols.exponents[tap, left + k]
                for row in range(len(stretched)):
                    source = np.uintp(top + row)
                    stretched[row, tap, 0, k] = small[source, col]
                    stretched[row, tap, 1, k] = small_guide[source, col]
        for i in range(num_rows):
            for k in range(width):
                runs[0, k] = guide[i, np.uintp(left + k)]
            own = load_run(runs, (0, 0))
            mean = total = own * 0
            for row_tap in range(num_row_taps):
                row = rows.sources[row_tap, i] - top
                for tap in range(num_col_taps):
                    apart = own - load_run(stretched, (row, tap, 1, 0))
                    color = apart * apart * falloff
                    color = where(color > COLOR_FLOOR, color, COLOR_FLOOR)
                    spatial = load_run(runs, (1 + tap, 0)) + rows.exponents[row_tap, i]
                    weight = exp2(color + spatial)
                    mean += weight * load_run(stretched, (row, tap, 0, 0))
                    total += weight
            store_run(runs, (0, 0), mean / total)
            for k in range(width):
                result[i, np.uintp(left + k)] = min(runs[0, k], np.float32(1))
