"""Move a plane along a flow, block by block, with a sharp interpolation.

The running mean is moved again in every frame, so any blur would pile up. Six taps of
Lanczos's kernel keep nearly all that a lens lets through.
"""

import numpy as np

from ..._compute.jit import helper, kernel
from ..._compute.simd import (
    BLOCK,
    aligned_empty,
    every_lane,
    load_lanes,
    prefetch,
    store_lanes,
    sum_of_floats,
)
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
        patch = np.empty((_REACH, _REACH), np.float32)
        lines = aligned_empty((_REACH * BLOCK,), np.float32)
        _move(*mean, flow, frame, patch, lines, *moved, differences, first, end)

    run_kernel(move, frame.shape, workers, multiple=BLOCK)
    return moved, differences


@kernel
def _move(
    plane: Float32,
    cells: Float32,
    flow: Float32,
    frame: Float32,
    patch: Float32,
    lines: Float32,
    moved_plane: Float32,
    moved_cells: Float32,
    differences: Float32,
    first: int,
    end: int,
) -> None:
    last_top, last_left = plane.shape[0] - _REACH, plane.shape[1] - _REACH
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

            source, top, left = plane, top - _BEFORE, left - _BEFORE
            if not (0 <= top <= last_top and 0 <= left <= last_left):
                for row in range(_REACH):
                    for col in range(_REACH):
                        patch[row, col] = _nearest(plane, top + row, left + col)
                source, top, left = patch, 0, 0
            taps = _taps(right)
            for row in range(_REACH):
                line = load_lanes(source, (top + row, left)) * taps[0]
                for k in range(1, _NUM_TAPS):
                    line += load_lanes(source, (top + row, left + k)) * taps[k]
                store_lanes(lines, BLOCK * row, line)
            taps, apart = _taps(down), every_lane(0)
            for row in range(BLOCK):
                line = load_lanes(lines, BLOCK * row) * taps[0]
                for k in range(1, _NUM_TAPS):
                    line += load_lanes(lines, BLOCK * (row + k)) * taps[k]
                store_lanes(moved_plane, (BLOCK * i + row, BLOCK * j), line)
                apart += load_lanes(frame, (BLOCK * i + row, BLOCK * j)) - line
            differences[i, j] = sum_of_floats(apart) * np.float32(1 / BLOCK**2)


@helper
def _taps(shift: int) -> tuple[np.float32, ...]:
    taps = _TAPS[shift % _PHASES]
    return taps[0], taps[1], taps[2], taps[3], taps[4], taps[5]


@helper
def _nearest(plane: Float32, row: int, col: int) -> np.float32:
    row, col = min(row, plane.shape[0] - 1), min(col, plane.shape[1] - 1)
    return plane[np.uintp(max(row, 0)), np.uintp(max(col, 0))]  # type: ignore[no-any-return]
