"""Joint bilateral upsampling (Kopf and others, 2007; Eq. 15 of the PBS paper).

Each large pixel is a mean of the small map's pixels around it, weighted by
their distance and by how alike the guide is there. The small rows in use are
first stretched to full width, once for each column of the window, so that the
inner loop reads straight through memory and vectorises.
"""

import math
from typing import NamedTuple

import numpy as np

from .._threads import for_bands
from .._types import Float32, Int32
from .jit import helper, kernel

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
    stretched = np.empty((2, len(rows.sources), *cols.sources.shape), np.float32)
    held = np.full(len(rows.sources), -1, np.int32)
    total = np.empty(guide.shape[1], np.float32)
    falloff = np.float32(-math.log2(math.e) / (2 * sigma_color**2))
    _upsample(
        small, small_guide, guide, *rows, *cols, falloff, stretched, held, total, result
    )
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


@helper
def _exp2(x: np.float32) -> np.float32:
    """Return ``2 ** x`` to 1e-4, for x within float32's exponents."""
    whole = np.floor(x)
    part = x - whole
    mantissa = np.float32(0.2251) + part * np.float32(0.0790)
    mantissa = np.float32(1) + part * (np.float32(0.6959) + part * mantissa)
    bits = np.float32(mantissa).view(np.int32) + (np.int32(whole) << 23)
    return np.int32(bits).view(np.float32)


@kernel
def _upsample(
    small: Float32,
    small_guide: Float32,
    guide: Float32,
    row_sources: Int32,
    row_exponents: Float32,
    col_sources: Int32,
    col_exponents: Float32,
    falloff: np.float32,
    stretched: Float32,
    held: Int32,
    total: Float32,
    result: Float32,
) -> None:
    num_rows, num_cols = guide.shape
    for i in range(num_rows):
        own, mean = guide[i], result[i]
        for j in range(num_cols):
            mean[j] = total[j] = 0
        for row_tap in range(len(row_sources)):
            source, row_exponent = row_sources[row_tap, i], row_exponents[row_tap, i]
            slot = source % len(held)
            for tap in range(len(col_sources)):
                values, guides = stretched[0, slot, tap], stretched[1, slot, tap]
                if held[slot] != source:
                    for j in range(num_cols):
                        at = np.uintp(col_sources[tap, j])
                        values[j], guides[j] = (
                            small[source, at],
                            small_guide[source, at],
                        )
                exponents = col_exponents[tap]
                for j in range(num_cols):
                    apart = own[j] - guides[j]
                    color = max(falloff * apart * apart, COLOR_FLOOR)
                    weight = _exp2(color + exponents[j] + row_exponent)
                    mean[j] += weight * values[j]
                    total[j] += weight
            held[slot] = source
        for j in range(num_cols):
            mean[j] = min(mean[j] / total[j], np.float32(1))
