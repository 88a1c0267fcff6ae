"""Run BM3D's two stages over an image, tile by tile."""

import itertools
from typing import NamedTuple

import numpy as np

from ..._compute.simd import BLOCK
from ..._compute.threads import for_bands, for_each
from ..._types import Float32
from .bases import BIOR, DCT, Basis, variances_in
from .filtering import filter_groups
from .geometry import MAX_GROUP, RADIUS, STEP, TILE_SHAPE
from .matching import match_blocks

# Noise this weak changes no 16-bit value.
_LEAST_SIGMA = 1e-6
# Surrounds the image, so that no block that sticks out of it is ever a match.
_FAR_AWAY = 1e15


class _Stage(NamedTuple):
    """What sets one stage apart.

    Two blocks match if their mean squared difference is below `tolerance` times
    the variance of the noise. The paper's fixed limits suit one range of noise;
    these do as well there, and also fit the faint noise of a dark photograph.

    The two `factors` multiply the noise's variance in luma and in chroma. Chroma
    has little detail, so it bears a higher threshold. Thresholding takes some of
    luma's detail with it, so the Wiener filter would see too little signal there.
    """

    basis: Basis
    max_group: int
    tolerance: float
    factors: tuple[float, float]


_THRESHOLDING = _Stage(BIOR, max_group=16, tolerance=20.0, factors=(1.0, 1.15))
_WIENER = _Stage(DCT, max_group=MAX_GROUP, tolerance=3.0, factors=(0.85, 1.0))


def bm3d(planes: Float32, sigmas: Float32, gains: Float32, workers: int) -> Float32:
    """Denoise planes whose noise is independent, with groups found on the first.

    Parameters
    ----------
    planes : (K, M, N) array
        Of any size, and left as they are.
    sigmas : (K, 8, 8) array
        The noise's standard deviation in each DCT coefficient of a block.
    gains : 2-D array
        Multiplies the noise's variance in each cell of 4 x 4 pixels, and is read in
        the middle of each reference block. No group is made where it is zero.
    workers : int
        The number of threads, on which the result does not depend.

    Returns
    -------
    denoised : (K, M, N) array
        A new array, which need not be contiguous.
    """
    _, num_rows, num_cols = planes.shape
    # Mirror the last rows and columns until the reference blocks cover them.
    padding = [(0, max(-size % STEP, BLOCK - size)) for size in (num_rows, num_cols)]
    if np.any(padding):
        planes = np.pad(planes, [(0, 0), *padding], mode="symmetric")
    variances = np.maximum(sigmas, _LEAST_SIGMA).astype(np.float32) ** 2
    rows, cols = (np.arange(1, size // STEP) for size in planes.shape[1:])
    gains = gains.take(rows, axis=0, mode="clip").take(cols, axis=1, mode="clip")
    gains[gains * variances.mean(axis=(1, 2)).max() <= (2 * _LEAST_SIGMA) ** 2] = 0
    pilot = _run_stage(_THRESHOLDING, planes, None, variances, gains, workers)
    final = _run_stage(_WIENER, planes, pilot, variances, gains, workers)
    return final[:, :num_rows, :num_cols]


def _run_stage(
    stage: _Stage,
    noisy: Float32,
    pilot: Float32 | None,
    dct_variances: Float32,
    gains: Float32,
    workers: int,
) -> Float32:
    variances = variances_in(stage.basis, dct_variances)
    variances[0] *= stage.factors[0]
    variances[1:] *= stage.factors[1]
    estimates = np.zeros(noisy.shape, np.float32)
    weights = np.zeros(noisy.shape, np.float32)

    def add_tile(references: tuple[slice, slice]) -> None:
        tile_gains = np.ascontiguousarray(gains[references])
        if not tile_gains.any():
            return
        tile = _Tile.around(references, noisy.shape[1:])
        noisy_tile = tile.cut(noisy)
        pilot_tile = None if pilot is None else tile.cut(pilot)
        guide = noisy_tile if pilot_tile is None else pilot_tile
        limits = tile_gains * (stage.tolerance * variances[0].sum())
        groups = match_blocks(guide[0], limits, stage.max_group)
        sums = filter_groups(noisy_tile, pilot_tile, groups, variances, tile_gains)
        estimates[tile.in_image] += sums[0][tile.in_tile]
        weights[tile.in_image] += sums[1][tile.in_tile]

    def average(rows: slice) -> None:
        band, covered = estimates[:, rows], weights[:, rows] > 0
        np.divide(band, weights[:, rows], out=band, where=covered)
        np.copyto(band, noisy[:, rows], where=~covered)

    # Tiles that are not neighbours never touch the same pixel. So four rounds need
    # no lock, and add to each pixel in the same order on any number of threads.
    rows, cols = (
        [slice(start, min(start + span, count)) for start in range(0, count, span)]
        for count, span in zip(gains.shape, np.array(TILE_SHAPE) // STEP, strict=True)
    )
    for first_row, first_col in itertools.product((0, 1), repeat=2):
        tiles = itertools.product(rows[first_row::2], cols[first_col::2])
        for_each(add_tile, tiles, workers)
    for_bands(average, noisy.shape[1:], workers)
    return estimates


class _Tile(NamedTuple):
    """Some reference blocks with their search windows, which may leave the image."""

    shape: tuple[int, ...]
    in_image: tuple[slice, ...]
    in_tile: tuple[slice, ...]

    @classmethod
    def around(cls, references: tuple[slice, slice], shape: tuple[int, ...]) -> "_Tile":
        sizes, in_image, in_tile = [], [slice(None)], [slice(None)]
        for span, size in zip(references, shape, strict=True):
            start = span.start * STEP - RADIUS
            stop = (span.stop - 1) * STEP + BLOCK + RADIUS
            first, end = max(start, 0), min(stop, size)
            sizes.append(stop - start)
            in_image.append(slice(first, end))
            in_tile.append(slice(first - start, end - start))
        return cls(tuple(sizes), tuple(in_image), tuple(in_tile))

    def cut(self, planes: Float32) -> Float32:
        tile = np.full((len(planes), *self.shape), _FAR_AWAY, np.float32)
        tile[self.in_tile] = planes[self.in_image]
        return tile
