"""The audited table handed back: mended, or as a workbook with its faults marked."""

from verify.audit.result import AuditedCell, AuditResult, Remark
from verify.tables.read import RawTable, Source

__all__ = ["as_workbook", "mended_copy"]


def mended_copy(source: Source, result: AuditResult, suffix: str = "") -> bytes:
    """`source` with each wrong cell replaced by its true value, at the scale and precision of its column."""
    from verify.tables.write import corrected_copy

    values = {cell.source: cell.corrected for cell in result.wrong if cell.source and cell.corrected}
    followers = {cell.source for cell in result.wrong if cell.source and cell.follows_from}
    return corrected_copy(source, _raw_tables(result), values, suffix=suffix, followers=followers)


def as_workbook(result: AuditResult) -> bytes:
    """An xlsx file of the tables, in which every cell that is not `ok` is marked and commented."""
    from verify.tables.write import Mark, marked_workbook

    cells = (cell for cell in result.cells if cell.verdict != "ok")
    marks = {cell.source: Mark(cell.verdict, _comment(cell)) for cell in cells if cell.source}
    notes = [", ".join(f"{count} {verdict}" for verdict, count in result.summary.items())]
    for table in result.tables:
        notes.append(f"{table.name or result.source} was checked against {table.basis}")
        for title, remarks in (
            ("Finding", table.findings),
            ("Hint", table.hints),
            ("Assumed", table.assumptions),
        ):
            notes += [_note(title, remark) for remark in remarks]
    return marked_workbook(_raw_tables(result), marks, notes)


def _raw_tables(result: AuditResult) -> list[RawTable]:
    return [table.raw for table in result.tables if table.raw]


def _comment(cell: AuditedCell) -> str:
    return "; ".join(filter(None, (cell.true and f"true value {cell.true}", cell.cause)))


def _note(title: str, remark: Remark) -> str:
    return ": ".join(filter(None, (title, remark.table, remark.column, remark.message)))
