"""Move vectors between arrays and registers."""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numpy.typing import DTypeLike

from ..._types import Array
from .vectors import (
    BLOCK,
    INT32,
    RUN,
    Vector,
    join_vectors,
    operation,
    shuffle,
    split_vector,
)

_CACHE_LINE = 64


def aligned_empty(
    shape: tuple[int, ...], dtype: DTypeLike, allocate: Callable[..., Array] = np.empty
) -> Array:
    """Allocate an array in which no register's worth straddles two cache lines."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = allocate(size + _CACHE_LINE, np.uint8)
    start = -memory.__array_interface__["data"][0] % _CACHE_LINE
    return memory[start : start + size].view(dtype).reshape(shape)


def row_pointers(
    context: Any, builder: Any, signature: Any, values: Any, rows: int, cols: int
) -> list[Any]:
    """Point at each row of a rectangle, given (array, index) as first arguments."""
    array_type, index_types = signature.args[:2]
    # Numba's `make_array` would copy the header first, which is slow to compile.
    field = functools.partial(
        context.data_model_manager[array_type].get, builder, values[0]
    )
    shape, strides = (
        cgutils.unpack_tuple(builder, field(name)) for name in ("shape", "strides")
    )
    if isinstance(index_types, types.Integer):
        parts = [(values[1], index_types)]
    else:
        numbers = cgutils.unpack_tuple(builder, values[1])
        parts = list(zip(numbers, index_types, strict=True))
    index = [context.cast(builder, part, kind, types.intp) for part, kind in parts]
    if config.BOUNDSCHECK:
        spans = [*[1] * len(index), rows, cols][-len(index) :]
        for start, span, size in zip(index, spans, shape, strict=True):
            for end in start, builder.add(start, start.type(span - 1)):
                cgutils.do_boundscheck(context, builder, end, size)
    first = cgutils.get_item_pointer2(
        context, builder, field("data"), shape, strides, array_type.layout, index
    )
    pointers = [first]
    while len(pointers) < rows:
        pointers.append(builder.gep(pointers[-1], [shape[-1]]))
    return pointers


def define_access(rows: int, cols: int) -> tuple[Callable[..., Any], ...]:
    """Define ``load(array, index)`` and ``store(array, index, vector)``."""

    def locate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        row = context.get_value_type(Vector(signature.args[0].dtype, cols))
        pointers = row_pointers(context, builder, signature, values, rows, cols)
        return row, [builder.bitcast(start, row.as_pointer()) for start in pointers]

    def load(_: Any, array: Any, index: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            row, pointers = locate(context, builder, signature, values)
            parts = [builder.load(start, align=4, typ=row) for start in pointers]
            return join_vectors(builder, parts)

        return Vector(array.dtype, rows * cols)(array, index), emit

    def store(_: Any, array: Any, index: Any, vector: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
            _, pointers = locate(context, builder, signature, values)
            parts = split_vector(builder, values[2], cols)
            for part, start in zip(parts, pointers, strict=True):
                builder.store(part, start, align=4)

        return types.void(array, index, vector), emit

    return operation(load), operation(store)


load_lanes, store_lanes = define_access(1, BLOCK)
load_run, store_run = define_access(1, RUN)
load_block, store_block = define_access(BLOCK, BLOCK)
load_flat_block, store_flat_block = define_access(1, BLOCK * BLOCK)


def _scattered_rows(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """Point at 8 values in each of 8 rows, given (array, rows, col) first."""
    array_type, rows_type, col_type = signature.args[:3]
    one_row = types.void(array_type, types.Tuple([rows_type.dtype, col_type]))
    lanes = context.get_value_type(Vector(array_type.dtype, BLOCK))
    pointers = []
    for row in cgutils.unpack_tuple(builder, values[1]):
        index = context.make_tuple(builder, one_row.args[1], [row, values[2]])
        (start,) = row_pointers(context, builder, one_row, [values[0], index], 1, BLOCK)
        pointers.append(builder.bitcast(start, lanes.as_pointer()))
    return lanes, pointers


def transpose_rows(builder: Any, rows: list[Any]) -> list[Any]:
    """Swap single numbers, then twos, then halves: each a cheap instruction.

    Longer rows hold several blocks, which are transposed each by itself.
    """
    width = rows[0].type.count
    for apart, picks, shift in (
        (2, [0, 8, 1, 9, 4, 12, 5, 13], 2),
        (1, [0, 8, 1, 9, 4, 12, 5, 13], 2),
        (4, [0, 1, 2, 3, 8, 9, 10, 11], 4),
    ):
        lanes = [
            start + pick % BLOCK + width * (pick // BLOCK)
            for start in range(0, width, BLOCK)
            for pick in picks
        ]
        rows = [
            shuffle(
                builder, rows[k & ~apart], rows[k | apart],
                [lane + shift * bool(k & apart) for lane in lanes],
            )
            for k in range(BLOCK)
        ]  # fmt: skip
    return rows


@operation
def load_transposed(_: Any, array: Any, rows: Any, col: Any) -> Any:
    """Return the block ``array[rows, col : col + 8].T``, for a tuple of 8 rows."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes, pointers = _scattered_rows(context, builder, signature, values)
        parts = [builder.load(start, align=4, typ=lanes) for start in pointers]
        return join_vectors(builder, transpose_rows(builder, parts))

    return Vector(array.dtype, BLOCK * BLOCK)(array, rows, col), emit


@operation
def store_transposed(_: Any, array: Any, rows: Any, col: Any, block: Any) -> Any:
    """Undo `load_transposed`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        _, pointers = _scattered_rows(context, builder, signature, values)
        parts = transpose_rows(builder, split_vector(builder, values[3], BLOCK))
        for part, start in zip(parts, pointers, strict=True):
            builder.store(part, start, align=4)

    return types.void(array, rows, col, block), emit


@operation
def prefetch(_: Any, plane: Any, row: Any, col: Any) -> Any:
    """Ask for memory that a later row of blocks will need. It need not be valid.

    As `col` crosses the plane in steps of half a block, this fetches the 8 rows from
    `row` on. A processor cannot foresee so many rows side by side.
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        field = functools.partial(
            context.data_model_manager[plane].get, builder, values[0]
        )
        width = builder.extract_value(field("shape"), 1)
        start = builder.add(
            builder.mul(values[1], width), builder.mul(values[2], width.type(BLOCK))
        )
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, INT32, INT32, INT32])
        fetch = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        for offset in range(0, BLOCK * BLOCK // 2, _CACHE_LINE // 4):
            place = builder.gep(field("data"), [builder.add(start, width.type(offset))])
            # For reading, into the second level of the cache, as data.
            builder.call(
                fetch,
                [
                    builder.bitcast(place, cgutils.voidptr_t),
                    INT32(0),
                    INT32(2),
                    INT32(1),
                ],
            )

    return types.void(plane, types.intp, types.intp), emit
