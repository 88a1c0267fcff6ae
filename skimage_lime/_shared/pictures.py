"""Run a step that knows only grey and RGB pictures on any image.

A volume goes slice by slice, and bands other than one or three go band by band. Hidden
pixels are filled in for the step, and come back as they were.
"""

import itertools
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .._types import Array
from .hidden import fill_hidden
from .planes import ALL, Image


class PerBand(NamedTuple):
    """What is known of each of an image's `color_groups`."""

    facts: tuple[object, ...]


def color_groups(source: Image) -> list[slice]:
    """Return the colours that make one picture each."""
    if source.num_colors == 3:
        return [slice(3)]
    return [slice(k, k + 1) for k in range(source.num_colors)]


def by_pictures(
    step: Callable[[Image, Image, np.dtype[Any]], Array],
    source: Image,
    light: Image | None,
    dtype: np.dtype[Any],
    workers: int,
) -> Array:
    """Put a result together from each ``step(picture, its light, dtype)``.

    Without a `light`, the step gets the picture in its place.
    """
    groups, visible = color_groups(source), source.visible()
    if source.depth is None and len(groups) == 1 and visible is None:
        return step(source, light or source, dtype)
    height, each = source.grid[-2], source.recall(PerBand)
    planes = source.read()  # The steps work in float32, which takes half the memory.
    for top, (k, colors) in itertools.product(
        range(0, source.shape[0], height), enumerate(groups)
    ):
        rows = slice(top, top + height)
        shown = None if visible is None else visible[rows]
        if shown is not None and not shown.any():
            continue
        picture = lit = replace(
            Image.of_planes(fill_hidden(planes[colors, rows], shown)),
            corner=source.corner,
            tile_of=source.tile_of,
            metered=source.counted(rows),
            known=source.known if each is None else (each.facts[k],),
        )
        if light is not None:
            maps = light.crop(rows, ALL).pick(colors).read()
            lit = Image.of_planes(fill_hidden(maps, shown))
        result = step(picture, lit, planes.dtype)
        np.copyto(planes[colors, rows], result, where=True if shown is None else shown)
    return source.restore(planes, dtype, workers)
