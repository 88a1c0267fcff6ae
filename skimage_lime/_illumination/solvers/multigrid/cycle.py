"""The two ways of a symmetric V-cycle, on a band of pairs.

On the way down: solve the kept rows from zero, then the dropped rows. What is left of
the residual lies on the kept rows, and equals their coupling to the dropped rows'
values. It is the next level's right side. The kept rows' values become that level's
`values`, to which it adds its own answer. On the way up: solve the dropped rows
between those corrected values, then the kept rows.

Each way is one pass. Rows in progress are held in a few `lines`, which stay in the
cache. A band solves the rows just beyond its ends too, so it needs no other band.
"""

from ...._compute.jit import helper
from ...._compute.simd import every_lane, load_lanes, store_lanes
from ...._types import Float32, Float64
from .grid import LANES, Grid, Level, row_start
from .lines import step_left, sweep_left, sweep_right, sweep_right_alone

# `lines` has two rows of each kind, which even and odd pairs use by turns.
KEPT, DROPPED = range(2)


@helper
def descend(
    grid: Grid,
    fine: Level,
    coarse: Level,
    pair: int,
    first: int,
    end: int,
    lines: Float32,
    descents: Float64,
) -> None:
    """Solve the next kept row, then a pair's dropped row, and set its coarse row.

    A band starts two pairs before its `first`, only to fill `lines`. The rows'
    products, which go in `descents`, add up over all levels to the product of the whole
    cycle's answer with its right side.
    """
    kept, ahead = lines[KEPT, pair % 2], lines[KEPT, (pair + 1) % 2]
    product = sweep_right_alone(grid, fine, 2 * pair + 2, ahead)
    sweep_left(grid, fine, 2 * pair + 2, ahead)
    if first <= pair + 1 < end:
        descents[pair + 1] = product
    if pair < first - 1:
        return
    dropped = lines[DROPPED, pair % 2]
    product = sweep_right(grid, fine, 2 * pair + 1, kept, ahead, dropped)
    if pair < first:
        sweep_left(grid, fine, 2 * pair + 1, dropped)
    else:
        descents[pair] += product
        _hand_down(grid, fine, pair, lines, row_start(coarse, pair))


@helper
def _hand_down(grid: Grid, fine: Level, pair: int, lines: Float32, coarse: int) -> None:
    """Finish a pair's dropped row, and with it the row that starts at `coarse`."""
    above, dropped = lines[DROPPED, (pair + 1) % 2], lines[DROPPED, pair % 2]
    kept, below = lines[KEPT, pair % 2], every_lane(0)
    before, here = row_start(fine, 2 * pair - 1), row_start(fine, 2 * pair)
    for j in range(fine.width - LANES, -1, -LANES):
        below = step_left(grid, here + fine.width, j, dropped, below)
        store_lanes(dropped, j, below)
        up = load_lanes(grid.to_below, before + j) * load_lanes(above, j)
        down = load_lanes(grid.to_below, here + j) * below
        store_lanes(grid.right_side, coarse + j, up + down)
        store_lanes(grid.values, coarse + j, load_lanes(kept, j))


@helper
def solve_dropped(
    grid: Grid, fine: Level, coarse: Level, pair: int, lines: Float32
) -> None:
    """On the way up, solve a pair's dropped row between the corrected kept rows."""
    # Without the coarse level's extra row, which stands for no kept row.
    corrected = Level(coarse.start, fine.height // 2, coarse.width)
    above = grid.values[row_start(corrected, pair) :]
    below = grid.values[row_start(corrected, pair + 1) :]
    sweep_right(grid, fine, 2 * pair + 1, above, below, lines[DROPPED, pair % 2])
    sweep_left(grid, fine, 2 * pair + 1, lines[DROPPED, pair % 2])


@helper
def finish_pair(
    grid: Grid, fine: Level, pair: int, lines: Float32, keep: float
) -> None:
    """Solve the kept row too, and add both to `keep` times the level's values.

    `lines` holds the dropped rows of this pair and of the one before.
    """
    above, dropped = lines[DROPPED, (pair + 1) % 2], lines[DROPPED, pair % 2]
    kept = lines[KEPT, 0]
    sweep_right(grid, fine, 2 * pair, above, dropped, kept)
    here = row_start(fine, 2 * pair)
    below, value = here + fine.width, every_lane(0)
    for j in range(fine.width - LANES, -1, -LANES):
        value = step_left(grid, here, j, kept, value)
        old = load_lanes(grid.values, here + j) * keep
        store_lanes(grid.values, here + j, old + value)
        old = load_lanes(grid.values, below + j) * keep
        store_lanes(grid.values, below + j, old + load_lanes(dropped, j))
