"""Claims on a table or a formula: values at whole ages, built backwards year by year (lemmas 19 and 20)."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import count, product
from math import factorial
from typing import Any

from flint import arb

from verify.certify.proofs.approximations import udd_factors
from verify.certify.proofs.forms import Form, Unbounded, monomials
from verify.certify.proofs.inequalities import RATIOS
from verify.certify.proofs.stretches import FormulaYear
from verify.certify.proofs.years import Curve, Year, table_year
from verify.recheck import mortality
from verify.recheck.claims import Claim, Point, Ranges

_NOTHING, _ONE = Form.of(0), Form.of(1)


@lru_cache(maxsize=20_000)
def year_of(data: mortality.Year, level: int, curve: Curve | None = None) -> Year:
    """Call it at the prover's precision only."""
    return table_year(data, curve) if isinstance(data, mortality.Rate) else FormulaYear(data, level)


def places(ranges: Ranges) -> Iterator[Point]:
    """Each whole age with each whole term."""
    names = [name for name in ("age", "term") if name in ranges]
    for values in product(*(range(int(ranges[name][0]), int(ranges[name][1]) + 1) for name in names)):
        yield dict(zip(names, map(Fraction, values), strict=True))


class Cohort:
    """All that the lives of one box share."""

    def __init__(self, claim: Claim, ranges: Ranges, level: int, degree: int, curve: Curve | None) -> None:
        assert claim.mortality
        self.claim, self.mortality, self.level, self.curve = claim, claim.mortality, level, curve
        varying = [name for name, (low, high) in ranges.items() if low < high and not claim.is_listed(name)]
        space = monomials(len(varying), degree)

        def given(name: str) -> Form:
            low, high = ranges[name]
            return Form.variable(low, high, varying.index(name), space) if low < high else Form.of(low)

        self.delta = given("delta") if "delta" in ranges else (1 + given("interest")).log()
        self.v = (-self.delta).exp()
        self.has_no_interest = ranges.get("interest", ranges.get("delta")) == (0, 0)
        self.change = _NOTHING
        """The force of interest less the new one."""
        if "new_interest" in ranges and len({*ranges["new_interest"], *ranges.get("interest", (0, 1))}) > 1:
            self.change = self.delta - (1 + given("new_interest")).log()
        self.known: dict[Hashable, Any] = {}

    def once(self, key: Hashable, compute: Callable[[], Any]) -> Any:
        if key not in self.known:
            self.known[key] = compute()
        return self.known[key]

    def series(self, delta: Form, change: Form, power: int) -> tuple[list[Form], arb]:
        """The series in t of exp(-delta t) phi_power(change t), and a bound of its rest for t <= 1."""
        size = delta.range.abs_upper() + change.range.abs_upper()
        small = arb(10) ** (-16 - 5 * self.level)
        n = next(n for n in count(1) if size**n / factorial(n) < small)
        falling, rising = [_ONE], [_ONE / factorial(power)]
        for k in range(1, n):
            falling.append(falling[-1] * delta * Fraction(-1, k))
            rising += [] if change is _NOTHING else [rising[-1] * change * Fraction(1, power + k)]
        terms = [
            sum((p * q for p, q in zip(rising, falling[k::-1], strict=False)), _NOTHING) for k in range(n)
        ]
        return terms, size**n * size.exp() / (factorial(n) * factorial(power))

    @cached_property
    def udd(self) -> tuple[Form, Form]:
        return udd_factors(self.delta, self.claim.period)

    def perpetuity(self, growth: Form = _NOTHING) -> arb:
        """Z of lemma 20."""
        decay = (self.delta + (self.mortality.tail or 0)).range.lower() - growth.range.abs_upper()
        if not decay > 0:
            raise Unbounded
        return (-1 / (-decay).expm1()).upper()


def _up_to(size: arb) -> Form:
    return _NOTHING.widened(size)


@dataclass(frozen=True)
class _Ends:
    """What the inequalities ask of a life."""

    force: Form
    endowment: Form


class Entrant:
    """One whole age and term. It offers what `inequalities.Values` does."""

    def __init__(self, cohort: Cohort, place: Point) -> None:
        self.cohort, self.claim, self.age = cohort, cohort.claim, int(place["age"])
        self.years = cohort.mortality.life(self.age)
        self.term = int(place["term"]) if place.get("term", len(self.years) + 1) <= len(self.years) else None
        # A year's curve looks at the year before, so the first year after selection is a life's own too.
        self._own = cohort.mortality.select_years(self.age) + 1 if cohort.mortality.select else 0
        self.r: int = self.claim.options.get("order", 0)
        self.splits, self.k = self.claim.splits, sum(self.claim.splits)

    def _key(self, t: int) -> tuple[int | None, int]:
        return self.age if t < self._own else None, self.age + t

    def _year(self, t: int) -> Year:
        cohort = self.cohort
        return cohort.once(("year", self._key(t)), lambda: year_of(self.years[t], cohort.level, cohort.curve))

    def _backwards(
        self, name: str, step: Callable[[int, Form, Any], Any], at_term: Any, tail: Callable[[], Any]
    ) -> Any:
        """step(t, v p, the value at t + 1) is the value at t. Lives share the values of their later years."""
        cohort, length = self.cohort, self.term or len(self.years)
        keys = []
        for t in range(length):
            key = (name, self._key(t), self.term and self.term - t)
            if key in cohort.known:
                value = cohort.known[key]
                break
            keys.append(key)
        else:
            value = at_term if self.term or self.years[-1].is_last else tail()
        for t in reversed(range(len(keys))):
            value = cohort.known[keys[t]] = step(t, cohort.v * self._year(t).p, value)
        return value

    def _paid(self, t: int, power: int = 0, change: Form = _NOTHING, delta: Form | None = None) -> Form:
        """The value, at the start of year t, of paying s^power phi_power(change s) at its time s."""
        cohort, kind = self.cohort, (power, change is _NOTHING, delta is None)

        def value() -> Form:
            terms, rest = cohort.once(kind, lambda: cohort.series(delta or cohort.delta, change, power))
            period = Fraction(0) if self.claim.is_inequality else self.claim.period
            moments = self._year(t).moments(period, power + len(terms))
            total = sum((term * z for term, z in zip(terms, moments[power:], strict=False)), _NOTHING)
            return total.widened(rest * moments[0])

        return cohort.once((kind, self._key(t)), value)

    def _orders(self, name: str, top: int, first_year: Callable[[int, int], Form], tail: Any) -> list[Form]:
        """Values of the orders 0 to `top`."""

        def step(t: int, reaching: Form, later: list[Form]) -> list[Form]:
            shifted = (
                sum(
                    (later[j] / (1 if self.claim.is_yearly else factorial(r - j)) for j in range(r)), later[r]
                )
                for r in range(top + 1)
            )
            return [first_year(t, r) + reaching * value for r, value in enumerate(shifted)]

        def tails() -> list[Form]:
            return [_up_to(tail(self.cohort.perpetuity(), r)) for r in range(top + 1)]

        return self._backwards(name, step, [_NOTHING] * (top + 1), tails)

    def a(self, order: int) -> Form:
        def first_year(t: int, r: int) -> Form:
            return _ONE if self.claim.is_yearly else self._paid(t, r)

        orders = self._orders("annuities", self.r + 1, first_year, lambda z, r: z ** (r + 1))
        return orders[order] if order >= 0 else _ONE

    def A(self, order: int) -> Form:
        cohort, size = self.cohort, self.cohort.delta.range.abs_upper()

        def first_year(t: int, r: int) -> Form:
            p = self._year(t).p
            if self.claim.is_yearly:
                return cohort.v * (1 - p)
            lower = self._paid(t, r - 1) if r else _ONE
            return lower - cohort.delta * self._paid(t, r) - cohort.v * p / factorial(r)

        return self._orders("covers", self.r + 1, first_year, lambda z, r: z**r * (1 + z * size.expm1()))[
            order
        ]

    @property
    def mu(self) -> Form:
        return Form.of(self._year(0).force)

    @property
    def life(self) -> _Ends:
        endowment = self._backwards("endowment", lambda t, vp, later: vp * later, _ONE, lambda: _NOTHING)
        return _Ends(self.mu + self.cohort.delta, endowment)

    def _force(self, t: int) -> arb:
        """The force in Woolhouse's third term. Where there is none, it cancels, and any number will do."""
        if t == len(self.years) or (self.claim.estimates_force and self.years[t].is_last):
            return arb(0)
        if not self.claim.estimates_force:
            return self._year(t).force
        earlier = self.years[t - 1] if t else self.cohort.mortality.year_before(self.age)
        return -(year_of(earlier, self.cohort.level, self.cohort.curve).p * self._year(t).p).log() / 2

    def _first_year_error(self, t: int, reaching: Form) -> Form:
        cohort, claim, h = self.cohort, self.claim, self.claim.period
        is_udd = claim.options.get("approximation", claim.kind) == "udd"
        if self._year(t).is_uniform and (is_udd or (cohort.has_no_interest and not claim.uses_force)):
            return _NOTHING
        if is_udd:
            excess, beta = cohort.udd
            return self._paid(t) - 1 - excess + beta * (1 - reaching)
        error = self._paid(t) - 1 + (1 - reaching) * ((1 - h) / 2)
        if claim.uses_force:
            now, then = (cohort.delta + self._force(u) for u in (t, t + 1))
            error += (now - reaching * then) * ((1 - h * h) / 12)
        return error

    def _conversion_error(self) -> Form:
        cohort = self.cohort

        def step(t: int, reaching: Form, later: Form) -> Form:
            own = cohort.once(("own error", self._key(t)), lambda: self._first_year_error(t, reaching))
            return own + reaching * later

        def tail() -> Form:
            excess, beta, delta = (form.range.abs_upper() for form in (*cohort.udd, cohort.delta))
            return _up_to((2 + excess) * cohort.perpetuity() + beta + delta + 1)

        return _NOTHING if self.claim.period == 1 else self._backwards("error", step, _NOTHING, tail)

    def _series_error(self) -> Form:
        cohort, n, yearly = self.cohort, self.claim.options["terms"], bool(self.claim.period)
        change = cohort.change
        if change is _NOTHING:
            return _NOTHING
        growth = cohort.once("growth", change.exp)
        rests = cohort.once("rests", lambda: [change.exp_tail(n - j) for j in range(n)])

        def step(t: int, reaching: Form, later: list[Form]) -> list[Form]:
            """The series' n coefficients, then its remainder."""
            if yearly:
                sums = [reaching * (later[k] + later[k - 1]) for k in range(1, n)]
                return [1 + reaching * later[0], *sums, reaching * (growth * later[n] + later[n - 1])]
            shifted = [sum((later[j] / factorial(k - j) for j in range(k)), later[k]) for k in range(n)]
            rest = sum((rests[j] * later[j] for j in range(n)), growth * later[n])
            own = [*(self._paid(t, k) for k in range(n)), self._paid(t, n, change)]
            return [first + reaching * value for first, value in zip(own, [*shifted, rest], strict=True)]

        def tail() -> list[Form]:
            return [_up_to(cohort.perpetuity(change) ** (k + 1)) for k in range(n + 1)]

        factor = cohort.once("factor", lambda: (growth - 1 if yearly else change) ** n)
        return factor * self._backwards("series", step, [_NOTHING] * (n + 1), tail)[n]

    def _true_value(self) -> Form:
        cohort, change = self.cohort, self.cohort.change
        delta, growth = cohort.once("new rate", lambda: (cohort.delta - change, change.exp()))

        def step(t: int, reaching: Form, later: Form) -> Form:
            return self._paid(t, delta=delta) + reaching * growth * later

        return self._backwards("value", step, _NOTHING, lambda: _up_to(cohort.perpetuity(change)))

    def measure(self) -> list[Form]:
        """The error and its negative, or the ratios of an inequality's sides."""
        if self.claim.is_inequality:
            return RATIOS[self.claim.kind](self)  # type: ignore[arg-type]
        error = self._series_error() if self.claim.kind == "iff-series" else self._conversion_error()
        if self.claim.relative:
            error /= self._true_value()
        return [error, -error]


def measures(
    claim: Claim, ranges: Ranges, level: int, degree: int, witness: bool = False
) -> list[tuple[Point, Form]]:
    """For each whole age and term, what the claim bounds. For a `witness`, only what some curve attains."""
    curves: tuple[Curve | None, ...] = (None,)
    if claim.kind == "between-ages":
        curves = ("lowest", "bent" if witness else "highest")
    cohorts = [Cohort(claim, ranges, level, degree, curve) for curve in curves]
    return [
        (place, form)
        for place in places(ranges)
        for each in cohorts
        for form in Entrant(each, place).measure()
    ]
