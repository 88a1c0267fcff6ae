"""Build the coarser grids.

Even rows are *kept* and odd rows are *dropped*. Solving a dropped row against
its couplings tells what share of each pixel's value comes from the row above,
from the row below, and from neither. Those shares hand the row's mass and
couplings over to its kept neighbours. The result is again a five-point system
with positive couplings. It needs as few iterations as the nine-point Galerkin
product, and does not cancel in float32.
"""

from typing import NamedTuple

import numpy as np

from ..._threads import run_kernel
from ..._types import Float32
from ..jit import kernel
from .lines import ONE, ZERO, factor_rows, four_rows

HALF = np.float32(0.5)


class Level(NamedTuple):
    """One grid. Couplings across the border are zero."""

    mass: Float32
    to_right: Float32
    to_below: Float32
    inverse_pivot: Float32
    carry: Float32
    right_side: Float32
    values: Float32


def allocate_levels(
    shape: tuple[int, int], num_spare: int
) -> tuple[list[Level], list[Float32]]:
    """Return zeroed levels down to one row, and some spare full-size arrays.

    One block of memory holds them all, since the system can map it in large
    pages. Touching fresh small pages would take as long as the solve.
    """
    num_rows, num_cols = shape
    heights = [num_rows]
    while heights[-1] > 1:
        heights.append((heights[-1] + 1) // 2)
    sizes = [num_rows] * num_spare + [h for h in heights for _ in Level._fields]
    block = np.zeros((sum(sizes), num_cols), np.float32)
    ends = np.cumsum(sizes).tolist()
    arrays = (block[end - size : end] for size, end in zip(sizes, ends, strict=True))
    spare = [next(arrays) for _ in range(num_spare)]
    return [Level(*(next(arrays) for _ in Level._fields)) for _ in heights], spare


def set_up(levels: list[Level], scratch: Float32, workers: int) -> None:
    """Fill in every level from the mass and couplings of the first."""
    for index, level in enumerate(levels):
        run_kernel(_factor, level.mass.shape, workers, level, scratch, multiple=8)
        if index + 1 < len(levels):
            coarse = levels[index + 1]
            run_kernel(_coarsen, coarse.mass.shape, workers, level, scratch, coarse)


@kernel
def _factor(level: Level, shares: Float32, first: int, end: int) -> None:
    """Factor all rows, and find the shares of the dropped ones.

    A dropped row's share from above goes in the row of `shares` above it, and its
    share from below in its own. The rest goes in its own row of `level.values`.
    """
    mass, to_right, to_below, inverse_pivot, carry, _, rest = level
    num_cols = mass.shape[1]
    for top in range(first, end, 4):
        for i in range(top, min(top + 4, end)):
            for j in range(num_cols):  # Row -1 has no couplings below, as it should.
                inverse_pivot[i, j] = mass[i, j] + to_below[i - 1, j] + to_below[i, j]
        factor_rows(to_right, inverse_pivot, carry, four_rows(top, end, 1))
        for i in range(top + 1, min(top + 4, end), 2):
            row, above = np.uintp(i), np.uintp(i - 1)
            up = down = own = passed = ZERO
            for j in range(num_cols):
                up = to_below[above, j] + passed * up
                down = to_below[row, j] + passed * down
                own = mass[row, j] + passed * own
                shares[above, j], shares[row, j], rest[row, j] = up, down, own
                passed = carry[row, j]
            for count in range(num_cols):
                k = np.uintp(num_cols - 1 - count)
                passed, inverse = carry[row, k], inverse_pivot[row, k]
                up = passed * up + shares[above, k] * inverse
                down = passed * down + shares[row, k] * inverse
                own = passed * own + rest[row, k] * inverse
                shares[above, k], shares[row, k], rest[row, k] = up, down, own


@kernel
def _coarsen(fine: Level, shares: Float32, coarse: Level, first: int, end: int) -> None:
    """Give each kept row its share of the dropped rows beside it."""
    num_rows, num_cols = fine.mass.shape
    for row in range(first, end):
        kept = 2 * row
        mass, to_right = coarse.mass[row], coarse.to_right[row]
        for j in range(num_cols):
            mass[j] = fine.mass[kept, j]
        for j in range(num_cols):
            to_right[j] = fine.to_right[kept, j]
        for between in range(max(kept - 1, 0), min(kept + 1, num_rows - 1)):
            dropped = between if between < kept else kept + 1
            share = shares[between]
            rest, along = fine.values[dropped], fine.to_right[dropped]
            for j in range(num_cols):
                mass[j] += fine.to_below[between, j] * rest[j]
            for j in range(num_cols - 1):
                both = share[j] * (ONE - rest[j + 1]) + share[j + 1] * (ONE - rest[j])
                to_right[j] += HALF * along[j] * max(both, ZERO)
        if kept + 2 < num_rows:  # Two couplings in series, seen from either end.
            for j in range(num_cols):
                coarse.to_below[row, j] = HALF * (
                    fine.to_below[kept, j] * shares[kept + 1, j]
                    + fine.to_below[kept + 1, j] * shares[kept, j]
                )
