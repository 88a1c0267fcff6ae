"""Edge-aware enlargement of a map."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._compute.joint_bilateral import upsample_part, window
from .._compute.threads import for_bands
from .._shared.hidden import fill_hidden
from .._shared.images import as_image
from .._shared.maps import as_map, check_fits, map_dtype
from .._shared.parameters import check_number, check_workers
from .._types import Array, DataRange
from .small_copy import shrink_visible

# The PBS paper's widths.
SIGMA_SPATIAL, SIGMA_COLOR = 0.5, 0.1


def upsample_illumination(
    illumination: ArrayLike,
    guide: ArrayLike,
    *,
    sigma_spatial: float = SIGMA_SPATIAL,
    sigma_color: float = SIGMA_COLOR,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Enlarge a map, with its edges where the full-size image has them.

    This is joint bilateral upsampling, as in Eq. 15 of [1]_. Each pixel takes a
    mean of the small map nearby, favouring places as bright in the guide as itself.

    Parameters
    ----------
    illumination : (m, n) array_like
        A map in [0, 1] that covers the whole guide, and is no larger.
    guide : (M, N[, C]) array_like
        The full-size image, or its initial map. The brightest channel is used.
    sigma_spatial : float, optional
        The standard deviation of the weights in space, in pixels of the small map.
    sigma_color : float, optional
        Their standard deviation in the guide's brightness, with white at 1.
    channel_axis : int or None, optional
        The axis of a 3-D image that holds its channels.
    data_range : float or (float, float), optional
        The value of white, or ``(black, white)``. By default black is 0, and white is
        255 for uint8, 65535 for uint16, else 1.
    dtype : dtype, optional
        The result's type. By default float64, or float32 for float32 input.
    workers : int, optional
        The number of threads. By default one for each available core.

    Returns
    -------
    enlarged : (M, N) ndarray
        A map in [0, 1].

    See Also
    --------
    downsample_image : Makes the small image to solve on.

    References
    ----------
    .. [1] Q. Zhang, Y. Nie, C. Xiao and W.-S. Zheng, "Enhancing underexposed
           photos using perceptually bidirectional similarity".

    Examples
    --------
    The step falls where the guide has it, and stays sharp:

    >>> from skimage_lime import upsample_illumination
    >>> guide = [[0.1, 0.1, 0.1, 0.9, 0.9, 0.9]]
    >>> upsample_illumination([[0.2, 0.8]], guide).round(2)
    array([[0.2, 0.2, 0.2, 0.8, 0.8, 0.8]])
    """
    sigma_spatial = check_number("sigma_spatial", sigma_spatial, low=1e-6, high=10)
    sigma_color = check_number("sigma_color", sigma_color, low=1e-6, high=1e6)
    workers = check_workers(workers)
    small = as_map(illumination)
    source = as_image(guide, channel_axis, data_range, name="guide")
    check_fits(small, source, "illumination")
    (plane,) = fill_hidden(small.read(), small.visible())
    small_guide = shrink_visible(source, small.shape, workers).read_brightest()
    source = source.blank_masked()
    enlarged = np.empty(source.shape, map_dtype(small, dtype))
    (top, left), (num_rows, num_cols) = source.corner, source.whole_shape
    cols = window(left, source.shape[1], num_cols, plane.shape[1], sigma_spatial)

    def fill(band: slice) -> None:
        own = source.read_brightest(band)
        rows = window(top + band.start, len(own), num_rows, len(plane), sigma_spatial)
        enlarged[band] = upsample_part(plane, small_guide, own, rows, cols, sigma_color)

    for_bands(fill, source.shape, workers)
    return enlarged
