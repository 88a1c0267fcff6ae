"""The first guess at the illumination."""

from __future__ import annotations

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._compute.joint_bilateral import bilateral
from .._compute.threads import for_bands
from .._shared.blockwise import map_pixels
from .._shared.hidden import fill_hidden
from .._shared.images import as_image, is_lazy
from .._shared.maps import map_dtype
from .._shared.parameters import (
    check_choice,
    check_count,
    check_number,
    check_workers,
)
from .._types import Array, DataRange

METHODS = ("max_rgb", "local_max", "local_mean", "bilateral")


def initial_illumination(
    image: ArrayLike,
    *,
    method: Literal["max_rgb", "local_max", "local_mean", "bilateral"] = "max_rgb",
    size: int = 15,
    sigma_color: float = 0.1,
    bands: bool = False,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Estimate the light at each pixel from its brightest channel.

    No surface reflects more light than falls on it, so the largest of red, green
    and blue is a lower bound on the illumination (Eq. 2 of [1]_).

    Parameters
    ----------
    image : ([P, ]M, N[, C]) array_like
        A picture or a volume, with or without alpha. With ``"max_rgb"``, a Dask array
        stays lazy.
    method : {"max_rgb", "local_max", "local_mean", "bilateral"}, optional
        ``"max_rgb"`` takes each pixel alone, and is what LIME refines. The others
        then take the maximum or the mean over a square (Eq. 7), or a bilateral
        filter. The paper compares its refinement with them. In a volume the square
        is a cube, and there is no bilateral filter.
    size : int, optional
        The side of that square in pixels, an odd number. The bilateral filter's
        spatial standard deviation is a quarter of it.
    sigma_color : float, optional
        The bilateral filter's standard deviation in brightness, with white at 1.
    bands : bool, optional
        Take any number of channels as bands, none of which is alpha.
    channel_axis : int or None, optional
        The axis that holds the channels. With None, a 3-D array is a grey volume.
    data_range : float or (float, float), optional
        The value of white, or ``(black, white)``. By default black is 0, and white is
        255 for uint8, 65535 for uint16, else 1.
    dtype : dtype, optional
        The result's type. By default float64, or float32 for float32 input.
    workers : int, optional
        The number of threads. By default one for each available core.

    Returns
    -------
    illumination : ([P, ]M, N) ndarray
        A map in [0, 1].

    See Also
    --------
    refine_illumination : Removes the texture that this map still has.

    References
    ----------
    .. [1] X. Guo, Y. Li and H. Ling, "LIME: Low-light image enhancement via
           illumination map estimation", IEEE Transactions on Image Processing
           26(2), 2017. :DOI:`10.1109/TIP.2016.2639450`

    Examples
    --------
    >>> from skimage_lime import initial_illumination
    >>> initial_illumination([[[0.1, 0.4, 0.2], [0.0, 0.0, 0.3]]])
    array([[0.4, 0.3]])
    """
    check_choice("method", method, METHODS)
    size = check_count("size", size)
    if size % 2 == 0:
        raise ValueError(f"`size` must be odd, to have a centre. Try {size + 1}.")
    sigma_color = check_number("sigma_color", sigma_color, low=1e-6)
    if is_lazy(image) and method == "max_rgb":
        return map_pixels(
            initial_illumination, image,
            channel_axis=channel_axis, data_range=data_range, dtype=dtype,
            bands=bands, workers=workers,
        )  # fmt: skip
    source = as_image(image, channel_axis, data_range, bands=bands, volumes=True)
    if source.depth and method == "bilateral":
        raise ValueError(
            'method="bilateral" takes no volume. "max_rgb", "local_max" and '
            '"local_mean" do.'
        )
    brightest = np.empty(source.shape, map_dtype(source, dtype))
    precision = source.precision(dtype)

    def read(rows: slice) -> None:
        brightest[rows] = source.read_brightest(rows, precision)

    workers = check_workers(workers)
    for_bands(read, source.shape, workers)
    light = brightest.reshape(source.grid)
    if method != "max_rgb":
        seen = fill_hidden(brightest[np.newaxis], source.visible(), source.grid)
        seen = seen.reshape(source.grid).astype(np.float64)
        light[...] = np.clip(_filter(seen, method, size, sigma_color, workers), 0, 1)
    # A method's own small copy has its hidden pixels filled in already.
    return light if source is image else source.keep_mask(light)


def _filter(
    brightest: Array, method: str, size: int, sigma_color: float, workers: int
) -> Array:
    if method == "bilateral":
        return bilateral(brightest.astype(np.float32), size, sigma_color, workers)
    from scipy import ndimage  # Slow to import, and rarely needed.

    local = ndimage.maximum_filter if method == "local_max" else ndimage.uniform_filter
    return np.asarray(local(brightest, size))
