"""Algorithm 1 of the LIME paper: the augmented Lagrangian method for Eq. 8.

A DCT stands in for the paper's FFT. It diagonalises differences that stop at the
border, so opposite borders do not bleed into each other.
"""

from collections.abc import Iterator

import numpy as np
from scipy import fft

from ..._types import Float64
from ..differences import differences, differences_transposed

# Beyond this the map no longer moves, and further growth would overflow.
MAX_PENALTY = 1e12


def iterate_alm(
    initial: Float64, weights: Float64, mu: float, rho: float, workers: int
) -> Iterator[tuple[Float64, float]]:
    """Yield each map T, with ``|grad T - G| / |initial|`` in the Frobenius norm."""
    down, right = (2 - 2 * np.cos(np.pi * np.arange(n) / n) for n in initial.shape)
    scale = np.square(initial).sum() or 1.0
    # G starts at zero, as in the paper, except on edges that nothing smooths. The
    # stopping rule could not tell that those had yet to move.
    gradient = differences(initial) * (weights == 0)
    multiplier = np.zeros_like(weights)  # Z
    while True:
        mu = min(mu, MAX_PENALTY)
        gradient *= mu  # All in place, to bound the memory.
        gradient -= multiplier
        estimate = differences_transposed(gradient)
        estimate += 2 * initial
        estimate = fft.dctn(estimate, overwrite_x=True, workers=workers)
        estimate /= (2 + mu * down)[:, np.newaxis] + mu * right
        estimate = fft.idctn(estimate, overwrite_x=True, workers=workers)  # Eq. 13

        squares = 0.0
        for actual, g, z, weight in zip(
            differences(estimate), gradient, multiplier, weights, strict=True
        ):
            g[...] = z + mu * actual
            np.clip(g, -weight, weight, out=z)  # Eq. 16, with Eq. 15 put in
            g -= z  # Eq. 15: the shrinkage
            g /= mu
            actual -= g
            squares += np.einsum("ij,ij", actual, actual)
        del actual
        mu *= rho
        yield estimate, float(np.sqrt(squares / scale))
