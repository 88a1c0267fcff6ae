"""Gamma correction."""

from __future__ import annotations

from functools import partial

from numpy.typing import ArrayLike, DTypeLike
from skimage import exposure

from .._shared.images import as_image
from .._shared.parameters import check_choice, check_number, check_workers
from .._types import Array, DataRange
from ._spaces import apply_in_space


def correct_gamma(
    image: ArrayLike,
    *,
    gamma: float = 0.5,
    space: str = "hsv",
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Raise each pixel's brightness to a power (GC).

    Parameters
    ----------
    image : (M, N[, C]) array_like
        Grey or RGB image. Alpha is carried through.
    gamma : float, optional
        The power, above 0. A lower value brightens *more*, as in scikit-image.
        The `gamma` of `~skimage_lime.lime_enhance` acts on the divisor, and so
        works the other way round.
    space : {"hsv", "rgb"}, optional
        Correct V, keeping hue and saturation, as in the LIME paper's Fig. 9; or
        each of R, G and B, which washes colours out, as in its Fig. 14.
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
    skimage.exposure.adjust_gamma : Applies the curve.

    Examples
    --------
    >>> from skimage_lime.baselines import correct_gamma
    >>> brown = [[[0.25, 0.16, 0.04]]]
    >>> correct_gamma(brown)
    array([[[0.5 , 0.32, 0.08]]])
    >>> correct_gamma(brown, space="rgb")
    array([[[0.5, 0.4, 0.2]]])
    """
    gamma = check_number("gamma", gamma, above=True)
    check_choice("space", space, ("hsv", "rgb"))
    curve = partial(exposure.adjust_gamma, gamma=gamma)
    return as_image(image, channel_axis, data_range).transform(
        lambda planes, _: apply_in_space(curve, planes, space),
        dtype,
        check_workers(workers),
    )
