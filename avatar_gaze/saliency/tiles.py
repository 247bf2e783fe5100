"""A tile: 4 rows by 16 columns of float32, held in vector registers inside a kernel.

LLVM vectorises a plain loop over one row, but sends every partial sum of a filter back to memory. A sum of
tiles stays in registers, on any processor. Tiles add, subtract and multiply, with each other or with a
number on the right. Nothing here checks bounds: arrays are C-ordered and padded to whole tiles.

This is the one file that emits LLVM code, through numba's low-level extension API. Its tests say whether a
new numba still suits it.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.extending import models, overload, register_model

TILE_ROWS, TILE_COLUMNS = 4, 16

intrinsic: Any = extending.intrinsic  # its type hints do not know that callers leave out `typing`

_LANES = range(TILE_ROWS * TILE_COLUMNS)
_ROW = ir.VectorType(ir.FloatType(), TILE_COLUMNS)
_COLUMN = ir.VectorType(ir.FloatType(), TILE_ROWS)
_TILE = ir.VectorType(ir.FloatType(), len(_LANES))


class _TileType(types.Type):
    pass


_tile = _TileType("tile")
register_model(_TileType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _TILE))


def whole_tiles(height: int, width: int) -> tuple[int, int]:
    """The smallest shape of whole tiles that holds `height` by `width`."""
    return height + -height % TILE_ROWS, width + -width % TILE_COLUMNS


def aligned_zeros(height: int, width: int) -> np.ndarray:
    """Rows that start on a cache line: a tile that straddles two takes twice as long to load."""
    store = np.zeros(height * width + TILE_COLUMNS, np.float32)
    start = -store.ctypes.data // store.itemsize % TILE_COLUMNS
    return store[start : start + height * width].reshape(height, width)


def _pick(builder: Any, first: Any, lanes: Any, second: Any = None) -> Any:
    indices = list(lanes)
    mask = ir.Constant(ir.VectorType(ir.IntType(32), len(indices)), indices)
    return builder.shuffle_vector(first, second or first, mask)


def _stacked(builder: Any, parts: list[Any]) -> Any:
    while len(parts) > 1:
        both = range(2 * parts[0].type.count)
        parts = [_pick(builder, a, both, b) for a, b in zip(parts[::2], parts[1::2], strict=True)]
    return parts[0]


def _address(context: Any, builder: Any, signature: Any, args: Any, vector: Any, below: int = 0) -> Any:
    """A pointer to the vector that starts at `array[y + below, x]`, for the arguments (array, y, x)."""
    array = context.make_array(signature.args[0])(context, builder, args[0])
    y, x = (context.cast(builder, args[i], signature.args[i], types.intp) for i in (1, 2))
    row_start = builder.mul(builder.add(y, y.type(below)), builder.extract_value(array.shape, 1))
    return builder.bitcast(builder.gep(array.data, [builder.add(row_start, x)]), vector.as_pointer())


def _as_tile(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    if kind == _tile:
        return value
    number = context.cast(builder, value, kind, types.float32)
    return _pick(builder, builder.insert_element(_TILE(None), number, ir.IntType(32)(0)), [0 for _ in _LANES])


@intrinsic
def zero_tile(typing: Any) -> Any:
    return _tile(), lambda *_: _TILE(None)


@intrinsic
def tile_at(typing: Any, array: Any, y: Any, x: Any) -> Any:
    """array[y : y + 4, x : x + 16]"""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        addresses = (_address(context, builder, signature, args, _ROW, below) for below in range(TILE_ROWS))
        return _stacked(builder, [builder.load(address, align=4) for address in addresses])

    return _tile(array, y, x), generate


@intrinsic
def put_tile(typing: Any, array: Any, y: Any, x: Any, tile: Any) -> Any:
    """array[y : y + 4, x : x + 16] = tile"""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        for below in range(TILE_ROWS):
            row = _pick(builder, args[3], _LANES[below * TILE_COLUMNS :][:TILE_COLUMNS])
            builder.store(row, _address(context, builder, signature, args, _ROW, below), align=4)
        return context.get_dummy_value()

    return types.none(array, y, x, tile), generate


def _repeating(vector: Any, lanes: list[int]) -> Any:
    def repeat(typing: Any, array: Any, line: Any, start: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            values = builder.load(_address(context, builder, signature, args, vector), align=4)
            return _pick(builder, values, lanes)

        return _tile(array, line, start), generate

    return intrinsic(repeat)


by_column = _repeating(_ROW, [lane % TILE_COLUMNS for lane in _LANES])
"""by_column(array, line, x): one value for each column of a tile, from array[line, x : x + 16]."""

by_row = _repeating(_COLUMN, [lane // TILE_COLUMNS for lane in _LANES])
"""by_row(array, line, y): one value for each row of a tile, from array[line, y : y + 4]."""


@intrinsic
def by_row_spaced(typing: Any, array: Any, line: Any, start: Any, step: Any) -> Any:
    """One value for each row of a tile, from array[line, start : start + 4 * step : step]."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        first, rows = _address(context, builder, signature, args, ir.FloatType()), []
        for row in range(TILE_ROWS):
            value = builder.load(builder.gep(first, [builder.mul(args[3], args[3].type(row))]))
            lane = builder.insert_element(_ROW(None), value, ir.IntType(32)(0))
            rows.append(_pick(builder, lane, [0] * TILE_COLUMNS))
        return _stacked(builder, rows)

    return _tile(array, line, start, step), generate


@intrinsic
def rectified(typing: Any, tile: Any) -> Any:
    """max(tile, 0)"""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", args[0], _TILE(None)), args[0], _TILE(None))

    return _tile(tile), generate


@intrinsic
def any_positive(typing: Any, tile: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered(">", args[0], _TILE(None)), ir.IntType(len(_LANES)))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(tile), generate


def _define(instruction: str, *operators: Callable[..., Any]) -> None:
    @intrinsic
    def apply(typing: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            other = _as_tile(context, builder, args[1], signature.args[1])
            return getattr(builder, instruction)(args[0], other, flags=("contract",))

        return _tile(left, right), generate

    def for_tiles(left, right):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202  (numba compares signatures)
        return (lambda left, right: apply(left, right)) if left == _tile else None

    for symbol in operators:
        overload(symbol)(for_tiles)


_define("fadd", operator.add, operator.iadd)
_define("fsub", operator.sub, operator.isub)
_define("fmul", operator.mul, operator.imul)
