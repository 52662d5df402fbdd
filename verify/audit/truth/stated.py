"""A table against a stated basis: a law or a life table. Each value is an Arb enclosure."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from itertools import chain

from flint import arb, ctx

from references.errors import InputError, PrecisionError
from verify.audit.cells.model import Entry, Note, ages_of, plain_age
from verify.audit.conventions.accounts import (
    Account,
    accounted,
    adopted,
    faults,
    methods,
    open_interval,
    with_truncation,
)
from verify.audit.conventions.ends import NOBODY_LEFT, fillers
from verify.audit.conventions.tracing import traced
from verify.audit.judge import judged
from verify.audit.recognise.on_basis import is_tabulated, model_of
from verify.audit.recognise.ranking import Placement, percent, remarks_on
from verify.audit.truth.comparison import (
    LAST_DIGIT,
    ROUNDING,
    WITNESSES,
    ComparedColumn,
    Comparison,
    Model,
    Outcome,
    all_compared,
    is_vague,
    passed_over,
    runs,
)
from verify.audit.truth.own import against_itself
from verify.audit.truth.placing import OnBasis
from verify.quantities.columns import KINDS, Column
from verify.quantities.columns.methods import METHODS

NO_INTEREST = "no rate of interest is given, and none could be inferred; use --interest"
CHILDHOOD = 15
"""Laws seldom hold before this age."""
_NEGLIGIBLE = 1e-9
_ITS_OWN = "computed from the table's own survivors"
_MORTALITY = ("survivors", "death_probability", "survival", "deaths")
_NO_METHOD = "it follows none of the known methods between whole ages"
_BOUNDS = {
    "ok": (0, ROUNDING),
    "last-digit": (ROUNDING + _NEGLIGIBLE, LAST_DIGIT),
    "wrong": (LAST_DIGIT + _NEGLIGIBLE, math.inf),
}


def against_basis(
    found: OnBasis,
    widen: Callable[[Model], Model] | None = None,
    granted: Sequence[Account] = (),
    last_resort: Callable[[], Account | None] | None = None,
) -> Outcome:
    """`widen` allows for the uncertainty of a fitted law.

    `granted` accounts for any cell that fits it; `last_resort` is asked only if much is left unaccounted for.
    """
    table, against = found.table, "the fitted law" if widen else "the law"
    columns = {placed: _column(found, placed, widen, granted) for placed in found.usable}
    if found.building.rounds or widen:
        columns = _by_own_survivors(found, columns)
    columns = dict(traced(table, found.building.applied(found.valuation), _with_childhood(columns, against)))
    if last_resort and any(map(_is_largely_unexplained, columns.values())) and (account := last_resort()):
        columns = {
            p: accounted(p, cells, account, all_compared(account.model, p)) for p, cells in columns.items()
        }
    findings, assumptions, compared = list(found.findings), [*_inferences(found), *found.assumptions], []
    basis = found.valuation.basis
    for placed in sorted(found.placements, key=lambda placed: placed.series.index):
        own_findings, own_assumptions = remarks_on(table, placed)
        findings += own_findings
        assumptions += own_assumptions
        if placed not in columns:
            compared.append(passed_over(placed.series, NO_INTEREST, placed))
            continue
        cells = _unless_guessed(found, placed, with_truncation(columns[placed]))
        excuses = dict.fromkeys(
            cell.cause for cell in cells if cell.cause and not cell.contradicted and not cell.reason
        )
        stated = [f"computed by {METHODS[placed.method].title}"] if placed.method else []
        assumptions += [
            placed.note(cause) for cause in (*stated, *excuses) if not cause.startswith("the uncertainty")
        ]
        rate = basis.interest if placed.rate is None else placed.rate
        compared.append(ComparedColumn(placed.series, replace(placed, rate=rate), cells))
    discounts = found.with_interest and any(each.column.kind.discounted for each in found.usable)
    return Outcome(
        str(basis) if discounts else str(basis).rpartition(" at ")[0].rstrip(","),
        compared,
        findings,
        assumptions,
        basis.interest if found.with_interest and found.spec.interest is None else None,
        against=against,
    )


def _column(
    found: OnBasis, placed: Placement, widen: Callable[[Model], Model] | None, granted: Sequence[Account]
) -> Sequence[Comparison]:
    table, valuation, widened = found.table, found.valuation, widen or (lambda model: model)
    counts_lives = placed.column.kind.counts_lives
    if counts_lives and found.spec.radix is None and _cells_that_count_lives(found) == 1:
        return passed_over(placed.series, "one cell only sets the radix; state it with --radix").cells
    is_exact = not widen and (not counts_lives or (found.radix is not None and placed.radix is None))
    refined = cache(lambda precision: model_of(found.valuation_of(valuation.basis), table))

    def exactly(entry: Entry) -> arb:
        return refined(ctx.prec)(placed, entry)

    uncertainty = "the uncertainty of the " + ("fit" if widen else "radix")
    cells = [
        _decided(entry, cell, partial(exactly, entry)) if is_exact else _loosely(entry, cell, uncertainty)
        for entry, cell in zip(
            placed.entries, all_compared(widened(model_of(valuation, table)), placed), strict=True
        )
    ]
    if all(cell.reason or cell.rounds for cell in cells):
        return cells
    built, nearest = found.building.applied(valuation), cells
    for account in chain(_building_accounts(found, widened), granted, open_interval(built, table, placed)):
        others = all_compared(account.model, placed)
        cells = accounted(placed, cells, account, others)
        nearest = [
            other if other.gap < each.gap else each for each, other in zip(nearest, others, strict=True)
        ]
    leader = None if is_tabulated(valuation) else adopted(methods(built, table, placed), placed, nearest)
    if leader is None and sum(each.contradicted for each in nearest) >= max(0.3 * len(cells), 2):
        leader = adopted(faults(valuation, table, placed, found.with_interest), placed, nearest)
    if leader:
        cells = accounted(placed, cells, *leader)
    return _without_fillers(found, placed, cells)


def _cells_that_count_lives(found: OnBasis) -> int:
    return sum(len(each.entries) for each in found.usable if each.column.kind.counts_lives)


def _building_accounts(found: OnBasis, widened: Callable[[Model], Model]) -> Iterator[Account]:
    for stage in found.building.stages:
        model = model_of(stage.applied(found.valuation), found.table)
        if stage.rounds:
            yield Account(stage.rounding, model, is_established=True)
        elif stage.closed is not None:
            yield Account(stage.closing, widened(model), is_established=True)


def _decided(entry: Entry, cell: Comparison, refined: Callable[[], arb]) -> Comparison:
    """Away from a boundary, the floats in `cell` decide as the balls would. Near one, Arb goes on."""
    distance = abs(cell.off)
    is_clear = (
        cell.spread <= _NEGLIGIBLE * (1 + distance)
        and min(abs(distance - 0.5), abs(distance - 1.5)) > 4 * _NEGLIGIBLE
    )
    if cell.reason or is_clear or (cell.allowed and cell.spread <= _NEGLIGIBLE * (1 + distance)):
        return cell
    try:
        verdict = judged(entry.printed, refined).verdict
    except (InputError, PrecisionError) as error:
        return Comparison(reason=str(error))
    if verdict == "unchecked" or cell.spread > 1e-3 * (1 + distance):
        return Comparison(reason="the enclosure of the true value stays too wide to decide")
    least, most = _BOUNDS[verdict]
    off = math.copysign(min(max(distance, least), most), cell.off)
    return Comparison(cell.true, off, 0, None, verdict == "wrong", 1.5)


def _loosely(entry: Entry, cell: Comparison, uncertainty: str) -> Comparison:
    if cell.reason or cell.contradicted:
        return cell
    if is_vague(cell.spread, float(abs(entry.value) / entry.unit)):
        return Comparison(reason=f"{uncertainty} leaves hardly a digit of it certain")
    is_excused = not cell.rounds and (cell.gap <= ROUNDING or abs(cell.off) > LAST_DIGIT)
    return cell._replace(cause=uncertainty) if is_excused else cell


def _without_fillers(found: OnBasis, placed: Placement, cells: Sequence[Comparison]) -> Sequence[Comparison]:
    if not any(cell.contradicted for cell in cells) or placed.column.kind.counts_lives:
        return cells
    law, closed = found.valuation.basis.law, found.building.closed
    ends = [age for age in (closed and closed + 1, law.dies_out and law.last_age) if age]
    blank, later = fillers(found.usable), max(placed.column.gap or 0, 0)
    return [
        Comparison(reason=NOBODY_LEFT)
        if cell.contradicted and (entry in blank or (ends and entry.age + later >= min(ends)))
        else cell
        for entry, cell in zip(placed.entries, cells, strict=True)
    ]


def _with_childhood(
    columns: dict[Placement, Sequence[Comparison]], against: str
) -> dict[Placement, Sequence[Comparison]]:
    """If the first column leaves the law in childhood, that is said once for all columns."""
    first = next(iter(columns), None)
    stretches = runs(cell.is_unexplained for cell in columns[first]) if first else []
    run = stretches[0][1] if stretches else range(0)
    if (
        not first
        or len(run) < 2
        or run[0] > 0
        or first.entries[0].age >= CHILDHOOD
        or 2 * len(run) > len(first.entries)
    ):
        return columns
    ages, last = ages_of(first.entries[0], first.entries[run[-1]]), first.entries[run[-1]].age
    advice = f"if they follow none, leave them out with --age {plain_age(first.entries[run.stop].age)}.."
    finding = Note(
        first.series.header if len(columns) == 1 else None, f"{ages} disagree with {against}; {advice}"
    )
    return {
        placed: [
            cell._replace(cause=f"{ages} do not follow {against}", finding=finding)
            if entry.age <= last and cell.is_unexplained
            else cell
            for entry, cell in zip(placed.entries, cells, strict=True)
        ]
        for placed, cells in columns.items()
    }


def _by_own_survivors(
    found: OnBasis, columns: dict[Placement, Sequence[Comparison]]
) -> dict[Placement, Sequence[Comparison]]:
    """Where l was rounded on the way, we cannot repeat every step of the maker's, least of all past the last
    row. So a cell that misses the law is still explained if it holds together with the table's own l."""
    least = 1 if found.building.rounds else WITNESSES + 1
    derived = [
        placed
        for placed, cells in columns.items()
        if placed.column.kind.name not in _MORTALITY and sum(c.contradicted for c in cells) >= least
    ]
    rates = [cells for placed, cells in columns.items() if placed.column.kind.name in _MORTALITY]
    if (
        not derived
        or not rates
        or any(sum(c.contradicted for c in cells) > len(cells) / 10 for cells in rates)
    ):
        return columns
    spec = replace(found.spec, interest=percent(found.valuation.basis.interest or Fraction(0)))
    stated = [replace(placed.proposal, columns=(placed.column,), source="stated") for placed in columns]
    own = {each.series: each for each in against_itself(found.table, spec, stated).columns}
    revised = dict(columns)
    for placed in derived:
        rate = (judged_as := own[placed.series].placement) and judged_as.rate
        if any(not cell.reason for cell in own[placed.series].cells) and rate in (None, spec.rate):
            pairs = zip(columns[placed], own[placed.series].cells, strict=True)
            revised[placed] = [
                _excused(cell, other, found.building.rounding if found.building.rounds else _ITS_OWN)
                for cell, other in pairs
            ]
    return revised


def _excused(cell: Comparison, own: Comparison, cause: str) -> Comparison:
    if not cell.contradicted:
        return cell
    if own.contradicted:
        return cell._replace(
            cause=None, finding=None, intended=arb(own.true) if own.true == own.true else None
        )
    if own.reason:
        return own
    return cell._replace(
        contradicted=False,
        cause=cause,
        finding=None,
        could_hide=max(own.could_hide or 0, cell.could_hide or 0),
    )


def _is_largely_unexplained(cells: Sequence[Comparison]) -> bool:
    return sum(cell.is_unexplained for cell in cells) >= max(len(cells) / 5, 4)


def _unless_guessed(found: OnBasis, placed: Placement, cells: Sequence[Comparison]) -> Sequence[Comparison]:
    """Where a column misses throughout and its meaning or its method is only a guess, no cell is blamed."""
    missing = [cell.is_unexplained and not cell.follows_from for cell in cells]
    if sum(missing) <= max(len(cells) / 6, 3):
        return cells
    if is_tabulated(found.valuation) and placed.column.between_ages and not found.spec.assumption:
        reason = _NO_METHOD
    elif placed.proposal.source in ("words", "nothing"):
        reason = f"it is near the {placed.column.title}, but misses it in many cells"
    else:
        return cells
    unchecked = Comparison(
        reason=reason,
        finding=Note(None, f"{placed.column.kind.title}: {reason}; say what it is with --column"),
    )
    return (
        [unchecked] * len(cells)
        if 2 * sum(missing) > len(cells)
        else [unchecked if m else c for m, c in zip(missing, cells, strict=True)]
    )


def _inferences(found: OnBasis) -> Iterator[Note]:
    valuation, spec = found.valuation, found.spec
    if spec.interest is None and found.with_interest and valuation.basis.interest is not None:
        yield Note(None, f"interest of {percent(valuation.basis.interest)}, as the numbers imply")
    if spec.radix is None and any(
        each.column.kind.counts_lives and each.radix is None for each in found.usable
    ):
        age = found.radix[0] if found.radix else max(found.table.span[0], valuation.basis.law.first_age)
        living = valuation.value(Column(KINDS["survivors"]), age)
        figures = max(min(int(living.rel_accuracy_bits() * 0.3) + 3, 15), 7)
        size = (
            f"{float(found.radix[1]):,.15g}"
            if found.radix
            else f"{float(living):,.{figures}g} ± {float(living.rad()):.2g}"
        )
        yield Note(None, f"a radix of {size} at age {plain_age(age)}, as the cells together imply")
