"""PBS's constrained smoothing (Eqs. 9 to 14 of its paper), by ADMM.

The unknown is ``log(S + eps)``, which makes both constraints simple:

- *Colour*: each pixel lies between a lower bound and white.
- *Detail*: from a darker pixel to a brighter neighbour the map may rise only so
  far, and between equal neighbours not at all.

Each turn weighs the smoothness anew from the current map, moves the
multipliers by what the constraints are missed by, and solves a system of the
sped-up solver's form. The penalty then grows, until the map stops moving.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._compute.exponentials import exp, log
from ..._compute.gaussian import blur_band
from ..._compute.jit import kernel, summing_kernel
from ..._compute.simd import aligned_empty
from ..._compute.threads import for_each, run_kernel, split_for_kernel
from ..._types import Float32, Float64
from ..rtv_weights import inverse_variation
from .multigrid import Couplings, Solver
from .pbs_detail import EPS, pull_details

# The paper's eta.
GROWTH = 1.9
# The paper starts at 1. Lower leaves the smoothing more time before the map sets.
FIRST_PENALTY = 0.5
# The map has set long before, and float32 would lose the data term.
MAX_PENALTY = 1e6
# Steps between neighbours are far smaller than values, and need this much more
# penalty to compete with the smoothness.
DETAIL_PENALTY = np.float32(150)
# The detail constraint cannot be met in full, and would drag the map on for ever.
# With its penalty held here, the other one brings the map to rest.
MAX_DETAIL_PENALTY = np.float32(2e3)
# Iterations of the inner solver: from nothing, from the last map, and in a quick turn.
# More change nothing visible.
FIRST_STEPS, STEPS, QUICK_STEPS = 4, 2, 1
# The map moves most in this many turns. After them every second turn is a quick one,
# which keeps the weights. That moves the result by about a tenth of a grey level.
EARLY_TURNS = 4
# Smooths without bound, and leaves float32 room to multiply by the weights.
MAX_ALPHA = 1e20
ONE, LOG_WHITE = np.float32(1), np.float32(np.log1p(EPS))


class Problem(NamedTuple):
    """One plane's problem. The data term is ``mass * (log S - log target) ** 2``."""

    brightest: Float32
    log_target: Float32
    mass: float | Float32
    alpha: float
    taps: Float32
    gamma: float
    keep_color: bool
    keep_detail: bool


def to_log(light: Float32) -> Float32:
    """Return the unknown that stands for this map."""
    return np.asarray(np.log(light + EPS))


def color_bound(brightest: Float32, gamma: float) -> Float32:
    """Return the darkest map that leaves nothing to clip (Eq. 2)."""
    with np.errstate(divide="ignore"):  # With exp, much faster than a power.
        return np.asarray(np.exp(np.log(brightest) / np.float32(gamma)))


class Estimate(NamedTuple):
    """The map so far: as the solver left it, and in the forms made from that."""

    log_light: Float32
    light: Float32
    inverse_gain: Float32


class ColorBound(NamedTuple):
    """The darkest map allowed, its logarithm, and the constraint's multiplier."""

    lowest: Float32
    log_lowest: Float32
    multiplier: Float32


class _Admm:
    """The variables of ADMM, and its two halves: pulling on the map, and solving."""

    def __init__(self, problem: Problem, workers: int) -> None:
        self._problem, self._workers = problem, workers
        brightest, shape = problem.brightest, problem.brightest.shape
        lowest = color_bound(brightest, problem.gamma) * np.float32(problem.keep_color)
        self._bound = ColorBound(lowest, to_log(lowest), np.zeros_like(lowest))
        self.estimate = Estimate(
            np.zeros_like(lowest), brightest.copy(), np.empty_like(lowest)
        )
        self._to_target = problem.mass * problem.log_target
        self._right_side = np.empty_like(lowest)
        self._multipliers, self._flows = np.zeros((2, 2, *shape), np.float32)
        self._variation, self._weights = aligned_empty((2, 2, *shape), np.float32)
        self._bands = split_for_kernel(shape, workers)
        self._system = Solver(shape, workers)

    def pull(self, penalty: np.float32, stiffness: np.float32, reweigh: bool) -> None:
        """Update the multipliers and the right side, and perhaps the weights."""
        problem, (log_light, light, inverse_gain) = self._problem, self.estimate

        def on_edges(rows: slice) -> None:
            if reweigh:
                inverse_variation(light, problem.taps, EPS, rows, self._variation)
            if stiffness:
                pull_details(
                    problem.brightest, log_light, inverse_gain,
                    np.float32(problem.gamma), stiffness,
                    self._multipliers, self._flows, rows.start, rows.stop,
                )  # fmt: skip

        def on_pixels(rows: slice) -> None:
            if reweigh:  # Eq. 5
                blur_band(self._variation, problem.taps, rows, self._weights[:, rows])
            _assemble(
                self._to_target, log_light, self._bound,
                penalty, self._flows, self._right_side, rows.start, rows.stop,
            )  # fmt: skip

        for_each(on_edges, self._bands, self._workers)
        for_each(on_pixels, self._bands, self._workers)

    def solve(self, penalty: np.float32, stiffness: np.float32, steps: int) -> float:
        """Update the estimate, and return the map's mean change."""
        problem, (log_light, light, _) = self._problem, self.estimate
        alpha = np.float32(min(problem.alpha, MAX_ALPHA))
        couplings = Couplings(self._weights, light, alpha, EPS, stiffness)
        self._system.set_up(problem.mass + float(penalty), couplings)
        solving = self._system.iterate(self._right_side, at_once=steps)
        for _ in range(steps):
            next(solving)
        self._system.read(out=log_light)
        changes = np.empty(len(light))
        run_kernel(
            _read_map, light.shape, self._workers,
            self.estimate, self._bound.lowest, np.float32(problem.gamma), changes,
        )  # fmt: skip
        return float(changes.sum() / light.size)


def iterate_pbs(problem: Problem, workers: int) -> Iterator[tuple[Float32, float]]:
    """Yield one array with each map, and its mean distance from the one before."""
    admm = _Admm(problem, workers)
    penalty = stiffness = np.float32(0)  # The first solve only smooths.
    for turn in itertools.count():
        quick = turn >= EARLY_TURNS and turn % 2 == 1
        admm.pull(penalty, stiffness, reweigh=not quick)
        steps = QUICK_STEPS if quick else STEPS if turn else FIRST_STEPS
        change = admm.solve(penalty, stiffness, steps)
        # The first map has met no constraint yet, so all of it counts as a change.
        light = admm.estimate.light
        yield light, change if penalty else float(light.mean())
        penalty = np.float32(min(GROWTH * float(penalty), MAX_PENALTY) or FIRST_PENALTY)
        if problem.keep_detail:
            stiffness = min(DETAIL_PENALTY * penalty, MAX_DETAIL_PENALTY)


@kernel
def _assemble(
    to_target: Float32,
    log_light: Float32,
    bound: ColorBound,
    penalty: np.float32,
    flows: Float32,
    right_side: Float32,
    first: int,
    end: int,
) -> None:
    """Update the bound's multiplier, and add up all that pulls on each pixel."""
    num_cols = log_light.shape[1]
    slack = np.float32(1 / penalty if penalty else 0)
    for i in range(first, end):
        # For row 0 this is the last row, which has no flow either.
        from_above = flows[0, i - 1]
        for j in range(num_cols):
            wanted = log_light[i, j] + bound.multiplier[i, j] * slack
            excess = wanted - min(max(wanted, bound.log_lowest[i, j]), LOG_WHITE)
            bound.multiplier[i, j] = penalty * excess
            to_bound = penalty * (wanted - excess - excess)
            right_side[i, j] = to_target[i, j] + to_bound
        for j in range(num_cols):
            right_side[i, j] += from_above[j] - flows[0, i, j] - flows[1, i, j]
        for j in range(num_cols - 1):
            right_side[i, j + 1] += flows[1, i, j]


@summing_kernel
def _read_map(
    estimate: Estimate,
    lowest: Float32,
    gamma: np.float32,
    changes: Float64,
    first: int,
    end: int,
) -> None:
    """Bring the map and the gain up to date, and sum each row's change."""
    log_light, light, inverse_gain = estimate
    for i in range(first, end):
        change = np.float32(0)
        for j in range(light.shape[1]):
            new = min(max(exp(log_light[i, j]) - EPS, lowest[i, j]), ONE)
            change += abs(new - light[i, j])
            light[i, j] = new
        changes[i] = change
        for j in range(light.shape[1]):
            inverse_gain[i, j] = exp(gamma * log(min(light[i, j] + EPS, ONE)))
