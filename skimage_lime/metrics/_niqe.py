"""How far an image's local statistics are from those of pristine photographs."""

from __future__ import annotations

import math
import os

import numpy as np
from numpy.typing import ArrayLike

from .._shared.images import as_image
from .._types import DataRange, Float64
from ._grey_levels import grey_levels
from ._niqe_features import BLOCK, block_features
from ._niqe_model import read_model

# The score needs a covariance between blocks.
_MIN_BLOCKS = 2


def niqe(
    image: ArrayLike,
    model: str | os.PathLike[str] | None = None,
    *,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
) -> float:
    """Compute the Natural Image Quality Evaluator (NIQE) of an image.

    NIQE [1]_ needs no reference image. It measures how far the statistics of
    local contrast are from those of clean photographs. Lower is better.

    Parameters
    ----------
    image : (M, N[, C]) array_like
        Grey or RGB image, of at least 96 x 192 or 192 x 96 pixels. Alpha is
        ignored.
    model : str or path-like, optional
        The path of a model in the format of the authors' ``modelparameters.mat``. By
        default theirs is downloaded once, checked against its SHA-256 and cached. That
        needs the ``data`` extra, or else a copy in the folder that
        ``SKIMAGE_LIME_DATADIR`` names, as for `~skimage_lime.data.photograph`.
    channel_axis : int or None, optional
        The axis of a 3-D image that holds its channels.
    data_range : float or (float, float), optional
        The value of white, or ``(black, white)``. By default black is 0, and white is
        255 for uint8, 65535 for uint16, else 1.

    Returns
    -------
    score : float
        About 2 to 5 for clean photographs, and more with noise or blur.

    Raises
    ------
    OSError
        If the model cannot be found or downloaded. The message says where to get it.
    ImportError
        If a download is needed and pooch is not installed.
    ValueError
        If the image is too small, or the file is not a NIQE model.

    Notes
    -----
    The score is taken on the same 8-bit grey levels as `discrete_entropy`, in
    whole blocks of 96 x 96 pixels from the top left corner. It is unreliable with
    few blocks, and says nothing of colour.

    Scores agree with the authors' MATLAB code to about 0.001, except where parts
    of the image are exactly flat. NIQE counts such pixels by the sign of a
    rounding error, so implementations differ there: by up to 0.04 on a test image
    that is 2 % flat. A constant image gets a large finite score, not NaN.

    The model is not part of this package. Its licence asks that a publication credit
    the authors' laboratories and cite [1]_. The model and the licence are in
    http://live.ece.utexas.edu/research/quality/niqe_release.zip.

    References
    ----------
    .. [1] A. Mittal, R. Soundararajan and A. C. Bovik, "Making a 'completely
           blind' image quality analyzer", IEEE Signal Processing Letters 20(3),
           2013.

    Examples
    --------
    >>> from skimage import data
    >>> from skimage_lime.metrics import niqe
    >>> score = niqe(data.camera())  # doctest: +SKIP

    A thumbnail is too small to be judged:

    >>> niqe(data.camera()[:64, :64])
    Traceback (most recent call last):
    ValueError: An image of 64 x 64 pixels is too small for NIQE, ...
    """
    source = as_image(image, channel_axis, data_range)
    num_rows, num_cols = source.shape
    if (num_rows // BLOCK) * (num_cols // BLOCK) < _MIN_BLOCKS:
        raise ValueError(
            f"An image of {num_rows} x {num_cols} pixels is too small for NIQE, which "
            f"needs {_MIN_BLOCKS} whole blocks of {BLOCK} x {BLOCK}. Pass at least "
            f"{BLOCK} x {_MIN_BLOCKS * BLOCK} pixels."
        )
    pristine_mean, pristine_covariance = read_model(model)
    mean, covariance = _fit_gaussian(block_features(grey_levels(source)))
    precision = np.linalg.pinv((pristine_covariance + covariance) / 2)
    offset = pristine_mean - mean
    return math.sqrt(max(float(offset @ precision @ offset), 0))


def _fit_gaussian(features: Float64) -> tuple[Float64, Float64]:
    """Return the mean and covariance of the rows, leaving out what is NaN."""
    known = ~np.isnan(features)
    mean = np.nansum(features, axis=0) / np.maximum(known.sum(axis=0), 1)
    complete = features[known.all(axis=1)]
    if len(complete) < _MIN_BLOCKS:
        return mean, np.zeros((mean.size, mean.size))
    return mean, np.cov(complete, rowvar=False)
