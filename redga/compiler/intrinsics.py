"""What is compiled in place of each function in `vectors`. LLVM's portable vectors suit any processor."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.typing.templates import Signature

from redga.compiler import vectors
from redga.compiler.references import WORD
from redga.compiler.vectors import COMPARE_BLOCK, COUNT_BLOCK, SUM_BLOCK


class _Array(NamedTuple):
    data: ir.Value
    shape: ir.Value


class Intrinsic(NamedTuple):
    signature: Callable[..., Signature]  # from the types of the arguments given
    instructions: Callable[..., ir.Value | None]  # from the builder and the arguments

    def generate(
        self, context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value]
    ) -> ir.Value:
        arguments = list(values)
        for position, kind in enumerate(signature.args):
            if isinstance(kind, types.Array):
                array = context.make_array(kind)(context, builder, values[position])
                arguments[position] = _Array(array.data, array.shape)
        result = self.instructions(builder, *arguments)
        return context.get_dummy_value() if result is None else result


def _block(builder: ir.IRBuilder, array: _Array, start: ir.Value, lanes: int) -> ir.Value:
    """A pointer to `lanes` items from `start`, counting along the rows."""
    vector = ir.VectorType(array.data.type.pointee, lanes)
    return builder.bitcast(builder.gep(array.data, [start]), vector.as_pointer())


def _row_block(builder: ir.IRBuilder, table: _Array, row: ir.Value, start: ir.Value, lanes: int) -> ir.Value:
    row_start = builder.mul(builder.zext(row, WORD), builder.extract_value(table.shape, 1))
    return builder.load(_block(builder, table, builder.add(row_start, start), lanes), align=4)


def _bits(builder: ir.IRBuilder, flags: ir.Value) -> ir.Value:
    return builder.zext(builder.bitcast(flags, ir.IntType(flags.type.count)), WORD)


def _count_smaller(builder: ir.IRBuilder, keys: _Array, start: ir.Value, key: ir.Value) -> ir.Value:
    block = builder.load(_block(builder, keys, start, COUNT_BLOCK), align=8)
    first_lane = builder.insert_element(block.type(None), key, WORD(0))
    repeated = builder.shuffle_vector(first_lane, first_lane, ir.VectorType(ir.IntType(32), COUNT_BLOCK)(None))
    return builder.ctpop(_bits(builder, builder.icmp_signed("<", block, repeated)))


def _differing_columns(
    builder: ir.IRBuilder, table: _Array, one: ir.Value, other: ir.Value, start: ir.Value
) -> ir.Value:
    blocks = [_row_block(builder, table, row, start, COMPARE_BLOCK) for row in (one, other)]
    return _bits(builder, builder.icmp_unsigned("!=", *blocks))


def _sum_rows(builder: ir.IRBuilder, table: _Array, rows: _Array, start: ir.Value, totals: _Array) -> None:
    total = cgutils.alloca_once_value(builder, ir.VectorType(ir.DoubleType(), SUM_BLOCK)(None))
    with cgutils.for_range(builder, builder.extract_value(rows.shape, 0)) as loop:
        row = builder.load(builder.gep(rows.data, [loop.index]))
        block = _row_block(builder, table, row, start, SUM_BLOCK)
        builder.store(builder.fadd(builder.load(total), block), total)
    builder.store(builder.load(total), _block(builder, totals, start, SUM_BLOCK), align=8)


def _trailing_zeros(builder: ir.IRBuilder, bits: ir.Value) -> ir.Value:
    return builder.cttz(bits, cgutils.false_bit)


def _float_bits(builder: ir.IRBuilder, value: ir.Value) -> ir.Value:
    return builder.bitcast(value, WORD)


def _call_native(builder: ir.IRBuilder, address: ir.Value, first: ir.Value, second: ir.Value) -> None:
    function = ir.FunctionType(ir.VoidType(), [WORD, WORD])
    builder.call(builder.inttoptr(address, function.as_pointer()), [first, second])


_INT, _ROW = types.int64, types.uint32
INTRINSICS: dict[Callable[..., object], Intrinsic] = {
    vectors.count_smaller: Intrinsic(lambda keys, *_: _INT(keys, _INT, _INT), _count_smaller),
    vectors.differing_columns: Intrinsic(lambda table, *_: _INT(table, _ROW, _ROW, _INT), _differing_columns),
    vectors.sum_rows: Intrinsic(lambda table, rows, _, totals: types.none(table, rows, _INT, totals), _sum_rows),
    vectors.trailing_zeros: Intrinsic(lambda _: _INT(_INT), _trailing_zeros),
    vectors.float_bits: Intrinsic(lambda _: _INT(types.float64), _float_bits),
    vectors.call_native: Intrinsic(lambda *_: types.none(_INT, _INT, _INT), _call_native),
}
