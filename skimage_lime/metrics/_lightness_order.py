"""How often two images disagree on which of two pixels is lighter.

Eq. 25 of the LIME paper visits each pair of pixels twice. The pair adds 2 if the
images order it in opposite ways, 1 if it is tied in just one of them, and 0
otherwise. The total is therefore

    pairs - pairs tied in both - (concordant pairs - discordant pairs),

and the bracket is the numerator of Kendall's tau, which takes only a sort.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import kendalltau

from .._shared.images import as_image
from .._shared.parameters import check_count
from .._shared.planes import Image
from .._types import Array, DataRange


def lightness_order_error(
    image: ArrayLike,
    reference: ArrayLike,
    *,
    short_side: int | None = 100,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
) -> float:
    r"""Compute the lightness order error (LOE) of an image against a reference.

    For each pixel, count the others that it is at least as light as in one image
    but not in the other. LOE is the mean of these counts. Lower is better.

    Parameters
    ----------
    image, reference : (M, N[, C]) array_like
        Grey or RGB images of one scene, with the same rows and columns. A
        pixel's lightness is its largest colour value. Alpha is ignored.
    short_side : int or None, optional
        Larger images are first reduced until their shorter side has this many
        pixels; the default is the paper's. None compares all pixels.
    channel_axis : int or None, optional
        The axis of a 3-D image that holds its channels.
    data_range : float or (float, float), optional
        The value of white, or ``(black, white)``. By default black is 0, and white is
        255 for uint8, 65535 for uint16, else 1.

    Returns
    -------
    error : float
        From 0 to one less than the number of pixels compared. It grows with that
        number, so compare scores only at one size.

    Notes
    -----
    This is Eq. 25 of [1]_, for :math:`m` pixels of lightness :math:`Q` in the
    image and :math:`Q_r` in the reference:

    .. math::

       \mathrm{LOE} = \frac{1}{m} \sum_{x=1}^m \sum_{y=1}^m
       [Q(x) \geq Q(y)] \oplus [Q_r(x) \geq Q_r(y)].

    It takes :math:`O(m \log m)` time. The paper does not say how it resizes. Here
    pixels are picked on an even grid and never blended, so that any strictly
    increasing tone curve scores exactly 0. Code that averages pixels hides some
    noise, and reports other values.

    LOE is proportional to :math:`m`, and published figures follow three conventions
    that differ by up to four times. For a picture with sides in the ratio 3 to 2:

    ====================================== ========= ===========================
    Convention                             :math:`m` From the default's figure
    ====================================== ========= ===========================
    Short side of 100: LIME, and here      15000
    A 100 x 100 grid: BIMEF's program      10000     Divide by long / short side
    Short side of 50: NPE, and many others 3750      Divide by 4
    ====================================== ========= ===========================

    These conversions are approximate, since other pixels are picked. ``short_side=50``
    gives the last convention directly, although some programs for it first take a
    local maximum of the lightness, and their figures cannot be converted.

    Use a well-exposed reference where you have one: against the dark input, the
    best score goes to doing nothing.

    References
    ----------
    .. [1] X. Guo, Y. Li and H. Ling, "LIME: Low-light image enhancement via
           illumination map estimation", IEEE Transactions on Image Processing
           26(2), 2017. :DOI:`10.1109/TIP.2016.2639450`

    Examples
    --------
    >>> import numpy as np
    >>> from skimage_lime.metrics import lightness_order_error
    >>> ramp = np.linspace(0, 1, 12).reshape(3, 4)
    >>> lightness_order_error(np.sqrt(ramp), ramp)
    0.0

    In a negative, each pixel disagrees about all 11 others:

    >>> lightness_order_error(1 - ramp, ramp)
    11.0
    """
    ours = as_image(image, channel_axis, data_range)
    theirs = as_image(reference, channel_axis, data_range, name="reference")
    if ours.shape != theirs.shape:
        raise ValueError(
            f"`image` has {ours.shape} pixels but `reference` has {theirs.shape}. "
            "Crop or resize one so that both show the same scene, pixel for pixel."
        )
    if short_side is not None:
        short_side = check_count("short_side", short_side)
    first, second = (_lightness(each, short_side) for each in (ours, theirs))
    return _count_disagreements(first, second) / first.size


def _lightness(image: Image, short_side: int | None) -> Array:
    """List the lightness of the pixels to be compared."""
    lightness = image.read_brightest(dtype=np.float64)
    if short_side is not None and min(image.shape) > short_side:
        scale = short_side / min(image.shape)
        rows, cols = (_cell_centers(size, round(size * scale)) for size in image.shape)
        lightness = lightness[np.ix_(rows, cols)]
    return lightness.ravel()


def _cell_centers(size: int, num_cells: int) -> Array:
    return (2 * np.arange(num_cells) + 1) * size // (2 * num_cells)


def _count_disagreements(first: Array, second: Array) -> int:
    untied_first, untied_second = _count_untied(first), _count_untied(second)
    if not (untied_first and untied_second):  # Tau is undefined for a constant.
        return untied_first + untied_second
    tau = float(kendalltau(first, second).statistic)
    agreement = round(tau * math.sqrt(untied_first * untied_second))
    # Two complex numbers are equal only where both images have a tie.
    return max(_count_untied(first + 1j * second) - agreement, 0)


def _count_untied(values: Array) -> int:
    """Count the unordered pairs whose values differ."""
    counts = np.unique(values, return_counts=True)[1].astype(np.int64)
    return (values.size**2 - int(counts @ counts)) // 2
