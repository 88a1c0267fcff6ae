"""Contrast enhancement by layered difference representation (LDR)."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._shared.parameters import check_number
from .._types import Array, DataRange
from ._levels import NUM_LEVELS, WHITE, apply_luma_curve, enhance_levels


def ldr_enhance(
    image: ArrayLike,
    *,
    exponent: float = 2.5,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Raise contrast by layered difference representation (LDR).

    One tone curve is applied to the luma. It is steepest between those levels that
    most often lie side by side [1]_. It raises contrast, and may leave shadows dark.

    Parameters
    ----------
    image : (M, N[, C]) array_like
        Grey or RGB image. Alpha is carried through.
    exponent : float, optional
        The paper's alpha, from 0 to 100. A *layer* is all pairs of neighbours with
        one difference in level. A higher value gives the largest layers more say.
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
    cvc_enhance : Another curve made from pairs of neighbours.

    Notes
    -----
    This follows the authors' program, and matches its results on eight photographs
    exactly. Like that program, it rounds luma and chroma to 8 bits, whatever the
    image's depth. A flat image comes back unchanged.

    References
    ----------
    .. [1] C. Lee, C. Lee and C.-S. Kim, "Contrast enhancement based on layered
           difference representation of 2D histograms", IEEE Transactions on Image
           Processing 22(12), 2013.

    Examples
    --------
    >>> from skimage import data
    >>> from skimage_lime.baselines import ldr_enhance
    >>> dark = data.rocket()[200:, :320] / 255
    >>> print(f"{dark.mean():.2f} -> {ldr_enhance(dark).mean():.2f}")
    0.34 -> 0.47
    """
    exponent = check_number("exponent", exponent, high=100)

    def ldr(levels: Array) -> Array:
        return apply_luma_curve(levels, lambda luma: _find_curve(luma, exponent))

    return enhance_levels(ldr, image, channel_axis, data_range, dtype, workers)


def _find_curve(luma: Array, exponent: float) -> Array:
    """Let each layer propose the curve's 255 steps, and take a weighted mean."""
    pairs = np.log1p(_count_pairs(luma))
    layers = [pairs.diagonal(difference) for difference in range(1, NUM_LEVELS)]
    sizes = np.array([layer.sum() for layer in layers])
    steps = (sizes / sizes.max()) ** exponent @ [_propose(layer) for layer in layers]
    if not steps.any():  # No step is preferred, as in a ramp or in black and white.
        return np.arange(NUM_LEVELS)
    return np.append(0, WHITE * steps.cumsum() / steps.sum())


def _count_pairs(luma: Array) -> Array:
    """Count the neighbours across and down, in a symmetric table of two levels."""
    row_start = NUM_LEVELS * luma.astype(np.intp)
    cells = row_start[1:] + luma[:-1], row_start[:, 1:] + luma[:, :-1]
    down, across = (np.bincount(c.ravel(), minlength=NUM_LEVELS**2) for c in cells)
    counts = (down + across).reshape(NUM_LEVELS, NUM_LEVELS)
    return counts + counts.T


def _propose(layer: Array) -> Array:
    """Share the curve's rise among its steps, by how many pairs span each."""
    span = np.ones(NUM_LEVELS - len(layer))
    spanning = np.convolve(layer, span)
    steps = (spanning - spanning.min()) / np.convolve(np.ones_like(layer), span)
    shares: Array = steps / (steps.sum() or 1)
    return shares
