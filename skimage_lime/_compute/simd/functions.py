"""Functions of vectors."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types

from .memory import row_pointers
from .vectors import (
    BLOCK,
    FAST_MATH,
    INT32,
    Vector,
    as_vector,
    join_vectors,
    operation,
    repeat_scalar,
    split_vector,
)

# The closest cubic to 2 ** x from -0.5 to 0.5, highest power first.
_EXP2_POLYNOMIAL = (0.05517, 0.24261, 0.69326, 0.99993)


@operation
def exp2(_: Any, vector: Any) -> Any:
    """Return ``2 ** vector`` to 1e-4, for powers that float32 can hold."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        floats = values[0].type
        integers = ir.VectorType(INT32, vector.lanes)

        def every(kind: Any, number: float) -> Any:
            return ir.Constant(kind, [kind.element(number)] * vector.lanes)

        # Adding this leaves the nearest whole number in the lowest bits.
        rounder = every(floats, 1.5 * 2**23)
        shifted = builder.fadd(values[0], rounder)
        part = builder.fsub(values[0], builder.fsub(shifted, rounder))
        power = every(floats, _EXP2_POLYNOMIAL[0])
        for coefficient in _EXP2_POLYNOMIAL[1:]:
            power = builder.fmul(power, part, flags=FAST_MATH)
            power = builder.fadd(power, every(floats, coefficient), flags=FAST_MATH)
        whole = builder.shl(builder.bitcast(shifted, integers), every(integers, 23))
        return builder.bitcast(
            builder.add(builder.bitcast(power, integers), whole), floats
        )

    return vector(vector), emit


@operation
def multiply_blocks(_: Any, array: Any, index: Any, right: Any) -> Any:
    """Return the matrix product of the block at ``array[index]`` and `right`.

    The left factor stays in memory, from where a processor spreads a number
    over a register at no cost.
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        right_rows = split_vector(builder, values[2], BLOCK)
        rows = []
        for start in row_pointers(context, builder, signature, values, BLOCK, BLOCK):
            row = None
            for col, right_row in enumerate(right_rows):
                number = builder.load(builder.gep(start, [INT32(col)]))
                factor = repeat_scalar(builder, number, BLOCK)
                term = builder.fmul(factor, right_row, flags=FAST_MATH)
                row = builder.fadd(row, term, flags=FAST_MATH) if col else term
            rows.append(row)
        return join_vectors(builder, rows)

    return right(array, index, right), emit


@operation
def where(_: Any, mask: Any, if_true: Any, if_false: Any) -> Any:
    """Choose lane by lane, as NumPy does. `if_false` may be a scalar."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        other = as_vector(context, builder, values[2], if_false, if_true)
        return builder.select(values[0], values[1], other)

    return if_true(mask, if_true, if_false), emit


@operation
def bits_of(_: Any, vector: Any) -> Any:
    """View floats as integers, which keeps the order of those not below zero."""
    integers = Vector(types.int32, vector.lanes)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.bitcast(values[0], context.get_value_type(integers))

    return integers(vector), emit


@operation
def every_lane(_: Any, number: Any) -> Any:
    """Return 8 lanes that all hold this number, as float32."""
    lanes = Vector(types.float32, BLOCK)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return as_vector(context, builder, values[0], number, lanes)

    return lanes(number), emit


@operation
def magnitude(_: Any, vector: Any) -> Any:
    """Return the absolute values of floats."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        integers = ir.VectorType(INT32, vector.lanes)
        all_but_sign = ir.Constant(integers, [INT32(2**31 - 1)] * vector.lanes)
        bits = builder.and_(builder.bitcast(values[0], integers), all_but_sign)
        return builder.bitcast(bits, values[0].type)

    return vector(vector), emit


@operation
def reciprocal(_: Any, vector: Any) -> Any:
    """Return ``1 / vector``."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        ones = repeat_scalar(builder, ir.FloatType()(1), vector.lanes)
        return builder.fdiv(ones, values[0], flags=FAST_MATH)

    return vector(vector), emit


def _define_reduction(combine: Callable[[Any, Any, Any], Any]) -> Callable[..., Any]:
    """Define a function that folds a vector in half until one lane is left."""

    def reduce(_: Any, vector: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            rest = values[0]
            while rest.type.count > 1:
                rest = combine(
                    builder, *split_vector(builder, rest, rest.type.count // 2)
                )
            return builder.extract_element(rest, INT32(0))

        return vector.dtype(vector), emit

    return operation(reduce)


sum_of_floats = _define_reduction(lambda builder, a, b: builder.fadd(a, b))
least_integer = _define_reduction(
    lambda builder, a, b: builder.select(builder.icmp_signed("<", a, b), a, b)
)
largest_float = _define_reduction(
    lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b)
)
