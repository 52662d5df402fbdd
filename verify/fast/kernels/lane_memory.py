"""Moving lanes to and from contiguous arrays of 64-bit numbers."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core.cgutils import get_or_insert_function, raw_memcpy, unpack_tuple
from numba.extending import intrinsic

from verify.fast.kernels.compiling import REAL, WHOLE, inlined
from verify.fast.kernels.lanes import INDEX, WIDE, WIDTH, LanesType, like


def _address(context: Any, builder: Any, array_kind: Any, array: Any, index: Any) -> Any:
    return builder.gep(context.make_array(array_kind)(context, builder, array).data, [index])


def _window(context: Any, builder: Any, kind: Any, array: Any, start: Any) -> tuple[Any, Any, Any, Any]:
    """The address of array[start], a spare vector, the elements left, and whether they are too few."""
    left = builder.sub(context.make_array(kind)(context, builder, array).nitems, start)
    vector = context.get_value_type(LanesType(kind.dtype))
    address = builder.bitcast(_address(context, builder, kind, array, start), vector.as_pointer())
    with builder.goto_entry_block():
        spare = builder.alloca(vector)
    return address, spare, left, builder.icmp_signed("<", left, left.type(WIDTH))


@intrinsic
def load(_context: Any, array: Any, start: Any) -> Any:
    """array[start : start + WIDTH] of a flat contiguous array, with zeros past its end. `start` is within."""

    def generated(context: Any, builder: Any, _: Any, values: Any) -> Any:
        address, spare, left, short = _window(context, builder, array, *values)
        with builder.if_then(short, likely=False):
            builder.store(context.get_constant_null(LanesType(array.dtype)), spare)
            raw_memcpy(builder, spare, address, left, 8)
        return builder.load(builder.select(short, spare, address), align=8)

    return LanesType(array.dtype)(array, WHOLE), generated


@inlined
def fetch(array: Any, start: int) -> Any:
    """`load` for an argument of many policies. One that they all share is `WIDTH` copies of it."""
    return load(array, start if array.size > WIDTH else 0)


@intrinsic
def store(_context: Any, array: Any, start: Any, lanes: Any) -> Any:
    """array[start : start + WIDTH] = lanes, as far as the array goes. `start` is within it."""

    def generated(context: Any, builder: Any, _: Any, values: Any) -> None:
        address, spare, left, short = _window(context, builder, array, values[0], values[1])
        builder.store(values[2], builder.select(short, spare, address), align=8)
        with builder.if_then(short, likely=False):
            raw_memcpy(builder, address, spare, left, 8)

    return types.void(array, WHOLE, LanesType(array.dtype)), generated


@intrinsic
def load_wide(_context: Any, array: Any, start: Any) -> Any:
    """array[start : start + WIDE] of a flat contiguous array, unchecked."""
    lanes = LanesType(array.dtype, WIDE)

    def generated(context: Any, builder: Any, _: Any, values: Any) -> Any:
        address = _address(context, builder, array, *values)
        return builder.load(builder.bitcast(address, context.get_value_type(lanes).as_pointer()), align=8)

    return lanes(array, WHOLE), generated


@intrinsic
def scatter(_context: Any, array: Any, index: Any, lanes: Any) -> Any:
    """array[index] = lanes for a flat contiguous array, unchecked."""

    def generated(context: Any, builder: Any, _: Any, values: Any) -> None:
        for lane in map(INDEX, range(index.width)):
            address = _address(context, builder, array, values[0], builder.extract_element(values[1], lane))
            builder.store(builder.extract_element(values[2], lane), address)

    return types.void(array, index, lanes), generated


@intrinsic
def prefetch(_context: Any, arrays: Any, index: Any) -> Any:
    """Start to bring array[index] into the cache, for each of a tuple. An index past the end does no harm."""

    def generated(context: Any, builder: Any, _: Any, values: Any) -> None:
        pointer = ir.IntType(8).as_pointer()
        shape = ir.FunctionType(ir.VoidType(), [pointer, INDEX, INDEX, INDEX])
        function = get_or_insert_function(builder.module, shape, "llvm.prefetch.p0")
        for_reading, keep_close, data = INDEX(0), INDEX(3), INDEX(1)
        for kind, array in zip(arrays, unpack_tuple(builder, values[0]), strict=True):
            address = builder.bitcast(_address(context, builder, kind, array, values[1]), pointer)
            builder.call(function, [address, for_reading, keep_close, data])

    return types.void(arrays, WHOLE), generated


@intrinsic
def gather(_context: Any, array: Any, index: Any) -> Any:
    """array[index] of a flat contiguous array, unchecked."""
    kind = like(array.dtype, index)

    def generated(context: Any, builder: Any, _: Any, values: Any) -> Any:
        if not isinstance(index, LanesType):
            return builder.load(_address(context, builder, array, *values))
        result = context.get_value_type(kind)(ir.Undefined)
        for lane in map(INDEX, range(index.width)):
            address = _address(context, builder, array, values[0], builder.extract_element(values[1], lane))
            result = builder.insert_element(result, builder.load(address), lane)
        return result

    return kind(array, like(WHOLE, index)), generated


@intrinsic
def gather_row(_context: Any, array: Any, places: Any, start: Any, offset: Any) -> Any:
    """array[places[start : start + WIDTH] + offset + j] for j = 0 to 3, unchecked; by transposing."""
    result = types.UniTuple(LanesType(REAL), 4)

    def generated(context: Any, builder: Any, _: Any, values: Any) -> Any:
        def shuffled(a: Any, b: Any, order: Any) -> Any:
            return builder.shuffle_vector(a, b, ir.VectorType(INDEX, len(order))(list(order)))

        pointer, rows = ir.VectorType(ir.DoubleType(), 4).as_pointer(), []
        for lane in range(WIDTH):
            at = _address(context, builder, places, values[1], builder.add(values[2], values[2].type(lane)))
            address = _address(context, builder, array, values[0], builder.add(builder.load(at), values[3]))
            rows.append(builder.load(builder.bitcast(address, pointer), align=8))
        # Each step keeps to shuffles that AVX2 has too: within pairs of floats, or of whole pairs.
        a, b, c, d = (shuffled(rows[j], rows[j + 4], range(8)) for j in range(4))
        columns = [None] * 4
        for j in (0, 1):
            order = [half + j + 8 * side for half in range(0, 8, 2) for side in (0, 1)]
            first, second = shuffled(a, b, order), shuffled(c, d, order)
            for k in (0, 2):
                columns[j + k] = shuffled(first, second, [k + at for at in (0, 1, 8, 9, 4, 5, 12, 13)])
        return context.make_tuple(builder, result, columns)

    return result(array, places, WHOLE, WHOLE), generated


def _row(context: Any, builder: Any, kind: Any, table: Any, row: Any, start: Any) -> Any:
    length = builder.extract_value(context.make_array(kind)(context, builder, table).shape, 1)
    address = _address(context, builder, kind, table, builder.add(builder.mul(row, length), start))
    return builder.bitcast(address, context.get_value_type(LanesType(REAL)).as_pointer())


@intrinsic
def recall(_context: Any, table: Any, start: Any, rows: Any) -> Any:
    """table[row, start : start + WIDTH] for each of a tuple of rows, unchecked."""
    result = types.UniTuple(LanesType(REAL), len(rows))

    def generated(context: Any, builder: Any, _: Any, values: Any) -> Any:
        places = [
            _row(context, builder, table, values[0], row, values[1])
            for row in unpack_tuple(builder, values[2])
        ]
        return context.make_tuple(builder, result, [builder.load(place, align=8) for place in places])

    return result(table, WHOLE, types.UniTuple(WHOLE, len(rows))), generated


@intrinsic
def keep(_context: Any, table: Any, start: Any, rows: Any, lanes: Any) -> Any:
    """Store a tuple of lanes where `recall` finds them."""

    def generated(context: Any, builder: Any, _: Any, values: Any) -> None:
        for row, value in zip(
            unpack_tuple(builder, values[2]), unpack_tuple(builder, values[3]), strict=True
        ):
            builder.store(value, _row(context, builder, table, values[0], row, values[1]), align=8)

    return types.void(table, WHOLE, types.UniTuple(WHOLE, len(rows)), lanes), generated


def _run(context: Any, builder: Any, kind: Any, array: Any, start: Any) -> list[Any]:
    lanes = context.get_value_type(LanesType(REAL)).as_pointer()
    first = builder.bitcast(_address(context, builder, kind, array, start), lanes)
    return [builder.gep(first, [INDEX(j)]) for j in range(3)]


@intrinsic
def recall_run(_context: Any, array: Any, start: Any) -> Any:
    """The three lanes that follow one another in a flat array from `start` on, unchecked."""
    result = types.UniTuple(LanesType(REAL), 3)

    def generated(context: Any, builder: Any, _: Any, values: Any) -> Any:
        places = _run(context, builder, array, *values)
        return context.make_tuple(builder, result, [builder.load(place, align=8) for place in places])

    return result(array, WHOLE), generated


@intrinsic
def keep_run(_context: Any, array: Any, start: Any, lanes: Any) -> Any:
    """Store three lanes where `recall_run` finds them."""

    def generated(context: Any, builder: Any, _: Any, values: Any) -> None:
        places = _run(context, builder, array, values[0], values[1])
        for place, value in zip(places, unpack_tuple(builder, values[2]), strict=True):
            builder.store(value, place, align=8)

    return types.void(array, WHOLE, lanes), generated
