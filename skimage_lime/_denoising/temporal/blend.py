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
from ..._compute.simd import BLOCK, prefetch, reciprocal, where
from ..._compute.simd.pairs import block_sums, load_pair, of_blocks
from ..._compute.threads import run_kernel
from ..._types import Float32
from ..sliding_dct import SHIFT, TINY, as_precisions, keep_large
from ..strips import (
    STEP,
    add_pair,
    as_pair,
    empty_strips,
    gains_at,
    read_strip,
    spectra_at,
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
    noise = as_pair(1 / (sigmas**2 + TINY)), as_precisions(sigmas)
    share = np.float32(fresh)

    def run(first: int, end: int) -> None:
        scratch = empty_strips(4, frame.shape[1])
        _blend(frame, *old, *noise, gains, share, *scratch, *new, pilot, first, end)

    run_kernel(run, frame.shape, workers, multiple=BLOCK)
    return new, pilot


@helper
def _above(values: Float32, least: Float32 | np.float32) -> Float32:
    return where(values > least, values, least)  # type: ignore[no-any-return]


@helper
def _trust(powers: Float32, scale: Float32, left: Float32) -> Float32:
    """Return the mean's weight in each coefficient: ``1 / (1 + doubt)``.

    The squared differences are ``powers * scale``, with one `scale` for each block.
    """
    expected = left + 1
    mismatch = block_sums(powers) * (scale * _PER_COEFFICIENT) - expected * _BLOCK_LIMIT
    least = _above(left, _LEAST_DOUBT) + _above(mismatch, _ZERO) + 1
    own = powers * scale + (least - expected * _COEFFICIENT_LIMIT)
    return reciprocal(_above(own, least))  # type: ignore[no-any-return]


@kernel
def _blend(
    frame: Float32,
    old_mean: Float32,
    old_left: Float32,
    precisions: Float32,
    pilot_precisions: Float32,
    gains: Float32,
    fresh: np.float32,
    strips: Float32,
    overlaps: Float32,
    rows: Float32,
    new_mean: Float32,
    new_left: Float32,
    pilot: Float32,
    first: int,
    end: int,
) -> None:
    frame_strip, old_strip, mean_sums, pilot_sums = (
        strips[0],
        strips[1],
        strips[2],
        strips[3],
    )
    for top in range(first - STEP - SHIFT, end, BLOCK):
        for index in range(2):
            read_strip(old_mean if index else frame, top, rows, strips[index])
        for col in range(-STEP - SHIFT, frame.shape[1], STEP):
            prefetch(frame, top + BLOCK + STEP, col)
            prefetch(old_mean, top + BLOCK + STEP, col)
            prefetch(new_mean, top, col)
            prefetch(pilot, top, col)
            gain, left = gains_at(gains, top, col), gains_at(old_left, top, col)
            seen = spectra_at(frame_strip, col)
            change = spectra_at(old_strip, col) - seen
            powers = change * change * load_pair(precisions, (0, 0))
            trust = _trust(powers, reciprocal(gain * fresh), left)
            new = seen + change * trust
            add_pair(mean_sums, col, new)

            # The noise that stays is (1 - trust) ** 2 + trust ** 2 * left.
            left = block_sums((trust * (left + 1) - 2) * trust) * _PER_COEFFICIENT + 1
            if 0 <= col + SHIFT < frame.shape[1]:
                row, cell = (top + SHIFT) // STEP, (col + SHIFT) // STEP
                for index, own in enumerate(of_blocks(left)):
                    if first <= STEP * (row + index) < end:
                        new_left[row + index, cell] = own
            gain = gain * (left * (fresh * OVERLAP) + (_ONE - fresh))
            add_pair(pilot_sums, col, keep_large(new, pilot_precisions, gain))
        for index in range(2):
            out = pilot if index else new_mean
            write_strip(strips[2 + index], top, rows, overlaps[index], out, first, end)
