"""The order of the solver's steps, and how threads share each of them.

A task is one step on one *band* of a level's pairs of rows. See `_compute.plans`.
"""

import functools
import itertools
from typing import NamedTuple

from ...._compute.jit import helper
from ...._compute.plans import DESCRIPTION, Plan, make_plan
from ...._types import Array
from .grid import Level, lay_out

# The steps of the set-up, and those of the iterations. `steps` says what each does.
COUPLE, FACTOR, COARSEN, FACTOR_COARSEST = range(4)
LOAD, CLEAR, RESUME, STORE = range(4)
DESCEND, COARSEST, ASCEND, MEASURE, DECIDE, ADVANCE, JUDGE = range(4, 11)
# A band solves four rows of its neighbours again, so a thinner one would gain nothing.
MIN_BAND_PAIRS = 3
# A smaller picture is solved before another thread has woken up.
MIN_PIXELS_PER_THREAD = 1 << 14
# Waking the threads for each iteration would add a tenth to it, so a plan holds as many
# as most solves need. Ctrl-C waits for the plan, so large pictures get fewer.
MAX_TURNS, MAX_PLAN_PIXELS = 10, 1 << 24


class Task(NamedTuple):
    """A step on the pairs from `first` to `end` of `level`, which lies at `depth`.

    For JUDGE, which works on no pairs, `first` counts the plan's iterations.
    """

    step: int
    depth: int
    band: int
    first: int
    end: int
    level: Level
    coarser: Level


class Schedule(NamedTuple):
    """The plans for one shape. Each that iterates has room for `num_turns` turns."""

    load: Plan
    set_up: Plan
    start_from_zero: Plan
    start_from_last: Plan
    iterate: Plan
    store: Plan
    num_turns: int


@functools.lru_cache(64)
def make_schedule(shape: tuple[int, ...], workers: int) -> Schedule:
    """Plan the work on a picture of this shape."""
    levels = lay_out(shape)
    threads = min(workers, shape[0] * shape[1] // MIN_PIXELS_PER_THREAD)
    last = len(levels) - 1

    def stage(step: int, depth: int = 0, threads: int = threads) -> list[list[int]]:
        pairs = levels[depth].height // 2
        count = max(min(threads, pairs // MIN_BAND_PAIRS), 1)
        ends = [pairs * band // count for band in range(count + 1)]
        both = (*levels[depth], *levels[min(depth + 1, last)])
        return [
            [step, depth, band, first, end, *both]
            for band, (first, end) in enumerate(itertools.pairwise(ends))
        ]

    set_up = [stage(COUPLE)]
    for depth in range(last):
        set_up += [stage(FACTOR, depth), stage(COARSEN, depth)]
    iteration = [
        *(stage(DESCEND, depth) for depth in range(last)),
        stage(COARSEST, last),
        *(stage(ASCEND, depth) for depth in reversed(range(last))),
        stage(MEASURE),
        stage(DECIDE, threads=1),
        stage(ADVANCE),
    ]
    num_turns = min(max(MAX_PLAN_PIXELS // (shape[0] * shape[1]), 1), MAX_TURNS)
    iterate = []
    for turn in range(num_turns):
        iterate += [*iteration, [[JUDGE, 0, 0, turn, turn, *levels[0], *levels[0]]]]
    return Schedule(
        load=make_plan([stage(LOAD)]),
        set_up=make_plan([*set_up, stage(FACTOR_COARSEST, last)]),
        start_from_zero=make_plan([stage(LOAD), stage(CLEAR), *iterate]),
        start_from_last=make_plan([stage(LOAD), stage(RESUME), *iterate]),
        iterate=make_plan(iterate),
        store=make_plan([stage(STORE)]),
        num_turns=num_turns,
    )


@helper
def read_task(tasks: Array, index: int) -> Task:
    """Return a task from its row in a plan."""
    row = tasks[index, DESCRIPTION:]
    level, coarser = Level(row[5], row[6], row[7]), Level(row[8], row[9], row[10])
    return Task(row[0], row[1], row[2], row[3], row[4], level, coarser)
