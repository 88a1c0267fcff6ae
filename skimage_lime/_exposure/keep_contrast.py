"""Hold back the lift of a place, where it would catch up with a brighter neighbour.

A step between two places keeps its size if the darker one rises no more than the
brighter. That is PBS's detail constraint. Here it is met by lowering only, so the
answer is a distance transform: each lift is the least of its neighbours' lifts, plus
what the step to each allows. A few sweeps over the map find it.
"""

import numpy as np

from .._compute.jit import helper, kernel
from .._types import Array, Float32
from .scene import METER_SIZE, blur
from .tone_curve import ramp

# A step keeps its size near white. Near black it may lose this share, since the gain
# makes up for that in the texture on either side.
DARK_LOSS = 0.22
# A glow may lose this share more, but only so much a pixel of the small copy. The eye
# misses little of a gentle slope, and the sun would otherwise hold a whole sky back.
GLOW_LOSS, GLOW_SLOPE = 0.55, 0.007
# That ends over this much below white, where soft clouds have no contrast to spare.
NEAR_WHITE = 0.3
# Beside a lamp a step may lose this share, or the lamp would sit in a dark patch.
# A lamp is this bright, and the mean around it, over so many pixels, is this dark.
LAMP_LOSS, LAMP, AROUND_LAMP, LAMP_SIGMA = 0.8, (0.7, 0.95), (0.25, 0.15), 24.0
# Its glow reaches over a blur of this width, as far as that keeps this share.
REACH_SIGMA, REACHED = 4.0, 0.01
# The lift may also grow by this much a pixel of the small copy, where dark texture
# hides that. On a smooth place it would be a halo, and gets only this share.
DRIFT, SMOOTH_SHARE = 0.009, 0.05
# Up a step, the lift may grow this many times as fast as under an even gain.
CLIMB = 3.0
DIAGONAL = 2**0.5


def keep_contrast(
    levels: Array, wanted: Array, limits: Array, texture: Array
) -> Float32:
    """Return the largest lifts within `limits` that flatten no step of `levels`."""
    cover = np.square(1.05 - levels) * np.maximum(texture, SMOOTH_SHARE)
    down = np.maximum(DARK_LOSS * (1 - levels), LAMP_LOSS * _beside_lamps(levels))
    down *= 1 - levels
    pixel_size = METER_SIZE / max(levels.shape)
    lifts = np.array(limits, np.float32, order="C")
    up = CLIMB * wanted / levels
    glowing = np.clip((1 - levels) / NEAR_WHITE, 0, 1)
    drift = DRIFT * pixel_size * cover
    terrain = np.stack([levels, down, up, drift, glowing], dtype=np.float32)
    for direction in 1, -1, 1, -1:
        _sweep(terrain, np.float32(GLOW_SLOPE * pixel_size), lifts, direction)
    return lifts


def _beside_lamps(levels: Array) -> Array:
    """Return how surely each place lies in the glow of a lamp, from 0 to 1."""
    lamps = ramp(levels, *LAMP) * ramp(blur(levels, LAMP_SIGMA), *AROUND_LAMP)
    return ramp(blur(lamps, REACH_SIGMA), 0, REACHED)


@kernel
def _sweep(terrain: Float32, glow: np.float32, lifts: Float32, direction: int) -> None:
    """Visit the pixels in reading order, or its reverse, and look back at four."""
    num_rows, num_cols = lifts.shape
    for row in range(num_rows):
        i = row if direction > 0 else num_rows - 1 - row
        # Three lie in the row before, which is finished, so these loops vectorise.
        for shift in range(-1, 2 if row else -1):
            first, distance = max(-shift, 0), np.float32(DIAGONAL if shift else 1)
            for col in range(num_cols - abs(shift)):
                j, beside = np.uintp(first + col), np.uintp(first + col + shift)
                before = np.uintp(i - direction)
                slack = _slack(
                    terrain, glow, i, j, terrain[0, before, beside], distance
                )
                lifts[i, j] = min(lifts[i, j], lifts[before, beside] + slack)
        start = 0 if direction > 0 else num_cols - 1
        level, least = terrain[0, i, start], lifts[i, start]
        for col in range(1, num_cols):
            j = np.uintp(start + direction * col)
            least = min(
                lifts[i, j], least + _slack(terrain, glow, i, j, level, np.float32(1))
            )
            level, lifts[i, j] = terrain[0, i, j], least


@helper
def _slack(
    terrain: Float32,
    glow: np.float32,
    i: int,
    j: np.uintp,
    neighbor: np.float32,
    distance: np.float32,
) -> np.float32:
    """Return how much more a pixel may be lifted than a neighbour of this level."""
    level, down, up = terrain[0, i, j], terrain[1, i, j], terrain[2, i, j]
    step = neighbor - level
    gentle = min(step * np.float32(GLOW_LOSS), distance * glow)
    loss = step * down + gentle * terrain[4, i, j]
    return np.float32(max(loss, -step * up) + distance * terrain[3, i, j])
