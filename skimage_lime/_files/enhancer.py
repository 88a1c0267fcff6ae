"""Run a method on decoded pixels, with what real files need around it."""

import functools
import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, cast

import numpy as np

from .._methods.names import choose_method
from .._runners.array import accept, render, small_copy
from .._runners.changes import cell_means
from .._runners.method import Choices, History, Method, Solution
from .._runners.steadying import Past
from .._runners.video import FrameRunner
from .._shared import iteration
from .._shared.maps import lay_out_maps
from .._shared.planes import Image
from .._shared.region import check_mask
from .._types import Array, DataRange, Float32
from . import sphere
from .data_range import find_range
from .encoding import Encoding
from .notes import note
from .pictures.picture import Page
from .prepared import Prepared, convert
from .settings import FileOptions

# The longer side of the solve, for a picture that is too large to solve whole.
FALLBACK_MAX_SIZE = 2000


class Enhancer:
    """Makes the pictures that one page gives, each in the type asked for.

    A slice shares `choices` with its stack, and a time-lapse's still has a `past`.
    """

    def __init__(
        self,
        page: Page,
        settings: FileOptions,
        workers: int,
        choices: "SharedChoices | None" = None,
        past: Past | None = None,
    ) -> None:
        self._page = Prepared(page, settings)
        self._margin = _margin(page.pixels, settings, wraps=page.wraps)
        self._method = _method_for(page.pixels, settings, self._margin)
        colors = sphere.extend(self._page.colors, self._margin)
        self._source = accept(self._method, colors, -1, self._page.data_range)
        self._workers = workers
        self._choices, self._past = choices, past

    def enhanced(self, dtype: np.dtype[Any]) -> Array:
        """Return the result."""
        (solution, maps), work = self._solved, self._page.working_dtype(dtype)
        result = render(self._method, self._source, maps, solution, work, self._workers)
        return self._page.restore(sphere.join(result, self._margin), dtype)

    def original(self, dtype: np.dtype[Any]) -> Array:
        """Return the page as it came."""
        same = self._source.convert(self._page.working_dtype(dtype), self._workers)
        return self._page.restore(sphere.join(same, self._margin), dtype)

    def illumination(self, dtype: np.dtype[Any]) -> Array:
        """Return the map."""
        _, maps = self._solved
        light = np.asarray(lay_out_maps(maps, self._source, np.float32))
        return convert(sphere.join(light, self._margin), dtype)

    def preview(self) -> Float32:
        """Return the page's light, as a `Past` takes it of a still that is to come."""
        guide = _view(self._page.encoding)(self._source)
        small = small_copy(self._method, guide, self._workers)
        return cell_means(small.read_brightest())

    def solve(self) -> tuple[Solution, Image]:
        """Return the solution and the guide to enlarge it by, and add to the past."""
        method, guide = self._method, _view(self._page.encoding)(self._source)
        small = small_copy(method, guide, self._workers)
        if self._past is not None:
            solution = self._past.solve(method, small, self._workers)
        else:
            history = History(self._choices) if self._choices else History()
            solution = method.solve(small, history, self._workers)
        return solution, replace(guide, small=small)

    @functools.cached_property
    def _solved(self) -> tuple[Solution, Array]:
        """The solution, and its maps at full size."""
        solution, guide = self.solve()
        return solution, self._method.enlarge(solution.maps, guide, self._workers)


class SharedChoices:
    """Gives every slice of a stack the exposure that is chosen for the first."""

    def __init__(self) -> None:
        self._first: dict[type, Any] = {}

    def __call__(self, choices: Choices) -> Choices:
        """Return the choices to use in place of a slice's own."""
        return cast(Choices, self._first.setdefault(type(choices), choices))


def in_working_order(
    pages: Sequence[Page],
) -> Iterator[tuple[int, SharedChoices | None]]:
    """Yield each page's index, and the choices that it shares with its stack.

    The brightest slice comes first. Its exposure burns out no other slice.
    """
    stacks = defaultdict(list)
    for index, page in enumerate(pages):
        stacks[page.stack].append(index)
    yield from ((index, None) for index in stacks.pop(None, []))
    for indices in stacks.values():
        indices.sort(key=lambda index: -np.nansum(pages[index].pixels, dtype=float))
        yield from zip(indices, itertools.repeat(SharedChoices()))


def enhance_animation(
    pages: Sequence[Page], settings: FileOptions, dtype: np.dtype[Any], workers: int
) -> Iterator[Array]:
    """Yield the frames of an animation enhanced, as steady as those of a video."""
    prepared, again = itertools.tee(Prepared(page, settings) for page in pages)
    first = Prepared(pages[0], settings)
    results = _run(
        (page.colors for page in prepared),
        settings, first.encoding, first.data_range, first.working_dtype(dtype), workers,
        wraps=pages[0].wraps,
    )  # fmt: skip
    for result, page in zip(results, again, strict=True):
        yield page.restore(result, dtype)


def enhance_frames(
    frames: Iterator[Array],
    settings: FileOptions,
    encoding: Encoding | None,
    dtype: np.dtype[Any],
    workers: int,
    *,
    wraps: bool = False,
) -> Iterator[Array]:
    """Enhance a video's frames, as `encoding` shows them. Both have this type."""
    data_range = find_range(dtype, settings)
    return _run(frames, settings, encoding, data_range, dtype, workers, wraps=wraps)


def _run(
    frames: Iterable[Array],
    settings: FileOptions,
    encoding: Encoding | None,
    data_range: DataRange,
    dtype: np.dtype[Any],
    workers: int,
    *,
    wraps: bool,
) -> Iterator[Array]:
    """Start afresh wherever the frames change their shape."""
    for _, alike in itertools.groupby(frames, np.shape):
        first = next(alike)
        margin = _margin(first, settings, wraps=wraps)
        extend = functools.partial(sphere.extend, margin=margin)
        runner = FrameRunner(
            _method_for(first, settings, margin),
            settings.temporal_weight, -1, data_range, dtype, workers, _view(encoding),
        )  # fmt: skip
        results = runner.run(map(extend, itertools.chain([first], alike)))  # noqa: B031
        yield from (sphere.join(result, margin) for result in results)


def _view(encoding: Encoding | None) -> Callable[[Image], Image]:
    return (lambda image: image) if encoding is None else encoding.in_srgb


def _margin(pixels: Array, settings: FileOptions, *, wraps: bool) -> int:
    """Return how far to extend a sphere. A user's estimate gets it as it is."""
    is_extended = wraps and not callable(settings.method)
    return sphere.margin_for(pixels.shape[1]) if is_extended else 0


def _method_for(pixels: Array, settings: FileOptions, margin: int) -> Method:
    method = choose_method(settings.method, settings.parameters)
    rows, cols = pixels.shape[:2]
    if settings.meter:
        method = method._replace(mask=settings.meter.mask((rows, cols)))
    if margin and method.mask is not None:
        check_mask(mask := np.asarray(method.mask), (rows, cols))
        method = method._replace(mask=sphere.extend(mask, margin))
    too_large = rows * (cols + 2 * margin) > iteration.MAX_SOLVE_PIXELS
    if method.max_size is None and too_large:
        method = method._replace(max_size=FALLBACK_MAX_SIZE)
        note(
            f"It is too large to solve whole, so `max_size={FALLBACK_MAX_SIZE}` was "
            "used. The result has the full size."
        )
    return method
