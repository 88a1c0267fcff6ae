"""The two passes that conjugate gradients add to a V-cycle.

On the finest level, `right_side` is the residual and `values` is the direction p in
which the solution moves next. A is the system's matrix.
"""

from typing import NamedTuple

import numpy as np

from ...._compute.jit import helper
from ...._compute.simd import (
    every_lane,
    largest_float,
    load_lanes,
    magnitude,
    store_lanes,
    sum_of_floats,
    where,
)
from ...._types import Array, Float32
from .grid import LANES, Grid, Level, Masses, load_masses, row_start


class Yardstick(NamedTuple):
    """An update's *change* is ``|update| / (share * |solution| + floor)``."""

    share: np.float32
    floor: np.float32

    def measure(self, update: Array, solution: Array) -> float:
        """Return the largest change, as `move_solution` does for a row."""
        size = self.share * np.abs(solution) + self.floor
        return float(np.max(np.abs(update) / size))


ABSOLUTE = Yardstick(np.float32(0), np.float32(1))
# For a map, this is about the relative change in the gain.
RELATIVE = Yardstick(np.float32(1), np.float32(1e-3))


@helper
def measure_row(grid: Grid, level: Level, row: int, masses: Masses) -> np.float32:
    """Return a row's part of the direction's energy, ``p . A p``."""
    here, below = row_start(level, row), row_start(level, row + 1)
    own = down = right = every_lane(0)
    for j in range(0, level.width - LANES, LANES):
        value = load_lanes(grid.values, here + j)
        own += load_masses(masses, here + j) * value * value
        step = value - load_lanes(grid.values, below + j)
        down += load_lanes(grid.to_below, here + j) * step * step
        step = value - load_lanes(grid.values, here + j + LANES)
        right += load_lanes(grid.to_right, here + j) * step * step
    return np.float32(sum_of_floats(own + down + right))


@helper
def reduce_residual(
    grid: Grid, level: Level, row: int, masses: Masses, move: Float32, length: float
) -> None:
    """Subtract ``length * A move`` from a row of the residual."""
    above, here = row_start(level, row - 1), row_start(level, row)
    below = row_start(level, row + 1)
    from_left = every_lane(0)
    for j in range(0, level.width - LANES, LANES):
        value = load_lanes(move, here + j)
        right = value - load_lanes(move, here + j + LANES)
        to_right = load_lanes(grid.to_right, here + j) * right
        up = value - load_lanes(move, above + j)
        down = value - load_lanes(move, below + j)
        outflow = to_right - from_left + value * load_masses(masses, here + j)
        outflow += load_lanes(grid.to_below, above + j) * up
        outflow += load_lanes(grid.to_below, here + j) * down
        residual = load_lanes(grid.right_side, here + j)
        store_lanes(grid.right_side, here + j, residual - outflow * length)
        from_left = to_right


@helper
def move_solution(
    grid: Grid, level: Level, row: int, length: float, yardstick: Yardstick
) -> np.float32:
    """Add a row of ``length * p`` to the solution, and return its largest change."""
    here, largest = row_start(level, row), every_lane(0)
    for j in range(here, here + level.width, LANES):
        update = load_lanes(grid.values, j) * length
        moved = load_lanes(grid.solution, j) + update
        store_lanes(grid.solution, j, moved)
        size = magnitude(moved) * yardstick.share + yardstick.floor
        change = magnitude(update) / size
        largest = where(change > largest, change, largest)
    return np.float32(largest_float(largest))
