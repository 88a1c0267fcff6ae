"""Bring pixels to the encoding that the methods expect, and take them back.

The methods expect sRGB's curve, with white at 1. A file may store linear light,
another gamma, or high dynamic range (HDR), in which highlights go far above white.
Only the curve is converted: a gain does the same under any primaries. What lies above
white is set aside, and added to the result again, so highlights stay as they were.
"""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._compute.threads import split_rows
from .._shared.planes import Image
from .._types import Array

Curve = Callable[[Array], Array]

# The numbers that H.273 gives to primaries and curves. Files call a pair "CICP".
BT709, UNSPECIFIED, LINEAR, PQ, HLG = 1, 2, 8, 16, 18
# HDR's diffuse white, in nits (ITU-R BT.2408).
WHITE_NITS = 203
# Gamma 2.2, as in Adobe RGB, is within 0.034 of sRGB's curve; 1.8 is 0.075 from it.
_LIKE_SRGB = 0.05
# Light up to this share of white is left as it is when highlights are compressed.
_KNEE = 0.5
_TOP = 65535
# The x and y of red, green and blue.
_PRIMARIES = {
    BT709: (0.64, 0.33, 0.3, 0.6, 0.15, 0.06),
    5: (0.64, 0.33, 0.29, 0.6, 0.15, 0.06),
    6: (0.63, 0.34, 0.31, 0.595, 0.155, 0.07),
    9: (0.708, 0.292, 0.17, 0.797, 0.131, 0.046),
    12: (0.68, 0.32, 0.265, 0.69, 0.15, 0.06),
}
_D65 = (0.95046, 1.0, 1.08906)


def srgb_to_light(values: Array) -> Array:
    """Undo sRGB's curve."""
    return np.where(values > 0.04045, ((values + 0.055) / 1.055) ** 2.4, values / 12.92)


def light_to_srgb(light: Array) -> Array:
    """Apply sRGB's curve, to light that is clipped to black and white."""
    light = np.clip(light, 0, 1)
    return np.where(
        light > 0.0031308, 1.055 * light ** (1 / 2.4) - 0.055, light * 12.92
    )


def roll_off(light: Array, peak: float) -> Array:
    """Compress highlights smoothly, so that a `peak` above white becomes white."""
    over = np.maximum(light - _KNEE, 0)
    bend = max(1 / (1 - _KNEE) - 1 / (peak - _KNEE), 0) if peak > 1 else 0
    return np.asarray(np.minimum(light, _KNEE) + over / (1 + bend * over))


def _pq_to_light(values: Array) -> Array:
    """Apply the curve of SMPTE ST 2084, which ends at 10,000 nits."""
    root = values ** (32 / 2523)
    ratio = np.maximum(root - 107 / 128, 0) / (2413 / 128 - 2392 / 128 * root)
    return np.asarray(ratio ** (8192 / 1305) * (10_000 / WHITE_NITS))


def _hlg_to_light(values: Array) -> Array:
    """Show hybrid log-gamma as a display of 1000 nits does (ITU-R BT.2100).

    Its gamma of 1.2 is applied to each colour, and not to the luminance.
    """
    a, b, c = 0.17883277, 0.28466892, 0.55991073
    scene = np.where(values > 0.5, (np.exp((values - c) / a) + b) / 12, values**2 / 3)
    return np.asarray(scene**1.2 * (1000 / WHITE_NITS))


# Displays show the other curves much as they show sRGB's.
_CURVES: dict[int, Curve] = {LINEAR: np.asarray, PQ: _pq_to_light, HLG: _hlg_to_light}


def is_known_cicp(primaries: int, transfer: int) -> bool:
    """Tell whether `Encoding.of_cicp` knows these H.273 numbers, or only guesses."""
    like_srgb = BT709, 6, 13, 14, 15  # With BT.601, sRGB itself, and BT.2020's two.
    return primaries in _PRIMARIES and transfer in (*_CURVES, *like_srgb)


@dataclass(frozen=True, eq=False)
class Encoding:
    """How a file's values stand for light.

    Attributes
    ----------
    curve : callable
        Turns values from 0 to 1 into light, in units of white.
    to_srgb : (3, 3) array or None
        Turns that light into sRGB's primaries, if it has others that are known.
    kept : bool
        Whether the result has this encoding too. Otherwise it is sRGB.
    """

    curve: Curve
    to_srgb: Array | None = None
    kept: bool = True

    @classmethod
    def of_cicp(cls, primaries: int, transfer: int) -> "Encoding":
        """Describe the encoding that has these H.273 numbers."""
        matrix = None
        if primaries in _PRIMARIES and primaries != BT709:
            matrix = np.linalg.solve(_to_xyz(BT709), _to_xyz(primaries))
        return cls(_CURVES.get(transfer, srgb_to_light), matrix)

    @property
    def is_hdr(self) -> bool:
        """Whether the values reach far above white."""
        return self.curve in (_pq_to_light, _hlg_to_light)

    @property
    def is_like_srgb(self) -> bool:
        """Whether the methods can take the values as they are."""
        values = np.linspace(0, 1, 33)
        distance = np.abs(light_to_srgb(self.curve(values)) - values).max()
        return bool(distance < _LIKE_SRGB)

    def show(self, stored: Array) -> Array:
        """Return uint8, uint16 or unit float values as uint16 with sRGB's curve."""
        if stored.dtype.kind == "u":
            return _look_up(self._shown, stored)
        shown = np.empty(stored.shape, np.uint16)
        for rows in split_rows(stored.shape):
            shown[rows] = _quantise(
                light_to_srgb(self.curve(stored[rows])), shown.dtype
            )
        return shown

    def store(self, shown: Array, before: Array, dtype: np.dtype[Any]) -> Array:
        """Return the result for the file. `shown` was made from ``show(before)``."""
        result = np.empty(shown.shape, dtype)
        for rows in split_rows(shown.shape):
            values = self._stored.take(shown[rows])
            if self.is_hdr:
                values += np.maximum(_to_unit(before[rows]) - self._stored[-1], 0)
            if not self.kept:
                values = self._as_srgb(np.minimum(values, 1))
            result[rows] = _quantise(values, dtype)
        return result

    def in_srgb(self, shown: Image) -> Image:
        """Return what `show` gave in sRGB's primaries, to judge the light by.

        The methods go by the brightest colour, which is lower under wider primaries.
        """
        if self.to_srgb is None or shown.num_colors == 1:
            return shown
        planes, matrix = shown.read(), self.to_srgb.astype(np.float32)
        for rows in split_rows(shown.shape):
            light = np.tensordot(matrix, srgb_to_light(planes[:, rows]), 1)
            planes[:, rows] = light_to_srgb(light)
        return shown.with_planes(planes, np.float32)

    def _as_srgb(self, values: Array) -> Array:
        light = self.curve(values)
        if self.to_srgb is not None and light.ndim == 3:
            light = light @ self.to_srgb.T.astype(light.dtype)
        if self.is_hdr:  # One factor for all three colours keeps the hue.
            top = light.max(axis=2, keepdims=True) if light.ndim == 3 else light
            top = np.maximum(top, _KNEE)
            light = light * (roll_off(top, float(self._light[-1])) / top)
        return light_to_srgb(light)

    @functools.cached_property
    def _light(self) -> Array:
        """The light for each 16-bit value."""
        return np.maximum.accumulate(self.curve(np.linspace(0, 1, _TOP + 1)))

    @functools.cached_property
    def _shown(self) -> Array:
        return _quantise(light_to_srgb(self._light), np.dtype(np.uint16))

    @functools.cached_property
    def _stored(self) -> Array:
        """The file's value, from 0 to 1, for each 16-bit value of sRGB."""
        values = np.linspace(0, 1, _TOP + 1)
        stored = np.interp(srgb_to_light(values), self._light, values)
        stored[0] = 0  # A curve can be flat at its start.
        return np.asarray(stored, np.float32)


def _to_xyz(primaries: int) -> Array:
    x, y = np.reshape(_PRIMARIES[primaries], (3, 2)).T
    columns = np.array([x, y, 1 - x - y])
    return np.asarray(columns * np.linalg.solve(columns, _D65))


def _look_up(table: Array, values: Array) -> Array:
    """Apply a table for 16 bits, in bands, since indices take 8 bytes each."""
    table = table[:: _TOP // np.iinfo(values.dtype).max].copy()
    result = np.empty(values.shape, table.dtype)
    for rows in split_rows(values.shape):
        result[rows] = table.take(values[rows])
    return result


def _to_unit(values: Array) -> Array:
    if values.dtype.kind == "f":
        return values
    return np.asarray(values / np.float32(np.iinfo(values.dtype).max))


def _quantise(values: Array, dtype: np.dtype[Any]) -> Array:
    values = np.clip(values, 0, 1)
    if dtype.kind != "f":
        exact = np.result_type(values, dtype)
        values = np.rint(values.astype(exact, copy=False) * np.iinfo(dtype).max)
    return np.asarray(values.astype(dtype, copy=False))
