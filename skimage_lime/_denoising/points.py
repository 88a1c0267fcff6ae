"""Put back the points of light that a denoiser took for noise, such as faint stars.

A point spreads over all of a block's coefficients, so each of them can lie under the
noise while the point stands far above it. What was removed is therefore blurred to
about the size of a point, and returned wherever it is too bright to have been noise.
"""

import numpy as np

from .._compute.jit import kernel
from .._compute.threads import run_kernel
from .._types import Float32
from .noise.noise_profile import BLOCK
from .strips import STEP

REACH = 1
# In standard deviations of the blurred noise: nothing returns below the first, which
# noise passes at one pixel in 1500, and all from the second on.
_DOUBTFUL, _CERTAIN = np.float32(3.2), np.float32(4.5)
# The blur, 1-2-1 along each axis, lowers a point's peak by about this.
_PEAK = np.float32(1.6)
# The share of each cosine coefficient's variance that the blur leaves.
_RESPONSE = np.cos(np.pi * np.arange(BLOCK) / (2 * BLOCK)) ** 4


def restore_points(
    denoised: Float32, noisy: Float32, sigmas: Float32, gains: Float32, workers: int
) -> None:
    """Mend a plane in place. `sigmas` and `gains` are as in `sliding_dct`."""
    variance = np.float32(_RESPONSE @ sigmas**2 @ _RESPONSE / BLOCK**2)
    removed = noisy - denoised

    def restore(first: int, end: int) -> None:
        line = np.empty(noisy.shape[1] + 2, np.float32)
        _restore(removed, variance, gains, line, denoised, first, end)

    run_kernel(restore, noisy.shape, workers)


@kernel
def _restore(
    removed: Float32,
    variance: np.float32,
    gains: Float32,
    line: Float32,
    denoised: Float32,
    first: int,
    end: int,
) -> None:
    num_rows, num_cols = removed.shape
    for row in range(first, end):
        above, below = removed[max(row - 1, 0)], removed[min(row + 1, num_rows - 1)]
        own, cells = removed[row], gains[min(row // STEP, len(gains) - 1)]
        for col in range(num_cols):
            line[col + 1] = above[col] + below[col] + own[col] + own[col]
        line[0], line[-1] = line[1], line[-2]
        for col in range(num_cols):
            blurred = line[col] + line[col + 2] + line[col + 1] + line[col + 1]
            blurred *= np.float32(1 / 16)
            noise = variance * cells[np.uintp(min(col // STEP, len(cells) - 1))]
            if blurred * abs(blurred) > _DOUBTFUL * _DOUBTFUL * noise > 0:
                share = (blurred / np.sqrt(noise) - _DOUBTFUL) / (_CERTAIN - _DOUBTFUL)
                denoised[row, col] += _PEAK * blurred * min(share, np.float32(1))
