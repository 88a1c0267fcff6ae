"""Simultaneous reflectance and illumination estimation (SRIE, or WVM).

With s, r and l the logarithms of the value, the reflectance R and the light L, the
model minimises

    |r + l - s|^2 + c1 sum(abs(R grad r)) + c2 |L grad l|^2,  for r <= 0 and l >= s,

by split Bregman iteration. Every gradient wraps around, so that an FFT does the solves.
"""

from __future__ import annotations

from operator import call

import numpy as np
from numpy.typing import ArrayLike, DTypeLike
from scipy import fft

from .._compute.threads import for_each
from .._shared.parameters import check_gamma, check_number, check_workers
from .._types import Array, DataRange
from ._levels import WHITE, enhance_levels, replace_value

_MIN_VALUE = 1e-3  # In levels.
_THRESHOLD = 0.5  # 1 / (2 lambda), for the paper's lambda of 1.
# Running on would darken the result, so the stopping rule is part of the method.
_TOLERANCE = 1e-3
_MIN_ROUNDS = 3
_MAX_ROUNDS = 1000  # Only a guard: photographs take up to about 150.


def srie_enhance(
    image: ArrayLike,
    *,
    reflectance_smoothness: float = 0.01,
    illumination_smoothness: float = 0.1,
    gamma: float = 2.2,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Brighten an image by the weighted variational model (SRIE, or WVM).

    Each pixel's largest colour value is split into reflectance and light at once, and
    the light is lifted by a gamma curve [1]_. The LIME paper calls this method SRIE,
    and the PBS paper calls it WVM.

    Parameters
    ----------
    image : (M, N[, C]) array_like
        Grey or RGB image. Alpha is carried through.
    reflectance_smoothness : float, optional
        The weight of the reflectance's total variation: the paper's c1.
    illumination_smoothness : float, optional
        The weight of the light's squared gradient: the paper's c2.
    gamma : float, optional
        The light is raised to the power ``1 / gamma``. At least 0.1; higher values
        brighten more.
    channel_axis : int or None, optional
        The axis of a 3-D image that holds its channels.
    data_range : float or (float, float), optional
        The value of white, or ``(zeros, white)``. By default black is 0, and white is
        255 for uint8, 65535 for uint16, else 1.
    dtype : dtype, optional
        The result's type. By default float32 for float16 and float32 images, and
        float64 for all others.
    workers : int, optional
        The most threads to use. By default, one for each core.

    Returns
    -------
    enhanced : (M, N[, C]) ndarray
        A new image of the same shape, from 0 to 1 unless `dtype` is an integer.

    See Also
    --------
    jiep_enhance : The same split, with a light that keeps its edges.

    Notes
    -----
    The authors' solver is closed. The updates are the paper's, while their scale and
    the stopping rule are fitted to published results. This version matches two
    downsized, lossy results of that program with a PSNR of 42 dB or more, once both are
    blurred, and the published PSNR on LOL to 0.05 dB. Black pixels may become grey.

    The paper's updates let the pixel at (i, j) weigh the frequency (i, j). That does
    not solve its model, but the published results follow it, and so does this. The
    result for a flipped image is therefore not quite the flipped result.

    References
    ----------
    .. [1] X. Fu, D. Zeng, Y. Huang, X.-P. Zhang and X. Ding, "A weighted variational
           model for simultaneous reflectance and illumination estimation", IEEE
           Conference on Computer Vision and Pattern Recognition, 2016.

    Examples
    --------
    >>> from skimage import data
    >>> from skimage_lime.baselines import srie_enhance
    >>> dark = data.rocket()[200:, :320] / 255
    >>> print(f"{dark.mean():.2f} -> {srie_enhance(dark).mean():.2f}")
    0.34 -> 0.46
    """
    c1 = check_number("reflectance_smoothness", reflectance_smoothness, high=1e6)
    c2 = check_number("illumination_smoothness", illumination_smoothness, high=1e6)
    gamma = check_gamma(gamma, low=0.1)
    threads = check_workers(workers)

    def srie(levels: Array) -> Array:
        log_value = np.log(np.maximum(levels.max(axis=0), _MIN_VALUE))
        reflectance, light = map(np.exp, _decompose(log_value, c1, c2, threads))
        lifted = WHITE * (light / WHITE) ** (1 / gamma)
        return replace_value(levels, reflectance * lifted)

    return enhance_levels(srie, image, channel_axis, data_range, dtype, workers)


def _decompose(
    log_value: Array, c1: float, c2: float, workers: int
) -> tuple[Array, Array]:
    """Return the logarithms of the reflectance and of the light."""
    rows, cols = (2 - 2 * np.cos(2 * np.pi * fft.fftfreq(n)) for n in log_value.shape)
    laplacian = np.add.outer(rows, cols).astype(log_value.dtype)
    for_reflectance, for_light = c1 * laplacian, c2 * laplacian

    zeros = np.zeros_like(log_value)
    log_reflectance, log_light, pull = zeros, log_value, zeros
    gain = _real_gain(for_reflectance)
    # For each axis, the paper's d - b: the slope that the reflectance should have.
    down, across = targets = np.stack([zeros, zeros])

    def update_light() -> None:
        nonlocal log_light
        light_gain = _real_gain(np.exp(log_light) * for_light)
        log_light = np.maximum(
            _filter(log_value - log_reflectance, light_gain), log_value
        )

    def update_slopes() -> None:
        nonlocal pull, gain
        reflectance = np.exp(log_reflectance)
        for axis, target in enumerate(targets):
            # The new b is slope - target, and d is the soft threshold of slope + b.
            slope = _step(log_reflectance, -1, axis) * reflectance
            np.clip(2 * slope - target, -_THRESHOLD, _THRESHOLD, out=target)
            np.subtract(slope, target, out=target)
        pull = c1 * (_step(down, 1, axis=0) + _step(across, 1, axis=1))
        gain = _real_gain(reflectance * for_reflectance)

    for count in range(1, _MAX_ROUNDS + 1):
        before = log_reflectance, log_light
        log_reflectance = np.minimum(_filter(pull + log_value - log_light, gain), zeros)
        for_each(call, [update_light, update_slopes], workers)  # Independent steps.
        settled = map(_has_settled, before, (log_reflectance, log_light))
        if count >= _MIN_ROUNDS and any(settled):
            break
    return log_reflectance, log_light


def _has_settled(before: Array, after: Array) -> bool:
    return bool(np.linalg.norm(after - before) <= _TOLERANCE * np.linalg.norm(before))


def _step(plane: Array, shift: int, axis: int) -> Array:
    """Return the forward difference for a `shift` of -1, and its transpose for 1."""
    step = np.roll(plane, shift, axis)
    step -= plane
    return step


def _real_gain(penalty: Array) -> Array:
    """Return the gain ``1 / (1 + penalty)`` for the half spectrum of a real transform.

    The paper keeps the real part of a complex transform. That is the same as to average
    the gains of opposite frequencies, and the real transform takes half the time.
    """
    gain = penalty + 1
    np.divide(0.5, gain, out=gain)
    half = gain.shape[1] // 2 + 1
    opposite = np.hstack([gain[:, :1], gain[:, :-half:-1]])[-np.arange(len(gain))]
    opposite += gain[:, :half]
    return opposite


def _filter(plane: Array, gain: Array) -> Array:
    spectrum = fft.rfft2(plane)
    spectrum *= gain
    spectrum = fft.ifft(spectrum, axis=0, overwrite_x=True)  # irfft2 would copy it.
    filtered: Array = fft.irfft(spectrum, plane.shape[1])
    return filtered
