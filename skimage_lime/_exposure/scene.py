"""The metered pixels of a small copy, and the statistics that are read off them.

Levels are stored values, with white at 1.
"""

from typing import NamedTuple

import numpy as np

from .._compute.gaussian import blur_band, gaussian_taps
from .._illumination.downsample_image import fit_shape
from .._illumination.small_copy import shrink_visible
from .._shared.planes import Image
from .._types import Array, Float32
from .borders import crop_to_metered
from .tone_curve import ramp

# The longer side of the small copy, so that resolution does not change the look.
METER_SIZE = 256
GREY_LEVEL = 1 / 255
# Texture is measured over this many pixels of the small copy. A place has some if it
# varies by this share of its level, and by more than rounding does.
TEXTURE_SIGMA, TEXTURE_CONTRAST, ROUNDING = 2.0, 0.04, 0.4 * GREY_LEVEL
# Enough that a quantile near black is right to a small part of a grey level.
NUM_BINS = 1024


class Scene(NamedTuple):
    """The pixels that count, in no order. There may be none."""

    # (C, K), and each pixel's brightest channel.
    colors: Float32
    levels: Float32
    # What `find_texture` says of the place around each.
    smooth: Float32
    texture: Float32

    def sample(self) -> "Scene":
        """Return every seventh pixel of a large scene: enough for all but its lamps."""
        step = 7 if len(self.levels) > 4096 else 1
        return Scene(*(np.ascontiguousarray(values[..., ::step]) for values in self))


def read_scene(source: Image, workers: int = 1) -> Scene:
    """Gather the metered pixels of an image's small copy that lie within any border."""
    if known := source.recall(Scene):
        return known
    small = shrink_visible(source, fit_shape(source.shape, METER_SIZE), workers)
    picture = crop_to_metered(small)
    planes = picture.read()
    brightest = planes.max(axis=0)
    chosen = slice(None) if picture.metered is None else picture.metered.ravel()
    return Scene(
        planes.reshape(len(planes), -1)[:, chosen],
        *(plane.ravel()[chosen] for plane in (brightest, *find_texture(brightest))),
    )


def find_texture(brightest: Float32) -> tuple[Float32, Float32]:
    """Return the local mean, and how surely there is something to see, from 0 to 1."""
    smooth = blur(brightest, TEXTURE_SIGMA)
    variation = blur(np.abs(brightest - smooth), TEXTURE_SIGMA)
    faintest = min(ROUNDING, 0.01 * float(smooth.max())) + 1e-6
    return smooth, ramp(variation / (TEXTURE_CONTRAST * smooth + faintest), 0.3, 1.5)


def blur(plane: Float32, sigma: float) -> Float32:
    """Blur a plane of any size as `sigma` would blur its small copy."""
    taps = gaussian_taps(max(sigma * max(plane.shape) / METER_SIZE, 0.7))
    return np.asarray(blur_band(np.ascontiguousarray(plane[np.newaxis]), taps)[0])


def quantiles(
    levels: Array, shares: list[float], weights: Array | None = None
) -> list[float]:
    """Read quantiles, all above 0, off a histogram whose bins are finest near black."""
    places = np.sqrt(levels) * (NUM_BINS - 1)
    totals = np.bincount(places.astype(np.intp), weights, NUM_BINS).cumsum()
    found = np.interp(np.multiply(shares, totals[-1]), totals, np.arange(NUM_BINS) + 1)
    return list(np.minimum((found / (NUM_BINS - 1)) ** 2, 1).tolist())
