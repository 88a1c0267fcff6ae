"""The entry point: run a command line, and end with a status, never a traceback."""

import atexit
import contextlib
import gc
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from types import FrameType
from typing import NoReturn

from .._files import atomic
from .arguments import parse_arguments
from .console import Console, send
from .errors import explain
from .options import UsageError

FAILURE = 1
WRONG_USAGE = 2
# Ctrl-C, kill, a closed terminal, and Ctrl-Break on Windows.
_STOP_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    console = Console()
    with _stopping_on_signals():
        try:
            return 0 if _run(argv, console) else FAILURE
        except UsageError as error:
            console.warn(str(error))
            return WRONG_USAGE
        except KeyboardInterrupt as stop:
            _stop_now(console, stop.args[0] if stop.args else signal.SIGINT)
        except Exception as error:
            console.warn(explain(error))
            return FAILURE
        finally:
            send(sys.stdout, "")  # Flush --help here, where a closed pipe is handled.


def _run(argv: Sequence[str] | None, console: Console) -> bool:
    request = parse_arguments(argv)

    # Imported late, so that --help and mistakes are answered at once.
    with _sparing_collection(own_process=argv is None):
        from .libraries import quiet_libraries

        if request.demo:
            from .demo import run_demo as run
        else:
            from .batch import run_batch as run

    with quiet_libraries():
        return run(request, console)


@contextlib.contextmanager
def _sparing_collection(*, own_process: bool) -> Iterator[None]:
    """Keep Python from searching modules for garbage, as they load and at the exit."""
    if not own_process:
        yield
        return
    atexit.register(gc.freeze)
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


@contextlib.contextmanager
def _stopping_on_signals() -> Iterator[None]:
    """Treat each request to stop like Ctrl-C, unless it is ignored, as under nohup."""

    def interrupt(number: int, frame: FrameType | None) -> None:
        for each in heeded:  # A closing terminal signals twice.
            signal.signal(each, signal.SIG_IGN)
        raise KeyboardInterrupt(number)

    known = [each for each in signal.Signals if each.name in _STOP_SIGNALS]
    heeded = [each for each in known if signal.getsignal(each) != signal.SIG_IGN]
    with contextlib.ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for each in heeded:
                stack.callback(signal.signal, each, signal.signal(each, interrupt))
        yield


def _stop_now(console: Console, signal_number: int) -> NoReturn:
    """Exit without waiting for threads that are deep in a solve or a codec."""
    atomic.abandon()
    console.warn("Stopped. Finished files are whole, and --skip-existing resumes.")
    os._exit(128 + signal_number)
