"""Denoise an enhanced image where the enhancement has raised its noise."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._compute.color_axes import GREY, YUV, mix
from .._compute.threads import for_bands
from .._shared.images import as_image
from .._shared.maps import GAMMA, as_map_for
from .._shared.parameters import (
    check_clip,
    check_flag,
    check_gamma,
    check_workers,
)
from .._shared.pictures import by_pictures
from .._shared.planes import Image
from .._types import Array, DataRange, Float32
from .black import keep_black
from .denoise_bm3d import check_noise_level
from .denoise_planes import LARGE, denoise_luma_chroma
from .denoisers import NAMED_DENOISERS, PlaneDenoiser, check_denoiser, denoise_each
from .noise.measure_noise import measure_patches
from .noise.noise_profile import NoiseProfile
from .noise.patches import read_sample, sample_image
from .pyramid import cell_means

# Chroma is centred on mid-grey, so that every plane lies in [0, 1].
_OFFSETS = np.array([0, 0.5, 0.5], np.float32).reshape(3, 1, 1)
# The guard of `apply_illumination`'s division, which bounds the gain in the dark.
_LEAST_LIGHT = 1e-3
# No enhancer brings more out of the dark, whatever its gamma.
_MAX_GAIN = 1e3
# The flattest blocks are also the quietest, so BM3D is given this much more noise
# than they have. The blend puts some grain back.
_MARGIN = 1.3


def recompose_denoise(
    image: ArrayLike,
    illumination: ArrayLike,
    *,
    gamma: float = GAMMA,
    noise_sigma: float | None = None,
    denoiser: Literal["bm3d", "bm3d-reference", "bilateral", "nl_means"]
    | PlaneDenoiser = "bm3d",
    chroma: bool = False,
    clip: bool = True,
    bands: bool = False,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Denoise an enhanced image, most where the light was weakest.

    Brightening raises the noise of the shadows, and leaves the lit parts as they
    were. So the image is blended with a denoised copy (Eq. 24 of [1]_)::

        light = illumination ** gamma
        result = image * light + denoised * (1 - light)

    Parameters
    ----------
    image : ([P, ]M, N[, C]) array_like
        The result of any enhancer: grey or RGB, with or without alpha. A volume is
        denoised slice by slice.
    illumination : ([P, ]M, N[, C]) array_like or float
        The light on the original photograph, from 0 to 1 and before gamma: one
        map, one for each channel, or one number. 0 skips the blend, and gives
        the denoised copy.
    gamma : float, optional
        The exponent of the map, as it was given to the enhancer.
    noise_sigma : float, optional
        The standard deviation of the noise in each plane that is denoised, in
        units of white. By default it is measured, and taken to grow as
        ``1 / light``: ``"bm3d"`` follows that from place to place and frequency
        by frequency, and the other denoisers get its typical level.
    denoiser : {"bm3d", "bm3d-reference", "bilateral", "nl_means"} or callable, optional
        ``"bm3d"`` is the filter of `denoise_bm3d`. ``"bm3d-reference"`` is the
        BM3D authors' far slower package, from the extra ``bm3d``. The other two
        are a bilateral filter and scikit-image's non-local means. A function is
        called as ``denoiser(plane, sigma=level)`` on each 2-D plane of floats that
        has any noise.
    chroma : bool, optional
        Whether to remove colour noise too. The paper denoises luma alone.
    clip : bool, optional
        With False, the image may hold any value above white, and that excess passes
        the denoiser by. The result must then be of a float type.
    bands : bool, optional
        Take any number of channels as bands, none of which is alpha. Three are
        denoised as RGB, and any other number one by one.
    channel_axis : int or None, optional
        The axis that holds the channels. With None, a 3-D array is a grey volume.
    data_range : float or (float, float), optional
        The value of white, or ``(black, white)``. By default black is 0, and white is
        255 for uint8, 65535 for uint16, else 1.
    dtype : dtype, optional
        The result's type. By default float32 for float16 and float32 images, and
        float64 for all others. An integer type has white at its maximum.
    workers : int, optional
        The number of threads. By default, one for each available core.

    Returns
    -------
    recomposed : ndarray
        A new image of the same shape, from black to white.

    See Also
    --------
    denoise_bm3d : Denoise a whole image evenly.

    References
    ----------
    .. [1] X. Guo, Y. Li and H. Ling, "LIME: Low-light image enhancement via
       illumination map estimation", IEEE Transactions on Image Processing 26(2),
       982-993, 2017.

    Examples
    --------
    >>> import numpy as np
    >>> from skimage import data
    >>> from skimage_lime import recompose_denoise
    >>> scene = data.astronaut()[:128, 150:278] / 255
    >>> noise = np.random.default_rng(0).normal(0, 0.005, scene.shape)
    >>> dark = 0.1 * scene + noise
    >>> enhanced = dark / 0.1
    >>> clean = recompose_denoise(enhanced, 0.1, gamma=1, chroma=True)
    >>> print(f"{np.std(enhanced - scene):.2f} to {np.std(clean - scene):.2f}")
    0.05 to 0.02

    Any of scikit-image's denoisers that takes a ``sigma`` fits as it is:

    >>> from skimage.restoration import denoise_nl_means
    >>> recompose_denoise(enhanced, 0.1, denoiser=denoise_nl_means).shape
    (128, 128, 3)
    """
    clip = check_clip(clip, dtype)
    source = as_image(
        image, channel_axis, data_range, bands=bands, volumes=True, clip=clip
    )
    light = as_map_for(source, illumination)
    gamma = check_gamma(gamma)
    dtype = source.result_dtype(dtype)
    workers = check_workers(workers)
    check_denoiser(denoiser)
    chroma = check_flag("chroma", chroma)
    if noise_sigma is not None:
        noise_sigma = check_noise_level("noise_sigma", noise_sigma)

    def clean(picture: Image, lit: Image, dtype: np.dtype[Any]) -> Array:
        noise = picture.recall(NoiseProfile) if noise_sigma is None else noise_sigma
        return _recompose(picture, lit, gamma, noise, dtype, workers, denoiser, chroma)

    if clip:
        return by_pictures(clean, source, light, dtype, workers)
    below = by_pictures(clean, replace(source, needs_clip=True), light, dtype, workers)
    whole = replace(source, needs_clip=False)

    def add_excess(planes: Array, rows: slice) -> Array:
        planes += np.maximum(whole.read(rows, planes.dtype) - 1, 0)
        return planes

    return source.wrap(below).transform(add_excess, dtype, workers, clip=False)


def measure_before_gain(
    sample: Image, light: Image, gamma: float, axes: Float32 | None = None
) -> NoiseProfile:
    """Measure the noise that a sample had before it was divided by its light."""
    patches = read_sample(sample)
    if patches.size:
        patches[:, (patches == 1).all(axis=0)] = np.nan  # Burnt out, and so noiseless.
        patches /= find_gains(light, gamma, 1).reshape(patches.shape[1:])
    return measure_patches(patches, sample.whole_shape, axes)


def _recompose(
    source: Image,
    light: Image,
    gamma: float,
    noise: float | NoiseProfile | None,
    dtype: DTypeLike | None,
    workers: int,
    denoiser: str | PlaneDenoiser,
    chroma: bool,
) -> Array:
    """Denoise and blend. `noise` is a level, a profile before the gain, or unknown."""
    all_axes = luma_chroma_axes(source)
    axes = all_axes if chroma else all_axes[:1]
    # Measured noise is removed at every scale, which needs grey to have no chroma.
    by_scales = denoiser == "bm3d" and not isinstance(noise, float)
    planes = _project(source, axes, _OFFSETS * (not by_scales), workers)
    grey = cell_means(planes[0], workers)
    if isinstance(noise, float):
        profile, gains = NoiseProfile.white(noise, len(axes)), np.ones_like(grey)
        sigmas = [noise] * len(axes)
    else:
        samples = sample_image(source), sample_image(light)
        noise = noise or measure_before_gain(*samples, gamma, axes)
        scale = cell_means(find_gains(light, gamma, workers), workers)
        profile = noise.at_least(_MARGIN * noise.sigmas)
        gains = noise.gains(grey / scale) * scale**2
        sigmas = (noise.sigmas * np.sqrt(np.median(gains))).tolist()

    if denoiser == "bm3d":
        is_large = by_scales and math.prod(source.whole_shape) > LARGE
        denoised = denoise_luma_chroma(planes, profile, gains, workers, int(is_large))
    elif isinstance(denoiser, str):
        denoised = denoise_each(NAMED_DENOISERS[denoiser], planes, sigmas)
        keep_black(denoised, planes)
    else:
        denoised = denoise_each(denoiser, planes, sigmas)
    to_colors = np.linalg.inv(all_axes)[:, : len(axes)]

    def blend(colors: Array, rows: slice) -> Array:
        lit = light.read(rows)
        darkness = np.where(lit > 0, 1 - lit**gamma, 1)
        colors += darkness * mix(to_colors, denoised[:, rows] - planes[:, rows])
        return colors

    return source.transform(blend, dtype, workers)


def luma_chroma_axes(source: Image) -> Float32:
    """Return the colour axes along which `recompose_denoise` works, luma first."""
    return GREY if source.num_colors == 1 else YUV


def find_gains(light: Image, gamma: float, workers: int) -> Float32:
    """Return what dividing by the light has multiplied each pixel's noise by."""
    gains = np.empty(light.shape, np.float32)

    def invert(rows: slice) -> None:
        lit = light.read(rows).mean(axis=0)
        # No light at all only asks to skip the blend, and tells nothing of a gain.
        lit = np.where(lit > 0, np.minimum(lit + _LEAST_LIGHT, 1), 1)
        gains[rows] = 1 / np.maximum(lit**gamma, 1 / _MAX_GAIN)

    for_bands(invert, light.shape, workers)
    return gains


def _project(source: Image, axes: Float32, offsets: Float32, workers: int) -> Float32:
    """Return the image's luma, or luma and chroma, as planes."""
    planes = np.empty((len(axes), *source.shape), np.float32)

    def convert(rows: slice) -> None:
        planes[:, rows] = mix(axes, source.read(rows)) + offsets[: len(axes)]

    for_bands(convert, source.shape, workers)
    return planes
