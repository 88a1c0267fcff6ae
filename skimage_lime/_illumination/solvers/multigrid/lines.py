"""Factor and solve the tridiagonal system that one row's pixels form.

A solve is a sweep to the right, which passes each pixel's pull on to the next, and then
a sweep to the left.
"""

from typing import Any

import numpy as np

from ...._compute.jit import helper
from ...._compute.simd import every_lane, load_lanes, store_lanes, sum_of_floats
from ...._types import Float32
from .grid import LANES, TINY, Grid, Level, Matrix, row_start


@helper
def factor_pair(matrix: Matrix, level: Level, pair: int) -> None:
    """Find the pivots of two rows. One proceeds while the other divides."""
    above, kept = row_start(level, 2 * pair - 1), row_start(level, 2 * pair)
    dropped = kept + level.width
    along_kept = along_dropped = every_lane(0)
    for j in range(0, level.width, LANES):
        along_kept = _eliminate(matrix, above + j, kept + j, along_kept)
        along_dropped = _eliminate(matrix, kept + j, dropped + j, along_dropped)


@helper
def _eliminate(matrix: Matrix, above: int, here: int, passed: Any) -> Any:
    """Store a pixel's pivot, and return what it passes on to the next pixel.

    A pixel's leak is its mass plus its couplings to other rows. Eliminating the pixel
    passes on a share of its leak, so nothing is ever subtracted.
    """
    vertical = load_lanes(matrix.to_below, above) + load_lanes(matrix.to_below, here)
    leak = load_lanes(matrix.masses, here) + vertical + TINY + passed
    right = load_lanes(matrix.to_right, here)
    inverse = every_lane(1) / (leak + right)
    store_lanes(matrix.inverse_pivots, here, inverse)
    return leak * right * inverse


@helper
def sweep_right(
    grid: Grid, level: Level, row: int, above: Float32, below: Float32, line: Float32
) -> np.float32:
    """Start to solve a row in `line`, with these values in the rows above and below.

    Returns the solution's product with all that pulls on the row.
    """
    here, before = row_start(level, row), row_start(level, row - 1)
    pull = carry = product = every_lane(0)
    for j in range(0, level.width, LANES):
        own = load_lanes(grid.right_side, here + j)
        own += load_lanes(grid.to_below, before + j) * load_lanes(above, j)
        own += load_lanes(grid.to_below, here + j) * load_lanes(below, j)
        pull = own + carry * pull
        inverse = load_lanes(grid.inverse_pivots, here + j)
        carry = load_lanes(grid.to_right, here + j) * inverse
        store_lanes(line, j, pull * inverse)
        product += pull * inverse * pull
    return np.float32(sum_of_floats(product))


@helper
def sweep_right_alone(grid: Grid, level: Level, row: int, line: Float32) -> np.float32:
    """Do the same with zeros above and below, which halves what must be read."""
    here = row_start(level, row)
    pull = carry = product = every_lane(0)
    for j in range(0, level.width, LANES):
        pull = load_lanes(grid.right_side, here + j) + carry * pull
        inverse = load_lanes(grid.inverse_pivots, here + j)
        carry = load_lanes(grid.to_right, here + j) * inverse
        store_lanes(line, j, pull * inverse)
        product += pull * inverse * pull
    return np.float32(sum_of_floats(product))


@helper
def sweep_left(grid: Grid, level: Level, row: int, line: Float32) -> None:
    """Finish the solution in `line`."""
    here, value = row_start(level, row), every_lane(0)
    for j in range(level.width - LANES, -1, -LANES):
        value = step_left(grid, here, j, line, value)
        store_lanes(line, j, value)


@helper
def step_left(grid: Grid, here: int, j: int, line: Float32, to_its_right: Any) -> Any:
    """Return the solution in column `j` of the row that starts at `here`.

    Each column must wait for the last, so other work in the same loop costs little.
    """
    inverse = load_lanes(grid.inverse_pivots, here + j)
    carry = load_lanes(grid.to_right, here + j) * inverse
    return load_lanes(line, j) + carry * to_its_right
