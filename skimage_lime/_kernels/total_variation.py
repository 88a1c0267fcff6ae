"""The exact minimiser of ``|t - t0|^2 + sum(weights * |differences(t)|)``.

The problem splits into one for the rows and one for the columns. Each is a
weighted 1-D total-variation denoising, which dynamic programming solves exactly
in linear time. ADMM, in its Douglas-Rachford form, makes the two agree. Their
subgradients add up to a feasible dual point, so every iteration knows how far
at most it is from the optimum.
"""

from collections.abc import Iterator

import numpy as np

from .._threads import for_bands, run_kernel
from .._types import Float64, Int32
from .jit import helper, kernel, summing_kernel

OVER_RELAXATION = 1.6
FIRST_PENALTY = 5.0
GROWTH = 1.03
LAST_PENALTY = 1e3


def iterate_exact(
    initial: Float64, weights: Float64, workers: int
) -> Iterator[tuple[Float64, float]]:
    """Yield the best map so far, and its duality gap relative to its objective."""
    shape = initial.shape
    # No edge can be asked to carry more than this.
    weights = np.minimum(weights, 2.0 * initial.size)
    anchor, mirrored = initial.copy(), np.empty(shape)
    by_rows, by_cols, merged, best = (np.empty(shape) for _ in range(4))
    regions, totals = np.empty(initial.size, np.int32), np.empty((initial.size, 2))
    sums = np.empty((shape[0], 2))
    upper, lower, penalty = np.inf, 0.0, FIRST_PENALTY

    def mirror(rows: slice) -> None:
        np.subtract(2 * by_rows[rows], anchor[rows], out=mirrored[rows])

    def advance(rows: slice) -> None:
        moved = anchor[rows] + OVER_RELAXATION * (by_cols[rows] - by_rows[rows])
        anchor[rows] = by_cols[rows] + (moved - by_cols[rows]) / growth

    while True:
        _denoise_along(1, initial, anchor, weights, penalty, by_rows, workers)
        for_bands(mirror, shape, workers)
        _denoise_along(0, initial, mirrored, weights, penalty, by_cols, workers)
        if MERGE:
            _merge(by_rows, by_cols, regions, totals, merged)
        else:
            merged[...] = by_cols
        run_kernel(
            _bounds, shape, workers,
            initial, weights, merged, by_rows, by_cols, penalty, sums,
        )  # fmt: skip
        objective, dual = sums.sum(axis=0)
        lower = max(lower, dual)
        if objective < upper:
            upper, best, merged = objective, merged, best
        yield best, max(upper - lower, 0) / upper
        growth = GROWTH if penalty < LAST_PENALTY else 1.0
        for_bands(advance, shape, workers)
        penalty *= growth

MERGE = True

def _denoise_along(
    axis: int,
    initial: Float64,
    anchor: Float64,
    weights: Float64,
    penalty: float,
    result: Float64,
    workers: int,
) -> None:
    """Minimise ``|t - t0|^2 / 2 + penalty * |t - anchor|^2`` plus one axis's term."""
    length, num_lines = initial.shape[axis], initial.shape[1 - axis]
    strides = (initial.shape[1], 1) if axis else (1, initial.shape[1])
    flat = [array.ravel() for array in (initial, anchor, weights[axis], result)]

    def denoise(lines: slice) -> None:
        scratch = np.empty((6, 2 * length))
        _denoise_lines(*flat, penalty, *strides, scratch, lines.start, lines.stop)

    for_bands(denoise, (num_lines, length), workers)


@kernel
def _denoise_lines(
    initial: Float64,
    anchor: Float64,
    weights: Float64,
    result: Float64,
    penalty: float,
    line_stride: int,
    stride: int,
    scratch: Float64,
    first: int,
    end: int,
) -> None:
    length = scratch.shape[1] // 2
    values, limits = scratch[0, :length], scratch[1, :length]
    scale = 1 / (1 + 2 * penalty)
    for line in range(first, end):
        for k in range(length):
            at = np.uintp(line * line_stride + k * stride)
            values[k] = scale * (initial[at] + 2 * penalty * anchor[at])
            limits[k] = scale * weights[at]
        limits[length - 1] = 0
        _denoise_line(values, limits, scratch[2], scratch[3], scratch[4], scratch[5])
        for k in range(length):
            result[np.uintp(line * line_stride + k * stride)] = values[k]


@helper
def _denoise_line(
    values: Float64,
    limits: Float64,
    floors: Float64,
    ceilings: Float64,
    knots: Float64,
    bends: Float64,
) -> None:
    """Minimise ``|t - values|^2 / 2 + sum(limits * |diff(t)|)`` in place.

    The derivative of the best cost up to pixel k, as a function of that pixel's
    value, is piecewise linear. It is stored as sorted `knots` and the change of
    slope at each. Passing it over an edge clips it to that edge's limit, which
    removes knots at both ends and adds one at each.
    """
    one = np.uintp(1)
    low = np.uintp(len(values))
    high = low - one
    limit_before = 0.0
    for k in range(len(values)):
        limit = limits[k]
        slope, crossing = 1.0, values[k] + limit_before - limit
        while low <= high and slope * knots[low] < crossing:
            slope += bends[low]
            crossing += bends[low] * knots[low]
            low += one
        low -= one
        floors[k] = knots[low] = crossing / slope
        bends[low] = slope

        slope, crossing = 1.0, values[k] - limit_before + limit
        while low < high and slope * knots[high] > crossing:
            slope -= bends[high]
            crossing -= bends[high] * knots[high]
            high -= one
        high += one
        ceilings[k] = knots[high] = crossing / slope
        bends[high] = -slope
        limit_before = limit

    value = 0.0  # The last limit is zero, so its floor and ceiling agree.
    for count in range(len(values)):
        at = np.uintp(len(values) - 1 - count)
        value = values[at] = min(max(value, floors[at]), ceilings[at])


@helper
def _root(regions: Int32, pixel: int) -> int:
    while regions[pixel] != pixel:
        regions[pixel] = pixel = regions[regions[pixel]]
    return pixel


@kernel
def _merge(
    by_rows: Float64, by_cols: Float64, regions: Int32, totals: Float64, merged: Float64
) -> None:
    num_rows, num_cols = by_rows.shape
    for i in range(num_rows):
        root = 0
        for j in range(num_cols):
            pixel = i * num_cols + j
            if j == 0 or by_rows[i, j] != by_rows[i, j - 1]:
                root = pixel
            regions[pixel] = root
            if i > 0 and by_cols[i, j] == by_cols[i - 1, j]:
                other = regions[pixel - num_cols]
                while regions[other] != other:
                    regions[other] = regions[regions[other]]
                    other = regions[other]
                regions[max(root, other)] = min(root, other)
                root = min(root, other)
                regions[pixel] = root
    for i in range(num_rows):
        for j in range(num_cols):
            pixel = i * num_cols + j
            root = regions[pixel] = regions[regions[pixel]]
            if root == pixel:
                totals[root, 0] = totals[root, 1] = 0
            totals[root, 0] += by_rows[i, j] + by_cols[i, j]
            totals[root, 1] += 2
    for i in range(num_rows):
        for j in range(num_cols):
            root = regions[i * num_cols + j]
            merged[i, j] = totals[root, 0] / totals[root, 1]


@summing_kernel
def _bounds(
    initial: Float64,
    weights: Float64,
    candidate: Float64,
    by_rows: Float64,
    by_cols: Float64,
    penalty: float,
    sums: Float64,
    first: int,
    end: int,
) -> None:
    """Sum, row by row, the objective of `candidate` and the dual objective."""
    num_rows, num_cols = initial.shape
    for i in range(first, end):
        row, below = candidate[i], candidate[min(i + 1, num_rows - 1)]
        objective = dual = 0.0
        for j in range(num_cols):
            objective += (row[j] - initial[i, j]) ** 2
            objective += weights[0, i, j] * abs(below[j] - row[j])
            apart = by_cols[i, j] - by_rows[i, j]
            pull = initial[i, j] - by_rows[i, j] - (0.5 + penalty) * apart
            dual += pull * (2 * initial[i, j] - pull)
        for j in range(num_cols - 1):
            objective += weights[1, i, j] * abs(row[j + 1] - row[j])
        sums[i, 0], sums[i, 1] = objective, dual
