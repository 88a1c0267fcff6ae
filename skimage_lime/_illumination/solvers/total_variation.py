"""The exact minimiser of ``|t - t0|^2 + sum(weights * |differences(t)|)``.

The problem splits into one for the rows and one for the columns, each of which
is solved exactly. ADMM, in its Douglas-Rachford form, makes the two agree. Their
subgradients add up to a feasible dual point, so every iteration knows how far
at most it is from the optimum.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._compute.jit import kernel, summing_kernel
from ..._compute.threads import for_bands, run_kernel
from ..._types import Array, Float64
from .level_regions import Regions, find_regions
from .total_variation_1d import Scratch, denoise_line

# The fewest iterations on photographs; anything below 2 converges.
OVER_RELAXATION = 1.8
# The best penalty grows with the size of the level regions. So it starts low, and
# rises while the two solutions differ by more than an iteration moves them. Past the
# ceiling the lower bound would stall, as it does on large areas of black.
FIRST_PENALTY, GROWTH, MAX_PENALTY = 2.0, 1.2, 60.0
# An objective below this share of the map's variance is rounding error.
NEGLIGIBLE = 1e-12
# Columns are copied out and back this many at a time, which is one cache line.
COLUMNS_AT_ONCE = 8


class Maps(NamedTuple):
    """The map to smooth, ADMM's own variable, and the two maps that must agree."""

    initial: Float64
    anchor: Float64
    by_rows: Float64
    by_cols: Float64


class Edges(NamedTuple):
    """The edges along one axis, with a row for each line. See `denoise_line`."""

    limits: Float64
    watched: Array

    @classmethod
    def of_lines(cls, weights: Float64) -> "Edges":
        """Start with all edges watched."""
        limits = np.ascontiguousarray(weights)
        limits[:, -1] = 0
        return cls(limits, np.ones(limits.shape, np.uint8))


def iterate_exact(
    initial: Float64, weights: Float64, workers: int
) -> Iterator[tuple[Float64, float]]:
    """Yield the best map so far, and its duality gap relative to its objective.

    `weights` is overwritten.
    """
    (num_rows, num_cols), mean = initial.shape, initial.mean()
    initial = initial - mean  # Keeps the gap precise on a map that barely varies.
    floor = NEGLIGIBLE * np.square(initial).sum() + np.finfo(float).tiny
    np.minimum(weights, 2.0 * initial.size, out=weights)  # No edge ever carries more.
    along_rows, along_cols = Edges.of_lines(weights[1]), Edges.of_lines(weights[0].T)
    maps = Maps(initial, initial.copy(), initial.copy(), initial.copy())
    regions, best = Regions.allocate(initial.shape), np.empty_like(initial)
    sums, movements = np.empty((num_rows, 3)), np.empty(num_cols)
    upper, lower, penalty = np.inf, 0.0, FIRST_PENALTY

    def solve_rows(rows: slice) -> None:
        pulls, scratch = np.empty(num_cols), Scratch.allocate(num_cols)
        _solve_rows(maps, along_rows, penalty, pulls, scratch, rows.start, rows.stop)

    def solve_columns(cols: slice) -> None:
        pulls, lines = np.empty((2, COLUMNS_AT_ONCE, num_rows))
        _solve_columns(
            maps, along_cols, penalty, pulls, lines, Scratch.allocate(num_rows),
            movements, cols.start, cols.stop,
        )  # fmt: skip

    while True:
        for_bands(solve_rows, (num_rows, num_cols), workers)
        for_bands(solve_columns, (num_cols, num_rows), workers)
        find_regions(maps.by_rows, maps.by_cols, regions)
        run_kernel(_measure, best.shape, workers, maps, weights, regions, penalty, sums)
        objective, dual, disagreement = sums.sum(axis=0)
        lower = max(lower, dual)
        if objective < upper:
            upper = objective
            run_kernel(_paint, best.shape, workers, regions, mean, best)
        yield best, max(upper - lower, 0) / max(upper, floor)

        grows = disagreement > movements.sum() and penalty < MAX_PENALTY
        growth = GROWTH if grows else 1.0
        run_kernel(_move_anchor, best.shape, workers, maps, growth)
        penalty *= growth


@kernel
def _solve_rows(
    maps: Maps,
    edges: Edges,
    penalty: float,
    pulls: Float64,
    scratch: Scratch,
    first: int,
    end: int,
) -> None:
    """Minimise ``|t - t0|^2 / 2 + penalty * |t - anchor|^2`` plus the rows' term."""
    mass = 1 + 2 * penalty
    for i in range(first, end):
        for j in range(len(pulls)):
            pulls[j] = maps.initial[i, j] + 2 * penalty * maps.anchor[i, j]
        limits, watched = edges.limits[i], edges.watched[i]
        denoise_line(pulls, mass, limits, watched, maps.by_rows[i], scratch)


@kernel
def _solve_columns(
    maps: Maps,
    edges: Edges,
    penalty: float,
    pulls: Float64,
    lines: Float64,
    scratch: Scratch,
    movements: Float64,
    first: int,
    end: int,
) -> None:
    """Do the same for columns, with the anchor mirrored in the rows' map.

    `movements` gets each column's squared distance from its last solution.
    """
    mass, num_rows = 1 + 2 * penalty, len(maps.initial)
    for left in range(first, end, COLUMNS_AT_ONCE):
        count = min(COLUMNS_AT_ONCE, end - left)
        for i in range(num_rows):
            for k in range(count):
                j = np.uintp(left + k)
                mirrored = 2 * maps.by_rows[i, j] - maps.anchor[i, j]
                pulls[k, i] = maps.initial[i, j] + 2 * penalty * mirrored
        for k in range(count):
            limits, watched = edges.limits[left + k], edges.watched[left + k]
            denoise_line(pulls[k], mass, limits, watched, lines[k], scratch)
            movements[left + k] = 0
        for i in range(num_rows):
            for k in range(count):
                j = np.uintp(left + k)
                movements[j] += (lines[k, i] - maps.by_cols[i, j]) ** 2
                maps.by_cols[i, j] = lines[k, i]


@summing_kernel
def _measure(
    maps: Maps,
    weights: Float64,
    regions: Regions,
    penalty: float,
    sums: Float64,
    first: int,
    end: int,
) -> None:
    """Sum, row by row, both objectives and how far the two maps disagree."""
    initial, _, by_rows, by_cols = maps
    num_rows, num_cols = initial.shape
    levels = regions.levels
    for i in range(first, end):
        runs, below = regions.runs[i], regions.runs[min(i + 1, num_rows - 1)]
        objective = dual = disagreement = 0.0
        left, to_left = 0.0, 0.0
        for j in range(num_cols):
            level = levels[runs[j]]
            objective += (level - initial[i, j]) ** 2
            objective += weights[0, i, j] * abs(level - levels[below[j]])
            objective += to_left * abs(level - left)
            left, to_left = level, weights[1, i, j]
        for j in range(num_cols):
            apart = by_cols[i, j] - by_rows[i, j]
            pull = initial[i, j] - by_rows[i, j] - (0.5 + penalty) * apart
            dual += pull * (2 * initial[i, j] - pull)
            disagreement += apart**2
        sums[i, 0], sums[i, 1], sums[i, 2] = objective, dual, disagreement


@kernel
def _paint(regions: Regions, mean: float, best: Float64, first: int, end: int) -> None:
    for i in range(first, end):
        for j in range(best.shape[1]):
            best[i, j] = regions.levels[regions.runs[i, j]] + mean


@kernel
def _move_anchor(maps: Maps, growth: float, first: int, end: int) -> None:
    """Take ADMM's step, and rescale it for a penalty that is `growth` times larger."""
    _, anchor, by_rows, by_cols = maps
    shrinkage = 1 / growth
    for i in range(first, end):
        for j in range(anchor.shape[1]):
            moved = anchor[i, j] + OVER_RELAXATION * (by_cols[i, j] - by_rows[i, j])
            anchor[i, j] = by_cols[i, j] + (moved - by_cols[i, j]) * shrinkage
