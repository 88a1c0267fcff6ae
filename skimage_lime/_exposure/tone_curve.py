"""The camera curve that automatic exposure assumes.

Stored values are about the square root of the light, with a straight toe near
black, as in sRGB. Multiplying the stored values would keep the toe's harsh
contrast and saturation; multiplying the light gives what a longer exposure would.
"""

import numpy as np

from .._types import Array

# Where the toe gives way to the square root. On LOL's training pairs, the best
# single gain scores 4 dB more with a toe near this size than with none.
TOE = 0.06


def to_light(values: Array, toe: float = TOE) -> Array:
    """Turn stored values into amounts of light, with white at 1."""
    return values * (values + 2 * toe) / (1 + 2 * toe)


def lift(values: Array | float, extra_light: Array, toe: float = TOE) -> Array:
    """Return how far stored values rise with ``1 + extra_light`` times the light.

    Written so that no extra light gives exactly zero.
    """
    added = extra_light * (values * (values + 2 * toe))
    shifted = values + toe
    return added / ((shifted * shifted + added) ** 0.5 + shifted)


def ramp(values: Array | float, start: float, end: float) -> Array:
    """Rise smoothly from 0 at `start` to 1 at `end`, which may be the lower one."""
    share = np.clip((values - start) / (end - start), 0, 1)
    return np.asarray(share * share * (3 - 2 * share))
