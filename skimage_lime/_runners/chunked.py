"""Run a method on a Dask array, lazily, in two passes over its chunks.

The first pass gathers the small copy, and patches to measure noise on. One task
then solves. The second pass renders each chunk, with the margin that it needs.
"""

import functools
import itertools
from collections import defaultdict
from dataclasses import replace
from typing import Any, NamedTuple, cast

import dask
import dask.array as da
import numpy as np
from numpy.typing import DTypeLike

from .._compute.reread import check_rereadable, reread_after
from .._denoising.denoise_planes import CHUNK_ALIGNMENT, CHUNK_OVERLAP
from .._denoising.noise.noise_profile import NoiseProfile
from .._denoising.noise.patches import patch_corners, patch_size
from .._illumination.downsample_image import Part, add_parts
from .._illumination.small_copy import (
    Shrunk,
    assemble,
    shrink_tile,
)
from .._shared.blockwise import stand_in
from .._shared.images import check_values, describe, is_lazy
from .._shared.maps import map_dtype
from .._shared.parameters import check_workers
from .._shared.pictures import PerBand, color_groups
from .._shared.planes import Image
from .._shared.region import check_mask, check_selection, narrow
from .._types import Array, DataRange
from .method import History, Method, Solution

DENOISING_MARGIN = CHUNK_OVERLAP + CHUNK_ALIGNMENT


class Survey(NamedTuple):
    """One tile's share of the small copy, and of each patch that it touches."""

    shrunk: Shrunk
    pieces: dict[int, Part]


class Whole(NamedTuple):
    """All that a chunk needs to know of the whole image."""

    method: Method
    small: Image
    solution: Solution
    noise: NoiseProfile | PerBand | None


def run_chunked(
    method: Method,
    array: Any,
    channel_axis: int | None,
    data_range: DataRange,
    dtype: DTypeLike | None,
    workers: int | None,
    maps_only: bool,
    bands: bool,
) -> Array:
    """Return the lazy result. By default each chunk takes one thread."""
    workers = 1 if workers is None else check_workers(workers)
    whole = _describe_lazy(method, array, channel_axis, data_range, bands)
    dtype = map_dtype(whole, dtype) if maps_only else whole.result_dtype(dtype)
    axis = whole.channel_axis
    planes = array[np.newaxis] if axis is None else da.moveaxis(array, axis, 0)
    chunks = planes.chunks
    margin = method.reach + (DENOISING_MARGIN if method.denoising else 0)
    planes = planes.rechunk((-1, *(_at_least(margin, sizes) for sizes in chunks[1:])))
    edges = [np.cumsum((0, *sizes)).tolist() for sizes in planes.chunks[1:]]
    like = replace(whole, channels=np.empty(0), channel_axis=0, tile_of=whole.shape)

    blocks = planes.to_delayed(optimize_graph=False).ravel()  # Keeps annotations.
    corners = itertools.product(edges[0][:-1], edges[1][:-1])
    regions, selects_any = _split_mask(method.mask, planes)
    method = method._replace(mask=None)  # Each task gets its own part of it.
    surveys = [
        dask.delayed(functools.partial(_survey, method, like, corner, workers))(*given)
        for corner, *given in zip(corners, blocks, regions, strict=True)
    ]
    solve = functools.partial(_solve, method, whole.shape, workers)
    solution = dask.delayed(solve)(surveys, selects_any)

    again = reread_after(planes, solution)
    if margin:
        depths = [margin if len(sizes) > 1 else 0 for sizes in again.chunks]
        again = da.overlap.overlap(again, dict(enumerate(depths)), "none")
    num_maps = whole.num_colors if method.per_channel else 1
    count = num_maps if maps_only else len(whole.channels)
    render = functools.partial(_render, like, edges, margin, dtype, workers, maps_only)
    meta = np.empty_like(da.utils.meta_from_array(planes), dtype)  # Masked, or not.
    result = da.map_blocks(
        render, again, solution,
        chunks=((count,), *planes.chunks[1:]), meta=meta,
    )  # fmt: skip
    result = result.rechunk((-1 if maps_only else chunks[0], *chunks[1:]))
    flat = axis is None or (maps_only and count == 1)
    return cast(Array, result[0] if flat else da.moveaxis(result, 0, axis))


def _describe_lazy(
    method: Method,
    array: Any,
    channel_axis: int | None,
    data_range: DataRange,
    bands: bool,
) -> Image:
    """Check all that is known without reading, on a stand-in that takes no memory."""
    check_rereadable(array)
    if array.ndim - (channel_axis is not None) == 3:
        raise ValueError(
            "This Dask array is a volume, and only pictures are solved in chunks. Loop "
            "over its slices, or call its .compute(): lime_enhance and "
            "lime_illumination take a volume that is in memory."
        )
    if method.max_size is None:
        raise ValueError(
            "A Dask array needs `max_size`, such as max_size=400. Each pixel's light "
            "depends on the whole image, so tiles solved apart would show seams; with "
            "`max_size`, one small copy is solved for them all."
        )
    return describe(
        stand_in(array),
        channel_axis,
        data_range,
        bands=bands,
        check_size=method.check_size,
    )


def _split_mask(mask: Any, planes: Any) -> tuple[list[Any], Any]:
    """Return the mask's part for each chunk, and whether it selects any pixel."""
    if mask is None:
        return [None] * planes.npartitions, True
    mask = mask if is_lazy(mask) else np.asarray(mask)
    check_mask(mask, planes.shape[1:])
    if not is_lazy(mask):
        check_selection(mask.any())
    mask = da.asarray(mask).astype(bool).rechunk(planes.chunks[1:])
    return list(mask.to_delayed().ravel()), mask.any()


def _at_least(margin: int, sizes: tuple[int, ...]) -> tuple[int, ...]:
    """Merge chunks that are empty, or narrower than the margin, into neighbours."""
    least, merged = max(margin, 1), [0]
    for size in sizes:
        if merged[-1] >= least:
            merged.append(0)
        merged[-1] += size
    if len(merged) > 1 and merged[-1] < least:
        merged[-2:] = [sum(merged[-2:])]
    return tuple(merged)


def _as_tile(like: Image, block: Array, corner: tuple[int, int]) -> Image:
    own = describe(np.asanyarray(block), 0, (like.black, like.white), bands=like.bands)
    return check_values(replace(own, corner=corner, tile_of=like.tile_of), "image")


def _survey(
    method: Method,
    like: Image,
    corner: tuple[int, int],
    workers: int,
    block: Array,
    region: Array | None,
) -> Survey:
    """Read a tile once."""
    tile = _as_tile(like, block, corner)
    tile = tile if region is None else narrow(tile, region)
    pieces, size = {}, patch_size(tile.whole_shape)
    corners = (
        zip(*patch_corners(tile.whole_shape), strict=True) if method.denoising else ()
    )
    for index, (row, col) in enumerate(corners):
        top, left = row - tile.corner[0], col - tile.corner[1]
        if -size < top < tile.shape[0] and -size < left < tile.shape[1]:
            rows, cols = (slice(max(start, 0), start + size) for start in (top, left))
            values = _read_counted(tile.crop(rows, cols))
            pieces[index] = Part(values, rows.start - top, cols.start - left)
    shape = method.small_shape(tile.whole_shape)
    return Survey(shrink_tile(tile, shape, workers), pieces)


def _read_counted(piece: Image) -> Array:
    """Return the colours of the pixels that count, and a plane that marks those."""
    values = np.concatenate([piece.read(), np.ones((1, *piece.shape), np.float32)])
    counted = piece.counted()
    return values if counted is None else values * counted


def _combine(
    surveys: list[Survey], shape: tuple[int, int], small_shape: tuple[int, int]
) -> tuple[Image, list[Image]]:
    """Return the small copy, and the patches as tiles of the image."""
    pieces = defaultdict(list)
    for survey in surveys:
        for index, piece in survey.pieces.items():
            pieces[index].append(piece)
    rows, cols = patch_corners(shape)
    patches = []
    for index in sorted(pieces):
        values = add_parts(pieces[index], (patch_size(shape),) * 2)
        corner = int(rows[index]), int(cols[index])
        patch = replace(Image.of_planes(values[:-1]), metered=values[-1] > 0)
        patches.append(replace(patch, corner=corner, tile_of=shape))
    return assemble([survey.shrunk for survey in surveys], small_shape), patches


def _solve(
    method: Method,
    shape: tuple[int, int],
    workers: int,
    surveys: list[Survey],
    selects_any: bool,
) -> Whole:
    check_selection(selects_any)
    small, patches = _combine(surveys, shape, method.small_shape(shape))
    solution = method.solve(small, History(), workers)
    if not (method.denoising and patches):  # An image may be too small to measure.
        return Whole(method, small, solution, None)
    lights = [
        method.enlarge(solution.maps, replace(patch, small=small), 1)
        for patch in patches
    ]
    sample, light = (
        replace(Image.of_planes(np.concatenate(tiles, axis=1)), tile_of=shape)
        for tiles in ([patch.channels for patch in patches], lights)
    )
    sample = replace(sample, metered=np.vstack([patch.metered for patch in patches]))  # type: ignore[misc]
    noises = tuple(
        method.denoising.measure(sample.pick(colors), light.pick(colors))
        for colors in color_groups(sample)
    )
    noise = noises[0] if len(noises) == 1 else PerBand(noises)
    return Whole(method, small, solution, noise)


def _render(
    like: Image,
    edges: list[list[int]],
    margin: int,
    dtype: np.dtype[Any],
    workers: int,
    maps_only: bool,
    block: Array,
    whole: Whole,
    block_id: tuple[int, ...] = (),
) -> Array:
    method, small, solution, noise = whole
    alignment = CHUNK_ALIGNMENT if method.denoising else 1
    corner, used, own = [], [], []
    for axis_edges, index in zip(edges, block_id[1:], strict=True):
        start, end = axis_edges[index : index + 2]
        given = max(start - margin, 0)
        aligned = given + -given % alignment  # So that BM3D's grid is the whole's.
        corner.append(aligned)
        used.append(slice(aligned - given, None))
        own.append(slice(start - aligned, end - aligned))
    tile = _as_tile(like, block[:, used[0], used[1]], (corner[0], corner[1]))
    tile = replace(tile, small=small).knowing(noise)

    result = method.enlarge(solution.maps, tile, workers)
    if not maps_only:
        light, denoise = Image.of_planes(result), method.denoising is not None
        result = method.render(tile, light, solution, denoise, dtype, workers)
    elif tile.hidden is not None:
        result = np.ma.masked_array(result, [tile.hidden.any(axis=0)] * len(result))
    return result[:, own[0], own[1]].astype(dtype, order="C")
