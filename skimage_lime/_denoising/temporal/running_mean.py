"""Average one plane over time, and remove from it the noise that is left."""

import numpy as np

from ..._types import Float32
from ..pyramid import cell_means, halve_cells
from ..sliding_dct import wiener_filter
from .blend import OVERLAP, Mean, blend
from .warp import warp

# So much doubt makes a place start afresh.
_UNKNOWN = np.float32(1e4)
# Something large and faint can hide in the noise of each block, and leave a ghost.
# So the difference is also averaged over about 450 pixels. From this multiple of its
# variance on, which noise passes once in 400, each further one adds so much doubt.
_WIDE_PIXELS, _WIDE_LIMIT, _WIDE_DOUBT = 450, 9, 0.1
# Compression shifts whole areas by about this much when nothing has changed.
_ROUNDING = 0.3 / 255
# Every seventh pixel is plenty for a median, and misses the grid of a codec's blocks.
_SPARSE = np.s_[::7, ::7]
_MEDIAN_OF_NORMAL = 0.6745


class RunningMean:
    """One plane's memory. For each frame but the first, `move` comes before `add`."""

    def __init__(self) -> None:
        self._mean: Mean | None = None

    def move(self, flow: Float32, workers: int) -> None:
        """Bring the mean to where the scene now is."""
        assert self._mean is not None
        self._mean = warp(self._mean, flow, workers)

    def fresh_variance(self, plane: Float32) -> float:
        """Return the variance of the noise that a plane and the mean do not share."""
        assert self._mean is not None
        typical = np.median(np.abs(plane[_SPARSE] - self._mean.plane[_SPARSE]))
        left = np.median(self._mean.left[_SPARSE])
        return float((typical / _MEDIAN_OF_NORMAL) ** 2 / (1 + left))

    def add(
        self,
        plane: Float32,
        sigmas: Float32,
        wide_sigma: float,
        gains: Float32,
        fresh: float,
        out: Float32,
        workers: int,
    ) -> Float32:
        """Write the denoised plane to `out`, and return the `gains` it was filtered by.

        `wide_sigma` is the white noise that is as strong at the widest scale. The other
        arguments are those of `blend`.
        """
        if self._mean is None:
            old = Mean(plane, np.full_like(gains, _UNKNOWN))
        else:
            old = self._mean
            variances = wide_sigma**2 * gains * (1 + old.left) / _WIDE_PIXELS
            surprise = _wide_difference(plane, old.plane, workers) ** 2
            surprise /= variances + _ROUNDING**2
            np.add(old.left, _WIDE_DOUBT * (surprise - _WIDE_LIMIT).clip(0), old.left)
        self._mean, pilot = blend(plane, old, sigmas, gains, fresh, workers)
        gains = gains * (1 - fresh + fresh * OVERLAP * _at_corners(self._mean.left))
        wiener_filter(self._mean.plane, pilot, sigmas, gains, out, workers)
        return gains


def _wide_difference(plane: Float32, other: Float32, workers: int) -> Float32:
    """Return the mean difference around each cell."""
    blocks = halve_cells(cell_means(plane, workers) - cell_means(other, workers))
    blurred = _at_corners(_at_corners(blocks)[::-1, ::-1])[::-1, ::-1]
    return blurred.repeat(2, axis=0).repeat(2, axis=1)


def _at_corners(cells: Float32) -> Float32:
    """Return the mean of the four cells that meet at each one's upper left corner."""
    padded = np.pad(cells, (1, 0), mode="edge")
    pairs = padded[1:] + padded[:-1]
    return np.asarray((pairs[:, 1:] + pairs[:, :-1]) / 4)
