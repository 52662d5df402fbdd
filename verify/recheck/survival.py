"""Sums, integrals and Euler-Maclaurin remainders of discounted survival on a box (lemmas 2 to 5)."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import count, islice
from math import comb, factorial
from typing import Any, NamedTuple

from verify.recheck.claims import Ranges
from verify.recheck.intervals import (
    ONE,
    UNIT,
    ZERO,
    Interval,
    Model,
    TooWide,
    exp,
    gauss_rule,
    hull,
    interval,
    log,
    model,
    top,
    total,
)

_MAX_PANELS = 250
_MAX_PAYMENTS = 6_000


class Benefit(NamedTuple):
    """What is paid at time t, with its majorant and that majorant's growth, as in lemma 3."""

    paid: Callable[[Any], Any]
    majorant: Callable[[Interval, Interval], Interval]
    degree: int = 0
    growth: Interval = ZERO


def polynomial(coefficients: Sequence[Fraction | int]) -> Benefit:
    used = {power: value for power, value in enumerate(coefficients) if value}
    return Benefit(
        lambda t: sum(t**power * value if power else value for power, value in used.items()),
        lambda t, r: sum(interval(abs(value)) * (t + r) ** power for power, value in used.items()),
        max(used),
    )


def constants(given: Mapping[str, Model]) -> tuple[Model, Model, Model, Model]:
    """A, delta, b = B c^x and L = ln c, from whichever spellings are given."""
    ten = log(10 * ONE)
    natural = {name.removeprefix("log10_"): value * ten for name, value in given.items() if "log10" in name}
    natural |= {name: given[name].log() for name in ("s", "B", "g", "c") if name in given}
    L = natural["c"]
    if "g" in natural:
        natural["B"] = (-natural["g"]).log() + L.log()
    if "h" in natural:
        natural["B"] = natural["h"] + log(ten) - L.phi(1).log()
    delta = given["delta"] if "delta" in given else (given["interest"] + 1).log()
    return given["A"] if "A" in given else -natural["s"], delta, (natural["B"] + given["age"] * L).exp(), L


class Survival:
    """f(t) = exp(-eps t - b (exp(L t) - 1) / L) on a box, up to the term if the box has one."""

    def __init__(self, eps: Model, b: Model, L: Model, term: Model | None, box: Ranges, level: int) -> None:
        if not (L.values.a > 0 and 0 <= b.values.a <= b.values.b < 10**32):
            raise TooWide
        self.eps, self.b, self.L, self.term, self.box, self.level = eps, b, L, term, box, level
        self.lam, self.points = b / L, 4 * 2**level
        self.share = ONE / 16**self.points
        self.speed = (abs(eps.values) + b.values).b
        self.widest = (7 / (8 * L.values)).a
        self._yearly: dict[Fraction | int, Model] = {}
        self._made: list[Any] = []
        self._more = self._panels()

    def variant(self, eps: Model, b: Model) -> "Survival":
        return Survival(eps, b, self.L, self.term, self.box, self.level)

    def __call__(self, t: Any) -> Model:
        return (self.lam * (1 - (self.L * t).exp()) - self.eps * t).exp()

    @cached_property
    def at_end(self) -> tuple[Model, Model]:
        """f and B c^x at the end of the term; zeros for life."""
        return (self(self.term), self.b * (self.L * self.term).exp()) if self.term else (model(0), model(0))

    def _rest(self, benefit: Benefit, t: Interval, step: Fraction | int, so_far: Model) -> Interval | None:
        """Lemma 3: all from time t on, once that is small."""
        eps, b, L = self.eps.values.a, self.b.values.a, self.L.values.a
        aged = exp(L * t)
        rate = (eps + b * aged - benefit.degree / t - benefit.growth).a
        if rate <= 0:
            return None
        rest = benefit.majorant(t, ZERO) * exp(-eps * t - b * (aged - 1) / L) * (interval(step) + 1 / rate)
        return UNIT * rest if rest.b <= (self.share * abs(so_far.values)).b else None

    def summed(self, benefit: Benefit, step: Fraction | int = 1) -> Model:
        shortest, longest = self.box.get("term", (None, None))
        so_far = model(0)
        for j in range(_MAX_PAYMENTS):
            t = j * step
            if longest is not None and t >= longest:
                return so_far
            if j % 4 == 0 and j and (rest := self._rest(benefit, interval(t), step, so_far)) is not None:
                return so_far + rest
            if t not in self._yearly:
                self._yearly[t] = self(t)
            payment = self._yearly[t] * (benefit.paid(t) * step)
            so_far += payment if shortest is None or t < shortest else hull(ZERO, payment.values)
        raise TooWide

    def integrated(self, benefit: Benefit) -> Model:
        so_far = model(0)
        for index in range(_MAX_PANELS):
            self._made += islice(self._more, index + 1 - min(len(self._made), index + 1))
            if index == len(self._made):
                return so_far
            start, end, radius, error, nodes = self._made[index]
            if index and (rest := self._rest(benefit, start, 0, so_far)) is not None:
                return so_far + rest
            so_far += total(mass * benefit.paid(t) for t, mass in nodes) + error * benefit.majorant(
                end, radius
            )
        raise TooWide

    def _panels(self) -> Iterator[Any]:
        shortest, longest = self.box.get("term", (None, None))
        start = Fraction(0)
        while True:
            # A float only proposes the length; the radius is held to the lemma's limit in intervals.
            proposal = Fraction(
                float(min(self.widest, top(2 / top(self.speed, ONE / 1024), interval(start) / 2)))
            )
            radius = min(interval(proposal).a, self.widest)
            if self.term and start == shortest:
                if shortest != longest:
                    yield self._panel(interval(start), self.term - start, radius)
                return
            length = proposal if shortest is None else min(proposal, shortest - start)
            yield self._panel(interval(start), model(length), radius)
            start += length

    def _panel(self, start: Interval, length: Model, radius: Interval) -> Any:
        """Lemmas 2 and 4."""
        n, eps, L, size = self.points, self.eps.values, self.L.values, length.values.b
        end = (start + size).b
        radius = min(radius, end)
        spent = (1 - L.b * radius) * (exp(L.a * start) - 1) / L.a
        largest = exp(top(abs(eps) * radius - eps * hull(start, end) + self.b.values * (radius - spent)))
        error = size * (size / radius) ** (2 * n) * largest / ((2 * n + 1) * comb(2 * n, n) ** 2)
        times = [(length * node + start, length * weight) for node, weight in gauss_rule(n)]
        return start, end, radius, UNIT * error, [(t, self(t) * weight) for t, weight in times]

    def remainder(self, step: Fraction, kept: int, coefficients: Sequence[Fraction | int] = (1,)) -> Model:
        """Lemma 5: the sum less the integral, less the terms in the first `kept` of f, f', ..."""
        if not step:
            return model(0)
        benefit, h, L = polynomial(coefficients), interval(step), self.L.values
        order = kept + len(coefficients) + 3
        if (h * self.speed).b >= 3 or (3 * h * L).b >= 1:
            known = self._boundary(step, coefficients, order, range(kept))
            return self.summed(benefit, step) - self.integrated(benefit) - known
        order = max(order, int(min(2 * self.points + 4, float((11 / (2 * h * L)).a))))
        order += order % 2
        radius = min(self.widest, (order / self.speed).a)
        eps, b, t = self.eps.values.a, self.b.values.a * (1 - L.b * radius), radius / 8
        for doubling in count():
            if (t * (eps + b * exp(L.a * t))).a > benefit.degree + 1:
                break
            if doubling > _MAX_PANELS:
                raise TooWide
            t *= 2
        mass = 2 * t * benefit.majorant(t, radius) * exp(self.speed * radius + top(ZERO, -eps * t))
        rest = UNIT * interval(_bernoulli(order)) * (h / radius) ** order * mass
        return self._boundary(step, coefficients, order, range(kept, order)) + rest

    def _boundary(
        self, step: Fraction, coefficients: Sequence[Fraction | int], order: int, used: range
    ) -> Model:
        def factor(j: int) -> Fraction:
            pairs = ((p, i + j + 1) for i, p in enumerate(coefficients) if i + j < order)
            return -sum((p * _bernoulli(q) * step**q / q for p, q in pairs), Fraction(0)) / factorial(j)

        factors = {j: value for j in used if (value := factor(j))}
        first = total(self._derivative(j, False) * value for j, value in factors.items())
        if not self.term:
            return first
        return first - self.at_end[0] * total(
            self._derivative(j, True) * value for j, value in factors.items()
        )

    @cached_property
    def _derivatives(self) -> dict[bool, list[Model]]:
        return {False: [model(1)], True: [model(1)]}

    def _derivative(self, j: int, at_end: bool) -> Model:
        """The j-th derivative of f over f, by Leibniz's rule."""
        known, b = self._derivatives[at_end], self.at_end[1] if at_end else self.b
        while len(known) <= j:
            k, aged = len(known) - 1, model(0)
            for i in range(k + 1):
                aged = aged * self.L + known[i] * comb(k, i)
            known.append(-(self.eps * known[k] + b * aged))
        return known[j]


@lru_cache
def _bernoulli(n: int) -> Fraction:
    """With -1/2 for n = 1."""
    return (
        -sum((comb(n + 1, k) * _bernoulli(k) for k in range(n)), Fraction(0)) / (n + 1) if n else Fraction(1)
    )
