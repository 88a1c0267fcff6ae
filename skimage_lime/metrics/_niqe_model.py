"""Read the statistics of pristine photographs that NIQE's authors publish."""

import io
import os
from pathlib import Path

import numpy as np
from scipy.io import loadmat

from .._types import Float64
from ..data._catalog import NIQE_MODEL
from ..data._fetch import fetch

NUM_FEATURES = 36
_REMEDY = (
    "Pass as `model` the path of modelparameters.mat, which is in "
    "http://live.ece.utexas.edu/research/quality/niqe_release.zip"
)


def read_model(path: str | os.PathLike[str] | None) -> tuple[Float64, Float64]:
    """Return the mean and the covariance of the features; by default the authors'."""
    if path is None:
        try:
            path = fetch(NIQE_MODEL)
        except (OSError, ImportError) as error:
            raise type(error)(
                f"{error}\nOr do without the download. {_REMEDY}"
            ) from error
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"`model` is a {type(path).__name__}, not a path. {_REMEDY}")
    name = os.fspath(path)
    if not Path(name).is_file():
        raise FileNotFoundError(f"There is no file {name!r}. {_REMEDY}")
    contents = io.BytesIO(Path(name).read_bytes())
    try:
        variables = loadmat(contents)
        mean, covariance = (
            variables[key].astype(np.float64, casting="same_kind").squeeze()
            for key in ("mu_prisparam", "cov_prisparam")
        )
    except Exception as error:  # SciPy has no one exception for a damaged file.
        raise ValueError(
            f"{name!r} is not a NIQE model: it is not a MATLAB file with the arrays "
            f"mu_prisparam and cov_prisparam. {_REMEDY}"
        ) from error
    fits = mean.shape == (NUM_FEATURES,) and covariance.shape == 2 * mean.shape
    if not (fits and np.isfinite(mean).all() and np.isfinite(covariance).all()):
        raise ValueError(
            f"{name!r} is not a NIQE model: it does not hold the finite mean and "
            f"covariance of {NUM_FEATURES} features. {_REMEDY}"
        )
    return mean, covariance
