"""What is wrong with the tables of a file."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from verify.audit.result import AuditedCell, AuditedTable, Fit
from verify.report.document import Block, Bullets, Heading, Paragraph, Table
from verify.report.views.audit.headings import short_headings
from verify.report.views.audit.remarks import said
from verify.report.wording import counted

MOST_LISTED = 1_000
"""Wrong cells. Nobody reads more, and the report says where the rest are."""
_MOST_HINTS = 8


class Leads(NamedTuple):
    """Each wrong cell of a table is a root, or is counted with a root or with a finding."""

    roots: list[AuditedCell]
    carried: Counter[int]
    """By the `id` of a root, the other wrong cells that follow from it."""
    covered: list[int]
    """For each finding, the wrong cells for which it speaks."""


def leads(table: AuditedTable) -> Leads:
    by_label = {cell.label: cell for cell in table.wrong}
    found = Leads([], Counter(), [0] * len(table.findings))
    for cell in table.wrong:
        origin = _origin(cell, by_label)
        if origin.finding is not None:
            found.covered[origin.finding] += 1
        elif origin is cell:
            found.roots.append(cell)
        else:
            found.carried[id(origin)] += 1
    found.roots.sort(key=lambda cell: cell.row)
    return found


def _origin(cell: AuditedCell, wrong: Mapping[str, AuditedCell]) -> AuditedCell:
    """The end of the chain of `follows_from`. A cell whose chain has no end stands for itself."""
    origin, seen = cell, set()
    while origin.finding is None and (earlier := wrong.get(origin.follows_from or "")):
        if id(earlier) in seen:
            return cell
        seen.add(id(earlier))
        origin = earlier
    return origin


def fault_blocks(tables: Sequence[AuditedTable], level: int = 2, *, whole: bool = False) -> list[Block]:
    """The findings, wrong cells, constants and hints. Unless `whole`, many tables share a few hints."""
    every = [leads(table) for table in tables]
    blocks: list[Block] = []
    if any(table.findings for table in tables):
        lines = _findings(tables, every)
        blocks += [Heading("Findings", level), Bullets(lines)]
    if any(each.roots for each in every):
        blocks += [Heading("Wrong cells", level), *_wrong_cells(tables, every)]
    if fits := [(table.name, table.fit) for table in tables if table.fit]:
        shown = _fit_blocks(fits[0][1]) if len(tables) == 1 else [_fits(fits)]
        blocks += [Heading("Constants", level), *shown]
    if hints := [hint for table in tables for hint in table.hints]:
        lines = said(hints, tables)
        if len(tables) > 1 and len(lines) > _MOST_HINTS and not whole:
            more = f"and {len(lines) - _MOST_HINTS:,} more; --sheet NAME shows a table's own"
            lines = [*sorted(lines, key=_strength, reverse=True)[:_MOST_HINTS], more]
        blocks += [Heading("Hints (not verdicts)", level), Bullets(lines)]
    return blocks


def _strength(hint: str) -> float:
    stated = re.search(r"; strength (\d+\.\d)", hint)
    return float(stated[1]) if stated else 0


def _findings(tables: Sequence[AuditedTable], every: Sequence[Leads]) -> list[str]:
    findings = [finding for table in tables for finding in table.findings]
    return said(findings, tables, [count for each in every for count in each.covered])


def _wrong_cells(tables: Sequence[AuditedTable], every: Sequence[Leads]) -> list[Block]:
    roots = [
        (table, cell, each.carried[id(cell)])
        for table, each in zip(tables, every, strict=True)
        for cell in each.roots
    ]
    ranked = sorted(range(len(roots)), key=lambda j: -abs(roots[j][1].units_off or 1e300))
    shown, short = [roots[j] for j in sorted(ranked[:MOST_LISTED])], short_headings(tables)
    by_age = all(cell.where == f"age {cell.age}" for _, cell, _ in shown)
    headers = [
        "table",
        "age" if by_age else "row",
        "column",
        "printed",
        "true",
        "units off",
        "likely cause",
        "place",
    ]
    rows, contradictions = [], []
    for table, cell, carried in shown:
        also = f"carried into {counted(carried, 'more cell')}" if carried else None
        cause = "; ".join(filter(None, (cell.cause, also)))
        row = str(cell.age) if by_age else cell.where
        figures = cell.printed, cell.true or "", units(cell.units_off)
        rows.append([table.name, row, short[cell.column], *figures, cause, _line_of(cell, len(tables) > 1)])
        if cell.contradicted_by:
            name = f"{table.name}: " if len(tables) > 1 else ""
            others = in_brief(cell.contradicted_by, short)
            contradictions.append(f"{name}{short[cell.column]} at {cell.where} is contradicted by {others}")
    first = 0 if len(tables) > 1 else 1
    numeric = ["age", "printed", "true", "units off"]
    blocks: list[Block] = [Table(headers[first:], [row[first:] for row in rows], numeric)]
    if contradictions:
        blocks.append(Bullets(contradictions))
    if len(roots) > len(rows):
        blocks.append(
            Paragraph(f"These are the worst {len(rows):,} of {len(roots):,}; --format csv lists all.")
        )
    return blocks


def _line_of(cell: AuditedCell, is_table_named: bool) -> str:
    """Its place, without the column and the sheet if they are named beside it."""
    place = re.sub(r", column \d+$", "", cell.place or "")
    return place.removeprefix(f"{cell.table}!") if is_table_named else place


def in_brief(labels: Sequence[str], short: Mapping[str, str]) -> str:
    """Cells by their column.

    >>> in_brief(["lx at age 62", "dx at age 62", "lx at age 64"], {})
    'lx at ages 62, 64; dx at age 62'
    """
    rows: dict[str, list[str]] = defaultdict(list)
    for label in labels:
        column, _, row = label.rpartition(" at ")
        rows[short.get(column, column)].append(row)

    def together(places: list[str]) -> str:
        ages = [place.removeprefix("age ") for place in places if re.fullmatch(r"age [\d.]+", place)]
        return f"ages {', '.join(ages)}" if len(ages) == len(places) > 1 else " and ".join(places)

    return "; ".join(f"{column} at {together(places)}" for column, places in rows.items())


def units(off: float | None) -> str:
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


def _fits(fits: Sequence[tuple[str, Fit]]) -> Table:
    rows = [
        [name, fit.law if fit.follows else f"at best {fit.law}", f"{fit.agreeing:,} of {fit.cells:,}"]
        for name, fit in fits
    ]
    return Table(["table", "law", "within 1.5 units"], rows, numeric=["within 1.5 units"])
