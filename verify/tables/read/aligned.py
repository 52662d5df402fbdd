"""Text whose columns are parted by spaces. Where a line lacks a value, its place on the line tells which."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import TypeAlias

from verify.tables.model import Cell
from verify.tables.read.delimited import lines
from verify.tables.read.limits import MAX_CELLS, check_size
from verify.tables.read.numerals import AGE_SUFFIX, FOOTNOTE, PLAIN, THIN_SPACES, is_word, text_cell
from verify.tables.read.rows import Kind, Row, is_comment, is_rule, kinds, numbers_columns
from verify.tables.words import names_age

Extent: TypeAlias = tuple[int, int]

# A piece of a number that stands apart stays with it: thousands after a thin space, a mark, an open end.
_TOKEN = re.compile(
    rf""""[^"\t]{{0,200}}"(?!\S)|\S+(?:(?<=\d)[{THIN_SPACES}]\d{{3}}(?!\d)\S*)*"""
    rf"(?:(?<=\d)[ {THIN_SPACES}](?:[%‰]|{FOOTNOTE}|{AGE_SUFFIX})(?!\S))?"
)
_PLAIN_LINE = re.compile(rf" *+(?:{PLAIN}(?: ++|$))++")
_LEADING_GROUP = re.compile(r"[-\u2212]?[1-9]\d{0,2}(?: \d{3})*|\d+[.,]\d{3}(?: \d{3})*")
_PAGE_NUMBER = re.compile(r"\s*(?:[-\u2013\u2014] ?)?\d{1,4}(?: ?[-\u2013\u2014])?\s*")
_NEXT_GROUP = re.compile(r"\d{3}(?:[.,]\d*)?")


@dataclass(slots=True)
class _Line:
    number: int
    start: int
    text: str
    cells: Row

    def extents(self, cells: Row | None = None) -> list[Extent]:
        """Where the cells stand on the screen."""
        spans = [cell.span or (0, 0) for cell in (self.cells if cells is None else cells)]
        if "\t" not in self.text:
            return [(left - self.start, right - self.start) for left, right in spans]
        return [(self._shown(left), self._shown(right)) for left, right in spans]

    def _shown(self, offset: int) -> int:
        return len(self.text[: offset - self.start].expandtabs())

    def joined(self, cells: Sequence[Cell], column: int = 1) -> Cell:
        left, right = (cells[0].span or (0, 0))[0], (cells[-1].span or (0, 0))[1]
        return text_cell(
            self.text[left - self.start : right - self.start], self.number, column, (left, right)
        )

    def whole(self) -> Row:
        return [text_cell(self.text.strip(), self.number, 1)] if self.cells else []

    def grouped(self, joins: Sequence[bool]) -> Row:
        """The cells, each joined to the one before where `joins` says so."""
        groups = [[self.cells[0]]]
        for cell, join in zip(self.cells[1:], joins, strict=True):
            groups[-1].append(cell) if join else groups.append([cell])
        return [self.joined(group) if len(group) > 1 else group[0] for group in groups]

    def narrow_gaps(self) -> list[bool]:
        spans = [cell.span or (0, 0) for cell in self.cells]
        return [self.text[a[1] - self.start : b[0] - self.start] == " " for a, b in pairwise(spans)]

    def phrases(self) -> Row:
        return self.grouped(self.narrow_gaps())


def tokens(line: str, start: int = 0, number: int = 1) -> Row:
    cells = []
    if _PLAIN_LINE.fullmatch(line):
        right = 0
        for column, text in enumerate(line.split(), 1):
            left = line.index(text, right)
            right = left + len(text)
            cells.append(Cell(text, number, column, text, None, "written", "", (start + left, start + right)))
        return cells
    for column, match in enumerate(_TOKEN.finditer(line), 1):
        left, right = match.span()
        if len(match[0]) > 1 and match[0][0] == match[0][-1] == '"':
            left, right = left + 1, right - 1
        cells.append(text_cell(line[left:right], number, column, (start + left, start + right)))
    return cells


def aligned_rows(text: str) -> list[Row]:
    """One row for each line. A line of prose is one cell."""
    check_size(len(text.split(maxsplit=MAX_CELLS)))
    found = []
    for number, (start, line) in enumerate(lines(text), 1):
        check_size(number)
        found.append(_Line(number, start, line, tokens(line, start, number)))
    rows: list[Row] = []
    above: list[_Line] = []
    # Blank lines and rules belong to whatever they follow.
    is_data = False
    marked = []
    for entry, kind in zip(found, _line_kinds(found), strict=True):
        is_data = kind == "data" or (is_data and kind != "words")
        marked.append((is_data, entry, kind))
    for is_data, group in groupby(marked, key=lambda item: item[0]):
        section = [(entry, kind) for _, entry, kind in group]
        if not is_data:
            above = [entry for entry, _ in section]
            continue
        data = [entry for entry, kind in section if kind == "data"]
        columns, width = _place_data(data, _heading_counts(above))
        check_size(len(data) * width, width)
        rows += _headings(above, columns, width)
        rows += [entry.cells if kind == "data" else entry.whole() for entry, kind in section]
        above = []
    return rows + [entry.whole() for entry in above]


def _line_kinds(found: Sequence[_Line]) -> list[Kind]:
    """As for any rows; but prose falls apart into words and numbers, so it must be told from data."""
    result = kinds([line.cells for line in found])
    shapes = [tuple(map(is_word, line.cells)) for line in found]
    common = Counter(shape for shape, kind in zip(shapes, result, strict=True) if kind == "data")
    widths = Counter(len(shape) for shape in common.elements() if not any(shape))
    # A lone number is a page's only if no data stand beside it, so it is judged after the prose.
    for index in sorted(range(len(found)), key=lambda index: len(shapes[index]) == 1):
        if result[index] != "data":
            continue
        line, shape = found[index], shapes[index]
        neighbours = result[max(index - 1, 0) : index] + result[index + 1 : index + 2]
        if _PAGE_NUMBER.fullmatch(line.text):
            prose = "data" not in neighbours and bool(widths.keys() - {1})
        elif not any(shape):
            prose = "(" in line.text and numbers_columns(line.cells)
        elif not shape[0] and len(shape) in widths and "data" in neighbours:
            is_footnote = len(line.cells[0].text.rstrip(").")) == 1 and sum(shape) == len(shape) - 1
            prose = is_footnote and len(shape) > 3
        else:
            figures_in_a_row = any(not a and not b for a, b in pairwise(shape))
            in_company = common[shape] > 2 or ("data" in neighbours and 2 * sum(shape) <= len(shape))
            is_like_others = common[shape] > 2 and not shape[0] and not widths
            prose = not (is_like_others or (figures_in_a_row and (in_company or not shape[0])))
        if prose:
            result[index] = "words"
    return result


def _heading_counts(above: Sequence[_Line]) -> set[int]:
    """How many columns the line above the data may be naming."""
    last = next((line for line in reversed(above) if line.cells and not is_rule(line.text)), None)
    if last is None:
        return set()
    return {len(last.cells) - (last.cells[0].text == "#"), len(last.phrases())} - {1}


def _place_data(data: Sequence[_Line], named: set[int]) -> tuple[list[Extent] | None, int]:
    """Give every line one cell a column. Returns where the columns lie, if they line up, and how many."""
    _join_thousands(data, named)
    counts = Counter(len(line.cells) for line in data)
    columns = _columns(data)
    if columns is not None and (len(columns) == max(counts) or len(columns) in named):
        width = len(columns)
    else:
        width = max(counts, key=lambda count: (count in named, counts[count], count))
        columns = _columns([line for line in data if len(line.cells) == width])
        if columns is not None and len(columns) != width:
            columns = None
    check_size(len(data) * width, width)
    for line in data:
        if len(line.cells) != width:
            line.cells = _by_position(line, columns) or _unplaced(line, width)
        for column, cell in enumerate(line.cells, 1):
            cell.column = column
    return columns, width


def _join_thousands(data: Sequence[_Line], named: set[int]) -> None:
    """Read `99 975` as one number, if single spaces never part columns or the headings leave no choice."""
    if not any(_NEXT_GROUP.fullmatch(cell.text) for line in data for cell in line.cells[1:]):
        return
    counts = {len(line.cells) for line in data}
    if len(counts) == 1 and counts <= named:
        return
    by_gaps = [line.phrases() for line in data]
    spaced = [cell for row in by_gaps for cell in row if " " in cell.text]
    failures = sum(cell.number is None for cell in spaced)
    if min(map(len, by_gaps)) > 1 and 10 * failures <= len(spaced):
        rows = by_gaps
    else:
        rows = [line.grouped(_thousands_gaps(line)) for line in data]
        if len(widths := {len(row) for row in rows}) > 1 or not widths <= named:
            return
    for line, row in zip(data, rows, strict=True):
        line.cells = row


def _thousands_gaps(line: _Line) -> list[bool]:
    """The gaps that may lie within a number. The first does not: it follows the age."""
    joins: list[bool] = []
    number = ""
    for cell, narrow in zip(line.cells[1:], line.narrow_gaps(), strict=True):
        joins.append(bool(narrow and _LEADING_GROUP.fullmatch(number) and _NEXT_GROUP.fullmatch(cell.text)))
        # The first group and the last say all about what may follow.
        number = f"{number.partition(' ')[0]} {cell.text}" if joins[-1] else cell.text
    return joins


def _columns(data: Sequence[_Line]) -> list[Extent] | None:
    """The stretches between the gutters that run down all lines; None if a line has two cells in one."""
    extents = [line.extents() for line in data]
    columns: list[Extent] = []
    for left, right in sorted({extent for line in extents for extent in line}):
        if columns and left < columns[-1][1]:
            columns[-1] = (columns[-1][0], max(right, columns[-1][1]))
        else:
            columns.append((left, right))
    starts = [left for left, _ in columns]
    apart = all(len({bisect_right(starts, left) for left, _ in line}) == len(line) for line in extents)
    return columns if apart else None


def _by_position(line: _Line, columns: Sequence[Extent] | None) -> Row | None:
    if columns is None:
        return None
    row = [Cell("", line.number, column) for column in range(1, len(columns) + 1)]
    for cell, (left, right) in zip(line.cells, line.extents(), strict=True):
        under = [index for index, column in enumerate(columns) if left < column[1] and column[0] < right]
        if len(under) != 1 or row[under[0]].text:
            return None
        row[under[0]] = cell
    return row


def _unplaced(line: _Line, width: int) -> Row:
    """A line whose values cannot be given to columns. They stay in sight, as unreadable cells."""
    row = line.cells
    problem = f"its line has {len(row)} values for {width} columns, and they do not line up"
    if len(row) > width:
        row = [*row[: width - 1], line.joined(row[width - 1 :])]
    for cell in row[1:]:
        cell.number, cell.problem = None, problem
    return row + [Cell("", line.number, 0) for _ in range(width - len(row))]


def _headings(above: Sequence[_Line], columns: Sequence[Extent] | None, width: int) -> list[Row]:
    """The lines above the data: the nearest cut into headings, the others left whole."""
    rows = [line.whole() for line in above]
    found = 0
    for index in reversed(range(len(above))):
        line = above[index]
        if not line.cells or is_rule(line.text):
            if found and not line.cells:
                break
            continue
        row = _heading_row(line, columns, width, is_first=not found)
        if row is None:
            break
        rows[index] = row
        found += len(line.cells) > 1
    return rows


def _heading_row(line: _Line, columns: Sequence[Extent] | None, width: int, *, is_first: bool) -> Row | None:
    if is_comment(line.cells[0].text):
        return line.cells[1:] if is_first and len(line.cells) == width + 1 else None
    phrases = line.phrases()
    if len(phrases) == width:
        return phrases
    if len(line.cells) == width and (is_first or names_age(line.cells[0].text)):
        return line.cells
    if len(phrases) == 1 and names_age(phrases[0].text):
        return phrases
    is_indented = columns is not None and line.extents()[0][0] >= columns[0][1]
    if len(phrases) == 1 < len(line.cells) and not (is_first and is_indented):
        # One short, as R writes it: the first column has no heading.
        is_short = is_first and len(line.cells) == width - 1 and not names_age(line.cells[0].text)
        is_terse = not any(cell.text.isalpha() and len(cell.text) > 3 for cell in line.cells)
        return [Cell("", line.number, 1), *line.cells] if is_short and is_terse else None
    if len(phrases) == 1 and not is_indented:
        return None
    if columns is None:
        return [Cell("", line.number, 1), *phrases] if is_first and len(phrases) == width - 1 else None
    pieces = line.cells if is_first and len(phrases) < width - 1 else phrases
    groups: list[Row] = [[] for _ in columns]
    for cell, (left, right) in zip(pieces, line.extents(pieces), strict=True):
        overlaps = [min(right, column[1]) - max(left, column[0]) for column in columns]
        groups[overlaps.index(max(overlaps))].append(cell)
    return [
        line.joined(group, column) if group else Cell("", line.number, column)
        for column, group in enumerate(groups, 1)
    ]
