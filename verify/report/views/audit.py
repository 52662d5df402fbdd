"""The audit of a table."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import asdict
from statistics import median

from verify.audit.result import AuditedCell, AuditedColumn, AuditedTable, AuditResult, Fit, Remark
from verify.report.document import JSON, Block, Bullets, Case, Heading, Paragraph, Table
from verify.report.view import View
from verify.report.wording import counted

FORMAT_VERSION = 1
CELL_KEYS = (
    "table",
    "age",
    "duration",
    "column",
    "quantity",
    "printed",
    "true",
    "units_off",
    "verdict",
    "cause",
    "follows_from",
    "could_hide",
)
_MAX_LISTED = 40
_MAX_TABLES = 20
_MAX_UNREADABLE = 3


class AuditView(View[AuditResult]):
    def title(self) -> str:
        return f"Audit of {self.result.source}"

    def blocks(self) -> list[Block]:
        tables = self.result.tables
        blocks: list[Block] = [Paragraph(headline(self.result))]
        shown = sorted(tables, key=lambda table: not (table.findings or _roots(table)))[:_MAX_TABLES]
        for table in shown:
            if len(tables) > 1:
                blocks.append(Heading(table.name))
            level = 2 + (len(tables) > 1)
            blocks += [*fault_blocks(table, level), *working_blocks(table, level)]
        if len(tables) > len(shown):
            blocks.append(Paragraph(f"{counted(len(tables) - len(shown), 'more table')}: see --format json."))
        return blocks

    def data(self) -> JSON:
        result = self.result
        return {
            "format_version": FORMAT_VERSION,
            "source": result.source,
            "sha256": result.sha256,
            "passed": result.passed,
            "summary": result.summary,
            "findings": [asdict(each) for each in result.findings],
            "assumptions": [asdict(each) for table in result.tables for each in table.assumptions],
            "hints": [asdict(each) for table in result.tables for each in table.hints],
            "tables": [_table_data(table) for table in result.tables],
            "cells": [{key: getattr(cell, key) for key in CELL_KEYS} for cell in result.cells],
        }

    def records(self) -> Table:
        values = ([getattr(cell, key) for key in CELL_KEYS] for cell in self.result.cells)
        return Table(CELL_KEYS, [["" if value is None else str(value) for value in row] for row in values])

    def cases(self) -> list[Case]:
        cases = (
            [] if self.result.checked else [Case(self.result.source, "audit", failure=headline(self.result))]
        )
        for table in self.result.tables:
            group = table.name or self.result.source
            for number, finding in enumerate(table.findings, 1):
                cases.append(Case(group, f"finding {number}", failure=_said([finding])[0]))
            for column in (each for each in table.columns if each.cells):
                wrong = [_in_a_line(cell) for cell in column.cells if cell.verdict == "wrong"]
                unchecked = all(cell.verdict == "unchecked" for cell in column.cells)
                failure = "; ".join(wrong[:_MAX_LISTED]) or None
                cases.append(
                    Case(group, column.header, failure, column.cells[0].cause if unchecked else None)
                )
        return cases


def headline(result: AuditResult) -> str:
    """The outcome in a sentence or two."""
    counts = result.summary
    total, findings = sum(counts.values()), len(result.findings)
    tally = ", ".join(f"{count:,} {verdict}" for verdict, count in counts.items() if count)
    if counts["wrong"] or findings:
        parts = [counted(counts["wrong"], "wrong cell")] * bool(counts["wrong"])
        outcome = "FAULTS: " + " and ".join(parts + [counted(findings, "finding")] * bool(findings))
    elif not result.checked:
        outcome = "NOT CHECKED: there is nothing to check the cells against"
    else:
        outcome = "No fault found" + f" in the {total - counts['unchecked']:,} cells checked" * bool(
            counts["unchecked"]
        )
    return f"{outcome}. Of {counted(total, 'cell')}: {tally or 'none'}."


def fault_blocks(table: AuditedTable, level: int) -> list[Block]:
    """What is wrong with a table. The HTML page draws the table itself after these."""
    blocks: list[Block] = [Paragraph(f"Checked against {table.basis}.")] if table.basis != "nothing" else []
    if table.findings:
        blocks += [Heading("Findings", level), Bullets(_said(table.findings, _covered(table)))]
    if roots := _roots(table):
        blocks += [Heading("Wrong cells", level), *_wrong_cells(table, roots)]
    if table.fit:
        blocks += [Heading("Constants", level), *_fit_blocks(table.fit)]
    if table.hints:
        blocks += [Heading("Hints (not verdicts)", level), Bullets(_said(table.hints))]
    return blocks


def working_blocks(table: AuditedTable, level: int) -> list[Block]:
    """How a table was read and checked."""
    blocks: list[Block] = [Heading("Columns", level), _columns(table)]
    reasons = Counter((column.header, reason) for column in table.columns for reason in _reasons(column))
    if reasons:
        remarks = [Remark(table.name, *pair) for pair in reasons]
        blocks += [Heading("Unchecked", level), Bullets(_said(remarks, list(reasons.values()))[:_MAX_LISTED])]
    if table.assumptions:
        blocks += [Heading("Assumed", level), Bullets(_said(table.assumptions))]
    return blocks


def _reasons(column: AuditedColumn) -> list[str]:
    """Why each unchecked cell is so. Of many unreadable cells only the first has its place named."""
    unchecked = [cell for cell in column.cells if cell.verdict == "unchecked"]
    unreadable = [cell for cell in unchecked if cell.source and cell.source.problem]
    if len(unreadable) <= _MAX_UNREADABLE:
        return [cell.cause or "" for cell in unchecked]
    summary = f"{unreadable[0].cause}, and others like it"
    return [summary if cell.source and cell.source.problem else cell.cause or "" for cell in unchecked]


def _covered(table: AuditedTable) -> list[int]:
    wrong = [cell for cell in table.cells if cell.verdict == "wrong"]
    findings = {cell.label: cell.finding for cell in wrong}
    counts = Counter(findings.get(cell.follows_from or cell.label) for cell in wrong)
    return [counts[index] for index in range(len(table.findings))]


def _said(remarks: Iterable[Remark], cells: list[int] | None = None) -> list[str]:
    """Each message once, after all the columns of which it is said, with the number of cells concerned."""
    columns: dict[str, list[str]] = defaultdict(list)
    counts: Counter[str] = Counter()
    for index, remark in enumerate(remarks):
        columns[remark.message] += [remark.column] if remark.column else []
        counts[remark.message] += cells[index] if cells else 0
    return [
        (f"{_listed(names)}: " if names else "")
        + message
        + f" ({counted(counts[message], 'cell')})" * bool(counts[message])
        for message, names in columns.items()
    ]


def _listed(names: list[str]) -> str:
    return ", ".join(names) if len(names) <= 12 else f"{', '.join(names[:10])} and {len(names) - 10} more"


def _roots(table: AuditedTable) -> list[AuditedCell]:
    """The wrong cells for which neither a finding nor another cell speaks."""
    wrong = (cell for cell in table.cells if cell.verdict == "wrong")
    return sorted(
        (c for c in wrong if c.finding is None and c.follows_from is None), key=lambda cell: cell.row
    )


def _wrong_cells(table: AuditedTable, roots: list[AuditedCell]) -> list[Block]:
    followers = Counter(cell.follows_from for cell in table.cells)
    worst = {id(cell) for cell in sorted(roots, key=lambda cell: -abs(cell.units_off or 1e300))[:_MAX_LISTED]}
    rows = []
    for cell in (cell for cell in roots if id(cell) in worst):
        carried = followers[cell.label]
        also = f"carried into {counted(carried, 'more cell')}" if carried else None
        cause = "; ".join(filter(None, (cell.cause, also)))
        rows.append(
            [str(cell.age), cell.column, cell.printed, cell.true or "", _units(cell.units_off), cause]
        )
    headers = ["age", "column", "printed", "true", "units off", "likely cause"]
    blocks: list[Block] = [Table(headers, rows, numeric=["age", "printed", "true", "units off"])]
    if len(roots) > len(rows):
        blocks.append(
            Paragraph(f"These are the worst {len(rows)} of {len(roots):,}; --format csv lists all.")
        )
    return blocks


def _units(off: float | None) -> str:
    return "" if off is None else f"{off:+,.1f}" if abs(off) < 1e7 else f"{off:+.2e}"


def _fit_blocks(fit: Fit) -> list[Block]:
    agreement = f"{fit.agreeing:,} of {counted(fit.cells, 'cell')} lie within 1.5 units of {fit.law}"
    if not fit.follows:
        return [Paragraph(f"At best, {agreement}.")]
    rows = [[each.name, each.value, each.lower, each.upper] for each in fit.constants]
    return [
        Paragraph(f"{agreement}. The printed digits allow:"),
        Table(["constant", "taken", "from", "to"], rows),
    ]


def _columns(table: AuditedTable) -> Table:
    verdicts = [
        v
        for v in ("ok", "last-digit", "explained", "wrong", "unchecked")
        if any(c.verdict == v for c in table.cells)
    ]
    hiding = [_hiding(column) for column in table.columns]
    uncertain = any(each not in ("", "1.5") for each in hiding)
    headers = ["column", "holds", "precision", *verdicts, *["could hide (units)"] * uncertain]
    rows = []
    for column, hidden in zip(table.columns, hiding, strict=True):
        counts: Counter[str] = Counter(cell.verdict for cell in column.cells)
        tally = [f"{counts[verdict]:,}" if counts[verdict] else "" for verdict in verdicts]
        holds = column.quantity or ("?" if column.cells else "text")
        rows.append([column.header, holds, column.precision, *tally, *[hidden] * uncertain])
    return Table(headers, rows, numeric=headers[3:])


def _hiding(column: AuditedColumn) -> str:
    """How large a slip could go unseen in a typical cell and, if that is much more, in the worst."""
    sizes = [cell.could_hide for cell in column.cells if cell.could_hide]
    if not sizes:
        return ""
    usual, most = (
        f"{size:,.0f}" if 10 <= size < 1e7 else f"{size:.2g}" for size in (median(sizes), max(sizes))
    )
    return f"{usual}, at most {most}" if max(sizes) > 2 * median(sizes) else most


def _in_a_line(cell: AuditedCell) -> str:
    return f"age {cell.age}: printed {cell.printed}, true {cell.true}" + f" ({cell.cause})" * bool(cell.cause)


def _table_data(table: AuditedTable) -> JSON:
    columns = [
        {
            "column": column.header,
            "quantity": column.quantity,
            "precision": column.precision,
            "could_hide": max((cell.could_hide for cell in column.cells if cell.could_hide), default=None),
        }
        for column in table.columns
    ]
    return {
        "table": table.name,
        "basis": table.basis,
        "fit": table.fit and asdict(table.fit),
        "columns": columns,
    }
