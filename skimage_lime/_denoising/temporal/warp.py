"""Move a plane along a flow, block by block, with a sharp interpolation.

The running mean is moved again in every frame, so any blur would pile up. Six taps of
Lanczos's kernel keep nearly all that a lens lets through.
"""

import numpy as np

from ..._compute.jit import helper, kernel
from ..._compute.simd import BLOCK, load_block, load_lanes, store_block, store_lanes
from ..._compute.spares import Spares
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


def warp(mean: Mean, flow: Float32, spares: Spares, workers: int) -> Mean:
    """Move a mean by one shift for each block of 8 x 8."""
    moved = Mean(spares.empty(mean.plane.shape), np.empty_like(mean.left))

    def move(first: int, end: int) -> None:
        patch, rows = np.empty((2, _REACH, _REACH), np.float32)
        _move(*mean, flow, patch, rows, *moved, first, end)

    run_kernel(move, mean.plane.shape, workers, multiple=BLOCK)
    return moved


@kernel
def _move(
    plane: Float32,
    cells: Float32,
    flow: Float32,
    patch: Float32,
    rows: Float32,
    moved_plane: Float32,
    moved_cells: Float32,
    first: int,
    end: int,
) -> None:
    last_top, last_left = plane.shape[0] - _REACH, plane.shape[1] - _REACH
    for row in range(first, end, BLOCK):
        for col in range(0, plane.shape[1], BLOCK):
            down = int(np.rint(flow[0, row // BLOCK, col // BLOCK] * _PHASES))
            right = int(np.rint(flow[1, row // BLOCK, col // BLOCK] * _PHASES))
            top, left = row + down // _PHASES, col + right // _PHASES
            for i in range(0, BLOCK, STEP):
                for j in range(0, BLOCK, STEP):
                    moved_cells[(row + i) // STEP, (col + j) // STEP] = _nearest(
                        cells, (top + i + SHIFT) // STEP, (left + j + SHIFT) // STEP
                    )

            source, top, left = plane, top - _BEFORE, left - _BEFORE
            if not (0 <= top <= last_top and 0 <= left <= last_left):
                for i in range(_REACH):
                    for j in range(_REACH):
                        patch[i, j] = _nearest(plane, top + i, left + j)
                source, top, left = patch, 0, 0
            taps = _TAPS[right % _PHASES]
            for i in range(_REACH):
                line = load_lanes(source, (top + i, left)) * taps[0]
                for k in range(1, _NUM_TAPS):
                    line += load_lanes(source, (top + i, left + k)) * taps[k]
                store_lanes(rows, (i, 0), line)
            taps = _TAPS[down % _PHASES]
            block = load_block(rows, (0, 0)) * taps[0]
            for k in range(1, _NUM_TAPS):
                block += load_block(rows, (k, 0)) * taps[k]
            store_block(moved_plane, (row, col), block)


@helper
def _nearest(plane: Float32, row: int, col: int) -> np.float32:
    row, col = min(row, plane.shape[0] - 1), min(col, plane.shape[1] - 1)
    return plane[max(row, 0), max(col, 0)]  # type: ignore[no-any-return]
