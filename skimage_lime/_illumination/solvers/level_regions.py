"""Join the exact solver's two maps into one that is level wherever either is.

The map from the rows is level along them only, and pays dearly for its small steps from
row to row; so does the map from the columns. Their average over whole regions has none
of those steps, which halves the iterations.

A *run* is a level stretch of a row. Runs are joined into regions wherever a column is
level, in a union-find forest in which every run points to an earlier one.
"""

from typing import NamedTuple

import numpy as np

from ..._compute.jit import helper, kernel
from ..._types import Array, Float64


class Regions(NamedTuple):
    """Each pixel's run; and each run's parent, number of pixels and level."""

    runs: Array
    parents: Array
    sizes: Array
    levels: Float64

    @classmethod
    def allocate(cls, shape: tuple[int, ...]) -> "Regions":
        """Return room for a run at every pixel."""
        runs = np.empty(shape, np.uint32)
        parents, sizes = np.empty((2, runs.size), np.uint32)
        return cls(runs, parents, sizes, np.empty(runs.size))


@kernel
def find_regions(by_rows: Float64, by_cols: Float64, regions: Regions) -> None:
    """Fill in `regions`, so that the joined map is ``levels[runs]``."""
    runs, parents, sizes, levels = regions
    num_rows, num_cols = by_rows.shape
    num_runs = 0
    for i in range(num_rows):
        end = 0
        while end < num_cols:
            run, start, total = num_runs, end, 0.0
            parents[run], last_joined = run, run
            while True:
                j = np.uintp(end)
                runs[i, j] = run
                total += by_cols[i, j]
                if i > 0:
                    level = by_cols[i, j] == by_cols[i - 1, j]
                    if level & (runs[i - 1, j] != last_joined):
                        last_joined = int(runs[i - 1, j])
                        _join(parents, run, last_joined)
                end += 1
                if end == num_cols or by_rows[i, end] != by_rows[i, start]:
                    break
            sizes[run] = end - start
            levels[run] = (total + sizes[run] * by_rows[i, start]) / 2
            num_runs += 1

    for run in range(num_runs):
        root = parents[run] = parents[parents[run]]
        if root != run:
            levels[root] += levels[run]
            sizes[root] += sizes[run]
    for run in range(num_runs):
        root = parents[run]
        levels[run] = levels[run] / sizes[run] if root == run else levels[root]


@helper
def _join(parents: Array, one: int, other: int) -> None:
    one, other = _find_root(parents, one), _find_root(parents, other)
    parents[max(one, other)] = min(one, other)


@helper
def _find_root(parents: Array, run: int) -> int:
    while parents[run] != run:
        parents[run] = parents[parents[run]]
        run = int(parents[run])
    return run
