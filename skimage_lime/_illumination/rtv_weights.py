"""Weights that tell structure from texture, after Xu and others (2012)."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._compute.gaussian import blur_band, gaussian_taps
from .._compute.threads import BAND_PIXELS, for_each, split_rows
from .._shared.hidden import fill_hidden
from .._shared.maps import as_map, map_dtype
from .._shared.parameters import check_eps, check_sigma, check_spacing, check_workers
from .._types import Array, Float32, Spacing
from .differences import differences

# The LIME paper's size of texture, in pixels.
SIGMA = 2.0
# The guard of Eq. 22.
EPS = 1e-3
# No photograph has a side this short.
TINY = 8


def rtv_weights(
    illumination: ArrayLike,
    *,
    sigma: float = SIGMA,
    eps: float = EPS,
    spacing: Spacing = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Weigh how firmly each pixel is tied to its neighbours.

    The differences within a texture point both ways, and cancel when they are
    averaged. Those along a real edge add up. So the weights
    ``1 / (|gaussian(difference, sigma)| + eps)`` are high in texture and low at
    edges. This is strategy III (Eq. 22) of [1]_, after relative total variation.

    Parameters
    ----------
    illumination : ([P, ]M, N) array_like
        A map in [0, 1], usually from `initial_illumination`. So that a colour picture
        is not taken for a volume, one of just 3 or 4 columns needs a `spacing`.
    sigma : float, optional
        The Gaussian's standard deviation in pixels: about the size of the largest
        texture to remove. 0 gives the paper's strategy II (Eq. 21).
    eps : float, optional
        Guards the division. No weight exceeds ``1 / eps``.
    spacing : sequence of float, optional
        The size of a pixel or voxel along each axis. Only the ratios matter: lengths
        are measured in its shortest side, and differences become slopes.
    dtype : dtype, optional
        The result's type. By default float64, or float32 for float32 input.
    workers : int, optional
        The number of threads. By default one for each available core.

    Returns
    -------
    weights : (2, M, N) or (3, P, M, N) ndarray
        ``weights[k]`` belongs to the forward difference along axis ``k``. Its last
        slice along that axis is never used. On photographs the weights average
        about 450, so scale weights of your own to match.

    See Also
    --------
    refine_illumination : Takes these weights.

    References
    ----------
    .. [1] X. Guo, Y. Li and H. Ling, "LIME: Low-light image enhancement via
           illumination map estimation", IEEE Transactions on Image Processing
           26(2), 2017. :DOI:`10.1109/TIP.2016.2639450`

    Examples
    --------
    The one edge in this row gets a low weight:

    >>> from skimage_lime import rtv_weights
    >>> rtv_weights([[0.1, 0.1, 0.6, 0.6]], sigma=0)[1].round()
    array([[1000.,    2., 1000., 1000.]])
    """
    sigma, eps = check_sigma(sigma), check_eps(eps)
    workers = check_workers(workers)
    source = as_map(illumination, volumes=True)
    grid = source.grid
    if (
        spacing is None
        and len(grid) == 3
        and grid[2] in (3, 4)
        and min(grid[:2]) > TINY
    ):
        raise ValueError(
            f"`illumination` has shape {grid}, as a colour picture has. "
            "initial_illumination makes a map from one. If it is a volume, pass its "
            "`spacing`, such as (1, 1, 1)."
        )
    sides = check_spacing(spacing, len(grid))
    plane = fill_hidden(source.view(), source.visible(), grid).reshape(grid)
    taps = gaussian_taps(sigma)
    weights = np.empty((len(grid), *grid), map_dtype(source, dtype))
    eps = max(eps, 1 / float(np.finfo(weights.dtype).max))  # For float16.
    if sides or source.depth:
        _weigh_slopes(plane, sigma, eps, sides or (1, 1, 1), weights, workers)
        return weights

    def weigh(rows: slice) -> None:
        inverse_variation(plane, taps, eps, rows, weights)

    # Each band also reads the rows around it, so taller ones waste less.
    for_each(weigh, split_rows(plane.shape, pixels=2 * BAND_PIXELS), workers)
    return weights


def _weigh_slopes(
    light: Float32,
    sigma: float,
    eps: float,
    sides: tuple[float, ...],
    out: Array,
    workers: int,
) -> None:
    """Fill `out` for a volume, or for a picture whose pixels are not square."""
    slopes = differences(light)
    slopes /= np.reshape(sides, (-1, *[1] * light.ndim)).astype(np.float32)
    *across, down, right = (sigma / side for side in sides)
    taps = gaussian_taps(across[0] if across else 0)
    if not across:
        slopes, out = slopes[:, np.newaxis], out[:, np.newaxis]
    radius = len(taps) - 1
    sources = np.pad(np.arange(slopes.shape[1]), radius, mode="symmetric")

    def weigh(k: int) -> None:
        near = sources[k : k + 2 * radius + 1]
        blurred = slopes[:, k] * taps[0]
        for apart in range(1, radius + 1):
            both = slopes[:, near[radius - apart]] + slopes[:, near[radius + apart]]
            both *= taps[apart]
            blurred += both
        if down == right:
            blurred = blur_band(blurred, gaussian_taps(down))
        else:
            from scipy import ndimage  # Slow to import, and seldom needed.

            blurred = ndimage.gaussian_filter(blurred, (0, down, right))
        np.divide(1, np.abs(blurred) + np.float32(eps), out=out[:, k])

    for_each(weigh, range(slopes.shape[1]), workers)


def inverse_variation(
    plane: Float32, taps: Float32, eps: float | np.float32, rows: slice, out: Array
) -> None:
    """Set some rows of `out` to ``1 / (|blur(differences(plane))| + eps)``."""
    radius = len(taps) - 1
    top = max(rows.start - radius, 0)
    steps = differences(plane, slice(top, rows.stop + radius))
    blurred = blur_band(steps, taps, slice(rows.start - top, rows.stop - top))
    np.abs(blurred, out=blurred)
    blurred += np.float32(eps)
    np.divide(1, blurred, out=out[:, rows])
