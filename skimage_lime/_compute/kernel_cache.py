"""Numba's cache of machine code, made safe to upgrade and quick to read.

Numba renews a kernel only when the kernel's own file changes. But helpers, constants
and vector operations from other files are compiled into it, and pip leaves the cache
behind when it upgrades a package. So the cache is stamped with every file that the
kernel's file imports from this package, directly or not.
"""

import contextlib
import functools
import hashlib
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from numba import config
from numba.core.caching import FunctionCache

# The package imports itself only relatively. Parsing its files would take far longer.
_RELATIVE_IMPORT = re.compile(r"\n *from (\.+)([\w.]*) import (\([^)]*|.*)")
# Numba's runtime, which counts references, exports names that start so.
_RUNTIME_SYMBOL = b"NRT_"


class KernelCache(FunctionCache):  # type: ignore[misc]
    """A cache that, when it is outdated, damaged or full, costs only a compilation."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file._source_stamp = (
            self._cache_file._source_stamp,  # Raises if Numba stamps in another way.
            _fingerprint(Path(function.__code__.co_filename)),
            config.BOUNDSCHECK,
        )

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the compiled kernel, or None.

        Numba's own method first loads the whole compiler and SciPy's linear algebra,
        which takes longer than enhancing a photograph.
        """
        try:
            stored = self._cache_file.load(
                self._index_key(signature, context.codegen())
            )
            if stored is None:
                return None
            _, _, (machine_code, _) = stored[0]
            if _RUNTIME_SYMBOL in machine_code:
                context.refresh()
            return self._impl.rebuild(context, stored)
        except Exception:  # Unpickling a damaged file can raise anything.
            with contextlib.suppress(Exception):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Store the compiled kernel, if there is room."""
        with contextlib.suppress(Exception):
            super().save_overload(signature, compiled)


def imported_files(path: Path) -> set[Path]:
    """Return a source file, and those that it imports relatively, directly or not."""
    found, waiting = {path}, [path]
    while waiting:
        new = _direct_imports(waiting.pop()) - found
        found |= new
        waiting += new
    return found


@functools.cache
def _fingerprint(path: Path) -> bytes:
    sources = sorted(map(_read, imported_files(path)))
    return hashlib.sha256("".join(sources).encode()).digest()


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
