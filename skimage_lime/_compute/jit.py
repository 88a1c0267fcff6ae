"""Compile kernels on first use, and keep them on disk where that is possible.

Kernels allocate nothing: their wrappers do. That lets Numba drop its reference
counting, whose atomic operations would make threads fight over every row view.

That option, the cache and the guard on forks use parts of Numba that are not public.
Where a version of Numba lacks one of them, kernels do without it.
"""

import contextlib
import os
import time
from collections.abc import Callable
from typing import Any, NoReturn, TypeVar, cast

import numba

from .._types import Array

Function = TypeVar("Function", bound=Callable[..., Any])

# Fused multiply-add, and minima and maxima in one instruction. Nothing here lets
# the compiler reorder sums, which would bring back the cancellation we avoid.
_FAST_MATH = {"contract", "nnan", "nsz"}
_LOADED = time.time()


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    return _cached(function, _FAST_MATH)


def summing_kernel(function: Function) -> Function:
    """Compile a function whose sums may be reordered, so that they vectorise."""
    return _cached(function, _FAST_MATH | {"reassoc"})


def helper(function: Function) -> Function:
    """Compile a function that only kernels call, into each of its callers."""
    inlined = _if_known(no_cpython_wrapper=True, forceinline=True)
    return cast(Function, _compile(function, _FAST_MATH, **inlined))


def read_only(array: Array) -> Array:
    """Return a view that is never writeable, so that a kernel compiles only once."""
    view = array.view()
    view.flags.writeable = False
    return view


def _cached(function: Function, fastmath: set[str]) -> Function:
    if numba.config.DISABLE_JIT:
        return cast(Function, _refuse_to_interpret)
    dispatcher = _compile(function, fastmath)
    # No folder can be written, an upgrade is under way, or Numba has changed inside.
    with contextlib.suppress(Exception):
        from .kernel_cache import KernelCache

        dispatcher._cache = KernelCache(function, _LOADED)
    return cast(Function, dispatcher)


def _compile(function: Function, fastmath: set[str], **options: Any) -> Any:
    return numba.njit(
        function,
        nogil=True,
        fastmath=fastmath,
        error_model="numpy",  # A test for zero in each division prevents vectorising.
        **_if_known(_nrt=False, no_cfunc_wrapper=True, no_rewrites=True),
        **options,
    )


def _if_known(**options: bool) -> dict[str, bool]:
    """Keep those options that this version of Numba has."""
    try:
        known = numba.core.registry.cpu_target.options
    except AttributeError:
        return {}
    return {name: value for name, value in options.items() if hasattr(known, name)}


def _refuse_to_interpret(*_: object) -> NoReturn:
    raise RuntimeError(
        "NUMBA_DISABLE_JIT is set, but skimage_lime's kernels use vector instructions "
        "that run only when compiled. Unset NUMBA_DISABLE_JIT, or set it to 0."
    )


def _fork_between_compilations() -> None:
    """Have a fork wait for the compiler, whose locks a child could never free."""
    from llvmlite.binding.ffi import lib
    from numba.core.compiler_lock import global_compiler_lock

    # A fork takes them in the reverse of this order, as the compiler does.
    for lock in lib._lock._lock, global_compiler_lock._lock:
        os.register_at_fork(
            before=lock.acquire,
            after_in_parent=lock.release,
            after_in_child=lock.release,
        )


with contextlib.suppress(ImportError, AttributeError):  # Windows has no fork, either.
    _fork_between_compilations()
