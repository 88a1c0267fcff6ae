"""Group a batch's jobs into tasks: one for each file, or for each folder's stills."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from .._files import formats
from .._files.outputs import Job, file_identity


class Task(NamedTuple):
    """Jobs that one thread or worker does in order."""

    jobs: list[Job]
    # Whether they are the stills of one clip.
    is_sequence: bool = False


def group_jobs(jobs: list[Job], *, sequence: bool) -> list[Task]:
    """Make the tasks. With `sequence`, only a video is still one of its own."""
    tasks, folders = [], defaultdict(list)
    for job in jobs:
        if sequence and not isinstance(job.format, formats.VideoFormat):
            folders[file_identity(job.source.parent)].append(job)
        else:
            tasks.append(Task([job]))
    clips = [clip for stills in folders.values() for clip in _split_twins(stills)]
    return [Task(sorted(clip, key=_natural_order), True) for clip in clips] + tasks


def _split_twins(stills: list[Job]) -> Iterator[list[Job]]:
    """Yield a clip for each format if the camera saved most shots twice, else one."""
    num_shots = len({job.source.stem for job in stills})
    if len(stills) < 1.5 * num_shots:
        yield stills
        return
    for kind in dict.fromkeys(job.format for job in stills):
        yield [job for job in stills if job.format is kind]


def _natural_order(job: Job) -> tuple[list[int | str], str]:
    """Compare runs of digits as numbers, and letters whatever their case."""
    parts = re.split(r"(\d+)", job.source.stem.casefold())
    words = [int(part) if k % 2 else part for k, part in enumerate(parts)]
    return words, job.source.name
