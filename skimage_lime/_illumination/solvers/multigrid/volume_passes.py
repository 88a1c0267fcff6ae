"""The passes over a volume that lie between the solves of its planes.

Each kernel works on the planes from `first` to `end`. A is the system's matrix.
"""

from typing import NamedTuple

from ...._compute.jit import helper, kernel
from ...._types import Float32


class System(NamedTuple):
    """The masses, and the (3, P, M, N) couplings, which are zero across the border."""

    masses: Float32
    couplings: Float32


@helper
def _multiply_row(
    system: System, values: Float32, k: int, i: int, out: Float32
) -> None:
    """Set `out` to row `i` in plane `k` of ``A values``."""
    num_planes, num_rows, num_cols = values.shape
    # Before the first plane or row comes the last, which is coupled to nothing.
    before, after = (k - 1) % num_planes, (k + 1) % num_planes
    above, below = (i - 1) % num_rows, (i + 1) % num_rows
    masses, couplings = system
    row, mass, to_right = values[k, i], masses[k, i], couplings[2, k, i]
    for j in range(num_cols):
        own = row[j]
        out[j] = (
            mass[j] * own
            + couplings[0, before, i, j] * (own - values[before, i, j])
            + couplings[0, k, i, j] * (own - values[after, i, j])
            + couplings[1, k, above, j] * (own - values[k, above, j])
            + couplings[1, k, i, j] * (own - values[k, below, j])
        )
    for j in range(num_cols - 1):
        out[j] += to_right[j] * (row[j] - row[j + 1])
    for j in range(num_cols - 1):
        out[j + 1] -= to_right[j] * (row[j] - row[j + 1])


@kernel
def find_residual(
    system: System,
    right_side: Float32,
    values: Float32,
    parity: int,
    out: Float32,
    first: int,
    end: int,
) -> None:
    """Set `out` to the even or the odd planes of ``right_side - A values``."""
    for pair in range(first, end):
        k = 2 * pair + parity
        for i in range(values.shape[1]):
            row = out[pair, i]
            _multiply_row(system, values, k, i, row)
            for j in range(len(row)):
                row[j] = right_side[k, i, j] - row[j]


@kernel
def restrict(
    shares: Float32, dropped: Float32, kept: Float32, first: int, end: int
) -> None:
    """Add to each kept plane its shares of the dropped planes on either side."""
    for k in range(first, end):
        for side in range(2):
            pair = k - side
            if 0 <= pair < len(dropped):
                for i in range(kept.shape[1]):
                    for j in range(kept.shape[2]):
                        kept[k, i, j] += shares[side, pair, i, j] * dropped[pair, i, j]


@kernel
def add_correction(
    shares: Float32, coarse: Float32, values: Float32, first: int, end: int
) -> None:
    """Add coarse planes to the kept planes, and their shares to the dropped ones."""
    for k in range(first, end):
        pair, after = k // 2, min(k // 2 + 1, len(coarse) - 1)
        for i in range(values.shape[1]):
            row, near, far = values[k, i], coarse[pair, i], coarse[after, i]
            if k % 2:
                of_near, of_far = shares[0, pair, i], shares[1, pair, i]
                for j in range(len(row)):
                    row[j] += of_near[j] * near[j] + of_far[j] * far[j]
            else:
                for j in range(len(row)):
                    row[j] += near[j]


@kernel
def multiply(
    system: System, values: Float32, out: Float32, first: int, end: int
) -> None:
    """Set `out` to ``A values``."""
    for k in range(first, end):
        for i in range(values.shape[1]):
            _multiply_row(system, values, k, i, out[k, i])
