"""Multi-scale fusion (MF) of three versions of the light."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, DTypeLike
from scipy import ndimage
from skimage.morphology import disk

from .._shared.parameters import check_number
from .._types import Array, DataRange
from ._levels import NUM_LEVELS, WHITE, enhance_levels, round_levels

_CLOSING_RADIUS = 3
_MIN_LIGHT = 1e-4
_MIN_WEIGHT = 1e-12
_PYRAMID_TAPS = np.array([1, 4, 6, 4, 1]) / 16
# The defaults of MATLAB's adapthisteq.
_NUM_TILES = 8
_CLIP_LIMIT = 0.01


def mf_enhance(
    image: ArrayLike,
    *,
    steepness: float = 8.0,
    spread: float = 0.35,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Brighten an image by multi-scale fusion (MF) of three versions of its light.

    The versions are the light as it is, lifted by an arctangent, and equalised tile by
    tile. They are blended in a Laplacian pyramid, each where it is best exposed, and
    the blend replaces the light [1]_.

    Parameters
    ----------
    image : (M, N[, C]) array_like
        Grey or RGB image. Alpha is carried through.
    steepness : float, optional
        The least slope of the arctangent, to which a darker picture adds more. It is
        the paper's lambda for a white picture. Higher values brighten more.
    spread : float, optional
        How far from mid grey a version still counts as well exposed, in units of
        white: the paper's sigma. At least 0.01.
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
    The authors' program is closed, and the paper's constants do not reproduce its
    results. So this version is fitted to published results: the paper has a
    `steepness` of 10, a `spread` of 0.25, six levels, and a guided filter on the
    light. It matches one downsized, lossy result of that program with a PSNR of 41 dB,
    once both are blurred, and the published PSNR on LOL to 0.01 dB. The constants were
    fitted on that one result. Others on the authors' page agree less, especially night
    scenes.

    References
    ----------
    .. [1] X. Fu, D. Zeng, Y. Huang, Y. Liao, X. Ding and J. Paisley, "A fusion-based
           enhancing method for weakly illuminated images", Signal Processing 129,
           2016.

    Examples
    --------
    >>> from skimage import data
    >>> from skimage_lime.baselines import mf_enhance
    >>> dark = data.rocket()[200:, :320] / 255
    >>> print(f"{dark.mean():.2f} -> {mf_enhance(dark).mean():.2f}")
    0.34 -> 0.45
    """
    steepness = check_number("steepness", steepness, high=1e6)
    spread = check_number("spread", spread, low=0.01, high=1e6)

    def mf(levels: Array) -> Array:
        value, footprint = levels.max(axis=0) / WHITE, disk(_CLOSING_RADIUS)
        light = ndimage.grey_closing(value, footprint=footprint, mode="nearest")
        light = np.maximum(light, _MIN_LIGHT)
        slope = steepness + (1 - light.mean()) / light.mean()
        lifted = 2 / np.pi * np.arctan(slope * light)
        versions = np.stack([light, lifted, _equalize_tiles(light)])

        weights = versions * np.exp(-0.5 * ((versions - 0.5) / spread) ** 2)
        weights += _MIN_WEIGHT
        weights /= weights.sum(axis=0)
        num_levels = int(np.log2(min(light.shape)))
        levels *= _fuse(versions, weights, num_levels) / light
        return levels

    return enhance_levels(mf, image, channel_axis, data_range, dtype, workers)


def _fuse(versions: Array, weights: Array, num_levels: int) -> Array:
    """Blend the versions' Laplacian pyramids by the weights' Gaussian pyramids."""
    fused: Array = (weights * versions).sum(axis=0)
    if num_levels > 1:
        # The finest detail is kept, and all that is coarser is blended afresh.
        halved = _halve(versions)
        fused -= (weights * _double(halved, fused.shape)).sum(axis=0)
        fused += _double(_fuse(halved, _halve(weights), num_levels - 1), fused.shape)
    return fused


def _halve(planes: Array) -> Array:
    for _ in range(2):
        planes = ndimage.correlate1d(planes, _PYRAMID_TAPS)[..., ::2].swapaxes(-1, -2)
    return planes


def _double(planes: Array, shape: tuple[int, ...]) -> Array:
    for size in shape[::-1]:
        held = np.concatenate([planes[..., :1], planes, planes[..., -1:]], axis=-1)
        spaced = np.zeros((*held.shape[:-1], 2 * held.shape[-1]), held.dtype)
        spaced[..., ::2] = held
        blurred = ndimage.correlate1d(spaced, 2 * _PYRAMID_TAPS)
        planes = blurred[..., 2 : 2 + size].swapaxes(-1, -2)
    return planes


def _equalize_tiles(light: Array) -> Array:
    """Apply MATLAB's CLAHE. scikit-image's first stretches a dark picture to white."""
    bins = round_levels(WHITE * light)
    extra = [-size % _NUM_TILES for size in bins.shape]
    padded = np.pad(bins, [(n // 2, n - n // 2) for n in extra], "symmetric")
    curves = [
        [_limited_curve(tile) for tile in np.hsplit(band, _NUM_TILES)]
        for band in np.vsplit(padded, _NUM_TILES)
    ]
    # Each pixel's place among the tiles' centres, between which the curves are blended.
    rows, cols = (
        (np.arange(size) + n // 2 + 0.5) * _NUM_TILES / (size + n) - 0.5
        for size, n in zip(bins.shape, extra, strict=True)
    )
    places = np.broadcast_arrays(rows[:, None], cols, bins)
    equalized: Array = ndimage.map_coordinates(
        curves, places, output=light.dtype, order=1, mode="nearest"
    )
    return equalized


def _limited_curve(tile: Array) -> Array:
    """Equalise a tile, once its tallest bins have shed their excess on the others."""
    even = np.ceil(tile.size / NUM_LEVELS)
    limit = even + round(_CLIP_LIMIT * (tile.size - even))
    counts = np.minimum(np.bincount(tile.ravel(), minlength=NUM_LEVELS), limit)
    while (excess := tile.size - counts.sum()) > 0.01:
        counts = np.minimum(counts + excess / np.sum(counts < limit), limit)
    curve: Array = counts.cumsum() / tile.size
    return curve
