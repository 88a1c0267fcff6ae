"""Structure-aware smoothing of a map, by any of three solvers."""

from __future__ import annotations

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._shared.hidden import fidelity_of, fill_hidden
from .._shared.images import as_array, check_values, describe
from .._shared.iteration import Callback, Iterates, Stopping, check_solve_size
from .._shared.maps import as_fidelity, as_weights, map_dtype, stack_maps
from .._shared.parameters import (
    check_choice,
    check_eps,
    check_number,
    check_spacing,
    check_workers,
)
from .._types import Array, DataRange, Float32, Spacing
from .rtv_weights import rtv_weights
from .solvers.linear import check_held, iterate_linear, relative_to
from .solvers.multigrid import RELATIVE, Couplings
from .solvers.total_variation import iterate_exact

SolverName = Literal["fast", "exact", "alm"]
# The LIME paper's smoothness, and the solver that it recommends.
ALPHA = 0.15
SOLVER: SolverName = "fast"
# The guard of Eq. 18 that best matches the results of the authors' code.
EPS = 1e-2
# Each solver's default tolerance and limit on iterations.
LIMITS = {"fast": (3e-3, 100), "exact": (1e-4, 2000), "alm": (1e-5, 60)}


def refine_illumination(
    illumination: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    alpha: float = ALPHA,
    fidelity: ArrayLike | None = None,
    solver: SolverName = SOLVER,
    eps: float = EPS,
    tol: float | None = None,
    max_num_iter: int | None = None,
    callback: Callback | None = None,
    mu: float = 0.5,
    rho: float = 1.35,
    spacing: Spacing = None,
    bands: bool = False,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Smooth the texture out of a map, and keep its edges.

    Finds the map ``t`` that minimises Eq. 8 of [1]_, or an approximation of it::

        sum((t - illumination) ** 2) + alpha * sum(weights * abs(differences(t)))

    Parameters
    ----------
    illumination : ([P, ]M, N[, C]) array_like
        A map in [0, 1]. A colour array is smoothed channel by channel.
    weights : (2, M, N) or (3, P, M, N) array_like or float, optional
        How firmly each pixel is tied to the next one along each axis; finite and
        not negative. By default `rtv_weights` of the map, which average about 450.
        Weights from 0 to 1 smooth far less, and give a washed-out picture unless
        `alpha` is raised. 1 is the paper's strategy I, plain total variation.
    alpha : float, optional
        The smoothness. 0 returns the map as it is.
    fidelity : ([P, ]M, N) array_like or float, optional
        A factor on each pixel's term of the first sum; finite and not negative. Where
        it is 0, the map is filled in from around. Only ``"fast"`` takes it.
    solver : {"fast", "exact", "alm"}, optional
        The paper's sped-up solver, the true minimiser, or the paper's Algorithm 1.
        See the notes. Only the first takes volumes.
    eps : float, optional
        Guards the division in Eq. 18. Only ``"fast"`` uses it.
    tol : float, optional
        Stop once the solver's error is at most this. The notes define it.
    max_num_iter : int, optional
        Stop after this many iterations, with a `ConvergenceWarning`.
    callback : callable, optional
        Called with a `SolverState` after each iteration.
    mu, rho : float, optional
        The first penalty of ``"alm"``, and the factor of at least 1 by which it
        grows in each iteration.
    spacing : sequence of float, optional
        The size of a pixel or voxel along each axis. Only the ratios matter: lengths
        are measured in its shortest side.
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
    refined : ndarray
        A map in [0, 1], of the same shape.

    See Also
    --------
    smooth_weighted : The linear solve of ``"fast"``, for couplings of your own.

    Notes
    -----
    ``"fast"`` replaces each absolute difference by a square (Eq. 18), and solves
    the linear system of Eq. 19 by multigrid, in time linear in the pixels. Its
    error is the largest ``|update| / (t + 1e-3)``, and the default `tol` of 3e-3
    leaves an enhanced photograph within half a grey level. At most 100 iterations.

    ``"exact"`` gives sharper, piecewise constant maps. Its error is the duality
    gap over the objective, so the default `tol` proves the objective to be within
    1e-4 of the optimum. At most 2000 iterations.

    ``"alm"`` is there to reproduce the paper. Its error is
    ``|differences(t) - G| / |illumination|``, with a default `tol` of 1e-5 and at
    most 60 iterations. A growing penalty meets that rule short of the optimum:
    with the defaults, the objective on photographs ends under 1 % above it for
    strategy I, and typically about 20 % above it for strategies II and III.

    References
    ----------
    .. [1] X. Guo, Y. Li and H. Ling, "LIME: Low-light image enhancement via
           illumination map estimation", IEEE Transactions on Image Processing
           26(2), 2017. :DOI:`10.1109/TIP.2016.2639450`

    Examples
    --------
    The ripple goes, and the step stays:

    >>> from skimage_lime import refine_illumination
    >>> row = [[0.1, 0.2, 0.1, 0.2, 0.8, 0.9, 0.8, 0.9]]
    >>> refine_illumination(row, 1, alpha=0.4, solver="exact").round(2)
    array([[0.2, 0.2, 0.2, 0.2, 0.8, 0.8, 0.8, 0.8]])
    """
    check_choice("solver", solver, LIMITS)
    default_tol, default_num_iter = LIMITS[solver]
    stopping = Stopping(
        default_tol if tol is None else tol,
        default_num_iter if max_num_iter is None else max_num_iter,
        callback,
    )
    alpha, eps = check_number("alpha", alpha), check_eps(eps)
    mu, rho = check_number("mu", mu, low=1e-12), check_number("rho", rho, low=1)
    workers = check_workers(workers)
    source = describe(
        as_array(illumination, "illumination"), channel_axis, data_range,
        bands=bands, volumes=True, check_size=check_solve_size,
    )  # fmt: skip
    if solver != "fast" and (source.depth or fidelity is not None):
        raise ValueError(
            f"solver={solver!r} takes no {'volume' if source.depth else '`fidelity`'}. "
            'The default, solver="fast", does.'
        )
    source, grid = check_values(source, "illumination"), source.grid
    dtype, sides = map_dtype(source, dtype), check_spacing(spacing, len(grid))
    given = None if weights is None else as_weights(weights, grid)
    masses = as_fidelity(1.0 if fidelity is None else fidelity, grid)
    visible = source.visible()
    if (counts := fidelity_of(visible, grid)) is not None:
        masses = masses * counts

    def iterate(plane: Array) -> Iterates:
        ties = given
        if ties is None:
            ties = rtv_weights(plane, spacing=sides or 1, workers=workers)
        if solver == "fast":
            return _iterate_fast(
                plane, ties, masses, alpha, eps, sides, stopping, workers
            )
        with np.errstate(over="ignore"):
            ties = np.multiply(ties, alpha, dtype=np.float64, order="C")
        if sides:
            ties /= np.reshape(sides, (2, 1, 1))
        if solver == "exact":
            return iterate_exact(plane, ties, workers)
        from .solvers.alm import iterate_alm  # SciPy is slow to import.

        return iterate_alm(plane, ties, mu, rho, workers)

    planes = source.view(dtype=np.float32 if solver == "fast" else np.float64)
    refined = [
        stopping.run(iterate(plane.reshape(grid)), index).reshape(source.shape)
        for index, plane in enumerate(fill_hidden(planes, visible, grid))
    ]
    return source.restore(stack_maps(refined), dtype, workers)


def _iterate_fast(
    initial: Float32,
    weights: Array,
    fidelity: Array,
    alpha: float,
    eps: float,
    sides: tuple[float, ...],
    stopping: Stopping,
    workers: int,
) -> Iterates:
    """Solve Eq. 19, whose couplings are ``alpha * W / (|difference| + eps)``."""
    heaviest = float(fidelity.max()) or 1.0
    with np.errstate(over="ignore"):  # The solver limits infinite couplings.
        single = np.ascontiguousarray(weights if alpha else 0 * weights, np.float32)
    check_held(fidelity, single)
    smoothness = np.float32(np.clip(alpha / heaviest, 1e-37, 1e38))
    couplings = Couplings(single, initial, smoothness, np.float32(eps))
    ties = couplings.evaluate(sides) if sides or initial.ndim == 3 else couplings
    masses = relative_to(heaviest, fidelity)
    return iterate_linear(initial, masses, ties, RELATIVE, stopping, workers)
