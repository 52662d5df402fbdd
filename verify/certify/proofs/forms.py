"""Taylor models in Arb: how a function of a box's inputs is enclosed (lemma 1)."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import combinations_with_replacement
from math import factorial
from typing import TypeAlias

from flint import arb

from verify.certify.enclosure import ball

Operand: TypeAlias = "Form | arb | Fraction | int"
_ZERO = arb(0)


class Unbounded(ArithmeticError):
    """No finite enclosure was found on this box. A smaller box may have one."""


class Monomials:
    """The products of up to `degree` of `count` variables, by rising degree: 1, e0, e1, ..., e0 e0, ..."""

    def __init__(self, count: int, degree: int) -> None:
        listed = [m for d in range(degree + 1) for m in combinations_with_replacement(range(count), d)]
        index = {monomial: k for k, monomial in enumerate(listed)}
        self.count, self.degree = count, degree
        starts = [sum(len(m) < d for m in listed) for d in range(degree + 2)]
        self.grades = [slice(starts[d], starts[d + 1]) for d in range(1, degree + 1)]
        self.products = [
            (index[p], index[q], index[tuple(sorted(p + q))])
            for p in listed[1:]
            for q in listed[1:]
            if len(p + q) <= degree
        ]
        self.size = len(listed)


monomials = lru_cache(Monomials)


class Form:
    """A function that lies in a polynomial with balls for coefficients, and also in `range`.

    Each variable runs over [-1, 1] as its input runs over the box. Without `space` it is a plain ball.
    """

    __slots__ = ("_range", "_within", "space", "terms")

    def __init__(self, terms: list[arb], space: Monomials | None = None, within: arb | None = None) -> None:
        self.terms, self.space = terms, space
        self._within = terms[0] if within is None else within
        self._range: arb | None = None

    @property
    def range(self) -> arb:
        """The tighter of the polynomial's range and of what plain ball arithmetic gave."""
        if self._range is None:
            spanned = self.terms[0] + arb(0, sum(map(abs, self.terms[1:]), _ZERO))
            if not (spanned.is_finite() and self._within.is_finite()):
                raise Unbounded
            self._range = self._within = spanned.intersection(self._within) if self.space else self._within
        return self._range

    @staticmethod
    def of(value: Operand) -> "Form":
        if isinstance(value, Form):
            return value
        return Form([arb(value) if isinstance(value, int) else ball(value)])

    @staticmethod
    def variable(low: Fraction, high: Fraction, index: int, space: Monomials) -> "Form":
        terms = [ball((low + high) / 2)] + [_ZERO] * (space.size - 1)
        terms[index + 1] = ball((high - low) / 2)
        return Form(terms, space, ball(low).union(ball(high)))

    @property
    def slopes(self) -> Sequence[arb]:
        return self.terms[1 : self.space.count + 1] if self.space else ()

    def __add__(self, operand: Operand) -> "Form":
        other = Form.of(operand)
        if self.space and other.space:
            terms = [p + q for p, q in zip(self.terms, other.terms, strict=True)]
        else:
            terms = [self.terms[0] + other.terms[0], *self.terms[1:], *other.terms[1:]]
        return Form(terms, self.space or other.space, self._within + other._within)

    def __mul__(self, operand: Operand) -> "Form":
        other = Form.of(operand)
        first, second = (self, other) if self.space else (other, self)
        space, a, b = first.space, first.terms, second.terms
        if not (space and second.space):
            factor = second._within
            return Form([p * factor for p in a], space, first._within * factor)
        # Arb's own product of two wide balls can hold 0 where both are positive.
        within = (first.range * second.range.lower()).union(first.range * second.range.upper())
        return Form(_times(a, b, space), space, within)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Form":
        return self * -1

    def __sub__(self, other: Operand) -> "Form":
        return self + -other

    def __rsub__(self, other: Operand) -> "Form":
        return -self + other

    def __truediv__(self, operand: Operand) -> "Form":
        other = Form.of(operand)
        if other.range.contains(0):
            raise Unbounded
        return self * other._through(lambda v, k: -((-1 / v) ** (k + 1)))

    def __rtruediv__(self, other: Operand) -> "Form":
        return Form.of(other) / self

    def __pow__(self, power: int) -> "Form":
        if power < 2:
            return self if power else Form.of(1)
        root = self ** (power // 2)
        square = root * root
        square = Form(
            square.terms, square.space, square.range.abs_upper().union(0).intersection(square.range)
        )
        return square * self if power % 2 else square

    def exp(self) -> "Form":
        return self._through(lambda v, k: v.exp() / factorial(k)) if self.space else Form([self.range.exp()])

    def log(self) -> "Form":
        if not self.range > 0:
            raise Unbounded
        return self._through(lambda v, k: -((-1 / v) ** k) / k if k else v.log())

    def exp_tail(self, n: int) -> "Form":
        """phi_n(z): exp(z) less n terms of its series, over z^n. All its derivatives are positive."""
        return self._through(lambda z, k: z.hypgeom_1f1(k + 1, n + k + 1, regularized=True))

    def widened(self, error: arb) -> "Form":
        """The form plus anything up to `error` in size."""
        return self + arb(0, error.abs_upper())

    def _through(self, taylor: Callable[[arb, int], arb]) -> "Form":
        """g of the form. taylor(v, k) is g's k-th Taylor coefficient at v; for k > 0 it keeps its sign."""
        low, middle, high = self.range.lower(), self.range.mid(), self.range.upper()
        at_low, at_high = taylor(low, 0), taylor(high, 0)
        within, space = at_low.union(at_high), self.space
        if not space:
            return Form([within])
        top, *lower = [taylor(middle, k) for k in range(space.degree, -1, -1)]
        step, ends = [self.terms[0] - middle, *self.terms[1:]], (low - middle, high - middle)
        terms, reached = [p * top for p in step], [end * top for end in ends]
        for coefficient in lower[:-1]:
            terms[0] += coefficient
            terms = _times(terms, step, space)
            reached = [(value + coefficient) * end for value, end in zip(reached, ends, strict=True)]
        # Taylor's remainder is monotone on each side of the middle, so the ends hold its extremes.
        terms[0] += (at_low - reached[0]).union(at_high - reached[1]).union(lower[-1])
        return Form(terms, space, within) if terms[0].rad() <= within.rad() else Form([within])


def power_product(*factors: tuple[Form, Fraction | int]) -> Form:
    """A product of powers of positive forms. In logarithms, large changes cancel before they grow."""
    return sum((form.log() * power for form, power in factors), Form.of(0)).exp()


def _times(a: list[arb], b: list[arb], space: Monomials) -> list[arb]:
    """The product of two polynomials, with a bound of its terms of too high a degree in the constant."""
    a0, b0 = a[0], b[0]
    terms = [p * b0 + q * a0 for p, q in zip(a, b, strict=True)]
    for i, j, k in space.products:
        terms[k] += a[i] * b[j]
    dropped = partners = _ZERO
    for grade, highest in zip(space.grades, reversed(space.grades), strict=True):
        partners = sum(map(abs, b[highest]), partners)
        dropped += sum(map(abs, a[grade])) * partners
    terms[0] = a0 * b0 + arb(0, dropped)
    return terms


def fraction_of(end: arb) -> Fraction:
    """An exact ball, such as the end of another, as a rational."""
    mantissa, exponent = end.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)
