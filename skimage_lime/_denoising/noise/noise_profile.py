"""A description of noise that need not be white."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ..._types import Float32

# The side of the blocks whose spectrum describes the noise: BM3D's, and JPEG's.
BLOCK = 8
# Each coefficient's frequency, in half cycles a block.
FREQUENCY = np.hypot(*np.ogrid[:BLOCK, :BLOCK])
# The full size, a half, a quarter and an eighth: blocks of up to 64 pixels.
NUM_SCALES = 4
# The brightness, with white at 1, at which the noise's strength is kept. Each is twice
# the one before, so that the noise of counting photons grows alike from one to the
# next.
BRIGHTNESSES = 0.8 * 0.5 ** np.arange(7)[::-1]


class Grid(NamedTuple):
    """The first row and column of a block, and the mean excess of steps there."""

    origin: tuple[int, int]
    excess: float


_NO_GRID = Grid((0, 0), 0.0)
# The fields of a profile that are in units of white.
_LEVELS = ("sigmas", "spectra", "blotches", "rounding", "stripes")


@dataclass(frozen=True, eq=False)
class NoiseProfile:
    """The noise of a grey plane, or of luma and two of chroma, in units of white.

    Unless others were asked for, the planes are along `color_axes.OPPONENT`.

    Attributes
    ----------
    sigmas : (C,) float32 array
        The standard deviation of a pixel's noise in each plane.
    spectra : (S, C, 8, 8) float32 array
        What to filter each cosine coefficient of a block with, at each scale from the
        full size down: the standard deviation of the white noise, at full size, that is
        as strong there.
    by_brightness : float32 array
        What multiplies the noise at each of `BRIGHTNESSES`.
    blotches : float
        The size of the errors in chroma that are too wide for any scale's blocks.
    grid : Grid
        JPEG's grid of blocks.
    rounding : float
        The height of the terraces that are left where compression has wiped the noise.
    stripes : (2, C) float32 array
        The standard deviation of the offsets of whole rows, and of whole columns.
    """

    sigmas: Float32
    spectra: Float32
    by_brightness: Float32 = field(
        default_factory=lambda: np.ones(len(BRIGHTNESSES), np.float32)
    )
    blotches: float = 0.0
    grid: Grid = _NO_GRID
    rounding: float = 0.0
    stripes: Float32 = field(default_factory=lambda: np.zeros((2, 1), np.float32))

    @classmethod
    def white(cls, sigma: float, num_colors: int) -> "NoiseProfile":
        """Describe noise that is independent between pixels and between planes."""
        sigmas = np.full(num_colors, sigma, np.float32)
        spectra = np.full((1, num_colors, BLOCK, BLOCK), sigma, np.float32)
        return cls(sigmas, spectra)

    @property
    def sigma(self) -> float:
        """The standard deviation of a pixel's noise, over all channels."""
        return float(np.sqrt(np.mean(self.sigmas**2)))

    def at_scale(self, scale: int) -> Float32:
        """Return the (C, 8, 8) noise of planes that were halved so many times."""
        spectra = self.spectra[min(scale, len(self.spectra) - 1)]
        return np.asarray(spectra / np.float32(2**scale))

    def at_least(self, sigmas: Float32) -> "NoiseProfile":
        """Filter every scale as if it held white noise of this level, or more."""
        return replace(self, spectra=np.maximum(self.spectra, sigmas.reshape(-1, 1, 1)))

    def times(self, amount: float) -> "NoiseProfile":
        """Return the profile of noise that is so many times as strong."""
        levels = {name: amount * getattr(self, name) for name in _LEVELS}
        grid = self.grid._replace(excess=amount * self.grid.excess)
        return replace(self, grid=grid, **levels)

    def towards(self, other: "NoiseProfile", weight: float) -> "NoiseProfile":
        """Return the weighted mean of two measurements, with the other's grid."""
        means = {
            name: (1 - weight) * getattr(self, name) + weight * getattr(other, name)
            for name in (*_LEVELS, "by_brightness")
        }
        return replace(other, **means)

    def gains(self, brightness: Float32) -> Float32:
        """Return what multiplies the noise's variance at places this bright."""
        if (self.by_brightness == 1).all():
            return np.ones_like(brightness)
        # A table of 256 entries is many times faster than interpolating each place.
        table = np.interp(np.arange(256) / 255, BRIGHTNESSES, self.by_brightness) ** 2
        entries = np.clip(brightness * 255 + 0.5, 0, 255).astype(np.uint8)
        return np.asarray(table.astype(np.float32).take(entries))
