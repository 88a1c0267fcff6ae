"""Solve ``mass * t + sum(coupling * (t - neighbour)) = b`` on a grid, in O(N).

The couplings of a photograph span five orders of magnitude and change from
pixel to pixel, which defeats ordinary multigrid. Semi-coarsening with line
relaxation (after Schaffer, 1998) copes: each level keeps every second row and
all columns, and whole rows are solved exactly.

==========================  ==================================================
`grid`                      how the levels lie in memory
`lines`                     the tridiagonal system of one row
`coarsest`                  the direct solve of the last level
`levels`                    set-up: the couplings, and the coarser levels
`cycle`                     one V-cycle, the preconditioner
`conjugate_gradients`       the iteration around it
`schedule`                  the order of the steps, and their threads
`steps`                     the two kernels that carry them out
`solver`                    the memory, and the calls that Python makes
`volume`                    the same idea one dimension up, with planes for rows
`volume_passes`             its kernels
`flexible`                  its iteration, on whole arrays
==========================  ==================================================

Everything is float32. That is enough because no step forms the matrix diagonal
and then subtracts the couplings from it again.
"""

from .conjugate_gradients import ABSOLUTE, RELATIVE, Yardstick
from .levels import MAX_COUPLING, Couplings
from .solver import Solver
from .volume import VolumeSolver

__all__ = [
    "ABSOLUTE",
    "MAX_COUPLING",
    "RELATIVE",
    "Couplings",
    "Solver",
    "VolumeSolver",
    "Yardstick",
]
