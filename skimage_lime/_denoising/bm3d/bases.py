"""The transforms of a block, and the window that blends blocks together."""

from typing import NamedTuple

import numpy as np

from ..._compute.simd import BLOCK
from ..._types import Float32, Float64

# The analysis low-pass filter of the bior1.5 wavelet. Its high-pass is Haar's.
_BIOR_LOW_PASS = np.array([3, -3, -22, 22, 128, 128, 22, -22, -3, 3]) / 128
# The paper's Kaiser window, which hides the blocks' borders.
_KAISER_BETA = 2.0


class Basis(NamedTuple):
    """A separable transform. Each field stacks a matrix and its transpose."""

    forward: Float32
    inverse: Float32


def _cosines() -> Float64:
    frequency, position = np.ogrid[:BLOCK, :BLOCK]
    return np.asarray(np.cos(np.pi * frequency * (position + 0.5) / BLOCK))


def _wavelets() -> Float64:
    """Decompose the identity fully, with periodic borders, coarse rows first."""
    smooth, details = np.eye(BLOCK), np.empty((0, BLOCK))
    center = len(_BIOR_LOW_PASS) // 2 - 1
    while len(smooth) > 1:
        details = np.vstack([smooth[::2] - smooth[1::2], details])
        shifted = [
            weight * np.roll(smooth, center - tap, axis=0)
            for tap, weight in enumerate(_BIOR_LOW_PASS)
        ]
        smooth = np.sum(shifted, axis=0)[::2]
    return np.vstack([smooth, details])


def _make_basis(rows: Float64) -> Basis:
    # With rows of unit length, white noise has one level in every coefficient.
    forward = rows / np.linalg.norm(rows, axis=1, keepdims=True)
    inverse = np.linalg.inv(forward)
    return Basis(
        np.array([forward, forward.T], np.float32),
        np.array([inverse, inverse.T], np.float32),
    )


DCT = _make_basis(_cosines())
BIOR = _make_basis(_wavelets())
KAISER_TAPS = np.kaiser(BLOCK, _KAISER_BETA).astype(np.float32)
KAISER = np.outer(KAISER_TAPS, KAISER_TAPS)


def variances_in(basis: Basis, dct_variances: Float32) -> Float32:
    """Carry the variances of independent DCT coefficients over to another basis."""
    shares = (basis.forward[0] @ DCT.inverse[0]) ** 2
    return np.asarray(shares @ dct_variances @ shares.T, np.float32)
