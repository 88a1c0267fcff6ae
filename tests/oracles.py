"""Slow, plain definitions that the tuned code is held to."""

import math

import numpy as np
from scipy import ndimage, sparse
from scipy.sparse.linalg import spsolve


def _along(array, spacing):
    return np.reshape(spacing or [1] * array.ndim, (-1, *[1] * array.ndim))


def differences(plane, spacing=None):
    steps = [
        np.diff(plane, axis=k, append=plane.take([-1], axis=k))
        for k in range(plane.ndim)
    ]
    return np.stack(steps) / _along(plane, spacing)


def rtv_weights(plane, sigma=2.0, eps=1e-3, spacing=None):
    sigmas = sigma / _along(plane, spacing).ravel()
    steps = differences(plane, spacing)
    blurred = [ndimage.gaussian_filter(step, sigmas) for step in steps]
    return 1 / (np.abs(blurred) + eps)


def difference_matrices(shape):
    for k, n in enumerate(shape):
        step = sparse.diags([np.r_[-np.ones(n - 1), 0], np.ones(n - 1)], [0, 1], (n, n))
        before, after = (sparse.eye(math.prod(s)) for s in (shape[:k], shape[k + 1 :]))
        yield sparse.kron(sparse.kron(before, step), after, "csr")


def weighted_system(couplings, fidelity=1.0, spacing=None):
    """The normal equations of a weighted least-squares smoothing."""
    shape = couplings.shape[1:]
    matrix = sparse.diags(np.broadcast_to(fidelity, shape).ravel().astype(float))
    sides = _along(couplings[0], spacing).ravel()
    steps = difference_matrices(shape)
    for step, side, coupling in zip(steps, sides, couplings, strict=True):
        slope = step / side
        matrix = matrix + slope.T @ sparse.diags(coupling.ravel()) @ slope
    return matrix.tocsc()


def _solve(matrix, right_side):
    solution = spsolve(matrix, right_side.ravel(), "MMD_AT_PLUS_A")
    return solution.reshape(right_side.shape)


def smooth(values, couplings, fidelity=1.0):
    couplings = np.broadcast_to(couplings, (values.ndim, *values.shape)).astype(float)
    return _solve(weighted_system(couplings, fidelity), fidelity * values)


def sped_up_system(
    plane, weights=None, alpha=0.15, eps=1e-2, fidelity=1.0, spacing=None
):
    """The matrix of LIME's Eq. 19."""
    weights = rtv_weights(plane, spacing=spacing) if weights is None else weights
    couplings = alpha * weights / (np.abs(differences(plane, spacing)) + eps)
    return weighted_system(couplings, fidelity, spacing)


def refine(plane, weights=None, fidelity=1.0, **parameters):
    matrix = sped_up_system(plane, weights, fidelity=fidelity, **parameters)
    return _solve(matrix, fidelity * plane)


def lime(image):
    """Enhance a float RGB image, in float64, by a direct solve."""
    light = np.minimum(refine(image.max(axis=-1)) + 1e-3, 1)
    return np.clip(image / light[..., np.newaxis] ** 0.8, 0, 1)


def objective(plane, initial, weights, alpha=0.15):
    """LIME's Eq. 8."""
    variation = np.sum(weights * np.abs(differences(plane)))
    return np.sum((plane - initial) ** 2) + alpha * variation
