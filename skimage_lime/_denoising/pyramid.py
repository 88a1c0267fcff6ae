"""Move planes between one scale and the next, which is half as wide.

Halving takes the mean of 2 x 2 pixels, which leaves white noise white. Enlarging
follows the slope between neighbours, and halving undoes it exactly.
"""

import numpy as np

from .._compute.jit import helper, kernel
from .._compute.threads import run_kernel
from .._types import Float32

# A pixel lies a quarter step from its parent, whose neighbours are two steps apart.
_SLOPE = np.float32(1 / 8)


def halve(planes: Float32, workers: int = 1) -> Float32:
    """Return (K, M, N) planes at half the size. An odd last row or column repeats."""
    num_planes, num_rows, num_cols = planes.shape
    half = np.empty((num_planes, -(-num_rows // 2), -(-num_cols // 2)), np.float32)
    run_kernel(_halve, half.shape[1:], workers, np.ascontiguousarray(planes), half)
    return half


def halve_cells(cells: Float32) -> Float32:
    """Return a map, with a value for each cell, for a plane of half the size."""
    return np.asarray(halve(cells[np.newaxis])[0])


def cell_means(plane: Float32, workers: int) -> Float32:
    """Return a plane's mean in each cell of 4 x 4 pixels."""
    return np.asarray(halve(halve(plane[np.newaxis], workers), workers)[0])


def add_enlarged(planes: Float32, half: Float32, workers: int) -> None:
    """Add planes of half the size to contiguous ones, in place."""

    def add(first: int, end: int) -> None:
        line = np.empty(half.shape[2] + 2, np.float32)
        _add_enlarged(half, line, planes, first, end)

    run_kernel(add, planes.shape[1:], workers)


@kernel
def _halve(planes: Float32, half: Float32, first: int, end: int) -> None:
    num_planes, num_rows, num_cols = planes.shape
    for plane in range(num_planes):
        for row in range(first, end):
            upper, out = planes[plane, 2 * row], half[plane, row]
            lower = planes[plane, min(2 * row + 1, num_rows - 1)]
            for col in range(num_cols // 2):
                left = upper[2 * col] + lower[2 * col]
                right = upper[2 * col + 1] + lower[2 * col + 1]
                out[col] = (left + right) * np.float32(0.25)
            if num_cols % 2:
                out[-1] = (upper[-1] + lower[-1]) * np.float32(0.5)


@kernel
def _add_enlarged(
    half: Float32, line: Float32, planes: Float32, first: int, end: int
) -> None:
    for plane in range(len(half)):
        for row in range(first, end):
            add_enlarged_row(half[plane], row, line, planes[plane, row])


@helper
def add_enlarged_row(half: Float32, row: int, line: Float32, out: Float32) -> None:
    """Add one row of a plane at twice its size. `line` is 2 longer than its rows."""
    parent, side = row // 2, 2 * (row % 2) - 1
    own = half[parent]
    near = half[min(max(parent + side, 0), len(half) - 1)]
    far = half[min(max(parent - side, 0), len(half) - 1)]
    for col in range(len(own)):
        line[col + 1] = own[col] + _SLOPE * (near[col] - far[col])
    line[0], line[-1] = line[1], line[-2]
    for col in range(len(out) // 2):
        slope = _SLOPE * (line[col + 2] - line[col])
        out[2 * col] += line[col + 1] - slope
        out[2 * col + 1] += line[col + 1] + slope
    if len(out) % 2:
        out[-1] += line[-2] - _SLOPE * (line[-1] - line[-3])
