"""Exact constants as pairs of floats, by way of decimal arithmetic, which is safe in threads."""

import math
import sys
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, localcontext
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from references.basis import Basis
from references.laws.makeham import Makeham

Floats: TypeAlias = NDArray[np.float64]
Wholes: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
Pair: TypeAlias = tuple[float, float]
"""(hi, lo), standing for hi + lo, where hi is that sum rounded."""

MAX_DELTA = 1000.0
"""The size from which a `Basis` refuses a force of interest."""

_LEAST, _MOST = Fraction(sys.float_info.min), Fraction(sys.float_info.max)

DIGITS = Context(prec=60, Emax=MAX_EMAX, Emin=MIN_EMIN, traps=[])


class _Decimals:
    @staticmethod
    def number(value: Fraction) -> Decimal:
        return Decimal(value.numerator) / value.denominator

    def log(self, value: Fraction) -> Decimal:
        excess = self.number(value - 1)
        return excess - excess**2 / 2 if abs(excess) < Decimal("1e-20") else self.number(value).ln()

    exp = staticmethod(Decimal.exp)


DECIMALS = _Decimals()
"""An `Arithmetic` good to 40 digits or more within `localcontext(DIGITS)`."""


def pair_of(value: Fraction | Decimal | int) -> Pair:
    """The nearest pair; NaN beyond the range of normal floats, so that nothing is built on a lost value."""
    top, bottom = value.as_integer_ratio()
    if (
        abs(top.bit_length() - bottom.bit_length()) > 1000
        and top
        and not _LEAST <= abs(Fraction(value)) <= _MOST
    ):
        return math.nan, 0.0
    hi = top / bottom
    hi_top, hi_bottom = hi.as_integer_ratio()
    return hi, (top * hi_bottom - hi_top * bottom) / (bottom * hi_bottom)


@lru_cache(maxsize=1024)
def log_pair(value: Fraction) -> Pair:
    """The logarithm of a positive exact number."""
    with localcontext(DIGITS):
        return pair_of(DECIMALS.log(value))


@lru_cache(maxsize=256)
def makeham_pairs(law: Makeham) -> tuple[Pair, Pair, Pair]:
    """A, B and ln c, however the law was spelled."""
    with localcontext(DIGITS):
        A, B, log_c = law.constants(DECIMALS)
        return pair_of(A), pair_of(B), pair_of(log_c)


def delta_pair(basis: Basis) -> Pair:
    """The force of interest."""
    return pair_of(basis.delta or 0) if basis.interest is None else log_pair(1 + basis.interest)
