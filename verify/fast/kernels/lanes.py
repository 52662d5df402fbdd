"""A Numba type for `WIDTH` numbers that are worked on side by side, as one LLVM vector.

Left to itself, the compiler vectorises a long formula four numbers wide, and the processor then waits on
each operation for the one before. Lanes are several registers wide, which keeps it busy. Code on lanes
reads like code on floats: plain numbers mix with them, and `choose` stands in for `if`. Every primitive
here takes plain numbers as well, so one function serves both.
"""

import operator
from collections.abc import Callable
from functools import reduce
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core.cgutils import get_or_insert_function, raw_memcpy, unpack_tuple
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from verify.fast.kernels.compiling import FLAG, REAL, WHOLE

WIDTH = 8

Lanes: TypeAlias = Any
"""In annotations: a number, or one in each lane."""

_ELEMENTS = {REAL: ir.DoubleType(), WHOLE: ir.IntType(64), FLAG: ir.IntType(1)}
_INDEX = ir.IntType(32)


class LanesType(types.Type):
    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(f"lanes({element})")


@register_model(LanesType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: LanesType) -> None:
        super().__init__(manager, lanes, ir.VectorType(_ELEMENTS[lanes.element], WIDTH))


def _element(kind: Any) -> Any:
    if isinstance(kind, LanesType):
        return kind.element
    return FLAG if isinstance(kind, types.Boolean) else WHOLE if isinstance(kind, types.Integer) else REAL


def _like(element: Any, *kinds: Any) -> Any:
    """Lanes of `element` if any of the kinds is lanes, else `element` itself."""
    return LanesType(element) if any(isinstance(kind, LanesType) for kind in kinds) else element


def _as(context: Any, builder: Any, value: Any, kind: Any, wanted: Any) -> Any:
    """`value` converted to the kind wanted; a plain number is copied to every lane."""
    if kind == wanted:
        return value
    value = context.cast(builder, value, kind, _element(wanted))
    if not isinstance(wanted, LanesType):
        return value
    empty = ir.VectorType(value.type, WIDTH)(ir.Undefined)
    first = builder.insert_element(empty, value, _INDEX(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(_INDEX, WIDTH)(None))


def _llvm(builder: Any, name: str, *values: Any) -> Any:
    kind = values[0].type
    suffix = f"v{WIDTH}f64" if isinstance(kind, ir.VectorType) else "f64"
    shape = ir.FunctionType(kind, [kind] * len(values))
    return builder.call(get_or_insert_function(builder.module, shape, f"llvm.{name}.{suffix}"), values)


def _define(operation: Callable[..., Any], on_reals: str | None, on_wholes: str | None) -> None:
    """Give lanes a binary operator, by the LLVM instructions named, or by a comparison such as "<"."""
    compares = on_reals is not None and not on_reals.isalpha()

    def operands(a: Any, b: Any) -> Any:
        return a if isinstance(a, LanesType) else b

    @type_callable(operation)
    def _(_context: Any) -> Any:
        def typer(a, b):  # type: ignore[no-untyped-def]  # Numba reads this signature
            lanes = operands(a, b)
            if not isinstance(lanes, LanesType) or (_element(a) == REAL or _element(b) == REAL) != (
                lanes.element == REAL
            ):
                return None
            return LanesType(FLAG) if compares else lanes

        return typer

    def lowered(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes = operands(*signature.args)
        a, b = (_as(context, builder, v, kind, lanes) for v, kind in zip(values, signature.args, strict=True))
        name = on_reals if lanes.element == REAL else on_wholes
        if compares:
            return (builder.fcmp_ordered if lanes.element == REAL else builder.icmp_signed)(name, a, b)
        return getattr(builder, str(name))(a, b)

    for kinds in ((LanesType, LanesType), (LanesType, types.Number), (types.Number, LanesType)):
        lower_builtin(operation, *kinds)(lowered)


_define(operator.add, "fadd", "add")
_define(operator.sub, "fsub", "sub")
_define(operator.mul, "fmul", "mul")
_define(operator.truediv, "fdiv", None)
_define(operator.and_, None, "and_")
_define(operator.lshift, None, "shl")
_define(operator.rshift, None, "ashr")
_define(operator.lt, "<", "<")
_define(operator.le, "<=", "<=")
_define(operator.gt, ">", ">")
_define(operator.ge, ">=", ">=")
_define(operator.eq, "==", "==")


def _define_unary(operation: Callable[..., Any], build: Callable[[Any, Any], Any]) -> None:
    type_callable(operation)(lambda _context: lambda a: a if a == LanesType(REAL) else None)
    lower_builtin(operation, LanesType)(lambda _, builder, __, values: build(builder, values[0]))


_define_unary(operator.neg, lambda builder, value: builder.fneg(value))
_define_unary(abs, lambda builder, value: _llvm(builder, "fabs", value))


def _primitive(result: Any, wanted: list[Any], given: list[Any], build: Callable[..., Any]) -> Any:
    def generated(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return build(
            builder, *(_as(context, builder, *each) for each in zip(values, given, wanted, strict=True))
        )

    return result(*given), generated


@intrinsic
def fma(_context: Any, a: Any, b: Any, c: Any) -> Any:
    """a b + c, rounded once."""
    kind = _like(REAL, a, b, c)
    return _primitive(kind, [kind] * 3, [a, b, c], lambda builder, *values: _llvm(builder, "fma", *values))


@intrinsic
def sqrt(_context: Any, a: Any) -> Any:
    return _primitive(a, [a], [a], lambda builder, value: _llvm(builder, "sqrt", value))


@intrinsic
def choose(_context: Any, condition: Any, a: Any, b: Any) -> Any:
    """`a if condition else b`, lane by lane."""
    kind = _like(_element(a), condition, a, b)
    wanted = [_like(FLAG, kind), kind, kind]
    return _primitive(kind, wanted, [condition, a, b], lambda builder, *values: builder.select(*values))


@intrinsic
def any_lane(_context: Any, flags: Any) -> Any:
    bits = ir.IntType(WIDTH)
    return _primitive(
        FLAG,
        [flags],
        [flags],
        lambda builder, v: builder.icmp_unsigned("!=", builder.bitcast(v, bits), bits(0)),
    )


def _reinterpreted(value: Any, element: Any) -> Any:
    kind = _like(element, value)
    return kind(value), lambda context, builder, _, v: builder.bitcast(v[0], context.get_value_type(kind))


@intrinsic
def bits_of(_context: Any, value: Any) -> Any:
    """The 64 bits of a float, as an integer."""
    return _reinterpreted(value, WHOLE)


@intrinsic
def from_bits(_context: Any, bits: Any) -> Any:
    """The float that has these 64 bits."""
    return _reinterpreted(bits, REAL)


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
def gather(_context: Any, array: Any, index: Any) -> Any:
    """array[index] of a flat contiguous array, unchecked."""
    kind = _like(array.dtype, index)

    def generated(context: Any, builder: Any, _: Any, values: Any) -> Any:
        if not isinstance(index, LanesType):
            return builder.load(_address(context, builder, array, *values))
        result = context.get_value_type(kind)(ir.Undefined)
        for lane in map(_INDEX, range(WIDTH)):
            address = _address(context, builder, array, values[0], builder.extract_element(values[1], lane))
            result = builder.insert_element(result, builder.load(address), lane)
        return result

    return kind(array, _like(WHOLE, index)), generated


@intrinsic
def polynomial(_context: Any, x: Any, coefficients: Any) -> Any:
    """The sum of coefficients[j] x^j for a tuple of floats, by Horner's rule on the even and the odd ones."""

    def generated(context: Any, builder: Any, _: Any, values: Any) -> Any:
        terms = [_as(context, builder, term, REAL, x) for term in unpack_tuple(builder, values[1])]
        square = builder.fmul(values[0], values[0])
        even, odd = (
            reduce(lambda value, term: _llvm(builder, "fma", value, square, term), terms[first::2][::-1])
            for first in (0, 1)
        )
        return _llvm(builder, "fma", odd, values[0], even)

    return x(x, coefficients), generated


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
