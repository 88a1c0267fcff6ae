"""A description of noise that need not be white."""

from dataclasses import dataclass

import numpy as np

from .._types import Float32

# The side of the blocks whose spectrum describes the noise: BM3D's, and JPEG's.
BLOCK = 8


@dataclass(frozen=True, eq=False)
class NoiseProfile:
    """How strong the noise is at each frequency, in units of white.

    Attributes
    ----------
    spectra : (C, 8, 8) float32 array
        The standard deviation of each orthonormal DCT coefficient of a block:
        for grey, or for luma and two chroma axes. Unless other axes were asked
        for, those are `color_axes.OPPONENT`.
    """

    spectra: Float32

    @classmethod
    def white(cls, sigma: float, num_colors: int) -> "NoiseProfile":
        """Describe noise that is independent between pixels and between planes."""
        return cls(np.full((num_colors, BLOCK, BLOCK), sigma, np.float32))

    @property
    def sigmas(self) -> Float32:
        """The standard deviation of a pixel's noise in each plane."""
        return np.asarray(np.sqrt(np.mean(self.spectra**2, axis=(1, 2))))

    @property
    def sigma(self) -> float:
        """The standard deviation of a pixel's noise, over all channels."""
        return float(np.sqrt(np.mean(self.spectra**2)))

    def scaled(self, luma: float, chroma: float | None = None) -> "NoiseProfile":
        """Multiply the noise by one factor, or by one each for luma and chroma."""
        factors = np.full((len(self.spectra), 1, 1), luma, np.float32)
        if chroma is not None:
            factors[1:] = chroma
        return NoiseProfile(self.spectra * factors)
