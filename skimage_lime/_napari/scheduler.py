"""Run previews and full results off the interface's thread, the newest first.

Each kind has a thread of its own, so previews go on while an outdated full result
stops, which can take a moment. The threads never touch the interface: it asks for what
is ready.
"""

import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from threading import Event
from typing import Generic, TypeVar

from .._compute.threads import call_until

Request = TypeVar("Request")
Result = TypeVar("Result")

# Seconds without a change before the full result starts: longer than the pauses of a
# hand that is still dragging.
REST = 0.3


class Scheduler(Generic[Request, Result]):
    """Calls ``preview(request)`` at once, and ``finish`` on its result after a rest."""

    def __init__(
        self,
        preview: Callable[[Request], Result],
        finish: Callable[[Result], Result],
        rest: float = REST,
    ) -> None:
        self._preview, self._finish, self._rest = preview, finish, rest
        self._threads = ThreadPoolExecutor(2, "skimage_lime_napari")
        self._waiting: Request | None = None
        self._previewing: Future[Result] | None = None
        self._resting: Result | None = None
        self._finishing: Future[Result] | None = None
        self._outdated: Future[Result] | None = None
        self._stop = Event()  # Of the newest full result.
        self._cancelled = False
        self._changed_at = 0.0

    @property
    def busy(self) -> bool:
        """Whether a result is still to come."""
        previewing = None if self._cancelled else self._previewing
        stages = self._waiting, previewing, self._resting, self._finishing
        return any(stage is not None for stage in stages)

    def submit(self, request: Request) -> None:
        """Replace whatever was asked for before. A running preview is still given."""
        self._drop_full_result()
        self._waiting, self._changed_at = request, time.monotonic()
        self._start()

    def cancel(self) -> None:
        """Give nothing of what was asked for so far."""
        self._drop_full_result()
        self._waiting, self._cancelled = None, self._previewing is not None

    def poll(self, patience: float = 0) -> Result | None:
        """Return a result that is newer than all before, or raise what stopped it.

        A running preview is given `patience` seconds to end.
        """
        if self._previewing:
            wait([self._previewing], patience)
        try:
            return self._collect()
        finally:
            self._start()

    def _drop_full_result(self) -> None:
        self._stop.set()
        self._outdated = self._finishing or self._outdated
        self._resting = self._finishing = None

    def _collect(self) -> Result | None:
        if (done := self._finishing) and done.done():
            self._finishing = None
            return done.result()
        if not ((done := self._previewing) and done.done()):
            return None
        unwanted = self._cancelled or (self._waiting is not None and done.exception())
        self._previewing, self._cancelled = None, False
        if unwanted:
            return None
        if self._waiting is None:
            self._resting = done.result()
        return done.result()

    def _start(self) -> None:
        if self._waiting is not None and self._previewing is None:
            self._previewing = self._threads.submit(self._preview, self._waiting)
            self._waiting = None
        if self._outdated and self._outdated.done():
            self._outdated = None
        rested = time.monotonic() - self._changed_at >= self._rest
        if self._resting is not None and rested and self._outdated is None:
            self._stop = Event()
            self._finishing = self._threads.submit(
                call_until, self._stop, self._finish, self._resting
            )
            self._resting = None
