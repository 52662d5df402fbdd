"""The audit from end to end: read, lay out, place, judge, explain."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from itertools import pairwise
from typing import Any

from flint import ctx

from references.errors import InputError
from references.exact import Number, one_of
from references.laws.base import Law
from references.laws.derived import Select
from verify.audit.age_groups import leave_out_open_group, read_groups_as_ages
from verify.audit.by_law import place_on_law
from verify.audit.by_table import audit_by_table
from verify.audit.comparing import Placed
from verify.audit.hints import find_hints
from verify.audit.layout import Series, laid_out, names_of
from verify.audit.ledger import Ledger, plain_age
from verify.audit.recognising import Proposal, proposal
from verify.audit.result import AuditResult, Remark
from verify.audit.rounded import judge_on_stated_law
from verify.audit.spec import Spec, read_spec
from verify.smoothness.model import Column, Kind
from verify.tables.basis.choices import LawChoices, as_text
from verify.tables.read import RawTable, Source, read_tables

_RATES: dict[str, Kind] = {"survivors": "l", "death_probability": "q", "survival": "p"}
_RANGE = re.compile(r"\d+\s*[-\u2013]\s*\d+")


def audit(
    source: "Source | None" = None,
    *,
    law: Law | str | os.PathLike[str] | None = None,
    interest: Number | None = None,
    select: Select | str | None = None,
    fit: str | None = None,
    rounded: str | Sequence[str] | None = None,
    age: str | tuple[Number, Number] | None = None,
    radix: Number | None = None,
    assumption: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    law_sheet: str | int | None = None,
    law_column: str | None = None,
    between: str | None = None,
    close_at: Number | None = None,
    age_rating: Number | None = None,
    mortality: Number | None = None,
    improvement: str | os.PathLike[str] | None = None,
    improvement_sheet: str | int | None = None,
    improvement_column: str | None = None,
    base_year: Number | None = None,
    born: Number | None = None,
    year: Number | None = None,
    selected_at: Number | None = None,
    spec: Spec | str | os.PathLike[str] | None = None,
) -> AuditResult:
    """Judge every cell of the tables in `source`: a path, an open file, bytes or a pandas DataFrame.

    The truth is `law`, or the law that `fit` recovers, or with neither the table's own l or q. The keywords
    are the options of `verify audit`, and override those of `spec`. A float among them means its shortest
    decimal, so that 0.05 is 5%.

    >>> table = b"x,qx\\n64,0.005288\\n65,0.005951\\n66,0.006619\\n"
    >>> result = audit(table, law="makeham:A=0.00022,B=2.7e-6,c=1.124")
    >>> [(cell.label, cell.corrected, cell.cause) for cell in result.wrong]
    [('qx at age 65', '0.005915', 'transposed digits (51 for 15)')]
    """
    adjustments = {
        "law_sheet": law_sheet,
        "law_column": law_column,
        "between": between,
        "close_at": close_at,
        "age_rating": age_rating,
        "mortality": mortality,
        "improvement": improvement,
        "improvement_sheet": improvement_sheet,
        "improvement_column": improvement_column,
        "base_year": base_year,
        "born": born,
        "year": year,
        "selected_at": selected_at,
    }
    given: dict[str, Any] = {
        **{name: as_text(value, name) for name, value in adjustments.items()},
        "law": os.fspath(law) if isinstance(law, os.PathLike) else law and str(law),
        "interest": as_text(interest, "interest"),
        "select": select and str(select),
        "fit": fit,
        "rounded": rounded if rounded is None or isinstance(rounded, str) else ",".join(rounded),
        "age": "..".join(as_text(end, "age") or "" for end in age)
        if isinstance(age, tuple | list)
        else as_text(age, "age"),
        "radix": as_text(radix, "radix"),
        "assumption": assumption,
        "encoding": encoding,
        "separator": separator,
        "decimal": decimal,
        "sheet": None if sheet is None else str(sheet),
    }
    stored = spec if isinstance(spec, Spec) else Spec() if spec is None else read_spec(spec)
    if law or fit:
        stored = replace(stored, **asdict(LawChoices()), fit=None, rounded=stored.rounded if law else None)
    chosen = replace(stored, **{key: value for key, value in given.items() if value is not None})
    chosen = replace(chosen, columns={**stored.columns, **(columns or {})})
    if source is None and chosen.file is None:
        raise InputError("name a table to audit, or a spec that names one")
    if source is not None:
        is_path = isinstance(source, str | os.PathLike) and source != "-"
        chosen = replace(chosen, file=os.fspath(source) if is_path else None)  # type: ignore[arg-type]
    chosen.validate()
    return _audited(read_tables(chosen.file if source is None else source, chosen.reading), chosen)


def _audited(tables: list[RawTable], spec: Spec) -> AuditResult:
    names = [name for raw in tables for name in names_of(raw)]
    numbers = {f"#{index + 1}" for raw in tables for index in range(len(raw.headers))}
    for header in spec.columns.keys() - numbers:
        one_of(header, "the header in --column", dict.fromkeys(names))
    done, inferred = [], []
    for raw in tables:
        ledger = _ledger_of(raw, spec)
        inferred.append(_inferred(ledger))
        with ctx.workprec(ledger.layout.bits):
            done.append(ledger.closed())
    # One spec serves all tables of a file, so it keeps only what they have in common.
    columns = {
        k: v for k, v in inferred[0].columns.items() if all(each.columns.get(k) == v for each in inferred)
    }
    interest = inferred[0].interest if len({each.interest for each in inferred}) == 1 else spec.interest
    filled = replace(spec, interest=interest, columns={**columns, **spec.columns})
    return AuditResult(tables[0].source, tables[0].sha256, tuple(done), filled)


def _ledger_of(raw: RawTable, spec: Spec) -> Ledger:
    read_groups_as_ages(raw)
    layout = laid_out(raw, spec)
    ledger = Ledger(layout, spec)
    ledger.assumptions += [Remark(raw.name, None, note) for note in raw.notes]
    ledger.findings += [Remark(raw.name, header, message) for header, message in layout.faults]
    proposals: dict[Series, Proposal] = {}
    for series in layout.series:
        said = proposal(layout, series, spec)
        if not said.columns:
            _set_words_aside(ledger, series)
        for column in said.columns[:1]:
            leave_out_open_group(layout, series, column)
        unreadable = [(row, cell) for row, cell, _ in series.left_out if cell.problem]
        if said.refusal:
            ledger.pass_over(series, said.refusal)
        elif series.entries:
            proposals[series] = said
            for row, cell in unreadable[:10] if len(unreadable) <= len(series.entries) else ():
                where = f"{raw.place(cell)}, age {plain_age(layout.ages[row])}"
                ledger.find(series, f"unreadable cell {cell.text!r} at {where}: {cell.problem}")
    with ctx.workprec(layout.bits):
        layout.make_balls()
        _judge(ledger, proposals)
    return ledger


def _set_words_aside(ledger: Ledger, series: Series) -> None:
    """Where the heading names no quantity and words outnumber the rest, they are no garbled numbers."""
    words = {cell for _, cell, _ in series.left_out if cell.problem and _is_wordy(cell.text)}
    if 2 * len(words) > len(series.entries) + len(series.left_out):
        series.is_text = True
        series.left_out = [each for each in series.left_out if each[1] not in words]
        ledger.assume(series, "taken as text, which is not counted among the cells")


def _is_wordy(text: str) -> bool:
    """`0.O12` and `#DIV/0!` are numbers gone wrong; `note 12` and `20-24` are not."""
    if not text or text.startswith(("#", "=")):
        return False
    return 2 * sum(map(str.isdigit, text)) <= len(text) or bool(_RANGE.fullmatch(text))


def _judge(ledger: Ledger, proposals: dict[Series, Proposal]) -> None:
    spec = ledger.spec
    if proposals and spec.law:
        return judge_on_stated_law(place_on_law(ledger, proposals, spec.law_choices.chosen.law, spec.rate))
    if proposals and spec.fit:
        # NumPy and SciPy load only here.
        from verify.audit.fitting import judge_on_fitted_law

        if judge_on_fitted_law(ledger, proposals):
            return None
    audit_by_table(ledger, proposals)
    for placed in ledger.placed.values():
        if placed.column.kind.name == "survivors" and placed.column.term is None and not placed.column.select:
            _find_rising_survivors(ledger, placed)
    lone = [p for s, p in ledger.placed.items() if all(r.verdict == "unchecked" for r in ledger.rulings[s])]
    hints, limits, ledger.screened = find_hints(ledger.layout.raw.name, [_as_printed(each) for each in lone])
    ledger.hints += hints
    ledger.assumptions += limits
    return None


def _as_printed(placed: Placed) -> Column:
    entries, column = placed.series.entries, placed.column
    return Column(
        placed.series.header,
        [plain_age(entry.age) or 0 for entry in entries],
        [entry.cell.number or "" for entry in entries],
        _RATES.get(column.kind.name, "value"),
        [10.0 ** min(entry.place, 300) for entry in entries],
        column.scale,
        column.duration if column.select else None,
    )


def _find_rising_survivors(ledger: Ledger, placed: Placed) -> None:
    pairs = pairwise(zip(placed.series.entries, ledger.rulings[placed.series], strict=True))
    ages = [
        str(plain_age(later.age))
        for (entry, ruling), (later, next_ruling) in pairs
        if later.interval() > entry.interval() and "wrong" not in (ruling.verdict, next_ruling.verdict)
    ]
    if ages:
        ledger.find(
            placed.series, f"the number living rises at age {', '.join(ages[:5])}" + ", ..." * (len(ages) > 5)
        )


def _inferred(ledger: Ledger) -> Spec:
    """The choices that would give the same audit with nothing left to infer about the columns."""
    raw, names = ledger.layout.raw, names_of(ledger.layout.raw)
    keys = [name if names.count(name) == 1 else f"#{index + 1}" for index, name in enumerate(names)]
    columns = {keys[series.index]: str(placed.column) for series, placed in ledger.placed.items()}
    return Spec(interest=ledger.spec.interest or ledger.interest, columns={} if raw.declared else columns)
