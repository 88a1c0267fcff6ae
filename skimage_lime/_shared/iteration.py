"""What every iterative solver tells its caller, and when it stops."""

from __future__ import annotations

import math
import sys
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from types import FrameType
from typing import NamedTuple

import numpy as np

from .._types import Array
from .parameters import check_count, check_number

# A solve takes 60 to 120 bytes a pixel: beyond this, more than a laptop has.
MAX_SOLVE_PIXELS = 128_000_000
# A volume takes up to 200 bytes a voxel.
MAX_SOLVE_VOXELS = 64_000_000


class ConvergenceWarning(UserWarning):
    """A solver ran out of iterations, and returned its best result so far.

    Examples
    --------
    >>> import warnings
    >>> from skimage_lime import ConvergenceWarning
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", ConvergenceWarning)
    """


class SolverState(NamedTuple):
    """What a solver passes to its ``callback`` after each iteration.

    Attributes
    ----------
    iteration : int
        The number of iterations done, from 1.
    illumination : ([P, ]M, N) ndarray
        The map so far, or the values of `smooth_weighted`. It is a copy, which the
        callback may keep.
    error : float
        The solver's own measure of progress. It stops once this is at most ``tol``.
    channel : int
        Which channel of a colour array is being solved; 0 for a single map.

    Examples
    --------
    >>> from skimage import data
    >>> from skimage_lime import refine_illumination
    >>> states = []
    >>> smooth = refine_illumination(data.coins(), callback=states.append)
    >>> states[0].iteration, states[-1].error < states[0].error
    (1, True)
    """

    iteration: int
    illumination: Array
    error: float
    channel: int


Callback = Callable[[SolverState], object]
# A solver's map so far, and its error. A map that takes work to lay out as an array is
# given as the function that does so.
Iterates = Iterator[tuple[Array | Callable[[], Array], float]]


@dataclass(frozen=True)
class Stopping:
    """Runs a solver, which is an endless iterator of (map, error) pairs."""

    tol: float
    max_num_iter: int
    callback: Callback | None = None

    def __post_init__(self) -> None:
        check_number("tol", self.tol)
        check_count("max_num_iter", self.max_num_iter)
        if not (self.callback is None or callable(self.callback)):
            raise ValueError("`callback` must be a function of one argument, or None.")

    def run(
        self,
        iterates: Iterates,
        channel: int = 0,
        show: Callable[[Array], Array] = lambda light: np.clip(light, 0, 1),
    ) -> Array:
        """Return the first map that is good enough, or the last with a warning.

        `show` makes the callback's copy of a map.
        """
        for iteration, (estimate, error) in enumerate(iterates, start=1):
            if self.callback is not None:
                copy = show(_as_array(estimate))
                self.callback(SolverState(iteration, copy, float(error), channel))
            if error <= self.tol:
                break
            if iteration == self.max_num_iter:
                warnings.warn(
                    f"The solver stopped after {iteration} iterations with an error "
                    f"of {error:.2g}, above tol={self.tol:g}. Raise `max_num_iter` "
                    "or `tol`.",
                    ConvergenceWarning,
                    stacklevel=_depth_of_caller(),
                )
                break
        return _as_array(estimate)


def _as_array(estimate: Array | Callable[[], Array]) -> Array:
    return estimate() if callable(estimate) else estimate


def _depth_of_caller() -> int:
    """Find the `stacklevel` that points a warning at the user's own line."""
    depth = 1
    frame: FrameType | None = sys._getframe(1)
    while frame and frame.f_globals.get("__name__", "").startswith("skimage_lime."):
        depth, frame = depth + 1, frame.f_back
    return depth


def check_solve_size(shape: tuple[int, ...]) -> None:
    """Refuse a solve that would exhaust the memory of most machines."""
    if len(shape) == 3 and math.prod(shape) > MAX_SOLVE_VOXELS:
        raise ValueError(
            f"A volume of {' x '.join(map(str, shape))} is above the limit of "
            f"{MAX_SOLVE_VOXELS // 10**6} million voxels. Crop it, or shrink it with "
            "skimage.transform.downscale_local_mean, solve, and resize the map."
        )
    if shape[0] * shape[1] > MAX_SOLVE_PIXELS:
        raise ValueError(
            f"A solve of {shape[0]} x {shape[1]} pixels is above the limit of "
            f"{MAX_SOLVE_PIXELS // 10**6} megapixels. Give the pipeline a `max_size`, "
            "such as max_size=400, to solve small and apply at full size."
        )
