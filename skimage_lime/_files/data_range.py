"""Decide which values are black and white, and say so in words that suit a file."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._shared.images import OVERSHOOT
from .._types import Array
from .errors import FileError
from .notes import note
from .pictures.picture import Page, split_alpha
from .settings import FileOptions

_TWELVE_BITS = 4095


def find_range(
    dtype: np.dtype[Any], settings: FileOptions
) -> tuple[float, float] | None:
    """Return black and white, unless they are the usual ones for the type."""
    black, white = settings.black_level, settings.white_level
    if white is None and not black:
        return None
    if white is None:
        white = 1 if dtype.kind == "f" else int(np.iinfo(dtype).max)
    if black >= white:
        raise FileError(
            f"Its white is {white:g}, which is not above the black level. Give the "
            "value of white with `data_range`."
        )
    return black, white


def within_range(colors: Array, settings: FileOptions) -> Array:
    """Apply the library's rule for values. Those far below black are raised to it."""
    has_usual_white = colors.dtype in (np.uint8, np.uint16) or colors.dtype.kind == "f"
    if colors.dtype.kind == "u" and has_usual_white and settings.white_level is None:
        return colors
    low, high = float(colors.min()), float(colors.max())
    if not np.isfinite([low, high]).all():
        raise FileError(
            "It contains NaN or infinity. Replace those values first, or declare NaN "
            "as its no-data value."
        )
    remedy = f"Give the value of white, as in `data_range={max(high, 1):g}`."
    if settings.white_level is None and not has_usual_white:
        raise FileError(f"Its {colors.dtype} values have no usual white. {remedy}")
    black, white = find_range(colors.dtype, settings) or (0, 1)
    span = white - black
    if high > black + span * OVERSHOOT[1]:
        raise FileError(f"Its values reach {high:g}, but white is {white:g}. {remedy}")
    if high > white + span * 1e-5:  # The remedy gives six digits.
        note(f"Values above {white:g} were clipped. {remedy}")
    if low < min(black + span * OVERSHOOT[0], 0):
        note(f"Negative values, down to {low:g}, were taken as black.")
        return np.asarray(np.maximum(colors, np.array(black).astype(colors.dtype)))
    return colors


def note_unused_bits(pages: Sequence[Page], settings: FileOptions) -> None:
    """Point out what looks like a camera's 10 or 12 bits, stored as 16."""
    if settings.white_level is not None:
        return
    highest = 0
    for page in pages:
        is_described = page.bits or page.icc_profile or page.encoding
        if page.pixels.dtype != np.uint16 or is_described:
            return
        colors = split_alpha(page.pixels)[0]
        counted = True if page.no_data is None else colors != page.no_data
        highest = max(highest, int(colors.max(initial=0, where=counted)))
    if 0 < highest <= _TWELVE_BITS:
        note(
            f"Its values reach only {highest} of 65535. If the camera has fewer than "
            f"16 bits, give its white, such as `data_range={_TWELVE_BITS}` for 12."
        )
