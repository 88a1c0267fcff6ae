"""Simulated dark photographs, for which the right answer is known."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, DTypeLike
from scipy.special import expit

from .._shared.images import as_image
from .._shared.maps import as_map_for
from .._shared.parameters import check_count, check_number
from .._types import Array, DataRange, Float64

Seed = int | np.random.Generator | None
# Lengths are shares of the longer side, so that a seed gives one scene at any size.
# The lamp is off centre, and the shadow begins as far away on the other side.
_LAMP_OFFSET = 0.2
_LAMP_RADIUS = 0.3
_SHADOW_OFFSET = 0.1
# Narrow enough to be an edge, which a good estimate of the light must keep.
_PENUMBRA = 0.004
# The share of the lamp's light that still reaches the shadow.
_SHADOW_LEAK = 0.2


def underexpose(
    image: ArrayLike,
    illumination: ArrayLike | None = None,
    *,
    shot_noise: float = 0.01,
    read_noise: float = 0.0,
    rng: Seed = 0,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
) -> Array:
    """Simulate a dark photograph of a well-lit picture.

    The picture is multiplied by the light, as in Eq. 1 of the LIME paper, and
    sensor noise is added. An enhancement can then be compared with the truth.

    Parameters
    ----------
    image : (M, N[, C]) array_like
        Grey or RGB image. Alpha is carried through.
    illumination : float or (M, N[, C]) array_like, optional
        The light, from 0 to 1: a number, a map, or a map for each channel. By
        default ``light_field((M, N), rng=rng)``.
    shot_noise : float, optional
        The standard deviation of the photon noise at white, in units of white. It
        falls with the square root of the signal.
    read_noise : float, optional
        The standard deviation of the noise that is there even in black, in units
        of white.
    rng : int, numpy.random.Generator or None, optional
        The seed. None gives a new result on each call.
    channel_axis : int or None, optional
        The axis of a 3-D image that holds its channels.
    data_range : float or (float, float), optional
        The value of white, or ``(black, white)``. By default black is 0, and white is
        255 for uint8, 65535 for uint16, else 1.
    dtype : dtype, optional
        The result's type; ``np.uint8`` adds a camera's rounding. By default float32
        for float16 and float32 images, and float64 for all others.

    Returns
    -------
    dark : (M, N[, C]) ndarray
        A new image of the same shape, from 0 to 1 unless `dtype` is an integer.

    See Also
    --------
    light_field : Makes the light.
    photograph : Real dark photographs.

    Notes
    -----
    The noise is Gaussian and independent between pixels and channels. A real
    camera's is correlated by demosaicing and compression, and is harder to remove.

    Examples
    --------
    >>> from skimage.data import coffee
    >>> from skimage_lime.data import light_field, underexpose
    >>> truth = coffee()
    >>> light = light_field(truth.shape[:2])
    >>> dark = underexpose(truth, light, read_noise=0.005)
    >>> print(f"{truth.mean() / 255:.1f} -> {dark.mean():.1f}")
    0.4 -> 0.1
    """
    shot_noise = check_number("shot_noise", shot_noise, high=1)
    read_noise = check_number("read_noise", read_noise, high=1)
    generator = as_generator(rng)
    source = as_image(image, channel_axis, data_range)
    if illumination is None:
        illumination = light_field(source.shape, rng=rng)
    light = as_map_for(source, illumination)

    def expose(planes: Array, rows: slice) -> Array:
        planes *= light.read(rows, planes.dtype)
        deviation = np.sqrt(shot_noise**2 * planes + read_noise**2)
        planes += deviation * generator.standard_normal(planes.shape)
        return planes

    # One thread, so that the bands draw their noise in a fixed order.
    return source.transform(expose, dtype, workers=1)


def as_generator(rng: Seed) -> np.random.Generator:
    """Return a generator, or say what a seed may be."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise ValueError(
            "`rng` must be an integer of at least 0, a numpy.random.Generator or "
            f"None, not {rng!r}."
        ) from error


def light_field(
    shape: tuple[int, int], *, low: float = 0.1, high: float = 0.7, rng: Seed = 0
) -> Float64:
    """Simulate the light of one lamp, cut by the edge of a shadow.

    It has both things that an illumination map must follow: a slow fall-off and a
    sharp edge.

    Parameters
    ----------
    shape : (int, int)
        The numbers of rows and columns.
    low : float, optional
        The ambient light, which is all that is left far from the lamp. From 0 to 1.
    high : float, optional
        The light right under the lamp. From `low` to 1.
    rng : int, numpy.random.Generator or None, optional
        The seed that places the lamp and the shadow. None gives a new scene on
        each call.

    Returns
    -------
    illumination : (M, N) ndarray of float64
        A map with values from `low` to `high`.

    See Also
    --------
    underexpose : Shows a picture in this light.

    Examples
    --------
    >>> from skimage_lime.data import light_field
    >>> light = light_field((200, 300), low=0.05, high=0.9)
    >>> print(light.shape, light.min().round(1), light.max().round(1))
    (200, 300) 0.1 0.9
    """
    if np.shape(shape) != (2,):
        raise ValueError(
            f"`shape` must be (rows, columns), such as image.shape[:2], not {shape!r}."
        )
    sizes = [check_count("shape", size) for size in shape]
    low = check_number("low", low, high=1)
    high = check_number("high", high, low=low, high=1)
    angle = as_generator(rng).uniform(0, 2 * np.pi)
    down, right = np.sin(angle), np.cos(angle)

    rows, cols = np.ix_(*((np.arange(n) - (n - 1) / 2) / max(sizes) for n in sizes))
    distance = np.hypot(rows - _LAMP_OFFSET * down, cols - _LAMP_OFFSET * right)
    lamp = np.exp(-0.5 * (distance / _LAMP_RADIUS) ** 2)
    lit = expit((rows * down + cols * right + _SHADOW_OFFSET) / _PENUMBRA)
    lamp *= _SHADOW_LEAK + (1 - _SHADOW_LEAK) * lit
    light: Float64 = low + (high - low) * lamp
    return light
