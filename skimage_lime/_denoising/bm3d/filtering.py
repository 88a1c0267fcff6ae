"""Filter groups of similar blocks together, and add them back in their places.

A group is transformed block by block, and then by a Haar wavelet across its
blocks. What the blocks share gathers in a few large coefficients, while the
noise stays spread over all of them. The first stage keeps the large ones (the
paper's hard thresholding); the second weighs each by the share of signal in it,
as the first stage's result shows it (Wiener filtering).
"""

import numpy as np
from numba import int64

from ..._compute.jit import helper, kernel
from ..._compute.simd import (
    BLOCK,
    aligned_empty,
    load_block,
    load_lanes,
    multiply_blocks,
    store_block,
    store_lanes,
    sum_of_floats,
    where,
)
from ..._compute.simd.cosines import dct, inverse_dct, transpose
from ..._types import Float32, Int32
from .bases import BIOR, KAISER, KAISER_TAPS
from .geometry import MAX_GROUP

# The paper's hard threshold, in standard deviations of the noise.
_THRESHOLD = 2.7
_SQRT_HALF = 0.5**0.5
_ZEROS = np.zeros((BLOCK, BLOCK), np.float32)
_ONES = np.ones((BLOCK, BLOCK), np.float32)
# Zero at a block's mean, and one elsewhere.
_DETAIL = np.minimum(np.arange(BLOCK**2), 1).astype(np.float32).reshape(BLOCK, BLOCK)


def filter_groups(
    noisy: Float32,
    pilot: Float32 | None,
    groups: tuple[Int32, Int32],
    variances: Float32,
    gains: Float32,
) -> Float32:
    """Filter every group of a tile.

    Parameters
    ----------
    noisy : (K, M, N) array
        The tile's planes.
    pilot : (K, M, N) array or None
        The first stage's result, or None in the first stage.
    groups : tuple of arrays
        What `match_blocks` returns.
    variances : (K, 8, 8) array
        The noise's variance in each coefficient, all above zero: of the wavelets
        in the first stage, and of the cosine transform in the second.
    gains : (R, C) array
        What multiplies those variances in each group.

    Returns
    -------
    sums : (2, K, M, N) array
        The weighted sum of each pixel's estimates, and the sum of the weights.
    """
    sums = np.zeros((2, *noisy.shape), np.float32)
    spectra = aligned_empty((2, MAX_GROUP, BLOCK, BLOCK), np.float32)
    line = np.zeros(BLOCK + noisy.shape[2], np.float32)
    wiener = pilot is not None
    if wiener:  # Cosine spectra are left transposed.
        variances = np.ascontiguousarray(variances.swapaxes(1, 2))
    for channel, plane in enumerate(noisy):
        pilot_plane = plane if pilot is None else pilot[channel]
        _filter(
            plane,
            pilot_plane,
            wiener,
            *groups,
            *BIOR,
            variances[channel],
            gains,
            spectra[0],
            spectra[1],
            line,
            sums[0, channel],
            sums[1, channel],
        )
    return sums


@kernel
def _filter(
    noisy: Float32,
    pilot: Float32,
    wiener: bool,
    corners: Int32,
    sizes: Int32,
    forward: Float32,
    inverse: Float32,
    variances: Float32,
    gains: Float32,
    spectrum: Float32,
    pilot_spectrum: Float32,
    line: Float32,
    estimates: Float32,
    weights: Float32,
) -> None:
    for row in range(sizes.shape[0]):
        for col in range(sizes.shape[1]):
            size, members, gain = sizes[row, col], corners[row, col], gains[row, col]
            if size == 0:
                continue
            _analyze(noisy, members, size, wiener, forward, spectrum)
            if wiener:
                _analyze(pilot, members, size, wiener, forward, pilot_spectrum)
            noise_left = _shrink(
                spectrum, pilot_spectrum, wiener, size, variances, gain
            )
            _synthesize(
                spectrum,
                members,
                size,
                wiener,
                inverse,
                1 / noise_left,
                estimates,
                weights,
            )
    _spread(weights, line)


@helper
def _butterflies(spectrum: Float32, size: int, gap: int) -> None:
    """Apply one level of the Haar transform, which is its own inverse."""
    first = 0
    while first < size:
        one = load_block(spectrum, (first, 0, 0)) * _SQRT_HALF
        other = load_block(spectrum, (first + gap, 0, 0)) * _SQRT_HALF
        store_block(spectrum, (first, 0, 0), one + other)
        store_block(spectrum, (first + gap, 0, 0), one - other)
        first += 2 * gap


@helper
def _analyze(
    plane: Float32,
    members: Int32,
    size: int,
    wiener: bool,
    forward: Float32,
    spectrum: Float32,
) -> None:
    """Store the 3-D transform of a group in `spectrum`."""
    for member in range(size):
        corner, place = (members[member, 0], members[member, 1]), (member, 0, 0)
        if wiener:
            store_block(spectrum, place, dct(transpose(dct(load_block(plane, corner)))))
        else:
            half_done = multiply_blocks(plane, corner, load_block(forward, (1, 0, 0)))
            store_block(spectrum, place, multiply_blocks(forward, (0, 0, 0), half_done))
    gap = int64(1)  # A plain constant would compile the helper once more.
    while gap < size:
        _butterflies(spectrum, size, gap)
        gap *= 2


@helper
def _shrink(
    spectrum: Float32,
    pilot_spectrum: Float32,
    wiener: bool,
    size: int,
    variances: Float32,
    gain: float,
) -> float:
    """Shrink a group's spectrum, and return the variance of the noise left in it."""
    noise = load_block(variances, (0, 0)) * gain
    noise_left = load_block(_ZEROS, (0, 0))
    for member in range(size):
        block = load_block(spectrum, (member, 0, 0))
        if wiener:
            signal = load_block(pilot_spectrum, (member, 0, 0))
            kept = signal * signal / (signal * signal + noise)
        else:
            large = block * block > noise * _THRESHOLD**2
            kept = where(large, load_block(_ONES, (0, 0)), 0)
        if member == 0:
            # The group's mean is never shrunk: that would darken the shadows.
            kept = where(load_block(_DETAIL, (0, 0)) > 0, kept, 1)
        store_block(spectrum, (member, 0, 0), block * kept)
        noise_left = noise_left + kept * kept
    return sum_of_floats(noise_left * noise)  # type: ignore[no-any-return]


@helper
def _synthesize(
    spectrum: Float32,
    members: Int32,
    size: int,
    wiener: bool,
    inverse: Float32,
    weight: float,
    estimates: Float32,
    weights: Float32,
) -> None:
    """Turn a spectrum back into blocks, and add them to the weighted sums."""
    gap = size // 2
    while gap > 0:
        _butterflies(spectrum, size, gap)
        gap //= 2
    for member in range(size):
        corner, place = (members[member, 0], members[member, 1]), (member, 0, 0)
        if wiener:
            half_done = transpose(inverse_dct(load_block(spectrum, place)))
            _add(estimates, corner, inverse_dct(half_done), weight)
        else:
            half_done = multiply_blocks(spectrum, place, load_block(inverse, (1, 0, 0)))
            _add(
                estimates,
                corner,
                multiply_blocks(inverse, (0, 0, 0), half_done),
                weight,
            )
        weights[np.uintp(corner[0]), np.uintp(corner[1])] += weight


@helper
def _add(sums: Float32, corner: tuple[int, int], block: Float32, weight: float) -> None:
    weighted = block * load_block(KAISER, (0, 0)) * weight
    store_block(sums, corner, load_block(sums, corner) + weighted)


@helper
def _spread(weights: Float32, line: Float32) -> None:
    """Spread the weight at each block's corner over its pixels, by the window."""
    num_rows, num_cols = weights.shape
    for row in range(num_rows - 1, -1, -1):  # Upwards, so that it can work in place.
        for start in range(0, num_cols, BLOCK):
            col = min(start, num_cols - BLOCK)
            total = load_lanes(weights, (row, col)) * KAISER_TAPS[0]
            for k in range(1, min(BLOCK, row + 1)):
                total += load_lanes(weights, (row - k, col)) * KAISER_TAPS[k]
            store_lanes(line, (BLOCK + col,), total)
        for start in range(0, num_cols, BLOCK):
            col = min(start, num_cols - BLOCK)
            total = load_lanes(line, (BLOCK + col,)) * KAISER_TAPS[0]
            for k in range(1, BLOCK):
                total += load_lanes(line, (BLOCK + col - k,)) * KAISER_TAPS[k]
            store_lanes(weights, (row, col), total)
