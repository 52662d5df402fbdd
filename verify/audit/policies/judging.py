"""A file of policies, from its columns to its record."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from flint import ctx

from references.errors import InputError, PrecisionError
from verify.audit.cells.layout import declared_as
from verify.audit.cells.model import Entry, Note, Series
from verify.audit.explain.causes import slip_in
from verify.audit.policies.derived import Derived
from verify.audit.policies.portfolio import Indices, OnDemand, Portfolio
from verify.audit.policies.recognising import recognised, sample_of
from verify.audit.policies.roles import Roles
from verify.audit.policies.screening import PolicyCells, PolicyColumn
from verify.audit.policies.values import NO_INTEREST, Meaning, Values
from verify.audit.recognise.proposals import Proposal
from verify.audit.recognise.ranking import EVIDENCE, Placement
from verify.audit.relations.comparing import GIVEN, Relation, relations_of, taken_as_given
from verify.audit.result import AuditedColumn, AuditedTable, Remark
from verify.audit.spec import SKIP, Spec
from verify.audit.truth.comparison import WITNESSES, Comparison, beside
from verify.audit.verdicts import UNPLACED, differences
from verify.quantities.columns import Column, column_named, readings
from verify.tables.model import RawTable

_BITS = 160
_WIDEST = 1e-3
"""In units of the last place, of an enclosure that is to pass a cell."""
_MANY = 0.2
"""If more than this share of a column is wrong, the cause is no slip of copying."""
_MOST_PRODUCTS, _MOST_UNREADABLE, _MOST_EXPLAINED = 200, 10, 5_000
_MOST_MIXED = 3
_ADVICE = "if a column tells products apart, name it with --column HEADER=product"
_NO_LAW = "a file of policies needs its basis; give it with --law"


def judged_policies(raw: RawTable, roles: Roles, spec: Spec) -> AuditedTable:
    if spec.fit or spec.rounded:
        raise InputError(
            "a file of policies is audited against --law as it stands, without --fit or --rounded"
        )
    with ctx.workprec(_BITS), np.errstate(all="ignore"):
        policies, relations = Portfolio(raw, roles, spec), relations_of(raw, spec)
        if len(policies.products) > _MOST_PRODUCTS:
            names = ", ".join(policies.names[index] for index in roles.products)
            raise InputError(
                f"{names}: more than {_MOST_PRODUCTS} products; leave one out with --column HEADER=skip"
            )
        values = Values(policies) if spec.law else None
        free = [index for index in range(len(raw.headers)) if index not in roles.indices]
        texts = [index for index in free if _is_text(raw, index, spec)]
        columns = {index: PolicyColumn(policies, index) for index in free if index not in texts}
        inputs = {index for relation in relations.values() for index in relation.inputs}
        notes = [Note(None, note) for note in (*raw.notes, *_how_read(policies, values))]
        notes += [
            Note(policies.names[j], "taken as text, which is not counted among the cells") for j in texts
        ]
        for index, column in columns.items():
            if index not in relations:
                notes += _against_basis(column, values, GIVEN if index in inputs else UNPLACED)
        for index, relation in relations.items():
            notes += _against_formula(columns[index], relation, values, columns)
        for column in columns.values():
            _explain(column)
        return _recorded(policies, list(columns.values()), _basis(values, bool(relations)), notes, values)


def _is_text(raw: RawTable, index: int, spec: Spec) -> bool:
    cells = [cell for row in raw.rows[:200] if not (cell := row[index]).blank]
    is_meant = declared_as(raw, index, spec) not in (None, SKIP) or readings(raw.headers[index])
    return 2 * sum(cell.number is None for cell in cells) > len(cells) and not is_meant


def _valued(column: PolicyColumn, rows: Indices, but: str = "") -> Indices:
    """Those of the rows that have a number and can be valued. The others get their reason."""
    rows = column.filled(rows)
    for reason, is_faulty in column.policies.faults.items():
        if reason.startswith(but) and is_faulty[rows].any():
            column.mark(rows[is_faulty[rows]], Comparison(reason=reason))
            rows = rows[~is_faulty[rows]]
    return rows


def _groups(values: Values) -> Iterator[tuple[str, str, Indices]]:
    """By product; and by sex too where one law is given for both, since it may suit only one."""
    each = values.policies
    for product, rows in each.products:
        if values.by_sex or not 1 < len(each.sexes) <= WITNESSES:
            yield product, "", rows
            continue
        parts = [(sex, rows[each.sex[rows] == code]) for code, sex in enumerate(each.sexes)]
        yield from ((product, sex, part) for sex, part in sorted(parts, key=lambda pair: -len(pair[1])))


def _against_basis(column: PolicyColumn, values: Values | None, unplaced: str) -> Iterator[Note]:
    policies, spec = column.policies, column.policies.spec
    stated = declared_as(policies.raw, column.index, spec)
    if stated == SKIP or values is None:
        reason = "skipped, as --column asks" if stated == SKIP else GIVEN if unplaced == GIVEN else _NO_LAW
        column.mark(column.filled(np.arange(policies.size)), Comparison(reason=reason))
        return
    named = [column_named(stated)] if stated else readings(policies.raw.headers[column.index])
    found: dict[str, Meaning] = {}
    for product, sex, rows in _groups(values):
        if not len(rows := _valued(column, rows)):
            continue
        entries = [column.entry(row) for row in sample_of(values, rows)]
        trial = recognised(values, entries, named, bool(stated), list(dict.fromkeys(found.values())))
        meaning = trial.meaning if trial and (stated or trial.is_believed) else None
        # Too few to tell a slip from another law, so they go with the rest unless the user picked one table.
        if product in found and len(rows) < WITNESSES and not (spec.law_column or spec.law_sheet):
            meaning = found[product]
        if meaning:
            found.setdefault(product, meaning)
            _place(column, rows, meaning.column, None)
            in_floats = partial(lambda m, rows: (values.floats(m, rows), np.zeros(len(rows))), meaning)
            column.judge(rows, in_floats, partial(_compared, values, meaning), values.cost)
            for _ in range(0 if stated else _MOST_MIXED):
                if not _set_apart_another_product(column, rows, values, meaning):
                    break
            yield Note(column.header, f"taken as {meaning.title}" + (f", for {product}" if product else ""))
        elif product in found:
            reason = f"the law gives the values of the other sex, and not those of the sex {sex}"
            column.mark(rows, Comparison(reason=reason))
        elif trial and trial.is_near:
            reason = (
                f"it is near the {trial.meaning.title}, but misses it in many cells; allow for that with "
                "--tolerance, or say what it is with --column"
            )
            column.mark(rows, Comparison(reason=reason, finding=Note(column.header, reason)))
        else:
            column.mark(rows, Comparison(reason=_why_unplaced(values, entries[0], named, unplaced)))


def _set_apart_another_product(column: PolicyColumn, rows: Indices, values: Values, usual: Meaning) -> bool:
    """Cells that all hold another quantity may be right for their policies, so they are not blamed."""
    wrong = column.where(lambda found: found.contradicted, rows)
    entries = [column.entry(row) for row in sample_of(values, wrong)]
    trial = recognised(values, entries, (), False, ()) if len(wrong) >= WITNESSES else None
    if not trial or trial.share * len(entries) < WITNESSES or trial.evidence < EVIDENCE:
        return False
    if trial.meaning.column.scale != usual.column.scale:
        return False
    fitting = [row for row in wrong.tolist() if _compared(values, trial.meaning, column.entry(row)).fits]
    reason = f"some cells hold the {trial.meaning.title}, unlike the rest; {_ADVICE}"
    column.mark(np.array(fitting, np.intp), Comparison(reason=reason, finding=Note(column.header, reason)))
    return True


def _why_unplaced(values: Values, entry: Entry, named: Sequence[Column], otherwise: str) -> str:
    if values.rate is None and entry.at.interest is None and otherwise != GIVEN:
        return NO_INTEREST
    if not named or otherwise == GIVEN:
        return otherwise
    reason = _compared(values, Meaning(named[0]), entry).reason
    return (
        reason or "the basis gives nothing like its numbers; check the basis, or give a formula with --column"
    )


def _place(column: PolicyColumn, rows: Indices, quantity: Column | None, formula: str | None) -> None:
    said = Proposal(Series(column.header, column.index, "", ()))
    column.placed[rows] = len(column.placements)
    column.placements.append(
        (Placement(said, quantity, column.policies.spec.rate) if quantity else None, formula)
    )


def _compared(values: Values, meaning: Meaning, entry: Entry) -> Comparison:
    try:
        found = beside(entry, values.exact(meaning, entry.row))
    except (InputError, PrecisionError) as error:
        return Comparison(reason=str(error))
    if found.spread > _WIDEST and not (found.contradicted or found.allowed):
        return Comparison(reason="the enclosure of the true value stays too wide to decide")
    return found


def _against_formula(
    column: PolicyColumn, relation: Relation, values: Values | None, columns: dict[int, PolicyColumn]
) -> list[Note]:
    policies = column.policies
    is_valued = any(isinstance(operand, Column) for operand in relation.operands.values())
    rows = _valued(column, np.arange(policies.size), "" if is_valued else "outside")
    derived = Derived(relation, policies, values, columns)
    _place(column, rows, None, relation.formula.text)
    column.judge(rows, derived.in_floats, derived.in_arb, values.cost if values and is_valued else 1)
    unconfirmed = [
        columns[j].header for j in relation.inputs if j in columns and np.isnan(columns[j].true).all()
    ]
    return taken_as_given(column.header, unconfirmed)


def _explain(column: PolicyColumn) -> None:
    """Name the likely slips, or say once that the wrong cells are too many for that."""
    rows = column.where(lambda found: found.is_unexplained, np.arange(column.policies.size)).tolist()
    checked = int(np.isfinite(column.true).sum())
    finding = None
    if len(rows) > max(_MANY * checked, _MOST_UNREADABLE):
        finding = Note(column.header, f"{len(rows):,} of {checked:,} cells disagree; {_ADVICE}")
    for row in rows if finding else rows[:_MOST_EXPLAINED]:
        found = column.known[column.codes[row]]
        cause = "much of the column disagrees" if finding else slip_in(column.entry(row), found)
        column.known[column.codes[row]] = found._replace(cause=cause, finding=finding)


def _how_read(policies: Portfolio, values: Values | None) -> Iterator[str]:
    roles = {index: role for role, index in policies.roles.columns.items()}
    roles |= dict.fromkeys(policies.roles.products, "product")
    words = {"policy": "identifier", "row": "number of the row", "attained": "attained age"}
    said = [
        f"{policies.names[j]} as the {words.get(roles[j], roles[j].replace('_', ' '))}" for j in sorted(roles)
    ]
    yield f"each row stands alone, as a policy does{', with ' if said else ''}{', '.join(said)}"
    if values and not values.by_sex and len(policies.sexes) > 1:
        yield "one law serves all sexes"


def _basis(values: Values | None, with_formulas: bool) -> str:
    laws = dict(zip(values.policies.sexes, values.bases, strict=True)) if values else {}
    by_sex = bool(values and values.by_sex)
    parts = [f"{basis} for the sex {sex}" if by_sex else str(basis) for sex, basis in laws.items() if basis]
    return (
        " and ".join([*dict.fromkeys(parts), *(["the formulas given"] if with_formulas else [])]) or "nothing"
    )


def _recorded(
    policies: Portfolio, columns: list[PolicyColumn], basis: str, notes: list[Note], values: Values | None
) -> AuditedTable:
    raw, found = policies.raw, []
    for column in columns:
        rows = column.unreadable[np.isfinite(policies.age[column.unreadable])]
        for cell in (raw.rows[row][column.index] for row in rows[:_MOST_UNREADABLE].tolist()):
            found.append(Note(column.header, f"unreadable cell {cell.text!r} at {raw.place(cell)}"))
        found += [each.finding for each in column.known if each.finding]
    findings = {note: index for index, note in enumerate(dict.fromkeys(found))}
    audited = tuple(filter(lambda column: column.cells, (_column(each, findings) for each in columns)))
    for each in audited:
        if blanks := policies.size - len(each.cells):
            notes.append(Note(each.header, f"blank in {blanks:,} of {policies.size:,} rows"))
    notes += differences(audited)
    if screened := sum(column.screened for column in columns):
        how = "the fast path" if values and values.is_fast else "arithmetic in floats"
        notes.append(
            Note(None, f"{how} passed {screened:,} cells that are clearly right; Arb decided the others")
        )
    return AuditedTable(
        raw.name,
        basis,
        policies.names[policies.roles.columns["policy"]] if policies.has("policy") else "line",
        OnDemand(range(policies.size), policies.label),
        audited,
        tuple(Remark(raw.name, *note) for note in findings),
        tuple(Remark(raw.name, *note) for note in dict.fromkeys(notes)),
        raw=raw,
        laws=tuple(values.by_sex.values()) if values else (),
    )


def _column(column: PolicyColumn, findings: dict[Note, int]) -> AuditedColumn:
    held = [
        (formula, formula) if p is None else (str(p.column), p.column.title)
        for p, formula in column.placements
    ]
    quantities, titles = ("; ".join(dict.fromkeys(filter(None, texts))) for texts in zip(*held, strict=True))
    misses = column.printed - column.true
    misses = misses[np.abs(misses) < 1e300]
    return AuditedColumn(
        column.header,
        column.index,
        quantities or None,
        titles or "not placed",
        "; ".join(dict.fromkeys(column.precisions)),
        PolicyCells(column, findings),
        float(misses[np.abs(misses).argmax()]) if len(misses) else None,
        math.fsum(misses.data) if len(misses) else None,
    )
