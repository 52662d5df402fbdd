"""The audited table handed back: mended, or as a workbook with its faults marked."""

from dataclasses import replace
from pathlib import Path

from verify.audit.result import AuditedCell, AuditResult, AuditsResult, Remark
from verify.tables.read import RawTable, Source

__all__ = ["as_workbook", "mended_copy"]


def mended_copy(source: Source, result: AuditResult, suffix: str = "") -> bytes:
    """`source` with each wrong cell replaced by its true value, at the scale and precision of its column."""
    from verify.tables.write import corrected_copy

    values = {cell.source: cell.corrected for cell in result.wrong if cell.source and cell.corrected}
    followers = {cell.source for cell in result.wrong if cell.source and cell.follows_from}
    return corrected_copy(source, _raw_tables(result), values, suffix=suffix, followers=followers)


def as_workbook(result: AuditResult | AuditsResult) -> bytes:
    """An xlsx file of the tables, in which every cell that is not `ok` is marked and commented."""
    from verify.tables.write import Mark, marked_workbook

    audits = result.audits if isinstance(result, AuditsResult) else [result]
    cells = (cell for each in audits for cell in each.cells if cell.verdict != "ok")
    marks = {cell.source: Mark(cell.verdict, _comment(cell)) for cell in cells if cell.source}
    notes = [", ".join(f"{count} {verdict}" for verdict, count in result.summary.items())]
    notes += result.refused.values() if isinstance(result, AuditsResult) else ()
    sheets = []
    for source, table in ((each.source, table) for each in audits for table in each.tables):
        name = f"{Path(source).name} {table.name}".strip() if len(audits) > 1 else table.name
        sheets += [replace(table.raw, name=name)] if table.raw else []
        notes.append(f"{name or source} was checked against {table.basis}")
        for title, remarks in (
            ("Finding", table.findings),
            ("Hint", table.hints),
            ("Assumed", table.assumptions),
        ):
            notes += [_note(title, name, remark) for remark in remarks]
    return marked_workbook(sheets, marks, notes)


def _raw_tables(result: AuditResult) -> list[RawTable]:
    return [table.raw for table in result.tables if table.raw]


def _comment(cell: AuditedCell) -> str:
    return "; ".join(filter(None, (cell.true and f"true value {cell.true}", cell.cause)))


def _note(title: str, table: str, remark: Remark) -> str:
    return ": ".join(filter(None, (title, table, remark.column, remark.message)))
