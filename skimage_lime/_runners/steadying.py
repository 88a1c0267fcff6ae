"""Steady a method over time, by what `changes` finds in each frame.

1. *Choices* for the whole frame, such as its exposure, follow only while the light or
   much of the frame changes. So a blinking lamp cannot make the rest flicker.
2. The *maps* are averaged where nothing moves, and replaced elsewhere.
3. A fade stays a fade. Left alone, a method would brighten each frame of it, so its
   *gain* is held back until the light is calm, or the picture turns into another.

The gain is how much the maps brighten: the mean of their negative logarithm.
"""

import copy
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._shared.planes import Image
from .._types import Float32
from .changes import FLICKER, Change, Watcher, cell_means, is_same_picture
from .method import Choices, History, Method, Solution

# Rule 1. A rate is the share of the way to this frame's own value that is gone at once.
# Choices follow at the first rate while all is still, and at the second once this
# share of the frame moves. They keep following while the memory of that fades.
IDLE_RATE, BUSY_RATE, BUSY_SHARE, MEMORY = 0.002, 0.1, 0.3, 0.97
# Choices start to be out of date when the light has changed by the first amount, and
# are useless at the second. A still scene ignores what may be only a flicker.
STALE_CHOICES = 0.04, 0.12
# Into the dark, choices follow at most at this rate, unless the picture is new.
DARKENING_RATE = 0.2

# Rule 2. The maps' mean starts to be out of date when the light has changed by the
# first amount, and is useless at the second.
STALE_MAPS = 0.01, 0.07
# Maps follow at least this many times as fast as the choices.
MAPS_LEAD = 4.0

# Rule 3. The gain makes up for at most this share of a fall in the light. Near black,
# the default's tone curve doubles the effect of a gain.
MADE_UP = 0.5
# In a flicker or a rise, the gain may change by this many times what the light does.
# LIME's gamma of 0.8 needs that much to keep the result level.
EVENED_OUT = 1.25
# Where cells disagree about a fall, it is a pan or a dissolve. The gain may then rise
# by this many times their dissent: with the fall, and beyond it if the picture is new.
DISSENT_WEIGHT = 3.0
# Under this gain, a map that is held back also loses its contrast, and ends as all 1.
SMALL_GAIN = 0.7

# The fall of the light between the frames of a lead-in: too small to pass for a cut.
LEAD_STEP = 0.2
# Keeps the logarithm of a black map finite.
FLOOR = np.float32(1e-3)


class Pace(NamedTuple):
    """What depends on the time between frames. Rates are changes of gain in a frame."""

    # A cut changes over this share of the frame.
    cut_share: float
    # A fall that all cells agree on is a fade, as far as it is faster than this.
    fade_rate: float
    # The most that a dissolve or a pan allows: of a fall made up for, and of the way
    # that the choices go in a frame.
    dissolve: float
    # How fast the gain rises and falls to the method's own, when the light is calm.
    rising: float
    falling: float


# A light that is dimmed is made up for in about a second.
VIDEO = Pace(cut_share=0.3, fade_rate=0.004, dissolve=0.7, rising=0.04, falling=0.04)
# Seconds apart, much changes without a cut, nothing is a fade, and night stays night.
TIME_LAPSE = Pace(
    cut_share=0.5, fade_rate=math.inf, dissolve=0.0, rising=0.0, falling=0.001
)


class Past:
    """What is remembered of earlier frames. A frame that fails leaves no trace.

    `previews` holds the `cell_means` of some frames that are to come, if any are known.
    """

    def __init__(
        self,
        temporal_weight: float | None,
        pace: Pace = VIDEO,
        previews: Sequence[Float32] = (),
    ) -> None:
        self._weight, self._pace, self._previews = temporal_weight, pace, previews
        self._steadier, self._history = Steadier(pace), History()
        self._shape: tuple[int, ...] | None = None

    def solve(self, method: Method, small: Image, workers: int) -> Solution:
        """Solve on the next frame's small copy."""
        shape = (small.num_colors if method.per_channel else 1, *small.shape)
        steadier, history = copy.copy(self._steadier), self._history
        if shape != self._shape:
            steadier, history = Steadier(self._pace), History()
        if self._weight is None:
            if self._shape is None:
                for frame in _lead_in(small, self._previews):
                    steadier.solve(method, frame, workers)
            solution = steadier.solve(method, small, workers)
        else:
            solution = method.solve(small, history, workers)
            if self._weight:
                history = History(light=solution.maps.copy(), weight=self._weight)
        self._steadier, self._history, self._shape = steadier, history, shape
        return solution


class Steadier:
    """The three rules above. It replaces what it remembers, and never writes to it."""

    def __init__(self, pace: Pace) -> None:
        self._pace, self._watcher = pace, Watcher(pace.cut_share)
        self._forget()

    def __copy__(self) -> "Steadier":
        twin = object.__new__(Steadier)
        vars(twin).update(vars(self), _watcher=copy.copy(self._watcher))
        return twin

    def _forget(self) -> None:
        self._choices: dict[type, Any] = {}
        # The maps' running mean, and the last maps that were let through.
        self._maps: Float32 | None = None
        self._shown: Float32 | None = None
        # How far the light has changed since the maps, and the choices, were made.
        self._since_maps = self._since_choices = 0.0
        # The share of the frame that has moved of late.
        self._activity = 0.0
        # The gain that has been added in a fall, to be given back as the light returns.
        self._owed = 0.0

    def solve(self, method: Method, small: Image, workers: int) -> Solution:
        """Solve on the next frame's small copy."""
        brightest = small.read_brightest()
        change = self._watcher.watch(brightest)
        if change.is_cut or change.fades_in:
            self._forget()
        rate = self._choice_rate(change)

        def steady(choices: Choices) -> Choices:
            if (last := self._choices.get(type(choices))) is not None:
                choices = _drift(last, choices, rate)
            self._choices = self._choices | {type(choices): choices}
            return choices

        solution = method.solve(small, History(steady), workers)
        if self._shown is None:
            self._shown = np.ones_like(solution.maps)
        if change.is_blank and self._maps is None:
            self._choices = {}
        elif not change.is_blank:
            maps = self._average(solution.maps, change, rate)
            self._shown = maps if change.is_cut else self._hold(maps, brightest, change)
        return solution._replace(maps=self._shown)

    def _choice_rate(self, change: Change) -> float:
        """Return the share of the way that the choices go towards this frame's."""
        if change.is_blank:
            return 0.0
        since = self._since_choices + change.drift
        stale = float(np.interp(abs(since), STALE_CHOICES, [0, 1]))
        if abs(since) < FLICKER and self._activity < BUSY_SHARE / 2:
            stale = 0.0
        busy = max(float(np.mean(change.moving)), BUSY_SHARE * (stale > 0))
        self._activity = max(busy, MEMORY * self._activity)
        rate = IDLE_RATE + BUSY_RATE * min(self._activity / BUSY_SHARE, 1) ** 3
        rate = max(rate, stale)
        if since < 0:
            rate = min(rate, DARKENING_RATE)
            is_new = change.novelty * (1 if change.dissent else change.calm)
            rate = max(rate, is_new * min(-since, self._pace.dissolve))
        self._since_choices = since * (1 - rate)
        return float(rate)

    def _average(self, maps: Float32, change: Change, choice_rate: float) -> Float32:
        """Return this frame's maps, averaged with earlier ones where nothing moved."""
        since = self._since_maps + change.light
        stale = float(np.interp(abs(since), STALE_MAPS, [0, 1]))
        # Maps are made from the choices, and must not add their own lag to those.
        least = max(stale, min(MAPS_LEAD * choice_rate, 1))
        rate = np.maximum(change.rate, np.float32(least))
        self._since_maps = since * (1 - float(np.min(rate)))
        before = maps if self._maps is None else self._maps
        self._maps = np.asarray(before + rate * (maps - before))
        return self._maps

    def _hold(self, maps: Float32, brightest: Float32, change: Change) -> Float32:
        """Return maps whose gain is as near to that of these as the light allows."""
        assert self._shown is not None
        # Whatever moves may change its own gain, and black has none to speak of.
        weights = np.minimum(brightest, brightest.mean()) * (1.02 - change.moving)
        own, last = (_gain(each, weights) for each in (maps, self._shown))
        down, up = self._leeway(change)
        gain = min(max(own, last - down), max(last + up, 0))
        is_settled = change.calm == 1 and gain == own
        self._owed = 0.0 if is_settled else max(self._owed + gain - last, 0)
        if gain == own:
            return maps
        contrast = gain / min(own, SMALL_GAIN) if gain < min(own, SMALL_GAIN) else 1.0
        held = np.maximum(maps, FLOOR) ** np.float32(contrast)
        held *= np.float32(math.exp(contrast * own - gain))
        return np.minimum(held, 1, out=held)

    def _leeway(self, change: Change) -> tuple[float, float]:
        """Return how far the gain may fall and rise in this frame."""
        pace, flicker = self._pace, change.light - change.drift
        fall, rise = max(-change.drift, 0), max(change.drift, 0)
        in_fade = min(MADE_UP * fall, pace.fade_rate)
        in_dissolve = min(pace.dissolve * fall, DISSENT_WEIGHT * change.dissent)
        up = max(in_fade, in_dissolve) + EVENED_OUT * max(-flicker, 0)
        up += pace.dissolve * DISSENT_WEIGHT * change.dissent * change.novelty
        # So that a fade returns to the exposure that it left.
        up -= min(max(flicker, 0) + MADE_UP * rise, self._owed)
        down = EVENED_OUT * max(change.light, 0)
        return down + change.calm * pace.falling, up + change.calm * pace.rising


def _lead_in(first: Image, previews: Sequence[Float32]) -> Iterator[Image]:
    """Yield a made-up sunset, from the light that is to come down to the first frame's.

    Dawn then starts as dark as a sunset would have left it, and has room to brighten.
    """
    cells = cell_means(first.read_brightest())
    alike = [each for each in previews if is_same_picture(cells, each)]
    level, *levels = (float(np.median(each)) for each in (cells, *alike))
    if len(levels) < 2 or not level:
        return
    day = sorted(levels)[-2]  # The brightest may be a flash.
    rise = math.log(max(day / level, 1))
    for step in range(int(rise / LEAD_STEP), 0, -1):
        planes = np.minimum(first.read() * math.exp(step * LEAD_STEP), 1)
        yield first.with_planes(planes, np.float32)


def _gain(maps: Float32, weights: Float32) -> float:
    step = 1 + max(weights.shape) // 128  # A few thousand places are plenty.
    some = np.s_[..., ::step, ::step]
    gains = -np.log(np.maximum(maps[some], FLOOR)).mean(axis=0)
    return float(np.average(gains, weights=weights[some] + 1e-9))


def _drift(old: Any, new: Any, rate: float) -> Any:
    """Go a share of the way between two numbers, or two like tuples of them."""
    if not isinstance(new, tuple):
        return old + rate * (new - old)
    parts = (_drift(*pair, rate) for pair in zip(old, new, strict=True))
    return getattr(new, "_make", tuple)(parts)
