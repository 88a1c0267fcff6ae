"""The statistics by which NIQE describes each block of an image.

Remove the local mean and divide by the local contrast. In a clean photograph
what is left is nearly Gaussian; noise, blur and compression bend it. A block's
features are the parameters of asymmetric generalised Gaussians fitted to those
values and to the products of neighbours, at full size and at half size.

The constants are those with which the published model was fitted.
"""

import numpy as np
from scipy import ndimage, special

from .._types import Array, Float64

BLOCK = 96
# "Local" means a 7 x 7 Gaussian window with a standard deviation of 7 / 6.
_BELL = np.exp(-(np.arange(-3, 4) ** 2) / (2 * (7 / 6) ** 2))
_WINDOW = np.outer(_BELL / _BELL.sum(), _BELL / _BELL.sum())
# One grey level, added to the contrast so that flat regions stay near zero.
_CONTRAST_FLOOR = 1.0
_NEIGHBORS = ((0, 1), (1, 0), (1, 1), (1, -1))
# The bicubic kernel (a = -0.5) stretched to twice its width, as MATLAB's imresize
# halves an image.
_HALVING_TAPS = np.array([-3, -9, 29, 111, 111, 29, -9, -3]) / 256

# A fit picks the shape whose ratio E[|x|]^2 / E[x^2] is nearest to the sample's.
_SHAPES = np.linspace(0.2, 10, 9801)
_GAMMA_1, _GAMMA_2, _GAMMA_3 = (special.gamma(order / _SHAPES) for order in (1, 2, 3))
_MOMENT_RATIOS = _GAMMA_2**2 / (_GAMMA_1 * _GAMMA_3)
_RATIO_BOUNDARIES = (_MOMENT_RATIOS[:-1] + _MOMENT_RATIOS[1:]) / 2
_SCALE_PER_DEVIATION = np.sqrt(_GAMMA_1 / _GAMMA_3)
_MEAN_PER_SCALE = _GAMMA_2 / _GAMMA_1


def block_features(grey: Array) -> Float64:
    """Return a row of 36 features for each whole block; NaN where a fit fails."""
    num_rows, num_cols = (size - size % BLOCK for size in grey.shape)
    full = grey[:num_rows, :num_cols].astype(np.float64)
    return np.hstack(
        [_features_at_scale(full, BLOCK), _features_at_scale(_halve(full), BLOCK // 2)]
    )


def _halve(plane: Float64) -> Float64:
    for _ in range(2):
        plane = ndimage.correlate1d(plane, _HALVING_TAPS, mode="reflect")[:, 1::2].T
    return plane


def _normalize_contrast(plane: Float64) -> Float64:
    mean = ndimage.correlate(plane, _WINDOW, mode="nearest")
    mean_square = ndimage.correlate(plane**2, _WINDOW, mode="nearest")
    detail: Float64 = plane - mean
    detail /= np.sqrt(np.abs(mean_square - mean**2)) + _CONTRAST_FLOOR
    return detail


def _features_at_scale(plane: Float64, size: int) -> Float64:
    normalized = _normalize_contrast(plane)
    strips = normalized.reshape(-1, size, plane.shape[1] // size, size)
    return np.vstack([_describe(strip.swapaxes(0, 1)) for strip in strips])


def _describe(blocks: Float64) -> Float64:
    """Return 18 features for each of a stack of blocks."""
    shape, _, left, right = _fit(blocks)
    features = [shape, (left + right) / 2]
    for offset in _NEIGHBORS:
        features.extend(_fit(blocks * np.roll(blocks, offset, axis=(1, 2))))
    return np.column_stack(features)


def _fit(blocks: Float64) -> tuple[Array, Array, Array, Array]:
    """Match moments: return each block's shape, mean, and left and right scales."""
    values = blocks.reshape(len(blocks), -1)
    squares = values**2
    with np.errstate(invalid="ignore"):  # A flat block has nothing on either side.
        left, right = (
            np.sqrt((squares * side).sum(axis=1) / side.sum(axis=1))
            for side in (values < 0, values > 0)
        )
        ratio = np.abs(values).mean(axis=1) ** 2 / squares.mean(axis=1)
    skew = left / right
    ratio *= (skew**3 + 1) * (skew + 1) / (skew**2 + 1) ** 2
    # A failed fit takes the most peaked shape, as it does in the authors' code.
    best = np.searchsorted(_RATIO_BOUNDARIES, np.nan_to_num(ratio))
    left, right = left * _SCALE_PER_DEVIATION[best], right * _SCALE_PER_DEVIATION[best]
    return _SHAPES[best], (right - left) * _MEAN_PER_SCALE[best], left, right
