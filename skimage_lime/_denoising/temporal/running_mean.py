"""Average one plane over time, and remove from it the noise that is left."""

import numpy as np

from ..._compute.gaussian import blur_band
from ..._compute.jit import kernel
from ..._compute.simd import BLOCK, load_block, sum_of_floats
from ..._compute.spares import Spares
from ..._compute.threads import run_kernel
from ..._types import Float32
from ..bm3d.stages import bm3d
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
# So many rows are plenty for a median.
_SAMPLED_ROWS = 50
# The past has failed a place that keeps more than the first share of its noise, and a
# frame that has more than the second share of such places.
_UNAIDED, _MOSTLY_UNAIDED = 0.6, 0.1
_SMOOTHING = np.array([0.5, 0.25], np.float32)
_MEDIAN_OF_NORMAL = 0.6745


class RunningMean:
    """One plane's memory. For each frame but the first, `move` comes before `add`."""

    def __init__(self, spares: Spares, *, may_group: bool = False) -> None:
        self._mean: Mean | None = None
        self._spares, self._may_group = spares, may_group
        # The gains that the last frame was filtered by, and whether that was in BM3D's
        # groups, for want of a past.
        self.gains, self.grouped = np.ones((1, 1), np.float32), False

    def move(self, flow: Float32, workers: int) -> None:
        """Bring the mean to where the scene now is."""
        assert self._mean is not None
        self._mean = warp(self._mean, flow, self._spares, workers)

    def fresh_variance(self, plane: Float32) -> float:
        """Return the variance of the noise that a plane and the mean do not share."""
        assert self._mean is not None
        # An odd step misses the grid of a codec's blocks.
        sparse = (slice(None, None, len(plane) // _SAMPLED_ROWS | 1),) * 2
        typical = np.median(np.abs(plane[sparse] - self._mean.plane[sparse]))
        left = np.median(self._mean.left[sparse])
        return float((typical / _MEDIAN_OF_NORMAL) ** 2 / (1 + left))

    def add(
        self,
        plane: Float32,
        sigmas: Float32,
        wide_sigma: float,
        gains: Float32,
        out: Float32,
        fresh: float,
        workers: int,
    ) -> None:
        """Write the denoised plane to `out`.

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
        may_group = self._may_group and self._mean is not None
        self._mean, pilot = blend(
            plane, old, sigmas, gains, fresh, self._spares, workers
        )
        del old  # Its memory is free for what follows.
        gains = gains * (1 - fresh + fresh * OVERLAP * _at_corners(self._mean.left))
        self.grouped = may_group and bool(
            np.mean(self._mean.left > _UNAIDED) > _MOSTLY_UNAIDED
        )
        if self.grouped:
            mean = self._mean.plane[np.newaxis]
            (out[...],) = bm3d(mean, sigmas[np.newaxis], gains, workers)
        else:
            wiener_filter(self._mean.plane, pilot, sigmas, gains, out, workers)
        self.gains = gains


def _wide_difference(plane: Float32, other: Float32, workers: int) -> Float32:
    """Return the mean difference around each cell."""
    blocks = np.empty(np.array(plane.shape) // BLOCK, np.float32)
    shape = len(blocks), BLOCK * plane.shape[1]
    run_kernel(_block_differences, shape, workers, plane, other, blocks)
    blurred = blur_band(blocks[np.newaxis], _SMOOTHING)[0]
    return np.asarray(blurred.repeat(2, axis=1).repeat(2, axis=0))


@kernel
def _block_differences(
    plane: Float32, other: Float32, blocks: Float32, first: int, end: int
) -> None:
    for row in range(first, end):
        for col in range(blocks.shape[1]):
            corner = BLOCK * row, BLOCK * col
            apart = load_block(plane, corner) - load_block(other, corner)
            blocks[row, col] = sum_of_floats(apart) / BLOCK**2


def _at_corners(cells: Float32) -> Float32:
    """Return the mean of the four cells that meet at each one's upper left corner."""
    padded = np.pad(cells, (1, 0), mode="edge")
    pairs = padded[1:] + padded[:-1]
    return np.asarray((pairs[:, 1:] + pairs[:, :-1]) / 4)
