"""Move islands as wholes: sets of pixels that are tied far more to each other than out.

A coarse row of the multigrid can weld an island to its neighbours. That does no harm
while the island has some fidelity of its own. Without it, and with couplings such as
``exp(-beta * difference ** 2)``, each island costs iterations: thousands in all. So
merge the pixels that the strongest couplings join, then those that the next strongest
join, and so on, and relax each merged graph in turn.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..._types import Array

# Between one threshold and the next. At 100, a solve takes twice the iterations.
RATIO = 10


class Islands(NamedTuple):
    """A graph: which node each node of the finer one became, and what ties them."""

    labels: Array
    links: Any
    diagonal: Array


def find_islands(masses: Array, couplings: Array) -> list[Islands]:
    """Return ever coarser graphs."""
    index = np.arange(couplings[0].size, dtype=np.int32).reshape(couplings[0].shape)
    masses = np.broadcast_to(masses, index.shape).ravel()
    along = [
        (index.swapaxes(0, k), tie.swapaxes(0, k)) for k, tie in enumerate(couplings)
    ]
    starts = np.concatenate([nodes[:-1].ravel() for nodes, _ in along])
    ends = np.concatenate([nodes[1:].ravel() for nodes, _ in along])
    ties = np.concatenate([tie[:-1].ravel() for _, tie in along], dtype=np.float64)
    graphs = []
    while ties.any():
        strong = ties > ties.max() / RATIO
        joined = _graph(ties[strong], starts[strong], ends[strong], len(masses))
        count, labels = connected_components(joined, directed=False)
        masses = np.bincount(labels, masses)
        starts, ends = labels[starts], labels[ends]
        outer = starts != ends
        starts, ends, ties = starts[outer], ends[outer], ties[outer]
        links = _graph(ties, starts, ends, count)
        links += links.T
        graphs.append(
            Islands(labels.astype(np.intp), links, masses + links.sum(axis=1))
        )
    return graphs


def move_islands(graphs: list[Islands], residual: Array) -> Array:
    """Return a correction for a flat residual, by Jacobi steps down and up again."""
    if not graphs:
        return np.zeros_like(residual)
    (labels, links, diagonal), *coarser = graphs
    pull = np.bincount(labels, residual)
    moves = pull / diagonal
    moves += move_islands(coarser, links @ moves)
    return np.asarray(((pull + links @ moves) / diagonal)[labels])


def _graph(ties: Array, starts: Array, ends: Array, count: int) -> Any:
    return sparse.csr_array((ties, (starts, ends)), shape=(count, count))
