"""Find the flattest blocks of a sample at each scale, and take their spectrum.

A block is ranked by the *other* three of its square of four. Ranking it by its own
values would favour the blocks where the noise happens to be weak.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..._compute.color_axes import mix
from ..._compute.jit import kernel
from ..._compute.simd import load_block, store_flat_block, sum_of_floats
from ..._compute.simd.cosines import dct, transpose
from ..._types import Array, Float32
from ..pyramid import halve
from .noise_profile import BLOCK, FREQUENCY

# Nearly every photograph is smooth over this share of its area.
_FLATTEST_SHARE = 0.2
# Fewer blocks than this measure a band to no better than 10 %.
_FEWEST = 4
# Lower frequencies than 2 are mostly shading.
_DETAIL = (FREQUENCY >= 2).ravel().astype(np.float32)
# A block with less detail than a step of 16 bits is blank, and has lost its noise.
_BLANK = 2.0**-32 * BLOCK**2
# A block with over twice the detail of this quantile holds an edge or a star, and
# counts less.
_OUTLIER_QUANTILE = 0.35
# Unevenness compares the detail at these two quantiles.
_QUIET_SHARES = np.array([0.05, 0.3])
# Cameras squeeze the levels this near to black, and their noise with them. Such a place
# ranks as if it had this many times its detail.
_CRUSHED_LEVEL, _CRUSHED_PENALTY = 4 / 255, 9


@dataclass(frozen=True, eq=False)
class Blocks:
    """The blocks of one scale, flattest first.

    Attributes
    ----------
    powers : (K, B, 64) array
        The squares of their cosine coefficients, in luma and chroma.
    brightness : (B,) array
        Their mean grey, with white at 1.
    grey_length : float
        The luma of a grey of 1.
    """

    powers: Float32
    brightness: Float32
    grey_length: float

    def between(self, darkest: float, brightest: float) -> "Blocks":
        """Return the luma of the blocks in a range of brightness."""
        within = (darkest <= self.brightness) & (self.brightness < brightest)
        return Blocks(
            self.powers[:1, within], self.brightness[within], self.grey_length
        )

    @property
    def _flattest(self) -> slice:
        return slice(max(round(_FLATTEST_SHARE * len(self.brightness)), _FEWEST))

    def flat_brightness(self) -> float:
        """Return the mean grey of the flattest blocks."""
        greys = np.abs(self.brightness[self._flattest])
        return float(greys.mean()) if greys.size else 0.0

    def unevenness(self) -> float:
        """Return how many times more detail quiet blocks have than the quietest."""
        grey = self.brightness
        inside = (grey > _CRUSHED_LEVEL) & (grey < 1 - _CRUSHED_LEVEL)
        detail = _detail(self.powers[0])
        if 2 * inside.sum() > len(inside):
            detail = detail[inside]
        if not detail.size:
            return 1.0
        quietest, quiet = np.sort(detail)[(_QUIET_SHARES * len(detail)).astype(int)]
        return float(np.sqrt(quiet / quietest))

    @cached_property
    def spectrum(self) -> Array:
        """The (K, 64) amplitudes of the flattest blocks."""
        powers = self.powers[:, self._flattest]
        if not powers.size:
            return np.zeros((len(powers), BLOCK**2))
        detail = _detail(powers) + _BLANK
        limit = 2 * np.sort(detail)[:, [int(_OUTLIER_QUANTILE * detail.shape[1])]]
        weights = np.minimum(limit / detail, 1) / detail.shape[1]
        return np.asarray(np.sqrt(np.einsum("kb,kbf->kf", weights, powers)), float)


def rank_scales(patches: Float32, axes: Float32) -> list[Blocks]:
    """Return the blocks of each scale that the patches are large enough for.

    `axes` are the colour axes to take them along, each of length 1, luma first.
    """
    planes = np.ascontiguousarray(mix(axes, patches), np.float32)
    grey_length = float(axes[0].sum())
    scales: list[Blocks] = []
    # Clipping flattens a place, so it ranks as if it had kept all of its noise.
    unclipped = ((patches != 0) & (patches != 1)).mean(axis=0, dtype=np.float32)
    of_squares = np.stack([unclipped, planes[0] / grey_length])
    for _ in range(3):
        of_squares = _halve_patches(of_squares)
    while (size := planes.shape[-1]) >= 2 * BLOCK:
        unclipped, grey = of_squares = _halve_patches(of_squares)
        penalties = (unclipped + 0.01) ** -3
        penalties[np.abs(grey) < _CRUSHED_LEVEL] *= _CRUSHED_PENALTY
        # A quarter of each large patch is as many blocks as the next scale has.
        squares = min(size // (2 * BLOCK), 2)
        blocks = _rank_blocks(planes, penalties[:, :squares, :squares], grey_length)
        # The mean of four pixels has half their noise.
        scales.append(replace(blocks, powers=blocks.powers * 4 ** len(scales)))
        planes = _halve_patches(planes)
    return scales


def _halve_patches(patches: Float32) -> Float32:
    num_planes, _, size, _ = patches.shape
    half = halve(patches.reshape(num_planes, -1, size))
    return half.reshape(num_planes, -1, size // 2, size // 2)


def _rank_blocks(patches: Float32, penalties: Float32, grey_length: float) -> Blocks:
    """Cut (K, P, S, S) patches of luma and chroma into blocks, and sort them.

    `penalties` is (P, n, n), and multiplies the detail of each square of four blocks,
    from a patch's corner on. A grey of 1 has a luma of `grey_length`.
    """
    shape = len(patches), 4 * penalties.size
    powers = np.empty((*shape, BLOCK**2), np.float32)
    means = np.empty(shape, np.float32)
    _transform(patches, penalties.shape[-1], powers, means)
    brightness = means[0] / grey_length

    detail = _detail(powers[0]).reshape(-1, 4)
    others = (detail.sum(axis=1, keepdims=True) - detail) * penalties.reshape(-1, 1)
    usable = np.flatnonzero(np.repeat(detail.min(axis=1) > _BLANK, 4))  # Not if NaN.
    order = usable[np.argsort(others.ravel()[usable], kind="stable")]
    return Blocks(powers[:, order], brightness[order], grey_length)


def _detail(powers: Float32) -> Float32:
    # No matrix product: BLAS's threads would then spin on every core for 0.1 s.
    return np.asarray(np.einsum("...f,f->...", powers, _DETAIL))


@kernel
def _transform(patches: Float32, squares: int, powers: Float32, means: Float32) -> None:
    """Find the power spectrum and the mean of each block, square after square."""
    for plane in range(len(patches)):
        for index in range(means.shape[1]):
            patch, square = divmod(index // 4, squares * squares)
            top = BLOCK * (2 * (square // squares) + index // 2 % 2)
            left = BLOCK * (2 * (square % squares) + index % 2)
            # Less its offset, a blank block has no rounding errors to pass for detail.
            offset = patches[plane, patch, top, left]
            block = load_block(patches, (plane, patch, top, left)) - offset
            spectrum = transpose(dct(transpose(dct(block))))
            store_flat_block(powers, (plane, index, 0), spectrum * spectrum)
            means[plane, index] = offset + sum_of_floats(block) / BLOCK**2
