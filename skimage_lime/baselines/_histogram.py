"""Global histogram equalisation."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, DTypeLike
from skimage import exposure

from .._shared.images import as_image
from .._shared.parameters import check_choice, check_workers
from .._types import Array, DataRange
from ._spaces import apply_in_space

# A bin for each 16-bit level. The usual 256 would merge the shadows of a deep image.
_TOP_LEVEL = np.iinfo(np.uint16).max


def equalize_histogram(
    image: ArrayLike,
    *,
    space: str = "hsv",
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Equalise the histogram of a whole image (HE).

    Each level is replaced by the share of pixels that are no brighter. The
    result fills the range whatever the scene, so black does not stay black.

    Parameters
    ----------
    image : (M, N[, C]) array_like
        Grey or RGB image. Alpha is carried through.
    space : {"hsv", "rgb", "rgb_shared", "yuv", "ycbcr"}, optional
        What is equalised in a colour image. These are the five variants of [1]_,
        whose names follow in brackets. All give the same for a grey image.

        - "hsv" (hshsv): V, keeping hue and saturation. The LIME paper's HE.
        - "rgb" (hssep): each channel by its own histogram, which shifts colours.
        - "rgb_shared" (hstran): each channel by the mean of the three histograms.
        - "yuv" (hsyuv): the luma Y, keeping U and V.
        - "ycbcr" (hsycbcr): Y, keeping Cb and Cr. This Y has black at 16 and white
          at 235 but is spread over 0 to 255, so both ends clip.
    channel_axis : int or None, optional
        The axis of a 3-D image that holds its channels.
    data_range : float or (float, float), optional
        The value of white, or ``(black, white)``. By default black is 0, and white is
        255 for uint8, 65535 for uint16, else 1.
    dtype : dtype, optional
        The result's type. By default float32 for float16 and float32 images, and
        float64 for all others.
    workers : int, optional
        The most threads to use. By default, one for each core.

    Returns
    -------
    enhanced : (M, N[, C]) ndarray
        A new image of the same shape, from 0 to 1 unless `dtype` is an integer.

    See Also
    --------
    equalize_adaptive : The same idea, tile by tile.
    skimage.exposure.equalize_hist : Does the equalising.

    References
    ----------
    .. [1] B. Vasudeva and P. Deora, "Low-light image enhancement", a replication
           of LIME, Indian Institute of Technology Roorkee. Fig. 8.

    Examples
    --------
    >>> import numpy as np
    >>> from skimage_lime.baselines import equalize_histogram
    >>> equalize_histogram(np.array([[0, 1, 2, 9]], dtype=np.uint8))
    array([[0.25, 0.5 , 0.75, 1.  ]])
    """
    check_choice("space", space, ("hsv", "rgb", "rgb_shared", "yuv", "ycbcr"))
    workers = check_workers(workers)
    source = as_image(image, channel_axis, data_range)
    dtype = source.result_dtype(dtype)
    planes = apply_in_space(_equalize, source.read(), space)
    return source.restore(planes, dtype, workers)


def _equalize(values: Array) -> Array:
    levels = np.rint(values * _TOP_LEVEL).astype(np.uint16)
    # As one row: scikit-image takes a last axis of length 3 for colour, and warns.
    shares: Array = exposure.equalize_hist(levels.ravel())
    return shares.reshape(values.shape)
