"""Multiscale retinex with colour restoration (MSRCR)."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, DTypeLike
from scipy import fft

from .._shared.parameters import check_number
from .._types import Array, DataRange
from ._levels import WHITE, enhance_levels, stretch

_RETINEX_OFFSET = 0.5
_COLOR_GAIN = 125
_BLACK_AND_WHITE_PERCENTILES = (1, 99)
_TRUNCATE = 2  # Each Gaussian ends at this many times its sigma.


def msrcr_enhance(
    image: ArrayLike,
    *,
    sigmas: Sequence[float] = (15, 80, 250),
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Brighten an image by multiscale retinex with colour restoration (MSRCR).

    Each channel is compared with its surroundings at several scales, as a logarithm
    of their ratio. That drains the colour, which a second factor puts back [1]_.

    Parameters
    ----------
    image : (M, N[, C]) array_like
        Grey or RGB image. Alpha is carried through.
    sigmas : sequence of float, optional
        The widths of the Gaussian surrounds, each above 0 and at most 10000 pixels.
    channel_axis : int or None, optional
        The axis of a 3-D image that holds its channels.
    data_range : float or (float, float), optional
        The value of white, or ``(black, white)``. By default black is 0, and white is
        255 for uint8, 65535 for uint16, else 1.
    dtype : dtype, optional
        The result's type. By default float32 for float16 and float32 images, and
        float64 for all others.
    workers : int, optional
        The most threads to use. By default, one for each core.

    Returns
    -------
    enhanced : (M, N[, C]) ndarray
        A new image of the same shape, from 0 to 1 unless `dtype` is an integer.

    Notes
    -----
    This follows a third party's version, from the OpenCE project, which is the one in
    published low-light tables. It matches that program's results on four photographs
    with a PSNR of 69 dB or more. It stretches each channel between its 1st and 99th
    percentiles, where the paper has a fixed gain and offset. So black need not stay
    black, and the white balance changes. A flat image comes back unchanged.

    References
    ----------
    .. [1] D. Jobson, Z. Rahman and G. Woodell, "A multiscale retinex for bridging the
           gap between color images and the human observation of scenes", IEEE
           Transactions on Image Processing 6(7), 1997.

    Examples
    --------
    >>> from skimage import data
    >>> from skimage_lime.baselines import msrcr_enhance
    >>> dark = data.rocket()[200:, :320] / 255
    >>> print(f"{dark.mean():.2f} -> {msrcr_enhance(dark).mean():.2f}")
    0.34 -> 0.60
    """
    if np.ndim(sigmas) != 1 or not len(sigmas):
        raise ValueError(
            f"`sigmas` must be one or more widths, such as (15, 80), not {sigmas!r}."
        )
    widths = [check_number("sigmas", s, high=10_000, above=True) for s in sigmas]

    def msrcr(levels: Array) -> Array:
        total = 3 * (levels.mean(axis=0) + 1)  # Grey counts as three equal channels.
        for plane in levels:
            lifted = plane + (1 + 1 / WHITE)
            surrounds = [np.log(_blur(lifted, sigma)) for sigma in widths]
            retinex = _RETINEX_OFFSET + np.log(lifted) - np.mean(surrounds, axis=0)
            restored = retinex * np.log(_COLOR_GAIN * (plane + 1) / total)
            ends = np.percentile(restored, _BLACK_AND_WHITE_PERCENTILES)
            plane[...] = stretch(restored, *ends, if_flat=plane)
        return levels

    return enhance_levels(msrcr, image, channel_axis, data_range, dtype, workers)


def _blur(plane: Array, sigma: float) -> Array:
    """Blur with the edges held. An FFT makes the cost nearly the same for any width."""
    radius = math.ceil(_TRUNCATE * sigma)
    bell = np.exp(-0.5 * (np.arange(-radius, radius + 1) / sigma) ** 2)
    bell = (bell / bell.sum()).astype(plane.dtype)
    for _ in range(2):
        padded = np.pad(plane, [(0, 0), (radius, radius)], "edge")
        length = fft.next_fast_len(padded.shape[1], real=True)
        spectrum = fft.rfft(padded, length) * fft.rfft(bell, length)
        plane = fft.irfft(spectrum, length)[:, 2 * radius : padded.shape[1]].T
    return plane
