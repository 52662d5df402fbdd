"""The operations of `pairs` over flat arrays, with the infinities and NaNs that floats would give."""

import math

from verify.fast.constants import Floats, Pair, Wholes
from verify.fast.kernels import pairs
from verify.fast.kernels.compiling import INPUT, OUTPUT, WHOLE, WHOLES, inlined, kernel
from verify.fast.kernels.lane_memory import load, store
from verify.fast.kernels.lanes import WIDTH, choose

_unary = kernel(INPUT, INPUT, OUTPUT, OUTPUT)
_binary = kernel(INPUT, INPUT, INPUT, INPUT, OUTPUT, OUTPUT)


@inlined
def _finite_or(value: Pair, plain: float) -> Pair:
    return pairs.either(abs(value[0]) < math.inf, value, (plain, 0.0))


@inlined
def _get(hi: Floats, lo: Floats, start: int) -> Pair:
    return load(hi, start), load(lo, start)


@inlined
def _put(hi: Floats, lo: Floats, start: int, value: Pair) -> None:
    store(hi, start, value[0])
    store(lo, start, value[1])


@_binary
def add(a_hi: Floats, a_lo: Floats, b_hi: Floats, b_lo: Floats, hi: Floats, lo: Floats) -> None:
    for i in range(0, hi.size, WIDTH):
        a, b = _get(a_hi, a_lo, i), _get(b_hi, b_lo, i)
        _put(hi, lo, i, _finite_or(pairs.add(a, b), a[0] + b[0]))


@_binary
def multiply(a_hi: Floats, a_lo: Floats, b_hi: Floats, b_lo: Floats, hi: Floats, lo: Floats) -> None:
    for i in range(0, hi.size, WIDTH):
        a, b = _get(a_hi, a_lo, i), _get(b_hi, b_lo, i)
        _put(hi, lo, i, _finite_or(pairs.multiply(a, b), a[0] * b[0]))


@_binary
def divide(a_hi: Floats, a_lo: Floats, b_hi: Floats, b_lo: Floats, hi: Floats, lo: Floats) -> None:
    for i in range(0, hi.size, WIDTH):
        a, b = _get(a_hi, a_lo, i), _get(b_hi, b_lo, i)
        _put(hi, lo, i, _finite_or(pairs.divide(a, b), a[0] / b[0]))


@_unary
def exp(a_hi: Floats, a_lo: Floats, hi: Floats, lo: Floats) -> None:
    for i in range(0, hi.size, WIDTH):
        a = _get(a_hi, a_lo, i)
        _put(hi, lo, i, pairs.either(a[0] == a[0], _finite_or(pairs.exp(a), math.inf), (math.nan, 0.0)))


@_unary
def expm1(a_hi: Floats, a_lo: Floats, hi: Floats, lo: Floats) -> None:
    for i in range(0, hi.size, WIDTH):
        a = _get(a_hi, a_lo, i)
        _put(hi, lo, i, pairs.either(a[0] == a[0], _finite_or(pairs.expm1(a), math.inf), (math.nan, 0.0)))


@_binary
def log_of_sum(a_hi: Floats, a_lo: Floats, b_hi: Floats, b_lo: Floats, hi: Floats, lo: Floats) -> None:
    """ln a, given also b = a - 1."""
    for i in range(0, hi.size, WIDTH):
        a, b = _get(a_hi, a_lo, i), _get(b_hi, b_lo, i)
        plain = choose(a[0] == 0.0, -math.inf, choose(a[0] > 0.0, math.inf, math.nan))
        _put(hi, lo, i, pairs.either((a[0] > 0.0) & (a[0] < math.inf), pairs.log_of_sum(a, b), (plain, 0.0)))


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
