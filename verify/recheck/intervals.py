"""Polynomials with interval coefficients (lemma 1), on the basic operations, exp and log of mpmath.iv."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cached_property, lru_cache
from math import comb, factorial
from typing import Any, TypeAlias

from mpmath.ctx_iv import MPIntervalContext

Interval: TypeAlias = Any

# A context of our own, so that the precision of mpmath.iv is neither used nor changed.
iv = MPIntervalContext()
iv.prec = 256
ZERO, ONE, UNIT = iv.mpf(0), iv.mpf(1), iv.mpf([-1, 1])
# mpmath rounds an approximation of exp and log, so its last bit is not proved.
_DOUBT = 1 + UNIT / 2**240
_FAR = 100_000
# A monomial is an integer that holds each exponent as a digit in this base, so multiplying them is adding.
_BASE = 16


class TooWide(ArithmeticError):
    """This box gives no finite interval."""


def interval(value: Interval | Fraction | int) -> Interval:
    return iv.mpf(value.numerator) / value.denominator if isinstance(value, Fraction | int) else value


def hull(*values: Interval) -> Interval:
    return iv.mpf([min(value.a for value in values), max(value.b for value in values)])


def top(*values: Interval) -> Interval:
    """The highest end."""
    return max(value.b for value in values)


def exp(z: Interval) -> Interval:
    if z.b > _FAR:
        raise TooWide
    if z.a < -_FAR:
        return hull(ZERO, exp(top(z, -_FAR * ONE)))
    return ONE if z == ZERO else iv.exp(z) * _DOUBT


def log(z: Interval) -> Interval:
    if not z.a > 0:
        raise TooWide
    return iv.log(z) * _DOUBT


def _phi(z: Interval, n: int, k: int) -> Interval:
    """The k-th Taylor coefficient of phi_n at a point z: the sum of C(k + j, k) z^j / (n + k + j)! over j."""
    if abs(z).b > 8:
        below = sum(_power_slope(z, j - n, k) / factorial(j) for j in range(n))
        return exp(z) * sum(_power_slope(z, -n, j) / factorial(k - j) for j in range(k + 1)) - below
    total, term, size = ZERO, ONE / factorial(n + k), abs(z).b
    small = term / 2**220
    # Each term is at most |z| / j times the one before, so past j = 2 |z| the rest is geometric.
    for j in range(1, 400):
        total += term
        term *= z * (k + j) / (j * (n + k + j))
        if j > 2 * size and abs(term).b < small.a:
            break
    return total + 2 * UNIT * term


def _power_slope(z: Interval, power: int, k: int) -> Interval:
    """The k-th Taylor coefficient of z^power at z, for a negative power."""
    return (-1) ** k * comb(k - power - 1, k) / z ** (k - power)


@lru_cache(maxsize=4096)
def _degree(monomial: int) -> int:
    return monomial and monomial % _BASE + _degree(monomial // _BASE)


class Model:
    """A function on a box: within `known`, and within the polynomial for some values of its coefficients."""

    def __init__(self, coefficients: dict[int, Interval], degree: int = 0, known: Interval = None) -> None:
        self.coefficients, self.degree = coefficients, degree
        self.known = coefficients[0] if known is None else known

    @staticmethod
    def input(low: Fraction, high: Fraction, position: int, degree: int) -> "Model":
        if low == high:
            return model(low)
        line = {0: interval((low + high) / 2), _BASE**position: interval((high - low) / 2)}
        return Model(line, degree, hull(interval(low), interval(high)))

    @cached_property
    def _sizes(self) -> list[Interval]:
        """The sum of the coefficients' sizes for each degree from 1."""
        sizes = [ZERO] * self.degree
        for monomial, coefficient in self.coefficients.items():
            if monomial:
                sizes[_degree(monomial) - 1] += abs(coefficient)
        return sizes

    @cached_property
    def values(self) -> Interval:
        if not self.degree:
            return self.known
        spanned = self.coefficients[0] + UNIT * sum(self._sizes, ZERO)
        return iv.mpf([max(spanned.a, self.known.a), min(spanned.b, self.known.b)])

    def __add__(self, operand: Any) -> "Model":
        other, sums = model(operand), dict(self.coefficients)
        for monomial, coefficient in other.coefficients.items():
            sums[monomial] = sums[monomial] + coefficient if monomial in sums else coefficient
        degree = max(self.degree, other.degree)
        return Model(sums, degree, self.known + other.known if degree else None)

    def __mul__(self, operand: Any) -> "Model":
        other = model(operand)
        if not other.degree:
            scaled = {monomial: value * other.known for monomial, value in self.coefficients.items()}
            return Model(scaled, self.degree, self.known * other.known if self.degree else None)
        if not self.degree:
            return other * self
        products = {0: UNIT * sum(p * sum(other._sizes[-d:], ZERO) for d, p in enumerate(self._sizes, 1))}
        for left, p in self.coefficients.items():
            for right, q in other.coefficients.items():
                if _degree(monomial := left + right) <= self.degree:
                    products[monomial] = products[monomial] + p * q if monomial in products else p * q
        return Model(products, self.degree, self.values * other.values)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Model":
        return Model(
            {monomial: -value for monomial, value in self.coefficients.items()}, self.degree, -self.known
        )

    def __sub__(self, other: Any) -> "Model":
        return self + -other

    def __rsub__(self, other: Any) -> "Model":
        return -self + other

    def __truediv__(self, operand: Any) -> "Model":
        other = model(operand)
        if other.values.a <= 0 <= other.values.b:
            raise TooWide
        return self * other._into(lambda z, k: _power_slope(z, -1, k))

    def __pow__(self, power: int) -> "Model":
        result = model(1) if power < 2 else self ** (power // 2)
        result = result * result * (self if power % 2 else 1)
        return Model(result.coefficients, result.degree, self.values**power)

    def exp(self) -> "Model":
        cached = lru_cache(exp)
        return self._into(lambda z, k: cached(z) / factorial(k)) if self.degree else model(exp(self.known))

    def log(self) -> "Model":
        return self._into(lambda z, k: _power_slope(z, -1, k - 1) / k if k else log(z))

    def phi(self, n: int) -> "Model":
        """(exp(z) less the first n terms of its series) / z^n."""
        return self._into(lambda z, k: _phi(z, n, k))

    def _into(self, coefficient: Callable[[Interval, int], Interval]) -> "Model":
        """A function of the model, given by its Taylor coefficients; no derivative may change its sign."""
        ends = self.values.a, self.values.b
        images = [coefficient(end, 0) for end in ends]
        image = hull(*images)
        if not self.degree:
            return model(image)
        centre = ((ends[0] + ends[1]) / 2).a
        series = [coefficient(centre, k) for k in range(self.degree + 1)]
        misses = [value - _horner(series, end - centre) for end, value in zip(ends, images, strict=True)]
        result = _horner(series, self - centre) + hull(ZERO, *misses)
        if result.coefficients[0].delta.a > image.delta.b:
            return model(image)
        return Model(result.coefficients, result.degree, image)


def _horner(series: list[Interval], step: Any) -> Any:
    value = series[-1]
    for coefficient in reversed(series[:-1]):
        value = step * value + coefficient
    return value


def model(value: Any) -> Model:
    return value if isinstance(value, Model) else Model({0: interval(value)})


def total(parts: Iterable[Any]) -> Model:
    return sum(parts, model(0))


def _legendre(n: int, x: Any) -> tuple[Any, Any]:
    """P_n(x) and its derivative."""
    before, value = 1, x
    for k in range(1, n):
        before, value = value, ((2 * k + 1) * x * value - k * before) / (k + 1)
    return value, n * (before - x * value) / (1 - x * x)


@lru_cache
def gauss_rule(n: int) -> list[tuple[Interval, Interval]]:
    """Nodes and weights on [0, 1]. Each node is bracketed by a change of sign, in exact arithmetic."""
    cells, scale = 4 * n * n + 1, 2**240
    grid = [Fraction(2 * j - cells, cells) for j in range(1, cells)]
    signs = [_legendre(n, float(x))[0] > 0 for x in grid]
    rule = []
    for start in (x for x, sign, following in zip(grid, signs, signs[1:], strict=False) if sign != following):
        root = start + Fraction(1, cells)
        for _ in range(9):
            value, slope = _legendre(n, root)
            root = Fraction(round((root - value / slope) * scale), scale)
        low, high = root - Fraction(2, scale), root + Fraction(2, scale)
        if (
            start <= low
            and high <= start + Fraction(2, cells)
            and _legendre(n, low)[0] * _legendre(n, high)[0] < 0
        ):
            node = hull(interval(low), interval(high))
            rule.append(((1 + node) / 2, 1 / ((1 - node**2) * _legendre(n, node)[1] ** 2)))
    if len(rule) != n:
        raise ArithmeticError(f"{len(rule)} of {n} Gauss nodes were bracketed")
    return rule
