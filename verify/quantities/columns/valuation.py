"""Any column at any age, on one cohort and one rate of interest."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from flint import arb, ctx

from references.basis import Basis
from references.errors import InputError, PrecisionError
from references.exact import Frequency, Number, exact
from verify.certify.annuities import annuity
from verify.certify.enclosure import ball
from verify.certify.life_sums import Life
from verify.quantities.columns.cohorts import ONE, ZERO, Age, ByLaw, Cohort, Couple, SelectedAt
from verify.quantities.columns.column import Column
from verify.quantities.columns.methods import EXACT, Method, Payments, is_beyond_integration
from verify.quantities.columns.sums import Span, Sums, joined

_LONGEST_TAIL = 200
_NOT_ADDITIVE = ("premium", "term_premium", "reserve", "term_reserve", "central_rate", "force_of_mortality")


class Valuation:
    """A cohort with the interest and selection of `basis`, for use at one Arb precision.

    `radix` turns the cohort's survivors into the table's.
    """

    def __init__(self, cohort: Cohort, basis: Basis, method: Method = EXACT, radix: arb = ONE) -> None:
        self.cohort, self.basis, self.method, self.radix = cohort, basis, method, radix
        self._kept: dict[Hashable, Any] = {}

    def with_radix(self, radix: arb) -> "Valuation":
        """What either of the two computes serves both."""
        other = Valuation(self.cohort, self.basis, self.method, radix)
        other._kept = self._kept
        return other

    def varied(
        self, *, cohort: Cohort | None = None, interest: Fraction | None = None, method: Method | None = None
    ) -> "Valuation":
        """A valuation that differs in what is given. Asked for again, it has kept its sums."""
        interest = None if interest is None or interest == self.basis.interest else interest
        if cohort is None and interest is None and (method is None or method is self.method):
            return self
        key = ("varied", cohort, interest, method and method.title)
        if key not in self._kept:
            basis = self.basis
            basis = basis if interest is None else Basis(basis.law, interest, select=basis.select)
            self._kept[key] = Valuation(cohort or self.cohort, basis, method or self.method)
        other: Valuation = self._kept[key]
        return other if other.radix is self.radix else other.with_radix(self.radix)

    def value(self, column: Column, age: Age) -> arb:
        """The column's entry in the row of `age`. `InputError` says why there is none."""
        start = age + column.offset
        if column.to_age is not None:
            column = replace(column, to_age=None, term=math.ceil(column.to_age - start - column.deferral))
            if column.term is not None and column.term < 1:
                raise InputError("the age is not before the end of the term")
        if column.kind.term == "needed" and column.term is None:
            raise InputError(f"no term is given; name the column as {column.kind.name}(term=10), say")
        value = self._of_status(column, start, column.gap)
        if column.last and column.gap is not None:
            if column.kind.counts_lives or column.kind.name in _NOT_ADDITIVE:
                raise InputError(f"{column.kind.name} is not offered up to the last death")
            value = self._of_one(column, start) + self._of_one(column, start + column.gap) - value
        if column.scale:
            value *= self._power_of_ten(column.scale)
        return value if column.multiple == 1 else value * column.multiple

    def payments(self, moment: int, frequency: Frequency) -> Payments:
        key = ("payments", moment, frequency)
        if key not in self._kept:
            self._kept[key] = Payments(self.basis.with_force_times(moment), frequency)
        return self._kept[key]

    def discount(self, moment: int, frequency: Frequency) -> arb:
        key = ("discount", moment, frequency)
        if key not in self._kept:
            payments = self.payments(moment, frequency)
            self._kept[key] = payments.discount if frequency == 1 else self.method.discount(payments)
        return self._kept[key]

    def sums(self, cohort: Cohort, moment: int, frequency: Frequency) -> Sums:
        key = (cohort, moment, frequency)
        if key not in self._kept:
            later = None
            if isinstance(cohort, SelectedAt):
                later = cohort.merges, self.sums(cohort.ultimate, moment, frequency)
            end = later[1].end if later else self._end(cohort, frequency)
            self._kept[key] = Sums(cohort, self.payments(moment, frequency), self.method, end, later)
        return self._kept[key]

    def tail(self, sums: Sums, age: Age, rising: bool) -> arb:
        """The sum for life from `age`, which is not before the end of `sums`."""
        sums = sums.from_age(age)
        key = (sums, age, rising)
        if key not in self._kept:
            try:
                self._kept[key] = _tail_of_law(sums, age, rising)
            except (InputError, PrecisionError) as error:
                self._kept[key] = str(error)
        found = self._kept[key]
        if isinstance(found, str):
            raise InputError(found)
        return found

    def _of_status(self, column: Column, start: Age, gap: int | None) -> arb:
        lives = Lives(self, self._cohort(gap, start if column.select else None), column)
        age = start + column.duration
        if not column.deferral:
            return column.kind.value(lives, age)
        reaching = lives.survival(age, column.deferral, column.moment)
        return reaching if reaching.is_zero() else reaching * column.kind.value(lives, age + column.deferral)

    def _of_one(self, column: Column, start: Age) -> arb:
        """A grid of two ages asks for each single life many times."""
        key = (
            column.kind,
            column.term,
            column.frequency,
            column.moment,
            column.deferral,
            column.duration,
            start,
        )
        if key not in self._kept:
            self._kept[key] = self._of_status(column, start, None)
        return self._kept[key]

    def _end(self, cohort: Cohort, frequency: Frequency) -> Age:
        if frequency == 1 or self.method is EXACT:
            return cohort.end
        # The tail is the law's own and not the approximation's, so it must start where it does not count.
        end, staying = cohort.end, cohort.p(cohort.end - 1)
        while end < cohort.end + _LONGEST_TAIL and not staying < arb(2) ** (-ctx.prec // 3):
            end, staying = end + 1, staying * cohort.p(end)
        return end

    def _cohort(self, gap: int | None, selected: Age | None) -> Cohort:
        if gap is None and selected is None:
            return self.cohort
        key = ("cohort", gap, selected)
        if key not in self._kept:
            if selected is None:
                self._kept[key] = Couple(self.cohort, gap or 0)
            elif self.basis.select is None:
                raise InputError("a select column needs --select")
            else:
                self._kept[key] = SelectedAt(self.cohort, self.basis.select, selected)
        return self._kept[key]

    def _power_of_ten(self, exponent: int) -> arb:
        if exponent not in self._kept:
            self._kept[exponent] = arb(10) ** exponent
        return self._kept[exponent]


def _tail_of_law(sums: Sums, age: Age, rising: bool) -> arb:
    cohort, payments = sums.cohort, sums.payments
    if cohort.p(age).is_zero():
        return sums.year(age)
    basis = Basis(cohort.law, payments.basis.interest, delta=payments.basis.delta)
    if rising:
        return Life(basis, Fraction(age)).sum(lambda year: year + 1, growth=1)
    if is_beyond_integration(cohort, age, payments):
        return (payments.v.max(ONE) * annuity.ball(basis, age)).union(ZERO)
    return annuity.ball(basis, age, frequency=payments.frequency)


@dataclass(slots=True)
class Lives:
    """The `Status` of one column."""

    valuation: Valuation
    cohort: Cohort
    column: Column

    @property
    def v(self) -> arb:
        return self._payments.v

    @property
    def discount(self) -> arb:
        return self.valuation.discount(self.column.moment, self.column.frequency)

    @property
    def period(self) -> arb:
        return self._payments.period

    def living(self, age: Age) -> arb:
        return self.valuation.radix * self.cohort.alive(age)

    def discounted_living(self, age: Age) -> arb:
        return self.living(age) * (-self._payments.delta * (age if isinstance(age, int) else ball(age))).exp()

    def force(self, age: Age) -> arb:
        return self.valuation.method.force(self.cohort, age)

    def survival(self, age: Age, years: int | None, moment: int = 0) -> arb:
        return ZERO if years is None else self.valuation.sums(self.cohort, moment, 1).span(age, years)[0]

    def sum(self, age: Age, term: int | None, moment: int, frequency: Frequency, rising: bool = False) -> arb:
        sums = self.valuation.sums(self.cohort, moment, frequency)
        span = self._for_life(sums, age, rising) if term is None else sums.span(age, term)
        return span[2] if rising else span[1]

    @property
    def _payments(self) -> Payments:
        return self.valuation.payments(self.column.moment, self.column.frequency)

    def _for_life(self, sums: Sums, age: Age, rising: bool) -> Span:
        span, years = sums.to_end(age), sums.years_to_end(age)
        if span[0].is_zero():
            return span
        level = self.valuation.tail(sums, age + years, rising=False)
        return joined(
            span, years, (ZERO, level, self.valuation.tail(sums, age + years, True) if rising else ZERO)
        )


def on_basis(
    basis: Basis, last_age: Age, radix: tuple[Age, Number] | None = None, method: Method = EXACT
) -> Valuation:
    """For the rows of a table up to `last_age`, at Arb's working precision. `radix` is (age, survivors)."""
    law = basis.law
    # A life table is summed to its end, so that it needs no tail.
    ends = law.last_age if law.dies_out and law.last_age is not None else None
    end = math.ceil(ends) if ends is not None and ends < last_age + _LONGEST_TAIL else 0
    cohort = ByLaw(law, max(end, last_age + 1))
    if radix is None:
        return Valuation(cohort, basis, method)
    law.require_alive(Fraction(radix[0]))
    return Valuation(cohort, basis, method, ball(exact(radix[1], "radix")) / cohort.alive(radix[0]))
