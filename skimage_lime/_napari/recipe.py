"""One state of the widget, as the full result and as code that gives it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._types import Array, Bool
from .methods import Method, takes
from .slices import Placement, Slice

_USUAL_WHITE = {"uint8": 255, "uint16": 65535, "float32": 1, "float64": 1}

Limits = tuple[float, float]


@dataclass(frozen=True)
class Recipe:
    """All that decides what the output layers show."""

    source: Slice
    limits: Limits
    placement: Placement
    labels: Slice | None
    method: Method
    keywords: dict[str, Any]
    with_map: bool


class Pixels(NamedTuple):
    """A slice in memory, as the functions get it."""

    image: Array
    data_range: Limits | None
    dtype: str  # Of the result.
    preparation: list[str]  # The lines of code that lead from the slice to `image`.


class Result(NamedTuple):
    """A recipe's pictures, and the inputs that they were made from."""

    recipe: Recipe
    pixels: Pixels
    mask: Bool | None
    enhanced: Array
    illumination: Array | None
    # What the method chose, or would have.
    choices: dict[str, float]


def finish(preview: Result) -> Result:
    """Return the full result that a preview stands for."""
    recipe, pixels = preview.recipe, preview.pixels
    keywords = recipe.keywords | {"data_range": pixels.data_range}
    if preview.mask is not None:
        keywords["mask"] = preview.mask
    enhanced = recipe.method.enhance(pixels.image, **keywords, dtype=pixels.dtype)
    illumination = None
    if recipe.with_map:
        illumination = recipe.method.estimate(pixels.image, keywords)
    choices = recipe.method.choices(pixels.image, keywords)
    return preview._replace(
        enhanced=enhanced, illumination=illumination, choices=choices
    )


def as_code(result: Result) -> str:
    """Return Python that makes the full result again, in napari's console."""
    recipe, pixels, method = result.recipe, result.pixels, result.recipe.method
    steps = [f"image = {recipe.source.as_code()}", *pixels.preparation]
    keywords = {
        name: repr(value)
        for name, value in recipe.keywords.items()
        if value is not None or method.default(name) is not None
    }
    if recipe.labels and result.mask is not None:
        steps.append(f"mask = {recipe.labels.as_code()} != 0")
        keywords["mask"] = "mask"
    if pixels.data_range:
        keywords["data_range"] = repr(pixels.data_range)

    calls = {"enhanced": (method.enhance, pixels.dtype)}
    if recipe.with_map:
        calls["illumination"] = (method.illumination, "float32")
    for variable, (function, dtype) in calls.items():
        own = keywords | {"dtype": f"np.{dtype}"}
        listed = ", ".join(f"{k}={v}" for k, v in own.items() if takes(function, k))
        steps.append(f"{variable} = {function.__name__}(image, {listed})")
    names = ", ".join(function.__name__ for function, _ in calls.values())
    imports = f"import numpy as np\nfrom skimage_lime import {names}\n\n"
    return imports + "\n".join(steps) + "\n"


def prepare(image: Array, limits: Limits) -> Pixels:
    """Take black and white from the contrast limits."""
    usual = _USUAL_WHITE.get(image.dtype.name)
    data_range = None if limits == (0, usual) else limits
    dtype = "uint8" if image.dtype == np.uint8 else "float32"
    image, preparation = _as_displayed(image, *limits, opaque=usual or 1)
    return Pixels(image, data_range, dtype, preparation)


def _as_displayed(
    image: Array, black: float, white: float, opaque: float
) -> tuple[Array, list[str]]:
    """Clip at the contrast limits, as the viewer does. Return the code for it too."""
    if image.shape[2:] == (4,) and (black, white) != (0, opaque):
        # The limits do not apply to alpha, but `data_range` does.
        alpha = np.clip(image[..., 3] / opaque, 0, 1) * white
        return np.dstack([np.clip(image[..., :3], black, white), alpha]), [
            f"alpha = np.clip(image[..., 3] / {opaque}, 0, 1) * {white}",
            f"image = np.dstack([np.clip(image[..., :3], {black}, {white}), alpha])",
        ]
    if float(image.min()) < black or float(image.max()) > white:
        code = f"image = np.clip(image, {black}, {white})"
        return np.clip(image, black, white), [code]
    return image, []
