"""Forward differences that are zero across the border, and their transpose."""

import math

import numpy as np

from .._compute.simd import aligned_empty
from .._types import Array


def differences(plane: Array, rows: slice = slice(None)) -> Array:
    """Return the differences along every axis, for a slice of the first.

    For a picture, the shape is (2, m, N).
    """
    first, end, _ = rows.indices(len(plane))
    band = plane[first:end]
    result = aligned_empty((plane.ndim, *band.shape), plane.dtype)
    below = plane[first + 1 : end + 1]
    np.subtract(below, band[: len(below)], out=result[0, : len(below)])
    result[0, len(below) :] = 0
    flat = band.ravel()  # One long subtraction; what wraps around is then cleared.
    for axis in range(1, plane.ndim):
        stride = math.prod(band.shape[axis + 1 :])
        np.subtract(flat[stride:], flat[:-stride], out=result[axis].ravel()[:-stride])
        result[axis].swapaxes(0, axis)[-1] = 0
    return result


def differences_transposed(flows: Array) -> Array:
    """Apply the transpose of `differences`: what flows in, less what flows out.

    Flows across the border must be zero.
    """
    result: Array = -flows.sum(axis=0)
    for axis, flow in enumerate(flows):
        stride = math.prod(flow.shape[axis + 1 :])
        result.ravel()[stride:] += flow.ravel()[:-stride]
    return result
