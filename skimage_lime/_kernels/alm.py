"""Algorithm 1 of the LIME paper: the augmented Lagrangian method for Eq. 8.

A DCT stands in for the paper's FFT. It diagonalises differences that stop at the
border, so opposite borders do not bleed into each other.
"""

from collections.abc import Iterator

import numpy as np
from scipy import fft

from .._types import Float64
from .differences import differences, differences_transposed

# Beyond this the map no longer moves, and further growth would overflow.
MAX_PENALTY = 1e12


def iterate_alm(
    initial: Float64, weights: Float64, mu: float, rho: float, workers: int
) -> Iterator[tuple[Float64, float]]:
    """Yield each map T, with ``|grad T - G| / |initial|`` in the Frobenius norm."""
    down, right = (2 - 2 * np.cos(np.pi * np.arange(n) / n) for n in initial.shape)
    eigenvalues = down[:, np.newaxis] + right
    scale = _norm(initial) or 1.0
    # G starts at zero, as in the paper, except on edges that nothing smooths. The
    # stopping rule could not tell that those had yet to move.
    gradient = differences(initial) * (weights == 0)
    multiplier = np.zeros_like(weights)  # Z
    while True:
        mu = min(mu, MAX_PENALTY)
        right_side = 2 * initial + differences_transposed(mu * gradient - multiplier)
        spectrum = fft.dctn(right_side, workers=workers) / (2 + mu * eigenvalues)
        estimate = fft.idctn(spectrum, workers=workers)  # Eq. 13

        actual = differences(estimate)
        pushed = multiplier + mu * actual
        multiplier = np.clip(pushed, -weights, weights)  # Eq. 16, with Eq. 15 put in
        gradient = (pushed - multiplier) / mu  # Eq. 15: the shrinkage
        mu *= rho
        yield estimate, _norm(actual - gradient) / scale


def _norm(array: Float64) -> float:
    return float(np.sqrt(np.square(array).sum()))
