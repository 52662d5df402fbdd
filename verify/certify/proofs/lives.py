"""Sums and integrals of discounted survival over a box of Makeham bases (lemmas 2 to 4)."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import count
from math import factorial
from typing import Any

from flint import arb

from verify.certify.enclosure import ball
from verify.certify.proofs.forms import Form, Unbounded, fraction_of, monomials
from verify.recheck.claims import Ranges

PRECISION = 192
_MAX_PANELS = 200
_MAX_TERMS = 5_000
_MAX_FORCE = 10**30
_SLOWEST = arb(2) ** -10


@dataclass(frozen=True)
class Weight:
    """An entire function w of time, or for a sum any sequence."""

    at: Callable[[Any], Any]
    size: Callable[[arb, arb], arb]
    """size(t, R) >= |w(u + z)| for 0 <= u <= t and complex |z| <= R."""
    degree: int = 0
    growth: arb | int = 0
    """For t >= T, size(t, 0) <= size(T, 0) exp((degree / T + growth) (t - T))."""


def polynomial(coefficients: Sequence[Fraction | int]) -> Weight:
    """The weight with these coefficients of 1, t, t^2, ..."""
    terms = [(power, factor) for power, factor in enumerate(coefficients) if factor]
    return Weight(
        lambda t: sum(t**power * factor for power, factor in terms),
        lambda t, radius: sum((ball(abs(factor)) * (t + radius) ** power for power, factor in terms), arb(0)),
        len(coefficients) - 1,
    )


LEVEL = Weight(lambda t: 1, lambda t, radius: arb(1))


class Series:
    """The Taylor coefficients of discounted survival at time 0, from f' = -(mu + delta) f."""

    def __init__(self, decay: Form, b: Form, L: Form) -> None:
        self._decay, self._b, self._L = decay, b, L
        self._ageing, self._known = [Form.of(1)], [Form.of(1)]

    def __getitem__(self, index: int) -> Form:
        known = self._known
        for k in range(len(known), index + 1):
            aged = sum(factor * f for factor, f in zip(self._ageing, reversed(known), strict=True))
            known.append((self._decay * known[-1] + self._b * aged) * (arb(-1) / k))
            self._ageing.append(self._ageing[-1] * self._L * (arb(1) / k))
        return known[index]


@dataclass(frozen=True)
class _Panel:
    start: arb
    end: arb
    radius: arb
    error: arb
    """The error of the rule for a weight of size 1."""
    nodes: list[tuple[Form, Form]]


@dataclass(frozen=True)
class Life:
    """All lives of a box. Discounted survival is f(t) = exp(-(A + delta) t - b (exp(L t) - 1) / L)."""

    inputs: dict[str, Form]
    A: Form
    delta: Form
    b: Form
    """B c^x at the age of entry."""
    L: Form
    years: tuple[Fraction, Fraction] | None
    """The ends of the term; None for life."""
    level: int

    @classmethod
    def over(cls, ranges: Ranges, level: int, degree: int = 1) -> "Life":
        varying = [name for name, (low, high) in ranges.items() if low < high]
        space = monomials(len(varying), degree)
        inputs = {
            name: Form.variable(low, high, varying.index(name), space) if low < high else Form.of(low)
            for name, (low, high) in ranges.items()
        }
        ten = arb(10).log()
        L = inputs["c"].log() if "c" in inputs else inputs["log10_c"] * ten
        meanings: dict[str, Callable[[Form], Form]] = {
            "interest": lambda i: (1 + i).log(),
            "delta": lambda delta: delta,
            "A": lambda A: A,
            "s": lambda s: -s.log(),
            "log10_s": lambda s: -s * ten,
            "B": Form.log,
            "g": lambda g: (-g.log()).log() + L.log(),
            "log10_B": lambda B: B * ten,
            "log10_g": lambda g: (-g * ten).log() + L.log(),
            "log10_h": lambda h: h * ten + ten.log() - L.exp_tail(1).log(),
        }
        delta, A, log_B = (meaning(inputs[name]) for name, meaning in meanings.items() if name in inputs)
        b = (log_B + L * inputs["age"]).exp()
        if not (L.range > 0 and b.range > 0 and b.range < _MAX_FORCE):
            raise Unbounded
        return cls(inputs, A, delta, b, L, ranges.get("term"), level)

    @cached_property
    def decay(self) -> Form:
        return self.A + self.delta

    @cached_property
    def lam(self) -> Form:
        return self.b / self.L

    @property
    def force(self) -> Form:
        """mu + delta at the age of entry."""
        return self.decay + self.b

    @cached_property
    def fastest(self) -> arb:
        return (abs(self.decay.range) + self.b.range).upper()

    @property
    def nodes(self) -> int:
        return 4 << self.level

    @cached_property
    def accuracy(self) -> arb:
        """The share of a sum below which its tail is not worth adding up."""
        return arb(16) ** -self.nodes

    def ageing(self, t: Any) -> Form:
        """c^t."""
        return (self.L * t).exp()

    def discounted(self, t: Any) -> Form:
        return (self.lam * (1 - self.ageing(t)) - self.decay * t).exp()

    @cached_property
    def endowment(self) -> Form:
        return self.discounted(self.inputs["term"]) if self.years else Form.of(0)

    @cached_property
    def final_b(self) -> Form:
        """B c^x at the end of the term. For life it is never used, but times an endowment of 0."""
        return self.b * self.ageing(self.inputs["term"]) if self.years else Form.of(0)

    @cached_property
    def series(self) -> tuple[Series, Series]:
        """At entry, and for one who has reached the end of the term."""
        return Series(self.decay, self.b, self.L), Series(self.decay, self.final_b, self.L)

    def integral(self, weight: Weight = LEVEL) -> Form:
        """The integral of w f over the term."""
        total = Form.of(0)
        for index in count():
            panel = self._panel(index)
            if panel is None:
                break
            if index and (tail := self._tail(weight, panel.start, 0, total)) is not None:
                return total.widened(tail)
            for t, mass in panel.nodes:
                total += mass * weight.at(t)
            total = total.widened(panel.error * weight.size(panel.end, panel.radius))
        return total

    def sum(self, weight: Weight = LEVEL, step: Fraction | int = 1) -> Form:
        """`step` times the sum of w f at the times 0, step, 2 step, ... before the end of the term."""
        total, known = Form.of(0), self._survivors
        for j in range(_MAX_TERMS):
            t = j * step
            if self.years and t >= self.years[1]:
                return total
            if j and j % 4 == 0 and (tail := self._tail(weight, ball(t), step, total)) is not None:
                return total.widened(tail)
            if t not in known:
                known[t] = self.discounted(t)
            term = known[t] * (weight.at(t) * step)
            # Within the range of terms, a payment is made under some of them only.
            total += term.range.union(0) if self.years and t >= self.years[0] else term
        raise Unbounded

    @cached_property
    def _survivors(self) -> dict[Fraction | int, Form]:
        return {}

    @cached_property
    def _slowest(self) -> tuple[arb, arb, arb]:
        """The least A + delta, b and L: f falls as any of them rises."""
        return self.decay.range.lower(), self.b.range.lower(), self.L.range.lower()

    def _tail(self, weight: Weight, t: arb, step: Fraction | int, total: Form) -> arb | None:
        """A bound of all that comes from time t on, if it is small beside `total` (lemma 3)."""
        decay, b, L = self._slowest
        rate = decay + b * (L * t).exp() - weight.degree / t - weight.growth
        if not rate > 0:
            return None
        tail = weight.size(t, arb(0)) * (-decay * t - b * (L * t).expm1() / L).exp() * (ball(step) + 1 / rate)
        return tail if tail <= self.accuracy * total.range.abs_upper() else None

    def radius(self, wanted: arb) -> arb:
        """An exact radius of at most `wanted` that meets the condition L R <= 1 of lemma 2."""
        return wanted.lower().min((7 / (8 * self.L.range.upper())).lower()).lower()

    @cached_property
    def _panels(self) -> tuple[list[_Panel | None], Iterator[_Panel]]:
        return [], self._cut()

    def _panel(self, index: int) -> _Panel | None:
        made, more = self._panels
        if index >= _MAX_PANELS:
            raise Unbounded
        if index == len(made):
            made.append(next(more, None))
        return made[index]

    def _cut(self) -> Iterator[_Panel]:
        """Panels up to the shortest term, then one whose length is the rest of the term."""
        start = Fraction(0)
        while True:
            radius = self.radius((2 / self.fastest.max(_SLOWEST)).max(ball(start / 2)))
            if self.years and start == self.years[0]:
                break
            end = start + fraction_of(radius)
            end = min(end, self.years[0]) if self.years else end
            yield self._ruled(start, Form.of(end - start), radius)
            start = end
        if self.years[0] < self.years[1]:
            yield self._ruled(start, self.inputs["term"] - start, radius)

    def _ruled(self, origin: Fraction, length: Form, radius: arb) -> _Panel:
        """Gauss's rule on one panel, with its error by Cauchy's estimate (lemmas 2 and 4)."""
        n, start, longest = self.nodes, ball(origin), length.range.upper()
        end = (start + longest).upper()
        radius = radius.min(end).lower()
        decay, _, L = self._slowest
        reach = radius - (1 - self.L.range.upper() * radius) * (L * start).expm1() / L
        exponent = abs(self.decay.range) * radius + (-decay * start).max(-decay * end) + self.b.range * reach
        constant = ball(Fraction(factorial(n) ** 4, (2 * n + 1) * factorial(2 * n) ** 2))
        error = constant * longest * (longest / radius) ** (2 * n) * exponent.upper().exp()
        times = [(length * node + start, length * weight) for node, weight in _gauss(n)]
        return _Panel(start, end, radius, error, [(t, share * self.discounted(t)) for t, share in times])

    def majorant_integral(self, weight: Weight, radius: arb) -> arb:
        """A bound of the integral over t > 0 of the largest |w f| within `radius` of t (lemmas 2 and 3)."""
        decay, b, L = self._slowest
        b *= 1 - self.L.range.upper() * radius
        t = radius / 8
        for _ in range(_MAX_PANELS):
            if t * (decay + b * (L * t).exp()) > weight.degree + 1:
                return 2 * t * weight.size(t, radius) * (self.fastest * radius + (-decay * t).max(0)).exp()
            t *= 2
        raise Unbounded


@lru_cache
def _gauss(n: int) -> list[tuple[arb, arb]]:
    """Nodes and weights on [0, 1]."""
    roots = (arb.legendre_p_root(n, k, weight=True) for k in range(n))
    return [((1 + root) / 2, weight / 2) for root, weight in roots]
