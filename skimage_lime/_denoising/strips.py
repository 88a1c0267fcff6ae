"""Transform overlapping 8 x 8 blocks, a strip of eight rows at a time.

All blocks of a strip share the transform of its columns. A *strip* holds that
transform, one column to a row, with a block's width of mirrored columns at each end.
So ``dct(load_block(strip, (8 + left, 0)))`` is the transposed spectrum of a block.
"""

import numpy as np

from .._compute.jit import helper
from .._compute.simd import (
    BLOCK,
    aligned_empty,
    load_block,
    load_lanes,
    store_block,
    store_lanes,
)
from .._compute.simd.cosines import dct, inverse_dct, transpose
from .._types import Float32

# Blocks lie half a block apart.
STEP = BLOCK // 2
# Weighs a block's rows, so that those of two blocks add up to 1. A flat window averages
# the most noise away, and a tapered one hides the blocks' borders.
_TAPER = np.array([0.22, 0.42, 0.58, 0.78], np.float32)
_WINDOW = np.repeat(
    np.concatenate([_TAPER, _TAPER[::-1]])[:, np.newaxis], BLOCK, axis=1
)


def empty_strips(count: int, num_cols: int) -> Float32:
    """Allocate strips for a plane of this width, which is at least a block."""
    return aligned_empty((count, num_cols + 2 * BLOCK, BLOCK), np.float32, np.zeros)


@helper
def gain_at(gains: Float32, top: int, left: int) -> np.float32:
    """Read a map of 4 x 4 cells in the middle of the block at this corner."""
    row = min(max(top // STEP + 1, 0), gains.shape[0] - 1)
    col = min(max(left // STEP + 1, 0), gains.shape[1] - 1)
    return gains[np.uintp(row), np.uintp(col)]  # type: ignore[no-any-return]


@helper
def read_strip(plane: Float32, top: int, block: Float32, strip: Float32) -> None:
    """Fill a strip from the rows at `top`, mirrored where they leave the plane."""
    num_rows, num_cols = plane.shape
    for start in range(0, num_cols, BLOCK):
        left = min(start, num_cols - BLOCK)  # The last block overlaps the one before.
        if 0 <= top <= num_rows - BLOCK:
            pixels = load_block(plane, (top, left))
        else:
            for row in range(top, top + BLOCK):
                mirrored = min(max(row, -1 - row), 2 * num_rows - 1 - row)
                store_lanes(block, (row - top, 0), load_lanes(plane, (mirrored, left)))
            pixels = load_block(block, (0, 0))
        store_block(strip, (BLOCK + left, 0), transpose(dct(pixels)))
    end = BLOCK + num_cols
    for k in range(BLOCK):
        store_lanes(strip, (BLOCK - 1 - k, 0), load_lanes(strip, (BLOCK + k, 0)))
        store_lanes(strip, (end + k, 0), load_lanes(strip, (end - 1 - k, 0)))


@helper
def clear_strip(strip: Float32) -> None:
    """Set a strip to zero."""
    for col in range(len(strip)):
        store_lanes(strip, (col, 0), load_lanes(_WINDOW, (0, 0)) * 0)


@helper
def add_block(strip: Float32, left: int, spectrum: Float32) -> None:
    """Add the block with this transposed spectrum to a strip."""
    columns = inverse_dct(spectrum) * load_block(_WINDOW, (0, 0))
    place = (BLOCK + left, 0)
    store_block(strip, place, load_block(strip, place) + columns)


@helper
def write_strip(
    strip: Float32,
    top: int,
    block: Float32,
    overlap: Float32,
    plane: Float32,
    first: int,
    end: int,
) -> None:
    """Finish the upper four rows of a strip, as far as they lie from `first` to `end`.

    The lower four wait in `overlap`, another strip, for the next one down.
    """
    num_cols = plane.shape[1]
    for start in range(0, num_cols, BLOCK):
        left = min(start, num_cols - BLOCK)
        pixels = inverse_dct(transpose(load_block(strip, (BLOCK + left, 0))))
        store_block(block, (0, 0), pixels * load_block(_WINDOW, (0, 0)))
        for k in range(STEP):
            if first <= top + k < end:
                both = load_lanes(overlap, (start + k, 0)) + load_lanes(block, (k, 0))
                store_lanes(plane, (top + k, left), both)
            store_lanes(overlap, (start + k, 0), load_lanes(block, (STEP + k, 0)))
