"""Move a plane along a flow, block by block, with a sharp interpolation.

The running mean is moved again in every frame, so any blur would pile up. Six taps of
Lanczos's kernel keep nearly all that a lens lets through.
"""

import numpy as np

from ..._compute.jit import helper, kernel
from ..._compute.simd import BLOCK, load_block, prefetch, store_block, sum_of_floats
from ..._compute.simd.pairs import WIDTH, filter_along_rows, load_pair
from ..._compute.threads import run_kernel
from ..._types import Float32
from ..sliding_dct import SHIFT
from ..strips import STEP
from .blend import Mean

_NUM_TAPS, _BEFORE = 6, 2
_REACH = BLOCK + _NUM_TAPS - 1
# Positions are rounded to this many steps in a pixel.
_PHASES = 16
# A little wider than the usual 3, which amplifies some frequencies by 3 % each time.
_WINDOW = 3.4


def _lanczos() -> Float32:
    distances = np.arange(_NUM_TAPS) - _BEFORE - np.arange(_PHASES)[:, None] / _PHASES
    taps = np.sinc(distances) * np.sinc(distances / _WINDOW)
    return np.asarray(taps / taps.sum(axis=1, keepdims=True), np.float32)


_TAPS = _lanczos()


def warp(
    mean: Mean, flow: Float32, frame: Float32, workers: int
) -> tuple[Mean, Float32]:
    """Move a mean by one shift for each block of 8 x 8.

    Also return how much brighter the frame is than each moved block.
    """
    moved = Mean(np.empty_like(frame), np.empty_like(mean.left))
    differences = np.empty(flow.shape[1:], np.float32)

    def move(first: int, end: int) -> None:
        patch = np.empty((_REACH, WIDTH), np.float32)
        _move(*mean, flow, frame, patch, *moved, differences, first, end)

    run_kernel(move, frame.shape, workers, multiple=BLOCK)
    return moved, differences


@kernel
def _move(
    plane: Float32,
    cells: Float32,
    flow: Float32,
    frame: Float32,
    patch: Float32,
    moved_plane: Float32,
    moved_cells: Float32,
    differences: Float32,
    first: int,
    end: int,
) -> None:
    for i in range(first // BLOCK, end // BLOCK):
        for j in range(flow.shape[2]):
            for col in range(BLOCK * j, BLOCK * (j + 1), STEP):
                prefetch(plane, BLOCK * (i + 2), col)
                prefetch(frame, BLOCK * (i + 1), col)
                prefetch(moved_plane, BLOCK * (i + 1), col)
            down = int(np.rint(flow[0, i, j] * np.float32(_PHASES)))
            right = int(np.rint(flow[1, i, j] * np.float32(_PHASES)))
            top, left = BLOCK * i + down // _PHASES, BLOCK * j + right // _PHASES
            row, col = (top + SHIFT) // STEP, (left + SHIFT) // STEP
            for k in range(4):
                place = np.uintp(2 * i + k // 2), np.uintp(2 * j + k % 2)
                moved_cells[place] = _nearest(cells, row + k // 2, col + k % 2)

            top, left, taps = top - _BEFORE, left - _BEFORE, _TAPS[down % _PHASES]
            if 0 <= top <= len(plane) - _REACH and 0 <= left <= plane.shape[1] - WIDTH:
                between = _between_rows(plane, top, left, taps)
            else:
                for row in range(_REACH):
                    for col in range(WIDTH):
                        patch[row, col] = _nearest(plane, top + row, left + col)
                between = _between_rows(patch, 0, 0, taps)
            taps = _TAPS[right % _PHASES]
            block = filter_along_rows(
                between, (taps[0], taps[1], taps[2], taps[3], taps[4], taps[5])
            )
            store_block(moved_plane, (BLOCK * i, BLOCK * j), block)
            apart = load_block(frame, (BLOCK * i, BLOCK * j)) - block
            differences[i, j] = sum_of_floats(apart) * np.float32(1 / BLOCK**2)


@helper
def _between_rows(plane: Float32, top: int, left: int, taps: Float32) -> Float32:
    total = load_pair(plane, (top, left)) * taps[0]
    for k in range(1, _NUM_TAPS):
        total += load_pair(plane, (top + k, left)) * taps[k]
    return total  # type: ignore[no-any-return]


@helper
def _nearest(plane: Float32, row: int, col: int) -> np.float32:
    row, col = min(row, plane.shape[0] - 1), min(col, plane.shape[1] - 1)
    return plane[np.uintp(max(row, 0)), np.uintp(max(col, 0))]  # type: ignore[no-any-return]
