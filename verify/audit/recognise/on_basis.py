"""Recognising columns against a stated or fitted basis."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import chain, pairwise
from statistics import median

from flint import arb

from references.errors import InputError, PrecisionError
from references.exact import exact
from references.laws.tabulated import Tabulated
from verify.audit.cells.model import Entry, Series, Table, spaced
from verify.audit.recognise.proposals import Proposal, grid_columns, unmarked, usual_columns
from verify.audit.recognise.ranking import (
    CLEARLY_BETTER,
    NEAR_DIGITS,
    UNHEADED_SHARE,
    Agreement,
    Placement,
    Reading,
    at_cell,
    best,
    round_rates,
)
from verify.audit.truth.comparison import Model, agreeing_digits, all_compared, beside, compared
from verify.audit.truth.radix import elected, votes_of
from verify.quantities.columns import KINDS, Column, Valuation
from verify.quantities.columns.cohorts import ONE
from verify.quantities.columns.methods import EXACT, METHODS

_SAMPLE = 14
_NEAR_A_POWER = 0.2
"""In decades: so near must a column be to a power of ten times a reading, for it to be worth a
closer look."""
_GREATEST_SCALE = 12
_TELLING_RATES = tuple(
    Column(KINDS[name]) for name in ("annuity_due", "assurance", "D", "annuity_immediate", "N")
)
_MOST_ASKED = 12


def model_of(valuation: Valuation, table: Table) -> Model:
    def value(placed: Placement, entry: Entry) -> arb:
        if entry.open and placed.column.kind.certain:
            raise InputError("the row stands for all longer terms, which have no one value")
        rate = placed.rate if entry.at.interest is None else entry.at.interest
        rate = rate if placed.column.kind.discounted else None
        on = valuation.varied(interest=rate, method=METHODS.get(placed.method or ""))
        if placed.radix is not None:
            on = on.with_radix(placed.radix)
        return on.value(at_cell(placed.column, entry, table.width), entry.age)

    return value


def sample(series: Series) -> list[Entry]:
    """Cells from all over the column that have digits enough to tell something."""
    some = spaced(series.entries, 8 * _SAMPLE)
    telling = [entry for entry in some if entry.figures >= 3] or some
    whole = [entry for entry in telling if isinstance(entry.age, int)]
    return spaced(whole if len(whole) >= _SAMPLE else telling, _SAMPLE)


def has_rate(placed: Placement) -> bool:
    """Whether the column needs no rate from its table."""
    return (
        not placed.column.kind.discounted
        or placed.rate is not None
        or placed.entries[0].at.interest is not None
    )


class Recogniser:
    """Rates the readings of a column against one valuation."""

    def __init__(self, valuation: Valuation, table: Table, with_interest: bool) -> None:
        self.valuation, self._table, self._with_interest = valuation, table, with_interest
        self._model = model_of(valuation.with_radix(ONE), table)

    def placed(self, said: Proposal, precedents: Iterable[Reading] = ()) -> Placement | None:
        """The reading of the heading that the numbers favour; failing that, what the numbers alone say."""
        known = (Placement(said, each.column, method=each.method) for each in precedents)
        for candidate in (each for each in known if not said.columns or _is_reading(each.column, said)):
            if self.can_value(candidate) and (same := self._at_its_scale(candidate)).agreement.is_perfect:
                return same
        named = [Placement(said, column) for column in said.columns]
        found = self._best(named)
        if said.source != "stated" and not (found and found.agreement.share >= 0.5):
            others = unmarked(said.columns, self.valuation.basis.select is not None)
            closer = self._best([*named, *(Placement(said, column) for column in others)])
            found = closer if closer and closer.agreement.bears_out_a_heading else found
        if found and found.agreement.bears_out_a_heading:
            return found
        if said.source in ("words", "nothing"):
            return self.searched(said) or (
                found if found and found.agreement.digits >= 1 else _waiting(named, self)
            )
        # Nothing agrees, so the heading's first reading stands unless another is far nearer.
        if found is None or not self.can_value(named[0]):
            return _waiting(named, self)
        first = self.rated(named[0])
        is_nearer = found.agreement.digits > max(
            first.agreement.digits + 0.3, 1.5 if first.agreement.digits > 0.5 else 0
        )
        return found if is_nearer else first

    def searched(self, said: Proposal) -> Placement | None:
        """The usual column that the numbers fit beyond chance, if there is one."""
        usual = self._usual(said.series) if said.is_worth_a_search else ()
        found = self._best([Placement(said, column) for column in usual], quickly=True)
        return found if found and found.agreement.is_beyond_chance else None

    def rated(self, placed: Placement) -> Placement:
        """With the scale and the method between ages that suit it best, and its agreement at those."""
        if not placed.column.between_ages or self.valuation.method is not EXACT or placed.method:
            return self._at_its_scale(placed)
        # A formula's own integrals are dear, and an approximation shows as well what the column is.
        first = self._at_its_scale(replace(placed, method=None if is_tabulated(self.valuation) else "udd"))
        if first.agreement.share == 1 or first.agreement.digits < 1:
            return first
        linear = (replace(first, method=name) for name, method in METHODS.items() if method.is_linear)
        found = best(chain([first], linear), self._at_its_scale) or first
        is_near = found.agreement.digits >= NEAR_DIGITS and is_tabulated(self.valuation)
        if found.agreement.share >= UNHEADED_SHARE or not is_near:
            return found
        others = (replace(first, method=name) for name, method in METHODS.items() if not method.is_linear)
        return best(chain([found], others), self._at_its_scale) or found

    def can_value(self, placed: Placement) -> bool:
        return self._with_interest or has_rate(placed)

    def own_radix(self, placed: Placement) -> arb | None:
        return elected(votes_of(self._model, replace(placed, radix=None), sample(placed.series)))

    def _best(self, candidates: Sequence[Placement], quickly: bool = False) -> Placement | None:
        usable = (
            each for each in candidates if self.can_value(each) and (not quickly or self._is_near(each))
        )
        return best(usable, self.rated)

    def _usual(self, series: Series) -> Iterator[Column]:
        select, at = self.valuation.basis.select, series.entries[0].at
        if at.second_age is None and at.term is None and at.duration is None:
            yield from usual_columns(self._table.width, math.ceil(select.period) if select else 0)
            return
        for column in grid_columns(at.term is not None, at.duration is not None, select is not None):
            yield column
            if at.second_age is not None:
                yield replace(column, last=True)

    def _is_near(self, placed: Placement) -> bool:
        """A look at three cells, which spares most candidates the rest."""
        placed = replace(placed, method="udd" if placed.column.between_ages else None)
        sizes = self._decades(placed, spaced(sample(placed.series), 5)[1:4])
        centre = median(sizes or [0])
        centre = centre if placed.column.kind.counts_lives else round(centre)
        return 2 * sum(abs(size - centre) < _NEAR_A_POWER / 4 for size in sizes) > len(sizes) > 0

    def _decades(self, placed: Placement, entries: Sequence[Entry]) -> list[float]:
        ratios = (float(entry.value / compared(self._model, placed, entry).true) for entry in entries)
        return [math.log10(ratio) for ratio in ratios if 0 < ratio < math.inf]

    def _at_its_scale(self, placed: Placement) -> Placement:
        if placed.column.kind.counts_lives:
            return self._agreeing(replace(placed, radix=self.own_radix(placed)))
        found = self._agreeing(placed)
        if found.agreement.digits < 1:
            size = median(self._decades(placed, sample(placed.series)) or [0])
            scale = placed.column.scale + round(size)
            if round(size) and abs(size - round(size)) < _NEAR_A_POWER and abs(scale) <= _GREATEST_SCALE:
                scaled = self._agreeing(replace(placed, column=replace(placed.column, scale=scale)))
                return scaled if scaled.agreement.digits > 1.5 else found
        return found

    def _agreeing(self, placed: Placement) -> Placement:
        entries = sample(placed.series)
        pairs = [
            pair
            for pair in zip(entries, all_compared(self._model, placed, entries), strict=True)
            if not pair[1].reason
        ]
        digits = [agreeing_digits(*pair) for pair in pairs]
        steady = [
            agreeing_digits(entry, beside(entry, other.value)) for (entry, _), (other, _) in pairwise(pairs)
        ]
        agreement = Agreement.of(
            [math.log10(1 + abs(cell.off)) for _, cell in pairs],
            [cell.fits for _, cell in pairs],
            digits,
            [max(count - max(stays, 0), 0) for count, stays in zip(digits, steady, strict=False)] or [0],
        )
        return replace(placed, agreement=agreement)


def is_tabulated(valuation: Valuation) -> bool:
    """A life table says nothing of the time between whole ages, so its user's method is as true as any."""
    return isinstance(valuation.basis.law, Tabulated)


def _is_reading(column: Column, said: Proposal) -> bool:
    plain = replace(column, scale=0)
    others = () if said.source == "stated" else unmarked(said.columns, select=True)
    return any(replace(each, scale=0) == plain for each in (*said.columns, *others))


def _waiting(named: Sequence[Placement], recogniser: Recogniser) -> Placement | None:
    """The first reading that only lacks a rate of interest."""
    return next((each for each in named if not recogniser.can_value(each)), None)


def implied_rate(valuation: Valuation, table: Table, placed: Placement) -> Placement | None:
    """The placement at the rate of interest that suits it best, if its numbers bear that out."""
    entries = sample(placed.series)
    recogniser, model = Recogniser(valuation, table, True), model_of(valuation.with_radix(ONE), table)
    trial = replace(
        placed, radix=None, method=placed.method or ("udd" if placed.column.between_ages else None)
    )

    def excess(rate: float, cells: Sequence[Entry]) -> float:
        """With two cells it is that of their ratio, in which a radix or a scale cancels."""
        at_rate = replace(trial, rate=exact(rate))
        logs = [float((model(at_rate, entry) / entry.value).log()) for entry in cells]
        return logs[0] - sum(logs[1:])

    middle = len(entries) // 2
    for indices in ((1,), (0, middle), (2, middle + 1)) if len(entries) > 3 else ():
        estimate = _root(partial(excess, cells=[entries[j] for j in indices]))
        if estimate is not None:
            found = best((replace(placed, rate=rate) for rate in round_rates(estimate)), recogniser.rated)
            if found and found.agreement.bears_out_a_heading and found.agreement.is_beyond_chance:
                return found
    return None


def _root(f: Callable[[float], float]) -> float | None:
    """By the secant method, from usual rates."""
    first, second = 0.03, 0.04
    try:
        before = f(first)
        for _ in range(12):
            now = f(second)
            if abs(now) < 1e-10:
                return second
            first, before, second = second, now, second - now * (second - first) / (now - before)
            if not -0.1 < second < 1:
                break
    except (InputError, PrecisionError, ZeroDivisionError):
        pass
    return None


def table_rate(
    valuation: Valuation,
    table: Table,
    proposals: Sequence[Proposal],
    titled: Sequence[Fraction],
    precedents: Sequence[Reading],
) -> Fraction | None:
    """The rate in the title if the numbers bear it out; else the one that the most telling column implies."""
    without = Recogniser(valuation, table, with_interest=False)
    asked = sorted(proposals, key=lambda said: not said.columns)[:_MOST_ASKED]
    asked = [said for said in asked if said.series.entries[0].at.interest is None]
    asked = [said for said in asked if not said.columns or any(c.kind.discounted for c in said.columns)]
    for rate in titled if asked else ():
        at_rate = Recogniser(valuation.varied(interest=rate), table, with_interest=True)
        placements = filter(None, (at_rate.placed(said, precedents) for said in asked))
        if any(each.column.kind.discounted and each.agreement.share >= 0.5 for each in placements):
            return rate
    asked = [said for said in asked if not ((found := without.placed(said)) and found.agreement.share >= 0.5)]
    leader = None
    for said in asked:
        columns = [*said.columns, *unmarked(said.columns, select=False)] or [
            *_TELLING_RATES,
            replace(_TELLING_RATES[0], gap=0),
        ]
        for column in (column for column in columns if column.kind.discounted):
            found = implied_rate(valuation, table, Placement(said, column))
            if found and found.agreement.is_perfect:
                return found.rate
            if found and (leader is None or found.agreement.score > leader.agreement.score + CLEARLY_BETTER):
                leader = found
    return leader.rate if leader else titled[0] if len(titled) == 1 and asked else None
