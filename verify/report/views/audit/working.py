"""How the tables of a file were read and checked. What they share is said once."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence
from statistics import median
from typing import TypeVar

from verify.audit.cells.model import spaced
from verify.audit.result import AuditedCell, AuditedColumn, AuditedTable, LazyCells, Remark, total
from verify.report.document import Block, Bullets, Heading, Paragraph, Table
from verify.report.views.audit.headings import short_headings
from verify.report.views.audit.remarks import listed, said, without_numbers
from verify.report.wording import counted

T = TypeVar("T")

# So many lines of each part leave the report on a sound file within a screen.
_MOST_BASES, _MOST_COLUMNS, _MOST_REASONS, _MOST_ASSUMED = 3, 16, 5, 6
_MOST_ASSUMED_OF_ONE = 20
_MOST_UNREADABLE = 3
_SAMPLE = 1_000
"""Of a column whose cells are made on demand, so many show how large a slip could hide."""


def basis_blocks(tables: Sequence[AuditedTable]) -> list[Block]:
    """What the tables were checked against."""
    checked = [table for table in tables if not all(c.is_unchecked or not c.cells for c in table.columns)]
    if len(tables) == 1:
        return [Paragraph(f"Checked against {table.basis}.") for table in checked]
    groups = _groups(checked, [lambda t: t.basis, lambda t: without_numbers(t.basis)], _MOST_BASES)
    ends = f"{counted(len(tables), 'table')}, from {tables[0].name} to {tables[-1].name}"
    if len(tables) == 2:
        ends = f"2 tables, {tables[0].name} and {tables[1].name}"
    if len(groups) == 1 and len(checked) == len(tables):
        return [Paragraph(f"{ends}, each checked against {_bases(checked)}.")]
    lines = [f"{listed((table.name for table in group), 'table')}: {_bases(group)}" for group in groups]
    return [Paragraph(f"{ends}, checked against:"), Bullets(lines)] if lines else [Paragraph(f"{ends}.")]


def _bases(tables: Sequence[AuditedTable]) -> str:
    """Bases that differ only in their numbers, such as a rate for each page."""
    bases = list(dict.fromkeys(table.basis for table in tables))
    if len(bases) == 1:
        return bases[0]
    first, last = bases[0].split(), bases[-1].split()
    shared = next((j for j, word in enumerate(last) if first[j : j + 1] != [word]), 0)
    return f"{bases[0]}, and so on to {' '.join(last[shared:])}"


def _groups(items: Sequence[T], keys: Sequence[Callable[[T], Hashable]], most: int) -> list[list[T]]:
    """The items by the first of these ever coarser keys that gives at most so many groups, or by the last."""
    groups: dict[Hashable, list[T]] = {}
    for key in keys:
        groups = defaultdict(list)
        for item in items:
            groups[key(item)].append(item)
        if len(groups) <= most:
            break
    return list(groups.values())


def working_blocks(tables: Sequence[AuditedTable], level: int = 2, *, whole: bool = False) -> list[Block]:
    """The columns, what went unchecked and what was assumed. Unless `whole`, each in a few lines."""
    blocks: list[Block] = [Heading("Columns", level), _columns(tables, whole)]
    blocks += unchecked_blocks(tables, level, whole=whole)
    if assumed := [each for table in tables for each in table.assumptions]:
        most = None if whole else _MOST_ASSUMED if len(tables) > 1 else _MOST_ASSUMED_OF_ONE
        blocks += [Heading("Assumed", level), Bullets(said(assumed, tables, most=most))]
    return blocks


def unchecked_blocks(tables: Sequence[AuditedTable], level: int, *, whole: bool = False) -> list[Block]:
    remarks: list[Remark] = []
    cells: list[int] = []
    for table in tables:
        for column in table.columns:
            reasons = (
                column.cells.reasons() if isinstance(column.cells, LazyCells) else Counter(_reasons(column))
            )
            remarks += [Remark(table.name, column.header, reason) for reason in reasons]
            cells += reasons.values()
    lines = said(remarks, tables, cells, 10 * _MOST_REASONS if whole else _MOST_REASONS)
    return [Heading("Unchecked", level), Bullets(lines)] if lines else []


def _reasons(column: AuditedColumn) -> list[str]:
    """Why each unchecked cell is so. Of many unreadable cells only the first has its place named."""
    reasons: list[str] = []
    unreadable: list[str] = []
    for cell in column.having("unchecked"):
        (unreadable if cell.source and cell.source.problem else reasons).append(cell.cause or "")
    if len(unreadable) > _MOST_UNREADABLE:
        unreadable = [f"{unreadable[0]}, and others like it"] * len(unreadable)
    return reasons + unreadable


def _columns(tables: Sequence[AuditedTable], whole: bool) -> Table:
    columns, short = [column for table in tables for column in table.columns], short_headings(tables)
    keys: list[Callable[[AuditedColumn], Hashable]] = [
        id if len(tables) == 1 else lambda c: (c.header, c.quantity),
        lambda c: (without_numbers(c.header), without_numbers(_holds(c))),
        lambda c: _holds(c).partition("(")[0],
    ]
    groups = _groups(columns, keys, 2 * _MOST_COLUMNS if whole else _MOST_COLUMNS)
    verdicts = [verdict for verdict, count in total(table.summary for table in tables).items() if count]
    hiding = [_hiding(group) for group in groups]
    more = ["could hide (units)"] if any(each not in ("", "1.5") for each in hiding) else []
    rows = []
    for group, hidden in zip(groups, hiding, strict=True):
        counts = total(column.summary for column in group)
        names = list(dict.fromkeys(short[column.header] for column in group))
        rows.append(
            [
                ", ".join(names) if len(names) <= 2 else f"{names[0]} and {len(names) - 1:,} more",
                _held(group),
                _precision(group),
                *(f"{counts[verdict]:,}" if counts[verdict] else "" for verdict in verdicts),
                *([hidden] if more else []),
            ]
        )
    return Table(["column", "holds", "precision", *verdicts, *more], rows, numeric=[*verdicts, *more])


def _holds(column: AuditedColumn) -> str:
    return column.quantity or ("?" if column.cells else "text")


def _held(columns: Sequence[AuditedColumn]) -> str:
    first, *others = dict.fromkeys(map(_holds, columns))
    return f"{first.partition('(')[0]}(…)" if others else first


def _precision(columns: Sequence[AuditedColumn]) -> str:
    (usual, count), *others = Counter(column.precision for column in columns).most_common()
    return usual if not others else f"mostly {usual}" if 2 * count > len(columns) else "varies"


def sample(column: AuditedColumn) -> Sequence[AuditedCell]:
    """All its cells, or some if they are made on demand."""
    return spaced(column.cells, _SAMPLE) if isinstance(column.cells, LazyCells) else column.cells


def _hiding(columns: Sequence[AuditedColumn]) -> str:
    """How large a slip could go unseen in a typical cell and, if that is much more, in the worst."""
    sizes = [cell.could_hide for column in columns for cell in sample(column) if cell.could_hide]
    if not sizes:
        return ""
    typical, worst = median(sizes), max(sizes)
    usual, most = (f"{size:,.0f}" if 10 <= size < 1e7 else f"{size:.2g}" for size in (typical, worst))
    if any(len(sample(column)) < len(column.cells) for column in columns):
        return usual
    return f"{usual}, at most {most}" if worst > 2 * typical else most
