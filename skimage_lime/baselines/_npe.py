"""Naturalness preserved enhancement (NPE), as its authors' program does it."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike, DTypeLike
from scipy import ndimage

from .._shared.parameters import check_count
from .._types import Array, DataRange
from ._levels import NUM_LEVELS, WHITE, enhance_levels, round_levels, stretch

# The light is taken to exceed both this level and this share of the pixels.
_MIN_LIGHT = 10
_DARKEST_SHARE = 0.1
_CLOSING_SIZE = 15
# A neighbour that is this many levels brighter counts 1 / e times as much.
_WEIGHT_DECAY = 50
_MID_GREY = 127
_CURVE_SLOPE = 0.63
_MAX_DEVIATIONS = 3


def npe_enhance(
    image: ArrayLike,
    *,
    radius: int = 20,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Brighten an image by naturalness preserved enhancement (NPE).

    The light at a pixel is a mean of those neighbours that are at least as bright.
    It is divided out, put through a fixed tone curve, and multiplied back in [1]_.

    Parameters
    ----------
    image : (M, N[, C]) array_like
        Grey or RGB image. Alpha is carried through.
    radius : int, optional
        How far the window of neighbours reaches to each side, from 1 to 100 pixels.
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
    This follows a public listing of the authors' program, which published comparisons
    use, and not their paper, whose weights and tone curve are different. It matches
    that program's results on six photographs exactly, at 8 bits.

    The result is stretched to the full range. A flat grey image comes back unchanged.

    References
    ----------
    .. [1] S. Wang, J. Zheng, H.-M. Hu and B. Li, "Naturalness preserved enhancement
           algorithm for non-uniform illumination images", IEEE Transactions on Image
           Processing 22(9), 2013.

    Examples
    --------
    >>> from skimage import data
    >>> from skimage_lime.baselines import npe_enhance
    >>> dark = data.rocket()[200:, :320] / 255
    >>> print(f"{dark.mean():.2f} -> {npe_enhance(dark).mean():.2f}")
    0.34 -> 0.44
    """
    radius = check_count("radius", radius, high=100)

    def npe(levels: Array) -> Array:
        scaled = levels / np.float64(levels.max()) * WHITE
        light = _bright_pass(_floor_shadows(scaled.max(axis=0)), radius)
        scaled *= _tone_curve()[round_levels(light)] / (light + 1)
        for plane in scaled:
            mean, reach = plane.mean(), _MAX_DEVIATIONS * plane.std()
            plane.clip(mean - reach, mean + reach, out=plane)
        return stretch(scaled, scaled.min(), scaled.max(), if_flat=levels)

    return enhance_levels(npe, image, channel_axis, data_range, dtype, workers)


def _floor_shadows(value: Array) -> Array:
    """Return 8-bit levels, with the darkest raised so that their gain is limited."""
    darkest = np.quantile(round_levels(value), _DARKEST_SHARE, method="inverted_cdf")
    return round_levels(np.maximum(value, max(int(darkest) + 1, _MIN_LIGHT)))


def _bright_pass(value: Array, radius: int) -> Array:
    """Average the closing of `value`, over neighbours no darker than each pixel.

    A neighbour's weight depends only on its level, so a window's histogram is enough.
    Each column has a histogram of its own, which slides down the picture.
    """
    size = 2 * radius + 1
    closed = ndimage.grey_closing(value, _CLOSING_SIZE, mode="mirror")
    padded = np.pad(closed, radius, mode="reflect")
    level = np.arange(int(value.max()) + 1, dtype=np.uint8)
    weight = np.exp(level / -_WEIGHT_DECAY)
    moments = np.column_stack([weight * level, weight])

    # An empty column at the left starts the running sums. These may wrap around, but
    # their differences cannot.
    cols = 1 + np.arange(padded.shape[1])
    in_column = np.zeros((1 + len(cols), len(level)), np.uint16)
    for entering in padded[: size - 1]:
        in_column[cols, entering] += 1
    light = np.empty(value.shape)
    for row, own in enumerate(value):
        in_column[cols, padded[row + size - 1]] += 1
        running = in_column.cumsum(axis=0, dtype=np.uint16)
        in_window = (running[size:] - running[:-size]) * (level >= own[:, None])
        light[row] = np.divide(*(in_window @ moments).T)
        in_column[cols, padded[row]] -= 1
    return light


def _tone_curve() -> Array:
    """Climb from mid grey, so that each step is as visible as it was in the input."""
    curve = [float(_MID_GREY)]
    for level in range(1, NUM_LEVELS):
        reached = math.floor(curve[-1] + 0.5)
        step = _CURVE_SLOPE * _just_noticeable(reached - 1) / _just_noticeable(level)
        curve.append(curve[-1] + (step if reached <= NUM_LEVELS else 0))
    return np.array(curve)


def _just_noticeable(level: int) -> float:
    """Return the least difference that can be seen against this level."""
    if level <= _MID_GREY:
        return 3 + 17 * (1 - math.sqrt(level / _MID_GREY))
    return 3 + 3 * (level - _MID_GREY) / 128
