"""Single machine instructions that numba does not offer. They can be called from kernels only."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


@intrinsic
def count_bits(_: Any, word: Any) -> Any:
    """The number of set bits in a 64-bit word."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return (types.int64(word), build) if getattr(word, "bitwidth", 0) == 64 else None


@intrinsic
def lowest_bit(_: Any, word: Any) -> Any:
    """The place of the lowest set bit in a 64-bit word that is not zero."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.Constant(ir.IntType(1), 1))

    return (types.int64(word), build) if getattr(word, "bitwidth", 0) == 64 else None


@intrinsic
def load_word(_: Any, array: Any, offset: Any) -> Any:
    """Eight bytes of a byte array, from `offset` on, as one little-endian integer."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        source = context.make_array(signature.args[0])(context, builder, arguments[0])
        if context.enable_boundscheck:
            for byte in (arguments[1], builder.add(arguments[1], arguments[1].type(7))):
                cgutils.do_boundscheck(context, builder, byte, source.nitems)
        address = builder.bitcast(builder.gep(source.data, [arguments[1]]), ir.IntType(64).as_pointer())
        return builder.load(address, align=1)

    return types.int64(array, types.int64), build


@intrinsic
def prefetch(_context: Any, array: Any, _index: Any) -> Any:
    """Ask for an item of a contiguous array, by its flat index, to be brought into the cache. Any index is safe."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), ir.IntType(8).as_pointer())
        number = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [address.type, number, number, number])
        builder.call(
            builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind), [address, *map(number, (0, 3, 1))]
        )
        return context.get_dummy_value()

    return types.void(array, types.int64), generate


@intrinsic
def bits_below(_: Any, array: Any, offset: Any, value: Any) -> Any:
    """A bit for each of eight 32-bit floats, from `offset` on, that is less than a value."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        source, index = context.make_array(signature.args[0])(context, builder, arguments[0]), ir.IntType(32)
        if context.enable_boundscheck:
            for item in (arguments[1], builder.add(arguments[1], arguments[1].type(7))):
                cgutils.do_boundscheck(context, builder, item, source.nitems)
        eight = ir.VectorType(ir.FloatType(), 8)
        items = builder.load(builder.bitcast(builder.gep(source.data, [arguments[1]]), eight.as_pointer()), align=4)
        one = builder.insert_element(ir.Constant(eight, None), arguments[2], index(0))
        values = builder.shuffle_vector(one, one, ir.Constant(ir.VectorType(index, 8), None))
        return builder.zext(builder.bitcast(builder.fcmp_ordered("<", items, values), ir.IntType(8)), ir.IntType(64))

    return types.int64(array, types.int64, types.float32), build


@intrinsic
def as_bit(_: Any, condition: Any) -> Any:
    """A condition as 0 or 1, worked out whole. The compiler would make a jump of each part, all hard to predict."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word = ir.IntType(64)  # An empty instruction hides where the number came from, on any processor.
        return builder.asm(ir.FunctionType(word, [word]), "", "=r,0", [builder.zext(arguments[0], word)], False)

    return types.int64(types.boolean), build
