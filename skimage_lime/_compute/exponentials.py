"""An exponential and a logarithm for kernels, good to about 3e-7.

Those of the C library take one number at a time. These are plain arithmetic, so a
loop that calls them vectorises.
"""

import numpy as np

from .jit import helper

LOG_OF_2 = np.float32(np.log(2))
MANTISSA_BITS = 23
BITS_OF_ONE = np.float32(1).view(np.int32)
BITS_OF_ROOT_HALF = np.float32(np.sqrt(0.5)).view(np.int32)
# Taylor's series, highest power first: of exp(x), and of 2 * atanh(x) / x in x ** 2.
EXP_SERIES = tuple(np.float32(1 / n) for n in (720, 120, 24, 6, 2, 1, 1))
LOG_SERIES = tuple(np.float32(2 / n) for n in (7, 5, 3, 1))
# The range in which float32 holds the exponential.
LEAST, MOST = np.float32(-87), np.float32(88)


@helper
def exp(power: np.float32) -> np.float32:
    """Return e to a power, which is first clipped to [-87, 88]."""
    power = min(max(power, LEAST), MOST)
    doublings = np.rint(power * np.float32(1 / LOG_OF_2))
    rest, value = power - doublings * LOG_OF_2, np.float32(0)
    for coefficient in EXP_SERIES:
        value = value * rest + coefficient
    bits = np.int32(BITS_OF_ONE + (np.int32(doublings) << MANTISSA_BITS))
    return np.float32(value * bits.view(np.float32))


@helper
def log(number: np.float32) -> np.float32:
    """Return the natural logarithm of a positive number, or about -88 for zero."""
    bits = np.float32(number).view(np.int32)
    doublings = np.int32(np.int32(bits - BITS_OF_ROOT_HALF) >> MANTISSA_BITS)
    near_one = np.int32(bits - (doublings << MANTISSA_BITS)).view(np.float32)
    ratio = (near_one - np.float32(1)) / (near_one + np.float32(1))
    value = np.float32(0)
    for coefficient in LOG_SERIES:
        value = value * (ratio * ratio) + coefficient
    return np.float32(value * ratio + np.float32(doublings) * LOG_OF_2)
