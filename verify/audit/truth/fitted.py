"""Recover Makeham's or Gompertz's law from a table, and set the table against it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations
from statistics import median
from typing import TypeAlias

from flint import arb

from references.basis import Basis
from references.exact import exact
from verify.audit.cells.model import Entry, Note, Table, plain_age, spaced
from verify.audit.conventions.accounts import MOST_CELLS
from verify.audit.recognise.populations import populations
from verify.audit.recognise.proposals import Proposal
from verify.audit.recognise.ranking import Placement, percent
from verify.audit.result import Fit
from verify.audit.spec import Spec
from verify.audit.truth.comparison import WITNESSES, Comparison, Model, Outcome, all_compared, compared
from verify.audit.truth.estimating import (
    Estimate,
    Family,
    Point,
    Unknown,
    allowance_of,
    estimated,
    located,
    telling_cells,
)
from verify.audit.truth.families import MAX_COLUMNS, agreement, family_of
from verify.audit.truth.placing import OnBasis, on_law
from verify.audit.truth.stated import CHILDHOOD, against_basis
from verify.quantities.columns import KINDS, Column
from verify.quantities.columns.cohorts import Age

Guess: TypeAlias = dict[str, Fraction]

# The unknowns, in the order in which they are given short decimals, with where a blind search starts.
_UNKNOWNS = {
    "interest": (Fraction(4, 100), Fraction(-1, 10), Fraction(1, 2), None),
    "log10_c": (Fraction(4, 100), Fraction(1, 1000), Fraction(1, 4), "c"),
    "log10_B": (Fraction(-43, 10), Fraction(-25), Fraction(0), "B"),
    "A": (Fraction(1, 1000), Fraction(-1, 10), Fraction(1, 2), None),
}
_YOUTH, _OLD_AGE = 35, 85
_NEARLY_ALL = 0.94
_SMOOTH = 0.8
"""A table that was rounded on the way leaves fewer of its cells on any one law."""
_LARGE_TABLE = 5_000


@dataclass(frozen=True)
class _Fitted:
    found: OnBasis
    family: Family
    point: Point
    guess: Guess

    @property
    def rate(self) -> Fraction | None:
        return self.found.valuation.basis.interest if self.found.with_interest else None

    @property
    def share(self) -> float:
        agreeing, count = agreement(self.found, self.family.model(self.point))
        return agreeing / max(count, 1)


def against_fitted_law(table: Table, spec: Spec, proposals: Sequence[Proposal]) -> Outcome:
    """If no such law fits, the outcome has no columns, and says why."""
    fitted, name = _first_fit(table, spec, proposals), f"{(spec.fit or '').capitalize()}'s law"
    if len(telling_cells(fitted.found.usable)) < len(fitted.family.unknowns) + WITNESSES:
        return Outcome("", [], [Note(None, f"too few cells could be placed to fit {name}")])
    leader, most = None, 0.0
    for estimate, lawless in _estimates(fitted, proposals):
        outcome = _outcome(fitted, proposals, estimate, lawless)
        columns = [[not c.contradicted for c in each.cells if not c.reason] for each in outcome.columns]
        shares = [sum(column) / len(column) for column in columns if column] or [0]
        asked = sum(
            e.age >= _OLD_AGE or e.age not in lawless for each in outcome.columns for e in each.series.entries
        )
        merit = sum(map(sum, columns)) / max(asked, 1)
        if min(shares[0], median(shares)) >= MOST_CELLS and merit > most:
            leader, most = outcome, merit
        if merit >= _NEARLY_ALL and min(shares) >= _SMOOTH and max(lawless, default=0) < _OLD_AGE:
            break
    if leader:
        return leader
    law = _law(spec, {key: f"{float(value):.6g}" for key, value in fitted.guess.items()})
    finding = Note(None, f"the table does not follow {name}; if only some ages should, name them with --age")
    agreeing = agreement(fitted.found, fitted.family.model(fitted.point))
    return Outcome("", [], [finding], fit=Fit(False, law, None, (), *agreeing))


def _estimates(fitted: _Fitted, proposals: Sequence[Proposal]) -> Iterator[tuple[Estimate, set[Age]]]:
    """Each with the ages that follow no law, and the likeliest first.

    All cells together pin the constants best. But where a table was closed or rounded on the way, only its q
    or the steps of its l follow the law. A closing age can make up for rough constants, so it comes last.
    """
    found = fitted.found
    lawless, is_smooth = _lawless_ages(found, fitted.family.model(fitted.point)), fitted.share >= _SMOOTH
    if is_smooth:
        yield from _from_all_cells(fitted, lawless)
    young = {age for age in lawless if age < _YOUTH}
    names = [name for name in fitted.guess if name != "interest"]
    first = found.table.span[0]
    radix = found.radix or (first, exact(float(found.valuation.value(Column(KINDS["survivors"]), first))))
    rates = _family(replace(found, placements=(), radix=radix), fitted.guess, names)
    for placed in sorted(found.usable, key=lambda placed: placed.column.kind.counts_lives):
        name, some = (
            placed.column.kind.name,
            [e for e in placed.entries if e.age not in young and e.figures >= 2],
        )
        if name in ("death_probability", "survival") and placed.column.term is None:
            trial, cells = rates, [(placed, entry) for entry in some if entry.number > 0]
        elif name == "survivors" and not placed.column.select:
            trial, cells = _stepwise(rates, placed), [(placed, entry) for entry in some[1:]]
        else:
            continue
        estimate = (
            estimated(trial, located(trial, cells), cells) if len(cells) > len(names) + WITNESSES else None
        )
        if estimate and estimate.agreeing >= MOST_CELLS * len(cells):
            yield _for_all_columns(estimate, fitted, rates), young
    if not is_smooth:
        yield from _from_all_cells(fitted, lawless)
        for _ in range(2):
            fitted = _refitted(
                found.table, found.spec, spaced(proposals, MAX_COLUMNS), fitted.guess, fitted.rate, True
            )
        yield from _from_all_cells(fitted, _lawless_ages(fitted.found, fitted.family.model(fitted.point)))


def _from_all_cells(fitted: _Fitted, lawless: set[Age]) -> Iterator[tuple[Estimate, set[Age]]]:
    cells = [cell for cell in telling_cells(fitted.found.usable) if cell[1].age not in lawless]
    if estimate := estimated(fitted.family, fitted.point, cells):
        yield estimate, lawless


def _stepwise(rates: Family, survivors: Placement) -> Family:
    """Each l from the printed one before it. However the deaths were rounded, that is within a unit."""
    positions, entries = survivors.series.positions, survivors.entries

    def model(at: Point) -> Model:
        alive = rates.model(at)

        def stepped(placed: Placement, entry: Entry) -> arb:
            before = entries[positions[entry.age] - 1]
            return before.value * alive(placed, entry) / alive(placed, before)

        return stepped

    return Family(rates.unknowns, model)


def _for_all_columns(estimate: Estimate, fitted: _Fitted, rates: Family) -> Estimate:
    """With the table's rate of interest, and an allowance that serves any column."""
    interest = {"interest": str(fitted.rate)} if "interest" in fitted.guess else {}
    allowance = allowance_of(rates, estimate.point, estimate.steps)
    return replace(estimate, spelling=estimate.spelling | interest, allowance=allowance)


def _outcome(
    fitted: _Fitted, proposals: Sequence[Proposal], estimate: Estimate, lawless: set[Age]
) -> Outcome:
    table, spec = fitted.found.table, fitted.found.spec
    rate = exact(estimate.spelling["interest"]) if "interest" in estimate.spelling else spec.rate
    law, reasons = _law(spec, estimate.spelling), _reasons(lawless)
    lawful = {
        replace(said.series, entries=entries): said
        for said in proposals
        if (entries := tuple(entry for entry in said.series.entries if entry.age not in lawless))
    }
    found = on_law(table, spec, [replace(said, series=series) for series, said in lawful.items()], law, rate)
    is_large = sum(len(each.entries) for each in found.usable) > _LARGE_TABLE
    outcome = against_basis(
        found,
        (replace(estimate, allowance=_at_its_greatest(estimate.allowance)) if is_large else estimate).widened,
    )
    columns = []
    for column in outcome.columns:
        cells, whole = iter(column.cells), lawful[column.series].series
        filled = [
            Comparison(reason=reasons[e.age]) if e.age in lawless else next(cells) for e in whole.entries
        ]
        columns.append(column._replace(series=whole, cells=filled))
    checked = [cell for column in columns for cell in column.cells if not cell.reason]
    agreeing = sum(abs(cell.off) <= 1.5 for cell in checked)
    left_out = [
        Note(None, f"{reason}: left out of the fit, and not checked")
        for reason in dict.fromkeys(reasons.values())
    ]
    fit = Fit(True, law, None if rate is None else percent(rate), estimate.constants, agreeing, len(checked))
    return replace(outcome, columns=columns, assumptions=[*left_out, *outcome.assumptions], fit=fit)


def _at_its_greatest(allowance: Model) -> Model:
    """The most units that a sample of the column allows, for all of it: the allowance is dear, and smooth."""
    greatest: dict[int, float] = {}

    def value(placed: Placement, entry: Entry) -> arb:
        if placed.series.index not in greatest:
            units = (float(compared(allowance, placed, e).true / e.unit) for e in spaced(placed.entries, 8))
            greatest[placed.series.index] = 1.5 * max(filter(math.isfinite, units), default=0)
        return greatest[placed.series.index] * entry.unit

    return value


def _law(spec: Spec, constants: dict[str, str]) -> str:
    names = (name for name in ("A", "B", "log10_B", "c", "log10_c") if name in constants)
    return f"{spec.fit}:" + ",".join(f"{name}={constants[name]}" for name in names)


def _family(found: OnBasis, guess: Guess, names: Sequence[str]) -> Family:
    spec = found.spec

    def basis_at(point: Point) -> Basis:
        at = dict(zip(names, point, strict=True))
        law = _law(spec, {name: str(value) for name, value in at.items()})
        return Basis(law, at.get("interest", found.valuation.basis.interest), select=spec.select)

    return family_of(found, [Unknown(name, guess[name], *_UNKNOWNS[name][1:]) for name in names], basis_at)


def _refitted(
    table: Table,
    spec: Spec,
    proposals: Sequence[Proposal],
    guess: Guess,
    rate: Fraction | None,
    closing: bool,
) -> _Fitted:
    law = _law(spec, {name: str(value) for name, value in guess.items()})
    found = on_law(table, spec, proposals, law, rate, find_building=closing)
    guess = {name: value for name, value in guess.items() if name != "interest"}
    if spec.rate is None and any(each.column.kind.discounted for each in found.placements):
        if not found.with_interest:
            found = on_law(table, spec, proposals, law, _UNKNOWNS["interest"][0], find_building=closing)
        guess["interest"] = found.valuation.basis.interest or Fraction(0)
    names = [name for name in _UNKNOWNS if name in guess]
    family = _family(found, guess, names)
    point = located(family, telling_cells(found.usable))
    return _Fitted(found, family, point, dict(zip(names, point, strict=False)))


def _first_fit(table: Table, spec: Spec, proposals: Sequence[Proposal]) -> _Fitted:
    """The law is fitted to the rates alone, the other columns are placed by it, and it is fitted to all."""
    guess: Guess = {name: start for name, (start, *_) in _UNKNOWNS.items() if name != "interest"}
    if spec.fit == "gompertz":
        del guess["A"]
    some, rate = spaced(proposals, MAX_COLUMNS), spec.rate
    for population in populations(table, spec, some)[:1]:
        guess |= _through_three_rates(population.base.hazards(), "A" in guess)
        rate, base = population.rate if rate is None else rate, population.placements[0]
        guess = _refitted(
            table, spec, [Proposal(base.series, (base.column,), "stated")], guess, rate, False
        ).guess
    return _refitted(table, spec, some, guess, rate, closing=False)


def _through_three_rates(hazards: dict[int, float], with_constant: bool) -> Guess:
    """Of the laws through three evenly spaced rates, the one with the least median miss."""
    leader, least = {}, math.inf
    for first, second in combinations(spaced(list(hazards), 14), 2):
        third = 2 * second - first
        rises = (hazards[second] - hazards[first], hazards.get(third, math.nan) - hazards[second])
        low, high = rises if with_constant else (hazards[first], hazards[second])
        if (
            not 0 < low < high
            or not 1.003 < (c := (high / low) ** (1 / (second - first))) < 1.7
            or third > 400
        ):
            continue
        senile = rises[0] / (c**second - c**first)
        A = hazards[first] - senile * c**first
        missing = median(abs((A + senile * c ** min(age, 400)) / each - 1) for age, each in hazards.items())
        if missing < least and abs(A) < 0.1:
            found = {"log10_c": math.log10(c), "log10_B": math.log10(senile * math.log(c) / (c - 1))}
            leader, least = found | ({"A": A} if with_constant else {}), missing
    return {name: Fraction(value) for name, value in leader.items()}


def _lawless_ages(found: OnBasis, model: Model) -> set[Age]:
    """The first ages, in childhood, and the last, in old age, if they miss the law row after row."""
    rows: dict[Age, list[bool]] = defaultdict(list)
    for placed in spaced(found.usable, MAX_COLUMNS):
        cells = all_compared(model, placed) if placed.radix is None else []
        if 2 * sum(cell.fits for cell in cells) > len(cells):
            for entry, cell in zip(placed.entries, cells, strict=True):
                rows[entry.age].append(cell.contradicted)
    ages = sorted(rows)

    def leading(order: list[Age], least: int) -> list[Age]:
        astray = [2 * sum(rows[age]) >= len(rows[age]) for age in order]
        # A rate that follows no law may still cross it.
        ends = (n for n in range(least, len(order) + 1) if astray[n - 1] and sum(astray[:n]) >= 0.75 * n)
        end = max((n for n in ends if n == 1 or astray[n - 2]), default=0)
        while 0 < end < len(order) and sum(rows[order[end]]) > 1:
            end += 1
        return order[:end]

    if not ages:
        return set()
    young = leading([age for age in ages if age < _YOUTH], 2 - (ages[0] == 0)) if ages[0] < CHILDHOOD else []
    return {*young, *leading([age for age in reversed(ages) if age >= _OLD_AGE], WITNESSES + 1)}


def _reasons(lawless: set[Age]) -> dict[Age, str]:
    found: dict[Age, str] = {}
    for young in (True, False):
        if part := sorted(age for age in lawless if (age < _OLD_AGE) == young):
            which = (
                f"ages {plain_age(part[0])} to {plain_age(part[-1])}" if len(part) > 1 else f"age {part[0]}"
            )
            found |= dict.fromkeys(part, f"the fitted law does not hold at {which}")
    return found
