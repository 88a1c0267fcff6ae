"""Make the result of one file, and its map and comparison if they are wanted."""

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from .._runners.steadying import Past
from .._shared.extras import import_extra
from . import atomic, formats
from .data_range import note_unused_bits
from .enhancer import Enhancer, enhance_animation, in_working_order
from .outputs import Job
from .pictures.fitting import fit_picture, result_dtype
from .pictures.picture import Page, Picture
from .pictures.reading import read_picture
from .pictures.writing import write_picture
from .quiet import quiet_decoders
from .settings import FileOptions
from .time_lapse import TimeLapse

# Given a number of pixels, lends a number of threads to work on them.
Threads = Callable[[int], contextlib.AbstractContextManager[int]]


def make_outputs(
    job: Job,
    outputs: list[Path],
    settings: FileOptions,
    threads_for: Threads,
    report: Callable[[float], None] = lambda fraction: None,
    time_lapse: TimeLapse | None = None,
) -> None:
    """Write these of a job's outputs, and `report` the fraction done on the way.

    A still joins its `time_lapse`, even if there are no outputs to write.
    """
    with quiet_decoders():
        if isinstance(job.format, formats.VideoFormat):
            import_extra("av", extra="cli", purpose="Video")
            from .videos.streaming import stream_video

            stream_video(job, outputs, settings, threads_for, report)
        else:
            _enhance_picture(job, outputs, settings, threads_for, report, time_lapse)


def _enhance_picture(
    job: Job,
    outputs: list[Path],
    settings: FileOptions,
    threads_for: Threads,
    report: Callable[[float], None],
    time_lapse: TimeLapse | None,
) -> None:
    picture = read_picture(job.source, job.format, settings.max_pixels)
    if job.format is not formats.RAW:
        note_unused_bits(picture.pages, settings)
    picture = fit_picture(picture, _picture_format(job.result))
    past = time_lapse.past_for(job.source, picture) if time_lapse else None
    made: dict[int, dict[Path, Page]] = {}
    for index, pages in _make_pages(picture, job, outputs, settings, threads_for, past):
        made[index] = pages
        report(len(made) / len(picture.pages))
    for path in outputs:
        result = replace(picture, pages=[made[index][path] for index in sorted(made)])
        with (
            atomic.writing(path, overwrite=settings.overwrite) as file,
            atomic.explaining(path),
        ):
            write_picture(result, file, _picture_format(path), settings.quality)


def _make_pages(
    picture: Picture,
    job: Job,
    outputs: list[Path],
    settings: FileOptions,
    threads_for: Threads,
    past: Past | None,
) -> Iterator[tuple[int, dict[Path, Page]]]:
    """Yield each page's index, and what it gives for each of the outputs."""
    kind, frames = _picture_format(job.result), None
    for index, choices in in_working_order(picture.pages):
        page, made = picture.pages[index], {}
        dtype = result_dtype(page, kind, animated=picture.animated)
        with threads_for(page.num_pixels) as workers:
            enhancer = Enhancer(page, settings, workers, choices, past)
            if past is not None and not outputs:
                enhancer.solve()
            if picture.animated:
                frames = frames or enhance_animation(
                    picture.pages, settings, dtype, workers
                )
            if job.result in outputs or job.comparison in outputs:
                after = enhancer.enhanced(dtype) if frames is None else next(frames)
                made[job.result] = replace(page, pixels=after)
            if job.comparison and job.comparison in outputs:
                both = np.hstack([enhancer.original(dtype), after])
                made[job.comparison] = replace(page, pixels=both, layout=None)
            if job.illumination and job.illumination in outputs:
                depth = np.dtype(np.uint8 if picture.animated else np.uint16)
                light = enhancer.illumination(depth)
                made[job.illumination] = Page(light, duration=page.duration)
        yield index, made


def _picture_format(path: Path) -> formats.PictureFormat:
    kind = formats.by_suffix(path)
    assert isinstance(kind, formats.PictureFormat)
    return kind
