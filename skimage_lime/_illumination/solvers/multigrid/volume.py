"""Solve on a volume: each level keeps every second plane, and planes are solved in 2-D.

A level's kept planes are not coupled to each other, so laid end to end they are one
tall picture for a `Solver`, with the couplings to other planes added to its masses. So
are the dropped planes. One iteration of that solver stands in for an exact solve.

As in `levels`, solving a dropped plane against its couplings tells what share of each
voxel's value comes from the plane before, from the one after, and from neither. The
shares carry residuals down and corrections up, and make a seven-point coarse system.
"""

from collections.abc import Callable, Iterator

import numpy as np

from ...._compute.threads import run_kernel
from ...._types import Array, Float32
from .conjugate_gradients import ABSOLUTE, Yardstick
from .flexible import find_updates
from .levels import Couplings
from .solver import Solver
from .volume_passes import (
    System,
    add_correction,
    find_residual,
    multiply,
    restrict,
)

KEPT, DROPPED = range(2)
# Iterations of the 2-D solver for each share.
SHARE_STEPS = 1


class VolumeSolver:
    """Solves systems with one matrix on a volume, by the calls of a `Solver`."""

    def __init__(
        self,
        mass: float | Float32,
        couplings: Float32,
        workers: int,
        yardstick: Yardstick,
    ) -> None:
        """Take over `couplings`, which are at most `MAX_COUPLING`."""
        couplings[0, -1] = couplings[1, :, -1] = couplings[2, :, :, -1] = 0
        masses = np.full(couplings.shape[1:], mass, np.float32)
        self._system, self._workers = System(masses, couplings), workers
        self._yardstick = yardstick
        self._finest = _Level(self._system, workers)
        self._solution = np.zeros_like(masses)

    def iterate(
        self, right_side: Array, at_once: int = 1, tol: float = 0.0
    ) -> Iterator[float]:
        """Come ever closer to the solution, from zero, and yield each change."""
        residual = np.array(right_side, np.float32, order="C")
        self._solution[...] = 0
        for update in find_updates(residual, self._multiply, self._finest.cycle):
            self._solution += update
            change = self._yardstick.measure(update, self._solution)
            del update
            yield change

    def read(self) -> Float32:
        """Return the solution so far, in a new array."""
        return self._solution.copy()

    def forget(self) -> None:
        """Do nothing, since every solve starts from zero."""

    def _multiply(self, values: Float32) -> Float32:
        product = np.empty_like(values)
        _run(multiply, product, self._workers, self._system, values, product)
        return product


class _Level:
    """A system, the solvers of its planes, and the coarser levels."""

    def __init__(self, system: System, workers: int) -> None:
        self._system, self._workers = system, workers
        parities = (KEPT, DROPPED)[: len(system.masses)]
        self._solvers = [_plane_solver(system, each, workers) for each in parities]
        if len(parities) > 1:
            self._shares = self._find_shares()
            self._coarser = _Level(_coarsen(system, self._shares), workers)

    def cycle(self, right_side: Float32) -> Float32:
        """Return an approximate solution, by one V-cycle."""
        values = np.zeros_like(right_side)
        values[KEPT::2] = self._solve(KEPT, right_side[KEPT::2].copy())
        if len(values) == 1:
            return values
        self._relax(DROPPED, right_side, values)
        kept = self._residual(KEPT, right_side, values)
        dropped = self._residual(DROPPED, right_side, values)
        _run(restrict, kept, self._workers, self._shares, dropped, kept)
        del dropped
        coarse = self._coarser.cycle(kept)
        _run(add_correction, values, self._workers, self._shares, coarse, values)
        self._relax(DROPPED, right_side, values)
        self._relax(KEPT, right_side, values)
        return values

    def _relax(self, parity: int, right_side: Float32, values: Float32) -> None:
        residual = self._residual(parity, right_side, values)
        values[parity::2] += self._solve(parity, residual)

    def _residual(self, parity: int, right_side: Float32, values: Float32) -> Float32:
        out = np.empty(values[parity::2].shape, np.float32)
        arguments = self._system, right_side, values, parity, out
        _run(find_residual, out, self._workers, *arguments)
        return out

    def _solve(self, parity: int, planes: Float32, steps: int = 1) -> Float32:
        """Replace the right side of the kept or the dropped planes by their values."""
        solver, picture = self._solvers[parity], planes.reshape(-1, planes.shape[2])
        solver.forget()
        solving = solver.iterate(picture, at_once=steps)
        for _ in range(steps):
            next(solving)
        solver.read(out=picture)
        return planes

    def _find_shares(self) -> Float32:
        """Return the dropped planes' shares from the planes before and after."""
        masses, (across, _, _) = self._system
        shares = np.stack([across[:-1:2], across[DROPPED::2]])
        total = masses[DROPPED::2].copy()
        for part in *shares, total:
            np.maximum(self._solve(DROPPED, part, SHARE_STEPS), 0, out=part)
        # Exact shares add up to 1. These must too, or a constant would not be carried.
        total += shares[0]
        total += shares[1]
        shares /= np.maximum(total, np.finfo(np.float32).tiny, out=total)
        return shares


def _plane_solver(system: System, parity: int, workers: int) -> Solver:
    """Set up the even or the odd planes as one tall picture."""
    masses, couplings = system
    own = np.arange(parity, len(masses), 2)
    leaks = couplings[0, own - 1]  # The last plane, before the first, has none.
    leaks += couplings[0, parity::2]
    leaks += masses[parity::2]
    leaks = leaks.reshape(-1, masses.shape[2])
    within = np.ascontiguousarray(couplings[1:, parity::2]).reshape(2, *leaks.shape)
    solver = Solver(leaks.shape, workers, ABSOLUTE)
    solver.set_up(leaks, Couplings.given(within))
    return solver


def _coarsen(system: System, shares: Float32) -> System:
    """Hand each dropped plane's masses and couplings over to its kept neighbours."""
    masses, couplings = system
    coarse = System(masses[KEPT::2].copy(), couplings[:, KEPT::2].copy())
    for pair, k in enumerate(range(DROPPED, len(masses), 2)):
        before, after = shares[:, pair]
        # Two couplings in series, seen from either end.
        both = couplings[0, k - 1] * after + couplings[0, k] * before
        coarse.couplings[0, pair] = both / 2 if k + 1 < len(masses) else 0
        for kept, share in zip(
            range(pair, len(coarse.masses)), (before, after), strict=False
        ):
            coarse.masses[kept] += share * masses[k]
            down, right = coarse.couplings[1:, kept]
            down[:-1] += couplings[1, k, :-1] * (share[:-1] + share[1:]) / 2
            right[:, :-1] += (
                couplings[2, k, :, :-1] * (share[:, :-1] + share[:, 1:]) / 2
            )
    return coarse


def _run(
    kernel: Callable[..., None], like: Float32, workers: int, *arguments: object
) -> None:
    """Share the planes of a volume like this one between threads."""
    run_kernel(kernel, (len(like), like[0].size), workers, *arguments)
