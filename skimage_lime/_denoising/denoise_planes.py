"""Remove the noise that a profile describes from planes of float32, scale by scale.

A filter on blocks of 8 x 8 cannot see noise that is wider than a block. So its result
is halved and filtered again, where blocks are twice as wide, and what that changes is
enlarged and added. One scale gets BM3D, and the others the much faster sliding DCT.
"""

import numpy as np

from .._compute.color_axes import OPPONENT, mix_planes
from .._types import Float32
from . import blotches, deblock, points, stripes
from . import sliding_dct as dct
from .black import keep_black
from .bm3d.geometry import STAGE_REACH, STEP
from .bm3d.stages import bm3d
from .noise.noise_profile import FREQUENCY, NUM_SCALES, NoiseProfile
from .pyramid import add_enlarged, cell_means, halve, halve_cells

# A chunk of an image is denoised as the whole would be if it has this margin, and
# starts at a multiple of the alignment. Stripes are found well within it.
CHUNK_OVERLAP = 2 * (2 * STAGE_REACH) + dct.REACH * (2**NUM_SCALES - 4)
CHUNK_OVERLAP += blotches.REACH * 2 ** (NUM_SCALES - 1)
CHUNK_OVERLAP += 2 * deblock.REACH + points.REACH
CHUNK_ALIGNMENT = STEP * 2 ** (NUM_SCALES - 1)
# Above this many pixels, BM3D runs at half size, in a quarter of the time. The lens and
# the camera leave such a picture little in its finest band, for which the DCT will do.
LARGE = 3_000_000
# The share of its noise that a finer scale leaves in each coefficient of the next: most
# in those that were the means of its blocks.
LEFT_OVER = np.interp(FREQUENCY, (1, 2, 3), (0.6, 0.32, 0.15)).astype(np.float32)


def denoise_planes(
    planes: Float32,
    profile: NoiseProfile,
    workers: int,
    *,
    corner: tuple[int, int] = (0, 0),
    gains: Float32 | None = None,
    bm3d_scale: int = 0,
) -> Float32:
    """Return grey or RGB planes, denoised and not clipped. It overwrites `planes`.

    A chunk lies at `corner` in the whole image.
    `gains` multiplies the noise's variance in each cell of 4 x 4 pixels, and BM3D skips
    the cells where it is zero. With a `bm3d_scale` of 1, BM3D runs only on the luma at
    half size.
    """
    if profile.grid.excess:
        deblock.deblock(planes, profile.grid, corner, workers)
    if len(planes) == 3:
        mix_planes(OPPONENT, planes, workers)
    stripes.remove_stripes(planes, profile.stripes)
    grey = cell_means(planes[0], workers) / np.float32(np.sqrt(len(planes)))
    gains = profile.gains(grey) * (1 if gains is None else gains)
    planes = denoise_luma_chroma(planes, profile, gains, workers, bm3d_scale)
    if len(planes) == 3:
        mix_planes(OPPONENT.T, planes, workers)
    return planes


def denoise_luma_chroma(
    planes: Float32,
    profile: NoiseProfile,
    gains: Float32,
    workers: int,
    bm3d_scale: int = 0,
) -> Float32:
    """Like `denoise_planes`, for planes that are already along the profile's axes."""
    if not profile.spectra.any():
        return planes
    denoised = _denoise_scale(planes, profile, gains, workers, 0, bm3d_scale)
    if len(profile.spectra) > 1:  # A level that was given gets plain BM3D.
        points.restore_points(
            denoised[0], planes[0], profile.spectra[0, 0], gains, workers
        )
    keep_black(denoised, planes)
    return denoised


def _denoise_scale(
    planes: Float32,
    profile: NoiseProfile,
    gains: Float32,
    workers: int,
    scale: int,
    bm3d_scale: int,
) -> Float32:
    """Filter planes that were halved `scale` times, and all coarser scales."""
    sigmas = profile.at_scale(scale)
    if scale == bm3d_scale == 0:
        denoised = np.ascontiguousarray(bm3d(planes, sigmas, gains, workers))
    elif scale == bm3d_scale:
        # Chroma gains little from groups, and takes twice as long.
        luma = bm3d(planes[:1], sigmas[:1], gains, workers)
        chroma = dct.sliding_dct(planes[1:], sigmas[1:], gains, workers)
        denoised = np.concatenate([luma, chroma])
    else:
        denoised = dct.sliding_dct(planes, sigmas, gains, workers)

    if scale < bm3d_scale and scale + 1 < len(profile.spectra):
        # BM3D does better on the noise itself than on what the DCT leaves of it.
        coarse = _denoise_scale(
            halve(planes, workers), profile, halve_cells(gains), workers, 1, 1
        )
        coarse -= halve(denoised, workers)
        add_enlarged(denoised, coarse, workers)
    else:
        denoise_coarser(denoised, profile, gains, workers, scale)
    return denoised


def denoise_coarser(
    planes: Float32,
    profile: NoiseProfile,
    gains: Float32,
    workers: int,
    scale: int,
    *,
    rough: bool = False,
) -> None:
    """Remove in place what is too wide for blocks at the planes' own `scale`."""
    if scale + 1 < len(profile.spectra):
        half, gains = halve(planes, workers), halve_cells(gains)
        sigmas = LEFT_OVER * profile.at_scale(scale + 1)
        coarse = dct.sliding_dct(half, sigmas, gains, workers, rough=rough)
        denoise_coarser(coarse, profile, gains, workers, scale + 1, rough=rough)
        add_enlarged(planes, np.subtract(coarse, half, out=coarse), workers)
    elif profile.blotches:
        blotches.even_blotches(planes, profile.blotches, gains)
