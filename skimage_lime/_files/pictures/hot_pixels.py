"""Replace a mosaic's hot pixels, and keep its stars.

A lens spreads even a star over the photosites next to the brightest one. A hot pixel
is a fault of one photosite, and its neighbours are no brighter than their surround.
A peak that is too faint to tell is left alone.
"""

import numpy as np

from ..._compute.threads import for_each
from ..._types import Array

_REACH = 2
_OFFSETS = np.argwhere(np.ones((2 * _REACH + 1,) * 2)) - _REACH
_NEXT_TO = abs(_OFFSETS).sum(axis=1) == 1
_RING = abs(_OFFSETS).max(axis=1) == _REACH
# The least share of a star's peak that the four photosites next to it get.
# The sharpest lenses give them about 0.2, less what their filters hold back.
_STAR_SPILL = 0.08
# The most that a hot pixel leaks into them.
_CROSSTALK = 0.02
# The spill's own noise is about 0.6 of one photosite's. It must lie within three times
# that of the crosstalk, and two times below a star's.
_WITHIN, _BELOW = 1.8, 1.2
# Only a peak of this many median differences between neighbours is looked at.
_PROMINENCE = 4
# For Gaussian noise, with the largest of the ring's deviations left out.
_NOISE_PER_DEVIATION = 1.6
# This many rows stay in the processor's cache.
_BAND = 64


def remove_hot_pixels(mosaic: Array, pattern: Array, workers: int = 1) -> None:
    """Mend in place. `pattern` is the tile of colours that the mosaic repeats."""
    period = len(pattern)
    rows, cols = _find_peaks(mosaic, max(period, _REACH), workers)
    phases = rows % period * period + cols % period
    for phase in np.unique(phases):
        colors = pattern[tuple(((divmod(phase, period) + _OFFSETS) % period).T)]
        row, col = rows[phases == phase], cols[phases == phase]
        patches = mosaic[row + _OFFSETS[:, :1], col + _OFFSETS[:, 1:]]
        is_hot, expected = _judge(patches.astype(np.float32), colors)
        mosaic[row[is_hot], col[is_hot]] = np.rint(expected[is_hot])


def _find_peaks(mosaic: Array, step: int, workers: int) -> tuple[Array, Array]:
    """Find what stands above the four photosites of its colour that are `step` away."""
    if min(mosaic.shape) <= 2 * step:
        return np.empty(0, int), np.empty(0, int)
    sample = mosaic[:: 1 + len(mosaic) // 32].astype(np.int32)
    usual = max(int(np.median(abs(sample[:, step:] - sample[:, :-step]))), 1)
    found = []

    def search(top: int) -> None:
        band = mosaic[top : top + _BAND + 2 * step]
        inner = slice(step, -step)
        before, after = slice(-2 * step), slice(2 * step, None)
        around = np.maximum(band[before, inner], band[after, inner])
        np.maximum(around, band[inner, before], out=around)
        np.maximum(around, band[inner, after], out=around)
        height = np.maximum(band[inner, inner], around) - around
        places = np.flatnonzero(height > _PROMINENCE * usual)
        found.append(places + top * height.shape[1])

    for_each(search, range(0, len(mosaic) - 2 * step, _BAND), workers)
    rows, cols = np.divmod(np.concatenate(found), mosaic.shape[1] - 2 * step)
    return rows + step, cols + step


def _judge(patches: Array, colors: Array) -> tuple[Array, Array]:
    """Tell which of the (25, K) patches have a hot centre, and what belongs there."""
    center = len(patches) // 2
    surround = np.zeros_like(patches)
    # Medians, since another hot pixel may lie among the rest.
    for color in np.unique(colors[_RING]):
        surround[colors == color] = np.median(patches[_RING & (colors == color)], 0)
    excess = patches - surround
    # From the mean deviation. It includes any texture, which hides a spill as well.
    deviations = abs(excess[_RING])
    usual = (deviations.sum(axis=0) - deviations.max(axis=0)) / (len(deviations) - 1)
    noise = np.maximum(_NOISE_PER_DEVIATION * usual, 0.5)
    peak, spill = excess[center], np.median(excess[_NEXT_TO], axis=0)
    is_hot = spill < _CROSSTALK * peak + _WITHIN * noise
    is_hot &= np.maximum(spill, 0) < _STAR_SPILL * peak - _BELOW * noise
    return is_hot, surround[center]
