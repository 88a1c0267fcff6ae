"""Run one task of a batch, and say how each of its jobs ended."""

import contextlib
import enum
import functools
import os
import threading
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from .._files.errors import FileError
from .._files.job import make_outputs
from .._files.notes import collecting_notes
from .._files.outputs import Job
from .._files.settings import FileOptions
from .._files.time_lapse import TimeLapse
from .errors import explain, with_options
from .tasks import Task

# Solves that run side by side share this many pixels, which take about 3 GB.
SHARED_PIXELS = 24_000_000


class Status(enum.Enum):
    """How a job ended."""

    DONE = enum.auto()
    SKIPPED = enum.auto()
    FAILED = enum.auto()


@dataclass(frozen=True)
class Outcome:
    """How a job ended, what the user should know, and the files that it made."""

    status: Status
    messages: list[str] = field(default_factory=list)
    written: list[Path] = field(default_factory=list)

    @classmethod
    def failure(cls, cause: str) -> "Outcome":
        """Make the outcome of a job that failed."""
        return cls(Status.FAILED, [cause])


class Resources:
    """The cores and the memory that `num_jobs` running jobs share."""

    def __init__(self, cores: int, num_jobs: int) -> None:
        self.cores = cores
        self._num_jobs = num_jobs
        self._large_solve = threading.Lock()

    @contextlib.contextmanager
    def threads_for(self, num_pixels: int) -> Iterator[int]:
        """Yield a number of threads. Large pictures take turns, with every core."""
        if num_pixels * self._num_jobs <= SHARED_PIXELS:
            yield max(1, self.cores // self._num_jobs)
        else:
            with self._large_solve:
                yield self.cores


def run_task(
    task: Task,
    settings: FileOptions,
    resources: Resources,
    report: Callable[[Job, float], None] = lambda job, fraction: None,
    settled: Collection[Job] = (),
) -> Iterator[tuple[Job, Outcome]]:
    """Do the jobs that are not `settled`, and `report` the fraction done of each.

    Before a still is made, those that were passed over are read too. So a resumed
    sequence gets the very results of one that was never stopped.
    """
    time_lapse: TimeLapse | None = None
    unseen: list[Job] = []

    def make(job: Job, outputs: list[Path]) -> list[str]:
        nonlocal time_lapse
        if task.is_sequence:
            time_lapse = time_lapse or TimeLapse(task.jobs, settings)
        run = functools.partial(
            make_outputs,
            settings=settings, threads_for=resources.threads_for, time_lapse=time_lapse,
        )  # fmt: skip
        for earlier in unseen[:-1]:
            with contextlib.suppress(Exception):  # It has had its outcome.
                run(earlier, [])
        unseen.clear()
        with collecting_notes() as notes:
            run(job, outputs, report=functools.partial(report, job))
        return notes

    for job in task.jobs:
        unseen.append(job)
        if job not in settled:
            yield job, _run_job(job, settings, make)


def _run_job(
    job: Job, settings: FileOptions, make: Callable[[Job, list[Path]], list[str]]
) -> Outcome:
    """Have a job's missing outputs made. Notes and errors go into the outcome."""
    try:
        outputs = missing_outputs(job, settings)
        while outputs:
            try:
                notes = make(job, outputs)
                return Outcome(Status.DONE, list(map(with_options, notes)), outputs)
            except FileExistsError:  # Another run has finished an output first.
                tried, outputs = outputs, missing_outputs(job, settings)
                if outputs == tried:
                    raise
    except Exception as error:  # No file may end the batch.
        return Outcome.failure(explain(error))
    return Outcome(Status.SKIPPED)


def missing_outputs(job: Job, settings: FileOptions) -> list[Path]:
    """Return the outputs that are to be written, or refuse one that is in the way."""
    existing = [path for path in job.outputs if os.path.lexists(path)]
    for path in existing:
        if not path.is_file():
            raise FileError(f"{path} exists and is not a file. Move it, or use -o.")
        if settings.existing == "refuse":
            raise FileError(
                f"{path} already exists. Pass --overwrite to replace it, or "
                "--skip-existing to leave it."
            )
    if settings.overwrite:
        return job.outputs
    return [path for path in job.outputs if path not in existing]
