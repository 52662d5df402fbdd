"""One table, from its cells to its verdicts. Data goes down these steps once."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from flint import ctx

from verify.audit.cells.coordinates import UNNAMED_AXES
from verify.audit.cells.layout import has_unnamed_axis, laid_out, names_of, with_rates_of_discount
from verify.audit.cells.model import Note, Table, spaced
from verify.audit.explain.causes import explained
from verify.audit.hints import with_hints
from verify.audit.policies.roles import roles_in
from verify.audit.recognise.proposals import Proposal, proposal
from verify.audit.recognise.ranking import Reading, percent
from verify.audit.relations.comparing import relations_of
from verify.audit.relations.in_table import with_relations
from verify.audit.result import AuditedTable
from verify.audit.spec import Spec
from verify.audit.truth.comparison import Comparison, Outcome, passed_over
from verify.audit.truth.own import against_itself
from verify.audit.verdicts import recorded
from verify.tables.model import RawTable

_SPARE_BITS = 80
_DISCOUNT = "discount"


class Precedent(NamedTuple):
    """What one table of a file turned out to hold. The others try that first, and their numbers decide."""

    layout: str | None = None
    readings: tuple[Reading, ...] = ()
    headers: tuple[str, ...] = ()
    unplaced: frozenset[int] = frozenset()
    """The columns that nothing could be made of."""


class Judged(NamedTuple):
    table: AuditedTable
    inferred: Spec
    """The choices that would give the same audit with nothing left to infer about the columns."""
    precedent: Precedent


def judged_table(raw: RawTable, spec: Spec, precedent: Precedent) -> Judged:
    if roles := roles_in(raw, spec):
        # NumPy loads only here.
        from verify.audit.policies.judging import judged_policies

        return Judged(judged_policies(raw, roles, spec), Spec(interest=spec.interest), precedent)
    plain = laid_out(raw, spec)
    with ctx.workprec(_bits(plain)):
        tried = {}
        for layout in _layouts(raw, plain, precedent):
            table = plain if layout in (None, _DISCOUNT) else laid_out(raw, spec, layout)  # type: ignore[arg-type]
            table = with_rates_of_discount(table) if layout == _DISCOUNT else table
            tried[layout] = table, _outcome(table, spec, precedent)
            if _is_borne_out(tried[layout][1]):
                break
        else:
            layout = None
        table, outcome = tried[layout]
        if layout == _DISCOUNT:
            note = Note(None, "the rates in its headings are rates of discount, d = i/(1 + i)")
            outcome = replace(outcome, assumptions=[note, *outcome.assumptions])
        outcome = explained(table, outcome)
        audited = with_hints(recorded(table, outcome), table, outcome)
    placements = [each.placement for each in outcome.columns if each.placement and _is_checked(each.cells)]
    unplaced = frozenset(
        {each.index for each in table.series if each.entries} - {each.series.index for each in placements}
    )
    readings = tuple(dict.fromkeys(Reading(each.column, each.method) for each in placements))
    return Judged(
        audited, _inferred(table, spec, outcome), Precedent(layout, readings, raw.headers, unplaced)
    )


def _layouts(raw: RawTable, plain: Table, precedent: Precedent) -> list[str | None]:
    """What its axes may mean beyond their headings, the likeliest first. None is nothing more."""
    found: list[str | None] = [*(UNNAMED_AXES if has_unnamed_axis(raw, plain) else ()), None]
    if any(series.at.interest for series in plain.series):
        found.append(_DISCOUNT)
    return (
        sorted(found, key=lambda each: each is None or each != precedent.layout)
        if precedent.layout
        else found
    )


def _outcome(table: Table, spec: Spec, precedent: Precedent) -> Outcome:
    relations = relations_of(table.raw, spec)
    every = [proposal(table, s, spec) for s in table.series if s.entries and s.index not in relations]
    if table.raw.headers == precedent.headers:
        every = [
            replace(said, is_worth_a_search=said.series.index not in precedent.unplaced) for said in every
        ]
    outcome = _against_truth(table, spec, [said for said in every if not said.refusal], precedent)
    refused = [passed_over(said.series, said.refusal) for said in every if said.refusal]
    outcome = replace(outcome, columns=[*outcome.columns, *refused])
    return with_relations(table, spec, relations, outcome) if relations else outcome


def _against_truth(table: Table, spec: Spec, proposals: Sequence[Proposal], precedent: Precedent) -> Outcome:
    if not proposals:
        return Outcome("nothing", [])
    is_certain = not table.by_age or any(column.kind.certain for said in proposals for column in said.columns)
    if is_certain and (outcome := _as_compound_interest(table, spec, proposals, precedent.readings)):
        return outcome
    if spec.law:
        from verify.audit.truth.placing import on_law
        from verify.audit.truth.rounded import against_stated_law

        law = spec.law_choices.chosen.law
        return against_stated_law(on_law(table, spec, proposals, law, spec.rate, precedent.readings))
    unfitted = Outcome("", [])
    if spec.fit:
        # SciPy loads only here.
        from verify.audit.truth.fitted import against_fitted_law

        if (unfitted := against_fitted_law(table, spec, proposals)).columns:
            return unfitted
    outcome = against_itself(table, spec, proposals)
    if not is_certain and not any(_is_checked(each.cells) for each in outcome.columns):
        unnamed = [said for said in proposals if said.source in ("words", "nothing")]
        outcome = _as_compound_interest(table, spec, unnamed, precedent.readings) or outcome
    return replace(outcome, findings=[*unfitted.findings, *outcome.findings], fit=unfitted.fit)


def _as_compound_interest(
    table: Table, spec: Spec, proposals: Sequence[Proposal], readings: Sequence[Reading]
) -> Outcome | None:
    # Each truth loads only when it is asked.
    from verify.audit.truth.certain import against_compound_interest

    return against_compound_interest(table, spec, proposals, readings)


def _is_checked(cells: Sequence[Comparison]) -> bool:
    return any(not cell.reason for cell in cells)


def _is_borne_out(outcome: Outcome) -> bool:
    cells = [cell for column in outcome.columns for cell in column.cells]
    return 2 * sum(not cell.reason and not cell.contradicted for cell in cells) > len(cells) > 0


def _bits(table: Table) -> int:
    """The working precision that its digits call for, in steps that like tables share."""
    ends = (
        entry
        for series in table.series
        for entry in (*series.entries[:2], *series.entries[-2:], *spaced(series.entries, 8))
    )
    longest = max((entry.figures + min(max(-entry.place, 0), 30) for entry in ends), default=0)
    return _SPARE_BITS + 48 * (longest // 12 + 1)


def _inferred(table: Table, spec: Spec, outcome: Outcome) -> Spec:
    names = names_of(table.raw)
    keys = [name if names.count(name) == 1 else f"#{index + 1}" for index, name in enumerate(names)]
    placed = [
        each
        for each in outcome.columns
        if each.placement and _is_checked(each.cells) and not table.raw.declared
    ]
    interest = spec.interest or (None if outcome.interest is None else percent(outcome.interest))
    return Spec(
        interest=interest,
        columns={keys[each.series.index]: str(each.placement.column) for each in placed if each.placement},
    )
