"""Measure the colour of the light, and take it out of a picture."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._shared.parameters import check_number
from .._types import Array, DataRange
from .relight import GREY_SHARES, relight
from .scene import meter

# Finlayson and Trezzi's best power: between "the mean is grey" and "the brightest is".
POWER = 6
# Under sodium light the blue channel holds little but noise, which must not be raised
# without limit. No channel is taken to be weaker than this share of the strongest.
WEAKEST = 0.35


def estimate_cast(
    image: ArrayLike,
    *,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    workers: int | None = None,
) -> Array:
    """Estimate the colour of the light that a picture was taken in.

    This is the "shades of grey" estimate [1]_: each channel's sixth-power mean, over
    the pixels that `choose_settings` meters. It cannot tell a red light from a scene of
    red things. Where you know of something grey, give it as the `mask`.

    Parameters
    ----------
    image : (M, N[, C]) array_like
        A grey or RGB image, with or without alpha.
    mask : (M, N) array_like of bool, optional
        True for the pixels to meter.
    channel_axis : int or None, optional
        The axis of a 3-D image that holds its channels.
    data_range : float or (float, float), optional
        The value of white, or ``(black, white)``. By default black is 0, and white is
        255 for uint8, 65535 for uint16, else 1.
    workers : int, optional
        The number of threads. By default one for each available core.

    Returns
    -------
    cast : (3,) ndarray
        The factors by which the light has multiplied the stored red, green and blue,
        for `relight`. They are 1 for neutral light, and for a grey image.
        ``cast ** 0.5`` is half of the cast.

    See Also
    --------
    balance_white : Estimates the cast and removes it.

    References
    ----------
    .. [1] G. D. Finlayson and E. Trezzi, "Shades of gray and colour constancy", Color
           and Imaging Conference, 2004.

    Examples
    --------
    >>> from skimage_lime import estimate_cast
    >>> estimate_cast([[[0.6, 0.5, 0.3], [0.3, 0.25, 0.15]]]).round(1)
    array([1.2, 1. , 0.6])
    """
    scene = meter(image, mask, channel_axis, data_range, workers)
    if len(scene.colors) == 1 or not scene.levels.any():
        return np.ones(3)
    powers = (scene.colors / scene.levels.max()) ** POWER
    light = (powers @ scene.weights).astype(float) ** (1 / POWER)
    logs = np.log(np.maximum(light / light.max(), WEAKEST))
    return np.asarray(np.exp(logs - logs @ GREY_SHARES))  # Which keeps the brightness.


def balance_white(
    image: ArrayLike,
    *,
    strength: float = 1.0,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Remove a colour cast, such as that of tungsten or sodium light.

    The brightness stays about the same, and what the camera clipped to white stays
    white. The call equals these steps::

        cast = estimate_cast(image, mask=mask)
        balanced = relight(image, 1, cast=cast**strength)

    Parameters
    ----------
    image : (M, N[, C]) array_like
        A grey or RGB image, with or without alpha, encoded for display as in sRGB.
    strength : float, optional
        The share of the cast to remove, from 0 to 1. About half keeps the mood of a
        warm light.
    mask : (M, N) array_like of bool, optional
        True for the pixels that should come out neutral, such as a grey card. By
        default the whole picture is metered.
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
    balanced : ndarray
        The image, of the same shape. A grey image is unchanged.

    See Also
    --------
    auto_enhance : Removes part of the cast, as it brightens.

    Examples
    --------
    >>> from skimage_lime import balance_white
    >>> balance_white([[[0.6, 0.5, 0.3]]]).round(2)
    array([[[0.49, 0.49, 0.49]]])
    """
    strength = check_number("strength", strength, high=1)
    cast = estimate_cast(
        image, mask=mask, channel_axis=channel_axis, data_range=data_range,
        workers=workers,
    )  # fmt: skip
    return relight(
        image, 1, cast=cast**strength,
        channel_axis=channel_axis, data_range=data_range, dtype=dtype, workers=workers,
    )  # fmt: skip
