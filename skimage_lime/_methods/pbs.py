"""PBS (Zhang, Nie, Xiao and Zheng): illumination under three constraints."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._denoising.denoise_bm3d import denoise_bm3d
from .._denoising.noise.measure_noise import measure_patches
from .._denoising.noise.noise_profile import NoiseProfile
from .._denoising.noise.patches import read_sample
from .._illumination.apply_illumination import apply_illumination
from .._illumination.constrain_illumination import REACH, Constraints
from .._illumination.downsample_image import MAX_SIZE
from .._runners.array import run
from .._runners.method import Denoising, History, Method, Solution
from .._shared.hidden import fidelity_of
from .._shared.iteration import Callback, Stopping
from .._shared.maps import stack_maps
from .._shared.parameters import (
    check_flag,
    check_gamma,
    check_max_size,
    check_number,
    check_sigma,
)
from .._shared.planes import Image
from .._types import Array, DataRange, Float32
from . import lime

# The paper's values. The notes of `pbs_enhance` derive the first.
ALPHA, SIGMA, GAMMA, TOL = 0.015, 3.0, 0.6, 1e-3
MAX_NUM_ITER = 30


def pbs_method(
    *,
    alpha: float = ALPHA,
    sigma: float = SIGMA,
    gamma: float = GAMMA,
    denoise: bool = False,
    max_size: int | None = MAX_SIZE,
    per_channel: bool = False,
    keep_color: bool = True,
    keep_detail: bool = True,
    tol: float = TOL,
    max_num_iter: int = MAX_NUM_ITER,
    callback: Callback | None = None,
) -> Method:
    """Solve for a small map under the constraints, enlarge it, and divide by it."""
    gamma = check_gamma(gamma, low=1e-3)
    stopping = Stopping(tol, max_num_iter, callback)
    constraints = Constraints(
        check_number("alpha", alpha),
        check_sigma(sigma),
        gamma,
        check_flag("keep_color", keep_color),
        check_flag("keep_detail", keep_detail),
    )

    def solve(small: Image, history: History, workers: int) -> Solution:
        maps, earlier = [], history.light
        fidelity = fidelity_of(small.visible(), small.grid)
        for k, guide in enumerate(small.split(small.num_colors if per_channel else 1)):
            last = None if earlier is None else (earlier[k], history.weight)
            iterates = constraints.iterate(guide, fidelity, last, workers)
            maps.append(stopping.run(iterates, k))
        return Solution(np.stack(maps))

    def enlarge(maps: Float32, image: Image, workers: int) -> Float32:
        enlarged = lime.enlarge(maps, image, workers)
        guided = zip(enlarged, image.split(len(maps)), strict=True)
        visible = image.visible()
        return stack_maps(
            [constraints.restore(*pair, visible, workers) for pair in guided]
        )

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
            image, light, gamma=gamma, dtype=own_dtype, workers=workers
        )
        if not denoise:
            return enhanced
        noisy = image.with_planes(image.wrap(enhanced).read(), dtype)
        del enhanced  # BM3D works in float32, which takes half the memory.
        return denoise_bm3d(noisy, dtype=dtype, workers=workers)

    def measure_noise(sample: Image, light: Image) -> NoiseProfile:
        enhanced = apply_illumination(sample, light, gamma=gamma, workers=1)
        return measure_patches(read_sample(sample.wrap(enhanced)), sample.whole_shape)

    denoising = Denoising(measure_noise, lambda light, _: np.ones_like(light[0]))
    return Method(
        solve,
        enlarge,
        render,
        denoising if check_flag("denoise", denoise) else None,
        check_max_size(max_size),
        check_flag("per_channel", per_channel),
        REACH,
    )


def pbs_enhance(
    image: ArrayLike,
    *,
    alpha: float = ALPHA,
    sigma: float = SIGMA,
    gamma: float = GAMMA,
    denoise: bool = False,
    max_size: int | None = MAX_SIZE,
    per_channel: bool = False,
    keep_color: bool = True,
    keep_detail: bool = True,
    tol: float = TOL,
    max_num_iter: int = MAX_NUM_ITER,
    callback: Callback | None = None,
    bands: bool = False,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Brighten a dark image without clipping its colours or weakening its edges.

    PBS [1]_ divides by an illumination map, as LIME does. It asks that the result
    be *perceptually bidirectionally similar* to the input: no colour is clipped, no
    edge is weakened or invented, and evenly lit areas stay even. The call equals
    ``apply_illumination(image, pbs_illumination(image), gamma=0.6)``.

    Parameters
    ----------
    image : (M, N[, C]) array_like
        A grey or RGB image, with or without alpha. It may be a Dask array.
    alpha : float, optional
        The smoothness of the map: the paper's lambda, on the scale that the notes
        give. 0 switches off the constraint on even exposure.
    sigma : float, optional
        The size of the texture to smooth out, in pixels of the small copy.
    gamma : float, optional
        How much of the illumination to remove, above 0. A lower gamma brightens
        *less*, unlike in `skimage.exposure.adjust_gamma`.
    denoise : bool, optional
        Pass the result through `denoise_bm3d`, with its noise level estimated.
    max_size : int or None, optional
        Solve on a copy with no side longer than this, and enlarge the map. None
        solves at full size, up to 128 megapixels.
    per_channel : bool, optional
        Give each colour its own map, which also removes a colour cast.
    keep_color : bool, optional
        Keep the map bright enough that no channel is clipped (Eq. 2). This holds
        exactly, at full size too.
    keep_detail : bool, optional
        Keep edges at least as strong as they were, and flat areas flat (Eq. 3). This
        is a penalty, and holds for most edges: a slope that climbs to a white lamp
        cannot both be brightened and stay as steep.
    tol : float, optional
        Stop once an iteration moves the map by at most this, on average.
    max_num_iter : int, optional
        Stop after this many iterations, with a `ConvergenceWarning`.
    callback : callable, optional
        Called with a `SolverState`, which holds the small map, after each iteration.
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

    See Also
    --------
    pbs_illumination : The map that this divides by.

    Notes
    -----
    The unknown is the map's logarithm, as in the paper's Eq. 9, and the weights come
    from the map itself, as in its Eq. 5. Steps in a map near 0.14 are 0.14 times
    those in its logarithm, and enter the weights twice. So the paper's 0.8 is about
    ``0.8 * 0.14 ** 2 = 0.015`` here.

    References
    ----------
    .. [1] Q. Zhang, Y. Nie, C. Xiao and W.-S. Zheng, "Enhancing underexposed
           photos using perceptually bidirectional similarity".

    Examples
    --------
    >>> from skimage import data
    >>> from skimage_lime import pbs_enhance
    >>> dusk = data.rocket()
    >>> enhanced = pbs_enhance(dusk)
    >>> print(f"{dusk.mean() / 255:.1f} -> {enhanced.mean():.1f}")
    0.3 -> 0.5
    """
    method = pbs_method(
        alpha=alpha, sigma=sigma, gamma=gamma, denoise=denoise, max_size=max_size,
        per_channel=per_channel, keep_color=keep_color, keep_detail=keep_detail,
        tol=tol, max_num_iter=max_num_iter, callback=callback,
    )  # fmt: skip
    return run(method, image, channel_axis, data_range, dtype, workers, bands=bands)


def pbs_illumination(
    image: ArrayLike,
    *,
    alpha: float = ALPHA,
    sigma: float = SIGMA,
    gamma: float = GAMMA,
    max_size: int | None = MAX_SIZE,
    per_channel: bool = False,
    keep_color: bool = True,
    keep_detail: bool = True,
    tol: float = TOL,
    max_num_iter: int = MAX_NUM_ITER,
    callback: Callback | None = None,
    bands: bool = False,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Estimate the illumination map that `pbs_enhance` divides by.

    Parameters
    ----------
    image : (M, N[, C]) array_like
        A grey or RGB image, with or without alpha. It may be a Dask array.
    alpha, sigma, max_size, per_channel, keep_color, keep_detail : optional
        As in `pbs_enhance`.
    gamma : float, optional
        The gamma that the map will be applied with, on which the constraints depend.
    tol, max_num_iter, callback : optional
        As in `pbs_enhance`.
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
    illumination : (M, N[, C]) ndarray
        A map in [0, 1], before gamma. Apply it with the same `gamma`, 0.6 by default:
        the 0.8 of `apply_illumination` would clip. With `per_channel`, a colour image
        gives a map for each colour or band, along `channel_axis`.

    Examples
    --------
    Applying the map clips nothing:

    >>> from skimage import data
    >>> from skimage_lime import pbs_illumination
    >>> dusk = data.rocket() / 255
    >>> illumination = pbs_illumination(dusk)
    >>> bool((dusk.max(axis=-1) <= illumination**0.6 + 1e-6).all())
    True
    """
    method = pbs_method(
        alpha=alpha, sigma=sigma, gamma=gamma, max_size=max_size,
        per_channel=per_channel, keep_color=keep_color, keep_detail=keep_detail,
        tol=tol, max_num_iter=max_num_iter, callback=callback,
    )  # fmt: skip
    return run(
        method,
        image,
        channel_axis,
        data_range,
        dtype,
        workers,
        maps_only=True,
        bands=bands,
    )
