"""Measure noise at several scales, for luma and chroma apart, and by brightness.

A sensor's noise is white. Demosaicing, the camera's own filter and JPEG then smooth
it, so that little is left at full size, while all of it is still there at half size.
So both are measured, on their flattest blocks, and a quarter of the size too.
"""

import numpy as np

from ..._compute.color_axes import GREY, OPPONENT
from ..._shared.planes import Image
from ..._types import Float32
from ..stripes import measure_stripes
from .brightness import measure_by_brightness
from .compression import Compression
from .flat_blocks import rank_scales
from .noise_profile import BLOCK, NUM_SCALES, NoiseProfile
from .patches import read_patches
from .reading import color_mottling, luma_spectrum, read_levels, widest_levels


def measure_noise(source: Image, *, is_noisy: bool = False) -> NoiseProfile:
    """Measure the noise of an image or of a video's frame, unless it is known.

    What may be either noise or texture counts as texture, unless it `is_noisy`.
    """
    return source.recall(NoiseProfile) or measure_patches(
        read_patches(source), source.shape, is_noisy=is_noisy
    )


def measure_patches(
    patches: Float32,
    shape: tuple[int, int],
    axes: Float32 | None = None,
    *,
    is_noisy: bool = False,
) -> NoiseProfile:
    """Measure the noise of an image of this shape, on its grey or RGB patches.

    `axes` are the (K, C) colour axes to measure along, luma first: by default, BM3D's.
    """
    if axes is None:
        axes = GREY if len(patches) == 1 else OPPONENT
    if not patches.size:
        return NoiseProfile.white(0, len(axes))
    lengths = np.linalg.norm(axes, axis=1)
    scales = rank_scales(patches, axes / lengths[:, np.newaxis])
    reading = read_levels(scales, is_noisy)

    levels = np.array([reading.levels] * NUM_SCALES)
    mottling = np.zeros_like(levels[:, 1:])
    if len(scales) > 2:
        levels[2:] = widest_levels(scales[2], reading)
        mottling = color_mottling(scales)
    levels[:, 1:] = np.maximum(levels[:, 1:], mottling)
    spectra = np.multiply.outer(levels, np.ones((BLOCK, BLOCK)))
    for spectrum, blocks in zip(spectra[:2], scales, strict=False):
        spectrum[0] = luma_spectrum(blocks, levels[0, 0])

    compression = Compression.find(patches, shape)
    least = compression.least_levels(levels, reading.wiped)
    spectra = np.maximum(spectra, least[..., np.newaxis, np.newaxis])
    blotches = max(
        compression.blotches(spectra[0, -1, 0, 0], reading.wiped),
        compression.blotches(mottling.max(initial=0), 1),
    )
    return NoiseProfile(
        (reading.sigmas * lengths).astype(np.float32),
        (spectra * lengths.reshape(-1, 1, 1)).astype(np.float32),
        measure_by_brightness(scales, levels[0, 0], is_noisy),
        float(blotches * lengths[-1]) if len(axes) > 1 else 0.0,
        compression.grid,
        compression.rounding,
        measure_stripes(patches, axes),
    )
