"""Run a method on one frame after another."""

import contextlib
import functools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._denoising.strips import STEP
from .._denoising.temporal.video_denoiser import VideoDenoiser
from .._shared.frames import accept_frames
from .._shared.images import is_lazy
from .._shared.parameters import check_number, check_workers
from .._shared.planes import Image
from .._types import Array, DataRange
from .array import accept, small_copy
from .method import Method
from .steadying import Past


class FrameRunner:
    """Enhances each frame with the help of those before it.

    The light is judged by the `view` of a frame's small copy.
    """

    def __init__(
        self,
        method: Method,
        temporal_weight: float | None,
        channel_axis: int | None,
        data_range: DataRange,
        dtype: DTypeLike | None,
        workers: int | None,
        view: Callable[[Image], Image] = lambda small: small,
    ) -> None:
        if temporal_weight is not None:
            temporal_weight = check_number("temporal_weight", temporal_weight, high=1e6)
        self._method, self._weight, self._view = method, temporal_weight, view
        self._channel_axis, self._data_range = channel_axis, data_range
        self._dtype, self._workers = dtype, check_workers(workers)
        self.reset()

    def reset(self) -> None:
        """Forget all frames."""
        amount = self._method.denoising.amount if self._method.denoising else 0
        self._past, self._denoiser = Past(self._weight), VideoDenoiser(amount=amount)
        self._shape: tuple[int, ...] | None = None

    def run(self, frames: Iterable[ArrayLike]) -> Iterator[Array]:
        """Refuse at once what is no stream, and enhance frames on demand."""
        sources = accept_frames(frames, self._channel_axis, self.accept)
        return (self.enhance(source) for source in sources)

    def accept(self, frame: Any) -> Image:
        """Check a frame by the rule for images."""
        pixels = frame.compute() if is_lazy(frame) else frame
        return accept(self._method, pixels, self._channel_axis, self._data_range)

    def enhance(self, source: Image) -> Array:
        """Return the next result. A frame is refused before anything changes."""
        method, workers = self._method, self._workers
        shape, dtype = np.asarray(source).shape, source.result_dtype(self._dtype)
        if self._shape not in (None, shape):
            raise ValueError(
                f"This frame has shape {shape}, after frames of {self._shape}. Resize "
                "it, or call reset() to start afresh at the new size."
            )
        small = small_copy(method, source, workers)
        # Frames are denoised together, in place of the method's own denoising of one.
        together = method.denoising if self._weight != 0 else None
        ahead = self._denoiser.working_ahead(source, workers)
        with ahead if together else contextlib.nullcontext():
            solution = self._past.solve(method, self._view(small), workers)
            self._shape, source = shape, replace(source, small=small)
            light = Image.of_planes(method.enlarge(solution.maps, source, workers))

        if together:
            cells = light.crop(slice(None, None, STEP), slice(None, None, STEP)).read()
            share = functools.partial(together.share, cells)
            source = self._denoiser.denoise(source, workers, share)
        denoise = method.denoising is not None and not together
        return method.render(source, light, solution, denoise, dtype, workers)
