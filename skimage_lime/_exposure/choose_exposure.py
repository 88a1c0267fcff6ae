"""How much of the darkness to remove, and where."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._illumination.small_copy import shrink_visible
from .._shared.images import as_image, describe
from .._shared.maps import as_map, check_fits, map_dtype
from .._shared.parameters import check_number, check_workers
from .._shared.planes import Image
from .._shared.region import with_mask
from .._types import Array, DataRange, Float32
from .borders import find_picture
from .choose_settings import HIGHLIGHTS, LIT, check_settings, choose_settings
from .keep_contrast import keep_contrast
from .scene import quantiles
from .tone_curve import STOP, expose, ramp, shadow_lift, to_light

STRENGTH = 1.0
# No tone goes more than this share of its way to white: a sky must keep its colour.
HEADROOM = 0.89
# A border is light if it is this far above the picture. Less may be a dim wall.
LIGHTER = 0.04
# Keeps ratios finite.
BLACK = 1e-5


def choose_exposure(
    illumination: ArrayLike,
    *,
    strength: float = STRENGTH,
    stops: float | None = None,
    shadows: float | None = None,
    image: ArrayLike | None = None,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Decide, from the light on a scene, how far each place is underexposed.

    The whole picture gets `stops`, but for highlights that have no room for them.
    Places that are still dark then get more, by `shadows`, but only as far as they keep
    their contrast with brighter neighbours. A flat border or caption strip is left as
    it is. Places that are better lit than all within a `mask` get fewer of the stops.

    Parameters
    ----------
    illumination : (m, n) array_like
        A smooth map in [0, 1], as from `refine_illumination`.
    strength : float, optional
        Multiplies the correction, in stops. From 0, for none, to 2.
    stops, shadows : float, optional
        As in `Settings`. By default those of `choose_settings`.
    image : (M, N[, C]) array_like, optional
        The picture that the map belongs to, at least as large. It shows the texture
        and the small lamps that a smooth map lacks. By default the map is metered.
    mask : (M, N) array_like of bool, optional
        True for the pixels to meter: those of `image`, or else of the map.
    channel_axis : int or None, optional
        The axis of a 3-D image that holds its channels.
    data_range : float or (float, float), optional
        The image's value of white, or ``(black, white)``. By default black is 0, and
        white is 255 for uint8, 65535 for uint16, else 1.
    dtype : dtype, optional
        The result's type. By default float64, or float32 for a float32 map.
    workers : int, optional
        The number of threads. By default one for each available core.

    Returns
    -------
    exposure : (m, n) ndarray
        A map in (0, 1] for `relight`: 1 where nothing is to change, and 0.5 where
        the tones should double, which takes about four times the light.

    See Also
    --------
    auto_enhance : The pipeline that this is a step of.

    Examples
    --------
    >>> from skimage_lime import choose_exposure
    >>> choose_exposure([[0.5, 0.9]])
    array([[1., 1.]])
    >>> choose_exposure([[0.1, 0.1, 0.9, 0.9]], shadows=1).round(1)
    array([[0.2, 0.2, 1. , 1. ]])
    """
    light, strength = as_map(illumination), check_strength(strength)
    dtype, workers = map_dtype(light, dtype), check_workers(workers)
    if image is None:
        describe(light.channels[0], channel_axis, data_range)  # Checks the two.
    scene = light if image is None else as_image(image, channel_axis, data_range)
    check_fits(light, scene, "illumination")
    scene = with_mask(scene, mask)
    given = check_settings(stops=stops, shadows=shadows)
    if len(given) < 2:
        given = choose_settings(scene, workers=workers)._asdict() | given
    small = shrink_visible(scene, light.shape, workers)
    exposure = _find_exposure(light.read()[0], small, given["stops"], given["shadows"])
    exposure **= strength
    return light.keep_mask(exposure.astype(dtype, copy=False))


def check_strength(strength: object) -> float:
    """Return a strength that leaves gains within what float32 can square."""
    return check_number("strength", strength, high=2)


def _find_exposure(
    light: Float32, small: Image, stops: float, shadows: float
) -> Float32:
    """Return the exposure map for a small copy, and the light on it."""
    box, brightest = find_picture(small), small.read_brightest()
    counted = None if small.metered is None else small.metered[box]
    inner = _expose_and_lift(light[box], brightest[box], counted, stops, shadows)
    if inner.shape == small.shape:
        return inner
    # A light border stays as it is. A dark one cannot be told from the picture when the
    # map is enlarged, so it gets the same stops, but no lift, which would streak it.
    exposure = _expose_and_lift(light, brightest, None, stops, 0)
    outside = np.ones(small.shape, bool)
    outside[box] = False
    (level,), (lit,) = (
        quantiles(brightest[outside], [0.5]),
        quantiles(brightest[box].ravel(), [LIT]),
    )
    lit += LIGHTER
    if level > lit:  # Pixels on the outline are part border, and part picture.
        share = np.clip((brightest - lit) / (level - lit), 0, 1)
        exposure += (1 - exposure) * share * ramp(level, lit, 2 * lit)
    exposure[box] = inner
    return exposure


def _expose_and_lift(
    light: Float32,
    brightest: Float32,
    counted: Array | None,
    stops: Array | float,
    shadows: float,
) -> Float32:
    """Return the exposure that takes each pixel to the level that it should have."""
    before = brightest + BLACK
    if counted is not None and counted.any():
        stops = _spare_the_rest(light + BLACK, counted, stops)
    after = _roll_off(before, expose(before, stops))
    if shadows:
        light = light + BLACK
        light = _roll_off(light, expose(light, stops))
        wanted = shadows * light * shadow_lift(light)
        # What is not metered holds nothing else back.
        binding = wanted if counted is None else np.where(counted, wanted, 1)
        lifts = np.minimum(keep_contrast(light, binding, shadows), wanted)
        # Details rise in proportion to the light around them, and so keep their blacks.
        after = _roll_off(after, after * (1 + lifts / light))
    return np.asarray(np.sqrt(to_light(before) / to_light(after)), np.float32)


def _spare_the_rest(light: Float32, counted: Array, stops: Array | float) -> Array:
    """Return each place's stops: fewer where it is better lit than all that is metered.

    The stops were chosen without regard to those places, and would wash them out.
    """
    (top,) = quantiles(light[counted], [HIGHLIGHTS])
    rise = expose(np.array(top), stops) - top
    fade = np.square(1 - np.clip((light - top) / (1 - top + BLACK), 0, 1))
    spared = np.log(to_light(light + rise * fade) / to_light(light)) / np.log(STOP)
    return np.asarray(np.minimum(spared, stops), np.float32)


def _roll_off(before: Float32, after: Float32) -> Float32:
    """Limit a rise smoothly, since a sharp limit would cut the tops off details."""
    rise = after - before
    excess = np.square(rise / (HEADROOM * np.maximum(1 - before, BLACK)))
    return np.asarray(before + rise / np.sqrt(np.sqrt(1 + excess * excess)))
