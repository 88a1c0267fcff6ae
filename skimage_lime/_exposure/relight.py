"""Brightening that looks like a longer exposure, and burns nothing out."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._compute.jit import helper, kernel
from .._shared.blockwise import map_pixels
from .._shared.images import as_image, is_lazy
from .._shared.maps import as_map_for
from .._shared.parameters import check_number, check_workers
from .._types import Array, DataRange, Float32
from .grade import KNEE, Grade, check_grade

# A gain of 16 stops at most, so that a map of zero is harmless.
DARKEST = 2.0**-8
# Faint colour is doubted below the first level, and believed above the second.
DOUBTED, BELIEVED = 14 / 255, 36 / 255
# The shares of red and blue in the grey that a colour fades to.
RED_SHARE, BLUE_SHARE = 0.3, 0.15
GREY_SHARES = (RED_SHARE, 1 - RED_SHARE - BLUE_SHARE, BLUE_SHARE)


class _Look(NamedTuple):
    """The kernel's numbers, in the precision of the pixels."""

    # The grade, with its black split into grey and tint.
    pedestal: float
    tint_red: float
    tint_green: float
    tint_blue: float
    neutral: float
    lifted_saturation: float
    knee: float
    toe: float
    # The share by which each channel grows, to remove the cast.
    more_red: float
    more_green: float
    more_blue: float
    saturation: float


def relight(
    image: ArrayLike,
    illumination: ArrayLike,
    *,
    grade: Grade | None = None,
    cast: ArrayLike | None = None,
    saturation: float = 1.0,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Brighten an image as more light would have, and roll its highlights off.

    A gentler counterpart of `apply_illumination`. It multiplies the light, not the
    stored values, by ``1 / illumination ** 2``. A shoulder then bends the
    brightest tones so that only white becomes white. By default hues stay
    exactly as they are, and no pixel gets darker.

    Parameters
    ----------
    image : (M, N[, C]) array_like
        A grey or RGB image, with or without alpha, encoded for display as in sRGB.
        A Dask array stays lazy.
    illumination : (M, N) array_like or float
        A map in [0, 1], usually from `choose_exposure`. 1 changes nothing, and 0.5
        adds about two stops.
    grade : Grade, optional
        What to do to blacks, colours and highlights, usually from `choose_grade`.
    cast : (3,) array_like, optional
        The colour of the light, as from `estimate_cast`. Red, green and blue are
        divided by it everywhere, whatever the map, but white stays white.
    saturation : float, optional
        Multiplies each colour's distance from grey, from 0 to 4. Unlike the grade's,
        it acts everywhere.
    channel_axis : int or None, optional
        The axis of a 3-D image that holds its channels.
    data_range : float or (float, float), optional
        The value of white, or ``(black, white)``. By default black is 0, and white is
        255 for uint8, 65535 for uint16, else 1.
    dtype : dtype, optional
        The result's type. By default float64, or float32 for float32 input.
    workers : int, optional
        The number of threads. By default one for each available core.

    Returns
    -------
    relit : ndarray
        The brighter image, of the same shape.

    See Also
    --------
    auto_enhance : The pipeline that this is a step of.

    Examples
    --------
    Division would turn the last two pixels into the same white:

    >>> from skimage_lime import relight
    >>> relight([[0.0, 0.2, 0.6, 1.0]], 0.5).round(2)
    array([[0.  , 0.45, 0.9 , 1.  ]])
    """
    grade, cast = check_grade(grade), _check_cast(cast)
    saturation = check_number("saturation", saturation, high=4)
    if is_lazy(image) or is_lazy(illumination):
        return map_pixels(
            relight, image, illumination,
            channel_axis=channel_axis, data_range=data_range, dtype=dtype,
            workers=workers, grade=grade, cast=cast, saturation=saturation,
        )  # fmt: skip
    source = as_image(image, channel_axis, data_range)
    light = as_map_for(source, illumination, per_channel=False)

    black = grade.black if source.num_colors == 3 else [np.mean(grade.black)] * 3
    pedestal = np.mean(black)
    tint = np.subtract(black, pedestal)
    gains = 1 / cast if source.num_colors == 3 else np.ones(3)
    numbers = pedestal, *tint, *grade[1:], *(gains - 1), saturation
    look = _Look(*np.array(numbers, source.precision(dtype)))

    def brighten(planes: Array, rows: slice) -> Array:
        colors = planes if len(planes) == 3 else planes.repeat(3, axis=0)
        reds, greens, blues = colors.reshape(3, -1)
        exposures = light.view(rows).ravel()
        # A processor overlaps the pixels of two short loops better than of a long one.
        _grade(reds, greens, blues, exposures, look)
        _brighten(reds, greens, blues, exposures, look)
        return colors[: len(planes)]

    return source.transform(brighten, dtype, check_workers(workers))


def _check_cast(cast: ArrayLike | None) -> Array:
    if cast is None:
        return np.ones(3)
    if np.shape(cast) != (3,):
        raise ValueError(
            f"`cast` must be three factors, for red, green and blue, not {cast!r}. "
            "estimate_cast makes them."
        )
    return np.array(
        [check_number("cast", factor, low=0.01, high=100) for factor in np.array(cast)]
    )


@kernel
def _grade(
    reds: Array, greens: Array, blues: Array, exposures: Float32, look: _Look
) -> None:
    """Grade in place. What is not asked for changes exactly nothing."""
    real = reds.dtype.type
    zero, one, tiny = real(0), real(1), real(1e-30)
    pedestal = look.pedestal
    tint_red, tint_green, tint_blue = look.tint_red, look.tint_green, look.tint_blue
    per_tint = one / (tint_red**2 + tint_green**2 + tint_blue**2 + real(1e-12))
    for k in range(len(reds)):
        red, green, blue = reds[k], greens[k], blues[k]
        exposure = max(real(exposures[k]), real(DARKEST))
        share = one - exposure * exposure

        # A colour loses no more of the tint than it has, so grey stays grey.
        held = (red - green) * tint_red + (blue - green) * tint_blue
        held = min(max(held * per_tint, zero), one)
        red = max(red - share * (one - red) * (pedestal + held * tint_red), zero)
        green = max(
            green - share * (one - green) * (pedestal + held * tint_green), zero
        )
        blue = max(blue - share * (one - blue) * (pedestal + held * tint_blue), zero)

        # The balance fades out as the weakest channel nears white, where all clipped.
        clipped = min(red, green, blue) ** 2
        clipped *= clipped
        unclipped = one - clipped * clipped
        red += red * unclipped * look.more_red
        green += green * unclipped * look.more_green
        blue += blue * unclipped * look.more_blue

        grey = (
            green + real(RED_SHARE) * (red - green) + real(BLUE_SHARE) * (blue - green)
        )
        high, low = max(red, green, blue), min(red, green, blue)
        doubt = (real(BELIEVED) - high) * real(1 / (BELIEVED - DOUBTED))
        faint = min(look.neutral / max(high - low, tiny), one)
        kept = one - share * faint * min(max(doubt, zero), one)
        kept *= one + share * (look.lifted_saturation - one)
        change = kept * look.saturation - one
        reds[k] = min(max(red + change * (red - grey), zero), one)
        greens[k] = min(max(green + change * (green - grey), zero), one)
        blues[k] = min(max(blue + change * (blue - grey), zero), one)


@kernel
def _brighten(
    reds: Array, greens: Array, blues: Array, exposures: Float32, look: _Look
) -> None:
    """Add light in place. An exposure of 1 changes exactly nothing."""
    real = reds.dtype.type
    zero, one, tiny = real(0), real(1), real(1e-30)
    late_knee, toe = look.knee, look.toe
    for k in range(len(reds)):
        red, green, blue = reds[k], greens[k], blues[k]
        exposure = max(real(exposures[k]), real(DARKEST))
        extra_light = (one - exposure * exposure) / (exposure * exposure)

        high, low = max(red, green, blue), min(red, green, blue)
        high_lift = _lift(high, extra_light, toe)
        low_lift = _lift(low, extra_light, toe)
        # The shoulder is a hyperbola: slope 1 at the knee, and lifted white at 1.
        knee = late_knee + (real(KNEE) - late_knee) * (one - exposure) * (
            one - exposure
        )
        overshoot = _lift(one, extra_light, toe)
        above = max(high + high_lift - knee, zero)
        bent = above * overshoot
        loss = above * bent / ((one - knee) * (one - knee + overshoot) + bent)
        # The smallest channel loses the same share, so that lamps keep their colour.
        low_lift -= loss * (low + low_lift) / max(high + high_lift, knee + tiny)
        high_lift, low_lift = max(high_lift - loss, zero), max(low_lift, zero)

        # The middle channel keeps its place between the other two, and so the hue.
        slope = (high_lift - low_lift) / max(high - low, tiny)
        reds[k] = red + max(low_lift + (red - low) * slope, zero)
        greens[k] = green + max(low_lift + (green - low) * slope, zero)
        blues[k] = blue + max(low_lift + (blue - low) * slope, zero)


@helper
def _lift(value: float, extra_light: float, toe: float) -> float:
    """Return what `tone_curve.expose` adds, in that number's precision."""
    shifted = value + toe
    return (
        math.sqrt(shifted * shifted + extra_light * value * (shifted + toe)) - shifted
    )
