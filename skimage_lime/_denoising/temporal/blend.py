"""Add a frame to a running mean, as far as the two agree (a Kalman filter).

Each cosine coefficient of each block moves from the mean towards the frame, the further
the more the mean is in doubt. That *doubt* is the noise left in the mean, plus whatever
part of the difference is too large to be noise: an error of the motion, or something
new. All variances here are in units of one frame's noise.

The new mean's spectrum is at hand, so the sliding DCT's first pass is done on the way.
"""

from typing import NamedTuple

import numpy as np

from ..._compute.jit import helper, kernel
from ..._compute.simd import BLOCK, aligned_empty, load_block, sum_of_floats, where
from ..._compute.simd.cosines import dct
from ..._compute.threads import run_kernel
from ..._types import Float32
from ..noise.noise_profile import FREQUENCY
from ..sliding_dct import SHIFT, TINY, keep_large
from ..strips import (
    STEP,
    add_block,
    clear_strip,
    empty_strips,
    gain_at,
    read_strip,
    write_strip,
)

# A block is in doubt from this share of the difference that noise alone would make.
# It is under 1, since an error of the motion hides in the noise long before it shows.
_BLOCK_LIMIT = np.float32(0.85)
# One coefficient is in doubt from this multiple, which noise passes once in 2000.
_COEFFICIENT_LIMIT = np.float32(12)
# Each frame has about this weight or more, so an unnoticed change fades in a second.
_LEAST_DOUBT = np.float32(0.07)
# Overlapping blocks average each other's noise, which leaves this share to filter.
OVERLAP = np.float32(0.75)
# A block's mean is never shrunk: that would darken shadows.
_SHRUNK = (FREQUENCY > 0).astype(np.float32)
_ZERO, _ONE, _PER_COEFFICIENT = np.float32(0), np.float32(1), np.float32(1 / BLOCK**2)


class Mean(NamedTuple):
    """A plane averaged over time, and the share of noise left in each 4 x 4 cell."""

    plane: Float32
    left: Float32


def blend(
    frame: Float32,
    old: Mean,
    sigmas: Float32,
    gains: Float32,
    fresh: float,
    workers: int,
) -> tuple[Mean, Float32]:
    """Return the new mean, and a roughly denoised copy of it.

    `sigmas` and `gains` describe a frame's noise, as in `sliding_dct`. Only the share
    `fresh` of its variance changes from frame to frame, and can be averaged away.
    """
    new = Mean(np.empty_like(frame), np.empty_like(old.left))
    pilot = np.empty_like(frame)
    variances = np.square(sigmas.T, dtype=np.float32, order="C") + np.float32(TINY)
    noise: tuple[Float32, Float32] = np.reciprocal(variances), variances * _SHRUNK
    share = np.float32(fresh)

    def run(first: int, end: int) -> None:
        scratch = empty_strips(6, frame.shape[1]), aligned_empty((BLOCK, BLOCK), "f")
        _blend(frame, *old, *noise, gains, share, *scratch, *new, pilot, first, end)

    run_kernel(run, frame.shape, workers, multiple=STEP)
    return new, pilot


@helper
def _weigh(surprise: Float32, left: np.float32) -> Float32:
    """Return the frame's weight in each coefficient, given the squared differences."""
    expected = _ONE + left
    mismatch = sum_of_floats(surprise) * _PER_COEFFICIENT - _BLOCK_LIMIT * expected
    excess = surprise - _COEFFICIENT_LIMIT * expected
    doubt = where(excess > 0, excess, 0) + (
        max(left, _LEAST_DOUBT) + max(mismatch, _ZERO)
    )
    return doubt / (doubt + _ONE)  # type: ignore[no-any-return]


@kernel
def _blend(
    frame: Float32,
    old_mean: Float32,
    old_left: Float32,
    precisions: Float32,
    variances: Float32,
    gains: Float32,
    fresh: np.float32,
    strips: Float32,
    block: Float32,
    new_mean: Float32,
    new_left: Float32,
    pilot: Float32,
    first: int,
    end: int,
) -> None:
    frame_strip, old_strip = strips[0], strips[1]
    mean_sums, mean_overlap = strips[2], strips[3]
    pilot_sums, pilot_overlap = strips[4], strips[5]
    for top in range(first - STEP - SHIFT, end, STEP):
        read_strip(frame, top, block, frame_strip)
        read_strip(old_mean, top, block, old_strip)
        clear_strip(mean_sums)
        clear_strip(pilot_sums)
        for col in range(-STEP - SHIFT, frame.shape[1], STEP):
            gain, left = gain_at(gains, top, col), gain_at(old_left, top, col)
            old = dct(load_block(old_strip, (BLOCK + col, 0)))
            change = dct(load_block(frame_strip, (BLOCK + col, 0))) - old
            precision = load_block(precisions, (0, 0)) * (_ONE / (gain * fresh))
            weight = _weigh(change * change * precision, left)
            new, rest = old + change * weight, weight - _ONE
            add_block(mean_sums, col, new)

            left = sum_of_floats(weight * weight + rest * rest * left)
            left *= _PER_COEFFICIENT
            if first <= top + SHIFT < end and 0 <= col + SHIFT < frame.shape[1]:
                new_left[(top + SHIFT) // STEP, (col + SHIFT) // STEP] = left
            gain *= _ONE - fresh + fresh * OVERLAP * left
            noise = load_block(variances, (0, 0)) * gain + TINY
            add_block(pilot_sums, col, keep_large(new, noise))
        write_strip(mean_sums, top, block, mean_overlap, new_mean, first, end)
        write_strip(pilot_sums, top, block, pilot_overlap, pilot, first, end)
