"""Read from an ICC colour profile how its values stand for light."""

import functools
import struct

import numpy as np

from ..._types import Array
from ..encoding import Curve, Encoding

_HEADER_SIZE = 128
# sRGB's red, green and blue as columns, in the profiles' XYZ, whose white is D50.
_SRGB = (
    (0.43607, 0.38515, 0.14307),
    (0.22249, 0.71687, 0.06061),
    (0.01392, 0.09708, 0.7141),
)


def power_curve(gamma: float) -> Curve:
    """Return the curve that raises values to a power."""
    return lambda values: np.asarray(values**gamma)


@functools.lru_cache(4)
def profile_encoding(profile: bytes) -> Encoding | None:
    """Return the encoding, or None if the profile is damaged or has only tables."""
    try:
        tags = _tags(profile)
        if b"cicp" in tags:  # HDR has no other way to be described.
            declared = Encoding.of_cicp(*tags[b"cicp"][8:10])
            if declared.is_hdr:
                return declared
        # The three colours share a curve, but for the calibration of a display.
        curve = _curve(tags.get(b"gTRC") or tags[b"kTRC"])
        matrix = None
        if b"rXYZ" in tags:
            columns = [
                _numbers(tags[name], 8, 3) for name in (b"rXYZ", b"gXYZ", b"bXYZ")
            ]
            matrix = np.linalg.solve(_SRGB, np.transpose(columns))
        with np.errstate(all="raise", under="ignore"):
            black, grey, white = curve(np.array([0, 0.5, 1]))
    except (ArithmeticError, LookupError, TypeError, ValueError, struct.error):
        return None
    return Encoding(curve, matrix) if 0 <= black < grey < white < 1.01 else None


def _tags(profile: bytes) -> dict[bytes, bytes]:
    (count,) = struct.unpack_from(">I", profile, _HEADER_SIZE)
    table = profile[_HEADER_SIZE + 4 :][: 12 * count]
    entries = struct.iter_unpack(">4sII", table)
    return {name: profile[start : start + size] for name, start, size in entries}


def _numbers(tag: bytes, start: int, count: int) -> list[float]:
    return [value / 65536 for value in struct.unpack_from(f">{count}i", tag, start)]


def _curve(tag: bytes) -> Curve:
    if tag.startswith(b"para"):
        return _parametric_curve(tag)
    (count,) = struct.unpack_from(">I", tag, 8)
    table = np.frombuffer(tag, ">u2", count, 12)
    if count < 2:
        return power_curve(int(table[0]) / 256 if count else 1)
    places = np.linspace(0, 1, count)
    return lambda values: np.asarray(np.interp(values, places, table / 65535))


def _parametric_curve(tag: bytes) -> Curve:
    """Give all five kinds as the last: (a x + b)^g + e from d on, else c x + f."""
    (kind,) = struct.unpack_from(">H", tag, 8)
    given = _numbers(tag, 12, (1, 3, 4, 5, 7)[kind])
    g, a, b, c, d, e, f = given + [1.0, 1, 0, 0, 0, 0, 0][len(given) :]
    if kind == 2:
        c, e, f = 0, c, c

    def curve(values: Array) -> Array:
        power = np.maximum(a * values + b, 0) ** g + e
        return np.where(values >= d, power, c * values + f)

    return curve
