"""How the levels lie in memory.

Solving along a row is a recurrence, which does not vectorise. So the picture is cut
into 8 horizontal *strips*, one for each lane of a vector. A *row* of the grid is the
same row of all strips: 8 numbers for the first column, then 8 for the second, and so
on. The row after a strip's last is the first of the next strip, and so it is row 0
read one number further on.

Every row ends with at least one empty column, and the last strip may end with empty
rows. Nothing is coupled to them, or across the border.

Even rows are *kept* for the next level and odd rows are *dropped*; one of each makes
a *pair*. The last level has one row.
"""

import itertools
from typing import Any, NamedTuple

import numpy as np

from ...._compute.jit import helper
from ...._compute.simd import (
    BLOCK,
    aligned_empty,
    every_lane,
    load_flat_block,
    load_lanes,
    load_transposed,
    store_flat_block,
    store_lanes,
    store_transposed,
)
from ...._types import Float32

LANES = BLOCK
EVERY_STRIP = tuple(range(LANES))
# Rows of the strips before and after reach a little beyond a level's ends. This is one
# cache line, so that the rows stay aligned.
MARGIN = 16
# Added to every pivot, since an empty row has neither mass nor couplings.
TINY = np.float32(1e-30)


class Level(NamedTuple):
    """Where a level starts in each plane, its rows, and the numbers in a row."""

    start: int
    height: int
    width: int


class Matrix(NamedTuple):
    """What the set-up fills in: flat planes, each of which holds all levels."""

    to_right: Float32
    to_below: Float32
    inverse_pivots: Float32
    masses: Float32


class Grid(NamedTuple):
    """What the iterations work on. Of the coarse levels, `solution` holds nothing.

    The cycle needs no masses, which the pivots include. A level's `values` are its
    answer to its `right_side`.
    """

    to_right: Float32
    to_below: Float32
    inverse_pivots: Float32
    right_side: Float32
    values: Float32
    solution: Float32


class Masses(NamedTuple):
    """The finest level's masses: a plane, or one vector with a `stride` of 0."""

    plane: Float32
    stride: int


def lay_out(shape: tuple[int, ...]) -> list[Level]:
    """Return the levels for a picture, from the finest."""
    width = (shape[1] // BLOCK + 1) * BLOCK * LANES
    levels = [Level(MARGIN, 2 * -(-shape[0] // (2 * LANES)), width)]
    while levels[-1].height > 1:
        start, height, _ = levels[-1]
        pairs = height // 2
        # An odd number of rows gets one more, which only passes its couplings on.
        coarse_height = 1 if pairs == 1 else pairs + pairs % 2
        levels.append(Level(start + height * width, coarse_height, width))
    return levels


def allocate(levels: list[Level]) -> tuple[Matrix, Grid]:
    """Return planes with zeros where no step writes: the margins and the extra rows.

    One block of memory holds them all, since the system can map it in large
    pages. Touching fresh small pages would take as long as the solve. The masses
    are done with before a right side is loaded, so those two share their memory.
    """
    finest, coarsest = levels[0], levels[-1]
    size = coarsest.start + coarsest.width + MARGIN
    finest_size = finest.start + finest.height * finest.width
    count = len(Grid._fields) - 1
    memory = aligned_empty((count * size + finest_size,), np.float32)
    planes, solution = memory[:-finest_size].reshape(count, size), memory[-finest_size:]
    planes[:, :MARGIN] = planes[:, -MARGIN:] = 0
    for fine, coarse in itertools.pairwise(levels):
        extra = coarse.start + fine.height // 2 * coarse.width
        planes[:, extra : coarse.start + coarse.height * coarse.width] = 0
    return Matrix._make(planes[: len(Matrix._fields)]), Grid._make([*planes, solution])


@helper
def row_start(level: Level, row: int) -> int:
    """Return where a row starts. It may lie in the strip before or after."""
    strips_on = row // level.height
    return level.start + (row - strips_on * level.height) * level.width + strips_on


@helper
def load_masses(masses: Masses, here: int) -> Any:
    """Return the masses at this place in the finest level."""
    return load_lanes(masses.plane, here * masses.stride)


@helper
def interleave(strips: Float32, plane: Float32, start: int) -> None:
    """Write 8 rows of the picture, one from each strip, as a row of the grid."""
    for col in range(0, strips.shape[1], BLOCK):
        block = load_transposed(strips, EVERY_STRIP, col)
        store_flat_block(plane, start + col * LANES, block)


@helper
def load_row(
    picture: Float32, plane: Float32, level: Level, row: int, strips: Float32
) -> None:
    """Fill a row of the finest level from a picture, by way of `strips`."""
    for strip in range(LANES):
        i = strip * level.height + row
        count = picture.shape[1] if i < len(picture) else 0
        for j in range(count):
            strips[strip, j] = picture[i, j]
        for j in range(count, strips.shape[1]):
            strips[strip, j] = 0
    interleave(strips, plane, row_start(level, row))


@helper
def store_row(
    plane: Float32, picture: Float32, level: Level, row: int, strips: Float32
) -> None:
    """Undo `load_row`."""
    start = row_start(level, row)
    for col in range(0, strips.shape[1], BLOCK):
        block = load_flat_block(plane, start + col * LANES)
        store_transposed(strips, EVERY_STRIP, col, block)
    for strip in range(LANES):
        i = strip * level.height + row
        for j in range(picture.shape[1] if i < len(picture) else 0):
            picture[i, j] = strips[strip, j]


@helper
def clear_row(plane: Float32, level: Level, row: int) -> None:
    """Set a row of a plane to zero."""
    here = row_start(level, row)
    for j in range(here, here + level.width, LANES):
        store_lanes(plane, j, every_lane(0))
