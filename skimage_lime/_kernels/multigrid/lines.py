"""Factor and solve the tridiagonal system that one row's pixels form.

Elimination along a row is a recurrence, so each step waits for the last. Four
rows at a time keep the processor busy. Indices are unsigned, which
spares Numba's test for negative indices.
"""

import numpy as np

from ..._types import Float32
from ..jit import helper

ZERO = np.float32(0)
ONE = np.float32(1)
Rows = tuple[np.uintp, np.uintp, np.uintp, np.uintp]


@helper
def four_rows(row: int, end: int, step: int) -> Rows:
    """Return four rows, `step` apart, with the first again for those past the end."""
    return (
        np.uintp(row),
        np.uintp(row + step if row + step < end else row),
        np.uintp(row + 2 * step if row + 2 * step < end else row),
        np.uintp(row + 3 * step if row + 3 * step < end else row),
    )


@helper
def factor_rows(
    to_right: Float32,
    inverse_pivot: Float32,
    carry: Float32,
    rows: Rows,
) -> None:
    """Factor four rows. `inverse_pivot` holds each pixel's leak at the start.

    The leak is the mass plus the couplings to other rows. Eliminating a pixel
    passes on the share `carry` of its leak, so nothing is ever subtracted. A row
    may be named twice.
    """
    a, b, c, d = rows
    leak_a = leak_b = leak_c = leak_d = ZERO
    for j in range(to_right.shape[1]):
        right_a, right_b = to_right[a, j], to_right[b, j]
        right_c, right_d = to_right[c, j], to_right[d, j]
        leak_a += inverse_pivot[a, j]
        leak_b += inverse_pivot[b, j]
        leak_c += inverse_pivot[c, j]
        leak_d += inverse_pivot[d, j]
        inverse_a, inverse_b = ONE / (leak_a + right_a), ONE / (leak_b + right_b)
        inverse_c, inverse_d = ONE / (leak_c + right_c), ONE / (leak_d + right_d)
        inverse_pivot[a, j], inverse_pivot[b, j] = inverse_a, inverse_b
        inverse_pivot[c, j], inverse_pivot[d, j] = inverse_c, inverse_d
        leak_a, leak_b = leak_a * right_a * inverse_a, leak_b * right_b * inverse_b
        leak_c, leak_d = leak_c * right_c * inverse_c, leak_d * right_d * inverse_d
    for row in rows:
        for j in range(to_right.shape[1]):
            carry[row, j] = to_right[row, j] * inverse_pivot[row, j]


@helper
def solve_rows(
    inverse_pivot: Float32,
    carry: Float32,
    values: Float32,
    rows: Rows,
) -> None:
    """Replace four right-hand sides by their solutions. A row may be named twice."""
    a, b, c, d = rows
    num_cols = values.shape[1]
    xa, xb, xc, xd = values[a, 0], values[b, 0], values[c, 0], values[d, 0]
    for left in range(num_cols - 1):
        j = left + 1
        xa, xb = values[a, j] + carry[a, left] * xa, values[b, j] + carry[b, left] * xb
        xc, xd = values[c, j] + carry[c, left] * xc, values[d, j] + carry[d, left] * xd
        values[a, j], values[b, j], values[c, j], values[d, j] = xa, xb, xc, xd
    for count in range(num_cols):  # The last column's carry is zero.
        k = np.uintp(num_cols - 1 - count)
        xa = carry[a, k] * xa + values[a, k] * inverse_pivot[a, k]
        xb = carry[b, k] * xb + values[b, k] * inverse_pivot[b, k]
        xc = carry[c, k] * xc + values[c, k] * inverse_pivot[c, k]
        xd = carry[d, k] * xd + values[d, k] * inverse_pivot[d, k]
        values[a, k], values[b, k], values[c, k], values[d, k] = xa, xb, xc, xd
