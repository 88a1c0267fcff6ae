"""The joint intrinsic-extrinsic prior model (JieP)."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, DTypeLike
from scipy import ndimage

from .._illumination.smooth_weighted import smooth_weighted
from .._shared.parameters import check_gamma, check_number
from .._types import Array, DataRange
from ._levels import WHITE, enhance_levels, replace_value

# The bright channel: a maximum, smoothed by a guided filter.
_MAXIMUM_SIZE = 5
_GUIDED_SIZE = 41
_GUIDED_EPS = 1e-4
_GREY_WEIGHTS = (0.298936, 0.587043, 0.114021)
_STRUCTURE_SIZE = 3
_MIN_SLOPE = 1e-4
_MIN_DIVISOR = 1e-6
_TOLERANCE = 0.01
_MAX_ROUNDS = 20
# Of the range of the values. A tighter solve is no nearer to the authors' results.
_SOLVE_TOLERANCE = 1e-2


def jiep_enhance(
    image: ArrayLike,
    *,
    illumination_smoothness: float = 0.001,
    reflectance_smoothness: float = 0.0001,
    prior_weight: float = 0.25,
    gamma: float = 2.2,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Brighten an image by the joint intrinsic-extrinsic prior model (JieP).

    Each pixel's largest colour value is split into reflectance and light, which are
    solved for in turn. The light keeps the edges of objects but not their texture, and
    stays near the local maximum. It is then lifted by a gamma curve [1]_.

    Parameters
    ----------
    image : (M, N[, C]) array_like
        Grey or RGB image. Alpha is carried through.
    illumination_smoothness : float, optional
        The weight of the light's shape prior: the paper's alpha.
    reflectance_smoothness : float, optional
        The weight of the reflectance's total variation: the paper's beta.
    prior_weight : float, optional
        The pull of the light towards the local maximum: the paper's lambda.
    gamma : float, optional
        The light is raised to the power ``1 / gamma``. At least 0.1; higher values
        brighten more.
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
    skimage_lime.smooth_weighted : Does each solve.
    srie_enhance : The same split, with a light that is smooth everywhere.

    Notes
    -----
    This follows the authors' program, and matches its results on eight photographs
    with a PSNR of 50 dB or more. They differ because that program stops each solve
    early. As there, a black pixel among lighter ones becomes grey.

    References
    ----------
    .. [1] B. Cai, X. Xu, K. Guo, K. Jia, B. Hu and D. Tao, "A joint intrinsic-extrinsic
           prior model for Retinex", IEEE International Conference on Computer Vision,
           2017.

    Examples
    --------
    >>> from skimage import data
    >>> from skimage_lime.baselines import jiep_enhance
    >>> dark = data.rocket()[200:, :320] / 255
    >>> print(f"{dark.mean():.2f} -> {jiep_enhance(dark).mean():.2f}")
    0.34 -> 0.50
    """
    alpha = check_number("illumination_smoothness", illumination_smoothness, high=100)
    beta = check_number("reflectance_smoothness", reflectance_smoothness, high=100)
    prior_weight = check_number("prior_weight", prior_weight, high=100)
    gamma = check_gamma(gamma, low=0.1)

    def jiep(levels: Array) -> Array:
        value = levels.max(axis=0) / WHITE
        prior = prior_weight * _bright_channel(value, levels / WHITE)
        light, reflectance = value, np.ones_like(value)
        for _ in range(_MAX_ROUNDS):
            before = light, reflectance

            slopes = _differences(value / reflectance)
            slopes *= ndimage.uniform_filter(slopes, (1, *[_STRUCTURE_SIZE] * 2))
            fidelity = reflectance**2 + prior_weight
            wanted = (reflectance * value + prior) / fidelity
            light = _smooth(wanted, alpha, slopes, fidelity, workers)

            wanted = value / light
            reflectance = _smooth(wanted, beta, _differences(wanted), light**2, workers)
            if any(map(_has_settled, before, (light, reflectance))):
                break
        return replace_value(levels, WHITE * reflectance * light ** (1 / gamma))

    return enhance_levels(jiep, image, channel_axis, data_range, dtype, workers)


def _smooth(
    wanted: Array, weight: float, slopes: Array, fidelity: Array, workers: int | None
) -> Array:
    """Smooth least where `slopes` are steep, and return what is safe to divide by."""
    couplings = weight / np.maximum(np.abs(slopes), _MIN_SLOPE)
    smooth = smooth_weighted(
        wanted, couplings, fidelity=fidelity, tol=_SOLVE_TOLERANCE, workers=workers
    )
    floored: Array = np.maximum(smooth, _MIN_DIVISOR)
    return floored


def _differences(plane: Array) -> Array:
    """Return the steps down and across, which are 0 in the last row and column."""
    down = np.diff(plane, axis=0, append=plane[-1:])
    return np.stack([down, np.diff(plane, axis=1, append=plane[:, -1:])])


def _has_settled(before: Array, after: Array) -> bool:
    return bool(np.linalg.norm(after - before) < _TOLERANCE * np.linalg.norm(before))


def _bright_channel(value: Array, planes: Array) -> Array:
    """Return the local maximum, with the picture's edges put back by He's filter."""

    def box(plane: Array) -> Array:
        sums: Array = ndimage.uniform_filter(plane, _GUIDED_SIZE, mode="constant")
        return sums

    inside = box(np.ones_like(value))  # Windows are cut at the border.
    guide = value if len(planes) == 1 else np.average(planes, 0, _GREY_WEIGHTS)
    brightest = ndimage.maximum_filter(value, _MAXIMUM_SIZE)
    mean_guide, mean_brightest = box(guide) / inside, box(brightest) / inside
    covariance = box(guide * brightest) / inside - mean_guide * mean_brightest
    slope = covariance / (box(guide**2) / inside - mean_guide**2 + _GUIDED_EPS)
    offset = mean_brightest - slope * mean_guide
    filtered: Array = (box(slope) * guide + box(offset)) / inside
    return filtered.astype(value.dtype)
