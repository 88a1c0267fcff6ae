"""What keeps blacks black and colours natural, when a picture is brightened."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._shared.images import as_image
from .._shared.parameters import check_number, check_workers
from .._shared.region import with_mask
from .._types import Array, DataRange
from .metering import Metering, meter
from .scene import GREY_LEVEL, Scene, quantiles, read_scene
from .tone_curve import TOE, ramp

# Tones that end below this, skin among them, keep all their contrast.
KNEE = 0.6
# `choose_exposure` leaves room for the highlights, so they need little shoulder.
LATE_KNEE = 0.95
# The camera curve takes a little colour from lifted shadows. After a large gain it
# leaves too much, since cameras store their darkest tones with the most.
SHADOW_SATURATION, UNDEREXPOSED_SATURATION = 1.12, 0.9

# The darkest level is flare, which would turn to haze. These shares of its grey and of
# its tint are removed, and it is never taken to be more than the last share of
# the mean.
FLARE_SHARE, TINT_SHARE, MAX_FLARE = 0.5, 0.9, 0.25
# Shadows pile up on a veil: the darkest twelfth of them ends within this factor of it.
# Where they spread further, the tint is their own colour, as that of grass is.
VEILED = (1.7, 1.3)
# This share of an empty floor is removed. Its own colour is rounding, up to one step of
# a video's chroma, and so is this much more.
FLOOR_SHARE, CHROMA_STEP, CHROMA_MARGIN = 0.8, 4 * GREY_LEVEL, GREY_LEVEL
# Two fifths of a picture are a backdrop, as behind stars, if the darkest of them reach
# this share of their level, and most of it lies below this share of the highlights.
EVEN, FAR_BELOW, BACKDROP_SHARE = (0.55, 0.75), (0.3, 0.15), 0.75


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
    A picture that needs a large gain gets less colour:

    >>> from skimage import data
    >>> from skimage_lime import choose_grade
    >>> round(choose_grade(data.chelsea() // 16).saturation, 1)
    0.9
    """
    source = with_mask(as_image(image, channel_axis, data_range), mask)
    scene = read_scene(source, check_workers(workers))
    return _find_grade(scene, source.recall(Metering) or meter(scene))


def _find_grade(scene: Scene, metering: Metering) -> Grade:
    """Return the grade that suits a scene's exposure."""
    if not scene.levels.size:
        return Grade()
    scene = scene.sample()
    most, bright = quantiles(scene.levels, [0.7, 0.99])
    darkest, deep, dark, floor = quantiles(scene.smooth, [0.005, 0.08, 0.3, 0.4])
    in_shadow = scene.smooth <= dark
    shadow = (scene.colors * in_shadow).sum(axis=1) / max(in_shadow.sum(), 1)

    backdrop = ramp(darkest / floor, *EVEN) * ramp(most / bright, *FAR_BELOW)
    black = np.maximum(
        np.maximum(FLOOR_SHARE * metering.empty, BACKDROP_SHARE * backdrop) * shadow,
        (1 - metering.underexposed) * _find_flare(scene, deep),
    )
    black += metering.underexposed * _as_rounding(shadow - black)
    neutral = metering.empty * (min(np.ptp(shadow), CHROMA_STEP) + CHROMA_MARGIN)
    red, green, blue = np.broadcast_to(black, 3).tolist()
    saturation = SHADOW_SATURATION
    saturation += metering.underexposed * (UNDEREXPOSED_SATURATION - saturation)
    return Grade(
        (red, green, blue), float(neutral), saturation, LATE_KNEE, metering.toe
    )


def _find_flare(scene: Scene, deep: float) -> Array:
    """Return the flare to remove, given the level of the deepest shadows."""
    flare = np.array([quantiles(color, [0.005])[0] for color in scene.colors])
    veiled = ramp(deep / flare.max(), *VEILED)
    flare *= min(MAX_FLARE * scene.levels.mean() / flare.max(), 1)
    grey = flare.min()
    return np.asarray(FLARE_SHARE * grey + TINT_SHARE * veiled * (flare - grey))


def _as_rounding(color: Array) -> Array:
    """Return a colour's tint, as far as rounding could have caused it."""
    tint = color - color.mean()
    return np.asarray(tint * GREY_LEVEL / max(np.abs(tint).max(), GREY_LEVEL))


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
