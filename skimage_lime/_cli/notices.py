"""Turn what libraries would print into the command's own lines."""

import contextlib
import logging
import threading
import warnings
from collections.abc import Iterator
from contextvars import ContextVar
from typing import Any

from .._conventions.iteration import ConvergenceWarning
from .console import Console

_notes: ContextVar[list[str]] = ContextVar("notes")


def note(message: str) -> None:
    """Tell the user something about the file at hand, once it is done."""
    notes = _notes.get([])
    if message not in notes:
        notes.append(message)


@contextlib.contextmanager
def collecting_notes() -> Iterator[list[str]]:
    """Gather this thread's notes in a new list."""
    notes: list[str] = []
    token = _notes.set(notes)
    try:
        yield notes
    finally:
        _notes.reset(token)


@contextlib.contextmanager
def quiet_libraries() -> Iterator[None]:
    """Hide the decoders' warnings and logs: what matters in them is checked for."""

    def show(message: object, category: type[Warning], *_: object) -> None:
        if issubclass(category, ConvergenceWarning):
            note("The solver stopped before it converged. Try another --solver.")

    with warnings.catch_warnings():
        warnings.simplefilter("always", UserWarning)
        warnings.showwarning = show  # type: ignore[assignment]
        logging.disable()
        try:
            yield
        finally:
            logging.disable(logging.NOTSET)


@contextlib.contextmanager
def announcing_compilation(console: Console) -> Iterator[None]:
    """Print one line if Numba has to compile, which loading its cache is not."""
    from numba.core import event

    announced = threading.Lock()

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: Any) -> None:
            if announced.acquire(blocking=False):
                console.warn("Compiling for this processor; later runs start sooner.")

        def on_end(self, _: Any) -> None:
            """Numba requires this method."""

    with event.install_listener("numba:compile", Listener()):
        yield
