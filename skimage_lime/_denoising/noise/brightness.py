"""Measure how noise changes with brightness.

Bright places catch more photons, and have more noise. At the other end, a camera's tone
curve flattens the darkest levels, and their noise with them.
"""

import numpy as np

from ..._types import Float32
from .flat_blocks import Blocks
from .noise_profile import BRIGHTNESSES
from .reading import TINY, read_levels, split_bands

_EDGES = np.array([-np.inf, *(BRIGHTNESSES[:-1] * np.sqrt(2)), np.inf])
# A range of brightness with fewer blocks than this is not measured.
_FEWEST_BLOCKS = 60
# White noise is followed up to the first multiple of its level. Smoothed noise, which
# is harder to tell from texture, is followed to the second.
_MOST = (4, 1.3)
_LEAST = 0.25


def measure_by_brightness(
    scales: list[Blocks], level: float, is_noisy: bool
) -> Float32:
    """Return what multiplies the luma's `level` at each of `BRIGHTNESSES`."""
    return _raised(scales, level, is_noisy) * _lowered(scales[0])


def _raised(scales: list[Blocks], level: float, is_noisy: bool) -> Float32:
    """Measure the luma again in each range of brightness."""
    factors = np.full(len(BRIGHTNESSES), np.nan)
    for index in range(len(factors)):
        own = [blocks.between(*_EDGES[index : index + 2]) for blocks in scales[:2]]
        if min(len(blocks.brightness) for blocks in own) >= _FEWEST_BLOCKS:
            reading = read_levels(own, is_noisy)
            most = np.interp(reading.smoothed, (0, 1), _MOST)
            factors[index] = np.clip(reading.levels[0] / (level + TINY), 1, most)
    known = np.flatnonzero(np.isfinite(factors))
    if not known.size:
        return np.ones(len(factors), np.float32)
    filled = np.interp(np.arange(len(factors)), known, factors[known])
    return np.asarray(filled, np.float32)


def _lowered(blocks: Blocks) -> Float32:
    """Compare the shadows with the rest. They get the most gain, so a smear shows."""
    factors = np.ones(len(BRIGHTNESSES), np.float32)
    *_, usual = split_bands(blocks.spectrum[:1])
    for index in np.flatnonzero(_EDGES[1:] < blocks.flat_brightness()):
        darker = blocks.between(-np.inf, _EDGES[index + 1])
        if len(darker.brightness) >= _FEWEST_BLOCKS:
            *_, own = split_bands(darker.spectrum)
            factors[index] = np.clip(own[0] / usual[0], _LEAST, 1)
    return factors
