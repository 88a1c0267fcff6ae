"""Take a frame apart into luma and chroma of half the size, and put it together again.

Video stores its chroma at half size too, and filtering it so halves the work. The parts
are padded by mirroring, so that blocks of 8 x 8 fill each of them.
"""

from typing import NamedTuple

import numpy as np

from ..._compute.color_axes import OPPONENT, mix_planes
from ..._compute.jit import helper, kernel
from ..._compute.simd import BLOCK
from ..._compute.threads import for_each, split_rows
from ..._shared.planes import Image
from ..._types import Array, Float32
from ..pyramid import add_enlarged, add_enlarged_row, halve
from ..sliding_dct import sliding_dct
from ..strips import STEP

_MULTIPLE = 2 * BLOCK
# Finding motion at half size takes a block, and room to shift it.
_LEAST_SIZE = 2 * _MULTIPLE
# A pixel keeps its own chroma if that is too far from the denoised one to be noise: in
# part from this multiple of the variance, which noise passes once in 3000, and wholly
# from twice it.
_OWN_CHROMA = 16
# Fine colours are rare, so they must stand this much further above the noise.
_FINE_MARGIN = 1.25
# These passes are so quick that threads would queue for the GIL between smaller bands.
_BAND_PIXELS = 1 << 17
_ZERO, _QUARTER, _ONE = np.float32(0), np.float32(0.25), np.float32(1)


class Denoised(NamedTuple):
    """A frame along the opponent axes: `fine`, plus `coarse` at twice its size.

    `fine` may hold the luma alone.
    """

    fine: Float32
    coarse: Float32


def take_apart(source: Image, workers: int) -> tuple[Float32, Float32]:
    """Return a frame's (M, N) luma and (2, M / 2, N / 2) chroma: no planes if grey."""
    num_rows, num_cols = (
        max(-(-size // _MULTIPLE) * _MULTIPLE, _LEAST_SIZE) for size in source.shape
    )
    luma = np.empty((num_rows, num_cols), np.float32)
    chroma = np.empty((source.num_colors - 1, num_rows // 2, num_cols // 2), np.float32)

    def convert(rows: slice) -> None:
        planes = _read_padded(source, rows, num_cols)
        if len(chroma):
            _separate(planes, luma, chroma, rows.start)
        else:
            luma[rows] = planes[0]

    bands = split_rows(luma.shape, pixels=_BAND_PIXELS, multiple=_LEAST_SIZE)
    for_each(convert, bands, workers)
    return luma, chroma


def with_fine_chroma(
    source: Image, denoised: Denoised, sigmas: Float32, gains: Float32, workers: int
) -> Denoised:
    """Add the colours that are too fine for half the size.

    `sigmas` and `gains` describe the chroma's noise, as in `sliding_dct`.
    """
    (luma,), coarse = denoised
    planes = _read_padded(source, slice(0, len(luma)), luma.shape[1])
    mix_planes(OPPONENT, planes, workers)
    planes[0], chroma = luma, planes[1:]
    add_enlarged(chroma, -halve(chroma, workers), workers)
    chroma[...] = sliding_dct(chroma, _FINE_MARGIN * sigmas, gains, workers)
    add_enlarged(chroma, -halve(chroma, workers), workers)
    return Denoised(planes, coarse)


def put_together(
    denoised: Denoised, shares: Float32, chroma_sigma: float, planes: Array, rows: slice
) -> None:
    """Move each 4 x 4 cell of a band, in place, by its share towards `denoised`."""
    per_limit = np.float32(1 / (_OWN_CHROMA * chroma_sigma**2 + 1e-20))
    lines = np.empty((5, denoised.fine.shape[2]), np.float32)
    _put_together(*denoised, shares, per_limit, lines, planes, rows.start)


def _read_padded(source: Image, rows: slice, num_cols: int) -> Float32:
    planes = source.read(rows)
    missing = rows.stop - rows.start - planes.shape[1], num_cols - planes.shape[2]
    if not any(missing):
        return planes
    return np.pad(planes, [(0, 0), (0, missing[0]), (0, missing[1])], mode="symmetric")


@kernel
def _separate(planes: Float32, lumas: Float32, chromas: Float32, top: int) -> None:
    axes = OPPONENT
    for row in range(planes.shape[1]):
        reds, greens, blues = planes[0, row], planes[1, row], planes[2, row]
        luma = lumas[top + row]
        for col in range(len(luma)):
            luma[col] = axes[0, 0] * (reds[col] + greens[col] + blues[col])
    for row in range(0, planes.shape[1], 2):
        first, second = chromas[0, (top + row) // 2], chromas[1, (top + row) // 2]
        for col in range(len(first)):
            red = _mean_of_four(planes[0, row], planes[0, row + 1], col)
            green = _mean_of_four(planes[1, row], planes[1, row + 1], col)
            blue = _mean_of_four(planes[2, row], planes[2, row + 1], col)
            first[col] = axes[1, 0] * (red - blue)
            second[col] = axes[2, 0] * (red - green - green + blue)


@helper
def _mean_of_four(upper: Float32, lower: Float32, col: int) -> np.float32:
    left = upper[2 * col] + lower[2 * col]
    right = upper[2 * col + 1] + lower[2 * col + 1]
    return np.float32(left + right) * _QUARTER


@kernel
def _put_together(
    fine: Float32,
    coarse: Float32,
    shares: Float32,
    per_limit: np.float32,
    lines: Float32,
    planes: Array,
    top: int,
) -> None:
    share, scratch = lines[3], lines[4, : coarse.shape[2] + 2]
    for at, row in enumerate(range(top, top + planes.shape[1])):
        for axis in range(len(coarse)):
            line, own = lines[axis], fine[min(axis, len(fine) - 1), row]
            for col in range(len(line)):
                line[col] = own[col] if axis < len(fine) else _ZERO
            add_enlarged_row(coarse[axis], row, scratch, line)
        if row == top or row % STEP == 0:
            cells = shares[row // STEP]
            for cell in range(len(cells)):
                for col in range(STEP):
                    share[STEP * cell + col] = cells[cell]
        if len(planes) == 3:
            _move_colors(lines, share, per_limit, planes, at)
        else:
            luma, greys = lines[0], planes[0, at]
            for col in range(len(greys)):
                grey = greys[col] + share[col] * (luma[col] - greys[col])
                greys[col] = min(max(grey, _ZERO), _ONE)


@helper
def _move_colors(
    goal: Float32, share: Float32, per_limit: np.float32, planes: Array, row: int
) -> None:
    axes, luma, first, second = OPPONENT, goal[0], goal[1], goal[2]
    reds, greens, blues = planes[0, row], planes[1, row], planes[2, row]
    for col in range(len(reds)):
        red, green, blue = reds[col], greens[col], blues[col]
        # The changes along the three opponent axes.
        y = luma[col] - axes[0, 0] * (red + green + blue)
        u = first[col] - axes[1, 0] * (red - blue)
        v = second[col] - axes[2, 0] * (red - green - green + blue)
        own = min(max((u * u + v * v) * per_limit - _ONE, _ZERO), _ONE)
        y *= share[col] * axes[0, 0]
        u *= share[col] * (_ONE - own) * axes[1, 0]
        v *= share[col] * (_ONE - own) * axes[2, 0]
        reds[col] = min(max(red + y + u + v, _ZERO), _ONE)
        greens[col] = min(max(green + y - v - v, _ZERO), _ONE)
        blues[col] = min(max(blue + y - u + v, _ZERO), _ONE)
