"""Slow, plain definitions that the tuned code is held to."""

import numpy as np
from scipy import ndimage, sparse
from scipy.sparse.linalg import spsolve


def differences(plane):
    return np.stack(
        [np.diff(plane, axis=k, append=plane.take([-1], axis=k)) for k in (0, 1)]
    )


def rtv_weights(plane, sigma=2.0, eps=1e-3):
    blurred = [ndimage.gaussian_filter(step, sigma) for step in differences(plane)]
    return 1 / (np.abs(blurred) + eps)


def difference_matrices(shape):
    down, right = (
        sparse.diags([np.r_[-np.ones(n - 1), 0], np.ones(n - 1)], [0, 1], (n, n))
        for n in shape
    )
    return (
        sparse.kron(down, sparse.eye(shape[1])),
        sparse.kron(sparse.eye(shape[0]), right),
    )


def sped_up_system(plane, weights=None, alpha=0.15, eps=1e-2):
    """The matrix of LIME's Eq. 19."""
    weights = rtv_weights(plane) if weights is None else weights
    couplings = alpha * weights / (np.abs(differences(plane)) + eps)
    matrix = sparse.eye(plane.size)
    for step, coupling in zip(difference_matrices(plane.shape), couplings, strict=True):
        matrix = matrix + step.T @ sparse.diags(coupling.ravel()) @ step
    return matrix.tocsc()


def refine(plane, weights=None, **parameters):
    matrix = sped_up_system(plane, weights, **parameters)
    return spsolve(matrix, plane.ravel(), "MMD_AT_PLUS_A").reshape(plane.shape)


def lime(image):
    """Enhance a float RGB image, in float64, by a direct solve."""
    light = np.minimum(refine(image.max(axis=-1)) + 1e-3, 1)
    return np.clip(image / light[..., np.newaxis] ** 0.8, 0, 1)


def objective(plane, initial, weights, alpha=0.15):
    """LIME's Eq. 8."""
    variation = np.sum(weights * np.abs(differences(plane)))
    return np.sum((plane - initial) ** 2) + alpha * variation
