"""PBS's constrained smoothing (Eqs. 9 to 14 of its paper), by ADMM.

The unknown is ``log(S + eps)``, which makes both constraints simple:

- *Colour*: each pixel lies between a lower bound and white.
- *Detail*: from a darker pixel to a brighter neighbour the map may rise only so
  far, and between equal neighbours not at all.

Each iteration weighs the smoothness anew from the current map, moves the
multipliers by what the constraints are missed by, and solves a system of the
sped-up solver's form. The penalty then grows, until the map stops moving.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._threads import for_bands
from .._types import Float32
from .differences import differences, differences_transposed
from .gaussian import blur_band
from .multigrid import Solver
from .relative_variation import inverse_variation

# The paper's epsilon, its threshold tau for a flat input, and its growth eta.
EPS, FLAT, GROWTH = 1e-3, 1e-5, 1.9
# The paper starts at 1. Lower leaves the smoothing more time before the map sets.
FIRST_PENALTY = 0.5
# The map has set long before, and float32 would lose the data term.
MAX_PENALTY = 1e6
# Steps between neighbours are far smaller than values, and need this much more
# penalty to compete with the smoothness.
DETAIL_PENALTY = 150.0
# The detail constraint cannot be met in full, and would drag the map on for ever.
# With its penalty held here, the other one brings the map to rest.
MAX_DETAIL_PENALTY = 2e3
# From the last map, more iterations of the inner solver change nothing visible.
INNER_ITERATIONS = 2
# Below a quarter, averaging with four neighbours cannot oscillate.
LEVELLING_RATE = np.float32(0.2)
LEVELLING_SWEEPS = 2


class Problem(NamedTuple):
    """One plane's problem. The data term is ``mass * (log S - log target) ** 2``."""

    brightest: Float32
    log_target: Float32
    mass: float
    alpha: float
    taps: Float32
    gamma: float
    keep_color: bool
    keep_detail: bool


def to_log(light: Float32) -> Float32:
    """Return the unknown that stands for this map."""
    return np.asarray(np.log(light + np.float32(EPS)))


def color_bound(brightest: Float32, gamma: float) -> Float32:
    """Return the darkest map that leaves nothing to clip (Eq. 2)."""
    with np.errstate(divide="ignore"):  # With exp, much faster than a power.
        return np.asarray(np.exp(np.log(brightest) / np.float32(gamma)))


def iterate_pbs(problem: Problem, workers: int) -> Iterator[tuple[Float32, float]]:
    """Yield each map, and its mean distance from the one before."""
    brightest, shape = problem.brightest, problem.brightest.shape
    lowest = color_bound(brightest, problem.gamma) * np.float32(problem.keep_color)
    log_lowest = to_log(lowest)
    light, log_light = brightest, to_log(brightest)
    bound_multiplier = np.zeros(shape, np.float32)
    right_side = np.empty(shape, np.float32)
    detail_multiplier, flows, variation = np.zeros((3, 2, *shape), np.float32)
    system = Solver(shape, workers)
    penalty = 0.0  # The first solve only smooths.

    def vary(rows: slice) -> None:
        variation[:, rows] = inverse_variation(light, problem.taps, EPS, rows)

    def assemble(rows: slice) -> None:
        couplings = blur_band(variation, problem.taps, rows)  # Eq. 5
        couplings *= min(problem.alpha, 1e20) / (np.abs(differences(light, rows)) + EPS)
        mass = problem.mass
        right_side[rows] = mass * problem.log_target[rows]
        if penalty:
            wanted = log_light[rows] + bound_multiplier[rows] / penalty
            excess = wanted - np.clip(wanted, log_lowest[rows], np.log1p(EPS))
            bound_multiplier[rows] = penalty * excess
            right_side[rows] += penalty * (wanted - 2 * excess)
            mass += penalty
        if problem.keep_detail and penalty:
            stiffness = min(DETAIL_PENALTY * penalty, MAX_DETAIL_PENALTY)
            wanted = (
                differences(log_light, rows) + detail_multiplier[:, rows] / stiffness
            )
            excess = _detail_excess(problem, light, wanted, rows)
            detail_multiplier[:, rows] = stiffness * excess
            flows[:, rows] = stiffness * (wanted - 2 * excess)
            couplings += stiffness
        system.couple(rows, mass, couplings)

    while True:
        for_bands(vary, shape, workers)
        for_bands(assemble, shape, workers)
        system.set_up()
        solving = system.iterate(right_side + differences_transposed(flows), log_light)
        for _ in range(INNER_ITERATIONS if penalty else 2 * INNER_ITERATIONS):
            log_light, _ = next(solving)
        last, light = light, np.clip(np.exp(log_light) - np.float32(EPS), lowest, 1)
        # The first map has met no constraint yet, so all of it counts as a change.
        yield light, float(np.abs(light - last).mean() if penalty else light.mean())
        penalty = min(GROWTH * penalty, MAX_PENALTY) or FIRST_PENALTY


def _detail_excess(
    problem: Problem, light: Float32, steps: Float32, rows: slice
) -> Float32:
    """Return by how much these steps of the log map break the detail constraint.

    Across an edge from `dark` to ``dark + rise``, the result rises at least as much
    if the gains' ratio is at least ``(dark + rise / dark_gain) / (dark + rise)``.
    As in the paper, the darker pixel's gain is taken from the last iteration.
    """
    signed = differences(problem.brightest, rows)
    rise, falls = np.abs(signed), signed < 0
    dark = problem.brightest[rows] + falls * signed + np.float32(1e-12)
    dark_light = np.clip(light[rows] + falls * differences(light, rows), 0, 1 - EPS)
    inverse_gain = np.exp(np.float32(problem.gamma) * to_log(dark_light))
    limit = np.log((dark + rise) / (dark + rise * inverse_gain))
    limit /= problem.gamma
    sign = np.sign(signed)
    return np.where(rise > FLAT, sign * np.maximum(sign * steps - limit, 0), steps)


def level_flats(light: Float32, brightest: Float32) -> Float32:
    """Even out a map between neighbours that are equal in the image.

    A small copy has averaged these flats away, so its solve cannot see them.
    """
    flat = LEVELLING_RATE * (np.abs(differences(brightest)) <= FLAT)
    for _ in range(LEVELLING_SWEEPS):
        light = light - differences_transposed(flat * differences(light))
    return light
