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

from ...._compute.threads import for_bands, for_each, run_kernel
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
        shape = couplings.shape[1:]
        self._system = System(np.full(shape, mass, np.float32), couplings)
        self._workers, self._yardstick = workers, yardstick
        # A cycle allocates nothing, since fresh memory costs more than a pass.
        self._solution: Float32 = np.empty(shape, np.float32)
        self._product: Float32 = np.empty(shape, np.float32)
        scratch = np.empty_like(self._solution[KEPT::2], order="C")
        self._finest = _Level(self._system, scratch, workers)

    def iterate(
        self, right_side: Array, at_once: int = 1, tol: float = 0.0
    ) -> Iterator[float]:
        """Come ever closer to the solution, from zero, and yield each change."""
        residual = np.array(right_side, np.float32, order="C")
        self._solution[...] = 0
        for update in find_updates(residual, self._multiply, self._finest.cycle):
            yield self._advance(update)

    def read(self) -> Float32:
        """Return the solution so far, in a new array."""
        return self._solution.copy()

    def forget(self) -> None:
        """Do nothing, since every solve starts from zero."""

    def _multiply(self, values: Float32) -> Float32:
        _run(multiply, values, self._workers, self._system, values, self._product)
        return self._product

    def _advance(self, update: Float32) -> float:
        changes = []

        def move(planes: slice) -> None:
            self._solution[planes] += update[planes]
            changes.append(
                self._yardstick.measure(update[planes], self._solution[planes])
            )

        _for_planes(move, update, self._workers)
        return max(changes)


class _Level:
    """A system, the solvers of its planes, and the coarser levels."""

    def __init__(self, system: System, scratch: Float32, workers: int) -> None:
        """All levels share `scratch`, which has room for the kept planes."""
        self._system, self._scratch, self._workers = system, scratch, workers
        self._values = np.empty_like(system.masses)
        parities = (KEPT, DROPPED)[: len(system.masses)]
        self._solvers = [self._set_up(parity) for parity in parities]
        if len(parities) > 1:
            self._shares = self._find_shares()
            coarse = _coarsen(system, self._shares, workers)
            self._coarse_side = np.empty_like(coarse.masses)
            self._coarser = _Level(coarse, scratch, workers)

    def cycle(self, right_side: Float32) -> Float32:
        """Return an approximate solution, by one V-cycle, always in the same array."""
        values, workers, planes = self._values, self._workers, self._room(KEPT)
        planes[...] = right_side[KEPT::2]
        values[KEPT::2], values[DROPPED::2] = self._solve(KEPT, planes), 0
        if len(values) == 1:
            return values
        self._relax(DROPPED, right_side)
        kept = self._residual(KEPT, right_side, self._coarse_side)
        dropped = self._residual(DROPPED, right_side, self._room(DROPPED))
        _run(restrict, kept, workers, self._shares, dropped, kept)
        coarse = self._coarser.cycle(kept)
        _run(add_correction, values, workers, self._shares, coarse, values)
        self._relax(DROPPED, right_side)
        self._relax(KEPT, right_side)
        return values

    def _room(self, parity: int) -> Float32:
        return self._scratch[: len(self._values[parity::2])]

    def _relax(self, parity: int, right_side: Float32) -> None:
        residual = self._residual(parity, right_side, self._room(parity))
        change, own = self._solve(parity, residual), self._values[parity::2]
        _for_planes(lambda k: np.add(own[k], change[k], out=own[k]), own, self._workers)

    def _residual(self, parity: int, right_side: Float32, out: Float32) -> Float32:
        arguments = self._system, right_side, self._values, parity, out
        _run(find_residual, out, self._workers, *arguments)
        return out

    def _solve(self, parity: int, planes: Float32) -> Float32:
        """Replace the right side of the kept or the dropped planes by their values."""
        solver, picture = self._solvers[parity], planes.reshape(-1, planes.shape[2])
        solver.forget()
        next(solver.iterate(picture))
        solver.read(out=picture)
        return planes

    def _set_up(self, parity: int) -> Solver:
        """Set up the even or the odd planes as one tall picture."""
        (masses, couplings), leaks = self._system, self._room(parity)
        np.add(masses[parity::2], couplings[0, parity::2], out=leaks)
        leaks[1 - parity :] += couplings[0, 1 - parity : -1 : 2]
        leaks = leaks.reshape(-1, masses.shape[2])
        within = np.ascontiguousarray(couplings[1:, parity::2]).reshape(2, *leaks.shape)
        solver = Solver(leaks.shape, self._workers, ABSOLUTE)
        solver.set_up(leaks, Couplings.given(within))
        return solver

    def _find_shares(self) -> Float32:
        """Return the dropped planes' shares from the planes before and after."""
        (masses, (across, _, _)), total = self._system, self._room(DROPPED)
        shares = np.stack([across[:-1:2], across[DROPPED::2]])
        total[...] = masses[DROPPED::2]
        for part in *shares, total:
            np.maximum(self._solve(DROPPED, part), 0, out=part)
        # Exact shares add up to 1. These must too, or a constant would not be carried.
        total += shares[0]
        total += shares[1]
        shares /= np.maximum(total, np.finfo(np.float32).tiny, out=total)
        return shares


def _coarsen(system: System, shares: Float32, workers: int) -> System:
    """Hand each dropped plane's masses and couplings over to its kept neighbours."""
    masses, couplings = system
    memory = np.empty((4, *masses[KEPT::2].shape), np.float32)

    def gather(pair: int) -> None:
        mass, onward, down, right = own = memory[:, pair]
        mass[...], own[1:] = masses[2 * pair], couplings[:, 2 * pair]
        for side, k in enumerate((2 * pair + 1, 2 * pair - 1)):
            if 0 <= k < len(masses):
                share = shares[side, k // 2]
                mass += share * masses[k]
                down[:-1] += couplings[1, k, :-1] * (share[:-1] + share[1:]) / 2
                across = (share[:, :-1] + share[:, 1:]) / 2
                right[:, :-1] += couplings[2, k, :, :-1] * across
        if 2 * pair + 1 < len(masses):  # Two couplings in series, seen from either end.
            before, after = shares[:, pair]
            onward[...] = (onward * after + couplings[0, 2 * pair + 1] * before) / 2

    for_each(gather, range(memory.shape[1]), workers)
    return System(memory[0], memory[1:])


def _for_planes(task: Callable[[slice], object], like: Float32, workers: int) -> None:
    for_bands(task, (len(like), like[0].size), workers)


def _run(
    kernel: Callable[..., None], like: Float32, workers: int, *arguments: object
) -> None:
    """Share the planes of a volume like this one between threads."""
    run_kernel(kernel, (len(like), like[0].size), workers, *arguments)
