"""Find the picture that the viewer shows of a layer, and where it lies in the world."""

import math
import zlib
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from .._shared.iteration import MAX_SOLVE_PIXELS
from .._types import Array

# Of a pyramid, the finest level up to this size is used, so that it takes seconds.
LEVEL_PIXELS = 25e6


class Placement(NamedTuple):
    """A slice's transform, with the layer's axes from the first one on screen."""

    shape: tuple[int, ...]  # At full resolution, and 1 along a hidden axis.
    on_screen: tuple[int, ...]
    scale: tuple[float, ...]
    translate: tuple[float, ...]
    affine: tuple[tuple[float, ...], ...]


@dataclass(frozen=True)
class Slice:
    """One picture of a layer. Equal slices hold the same pixels."""

    layer: Any
    revision: object
    level: int | None
    index: tuple[int | None, ...]  # None along the two axes on screen.
    data: Any = field(compare=False)

    def read(self) -> Array:
        """Return the pixels, which for a lazy array takes time."""
        key = tuple(slice(None) if at is None else at for at in self.index)
        return np.asarray(self.data[key])

    def checksum(self) -> int | None:
        """Return a number that changes with the pixels, if they are in memory."""
        if not isinstance(self.data, np.ndarray):
            return None
        return zlib.crc32(np.ascontiguousarray(self.read()).data)

    def as_code(self) -> str:
        """Return an expression that equals `read`."""
        code = f"viewer.layers[{self.layer.name!r}].data"
        if self.level is not None:
            code += f"[{self.level}]"
        if len(self.index) > 2:
            code += (
                f"[{', '.join(':' if at is None else str(at) for at in self.index)}]"
            )
        return code if type(self.data) is np.ndarray else f"np.asarray({code})"


def current_slice(layer: Any, dims: Any, revision: object = None) -> Slice:
    """Return what the viewer with these `dims` shows of an image or labels layer."""
    axes = _axes_on_screen(layer, dims)
    levels = list(layer.data) if layer.multiscale else [layer.data]
    sizes = [math.prod(data.shape[axis] for axis in axes) for data in levels]
    level = min(sum(size > LEVEL_PIXELS for size in sizes), len(levels) - 1)
    data = levels[level]
    # A lazy picture is read whole, which beyond this size may exhaust the memory.
    if sizes[level] > MAX_SOLVE_PIXELS and not isinstance(data, np.ndarray):
        raise ValueError(
            f"A slice of {sizes[level] / 1e6:.0f} megapixels is too large to load. "
            "Open it as a multiscale image, or pass the Dask array to auto_enhance, "
            "which works in chunks."
        )

    index: list[int | None] = []
    for axis, at in enumerate(layer.world_to_data(dims.point)):
        size = data.shape[axis]
        nearest = min(max(round(at * size / levels[0].shape[axis]), 0), size - 1)
        index.append(None if axis in axes else int(nearest))
    return Slice(layer, revision, level if layer.multiscale else None, (*index,), data)


def _axes_on_screen(layer: Any, dims: Any) -> list[int]:
    if layer.ndim == 2:
        return [0, 1]
    missing = dims.ndim - layer.ndim
    axes = [axis - missing for axis in dims.displayed if axis >= missing]
    if len(axes) != 2:
        raise ValueError(
            "A stack is enhanced one slice at a time. Switch the viewer to a 2D view "
            "of two of its axes."
        )
    return axes


def place(picture: Slice) -> Placement:
    """Return what lays another layer exactly over a slice.

    Leading axes are dropped, so the usual slice of a stack gives a plain 2-D layer.
    Rotation and shear become part of the affine transform.
    """
    layer, first = picture.layer, picture.index.index(None)
    full = np.array(layer.level_shapes[0])
    steps = full / picture.data.shape[: layer.ndim]
    corner = np.array([at or 0 for at in picture.index]) * steps
    origin = np.array(layer.data_to_world(corner))
    columns = [
        layer.data_to_world(corner + step) - origin for step in np.eye(len(full))
    ]

    scale = layer.scale[first:]
    translate = (layer.translate + corner * layer.scale)[first:]
    affine = np.eye(len(scale) + 1)
    affine[:-1, :-1] = np.transpose(columns)[first:, first:] / scale
    affine[:-1, -1] = origin[first:] - affine[:-1, :-1] @ translate
    if np.allclose(affine, np.eye(len(affine))):  # It differs by rounding alone.
        affine = np.eye(len(affine))

    on_screen = np.array([at is None for at in picture.index[first:]])
    return Placement(
        tuple(np.where(on_screen, full[first:], 1)),
        tuple(np.flatnonzero(on_screen)),
        tuple(scale),
        tuple(translate),
        tuple(map(tuple, affine)),
    )
