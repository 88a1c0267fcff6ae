"""Contrast limited adaptive histogram equalisation."""

from __future__ import annotations

from functools import partial

from numpy.typing import ArrayLike, DTypeLike
from skimage import exposure

from .._shared.images import as_image
from .._shared.parameters import (
    check_choice,
    check_count,
    check_number,
    check_workers,
)
from .._types import Array, DataRange
from ._spaces import apply_in_space


def equalize_adaptive(
    image: ArrayLike,
    *,
    space: str = "hsv",
    kernel_size: int | None = None,
    clip_limit: float = 0.01,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Equalise the histogram tile by tile, with a limit on contrast (AHE, CLAHE).

    The defaults are those of MATLAB's ``adapthisteq``, which the LIME paper uses.
    The result is stretched to the full range, so black need not stay black.

    Parameters
    ----------
    image : (M, N[, C]) array_like
        Grey or RGB image. Alpha is carried through.
    space : {"hsv", "rgb"}, optional
        Equalise V, keeping hue and saturation, as in the paper's Fig. 9; or each
        of R, G and B, as in its Fig. 14.
    kernel_size : int, optional
        The side of a tile in pixels, cut down to the image's where that is less.
        By default there are 8 x 8 tiles.
    clip_limit : float, optional
        Above 0 and at most 1. Higher values allow more contrast, and more noise.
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
    equalize_histogram : One curve for the whole image.
    skimage.exposure.equalize_adapthist : Does the equalising.

    Examples
    --------
    >>> from skimage import data
    >>> from skimage_lime.baselines import equalize_adaptive
    >>> dark = data.rocket() / 255
    >>> print(f"{dark.mean():.2f} -> {equalize_adaptive(dark).mean():.2f}")
    0.26 -> 0.30
    """
    check_choice("space", space, ("hsv", "rgb"))
    clip_limit = check_number("clip_limit", clip_limit, high=1, above=True)
    workers = check_workers(workers)
    source = as_image(image, channel_axis, data_range)
    dtype = source.result_dtype(dtype)
    tile = None
    if kernel_size is not None:
        side = check_count("kernel_size", kernel_size)
        tile = [min(side, size) for size in source.shape]
    equalize = partial(_equalize, tile=tile, clip_limit=clip_limit)
    planes = apply_in_space(equalize, source.read(), space)
    return source.restore(planes, dtype, workers)


def _equalize(plane: Array, tile: list[int] | None, clip_limit: float) -> Array:
    if plane.min() == plane.max():  # Stretching would blow up its rounding errors.
        return plane
    equalized: Array = exposure.equalize_adapthist(plane, tile, clip_limit)
    return equalized
