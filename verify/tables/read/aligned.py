"""Text whose columns are parted by spaces. Where a line lacks a value, its place on the line tells which."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import groupby, pairwise
from typing import TypeAlias

from verify.tables.age_labels import spelling
from verify.tables.model import Cell
from verify.tables.read.delimited import lines
from verify.tables.read.limits import MAX_CELLS, check_size
from verify.tables.read.numerals import is_word
from verify.tables.read.rows import Kind, Row, is_comment, is_rule, kinds, numbers_columns
from verify.tables.read.spaced_lines import PAGE_NUMBER, Extent, Line, tokens
from verify.tables.words import names_age

_LEADING_GROUP = re.compile(r"[-\u2212]?[1-9]\d{0,2}(?: \d{3})*|\d+[.,]\d{3}(?: \d{3})*")
_NEXT_GROUP = re.compile(r"\d{3}(?:[.,]\d*)?")

_Headings: TypeAlias = Callable[[Sequence[Line], Sequence[Extent] | None, int], list[Row]]


def aligned_rows(text: str) -> list[Row]:
    """One row for each line. A line of prose is one cell."""
    check_size(len(text.split(maxsplit=MAX_CELLS)))
    found = []
    for number, (start, line) in enumerate(lines(text), 1):
        check_size(number)
        found.append(Line(number, start, line, tokens(line, start, number)))
    return placed_rows(found, _headings)


def placed_rows(found: Sequence[Line], headings: _Headings) -> list[Row]:
    """The lines with a cell for each column. `headings` cuts those above each run of data."""
    for line in found:
        _join_age(line)
    rows: list[Row] = []
    above: list[Line] = []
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
        rows += headings(above, columns, width)
        rows += [entry.cells if kind == "data" else entry.whole() for entry, kind in section]
        above = []
    return rows + [entry.whole() for entry in above]


def _join_age(line: Line) -> None:
    """`Under 1` and `1 to 4 years` are one cell, where a wider gap parts them from the numbers."""
    if len(line.cells) < 3 or line.cells[-1].number is None or all(cell.number for cell in line.cells[:2]):
        return
    first, *rest = line.phrases()
    words = line.words_of(first)
    if len(words) > 1 and rest and all(cell.number or cell.blank for cell in rest) and spelling(first.text):
        line.cells[: len(words)] = [first]


def _line_kinds(found: Sequence[Line]) -> list[Kind]:
    """As for any rows; but prose falls apart into words and numbers, so it must be told from data."""
    result = kinds([line.cells for line in found])
    shapes = [tuple(map(is_word, line.cells)) for line in found]
    common = Counter(shape for shape, kind in zip(shapes, result, strict=True) if kind == "data")
    widths = Counter(len(shape) for shape in common.elements() if not any(shape))
    # A lone number is a page's only if no data stand beside it, so lines with words are judged first.
    for index in sorted(range(len(found)), key=lambda index: not any(shapes[index])):
        if result[index] != "data":
            continue
        line, shape = found[index], shapes[index]
        neighbours = result[max(index - 1, 0) : index] + result[index + 1 : index + 2]
        if PAGE_NUMBER.fullmatch(line.text):
            prose = "data" not in neighbours and bool(widths.keys() - {1})
        elif not any(shape):
            # A heading that ends in `x + 1` may leave a line of ones.
            is_stray = "data" not in neighbours and {cell.text for cell in line.cells} == {"1"}
            prose = is_stray or ("(" in line.text and numbers_columns(line.cells))
        elif line.typeset and _is_heading_with_digits(line):
            prose = True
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


def _is_heading_with_digits(line: Line) -> bool:
    """As in `2. Results` or `between ages x and x + 1`, whose few digits are parts of phrases."""
    phrases = line.phrases()
    if len(phrases) == 1 and 2 * sum(map(is_word, line.cells)) >= len(line.cells):
        return True
    alone = sum(phrase.number is not None for phrase in phrases)
    is_slight = all(len(cell.text) < 3 for cell in line.cells if cell.number)
    return is_slight and sum(map(is_word, line.cells)) > 2 and 2 * alone < len(phrases)


def _heading_counts(above: Sequence[Line]) -> set[int]:
    """How many columns the line above the data may be naming."""
    last = next((line for line in reversed(above) if line.cells and not is_rule(line.text)), None)
    if last is None:
        return set()
    return {len(last.cells) - (last.cells[0].text == "#"), len(last.phrases())} - {1}


def _place_data(data: Sequence[Line], named: set[int]) -> tuple[list[Extent] | None, int]:
    """Give every line one cell a column. Returns where the columns lie, if they line up, and how many."""
    for line in data:
        _join_words(line)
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


def _join_words(line: Line) -> None:
    """`New South Wales` is one cell, on a line whose columns are parted by wider gaps."""
    if sum(cell.problem is not None for cell in line.cells) > 1 and not all(gaps := line.narrow_gaps()):
        pairs = zip(pairwise(line.cells), gaps, strict=True)
        line.cells = line.grouped([is_narrow and is_word(a) and is_word(b) for (a, b), is_narrow in pairs])


def _join_thousands(data: Sequence[Line], named: set[int]) -> None:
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


def _thousands_gaps(line: Line) -> list[bool]:
    """The gaps that may lie within a number. The first does not: it follows the age."""
    joins: list[bool] = []
    number = ""
    for cell, narrow in zip(line.cells[1:], line.narrow_gaps(), strict=True):
        joins.append(bool(narrow and _LEADING_GROUP.fullmatch(number) and _NEXT_GROUP.fullmatch(cell.text)))
        # The first group and the last say all about what may follow.
        number = f"{number.partition(' ')[0]} {cell.text}" if joins[-1] else cell.text
    return joins


def _columns(data: Sequence[Line]) -> list[Extent] | None:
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


def _by_position(line: Line, columns: Sequence[Extent] | None) -> Row | None:
    if columns is None:
        return None
    row = [Cell("", line.number, column) for column in range(1, len(columns) + 1)]
    for cell, (left, right) in zip(line.cells, line.extents(), strict=True):
        under = [index for index, column in enumerate(columns) if left < column[1] and column[0] < right]
        if len(under) != 1 or row[under[0]].text:
            return None
        row[under[0]] = cell
    return row


def _unplaced(line: Line, width: int) -> Row:
    """A line whose values cannot be given to columns. They stay in sight, as unreadable cells."""
    row = line.cells
    problem = f"its line has {len(row)} values for {width} columns, and they do not line up"
    if len(row) > width:
        row = [*row[: width - 1], line.joined(row[width - 1 :])]
    for cell in row[1:]:
        cell.number, cell.problem = None, problem
    return row + [Cell("", line.number, 0) for _ in range(width - len(row))]


def _headings(above: Sequence[Line], columns: Sequence[Extent] | None, width: int) -> list[Row]:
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


def _heading_row(line: Line, columns: Sequence[Extent] | None, width: int, *, is_first: bool) -> Row | None:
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
