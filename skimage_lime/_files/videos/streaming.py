"""Decode, enhance and encode a video side by side, a few frames at a time."""

import contextlib
import contextvars
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..._types import Array
from .. import formats
from ..enhancer import enhance_frames
from ..orientation import from_display_matrix
from ..outputs import Job
from ..settings import FileOptions
from .encoders import LARGE_FRAME
from .reading import Frame, reading_video
from .writing import writing_video

# How many frames may wait between two stages, to even out their pace. Large frames get
# less, to save memory.
_SLACK, _LARGE_SLACK = 2, 1


def stream_video(
    job: Job,
    outputs: list[Path],
    settings: FileOptions,
    threads_for: Callable[[int], contextlib.AbstractContextManager[int]],
    report: Callable[[float], None],
) -> None:
    """Write a video's outputs, and `report` the fraction done on the way."""
    assert isinstance(job.format, formats.VideoFormat)
    with contextlib.ExitStack() as stack:
        enter = stack.enter_context
        video = enter(reading_video(job.source, job.format, settings.max_pixels))
        num_pixels = video.first.width * video.first.height
        workers = enter(threads_for(num_pixels))
        slack = _LARGE_SLACK if num_pixels > LARGE_FRAME else _SLACK
        writers = [
            enter(
                writing_video(
                    path, video, workers,
                    paired=path == job.comparison, overwrite=settings.overwrite,
                )
            )
            for path in outputs
        ]  # fmt: skip
        decoding, encoding = enter(_Stage(workers)), enter(_Stage(workers))
        frames = video.frames(workers)
        waiting: deque[Frame] = deque()

        def originals() -> Iterator[Array]:
            for _ in range(slack):
                decoding.start(next, frames, None)
            while frame := decoding.finish():
                decoding.start(next, frames, None)
                waiting.append(frame)
                yield frame.shown

        def write(before: Frame, after: Array) -> None:
            for writer in writers:
                writer(before, after)
            report(video.fraction_before(before))

        if settings.meter and video.matrix:
            box = settings.meter._replace(orientation=from_display_matrix(video.matrix))
            settings = replace(settings, meter=box)
        results = enhance_frames(
            originals(),
            settings,
            video.encoding,
            video.dtype,
            workers,
            wraps=video.wraps,
        )
        for after in results:
            encoding.start(write, waiting.popleft(), after)
            if len(encoding) > slack:
                encoding.finish()
        while encoding:
            encoding.finish()


class _Stage:
    """Runs calls in their order, on a thread of its own if there are cores to share."""

    def __init__(self, workers: int) -> None:
        self._thread = ThreadPoolExecutor(1) if workers > 1 else None
        self._context = contextvars.copy_context()  # It holds the file's notes.
        self._results: deque[Callable[[], Any]] = deque()

    def __enter__(self) -> "_Stage":
        return self

    def __exit__(self, *error: object) -> None:
        if self._thread is not None:  # The files stay open until the thread is done.
            self._thread.shutdown(cancel_futures=True)

    def __len__(self) -> int:
        return len(self._results)

    def start(self, function: Callable[..., Any], *arguments: Any) -> None:
        """Add a call."""
        if self._thread is None:
            self._results.append(lambda: function(*arguments))
        else:
            future = self._thread.submit(self._context.run, function, *arguments)
            self._results.append(future.result)

    def finish(self) -> Any:
        """Return the value of the oldest call, or raise its error."""
        return self._results.popleft()()
