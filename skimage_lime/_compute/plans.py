"""Share many short steps between threads, without returning to Python between them.

Waking a thread takes as long as a step on a small grid. So all threads call the same
kernel once, and take their tasks from a *plan*::

    index = claim_task(worker)
    while index >= 0:
        ...  # Do what worker.tasks[index] says.
        finish_task(worker)
        index = claim_task(worker)

A plan is a list of stages. The tasks of a stage may run at the same time, once all
earlier stages are done. The n-th task of each stage is meant for the n-th thread, whose
cache still holds what it worked on. But a task that is left waiting is taken by any
thread, so any one of them can finish the plan alone.
"""

import itertools
import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numba import types

from .._types import Array
from .jit import helper
from .simd.vectors import operation
from .threads import offer, stop_if_asked

# A task's row starts with the bounds of its stage, and goes on with its description.
STAGE_START, STAGE_END, DESCRIPTION = range(3)
# A thread looks this often for a task of its own before it takes another's: about 2 µs.
COURTESY = 1_000
# After this many looks, or about 1 ms, it sleeps, in case the thread that it waits
# for needs its core.
PATIENCE, SLEEP_SECONDS = 500_000, 5e-5


class Plan(NamedTuple):
    """A row of integers for each task, and how many threads can work at once."""

    tasks: Array
    threads: int


class Worker(NamedTuple):
    """One thread's view of a plan in progress.

    `claimed` has a flag for each task, and `finished` holds their count.
    """

    tasks: Array
    claimed: Array
    finished: Array
    number: int


def make_plan(stages: Iterable[Sequence[Sequence[int]]]) -> Plan:
    """List the tasks of all stages. Each is described by as many integers."""
    tasks: list[tuple[int, ...]] = []
    threads = 1
    for stage in stages:
        tasks += [(len(tasks), len(tasks) + len(stage), *task) for task in stage]
        threads = max(threads, len(stage))
    return Plan(np.array(tasks, np.intp), threads)


def run_plan(kernel: Callable[..., None], plan: Plan, *arguments: object) -> None:
    """Call ``kernel(worker, *arguments)`` on each thread until all tasks are done."""
    stop_if_asked()
    claimed, finished = np.zeros(len(plan.tasks), np.intp), np.zeros(1, np.intp)
    failures: list[Exception] = []

    def work(number: int) -> None:
        worker = Worker(plan.tasks, claimed, finished, number)
        try:
            kernel(worker, *arguments)
            while finished[0] < len(plan.tasks) and not failures:
                time.sleep(SLEEP_SECONDS)
                kernel(worker, *arguments)
        except Exception as error:  # Its task will never finish, so all must stop.
            failures.append(error)

    numbers = itertools.count(1)
    offer(lambda: work(next(numbers)), plan.threads - 1)
    work(0)
    if failures:
        raise failures[0]


@helper
def claim_task(worker: Worker) -> int:
    """Wait for a task, and return its index; or -1 to return to Python."""
    tasks, claimed, finished, number = worker
    stage, looks = -1, 0
    while looks < PATIENCE:
        done = _read(finished, 0)
        if done >= len(tasks):
            break
        start, end = tasks[done, STAGE_START], tasks[done, STAGE_END]
        looks = looks + 1 if start == stage else 0
        stage = start
        index = start + (number if looks < COURTESY else looks % (end - start))
        free = index < end and _read(claimed, index) == 0
        if free and _increase_from(claimed, index, 0, 1):
            return index  # type: ignore[no-any-return]
    return -1


@helper
def finish_task(worker: Worker) -> None:
    """Publish the results of the task that this thread claimed last."""
    while not _increase_from(worker.finished, 0, _read(worker.finished, 0), 1):
        pass


@helper
def end_plan(worker: Worker) -> None:
    """Drop all later stages. Only a task that is alone in its stage may do so."""
    _increase_from(worker.finished, 0, _read(worker.finished, 0), len(worker.tasks))


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    counts = context.make_array(signature.args[0])(context, builder, values[0])
    return builder.gep(counts.data, [values[1]])


@operation
def _read(_: Any, counts: Any, index: Any) -> Any:
    """Read a count that other threads change, and see all that they wrote before."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _address(context, builder, signature, values)
        return builder.load_atomic(address, "acquire", types.intp.bitwidth // 8)

    return types.intp(counts, types.intp), emit


@operation
def _increase_from(_: Any, counts: Any, index: Any, old: Any, amount: Any) -> Any:
    """Add to a count and return True, unless another thread has changed it."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _address(context, builder, signature, values)
        new = builder.add(values[2], values[3])
        return builder.extract_value(
            builder.cmpxchg(address, values[2], new, "seq_cst"), 1
        )

    return types.boolean(counts, types.intp, types.intp, types.intp), emit
