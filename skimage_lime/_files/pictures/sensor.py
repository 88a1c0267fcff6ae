"""Mend a sensor's samples before LibRaw demosaics them.

The faults are faint in daylight, and plain once a picture is brightened. The samples
keep their black level, white level and balance, so LibRaw still knows each camera.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._compute.threads import available_cores, for_each
from ..._types import Array, Float32
from .hot_pixels import remove_hot_pixels
from .opcodes import Shading

# Noise is averaged over squares of this many samples of one colour, and their
# neighbours. Smaller ones leave some tint, and larger ones spread it across edges.
_BLOCK = 6
# This many rows stay in the processor's cache.
_BAND = 16 * _BLOCK
# Noise reaches this many times the median depth of the samples below black.
_NOISE_REACH = 5
# Many sensors clip below their declared white, though not below this share of it.
_LOWEST_CLIP = 0.75
# Clipped samples lie within this share of the brightest.
_CLIP_SPREAD = 0.02
# They outnumber those in the next such band by this much, as no unclipped peak does.
_PILE_UP = 3
# Highlights above this share of the clipping level are stretched to reach white.
_KNEE = 0.9


class _Plane(NamedTuple):
    """A view of evenly spaced samples of one colour, and where they lie."""

    samples: Array
    color: int
    black: int
    rows: Array
    cols: Array


def mend_sensor(raw: Any, shading: Sequence[Shading], origin: tuple[int, int]) -> None:
    """Change the samples of an open ``rawpy.RawPy``.

    The `shading` counts rows and columns from the `origin`, among all that are stored.
    """
    samples, sizes = raw.raw_image_visible, raw.sizes
    margins = sizes.top_margin, sizes.left_margin
    pattern, workers = None, available_cores()  # LibRaw uses them all, too.
    if samples.ndim == 2:
        pattern = np.roll(raw.raw_pattern, np.negative(margins), (0, 1))
        remove_hot_pixels(samples, _color(raw, pattern), workers)
    blacks, balance = raw.black_level_per_channel, _balance(raw)
    white = raw.white_level - min(blacks)  # LibRaw makes this much light white.
    clip = _find_clipping(samples, max(blacks), white)

    def mend(plane: _Plane) -> None:
        noise = _measure_clipped_noise(plane)
        if noise is None and clip is None and not shading:
            return
        dither = _dither(len(plane.cols)) + plane.black
        for band, light in _bands(plane):
            if noise is not None:
                _offset_clipped_noise(light, band.start, *noise)
            for each in shading:
                index = plane.color if each.demosaiced or pattern is None else 0
                each.apply(light, plane.rows[band], plane.cols, index)
            if clip is not None:
                _stretch_highlights(light, clip, white / balance[plane.color])
            light += dither[: len(light)]
            plane.samples[band] = light.clip(0, np.iinfo(samples.dtype).max, out=light)

    for_each(mend, _planes(raw, pattern, np.subtract(margins, origin)), workers)


def _planes(raw: Any, pattern: Array | None, corner: Array) -> Iterator[_Plane]:
    """Split a mosaic by its `pattern`, or else a picture by its channels."""
    samples, blacks = raw.raw_image_visible, raw.black_level_per_channel
    rows, cols = (corner[n] + np.arange(samples.shape[n]) for n in (0, 1))
    if pattern is None:
        for color in range(min(raw.num_colors, samples.shape[2])):
            yield _Plane(samples[..., color], color, blacks[color], rows, cols)
        return
    for (row, col), number in np.ndenumerate(pattern):
        down, across = slice(row, None, len(pattern)), slice(col, None, len(pattern))
        color, black = int(_color(raw, number)), blacks[number if number < 4 else 0]
        yield _Plane(samples[down, across], color, black, rows[down], cols[across])


def _color(raw: Any, numbers: Array) -> Array:
    """Return colours. LibRaw numbers the second green 3, and monochrome sites 6."""
    return np.where(numbers < raw.num_colors, numbers, min(raw.num_colors - 1, 1))


def _balance(raw: Any) -> Array:
    """Return the factor of each colour, the least of which LibRaw makes 1."""
    factors = np.array(raw.camera_whitebalance[: raw.num_colors])
    return factors / factors.min() if factors.min() > 0 else np.ones(raw.num_colors)


def _bands(plane: _Plane) -> Iterator[tuple[slice, Float32]]:
    """Yield runs of rows, and their light above black."""
    for top in range(0, len(plane.samples), _BAND):
        band = slice(top, top + _BAND)
        yield band, np.subtract(plane.samples[band], plane.black, dtype=np.float32)


def _measure_clipped_noise(plane: _Plane) -> tuple[float, Array] | None:
    """Return how far noise reaches, and the share of it that each block must give up.

    LibRaw adds light by clipping the noise below black. The white balance multiplies
    that addition, and turns shadows purple. Taking as much from the noise above black
    leaves the mean of each place as it was measured.
    """
    sample = plane.samples[:: 1 + len(plane.samples) // 256]
    below = sample[(sample < plane.black) & (sample > 0)]  # 0 marks a dead pixel.
    if not below.size:
        return None
    reach = _NOISE_REACH * float(plane.black - np.median(below))
    sums = []
    for _, light in _bands(plane):
        net = _sum_blocks(light.clip(-reach, reach, out=light))
        sums.append([net, _sum_blocks(light.clip(0, reach, out=light))])
    net, above = (_with_neighbors(np.vstack(each)) for each in zip(*sums, strict=True))
    return reach, (1 - net / np.maximum(above, 1)).clip(0, 1)


def _sum_blocks(values: Array) -> Array:
    for _ in range(2):
        sums = values[::_BLOCK].copy(order="K")
        for row in range(1, _BLOCK):
            rows = values[row::_BLOCK]
            sums[: len(rows)] += rows
        values = sums.T
    return values


def _with_neighbors(sums: Array) -> Array:
    """Add half of each block next to it, along both axes."""
    for _ in range(2):
        padded = np.pad(sums / 2, [(1, 1), (0, 0)])
        sums = (sums + padded[:-2] + padded[2:]).T
    return sums


def _offset_clipped_noise(light: Float32, top: int, reach: float, share: Array) -> None:
    noise = light.clip(0, reach)  # A star gives up no more than a peak of noise does.
    blocks = share[top // _BLOCK : (top + _BAND) // _BLOCK]
    across = blocks.repeat(_BLOCK, axis=1)[:, : light.shape[1]]
    for row in range(_BLOCK):
        rows = noise[row::_BLOCK]
        rows *= across[: len(rows)]
    light -= noise


def _find_clipping(samples: Array, black: int, white: int) -> float | None:
    """Return the share of white at which the sensor has clipped, if that is less."""
    tops = samples.max(axis=tuple(range(1, samples.ndim)))
    top = int(tops.max()) - black
    if not _LOWEST_CLIP * white < top < white:
        return None
    level, lower = (int(black + (1 - n * _CLIP_SPREAD) * top) for n in (1, 2))
    bright = samples[tops >= lower]
    num_top = np.count_nonzero(bright >= level)
    num_below = np.count_nonzero(bright >= lower) - num_top
    return (level - black) / white if num_top >= _PILE_UP * (num_below + 1) else None


def _stretch_highlights(light: Float32, clip: float, white: float) -> None:
    """Take the share `clip` of this colour's `white` to all of it.

    Otherwise green would stop short of the other colours, and lamps would be pink.
    LibRaw's own cure scales the whole frame, which makes a time-lapse flicker.
    """
    start, end = _KNEE * clip * white, clip * white
    bright = light > start
    values = light[bright]
    light[bright] = values + np.interp(values, (start, end), (0, white - end))


def _dither(width: int) -> Float32:
    """Return offsets that round at random, which keeps the mean of faint shadows."""
    return 0.01 + 0.98 * np.random.default_rng(0).random((_BAND, width), np.float32)
