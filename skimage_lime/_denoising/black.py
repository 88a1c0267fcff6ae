"""Keep borders and masks black, whatever a denoiser spreads into them."""

import numpy as np

from .._types import Bool, Float32

# Squares of pure black this wide are a border or a mask, not a noisy shadow. Doubling
# a window by these steps makes it that wide.
_WIDTH, _STEPS = 15, (1, 2, 4, 7)


def keep_black(denoised: Float32, planes: Float32) -> None:
    """Undo, in place, what a denoiser has spread into areas of solid black."""
    half = _WIDTH // 2
    probes = planes[0, ::half, ::half] == 0
    if not probes.any():
        return
    centers = ~_spread(planes[0] != 0)
    if centers.any():
        np.copyto(denoised, planes, where=_spread(centers))


def _spread(marks: Bool) -> Bool:
    """Mark the square around each marked pixel."""
    marks = np.pad(marks, _WIDTH // 2)
    for step in _STEPS:
        marks = marks[step:] | marks[:-step]
        marks = marks[:, step:] | marks[:, :-step]
    return marks
