"""Find the picture within a border, a letterbox or a caption strip.

A border starts with a line of one level, and ends in a straight edge. Between the
two it may hold lettering. A burnt-out sky is as flat, but its edge is not straight.
"""

import numpy as np

from .._shared.planes import Image
from .._types import Array, Float32

Box = tuple[slice, slice]

# Within this much of a border's level, and this share of it, is the same level.
TOLERANCE, RELATIVE_TOLERANCE = 0.4 / 255, 0.02
# The share of a line at that level: in a blank line, at least in a line of lettering,
# and at most in the picture's first line.
BLANK, LETTERED, PICTURE = 0.97, 0.1, 0.6
# A codec leaves ripples in up to so many lines of a border, as large as this share of
# the step to the picture.
RIPPLED_LINES, RIPPLE = 16, 0.12
# No border takes more than this share of the height or the width.
DEEPEST = 0.45


def find_picture(small: Image) -> Box:
    """Return the rows and columns that are neither hidden nor border."""
    plane = small.read_brightest()
    shown = np.ones(plane.shape, bool) if small.hidden is None else ~small.hidden[0]
    spans = [[span.start, span.stop] for span in _enclose(shown)]
    for axis in 0, 1, 0:  # Bars at the sides may hide a strip at the top.
        inner = plane[slice(*spans[0]), slice(*spans[1])]
        lines = inner.T if axis else inner
        spans[axis][0] += _measure_border(lines)
        spans[axis][1] -= _measure_border(lines[::-1])
    box = slice(*spans[0]), slice(*spans[1])
    # Someone who meters on the border has said that it is none.
    chosen_outside = small.metered is not None and not small.metered[box].any()
    return (slice(0, len(plane)), slice(0, plane.shape[1])) if chosen_outside else box


def crop_to_metered(small: Image) -> Image:
    """Return the least part of the picture that holds all its metered pixels."""
    picture = small.crop(*find_picture(small))
    return (
        picture if picture.metered is None else picture.crop(*_enclose(picture.metered))
    )


def extend(inner: Array, box: Box, shape: tuple[int, int]) -> Array:
    """Repeat the outermost values of a plane that fills the box, up to `shape`."""
    if inner.shape == shape:
        return inner
    margins = [(s.start, size - s.stop) for s, size in zip(box, shape, strict=True)]
    return np.pad(inner, margins, mode="edge")


def _enclose(region: Array) -> Box:
    """Return the box around a region, or around everything if it is empty."""
    rows, cols = (
        slice(int(used.argmax()), len(used) - int(used[::-1].argmax()))
        for used in (np.asarray(region.any(axis=axis)) for axis in (1, 0))
    )
    return rows, cols


def _measure_border(lines: Float32) -> int:
    """Count the lines that a border takes, from the first."""
    if min(lines.shape) < 16:
        return 0
    level = np.sort(lines[0])[lines.shape[1] // 2]
    tolerance = TOLERANCE + RELATIVE_TOLERANCE * level
    if np.count_nonzero(np.abs(lines[0] - level) <= tolerance) < BLANK * lines.shape[1]:
        return 0
    deepest = int(DEEPEST * len(lines))
    distances = np.abs(lines[: deepest + 1] - level)
    shares = np.mean(distances <= tolerance, axis=1)
    possible = np.logical_and.accumulate(shares >= LETTERED)
    last = int(np.flatnonzero(possible & (shares >= BLANK))[-1])
    last += _count_rippled(distances[last + 1 : last + RIPPLED_LINES + 3].mean(axis=1))
    # The line after the border's last is part border, and part picture.
    return last + 2 if last + 2 <= deepest and shares[last + 2] <= PICTURE else 0


def _count_rippled(distances: Float32) -> int:
    """Count the first lines that are nearly blank, if a sharp step follows them."""
    before_step = np.maximum.accumulate(distances[:-2]) < RIPPLE * distances[2:]
    return int(np.flatnonzero(before_step).max(initial=-1)) + 1
