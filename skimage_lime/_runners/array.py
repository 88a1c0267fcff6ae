"""Run a method on one image."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._illumination.small_copy import shrink_visible
from .._shared.images import as_array, check_values, describe, is_lazy
from .._shared.maps import lay_out_maps, map_dtype
from .._shared.parameters import check_workers
from .._shared.planes import Image
from .._shared.region import with_mask
from .._types import Array, DataRange, Float32
from .method import History, Method, Solution


def run(
    method: Method,
    image: ArrayLike,
    channel_axis: int | None,
    data_range: DataRange,
    dtype: DTypeLike | None,
    workers: int | None,
    *,
    maps_only: bool = False,
    bands: bool = False,
    volumes: bool = False,
) -> Array:
    """Return the enhanced image, or just its illumination.

    `bands` is the user's keyword, and `volumes` tells whether the method takes them.
    """
    if is_lazy(image):
        from .chunked import run_chunked  # Imports Dask.

        return run_chunked(
            method, image, channel_axis, data_range, dtype, workers, maps_only, bands
        )
    workers = check_workers(workers)
    source = accept(method, image, channel_axis, data_range, bands, volumes)
    dtype = map_dtype(source, dtype) if maps_only else source.result_dtype(dtype)

    solution, maps = solve(method, source, History(), workers)
    if maps_only:
        return lay_out_maps(maps, source, dtype)
    return render(method, source, maps, solution, dtype, workers)


def solve(
    method: Method, source: Image, history: History, workers: int
) -> tuple[Solution, Float32]:
    """Solve on the small copy, and return the solution and its maps at full size."""
    small = small_copy(method, source, workers)
    solution = method.solve(small, history, workers)
    guide = replace(source, small=small)
    return solution, method.enlarge(solution.maps, guide, workers)


def render(
    method: Method,
    source: Image,
    maps: Float32,
    solution: Solution,
    dtype: np.dtype[Any],
    workers: int,
) -> Array:
    """Return the result for an image or a tile, denoised if the method does that."""
    light, denoise = Image.of_planes(maps), method.denoising is not None
    return method.render(source, light, solution, denoise, dtype, workers)


def accept(
    method: Method,
    image: ArrayLike,
    channel_axis: int | None,
    data_range: DataRange,
    bands: bool = False,
    volumes: bool = False,
) -> Image:
    """Check an image: its size before its values, which take time to read."""
    source = describe(
        as_array(image, "image"), channel_axis, data_range,
        bands=bands, volumes=volumes, check_size=method.check_size,
    )  # fmt: skip
    return with_mask(check_values(source, "image"), method.mask)


def small_copy(method: Method, source: Image, workers: int) -> Image:
    """Return the image to solve on. At full size, that is `source` if it can be."""
    if method.max_size is None and source.counted() is None:
        return source
    shape = source.shape if source.depth else method.small_shape(source.shape)
    return shrink_visible(source, shape, workers)
