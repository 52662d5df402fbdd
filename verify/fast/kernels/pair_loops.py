"""The operations of `pairs` over flat arrays, with the infinities and NaNs that floats would give."""

import math

from verify.fast.constants import Floats, Pair, Wholes
from verify.fast.kernels import pairs
from verify.fast.kernels.compiling import INPUT, OUTPUT, WHOLE, WHOLES, inlined, kernel

_unary = kernel(INPUT, INPUT, OUTPUT, OUTPUT)
_binary = kernel(INPUT, INPUT, INPUT, INPUT, OUTPUT, OUTPUT)


@inlined
def _finite_or(value: Pair, plain: float) -> Pair:
    finite = abs(value[0]) < math.inf
    return (value[0] if finite else plain), (value[1] if finite else 0.0)


@_binary
def add(a: Floats, a_lo: Floats, b: Floats, b_lo: Floats, hi: Floats, lo: Floats) -> None:
    for i in range(hi.size):
        hi[i], lo[i] = _finite_or(pairs.add((a[i], a_lo[i]), (b[i], b_lo[i])), a[i] + b[i])


@_binary
def multiply(a: Floats, a_lo: Floats, b: Floats, b_lo: Floats, hi: Floats, lo: Floats) -> None:
    for i in range(hi.size):
        hi[i], lo[i] = _finite_or(pairs.multiply((a[i], a_lo[i]), (b[i], b_lo[i])), a[i] * b[i])


@_binary
def divide(a: Floats, a_lo: Floats, b: Floats, b_lo: Floats, hi: Floats, lo: Floats) -> None:
    for i in range(hi.size):
        hi[i], lo[i] = _finite_or(pairs.divide((a[i], a_lo[i]), (b[i], b_lo[i])), a[i] / b[i])


@_unary
def exp(a: Floats, a_lo: Floats, hi: Floats, lo: Floats) -> None:
    for i in range(hi.size):
        value = pairs.exp((a[i], a_lo[i]))
        first = value[0] if a[i] == a[i] else math.nan
        hi[i], lo[i] = _finite_or((first, value[1]), first)


@_unary
def expm1(a: Floats, a_lo: Floats, hi: Floats, lo: Floats) -> None:
    for i in range(hi.size):
        value = pairs.expm1((a[i], a_lo[i]))
        hi[i], lo[i] = _finite_or((value[0] if a[i] == a[i] else math.nan, value[1]), a[i] * math.inf)


@_binary
def log_of_sum(a: Floats, a_lo: Floats, excess: Floats, excess_lo: Floats, hi: Floats, lo: Floats) -> None:
    for i in range(hi.size):
        value = pairs.log_of_sum((a[i], a_lo[i]), (excess[i], excess_lo[i]))
        plain = -math.inf if a[i] == 0 else (a[i] if a[i] > 0 else math.nan)
        hi[i], lo[i] = _finite_or((value[0] if (a[i] > 0) & (a[i] < math.inf) else plain, value[1]), plain)


@kernel(INPUT, INPUT, WHOLES, OUTPUT, OUTPUT)
def add_into(a: Floats, a_lo: Floats, place: Wholes, hi: Floats, lo: Floats) -> None:
    """Add each a[i] to the total at place[i]."""
    for i in range(a.size):
        j = place[i]
        hi[j], lo[j] = _finite_or(pairs.add((hi[j], lo[j]), (a[i], a_lo[i])), hi[j] + a[i])


@kernel(INPUT, INPUT, WHOLE, OUTPUT, OUTPUT)
def add_rows(a: Floats, a_lo: Floats, rows: int, hi: Floats, lo: Floats) -> None:
    """Add to the totals, in order, each of the `rows` equal parts of a."""
    for row in range(rows):
        part, part_lo = a[row * hi.size :], a_lo[row * hi.size :]
        for i in range(hi.size):
            hi[i], lo[i] = _finite_or(pairs.add((hi[i], lo[i]), (part[i], part_lo[i])), hi[i] + part[i])
