"""Enhance a 360-degree picture, whose left and right edges meet, without a seam.

Each side is extended with columns from the other. The strip around the join is then
enhanced twice, and the result fades from one version to the other across it.
"""

import numpy as np

from .._types import Array

# Each side gains this share of the width. It costs twice that in time and memory.
_MARGIN = 1 / 16


def margin_for(width: int) -> int:
    """Return the number of columns to add on each side."""
    return int(_MARGIN * width)


def extend(pixels: Array, margin: int) -> Array:
    """Continue a picture or a mask around the sphere, on both sides."""
    if not margin:
        return pixels
    return pixels.take(np.arange(-margin, pixels.shape[1] + margin), 1, mode="wrap")


def join(extended: Array, margin: int) -> Array:
    """Return an extended picture at its own width, with edges that match."""
    if not margin:
        return extended
    left, right = extended[:, : 2 * margin], extended[:, -2 * margin :]
    share = (np.arange(2 * margin, dtype=np.float32) + 0.5) / (2 * margin)
    share = share.reshape(-1, *[1] * (extended.ndim - 2))
    strip = right + share * (left.astype(np.result_type(left, share)) - right)
    if extended.dtype.kind != "f":
        strip = np.rint(strip)
    joined = extended[:, margin:-margin].copy()
    joined[:, -margin:], joined[:, :margin] = np.split(strip, 2, axis=1)
    return joined
