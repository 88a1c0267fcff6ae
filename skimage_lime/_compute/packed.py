"""Convert between planes and packed RGB, the layout of most photographs.

These give the same numbers as NumPy, whose loops do not vectorise over a stride of 3.
All arrays are flat: a pixel's values are ``packed[3 * k : 3 * k + 3]``.
"""

import numpy as np

from .._types import Array
from .jit import helper, kernel

WHITE = np.float32(255)


@kernel
def unpack(packed: Array, red: Array, green: Array, blue: Array) -> None:
    """Fill three planes from bytes, with white at 1."""
    white = red.dtype.type(WHITE)
    for k in range(len(red)):
        red[k] = np.float32(packed[3 * k]) / white
        green[k] = np.float32(packed[3 * k + 1]) / white
        blue[k] = np.float32(packed[3 * k + 2]) / white


@kernel
def unpack_brightest(packed: Array, plane: Array) -> None:
    """Fill a plane with each pixel's largest value, with white at 1."""
    white = plane.dtype.type(WHITE)
    for k in range(len(plane)):
        largest = max(packed[3 * k], packed[3 * k + 1], packed[3 * k + 2])
        plane[k] = np.float32(largest) / white


@kernel
def interleave(red: Array, green: Array, blue: Array, packed: Array) -> None:
    """Copy three planes as they are."""
    for k in range(len(red)):
        packed[3 * k], packed[3 * k + 1], packed[3 * k + 2] = red[k], green[k], blue[k]


@kernel
def pack_bytes(red: Array, green: Array, blue: Array, packed: Array) -> None:
    """Clip, scale and round three planes."""
    for k in range(len(red)):
        packed[3 * k] = _to_byte(red[k])
        packed[3 * k + 1] = _to_byte(green[k])
        packed[3 * k + 2] = _to_byte(blue[k])


@kernel
def pack_floats(red: Array, green: Array, blue: Array, packed: Array) -> None:
    """Clip three planes."""
    black, white = red.dtype.type(0), red.dtype.type(1)
    for k in range(len(red)):
        packed[3 * k] = min(max(red[k], black), white)
        packed[3 * k + 1] = min(max(green[k], black), white)
        packed[3 * k + 2] = min(max(blue[k], black), white)


@helper
def _to_byte(value: np.float32) -> np.int32:
    return np.int32(np.rint(min(max(value * WHITE, np.float32(0)), WHITE)))
