"""Denoise each frame of a video with the help of those before it."""

import contextlib
import copy
import functools
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ..._compute.threads import for_each, meanwhile
from ..._shared.planes import Image
from ..._types import Float32
from ..bm3d.stages import bm3d
from ..denoise_planes import LEFT_OVER, denoise_coarser
from ..noise.noise_profile import NoiseProfile
from ..pyramid import halve_cells
from ..sliding_dct import sliding_dct, wiener_filter
from .blend import OVERLAP, blend
from .compare import Comparison, Past, compare
from .luma_chroma import Denoised, put_together, with_fine_chroma
from .motion import build_scales
from .noise_meter import NoiseMeter

# The past has failed a place that keeps more than the first share of its noise, and a
# frame that has more than the second share of such places.
_UNAIDED, _MOSTLY_UNAIDED = 0.6, 0.1
# BM3D takes five times as long, which is too long above this many pixels (720p).
_SMALL = 1_000_000


class VideoDenoiser:
    """All that is remembered of earlier frames, which is a few planes.

    The noise is white at the level `sigma`, or else it is measured. It is filtered as
    if it were `amount` times as strong. If `thorough`, a small frame that the past
    cannot help gets BM3D, and keeps its fine colours.
    """

    def __init__(
        self, sigma: float | None = None, amount: float = 1.0, *, thorough: bool = False
    ) -> None:
        self._sigma, self._amount, self._thorough = sigma, amount, thorough
        self._meter = NoiseMeter()
        self._past: Past | None = None
        self._ahead: tuple[NoiseProfile, Comparison | None] | None = None

    @contextlib.contextmanager
    def working_ahead(self, frame: Image, workers: int) -> Iterator[None]:
        """Start on the frame that `denoise` gets next, while its light is being found.

        Its noise is measured. It is compared only if there is a past, since it is then
        likely to need that. If the block raises, the frame leaves no trace.
        """
        meter, ahead = copy.copy(self._meter), None

        def work() -> None:
            nonlocal ahead
            noise, past = self._measure(frame, meter), self._past
            ahead = noise, past and compare(frame, noise, self._amount, past, workers)

        with meanwhile(work, workers):
            yield
        self._meter, self._ahead = meter, ahead

    def denoise(
        self,
        frame: Image,
        workers: int,
        find_shares: Callable[[NoiseProfile], Float32] | None = None,
    ) -> Image:
        """Return the next frame, with its denoising as a `retouch`.

        Given the noise, `find_shares` tells how much of the change each cell of 4 x 4
        pixels is to get. By default it gets all.
        """
        ahead, self._ahead = self._ahead, None
        measured, new = ahead or (self._measure(frame, self._meter), None)
        noise = measured.times(self._amount)
        shares = find_shares(measured) if find_shares else None
        if not noise.spectra.any() or (shares is not None and not shares.any()):
            self._past = None
            return frame
        if not (ahead and self._past):
            new = compare(frame, measured, self._amount, self._past, workers)
        if new:
            may_group = self._thorough and self._past is not None
            self._past = None  # Its memory is better used for the next.
            self._past = _take_in(frame, new, noise, may_group, workers)
        assert self._past is not None

        own = self._past.memory.lit.astype(np.float32)
        if shares is not None:
            own[: shares.shape[0], : shares.shape[1]] *= shares
        sigma = float(noise.spectra[0, -1].max() * noise.by_brightness.max())
        retouch = functools.partial(put_together, self._past.denoised, own, sigma)
        return replace(frame, retouch=retouch)

    def _measure(self, frame: Image, meter: NoiseMeter) -> NoiseProfile:
        if self._sigma is None:
            return meter.read(frame)
        return NoiseProfile.white(self._sigma, frame.num_colors)


def _take_in(
    frame: Image, new: Comparison, noise: NoiseProfile, may_group: bool, workers: int
) -> Past:
    """Add a frame to the means, and remove what noise is left at every scale."""
    planes, (means, fresh, _, _) = new
    (num_rows, num_cols), gains = planes[0].values.shape, planes[0].gains
    luma = np.empty((1, num_rows, num_cols), np.float32)
    half = np.empty((len(planes), num_rows // 2, num_cols // 2), np.float32)

    def add(index: int, out: Float32, workers: int) -> Float32:
        values, sigmas, gains = planes[index]
        means[index], pilot = blend(values, means[index], sigmas, gains, fresh, workers)
        left = gains * (1 - fresh + fresh * OVERLAP * means[index].left)
        wiener_filter(means[index].plane, pilot, sigmas, left, out, workers)
        return left

    left = add(0, luma[0], workers)
    # Two small planes side by side keep the threads busier than each in bands.
    each = -(-workers // 2)
    for_each(lambda k: add(k, half[k], each), range(1, len(planes)), workers)

    mean, sigmas = means[0], noise.at_scale(0)
    may_group = may_group and luma.size <= _SMALL
    if grouped := may_group and np.mean(mean.left > _UNAIDED) > _MOSTLY_UNAIDED:
        left = gains * (1 - fresh + fresh * mean.left)
        luma[...] = bm3d(mean.plane[np.newaxis], sigmas[:1], left, workers)

    scales = build_scales(luma[0], workers)
    half[0], left = scales[1], halve_cells(left)
    if len(noise.spectra) > 1:  # A level that was given is that of white noise.
        # After the mean, a second pass would gain 0.01 dB.
        coarse = LEFT_OVER * noise.at_scale(1)[:1]
        half[:1] = sliding_dct(half[:1], coarse, left, workers, rough=True)
        denoise_coarser(half, noise, left, workers, 1, rough=True)
    half[0] -= scales[1]
    denoised = Denoised(luma, half)
    if grouped and len(planes) > 1:
        denoised = with_fine_chroma(frame, denoised, sigmas[1:], gains, workers)
    return Past(new.memory, denoised, scales)
