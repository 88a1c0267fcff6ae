"""Denoise each frame of a video with the help of those before it."""

from collections.abc import Callable

import numpy as np
from numpy.typing import DTypeLike

from ..._shared.planes import Image
from ..._types import Float32
from ..denoise_planes import LEFT_OVER, denoise_coarser
from ..noise.noise_profile import NoiseProfile
from ..pyramid import add_enlarged, halve, halve_cells
from ..sliding_dct import sliding_dct
from ..stripes import remove_stripes
from .luma_chroma import Parts, put_together, take_apart
from .motion import build_scales, find_flow
from .noise_meter import NoiseMeter
from .running_mean import RunningMean

# A codec copies noise from frame to frame, and no mean removes that part. The *fresh*
# share of the noise is taken as this multiple of what is measured, up to all of it. It
# follows at the second rate, since it differs between a codec's kinds of frame.
_FRESH_MARGIN, _FRESH_RATE, _LEAST_FRESH = 1.3, 0.15, 0.25


class VideoDenoiser:
    """All that is remembered of earlier frames, which is a few planes.

    The noise is white at the level `sigma`, or else it is measured. It is filtered as
    if it were `amount` times as strong.
    """

    def __init__(self, sigma: float | None = None, amount: float = 1.0) -> None:
        self._sigma, self._amount, self._meter = sigma, amount, NoiseMeter()
        self._forget()

    def _forget(self) -> None:
        self._means = [RunningMean() for _ in range(3)]
        self._noisy: Parts | None = None
        self._denoised: Parts | None = None
        self._fresh = 1.0

    def denoise(
        self,
        frame: Image,
        dtype: DTypeLike,
        workers: int,
        find_shares: Callable[[NoiseProfile], Float32] | None = None,
    ) -> Image:
        """Return the next frame, denoised, on its way to a result of this type.

        Given the noise, `find_shares` tells how much of the change each cell of 4 x 4
        pixels is to get. By default it gets all.
        """
        if self._sigma is None:
            noise = self._meter.read(frame)
        else:
            noise = NoiseProfile.white(self._sigma, frame.num_colors)
        shares = find_shares(noise) if find_shares else None
        measured, noise = noise, noise.times(self._amount)
        if not noise.spectra.any() or (shares is not None and not shares.any()):
            self._forget()
            return frame

        noisy = take_apart(frame, workers)
        remove_stripes(noisy.luma[np.newaxis], noise.stripes[:, :1])
        remove_stripes(noisy.chroma, noise.stripes[:, 1:] / np.float32(np.sqrt(2)))
        scales = build_scales(noisy.luma, workers)
        cells = scales[2] if len(scales) > 2 else halve_cells(scales[1])
        # A repeated frame has the same noise, and must not count as a second look.
        if self._denoised is None or not self._repeats(noisy):
            gains = noise.gains(cells / np.float32(np.sqrt(frame.num_colors)))
            if self._denoised is not None:
                self._follow(scales, noise, workers)
                self._update_fresh(noisy, measured, float(gains.mean()))
            self._noisy = noisy
            self._denoised = self._filter(noisy, noise, gains, workers)

        own = (cells != 0).astype(np.float32)  # Black bars stay black.
        if shares is not None:
            own[: shares.shape[0], : shares.shape[1]] *= shares
        chroma_sigma = float(noise.spectra[0, -1].max())
        planes = put_together(frame, self._denoised, own, chroma_sigma, workers)
        return frame.with_planes(planes, dtype)

    def _repeats(self, noisy: Parts) -> bool:
        before, few_rows = self._noisy, slice(None, None, 16)
        return (
            before is not None
            and np.array_equal(noisy.luma[few_rows], before.luma[few_rows])
            and all(map(np.array_equal, noisy, before))
        )

    def _follow(self, scales: list[Float32], noise: NoiseProfile, workers: int) -> None:
        """Move the means with the scene."""
        assert self._denoised is not None
        before = build_scales(self._denoised.luma, workers)
        flow = find_flow(scales, before, float(noise.spectra[0, 0].max()) ** 2, workers)
        self._means[0].move(flow, workers)
        for mean in self._means[1 : len(noise.sigmas)]:
            mean.move(halve(flow) * np.float32(0.5), workers)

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
        luma, (_, *shape) = np.empty_like(noisy.luma), noisy.chroma.shape
        half = np.empty((1 + len(noisy.chroma), *shape), np.float32)
        wide = noise.spectra[-1, :, 0, 0].tolist()
        left = self._means[0].add(
            noisy.luma, noise.at_scale(0)[0], wide[0], gains, self._fresh, luma, workers
        )
        sigmas, gains = noise.at_scale(1), halve_cells(gains)
        for k, plane in enumerate(noisy.chroma, start=1):
            self._means[k].add(
                plane, sigmas[k], wide[k] / 2, gains, self._fresh, half[k], workers
            )

        if len(noise.spectra) > 1:
            left, before = halve_cells(left), halve(luma[np.newaxis], workers)
            half[:1] = sliding_dct(before, LEFT_OVER * sigmas[:1], left, workers)
            denoise_coarser(half, noise, left, workers, 1)
            add_enlarged(luma[np.newaxis], half[:1] - before, workers)
        return Parts(luma, half[1:])
