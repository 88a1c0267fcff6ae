"""Turn the steps across JPEG's grid of blocks into ramps.

In a dark picture the blocks differ by less than a grey level, and brightening
makes a mosaic of them. BM3D alone keeps them, since it finds many blocks with
the same step and takes that for structure.
"""

import numpy as np

from .._compute.threads import for_bands
from .._types import Array, Float32
from .noise.noise_profile import BLOCK, Grid

# Steps up to this many times the mean excess are evened out; twice that, not at all.
RANGE = 6.0
# The ramp spans half a block on each side.
REACH = BLOCK // 2


def deblock(planes: Float32, grid: Grid, corner: tuple[int, int], workers: int) -> None:
    """Even out, in place, the planes that lie at `corner` in the image."""
    limit = RANGE * grid.excess
    top, left = ((grid.origin[k] - corner[k]) % BLOCK for k in (0, 1))
    num_rows, num_cols = planes.shape[1:]

    def across_rows(cols: slice) -> None:
        _ramp(planes[:, :, cols], top, limit)

    def across_cols(rows: slice) -> None:
        _ramp(planes[:, rows].swapaxes(1, 2), left, limit)

    for_bands(across_rows, (num_cols, num_rows), workers)
    for_bands(across_cols, (num_rows, num_cols), workers)


def _ramp(planes: Array, first: int, limit: float) -> None:
    """Spread the steps before the rows ``first::8`` over the rows around them."""
    first += BLOCK * (first < REACH)
    end = max(planes.shape[1] - REACH + 1, first)

    def beside(offset: int) -> Array:
        return planes[:, first + offset : end + offset : BLOCK]

    slope = (beside(1) - beside(0) + beside(-1) - beside(-2)) / 2
    step = beside(0) - beside(-1) - slope
    step *= np.clip(2 - np.abs(step) / limit, 0, 1)
    for distance in range(REACH):
        share = step * ((REACH - distance - 0.5) / BLOCK)
        beside(distance)[...] -= share
        beside(-1 - distance)[...] += share
