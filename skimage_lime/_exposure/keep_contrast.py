"""Hold back the lift of a place, where it would catch up with a brighter neighbour.

A step between two places keeps its size if the darker one rises no more than the
brighter. That is PBS's detail constraint. Here it is met by lowering only, so the
answer is a distance transform: each lift is the least of its neighbours' lifts, plus
what the step to each allows. A few sweeps over the map find it.
"""

from typing import NamedTuple

import numpy as np

from .._compute.jit import helper, kernel
from .._types import Array, Float32
from .scene import METER_SIZE

# A step keeps its size near white. Near black, and at `shadows=1`, an edge may lose
# this share of it, since the gain makes up for that in the texture on either side.
EDGE_LOSS = 0.26
# A slope may be levelled by this much a pixel of the small copy. The eye misses little
# of a gentle one, and the sun or a lamp would otherwise hold all around it back.
SLOPE_LOSS = 0.018
# Up a step near black, the lift may grow by this many times the step.
CLIMB = 20.0
DIAGONAL = 2**0.5


class Allowance(NamedTuple):
    """How far a step may change, for one picture and one setting."""

    edge_loss: np.float32
    slope_loss: np.float32
    # The most that a slope loses, as a share of itself. So a flat place gets one lift.
    slope_share: np.float32
    climb: np.float32


def keep_contrast(levels: Array, limits: Array, shadows: float) -> Float32:
    """Return the largest lifts within `limits` that flatten no step of `levels`.

    Whoever asks for more `shadows` accepts a greater loss of contrast.
    """
    pixel_size = METER_SIZE / max(levels.shape)
    changes = np.array([EDGE_LOSS, SLOPE_LOSS * pixel_size, 1, CLIMB]) * shadows**0.5
    allowed = Allowance(*changes.astype(np.float32))
    levels = np.ascontiguousarray(levels, np.float32)
    lifts = np.array(limits, np.float32, order="C")
    for direction in 1, -1, 1, -1:
        _sweep(levels, allowed, lifts, direction)
    return lifts


@kernel
def _sweep(levels: Float32, allowed: Allowance, lifts: Float32, direction: int) -> None:
    """Visit the pixels in reading order, or its reverse, and look back at four."""
    num_rows, num_cols = lifts.shape
    for row in range(num_rows):
        i = row if direction > 0 else num_rows - 1 - row
        # Three lie in the row before, which is finished, so these loops vectorise.
        for shift in range(-1, 2 if row else -1):
            first, distance = max(-shift, 0), np.float32(DIAGONAL if shift else 1)
            for col in range(num_cols - abs(shift)):
                j, beside = np.uintp(first + col), np.uintp(first + col + shift)
                before = np.uintp(i - direction)
                slack = _slack(levels[i, j], levels[before, beside], distance, allowed)
                lifts[i, j] = min(lifts[i, j], lifts[before, beside] + slack)
        start = 0 if direction > 0 else num_cols - 1
        neighbor, least = levels[i, start], lifts[i, start]
        for col in range(1, num_cols):
            j = np.uintp(start + direction * col)
            slack = _slack(levels[i, j], neighbor, np.float32(1), allowed)
            least = min(lifts[i, j], least + slack)
            neighbor, lifts[i, j] = levels[i, j], least


@helper
def _slack(
    level: np.float32, neighbor: np.float32, distance: np.float32, allowed: Allowance
) -> np.float32:
    """Return how much more a pixel may be lifted than its neighbour."""
    step, darkness = neighbor - level, np.float32(1) - level
    of_slope = min(step * allowed.slope_share, distance * allowed.slope_loss)
    loss = darkness * (darkness * step * allowed.edge_loss + of_slope)
    growth = -step * allowed.climb * (darkness * darkness) ** 2
    return np.float32(max(loss, growth))
