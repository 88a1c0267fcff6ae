"""Simulated dark scenes, with their true light and their well-lit twin."""

from __future__ import annotations

import functools
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from .._shared.parameters import check_choice, check_number
from .._types import Array, Float64
from . import _stages
from ._underexpose import Seed, as_generator

# Stored values are light to the power of 1 / 2.2, which is close to sRGB. Under a plain
# power, a product in light is a product in stored values too, as LIME's Eq. 1 has it.
_GAMMA = 2.2
# Each scene's stage, and the electrons that a photosite collects at white.
_SCENES = {
    "garage": (_stages.garage, 12_000),
    "alley": (_stages.alley, 12_000),
    "portrait": (_stages.portrait, 30_000),
    "cafe": (_stages.cafe, 15_000),
    "launch": (_stages.launch, 15_000),
    "cat": (_stages.cat, 8_000),
}
# The noise of reading a photosite, in electrons.
_READ_NOISE = 1.0
# Bilinear demosaicing of a Bayer mosaic: the filters for red or blue, and for green.
_TENT = np.outer([0.5, 1, 0.5], [0.5, 1, 0.5])
_CROSS = np.array([[0, 0.25, 0], [0.25, 1, 0.25], [0, 0.25, 0]])


class Scene(NamedTuple):
    """A simulated dark photograph, with the truth about it.

    Attributes
    ----------
    dark : (M, N, 3) ndarray of uint8
        The photograph, with a camera's noise.
    well_lit : (M, N, 3) ndarray of uint8
        The same view in full, white light, with no noise added.
    light : (M, N) ndarray of float64
        The true illumination map, from 0 to 1. But for noise and the colour of the
        lamps, ``dark`` is ``well_lit * light[..., np.newaxis]``.

    Examples
    --------
    >>> from skimage_lime import data
    >>> dark, well_lit, light = data.scene("cat")
    >>> dark.shape, light.shape
    ((300, 451, 3), (300, 451))
    """

    dark: Array
    well_lit: Array
    light: Float64


def scene(name: str, *, stops: float = 0.0, noise: float = 1.0, rng: Seed = 0) -> Scene:
    """Simulate a dark photograph whose true light is known.

    Each scene is made from pictures that scikit-image installs, so nothing is
    downloaded. They are lit in linear light, and then get a camera's noise.

    Parameters
    ----------
    name : str
        Which scene:

        - "garage": a motorcycle under two lamps, which cast shadows. 500 x 741.
        - "alley": a brick wall, gravel and grass under one lamp. 450 x 640.
        - "portrait": an astronaut in shade, beside a patch of sunlight. 512 x 512.
        - "cafe": a cup by a dim bulb, with an orange cast. 400 x 600.
        - "launch": a floodlit rocket under a night sky. 427 x 640.
        - "cat": evenly underexposed, and noisy. 300 x 451.
    stops : float, optional
        Changes the exposure, from -8 to 8. Each stop less halves the light, which
        also makes the noise more prominent. Use it to make a bracket.
    noise : float, optional
        Multiplies the noise, from 0 for none to 20.
    rng : int, numpy.random.Generator or None, optional
        The seed of the noise. None gives new noise on each call, as in a video.

    Returns
    -------
    scene : Scene
        The named tuple ``(dark, well_lit, light)``.

    See Also
    --------
    underexpose : Darkens a picture of your own.
    photograph : Real dark photographs, which are downloaded.

    Notes
    -----
    The noise is that of counting photons and of reading them out. It is spread between
    neighbours as demosaicing spreads it. There is no JPEG compression, and none of a
    camera's own denoising. `light` is the light that the simulation adds: the
    pictures also keep the shading of the light that they were taken in.

    Examples
    --------
    >>> from skimage_lime import data
    >>> garage = data.scene("garage")
    >>> print(f"{garage.well_lit.mean() / 255:.1f} -> {garage.dark.mean() / 255:.1f}")
    0.4 -> 0.1
    """
    check_choice("name", name, _SCENES)
    stops = check_number("stops", stops, low=-8, high=8)
    noise, generator = check_number("noise", noise, high=20), as_generator(rng)
    picture, light = _set_stage(name)
    light = np.minimum(light, 1) * 2**stops
    exposed = picture**_GAMMA * light
    exposed += noise * _sensor_noise(exposed, _SCENES[name][1], generator)
    return Scene(
        _to_bytes(np.clip(exposed, 0, 1) ** (1 / _GAMMA)),
        _to_bytes(picture),
        np.minimum(light.max(axis=-1), 1) ** (1 / _GAMMA),
    )


@functools.cache
def _set_stage(name: str) -> _stages.Stage:
    picture, light = _SCENES[name][0]()
    return _to_bytes(picture) / 255, light


def _sensor_noise(
    exposed: Float64, full_well: float, generator: np.random.Generator
) -> Float64:
    """Draw noise for each photosite, and interpolate it to all three colours."""
    electrons = np.sqrt(exposed * full_well + _READ_NOISE**2)
    noise = electrons * generator.standard_normal(exposed.shape) / full_well
    rows, cols = np.indices(exposed.shape[:2]) % 2
    for color, weights in enumerate((_TENT, _CROSS, _TENT)):
        sampled = noise[..., color] * (rows + cols == color)
        noise[..., color] = ndimage.convolve(sampled, weights, mode="mirror")
    return np.asarray(noise)


def _to_bytes(picture: Float64) -> Array:
    return np.asarray(np.rint(255 * picture).astype(np.uint8))
