"""Estimate how noisy a photograph is."""

from __future__ import annotations

from dataclasses import replace

from numpy.typing import ArrayLike

from .._shared.images import OVERSHOOT, as_array, check_values, describe
from .._shared.planes import Image
from .._types import DataRange
from .noise.measure_noise import measure_noise
from .noise.patches import read_patches

# Added noise reaches far outside [0, 1], and clipping it would bias the result.
_NOISY_LIMITS = (-3.0, 4.0)


def estimate_noise(
    image: ArrayLike,
    *,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
) -> float:
    """Estimate the standard deviation of the noise in an image.

    The noise is measured at several scales, on the flattest parts of the image.
    So the estimate holds for photographs, whose noise demosaicing and JPEG have
    smoothed, and where :func:`skimage.restoration.estimate_sigma` reads too low.

    Parameters
    ----------
    image : (M, N[, C]) array_like
        A grey or RGB image, with or without alpha. Floats are not clipped, and
        may lie from -3 to 4.
    channel_axis : int or None, optional
        The axis that holds the channels of a 3-D image.
    data_range : float or (float, float), optional
        The value of white, or ``(black, white)``. By default black is 0, and white is
        255 for uint8, 65535 for uint16, else 1.

    Returns
    -------
    sigma : float
        The noise of one channel of one pixel, in units of white. It is 0 for an
        image with fewer than 16 rows or columns, which is too small to measure.

    See Also
    --------
    denoise_bm3d : Remove the noise, at several scales.

    Notes
    -----
    A fixed sample of patches is read, so the result is repeatable. Blank and
    clipped areas are left out. Where the noise varies over the image, the
    estimate leans towards the quieter parts.

    Examples
    --------
    >>> import numpy as np
    >>> from skimage import data
    >>> from skimage_lime import estimate_noise
    >>> clean = data.camera() / 255
    >>> noisy = clean + np.random.default_rng(0).normal(0, 0.1, clean.shape)
    >>> round(estimate_noise(clean), 2), round(estimate_noise(noisy), 2)
    (0.0, 0.1)
    """
    source = as_noisy_image(image, channel_axis, data_range)
    return measure_noise(source, is_noisy=True).sigma


def as_noisy_image(
    image: ArrayLike, channel_axis: int | None, data_range: DataRange
) -> Image:
    """Check an image whose values are to be read without clipping."""
    if isinstance(image, Image):
        return image
    source = describe(as_array(image, "image"), channel_axis, data_range)
    checked = check_values(source, "image", _NOISY_LIMITS)
    source = replace(checked, needs_clip=False)
    if checked.needs_clip and _lies_below_black(source):
        check_values(source, "image")
    return source


def _lies_below_black(source: Image) -> bool:
    """Tell a picture whose black is -1 from noise, which averages out over a patch."""
    patches = read_patches(
        replace(source, channels=source.channels[: source.num_colors], metered=None)
    )
    means = patches.mean(axis=(0, 2, 3)) if patches.size else source.read().mean()
    return bool(means.min() < OVERSHOOT[0])
