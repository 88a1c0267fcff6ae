"""A reduced likeness of the result, as large as the machine can keep up with."""

import functools
import time
from typing import Any, NamedTuple

import numpy as np

from .. import apply_illumination, downsample_image
from .._types import Array, Bool
from .recipe import Limits, Pixels, Recipe, Result, prepare
from .slices import Slice

# The preview's longer side. Each step nearly doubles the work.
SIZES = (300, 400, 540, 720, 960)
# A preview that took longer than this, in seconds, is followed by a smaller one, and
# one that took under half of it by a larger. Drawing needs the rest of a tenth.
BUDGET = 0.04


class Previewer:
    """Makes previews, and reads and reduces a slice only when it has changed."""

    def __init__(self) -> None:
        self._step = len(SIZES) // 2
        self._read = functools.lru_cache(1)(Slice.read)
        self._image = functools.lru_cache(1)(self._read_image)
        self._mask = functools.lru_cache(1)(_read_mask)

    def __call__(self, recipe: Recipe) -> Result:
        """Return the preview, with all that the full result needs."""
        pixels, copies = self._image(recipe.source, recipe.limits)
        shape, small = pixels.image.shape[:2], copies[self._step]
        keywords = _quicken(recipe, max(shape), SIZES[self._step])
        mask = None
        if recipe.labels and (masks := self._mask(recipe.labels, shape)):
            mask, keywords["mask"] = masks.full, masks.copies[self._step]

        start = time.perf_counter()
        pictures = _render(recipe, small, keywords, pixels.dtype)
        seconds = time.perf_counter() - start
        change = (seconds < BUDGET / 2) - (seconds > BUDGET)
        self._step = min(max(self._step + change, 0), len(SIZES) - 1)
        choices = recipe.method.choices(small, keywords)
        return Result(recipe, pixels, mask, *pictures, choices)

    def _read_image(self, source: Slice, limits: Limits) -> tuple[Pixels, list[Array]]:
        pixels = prepare(self._read(source), limits)
        return pixels, _reduce(pixels.image, pixels.data_range)


class Masks(NamedTuple):
    """A mask, and its copy for each size of preview."""

    full: Bool
    copies: list[Bool]


def _read_mask(labels: Slice, shape: tuple[int, ...]) -> Masks | None:
    """Return None while nothing is painted."""
    mask = labels.read() != 0
    if mask.shape != shape:
        raise ValueError(
            f"The mask has shape {mask.shape}, but the image has {shape} pixels. "
            "Choose a Labels layer of the image's shape, or no mask."
        )
    return Masks(mask, [copy > 0 for copy in _reduce(mask)]) if mask.any() else None


def _reduce(image: Array, data_range: Limits | None = None) -> list[Array]:
    largest = downsample_image(
        image, max_size=SIZES[-1], data_range=data_range, dtype=np.float32
    )
    return [downsample_image(largest, max_size=size) for size in SIZES[:-1]] + [largest]


def _quicken(recipe: Recipe, full_size: int, size: int) -> dict[str, Any]:
    """Return the keywords that give the preview the look of the full result."""
    keywords = recipe.keywords | {"denoise": False}  # Reducing has averaged the noise.
    if share := recipe.method.preview_solve:
        solved = min(keywords["max_size"] or full_size, full_size)
        keywords["max_size"] = min(solved, round(share * size))
        # Smoothness is paid along edges and fidelity over areas, which shrink faster.
        keywords["alpha"] *= keywords["max_size"] / solved
    return keywords


def _render(
    recipe: Recipe, small: Array, keywords: dict[str, Any], dtype: str
) -> tuple[Array, Array | None]:
    light = recipe.method.estimate(small, keywords) if recipe.with_map else None
    if light is None or "gamma" not in keywords:
        return recipe.method.enhance(small, **keywords, dtype=dtype), light
    # The method only divides by its map, which need not be solved again.
    return apply_illumination(small, light, gamma=keywords["gamma"], dtype=dtype), light
