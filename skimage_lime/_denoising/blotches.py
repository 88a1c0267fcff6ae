"""Even out the faint, wide blotches of colour that compression leaves.

JPEG and video store chroma in whole steps. Once a camera has smoothed the noise, a
whole area rounds the same way, so these errors do not average out at coarser scales.
Here a place's chroma moves to the mean around it, but only as far as all of that
surround varies by no more than a blotch does (a guided filter; He and others, 2013).
Real edges vary by more, so no colour bleeds over them.
"""

import numpy as np

from .._compute.color_axes import LUMA, OPPONENT
from .._types import Array, Float32

# In pixels of the coarsest scale: a narrow window reaches in between edges, and a wide
# one then spans the blotches of a large photograph.
_RADII = (2, 8)
REACH = 2 * sum(_RADII)
# A difference in luma counts for less: it marks an edge, but is often just shading.
_WEIGHTS = np.array([0.15, 1, 1], np.float32).reshape(3, 1, 1)
# Compression's errors leave the brightness of ITU-R BT.601 alone. Undoing them must
# too, which takes this change in our luma for each change in chroma.
_BRIGHTNESS = OPPONENT @ LUMA
_LUMA_CHANGE = (-_BRIGHTNESS[1:] / _BRIGHTNESS[0]).astype(np.float32)


def even_blotches(planes: Float32, size: float, gains: Float32) -> None:
    """Smooth the chroma of (3, M, N) planes in place. `gains` are as in BM3D."""
    gains = gains.repeat(4, axis=0).repeat(4, axis=1)[
        : planes.shape[1], : planes.shape[2]
    ]
    tolerated = np.square(size**2 * gains) + np.float32(1e-30)
    for radius in _RADII:
        exact = planes.astype(np.float64)  # A variance is a small difference.
        means = _box_mean(exact, radius)
        variance = (_WEIGHTS * (_box_mean(exact**2, radius) - means**2)).sum(axis=0)
        flat = tolerated / (tolerated + variance**2)
        pulls = _box_mean(
            flat * np.concatenate([np.ones_like(means[:1]), means[1:]]), radius
        )
        change = pulls[1:] - pulls[0] * planes[1:]
        planes[1:] += change
        planes[0] += np.einsum("k,kmn->mn", _LUMA_CHANGE, change)


def _box_mean(planes: Array, radius: int) -> Array:
    """Return the mean of the square around each pixel, with mirrored borders."""
    from scipy import (
        ndimage,  # Slow to import, and needed for compressed pictures only.
    )

    return np.asarray(ndimage.uniform_filter(planes, 2 * radius + 1, axes=(1, 2)))
