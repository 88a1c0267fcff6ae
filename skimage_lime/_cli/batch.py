"""Run all the jobs of a command line, and report on them."""

import contextlib
import queue
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from .._compute.threads import available_cores
from .._files import atomic, formats
from .._files.outputs import Job
from .arguments import Request
from .cluster import running_on_cluster
from .console import Console, count
from .inputs import Inputs, find_inputs
from .job import Outcome, Resources, Status, run_task
from .libraries import announcing_compilation
from .naming import check_inputs_are_spared, name_jobs
from .tasks import Task, group_jobs

# More files at once than this cost memory, and gain little over threads in each.
MAX_DEFAULT_JOBS = 8
# Seconds between redraws of the bar. On Windows, Ctrl-C also waits this long.
_TICK = 0.2


def run_batch(request: Request, console: Console) -> bool:
    """Enhance every input, and tell whether all went well."""
    inputs = find_inputs(
        request.inputs, recursive=request.recursive, output=request.naming.folder
    )
    jobs = name_jobs(inputs, request.naming)
    if request.settings.overwrite:
        check_inputs_are_spared(jobs, request.inputs)
    _report_inputs(inputs, request, console)
    tally = Counter({Status.FAILED: len(inputs.failures)})
    if not jobs:
        _report_passed_over(inputs, console)
        return bool(inputs.earlier_results) and not inputs.failures

    finished: queue.SimpleQueue[tuple[Job, Outcome]] = queue.SimpleQueue()
    under_way: dict[Job, float] = {}
    tasks = group_jobs(jobs, sequence=request.sequence)
    if request.scheduler is None:
        running = _running_here(tasks, request, console, finished.put, under_way)
    else:
        running = running_on_cluster(
            tasks, request.scheduler, request.settings, console, finished.put
        )
    written: list[Path] = []
    whole: list[Path] = []
    with running, contextlib.ExitStack() as stack:
        stack.callback(console.end_progress)
        num_done = 0
        while num_done < len(jobs):
            console.show_progress(num_done, sum(under_way.copy().values()), len(jobs))
            try:
                job, outcome = finished.get(timeout=_TICK)
            except queue.Empty:
                continue
            num_done += 1
            under_way.pop(job, None)
            tally[outcome.status] += 1
            written += outcome.written
            if outcome.status is not Status.FAILED:
                whole += job.outputs
            for message in outcome.messages:
                console.warn(f"{job.source}: {message}")
    atomic.remove_leftovers(whole)
    _summarise(tally, written, request, console)
    _report_passed_over(inputs, console)
    return not tally[Status.FAILED]


@contextlib.contextmanager
def _running_here(
    tasks: list[Task],
    request: Request,
    console: Console,
    deliver: Callable[[tuple[Job, Outcome]], None],
    under_way: dict[Job, float],
) -> Iterator[None]:
    """Run tasks on threads: the codecs and the kernels all release the GIL."""
    cores = available_cores()
    num_threads = min(request.jobs or min(cores, MAX_DEFAULT_JOBS), len(tasks))
    resources = Resources(cores, num_threads)

    def work(task: Task) -> None:
        for each in run_task(task, request.settings, resources, under_way.__setitem__):
            deliver(each)

    pool = ThreadPoolExecutor(num_threads)
    try:
        with announcing_compilation(console):
            for task in tasks:
                pool.submit(work, task)
            yield
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _report_inputs(inputs: Inputs, request: Request, console: Console) -> None:
    for path, cause in inputs.failures:
        console.warn(f"{path}: {cause}")
    if inputs.earlier_results:
        console.say(
            f"Passed over {count(len(inputs.earlier_results), 'earlier result')}, such "
            f"as {inputs.earlier_results[0]}. Name one alone to enhance it again."
        )
    elif not inputs.sources and not inputs.failures:
        remedy = (
            "Check the name" if request.recursive else "--recursive enters subfolders"
        )
        listed = ", ".join(map(str, request.inputs))
        console.warn(f"There is no picture or video in {listed}. {remedy}.")
    if request.naming.save_map and any(
        isinstance(source.format, formats.VideoFormat) for source in inputs.sources
    ):
        console.warn("--save-map applies to pictures; videos get no map.")


def _report_passed_over(inputs: Inputs, console: Console) -> None:
    for paths, noun, reason in [
        (inputs.strays, "file", "Only pictures and videos are read."),
        (inputs.bundles, "library bundle", "To read one, name it and give -o."),
        (inputs.links, "linked folder", "To read one, name it."),
    ]:
        if paths:
            number = count(len(paths), noun)
            console.say(f"Passed over {number}, such as {paths[0]}. {reason}")


def _summarise(
    tally: Counter[Status], written: list[Path], request: Request, console: Console
) -> None:
    if tally.total() == 1 and not tally[Status.SKIPPED]:
        for path in written:
            console.say(f"Wrote {path}")
        return
    summary = f"Enhanced {count(tally[Status.DONE], 'file')}"
    if written:
        folder = request.naming.folder
        summary += f" into {folder}" if folder else f", such as {written[0]}"
    if tally[Status.SKIPPED]:
        summary += f"; {tally[Status.SKIPPED]} already done"
    if tally[Status.FAILED]:
        summary += f"; {tally[Status.FAILED]} failed"
    console.say(summary + ".")
