"""Turn a method's name, or a user's estimate, into something to run.

A method's code is imported once it is chosen, so that the command starts at once.
"""

import functools
import importlib
import inspect
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Literal, get_args

if TYPE_CHECKING:
    from .._runners.method import Method

# Each is a module beside this one, with a function such as `lime_method`.
MethodName = Literal["auto", "lime", "pbs"]
DEFAULT_METHOD: MethodName = "auto"


def choose_method(
    method: str | Callable[..., Any], parameters: dict[str, Any]
) -> "Method":
    """Check the method and its keywords. Those not given keep their defaults."""
    make: Callable[..., Method]
    if callable(method):
        from .enhance import own_method

        name, make = "An estimate of your own", functools.partial(own_method, method)
    elif isinstance(method, str) and method in get_args(MethodName):
        module = importlib.import_module(f".{method}", __package__)
        name, make = f'method="{method}"', getattr(module, f"{method}_method")
    else:
        raise ValueError(
            f"`method` must be one of {', '.join(map(repr, get_args(MethodName)))}, or "
            f"a function that takes an image and returns its map, not {method!r}."
        )
    known = inspect.signature(make).parameters
    for keyword in parameters:
        if keyword not in known:
            raise TypeError(
                f"{name} has no keyword `{keyword}`. Its own keywords are: "
                f"{', '.join(known)}."
            )
    return make(**parameters)
