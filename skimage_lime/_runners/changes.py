"""Tell what has changed from frame to frame: the light, some places, or the scene.

Each frame is compared with a running mean of those before it. The one factor that best
matches the two is the change of the *light*, as in a fade or a sunset. Wherever they
still differ by more than noise, something *moves*. If much does at once, it is a *cut*.

A *blank* frame shows nothing, and is not added to the mean. A *level* is a frame's mean
brightness. Changes of the light are natural logarithms, so 0.01 is one per cent.
"""

import math
from typing import NamedTuple

import numpy as np

from .._compute.gaussian import blur_band, gaussian_taps
from .._types import Bool, Float32

# A still place takes this share of each new frame: the noise falls to about a quarter.
STILL_RATE = 0.12
# Differences are blurred by this many pixels, which divides white noise by 7.
BLUR = 2.0
# Motion starts at this many deviations of the blurred noise, plus this share of the
# local brightness. At twice that, it is certain.
NOISE_MARGIN, CONTRAST = 3.0, 0.03
# Half a grey level of 8 bits: less is never motion.
FAINTEST = 0.002
# At a cut, this many times more of the frame changes than just before.
CUT_JUMP = 3.0
# A cut changes a place by at least this share of its brightness, unlike most pans.
CUT_CONTRAST = 0.15

# The light is compared on about this many cells each way, which averages noise away.
NUM_CELLS = 12
# A codec's rounding alone makes cells disagree by this much.
ROUNDING = 0.4 / 255
# Two pictures whose cells disagree by this much have nothing in common.
OTHER_PICTURE = 0.25
# Two frames show the same picture if the ranks of their cells correlate this well.
SAME_PICTURE = 0.5
# The trend is a running mean of the light's changes, at this rate. Each counts up to
# the limit, so that the trend ends soon after even a fast fade.
TREND_RATE, TREND_LIMIT = 0.3, 0.02
# The light is calm under the first trend. A fade of 300 frames starts at the second.
CALM = 0.001, 0.003
# Light that returns to where it has just been only flickers. That range is at most
# this wide, and shrinks by the second value in each frame.
FLICKER, FLICKER_DECAY = 0.15, 0.001

# No fade starts with a larger step than this. That is a light being switched.
FIRST_STEP = math.log(1.6)
# A trend over this means that a fade is under way, and its steps may be of any size.
UNDER_WAY = 0.005
# Below this share of their last steady level, frames are deep in a fade.
DEEP = 0.5
# A frame is blank if it is darker than this, and varies less than the second value or
# than its noise would make it.
BLANK_LEVEL, BLANK_SPREAD = 4 / 255, 0.05 / 255
# A logo or a subtitle may stay on in a fade. It covers at most this share of the cells.
OVERLAY_SHARE = 0.25
# The level that a new picture is expected to fade in to.
USUAL_LEVEL = 0.4
# A fade from black starts below this level, if it takes more than about ten frames.
FIRST_LEVEL = 0.05
# A fade from black rises by over this share in its first frames, unlike a dark scene.
FIRST_RISE, FIRST_FRAMES = 0.05, 3


class Change(NamedTuple):
    """How a frame differs from those before it. The defaults are for the first."""

    is_cut: bool = True
    is_blank: bool = False
    # Whether a new picture starts to fade in from black.
    fades_in: bool = False
    # The change of the light, and the part of that which leaves its recent range.
    light: float = 0.0
    drift: float = 0.0
    # How much more the cells disagree about that than they did while it was calm. They
    # agree in a fade, and not in a dissolve or a pan.
    dissent: float = 0.0
    # How far the picture is from the one at which the light was last calm, from 0 to 1.
    novelty: float = 0.0
    # How surely the light has been steady of late, from 0 to 1.
    calm: float = 1.0
    # How surely each place moves, from 0 to 1.
    moving: Float32 | float = 0.0
    # The share of each place that a running mean should take from this frame.
    rate: Float32 | float = 1.0


class Trend(NamedTuple):
    """Where the light is going, and the reach of its recent range below and above."""

    speed: float = 0.0
    below: float = 0.0
    above: float = 0.0

    def after(self, light: float) -> tuple["Trend", float]:
        """Return the trend after a change of the light, and that change's drift."""
        step = min(max(light, -TREND_LIMIT), TREND_LIMIT)
        below, above = (
            min(max(reach - FLICKER_DECAY, 0), FLICKER)
            for reach in (self.below + light, self.above - light)
        )
        drift = light - min(max(light, -self.below), self.above)
        return Trend(self.speed + TREND_RATE * (step - self.speed), below, above), drift


class Watcher:
    """The running mean of frames. A cut changes over `cut_share` of one."""

    def __init__(self, cut_share: float) -> None:
        self._cut_share, self._changed = cut_share, 0.0
        self._mean: Float32 | None = None
        self._age = 0
        self._trend = Trend()
        # The cells, their level and their usual spread when the light was last calm.
        self._calm_cells: Float32 | None = None
        self._calm_level, self._usual_spread = USUAL_LEVEL, 0.0
        # Whether the last frame was deep in a fade, and whether one led to black.
        self._was_deep = self._faded_out = False
        # The levels of the first frames since a blank one, while there are few.
        self._return: tuple[float, ...] | None = None

    def watch(self, brightest: Float32) -> Change:
        """Compare the next frame with those before it, and add it to them."""
        cells = cell_means(brightest)
        if _is_blank(brightest, cells[~self._find_overlay(cells)]):
            if self._return != ():
                self._faded_out = self._was_deep
            self._was_deep, self._return = True, ()
            self._trend = Trend(speed=TREND_LIMIT)
            return Change(is_cut=False, is_blank=True, calm=0.0)
        level, was_deep = float(cells.mean()), self._was_deep
        from_black = self._return == ()
        is_legible = level > BLANK_LEVEL / 2
        if from_black and is_legible and not is_same_picture(cells, self._calm_cells):
            self._mean, self._calm_level = None, USUAL_LEVEL
        self._was_deep = level < DEEP * self._calm_level
        in_fade = was_deep and self._was_deep
        if from_black and not self._faded_out and level > FIRST_LEVEL:
            in_fade = False  # Black that came with a cut is taken to end with one.
        if self._has_cut_from_black(level) or (self._mean is None and not in_fade):
            return self._start(brightest, cells)
        if self._mean is None:
            self._mean, self._calm_cells, self._age = brightest, cells, 1
            return Change(is_cut=False, fades_in=True, calm=0.0)

        light, spread = _compare_light(cells, cell_means(self._mean))
        goes_on = in_fade or (abs(self._trend.speed) > UNDER_WAY and not from_black)
        factor = math.exp(light) if goes_on or abs(light) < FIRST_STEP else 1.0
        mean = self._mean * np.float32(factor)
        moving, changed = _find_motion(brightest, mean)
        is_cut = changed > max(self._cut_share, CUT_JUMP * self._changed)
        self._changed = changed
        if is_cut and not in_fade:
            return self._start(brightest, cells)
        if from_black and changed < self._cut_share and abs(light) < FLICKER:
            self._return = None  # The scene goes on where it stopped.

        self._trend, drift = self._trend.after(light)
        calm = float(np.interp(abs(self._trend.speed), CALM, [1, 0]))
        if level > self._calm_level or calm == 1:
            self._calm_level += (level - self._calm_level) * STILL_RATE
        dissent, novelty = self._compare_pictures(cells, spread, calm)
        self._age += 1
        # A thing's effect on the map reaches a little beyond its outline.
        near = np.minimum(2 * blur_band(moving[np.newaxis], gaussian_taps(BLUR))[0], 1)
        rate = np.maximum(near, max(STILL_RATE, 1 / self._age))
        self._mean = mean + rate * (brightest - mean)
        return Change(
            is_cut=False, light=light, drift=drift, dissent=dissent, novelty=novelty,
            calm=calm, moving=moving, rate=rate,
        )  # fmt: skip

    def _find_overlay(self, cells: Float32) -> Bool:
        """Mark the few cells that have stayed lit while the rest faded."""
        if self._mean is None or not self._was_deep:
            return np.zeros(cells.shape, bool)
        stands_out = cells > 2 * np.quantile(cells, 1 - OVERLAY_SHARE) + BLANK_SPREAD
        return np.asarray(stands_out & (cells < 2 * cell_means(self._mean)))

    def _has_cut_from_black(self, level: float) -> bool:
        """Tell a dark scene from a fade's first frames, once there are enough."""
        if self._return is None:
            return False
        levels = (*self._return, level)
        self._return = levels if len(levels) < FIRST_FRAMES else None
        is_level = BLANK_LEVEL / 2 < level < (1 + FIRST_RISE) * levels[0]
        return self._return is None and is_level

    def _compare_pictures(
        self, cells: Float32, spread: float, calm: float
    ) -> tuple[float, float]:
        """Return a frame's dissent and novelty."""
        assert self._calm_cells is not None
        usual = self._usual_spread + ROUNDING / float(cells.mean())
        _, distance = _compare_light(cells, self._calm_cells)
        rate = STILL_RATE * calm
        self._usual_spread += max(rate, calm / self._age) * (
            spread - self._usual_spread
        )
        scaled = self._calm_cells * (cells.mean() / self._calm_cells.mean())
        self._calm_cells = scaled + rate * (cells - scaled)
        return max(spread - usual, 0), min(distance / OTHER_PICTURE, 1)

    def _start(self, brightest: Float32, cells: Float32) -> Change:
        self._mean, self._calm_cells, self._age = brightest, cells, 1
        self._calm_level, self._trend = float(cells.mean()), Trend()
        self._was_deep, self._return = False, None
        return Change()


def is_same_picture(cells: Float32, other: Float32 | None) -> bool:
    """Tell whether two sets of cells rank alike, as they do under any light."""
    if other is None or other.shape != cells.shape:
        return False
    first, second = np.argsort(np.argsort([cells, other])) - (cells.size - 1) / 2
    return bool(first @ second >= SAME_PICTURE * (first @ first))


def cell_means(plane: Float32) -> Float32:
    """Return the means of a coarse grid of cells, as one row."""
    rows, cols = (max(size // NUM_CELLS, 1) for size in plane.shape)
    num_rows, num_cols = plane.shape[0] // rows, plane.shape[1] // cols
    bands = plane[: num_rows * rows, : num_cols * cols].reshape(num_rows, rows, -1)
    return np.asarray(bands.mean(axis=1).reshape(-1, cols).mean(axis=1))


def _is_blank(brightest: Float32, cells: Float32) -> bool:
    if cells.max() > BLANK_LEVEL:
        return False
    noise = _noise(brightest) * math.sqrt(cells.size / brightest.size)
    return bool(cells.std() < 1.5 * noise + BLANK_SPREAD)


def _compare_light(cells: Float32, before: Float32) -> tuple[float, float]:
    """Return the change that most cells share, and their typical distance from it.

    A lamp moves the mean of the changes, and a pan their median. Only the light moves
    both, so the smaller counts. Black cells, such as those of a border, tell nothing.
    """
    changes = np.log((cells + FAINTEST / 4) / (before + FAINTEST / 4))
    weights = np.minimum(before, before.mean()) + 1e-9
    both = _median(changes, weights), np.average(changes, weights=weights)
    light = float(np.median([0, *both]))
    return light, _median(np.abs(changes - both[0]), weights)


def _median(values: Float32, weights: Float32) -> float:
    order = np.argsort(values)
    totals = np.cumsum(weights[order])
    return float(values[order[np.searchsorted(totals, totals[-1] / 2)]])


def _find_motion(brightest: Float32, mean: Float32) -> tuple[Float32, float]:
    """Return how surely each place moves, and the share that changes as at a cut."""
    difference = brightest - mean
    shift, level = np.abs(blur_band(np.stack([difference, mean]), gaussian_taps(BLUR)))
    noise = (
        NOISE_MARGIN * _noise(difference) / (2 * math.sqrt(math.pi) * BLUR) + FAINTEST
    )
    moving = np.clip(shift / (noise + CONTRAST * level) - 1, 0, 1)
    return moving, float(np.mean(shift > noise + CUT_CONTRAST * level))


def _noise(plane: Float32) -> float:
    """Estimate the deviation of white noise from a plane's finest detail."""
    if min(plane.shape) < 2:
        return 0.0
    checks = np.diff(np.diff(plane, axis=0), axis=1)[::2, ::2] / 2
    return float(np.median(np.abs(checks))) / 0.6745  # The median of |x| if normal.
