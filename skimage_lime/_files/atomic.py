"""Write a file under a temporary name, and give it its own only once it is whole."""

import contextlib
import errno
import hashlib
import os
import secrets
import threading
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

from .errors import cannot_write

_unfinished: dict[Path, BinaryIO] = {}
_creating = threading.Lock()


def already_exists(target: Path) -> FileExistsError:
    """Make the error for an output that is in the way."""
    return FileExistsError(
        errno.EEXIST, f"{target} already exists. Pass `overwrite=True` to replace it."
    )


@contextlib.contextmanager
def writing(target: Path, *, overwrite: bool) -> Iterator[BinaryIO]:
    """Yield an open, empty file that becomes `target` if the block succeeds."""
    partial = target.with_name(f"{_prefix(target)}-{secrets.token_hex(4)}.part")
    try:
        with explaining(target):
            with contextlib.suppress(FileExistsError):  # A file there fails below.
                target.parent.mkdir(parents=True, exist_ok=True)
            with _creating:
                file = _unfinished[partial] = partial.open("x+b")
        yield file
        with explaining(target):
            file.flush()
            os.fsync(file.fileno())
            file.close()
            _publish(partial, target, overwrite)
    except Exception:
        # A run that finishes the same target first takes this file for a leftover.
        if os.path.lexists(target) and not (overwrite or os.path.lexists(partial)):
            raise already_exists(target) from None
        raise
    finally:
        _remove(partial)
        _unfinished.pop(partial, None)


@contextlib.contextmanager
def explaining(target: Path) -> Iterator[None]:
    """Take the system's errors in this block for failures to write `target`."""
    try:
        yield
    except FileExistsError:
        raise already_exists(target) from None
    except OSError as error:
        raise cannot_write(target, error) from error


def abandon() -> None:
    """Remove the files being written, and let no more begin, before a forced exit."""
    _creating.acquire()
    for partial in _unfinished.copy():
        _remove(partial)


def remove_leftovers(targets: Iterable[Path]) -> None:
    """Remove what killed processes had written of these files, which are now whole."""
    prefixes = {target.with_name(_prefix(target)) for target in targets}
    for folder in {prefix.parent for prefix in prefixes}:
        with contextlib.suppress(OSError):
            for partial in folder.glob(".skimage-lime-*-*.part"):
                if folder / partial.name.rpartition("-")[0] in prefixes:
                    _remove(partial)


def _prefix(target: Path) -> str:
    # A digest, since the name itself may be as long as a name can be.
    digest = hashlib.sha256(os.fsencode(target.name)).hexdigest()
    return f".skimage-lime-{digest[:16]}"


def _publish(partial: Path, target: Path, overwrite: bool) -> None:
    if not overwrite:
        try:
            os.link(partial, target)  # Unlike a rename, this never replaces a file.
            return
        except OSError:  # The name is taken, or the disk has no links, as with FAT.
            if os.path.lexists(target):
                raise FileExistsError from None
    partial.replace(target)


def _remove(path: Path) -> None:
    if file := _unfinished.get(path):  # Windows removes no file that is open.
        with contextlib.suppress(OSError):
            file.close()
    with contextlib.suppress(OSError):
        path.unlink()
