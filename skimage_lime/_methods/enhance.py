"""A user's own estimate of the illumination, run as the built-in ones are."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._runners.array import run
from .._runners.method import History, Method
from .._shared.maps import GAMMA
from .._shared.parameters import check_clip
from .._shared.planes import Image
from .._types import Array, DataRange, Float32
from .lime import divide_by

Estimate = Callable[[Array], ArrayLike]
# Filters in single precision can leave [0, 1] by this much through rounding alone.
_ROUNDING = 1e-5


def own_method(
    function: Estimate,
    *,
    gamma: float = GAMMA,
    max_size: int | None = None,
    denoise: bool = False,
    clip: bool = True,
) -> Method:
    """Call the function on a copy, which it may change, and divide by its map."""
    if not callable(function):
        raise ValueError(
            "`estimate` must be a function that takes an image and returns its "
            f"map, not {type(function).__name__}. apply_illumination takes "
            "a finished map."
        )

    def estimate(small: Image, history: History, workers: int) -> Float32:
        planes = small.read()
        image = planes[0] if len(planes) == 1 else np.dstack(tuple(planes))
        del planes  # The function may need that memory.
        return history.pull(_check_map(function(image), small.shape))

    return divide_by(estimate, gamma, max_size, denoise, clip)


def enhance(
    image: ArrayLike,
    estimate: Estimate,
    *,
    gamma: float = GAMMA,
    max_size: int | None = None,
    denoise: bool = False,
    clip: bool = True,
    bands: bool = False,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Brighten an image by your own estimate of its illumination.

    You write the estimate for a plain array. This adds what `lime_enhance` has
    around its own: any type and layout, solving on a small copy, Dask arrays and
    denoising. ``enhance(image, lime_illumination)`` equals ``lime_enhance(image)``.

    Parameters
    ----------
    image : (M, N[, C]) array_like
        A grey or RGB image, with or without alpha. A Dask array needs `max_size`.
    estimate : callable
        Called once, as ``estimate(small)``. It gets a float32 array from 0 to 1, of
        shape (m, n) for grey or (m, n, C) for RGB or bands, with no alpha, and with
        hidden pixels filled in from the nearest visible ones. It returns the map
        before gamma: shape (m, n), and values in [0, 1].
    gamma : float, optional
        How much of the illumination to remove: 0 for none, 1 for all. The default
        goes with `lime_illumination`; the map of `pbs_illumination` needs 0.6.
    max_size : int, optional
        Estimate on a copy with no side longer than this, and enlarge the map as
        `upsample_illumination` does. By default `estimate` gets the full size.
    denoise : bool, optional
        Pass the result through `recompose_denoise`.
    clip : bool, optional
        With False, values above white are kept, as thresholding needs. The result
        must then be of a float type.
    bands : bool, optional
        Take any number of channels as bands, none of which is alpha.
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
    enhanced : ndarray
        The brighter image, of the same shape. A Dask array gives a lazy Dask array.

    Raises
    ------
    ValueError
        If `estimate` returns another shape, NaN, or values outside [0, 1].

    See Also
    --------
    enhance_video, enhance_file : Take the same function as their `method`.

    Examples
    --------
    >>> from scipy import ndimage
    >>> from skimage import data
    >>> from skimage_lime import enhance
    >>> def estimate(image):
    ...     return ndimage.median_filter(image.max(axis=-1), 5)
    >>> dusk = data.rocket()
    >>> enhanced = enhance(dusk, estimate, gamma=0.6, max_size=200)
    >>> print(f"{dusk.mean() / 255:.1f} -> {enhanced.mean():.1f}")
    0.3 -> 0.5
    """
    method = own_method(
        estimate,
        gamma=gamma,
        max_size=max_size,
        denoise=denoise,
        clip=check_clip(clip, dtype),
    )
    return run(method, image, channel_axis, data_range, dtype, workers, bands=bands)


def _check_map(returned: ArrayLike, shape: tuple[int, int]) -> Float32:
    """Return a copy of what an estimate gave, if that is a map."""
    values = np.asarray(returned)
    if values.dtype.kind not in "buif":
        what = values.dtype if values.ndim else type(returned).__name__
        raise ValueError(
            f"The estimate returned {what}. Return a map: an array of floats of "
            f"shape {shape}."
        )
    if values.shape != shape:
        raise ValueError(
            f"The estimate returned shape {values.shape}, but was given {shape} "
            "pixels. Return one value for each, such as image.max(axis=-1)."
        )
    low, high = float(values.min()), float(values.max())
    if not np.isfinite([low, high]).all():
        raise ValueError(
            "The estimate returned NaN or infinity. Guard its divisions and "
            "logarithms: black pixels are 0."
        )
    if low < -_ROUNDING or high > 1 + _ROUNDING:
        raise ValueError(
            f"The estimate returned values from {low:g} to {high:g}, outside [0, 1]. "
            "Scale the map so that white is 1, or end with np.clip(map, 0, 1)."
        )
    plane = values.astype(np.float32, order="C")
    return np.clip(plane, 0, 1, out=plane)
