"""Make the choices of exposure that hold for all of a scene.

Levels are stored values, with white at 1. Every choice is a smooth function of the
picture, so that like pictures get like results and a video can average the choices.
"""

import math
from typing import NamedTuple

import numpy as np

from .._types import Array
from .scene import Scene, quantiles
from .tone_curve import TOE, lift, ramp, to_light

# A place without texture, such as an empty sky, counts this much in the mean, and
# this much in finding the shadows.
FLAT_WEIGHT, SHADOW_FLAT_WEIGHT = 0.3, 0.1

# Each pair is the value at which a sign starts to show, and where it is certain.
# A picture needs help if its mean is low.
DIM_MEAN = (0.48, 0.28)
# Or it is backlit: the darkest twelfth of its texture is this dark, and only this share
# lies in the middle tones. A black coat in good light has the first sign alone.
DIM_SHADOWS, FEW_MIDTONES, MIDTONES = (0.19, 0.09), (0.6, 0.42), (0.3, 0.8)
# It is a night scene if its brightest thousandth are lamps, and nine tenths of it lie
# under this share of their level.
LAMPS, UNLIT = (0.55, 0.85), (0.7, 0.5)
# Its dark places are sky if this share of them has no texture.
EMPTY = (0.2, 0.7)
# Two fifths of it are an empty floor if they are this dark, span only this share of its
# range, and would get so many stops. That is black as a codec or a sensor left it.
FLOOR_LEVEL, FLOOR_SPAN, FLOOR_STOPS = (8 / 255, 5 / 255), (0.08, 0.03), (0.5, 2.5)
# It was underexposed as a whole if it has room for so many more stops.
UNDEREXPOSED = (1.7, 3.3)

# The exposure takes the highlights to this level, and a share of those stops further.
HIGHLIGHT_TARGET, OVERSHOOT, MAX_OVERSHOOT = 0.88, 0.35, 0.9
# It stops short where the mean would pass this: a wall or fog must not turn white.
MAX_MEAN = 0.55
# Beyond this an 8-bit picture has nothing left but noise.
MAX_STOPS = 7.0
# Compression then takes the mean this share of the way to its target, in stops.
MEAN_SHARE = 0.7
DAY_MEAN, NIGHT_MEAN, UNDEREXPOSED_MEAN = 0.64, 0.5, 0.56
# And it takes textured shadows to this level, if that needs more.
SHADOW_TARGET = 0.34
# The light loses at most this share of its contrast, in stops.
MAX_COMPRESSION = 0.78
# Light below the shadows' level, or below this, gets no further lift.
MIN_FOOT = 0.05
# The camera's own toe undoes an underexposure. It would turn the shadows of a picture
# with lit parts milky, so those get a curve that is nearer a plain gain. With less than
# this, a map that is used without its grade would reverse dark gradients.
SHADOW_TOE = 0.025


class Metering(NamedTuple):
    """The choices for a whole picture. The defaults change nothing."""

    # The share of the correction that is made: 0 for a well-exposed picture.
    need: float = 0.0
    # The exposure of everything, and then the curve of `compress`.
    stops: float = 0.0
    compression: float = 0.0
    foot: float = 1.0
    # How surely it was underexposed as a whole, from 0 to 1.
    underexposed: float = 0.0
    # How surely it has a night sky, from 0 to 1, and the level that this reaches.
    night_sky: float = 0.0
    sky_level: float = 1.0
    # How surely its blacks are an empty floor, from 0 to 1.
    empty: float = 0.0

    @property
    def toe(self) -> float:
        """The toe of the curve to relight with."""
        return SHADOW_TOE + self.underexposed * (TOE - SHADOW_TOE)


def meter(scene: Scene) -> Metering:
    """Make the choices."""
    colors, levels, smooth, texture = scene.sample()
    if not levels.size:
        return Metering()
    # Colour counts in part: a blue sky is darker to the eye than its brightest channel.
    tones = (levels + colors.mean(axis=0)) / 2
    darkest, floor, lit, bright, lamps = quantiles(
        scene.levels, [0.005, 0.4, 0.9, 0.99, 0.999]
    )
    interest = SHADOW_FLAT_WEIGHT + texture
    deep, shadows = quantiles(smooth, [0.08, 0.15], interest)
    in_middle = (smooth > MIDTONES[0]) & (smooth < MIDTONES[1])
    midtones = (interest * in_middle).sum() / interest.sum()
    backlit = ramp(deep, *DIM_SHADOWS) * ramp(midtones, *FEW_MIDTONES)
    need = max(ramp(tones.mean(), *DIM_MEAN), backlit)
    night = ramp(lamps, *LAMPS) * ramp(lit / lamps, *UNLIT)

    weights = FLAT_WEIGHT + (1 - FLAT_WEIGHT) * texture
    mean = float(np.average(tones, weights=weights))
    room = _stops_between((bright + lamps) / 2, HIGHLIGHT_TARGET)
    room += min(OVERSHOOT * room, MAX_OVERSHOOT)
    stops = min(room, _stops_between(mean, MAX_MEAN), MAX_STOPS)
    underexposed = ramp(stops, *UNDEREXPOSED)
    empty = ramp(floor, *FLOOR_LEVEL) * ramp((floor - darkest) / bright, *FLOOR_SPAN)
    empty *= ramp(stops, *FLOOR_STOPS)

    target = DAY_MEAN + night * (NIGHT_MEAN - DAY_MEAN)
    target += underexposed * (UNDEREXPOSED_MEAN - target)
    shadows = float(expose(np.array(shadows), stops))
    foot = max(shadows, MIN_FOOT)
    for_mean = _compression_for(
        expose(tones, stops), expose(smooth, stops), weights, foot, target
    )
    lacking = math.log(max(SHADOW_TARGET / shadows, 1)) * (1 - underexposed)
    for_shadows = lacking and lacking / compress(np.array(1.3 * shadows), foot)
    compression = min(max(for_mean, for_shadows), MAX_COMPRESSION)

    is_sky, sky_level = _find_sky(smooth, texture)
    night_sky = is_sky * max(night, empty)
    choices = need, stops, compression, foot, underexposed, night_sky, sky_level
    return Metering(*map(float, (*choices, empty)))


def expose(levels: Array, stops: float) -> Array:
    """Return the levels that so many more stops give, up to white."""
    return np.asarray(np.minimum(levels + lift(levels, 2.0**stops - 1), 1))


def compress(light: Array, foot: float) -> Array:
    """Return the logarithm of the gain that would take all light up to white."""
    return np.asarray(np.log((1 + foot) / (light + foot)))


def _compression_for(
    tones: Array, light: Array, weights: Array, foot: float, target: float
) -> float:
    """Find the compression that takes the mean towards a target."""
    trials = np.linspace(0, MAX_COMPRESSION, 7, dtype=np.float32)
    results = np.minimum(tones * np.exp(np.outer(trials, compress(light, foot))), 1)
    means = np.average(results, axis=1, weights=weights)
    goal = means[0] ** (1 - MEAN_SHARE) * target**MEAN_SHARE
    return float(np.interp(goal, means, trials))


def _find_sky(smooth: Array, texture: Array) -> tuple[float, float]:
    """Return how surely the dark places are empty, and the level up to which they are.

    A level, unlike an outline, cannot leave a halo around the roofs and trees.
    """
    (level,) = quantiles(smooth, [0.6], 1.001 - texture)
    below = ramp(smooth, 1.2 * level, level) + 1e-6
    return float(ramp(1 - np.average(texture, weights=below), *EMPTY)), level


def _stops_between(level: float, target: float) -> float:
    ratio = to_light(np.array(target)) / (to_light(np.array(level)) + 1e-5)
    return max(math.log2(ratio), 0)
