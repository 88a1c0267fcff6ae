"""The metered pixels of a small copy, and how much each of them counts.

Two kinds of pixel say nothing of the exposure. One is small and far brighter than
anything large: a lamp, a subtitle, a camera's clock. The other is flat and far darker:
a night sky, a backdrop, the surround of a fisheye's circle. Both fade out of the
statistics gradually, so that like pictures get like results.

Levels are stored values, with white at 1.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._compute.gaussian import blur_band, gaussian_taps
from .._illumination.downsample_image import fit_shape
from .._illumination.small_copy import shrink_visible
from .._shared.images import as_image
from .._shared.parameters import check_workers
from .._shared.planes import Image
from .._shared.region import with_mask
from .._types import Array, DataRange, Float32
from .borders import crop_to_metered
from .tone_curve import ramp

# The longer side of the small copy, so that resolution does not change the look.
METER_SIZE = 256
GREY_LEVEL = 1 / 255
# Enough that a quantile near black is right to a small part of a grey level.
NUM_BINS = 1024
# A thing is small if it reaches no further than this from its middle, in pixels of the
# small copy. Its surroundings are left out as far.
REACH = 2
# It stops counting between these multiples of the level of the large highlights.
GLARING = (1.8, 2.8)
# A place has texture if it varies by this share of its level, and beyond rounding.
TEXTURE_CONTRAST = 0.06
ROUNDING = 0.6 * GREY_LEVEL
# A place without texture stops counting between these shares of the large highlights.
UNLIT = (0.25, 0.08)
# But only between these levels: anything brighter is a wall in shadow.
NEAR_BLACK = (14 * GREY_LEVEL, 7 * GREY_LEVEL)


class Scene(NamedTuple):
    """A sample of the metered pixels, in no order. There may be none."""

    # (C, K), and each pixel's brightest channel.
    colors: Float32
    levels: Float32
    # The mean level around each, and how surely there is something to see, from 0 to 1.
    smooth: Float32
    texture: Float32
    # How much each counts, above 0 and up to 1.
    weights: Float32
    # How surely each is flat and far darker than the highlights, from 0 to 1.
    unlit: Float32
    # How far the user's mask is a spot: 0 from half of what is visible, and at most 1.
    spot: float
    # The mean level of all that is visible, if there is a spot.
    overall: float


def meter(
    image: ArrayLike,
    mask: ArrayLike | None,
    channel_axis: int | None,
    data_range: DataRange,
    workers: int | None,
) -> Scene:
    """Check a public function's arguments, and read the scene."""
    source = with_mask(as_image(image, channel_axis, data_range), mask)
    return read_scene(source, check_workers(workers))


def read_scene(source: Image, workers: int = 1) -> Scene:
    """Sample the metered pixels of an image's small copy that lie within any border."""
    if known := source.recall(Scene):
        return known
    small = shrink_visible(source, fit_shape(source.shape, METER_SIZE), workers)
    picture = crop_to_metered(small)
    planes = picture.read()
    brightest = planes.max(axis=0)
    chosen = np.arange(brightest.size)
    if picture.metered is not None:
        chosen = chosen[picture.metered.ravel()]
    # A prime step, which does not fall in with the columns of a usual width.
    chosen = chosen[:: 7 if len(chosen) > 4096 else 1]

    darkest = spread(np.minimum, brightest, REACH)
    levels, smooth, texture, large, peaks = (
        plane.ravel()[chosen]
        for plane in (
            brightest,
            *find_texture(brightest),
            spread(np.maximum, darkest, REACH),
            spread(np.maximum, brightest, REACH),
        )
    )
    top = quantiles(large, [0.99])[0] + GREY_LEVEL if len(chosen) else 1
    unlit = (1 - texture) * ramp(levels / top, *UNLIT) * ramp(levels, *NEAR_BLACK)
    weights = (1 - ramp(peaks / top, *GLARING)) * (1 - unlit) + np.float32(1e-6)
    colors = planes.reshape(len(planes), -1)[:, chosen]
    return Scene(colors, levels, smooth, texture, weights, unlit, *_find_spot(small))


def _find_spot(small: Image) -> tuple[float, float]:
    """Return a scene's `spot` and `overall`."""
    if small.metered is None or not small.metered.any():
        return 0, 0
    levels = small.read_brightest()
    visible = levels if small.hidden is None else levels[~small.hidden[0]]
    share = np.count_nonzero(small.metered) / visible.size
    return float(ramp(share, 0.5, 0)), float(visible.mean())


def find_texture(brightest: Float32) -> tuple[Float32, Float32]:
    """Return the local mean, and how surely there is something to see, from 0 to 1."""
    smooth = blur(brightest)
    variation = blur(np.abs(brightest - smooth))
    faintest = min(ROUNDING, TEXTURE_CONTRAST / 4 * float(smooth.max())) + 1e-6
    return smooth, ramp(variation / (TEXTURE_CONTRAST * smooth + faintest), 0.2, 1)


def blur(plane: Float32) -> Float32:
    """Blur a small copy over the size of a small thing."""
    planes = np.ascontiguousarray(plane[np.newaxis])
    return np.asarray(blur_band(planes, gaussian_taps(REACH))[0])


def spread(pick: np.ufunc, plane: Float32, reach: int) -> Float32:
    """Return the minimum or the maximum of the square around each pixel."""
    for _ in range(reach):
        wide = plane.copy()
        pick(wide[:, 1:], plane[:, :-1], out=wide[:, 1:])
        pick(wide[:, :-1], plane[:, 1:], out=wide[:, :-1])
        plane = wide.copy()
        pick(plane[1:], wide[:-1], out=plane[1:])
        pick(plane[:-1], wide[1:], out=plane[:-1])
    return plane


def quantiles(
    levels: Array, shares: list[float], weights: Array | None = None
) -> list[float]:
    """Read quantiles, all above 0, off a histogram whose bins are finest near black."""
    places = np.sqrt(levels) * (NUM_BINS - 1)
    totals = np.bincount(places.astype(np.intp), weights, NUM_BINS).cumsum()
    found = np.interp(np.multiply(shares, totals[-1]), totals, np.arange(NUM_BINS) + 1)
    return list(np.minimum((found / (NUM_BINS - 1)) ** 2, 1).tolist())
