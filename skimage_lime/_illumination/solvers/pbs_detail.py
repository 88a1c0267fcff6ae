"""PBS's detail constraint (Eq. 3 of its paper), as limits on the log map's steps.

Across an edge from `dark` up to ``dark + rise``, the result rises at least as much
if the darker pixel's gain is at most ``(dark + rise) / (dark + rise / gain)`` times
the brighter one's. As in the paper, that `gain` is taken from the last iteration.
Between equal pixels the map may not step at all.
"""

import numpy as np

from ..._compute.exponentials import log
from ..._compute.jit import kernel
from ..._types import Float32

# The paper's epsilon, and its threshold tau for a flat input.
EPS, FLAT = np.float32(1e-3), np.float32(1e-5)
# Below a quarter, averaging with four neighbours cannot oscillate.
LEVELLING_RATE = np.float32(0.2)
LEVELLING_SWEEPS = 2
# Stands for black in a division.
NEAR_BLACK = np.float32(1e-12)
ZERO = np.float32(0)


@kernel
def pull_details(
    brightest: Float32,
    log_light: Float32,
    inverse_gain: Float32,
    gamma: np.float32,
    stiffness: np.float32,
    multipliers: Float32,
    flows: Float32,
    first: int,
    end: int,
) -> None:
    """Eqs. 13 and 14: find what each step exceeds its limit by, and pull against it.

    Updates some rows of the (2, M, N) `multipliers`, and of the `flows` that they ask
    for. Those across the border stay zero.
    """
    num_rows, num_cols = brightest.shape
    per_gamma, slack = np.float32(1 / gamma), np.float32(1 / stiffness)
    for axis in range(2):
        down, right = 1 - axis, axis
        for i in range(first, min(end, num_rows - down)):
            next_pixels = brightest[i + down, right:]
            next_logs = log_light[i + down, right:]
            next_gains = inverse_gain[i + down, right:]
            for j in range(num_cols - right):
                rise = next_pixels[j] - brightest[i, j]
                dark = min(brightest[i, j], next_pixels[j]) + NEAR_BLACK
                # The rise, over the gain of the darker pixel.
                dimmed = max(rise * inverse_gain[i, j], -rise * next_gains[j])
                limit = log((dark + abs(rise)) / (dark + dimmed)) * per_gamma

                step = next_logs[j] - log_light[i, j]
                wanted = excess = step + multipliers[axis, i, j] * slack
                if rise > FLAT:
                    excess = max(wanted - limit, ZERO)
                elif rise < -FLAT:
                    excess = min(wanted + limit, ZERO)
                multipliers[axis, i, j] = stiffness * excess
                flows[axis, i, j] = stiffness * (wanted - excess - excess)


def level_flats(light: Float32, brightest: Float32) -> Float32:
    """Even out a map between neighbours that are equal in the image.

    A small copy has averaged these flats away, so its solve cannot see them.
    """
    for _ in range(LEVELLING_SWEEPS):
        levelled = light.copy()
        _level_once(light, brightest, levelled)
        light = levelled
    return light


@kernel
def _level_once(light: Float32, brightest: Float32, levelled: Float32) -> None:
    """Move each pixel of `levelled` towards its equal neighbours in `light`."""
    num_rows, num_cols = light.shape
    for i in range(num_rows):
        for down, right in (-1, 0), (1, 0), (0, -1), (0, 1):
            if not 0 <= i + down < num_rows:
                continue
            own, other = max(-right, 0), max(right, 0)  # The first columns of each.
            pixels, neighbours = brightest[i, own:], brightest[i + down, other:]
            lights, others = light[i, own:], light[i + down, other:]
            result = levelled[i, own:]
            for j in range(num_cols - abs(right)):
                equal = abs(neighbours[j] - pixels[j]) <= FLAT
                rate = LEVELLING_RATE if equal else ZERO
                result[j] += rate * (others[j] - lights[j])
