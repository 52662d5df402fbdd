"""First-order Taylor models in Arb: how a function of a box's inputs is enclosed (lemma 1)."""

from collections.abc import Callable
from fractions import Fraction
from typing import TypeAlias

from flint import arb

from verify.certify.enclosure import ball

Operand: TypeAlias = "Form | arb | Fraction | int"
_ZERO = arb(0)


class Unbounded(ArithmeticError):
    """No finite enclosure was found on this box. A smaller box may have one."""


class Form:
    """A function that lies in `centre` + sum of slopes[k] e[k], and also in `range`.

    Each e[k] runs over [-1, 1] as input k runs over the box. A form without slopes is a plain ball.
    """

    __slots__ = ("centre", "range", "slopes", "spread")

    def __init__(self, centre: arb, slopes: tuple[arb, ...] = (), within: arb | None = None) -> None:
        if not centre.is_finite():
            raise Unbounded
        self.centre, self.slopes, self.spread, self.range = centre, slopes, _ZERO, centre
        if slopes:
            self.spread = arb(0, sum(map(abs, slopes)))
            self.range = centre + self.spread
            if within is not None and within.is_finite():
                self.range = self.range.intersection(within)

    @classmethod
    def of(cls, value: Operand) -> "Form":
        if isinstance(value, Form):
            return value
        return cls(arb(value) if isinstance(value, int) else ball(value))

    def __add__(self, operand: Operand) -> "Form":
        other = Form.of(operand)
        if self.slopes and other.slopes:
            slopes = tuple([p + q for p, q in zip(self.slopes, other.slopes, strict=True)])
        else:
            slopes = self.slopes or other.slopes
        return Form(self.centre + other.centre, slopes, self.range + other.range)

    def __mul__(self, operand: Operand) -> "Form":
        other = Form.of(operand)
        first, second = (self, other) if self.slopes else (other, self)
        a, b = first.centre, second.centre
        if not first.slopes:
            return Form(a * b)
        if not second.slopes:
            return Form(a * b, tuple([p * b for p in first.slopes]), first.range * b)
        slopes = tuple([p * b + q * a for p, q in zip(first.slopes, second.slopes, strict=True)])
        return Form(a * b + first.spread * second.spread, slopes, _product(first.range, second.range))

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
        return self * other._through(lambda v: 1 / v, lambda v: -1 / (v * v))

    def __rtruediv__(self, other: Operand) -> "Form":
        return Form.of(other) / self

    def __pow__(self, power: int) -> "Form":
        if power < 2:
            return self if power else Form.of(1)
        if power % 2 and self.range.contains(0):
            return self * self ** (power - 1)
        return self._through(lambda v: v**power, lambda v: power * v ** (power - 1), self.range.contains(0))

    def exp(self) -> "Form":
        return self._through(arb.exp, arb.exp) if self.slopes else Form(self.centre.exp())

    def log(self) -> "Form":
        if not self.range > 0:
            raise Unbounded
        return self._through(arb.log, lambda v: 1 / v)

    def exp_tail(self, n: int) -> "Form":
        """phi_n(z): exp(z) less the first n terms of its series, over z^n. It rises and is convex."""
        return self._through(
            lambda z: z.hypgeom_1f1(1, n + 1, regularized=True),
            lambda z: z.hypgeom_1f1(2, n + 2, regularized=True),
        )

    def widened(self, error: arb) -> "Form":
        """The form plus anything up to `error` in size."""
        return self + arb(0, error.abs_upper())

    def _through(self, g: Callable[[arb], arb], slope_of: Callable[[arb], arb], dips: bool = False) -> "Form":
        """g of the form, for a g that is convex or concave on the range, and monotone unless it `dips` to 0."""
        low, middle, high = self.range.lower(), self.range.mid(), self.range.upper()
        at_low, at_high = g(low), g(high)
        within = at_low.union(at_high).union(0) if dips else at_low.union(at_high)
        if not self.slopes:
            return Form(within)
        value, slope = g(middle), slope_of(middle)
        # The distance from the tangent keeps its sign and is largest at an end.
        off = (at_low - slope * (low - middle)).union(at_high - slope * (high - middle)).union(value)
        return Form(off + slope * (self.centre - middle), tuple([p * slope for p in self.slopes]), within)


def _product(a: arb, b: arb) -> arb:
    """Arb's own product of two wide balls can hold 0 where both are positive."""
    return (a * b.lower()).union(a * b.upper())


def variable(low: Fraction, high: Fraction, index: int, count: int) -> Form:
    """Input number `index` of the `count` that vary over a box."""
    half = ball((high - low) / 2)
    return Form(ball((low + high) / 2), tuple(half if k == index else _ZERO for k in range(count)))


def fraction_of(end: arb) -> Fraction:
    """An exact ball, such as the end of another, as a rational."""
    mantissa, exponent = end.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)
