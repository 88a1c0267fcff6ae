"""Solve the last level, which has one row in each strip, by Gaussian elimination.

In memory, a pixel of that level is coupled to the next number, which is the strip
below, and to the eighth next, which is the column to its right. Elimination fills in
only the band between the two. ``band[n, k]`` belongs to pixels n and n + k + 1. Each
row of it ends with 8 zeros, so that it can be read shifted.
"""

import numpy as np

from ...._compute.jit import helper
from ...._compute.simd import every_lane, load_lanes, store_lanes, sum_of_floats
from ...._types import Float32
from .grid import LANES, TINY, Grid, Level, Matrix


@helper
def factor_coarsest(matrix: Matrix, level: Level, band: Float32) -> None:
    """Find the pivots, and the shares that each pixel passes on to the next eight.

    As in a row, mass is passed on with the couplings, and nothing is subtracted.
    """
    for n in range(level.width):
        store_lanes(band, (n, 0), every_lane(0))
        store_lanes(band, (n, LANES), every_lane(0))
        band[n, 0] = matrix.to_below[level.start + n]
        band[n, LANES - 1] = matrix.to_right[level.start + n]
    for n in range(level.width - LANES):  # The last column is empty.
        pixel, couplings = np.uintp(level.start + n), load_lanes(band, (n, 0))
        mass = matrix.masses[pixel]
        inverse = np.float32(1) / (mass + TINY + sum_of_floats(couplings))
        matrix.inverse_pivots[pixel] = inverse
        for k in range(LANES - 1):  # Its neighbours are coupled to each other instead.
            fill = load_lanes(band, (n, k + 1)) * (band[n, k] * inverse)
            store_lanes(band, (n + k + 1, 0), load_lanes(band, (n + k + 1, 0)) + fill)
        shares, after = couplings * inverse, level.start + n + 1
        store_lanes(band, (n, 0), shares)
        heavier = load_lanes(matrix.masses, after) + shares * mass
        store_lanes(matrix.masses, after, heavier)


@helper
def solve_coarsest(grid: Grid, level: Level, band: Float32, line: Float32) -> float:
    """Add the solution to `values`, and return its product with the right side.

    The variables a to h belong to the eight pixels in the band, nearest first. Each
    pixel waits for the one before, and would wait far longer for it in memory.
    """
    right_side, values = grid.right_side[level.start :], grid.values[level.start :]
    inverse_pivots = grid.inverse_pivots[level.start :]
    product, num_pixels = 0.0, level.width - LANES

    a = b = c = d = e = f = g = h = np.float32(0)  # What was passed on to them.
    for n in range(num_pixels):
        pull, share = right_side[n] + a, band[n]
        a, b = b + share[0] * pull, c + share[1] * pull
        c, d = d + share[2] * pull, e + share[3] * pull
        e, f = f + share[4] * pull, g + share[5] * pull
        g, h = h + share[6] * pull, share[7] * pull
        line[n] = pull * inverse_pivots[n]
        product += pull * line[n]

    a = b = c = d = e = f = g = h = np.float32(0)  # Their values.
    for n in range(num_pixels - 1, -1, -1):
        share = band[n]
        value = line[n] + share[7] * h + share[6] * g + share[5] * f + share[4] * e
        value = value + share[3] * d + share[2] * c + share[1] * b + share[0] * a
        a, b, c, d, e, f, g, h = value, a, b, c, d, e, f, g
        values[n] += value
    return product
