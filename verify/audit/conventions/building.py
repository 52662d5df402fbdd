"""How a table was built from its law: with q or l rounded on the way, and closed at some age."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache
from itertools import takewhile
from typing import Literal, TypeAlias

from flint import arb

from references.errors import InputError, PrecisionError
from verify.audit.cells.model import Entry, Table, plain_age, spaced
from verify.audit.conventions.ends import closing_age, fillers
from verify.audit.recognise.on_basis import model_of
from verify.audit.recognise.ranking import Placement
from verify.audit.truth.comparison import WITNESSES, all_compared
from verify.audit.truth.radix import Radix, elected, votes_of
from verify.certify.enclosure import ball
from verify.quantities.columns import KINDS, Column, Valuation
from verify.quantities.columns.cohorts import ONE, ZERO, Age, ByLaw

Rule: TypeAlias = Literal["from the law", "year by year", "deaths down", "deaths up", "as printed"]

_YEARS_PAST_THE_END = 80
_LATEST_CLOSING = 60
"""Years past the last row."""
_REACH = 1.25
"""In units of l: deaths rounded either way, and a quarter for constants that were fitted."""
_NEXT_TO_NOBODY = 1e-9
_COLUMNS, _ROWS, _LAST_ROWS = 6, 8, 4
_RATES = ("death_probability", "survival", "central_rate", "force_of_mortality")
_USUAL_RADICES = (100_000, 1_000_000, 10_000_000)
_RULES: dict[Rule, str] = {
    "from the law": "",
    "year by year": "",
    "deaths down": ", with the deaths rounded down",
    "deaths up": ", with the deaths rounded up",
}


@dataclass(frozen=True)
class Building:
    first: Age = 0
    q_decimals: int | None = None
    l_decimals: int | None = None
    rule: Rule = "year by year"
    living: Fraction = Fraction(1)
    """At the first age, if l is rounded."""
    closed: Age | None = None
    """The age at which everybody dies, if the law goes on."""
    printed: Mapping[Age, Sequence[arb]] = field(default_factory=dict, compare=False)
    """What the table's columns imply for l, for the rule `as printed`."""

    @property
    def rounds(self) -> bool:
        return self.q_decimals is not None or self.l_decimals is not None

    @property
    def rounding(self) -> str:
        parts = {"q": self.q_decimals, "l": self.l_decimals}
        rounded = (f"{name} rounded to {_places(n)}" for name, n in parts.items() if n is not None)
        return "built up from " + " and ".join(rounded) + _RULES.get(self.rule, "")

    @property
    def closing(self) -> str:
        return f"closed table: everybody dies at age {plain_age(self.closed)}, where the law goes on"

    @property
    def stages(self) -> list["Building"]:
        """A column may have been taken from any step of the work: the law, closed; its q, rounded;
        the rest."""
        steps = [
            Building(closed=self.closed),
            Building(self.first, self.q_decimals, closed=self.closed),
            self,
        ]
        return [each for each in dict.fromkeys(steps) if each.rounds or each == steps[0]]

    def applied(self, valuation: Valuation) -> Valuation:
        if not self.rounds and self.closed is None:
            return valuation
        exact = valuation.cohort
        chances = dict(self._chances(exact.p, exact.end) if self.rounds else ())
        end = max(exact.end, max(chances, default=0) + 1, (self.closed or 0) + 1)
        dead = next((age for age, p in chances.items() if p.is_zero()), self.closed)
        cohort = ByLaw(exact.law, end, chances, dead, like=exact)
        radix = valuation.radix if self.l_decimals is None else ball(self.living) / cohort.alive(self.first)
        return Valuation(cohort, valuation.basis, valuation.method, radix)

    def _chances(self, p: Callable[[Age], arb], end: Age) -> Iterator[tuple[Age, arb]]:
        age = self.first
        living = unrounded = ball(self.living)
        while age < end + _YEARS_PAST_THE_END and living > 1e-25 and age != self.closed:
            chance = p(age) if self.q_decimals is None else 1 - _rounded(1 - p(age), self.q_decimals)
            before, unrounded = living, unrounded * chance
            living = (
                living * chance if self.l_decimals is None else self._next(age + 1, living, chance, unrounded)
            )
            yield age, chance if self.l_decimals is None else living / before
            age += 1

    def _next(self, age: Age, living: arb, chance: arb, unrounded: arb) -> arb:
        decimals = self.l_decimals or 0
        if self.rule == "from the law":
            return _rounded(unrounded, decimals)
        if self.rule == "as printed":
            reach = _REACH / arb(10) ** decimals
            near = [each for each in self.printed.get(age, ()) if abs(each - living * chance) < reach]
            if near:
                agreed = Counter(_count(each, decimals) for each in near).most_common(1)[0][0]
                return agreed / arb(10) ** decimals
        bias = {"deaths down": 0.0, "deaths up": 1 - 1e-12}.get(self.rule, 0.5)
        return _rounded(living - _rounded(living * (1 - chance), decimals, bias), decimals).max(ZERO)


def _places(decimals: int) -> str:
    return f"{decimals} decimal{'s' if decimals > 1 else ''}" if decimals else "whole numbers"


def _count(number: arb, decimals: int, bias: float = 0.5) -> int:
    # A hair lets a tie, or a whole number, come out as it does in exact arithmetic.
    return int((number * 10**decimals + bias + 1e-15).mid().floor().unique_fmpz())


def _rounded(number: arb, decimals: int, bias: float = 0.5) -> arb:
    return arb(_count(number, decimals, bias)) / 10**decimals


class _Trial:
    """Counts the sample cells that a building gives."""

    def __init__(self, valuation: Valuation, table: Table, placements: Sequence[Placement]) -> None:
        self._valuation, self._table = valuation, table
        self.samples = {
            replace(
                placed, method=placed.method or ("udd" if placed.column.between_ages else None)
            ): _ends_of(placed)
            for placed in placements
        }
        self._is_rate = [p.column.kind.name in _RATES for p, entries in self.samples.items() for _ in entries]
        self._merits_at = cache(self._compared)

    def gain(self, building: Building, over: Building) -> int:
        """By how many cells it does better. A cell counts half for fitting, and half for rounding."""
        return (sum(self.merits(building)) - sum(self.merits(over)) + 1) // 2

    def is_complete(self, building: Building) -> bool:
        return all(self.merits(building))

    def has_room(self, building: Building) -> bool:
        """Whether another could do clearly better."""
        return (sum(2 - merit for merit in self.merits(building)) + 1) // 2 >= WITNESSES

    def reaching(self, age: Age, later: Age) -> float:
        """The law's chance of living from one age to another."""
        cohort = self._valuation.cohort
        return float(cohort.alive(later) / cohort.alive(age)) if cohort.alive(age) > 0 else 0

    def merits(self, building: Building) -> list[int]:
        """A rate may be from any stage of the work, and all else is from the last."""
        stages = zip(*map(self._merits_at, building.stages), strict=True)
        return [
            max(each) if is_rate else each[-1] for is_rate, each in zip(self._is_rate, stages, strict=True)
        ]

    def _compared(self, building: Building) -> list[int]:
        try:
            built = building.applied(self._valuation)
        except (InputError, PrecisionError):
            return [0] * sum(map(len, self.samples.values()))
        model = model_of(built.with_radix(ONE), self._table)
        found = []
        for placed, entries in self.samples.items():
            placed = replace(placed, radix=None)
            if placed.column.kind.counts_lives:
                radix = elected(votes_of(model, placed, entries))
                is_tables = radix is not None and abs(radix / built.radix - 1) < 1e-3
                placed = replace(placed, radix=built.radix if is_tables else radix and radix.mid())
            found += [2 if cell.reason else cell.merit for cell in all_compared(model, placed, entries)]
        return found


def _ends_of(placed: Placement) -> list[Entry]:
    rows = [*placed.entries, *placed.series.beyond]
    return list(dict.fromkeys([*_final_zeros(placed)[:1], *spaced(rows, _ROWS), *rows[-_LAST_ROWS:]]))


def _last_age(placements: Sequence[Placement]) -> Age:
    return max(entry.age for placed in placements for entry in (*placed.entries, *placed.series.beyond))


def _final_zeros(placed: Placement) -> list[Entry]:
    """A pure endowment that ends in zeros says, as q = 1 does, that nobody reaches some age."""
    if placed.column.kind.name != "pure_endowment" or not placed.column.term:
        return []
    zeros = list(takewhile(lambda entry: not entry.whole, reversed(placed.entries)))
    return zeros[::-1] if len(zeros) > 1 else []


def building_of(
    valuation: Valuation,
    table: Table,
    placements: Sequence[Placement],
    radices: Sequence[Radix],
    fitted: bool,
) -> Building:
    """The building that gives the most cells, if it gives clearly more than the law itself.

    `radices` are the round ones that the table may have started from.
    """
    plain = Building()
    if not placements or table.is_grid:
        return plain
    tops = [each.entries[0] for each in placements if each.column == Column(KINDS["survivors"])]
    if start := next(
        (each for each in radices if tops and each == (tops[0].age, tops[0].printed.value)), None
    ):
        valuation = valuation.with_radix(ball(start[1]) / valuation.cohort.alive(start[0]))
    trial = _Trial(valuation, table, spaced(placements, _COLUMNS))
    if trial.is_complete(plain) and not trial.has_room(plain):
        return plain
    leader = closed = _with_printed_closing(plain, trial, placements)
    for rounding in _roundings(valuation, table, placements, radices, fitted):
        if not trial.has_room(closed) or (leader.rounds and min(trial.merits(leader)) == 2):
            break
        for candidate in dict.fromkeys([rounding, replace(rounding, closed=closed.closed)]):
            if trial.gain(candidate, closed) >= WITNESSES and trial.gain(candidate, leader) > 0:
                leader = candidate
    if leader.rounds:
        leader = _with_printed_closing(replace(leader, closed=None), trial, placements)
    return _with_later_closing(leader, trial, placements)


def _with_printed_closing(building: Building, trial: _Trial, placements: Sequence[Placement]) -> Building:
    last = _last_age(placements)
    counts = [placed for placed in placements if placed.column.kind.counts_lives]
    alive = [entry.age for placed in counts[:1] for entry in _ends_of(placed) if entry.whole]
    ages = [closing_age(placements), last, last + 1, *alive[-1:], last - 1]
    ages += [e.age + (p.column.term or 0) - 1 for p in placements for e in _final_zeros(p)[:1]]
    ages += sorted(entry.age - 1 for entry in fillers(placements))[:1]
    closings = [replace(building, closed=age) for age in dict.fromkeys(ages) if age is not None]
    found = max(closings, key=lambda each: trial.gain(each, building))
    mends = sum(map(bool, trial.merits(found))) > sum(map(bool, trial.merits(building)))
    return found if mends and trial.gain(found, building) > 0 else building


def _with_later_closing(building: Building, trial: _Trial, placements: Sequence[Placement]) -> Building:
    """A closing age past the last row shows only in the sums for life."""
    if (
        trial.is_complete(building)
        or not trial.has_room(building)
        or not any(placed.column.kind.looks_to_the_end for placed in placements)
    ):
        return building
    leader = building
    last = _last_age(placements)
    for age in range(math.floor(last) + 1, math.floor(last) + _LATEST_CLOSING):
        candidate = replace(building, closed=age)
        if trial.gain(candidate, building) >= WITNESSES and trial.gain(candidate, leader) > 0:
            leader = candidate
        if trial.is_complete(leader) or trial.reaching(last, age) < _NEXT_TO_NOBODY:
            break
    return leader


def _roundings(
    valuation: Valuation,
    table: Table,
    placements: Sequence[Placement],
    radices: Sequence[Radix],
    fitted: bool,
) -> Iterator[Building]:
    """Those that the printed columns suggest, and then the usual ones."""
    first = table.span[0]
    if valuation.basis.select or not isinstance(first, int):
        return
    tops = {each.column.kind.name: each for each in reversed(placements) if _is_simple(each.column)}
    rates, living = (
        tops.get("death_probability") or tops.get("survival"),
        tops.get("survivors") or tops.get("deaths"),
    )
    q_printed = [max(rates.column.scale - rates.entries[0].place, 1)] if rates else []
    l_decimals = [max(-living.entries[0].place, 0)] if living else [0] if fitted else [0, 1, 2]
    starts = list(radices)
    if "survivors" in tops and (top := tops["survivors"].entries[0]).whole > 0:
        starts.insert(0, (top.age, top.printed.value))
    starts = list(dict.fromkeys(starts)) or [(first, Fraction(each)) for each in _USUAL_RADICES]
    earliest = min(first, *(age for age, _ in starts))
    yield from (Building(earliest, decimals) for decimals in q_printed)
    for q_decimals in (None, *q_printed):
        for age, number in starts:
            for decimals in l_decimals:
                yield from (Building(age, q_decimals, decimals, rule, number) for rule in _RULES)
    yield from (Building(earliest, decimals) for decimals in range(4, 9) if decimals not in q_printed)
    for decimals in (each for each in range(4, 8) if each not in q_printed and living):
        yield Building(starts[0][0], decimals, l_decimals[0], "year by year", starts[0][1])
    if "survivors" in tops:
        implied, (age, number) = _implied_survivors(valuation, tops), starts[0]
        for q_decimals in (None, *q_printed):
            yield Building(age, q_decimals, l_decimals[0], "as printed", number, None, implied)


def _is_simple(column: Column) -> bool:
    return column == Column(column.kind, scale=column.scale if not column.kind.counts_lives else 0)


def _implied_survivors(valuation: Valuation, tops: Mapping[str, Placement]) -> dict[Age, list[arb]]:
    """Ties, and a fitted law, keep us from repeating each rounding, so the table's own columns say
    how it went."""
    living = {entry.age: entry.value for entry in tops["survivors"].entries}
    found = {age: [number] for age, number in living.items()}
    for entry in tops["deaths"].entries if "deaths" in tops else ():
        for age, other, sign in ((entry.age + 1, entry.age, -1), (entry.age, entry.age + 1, 1)):
            if other in living:
                found.setdefault(age, []).append(living[other] + sign * entry.value)
    v = valuation.payments(1, 1).v
    for entry in tops["D"].entries if "D" in tops else ():
        if (implied := entry.interval() / v ** ball(entry.age)).rad() < 0.5:
            found.setdefault(entry.age, []).append(implied.mid())
    return found
