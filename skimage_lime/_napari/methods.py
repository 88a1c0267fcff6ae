"""The methods on offer. Defaults and explanations are read from their functions."""

import inspect
import re
from collections.abc import Callable
from typing import Any, NamedTuple

from .. import (
    auto_enhance,
    auto_illumination,
    choose_settings,
    lime_enhance,
    lime_illumination,
    pbs_enhance,
    pbs_illumination,
)
from .._types import Array


class Span(NamedTuple):
    """The useful values of a number, which a slider covers."""

    low: float
    high: float
    decimals: int
    # Where the handle rests, if the default is no number and nothing was chosen yet.
    rest: float = 0.0


# A slider, a menu, or a check box.
Control = Span | list[Any] | type[bool]


class Method(NamedTuple):
    """A pair of public functions, and the keywords that get a control."""

    enhance: Callable[..., Array]
    illumination: Callable[..., Array]
    controls: dict[str, Control]
    # A preview's `max_size` over its own size, for a method that has this keyword.
    preview_solve: float | None = None
    # What tells the numbers that the method would choose, if it chooses any.
    choose: Callable[..., Any] | None = None

    def estimate(self, image: Array, keywords: dict[str, Any]) -> Array:
        """Return the map that goes with these keywords of `enhance`."""
        own = {k: v for k, v in keywords.items() if takes(self.illumination, k)}
        return self.illumination(image, **own, dtype="float32")

    def choices(self, image: Array, keywords: dict[str, Any]) -> dict[str, float]:
        """Return the numbers that `enhance` chooses where it is not given them."""
        if self.choose is None:
            return {}
        own = {k: v for k, v in keywords.items() if takes(self.choose, k)}
        return dict(self.choose(image, **own)._asdict())

    def default(self, keyword: str) -> Any:
        """Return the default in the function's signature."""
        return inspect.signature(self.enhance).parameters[keyword].default

    def summary(self) -> str:
        """Return the first line of the function's docstring."""
        return (inspect.getdoc(self.enhance) or "").partition("\n")[0]

    def explain(self, keyword: str) -> str:
        """Return what the function's docstring says of a keyword, as plain text."""
        entry = rf"^(?:\w+, )*{keyword}(?:, \w+)* : .*\n((?: +.*\n)+)"
        found = re.search(entry, inspect.getdoc(self.enhance) or "", re.MULTILINE)
        return " ".join(re.sub(r"[`*]", "", found[1]).split()) if found else ""


def takes(function: Callable[..., Array], keyword: str) -> bool:
    """Tell whether a function has this keyword."""
    return keyword in inspect.signature(function).parameters


_SIGMA = Span(0.5, 10, 1)
_SIZES = [None, 200, 400, 800, 1600]

METHODS = {
    "Automatic": Method(
        auto_enhance,
        auto_illumination,
        {
            "strength": Span(0, 2, 2),
            "stops": Span(0, 10, 2),
            "shadows": Span(0, 1, 2),
            "white_balance": Span(0, 1, 2),
            "saturation": Span(0, 2, 2, rest=1),
            "denoise": Span(0, 2, 2, rest=1),
            "highlights": bool,
        },
        choose=choose_settings,
    ),
    "LIME": Method(
        lime_enhance,
        lime_illumination,
        {
            "gamma": Span(0, 1, 2),
            "alpha": Span(0, 1, 3),
            "sigma": _SIGMA,
            "max_size": _SIZES,
            "denoise": bool,
        },
        preview_solve=0.6,
    ),
    "PBS": Method(
        pbs_enhance,
        pbs_illumination,
        {
            "gamma": Span(0.01, 1, 2),
            "alpha": Span(0, 0.1, 3),
            "sigma": _SIGMA,
            "max_size": _SIZES,
            "keep_color": bool,
            "keep_detail": bool,
            "denoise": bool,
        },
        preview_solve=0.3,
    ),
}
