"""A Numba type for `WIDTH` numbers that are worked on side by side, as one LLVM vector.

Whether the compiler vectorises a loop is a matter of its estimates; with lanes it is certain, and they are
two or more registers wide, which hides latency. Code on lanes reads like code on floats: plain numbers mix
with them, and `choose` stands in for `if`. The primitives take plain numbers too, so one function serves
both. `lane_memory` moves lanes to and from arrays.
"""

import operator
from collections.abc import Callable
from functools import reduce
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core.cgutils import get_or_insert_function, unpack_tuple
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from verify.fast.kernels.compiling import FLAG, REAL, WHOLE

WIDTH = 8
WIDE = 16
"""For a tight loop in which each step waits on the last, and few values are live."""

Lanes: TypeAlias = Any
"""In annotations: a number, or one in each lane."""

_ELEMENTS = {REAL: ir.DoubleType(), WHOLE: ir.IntType(64), FLAG: ir.IntType(1)}
INDEX = ir.IntType(32)


class LanesType(types.Type):
    def __init__(self, element: Any, width: int = WIDTH) -> None:
        self.element, self.width = element, width
        super().__init__(f"lanes({element}, {width})")


@register_model(LanesType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: LanesType) -> None:
        super().__init__(manager, lanes, ir.VectorType(_ELEMENTS[lanes.element], lanes.width))


def _element(kind: Any) -> Any:
    if isinstance(kind, LanesType):
        return kind.element
    return FLAG if isinstance(kind, types.Boolean) else WHOLE if isinstance(kind, types.Integer) else REAL


def like(element: Any, *kinds: Any) -> Any:
    """Lanes of `element` if any of the kinds is lanes, else `element` itself."""
    return next((LanesType(element, kind.width) for kind in kinds if isinstance(kind, LanesType)), element)


def _as(context: Any, builder: Any, value: Any, kind: Any, wanted: Any) -> Any:
    """`value` converted to the kind wanted; a plain number is copied to every lane."""
    if kind == wanted:
        return value
    value = context.cast(builder, value, kind, _element(wanted))
    if not isinstance(wanted, LanesType):
        return value
    empty = ir.VectorType(value.type, wanted.width)(ir.Undefined)
    first = builder.insert_element(empty, value, INDEX(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(INDEX, wanted.width)(None))


def _llvm(builder: Any, name: str, *values: Any) -> Any:
    kind = values[0].type
    suffix = f"v{kind.count}f64" if isinstance(kind, ir.VectorType) else "f64"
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
            if not isinstance(lanes, LanesType) or (lanes.element != REAL and REAL in map(_element, (a, b))):
                return None
            return like(FLAG, lanes) if compares else lanes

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
    type_callable(operation)(lambda _context: lambda a: a if isinstance(a, LanesType) else None)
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
    kind = like(REAL, a, b, c)
    return _primitive(kind, [kind] * 3, [a, b, c], lambda builder, *values: _llvm(builder, "fma", *values))


@intrinsic
def sqrt(_context: Any, a: Any) -> Any:
    return _primitive(a, [a], [a], lambda builder, value: _llvm(builder, "sqrt", value))


@intrinsic
def floor(_context: Any, a: Any) -> Any:
    return _primitive(a, [a], [a], lambda builder, value: _llvm(builder, "floor", value))


@intrinsic
def choose(_context: Any, condition: Any, a: Any, b: Any) -> Any:
    """`a if condition else b`, lane by lane."""
    kind = like(_element(a), condition, a, b)
    wanted = [like(FLAG, kind), kind, kind]
    return _primitive(kind, wanted, [condition, a, b], lambda builder, *values: builder.select(*values))


@intrinsic
def any_lane(_context: Any, flags: Any) -> Any:
    bits = ir.IntType(flags.width)
    return _primitive(
        FLAG,
        [flags],
        [flags],
        lambda builder, v: builder.icmp_unsigned("!=", builder.bitcast(v, bits), bits(0)),
    )


def _reinterpreted(value: Any, element: Any) -> Any:
    kind = like(element, value)
    return kind(value), lambda context, builder, _, v: builder.bitcast(v[0], context.get_value_type(kind))


@intrinsic
def bits_of(_context: Any, value: Any) -> Any:
    """The 64 bits of a float, as an integer."""
    return _reinterpreted(value, WHOLE)


@intrinsic
def from_bits(_context: Any, bits: Any) -> Any:
    """The float that has these 64 bits."""
    return _reinterpreted(bits, REAL)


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
