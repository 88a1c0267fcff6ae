"""Checks of scalar parameters, with errors that say what is allowed."""

import contextlib
import math
import numbers
from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from .._compute.threads import available_cores

# Of a voxel's sides. Slices so far apart are independent long before.
MAX_ASPECT = 1e6


def _scalar(value: object) -> object:
    return value.item() if isinstance(value, np.ndarray) and not value.ndim else value


def check_number(
    name: str,
    value: object,
    *,
    low: float = 0.0,
    high: float = math.inf,
    above: bool = False,
) -> float:
    """Return a finite number from `low` (or `above` it) to `high`, as a float."""
    value = _scalar(value)
    if isinstance(value, numbers.Real):
        number = float(value)
        if (
            math.isfinite(number)
            and low <= number <= high
            and (number > low or not above)
        ):
            return number
    allowed = f"above {low:g}" if above else f"of at least {low:g}"
    if high < math.inf:
        allowed += f" and at most {high:g}"
    raise ValueError(f"`{name}` must be a finite number {allowed}, not {value!r}.")


def check_count(
    name: str, value: object, *, low: int = 1, high: float = math.inf
) -> int:
    """Return a whole number from `low` to `high`, as an int."""
    value = _scalar(value)
    whole = isinstance(value, numbers.Integral) and not isinstance(value, bool)
    if whole and low <= (count := int(value)) <= high:  # type: ignore[call-overload]
        return int(count)
    allowed = f"of at least {low}" if high == math.inf else f"from {low} to {high}"
    raise ValueError(f"`{name}` must be an integer {allowed}, not {value!r}.")


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    """Refuse anything but one of the named choices."""
    if not (isinstance(value, str) and value in choices):
        listed = ", ".join(map(repr, choices))
        raise ValueError(f"`{name}` must be one of {listed}, not {value!r}.")


def check_flag(name: str, value: object) -> bool:
    """Return True or False, and refuse a word such as "no", which is true."""
    if isinstance(value, numbers.Integral | np.bool_) and value in (0, 1):
        return bool(value)
    raise ValueError(f"`{name}` must be True or False, not {value!r}.")


def check_eps(eps: object) -> float:
    """Return a guard against division by zero that float32 can square."""
    return check_number("eps", eps, low=1e-18, high=1e18)


def check_gamma(gamma: object, *, low: float = 0.0) -> float:
    """Return a power of the illumination that float32 can work with."""
    return check_number("gamma", gamma, low=low, high=1000)


def check_sigma(sigma: object) -> float:
    """Return the width of a Gaussian, whose cost grows with it."""
    return check_number("sigma", sigma, high=1000)


def check_spacing(spacing: Any, ndim: int) -> tuple[float, ...]:
    """Return a pixel's sides over its shortest, or nothing if they are equal."""
    if spacing is None or (isinstance(spacing, int) and spacing > 0):
        return ()
    if np.shape(spacing) not in ((), (ndim,)):
        raise ValueError(
            f"`spacing` must have one length for each of the {ndim} axes other than "
            f"the channels, not {spacing!r}."
        )
    lengths = np.broadcast_to(np.array(spacing, object), ndim)
    sides = [check_number("spacing", side, above=True) for side in lengths]
    if max(sides) > MAX_ASPECT * min(sides):
        raise ValueError(
            f"`spacing` has lengths over {MAX_ASPECT:g} times apart: {spacing!r}. Give "
            "them all in one unit."
        )
    return () if len(set(sides)) == 1 else tuple(side / min(sides) for side in sides)


def check_clip(clip: object, dtype: DTypeLike | None) -> bool:
    """Return whether to clip at white, which an integer result must."""
    if check_flag("clip", clip):
        return True
    with contextlib.suppress(TypeError):
        if dtype is None or np.dtype(dtype).kind == "f":
            return False
    raise ValueError(
        "clip=False needs a float result, to hold values above white. Leave `dtype` "
        f"out, or pass a float type in place of {dtype!r}."
    )


def check_max_size(max_size: object) -> int | None:
    """Return the longest side to solve at, or None for the full size."""
    return None if max_size is None else check_count("max_size", max_size)


def check_workers(workers: int | None) -> int:
    """Return the number of threads to use."""
    return available_cores() if workers is None else check_count("workers", workers)
