"""What keeps blacks black and colours natural, when a picture is brightened."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._shared.parameters import check_number
from .._types import Array, DataRange
from .choose_settings import DIM_MEAN, HIGHLIGHTS, UNDEREXPOSED
from .scene import GREY_LEVEL, NEAR_BLACK, Scene, meter, quantiles
from .tone_curve import TOE, ramp, stops_between

# Tones that end below this, skin among them, keep all their contrast.
KNEE = 0.6
# `choose_exposure` leaves room for the highlights, so they need little shoulder.
LATE_KNEE = 0.95
# The darkest level is flare, which a gain would turn to haze. It is never taken to be
# more than this share of the mean, or a picture with no black in it would lose much.
FLARE_SHARE = 0.2
MAX_FLARE = 0.25
# Shadows pile up on a veil: the darkest twelfth of them ends within this factor of it.
# Where they spread further, the tint is their own colour, as that of grass is.
VEILED = (1.7, 1.3)
# If this share of a picture is unlit, that is black as a sensor or a codec left it.
EMPTY = (0.25, 0.6)
FLOOR_SHARE = 0.8
# The colour of such a black is rounding, up to one step of a video's chroma.
CHROMA_STEP = 5 * GREY_LEVEL


class Grade(NamedTuple):
    """How `relight` treats blacks, colours and highlights.

    Each field acts in proportion to the brightening, and so not at all where the map
    is 1. The defaults leave `relight` as it is without a grade.

    Attributes
    ----------
    black : (float, float, float)
        The red, green and blue to subtract first, with white at 1. Their tint is
        taken only from colours that have it, so grey stays grey.
    neutral : float
        Dark colours whose channels differ by less than this turn grey, and other dark
        colours lose as much. White is at 1.
    saturation : float
        Multiplies each colour's distance from grey.
    knee : float
        The tone at which highlights start to roll off under a small gain. It sinks
        to 0.6 as the gain grows.
    toe : float
        The level below which the camera's curve is taken to be straight. Smaller
        values leave the deepest shadows darker, and keep more contrast and colour.

    Examples
    --------
    >>> from skimage_lime import Grade, relight
    >>> relight([[[0.2, 0.1, 0.1]]], 0.1, grade=Grade(saturation=0)).std().round(2)
    np.float64(0.0)
    """

    black: tuple[float, float, float] = (0.0, 0.0, 0.0)
    neutral: float = 0.0
    saturation: float = 1.0
    knee: float = KNEE
    toe: float = TOE


def choose_grade(
    image: ArrayLike,
    *,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    workers: int | None = None,
) -> Grade:
    """Measure what brightening would do to a picture's blacks and colours.

    The darkest tones of a photograph hold lens flare, and the rounding errors of the
    camera and the codec. A gain turns the first into grey fog, and the second into a
    green or purple cast. The grade tells `relight` how much of each to remove.

    Parameters
    ----------
    image : (M, N[, C]) array_like
        A grey or RGB image, with or without alpha, not yet brightened.
    mask : (M, N) array_like of bool, optional
        True for the pixels to meter.
    channel_axis : int or None, optional
        The axis of a 3-D image that holds its channels.
    data_range : float or (float, float), optional
        The value of white, or ``(black, white)``. By default black is 0, and white is
        255 for uint8, 65535 for uint16, else 1.
    workers : int, optional
        The number of threads. By default one for each available core.

    Returns
    -------
    grade : Grade
        The argument for `relight`. Its ``_replace`` method changes a field.

    See Also
    --------
    auto_enhance : The pipeline that this is a step of.

    Examples
    --------
    A veil over the whole picture is found, and part of it is to be removed:

    >>> from skimage import data
    >>> from skimage_lime import choose_grade
    >>> veiled = data.astronaut() // 4 + 10
    >>> [round(255 * level) for level in choose_grade(veiled).black]
    [2, 2, 2]
    """
    scene = meter(image, mask, channel_axis, data_range, workers)
    if not scene.levels.size:
        return Grade()
    (darkest,) = quantiles(scene.colors.min(axis=0), [0.005], scene.weights)
    mean = float(np.average(scene.levels, weights=scene.weights))
    flare = FLARE_SHARE * min(darkest, MAX_FLARE * mean)
    (dark,) = quantiles(scene.smooth, [0.3])
    floor = np.average(
        scene.colors, axis=1, weights=ramp(scene.smooth, 1.2 * dark, dark) + 1e-9
    )
    empty = ramp(scene.unlit.mean(), *EMPTY)
    rounded = empty * ramp(mean, *DIM_MEAN)
    # Near black, a tint of a grey level may be rounding, which a gain makes a cast.
    tint, most = floor - floor.mean(), GREY_LEVEL + rounded * CHROMA_STEP
    tint *= most / max(np.abs(tint).max(), most) * ramp(floor.mean(), *NEAR_BLACK)
    veil, veiled = _find_veil(scene, MAX_FLARE * mean)
    tint += veiled * (1 - empty) * (veil - tint)
    black = max(flare, FLOOR_SHARE * empty * (floor - tint).min()) + tint
    neutral = rounded * (min(float(np.ptp(floor)), CHROMA_STEP) + GREY_LEVEL)
    red, green, blue = np.broadcast_to(black, 3).tolist()
    return Grade((red, green, blue), float(neutral), knee=LATE_KNEE)


def _find_veil(scene: Scene, most: float) -> tuple[Array, float]:
    """Return the tint of the darkest level, and how surely it lies over everything."""
    veil = np.ravel([quantiles(c, [0.005], scene.weights) for c in scene.colors])
    (deep,) = quantiles(scene.smooth, [1 / 12], scene.weights)
    (bright,) = quantiles(scene.levels, [HIGHLIGHTS], scene.weights)
    # It takes something bright to cast a veil.
    lit = 1 - ramp(stops_between(bright, 1), *UNDEREXPOSED)
    tint = (veil - veil.min()) * min(most / veil.max(), 1)
    return tint, float(lit * ramp(deep / veil.max(), *VEILED))


def check_grade(grade: object) -> Grade:
    """Return a grade of plain numbers, within their ranges."""
    if grade is None:
        return Grade()
    if not isinstance(grade, Grade) or np.shape(grade.black) != (3,):
        raise ValueError(
            f"`grade` must be a Grade with three levels of black, not {grade!r}. "
            "choose_grade makes one."
        )
    red, green, blue = (
        check_number("grade.black", level, low=-0.5, high=0.5) for level in grade.black
    )
    return Grade(
        (red, green, blue),
        check_number("grade.neutral", grade.neutral, high=1),
        check_number("grade.saturation", grade.saturation, high=4),
        check_number("grade.knee", grade.knee, high=0.99),
        check_number("grade.toe", grade.toe, low=0.001, high=1),
    )
