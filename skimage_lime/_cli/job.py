"""Run one job of a batch, and say how it ended."""

import contextlib
import enum
import os
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from .._files.errors import FileError
from .._files.job import make_outputs
from .._files.notes import collecting_notes
from .._files.outputs import Job
from .._files.settings import FileOptions
from .errors import explain, with_options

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


def run_job(
    job: Job,
    settings: FileOptions,
    resources: Resources,
    report: Callable[[float], None],
) -> Outcome:
    """Do a job, and `report` the fraction done. Errors go into the outcome."""
    try:
        outputs = missing_outputs(job, settings)
        while outputs:
            try:
                with collecting_notes() as notes:
                    make_outputs(job, outputs, settings, resources.threads_for, report)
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
