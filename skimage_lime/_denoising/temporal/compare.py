"""Compare a frame with the past: move the running means onto it, and see how they fit.

This changes nothing that is remembered, so it can run beside other work.
"""

from typing import NamedTuple

import numpy as np

from ..._compute.gaussian import blur_band
from ..._shared.planes import Image
from ..._types import Bool, Float32
from ..noise.noise_profile import NoiseProfile
from ..pyramid import halve, halve_cells
from ..sliding_dct import TINY
from ..stripes import remove_stripes
from .blend import Mean
from .luma_chroma import Denoised, take_apart
from .motion import build_scales, find_flow
from .warp import warp

# So much doubt makes a place start afresh.
_UNKNOWN = np.float32(1e4)
# Something large and faint can hide in the noise of each block, and leave a ghost.
# So the difference is also averaged over about 450 pixels. From this multiple of its
# variance on, which noise passes once in 400, each further one adds so much doubt.
_WIDE_PIXELS, _WIDE_LIMIT, _WIDE_DOUBT = 450, 9, 0.1
_SMOOTHING = np.array([0.5, 0.25], np.float32)
# A codec copies noise from frame to frame, and no mean removes that part. The *fresh*
# share of the noise is taken as this multiple of what is measured, up to all of it. It
# follows at the second rate, since it differs between a codec's kinds of frame.
_FRESH_MARGIN, _FRESH_RATE, _LEAST_FRESH = 1.3, 0.15, 0.25
# So many rows are plenty for a median.
_SAMPLED_ROWS = 50
_MEDIAN_OF_NORMAL = 0.6745


class NoisyPlane(NamedTuple):
    """A frame's luma or a plane of its chroma, and its noise as in `sliding_dct`."""

    values: Float32
    sigmas: Float32
    gains: Float32


class Memory(NamedTuple):
    """What one frame hands to the next, beside its result."""

    # One for each plane.
    means: list[Mean]
    fresh: float
    # The cells that are no black bar.
    lit: Bool
    # Enough of the frame to know it again, in a third of its memory.
    likeness: list[Float32]


class Past(NamedTuple):
    """The last frame, denoised, with the scales of its luma to find motion by."""

    memory: Memory
    denoised: Denoised
    scales: list[Float32]


class Comparison(NamedTuple):
    """A frame's planes, and a memory whose means are yet to take them in."""

    planes: list[NoisyPlane]
    memory: Memory


def compare(
    frame: Image, measured: NoiseProfile, amount: float, past: Past | None, workers: int
) -> Comparison | None:
    """Return None for a repeated frame, which must not count as a second look."""
    noise = measured.times(amount)
    luma, chroma = take_apart(frame, workers)
    remove_stripes(luma[np.newaxis], noise.stripes[:, :1])
    remove_stripes(chroma, noise.stripes[:, 1:] / np.float32(np.sqrt(2)))
    scales = build_scales(luma, workers)
    likeness = [luma[::15].copy(), scales[1], halve(chroma)]
    if past and all(map(np.array_equal, likeness, past.memory.likeness)):
        return None

    cells = scales[2] if len(scales) > 2 else halve_cells(scales[1])
    gains = noise.gains(cells / np.float32(np.sqrt(frame.num_colors)))
    half_gains = halve_cells(gains)
    planes = [NoisyPlane(luma, noise.at_scale(0)[0], gains)]
    for values, sigmas in zip(chroma, noise.at_scale(1)[1:], strict=True):
        planes.append(NoisyPlane(values, sigmas, half_gains))
    if past is None:
        means = [Mean(x.values, np.full_like(x.gains, _UNKNOWN)) for x in planes]
        return Comparison(planes, Memory(means, 1.0, cells != 0, likeness))

    variance = float(noise.spectra[0, 0].max()) ** 2
    flow = find_flow(scales, past.scales, variance, workers)
    (mean, *chroma_means), (widest, *chromas) = past.memory.means, noise.spectra[-1]
    means = [_follow(mean, planes[0], flow, widest, workers)]
    half_flow = halve(flow) * np.float32(0.5)
    for mean, plane, widest in zip(chroma_means, planes[1:], chromas, strict=True):
        means.append(_follow(mean, plane, half_flow, widest / 2, workers))
    fresh = past.memory.fresh
    fresh += _FRESH_RATE * (_fresh_share(means, planes, measured) - fresh)
    return Comparison(planes, Memory(means, fresh, cells != 0, likeness))


def _follow(
    mean: Mean, plane: NoisyPlane, flow: Float32, widest: Float32, workers: int
) -> Mean:
    """Return the mean moved onto a plane, and in doubt where wide areas differ.

    `widest` is the spectrum of the plane's noise at the widest scale.
    """
    moved, differences = warp(mean, flow, plane.values, workers)
    variances = plane.gains[::2, ::2] * (1 + moved.left[::2, ::2])
    variances *= widest[0, 0] ** 2 / _WIDE_PIXELS
    (wide,) = blur_band(differences[np.newaxis], _SMOOTHING)
    doubt = _WIDE_DOUBT * np.maximum(wide**2 / (variances + TINY) - _WIDE_LIMIT, 0)
    np.add(moved.left, doubt.repeat(2, axis=1).repeat(2, axis=0), out=moved.left)
    return moved


def _fresh_share(
    means: list[Mean], planes: list[NoisyPlane], noise: NoiseProfile
) -> float:
    """Return how much of the noise a frame and the means do not share.

    A fine texture in the luma can pass for noise that stays. But a codec that copies
    noise copies that of the chroma too, so the freshest plane counts.
    """
    sigmas = [max(noise.sigmas[0], noise.rounding), *noise.at_scale(1)[1:, 0, 0]]
    shares = []
    for mean, plane, sigma in zip(means, planes, sigmas, strict=True):
        # An odd step misses the grid of a codec's blocks.
        some = (slice(None, None, len(mean.plane) // _SAMPLED_ROWS | 1),) * 2
        typical = np.median(np.abs(plane.values[some] - mean.plane[some]))
        expected = sigma**2 * plane.gains.mean() * (1 + np.median(mean.left[some]))
        shares.append(float(typical / _MEDIAN_OF_NORMAL) ** 2 / float(expected + TINY))
    return min(max(_FRESH_MARGIN * max(shares), _LEAST_FRESH), 1)
