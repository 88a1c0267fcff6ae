"""Denoise a plane in overlapping blocks, by the discrete cosine transform (DCT).

A block's scene gathers in a few large coefficients, and its noise does not. A first
pass drops the small ones. A second, on blocks that lie between those of the first,
weighs each coefficient by its share of signal in the first result (Wiener filtering).
This is BM3D without the groups: a little less clean, and ten times as fast.
"""

import numpy as np

from .._compute.jit import helper, kernel
from .._compute.simd import BLOCK, prefetch, reciprocal, where
from .._compute.simd.pairs import load_pair
from .._compute.threads import MAX_KERNEL_PIXELS, for_each, run_kernel
from .._types import Float32
from .noise.noise_profile import FREQUENCY
from .strips import (
    STEP,
    add_pair,
    as_pair,
    empty_strips,
    gains_at,
    read_strip,
    spectra_at,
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
# A block's mean is never shrunk: that would darken shadows.
_SHRUNK = FREQUENCY > 0


def sliding_dct(
    planes: Float32,
    sigmas: Float32,
    gains: Float32,
    workers: int,
    *,
    rough: bool = False,
) -> Float32:
    """Return (K, M, N) planes without their noise.

    `sigmas` is (K, 8, 8): the noise's standard deviation in each coefficient. `gains`
    multiplies its variance, and has one value for each cell of 4 x 4 pixels. If
    `rough`, only the first pass is run.
    """
    _, num_rows, num_cols = planes.shape
    if min(num_rows, num_cols) < BLOCK:
        padding = [(0, max(BLOCK - size, 0)) for size in (0, num_rows, num_cols)]
        padded = np.pad(planes, [(0, 0), *padding[1:]], mode="symmetric")
        result = sliding_dct(padded, sigmas, gains, workers, rough=rough)
        return np.ascontiguousarray(result[:, :num_rows, :num_cols])
    result = np.empty(planes.shape, np.float32)

    def filter_plane(index: int) -> None:
        plane, own, out = planes[index], sigmas[index], result[index]
        pilot = out if rough else np.empty_like(out)
        arguments = plane, None, as_precisions(own), gains, pilot
        run_kernel(_run, out.shape, workers, *arguments, multiple=BLOCK)
        if not rough:
            wiener_filter(plane, pilot, own, gains, out, workers)

    # Small planes have too few bands to share, and large ones too large a pilot.
    is_small = num_rows * num_cols < MAX_KERNEL_PIXELS
    for_each(filter_plane, range(len(planes)), workers if is_small else 1)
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
    arguments = plane, pilot, _variances(sigmas), gains, out
    run_kernel(_run, out.shape, workers, *arguments, multiple=BLOCK)


@helper
def keep_large(spectrum: Float32, precisions: Float32, gain: Float32) -> Float32:
    """Return a spectrum without the coefficients that noise could have made."""
    per_gain = reciprocal((gain + TINY) * (_KEPT - _DROPPED))
    kept = spectrum * spectrum * load_pair(precisions, (0, 0)) * per_gain
    kept = kept - _DROPPED / (_KEPT - _DROPPED)
    kept = where(kept > 0, kept, 0)
    return where(kept > 1, spectrum, spectrum * kept)  # type: ignore[no-any-return]


def as_precisions(sigmas: Float32) -> Float32:
    """Return the inverse variances that `keep_large` takes."""
    return 1 / (_variances(sigmas) + np.float32(TINY))


def _variances(sigmas: Float32) -> Float32:
    return as_pair(sigmas**2 * _SHRUNK)


def _run(
    noisy: Float32,
    pilot: Float32 | None,
    table: Float32,
    gains: Float32,
    out: Float32,
    first: int,
    end: int,
) -> None:
    """Run a pass. `table` has variances if there is a pilot, and else precisions."""
    guide, wiener = (noisy, False) if pilot is None else (pilot, True)
    scratch = empty_strips(3, out.shape[1])
    _filter(noisy, guide, wiener, table, gains, *scratch, out, first, end)


@kernel
def _filter(
    noisy: Float32,
    pilot: Float32,
    wiener: bool,
    table: Float32,
    gains: Float32,
    strips: Float32,
    overlaps: Float32,
    rows: Float32,
    out: Float32,
    first: int,
    end: int,
) -> None:
    noisy_strip, pilot_strip, sums = strips[0], strips[1], strips[2]
    shift = 0 if wiener else SHIFT
    for top in range(first - STEP - shift, end, BLOCK):
        for index in range(1 + wiener):
            read_strip(pilot if index else noisy, top, rows, strips[index])
        for left in range(-STEP - shift, out.shape[1], STEP):
            prefetch(noisy, top + BLOCK + STEP, left)
            prefetch(pilot, top + BLOCK + STEP, left)
            prefetch(out, top, left)
            spectra, gain = spectra_at(noisy_strip, left), gains_at(gains, top, left)
            if wiener:
                noise = load_pair(table, (0, 0)) * gain + TINY
                signal = spectra_at(pilot_strip, left)
                power = signal * signal + 1e3 * TINY
                spectra = spectra * (power / (power + noise))
            else:
                spectra = keep_large(spectra, table, gain)
            add_pair(sums, left, spectra)
        write_strip(sums, top, rows, overlaps[0], out, first, end)
