"""Allow for the errors of compression, which the flattest blocks do not show.

Those are the very blocks that JPEG or a video codec has emptied. So its errors are
inferred from its traces: the steps at its grid, and terraces. Noise dithers: it lets
the mean of an area lie between two grey levels. Where a codec has wiped it away, a
whole area rounds the same way, and brightening shows the outline of that terrace.
"""

from typing import NamedTuple

import numpy as np

from ..._types import Array, Float32
from .noise_profile import BLOCK, Grid
from .patches import patch_corners

# JPEG's error is this multiple of the excess step at its grid, up to a limit.
_JPEG_ERROR, _LARGEST_JPEG_ERROR = 16.0, 9 / 255
# The chroma of smoothed noise is taken to have at least this multiple of the luma's.
_CHROMA_PER_LUMA = 1.2
# Blotches of colour are this share of the noise, up to about a step of 8-bit chroma.
_BLOTCH_SHARE, _LARGEST_BLOTCH = 0.4, 1.6 / 255
# Terraces are filtered as white noise of so many times their height, at each scale.
_TERRACES = np.array([2.5, 5, 10, 16])
# A square of this side is blank by chance only if its noise is well under a level.
_SIDE = 4
# Terraces count for nothing up to the first share of blank squares, and fully from the
# second on.
_BLANK_SHARES = 0.3, 0.6
# Larger steps than those of 8 bits were drawn on purpose.
_HIGHEST_TERRACE = 1 / 255
# Larger steps are the scene's, and count for no more than this in the measurement.
_LARGEST_GRID_STEP = 4 / 255
# An excess below this, or below the spread of the other steps, is chance.
_CHANCE = 0.05 / 255


class Compression(NamedTuple):
    """The traces that compression has left in an image."""

    grid: Grid
    rounding: float

    @classmethod
    def find(cls, patches: Float32, shape: tuple[int, int]) -> "Compression":
        """Look for them in the patches of an image of this shape."""
        return cls(find_grid(patches, shape), find_rounding(patches))

    @property
    def jpeg_error(self) -> float:
        """The level of the error that JPEG's grid points to."""
        return min(_JPEG_ERROR * self.grid.excess, _LARGEST_JPEG_ERROR)

    def least_levels(self, levels: Array, wiped: float) -> Array:
        """Return the floor under each scale and plane, given its measured level."""
        least = np.outer(self.rounding * _TERRACES, np.ones(levels.shape[1]))
        least[:, 1:] = np.maximum(
            least[:, 1:], wiped * _CHROMA_PER_LUMA * levels[:, :1]
        )
        return np.asarray(np.maximum(least, self.jpeg_error))

    def blotches(self, chroma_level: float, wiped: float) -> float:
        """Return the size of the errors in chroma that are wider than any scale."""
        measured = wiped * min(_BLOTCH_SHARE * chroma_level, _LARGEST_BLOTCH)
        return max(measured, 255 * self.rounding * _LARGEST_BLOTCH)


def find_rounding(patches: Float32) -> float:
    """Return the height of the terraces in an image's sampled patches, or 0."""
    corners = patches[:, :, ::_SIDE, ::_SIDE]
    blank = ~np.isnan(corners[0])
    for row, col in (0, -1), (-1, 0), (-1, -1), (1, 2), (2, 1):
        others = patches[:, :, row % _SIDE :: _SIDE, col % _SIDE :: _SIDE]
        blank &= (others == corners).all(axis=0)
    # Black and white are blank because they are clipped.
    unclipped = ((corners > 0) & (corners < 1)).any(axis=0)
    share = (blank & unclipped).sum() / max(unclipped.sum(), 1)
    if share <= _BLANK_SHARES[0]:
        return 0.0
    steps = np.abs(np.diff(corners, axis=-1))
    least = steps.min(where=steps > 0, initial=np.inf)
    if least > 2.5 * _HIGHEST_TERRACE:  # Video's own steps are a little over one.
        return 0.0
    return float(min(least, _HIGHEST_TERRACE) * np.interp(share, _BLANK_SHARES, (0, 1)))


def find_grid(patches: Float32, shape: tuple[int, int]) -> Grid:
    """Measure the grid on an image's sampled patches. A crop may have shifted it."""
    luma = np.nan_to_num(patches.mean(axis=0), copy=False)
    origin, excesses = [], []
    for axis, starts in enumerate(patch_corners(shape), start=1):
        steps = np.minimum(np.abs(np.diff(luma, axis=axis)), _LARGEST_GRID_STEP)
        steps = steps.mean(axis=3 - axis)
        steps -= steps.mean(axis=1, keepdims=True)  # Busy patches would add noise.
        phases = (starts[:, np.newaxis] + np.arange(1, luma.shape[-1])).ravel() % BLOCK
        means = np.bincount(phases, steps.ravel()) / np.bincount(phases)
        origin.append(int(means.argmax()))
        *others, highest = np.sort(means)
        excesses.append(highest - others[-1] - np.std(others))
    return Grid((origin[0], origin[1]), max(float(min(excesses)) - _CHANCE, 0.0))
