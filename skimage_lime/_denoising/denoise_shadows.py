"""Denoising in proportion to the brightening that is to come."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._shared.images import as_image
from .._shared.maps import as_map_for
from .._shared.parameters import check_flag, check_workers
from .._shared.pictures import by_pictures
from .._shared.planes import Image
from .._types import Array, DataRange
from .bm3d.geometry import STEP
from .denoise_bm3d import check_amount
from .denoise_planes import LARGE, denoise_planes
from .noise.measure_noise import measure_noise
from .noise.noise_profile import NoiseProfile

# Added noise below the first of these cannot be seen, and is left. From the second
# on, all of it is removed.
FAINT, PLAIN = 0.75 / 255, 1.5 / 255
# The flattest blocks, on which noise is measured, have a little less than the rest.
MARGIN = 1.2
# JPEG's blocks show as much as noise of this many times the excess step at their grid.
JPEG_ERROR = 3.0
# A small picture has been scaled down, which leaves its noise nearly white. What reads
# as coarser noise in its luma is partly the scene, so only this share is removed.
SMALL, SMALL_SHARE = 500_000, 0.45
# Scaling down can leave the luma little noise but that of rounding to 8 bits: up to the
# first of these. That is a fine grain, of which only this share is removed, and what
# reads as more at some brightness is foliage or gravel.
ROUNDED, ROUNDED_SHARE = (1 / 255, 1.4 / 255), 0.75


def denoise_shadows(
    image: ArrayLike,
    illumination: ArrayLike,
    *,
    amount: float = 1.0,
    skip_clean: bool = True,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Remove, before brightening, the noise that brightening would bring up.

    The noise, a sensor's stripes and JPEG's blocks are measured and removed, as in
    `denoise_bm3d`, but what may be either noise or texture is kept. Each place then
    gets the share ``1 - illumination ** 2`` of that change, so that it ends up no
    noisier than it began, and a well-lit place keeps its grain.

    Parameters
    ----------
    image : (M, N[, C]) array_like
        A grey or RGB image, with or without alpha, not yet brightened.
    illumination : (M, N) array_like or float
        The map in [0, 1] that `relight` is to remove.
    amount : float, optional
        Filter as if the noise were this multiple of what is measured, from 0 to 2. Less
        keeps more grain and fine detail, and 0 changes nothing.
    skip_clean : bool, optional
        Leave alone the places where the added noise would stay under about one grey
        level. A clean picture then takes almost no time.
    channel_axis : int or None, optional
        The axis of a 3-D image that holds its channels.
    data_range : float or (float, float), optional
        The value of white, or ``(black, white)``. By default black is 0, and white is
        255 for uint8, 65535 for uint16, else 1.
    dtype : dtype, optional
        The result's type. By default float64, or float32 for float32 input.
    workers : int, optional
        The number of threads. By default one for each available core.

    Returns
    -------
    denoised : ndarray
        The image, of the same shape and as dark as before. Keep it as floats until
        it has been brightened: rounding would bring noise back.

    See Also
    --------
    recompose_denoise : LIME's way, after brightening.

    Examples
    --------
    >>> import numpy as np
    >>> from skimage_lime import denoise_shadows
    >>> noisy = np.random.default_rng(0).normal(0.1, 0.02, (64, 64))
    >>> bool(denoise_shadows(noisy, 0.2).std() < noisy.std() / 4)
    True
    """
    source = as_image(image, channel_axis, data_range)
    light = as_map_for(source, illumination, per_channel=False)
    skip_clean, workers = check_flag("skip_clean", skip_clean), check_workers(workers)
    amount, dtype = check_amount("amount", amount), source.result_dtype(dtype)
    if not (amount and shows_noise(light, noise := measure_noise(source), skip_clean)):
        return source.convert(dtype, workers)

    def find_share(exposure: Array) -> Array:
        return dark_share(exposure, noise, skip_clean)

    def clean(picture: Image, lit: Image, dtype: np.dtype[Any]) -> Array:
        cells = lit.crop(slice(None, None, STEP), slice(None, None, STEP)).read()[0]
        needed = (find_share(cells) > 0).astype(np.float32)
        num_pixels = math.prod(picture.whole_shape)
        denoised = denoise_planes(
            picture.read(),
            _for_the_eye(noise, num_pixels).times(amount),
            workers,
            corner=picture.corner,
            gains=needed,
            bm3d_scale=int(num_pixels > LARGE),
        )

        def blend(planes: Array, rows: slice) -> Array:
            planes += find_share(lit.read(rows)) * (denoised[:, rows] - planes)
            return planes

        return picture.transform(blend, dtype, workers)

    return by_pictures(clean, source, light, dtype, workers)


def dark_share(exposure: Array, noise: NoiseProfile, skip_clean: bool) -> Array:
    """Return how much of the denoiser's change a place with this exposure gets."""
    sigma = max(MARGIN * noise.sigma, JPEG_ERROR * noise.grid.excess, noise.rounding)
    sigma = max(sigma, float(noise.stripes.max()))
    added = sigma * (1 / np.maximum(exposure, 1e-6) - 1)
    needed = np.clip((added - FAINT) / (PLAIN - FAINT), 0, 1) if skip_clean else 1
    return np.asarray(needed * (1 - exposure**2))


def shows_noise(light: Image, noise: NoiseProfile, skip_clean: bool) -> bool:
    """Tell whether `denoise_shadows` has anything to do under this exposure."""
    darkest = np.clip(light.channels.min() / light.white, 0, 1)
    return bool(noise.spectra.any() and dark_share(darkest, noise, skip_clean) > 0)


def _for_the_eye(noise: NoiseProfile, num_pixels: int) -> NoiseProfile:
    """Return what to filter with: some grain looks better than a smear."""
    small = np.interp(num_pixels, (SMALL, LARGE), (1, 0)).astype(np.float32)
    finest = np.minimum(noise.sigmas, noise.spectra[0, :, -1, -1])
    spectra = noise.spectra.copy()
    spectra[:, 0] *= 1 - small * (1 - SMALL_SHARE)
    least = MARGIN * (small * finest + (1 - small) * noise.sigmas)
    spectra = replace(noise, spectra=spectra).at_least(least.astype(np.float32)).spectra

    rounded = small * np.interp(noise.sigmas[0], ROUNDED, (1, 0))
    spectra[:, 0] *= 1 - rounded * (1 - ROUNDED_SHARE)
    factors = noise.by_brightness - rounded * np.maximum(noise.by_brightness - 1, 0)
    return replace(noise, spectra=spectra, by_brightness=factors.astype(np.float32))
