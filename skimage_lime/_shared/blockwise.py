"""Keep Dask arrays lazy through the steps that work pixel by pixel."""

import functools
from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from .._types import Array
from .images import as_array, describe, is_lazy


def stand_in(array: Any) -> Array:
    """Return zeros of a Dask array's shape and type, which take no memory."""
    if np.isnan(array.shape).any():
        raise ValueError(
            "The Dask array's shape is not known. Call its compute_chunk_sizes() first."
        )
    return as_array(np.broadcast_to(np.zeros((), array.dtype), array.shape), "image")


def map_pixels(
    step: Callable[..., Array], image: ArrayLike, *maps: ArrayLike, **keywords: Any
) -> Array:
    """Call ``step(image, *maps, **keywords)`` on each chunk, lazily.

    A step that has the keyword `bands` takes volumes too.
    """
    import dask.array as da

    arrays: list[Any] = [
        x if is_lazy(x) else da.asarray(np.asarray(x)) for x in (image, *maps)
    ]
    whole = describe(
        stand_in(arrays[0]), keywords["channel_axis"], keywords["data_range"],
        bands=keywords.get("bands", False), volumes="bands" in keywords,
    )  # fmt: skip
    axes = pixels = "pij"[-len(whole.grid) :]
    if (axis := whole.channel_axis) is not None:
        axes = f"{axes[:axis]}c{axes[axis:]}"

    indexed: list[Any] = []
    corners: list[Array] = []
    for array in arrays:
        own = {0: "", len(pixels): pixels}.get(array.ndim, axes)
        if array.ndim:
            _check_fit(array.shape, own, whole.grid)
            array = array.rechunk(
                [tuple(filter(None, sizes)) for sizes in array.chunks]
            )
        if "c" in own:  # Each has its own number of channels, in one chunk.
            array = array.rechunk({own.index("c"): -1})
        indexed += [array, own.replace("c", str(len(corners)))]
        corner = tuple(slice(None if name == "c" else 1) for name in own)
        corners.append(stand_in(array)[corner])

    trial = step(*corners, **keywords)  # Checks the parameters now.
    result = da.blockwise(
        functools.partial(step, **keywords),
        indexed[1] if trial.ndim > len(pixels) else pixels,
        *indexed,
        concatenate=True,
        meta=np.empty((0,) * trial.ndim, trial.dtype),
    )
    return cast(Array, result)


def _check_fit(shape: tuple[int, ...], axes: str, pixels: tuple[int, ...]) -> None:
    sizes = tuple(size for size, name in zip(shape, axes, strict=False) if name != "c")
    if len(shape) != len(axes) or sizes != pixels:
        raise ValueError(
            f"`illumination` has shape {shape}, but the image has {pixels} pixels. "
            "Pass a map of that shape."
        )
