"""Weighted total-variation denoising of one line, exactly, many times over.

The problem is to minimise::

    sum(mass * t ** 2 / 2 - pulls * t) + sum(limits * abs(diff(t)))

Think of ``pulls - mass * t`` as a surplus that *flows* along the line. At the optimum
no edge carries more than its limit, and the line steps only at edges that are full.

Dynamic programming finds that optimum in linear time (after Johnson, 2013), but with
branches that no processor can predict. Few edges ever come near their limit, and they
are much the same from one call to the next. So only those are *watched*, and the pixels
between them move as one *group*. If another edge then turns out to be overfull, it is
watched too and the line is solved again.
"""

from typing import NamedTuple

import numpy as np

from ..._compute.jit import helper
from ..._types import Array, Float64

# An edge is watched once it carries this share of its limit.
NEARLY_FULL = 0.8
# After this many tries all edges are watched, which bounds the time for any line.
MAX_TRIES = 4


class Scratch(NamedTuple):
    """Room to solve one line. `ends` holds each group's last pixel."""

    flows: Float64
    ends: Array
    running_pulls: Float64
    floors: Float64
    ceilings: Float64
    levels: Float64
    knots: Float64
    bends: Float64

    @classmethod
    def allocate(cls, length: int) -> "Scratch":
        """Return enough for a line of this many pixels."""
        flows, running_pulls, floors, ceilings, levels = np.empty((5, length))
        knots, bends = np.empty((2, 2 * length))
        ends = np.empty(length, np.intp)
        return cls(flows, ends, running_pulls, floors, ceilings, levels, knots, bends)


@helper
def denoise_line(
    pulls: Float64,
    mass: float,
    limits: Float64,
    watched: Array,
    line: Float64,
    scratch: Scratch,
) -> None:
    """Solve into `line`, and update which edges are `watched`.

    The last edge leads nowhere. Its limit must be zero, and it must be watched.
    """
    flows = scratch.flows
    for tries in range(1, MAX_TRIES + 1):
        num_groups = _form_groups(pulls, watched, scratch)
        _solve_groups(num_groups, mass, limits, scratch)

        group, flow = np.uintp(0), 0.0
        for k in range(len(line)):
            line[k] = level = scratch.levels[group]
            flow += pulls[k] - mass * level
            flows[k] = abs(flow)
            group += watched[k]

        overfull = False
        for k in range(len(line)):
            overfull |= (flows[k] > limits[k]) & (watched[k] == 0)
        if not overfull:
            break
        share = NEARLY_FULL if tries < MAX_TRIES - 1 else 0.0
        for k in range(len(line)):
            watched[k] |= flows[k] >= share * limits[k]
    for k in range(len(line)):
        watched[k] = flows[k] >= NEARLY_FULL * limits[k]


@helper
def _form_groups(pulls: Float64, watched: Array, scratch: Scratch) -> int:
    """Note each group's end, and the sum of all pulls up to there. Count the groups."""
    group, running_pull = np.uintp(0), 0.0
    for k in range(len(pulls)):
        running_pull += pulls[k]
        scratch.ends[group], scratch.running_pulls[group] = k, running_pull
        group += watched[k]
    return np.intp(group)  # type: ignore[return-value]


@helper
def _solve_groups(
    num_groups: int, mass: float, limits: Float64, scratch: Scratch
) -> None:
    """Find each group's level, by dynamic programming.

    The derivative of the best cost up to a group, as a function of that group's level,
    is piecewise linear. It is stored as sorted `knots` and the change of slope at each.
    Passing it over an edge clips it to that edge's limit, which removes knots at both
    ends and adds one at each. Those two bound the level, given the next group's.
    """
    _, ends, running_pulls, floors, ceilings, levels, knots, bends = scratch
    one = np.uintp(1)  # Unsigned indices spare Numba a test for negative ones.
    low = np.uintp(num_groups)
    high = low - one
    last_end, last_pull, last_limit = -1, 0.0, 0.0
    for group in range(num_groups):
        end = ends[group]
        own_mass, pull = mass * (end - last_end), running_pulls[group] - last_pull
        limit = limits[end]

        slope, crossing = own_mass, pull + last_limit - limit
        while low <= high and slope * knots[low] < crossing:
            slope += bends[low]
            crossing += bends[low] * knots[low]
            low += one
        low -= one
        floors[group] = knots[low] = crossing / slope
        bends[low] = slope

        slope, crossing = own_mass, pull - last_limit + limit
        while low < high and slope * knots[high] > crossing:
            slope -= bends[high]
            crossing -= bends[high] * knots[high]
            high -= one
        high += one
        ceilings[group] = knots[high] = crossing / slope
        bends[high] = -slope
        last_end, last_pull, last_limit = end, running_pulls[group], limit

    level = 0.0  # The last limit is zero, so its floor and ceiling agree.
    for group in range(num_groups - 1, -1, -1):
        level = levels[group] = min(max(level, floors[group]), ceilings[group])
