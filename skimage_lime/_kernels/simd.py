"""Explicit vectors for kernels whose loops are too short to vectorise by themselves.

A vector is a value in a compiled kernel: 8 *lanes* or a *run* of 32 along an
array's last axis, or a *block* of 8 x 8 along its last two. Arithmetic, bit
operations and comparisons act lane by lane, and a scalar on the right stands
for itself in every lane. These are generic LLVM vectors, which the compiler
splits into whatever registers the processor has.

Arrays must be C-contiguous, and hold float32 or int32. An index is a tuple that
names the first element. ``NUMBA_BOUNDSCHECK=1`` checks every access.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.extending import (
    intrinsic,
    lower_builtin,
    models,
    register_model,
    type_callable,
)
from numpy.typing import DTypeLike

from .._types import Array

RUN = 32
BLOCK = 8

_INT32 = ir.IntType(32)
_FAST_MATH = ("contract", "nnan", "nsz")
_CACHE_LINE = 64
# The closest cubic to 2 ** x from -0.5 to 0.5, highest power first.
_EXP2_POLYNOMIAL = (0.05517, 0.24261, 0.69326, 0.99993)


def aligned_empty(
    shape: tuple[int, ...], dtype: DTypeLike, allocate: Callable[..., Array] = np.empty
) -> Array:
    """Allocate an array in which no register's worth straddles two cache lines."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = allocate(size + _CACHE_LINE, np.uint8)
    start = -memory.__array_interface__["data"][0] % _CACHE_LINE
    return memory[start : start + size].view(dtype).reshape(shape)


class _Vector(types.Type):  # type: ignore[misc]
    """The Numba type of `lanes` values of type `dtype`."""

    def __init__(self, dtype: Any, lanes: int) -> None:
        self.dtype, self.lanes = dtype, lanes
        super().__init__(f"Vector({dtype}, {lanes})")


class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector: _Vector) -> None:
        element = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, vector.lanes))


register_model(_Vector)(_VectorModel)


def _operation(definition: Callable[..., Any]) -> Callable[..., Any]:
    """Define an operation by a function from types to (signature, code emitter)."""
    return cast(Callable[..., Any], intrinsic(definition))


def _shuffle(builder: Any, first: Any, second: Any, lanes: range | list[int]) -> Any:
    picks = ir.Constant(ir.VectorType(_INT32, len(lanes)), list(lanes))
    return builder.shuffle_vector(first, second, picks)


def _repeat(builder: Any, scalar: Any, lanes: int) -> Any:
    blank = ir.Constant(ir.VectorType(scalar.type, 1), ir.Undefined)
    single = builder.insert_element(blank, scalar, _INT32(0))
    return _shuffle(builder, single, single, [0] * lanes)


def _split(builder: Any, vector: Any, lanes: int) -> list[Any]:
    return [
        _shuffle(builder, vector, vector, range(start, start + lanes))
        for start in range(0, vector.type.count, lanes)
    ]


def _join(builder: Any, parts: list[Any]) -> Any:
    if len(parts) == 1:
        return parts[0]
    half = len(parts) // 2
    first, second = _join(builder, parts[:half]), _join(builder, parts[half:])
    return _shuffle(builder, first, second, range(2 * first.type.count))


def _as_vector(context: Any, builder: Any, value: Any, kind: Any, like: Any) -> Any:
    if isinstance(kind, _Vector):
        return value
    return _repeat(builder, context.cast(builder, value, kind, like.dtype), like.lanes)


def _row_pointers(
    context: Any, builder: Any, signature: Any, values: Any, rows: int, cols: int
) -> list[Any]:
    """Point at each row of a rectangle, given (array, index) as first arguments."""
    array_type, index_types = signature.args[:2]
    array = context.make_array(array_type)(context, builder, values[0])
    shape = cgutils.unpack_tuple(builder, array.shape)
    index = [
        context.cast(builder, builder.extract_value(values[1], axis), kind, types.intp)
        for axis, kind in enumerate(index_types)
    ]
    if config.BOUNDSCHECK:
        spans = [*[1] * len(index), rows, cols][-len(index) :]
        for first, span, size in zip(index, spans, shape, strict=True):
            for end in first, builder.add(first, first.type(span - 1)):
                cgutils.do_boundscheck(context, builder, end, size)
    pointers = [cgutils.get_item_pointer(context, builder, array_type, array, index)]
    while len(pointers) < rows:
        pointers.append(builder.gep(pointers[-1], [shape[-1]]))
    return pointers


def _define_access(rows: int, cols: int) -> tuple[Callable[..., Any], ...]:
    """Define ``load(array, index)`` and ``store(array, index, vector)``."""

    def locate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        row = context.get_value_type(_Vector(signature.args[0].dtype, cols))
        pointers = _row_pointers(context, builder, signature, values, rows, cols)
        return row, [builder.bitcast(start, row.as_pointer()) for start in pointers]

    def load(_: Any, array: Any, index: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            row, pointers = locate(context, builder, signature, values)
            parts = [builder.load(start, align=4, typ=row) for start in pointers]
            return _join(builder, parts)

        return _Vector(array.dtype, rows * cols)(array, index), emit

    def store(_: Any, array: Any, index: Any, vector: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
            _, pointers = locate(context, builder, signature, values)
            parts = _split(builder, values[2], cols)
            for part, start in zip(parts, pointers, strict=True):
                builder.store(part, start, align=4)

        return types.void(array, index, vector), emit

    return _operation(load), _operation(store)


load_lanes, store_lanes = _define_access(1, BLOCK)
load_run, store_run = _define_access(1, RUN)
load_block, store_block = _define_access(BLOCK, BLOCK)


def _scattered_rows(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """Point at 8 values in each of 8 rows, given (array, rows, col) first."""
    array_type, rows_type, col_type = signature.args[:3]
    one_row = types.void(array_type, types.Tuple([rows_type.dtype, col_type]))
    lanes = context.get_value_type(_Vector(array_type.dtype, BLOCK))
    pointers = []
    for row in cgutils.unpack_tuple(builder, values[1]):
        index = context.make_tuple(builder, one_row.args[1], [row, values[2]])
        (start,) = _row_pointers(
            context, builder, one_row, [values[0], index], 1, BLOCK
        )
        pointers.append(builder.bitcast(start, lanes.as_pointer()))
    return lanes, pointers


def _transpose(builder: Any, rows: list[Any]) -> list[Any]:
    """Swap single numbers, then pairs, then halves: each a cheap instruction."""
    for apart, picks, shift in (
        (2, [0, 8, 1, 9, 4, 12, 5, 13], 2),
        (1, [0, 8, 1, 9, 4, 12, 5, 13], 2),
        (4, [0, 1, 2, 3, 8, 9, 10, 11], 4),
    ):
        rows = [
            _shuffle(
                builder, rows[k & ~apart], rows[k | apart],
                [pick + shift * bool(k & apart) for pick in picks],
            )
            for k in range(BLOCK)
        ]  # fmt: skip
    return rows


@_operation
def load_transposed(_: Any, array: Any, rows: Any, col: Any) -> Any:
    """Return the block ``array[rows, col : col + 8].T``, for a tuple of 8 rows."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes, pointers = _scattered_rows(context, builder, signature, values)
        parts = [builder.load(start, align=4, typ=lanes) for start in pointers]
        return _join(builder, _transpose(builder, parts))

    return _Vector(array.dtype, BLOCK * BLOCK)(array, rows, col), emit


@_operation
def store_transposed(_: Any, array: Any, rows: Any, col: Any, block: Any) -> Any:
    """Undo `load_transposed`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        _, pointers = _scattered_rows(context, builder, signature, values)
        parts = _transpose(builder, _split(builder, values[3], BLOCK))
        for part, start in zip(parts, pointers, strict=True):
            builder.store(part, start, align=4)

    return types.void(array, rows, col, block), emit


@_operation
def exp2(_: Any, vector: Any) -> Any:
    """Return ``2 ** vector`` to 1e-4, for powers that float32 can hold."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        floats = values[0].type
        integers = ir.VectorType(_INT32, vector.lanes)

        def every(kind: Any, number: float) -> Any:
            return ir.Constant(kind, [kind.element(number)] * vector.lanes)

        # Adding this leaves the nearest whole number in the lowest bits.
        rounder = every(floats, 1.5 * 2**23)
        shifted = builder.fadd(values[0], rounder)
        part = builder.fsub(values[0], builder.fsub(shifted, rounder))
        power = every(floats, _EXP2_POLYNOMIAL[0])
        for coefficient in _EXP2_POLYNOMIAL[1:]:
            power = builder.fmul(power, part, flags=_FAST_MATH)
            power = builder.fadd(power, every(floats, coefficient), flags=_FAST_MATH)
        whole = builder.shl(builder.bitcast(shifted, integers), every(integers, 23))
        return builder.bitcast(
            builder.add(builder.bitcast(power, integers), whole), floats
        )

    return vector(vector), emit


@_operation
def multiply_blocks(_: Any, array: Any, index: Any, right: Any) -> Any:
    """Return the matrix product of the block at ``array[index]`` and `right`.

    The left factor stays in memory, from where a processor spreads a number
    over a register at no cost.
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        right_rows = _split(builder, values[2], BLOCK)
        rows = []
        for start in _row_pointers(context, builder, signature, values, BLOCK, BLOCK):
            row = None
            for col, right_row in enumerate(right_rows):
                number = builder.load(builder.gep(start, [_INT32(col)]))
                factor = _repeat(builder, number, BLOCK)
                term = builder.fmul(factor, right_row, flags=_FAST_MATH)
                row = builder.fadd(row, term, flags=_FAST_MATH) if col else term
            rows.append(row)
        return _join(builder, rows)

    return right(array, index, right), emit


@_operation
def where(_: Any, mask: Any, if_true: Any, if_false: Any) -> Any:
    """Choose lane by lane, as NumPy does. `if_false` may be a scalar."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        other = _as_vector(context, builder, values[2], if_false, if_true)
        return builder.select(values[0], values[1], other)

    return if_true(mask, if_true, if_false), emit


@_operation
def bits_of(_: Any, vector: Any) -> Any:
    """View floats as integers, which keeps the order of those not below zero."""
    integers = _Vector(types.int32, vector.lanes)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.bitcast(values[0], context.get_value_type(integers))

    return integers(vector), emit


def _define_reduction(combine: Callable[[Any, Any, Any], Any]) -> Callable[..., Any]:
    """Define a function that folds a vector in half until one lane is left."""

    def reduce(_: Any, vector: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            rest = values[0]
            while rest.type.count > 1:
                rest = combine(builder, *_split(builder, rest, rest.type.count // 2))
            return builder.extract_element(rest, _INT32(0))

        return vector.dtype(vector), emit

    return _operation(reduce)


sum_of_floats = _define_reduction(lambda builder, a, b: builder.fadd(a, b))
least_integer = _define_reduction(
    lambda builder, a, b: builder.select(builder.icmp_signed("<", a, b), a, b)
)


def _define_operator(function: Any, name: str, *, compares: bool = False) -> None:
    """Give vectors an operator. `name` is its LLVM instruction or comparison."""

    def result_type(left: Any, right: Any) -> Any:
        if not isinstance(left, _Vector):
            return None
        return _Vector(types.boolean, left.lanes) if compares else left

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector, other = signature.args
        left, right = values[0], _as_vector(context, builder, values[1], other, vector)
        floats = vector.dtype == types.float32
        if compares:
            compare = builder.fcmp_ordered if floats else builder.icmp_signed
            return compare(name, left, right)
        return getattr(builder, name)(left, right, flags=_FAST_MATH if floats else ())

    type_callable(function)(lambda _: result_type)
    for right_type in _Vector, types.Number:
        lower_builtin(function, _Vector, right_type)(emit)


_define_operator(operator.add, "fadd")
_define_operator(operator.iadd, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")
_define_operator(operator.truediv, "fdiv")
_define_operator(operator.and_, "and_")
_define_operator(operator.or_, "or_")
_define_operator(operator.gt, ">", compares=True)
_define_operator(operator.ne, "!=", compares=True)
