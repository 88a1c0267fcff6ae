"""The small copy that is metered, in which hidden pixels have no part.

A pixel is *hidden* if it is transparent, or masked in a masked array. It is *metered*
if it is not hidden, and lies within the user's `mask`. The small copy is an `Image`
that marks both.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._shared.planes import Image
from .._types import Bool
from .downsample_image import Part, add_parts, shrink_parts

# Less than this share of a small pixel is rounding.
TRACE = 1e-3


class Shrunk(NamedTuple):
    """What a tile adds to the small copy, and to its shares of left-out pixels."""

    colors: list[Part]
    hidden: list[Part]
    unmetered: list[Part]


def find_visible(source: Image) -> Bool | None:
    """Tell which pixels are not hidden, or None if none is."""
    unmasked = None if source.hidden is None else ~source.hidden.any(axis=0)
    return replace(source, metered=unmasked).counted()  # type: ignore[arg-type]


def shrink_visible(source: Image, shape: tuple[int, int], workers: int) -> Image:
    """Return the small copy of an image, or of the picture that it is a tile of."""
    if source.small is not None and source.small.shape == shape:
        return source.small
    if source.whole_shape == shape and source.counted() is None:
        return Image.of_planes(source.read())
    return assemble([shrink_tile(source, shape, workers)], shape)


def shrink_tile(tile: Image, shape: tuple[int, int], workers: int) -> Shrunk:
    """Shrink an image, or a tile of one, with its hidden pixels as black."""

    def shrink_gaps(kept: Bool | None) -> list[Part]:
        if kept is None:
            return []
        gaps = Image(
            ~kept[np.newaxis], 0, 1.0, corner=tile.corner, tile_of=tile.tile_of
        )
        return shrink_parts(gaps, shape, workers)

    visible, colors = find_visible(tile), tile
    if visible is not None:
        planes = tile.read()
        planes *= visible
        colors = Image(planes, 0, 1.0, corner=tile.corner, tile_of=tile.tile_of)
    return Shrunk(
        shrink_parts(colors, shape, workers),
        shrink_gaps(visible),
        shrink_gaps(tile.counted()),
    )


def assemble(tiles: list[Shrunk], shape: tuple[int, int]) -> Image:
    """Add tiles up. A hidden place takes the colour of the nearest visible one."""
    colors, hidden, unmetered = (
        [part for parts in kind for part in parts] for kind in zip(*tiles, strict=True)
    )
    small = Image.of_planes(add_parts(colors, shape))
    if hidden:
        from scipy import ndimage  # Slow to import, and seldom needed.

        (share,) = 1 - add_parts(hidden, shape)
        empty = share < TRACE
        planes = np.minimum(small.channels / np.maximum(share, TRACE), 1)
        if not empty.all():
            rows, cols = ndimage.distance_transform_edt(
                empty, return_distances=False, return_indices=True
            )
            planes = np.ascontiguousarray(planes[:, rows, cols])
        small = Image(planes, 0, 1.0, hidden=np.broadcast_to(empty, planes.shape))
    if unmetered:
        (share,) = 1 - add_parts(unmetered, shape)
        # Small pixels on the region's outline hold some of what lies outside it.
        touched = share[share > share.max() * TRACE]
        usual = np.median(touched) if share.max() > 1e-5 else np.inf
        small = replace(small, metered=share >= 0.99 * usual)
    return small
