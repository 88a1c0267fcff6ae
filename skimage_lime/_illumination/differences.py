"""Forward differences that are zero across the border, and their transpose."""

import numpy as np

from .._compute.simd import aligned_empty
from .._types import Array


def differences(plane: Array, rows: slice = slice(None)) -> Array:
    """Return some rows of the differences along both axes, shape (2, m, N)."""
    first, end, _ = rows.indices(len(plane))
    band = plane[first:end]
    result = aligned_empty((2, *band.shape), plane.dtype)
    below = plane[first + 1 : end + 1]
    np.subtract(below, band[: len(below)], out=result[0, : len(below)])
    result[0, len(below) :] = 0
    flat = band.ravel()  # One long subtraction; what wraps around is then cleared.
    np.subtract(flat[1:], flat[:-1], out=result[1].ravel()[:-1])
    result[1, :, -1] = 0
    return result


def differences_transposed(flows: Array) -> Array:
    """Apply the transpose of `differences`: what flows in, less what flows out.

    Flows across the border must be zero.
    """
    down, right = flows
    result: Array = -(down + right)
    result[1:] += down[:-1]
    result.ravel()[1:] += right.ravel()[:-1]
    return result
