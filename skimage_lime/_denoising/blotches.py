"""Even out the faint, wide blotches of colour that compression leaves.

JPEG and video store chroma in whole steps. Once a camera has smoothed the noise, a
whole area rounds the same way, so these errors do not average out at coarser scales.
Here a place's chroma moves to the mean around it, but only as far as all of that
surround varies by no more than a blotch does (a guided filter; He and others, 2013).
Real edges vary by more, so no colour bleeds over them.

In deep shadow, larger differences count as blotches too. And a colour there that is no
stronger than the blotches around it cannot be told from them, and fades.
"""

import numpy as np

from .._compute.color_axes import LUMA, OPPONENT
from .._compute.gaussian import blur_band
from .._types import Float32

# In pixels of the coarsest scale: a narrow window reaches in between edges, and a wide
# one then spans the blotches of a large photograph.
_RADII = (2, 8)
REACH = 2 * sum(_RADII)
# A difference in luma counts for less: it marks an edge, but is often just shading.
_WEIGHTS = np.array([0.15, 1, 1], np.float32).reshape(3, 1, 1)
# A shadow is deep below this many times a blotch's size, in luma: about five grey
# levels. At three times that, real colours such as that of an eye fade too.
_DEEP = 5
# In the deepest shadow, a blotch's variance is this many times as large.
_DEEPEST = 8
# Compression's errors leave the brightness of ITU-R BT.601 alone. Undoing them must
# too, which takes this change in our luma for each change in chroma.
_BRIGHTNESS = OPPONENT @ LUMA
_LUMA_CHANGE = (-_BRIGHTNESS[1:] / _BRIGHTNESS[0]).astype(np.float32)
_TINY = np.float32(1e-30)


def even_blotches(planes: Float32, size: float, gains: Float32) -> None:
    """Smooth the chroma of (3, M, N) planes in place. `gains` are as in BM3D."""
    _, num_rows, num_cols = planes.shape
    blotch = (size**2 * gains).repeat(4, axis=0).repeat(4, axis=1)[:num_rows, :num_cols]
    for radius in _RADII:
        box = np.full(radius + 1, 1 / (2 * radius + 1), np.float32)
        means = blur_band(planes, box)
        spreads = np.maximum(blur_band(planes**2, box) - means**2, 0)
        deep = _below(means[0] ** 2, _DEEP**2 * blotch)
        variance = (_WEIGHTS * spreads).sum(axis=0)
        flat = _below(variance, blotch * (1 + (_DEEPEST - 1) * deep))
        scatter = deep * (spreads[1] + spreads[2])
        means[1:] *= 1 - scatter / (scatter + means[1] ** 2 + means[2] ** 2 + _TINY)
        means[0] = 1
        pulls = blur_band(flat * means, box)
        change = pulls[1:] - pulls[0] * planes[1:]
        planes[1:] += change
        planes[0] += _LUMA_CHANGE[0] * change[0] + _LUMA_CHANGE[1] * change[1]


def _below(values: Float32, limit: Float32) -> Float32:
    """Return nearly 1 well under the limit, a half at it, and nearly 0 well over it."""
    return np.asarray(limit**2 / (limit**2 + values**2 + _TINY))
