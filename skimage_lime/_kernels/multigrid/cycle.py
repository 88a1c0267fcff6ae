"""One symmetric V-cycle.

On the way down: solve the kept rows from zero, then the dropped rows. What is
left of the residual lies on the kept rows, and equals their coupling to the
dropped rows' values. On the way up: add the coarse answer to the kept rows,
solve the dropped rows, then the kept rows.

Each way is one pass over a band of rows, the later steps trailing the earlier
ones, so that a row is used again while it is in the cache. Rows that need a
neighbouring band's result are the *seams*, and are done afterwards.
"""

from numba import int64  # A plain constant would compile its callee once more.

from ..._threads import for_each, split_for_kernel
from ..._types import Float32
from ..jit import helper, kernel
from .levels import Level
from .lines import four_rows, solve_rows

# Four kept and four dropped rows.
BLOCK = 8
# What the rows above and below count as, when a row is solved.
AS_ZERO, AS_THEY_ARE, CORRECTED = 0, 1, 2


def run_cycle(levels: list[Level], workers: int) -> None:
    """Set the first level's `values` to roughly the solution for its `right_side`."""
    level, *coarser = levels
    num_rows = len(level.values)
    if not coarser:
        _relax(level, level.values, AS_ZERO, 0, num_rows, 1)
        return
    residual, correction = coarser[0].right_side, coarser[0].values
    bands = split_for_kernel(level.values.shape, workers, BLOCK)
    height = bands[0].stop

    for_each(lambda b: _descend(level, residual, b.start, b.stop), bands, workers)
    if height < num_rows:
        _relax(level, correction, AS_THEY_ARE, height - 1, num_rows - 1, height)
        _restrict(level, residual, height - 2, num_rows - 2, height)
        _restrict(level, residual, height, num_rows, height)

    run_cycle(coarser, workers)

    for_each(lambda b: _ascend(level, correction, b.start, b.stop), bands, workers)
    if height < num_rows:
        _relax(level, correction, AS_THEY_ARE, height, num_rows, height)


@kernel
def _relax(
    level: Level, correction: Float32, neighbours: int, first: int, end: int, step: int
) -> None:
    """Solve the rows ``range(first, end, step)``, with all others held fixed."""
    _, _, to_below, inverse_pivot, carry, right_side, values = level
    num_rows, num_cols = values.shape
    for top in range(first, end, 4 * step):
        for i in range(top, min(top + 4 * step, end), step):
            # Past the border any row will do, since the coupling is zero.
            above, below = values[abs(i - 1) % num_rows], values[_below(i, num_rows)]
            up, down, given, row = (
                to_below[i - 1],
                to_below[i],
                right_side[i],
                values[i],
            )
            if neighbours == AS_ZERO:
                for j in range(num_cols):
                    row[j] = given[j]
            elif neighbours == AS_THEY_ARE:
                for j in range(num_cols):
                    row[j] = given[j] + up[j] * above[j] + down[j] * below[j]
            else:
                more_above = correction[i // 2]
                more_below = correction[_below(i, num_rows) // 2]
                for j in range(num_cols):
                    row[j] = (
                        given[j]
                        + up[j] * (above[j] + more_above[j])
                        + down[j] * (below[j] + more_below[j])
                    )
        solve_rows(inverse_pivot, carry, values, four_rows(top, end, step))


@kernel
def _restrict(level: Level, residual: Float32, first: int, end: int, step: int) -> None:
    """Write the residual of the kept rows ``range(first, end, step)``."""
    to_below, values = level.to_below, level.values
    for i in range(first, end, step):
        above, below = values[abs(i - 1)], values[_below(i, len(values))]
        up, down, row = to_below[i - 1], to_below[i], residual[i // 2]
        for j in range(values.shape[1]):
            row[j] = up[j] * above[j] + down[j] * below[j]


@kernel
def _descend(level: Level, residual: Float32, first: int, end: int) -> None:
    last_band = end == len(level.values)
    dropped_end = end if last_band else end - 1
    kept_first, kept_end = (first + 2 if first else 0), (end if last_band else end - 2)
    for top in range(first, end + 2, BLOCK):
        bottom = top + BLOCK
        _relax(level, residual, int64(AS_ZERO), top, min(bottom, end), int64(2))
        start, stop = max(top - 1, first + 1), min(bottom - 1, dropped_end)
        _relax(level, residual, int64(AS_THEY_ARE), start, stop, int64(2))
        start, stop = max(top - 2, kept_first), min(bottom - 2, kept_end)
        _restrict(level, residual, start, stop, int64(2))


@kernel
def _ascend(level: Level, correction: Float32, first: int, end: int) -> None:
    kept_first = first + 2 if first else 0
    for top in range(first, end, BLOCK):
        bottom = min(top + BLOCK, end)
        _relax(level, correction, int64(CORRECTED), top + 1, bottom, int64(2))
        start = max(top, kept_first)
        _relax(level, correction, int64(AS_THEY_ARE), start, bottom, int64(2))


@helper
def _below(row: int, num_rows: int) -> int:
    return row + 1 if row + 1 < num_rows else max(row - 1, 0)
