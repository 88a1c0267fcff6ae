"""Darken what is over-exposed, by a curve that leaves white white.

A camera presses bright tones together, each channel on its own, which also turns
blue skies cyan and orange rock yellow. The hyperbola of `_lower` undoes both. Lowering
white itself would only turn clipped places into flat grey.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from .._shared.planes import Image
from .._types import Array, Float32
from .scene import Scene
from .tone_curve import ramp

# Each pair is the value at which a sign starts to show, and where it is certain.
# A picture is over-exposed as a whole if its mean is this high.
BRIGHT_MEAN = (0.55, 0.68)
# Parts of it are if this share of it lies above the level of `PALE`.
PALE, PALE_SHARE = (0.7, 0.85), (0.04, 0.25)
# The first gets the stops that take its mean to this level, with at most so many.
MEAN_TARGET, MAX_STOPS = 0.48, 2.8
# White cannot come down, and counts this much in that mean, or the rest would pay.
CLIPPED, CLIPPED_WEIGHT = (0.95, 1.0), 0.3
# Its darker places get only this share of those stops, and so keep their detail.
SHADOW_SHARE = 0.5
# The second gets so many stops, in places whose light is this bright.
PALE_STOPS, BRIGHT_LIGHT = 1.0, (0.2, 0.95)
# The curve overdoes colour, where one channel was clipped. This share is taken back.
FADE = 0.35


class Recovery(NamedTuple):
    """How far the darkest and the brightest places come down, in stops of level."""

    darkest: float = 0.0
    brightest: float = 0.0


def meter_highlights(scene: Scene) -> Recovery:
    """Choose the stops."""
    grey = scene.colors.mean(axis=0)
    if not grey.size:
        return Recovery()
    trials = np.linspace(MAX_STOPS, 0, 8, dtype=np.float32)
    weights = 1 - (1 - CLIPPED_WEIGHT) * ramp(grey, *CLIPPED)
    means = [np.average(_lower(grey, 2**-stops), weights=weights) for stops in trials]
    overall = np.interp(MEAN_TARGET, means, trials) * ramp(grey.mean(), *BRIGHT_MEAN)
    pale = PALE_STOPS * ramp(ramp(grey, *PALE).mean(), *PALE_SHARE)
    return Recovery(float(SHADOW_SHARE * overall), float(max(overall, pale)))


def find_dimming(light: Float32, recovery: Recovery, strength: float) -> Float32:
    """Return a map in (0, 1] of the factor for dark tones, which is 1 for no change."""
    bright = ramp(light, *BRIGHT_LIGHT)
    stops = recovery.darkest + (recovery.brightest - recovery.darkest) * bright
    return np.asarray(2 ** (-strength * stops), np.float32)


def darken(
    source: Image, dimming: Float32, dtype: DTypeLike | None, workers: int
) -> Array:
    """Lower each channel by a full-size map."""

    def apply(planes: Array, rows: slice) -> Array:
        lowered = _lower(planes, dimming[rows])
        lowered += FADE * (1 - dimming[rows]) * (lowered.mean(axis=0) - lowered)
        return np.asarray(np.minimum(lowered, planes))

    return source.transform(apply, dtype, workers)


def _lower(levels: Array, dimming: Array) -> Array:
    """Multiply dark tones by `dimming`, and spread those near white by its inverse."""
    return np.asarray(levels / (1 + (1 / dimming - 1) * (1 - levels)))
