"""Brightening that looks like a longer exposure, and burns nothing out."""

import math

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._compute.jit import helper, kernel
from .._shared.blockwise import map_pixels
from .._shared.images import as_image, is_lazy
from .._shared.maps import as_map_for
from .._shared.parameters import check_workers
from .._types import Array, DataRange, Float32
from .grade import KNEE, Grade, check_grade

# A gain of 16 stops at most, so that a map of zero is harmless.
DARKEST = 2.0**-8
# Faint colour is doubted below the first level, and believed above the second.
DOUBTED, BELIEVED = 14 / 255, 36 / 255
# The shares of red and blue in the grey that a colour fades to.
RED_SHARE, BLUE_SHARE = 0.3, 0.15


def relight(
    image: ArrayLike,
    illumination: ArrayLike,
    *,
    grade: Grade | None = None,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Brighten an image as more light would have, and roll its highlights off.

    A gentler counterpart of `apply_illumination`. It multiplies the light, not the
    stored values, by ``1 / illumination ** 2``. A shoulder then bends the
    brightest tones so that only white becomes white. Without a grade, hues stay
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
    grade = check_grade(grade)
    if is_lazy(image) or is_lazy(illumination):
        return map_pixels(
            relight, image, illumination,
            channel_axis=channel_axis, data_range=data_range, dtype=dtype,
            workers=workers, grade=grade,
        )  # fmt: skip
    source = as_image(image, channel_axis, data_range)
    light = as_map_for(source, illumination, per_channel=False)

    black = grade.black if source.num_colors == 3 else [np.mean(grade.black)] * 3
    pedestal = np.mean(black)
    tint = np.subtract(black, pedestal)
    settings = np.array([pedestal, *tint, *grade[1:]], source.precision(dtype))

    def brighten(planes: Array, rows: slice) -> Array:
        colors = planes if len(planes) == 3 else planes.repeat(3, axis=0)
        reds, greens, blues = colors.reshape(3, -1)
        _relight(reds, greens, blues, light.read(rows).ravel(), settings)
        return colors[: len(planes)]

    return source.transform(brighten, dtype, check_workers(workers))


@kernel
def _relight(
    reds: Array, greens: Array, blues: Array, exposures: Float32, settings: Array
) -> None:
    """Grade and brighten in place. Each change is exactly zero at an exposure of 1."""
    real = reds.dtype.type
    zero, one, tiny = real(0), real(1), real(1e-30)
    pedestal = settings[0]
    tint_red, tint_green, tint_blue = settings[1], settings[2], settings[3]
    neutral, saturation = settings[4], settings[5]
    late_knee, toe = settings[6], settings[7]
    per_tint = one / (tint_red**2 + tint_green**2 + tint_blue**2 + real(1e-12))
    for k in range(len(reds)):
        red, green, blue = reds[k], greens[k], blues[k]
        exposure = max(real(exposures[k]), real(DARKEST))
        share = one - exposure * exposure
        extra_light = share / (exposure * exposure)

        # A colour loses no more of the tint than it has, so grey stays grey.
        held = (red - green) * tint_red + (blue - green) * tint_blue
        held = min(max(held * per_tint, zero), one)
        red = max(red - share * (one - red) * (pedestal + held * tint_red), zero)
        green = max(
            green - share * (one - green) * (pedestal + held * tint_green), zero
        )
        blue = max(blue - share * (one - blue) * (pedestal + held * tint_blue), zero)

        grey = (
            green + real(RED_SHARE) * (red - green) + real(BLUE_SHARE) * (blue - green)
        )
        high, low = max(red, green, blue), min(red, green, blue)
        doubt = (real(BELIEVED) - high) * real(1 / (BELIEVED - DOUBTED))
        faint = min(neutral / max(high - low, tiny), one)
        kept = one - share * faint * min(max(doubt, zero), one)
        change = kept * (one + share * (saturation - one)) - one
        red = min(max(red + change * (red - grey), zero), one)
        green = min(max(green + change * (green - grey), zero), one)
        blue = min(max(blue + change * (blue - grey), zero), one)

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
    """Do to one number what `tone_curve.lift` does, in that number's precision."""
    shifted = value + toe
    return (
        math.sqrt(shifted * shifted + extra_light * value * (shifted + toe)) - shifted
    )
