"""The vector type and its operators, and tools to define more operations."""

import operator
from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.extending import (
    intrinsic,
    lower_builtin,
    models,
    register_model,
    type_callable,
)

RUN = 32
BLOCK = 8

INT32 = ir.IntType(32)
FAST_MATH = ("contract", "nnan", "nsz")


class Vector(types.Type):  # type: ignore[misc]
    """The Numba type of `lanes` values of type `dtype`."""

    def __init__(self, dtype: Any, lanes: int) -> None:
        self.dtype, self.lanes = dtype, lanes
        super().__init__(f"Vector({dtype}, {lanes})")


class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector: Vector) -> None:
        element = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, vector.lanes))


register_model(Vector)(_VectorModel)


def operation(definition: Callable[..., Any]) -> Callable[..., Any]:
    """Define an operation by a function from types to (signature, code emitter)."""
    return cast(Callable[..., Any], intrinsic(definition))


def shuffle(builder: Any, first: Any, second: Any, lanes: range | list[int]) -> Any:
    """Pick lanes from two vectors laid end to end."""
    picks = ir.Constant(ir.VectorType(INT32, len(lanes)), list(lanes))
    return builder.shuffle_vector(first, second, picks)


def repeat_scalar(builder: Any, scalar: Any, lanes: int) -> Any:
    """Put one number in every lane."""
    blank = ir.Constant(ir.VectorType(scalar.type, 1), ir.Undefined)
    single = builder.insert_element(blank, scalar, INT32(0))
    return shuffle(builder, single, single, [0] * lanes)


def split_vector(builder: Any, vector: Any, lanes: int) -> list[Any]:
    """Cut a vector into parts of so many lanes."""
    return [
        shuffle(builder, vector, vector, range(start, start + lanes))
        for start in range(0, vector.type.count, lanes)
    ]


def join_vectors(builder: Any, parts: list[Any]) -> Any:
    """Lay vectors end to end."""
    if len(parts) == 1:
        return parts[0]
    half = len(parts) // 2
    first, second = (
        join_vectors(builder, parts[:half]),
        join_vectors(builder, parts[half:]),
    )
    return shuffle(builder, first, second, range(2 * first.type.count))


def as_vector(context: Any, builder: Any, value: Any, kind: Any, like: Any) -> Any:
    """Repeat a number, or a shorter vector, to make a vector like `like`."""
    if isinstance(kind, Vector):
        return join_vectors(builder, [value] * (like.lanes // kind.lanes))
    return repeat_scalar(
        builder, context.cast(builder, value, kind, like.dtype), like.lanes
    )


def _define_operator(function: Any, name: str, *, compares: bool = False) -> None:
    """Give vectors an operator. `name` is its LLVM instruction or comparison."""

    def result_type(left: Any, right: Any) -> Any:
        if not isinstance(left, Vector):
            return None
        return Vector(types.boolean, left.lanes) if compares else left

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector, other = signature.args
        left, right = values[0], as_vector(context, builder, values[1], other, vector)
        floats = vector.dtype == types.float32
        if compares:
            compare = builder.fcmp_ordered if floats else builder.icmp_signed
            return compare(name, left, right)
        return getattr(builder, name)(left, right, flags=FAST_MATH if floats else ())

    type_callable(function)(lambda _: result_type)
    for right_type in Vector, types.Number:
        lower_builtin(function, Vector, right_type)(emit)


_define_operator(operator.add, "fadd")
_define_operator(operator.iadd, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")
_define_operator(operator.truediv, "fdiv")
_define_operator(operator.and_, "and_")
_define_operator(operator.or_, "or_")
_define_operator(operator.gt, ">", compares=True)
_define_operator(operator.ne, "!=", compares=True)
