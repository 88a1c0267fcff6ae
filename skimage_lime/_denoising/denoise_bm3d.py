"""Denoise by block matching and 3-D filtering."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._shared.parameters import check_number, check_workers
from .._shared.pictures import by_pictures
from .._shared.planes import Image
from .._types import Array, DataRange
from .denoise_planes import denoise_planes
from .estimate_noise import as_noisy_image
from .noise.measure_noise import measure_noise
from .noise.noise_profile import NoiseProfile


def denoise_bm3d(
    image: ArrayLike,
    sigma: float | None = None,
    *,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Denoise an image by block matching and 3-D filtering (BM3D).

    Similar blocks are stacked and filtered together, which keeps the edges and
    textures that they share [1]_. In colour, the blocks are matched on luma, and
    the same groups filter the chroma.

    Parameters
    ----------
    image : (M, N[, C]) array_like
        A grey or RGB image, with or without alpha. Floats are not clipped before
        filtering, and may lie from -3 to 4.
    sigma : float, optional
        The standard deviation of white noise in each channel, in units of white
        whatever the image's type: 25 grey levels of 255 are ``25 / 255``. By
        default the noise is measured at several scales, for luma and chroma apart
        and by brightness, which suits photographs better than any one number.
    channel_axis : int or None, optional
        The axis that holds the channels of a 3-D image.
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
    denoised : ndarray
        A new image of the same shape, from black to white.

    See Also
    --------
    estimate_noise : The level of the noise that is measured.
    denoise_video : Also draw on the frames before.
    recompose_denoise : Denoise only where an enhancer has raised the noise.

    Notes
    -----
    Both of the paper's stages are run, in single precision. Time and memory grow
    in proportion to the number of pixels. When the noise is measured, the result is
    filtered again at a half, a quarter and an eighth of its size, which removes the
    noise that is wider than a block.

    References
    ----------
    .. [1] K. Dabov, A. Foi, V. Katkovnik and K. Egiazarian, "Image denoising by
       sparse 3-D transform-domain collaborative filtering", IEEE Transactions on
       Image Processing 16(8), 2080-2095, 2007.

    Examples
    --------
    >>> import numpy as np
    >>> from skimage import data
    >>> from skimage_lime import denoise_bm3d
    >>> clean = data.astronaut()[:200, 120:320] / 255
    >>> noisy = clean + np.random.default_rng(0).normal(0, 0.1, clean.shape)
    >>> denoised = denoise_bm3d(noisy, sigma=0.1)
    >>> print(f"{np.std(noisy - clean) / np.std(denoised - clean):.0f} times cleaner")
    4 times cleaner

    Leave out `sigma` to have the noise measured:

    >>> denoise_bm3d(noisy, dtype=np.uint8).dtype
    dtype('uint8')
    """
    source = as_noisy_image(image, channel_axis, data_range)
    dtype = source.result_dtype(dtype)
    workers = check_workers(workers)
    sigma = None if sigma is None else check_noise_level("sigma", sigma)

    def clean(picture: Image, _: Image, dtype: np.dtype[Any]) -> Array:
        planes = picture.read()
        if sigma is None:
            profile = measure_noise(picture, is_noisy=True)
        else:
            profile = NoiseProfile.white(sigma, len(planes))
        denoised = denoise_planes(planes, profile, workers, corner=picture.corner)
        return picture.restore(denoised, dtype, workers)

    return by_pictures(clean, source, None, dtype, workers)


def check_amount(name: str, value: object) -> float:
    """Return a multiple of the noise. More than twice it leaves no detail."""
    return check_number(name, value, high=2)


def check_noise_level(name: str, value: object) -> float:
    """Return a standard deviation in units of white, and refuse grey levels."""
    level = check_number(name, value)
    if level > 1:
        raise ValueError(
            f"`{name}` is in units of white, so it cannot be above 1. For {level:g} "
            f"grey levels of an 8-bit image, pass {name}={level:g} / 255."
        )
    return level
