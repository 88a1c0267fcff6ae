"""Denoise each frame of a video with the help of those before it."""

import contextlib
import functools
import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ..._compute.spares import Spares
from ..._compute.threads import for_each, meanwhile
from ..._shared.planes import Image
from ..._types import Float32
from ..denoise_planes import LEFT_OVER, denoise_coarser
from ..noise.noise_profile import NoiseProfile
from ..pyramid import add_enlarged, halve, halve_cells
from ..sliding_dct import sliding_dct
from ..stripes import remove_stripes
from .luma_chroma import Parts, put_together, take_apart, with_fine_chroma
from .motion import build_scales, find_flow
from .noise_meter import NoiseMeter
from .running_mean import RunningMean

# A codec copies noise from frame to frame, and no mean removes that part. The *fresh*
# share of the noise is taken as this multiple of what is measured, up to all of it. It
# follows at the second rate, since it differs between a codec's kinds of frame.
_FRESH_MARGIN, _FRESH_RATE, _LEAST_FRESH = 1.3, 0.15, 0.25
# BM3D takes five times as long, which is too long above this many pixels (720p).
_SMALL = 1_000_000
# Larger frames gain little by working ahead, which adds a fifth to their memory.
_MOST_AHEAD = 4_000_000


class VideoDenoiser:
    """All that is remembered of earlier frames, which is a few planes.

    The noise is white at the level `sigma`, or else it is measured. It is filtered as
    if it were `amount` times as strong. If `thorough`, a small frame that the past
    cannot help gets BM3D, and keeps its fine colours.
    """

    def __init__(
        self, sigma: float | None = None, amount: float = 1.0, *, thorough: bool = False
    ) -> None:
        self._thorough = thorough
        self._sigma, self._amount, self._meter = sigma, amount, NoiseMeter()
        # The noise of the frame that was added ahead, if one was.
        self._ahead: NoiseProfile | None = None
        self._forget()

    def _forget(self) -> None:
        self._means: list[RunningMean] = []
        # Enough of the last frame to know it again, in a third of its memory.
        self._last_seen: list[Float32] = []
        self._denoised: Parts | None = None
        self._fresh, self._spares = 1.0, Spares()

    @contextlib.contextmanager
    def working_ahead(self, frame: Image, workers: int) -> Iterator[None]:
        """Start on the frame that `denoise` gets next, while its light is being found.

        That pays only if the frame will need it, as it will if the last one did.
        """

        def work() -> None:
            noise = self._measure(frame)
            self._add(frame, noise, workers)
            self._ahead = noise

        self._ahead = None
        pays = self._means and math.prod(frame.shape) <= _MOST_AHEAD
        with meanwhile(work, workers) if pays else contextlib.nullcontext():
            yield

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
        noise = ahead or self._measure(frame)
        shares = find_shares(noise) if find_shares else None
        if shares is not None and not shares.any():
            self._forget()
        elif not ahead:
            self._add(frame, noise, workers)
        if self._denoised is None:
            return frame

        own = self._lit.astype(np.float32)
        if shares is not None:
            own[: shares.shape[0], : shares.shape[1]] *= shares
        chroma_sigma = self._amount * float(noise.spectra[0, -1].max())
        retouch = functools.partial(put_together, self._denoised, own, chroma_sigma)
        return replace(frame, retouch=retouch)

    def _measure(self, frame: Image) -> NoiseProfile:
        if self._sigma is None:
            return self._meter.read(frame)
        return NoiseProfile.white(self._sigma, frame.num_colors)

    def _add(self, frame: Image, measured: NoiseProfile, workers: int) -> None:
        """Take a frame in, and keep its denoised parts."""
        noise = measured.times(self._amount)
        if not noise.spectra.any():
            self._forget()
            return
        noisy = take_apart(frame, self._spares, workers)
        remove_stripes(noisy.luma[np.newaxis], noise.stripes[:, :1])
        remove_stripes(noisy.chroma, noise.stripes[:, 1:] / np.float32(np.sqrt(2)))
        # A repeated frame has the same noise, and must not count as a second look.
        scales = build_scales(noisy.luma, workers)
        last = self._last_seen
        self._last_seen = [noisy.luma[::15].copy(), scales[1], halve(noisy.chroma)]
        if last and all(map(np.array_equal, self._last_seen, last)):
            return
        cells = scales[2] if len(scales) > 2 else halve_cells(scales[1])
        self._lit = cells != 0  # Black bars stay black.
        gains = noise.gains(cells / np.float32(np.sqrt(frame.num_colors)))
        may_group = self._thorough and noisy.luma.size <= _SMALL
        if self._means:
            self._follow(scales, noise, workers)
            self._update_fresh(noisy, measured, float(gains.mean()))
        else:
            self._means = [RunningMean(self._spares, may_group=may_group)]
            self._means += [RunningMean(self._spares) for _ in noisy.chroma]
        self._denoised = None  # Its memory is better used for the next.
        parts = self._filter(noisy, noise, gains, workers)
        if self._means[0].grouped and len(noisy.chroma):
            parts = with_fine_chroma(
                frame, parts, noise.at_scale(0)[1:], gains, workers
            )
        self._denoised = parts

    def _follow(self, scales: list[Float32], noise: NoiseProfile, workers: int) -> None:
        """Move the means with the scene."""
        assert self._denoised is not None
        before = build_scales(self._denoised.luma, workers)
        flow = find_flow(scales, before, float(noise.spectra[0, 0].max()) ** 2, workers)
        flows = [flow, *[halve(flow) * np.float32(0.5)] * 2]
        pairs = zip(self._means, flows, strict=False)
        for_each(lambda pair: pair[0].move(pair[1], workers), pairs, workers)

    def _update_fresh(self, noisy: Parts, noise: NoiseProfile, gain: float) -> None:
        """See how much of the noise is new.

        A fine texture in the luma can pass for noise that stays. But a codec that
        copies noise copies that of the chroma too, so the freshest plane counts.
        """
        sigmas = [max(noise.sigmas[0], noise.rounding), *noise.at_scale(1)[1:, 0, 0]]
        planes = [noisy.luma, *noisy.chroma]
        fresh = _FRESH_MARGIN * max(
            mean.fresh_variance(plane) / (gain * float(sigma) ** 2 + 1e-20)
            for mean, plane, sigma in zip(self._means, planes, sigmas, strict=False)
        )
        self._fresh += _FRESH_RATE * (min(max(fresh, _LEAST_FRESH), 1) - self._fresh)

    def _filter(
        self, noisy: Parts, noise: NoiseProfile, gains: Float32, workers: int
    ) -> Parts:
        """Add a frame to the means, and remove what noise is left at every scale."""
        luma, (_, *shape) = self._spares.empty(noisy.luma.shape), noisy.chroma.shape
        half = self._spares.empty((1 + len(noisy.chroma), *shape))
        wide = noise.spectra[-1, :, 0, 0].tolist()
        sigmas, half_gains = noise.at_scale(1), halve_cells(gains)
        tasks = [(noisy.luma, noise.at_scale(0)[0], wide[0], gains, luma)]
        for k, plane in enumerate(noisy.chroma, start=1):
            tasks.append((plane, sigmas[k], wide[k] / 2, half_gains, half[k]))
        for_each(
            lambda k: self._means[k].add(*tasks[k], self._fresh, workers),
            range(len(tasks)),
            workers,
        )

        if len(noise.spectra) > 1:
            left = halve_cells(self._means[0].gains)
            before = halve(luma[np.newaxis], workers)
            half[:1] = sliding_dct(before, LEFT_OVER * sigmas[:1], left, workers)
            denoise_coarser(half, noise, left, workers, 1)
            add_enlarged(luma[np.newaxis], half[:1] - before, workers)
        return Parts(luma, half[1:])
