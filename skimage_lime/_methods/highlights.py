"""The counterpart of `auto_enhance` for what is too bright."""

from __future__ import annotations

import functools
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._exposure.choose_exposure import STRENGTH, check_strength
from .._exposure.highlights import darken, find_dimming, meter_highlights
from .._exposure.scene import METER_SIZE, read_scene
from .._runners.array import run
from .._runners.method import History, Method, Solution
from .._shared.blockwise import map_pixels
from .._shared.images import as_image, is_lazy
from .._shared.parameters import check_workers
from .._shared.planes import Image
from .._types import Array, DataRange
from .auto import enlarge, smooth_light


def highlights_method(
    *, strength: float = STRENGTH, mask: ArrayLike | None = None
) -> Method:
    """Smooth the light, choose from it how far each place comes down, and darken."""
    strength = check_strength(strength)

    def solve(small: Image, history: History, workers: int) -> Solution:
        light = smooth_light(small)
        dimming = find_dimming(light, meter_highlights(read_scene(small)), strength)
        return Solution(dimming[np.newaxis])

    def render(
        image: Image,
        dimming: Image,
        solution: Solution,
        denoise: bool,
        dtype: np.dtype[Any],
        workers: int,
    ) -> Array:
        return darken(image, dimming.view()[0], dtype, workers)

    return Method(solve, enlarge, render, max_size=METER_SIZE, mask=mask)


def recover_highlights(
    image: ArrayLike,
    *,
    strength: float = STRENGTH,
    reference: ArrayLike | None = None,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Bring back the tone and colour of what is over-exposed.

    A picture that is too bright all over is darkened all over. Otherwise only large
    pale parts are, such as a washed-out sky, and a picture with none is left alone.
    No pixel gets brighter. What the camera clipped to pure white
    holds nothing to recover, and stays white.

    Parameters
    ----------
    image : (M, N[, C]) array_like
        A grey or RGB image, with or without alpha, encoded for display as in sRGB.
        It may be a Dask array.
    strength : float, optional
        Scales the correction. From 0, which returns the input, to 2.
    reference : (M, N[, C]) array_like, optional
        The picture to judge in place of `image`, such as the same one before it was
        denoised. Its white is the usual one for its type, unless `data_range` is given.
    mask : (M, N) array_like of bool, optional
        True for the pixels to meter.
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
    recovered : ndarray
        The darker image, of the same shape. A Dask array gives a lazy Dask array.

    See Also
    --------
    auto_enhance : With ``highlights=True``, does this and lifts the shadows too.

    Examples
    --------
    >>> from skimage import data
    >>> from skimage_lime import recover_highlights
    >>> pale = (data.chelsea() / 255) ** 0.3
    >>> print(f"{pale.mean():.1f} -> {recover_highlights(pale).mean():.1f}")
    0.8 -> 0.5
    """
    method = highlights_method(strength=strength, mask=mask)
    if reference is None:
        return run(method, image, channel_axis, data_range, dtype, workers)
    if (pixels := np.shape(reference)) != np.shape(image):
        raise ValueError(
            f"`reference` has shape {pixels}, but the image has {np.shape(image)}. "
            "Pass another version of the same picture."
        )
    dimming = run(
        method, reference, channel_axis, data_range, np.float32, workers, maps_only=True
    )
    step = functools.partial(map_pixels, _darken) if is_lazy(image) else _darken
    return step(
        image, dimming,
        channel_axis=channel_axis, data_range=data_range, dtype=dtype, workers=workers,
    )  # fmt: skip


def _darken(
    image: ArrayLike,
    dimming: ArrayLike,
    *,
    channel_axis: int | None,
    data_range: DataRange,
    dtype: DTypeLike | None,
    workers: int | None,
) -> Array:
    source = as_image(image, channel_axis, data_range)
    return darken(source, np.asarray(dimming), dtype, check_workers(workers))
