"""Contextual and variational contrast enhancement (CVC)."""

from __future__ import annotations

import itertools

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._shared.parameters import check_count, check_number
from .._types import Array, DataRange
from ._levels import NUM_LEVELS, apply_luma_curve, enhance_levels


def cvc_enhance(
    image: ArrayLike,
    *,
    radius: int = 3,
    uniformity: float = 1.0,
    smoothness: float = 1.0,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Raise contrast by the contextual and variational method (CVC).

    One tone curve is applied to the luma. It takes the histogram of pairs of
    neighbouring levels towards a smoother and more uniform one [1]_.

    Parameters
    ----------
    image : (M, N[, C]) array_like
        Grey or RGB image. Alpha is carried through.
    radius : int, optional
        How far the window of neighbours reaches to each side, in pixels.
    uniformity : float, optional
        The pull towards a uniform histogram, against 1 for the image's own. It is the
        paper's beta / alpha. Higher values come nearer to equalisation.
    smoothness : float, optional
        The pull towards a smooth histogram: the paper's gamma / alpha.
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
    ldr_enhance : Another curve made from pairs of neighbours.

    Notes
    -----
    This follows a third party's version, by the authors of LDR; we know of none by
    CVC's own. It matches that program's results on four photographs exactly.
    Like that program, it rounds luma and chroma to 8 bits, whatever the image's depth.
    An image that is flat, or smaller than the window, keeps its tones. In others, black
    need not stay black.

    References
    ----------
    .. [1] T. Celik and T. Tjahjadi, "Contextual and variational contrast
           enhancement", IEEE Transactions on Image Processing 20(12), 2011.

    Examples
    --------
    >>> from skimage import data
    >>> from skimage_lime.baselines import cvc_enhance
    >>> dark = data.rocket()[200:, :320] / 255
    >>> print(f"{dark.mean():.2f} -> {cvc_enhance(dark).mean():.2f}")
    0.34 -> 0.41
    """
    radius = check_count("radius", radius)
    uniformity = check_number("uniformity", uniformity, high=1e6)
    smoothness = check_number("smoothness", smoothness, high=1e6)

    def find_curve(luma: Array) -> Array:
        level = np.arange(NUM_LEVELS)
        if min(luma.shape) <= 2 * radius:
            return level
        own = _count_pairs(luma, radius) * (np.abs(level - level[:, None]) + 1.0)
        own /= own.sum()
        target = _find_target(own, uniformity, smoothness)
        distances = np.abs(_cumulate(own)[:, None] - _cumulate(target))
        nearest: Array = distances.argmin(axis=1)
        return nearest

    def cvc(levels: Array) -> Array:
        return apply_luma_curve(levels, find_curve)

    return enhance_levels(cvc, image, channel_axis, data_range, dtype, workers)


def _count_pairs(luma: Array, radius: int) -> Array:
    """Count each whole window's centre with each of its others, by their levels."""
    size = 2 * radius + 1
    windows = np.lib.stride_tricks.sliding_window_view(luma, (size, size))
    row_start = NUM_LEVELS * windows[..., radius, radius].astype(np.uint16)
    counts = np.zeros(NUM_LEVELS**2, np.intp)
    for row, col in itertools.product(range(size), repeat=2):
        if not row == col == radius:
            cells = row_start + windows[..., row, col]
            counts += np.bincount(cells.ravel(), minlength=counts.size)
    return counts.reshape(NUM_LEVELS, NUM_LEVELS)


def _find_target(own: Array, uniformity: float, smoothness: float) -> Array:
    """Return the histogram that is at once near `own`, near uniform, and smooth."""
    identity = np.eye(len(own))
    difference = identity - np.eye(len(own), k=1)
    system = (1 + uniformity) * identity + smoothness * difference @ difference.T
    return np.linalg.solve(system, own + uniformity / own.size)


def _cumulate(pairs: Array) -> Array:
    """Return, for each level, the share of pairs in which neither exceeds it."""
    shares: Array = pairs.cumsum(axis=0).cumsum(axis=1).diagonal() / pairs.sum()
    return shares
