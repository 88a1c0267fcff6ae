"""How evenly an image uses its grey levels."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .._shared.images import as_image
from .._types import DataRange
from ._grey_levels import grey_levels


def discrete_entropy(
    image: ArrayLike, *, channel_axis: int | None = -1, data_range: DataRange = None
) -> float:
    """Compute the entropy of an image's histogram of 256 grey levels.

    A dark image crowds into a few levels and scores low. Higher is usually read
    as more visible detail, but noise raises the score too.

    Parameters
    ----------
    image : (M, N[, C]) array_like
        Grey or RGB image. Alpha is ignored.
    channel_axis : int or None, optional
        The axis of a 3-D image that holds its channels.
    data_range : float or (float, float), optional
        The value of white, or ``(black, white)``. By default black is 0, and white is
        255 for uint8, 65535 for uint16, else 1.

    Returns
    -------
    entropy : float
        In bits: 0 for a constant image, and 8 if all levels are equally common.

    Notes
    -----
    The channels are rounded to 8 bits, so an array scores the same as the file
    saved from it. Grey is about ``0.299 R + 0.587 G + 0.114 B``, rounded, as in
    MATLAB's ``rgb2gray``. That reproduces the inputs' entropy in Table 1 of [1]_.
    `skimage.measure.shannon_entropy` counts every distinct value instead, so its
    score depends on the image's type.

    References
    ----------
    .. [1] Q. Zhang, Y. Nie, C. Xiao and W.-S. Zheng, "Enhancing underexposed
           photos using perceptually bidirectional similarity".

    Examples
    --------
    >>> import numpy as np
    >>> from skimage_lime.metrics import discrete_entropy
    >>> ramp = np.arange(256, dtype=np.uint8).reshape(16, 16)
    >>> discrete_entropy(ramp)
    8.0

    Each halving of the brightness costs a bit:

    >>> discrete_entropy(ramp // 4)
    6.0
    """
    grey = grey_levels(as_image(image, channel_axis, data_range))
    counts = np.bincount(grey.ravel())
    shares = counts[counts > 0] / grey.size
    return float(shares @ np.log2(1 / shares))
