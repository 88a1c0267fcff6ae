"""The box that the command meters, as a mask for pixels of any orientation."""

from typing import NamedTuple

import numpy as np

from .._types import Bool
from .errors import FileError
from .orientation import upright


class MeterBox(NamedTuple):
    """A box in the pixels of the picture as it is shown, from its top left corner."""

    left: int
    top: int
    width: int
    height: int
    # How the pixels are stored. Pictures are read upright, but frames are not.
    orientation: int = 1

    def mask(self, shape: tuple[int, int]) -> Bool:
        """Return True for the stored pixels that lie in the box."""
        stored = np.zeros(shape, bool)
        shown = upright(stored, self.orientation)
        rows, cols = shown.shape
        right, bottom = self.left + self.width, self.top + self.height
        if right > cols or bottom > rows:
            raise FileError(
                f"The `meter` box reaches {right} pixels across and {bottom} down, but "
                f"the picture is {cols} x {rows}. Give LEFT,TOP,WIDTH,HEIGHT within it."
            )
        shown[self.top : bottom, self.left : right] = True
        return stored
