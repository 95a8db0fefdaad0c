"""Three steps of the hot loops as vector instructions, which numba does not find for loops this short.

They are LLVM's portable vectors, so they compile on any processor. None checks bounds: callers pad their
arrays to whole blocks.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

KEY_BLOCK = 16
GENE_BLOCK = 8
COLUMN_BLOCK = 4

_WORD = ir.IntType(64)


def _array(context: Any, builder: Any, signature: Any, arguments: Any, which: int) -> Any:
    return context.make_array(signature.args[which])(context, builder, arguments[which])


def _block(builder: Any, array: Any, start: Any, lanes: int) -> Any:
    """A pointer to `lanes` items from `start`, counting along the rows."""
    return builder.bitcast(builder.gep(array.data, [start]), ir.VectorType(array.data.type.pointee, lanes).as_pointer())


def _row_block(builder: Any, table: Any, row: Any, start: Any, lanes: int) -> Any:
    offset = builder.add(builder.mul(builder.zext(row, _WORD), builder.extract_value(table.shape, 1)), start)
    return builder.load(_block(builder, table, offset, lanes), align=4)


def _bits(builder: Any, flags: Any) -> Any:
    return builder.zext(builder.bitcast(flags, ir.IntType(flags.type.count)), _WORD)


@intrinsic  # type: ignore[untyped-decorator]
def count_smaller(_: Any, keys: Any, start: Any, key: Any) -> Any:
    """How many of keys[start : start + KEY_BLOCK] are below `key`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = _array(context, builder, signature, arguments, 0)
        block = builder.load(_block(builder, array, arguments[1], KEY_BLOCK), align=8)
        first_lane = builder.insert_element(block.type(None), arguments[2], _WORD(0))
        repeated = builder.shuffle_vector(first_lane, first_lane, ir.VectorType(ir.IntType(32), KEY_BLOCK)(None))
        return builder.ctpop(_bits(builder, builder.icmp_signed("<", block, repeated)))

    return types.int64(keys, types.int64, types.int64), generate


@intrinsic  # type: ignore[untyped-decorator]
def differing_genes(_: Any, genes: Any, one: Any, other: Any, start: Any) -> Any:
    """A bit for each of the GENE_BLOCK positions from `start` at which two rows differ."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        table = _array(context, builder, signature, arguments, 0)
        blocks = [_row_block(builder, table, row, arguments[3], GENE_BLOCK) for row in arguments[1:3]]
        return _bits(builder, builder.icmp_unsigned("!=", *blocks))

    return types.int64(genes, types.uint32, types.uint32, types.int64), generate


@intrinsic  # type: ignore[untyped-decorator]
def sum_rows(_: Any, table: Any, rows: Any, start: Any, totals: Any) -> Any:
    """Add up the chosen rows of the table, in order, over the COLUMN_BLOCK columns from `start`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values, chosen, target = (_array(context, builder, signature, arguments, which) for which in (0, 1, 3))
        total = cgutils.alloca_once_value(builder, ir.VectorType(ir.DoubleType(), COLUMN_BLOCK)(None))
        with cgutils.for_range(builder, builder.extract_value(chosen.shape, 0)) as loop:
            row = builder.load(builder.gep(chosen.data, [loop.index]))
            block = _row_block(builder, values, row, arguments[2], COLUMN_BLOCK)
            builder.store(builder.fadd(builder.load(total), block), total)
        builder.store(builder.load(total), _block(builder, target, arguments[2], COLUMN_BLOCK), align=8)
        return context.get_dummy_value()

    return types.none(table, rows, types.int64, totals), generate
