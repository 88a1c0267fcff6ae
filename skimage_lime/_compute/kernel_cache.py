"""A cache of machine code that can only ever give the code of today's sources.

Numba's own cache renews a kernel only when the kernel's own file changes, though
helpers and constants from other files are compiled into it. It also writes an index
before the numbered file that the index names, so a failed write leaves the index
pointing to older code.

This one has no index. Each file is named by a hash of all that its code depends on,
and gets that name only once it is whole.
"""

import contextlib
import functools
import hashlib
import pickle
import re
import secrets
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

# The package imports itself only relatively. Parsing its files would take far longer.
_RELATIVE_IMPORT = re.compile(r"\n *from (\.+)([\w.]*) import (\([^)]*|.*)")
# Numba's runtime, which counts references, exports names that start so.
_RUNTIME_SYMBOL = b"NRT_"
# In hexadecimal digits. Windows limits the length of a path.
_HASH_LENGTH = 16


class KernelCache(FunctionCache):  # type: ignore[misc]
    """A cache that, when it is outdated, damaged or full, costs only a compilation.

    It raises if a source has changed since the time `loaded`, as in an upgrade under a
    running program: the code in memory may then be that of neither version.
    """

    def __init__(self, function: Callable[..., Any], loaded: float) -> None:
        super().__init__(function)
        own = Path(function.__code__.co_filename)
        sources = imported_files(own)
        if any(loaded < _last_change(path) <= time.time() for path in sources):
            raise RuntimeError("the sources have changed since they were imported")
        name = re.sub("[<>]", "", function.__qualname__)
        self._any_version = f"{own.stem}.{name}-"
        line = function.__code__.co_firstlineno
        self._this_version = f"{self._any_version}{_fingerprint(own)}-"
        self._build = line, sys.version, numba.__version__, numba.config.BOUNDSCHECK

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the compiled kernel, or None.

        Numba's own method first loads the whole compiler and SciPy's linear algebra,
        which takes longer than enhancing a photograph.
        """
        with contextlib.suppress(Exception):
            content = self._path(signature, context.codegen()).read_bytes()
            checksum, data = content[:_HASH_LENGTH], content[_HASH_LENGTH:]
            if checksum.decode() == _hash(data):
                stored = pickle.loads(data)
                _, _, (machine_code, _) = stored[0]
                if _RUNTIME_SYMBOL in machine_code:
                    context.refresh()
                return self._impl.rebuild(context, stored)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Store the compiled kernel, if there is room, in place of older versions."""
        with contextlib.suppress(Exception):
            if self._impl.check_cachable(compiled):
                self._impl.locator.ensure_cache_path()
                self._remove_other_versions()
                data = dumps(self._impl.reduce(compiled))
                path = self._path(signature, compiled.codegen)
                _write_whole(path, _hash(data).encode() + data)

    def _path(self, signature: Any, codegen: Any) -> Path:
        _, *processor_and_closure = self._index_key(signature, codegen)
        variant = list(map(_spell, signature)), processor_and_closure, self._build
        name = f"{self._this_version}{_hash(repr(variant).encode())}.nbc"
        return Path(self.cache_path, name)

    def _remove_other_versions(self) -> None:
        for path in Path(self.cache_path).glob(f"{self._any_version}*"):
            if not path.name.startswith(self._this_version):
                with contextlib.suppress(OSError):
                    path.unlink()


def _spell(kind: Any) -> object:
    """Describe a type alike in every process. Its name omits a tuple's fields."""
    if isinstance(kind, numba.types.BaseTuple):
        return str(kind), getattr(kind, "fields", ()), list(map(_spell, kind))
    return str(kind)


def _write_whole(path: Path, content: bytes) -> None:
    partial = path.with_suffix(f".{secrets.token_hex(4)}")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _hash(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:_HASH_LENGTH]


def _last_change(path: Path) -> float:
    # Some installers link or copy a file with its old time of modification.
    status = path.stat()
    return max(status.st_mtime, status.st_ctime)


def imported_files(path: Path) -> set[Path]:
    """Return a source file, and those that it imports relatively, directly or not."""
    found, waiting = {path}, [path]
    while waiting:
        new = _direct_imports(waiting.pop()) - found
        found |= new
        waiting += new
    return found


@functools.cache
def _fingerprint(path: Path) -> str:
    return _hash("".join(map(_read, sorted(imported_files(path)))).encode())


@functools.cache
def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8")


@functools.cache
def _direct_imports(path: Path) -> set[Path]:
    candidates = []
    for dots, module, names in _RELATIVE_IMPORT.findall("\n" + _read(path)):
        stem = path.parents[len(dots) - 1].joinpath(*module.split("."))
        if stem.is_dir():  # What is imported from a package may be a module itself.
            for name in "__init__", *re.findall(r"\w+", names):
                candidates += [stem / f"{name}.py", stem / name / "__init__.py"]
        else:
            candidates.append(stem.with_suffix(".py"))
    return set(filter(Path.is_file, candidates))
