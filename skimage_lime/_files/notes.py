"""Gather what the user should know about a file, such as what it loses."""

import contextlib
import re
from collections.abc import Iterable, Iterator
from contextvars import ContextVar

_notes: ContextVar[list[str]] = ContextVar("notes")
# A note is one line.
_MAX_NAMES = 12


def note(message: str) -> None:
    """Tell the user something about the file at hand, once it is done."""
    notes = _notes.get([])
    if message not in notes:
        notes.append(message)


def note_lost(blocks: Iterable[str]) -> None:
    """Name the blocks of metadata that a file has, and that its result will lack."""
    names = list(dict.fromkeys(blocks))
    if len(names) > _MAX_NAMES:
        names[_MAX_NAMES:] = [f"and {len(names) - _MAX_NAMES} more"]
    if names:
        note(f"This metadata is not kept: {', '.join(names)}.")


def label_of(block: bytes) -> str:
    """Return the text that a block starts with, as far as it is safe to print."""
    return re.split(rb"[^\w :/.+-]", block[:40])[0].decode().strip()


@contextlib.contextmanager
def collecting_notes() -> Iterator[list[str]]:
    """Gather this thread's notes in a new list."""
    notes: list[str] = []
    token = _notes.set(notes)
    try:
        yield notes
    finally:
        _notes.reset(token)
