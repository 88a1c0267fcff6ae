"""The small copy that a method solves on, in which hidden pixels have no part.

A pixel is *hidden* if it is transparent, or masked in a masked array. It is *metered*
if it is not hidden, and lies within the user's `mask`. The small copy is an `Image`
that marks both.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._shared.hidden import fill_hidden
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
    # Whether all of it is hidden. Its colours then count only if all tiles' are.
    blind: bool


def shrink_visible(source: Image, shape: tuple[int, int], workers: int) -> Image:
    """Return the small copy of an image, or of the picture that it is a tile of."""
    if source.small is not None and source.small.shape == shape:
        return source.small
    if not source.shape == source.whole_shape == shape:
        return assemble([shrink_tile(source, shape, workers)], shape)
    small = replace(Image.of_planes(source.read()), depth=source.depth)
    return replace(_hide(small, source.visible()), metered=source.counted())


def shrink_tile(tile: Image, shape: tuple[int, int], workers: int) -> Shrunk:
    """Shrink an image, or a tile of one, with its hidden pixels as black."""

    def shrink_gaps(kept: Bool | None) -> list[Part]:
        if kept is None:
            return []
        gaps = Image(
            ~kept[np.newaxis], 0, 1.0, corner=tile.corner, tile_of=tile.tile_of
        )
        return shrink_parts(gaps, shape, workers)

    visible, colors = tile.visible(), tile
    blind = visible is not None and not visible.any()
    if visible is not None and not blind:
        planes = tile.read()
        planes *= visible
        colors = replace(
            Image.of_planes(planes), corner=tile.corner, tile_of=tile.tile_of
        )
    return Shrunk(
        shrink_parts(colors, shape, workers),
        shrink_gaps(visible),
        shrink_gaps(tile.counted()),
        blind,
    )


def assemble(tiles: list[Shrunk], shape: tuple[int, int]) -> Image:
    """Add tiles up. A hidden place takes the colour of the nearest visible one."""
    seen = [tile for tile in tiles if not tile.blind]
    planes = add_parts([part for tile in seen or tiles for part in tile.colors], shape)
    hidden = [part for tile in tiles for part in tile.hidden]
    unmetered = [part for tile in tiles for part in tile.unmetered]
    small = Image.of_planes(planes)
    if hidden:
        (share,) = 1 - add_parts(hidden, shape)
        if seen:
            np.minimum(planes / np.maximum(share, TRACE), 1, out=planes)
        small = _hide(small, share >= TRACE)
    if unmetered:
        (share,) = 1 - add_parts(unmetered, shape)
        # Small pixels on the region's outline hold some of what lies outside it.
        touched = share[share > share.max() * TRACE]
        usual = np.median(touched) if share.max() > 1e-5 else np.inf
        small = replace(small, metered=share >= 0.99 * usual)
    return small


def _hide(small: Image, visible: Bool | None) -> Image:
    """Mark the hidden pixels, and fill them in."""
    if visible is None:
        return small
    planes = fill_hidden(small.channels, visible, small.grid)
    return replace(
        small, channels=planes, hidden=np.broadcast_to(~visible, planes.shape)
    )
