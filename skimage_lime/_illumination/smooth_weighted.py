"""The linear solve behind the sped-up solver, for any couplings and fidelity."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._shared.images import as_array
from .._shared.iteration import Callback, Iterates, Stopping, check_solve_size
from .._shared.maps import as_fidelity, as_weights, map_dtype
from .._shared.parameters import check_workers
from .._shared.planes import Image
from .._types import Array, Float32
from .solvers.multigrid import (
    ABSOLUTE,
    MAX_COUPLING,
    Couplings,
    Solver,
    VolumeSolver,
    Yardstick,
)

# How far one solve in float32 can be trusted to lower the error.
ONE_ROUND = 1e-5
# Relative to the largest fidelity. The solver's float32 would take less for nothing.
WEAKEST = 1e-20


def smooth_weighted(
    values: ArrayLike,
    couplings: ArrayLike,
    *,
    fidelity: ArrayLike = 1.0,
    tol: float = 1e-4,
    max_num_iter: int = 100,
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
    float32. For a `tol` below 1e-5, the residual is taken in float64 and solved for
    again. Couplings above 1e10 times the largest fidelity count as that much, and
    positive numbers below 1e-20 times it as that little.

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
    stopping = Stopping(tol, max_num_iter, callback, clip=False)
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
    masses, heaviest = normalise_fidelity(masses, ties)
    iterates = _iterate(np.asarray(array), masses, _relative(ties, heaviest), workers)
    smooth = stopping.run(iterates).astype(dtype, copy=False)
    if isinstance(array, np.ma.MaskedArray):
        return np.ma.masked_array(smooth, np.ma.getmaskarray(array).copy())
    return smooth


def set_up(
    masses: Array, couplings: Couplings | Float32, workers: int, yardstick: Yardstick
) -> Solver | VolumeSolver:
    """Return the solver of a picture or a volume, for masses of at most 1."""
    mass = masses.astype(np.float32, copy=False) if masses.ndim else float(masses)
    if not isinstance(couplings, Couplings):
        if len(couplings) == 3:
            return VolumeSolver(mass, couplings, workers, yardstick)
        couplings = Couplings.given(couplings)
    solver = Solver(couplings.guide.shape, workers, yardstick)
    solver.set_up(mass, couplings)
    return solver


def normalise_fidelity(fidelity: Array, ties: Array) -> tuple[Array, float]:
    """Return the fidelity over its largest, and that, if it holds every pixel."""
    heaviest = float(fidelity.max())
    if not heaviest or not (fidelity.all() or _holds_every_part(fidelity > 0, ties)):
        raise ValueError(
            "`fidelity` is 0 over a whole connected part, which leaves that part's "
            "value open. Give one of its pixels some fidelity, or tie it to the rest: "
            "add a small number, such as 1e-6, to the couplings or weights."
        )
    return _relative(fidelity, heaviest), heaviest


def _holds_every_part(held: Array, ties: Array) -> bool:
    """Tell whether a chain of ties leads from every pixel to one that is held."""
    links = [ties[k][(slice(None),) * k + (slice(-1),)] for k in range(held.ndim)]
    if all(link.all() for link in links):
        return True
    from scipy import ndimage  # Slow to import, and seldom needed.

    # A grid of twice the size, with the links between the pixels.
    fine = np.zeros([2 * size - 1 for size in held.shape], bool)
    pixels = (slice(None, None, 2),) * held.ndim
    fine[pixels] = True
    for k, link in enumerate(links):
        fine[(*pixels[:k], slice(1, None, 2), *pixels[k + 1 :])] = link > 0
    parts, count = ndimage.label(fine)
    return bool(len(np.unique(parts[pixels][held])) == count)


def _relative(array: Array, heaviest: float) -> Array:
    """Return an array over the largest fidelity, within the solver's limits."""
    result = np.empty(array.shape, np.result_type(array.dtype, np.float32))
    with np.errstate(over="ignore"):
        np.divide(array, np.float64(heaviest), out=result)
    np.clip(result, WEAKEST, MAX_COUPLING, out=result)
    result *= array > 0
    return result


def _iterate(values: Array, masses: Array, ties: Array, workers: int) -> Iterates:
    """Solve for the values brought to a range of 1 around 0, and scale back."""
    held = masses > 0
    known = values[held] if held.ndim else values
    low, high = float(known.min()), float(known.max())
    if not np.isfinite([low, high]).all():
        raise ValueError(
            "`values` contains NaN or infinity. Replace those values first, or give "
            "them a `fidelity` of 0 to fill them in."
        )
    middle, half = low / 2 + high / 2, high / 2 - low / 2
    target = np.zeros(values.shape)
    np.subtract(values, np.float64(middle), out=target, where=held)
    target /= half or 1
    for found, change in _refine(target, masses, ties, workers):
        yield (lambda found=found: found() * half + middle), change / 2  # type: ignore[misc]


def _refine(
    target: Array, masses: Array, ties: Array, workers: int
) -> Iterator[tuple[Callable[[], Array], float]]:
    """Iterate in rounds, each of which solves for what the earlier ones left."""
    solver = set_up(masses, ties.astype(np.float32), workers, ABSOLUTE)
    found: Array = np.zeros(())
    residual, scale = masses * target, 1.0

    def so_far() -> Array:
        return found + np.multiply(solver.read(), scale, dtype=np.float64)

    while True:
        for change in solver.iterate(residual.astype(np.float32)):
            yield so_far, change * scale
            if change < ONE_ROUND:
                break
        found, scale = so_far(), max(scale * ONE_ROUND, ONE_ROUND**3)
        residual = masses * (target - found)
        for k, tie in enumerate(ties):
            start = (slice(None),) * k
            flow = np.diff(found, axis=k) * tie[(*start, slice(-1))]
            residual[(*start, slice(-1))] += flow
            residual[(*start, slice(1, None))] -= flow
        residual /= scale
        solver.forget()
