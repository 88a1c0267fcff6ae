"""Conjugate gradients on whole arrays, for a preconditioner that is nearly linear."""

from collections.abc import Callable, Iterator

import numpy as np

from ...._types import Array

# With less energy than this, the residual is zero or about to underflow.
NOTHING = 1e-200


def find_updates(
    residual: Array,
    multiply: Callable[[Array], Array],
    precondition: Callable[[Array], Array],
) -> Iterator[Array]:
    """Yield what to add to the solution, and overwrite `residual`.

    Each direction is made conjugate to the last one explicitly. Both functions may
    return the same array every time, and an update lasts only until the next.
    """
    answer = precondition(residual)
    direction = answer.copy()
    while True:
        pushed = multiply(direction)
        energy = _dot(direction, pushed)
        per_energy = 1 / energy if energy > NOTHING else 0
        length = _dot(direction, residual) * per_energy
        yield np.multiply(direction, length, out=answer)
        residual -= np.multiply(pushed, length, out=answer)
        answer = precondition(residual)
        direction *= -_dot(answer, pushed) * per_energy
        direction += answer


def _dot(one: Array, other: Array) -> float:
    """Sum the products along each row, and the rows in float64."""
    return float(np.einsum("...j,...j->...", one, other).sum(dtype=np.float64))
