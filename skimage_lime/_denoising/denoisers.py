"""The denoisers that `recompose_denoise` can use, behind one interface."""

import os
import threading
from collections.abc import Callable
from types import ModuleType
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from .._compute.joint_bilateral import bilateral
from .._shared.extras import import_extra
from .._types import Array, Float32
from .noise.noise_profile import BLOCK

# Pixels that differ by noise alone should count as alike: most do within this
# many standard deviations.
_BILATERAL_RANGE = 2.5
# A wider window mostly costs time.
_BILATERAL_SIZE = 7
# scikit-image's advice for the fast mode of non-local means, when sigma is given.
_NL_MEANS_CUTOFF = 0.8
# Below a step of 16 bits there is no noise, and some denoisers divide by zero.
_NO_NOISE = 2.0**-16
# The authors' binary aborts Python when two threads are inside it.
_reference_turn = threading.Lock()
if hasattr(os, "register_at_fork"):  # A child must not inherit a turn that never ends.
    os.register_at_fork(
        before=_reference_turn.acquire,
        after_in_parent=_reference_turn.release,
        after_in_child=_reference_turn.release,
    )


class PlaneDenoiser(Protocol):
    """Denoises a 2-D plane of floats, given the level of its noise."""

    def __call__(self, plane: Array, /, *, sigma: float) -> ArrayLike:
        """Return the plane without its noise."""


def _import_reference() -> ModuleType:
    return import_extra("bm3d", extra="bm3d", purpose='denoiser="bm3d-reference"')


def _reference(plane: Array, *, sigma: float) -> Array:
    package = _import_reference()
    # The package refuses, or crashes on, planes that have room for one block only.
    padding = [(0, max(2 * BLOCK - size, 0)) for size in plane.shape]
    with _reference_turn:
        denoised = package.bm3d(np.pad(plane, padding, mode="symmetric"), sigma)
    return np.asarray(denoised[: plane.shape[0], : plane.shape[1]])


def _bilateral(plane: Array, *, sigma: float) -> Array:
    # In scikit-image 0.26, the spatial weights of `denoise_bilateral` are off centre.
    width = _BILATERAL_RANGE * sigma
    return bilateral(plane.astype(np.float32), _BILATERAL_SIZE, width, 1)


def _nl_means(plane: Array, *, sigma: float) -> Array:
    from skimage.restoration import denoise_nl_means

    denoised = denoise_nl_means(
        plane, patch_size=5, patch_distance=6, h=_NL_MEANS_CUTOFF * sigma, sigma=sigma
    )
    return np.reshape(denoised, plane.shape)


NAMED_DENOISERS: dict[str, Callable[..., Array]] = {
    "bm3d-reference": _reference,
    "bilateral": _bilateral,
    "nl_means": _nl_means,
}


def check_denoiser(denoiser: object) -> None:
    """Refuse a denoiser that is unknown or missing, whether or not there is noise."""
    names = ["bm3d", *NAMED_DENOISERS]
    if not (callable(denoiser) or (isinstance(denoiser, str) and denoiser in names)):
        raise ValueError(
            f"`denoiser` must be one of {', '.join(map(repr, names))}, or a function "
            f"called as denoiser(plane, sigma=level), not {denoiser!r}."
        )
    if denoiser == "bm3d-reference":
        _import_reference()


def denoise_each(
    denoiser: PlaneDenoiser, planes: Float32, sigmas: list[float]
) -> Float32:
    """Denoise planes one by one, and check what comes back."""
    denoised = planes.copy()
    for plane, sigma in zip(denoised, sigmas, strict=True):
        if sigma < _NO_NOISE:
            continue
        result = np.asarray(denoiser(plane.astype(np.float64), sigma=sigma))
        if result.shape != plane.shape or result.dtype.kind != "f":
            raise ValueError(
                f"`denoiser` must return floats of the shape it was given, "
                f"{plane.shape}, not {result.dtype} of shape {result.shape}."
            )
        if not np.isfinite(result).all():
            raise ValueError(
                "`denoiser` returned NaN or infinity. Try another denoiser, or pass "
                "a larger `noise_sigma`."
            )
        plane[...] = result
    return denoised
