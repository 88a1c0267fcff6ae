"""Everything that the command prints: lines, and a progress bar."""

import contextlib
import os
import sys
import threading
import time
import unicodedata
from pathlib import Path
from typing import Any, TextIO

PROGRAM = "skimage-lime"
# Work that ends sooner than this, in seconds, shows no bar.
BAR_DELAY = 1.0
_BAR_FORMAT = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
# These would reorder the rest of the line.
_DIRECTION_CONTROLS = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}


def printable(text: str) -> str:
    """Escape whatever a terminal would obey, and the bytes of undecodable names."""
    return "".join(map(_escape, text))


def _escape(character: str) -> str:
    if "\udc80" <= character <= "\udcff":
        return f"\\x{ord(character) - 0xDC00:02x}"
    if (
        unicodedata.category(character) in ("Cc", "Cs", "Zl", "Zp")
        or unicodedata.bidirectional(character) in _DIRECTION_CONTROLS
    ):
        return character.encode("unicode_escape").decode()
    return character


def count(number: int, noun: str) -> str:
    """Write a number with its noun, as in "2 files"."""
    return f"{number} {noun}" + ("" if number == 1 else "s")


def send(stream: TextIO | None, text: str) -> None:
    """Write and flush. If nobody reads any more, the work goes on in silence."""
    if stream is None:
        return
    encoding = stream.encoding or "utf-8"
    try:
        stream.write(text.encode(encoding, "backslashreplace").decode(encoding))
        stream.flush()
    except OSError:
        # Python flushes again as it exits, and would complain then.
        with contextlib.suppress(OSError), Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())


class Console:
    """Prints whole lines from any thread, above the progress bar."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._started = time.monotonic()
        self._bar: Any = None

    def say(self, message: str) -> None:
        """Tell what was done, on standard output."""
        self._print(sys.stdout, message)

    def warn(self, message: str) -> None:
        """Tell of a failure, a loss or a delay, on standard error."""
        self._print(sys.stderr, f"{PROGRAM}: {message}")

    def show_progress(self, finished: int, under_way: float, total: int) -> None:
        """Draw the bar on a terminal; `under_way` sums fractions of running jobs."""
        on_terminal = sys.stderr is not None and sys.stderr.isatty()
        if not on_terminal or time.monotonic() - self._started < BAR_DELAY:
            return
        from tqdm import tqdm

        with self._lock:
            if self._bar is None:
                self._bar = tqdm(
                    total=total,
                    initial=finished + under_way,
                    bar_format=_BAR_FORMAT,
                    leave=False,
                    dynamic_ncols=True,
                )
            self._bar.n = min(finished + under_way, total)
            self._bar.set_description_str(f"{finished}/{count(total, 'file')}")

    def end_progress(self) -> None:
        """Take the bar away."""
        with self._lock:
            if self._bar is not None:
                self._bar.close()
                self._bar = None

    def _print(self, stream: TextIO | None, line: str) -> None:
        with self._lock:
            if self._bar is not None:
                self._bar.clear()
            send(stream, printable(line) + "\n")
