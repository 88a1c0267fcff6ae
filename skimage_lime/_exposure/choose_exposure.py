"""How much of the darkness to remove, and where."""

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._illumination.small_copy import shrink_visible
from .._shared.images import as_image, describe
from .._shared.maps import as_map, check_fits, map_dtype
from .._shared.parameters import check_number, check_workers
from .._shared.planes import Image
from .._shared.region import with_mask
from .._types import Array, DataRange, Float32
from .borders import extend, find_picture
from .keep_contrast import keep_contrast
from .metering import (
    HIGHLIGHT_TARGET,
    MAX_STOPS,
    Metering,
    compress,
    expose,
    meter,
)
from .scene import blur, find_texture, read_scene
from .tone_curve import lift, ramp, to_light

STRENGTH = 1.0
# Beyond what the exposure gives it, the light goes at most this share of its way to
# white: a sky must keep its colour. Bright details approach the second share.
HEADROOM, DETAIL_HEADROOM = 0.52, 0.88
# An exposure of few stops counts as part of that way, or a lit face would turn pale.
SPENT = (0.8, 2.4)
# A night sky forgoes this share of what would lift it above a level that still looks
# dark. Light so many times as bright gets all.
SKY_SHARE, STILL_DARK, ABOVE_SKY = 0.65, 0.1, 2.5
# So does a place with this share of texture around it. The change then falls well
# inside a wall or a wood, and not in the sky beside them.
SURROUNDED, SURROUND_SIGMA = (0.7, 0.95), 5.0
# Detail within so many deviations of the noise is ignored. Noise is read from the
# smoothest quarter of the shadows, and a unit normal's first quartile of |x| is this.
NOISE_MARGIN, QUARTILE = 2.0, 0.32
# Keep ratios finite: in light, and in levels, where they also ignore the finest noise.
BLACK, DIM = 1e-5, 0.02


def choose_exposure(
    illumination: ArrayLike,
    *,
    strength: float = STRENGTH,
    image: ArrayLike | None = None,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Decide, from the light on a scene, how far each place is underexposed.

    The whole picture gets as many stops as its highlights have room for. Places that
    are still dark then get more, but only as far as they keep their contrast with
    brighter neighbours. At night, places with nothing to see stay dark. A well-exposed
    picture gets nothing, and a flat border or caption strip is not metered.

    Parameters
    ----------
    illumination : (m, n) array_like
        A smooth map in [0, 1], as from `refine_illumination`.
    strength : float, optional
        Multiplies the correction, in stops. From 0, for none, to 2.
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
    >>> choose_exposure([[0.1, 0.1, 0.9, 0.9]]).round(1)
    array([[0.3, 0.3, 1. , 1. ]])
    """
    light, strength = as_map(illumination), check_strength(strength)
    dtype, workers = map_dtype(light, dtype), check_workers(workers)
    if image is None:
        describe(light.channels[0], channel_axis, data_range)  # Checks the two.
    scene = light if image is None else as_image(image, channel_axis, data_range)
    check_fits(light, scene, "illumination")
    scene = with_mask(scene, mask)
    metering = scene.recall(Metering) or meter(read_scene(scene, workers))
    small = shrink_visible(scene, light.shape, workers)
    exposure = _find_exposure(light.read()[0], small, metering, strength)
    return light.keep_mask(exposure.astype(dtype, copy=False))


def check_strength(strength: object) -> float:
    """Return a strength that leaves gains within what float32 can square."""
    return check_number("strength", strength, high=2)


def _find_exposure(
    light: Float32, small: Image, metering: Metering, strength: float
) -> Float32:
    """Return the exposure map for a small copy, and the light on it."""
    box, brightest = find_picture(small), small.read_brightest()
    counted = None if small.metered is None else small.metered[box]
    gain = _find_gain(light[box], brightest[box], counted, metering)
    exposure = extend(gain**-0.5, box, small.shape)
    if gain.shape != small.shape:
        # A light border stays as it is. A dark one cannot be told from the picture
        # when the map is enlarged, so it shares the picture's exposure.
        beside = extend(brightest[box], box, small.shape)
        level = _outermost(brightest, box)
        share = np.clip((brightest - beside) / np.maximum(level - beside, DIM), 0, 1)
        exposure += (1 - exposure) * share * ramp(level / (beside + DIM), 1.2, 2)
    return np.asarray(np.minimum(exposure, 1) ** strength, np.float32)


def _outermost(brightest: Float32, box: tuple[slice, slice]) -> Float32:
    """Give each line of a border the level of the border's outer line."""
    (rows, cols), level = box, brightest.copy()
    level[:, : cols.start], level[:, cols.stop :] = level[:, :1], level[:, -1:]
    level[: rows.start], level[rows.stop :] = level[:1], level[-1:]
    return level


def _without_noise(brightest: Float32, light: Float32) -> Float32:
    """Drop the detail that may be noise, which the map would put back in the result."""
    if min(light.shape) < 2:
        return brightest
    checks = np.abs(np.diff(np.diff(brightest, axis=0), axis=1)[::2, ::2]) / 2
    in_shadow = checks[light[:-1:2, :-1:2] <= light.mean()]
    if not in_shadow.size:
        return brightest
    quarter = len(in_shadow) // 4
    sigma = np.partition(in_shadow, quarter)[quarter] / QUARTILE
    detail = brightest - light
    margin = NOISE_MARGIN * float(sigma)
    return np.asarray(brightest - np.clip(detail, -margin, margin))


def _find_gain(
    light: Float32, brightest: Float32, counted: Array | None, metering: Metering
) -> Float32:
    """Return how many times the light each place should get."""
    brightest, light = _without_noise(brightest, light) + BLACK, light + BLACK
    levels, toe = np.maximum(light, brightest), metering.toe
    # The camera's curve undoes an underexposure, but it would turn the details of a
    # shadow milky. Those rise in proportion to the light around them.
    brighter, darker = (
        plane + metering.underexposed * (levels - plane) for plane in (light, brightest)
    )
    extra_light = _wanted_gain(light, metering) ** metering.need - 1
    wanted = lift(brighter, extra_light, toe) * levels / brighter
    # A smooth minimum, since a sharp one would cut the tops off bright details.
    excess = wanted / (DETAIL_HEADROOM * np.maximum(1 - levels, BLACK))
    limits = wanted / np.sqrt(np.sqrt(1 + np.square(np.square(excess))))
    _, texture = find_texture(brightest)
    if metering.night_sky:
        is_sky = ramp(light, ABOVE_SKY * metering.sky_level, metering.sky_level)
        is_sky *= 1 - ramp(blur(texture, SURROUND_SIGMA), *SURROUNDED)
        showing = np.clip(levels + limits - STILL_DARK, 0, limits)
        limits -= SKY_SHARE * metering.night_sky * is_sky * showing
    # What is not metered holds nothing else back.
    binding = limits if counted is None else np.where(counted, limits, 1)
    lifts = np.minimum(keep_contrast(levels, wanted, binding, texture), limits)
    lifted = darker * (1 + lifts / levels)
    return np.asarray(to_light(lifted, toe) / to_light(darker, toe), np.float32)


def _wanted_gain(light: Float32, metering: Metering) -> Float32:
    """Return the gain that exposes the light, and then compresses it."""
    exposed = expose(light, metering.stops)
    compressed = exposed * np.exp(
        metering.compression * compress(exposed, metering.foot)
    )
    high = np.maximum(np.minimum(exposed, HIGHLIGHT_TARGET), light)
    start = light + (high - light) * ramp(metering.stops, *SPENT)
    goal = np.minimum(compressed, np.maximum(high, start + HEADROOM * (1 - start)))
    before, after = (to_light(level, metering.toe) + BLACK for level in (light, goal))
    return np.asarray(np.clip(after / before, 1, 2**MAX_STOPS))
