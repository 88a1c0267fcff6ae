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
from .job import Outcome, Resources, Status, missing_outputs, run_job


@contextlib.contextmanager
def running_on_cluster(
    jobs: list[Job],
    address: str,
    settings: FileOptions,
    console: Console,
    deliver: Callable[[tuple[Job, Outcome]], None],
) -> Iterator[None]:
    """Submit the jobs, and `deliver` each with its outcome as it ends."""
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

    def collect(job: Job, outputs: list[Path], future: Any) -> None:
        try:
            outcome = future.result()
        except distributed.KilledWorker:
            outcome = Outcome.failure(
                "Every worker that took this file died. Give the workers more memory."
            )
        except BaseException as error:  # A lost scheduler cancels its futures.
            outcome = Outcome.failure(
                f"The cluster failed: {explain(error)} Check that it is running, with "
                "the same version of skimage-lime."
            )
        if outcome.status is not Status.FAILED:
            outcome = Outcome(Status.DONE, outcome.messages, outputs)
        deliver((job, outcome))

    with client:
        if not client.nthreads():
            console.warn(f"Waiting for workers to join {address}.")
        futures = []
        for job in jobs:
            try:
                outputs = missing_outputs(job, settings)
            except (FileError, OSError) as error:
                deliver((job, Outcome.failure(explain(error))))
                continue
            if not outputs:
                deliver((job, Outcome(Status.SKIPPED)))
                continue
            task = functools.partial(run_on_worker, _absolute(job), remote)
            futures.append(client.submit(task, pure=False))
            futures[-1].add_done_callback(functools.partial(collect, job, outputs))
        yield


def run_on_worker(job: Job, settings: FileOptions) -> Outcome:
    """Do one job on a worker, with one thread: the cluster runs one for each core."""
    if not job.source.exists():
        return Outcome.failure(
            "A worker cannot see this file. Use a folder that every machine has at "
            "the same path."
        )
    return run_job(job, settings, Resources(cores=1, num_jobs=1), lambda fraction: None)


def _absolute(job: Job) -> Job:
    """Make a job independent of the working folder, which workers do not share."""
    paths: dict[str, Any] = {
        name: value.absolute()
        for name, value in vars(job).items()
        if isinstance(value, Path)
    }
    return replace(job, **paths)
