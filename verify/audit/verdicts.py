"""The one place where a cell gets its verdict, and the record of a table that holds them all."""

import math
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from flint import arb

from verify.audit.cells.layout import names_of
from verify.audit.cells.model import NOWHERE, Coordinates, Entry, Note, Table, plain_age
from verify.audit.judge import Verdict
from verify.audit.result import AuditedCell, AuditedColumn, AuditedTable, Remark
from verify.audit.truth.comparison import (
    LAST_DIGIT,
    ROUNDING,
    ComparedColumn,
    Comparison,
    Outcome,
    passed_over,
)

UNPLACED = "nothing shows what the column holds; name it with --column"
_NO_BASIS = "nothing in the table bears on it; give its basis with --law, or say what it is with --column"
_EXTRA_DIGITS = 3
_LONGEST_VALUE = 4_000


def verdict_of(cell: Comparison) -> Verdict:
    if cell.reason:
        return "unchecked"
    if cell.contradicted:
        return "wrong"
    distance = 0 if cell.allowed else abs(cell.off)
    return "ok" if distance <= ROUNDING else "last-digit" if distance <= LAST_DIGIT else "explained"


def recorded(table: Table, outcome: Outcome) -> AuditedTable:
    raw, found = table.raw, {each.series: each for each in outcome.columns}
    columns = [
        found.get(series) or passed_over(series, _NO_BASIS if outcome.basis == "nothing" else UNPLACED)
        for series in table.series
        if series.entries or series.omitted or series.is_text
    ]
    with_cells = sorted(
        (cell.finding for column in columns for cell in column.cells if cell.finding),
        key=lambda note: note.column is None,
    )
    findings = {
        note: j for j, note in enumerate(dict.fromkeys([*table.findings, *outcome.findings, *with_cells]))
    }
    texts = [
        Note(s.header, "taken as text, which is not counted among the cells")
        for s in table.series
        if s.is_text
    ]
    audited = tuple(_column(table, column, findings) for column in columns)
    tolerant = [
        a for a, c in zip(audited, columns, strict=True) if any(e.tolerance for e in c.series.entries[:1])
    ]
    read = [Note(None, note) for note in raw.notes]
    assumptions = dict.fromkeys([*read, *texts, *outcome.assumptions, *differences(tolerant)])
    names = names_of(raw)
    labels = zip(*(raw.texts(index) for index in _shown_axes(table)), strict=True)
    return AuditedTable(
        raw.name,
        outcome.basis,
        ", ".join(names[index] for index in _shown_axes(table)),
        tuple(map(", ".join, labels)) or ("",) * len(table.rows),
        audited,
        tuple(Remark(raw.name, *note) for note in findings),
        tuple(Remark(raw.name, *note) for note in assumptions),
        fit=outcome.fit,
        raw=raw,
    )


def _shown_axes(table: Table) -> Sequence[int]:
    return table.axes if table.is_grid else table.axes[:1]


def _column(table: Table, compared: ComparedColumn, findings: dict[Note, int]) -> AuditedColumn:
    series, column = compared.series, compared.placement and compared.placement.column
    title = column.title if column else "text" if series.is_text else "not placed"
    cells = tuple(sorted(cells_of(table, compared, findings), key=lambda cell: cell.row))
    misses = [
        cell.off * 10.0 ** min(entry.place, 300)
        for entry, cell in zip(series.entries, compared.cells, strict=True)
        if not cell.reason
    ]
    misses = [miss for miss in misses if abs(miss) < 1e300]
    return AuditedColumn(
        series.header,
        series.index,
        str(column) if column else compared.formula,
        compared.formula or title,
        series.precision,
        cells,
        max(misses, key=abs, default=None),
        math.fsum(misses) if misses else None,
    )


def differences(columns: Iterable[AuditedColumn]) -> Iterator[Note]:
    for column in columns:
        if (largest := column.largest_difference) is not None:
            sizes = f"the largest is {largest:+,.6g} and the total {column.total_difference:+,.6g}"
            yield Note(None, f"of the differences in {column.header}, printed minus true, {sizes}")


def cells_of(table: Table, compared: ComparedColumn, findings: dict[Note, int]) -> Iterator[AuditedCell]:
    series, placed, raw = compared.series, compared.placement, table.raw
    column = placed.column if placed else None
    quantity, header = str(column) if column else compared.formula, series.header
    duration = column.duration if column and (column.select or column.duration) else None
    shared = series.at
    if placed and column and column.kind.discounted:
        shared = shared.over(Coordinates(interest=placed.rate))
    by_term = bool(column and column.kind.certain)

    def placed_at(row: int) -> tuple[float | None, int | None, Coordinates]:
        age, at = table.rows[row][:2]
        if by_term and isinstance(age, int):
            return None, None, at._replace(term=age)
        own = (series.at if at is NOWHERE else at.over(series.at)).duration
        return plain_age(age), duration if own is None else own, at

    for index, (entry, cell) in enumerate(zip(series.entries, compared.cells, strict=True)):
        verdict, (age, since, at) = verdict_of(cell), placed_at(entry.row)
        model = _in_step(series.entries, index) if cell.contradicted else entry
        yield AuditedCell(
            raw.name,
            age,
            since,
            header,
            quantity,
            entry.cell.text,
            None if cell.reason else _decimal(cell.true, model, _EXTRA_DIGITS),
            None if cell.reason or cell.off != cell.off else round(cell.off, 2) + 0.0,
            verdict,
            cell.reason or (None if verdict == "ok" else cell.cause),
            cell.follows_from,
            None
            if cell.reason or not cell.could_hide
            else math.ceil(min(cell.could_hide, 1e300) * 10 - 1e-6) / 10,
            _decimal(cell.true, model) if verdict == "wrong" else None,
            None if cell.finding is None else findings[cell.finding],
            entry.row,
            entry.cell,
            cell.contradicted_by,
            (raw, at, shared),
        )
    for row, source, reason in series.omitted:
        age, since, at = placed_at(row)
        unchecked = (raw.name, age, since, header, quantity, source.text, None, None)
        yield AuditedCell(
            *unchecked, "unchecked", reason, row=row, source=source, _position=(raw, at, shared)
        )


def _in_step(entries: Sequence[Entry], index: int) -> Entry:
    """The entry, or a neighbour if a slip has given it a last place unlike theirs."""
    beside = [entries[j] for j in (index - 1, index + 1) if 0 <= j < len(entries)]
    alike = any(other.place == entries[index].place for other in beside)
    return entries[index] if alike or not beside else beside[0]


def _decimal(true: arb | float, entry: Entry, extra: int = 0) -> str | None:
    """The middle of `true`, rounded to `extra` digits past the entry's last place and written as it is."""
    with_exponent = "e" in (entry.cell.number or "")
    if isinstance(true, float):
        if not math.isfinite(true):
            return None
        if entry.place <= extra and not with_exponent:
            return f"{true:z.{extra - entry.place}f}"
        true = arb(true)
    scaled = (true / entry.unit * 10**extra).mid()
    if not abs(scaled) < 1e300 and not abs(scaled) < arb(10) ** _LONGEST_VALUE:
        return None
    count = (scaled + 0.5).mid().floor().mid().unique_fmpz()
    return format(Decimal(f"{count}e{entry.place - extra}"), "e" if with_exponent else "f")
