"""Solve ``mass * (t - values) + sum(coupling * (t - neighbour)) = 0``, in 2-D or 3-D.

Multigrid in float32 solves nearly every system alone. If it is slow, or is asked for
more digits than it has, it goes on as the preconditioner of an iteration in float64.
"""

from collections.abc import Iterator

import numpy as np

from ..._shared.iteration import Iterates, Stopping
from ..._types import Array, Float32
from ..differences import differences, differences_transposed
from .multigrid import MAX_COUPLING, Couplings, Solver, VolumeSolver, Yardstick
from .multigrid.flexible import find_updates

# A smaller change is no longer a measure of the error, in float32.
LEAST_CHANGE = 1e-5
# A photograph takes under 10 iterations. Finding islands costs about this many.
PATIENCE = 40
# Past this ratio of couplings, multigrid may not even notice an island without mass.
# Those of LIME reach 1e5.
MAX_CONTRAST = 3e5
# Relative to the largest fidelity. The solver's float32 would take less for nothing.
WEAKEST = 1e-20


def iterate_linear(
    values: Array,
    masses: Array,
    couplings: Couplings | Array,
    yardstick: Yardstick,
    stopping: Stopping,
    workers: int,
) -> Iterates:
    """Yield each solution and its change, for values and masses of at most 1."""
    solver = _set_up(masses, couplings, workers, yardstick)
    right_side = values if masses.ndim == 0 else masses * values
    at_once = min(stopping.max_num_iter, PATIENCE) if stopping.callback is None else 1
    changes = solver.iterate(right_side, at_once, max(stopping.tol, LEAST_CHANGE))

    def ties() -> Array:
        return couplings.evaluate() if isinstance(couplings, Couplings) else couplings

    slow = not masses.all() and _contrast(ties()) > MAX_CONTRAST
    solution = np.zeros(values.shape) if slow else None
    if solution is None:
        for count, change in enumerate(changes, start=1):
            yield solver.read, change
            if (slow := count == PATIENCE) or change <= LEAST_CHANGE:
                break
        solution = solver.read().astype(np.float64)
    del changes
    for update in _polish(solver, solution, values, masses, ties(), slow):
        solution += update
        yield solution, yardstick.measure(update, solution)


def relative_to(heaviest: float, strengths: Array) -> Array:
    """Return masses or couplings over the largest mass, within the solver's limits."""
    result = np.empty(strengths.shape, np.result_type(strengths.dtype, np.float32))
    with np.errstate(over="ignore"):
        np.divide(strengths, np.float64(heaviest), out=result)
    np.clip(result, WEAKEST, MAX_COUPLING, out=result)
    if not strengths.all():
        result *= strengths > 0
    return result


def check_held(fidelity: Array, ties: Array) -> None:
    """Refuse a fidelity that leaves the solution open."""
    if not (fidelity.all() or (fidelity.any() and _holds_all(fidelity > 0, ties))):
        raise ValueError(
            "`fidelity` is 0 over a whole connected part, which leaves that part's "
            "value open. Give one of its pixels some fidelity, or tie it to the rest: "
            "add a small number, such as 1e-6, to the couplings or weights."
        )


def _links(ties: Array) -> list[Array]:
    """Return the ties along each axis, without those across the border."""
    return [tie[(slice(None),) * k + (slice(-1),)] for k, tie in enumerate(ties)]


def _holds_all(held: Array, ties: Array) -> bool:
    """Tell whether a chain of ties leads from every pixel to one that is held."""
    if all(link.min(initial=1) > 0 for link in _links(ties)):
        return True
    from scipy import ndimage  # Slow to import, and seldom needed.

    # A grid of twice the size, with the links between the pixels.
    fine = np.zeros([2 * size - 1 for size in held.shape], bool)
    pixels = (slice(None, None, 2),) * held.ndim
    fine[pixels] = True
    for k, link in enumerate(_links(ties)):
        fine[(*pixels[:k], slice(1, None, 2), *pixels[k + 1 :])] = link > 0
    parts, count = ndimage.label(fine)
    return bool(len(np.unique(parts[pixels][held])) == count)


def _contrast(ties: Array) -> float:
    """Return the strongest tie over the weakest."""
    strongest = max(float(link.max(initial=0)) for link in _links(ties))
    weakest = min(float(link.min(initial=np.inf)) for link in _links(ties))
    return strongest / max(weakest, WEAKEST)


def _set_up(
    masses: Array, couplings: Couplings | Array, workers: int, yardstick: Yardstick
) -> Solver | VolumeSolver:
    mass = masses.astype(np.float32, copy=False) if masses.ndim else float(masses)
    if not isinstance(couplings, Couplings):
        single: Float32 = couplings.astype(np.float32, copy=False)
        if len(single) == 3:
            return VolumeSolver(mass, single, workers, yardstick)
        couplings = Couplings.given(single)
    solver = Solver(couplings.guide.shape, workers, yardstick)
    solver.set_up(mass, couplings)
    return solver


def _polish(
    solver: Solver | VolumeSolver,
    start: Array,
    values: Array,
    masses: Array,
    ties: Array,
    with_islands: bool,
) -> Iterator[Array]:
    """Return the updates that lead on from `start`, in float64."""

    def multiply(array: Array) -> Array:
        product: Array = differences_transposed(differences(array) * ties)
        product += masses * array
        return product

    def cycle(residual: Array) -> Array:
        size = float(np.abs(residual).max()) or 1.0
        solver.forget()
        next(solver.iterate(residual / size))
        return np.multiply(solver.read(), size, dtype=np.float64)

    residual = np.multiply(masses, values, dtype=np.float64) - multiply(start)
    if not with_islands:
        return find_updates(residual, multiply, cycle)
    from .islands import find_islands, move_islands  # Imports SciPy.

    graphs = find_islands(masses, ties)

    def cycle_around_islands(residual: Array) -> Array:
        answer = cycle(residual)
        left = residual - multiply(answer)
        answer += move_islands(graphs, left.ravel()).reshape(left.shape)
        answer += cycle(residual - multiply(answer))
        return answer

    return find_updates(residual, multiply, cycle_around_islands)
