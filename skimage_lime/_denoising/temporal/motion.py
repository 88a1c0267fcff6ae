"""Find where each block of a frame was in the frame before, from coarse to fine.

At each scale, a block tries the shifts that it and its neighbours have so far, and
refines the best by a Gauss-Newton step (Lucas and Kanade, 1981). At the small scales it
also searches around, which finds what moves against its background. A median then
removes the shifts that noise has misled.

A *flow* has shape (2, rows, columns): each block's shift down and to the right.
"""

import itertools

import numpy as np

from ..._compute.jit import helper, kernel
from ..._compute.simd import BLOCK, load_block, sum_of_floats
from ..._compute.threads import run_kernel
from ..._types import Float32
from ..pyramid import halve
from ..strips import STEP

# The coarsest scale is no smaller than this, and finds shifts of a tenth of the frame.
_SMALLEST = 12
# A step of this many pixels costs as much as the noise of one pixel. Where a block has
# too little detail to tell, it thus keeps the motion of its surroundings.
_EXPECTED_STEP = 0.12
# A shift this near to the best so far is not worth trying.
_SAME = np.float32(0.4)
# Among many trials, one fits a camera's smooth noise, which the mean would then keep.
# So a trial must leave this share of the mismatch.
_LOYALTY = np.float32(0.75)
# A frame with more pixels gets one shift for four blocks, which costs 0.1 dB.
_LARGE = 600_000
_ZERO, _HALF, _ONE = np.float32(0), np.float32(0.5), np.float32(1)
_PER_PIXEL = np.float32(1 / BLOCK**2)

Shift = tuple[np.float32, np.float32]


def _trials(distances: tuple[int, ...], reach: int = 0) -> Float32:
    """List rows of (the block to take a shift from, what to add to that shift)."""
    sides = [(1, 0), (-1, 0), (0, 1), (0, -1)]
    others = [(far * i, far * j, 0, 0) for far in distances for i, j in sides]
    square = itertools.product(range(-reach, reach + 1), repeat=2)
    jumps = [(0, 0, *jump) for jump in square if any(jump)]
    return np.array([(0, 0, 0, 0), *others, *jumps], np.float32)


_OWN, _NEAR, _FAR = _trials(()), _trials((1,)), _trials((2, 5))
_AROUND = _trials((1, 3), reach=3)
# From the full size down: how far apart the blocks lie, and the trials of each round.
# The last serves all smaller scales.
_EFFORT = [(BLOCK, [_NEAR]), (STEP, [_FAR]), (STEP, [_AROUND, _FAR])]
_LARGE_EFFORT = [(2 * BLOCK, [_OWN]), (BLOCK, [_NEAR]), (BLOCK, [_NEAR]), *_EFFORT[1:]]


def build_scales(plane: Float32, workers: int) -> list[Float32]:
    """Return a plane at its own size, at half of it, and at all smaller ones."""
    scales = [plane]
    while len(scales) < 2 or min(scales[-1].shape) >= 2 * _SMALLEST:
        scales.append(halve(scales[-1][np.newaxis], workers)[0])
    return scales


def find_flow(
    now: list[Float32], before: list[Float32], variance: float, workers: int
) -> Float32:
    """Return the flow of the 8 x 8 blocks, whose noise has this variance."""
    flow = np.zeros((2, 1, 1), np.float32)
    effort = _LARGE_EFFORT if now[0].size > _LARGE else _EFFORT
    for scale in reversed(range(len(now))):
        stiffness = np.float32(variance / 4**scale / _EXPECTED_STEP**2 + 1e-12)
        flow *= 2
        step, rounds = effort[min(scale, len(effort) - 1)]
        num_rows, num_cols = (-(-size // step) for size in now[scale].shape)
        for trials in rounds:
            rough = np.empty((2, num_rows, num_cols), np.float32)
            arguments = now[scale], before[scale], flow, trials, step, stiffness, rough
            run_kernel(_search, (num_rows, num_cols * BLOCK**2), workers, *arguments)
            flow = np.empty_like(rough)
            _median(np.pad(rough, [(0, 0), (1, 1), (1, 1)], mode="edge"), flow)
    return flow.repeat(step // BLOCK, axis=2).repeat(step // BLOCK, axis=1)


@kernel
def _search(
    now: Float32,
    before: Float32,
    guesses: Float32,
    trials: Float32,
    step: int,
    stiffness: np.float32,
    flow: Float32,
    first: int,
    end: int,
) -> None:
    _, num_rows, num_cols = guesses.shape
    coarser = int(flow.shape[2] > num_cols)
    for i in range(first, end):
        top = min(max(step * i - (BLOCK - step) // 2, 0), now.shape[0] - BLOCK)
        for j in range(flow.shape[2]):
            left = min(max(step * j - (BLOCK - step) // 2, 0), now.shape[1] - BLOCK)
            least, best = -_ONE, (_ZERO, _ZERO)
            for k in range(len(trials)):
                row = np.uintp(
                    min(max((i >> coarser) + int(trials[k, 0]), 0), num_rows - 1)
                )
                col = np.uintp(
                    min(max((j >> coarser) + int(trials[k, 1]), 0), num_cols - 1)
                )
                down = guesses[0, row, col] + trials[k, 2]
                right = guesses[1, row, col] + trials[k, 3]
                if k == 0:
                    best = down, right
                elif abs(down - best[0]) + abs(right - best[1]) > _SAME:
                    if least == -1:  # Most blocks have only one shift to choose from.
                        least = _LOYALTY * _mismatch(now, before, top, left, best)
                    cost = _mismatch(now, before, top, left, (down, right))
                    if cost < least:
                        least, best = cost, (down, right)
            # Standing still is likely, and so is tried on equal terms.
            if len(trials) > len(_NEAR):
                still = _mismatch(now, before, top, left, (_ZERO, _ZERO))
                if still < _mismatch(now, before, top, left, best):
                    best = _ZERO, _ZERO
            flow[0, i, j], flow[1, i, j] = _refine(
                now, before, top, left, best, stiffness
            )


@helper
def _mismatch(
    now: Float32, before: Float32, top: int, left: int, shift: Shift
) -> np.float32:
    """Return the squared difference that a shift leaves, apart from brightness."""
    row, col = np.float32(top) + shift[0], np.float32(left) + shift[1]
    apart = load_block(now, (top, left)) - _sample(before, row, col)
    total = sum_of_floats(apart)
    return sum_of_floats(apart * apart) - total * total * _PER_PIXEL  # type: ignore[no-any-return]


@helper
def _refine(
    now: Float32,
    before: Float32,
    top: int,
    left: int,
    shift: Shift,
    stiffness: np.float32,
) -> Shift:
    """Take one Gauss-Newton step, of at most a pixel."""
    last_row, last_col = now.shape[0] - BLOCK, now.shape[1] - BLOCK
    row, col = np.float32(top) + shift[0], np.float32(left) + shift[1]
    if not (-1 <= row <= last_row + 1 and -1 <= col <= last_col + 1):
        return shift  # The block was outside the frame.
    i = min(max(int(row + _HALF), 1), last_row - 1)
    j = min(max(int(col + _HALF), 1), last_col - 1)
    by_row = (load_block(before, (i + 1, j)) - load_block(before, (i - 1, j))) * _HALF
    by_col = (load_block(before, (i, j + 1)) - load_block(before, (i, j - 1))) * _HALF
    rows = sum_of_floats(by_row * by_row) + stiffness
    cols = sum_of_floats(by_col * by_col) + stiffness
    both = sum_of_floats(by_row * by_col)
    apart = load_block(now, (top, left)) - _sample(before, row, col)
    down, right = sum_of_floats(apart * by_row), sum_of_floats(apart * by_col)
    # Rounding must not take the determinant of a straight edge to zero.
    determinant = max(rows * cols - both * both, stiffness * stiffness)
    return (
        shift[0] + min(max((cols * down - both * right) / determinant, -_ONE), _ONE),
        shift[1] + min(max((rows * right - both * down) / determinant, -_ONE), _ONE),
    )


@helper
def _sample(plane: Float32, row: np.float32, col: np.float32) -> Float32:
    """Return the block at a corner that lies between pixels, or the nearest inside."""
    last_row, last_col = plane.shape[0] - BLOCK, plane.shape[1] - BLOCK
    row = min(max(row, _ZERO), np.float32(last_row))
    col = min(max(col, _ZERO), np.float32(last_col))
    top, left = min(int(row), last_row - 1), min(int(col), last_col - 1)
    down, right = row - np.float32(top), col - np.float32(left)
    return (  # type: ignore[no-any-return]
        load_block(plane, (top, left)) * ((_ONE - down) * (_ONE - right))
        + load_block(plane, (top, left + 1)) * ((_ONE - down) * right)
        + load_block(plane, (top + 1, left)) * (down * (_ONE - right))
        + load_block(plane, (top + 1, left + 1)) * (down * right)
    )


@helper
def _middle(a: np.float32, b: np.float32, c: np.float32) -> np.float32:
    return max(min(a, b), min(max(a, b), c))


@kernel
def _median(padded: Float32, flow: Float32) -> None:
    """Take the median of 3 x 3 shifts, from the least, middle and most of each row."""
    for axis in range(2):
        for row in range(flow.shape[1]):
            rows = padded[axis, row : row + 3]
            up, own, low = rows[0], rows[1], rows[2]
            for col in range(flow.shape[2]):
                a, b, c = up[col], up[col + 1], up[col + 2]
                d, e, f = own[col], own[col + 1], own[col + 2]
                g, h, i = low[col], low[col + 1], low[col + 2]
                flow[axis, row, col] = _middle(
                    max(min(a, b, c), min(d, e, f), min(g, h, i)),
                    _middle(_middle(a, b, c), _middle(d, e, f), _middle(g, h, i)),
                    min(max(a, b, c), max(d, e, f), max(g, h, i)),
                )
