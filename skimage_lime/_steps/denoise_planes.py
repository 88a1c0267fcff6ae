"""Remove the noise that a profile describes from planes of float32."""

import math

import numpy as np

from .._kernels.bm3d.geometry import STAGE_REACH, STEP
from .._kernels.bm3d.stages import bm3d
from .._types import Float32
from .color_axes import OPPONENT, mix_planes
from .noise_profile import NoiseProfile
from .smooth_blotches import CELL, REACH, smooth_blotches

# A chunk of an image is denoised as the whole would be if it has this margin, and
# starts at a multiple of the alignment.
CHUNK_OVERLAP = 2 * STAGE_REACH + REACH
CHUNK_ALIGNMENT = math.lcm(STEP, CELL)


def denoise_planes(
    planes: Float32,
    profile: NoiseProfile,
    workers: int,
    *,
    scale: Float32 | None = None,
    negligible: float = 0.0,
) -> Float32:
    """Return grey or RGB planes, denoised and not clipped, as a new array.

    The (M, N) map `scale` multiplies the noise locally. BM3D skips the areas
    where that leaves the noise of every plane at most `negligible`.
    """
    if len(planes) == 1:
        grey = denoise_luma_chroma(planes, profile, workers, scale, negligible)
        return np.ascontiguousarray(grey)
    opponent = mix_planes(OPPONENT, planes, workers)
    opponent = denoise_luma_chroma(opponent, profile, workers, scale, negligible)
    return mix_planes(OPPONENT.T, opponent, workers)


def denoise_luma_chroma(
    planes: Float32,
    profile: NoiseProfile,
    workers: int,
    scale: Float32 | None,
    negligible: float = 0.0,
) -> Float32:
    """Like `denoise_planes`, for planes that are already along the profile's axes."""
    denoised = bm3d(planes, profile.spectra, workers, scale, negligible)
    if profile.blotches > 0:
        smooth_blotches(denoised, profile.blotches, scale, workers)
    return denoised
