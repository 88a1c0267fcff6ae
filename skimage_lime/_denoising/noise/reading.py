"""Tell how much of what the flattest blocks hold is noise.

Even those blocks hold some of the scene, and two things give it away. From one band of
frequencies to the next lower one, a scene's amplitude grows steeply and that of noise
hardly at all: this ratio is called the *rise* here. And a scene is uneven, while noise
lays the same floor under every block.

A *level* is the standard deviation of the white noise that is as strong in some band.
"""

from typing import NamedTuple

import numpy as np

from ..._types import Array
from .flat_blocks import Blocks
from .noise_profile import FREQUENCY

# The fine, the middle and the low band of a block's frequencies.
_BANDS = [
    ((low <= FREQUENCY) & (high > FREQUENCY)).ravel()
    for low, high in [(6.5, np.inf), (4, 6), (2, 3.5)]
]
# From one scale to the next, noise grows at most so.
_MOST_GROWTH = 1.45
# Smoothed noise goes on rising towards lower frequencies, by at most this. A tenth less
# than all of it is removed, which keeps more of the faintest detail.
_MOST_RISE, _MARGIN = 1.7, 0.9
# Under a texture that covers everything, noise can be neither measured nor seen. It is
# taken to be no stronger than this.
_HIDDEN = 1.5 / 255
TINY = 1e-12


class Reading(NamedTuple):
    """The noise that some blocks show.

    Attributes
    ----------
    sigmas : (K,) array
        The standard deviation of a pixel's noise, in each plane.
    levels : (K,) array
        Its level at the low frequencies, where smoothing has left all of it.
    smoothed : float
        From 0, for white noise, to 1 for a camera's.
    wiped : float
        The same for the chroma, which some cameras smooth alone.
    """

    sigmas: Array
    levels: Array
    smoothed: float
    wiped: float


def read_levels(scales: list[Blocks], is_noisy: bool) -> Reading:
    """Read the noise from the blocks at full size and, if there are any, at half.

    Unless the picture `is_noisy`, what may be a dense texture does not count.
    """
    # The rise from the fine band to the middle one that no white noise is left in.
    scene_rise = 1.6
    # Noise is white if its rise to the middle or the low band is below the first of
    # that band's pair, and smoothed if both are above the second.
    to_middle, to_low = (1.25, 1.7), (1.6, 3.2)
    # A sensor leaves about as much noise in chroma as in luma. A camera leaves less.
    chroma_shares = 0.25, 0.5

    spectrum = scales[0].spectrum
    fine, middle, low = split_bands(spectrum)
    white = _with_chroma(fine, _noise_share(middle / fine, 1, scene_rise))
    smoothed = min(
        float(np.interp(middle[0] / fine[0], to_middle, (0, 1))),
        float(np.interp(low[0] / fine[0], to_low, (0, 1))),
    )
    full, half = scales[0], scales[:2][-1]
    coarse = _coarse_level(half)
    coarse *= _evenness(full, half, coarse[0])
    levels = white + smoothed * np.maximum(coarse - white, 0)
    levels = np.maximum(levels, _dulled_level(full, half))
    texture = 0.0 if is_noisy else _texture(full, half)
    white -= texture * np.maximum(white - _HIDDEN, 0)
    levels += texture * (white - levels)
    smoothed *= 1 - texture
    most = levels * _MOST_GROWTH**smoothed
    amplitudes = np.clip(spectrum, white[:, np.newaxis], most[:, np.newaxis])
    sigmas = np.sqrt(np.mean(amplitudes**2, axis=1))
    wiped = (1 - texture) * np.interp(fine[-1] / fine[0], chroma_shares, (1, 0))
    return Reading(sigmas, levels, smoothed, max(smoothed, float(wiped)))


def widest_levels(quarter: Blocks, reading: Reading) -> Array:
    """Return the (K,) levels at a quarter of the size, and at an eighth."""
    fine, level = reading.levels, reading.smoothed * _coarse_level(quarter)
    return np.asarray(np.clip(level, fine, _MOST_GROWTH * fine))


def color_mottling(scales: list[Blocks]) -> Array:
    """Return the (4, K - 1) levels of the chroma's blotches in a nearly black picture.

    They outlast scaling, which makes the finer noise look white and faint.
    """
    # Blotches are no bell curve: their peaks need this multiple of their level.
    margin = 2.0

    # Only there do the flat blocks have too few grey levels to hold a texture.
    share = np.interp(scales[-1].flat_brightness(), (4.5 / 255, 7 / 255), (1, 0))
    fine, half, quarter = (split_bands(x.spectrum)[-1][1:] for x in scales)
    # White noise is as strong at every scale, and needs nothing more.
    share *= np.interp(quarter.sum() / (fine.sum() + TINY), (2, 3), (0, 1))
    levels = np.array([fine, half, quarter, _MOST_RISE * quarter])
    return np.asarray(margin * share * levels)


def luma_spectrum(blocks: Blocks, level: float) -> Array:
    """Return the luma's (8, 8) noise at a scale where smoothing has left less of it."""
    # Fine frequencies get this multiple of what is measured there. More would wipe out
    # stars and foliage.
    margin = 1.2

    amplitudes = [band[0] for band in split_bands(blocks.spectrum)]
    centers = [FREQUENCY.ravel()[band].mean() for band in _BANDS]
    measured = np.interp(FREQUENCY, centers[::-1], amplitudes[::-1])
    measured[centers[-1] > FREQUENCY] = level
    return np.asarray(np.minimum(margin * measured, level))


def split_bands(spectrum: Array) -> list[Array]:
    """Return each band's geometric mean, which the few peaks of a weave hardly move."""
    logarithms = np.log(spectrum + TINY)
    return [np.exp(logarithms[:, band].mean(axis=1)) for band in _BANDS]


def _texture(full: Blocks, half: Blocks) -> float:
    """Return how surely even the flattest blocks show grass or gravel, from 0 to 1.

    Such a scene rises alike from each band to the next. White noise does not rise, and
    a camera's noise *bends*: it rises steeply from the fine band, and then levels off.
    """
    # A bend is the first rise over a later one.
    least_rises, bends = (1.3, 1.45), (1.25, 1.45)
    # Fainter detail is no texture to lose, and rounding hides its bend.
    strengths = 2.5 / 255, 3.5 / 255
    # A scene has far less detail in chroma than in luma, unlike demosaiced noise.
    chroma_shares = 0.5, 0.7

    (fine, *_), (middle, *_), (low, *chroma) = split_bands(full.spectrum)
    _, half_middle, half_low = (band[0] for band in split_bands(half.spectrum))
    rises = middle / fine, low / middle, half_low / half_middle
    return float(
        np.interp(min(rises), least_rises, (0, 1))
        * np.interp(rises[0] / min(rises[1:]), bends, (1, 0))
        * np.interp(middle, strengths, (0, 1))
        * np.interp(min(chroma, default=0) / low, chroma_shares, (1, 0))
    )


def _coarse_level(blocks: Blocks) -> Array:
    """Return the noise at the low frequencies of a reduced scale."""
    # The rise from the middle band to the low one of pure camera noise, and of pure
    # scene. A dense texture, such as grass, rises less than other scenes, but it also
    # has more contrast: its amplitude over the mean grey.
    noise_rise, scene_rises, contrasts = 1.5, (2.7, 1.7), (0.15, 0.35)
    # A brighter place counts as this bright, since it has no more noise.
    mid_grey = 0.2

    _, middle, low = split_bands(blocks.spectrum)
    grey = min(blocks.flat_brightness(), mid_grey)
    contrast = middle / (blocks.grey_length * grey + TINY)
    scene_rise = np.interp(contrast, contrasts, scene_rises)
    noise = _with_chroma(middle, _noise_share(low / middle, noise_rise, scene_rise))
    return np.asarray(_MARGIN * noise * np.clip(low / middle, 1, _MOST_RISE))


def _dulled_level(full: Blocks, half: Blocks) -> Array:
    """Return the noise that is white but for its finest band, as scaling leaves it."""
    # Its next four bands are alike. Even a dense texture's differ by this much.
    scene_spread = 1.45

    bands = split_bands(full.spectrum)[1:] + split_bands(half.spectrum)[:2]
    least, most = np.min(bands, axis=0), np.max(bands, axis=0)
    level = (least - 2 * TINY).clip(0) * _noise_share(most / least, 1, scene_spread)
    return np.asarray(level * _evenness(full, half, level[0]))


def _evenness(full: Blocks, half: Blocks, level: float) -> float:
    """Return how far the luma's level can be trusted to be noise, from 0 to 1."""
    # The most unevenness that noise has. The second is for what has as much contrast
    # as city lights, which noise seldom has. At a third more, all is scene.
    limits, contrasts, all_scene = (2.1, 1.3), (0.5, 1.3), 1.3

    contrast = level / half.grey_length / (half.flat_brightness() + TINY)
    limit = np.interp(contrast, contrasts, limits)
    found = np.sqrt(full.unevenness() * half.unevenness())
    return float(np.interp(found, (limit, all_scene * limit), (1, 0)))


def _noise_share(rise: Array, of_noise: float, of_scene: Array | float) -> Array:
    """Return the noise's share of an amplitude, as the two add in their squares."""
    share = (of_scene**2 - rise**2) / (of_scene**2 - of_noise**2)
    return np.asarray(np.sqrt(np.clip(share, 0, 1)))


def _with_chroma(amplitudes: Array, shares: Array) -> Array:
    """Return the noise. Texture hides it in luma, but luma has no less than chroma."""
    noise = (amplitudes - 2 * TINY) * shares
    if len(noise) > 1:
        noise[0] = max(noise[0], min(amplitudes[0], *noise[1:]))
    return np.asarray(np.maximum(noise, 0))
