"""The eight ways in which a picture can be stored, numbered as in EXIF."""

from collections.abc import Sequence

from .._types import Array

# To stand a picture upright: (transpose, then flip top to bottom, left to right).
_STEPS = {
    1: (False, False, False),
    2: (False, False, True),
    3: (False, True, True),
    4: (False, True, False),
    5: (True, False, False),
    6: (True, False, True),
    7: (True, True, True),
    8: (True, True, False),
}


def steps_to_upright(orientation: int) -> tuple[bool, bool, bool]:
    """Tell whether to transpose, and then whether to flip the rows and the columns."""
    return _STEPS.get(orientation, _STEPS[1])


def is_sideways(orientation: int) -> bool:
    """Tell whether rows and columns change places."""
    return steps_to_upright(orientation)[0]


def upright(pixels: Array, orientation: int) -> Array:
    """Return an upright view. An invalid orientation leaves the picture as it is."""
    transpose, flip_rows, flip_cols = steps_to_upright(orientation)
    if transpose:
        pixels = pixels.swapaxes(0, 1)
    return pixels[:: -1 if flip_rows else 1, :: -1 if flip_cols else 1]


def from_display_matrix(matrix: Sequence[int]) -> int:
    """Return the orientation nearest to a video's 3 x 3 display matrix."""
    # The point (x, y) is shown at (a x + c y, b x + d y).
    a, b, _, c, d = matrix[:5]
    steps = (True, b < 0, c < 0) if abs(b) > abs(a) else (False, d < 0, a < 0)
    return next(number for number, own in _STEPS.items() if own == steps)
