"""Denoise a plane in overlapping blocks, by the discrete cosine transform (DCT).

A block's scene gathers in a few large coefficients, and its noise does not. A first
pass drops the small ones. A second, on blocks that lie between those of the first,
weighs each coefficient by its share of signal in the first result (Wiener filtering).
This is BM3D without the groups: a little less clean, and ten times as fast.
"""

import numpy as np

from .._compute.jit import helper, kernel
from .._compute.simd import BLOCK, aligned_empty, load_block, where
from .._compute.simd.cosines import dct
from .._compute.threads import run_kernel
from .._types import Float32
from .strips import (
    STEP,
    add_block,
    clear_strip,
    empty_strips,
    gain_at,
    read_strip,
    write_strip,
)

# How far a pixel's result depends on others: each pass reaches across one block.
REACH = 2 * BLOCK
# A coefficient is dropped below the first of these multiples of the noise's variance,
# and kept from the second on. A ramp between them keeps video from sparkling.
_DROPPED, _KEPT = 6.0, 12.0
# The first pass's blocks start this far before a cell, which puts it in their middle.
SHIFT = STEP // 2
# Far below any noise, and keeps the divisions finite.
TINY = 1e-18


def sliding_dct(
    planes: Float32, sigmas: Float32, gains: Float32, workers: int
) -> Float32:
    """Return (K, M, N) planes without their noise.

    `sigmas` is (K, 8, 8): the noise's standard deviation in each coefficient. `gains`
    multiplies its variance, and has one value for each cell of 4 x 4 pixels.
    """
    _, num_rows, num_cols = planes.shape
    if min(num_rows, num_cols) < BLOCK:
        padding = [(0, max(BLOCK - size, 0)) for size in (0, num_rows, num_cols)]
        padded = np.pad(planes, [(0, 0), *padding[1:]], mode="symmetric")
        result = sliding_dct(padded, sigmas, gains, workers)
        return np.ascontiguousarray(result[:, :num_rows, :num_cols])
    result = np.empty(planes.shape, np.float32)
    pilot = np.empty((num_rows, num_cols), np.float32)
    for plane, own, out in zip(planes, sigmas, result, strict=True):
        run_kernel(_run, out.shape, workers, plane, None, _variances(own), gains, pilot)
        wiener_filter(plane, pilot, own, gains, out, workers)
    return result


def wiener_filter(
    plane: Float32,
    pilot: Float32,
    sigmas: Float32,
    gains: Float32,
    out: Float32,
    workers: int,
) -> None:
    """Run the second pass on one plane, given the first one's result as `pilot`."""
    run_kernel(_run, out.shape, workers, plane, pilot, _variances(sigmas), gains, out)


@helper
def keep_large(spectrum: Float32, noise: Float32) -> Float32:
    """Return a spectrum without the coefficients that noise could have made."""
    kept = (spectrum * spectrum / noise - _DROPPED) * (1 / (_KEPT - _DROPPED))
    kept = where(kept > 0, kept, 0)
    return where(kept > 1, spectrum, spectrum * kept)  # type: ignore[no-any-return]


def _variances(sigmas: Float32) -> Float32:
    """Transpose, as strips do. A block's mean is never shrunk: that would darken it."""
    variances = np.square(sigmas.T, dtype=np.float32, order="C")
    variances[0, 0] = 0
    return variances


def _run(
    noisy: Float32,
    pilot: Float32 | None,
    variances: Float32,
    gains: Float32,
    out: Float32,
    first: int,
    end: int,
) -> None:
    strips, block = empty_strips(4, out.shape[1]), aligned_empty((BLOCK, BLOCK), "f")
    guide, wiener = (noisy, False) if pilot is None else (pilot, True)
    _filter(noisy, guide, wiener, variances, gains, strips, block, out, first, end)


@kernel
def _filter(
    noisy: Float32,
    pilot: Float32,
    wiener: bool,
    variances: Float32,
    gains: Float32,
    strips: Float32,
    block: Float32,
    out: Float32,
    first: int,
    end: int,
) -> None:
    noisy_strip, pilot_strip, sums, overlap = strips[0], strips[1], strips[2], strips[3]
    shift = 0 if wiener else SHIFT
    for top in range((first + shift) // STEP * STEP - STEP - shift, end, STEP):
        read_strip(noisy, top, block, noisy_strip)
        if wiener:
            read_strip(pilot, top, block, pilot_strip)
        clear_strip(sums)
        for left in range(-STEP - shift, out.shape[1], STEP):
            place = (BLOCK + left, 0)
            noise = load_block(variances, (0, 0)) * gain_at(gains, top, left) + TINY
            spectrum = dct(load_block(noisy_strip, place))
            if wiener:
                signal = dct(load_block(pilot_strip, place))
                power = signal * signal + 1e3 * TINY
                spectrum = spectrum * (power / (power + noise))
            else:
                spectrum = keep_large(spectrum, noise)
            add_block(sums, left, spectrum)
        write_strip(sums, top, block, overlap, out, first, end)
