"""The linear solve behind the sped-up solver, for any couplings and fidelity."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._shared.images import as_array
from .._shared.iteration import Callback, Stopping, check_solve_size
from .._shared.maps import as_fidelity, as_weights, map_dtype
from .._shared.parameters import check_workers
from .._shared.planes import Image
from .._types import Array
from .solvers.linear import check_held, iterate_linear, relative_to
from .solvers.multigrid import ABSOLUTE


def smooth_weighted(
    values: ArrayLike,
    couplings: ArrayLike,
    *,
    fidelity: ArrayLike = 1.0,
    tol: float = 1e-4,
    max_num_iter: int = 200,
    callback: Callback | None = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Smooth an array by weighted least squares, in time linear in its size.

    Finds the array ``t`` that minimises::

        sum(fidelity * (t - values) ** 2) + sum(couplings * differences(t) ** 2)

    Low couplings keep edges, and where the fidelity is 0 the values are filled in
    from around. This is the solver of `refine_illumination`, for your own objective.

    Parameters
    ----------
    values : ([P, ]M, N) array_like
        A picture or a volume with no channels, of any sign and size. Integers are
        not rescaled. Where the fidelity is 0, or a masked array is masked, they have
        no influence and may be NaN.
    couplings : (ndim, [P, ]M, N) array_like or float
        How firmly each pixel is tied to the next one along each axis; finite and not
        negative. The last slice of ``couplings[k]`` along axis ``k`` is not used. One
        number smooths over about its square root, in pixels.
    fidelity : ([P, ]M, N) array_like or float, optional
        How firmly each pixel is tied to its value; finite and not negative.
    tol : float, optional
        Stop once an iteration moves no pixel by more than this share of the range of
        the values. It may be as low as 1e-12.
    max_num_iter : int, optional
        Stop after this many iterations, with a `ConvergenceWarning`.
    callback : callable, optional
        Called with a `SolverState` after each iteration.
    dtype : dtype, optional
        The result's float type. By default float64, or float32 for float32 input.
    workers : int, optional
        The number of threads. By default one for each available core.

    Returns
    -------
    smooth : ndarray
        The minimiser, of the same shape and in the same units. Nothing is clipped.

    Raises
    ------
    ValueError
        If the fidelity is 0 throughout a part that no coupling ties to the rest, since
        any constant would do there.

    See Also
    --------
    refine_illumination : Makes the couplings of LIME's Eq. 18, and solves with them.

    Notes
    -----
    The method is conjugate gradients, with multigrid as the preconditioner, in
    float32. It goes on in float64 for a `tol` below 1e-5. Where the fidelity is
    sparse, couplings that span more than about three orders of magnitude from one pixel
    to the next can cut the picture into islands, which make the solve far slower.

    Couplings above 1e10 times the largest fidelity count as that much, and positive
    numbers below 1e-20 times it as that little.

    Examples
    --------
    Two known values, joined by a line that breaks at the one weak coupling:

    >>> import numpy as np
    >>> from skimage_lime import smooth_weighted
    >>> values, known = [[-3, 0, 0, 0, 5]], [[1e6, 0, 0, 0, 1e6]]
    >>> smooth_weighted(values, 1, fidelity=known).round(2)
    array([[-3., -1.,  1.,  3.,  5.]])
    >>> couplings = np.ones((2, 1, 5))
    >>> couplings[1, 0, 1] = 1e-6
    >>> smooth_weighted(values, couplings, fidelity=known).round(2)
    array([[-3., -3.,  5.,  5.,  5.]])
    """
    stopping = Stopping(tol, max_num_iter, callback)
    workers, array = check_workers(workers), as_array(values, "values")
    if array.ndim not in (2, 3):
        raise ValueError(
            f"`values` must be 2-D or 3-D, not of shape {array.shape}. Pass a signal "
            "as one row, and channels one at a time."
        )
    check_solve_size(array.shape)
    dtype = map_dtype(Image(array, None, 1.0), dtype)
    ties = as_weights(couplings, array.shape, "couplings")
    masses = as_fidelity(fidelity, array.shape)
    if np.ma.is_masked(array):
        masses = masses * ~np.ma.getmaskarray(array)
    check_held(masses, ties)
    heaviest = float(masses.max())
    masses, ties = relative_to(heaviest, masses), relative_to(heaviest, ties)
    unit, middle, span = _centre(np.asarray(array), masses > 0)

    def restore(solution: Array) -> Array:
        result = np.multiply(solution, span, dtype=np.float64)
        result += middle
        return result.astype(dtype, copy=False)

    iterates = iterate_linear(unit, masses, ties, ABSOLUTE, stopping, workers)
    smooth = restore(stopping.run(iterates, show=restore))
    if isinstance(array, np.ma.MaskedArray):
        return np.ma.masked_array(smooth, np.ma.getmaskarray(array).copy())
    return smooth


def _centre(values: Array, held: Array) -> tuple[Array, float, float]:
    """Return the values that count, from -0.5 to 0.5, with their middle and range."""
    counted = Ellipsis if held.all() else np.flatnonzero(held)
    known = values.ravel()[counted].astype(np.float64)
    low, high = float(known.min()), float(known.max())
    if not np.isfinite(high - low):
        raise ValueError(
            "`values` contains NaN or infinity. Replace those values first, or give "
            "them a `fidelity` of 0 to fill them in."
        )
    middle, span = low / 2 + high / 2, high - low
    known -= middle
    known /= span or 1
    unit = np.zeros(values.shape)
    unit.ravel()[counted] = known
    return unit, middle, span
