"""Two blocks side by side, so that each of their 8 rows fills the widest registers.

A *pair* has 8 rows of 16 lanes. A number for each of its blocks is one such row, and
stands for itself in every row when it is on the right of an operator. The two blocks
overlap in the picture: the second lies half a block below the first.
"""

from typing import Any

from numba import types

from .memory import define_access, row_pointers
from .vectors import (
    BLOCK,
    FAST_MATH,
    INT32,
    Vector,
    as_vector,
    join_vectors,
    operation,
    shuffle,
    split_vector,
)

WIDTH = 2 * BLOCK
_HALF = BLOCK // 2
_LANES, _ROW = Vector(types.float32, BLOCK), Vector(types.float32, WIDTH)
_BLOCK, _PAIR = (Vector(types.float32, BLOCK * lanes) for lanes in (BLOCK, WIDTH))

load_pair, store_pair = define_access(BLOCK, WIDTH)
load_half_pair, store_half_pair = define_access(_HALF, WIDTH)


@operation
def load_overlapping(_: Any, array: Any, index: Any) -> Any:
    """Return the pair that covers 12 rows of a plane, from this corner."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes = context.get_value_type(_LANES)
        starts = row_pointers(context, builder, signature, values, BLOCK + _HALF, BLOCK)
        rows = [
            builder.load(builder.bitcast(start, lanes.as_pointer()), align=4, typ=lanes)
            for start in starts
        ]
        return join_vectors(
            builder, [rows[k + j] for k in range(BLOCK) for j in (0, _HALF)]
        )

    return _PAIR(array, index), emit


@operation
def fold_overlapping(_: Any, pair: Any, above: Any) -> Any:
    """Add up a pair where it overlaps, with the 4 rows that the pair `above` has left.

    Return the block of the upper 8 rows, and the 4 that are left below it.
    """
    result = types.Tuple([_BLOCK, above])

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        rows, left = (split_vector(builder, value, BLOCK) for value in values)
        upper, lower = rows[::2], left + rows[1::2]
        sums = [builder.fadd(*two) for two in zip(upper, lower[:BLOCK], strict=True)]
        parts = [join_vectors(builder, part) for part in (sums, lower[BLOCK:])]
        return context.make_tuple(builder, result, parts)

    return result(pair, above), emit


@operation
def halves(_: Any, vector: Any) -> Any:
    """Return the first and the second half of the lanes."""
    result = types.UniTuple(Vector(vector.dtype, vector.lanes // 2), 2)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        parts = split_vector(builder, values[0], vector.lanes // 2)
        return context.make_tuple(builder, result, parts)

    return result(vector), emit


@operation
def for_blocks(_: Any, first: Any, second: Any) -> Any:
    """Return the row that holds a number for each block."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        numbers = zip(values, signature.args, strict=True)
        return join_vectors(
            builder, [as_vector(context, builder, *own, _LANES) for own in numbers]
        )

    return _ROW(first, second), emit


@operation
def of_blocks(_: Any, row: Any) -> Any:
    """Undo `for_blocks`."""
    result = types.UniTuple(types.float32, 2)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        numbers = [builder.extract_element(values[0], INT32(k)) for k in (0, BLOCK)]
        return context.make_tuple(builder, result, numbers)

    return result(row), emit


@operation
def block_sums(_: Any, pair: Any) -> Any:
    """Return the row that holds the sum of each block."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        total = values[0]
        while total.type.count > WIDTH:
            parts = split_vector(builder, total, total.type.count // 2)
            total = builder.fadd(*parts, flags=FAST_MATH)
        for apart in 4, 2, 1:
            swapped = shuffle(builder, total, total, [k ^ apart for k in range(WIDTH)])
            total = builder.fadd(total, swapped, flags=FAST_MATH)
        return total

    return _ROW(pair), emit
