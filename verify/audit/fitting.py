"""Recover Makeham's or Gompertz's law from a table, and audit the table against it."""

import math
from collections import defaultdict
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from statistics import median

from references.basis import Basis
from references.exact import exact
from verify.audit.bases import Base, possible_bases
from verify.audit.by_law import OnLaw, judge_on_law, place_on_law
from verify.audit.causes import CHILDHOOD
from verify.audit.comparing import Model, misses, spaced
from verify.audit.estimating import Family, Point, Unknown, estimated, located, telling_cells
from verify.audit.families import MAX_COLUMNS, agreement, family_of
from verify.audit.layout import Series
from verify.audit.ledger import Ledger, plain_age
from verify.audit.placing import percent
from verify.audit.recognising import Proposal
from verify.audit.result import Fit
from verify.quantities.columns.cohorts import Age

# The unknowns, in the order in which they are given short decimals, with where a blind search starts.
_UNKNOWNS = {
    "interest": (Fraction(4, 100), Fraction(-1, 10), Fraction(1, 2), None),
    "log10_c": (Fraction(4, 100), Fraction(1, 1000), Fraction(1, 4), "c"),
    "log10_B": (Fraction(-43, 10), Fraction(-25), Fraction(0), "B"),
    "A": (Fraction(1, 1000), Fraction(-1, 10), Fraction(1, 2), None),
}
_YOUTH, _OLD_AGE = 35, 85
_SPARE_CELLS = 3

Guess = dict[str, Fraction]


def judge_on_fitted_law(ledger: Ledger, proposals: dict[Series, Proposal]) -> bool:
    """False if no such law fits, and nothing has been judged."""
    fitted = _best_fit(ledger, proposals)
    name = f"{(ledger.spec.fit or '').capitalize()}'s law"
    if len(telling_cells(fitted.table.usable)) < len(fitted.family.unknowns) + _SPARE_CELLS:
        ledger.find(None, f"too few cells could be placed to fit {name}")
        return False
    model = fitted.family.model(fitted.point)
    lawless = _lawless_ages(fitted.table, model)
    cells = [cell for cell in telling_cells(fitted.table.usable) if cell[1].age not in lawless]
    estimate = estimated(fitted.family, fitted.point, cells)
    if estimate is None or not _follows(fitted.table, model, lawless):
        agreeing, count = map(sum, zip(*agreement(fitted.table, model), strict=True))
        law = fitted.law({key: f"{float(value):.6g}" for key, value in fitted.guess.items()})
        ledger.fit = Fit(False, law, None, (), agreeing, count)
        ledger.find(None, f"the table does not follow {name}; if only some ages should, name them with --age")
        return False
    _leave_out(ledger, lawless)
    rate = exact(estimate.spelling["interest"]) if "interest" in estimate.spelling else ledger.spec.rate
    law = fitted.law(estimate.spelling)
    table = place_on_law(ledger, {s: said for s, said in proposals.items() if s.entries}, law, rate)
    judge_on_law(table, estimate.allowance)
    verdicts = [ruling.verdict for rulings in ledger.rulings.values() for ruling in rulings]
    agreeing, count = (
        verdicts.count("ok") + verdicts.count("last-digit"),
        len(verdicts) - verdicts.count("unchecked"),
    )
    ledger.fit = Fit(True, law, None if rate is None else percent(rate), estimate.constants, agreeing, count)
    return True


class _Fitted:
    """The law is fitted to the rates alone, the other columns are placed by it, and it is fitted to all."""

    def __init__(self, ledger: Ledger, proposals: dict[Series, Proposal], unprinted: bool) -> None:
        self._ledger, self._unprinted = ledger, unprinted
        self.guess: Guess = {name: start for name, (start, *_) in _UNKNOWNS.items() if name != "interest"}
        base = next(possible_bases(proposals, with_interest=False), None)
        if ledger.spec.fit == "gompertz":
            del self.guess["A"]
        if base is not None:
            self.guess |= _through_three_rates(Base(base), "A" in self.guess)
            self._refit({base.series: Proposal((base.column,), stated=True)})
        placed, some = None, dict(spaced(list(proposals.items()), MAX_COLUMNS))
        for _ in range(3):
            self._refit(some)
            before, placed = placed, ([each.column for each in self.table.usable], self.table.closed)
            if placed == before or all(
                a >= 0.9 * n for a, n in agreement(self.table, self.family.model(self.point))
            ):
                break

    @cached_property
    def share(self) -> float:
        """Of the cells, those that agree with the fit."""
        agreeing, count = map(
            sum, zip(*agreement(self.table, self.family.model(self.point)), (0, 0), strict=True)
        )
        return agreeing / max(count, 1)

    def law(self, constants: dict[str, str]) -> str:
        names = (name for name in ("A", "B", "log10_B", "c", "log10_c") if name in constants)
        return f"{self._ledger.spec.fit}:" + ",".join(f"{name}={constants[name]}" for name in names)

    def _refit(self, proposals: dict[Series, Proposal]) -> None:
        ledger, spec = self._ledger, self._ledger.spec
        law = self.law({name: str(value) for name, value in self.guess.items()})
        table = place_on_law(ledger, proposals, law, self.guess.get("interest", spec.rate), self._unprinted)
        if spec.rate is None and any(each.column.kind.discounted for each in table.placed):
            if not table.with_interest:
                table = place_on_law(ledger, proposals, law, _UNKNOWNS["interest"][0], self._unprinted)
            self.guess["interest"] = table.basis.interest or Fraction(0)
        names = [name for name in _UNKNOWNS if name in self.guess]

        def basis_at(point: Point) -> Basis:
            at = dict(zip(names, point, strict=True))
            law = self.law({name: str(value) for name, value in at.items()})
            return Basis(law, at.get("interest", spec.rate), select=spec.select)

        self.table = table
        self.family: Family = family_of(
            table, [Unknown(n, self.guess[n], *_UNKNOWNS[n][1:]) for n in names], basis_at
        )
        self.point = located(self.family, telling_cells(table.usable))
        self.guess = dict(zip(names, self.point, strict=False))


def _best_fit(ledger: Ledger, proposals: dict[Series, Proposal]) -> _Fitted:
    """A closing age past the last row can make up for rough constants, so it must earn its place."""
    plain = _Fitted(ledger, proposals, unprinted=False)
    if plain.share >= 0.95 or not any(each.column.kind.looks_to_the_end for each in plain.table.usable):
        return plain
    closed = _Fitted(ledger, proposals, unprinted=True)
    return closed if closed.share > plain.share else plain


def _through_three_rates(base: Base, with_constant: bool) -> Guess:
    """Of the laws through three evenly spaced rates, the one with the least median miss."""
    cohort = base.valuation().cohort
    hazards = {age: -cohort.p(age).log() for age in base.entries}
    known = {age: float(each) for age, each in hazards.items() if each > 8 * each.rad()}
    best, least = {}, math.inf
    for first, second in combinations(spaced(list(known), 14), 2):
        third = 2 * second - first
        rises = (known[second] - known[first], known.get(third, math.nan) - known[second])
        low, high = rises if with_constant else (known[first], known[second])
        if (
            not 0 < low < high
            or not 1.003 < (c := (high / low) ** (1 / (second - first))) < 1.7
            or third > 400
        ):
            continue
        senile = rises[0] / (c**second - c**first)
        A = known[first] - senile * c**first
        missing = median(abs((A + senile * c ** min(age, 400)) / each - 1) for age, each in known.items())
        if missing < least and abs(A) < 0.1:
            found = {"log10_c": math.log10(c), "log10_B": math.log10(senile * math.log(c) / (c - 1))}
            best, least = found | ({"A": A} if with_constant else {}), missing
    return {name: Fraction(value) for name, value in best.items()}


def _lawless_ages(table: OnLaw, model: Model) -> set[Age]:
    """The first ages, in childhood, and the last, in old age, if they miss the law row after row."""
    rows: dict[Age, list[bool]] = defaultdict(list)
    for each in spaced(table.usable, MAX_COLUMNS):
        found = misses(model, each.column, each.series.entries) if each.radix is None else []
        if 2 * sum(m.fits for m in found) > len(found):
            for entry, one in zip(each.series.entries, found, strict=True):
                rows[entry.age].append(one.wrong)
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
    return {*young, *leading([age for age in reversed(ages) if age >= _OLD_AGE], 3)}


def _follows(table: OnLaw, model: Model, lawless: set[Age]) -> bool:
    """Whether the column of rates or survivors does, or else most cells do."""
    shares = []
    for each in (each for each in spaced(table.usable, MAX_COLUMNS) if each.radix is None):
        entries = [entry for entry in each.series.entries if entry.age not in lawless and entry.figures >= 2]
        if found := [one.fits for one in misses(model, each.column, entries) if not one.reason]:
            shares.append(sum(found) / len(found))
    return bool(shares) and (shares[0] >= 0.7 or median(shares) >= 0.7)


def _leave_out(ledger: Ledger, ages: set[Age]) -> None:
    for part in (sorted(age for age in ages if (age < _OLD_AGE) == young) for young in (True, False)):
        if part:
            which = (
                f"ages {plain_age(part[0])} to {plain_age(part[-1])}" if len(part) > 1 else f"age {part[0]}"
            )
            reason = f"the fitted law does not hold at {which}"
            ledger.assume(None, f"{reason}: left out of the fit, and not checked")
            for series in ledger.layout.series:
                if series not in ledger.rulings:
                    series.leave_out(set(part), reason)
