"""Any column at any age, on one cohort and one rate of interest."""

import math
from collections.abc import Hashable, Mapping
from copy import copy
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from flint import arb, ctx

from references.basis import Basis
from references.errors import InputError, PrecisionError
from references.exact import Frequency, Number, exact
from references.laws.classical import ConstantForce
from verify.certify.annuities import annuity
from verify.certify.enclosure import ball
from verify.certify.life_sums import Life
from verify.quantities.columns.cohorts import ONE, ZERO, Age, ByLaw, Cohort, Couple, SelectedAt
from verify.quantities.columns.methods import EXACT, Method, Payments, is_beyond_integration
from verify.quantities.columns.sums import Span, Sums, joined

if TYPE_CHECKING:
    from verify.quantities.columns.kinds import Column

RADIX = "radix"
"""The anchor that turns the cohort's survivors into the table's."""

OLDEST = 200
"""Where a table leaves its end open, nobody is taken to pass this age, or live 50 years past the end."""


class Tail(NamedTuple):
    """The anchor for the part of a sum for life that lies past the end of a printed table."""

    rising: bool
    gap: int | None
    moment: int
    frequency: Frequency


def at_rate(interest: Fraction) -> Basis:
    """The interest for a cohort that has no law. The law of this basis is never used."""
    return Basis(ConstantForce(1), interest)


class Valuation:
    """A cohort with the interest and selection of `basis`, for use at one Arb precision.

    `anchors` are the numbers that mortality and interest leave open: `RADIX` and each `Tail`.
    """

    def __init__(self, cohort: Cohort, basis: Basis, method: Method = EXACT) -> None:
        self.cohort, self.basis, self.method = cohort, basis, method
        self.anchors: Mapping[Hashable, arb] = {}
        self.asked: dict[Hashable, arb] = {}
        """The anchors that were needed so far, each with what is known of it beforehand."""
        self._shared: dict[Hashable, Any] = {}

    def anchored(self, anchors: Mapping[Hashable, arb]) -> "Valuation":
        """The same with more anchors. What either computes serves both."""
        other = copy(self)
        other.anchors, other.asked = {**self.anchors, **anchors}, {}
        return other

    def varied(
        self, *, cohort: Cohort | None = None, interest: Fraction | None = None, method: Method | None = None
    ) -> "Valuation":
        """A fresh valuation that differs in what is given. Of the anchors it keeps the radix."""
        basis = self.basis if interest is None else Basis(self.basis.law, interest, select=self.basis.select)
        other = Valuation(cohort or self.cohort, basis, method or self.method)
        return other.anchored({RADIX: self.anchors[RADIX]} if RADIX in self.anchors else {})

    def value(self, column: "Column", age: Age) -> arb:
        """The column's entry in the row of `age`. `InputError` says why there is none."""
        if self.cohort.law is None and not isinstance(age, int):
            raise InputError("without a law, only whole ages can be checked")
        start = age + column.offset
        cohort = self._cohort(column.gap, start if column.select else None)
        value = column.kind.value(Status(self, cohort, column), start + column.duration)
        return value * self._power_of_ten(column.scale) if column.scale else value

    def anchor(self, key: Hashable, beforehand: arb) -> arb:
        self.asked[key] = beforehand
        return self.anchors.get(key, beforehand)

    def payments(self, moment: int, frequency: Frequency) -> Payments:
        key = ("payments", moment, frequency)
        if key not in self._shared:
            self._shared[key] = Payments(self.basis.with_force_times(moment), frequency)
        return self._shared[key]

    def sums(self, cohort: Cohort, moment: int, frequency: Frequency) -> Sums:
        key = (cohort, moment, frequency)
        if key not in self._shared:
            later = None
            if isinstance(cohort, SelectedAt):
                later = cohort.merges, self.sums(cohort.ultimate, moment, frequency)
            end = later[1].end if later else self._end(cohort, frequency)
            self._shared[key] = Sums(cohort, self.payments(moment, frequency), self.method, end, later)
        return self._shared[key]

    def tail(self, sums: Sums, age: Age, key: Tail) -> arb:
        """The sum for life from `age`, which is not before the end of `sums`."""
        if isinstance(sums.cohort, SelectedAt) and age >= sums.cohort.merges:
            sums = self.sums(sums.cohort.ultimate, key.moment, key.frequency)
        place = (sums, age, key.rising)
        if place not in self._shared:
            try:
                self._shared[place] = (_tail_of_law if sums.cohort.law else _unknown_tail)(
                    sums, age, key.rising
                )
            except (InputError, PrecisionError) as error:
                self._shared[place] = str(error)
        found = self._shared[place]
        if isinstance(found, str):
            raise InputError(found)
        return found if sums.cohort.law or age != sums.end else self.anchor(key, found)

    def _end(self, cohort: Cohort, frequency: Frequency) -> Age:
        if frequency == 1 or (cohort.law and self.method is EXACT):
            return cohort.end
        if cohort.law is None:
            # The approximations look up to two years ahead.
            return cohort.end - 2
        # The tail is the law's own and not the approximation's, so it must start where it does not count.
        end, staying = cohort.end, ONE
        while end < cohort.end + OLDEST and not staying < arb(2) ** (-ctx.prec // 3):
            end, staying = end + 1, staying * cohort.p(end)
        return end

    def _cohort(self, gap: int | None, selected: Age | None) -> Cohort:
        if gap is None and selected is None:
            return self.cohort
        key = ("cohort", gap, selected)
        if key not in self._shared:
            if selected is None:
                self._shared[key] = Couple(self.cohort, gap or 0)
            elif self.basis.select is None and self.cohort.law:
                raise InputError("a select column needs --select")
            else:
                self._shared[key] = SelectedAt(self.cohort, self.basis.select, selected)  # type: ignore[arg-type]
        return self._shared[key]

    def _power_of_ten(self, exponent: int) -> arb:
        if exponent not in self._shared:
            self._shared[exponent] = arb(10) ** exponent
        return self._shared[exponent]


def _tail_of_law(sums: Sums, age: Age, rising: bool) -> arb:
    cohort, payments = sums.cohort, sums.payments
    assert cohort.law is not None
    if cohort.p(age).is_zero():
        return sums.year(age)
    basis = Basis(cohort.law, payments.basis.interest, delta=payments.basis.delta)
    if rising:
        return Life(basis, Fraction(age)).sum(lambda year: year + 1, growth=1)
    if is_beyond_integration(cohort, age, payments):
        return (payments.v.max(ONE) * annuity.ball(basis, age)).union(ZERO)
    return annuity.ball(basis, age, frequency=payments.frequency)


def _unknown_tail(sums: Sums, age: Age, rising: bool) -> arb:
    v, most = sums.payments.v, ZERO
    for year in range(max(OLDEST - math.floor(age), 50), 0, -1):
        most = (year if rising else 1) + v * most
    return (most * v.max(ONE) * sums.cohort.weight(age)).union(ZERO)


@dataclass(slots=True)
class Status:
    """The life, or pair of lives, of one column: what the kinds of column are defined with."""

    valuation: Valuation
    cohort: Cohort
    column: "Column"

    def living(self, age: Age) -> arb:
        return self.valuation.anchor(RADIX, ONE) * self.cohort.alive(age)

    def discounted_living(self, age: Age) -> arb:
        return (
            self.living(age) * (-self.payments().delta * (age if isinstance(age, int) else ball(age))).exp()
        )

    def force(self, age: Age) -> arb:
        return self.valuation.method.force(self.cohort, age)

    def payments(self) -> Payments:
        return self.valuation.payments(self.column.moment, self.column.frequency)

    def survival(self, age: Age, years: int, moment: int = 0) -> arb:
        """Discounted at `moment` times the force of interest."""
        if years == 0:
            return ONE
        sums, cohort = self.valuation.sums(self.cohort, moment, 1), self.cohort
        return (
            sums.payments.v
            * cohort.entry(age)
            * sums.span(age + 1, years - 1)[0]
            * cohort.weight(age + years)
        )

    def endowment(self, age: Age) -> arb:
        """The pure endowment at the end of the column's term; 0 if that is for life."""
        term = self.column.term
        return ZERO if term is None else self.survival(age, term, self.column.moment)

    def annuity(self, age: Age, rising: bool = False) -> arb:
        """The annuity-due with the column's term, frequency and moment."""
        column = self.column
        return self.sum(age, column.term, column.moment, column.frequency, rising)

    def sum(self, age: Age, term: int | None, moment: int, frequency: Frequency, rising: bool = False) -> arb:
        sums = self.valuation.sums(self.cohort, moment, frequency)
        entry = sums.payments.v * self.cohort.entry(age)
        if entry.is_zero():
            return sums.year(age)
        if term is None:
            later = self._for_life(sums, age + 1, Tail(rising, self.column.gap, moment, frequency))
        else:
            later = sums.span(age + 1, term - 1)
        return sums.year(age) + entry * (later[1] + later[2] if rising else later[1])

    def _for_life(self, sums: Sums, age: Age, key: Tail) -> Span:
        years = sums.years_to_end(age)
        level = self.valuation.tail(sums, age + years, key._replace(rising=False) if key.rising else key)
        rising = self.valuation.tail(sums, age + years, key) if key.rising else ZERO
        return joined(sums.to_end(age), years, (ZERO, level, rising))


def on_basis(
    basis: Basis, last_age: Age, radix: tuple[Age, Number] | None = None, method: Method = EXACT
) -> Valuation:
    """For the rows of a table up to `last_age`, at Arb's working precision. `radix` is (age, survivors)."""
    cohort = ByLaw(basis.law, last_age + 1)
    valuation = Valuation(cohort, basis, method)
    if radix is None:
        return valuation
    basis.law.require_alive(Fraction(radix[0]))
    return valuation.anchored({RADIX: ball(exact(radix[1], "radix")) / cohort.alive(radix[0])})
