"""The solver's memory, and the calls that Python makes."""

from collections.abc import Iterator

import numpy as np

from ...._compute.jit import read_only
from ...._compute.plans import Plan, run_plan
from ...._compute.simd import aligned_empty
from ...._types import Array, Float32
from .conjugate_gradients import RELATIVE, Yardstick
from .grid import LANES, Masses, allocate, lay_out
from .levels import Couplings
from .schedule import make_schedule
from .steps import Scratch, Tally, run_iteration, run_set_up


class Solver:
    """Solves systems of one shape, each starting from the solution of the last.

    For each system, call `set_up`, take what you need of `iterate`, and then `read`.
    After `forget`, the next one starts from zero.
    """

    def __init__(
        self, shape: tuple[int, ...], workers: int, yardstick: Yardstick = RELATIVE
    ) -> None:
        levels, self._schedule = lay_out(shape), make_schedule(shape, workers)
        (_, height, width), threads = levels[0], self._schedule.iterate.threads
        self._shape, self._yardstick = shape, yardstick
        self._masses = Masses(np.ones(LANES, np.float32), 0)
        self._start = self._schedule.start_from_zero
        self._matrix, self._grid = allocate(levels)
        self._coarsest = aligned_empty((width, 2 * LANES), np.float32)
        self._scratch = Scratch(
            lines=aligned_empty((threads, 2, 2, width), np.float32),
            strips=aligned_empty((threads, LANES, width // LANES), np.float32),
        )
        self._tally = Tally(
            descents=np.zeros((len(levels), height // 2)),
            energies=np.zeros(height),
            changes=np.zeros(height),
            scalars=np.zeros(3),
            history=np.zeros(self._schedule.num_turns),
            goals=np.zeros(self._schedule.num_turns),
        )

    def set_up(self, mass: float | Float32, couplings: Couplings) -> None:
        """Prepare the preconditioner, for one mass or one for each pixel."""
        if isinstance(mass, np.ndarray):  # It is laid out as a right side is.
            self._run(
                self._schedule.load, np.require(mass, np.float32, ["C", "A", "W"])
            )
            plane = aligned_empty(self._grid.solution.shape, np.float32)
            plane[...] = self._grid.right_side[: len(plane)]
            self._masses = Masses(plane, 1)
        else:
            self._masses = Masses(np.full(LANES, mass, np.float32), 0)
        couplings = couplings._replace(
            weights=read_only(couplings.weights), guide=read_only(couplings.guide)
        )
        strips = self._scratch.strips
        shares = aligned_empty((len(strips), 2, 3, strips[0].size), np.float32)
        run_plan(
            run_set_up, self._schedule.set_up,
            self._matrix, self._coarsest, self._masses, couplings, strips, shares,
        )  # fmt: skip

    def iterate(
        self, right_side: Array, at_once: int = 1, tol: float = 0.0
    ) -> Iterator[float]:
        """Come ever closer to the solution, and yield each step's largest change.

        The first `at_once` steps may be taken before any is yielded, which is faster,
        but none after a change of `tol` or less.
        """
        right_side = np.require(right_side, np.float32, ["C", "A", "W"])
        self._tally.scalars[:] = 0  # Keeps nothing of the last direction.
        history, goals = self._tally.history, self._tally.goals
        plan, self._start = self._start, self._schedule.start_from_last
        while True:
            history[:], goals[:] = np.nan, tol
            goals[at_once - 1 :] = np.inf
            self._run(plan, right_side)
            yield from history[~np.isnan(history)].tolist()
            plan, at_once = self._schedule.iterate, 1

    def read(self, out: Float32 | None = None) -> Float32:
        """Return the solution so far, in a new array or in a C-contiguous `out`."""
        solution = np.empty(self._shape, np.float32) if out is None else out
        self._run(self._schedule.store, solution)
        return solution

    def forget(self) -> None:
        """Start the next solve from zero."""
        self._start = self._schedule.start_from_zero

    def _run(self, plan: Plan, picture: Float32) -> None:
        run_plan(
            run_iteration, plan,
            self._grid, self._coarsest, self._scratch,
            self._masses, self._yardstick, self._tally, picture,
        )  # fmt: skip
