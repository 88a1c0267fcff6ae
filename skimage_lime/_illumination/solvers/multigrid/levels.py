"""Fill in the finest level, and build the coarser ones.

Solving a dropped row against its couplings tells what share of each pixel's value
comes from the row above, from the row below, and from neither. Those shares hand the
row's mass and couplings over to its kept neighbours. The result is again a five-point
system with positive couplings. It needs as few iterations as the nine-point Galerkin
product, and does not cancel in float32.
"""

from typing import Any, NamedTuple

import numpy as np

from ...._compute.jit import helper
from ...._compute.simd import every_lane, load_lanes, store_lanes, where
from ...._types import Float32
from ...differences import differences
from .grid import LANES, Level, Masses, Matrix, interleave, load_masses, row_start

# Relative to a largest mass of 1. This smooths over 100 000 pixels; a stronger coupling
# would only amplify the rounding errors of float32.
MAX_COUPLING = np.float32(1e10)
# A dropped row does not follow the steps of its kept neighbours in full, so they take
# over a little less than its couplings. That saves about 2 % of iterations.
SOFTENING = 0.9
# The three shares of a dropped row.
FROM_ABOVE, FROM_BELOW, FROM_NEITHER = range(3)


class Couplings(NamedTuple):
    """``alpha * weights / (|differences(guide)| + eps) + stiffness``, in float32.

    `weights` has a map like `guide` for each axis. Both are C-contiguous.
    """

    weights: Float32
    guide: Float32
    alpha: np.float32
    eps: np.float32
    stiffness: np.float32 = np.float32(0)

    @classmethod
    def given(cls, couplings: Float32) -> "Couplings":
        """Describe couplings that are ready as they are."""
        one, flat = np.float32(1), np.zeros(couplings.shape[1:], np.float32)
        return cls(couplings, flat, one, one)

    def evaluate(self, spacing: tuple[float, ...] = ()) -> Float32:
        """Return them as an array. With a `spacing`, differences become slopes."""
        couplings = differences(self.guide)
        for axis, coupling in enumerate(couplings):
            side = spacing[axis] if spacing else 1.0
            np.abs(coupling, out=coupling)
            coupling += self.eps * side
            with np.errstate(over="ignore"):
                np.divide(self.weights[axis] * (self.alpha / side), coupling, coupling)
        couplings += self.stiffness
        return np.minimum(couplings, MAX_COUPLING, out=couplings)


@helper
def couple_row(
    matrix: Matrix,
    level: Level,
    row: int,
    masses: Masses,
    couplings: Couplings,
    strips: Float32,
) -> None:
    """Set the masses and couplings of a row of the finest level."""
    here = row_start(level, row)
    for j in range(0, level.width, LANES):
        store_lanes(matrix.masses, here + j, load_masses(masses, here + j))
    weights, guide, alpha, eps, stiffness = couplings
    for axis in range(2):
        down, right = 1 - axis, axis
        for strip in range(LANES):
            i = strip * level.height + row
            count = guide.shape[1] - right if i + down < len(guide) else 0
            for j in range(count):
                step = abs(guide[i + down, j + right] - guide[i, j])
                coupling = alpha * weights[axis, i, j] / (step + eps) + stiffness
                strips[strip, j] = coupling if coupling < MAX_COUPLING else MAX_COUPLING
            for j in range(count, strips.shape[1]):
                strips[strip, j] = 0
        plane = matrix.to_right if right else matrix.to_below
        interleave(strips, plane, here)


@helper
def coarsen(
    matrix: Matrix,
    fine: Level,
    coarse: Level,
    first: int,
    end: int,
    shares: Float32,
) -> None:
    """Make a coarse row of each pair, from `first` to `end`.

    `shares` has room for those of two dropped rows.
    """
    for pair in range(first - 1, end):
        upper, lower = shares[(pair + 1) % 2], shares[pair % 2]
        _find_shares(matrix, fine, 2 * pair + 1, lower)
        if pair >= first:
            _gather(matrix, fine, pair, upper, lower, row_start(coarse, pair))
    if end == fine.height // 2 and end < coarse.height:
        # The extra row halves the last coupling's length, which doubles its strength.
        last, extra = row_start(coarse, end - 1), row_start(coarse, end)
        for j in range(0, coarse.width, LANES):
            doubled = load_lanes(matrix.to_below, last + j) * 2
            store_lanes(matrix.to_below, last + j, doubled)
            store_lanes(matrix.to_below, extra + j, doubled)


@helper
def _find_shares(matrix: Matrix, level: Level, row: int, shares: Float32) -> None:
    """Solve a row as `lines` does, for three right sides at once."""
    here, before = row_start(level, row), row_start(level, row - 1)
    carry = above = below = neither = every_lane(0)
    for j in range(0, level.width, LANES):
        above = load_lanes(matrix.to_below, before + j) + carry * above
        below = load_lanes(matrix.to_below, here + j) + carry * below
        neither = load_lanes(matrix.masses, here + j) + carry * neither
        inverse = load_lanes(matrix.inverse_pivots, here + j)
        carry = load_lanes(matrix.to_right, here + j) * inverse
        store_lanes(shares, (FROM_ABOVE, j), above * inverse)
        store_lanes(shares, (FROM_BELOW, j), below * inverse)
        store_lanes(shares, (FROM_NEITHER, j), neither * inverse)
    above = below = neither = every_lane(0)
    for j in range(level.width - LANES, -1, -LANES):
        inverse = load_lanes(matrix.inverse_pivots, here + j)
        carry = load_lanes(matrix.to_right, here + j) * inverse
        above = load_lanes(shares, (FROM_ABOVE, j)) + carry * above
        below = load_lanes(shares, (FROM_BELOW, j)) + carry * below
        neither = load_lanes(shares, (FROM_NEITHER, j)) + carry * neither
        store_lanes(shares, (FROM_ABOVE, j), above)
        store_lanes(shares, (FROM_BELOW, j), below)
        store_lanes(shares, (FROM_NEITHER, j), neither)


@helper
def _gather(
    matrix: Matrix,
    fine: Level,
    pair: int,
    upper: Float32,
    lower: Float32,
    coarse: int,
) -> None:
    """Give a kept row its shares of the dropped rows, and store it at `coarse`."""
    kept = row_start(fine, 2 * pair)
    above, below = row_start(fine, 2 * pair - 1), kept + fine.width
    last = fine.width - LANES
    for plane in matrix.masses, matrix.to_right, matrix.to_below:
        store_lanes(plane, coarse + last, every_lane(0))
    for j in range(0, last, LANES):
        up = load_lanes(matrix.to_below, above + j)
        down = load_lanes(matrix.to_below, kept + j)
        own_mass = load_lanes(matrix.masses, kept + j)
        own_mass += up * load_lanes(upper, (FROM_NEITHER, j))
        own_mass += down * load_lanes(lower, (FROM_NEITHER, j))
        store_lanes(matrix.masses, coarse + j, own_mass)

        right = load_lanes(matrix.to_right, kept + j)
        right += load_lanes(matrix.to_right, above + j) * _of_edge(upper, FROM_BELOW, j)
        right += load_lanes(matrix.to_right, below + j) * _of_edge(lower, FROM_ABOVE, j)
        store_lanes(matrix.to_right, coarse + j, right)

        # Two couplings in series, seen from either end.
        onward = load_lanes(matrix.to_below, below + j)
        both = down * load_lanes(lower, (FROM_BELOW, j))
        both += onward * load_lanes(lower, (FROM_ABOVE, j))
        store_lanes(matrix.to_below, coarse + j, both * 0.5)


@helper
def _of_edge(shares: Float32, side: int, j: int) -> Any:
    """Return one side's share of a dropped row's coupling to the next column."""
    one, right = every_lane(1), j + LANES
    both = load_lanes(shares, (side, j)) * (
        one - load_lanes(shares, (FROM_NEITHER, right))
    )
    both += load_lanes(shares, (side, right)) * (
        one - load_lanes(shares, (FROM_NEITHER, j))
    )
    return where(both > 0, both * (0.5 * SOFTENING), 0)
