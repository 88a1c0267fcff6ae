"""Enhancement by removing haze from the negative."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, DTypeLike
from scipy import ndimage

from .._shared.images import as_image
from .._shared.maps import as_map_for
from .._shared.parameters import check_eps, check_number, check_workers
from .._shared.planes import Image
from .._types import Array, DataRange

# The dark channel prior seeks the atmospheric light in the haziest 0.1 % of the
# 15 x 15 patches (He, Sun and Tang).
_PATCH_SIZE = 15
_HAZIEST_SHARE = 0.001
# Eq. 5 divides by the light, and the negative of a white image has none.
_MIN_LIGHT = 1e-6


def dehaze_inverted(
    image: ArrayLike,
    *,
    atmospheric_light: float | None = None,
    illumination: ArrayLike | None = None,
    eps: float = 1e-3,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    r"""Brighten an image by inverting it, removing haze and inverting it back.

    The negative of a dark photograph looks hazy. This is the model behind the
    method that the LIME paper [1]_ calls DeHz, as its Eqs. 4 to 6 state it.

    For a baseline to compare with, use `dong_enhance`, which is the version in
    published tables. This function only illustrates the model: its default map
    flattens all shading, and scores 8.8 dB on LOL, against 16.7 dB for `dong_enhance`.

    Parameters
    ----------
    image : (M, N[, C]) array_like
        Grey or RGB image. Alpha is carried through.
    atmospheric_light : float, optional
        The brightness of the haze in the negative, from 1e-6 to 1. By default it is
        estimated with the dark channel prior [2]_. With 1 the result is that of
        `~skimage_lime.apply_illumination` with ``gamma=1``.
    illumination : (M, N) array_like, optional
        The map from which the transmission is made. By default each pixel's
        largest colour value, as in Eq. 5, which flattens all shading. Pass a
        smooth map, such as `~skimage_lime.lime_illumination`'s, to keep it.
    eps : float, optional
        Added to the transmission, against division by zero.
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
    dong_enhance : The published method that is built on this model.

    Notes
    -----
    For an image :math:`L`, a map :math:`T` and atmospheric light :math:`a`, the
    transmission and the result are

    .. math::

       \tilde T = 1 - \frac{1 - T}{a}, \qquad
       R = \frac{L - 1 + a}{\tilde T + \epsilon} + 1 - a.

    The divisor is kept between `eps` and 1. Whatever is darker than :math:`1 - a`
    gets darker still, which is the paper's objection to this model.

    References
    ----------
    .. [1] X. Guo, Y. Li and H. Ling, "LIME: Low-light image enhancement via
           illumination map estimation", IEEE Transactions on Image Processing
           26(2), 2017. :DOI:`10.1109/TIP.2016.2639450`
    .. [2] K. He, J. Sun and X. Tang, "Single image haze removal using dark channel
           prior", IEEE Transactions on Pattern Analysis and Machine Intelligence
           33(12), 2011.

    Examples
    --------
    >>> from skimage_lime.baselines import dehaze_inverted
    >>> ramp = [[0.04, 0.1, 0.2]]
    >>> dehaze_inverted(ramp, atmospheric_light=1, illumination=0.25).round(2)
    array([[0.16, 0.4 , 0.8 ]])

    A slightly dimmer haze loses the deepest shadow:

    >>> dehaze_inverted(ramp, atmospheric_light=0.95, illumination=0.25).round(2)
    array([[0.  , 0.29, 0.76]])
    """
    eps = check_eps(eps)
    workers = check_workers(workers)
    source = as_image(image, channel_axis, data_range)
    given = None if illumination is None else as_map_for(source, illumination)
    if atmospheric_light is None:
        atmospheric_light = _estimate_atmospheric_light(source)
    light = check_number("atmospheric_light", atmospheric_light, low=_MIN_LIGHT, high=1)

    def recover(planes: Array, rows: slice) -> Array:
        level = planes.max(axis=0) if given is None else given.read(rows, planes.dtype)
        # Measured from the haze's own level, the darkest pixels lose no digits.
        floor = 1 - light
        divisor = np.clip((level - floor) / light + eps, eps, 1)
        recovered: Array = (planes - floor) / divisor + floor
        return recovered

    return source.transform(recover, dtype, workers)


def _estimate_atmospheric_light(source: Image) -> float:
    """Find the brightest of the negative's haziest pixels."""
    # The negative's dark channel is 1 minus the image's local maximum.
    clearness = ndimage.maximum_filter(source.read_brightest(), _PATCH_SIZE)
    haziest = clearness <= np.quantile(clearness, _HAZIEST_SHARE, method="lower")
    darkest = source.read()[:, haziest].mean(axis=0).min()
    return max(1 - float(darkest), _MIN_LIGHT)
