"""The division of an image by its illumination."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._compute.exponentials import exp, log
from .._compute.jit import kernel
from .._shared.blockwise import map_pixels
from .._shared.images import as_image, is_lazy
from .._shared.maps import GAMMA, as_map_for
from .._shared.parameters import (
    check_clip,
    check_eps,
    check_gamma,
    check_workers,
)
from .._types import Array, DataRange, Float32

# Gains stop at e to this power, which float32 can hold, so that black stays black.
MAX_LOG_GAIN = np.float32(80)


def apply_illumination(
    image: ArrayLike,
    illumination: ArrayLike,
    *,
    gamma: float = GAMMA,
    eps: float = 1e-3,
    clip: bool = True,
    bands: bool = False,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Brighten an image by dividing it by its illumination.

    The result is ``image / min(illumination + eps, 1) ** gamma``, clipped to
    [0, 1] (Eq. 3 of [1]_).

    Parameters
    ----------
    image : ([P, ]M, N[, C]) array_like
        A picture or a volume, with or without alpha. A Dask array stays lazy.
    illumination : array_like
        A map in [0, 1] of shape ([P, ]M, N), one map for each channel along
        `channel_axis`, or one number.
    gamma : float, optional
        How much of the illumination to remove: 0 for none, 1 for all. A lower
        gamma brightens *less*, unlike in `skimage.exposure.adjust_gamma`.
    eps : float, optional
        Guards the division. No gain exceeds ``eps ** -gamma``.
    clip : bool, optional
        With False, values above white are kept, as thresholding needs. The result
        must then be of a float type.
    bands : bool, optional
        Take any number of channels as bands, none of which is alpha.
    channel_axis : int or None, optional
        The axis that holds the channels. With None, a 3-D array is a grey volume.
    data_range : float or (float, float), optional
        The value of white, or ``(black, white)``. By default black is 0, and white is
        255 for uint8, 65535 for uint16, else 1.
    dtype : dtype, optional
        The result's type. By default float64, or float32 for float32 input.
    workers : int, optional
        The number of threads. By default one for each available core.

    Returns
    -------
    enhanced : ndarray
        The brighter image, of the same shape.

    See Also
    --------
    recompose_denoise : Removes the noise that this brings up.

    References
    ----------
    .. [1] X. Guo, Y. Li and H. Ling, "LIME: Low-light image enhancement via
           illumination map estimation", IEEE Transactions on Image Processing
           26(2), 2017. :DOI:`10.1109/TIP.2016.2639450`

    Examples
    --------
    >>> from skimage_lime import apply_illumination
    >>> apply_illumination([[0.1, 0.4]], [[0.25, 0.5]], gamma=1).round(2)
    array([[0.4, 0.8]])
    """
    if is_lazy(image) or is_lazy(illumination):
        return map_pixels(
            apply_illumination, image, illumination, gamma=gamma, eps=eps, clip=clip,
            channel_axis=channel_axis, data_range=data_range, dtype=dtype,
            bands=bands, workers=workers,
        )  # fmt: skip
    gamma, eps = check_gamma(gamma), check_eps(eps)
    source = as_image(image, channel_axis, data_range, bands=bands, volumes=True)
    clip = check_clip(clip, source.result_dtype(dtype))
    light = as_map_for(source, illumination)

    def divide(planes: Array, rows: slice) -> Array:
        gain = light.read(rows)
        _turn_into_gain(gain.reshape(-1), np.float32(gamma), np.float32(eps))
        planes *= gain
        return planes

    return source.transform(divide, dtype, check_workers(workers), clip)


@kernel
def _turn_into_gain(light: Float32, gamma: np.float32, eps: np.float32) -> None:
    """Replace each value of a flat array by ``min(light + eps, 1) ** -gamma``."""
    for k in range(len(light)):
        log_gain = -gamma * log(light[k] + eps)
        light[k] = exp(min(max(log_gain, np.float32(0)), MAX_LOG_GAIN))
