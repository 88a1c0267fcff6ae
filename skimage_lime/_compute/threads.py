"""Share work between threads, in bands of rows.

The calling thread works too, and takes whatever the pool has not started. So a
busy pool never blocks a call, calls may nest, and Ctrl-C takes effect after
one band.
"""

import contextlib
import functools
import math
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextvars import ContextVar
from pathlib import Path
from queue import SimpleQueue
from threading import Event, Lock, Thread
from typing import Any, TypeVar

Item = TypeVar("Item")
Value = TypeVar("Value")

# A few float32 planes of this size stay in a core's cache, and take far longer
# to compute than to hand to another thread.
BAND_PIXELS = 1 << 16
# A kernel has no temporaries, and each return to Python may wait for the GIL. So its
# bands are as large as an even share allows, if that is worth waking a thread for.
MIN_KERNEL_PIXELS, MAX_KERNEL_PIXELS = 1 << 16, 1 << 20
# joblib, Dask and batch systems set these in each worker, to share out the cores.
THREAD_LIMITS = ("OMP_NUM_THREADS", "NUMBA_NUM_THREADS")
# Set by `call_until`, for the thread that it runs on.
_stop: ContextVar[Event] = ContextVar("stop")


def available_cores() -> int:
    """Count the cores that this process may use, and is not asked to leave free."""
    if hasattr(os, "sched_getaffinity"):
        cores = len(os.sched_getaffinity(0))
    else:
        cores = os.cpu_count() or 1
    for name in THREAD_LIMITS:
        # OpenMP takes a list, whose first number is for the outermost level.
        with contextlib.suppress(ValueError):
            if (limit := int(os.environ.get(name, "").partition(",")[0])) > 0:
                cores = min(cores, limit)
    return math.ceil(min(cores, cpu_quota()))


class _Pool:
    """Threads that run jobs, started as they are needed.

    A solve hands over work many times, for a millisecond each. The futures of a
    ThreadPoolExecutor would add a tenth to that.
    """

    def __init__(self) -> None:
        self._jobs: SimpleQueue[Callable[[], None]] = SimpleQueue()
        self._size, self._most = 0, os.cpu_count() or 1

    def offer(self, job: Callable[[], None], count: int) -> None:
        """Have up to `count` threads run `job`, which must not raise."""
        # No thread starts while Python shuts down; the caller then works alone.
        with contextlib.suppress(RuntimeError):
            while self._size < min(count, self._most):
                Thread(target=self._serve, name="skimage_lime", daemon=True).start()
                self._size += 1
        for _ in range(min(count, self._size)):
            self._jobs.put(job)

    def _serve(self) -> None:
        while True:
            self._jobs.get()()


_pool = functools.cache(_Pool)

if hasattr(os, "register_at_fork"):
    # A forked child inherits the pool, but none of its threads.
    os.register_at_fork(after_in_child=_pool.cache_clear)


def offer(job: Callable[[], None], count: int) -> None:
    """Have up to `count` other threads run `job`, which must not raise, when free."""
    if count > 0:
        _pool().offer(job, count)


def for_each(
    task: Callable[[Item], object], items: Iterable[Item], workers: int
) -> None:
    """Call ``task(item)`` for every item, on at most `workers` threads."""
    waiting = deque(items)
    busy: list[contextlib.AbstractContextManager[bool]] = []
    failures: list[BaseException] = []

    def work() -> None:
        try:
            while True:
                try:
                    item = waiting.popleft()
                except IndexError:
                    return
                stop_if_asked()
                task(item)
        except BaseException as error:
            waiting.clear()  # The other threads stop too.
            failures.append(error)

    def assist() -> None:
        lock = Lock()
        with lock:
            busy.append(lock)
            work()

    offer(assist, min(workers, len(waiting)) - 1)
    work()
    for lock in busy:
        with lock:
            pass
    if failures:
        raise failures.pop(0)


@contextlib.contextmanager
def meanwhile(task: Callable[[], object], workers: int) -> Iterator[None]:
    """Run a task beside the block if a thread is free, or else after it.

    If the block raises, the task is either finished or never started.
    """
    waiting, running = deque([task]), Lock()
    failures: list[BaseException] = []

    def assist() -> None:
        with running:
            try:
                while waiting:
                    waiting.pop()()
            except BaseException as error:
                failures.append(error)

    offer(assist, min(workers - 1, 1))
    try:
        yield
        assist()
    finally:
        with running:
            waiting.clear()
    if failures:
        raise failures.pop()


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


@functools.lru_cache(256)
def split_for_kernel(
    shape: tuple[int, ...], workers: int, multiple: int = 1
) -> list[slice]:
    """Cut rows into few bands, for a kernel whose result does not depend on them."""
    num_pixels = shape[0] * shape[1]
    num_bands = workers * -(-num_pixels // (workers * MAX_KERNEL_PIXELS))
    pixels = max(num_pixels // num_bands, MIN_KERNEL_PIXELS)
    return split_rows(shape, pixels=pixels, multiple=multiple)


def for_bands(
    task: Callable[[slice], object], shape: tuple[int, ...], workers: int
) -> None:
    """Call ``task(rows)`` for every band of an array of this shape."""
    # An even number of bands leaves neither of two threads idle at the end. At twice
    # the usual size, they also wait for the GIL half as often.
    num_pixels = shape[0] * shape[1]
    num_pairs = math.ceil(round(num_pixels / (2 * BAND_PIXELS)) / 2)
    pixels = num_pixels // (2 * num_pairs) if num_pairs else BAND_PIXELS
    for_each(task, split_rows(shape, pixels=pixels), workers)


def run_kernel(
    kernel: Callable[..., object],
    shape: tuple[int, ...],
    workers: int,
    *arguments: object,
    multiple: int = 1,
) -> None:
    """Call ``kernel(*arguments, first_row, end_row)`` for every band."""
    bands = split_for_kernel(shape, workers, multiple)
    if len(bands) == 1:
        kernel(*arguments, 0, shape[0])
    else:
        for_each(lambda rows: kernel(*arguments, rows.start, rows.stop), bands, workers)


@functools.cache
def cpu_quota(root: Path = Path("/")) -> float:
    """Return the cores' worth of time that this process gets, or infinity.

    A process belongs to a control group, and the tightest quota of that group and
    those above it applies. A container sees its own group as the topmost.
    """
    try:
        memberships = (root / "proc/self/cgroup").read_text(errors="replace")
    except OSError:
        return math.inf
    quotas = [math.inf]
    for line in memberships.splitlines():
        controllers, _, name = line.partition(":")[2].partition(":")
        if not controllers:  # Version 2 of control groups.
            mount, files = "sys/fs/cgroup", ["cpu.max"]
        elif "cpu" in controllers.split(","):
            mount, files = (
                "sys/fs/cgroup/cpu",
                ["cpu.cfs_quota_us", "cpu.cfs_period_us"],
            )
        else:
            continue
        group = Path(name.lstrip("/"))
        for folder in group, *group.parents:
            # No limit is written as "max" or as -1.
            with contextlib.suppress(OSError, ValueError):
                texts = [(root / mount / folder / file).read_text() for file in files]
                granted, period = map(int, " ".join(texts).split())
                if granted > 0 and period > 0:
                    quotas.append(granted / period)
    return min(quotas)


def call_until(stop: Event, function: Callable[..., Value], *arguments: Any) -> Value:
    """Return a function's value, or raise `CancelledError` soon after `stop` is set."""
    token = _stop.set(stop)
    try:
        return function(*arguments)
    finally:
        _stop.reset(token)


def stop_if_asked() -> None:
    """End this thread's `call_until`, if its result is no longer wanted."""
    if (stop := _stop.get(None)) and stop.is_set():
        raise CancelledError
