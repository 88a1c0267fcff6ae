"""The discrete cosine transform (DCT) of a block's columns, and its transpose.

The transform combines whole rows, so it moves no number between lanes. Splitting it
into even and odd frequencies takes 36 operations, where a matrix product takes 64.
"""

import math
from collections.abc import Callable
from typing import Any

from llvmlite import ir

from .memory import transpose_rows
from .vectors import BLOCK, FAST_MATH, join_vectors, operation, split_vector

# Scales the rows of the transform to unit length.
_SCALE = math.sqrt(2 / BLOCK)


def _forward(builder: Any, rows: list[Any]) -> list[Any]:
    """Even frequencies are the transform of the folded rows' sums."""
    if len(rows) == 1:
        return [_combine(builder, rows, [_SCALE * math.sqrt(0.5)])]
    half = len(rows) // 2
    sums, differences = _butterflies(builder, rows[:half], rows[: half - 1 : -1])
    pairs = zip(_forward(builder, sums), _odd(builder, differences), strict=True)
    return [row for pair in pairs for row in pair]


def _inverse(builder: Any, rows: list[Any]) -> list[Any]:
    if len(rows) == 1:
        return _forward(builder, rows)
    even, odd = _inverse(builder, rows[::2]), _odd(builder, rows[1::2])
    first_half, second_half = _butterflies(builder, even, odd)
    return first_half + second_half[::-1]


def _odd(builder: Any, rows: list[Any]) -> list[Any]:
    """Multiply by the cosines of the odd frequencies, a symmetric matrix."""
    odds, angle = range(1, 2 * len(rows), 2), math.pi / (4 * len(rows))
    return [
        _combine(builder, rows, [_SCALE * math.cos(angle * j * k) for j in odds])
        for k in odds
    ]


def _butterflies(
    builder: Any, ones: list[Any], others: list[Any]
) -> tuple[list[Any], list[Any]]:
    pairs = list(zip(ones, others, strict=True))
    return (
        [builder.fadd(*pair, flags=FAST_MATH) for pair in pairs],
        [builder.fsub(*pair, flags=FAST_MATH) for pair in pairs],
    )


def _combine(builder: Any, rows: list[Any], factors: list[float]) -> Any:
    total = None
    for row, factor in zip(rows, factors, strict=True):
        constant = ir.Constant(row.type, [row.type.element(factor)] * row.type.count)
        term = builder.fmul(row, constant, flags=FAST_MATH)
        total = term if total is None else builder.fadd(total, term, flags=FAST_MATH)
    return total


def _on_rows(change: Callable[[Any, list[Any]], list[Any]]) -> Callable[..., Any]:
    """Define a function of a block or a pair, from one on the list of its rows."""

    def define(_: Any, block: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            rows = split_vector(builder, values[0], block.lanes // BLOCK)
            return join_vectors(builder, change(builder, rows))

        return block(block), emit

    return operation(define)


dct = _on_rows(_forward)
inverse_dct = _on_rows(_inverse)
transpose = _on_rows(transpose_rows)
