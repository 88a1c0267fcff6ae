"""The camera curve that automatic exposure assumes.

Stored values are about the square root of the light, with a straight toe near
black, as in sRGB. Multiplying the stored values would keep the toe's harsh
contrast and saturation; multiplying the light gives what a longer exposure would.
"""

import math

import numpy as np

from .._types import Array

# Where the toe gives way to the square root. On LOL's training pairs, the best
# single gain scores 4 dB more with a toe near this size than with none.
TOE = 0.06
# sRGB is steeper than this curve, so one of its stops is only this factor here.
STOP = 1.82
# The most that `shadows` adds to a level, and the level at which it adds half of that.
# Below it the lift is a plain gain, so that black stays black.
MAX_LIFT = 0.93
FOOT = 0.04


def to_light(values: Array) -> Array:
    """Turn stored values into amounts of light, up to a factor."""
    return values * (values + 2 * TOE)


def expose(values: Array, stops: Array | float) -> Array:
    """Return what so many more stops would have stored, if white were no limit.

    Written so that no stops give exactly the values.
    """
    added, shifted = (STOP**stops - 1) * to_light(values), values + TOE
    return np.asarray(values + added / (np.sqrt(shifted * shifted + added) + shifted))


def stops_between(level: float, target: float) -> float:
    """Return the stops that take a level up to a target, or 0 if it is there."""
    before, after = to_light(np.array([level, target], float)) + 1e-7
    return max(math.log(after / before, STOP), 0)


def shadow_lift(light: Array) -> Array:
    """Return the share of its level that a place gains at ``shadows=1``."""
    return np.asarray(MAX_LIFT * np.square(1 - light) / (light + FOOT))


def ramp(values: Array | float, start: float, end: float) -> Array:
    """Rise smoothly from 0 at `start` to 1 at `end`, which may be the lower one."""
    share = np.clip((values - start) / (end - start), 0, 1)
    return np.asarray(share * share * (3 - 2 * share))
