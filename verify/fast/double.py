"""Arrays of double-double numbers: about 30 digits, at a few nanoseconds an operation.

A twin computes in `Double` and returns `.hi`. Up to 12 digits may cancel on the way, or an exponent may
run into the hundreds, and the result is still within an ulp.
"""

from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache
from importlib import import_module
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from verify.fast.constants import Flags, Floats, Wholes, log_pair, pair_of

Operand: TypeAlias = "Double | Fraction | Decimal | ArrayLike"


class Double:
    """The numbers hi + lo, where `hi` is the nearest float. It broadcasts and is indexed like an array.

    Floats, arrays, ints, Fractions and Decimals mix with it exactly. Infinities and NaN behave as in
    floats, without warnings. Below 1e-292 the low part underflows, and the extra digits fade.

    >>> x = Double.of([1e-9, 1.0])
    >>> ((x.exp() - 1 - x) / x**2).hi.tolist()[1], (Double.of(Fraction(1, 10)) * 3).hi.item()
    (0.7182818284590452, 0.3)
    """

    __slots__ = ("hi", "lo")
    __array_ufunc__ = None  # so that `array * double` comes here, and np.exp(double) is refused

    def __init__(self, hi: ArrayLike, lo: ArrayLike | None = None) -> None:
        self.hi: Floats = np.asarray(hi, dtype=np.float64)
        self.lo: Floats = np.zeros(self.hi.shape) if lo is None else np.asarray(lo, dtype=np.float64)

    @staticmethod
    def of(value: "Operand | Sequence[Operand]") -> "Double":
        """`value` as a Double. A list may hold exact numbers."""
        if isinstance(value, Double):
            return value
        if isinstance(value, Fraction | Decimal) or (isinstance(value, int) and abs(value) > 2**53):
            return Double(*pair_of(value))
        if isinstance(value, list | tuple) and value:
            return stack(value)
        return Double(np.asarray(value))

    @staticmethod
    def log_of(value: Fraction) -> "Double":
        """The logarithm of a positive exact number, with full relative accuracy beside 1."""
        return Double(*log_pair(value))

    @property
    def shape(self) -> tuple[int, ...]:
        return self.hi.shape

    def __repr__(self) -> str:
        return f"Double({self.hi!r}, {self.lo!r})"

    def __getitem__(self, index: Any) -> "Double":
        return Double(self.hi[index], self.lo[index])

    def __setitem__(self, index: Any, value: Operand) -> None:
        new = Double.of(value)
        self.hi[index], self.lo[index] = new.hi, new.lo

    def reshape(self, *shape: Any) -> "Double":
        return Double(self.hi.reshape(*shape), self.lo.reshape(*shape))

    def broadcast_to(self, shape: tuple[int, ...]) -> "Double":
        return Double(np.broadcast_to(self.hi, shape), np.broadcast_to(self.lo, shape))

    def __neg__(self) -> "Double":
        return Double(-self.hi, -self.lo)

    def __abs__(self) -> "Double":
        return where(self.hi < 0, -self, self)

    def __add__(self, other: Operand) -> "Double":
        return _apply("add", self, Double.of(other))

    def __sub__(self, other: Operand) -> "Double":
        return _apply("add", self, -Double.of(other))

    def __rsub__(self, other: Operand) -> "Double":
        return _apply("add", -self, Double.of(other))

    def __mul__(self, other: Operand) -> "Double":
        return _apply("multiply", self, Double.of(other))

    def __truediv__(self, other: Operand) -> "Double":
        return _apply("divide", self, Double.of(other))

    def __rtruediv__(self, other: Operand) -> "Double":
        return _apply("divide", Double.of(other), self)

    __radd__, __rmul__ = __add__, __mul__

    def __pow__(self, power: Operand) -> "Double":
        """Any number to the power of an int; otherwise the base must not be negative."""
        if not isinstance(power, int):
            exponent = Double.of(power)
            return where(exponent.hi == 0, 1.0, (exponent * self.log()).exp())
        if power < 0:
            return 1 / self**-power
        if power < 2:
            return self if power else Double(np.ones(self.shape))
        root = self ** (power // 2)
        return root * root * self if power % 2 else root * root

    def __lt__(self, other: Operand) -> Flags:
        b = Double.of(other)
        return (self.hi < b.hi) | ((self.hi == b.hi) & (self.lo < b.lo))

    def __le__(self, other: Operand) -> Flags:
        b = Double.of(other)
        return (self.hi < b.hi) | ((self.hi == b.hi) & (self.lo <= b.lo))

    def __gt__(self, other: Operand) -> Flags:
        return Double.of(other) < self

    def __ge__(self, other: Operand) -> Flags:
        return Double.of(other) <= self

    def __eq__(self, other: Operand) -> Flags:  # type: ignore[override]
        b = Double.of(other)
        return (self.hi == b.hi) & (self.lo == b.lo)

    def __ne__(self, other: Operand) -> Flags:  # type: ignore[override]
        return ~(self == other)

    def exp(self) -> "Double":
        return _apply("exp", self)

    def expm1(self) -> "Double":
        return _apply("expm1", self)

    def exprel(self) -> "Double":
        """(exp(x) - 1) / x, which is 1 at 0."""
        return where(np.abs(self.hi) < 1e-40, 1.0, self.expm1() / self)

    def log(self) -> "Double":
        return _apply("log_of_sum", self, self - 1.0)

    def log1p(self) -> "Double":
        return _apply("log_of_sum", self + 1.0, self)

    def sqrt(self) -> "Double":
        with np.errstate(invalid="ignore"):
            root = Double(np.sqrt(self.hi))
        return where((root.hi > 0) & (root.hi < np.inf), (root + self / root) * 0.5, root)

    def floor(self) -> Floats:
        """Exact below 2^53."""
        whole = np.floor(self.hi)
        return whole - ((whole == self.hi) & (self.lo < 0))

    def ceil(self) -> Floats:
        return 0.0 - (-self).floor()

    def sum(self, axis: int = 0) -> "Double":
        """The sum along an axis, in order."""
        hi, lo = np.moveaxis(self.hi, axis, 0), np.moveaxis(self.lo, axis, 0)
        total = zeros(hi.shape[1:])
        _loops().add_rows(hi.ravel(), lo.ravel(), len(hi), total.hi.reshape(-1), total.lo.reshape(-1))
        return total

    def sum_by(self, place: Wholes, size: int) -> "Double":
        """For a flat array: at each j below `size`, the sum of the elements whose `place` is j."""
        if place.shape != self.shape or (place.size and not 0 <= place.min() <= place.max() < size):
            raise ValueError("each element needs a place from 0 to size - 1")
        total = zeros(size)
        _loops().add_into(self.hi.ravel(), self.lo.ravel(), place.astype(np.int64), total.hi, total.lo)
        return total


def zeros(shape: int | tuple[int, ...]) -> Double:
    return Double(np.zeros(shape))


def fractions(values: Sequence[Fraction]) -> Double:
    """`Double.of` for a long list of exact numbers, and far quicker if their digits fit in floats."""
    ratios = [part for value in values for part in value.as_integer_ratio()]
    if max(ratios) > 2**53 or min(ratios) < -(2**53):
        return Double(*np.array([pair_of(value) for value in values]).T)
    parts = np.array(ratios, float)
    return Double(parts[::2]) / parts[1::2]


def where(condition: ArrayLike, a: Operand, b: Operand) -> Double:
    """`np.where` for Doubles."""
    first, second = Double.of(a), Double.of(b)
    return Double(np.where(condition, first.hi, second.hi), np.where(condition, first.lo, second.lo))


def minimum(a: Operand, b: Operand) -> Double:
    """The smaller; NaN if either is."""
    first = Double.of(a)
    return where((first < b) | np.isnan(first.hi), first, b)


def maximum(a: Operand, b: Operand) -> Double:
    """The larger; NaN if either is."""
    first = Double.of(a)
    return where((first > b) | np.isnan(first.hi), first, b)


def stack(values: Iterable[Operand]) -> Double:
    """The values, broadcast together, along a new first axis."""
    items = [Double.of(value) for value in values]
    return Double(
        np.array(np.broadcast_arrays(*(item.hi for item in items))),
        np.array(np.broadcast_arrays(*(item.lo for item in items))),
    )


def total(values: Iterable[Operand]) -> Double:
    """The sum of the values, broadcast together."""
    return sum((Double.of(value) for value in values), Double(0.0))


@cache
def _loops() -> Any:
    return import_module("verify.fast.kernels.pair_loops")


def _apply(loop: str, *operands: Double) -> Double:
    return through(getattr(_loops(), loop), *operands)


def through(loop: Callable[..., None], *operands: Double) -> Double:
    """The result of a kernel that takes the flat parts of each operand, then those of its result."""
    parts = [part for operand in operands for part in (operand.hi, operand.lo)]
    shape = np.broadcast(*parts).shape
    hi, lo = np.empty(shape), np.empty(shape)
    loop(*[_spread(part, shape) for part in parts], hi.ravel(), lo.ravel())
    return Double(hi, lo)


def _spread(part: Floats, shape: tuple[int, ...]) -> Floats:
    if part.shape == shape and part.flags.aligned:
        return part.ravel()
    full = np.empty(shape)
    full[...] = part
    return full.ravel()
