"""An audited table in the layout of its file, as rows of HTML.

A browser lays out nothing within a closed <details>, so a long table is cut into parts that open one by one.
The rows are joined here, as a template would take ten times as long over 100,000 cells.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from markupsafe import Markup, escape

from verify.audit.result import AuditedCell, AuditedTable, LazyCells
from verify.report.html.digits import marked
from verify.report.plain import visible
from verify.report.views.audit.faults import MOST_LISTED, leads

SIGNS = {"ok": "", "last-digit": "±", "explained": "≈", "wrong": "✗", "unchecked": "?"}
_PART = 3_000
"""Cells. A part of this size opens at once."""
_OPENING_ROWS = 100
"""Of a table that is too large for the page."""
_SCREEN_ROWS, _SCREEN_COLUMNS = 25, 20
_MOST_IN_EXCERPT = 30


class Part(NamedTuple):
    span: str
    """Which rows it holds, in words."""
    wrong: int
    html: Markup


class Grid:
    """`name` sets its anchors apart from those of the page's other tables."""

    def __init__(self, table: AuditedTable, name: str, is_whole: bool) -> None:
        self.table, self.name = table, name
        self.count = len(table.ages)
        self._wrong_rows = {cell.row for cell in table.wrong}
        self._columns = {column.index: column for column in table.columns}
        self._cells: dict[int, dict[int, AuditedCell]] = {}
        raw = table.raw
        self._indices = list(range(len(raw.headers))) if raw else [-1, *self._columns]
        first = sorted(self._wrong_rows)[:MOST_LISTED]
        self.rows: Sequence[int] = (
            range(self.count) if is_whole else sorted({*range(min(_OPENING_ROWS, self.count)), *first})
        )

    def parts(self) -> list[Part]:
        size = max(_PART // len(self._indices), _SCREEN_ROWS)
        runs = (self.rows[start : start + size] for start in range(0, len(self.rows), size))
        return [
            Part(
                f"Rows {rows[0] + 1:,} to {rows[-1] + 1:,}, from {self._named(rows[0])}",
                sum(row in self._wrong_rows for row in rows),
                self._drawn(rows, self._indices, is_excerpt=False),
            )
            for rows in runs
        ]

    def _named(self, row: int) -> str:
        """A row by its first labels, such as `age 60, term 10`."""
        raw, labels = self.table.raw, [j for j in self._indices if j not in self._columns][:2]
        if raw is None or not labels:
            return self.table.ages[row]
        return ", ".join(f"{raw.headers[j]} {raw.rows[row][j].text}".strip() for j in labels)

    def excerpt(self) -> Markup | None:
        """The wrong cells among their neighbours, if the table is too large to be seen at a glance."""
        if not self.table.wrong or (self.count <= _SCREEN_ROWS and len(self._indices) <= _SCREEN_COLUMNS):
            return None
        cells = (leads(self.table).roots or self.table.wrong)[:_MOST_IN_EXCERPT]
        rows = sorted({row for cell in cells for row in _around(cell.row) if 0 <= row < self.count})
        indices = self._indices
        if len(indices) > _SCREEN_COLUMNS:
            headers = {cell.column for cell in cells}
            near = {
                j for column in self.table.columns if column.header in headers for j in _around(column.index)
            }
            indices = [j for j in indices if j in near or j not in self._columns]
        return self._drawn(rows, indices, is_excerpt=True)

    def _drawn(self, rows: Sequence[int], indices: Sequence[int], is_excerpt: bool) -> Markup:
        lines = ["<table><thead>", *self._heading(indices), "</thead><tbody>"]
        for before, row in zip([rows[0] - 1, *rows], rows, strict=False):
            is_wrong = row in self._wrong_rows
            attributes = ' class="after-gap"' if row != before + 1 else ""
            if not is_excerpt:
                attributes += f' data-status="{"with" if is_wrong else "without"} a wrong cell"'
                attributes += f' id="{self.name}-{row}"' if is_wrong else ""
            # The space keeps a search from reading two cells as one number.
            cells = " ".join(self._cell(row, index) for index in indices)
            if is_excerpt and is_wrong and row in self.rows:
                cells += (
                    f'<td class="more"><a href="#{self.name}-{row}" title="Show it in the table">↓</a></td>'
                )
            lines.append(f"<tr{attributes}>{cells}</tr>")
        return Markup("\n".join([*lines, "</tbody></table>"]))

    def _heading(self, indices: Sequence[int]) -> Iterator[str]:
        """A name over a group of columns, such as `Men`, spans them as it does in the file."""
        parts = [self._heading_parts(index) for index in indices]
        groups = [" ".join(each[:-1]) if len(each) <= 2 else each[0] for each in parts]
        if any(groups):
            runs = ((group, len(list(run))) for group, run in groupby(groups))
            spans = (f'<th colspan="{count}" scope="colgroup">{_text(group)}</th>' for group, count in runs)
            yield f'<tr class="groups">{"".join(spans)}</tr>'
        yield "<tr>"
        for index, group, each in zip(indices, groups, parts, strict=True):
            column = self._columns.get(index)
            title = f' title="{_text(column.title)}"' if column else ""
            name = f'data-name="{_text(column.header if column else " ".join(each))}"'
            yield f'<th scope="col" {name}{title}>{_text(" ".join(each[1:] if group else each))}</th>'
        yield "</tr>"

    def _heading_parts(self, index: int) -> tuple[str, ...]:
        column, raw = self._columns.get(index), self.table.raw
        own = raw.heading_rows[index] if raw else ()
        return own or (column.header if column else "" if raw else self.table.age_header,)

    def _cell(self, row: int, index: int) -> str:
        raw, column = self.table.raw, self._columns.get(index)
        cell = self._audited(row, index) if column else None
        if cell is None:
            text = _text(raw.rows[row][index].text if raw else "" if column else self.table.ages[row])
            return f"<td>{text}</td>" if column else f'<th scope="row">{text}</th>'
        title = _text(_described(cell))
        if cell.verdict == "ok":
            return f'<td title="{title}">{_text(cell.printed)}</td>'
        digits = marked(visible(cell.printed), cell.true, cell.source.number if cell.source else None)
        true = (cell.corrected or cell.true) if cell.verdict == "wrong" else None
        shown = f"{SIGNS[cell.verdict]}&nbsp;{digits}" + (f"<small>{_text(true)}</small>" if true else "")
        return f'<td class="{cell.verdict}" tabindex="0" title="{title}">{shown}</td>'

    def _audited(self, row: int, index: int) -> AuditedCell | None:
        cells = self._columns[index].cells
        if isinstance(cells, LazyCells):
            blanks = self.count - len(cells)
            at = bisect_left(
                cells, row, max(row - blanks, 0), min(row, len(cells)), key=lambda cell: cell.row
            )
            return cells[at] if at < len(cells) and cells[at].row == row else None
        if index not in self._cells:
            self._cells[index] = {cell.row: cell for cell in cells}
        return self._cells[index].get(row)


def _around(index: int) -> Iterable[int]:
    return range(index - 1, index + 2)


def _text(text: str) -> str:
    return str(escape(visible(text)))


def _described(cell: AuditedCell) -> str:
    parts = [cell.verdict, cell.true and f"true {cell.true}"]
    if cell.verdict != "ok":
        parts += [
            None if cell.units_off is None else f"{cell.units_off:+,.1f} units of the last place",
            cell.cause,
            cell.follows_from and f"follows from {cell.follows_from}",
            f"contradicted by {', '.join(cell.contradicted_by)}" if cell.contradicted_by else None,
            cell.place if cell.verdict == "wrong" else None,
        ]
    return "; ".join(filter(None, parts))
