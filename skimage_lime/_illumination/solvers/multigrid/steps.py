"""The solver's two kernels, which every thread runs until the plan is finished.

Sums are kept row by row, and added up by one task. So results do not depend on the
number of threads.
"""

from typing import NamedTuple

from ...._compute.jit import helper, kernel
from ...._compute.plans import Worker, claim_task, end_plan, finish_task
from ...._types import Float32, Float64
from . import schedule
from .coarsest import factor_coarsest, solve_coarsest
from .conjugate_gradients import Yardstick, measure_row, move_solution, reduce_residual
from .cycle import descend, finish_pair, solve_dropped
from .grid import Grid, Masses, Matrix, clear_row, load_row, store_row
from .levels import Couplings, coarsen, couple_row
from .lines import factor_pair
from .schedule import read_task

# The three scalars of conjugate gradients, whose usual names are beta, alpha and r . z:
# the share of the last direction that the new one keeps, how far the solution moves
# along it, and the product of the residual with the cycle's answer to it.
KEEP, LENGTH, DESCENT = range(3)


class Scratch(NamedTuple):
    """Room for rows in progress. Each array has a part for each band."""

    lines: Float32
    strips: Float32


class Tally(NamedTuple):
    """What the steps tell each other: three things row by row, then the scalars.

    The last two have a number for each iteration of a plan: its largest change, and
    the change at which it ends the plan.
    """

    descents: Float64
    energies: Float64
    changes: Float64
    scalars: Float64
    history: Float64
    goals: Float64


@kernel
def run_set_up(
    worker: Worker,
    matrix: Matrix,
    coarsest: Float32,
    masses: Masses,
    couplings: Couplings,
    strips: Float32,
    shares: Float32,
) -> None:
    """Fill in the finest level, then factor each level and make the next from it.

    `strips` and `shares` have room for each band's rows in progress.
    """
    index = claim_task(worker)
    while index >= 0:
        step, _, band, first, end, level, coarser = read_task(worker.tasks, index)
        if step == schedule.COUPLE:
            for row in range(2 * first, 2 * end):
                couple_row(matrix, level, row, masses, couplings, strips[band])
        elif step == schedule.FACTOR:
            for pair in range(first, end):
                factor_pair(matrix, level, pair)
        elif step == schedule.COARSEN:
            coarsen(matrix, level, coarser, first, end, shares[band])
        else:
            factor_coarsest(matrix, level, coarsest)
        finish_task(worker)
        index = claim_task(worker)


@kernel
def run_iteration(
    worker: Worker,
    grid: Grid,
    coarsest: Float32,
    scratch: Scratch,
    masses: Masses,
    yardstick: Yardstick,
    tally: Tally,
    picture: Float32,
) -> None:
    """Iterate. `picture` is the right side to load, or gets the stored solution."""
    descents, energies, changes, scalars, history, goals = tally
    index = claim_task(worker)
    while index >= 0:
        step, depth, band, first, end, level, coarser = read_task(worker.tasks, index)
        lines, strips = scratch.lines[band], scratch.strips[band]
        first_row, end_row, length = 2 * first, 2 * end, scalars[LENGTH]

        if step == schedule.LOAD:
            for row in range(first_row, end_row):
                load_row(picture, grid.right_side, level, row, strips)
        elif step == schedule.CLEAR:
            for row in range(first_row, end_row):
                clear_row(grid.values, level, row)
                clear_row(grid.solution, level, row)
        elif step == schedule.RESUME:
            for row in range(first_row, end_row):
                reduce_residual(grid, level, row, masses, grid.solution, 1.0)

        # The V-cycle turns the residual into the next direction.
        elif step == schedule.DESCEND:
            for pair in range(first - 2, end):
                if depth == 0 and length:  # Finish what ADVANCE left.
                    for row in range(2 * pair + 1, 2 * pair + 3):
                        if _is_inner(row, first_row, end_row):
                            reduce_residual(
                                grid, level, row, masses, grid.values, length
                            )
                descend(grid, level, coarser, pair, first, end, lines, descents[depth])
        elif step == schedule.COARSEST:
            descent = solve_coarsest(grid, level, coarsest, lines[0, 0])
            for finer in range(depth):
                for pair in range(descents.shape[1]):
                    descent += descents[finer, pair]
            scalars[KEEP] = descent / scalars[DESCENT] if scalars[DESCENT] > 0 else 0
            scalars[DESCENT] = descent
        elif step == schedule.ASCEND:
            keep = 1.0 if depth else scalars[KEEP]  # A coarse level adds its answer.
            for pair in range(first - 1, end):
                solve_dropped(grid, level, coarser, pair, lines)
                if pair >= first:
                    finish_pair(grid, level, pair, lines, keep)
                if depth == 0:  # Measure the direction while its rows are in the cache.
                    for row in range(max(2 * pair - 1, first_row), 2 * pair + 1):
                        energies[row] = measure_row(grid, level, row, masses)

        # The solution moves along it, as far as lowers the objective.
        elif step == schedule.MEASURE:
            # A band's last row had to wait for the next band's first.
            energies[end_row - 1] = measure_row(grid, level, end_row - 1, masses)
        elif step == schedule.DECIDE:
            energy = 0.0
            for row in range(len(energies)):
                energy += energies[row]
            # Otherwise the residual is zero, or has fallen below what float32 holds.
            scalars[LENGTH] = scalars[DESCENT] / energy if energy > 0 else 0
        elif step == schedule.ADVANCE:
            for row in range(first_row, end_row):
                changes[row] = move_solution(grid, level, row, length, yardstick)
                # Inner rows wait for DESCEND, which reads them in any case.
                if not _is_inner(row, first_row, end_row):
                    reduce_residual(grid, level, row, masses, grid.values, length)
        elif step == schedule.JUDGE:
            turn, largest = first, 0.0
            for row in range(len(changes)):
                largest = max(largest, changes[row])
            history[turn] = largest
            if largest <= goals[turn]:
                end_plan(worker)

        else:
            for row in range(first_row, end_row):
                store_row(grid.solution, picture, level, row, strips)
        finish_task(worker)
        index = claim_task(worker)


@helper
def _is_inner(row: int, first_row: int, end_row: int) -> bool:
    """Tell whether a row lies in this band, beyond the reach of its neighbours."""
    return first_row < row < end_row - 2
