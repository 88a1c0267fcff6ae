"""Find the blocks that look most like each reference block of a tile.

A block's squared distance to the block at some offset is the sum over its four
cells, and each cell serves four reference blocks. So the distances of one row
of cells are computed once, for the whole search window, and kept for the next.

To select the nearest, a distance's lowest bits are replaced by its place in the
window. That makes an integer *key*, which is unique and sorts by distance.
"""

import numpy as np

from ..._compute.jit import helper, kernel
from ..._compute.simd import (
    aligned_empty,
    bits_of,
    least_integer,
    load_run,
    store_run,
    where,
)
from ..._types import Float32, Int32
from .geometry import MAX_GROUP, RADIUS, STEP, WINDOW

_PLACE_BITS = WINDOW * WINDOW - 1
_CENTER = RADIUS * WINDOW + RADIUS
_NO_KEY = np.iinfo(np.int32).max
_PLACES = np.arange(WINDOW * WINDOW, dtype=np.int32).reshape(WINDOW, WINDOW)
_ZEROS = np.zeros(WINDOW, np.float32)


def match_blocks(guide: Float32, limits: Float32, max_size: int) -> tuple[Int32, Int32]:
    """Group each reference block with those nearest to it.

    Parameters
    ----------
    guide : 2-D array
        The tile, with a margin of `RADIUS` around its reference blocks.
    limits : (R, C) array
        For each reference block, the sum of squared differences that a match
        must stay below. A limit of zero gives an empty group.
    max_size : int
        The most blocks in a group: a power of two up to `MAX_GROUP`.

    Returns
    -------
    corners : (R, C, MAX_GROUP, 2) array
        Each group's blocks as rows and columns of `guide`, nearest first. The
        very first is the reference block.
    sizes : (R, C) array
        How many blocks each group has: a power of two, or zero.
    """
    corners = np.empty((*limits.shape, MAX_GROUP, 2), np.int32)
    sizes = np.empty(limits.shape, np.int32)
    cells = aligned_empty((2, limits.shape[1] + 1, WINDOW, WINDOW), np.float32)
    keys = aligned_empty((WINDOW + 1, WINDOW), np.int32)
    _match(guide, limits.view(np.int32), max_size, cells, keys, corners, sizes)
    return corners, sizes


@kernel
def _match(
    guide: Float32,
    limit_keys: Int32,
    max_size: int,
    cells: Float32,
    keys: Int32,
    corners: Int32,
    sizes: Int32,
) -> None:
    for cell_row in range(sizes.shape[0] + 1):
        for cell_col in range(sizes.shape[1] + 1):
            _measure_cell(guide, cell_row, cell_col, cells)
            # This cell completes the block that has it at its bottom right.
            row, col = cell_row - 1, cell_col - 1
            if row >= 0 and col >= 0:
                _make_keys(cells, col, keys)
                limit = limit_keys[row, col]
                sizes[row, col] = _select(keys, limit, max_size, row, col, corners)


@helper
def _measure_cell(guide: Float32, cell_row: int, cell_col: int, cells: Float32) -> None:
    """Store one cell's squared distance to the cell at every offset."""
    top, left = cell_row * STEP, cell_col * STEP
    for shift in range(WINDOW):
        total = load_run(_ZEROS, (0,))
        for row in range(top, top + STEP):
            for col in range(STEP):
                own = guide[np.uintp(row + RADIUS), np.uintp(left + col + RADIUS)]
                difference = load_run(guide, (row + shift, left + col)) - own
                total = total + difference * difference
        store_run(cells, (cell_row & 1, cell_col, shift, 0), total)


@helper
def _make_keys(cells: Float32, col: int, keys: Int32) -> None:
    """Fill `keys` for one block. An extra row takes the least key of each row."""
    for shift in range(WINDOW):
        distances = (
            load_run(cells, (0, col, shift, 0))
            + load_run(cells, (1, col, shift, 0))
            + (
                load_run(cells, (0, col + 1, shift, 0))
                + load_run(cells, (1, col + 1, shift, 0))
            )
        )
        places = load_run(_PLACES, (shift, 0))
        row_keys = (bits_of(distances) & ~_PLACE_BITS) | places
        # The reference block leads its group, even among exact copies of itself.
        row_keys = where(places != _CENTER, row_keys, _NO_KEY)
        store_run(keys, (shift, 0), row_keys)
        keys[WINDOW, shift] = least_integer(row_keys)


@helper
def _select(
    keys: Int32, limit: int, max_size: int, row: int, col: int, corners: Int32
) -> int:
    """Store the blocks with the least keys in order, and return how many to use."""
    row_leaders = load_run(keys, (WINDOW, 0))
    place, key, size = _CENTER, 0, 0
    for member in range(max_size):
        if key >= limit:
            break
        corners[row, col, member, 0] = row * STEP + place // WINDOW
        corners[row, col, member, 1] = col * STEP + place % WINDOW
        if member & (member + 1) == 0:
            size = member + 1
        key = least_integer(row_leaders)
        place = key & _PLACE_BITS
        row_keys = load_run(keys, (place // WINDOW, 0))
        successor = least_integer(where(row_keys > key, row_keys, _NO_KEY))
        row_leaders = where(row_leaders != key, row_leaders, successor)
    return size
