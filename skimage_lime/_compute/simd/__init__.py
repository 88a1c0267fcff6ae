"""Explicit vectors for kernels whose loops are too short to vectorise by themselves.

A vector is a value in a compiled kernel: 8 *lanes* or a *run* of 32 along an
array's last axis, or a *block* of 8 x 8 along its last two. A *flat
block* is 64 values along the last axis. Arithmetic, bit operations and comparisons
act lane by lane, and a scalar on the right stands for itself in every lane. These
are generic LLVM vectors, which the compiler splits into whatever registers the
processor has.

Arrays must be C-contiguous, and hold float32 or int32. An index, which is a tuple
or a single number, names the first element. ``NUMBA_BOUNDSCHECK=1`` checks every
access.
"""

from .functions import (
    bits_of,
    every_lane,
    exp2,
    largest_float,
    least_integer,
    magnitude,
    multiply_blocks,
    reciprocal,
    sum_of_floats,
    where,
)
from .memory import (
    aligned_empty,
    load_block,
    load_flat_block,
    load_lanes,
    load_run,
    load_transposed,
    prefetch,
    store_block,
    store_flat_block,
    store_lanes,
    store_run,
    store_transposed,
)
from .vectors import BLOCK, RUN

__all__ = [
    "BLOCK",
    "RUN",
    "aligned_empty",
    "bits_of",
    "every_lane",
    "exp2",
    "largest_float",
    "least_integer",
    "load_block",
    "load_flat_block",
    "load_lanes",
    "load_run",
    "load_transposed",
    "magnitude",
    "multiply_blocks",
    "prefetch",
    "reciprocal",
    "store_block",
    "store_flat_block",
    "store_lanes",
    "store_run",
    "store_transposed",
    "sum_of_floats",
    "where",
]
