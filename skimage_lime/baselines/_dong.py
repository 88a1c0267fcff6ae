"""Dong's method: remove haze from the negative."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, DTypeLike
from scipy import ndimage

from .._shared.parameters import check_number
from .._types import Array, DataRange
from ._levels import WHITE, enhance_levels

_PADDING = 10
_PATCH_SIZE = 7
# The airlight is sought among this share of the pixels.
_HAZIEST_SHARE = 0.002
_MIN_TRANSMISSION = 1e-7
# In levels. The negative of a channel that is white everywhere has no airlight.
_MIN_AIRLIGHT = 1e-3


def dong_enhance(
    image: ArrayLike,
    *,
    strength: float = 0.8,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Brighten an image by Dong's method, which removes haze from its negative.

    The haze is estimated with the dark channel prior, and the gain is then raised
    further in the shadows [1]_.

    Parameters
    ----------
    image : (M, N[, C]) array_like
        Grey or RGB image. Alpha is carried through.
    strength : float, optional
        The share of the haze that is removed, from 0 to 1: the paper's omega.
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

    See Also
    --------
    dehaze_inverted : The bare model, with a map of your own.

    Notes
    -----
    The authors released no program. This follows a third party's version, from the
    OpenCE project, which is the one in published low-light tables. It matches that
    program's results on six photographs with a PSNR of 71 dB or more. The LIME paper's
    "DeHz" is another, private version of the same method.

    References
    ----------
    .. [1] X. Dong, G. Wang, Y. Pang, W. Li, J. Wen, W. Meng and Y. Lu, "Fast efficient
           algorithm for enhancement of low lighting video", IEEE International
           Conference on Multimedia and Expo, 2011.

    Examples
    --------
    >>> from skimage import data
    >>> from skimage_lime.baselines import dong_enhance
    >>> dark = data.rocket()[200:, :320] / 255
    >>> print(f"{dark.mean():.2f} -> {dong_enhance(dark).mean():.2f}")
    0.34 -> 0.54
    """
    strength = check_number("strength", strength, high=1)

    def dong(levels: Array) -> Array:
        negative = np.pad(WHITE - levels, [(0, 0), *[(_PADDING, _PADDING)] * 2], "edge")
        patch = (1, _PATCH_SIZE, _PATCH_SIZE)
        haze = ndimage.minimum_filter(negative, patch, mode="constant")
        airlight = _find_airlight(negative, haze.min(axis=0))[:, None, None]

        thickness = (haze / np.maximum(airlight, _MIN_AIRLIGHT)).min(axis=0)
        transmission = np.maximum(1 - strength * thickness, _MIN_TRANSMISSION)
        transmission *= np.minimum(2 * transmission, 1)  # More gain below one half.
        cleared: Array = (negative - airlight) / transmission + airlight
        return WHITE - cleared[:, _PADDING:-_PADDING, _PADDING:-_PADDING]

    return enhance_levels(dong, image, channel_axis, data_range, dtype, workers)


def _find_airlight(negative: Array, dark_channel: Array) -> Array:
    """Return the brightest colour among the haziest pixels.

    Ties are common, and go to the first pixel down the columns, as in MATLAB.
    """
    count = max(int(_HAZIEST_SHARE * dark_channel.size), 1)
    haziest = np.argsort(-dark_channel.ravel(order="F"), kind="stable")[:count]
    rows, cols = np.unravel_index(haziest, dark_channel.shape, order="F")
    colors = negative[:, rows, cols]
    airlight: Array = colors[:, colors.sum(axis=0).argmax()]
    return airlight
