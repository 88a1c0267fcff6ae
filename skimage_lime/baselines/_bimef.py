"""Bio-inspired multi-exposure fusion (BIMEF)."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike, DTypeLike
from scipy import ndimage, optimize, sparse, special

from .._illumination.smooth_weighted import smooth_weighted
from .._shared.parameters import check_number
from .._types import Array, DataRange
from ._levels import WHITE, enhance_levels, round_levels

_TEXTURE_SIZE = 5
_MIN_SLOPE = 1e-3
# The authors' fit to the response curves of real cameras.
_CAMERA_A = -0.3293
_CAMERA_B = 1.1258
# The exposure is chosen on a thumbnail, from the pixels with less light than this.
_THUMBNAIL = [50, 50]
_UNDEREXPOSED = 0.5
_RATIO_BOUNDS = (1, 7)
_RATIO_TOLERANCE = 1e-4
# A pixel's pull on another falls by e to this power across the margin that wraps.
_MARGIN_DECAY = 5


def bimef_enhance(
    image: ArrayLike,
    *,
    alpha: float = 0.5,
    exponent: float = 0.5,
    offset: float = 0.01,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Brighten an image by bio-inspired multi-exposure fusion (BIMEF).

    A camera model simulates the longer exposure that shows most of the shadows. That
    is blended with the image, which is kept wherever the light is strong [1]_.

    Parameters
    ----------
    image : (M, N[, C]) array_like
        Grey or RGB image. Alpha is carried through.
    alpha : float, optional
        The smoothness of the light, from 0 to 10: the paper's lambda.
    exponent : float, optional
        The image's share of the blend is the light to this power: the paper's mu.
        Higher values brighten more, and 0 changes nothing.
    offset : float, optional
        Taken off the longer exposure, in units of white. The released program and the
        published scores on LOL have 0.01, and the authors' sample results have 0.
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

    Notes
    -----
    This follows the authors' program. With ``offset=0`` it matches their results on
    six photographs with a PSNR of 40 to 60 dB. They differ because that program stops
    its solver early.

    References
    ----------
    .. [1] Z. Ying, G. Li and W. Gao, "A bio-inspired multi-exposure fusion framework
           for low-light image enhancement", 2017. :arXiv:`1711.00591`

    Examples
    --------
    >>> from skimage import data
    >>> from skimage_lime.baselines import bimef_enhance
    >>> dark = data.rocket()[200:, :320] / 255
    >>> print(f"{dark.mean():.2f} -> {bimef_enhance(dark).mean():.2f}")
    0.34 -> 0.49
    """
    alpha = check_number("alpha", alpha, high=10)
    exponent = check_number("exponent", exponent, high=100)
    offset = check_number("offset", offset, high=1)

    def bimef(levels: Array) -> Array:
        planes = levels / WHITE
        light = _estimate_light(planes.max(axis=0), alpha, workers)
        is_dark = _resize((light < _UNDEREXPOSED).astype(float), _THUMBNAIL) > 0.5
        if not is_dark.any():
            return levels
        small = np.maximum([_resize(plane, _THUMBNAIL) for plane in planes], 0)
        brightness = small.prod(axis=0, dtype=float) ** (1 / len(small))
        longer = _expose(planes, _choose_ratio(brightness[is_dark])) - offset
        kept = np.maximum(light, 0) ** exponent
        blend: Array = kept * planes + (1 - kept) * longer
        return WHITE * blend

    return enhance_levels(bimef, image, channel_axis, data_range, dtype, workers)


def _estimate_light(value: Array, alpha: float, workers: int | None) -> Array:
    """Smooth a half-size copy, least across edges that are not texture."""
    small = _resize(value, [math.ceil(size / 2) for size in value.shape], scale=0.5)
    couplings = []
    for axis in 0, 1:
        step = np.roll(small, -1, axis) - small
        trend = ndimage.correlate1d(step, [1] * _TEXTURE_SIZE, axis, mode="constant")
        couplings.append(alpha / (np.abs(step * trend) + _MIN_SLOPE))
    # The authors link opposite borders. Solving with a margin that wraps does the same.
    margin = 1 + int(_MARGIN_DECAY * math.sqrt(alpha / _MIN_SLOPE))
    wrapped = [np.pad(plane, margin, "wrap") for plane in (small, *couplings)]
    smooth = smooth_weighted(wrapped[0], wrapped[1:], workers=workers)
    return _resize(smooth[margin:-margin, margin:-margin], list(value.shape))


def _expose(values: Array, ratio: float) -> Array:
    """Return what the camera would record in an exposure `ratio` times as long."""
    power = ratio**_CAMERA_A
    exposed: Array = values**power * math.exp(_CAMERA_B * (1 - power))
    return exposed


def _choose_ratio(brightness: Array) -> float:
    """Find the exposure that gives these pixels the most entropy."""

    def cost(ratio: float) -> float:
        counts = np.bincount(round_levels(WHITE * _expose(brightness, ratio)))
        return -float(special.entr(counts / brightness.size).sum())

    # The cost is jagged, so only the authors' own search finds their answer.
    return float(optimize.fminbound(cost, *_RATIO_BOUNDS, xtol=_RATIO_TOLERANCE))


def _resize(plane: Array, shape: list[int], scale: float | None = None) -> Array:
    """Resize as MATLAB does: bicubic, antialiased, and mirrored at the borders."""
    for new in shape:
        old = len(plane)
        zoom = scale or new / old
        width = max(1 / zoom, 1)
        centers = (np.arange(new)[:, None] + 0.5) / zoom - 0.5
        taps = np.floor(centers - 2 * width) + np.arange(math.ceil(4 * width) + 2)
        x = np.minimum(np.abs(taps - centers) / width, 2)
        near, far = (1.5 * x - 2.5) * x**2 + 1, -0.5 * (x - 1) * (x - 2) ** 2
        weights = np.where(x < 1, near, far).astype(plane.dtype)
        weights /= weights.sum(axis=1, keepdims=True)
        taps = taps.astype(int) % (2 * old)
        places = np.indices(taps.shape)[0], np.minimum(taps, 2 * old - 1 - taps)
        entries = weights.ravel(), tuple(map(np.ravel, places))
        plane = (sparse.csr_array(entries, shape=(new, old)) @ plane).T
    return plane
