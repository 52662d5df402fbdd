"""A printed column as the basis of an audit that has no law."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

from flint import arb

from verify.audit.anchors import anchored, round_radix
from verify.audit.comparing import Placed
from verify.audit.layout import Entry, Series
from verify.audit.placing import voters_of
from verify.audit.recognising import Proposal
from verify.certify.enclosure import ball
from verify.quantities.columns import KINDS, Column, Valuation
from verify.quantities.columns.cohorts import ONE, Age, ByRates, BySurvivors, Cohort
from verify.quantities.columns.methods import EXACT, Method
from verify.quantities.columns.valuation import RADIX, at_rate

Values = Mapping[Age, arb]


def _falls(numbers: list[float]) -> bool:
    steps = list(pairwise(numbers))
    return numbers[0] > numbers[-1] >= 0 and sum(b <= a for a, b in steps) >= 0.8 * len(steps)


def _chances(numbers: list[float]) -> bool:
    return sum(0 <= number <= 1 for number in numbers) >= 0.8 * len(numbers)


@dataclass(frozen=True)
class _Role:
    cohort: Callable[[Values, Fraction], Cohort]
    """From the column's numbers by age, and the rate of interest."""
    possible: Callable[[list[float]], bool]
    typical: Callable[[list[float]], bool]
    """Whether numbers without a heading look like it."""


# By kind, in the order of preference.
_ROLES = {
    "survivors": _Role(lambda l, i: BySurvivors(l), _falls, lambda l: l[0] >= 500 or l[0] == 1),
    "death_probability": _Role(
        lambda q, i: ByRates({age: 1 - each for age, each in q.items()}),
        _chances,
        lambda q: 3 * min(q) < max(q[len(q) // 2 :]) and min(q) < 0.2,
    ),
    "survival": _Role(lambda p, i: ByRates(p), _chances, lambda p: max(p) > 0.9 and p[len(p) // 2] > p[-1]),
    "D": _Role(
        lambda D, i: BySurvivors({age: each * ball(1 + i) ** age for age, each in D.items()}),
        _falls,
        lambda D: False,
    ),
}
_RATE_SCALES = (0, 3, 5, 6)


@dataclass
class Base:
    placed: Placed
    rate: Fraction = Fraction(0)
    method: Method = EXACT
    radix: tuple[Fraction, Fraction | None] | None = None
    """As `Spec.survivors` has it."""
    slack: float = 0.5
    """How many units its numbers may be from the unrounded ones."""

    def __post_init__(self) -> None:
        column = self.placed.column
        later = column.offset + column.duration
        self.entries: dict[Age, Entry] = {
            entry.age + later: entry for entry in self.placed.series.entries if isinstance(entry.age, int)
        }
        self.mended: dict[Age, arb] = {}
        """What takes the place of a printed number that is wrong or missing."""
        self.dropped: set[Age] = set()

    @property
    def counts_lives(self) -> bool:
        return self.placed.column.kind.counts_lives

    def values(self) -> dict[Age, arb]:
        printed = {age: e.interval(self.slack) for age, e in self.entries.items() if age not in self.dropped}
        return printed | self.mended

    def despiked(self) -> dict[Age, arb]:
        """The values with the grossest slips bridged, so that they do not hinder placing other columns."""
        values = self.values()
        bridged = dict(values)
        for age, value in values.items():
            if age - 1 in values and age + 1 in values:
                between = values[age - 1].union(values[age + 1])
                if abs(value - between.mid()) > 4 * between.rad() + abs(between) / 100:
                    bridged[age] = between
        return bridged

    def valuation(self, values: Values | None = None) -> Valuation:
        """On the column as mended so far, or on `values` in its place."""
        column, numbers = self.placed.column, self.values() if values is None else values
        if column.scale:
            factor = arb(10) ** -column.scale
            numbers = {age: each * factor for age, each in numbers.items()}
        cohort = _ROLES[column.kind.name].cohort(numbers, self.rate)
        valuation = Valuation(cohort, at_rate(self.rate), self.method)
        return valuation.anchored({RADIX: ONE} if self.counts_lives else {})

    def anchored(self, columns: Sequence[Placed], values: Values | None = None) -> Valuation:
        """The valuation with the radix and the tails that `columns` vote for."""
        open_ended, voters, first = self.valuation(values), voters_of(columns), min(self.entries)
        if self.counts_lives:
            return anchored(open_ended, voters)
        if self.radix:
            age, living = first if self.radix[1] is None else self.radix[1], self.radix[0]
        elif found := round_radix(estimate := anchored(open_ended, voters), voters, [first]):
            age, living = found
        else:
            return estimate
        return anchored(open_ended.anchored({RADIX: ball(living) / open_ended.cohort.alive(age)}), voters)

    def is_impossible(self, entry: Entry) -> bool:
        most = math.inf if self.counts_lives else arb(10) ** self.placed.column.scale
        return bool(entry.value < 0 or entry.value > most)


def can_be_base(column: Column) -> bool:
    return column.kind.name in _ROLES and not (column.term or column.select) and column.gap is None


def possible_bases(proposals: dict[Series, Proposal], with_interest: bool) -> Iterator[Placed]:
    """The columns that could serve: those whose heading says so, and then those that look the part."""
    whole = {series: [e for e in series.entries if isinstance(e.age, int)] for series in proposals}
    numbers = {
        series: [float(entry.value) for entry in entries] for series, entries in whole.items() if entries
    }
    for first_reading in (True, False):
        for name, role in _ROLES.items():
            for series in numbers if with_interest or not KINDS[name].discounted else ():
                readings = proposals[series].columns
                for column in readings[:1] if first_reading else readings[1:]:
                    if column.kind.name == name and can_be_base(column):
                        yield from _at_some_scale(series, column, role, numbers[series])
    for name, role in _ROLES.items():
        unheaded = (
            series for series in numbers if not proposals[series].columns and len(numbers[series]) >= 3
        )
        typical = [s for s in unheaded if role.possible(numbers[s]) and role.typical(numbers[s])]
        yield from (Placed(series, Column(KINDS[name]), tentative=True) for series in typical[:2])


def _at_some_scale(series: Series, column: Column, role: _Role, numbers: list[float]) -> Iterator[Placed]:
    scales = (2,) if max(numbers) == 100 and not column.scale else ()
    for scale in dict.fromkeys((column.scale, *scales, *_RATE_SCALES)):
        if role.possible([number / 10**scale for number in numbers]):
            yield Placed(series, replace(column, scale=scale))
            return
