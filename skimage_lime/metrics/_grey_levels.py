"""The 8-bit grey picture on which published scores are taken."""

import numpy as np

from .._compute.threads import split_rows
from .._shared.planes import Image
from .._types import Array

WHITE = 255
# The weights of MATLAB's rgb2gray. Cutting them to four digits moves NIQE by 0.01.
# Whole numbers make a half round the same way on every machine.
_LUMA_WEIGHTS = (298_936, 587_043, 114_021)
_LUMA_SCALE = 1_000_000


def grey_levels(image: Image) -> Array:
    """Round each channel to 8 bits, as saving would, and then take the luma."""
    grey = np.empty(image.shape, np.uint8)
    for rows in split_rows(image.shape):
        levels = np.rint(image.read(rows, np.float64) * WHITE).astype(np.int32)
        if image.num_colors == 1:
            grey[rows] = levels[0]
        else:
            weighted = np.tensordot(_LUMA_WEIGHTS, levels, axes=1)
            grey[rows] = (weighted + _LUMA_SCALE // 2) // _LUMA_SCALE
    return grey
