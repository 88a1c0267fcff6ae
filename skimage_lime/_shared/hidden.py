"""The one rule for hidden pixels: those that are masked, or fully transparent.

A step that looks at a pixel's neighbours sees the nearest visible pixel in place of a
hidden one. A solver that can also gives them next to no fidelity. If nothing is visible
there is nothing to protect, and the picture is taken as it is.
"""

import numpy as np

from .._types import Array, Bool, Float32

# Not 0, so that hidden pixels which no weight ties to visible ones still have a value.
HIDDEN_FIDELITY = np.float32(1e-6)


def fill_hidden(
    planes: Array, visible: Bool | None, grid: tuple[int, ...] = ()
) -> Array:
    """Return (C, M, N) planes with each hidden pixel as its nearest visible one.

    For a volume, `grid` is its shape.
    """
    if visible is None or visible.all() or not visible.any():
        return planes
    from scipy import ndimage  # Slow to import, and seldom needed.

    hidden = ~visible.reshape(grid or visible.shape)
    nearest = ndimage.distance_transform_edt(
        hidden, return_distances=False, return_indices=True
    )
    sources = np.ravel_multi_index(tuple(nearest), hidden.shape).ravel()
    filled: Array = planes.reshape(len(planes), -1).take(sources, axis=1)
    return filled.reshape(planes.shape)


def fidelity_of(visible: Bool | None, grid: tuple[int, ...]) -> Float32 | None:
    """Return how much each pixel counts in a solve, or None if all count alike."""
    if visible is None or not visible.any():
        return None
    return np.where(visible, np.float32(1), HIDDEN_FIDELITY).reshape(grid)
