"""The four numbers that the default decides, and how it decides them.

Levels are stored values, with white at 1. Every choice is a smooth function of the
picture, so that like pictures get like results and a video can average the choices.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._shared.parameters import check_number
from .._types import DataRange
from .scene import Scene, meter, quantiles
from .tone_curve import expose, ramp, stops_between

# Each pair is the value at which a sign starts to show, and where it is certain.
# A picture needs help if its mean is low.
DIM_MEAN = (0.36, 0.12)
# Or it is backlit: its shadows are dark, and few of its tones lie in the middle. A
# black coat in good light has the first sign alone.
DIM_SHADOWS = (0.25, 0.15)
MIDTONE, AROUND_MIDTONE = 0.55, (0.45, 0.05)
FEW_MIDTONES = (0.58, 0.44)
# The shares of a picture that lie below its shadows, its lit parts and its highlights.
SHADOWS, LIT, HIGHLIGHTS = 0.15, 0.9, 0.992
# In finding the shadows, a place without texture counts this much.
FLAT_WEIGHT = 0.1
# The exposure takes the highlights to white, but stops short where the mean would pass
# this: a wall or fog must not turn white.
MAX_MEAN = 0.67
# And where large lit parts, such as a face or clouds, would pass this.
MAX_LIT = 0.95
# Lit parts far above the mean are a subject in a spotlight, and no highlight. They may
# pass this by only the mean's share of their level, or a face would turn pale.
SPOTLIT = 0.6
# A small mask gets at most so many more stops than the whole picture has room for. What
# is darker than that is a black thing, and no shadow.
SPOT_STOPS = 3.0
# Beyond this an 8-bit picture has nothing left but noise.
MAX_STOPS = 8.0
# With room for so many stops, a picture was underexposed as a whole. A lift of its
# shadows would turn it milky, so it gets more exposure instead.
UNDEREXPOSED = (0.8, 3.7)
# The most that is chosen, which leaves the rest of the range to the user.
MAX_SHADOWS = 0.83
# If even the lit parts are dark, its share is at most this many times their level.
NIGHT_SLOPE = 1.6
# A cast that passes in the dark turns lurid in the light. This share of it is removed
# after a large gain. A sunset or a candle has no room for stops, and keeps its colour.
WHITE_BALANCE = 0.48
LARGE_GAIN = (0.3, 2.0)
# Its whitest things must be this tinted, or the colour is the scene's own, as that of
# fur or of a sky is. Those above the second level may have been clipped to white.
TINTED, CLIPPED = (0.15, 0.5), 0.9
# Cameras store their darkest tones with the most colour.
UNDEREXPOSED_SATURATION = 0.88


class Settings(NamedTuple):
    """What `auto_enhance` does to a picture. The defaults change nothing.

    Attributes
    ----------
    stops : float
        The exposure that everything gets, from 0 to 10. Each stop doubles the light.
        Highlights roll off, and do not burn out.
    shadows : float
        How far the places that are still dark are lifted, from 0 to 1.
    white_balance : float
        The share of the colour cast that is removed, from 0 to 1.
    saturation : float
        Multiplies each colour's distance from grey, from 0 to 2.

    Examples
    --------
    >>> from skimage import data
    >>> from skimage_lime import Settings, auto_enhance
    >>> grey = auto_enhance(data.chelsea(), **Settings(saturation=0)._asdict())
    >>> float(grey.std(axis=-1).max().round(6))
    0.0
    """

    stops: float = 0.0
    shadows: float = 0.0
    white_balance: float = 0.0
    saturation: float = 1.0


LARGEST = Settings(stops=10, shadows=1, white_balance=1, saturation=2)


def check_settings(**given: object) -> dict[str, float]:
    """Return the settings that are not None, as numbers within their ranges."""
    return {
        name: check_number(name, value, high=getattr(LARGEST, name))
        for name, value in given.items()
        if value is not None
    }


def choose_settings(
    image: ArrayLike,
    *,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    workers: int | None = None,
) -> Settings:
    """Decide what `auto_enhance` would do to a picture.

    A dark picture gets as many stops as its highlights have room for. If it has detail
    that is still dark, its shadows are lifted too. The larger the gain, the more of a
    colour cast is removed, but never half. A well-exposed picture gets
    nothing. Borders, lettering, small lamps and empty black places are not metered.

    Parameters
    ----------
    image : (M, N[, C]) array_like
        A grey or RGB image, with or without alpha, encoded for display as in sRGB.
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
    settings : Settings
        Keywords for `auto_enhance`. Give them to it with ``**settings._asdict()``, to
        treat a series of pictures alike.

    Examples
    --------
    >>> from skimage import data
    >>> from skimage_lime import choose_settings
    >>> choose_settings(data.chelsea())
    Settings(stops=0.0, shadows=0.0, white_balance=0.0, saturation=1.0)
    >>> round(choose_settings(data.chelsea() // 4).stops)
    4
    """
    scene = meter(image, mask, channel_axis, data_range, workers)
    return _decide(scene) if scene.levels.size else Settings()


def _decide(scene: Scene) -> Settings:
    colors, levels, smooth, texture, weights = scene[:5]
    level = float(np.average(levels, weights=weights))
    # Colour counts in part: a blue sky is darker to the eye than its brightest channel.
    mean = (level + float(np.average(colors.mean(axis=0), weights=weights))) / 2
    lit, bright = quantiles(levels, [LIT, HIGHLIGHTS], weights)
    # Shadows are judged by what there is to see in them.
    interest = weights * (texture + FLAT_WEIGHT)
    (dark,) = quantiles(smooth, [SHADOWS], interest)
    in_middle = ramp(np.abs(smooth - MIDTONE), *AROUND_MIDTONE)
    midtones = np.average(in_middle, weights=interest)
    backlit = ramp(dark, *DIM_SHADOWS) * ramp(midtones, *FEW_MIDTONES)

    room, most = stops_between(bright, 1), stops_between(level, MAX_MEAN)
    underexposed = float(ramp(room, *UNDEREXPOSED))
    # The darker it is, the less its highlights say, and the more its mean counts.
    stops = room + underexposed * min(room / MAX_STOPS, 1) * (most - room)
    # A fraction of a stop would flatten the highlights, and do little else.
    stops *= float(ramp(room, 0, UNDEREXPOSED[0]))
    palest = min(MAX_LIT, SPOTLIT + level / lit)
    stops = min(stops, most, stops_between(lit, palest), MAX_STOPS)
    excess = stops - stops_between(scene.overall, MAX_MEAN) - SPOT_STOPS
    stops -= scene.spot * max(excess, 0)
    need = max(float(ramp(mean, *DIM_MEAN)), float(backlit), underexposed)
    stops *= need

    dark, lit = np.minimum(expose(np.array([dark, lit]), stops), 1)
    # Where little is lit, it is night, and shadows are to look dark.
    lacking = ramp(dark, *DIM_SHADOWS) * min(np.sqrt(lit), NIGHT_SLOPE * lit)
    shadows = MAX_SHADOWS * need * lacking * (1 - underexposed)

    white_balance = WHITE_BALANCE * ramp(stops + shadows, *LARGE_GAIN)
    white_balance *= ramp(_tint_of_whites(scene), *TINTED)
    # The colour of a small part, such as a face or a patch of sky, is its own.
    white_balance *= 1 - scene.spot
    saturation = 1 + underexposed * (UNDEREXPOSED_SATURATION - 1)
    settings = stops, shadows, white_balance, saturation
    return Settings(*map(float, settings))


def _tint_of_whites(scene: Scene) -> float:
    """Return the saturation of unclipped pixels whose weakest channel is highest."""
    weakest = scene.colors.min(axis=0) * (1 - ramp(scene.levels, CLIPPED, 1))
    whiteness = np.square(np.square(weakest / (weakest.max() + 1e-9))) + 1e-9
    color = scene.colors @ (whiteness * scene.weights)
    return float(np.ptp(color) / (color.max() + 1e-30))
