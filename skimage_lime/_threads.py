"""Share work between threads, in bands of rows.

The calling thread works too, and takes whatever the pool has not started. So a
busy pool never blocks a call, calls may nest, and Ctrl-C takes effect after
one band.
"""

import contextlib
import functools
import os
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

Item = TypeVar("Item")

# A few float32 planes of this size stay in a core's cache, and take far longer
# to compute than to hand to another thread.
BAND_PIXELS = 1 << 16


def available_cores() -> int:
    """Count the cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@functools.cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(os.cpu_count(), thread_name_prefix="skimage_lime")


if hasattr(os, "register_at_fork"):
    # A forked child inherits the pool, but none of its threads.
    os.register_at_fork(after_in_child=_pool.cache_clear)


def for_each(
    task: Callable[[Item], object], items: Iterable[Item], workers: int
) -> None:
    """Call ``task(item)`` for every item, on at most `workers` threads."""
    waiting = deque(items)

    def work() -> None:
        try:
            while True:
                try:
                    item = waiting.popleft()
                except IndexError:
                    return
                task(item)
        finally:
            waiting.clear()  # After a failure, the other threads stop too.

    helpers = []
    # No thread starts while Python shuts down; the caller then works alone.
    with contextlib.suppress(RuntimeError):
        for _ in range(min(workers, len(waiting)) - 1):
            helpers.append(_pool().submit(work))
    try:
        work()
    finally:
        started = [helper for helper in helpers if not helper.cancel()]
        if started:
            wait(started)
    for helper in started:
        helper.result()


def split_rows(
    shape: tuple[int, ...], *, pixels: int = BAND_PIXELS, multiple: int = 1
) -> list[slice]:
    """Cut rows into even bands of about `pixels`, and a `multiple` of rows.

    The bands depend on the shape alone, so results do not depend on the number
    of threads.
    """
    num_rows, num_cols = shape[:2]
    num_bands = max(1, round(num_rows * num_cols / pixels))
    height = max(1, -(-num_rows // (num_bands * multiple))) * multiple
    return [
        slice(top, min(top + height, num_rows)) for top in range(0, num_rows, height)
    ]


def for_bands(
    task: Callable[[slice], object], shape: tuple[int, ...], workers: int
) -> None:
    """Call ``task(rows)`` for every band of an array of this shape."""
    for_each(task, split_rows(shape), workers)


def run_kernel(
    kernel: Callable[..., object],
    shape: tuple[int, ...],
    workers: int,
    *arguments: object,
    multiple: int = 1,
) -> None:
    """Call ``kernel(*arguments, first_row, end_row)`` for every band."""
    bands = split_rows(shape, multiple=multiple)
    if len(bands) == 1:
        kernel(*arguments, 0, shape[0])
    else:
        for_each(lambda rows: kernel(*arguments, rows.start, rows.stop), bands, workers)
