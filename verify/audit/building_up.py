"""Tables that were built up from the law's q, or year by year from l, after these had been rounded."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import arb

from references.errors import InputError, PrecisionError
from verify.audit.anchors import anchored
from verify.audit.closing import closed_at, closing_age
from verify.audit.comparing import Placed, misses
from verify.audit.placing import voters_of
from verify.audit.recognising import sample
from verify.certify.enclosure import ball
from verify.quantities.columns import KINDS, Column, Valuation
from verify.quantities.columns.cohorts import ONE, Age, ByLaw

_YEARS_PAST_THE_END = 80
_WITNESSES = 4
_MIN_EVIDENCE = 4
_USUAL_RADICES = (100_000, 1_000_000, 10_000_000)


@dataclass(frozen=True)
class Rounding:
    """From the age `first` on, q was rounded; or l, if the number `living` at that age is given."""

    first: Age
    decimals: int
    living: Fraction | None = None

    @property
    def cause(self) -> str:
        places = f"{self.decimals} decimal{'s' * (self.decimals > 1)}" if self.decimals else "whole numbers"
        return f"built up from {'q' if self.living is None else 'l'} rounded to {places}"

    def applied(self, valuation: Valuation) -> Valuation:
        exact, chances = valuation.cohort, {}
        assert exact.law is not None
        living, age = ONE if self.living is None else ball(self.living), self.first
        while age < exact.end + _YEARS_PAST_THE_END and living > 1e-25:
            if self.living is None:
                chances[age] = 1 - self._rounded(1 - exact.p(age))
                living *= chances[age]
            else:
                before, living = living, self._rounded(living * exact.p(age))
                chances[age] = living / before
            age += 1
        return valuation.varied(cohort=ByLaw(exact.law, max(exact.end, age), chances))

    def _rounded(self, number: arb) -> arb:
        scale = arb(10) ** self.decimals
        return (number * scale + 0.5).mid().floor() / scale


def rounding_of(
    valuation: Valuation, columns: Sequence[Placed], first: Age, closed: Age | None
) -> tuple[Rounding, Age | None] | None:
    """The rounding that gives some column to the last digit where the law does not, and the closing age."""
    if valuation.basis.select or not isinstance(first, int):
        return None

    columns = columns[:12]
    exact = anchored(closed_at(valuation, closed), voters_of(columns))
    found = {each: misses(exact.value, each.column, sample(each.series)) for each in columns}
    if sum(miss.wrong for each in found.values() for miss in each) < _MIN_EVIDENCE - 1:
        return None
    before = {each: sum(miss.rounds for miss in found[each]) for each in columns}
    witnesses = [
        each
        for each in sorted(columns, key=lambda each: each.column.kind.looks_to_the_end)
        if not each.column.between_ages and len(found[each]) - before[each] >= _MIN_EVIDENCE
    ][:_WITNESSES]

    def bears_out(trial: Valuation, witness: Placed) -> bool:
        entries = sample(witness.series)
        model = anchored(trial, [(witness.column, entries)]).value
        count = sum(each.rounds for each in misses(model, witness.column, entries))
        return count >= max(0.9 * len(entries), before[witness] + _MIN_EVIDENCE)

    printed = list(_as_printed(columns, first))
    for rounding in dict.fromkeys([*printed, *_usual(first)]) if witnesses else ():
        try:
            trial = rounding.applied(valuation)
        except (InputError, PrecisionError):
            continue
        # The search for a closing age is dear, so it comes first only for the likeliest roundings.
        age = closing_age(trial, columns) if rounding in printed else closed
        closed_trial = closed_at(trial, age)
        if any(bears_out(closed_trial, each) for each in witnesses):
            return rounding, age if rounding in printed else closing_age(trial, columns)
    return None


def _as_printed(columns: Sequence[Placed], first: Age) -> Iterator[Rounding]:
    for each in columns:
        top = each.series.entries[0]
        if each.column == Column(KINDS["survivors"]) and top.place <= 0 < top.digits.whole:
            yield Rounding(top.age, -top.place, top.printed.value)
        elif each.column == Column(KINDS["death_probability"], scale=each.column.scale):
            yield Rounding(first, max(each.column.scale - top.place, 1))


def _usual(first: Age) -> Iterator[Rounding]:
    yield from (Rounding(first, decimals) for decimals in range(4, 9))
    for radix in _USUAL_RADICES:
        yield from (Rounding(first, decimals, Fraction(radix)) for decimals in range(3))
