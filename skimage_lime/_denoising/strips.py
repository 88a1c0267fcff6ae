"""Transform overlapping 8 x 8 blocks, two rows of them at a time.

All blocks in a row share the transform of their columns. A *strip* holds that transform
for two such rows, one column to a row, with a block's width of mirrored columns at each
end. So ``spectra_at(strip, left)`` is a pair of blocks' transposed spectra.
"""

import numpy as np

from .._compute.jit import helper
from .._compute.simd import (
    BLOCK,
    RUN,
    aligned_empty,
    load_lanes,
    load_run,
    store_block,
    store_lanes,
    store_run,
)
from .._compute.simd.cosines import dct, inverse_dct, transpose
from .._compute.simd.pairs import (
    WIDTH,
    fold_overlapping,
    for_blocks,
    halves,
    load_half_pair,
    load_overlapping,
    load_pair,
    store_half_pair,
    store_pair,
)
from .._types import Array, Float32

# Blocks lie half a block apart.
STEP = BLOCK // 2
# Weighs a block's rows, so that those of two blocks add up to 1. A flat window averages
# the most noise away, and a tapered one hides the blocks' borders.
_TAPER = np.array([0.22, 0.42, 0.58, 0.78], np.float32)
_WINDOW = np.repeat(np.r_[_TAPER, _TAPER[::-1]][:, np.newaxis], WIDTH, axis=1)


def as_pair(values: Array) -> Float32:
    """Lay out a value for each (8, 8) coefficient as `spectra_at` does."""
    return np.ascontiguousarray(np.tile(values.T, 2), np.float32)


def empty_strips(count: int, num_cols: int) -> tuple[Float32, Float32, Float32]:
    """Allocate strips, their overlaps and some rows, for at least a block's width."""
    return (
        aligned_empty((count, num_cols + 2 * BLOCK, WIDTH), np.float32),
        aligned_empty((count, num_cols // BLOCK + 1, RUN), np.float32, np.zeros),
        np.empty((BLOCK + STEP, BLOCK), np.float32),
    )


@helper
def gains_at(gains: Float32, top: int, left: int) -> Float32:
    """Read a map of 4 x 4 cells in the middle of each block of the pair at a corner."""
    row, last = top // STEP + 1, len(gains) - 1
    upper, lower = np.uintp(min(max(row, 0), last)), np.uintp(min(row + 1, last))
    col = np.uintp(min(max(left // STEP + 1, 0), gains.shape[1] - 1))
    return for_blocks(gains[upper, col], gains[lower, col])  # type: ignore[no-any-return]


@helper
def read_strip(plane: Float32, top: int, rows: Float32, strip: Float32) -> None:
    """Fill a strip from the rows at `top`, mirrored where they leave the plane."""
    num_rows, num_cols = plane.shape
    for start in range(0, num_cols, BLOCK):
        left = min(start, num_cols - BLOCK)  # The last block overlaps the one before.
        if 0 <= top <= num_rows - len(rows):
            pixels = load_overlapping(plane, (top, left))
        else:
            for row in range(top, top + len(rows)):
                mirrored = max(min(max(row, -1 - row), 2 * num_rows - 1 - row), 0)
                store_lanes(rows, (row - top, 0), load_lanes(plane, (mirrored, left)))
            pixels = load_overlapping(rows, (0, 0))
        store_pair(strip, (BLOCK + left, 0), transpose(dct(pixels)))
    end = BLOCK + num_cols
    for k in range(BLOCK):
        for lane in range(WIDTH):
            strip[BLOCK - 1 - k, lane] = strip[BLOCK + k, lane]
            strip[end + k, lane] = strip[end - 1 - k, lane]


@helper
def spectra_at(strip: Float32, left: int) -> Float32:
    """Return the transposed spectra of the pair of blocks at this column."""
    return dct(load_pair(strip, (BLOCK + left, 0)))  # type: ignore[no-any-return]


@helper
def add_pair(strip: Float32, left: int, spectra: Float32) -> None:
    """Add a pair of blocks to a strip that is being filled from left to right."""
    shared, new = halves(inverse_dct(spectra) * load_pair(_WINDOW, (0, 0)))
    place = (BLOCK + left, 0)
    store_half_pair(strip, place, load_half_pair(strip, place) + shared)
    store_half_pair(strip, (BLOCK + left + STEP, 0), new)


@helper
def write_strip(
    strip: Float32,
    top: int,
    rows: Float32,
    overlap: Float32,
    plane: Float32,
    first: int,
    end: int,
) -> None:
    """Finish the upper eight rows of a strip, as far as they lie from `first` to `end`.

    The lower four wait in `overlap` for the next strip down.
    """
    num_cols = plane.shape[1]
    for start in range(0, num_cols, BLOCK):
        left, place = min(start, num_cols - BLOCK), (start // BLOCK, 0)
        pixels = inverse_dct(transpose(load_pair(strip, (BLOCK + left, 0))))
        finished, waiting = fold_overlapping(
            pixels * load_pair(_WINDOW, (0, 0)), load_run(overlap, place)
        )
        store_run(overlap, place, waiting)
        if first <= top <= end - BLOCK:
            store_block(plane, (top, left), finished)
        else:
            store_block(rows, (0, 0), finished)
            for row in range(max(top, first), min(top + BLOCK, end)):
                store_lanes(plane, (row, left), load_lanes(rows, (row - top, 0)))
