"""Steady a method over time, with averaging that stops for motion and cuts.

Each frame is compared with a running mean of those before it. Where the two differ
by no more than noise, the map is averaged too; elsewhere it is replaced. Choices
for the whole frame, such as its exposure, move only while much of the frame does,
so a blinking lamp cannot make the rest flicker.
"""

import copy
from typing import Any

import numpy as np

from .._compute.gaussian import blur_band, gaussian_taps
from .._shared.planes import Image
from .._types import Float32
from .method import Choices, History, Method, Solution

# A still place takes this share of each new map: the noise falls to about a quarter,
# and a slow fade lags by a third of a second.
STILL_RATE = 0.12
# Differences are blurred by this many pixels, which divides white noise by 7.
BLUR = 2.0
# Motion starts at this many deviations of the blurred noise, plus this share of the
# local brightness. At twice that, it is certain.
NOISE_MARGIN, CONTRAST = 3.0, 0.03
# Half a grey level of 8 bits: less is never motion.
FAINTEST = 0.002
# At a cut, this share of the frame changes, and this many times what did just before.
CUT_SHARE, CUT_JUMP = 0.3, 3.0
# A cut changes a place by at least this share of its brightness, unlike most pans.
CUT_CONTRAST = 0.15
# Choices follow at the first rate while all is still, and at the second once this
# share of the frame moves. They keep following while the memory of that fades.
IDLE_RATE, BUSY_RATE, BUSY_SHARE, FADE = 0.002, 0.1, 0.3, 0.97


class Past:
    """What is remembered of earlier frames. A frame that fails leaves no trace."""

    def __init__(self, temporal_weight: float | None) -> None:
        self._weight = temporal_weight
        self._steadier, self._history = Steadier(), History()
        self._shape: tuple[int, ...] | None = None

    def solve(self, method: Method, small: Image, workers: int) -> Solution:
        """Solve on the next frame's small copy."""
        shape = (small.num_colors if method.per_channel else 1, *small.shape)
        steadier, history = copy.copy(self._steadier), self._history
        if shape != self._shape:
            steadier, history = Steadier(), History()
        if self._weight is None:
            steadier.watch(small.read_brightest())
            solution = method.solve(small, History(steadier.steady_choices), workers)
            solution = solution._replace(
                maps=steadier.steady_maps(solution.maps.copy())
            )
        else:
            solution = method.solve(small, history, workers)
            if self._weight:
                history = History(light=solution.light.copy(), weight=self._weight)
        self._steadier, self._history, self._shape = steadier, history, shape
        return solution


class Steadier:
    """The memory of a video. Call `watch` on each frame, before the other methods."""

    def __init__(self) -> None:
        self._mean: Float32 | None = None
        self._maps: Float32 | None = None
        self._choices: dict[type, Any] = {}
        self._rate: Float32 | float = 1.0
        self._changed = self._activity = 0.0
        self._age = 0

    def watch(self, brightest: Float32) -> None:
        """Find what has moved since the frames before."""
        self._age += 1
        if self._mean is None:
            self._mean = brightest
            return
        difference = brightest - self._mean
        taps = gaussian_taps(BLUR)
        shift, level = np.abs(blur_band(np.stack([difference, self._mean]), taps))
        noise = NOISE_MARGIN * _blurred_noise(difference) + FAINTEST
        moving = np.clip(shift / (noise + CONTRAST * level) - 1, 0, 1)

        changed = float(np.mean(shift > noise + CUT_CONTRAST * level))
        is_cut = changed > max(CUT_SHARE, CUT_JUMP * self._changed)
        self._changed = changed
        self._activity = max(float(moving.mean()), FADE * self._activity)
        if is_cut:
            self._mean, self._maps, self._choices = brightest, None, {}
            self._age, self._activity = 1, 0.0
            return
        # A thing's effect on the map reaches a little beyond its outline.
        moving = np.minimum(2 * blur_band(moving[np.newaxis], taps)[0], 1)
        self._rate = np.maximum(moving, max(STILL_RATE, 1 / self._age))
        self._mean = self._mean + self._rate * difference

    def steady_maps(self, maps: Float32) -> Float32:
        """Return this frame's maps, averaged with earlier ones where nothing moved."""
        if self._maps is not None:
            maps = self._maps + self._rate * (maps - self._maps)
        self._maps = maps
        return maps

    def steady_choices(self, choices: Choices) -> Choices:
        """Return numbers that drift towards this frame's."""
        if (last := self._choices.get(type(choices))) is not None:
            rate = IDLE_RATE + BUSY_RATE * min(self._activity / BUSY_SHARE, 1) ** 3
            choices = _drift(last, choices, rate)
        self._choices = self._choices | {type(choices): choices}
        return choices


def _drift(old: Any, new: Any, rate: float) -> Any:
    """Go a share of the way between two numbers, or two like tuples of them."""
    if not isinstance(new, tuple):
        return old + rate * (new - old)
    parts = (_drift(*pair, rate) for pair in zip(old, new, strict=True))
    return getattr(new, "_make", tuple)(parts)


def _blurred_noise(difference: Float32) -> float:
    """Estimate the noise that blurring leaves, from the finest detail of a change."""
    if min(difference.shape) < 2:
        return 0.0
    checks = np.diff(np.diff(difference, axis=0), axis=1)[::2, ::2] / 2
    sigma = np.median(np.abs(checks)) / 0.6745  # The median of |x| for a unit normal.
    return float(sigma / (2 * np.sqrt(np.pi) * BLUR))
