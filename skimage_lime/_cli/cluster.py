"""Run jobs on a ``dask.distributed`` cluster that shares the file system."""

import contextlib
import functools
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from .._files.errors import FileError
from .._files.outputs import Job
from .._files.settings import FileOptions
from .._shared.extras import import_extra
from .console import Console
from .errors import explain
from .job import Outcome, Resources, Status, missing_outputs, run_task
from .tasks import Task


@contextlib.contextmanager
def running_on_cluster(
    tasks: list[Task],
    address: str,
    settings: FileOptions,
    console: Console,
    deliver: Callable[[tuple[Job, Outcome]], None],
) -> Iterator[None]:
    """Submit the tasks, and `deliver` the outcomes of their jobs as each task ends."""
    distributed = import_extra("distributed", extra="dask", purpose="--scheduler")
    try:
        client = distributed.Client(address, set_as_default=False)
    except Exception as error:  # A bad address fails in many ways.
        raise ConnectionError(
            f"Cannot reach a scheduler at {address}: {explain(error)} Give the "
            'address that "dask scheduler" prints.'
        ) from error
    # The job of a worker that dies is run again, and may find its own output.
    # So outputs are checked here, once, and the workers leave any that they find.
    remote = settings
    if settings.existing == "refuse":
        remote = replace(settings, existing="skip")

    def collect(wanted: dict[Job, list[Path]], future: Any) -> None:
        outcomes = _await_outcomes(future, len(wanted), distributed.KilledWorker)
        for (job, outputs), outcome in zip(wanted.items(), outcomes, strict=True):
            done = Outcome(Status.DONE, outcome.messages, outputs)
            deliver((job, outcome if outcome.status is Status.FAILED else done))

    with client:
        if not client.nthreads():
            console.warn(f"Waiting for workers to join {address}.")
        futures = []
        for task in tasks:
            if not (wanted := dict(_find_wanted(task, settings, deliver))):
                continue
            settled = {_absolute(job) for job in task.jobs if job not in wanted}
            portable = task._replace(jobs=list(map(_absolute, task.jobs)))
            work = functools.partial(run_on_worker, portable, remote, settled)
            futures.append(client.submit(work, pure=False))
            futures[-1].add_done_callback(functools.partial(collect, wanted))
        yield


def _find_wanted(
    task: Task, settings: FileOptions, deliver: Callable[[tuple[Job, Outcome]], None]
) -> Iterator[tuple[Job, list[Path]]]:
    """Yield the jobs that have outputs to write, and `deliver` the rest."""
    for job in task.jobs:
        try:
            outputs = missing_outputs(job, settings)
        except (FileError, OSError) as error:
            deliver((job, Outcome.failure(explain(error))))
            continue
        if outputs:
            yield job, outputs
        else:
            deliver((job, Outcome(Status.SKIPPED)))


def _await_outcomes(future: Any, count: int, killed: type[Exception]) -> list[Outcome]:
    """Return a task's outcomes. If it was lost, all its `count` jobs have failed."""
    try:
        return list(future.result())
    except killed:
        cause = "Every worker that took this file died. Give the workers more memory."
    except BaseException as error:  # A lost scheduler cancels its futures.
        cause = (
            f"The cluster failed: {explain(error)} Check that it is running, with "
            "the same version of skimage-lime."
        )
    return [Outcome.failure(cause)] * count


def run_on_worker(
    task: Task, settings: FileOptions, settled: set[Job]
) -> list[Outcome]:
    """Do one task on a worker, with one thread: the cluster runs one for each core."""
    unseen = Outcome.failure(
        "A worker cannot see this file. Use a folder that every machine has at the "
        "same path."
    )
    ended = run_task(task, settings, Resources(cores=1, num_jobs=1), settled=settled)
    return [outcome if job.source.exists() else unseen for job, outcome in ended]


def _absolute(job: Job) -> Job:
    """Make a job independent of the working folder, which workers do not share."""
    paths: dict[str, Any] = {
        name: value.absolute()
        for name, value in vars(job).items()
        if isinstance(value, Path)
    }
    return replace(job, **paths)
