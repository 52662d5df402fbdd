"""A table against itself."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from verify.audit.cells.model import Note, Table, plain_age
from verify.audit.recognise.proposals import Proposal
from verify.audit.recognise.ranking import Placement, percent, remarks_on
from verify.audit.spec import Spec
from verify.audit.truth.comparison import ComparedColumn, Comparison, Outcome, passed_over
from verify.quantities.columns.methods import METHODS

ALONE = "no other column bears on it; give its basis with --law"
_APART = "its numbers do not follow from the other columns; say what it is with --column"
_CHANCES = ("death_probability", "survival")


def against_itself(table: Table, spec: Spec, proposals: Sequence[Proposal]) -> Outcome:
    outcomes = _of_populations(table, spec, proposals) if _may_bear_on_each_other(proposals) else []
    columns = [column for outcome in outcomes for column in outcome.columns]
    findings = [note for outcome in outcomes for note in outcome.findings]
    assumptions = [note for outcome in outcomes for note in outcome.assumptions]
    placements = [
        each.placement
        for each in columns
        if each.placement and any(not c.reason or c.finding for c in each.cells)
    ]
    for placed in placements:
        own_findings, own_assumptions = remarks_on(table, placed)
        findings += own_findings + _other_rate(placed, spec) + _mislabelled(placed)
        assumptions += own_assumptions + (
            [placed.note(f"computed by {METHODS[placed.method].title}")] if placed.method else []
        )
    rates = {each.rate for each in placements if each.rate is not None and each.series.at.interest is None}
    rate = spec.rate if spec.rate in rates else rates.pop() if len(rates) == 1 else None
    if rate is not None and spec.rate is None:
        assumptions.insert(0, Note(None, f"interest of {percent(rate)}, as the numbers imply"))
    taken = {each.series for each in columns}
    for said in (
        said
        for said in proposals
        if said.series not in taken and said.source in ("stated", "symbol", "words")
    ):
        placed = Placement(said, said.columns[0])
        columns.append(_alone(placed, _APART if placements else ALONE))
        findings += _rising(placed) if said.source != "words" else []
    basis = (
        "its own consistency" + (f" at {percent(rate)}" if rate is not None else "")
        if placements
        else "nothing"
    )
    return Outcome(basis, columns, findings, assumptions, None if spec.rate is not None else rate)


def _may_bear_on_each_other(proposals: Sequence[Proposal]) -> bool:
    """Not so columns of one kind, such as rates by year. That spares such a table the solver's start."""
    kinds = {said.columns[0].kind if said.columns else None for said in proposals}
    return len(proposals) > 1 and (
        len(kinds) > 1 or None in kinds or any(said.source != "stated" for said in proposals)
    )


def _of_populations(table: Table, spec: Spec, proposals: Sequence[Proposal]) -> list[Outcome]:
    # NumPy and HiGHS load only here.
    from verify.audit.recognise.populations import populations
    from verify.audit.truth.consistency.examining import examined
    from verify.audit.truth.consistency.numbers import Numbers

    found = []
    for population in populations(table, spec, proposals):
        if len(population.placements) > 1:
            outcome = examined(
                population, {each.series: Numbers.of(each.series) for each in population.placements}
            )
            if population.is_rate_open:
                columns = [
                    c._replace(placement=c.placement and replace(c.placement, rate=None))
                    for c in outcome.columns
                ]
                outcome = replace(outcome, columns=columns)
            found.append(outcome)
    return found


def _other_rate(placed: Placement, spec: Spec) -> list[Note]:
    is_other = (
        spec.rate is not None and placed.rate not in (None, spec.rate) and placed.series.at.interest is None
    )
    return (
        [placed.note(f"another interest rate: computed at {percent(placed.rate)}")]
        if is_other and placed.rate is not None
        else []
    )


def _mislabelled(placed: Placement) -> list[Note]:
    """Only a bare symbol is held against its column: beside words, it may be another language's."""
    if (
        placed.is_named
        or placed.proposal.source != "symbol"
        or " " in placed.series.header
        or placed.column.kind.name.startswith("decrement")
    ):
        return []
    return [placed.note(f"shifted or mislabelled column: it holds the {placed.column.title}")]


def _alone(placed: Placement, reason: str) -> ComparedColumn:
    """Nothing checks the column, but a chance outside 0 to 1 needs no basis to be wrong."""
    cells = list(passed_over(placed.series, reason).cells)
    if placed.column.kind.name in _CHANCES and placed.proposal.source != "words":
        most = placed.column.factor
        impossible = [
            j for j, entry in enumerate(placed.entries) if not 0 <= entry.number <= most * (1 + 1e-9)
        ]
        # Where many are, it is the scale that the heading leaves out.
        for index in impossible if 10 * len(impossible) <= len(cells) else ():
            cells[index] = Comparison(contradicted=True, cause="a chance must lie between 0 and 1")
    return ComparedColumn(placed.series, placed, cells)


def _rising(placed: Placement) -> list[Note]:
    if placed.column.kind.name != "survivors" or placed.column.select:
        return []
    pairs = pairwise(placed.entries)
    ages = [
        str(plain_age(b.age))
        for a, b in pairs
        if b.age > a.age and b.at == a.at and b.interval() > a.interval()
    ]
    if not ages or 2 * len(ages) > len(placed.entries):
        return []
    return [
        placed.note(
            f"the number living rises at age {', '.join(ages[:5])}" + (", ..." if len(ages) > 5 else "")
        )
    ]
