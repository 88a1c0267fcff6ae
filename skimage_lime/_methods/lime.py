"""LIME (Guo, Li and Ling): the steps of its Algorithm 2, in order."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._denoising.noise.noise_profile import NoiseProfile
from .._denoising.recompose_denoise import (
    luma_chroma_axes,
    measure_before_gain,
    recompose_denoise,
)
from .._illumination.apply_illumination import apply_illumination
from .._illumination.initial_illumination import initial_illumination
from .._illumination.refine_illumination import (
    ALPHA,
    LIMITS,
    SOLVER,
    SolverName,
    refine_illumination,
)
from .._illumination.rtv_weights import SIGMA, rtv_weights
from .._illumination.upsample_illumination import upsample_illumination
from .._runners.array import run
from .._runners.method import Denoising, History, Method, Solution
from .._shared.maps import GAMMA, as_weights, stack_maps
from .._shared.parameters import (
    check_choice,
    check_clip,
    check_flag,
    check_gamma,
    check_max_size,
    check_number,
    check_sigma,
)
from .._shared.planes import Image
from .._types import Array, DataRange, Float32, Spacing

Weights = ArrayLike | Callable[[Array], ArrayLike]


def lime_method(
    *,
    gamma: float = GAMMA,
    max_size: int | None = None,
    denoise: bool = False,
    alpha: float = ALPHA,
    sigma: float = SIGMA,
    weights: Weights | None = None,
    solver: SolverName = SOLVER,
    spacing: Spacing = None,
    clip: bool = True,
) -> Method:
    """Take the brightest channel, smooth its texture out, and divide by it."""
    alpha, sigma = check_number("alpha", alpha), check_sigma(sigma)
    check_choice("solver", solver, LIMITS)
    spacing = 1 if spacing is None else spacing  # No thin volume is taken for RGB.

    def estimate(small: Image, history: History, workers: int) -> Float32:
        initial = small.keep_mask(
            initial_illumination(small, dtype=np.float32, workers=workers)
        )
        ties: ArrayLike
        if weights is None:
            ties = rtv_weights(initial, sigma=sigma, spacing=spacing, workers=workers)
        else:
            ties = _own_weights(weights, np.asarray(initial), max_size)
        return refine_illumination(
            history.pull(initial),
            ties,
            alpha=alpha / (1 + history.weight),
            solver=solver,
            spacing=spacing,
            channel_axis=None,
            workers=workers,
        )

    return divide_by(estimate, gamma, max_size, denoise, clip)


def divide_by(
    estimate: Callable[[Image, History, int], Float32],
    gamma: float,
    max_size: int | None,
    denoise: bool,
    clip: bool,
) -> Method:
    """Finish LIME for any estimate of a map: divide, and denoise where it was dark."""
    gamma, clip = check_gamma(gamma), check_flag("clip", clip)

    def solve(small: Image, history: History, workers: int) -> Solution:
        maps = np.asarray(estimate(small, history, workers)).reshape(1, *small.shape)
        return Solution(maps)

    def render(
        image: Image,
        light: Image,
        solution: Solution,
        denoise: bool,
        dtype: np.dtype[Any],
        workers: int,
    ) -> Array:
        own_dtype = image.precision(dtype) if denoise else dtype
        enhanced = apply_illumination(
            image, light, gamma=gamma, clip=clip, dtype=own_dtype, workers=workers
        )
        if not denoise:
            return enhanced
        return recompose_denoise(
            image.wrap(enhanced), light,
            gamma=gamma, clip=clip, dtype=dtype, workers=workers,
        )  # fmt: skip

    def measure_noise(sample: Image, light: Image) -> NoiseProfile:
        enhanced = apply_illumination(sample, light, gamma=gamma, workers=1)
        luma = luma_chroma_axes(sample)[:1]
        return measure_before_gain(sample.wrap(enhanced), light, gamma, luma)

    denoising = Denoising(measure_noise, lambda light, _: 1 - light[0] ** gamma)
    return Method(
        solve,
        enlarge,
        render,
        denoising if check_flag("denoise", denoise) else None,
        check_max_size(max_size),
    )


def enlarge(maps: Float32, image: Image, workers: int) -> Float32:
    """Bring each map to full size, along the edges of the colours that it is for."""
    if maps.shape[1:] == image.whole_shape:
        return np.ascontiguousarray(image.own_part(maps))
    guided = zip(maps, image.split(len(maps)), strict=True)
    return stack_maps(
        [
            upsample_illumination(small, guide, workers=workers)
            for small, guide in guided
        ]
    )


def _own_weights(weights: Weights, initial: Float32, max_size: int | None) -> ArrayLike:
    """Return the user's weights for this map."""
    if callable(weights):
        return as_weights(weights(initial.copy()), initial.shape)
    shape, wanted = np.shape(weights), (initial.ndim, *initial.shape)
    if max_size is not None and shape not in ((), wanted):
        raise ValueError(
            f"`weights` has shape {shape}, but with `max_size` the solve needs "
            f"{wanted}. Pass a function, which is called on the small map."
        )
    return weights


def lime_enhance(
    image: ArrayLike,
    *,
    alpha: float = ALPHA,
    sigma: float = SIGMA,
    weights: Weights | None = None,
    gamma: float = GAMMA,
    solver: SolverName = SOLVER,
    denoise: bool = False,
    max_size: int | None = None,
    spacing: Spacing = None,
    clip: bool = True,
    bands: bool = False,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Brighten a dark image by LIME, as its paper does.

    LIME [1]_ takes each pixel's brightest channel as the light on it, smooths the
    texture out of that map, and divides the image by it. The defaults are the
    paper's, and the call equals these steps::

        initial = initial_illumination(image)
        illumination = refine_illumination(initial, rtv_weights(initial))
        enhanced = apply_illumination(image, illumination)
        denoised = recompose_denoise(enhanced, illumination)  # if denoise

    Parameters
    ----------
    image : ([P, ]M, N[, C]) array_like
        A picture or a volume: grey or RGB, with or without alpha, or of any `bands`. A
        picture may be a Dask array, which needs `max_size`.
    alpha : float, optional
        The smoothness of the map. More keeps more local contrast in the result.
    sigma : float, optional
        The size of the texture to smooth out, in pixels. See `rtv_weights`.
    weights : float, (ndim, [P, ]M, N) array_like or callable, optional
        Your own weights for `refine_illumination`, in place of `rtv_weights`, so
        that `sigma` is not used. A function is called on the initial map, which is
        the small one if `max_size` is given. The default weights average about 450:
        weights from 0 to 1 smooth far less, and give a washed-out picture.
    gamma : float, optional
        How much of the illumination to remove: 0 for none, 1 for all. A lower
        gamma brightens *less*, unlike in `skimage.exposure.adjust_gamma`.
    solver : {"fast", "exact", "alm"}, optional
        See `refine_illumination`. Only ``"fast"`` takes volumes.
    denoise : bool, optional
        Remove the noise from the luma of the places that were dark (Eq. 24). A
        volume is denoised slice by slice.
    max_size : int, optional
        Solve on a copy with no side longer than this, and enlarge the map. With 400,
        large images are much faster and look the same at any resolution. By default
        the solve is at full size, up to 128 megapixels. A volume is always solved
        at full size, up to 64 million voxels.
    spacing : sequence of float, optional
        The size of a pixel or voxel along each axis. Only the ratios matter: lengths
        are measured in its shortest side.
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
        The brighter image, of the same shape. A Dask array gives a lazy Dask array.

    See Also
    --------
    auto_enhance : Keeps highlights, removes colour noise, and needs no tuning.
    lime_illumination : The map that this divides by.

    References
    ----------
    .. [1] X. Guo, Y. Li and H. Ling, "LIME: Low-light image enhancement via
           illumination map estimation", IEEE Transactions on Image Processing
           26(2), 2017. :DOI:`10.1109/TIP.2016.2639450`

    Examples
    --------
    >>> from skimage import data
    >>> from skimage_lime import lime_enhance
    >>> dusk = data.rocket()
    >>> enhanced = lime_enhance(dusk)
    >>> print(f"{dusk.mean() / 255:.2f} -> {enhanced.mean():.2f}")
    0.26 -> 0.58
    """
    method = lime_method(
        alpha=alpha, sigma=sigma, weights=weights, solver=solver,
        gamma=gamma, denoise=denoise, max_size=max_size, spacing=spacing,
        clip=check_clip(clip, dtype),
    )  # fmt: skip
    return run(
        method,
        image,
        channel_axis,
        data_range,
        dtype,
        workers,
        bands=bands,
        volumes=True,
    )


def lime_illumination(
    image: ArrayLike,
    *,
    alpha: float = ALPHA,
    sigma: float = SIGMA,
    weights: Weights | None = None,
    solver: SolverName = SOLVER,
    max_size: int | None = None,
    spacing: Spacing = None,
    bands: bool = False,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Estimate the illumination map that `lime_enhance` divides by.

    Parameters
    ----------
    image : ([P, ]M, N[, C]) array_like
        A picture or a volume: grey or RGB, with or without alpha, or of any `bands`. A
        picture may be a Dask array, which needs `max_size`.
    alpha, sigma, weights, solver, max_size, spacing : optional
        As in `lime_enhance`.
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
    illumination : ([P, ]M, N) ndarray
        A map in [0, 1], before gamma. It goes with ``gamma=0.8``, the default of
        `apply_illumination`.

    Examples
    --------
    >>> from skimage import data
    >>> from skimage_lime import lime_illumination
    >>> lime_illumination(data.rocket(), max_size=200).shape
    (427, 640)
    """
    method = lime_method(
        alpha=alpha, sigma=sigma, weights=weights, solver=solver, max_size=max_size,
        spacing=spacing,
    )  # fmt: skip
    return run(
        method, image, channel_axis, data_range, dtype, workers,
        maps_only=True, bands=bands, volumes=True,
    )  # fmt: skip
