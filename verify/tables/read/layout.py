"""Finding the tables among the rows of a sheet: titles, headings, data and footnotes."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from references.errors import InputError
from verify.tables.model import Cell, Declared
from verify.tables.read.limits import check_size, check_tables
from verify.tables.read.numerals import is_figure, is_word, shortened
from verify.tables.read.rows import (
    Kind,
    Row,
    filled,
    is_comment,
    is_labelled,
    kinds,
    numbers_columns,
    spelled_out,
)
from verify.tables.words import names_age

_MAX_HEADING_ROWS = 4
_LONGEST_GROUP_NAME = 30
_PAGE_FURNITURE = re.compile(
    r"\b(?:continued|cont|page|fortsetzung|seite|suite)\b|^\W*\d+\W*$", re.IGNORECASE
)
_LISTED = 3


@dataclass(slots=True)
class Block:
    """A table while it is being read."""

    headings: list[list[str]]
    """The rows of headings, top down."""
    rows: list[Row]
    title: list[str] = field(default_factory=list)
    name: str = ""
    notes: list[str] = field(default_factory=list)
    passed_over: list[Row] = field(default_factory=list)
    declared: Declared | None = None
    sheet: str | None = None
    labels: list[tuple[str, str]] = field(default_factory=list)

    def age_column(self) -> int | None:
        """The first column that is headed as the age."""
        found = (index for row in self.headings for index, text in enumerate(row) if names_age(text))
        return min(found, default=None)

    def keys(self, column: int) -> set[str]:
        return {number for row in self.rows if column < len(row) and (number := row[column].number)}

    def all_notes(self) -> list[str]:
        if not self.passed_over:
            return self.notes
        listed = [
            f"row {row[0].row}, {shortened(spelled_out(row), 60)}" for row in self.passed_over[:_LISTED]
        ]
        rest = len(self.passed_over) - _LISTED
        return [
            *self.notes,
            f"Not read as data: {'; '.join(listed)}{f'; and {rest} more' if rest > 0 else ''}.",
        ]


def blocks(rows: Sequence[Row], separator: str | None = None) -> list[Block]:
    """The tables of a sheet, each with rows of equal length."""
    found: list[Block] = []
    above: list[tuple[Row, Kind]] = []
    seen: set[str] = set()
    for is_data, section in _sections(rows):
        if not is_data:
            above = section
            continue
        block = _block(above, [row for row, kind in section if kind == "data"], separator)
        words = [row for row, kind in above if kind == "words"]
        above = []
        previous = found[-1] if found else None
        key = (previous.age_column() or 0) if previous else 0
        if previous and not block.headings and _width(block.rows) <= len(previous.rows[0]):
            block.headings = previous.headings
        elif previous and not all(
            line in previous.title or _PAGE_FURNITURE.search(line) for line in block.title
        ):
            previous = None
        if previous and block.headings == previous.headings and seen.isdisjoint(block.keys(key)):
            titles = set(block.title)
            previous.rows += block.rows
            previous.notes += block.notes
            previous.passed_over += [row for row in words if spelled_out(row) in titles]
            seen |= block.keys(key)
        else:
            found.append(block)
            check_tables(len(found))
            seen = block.keys(block.age_column() or 0)
    if found:
        found[-1].passed_over += [row for row, kind in above if kind == "words"]
    for block in found:
        _square(block)
    return found


def _sections(rows: Sequence[Row]) -> Iterator[tuple[bool, list[tuple[Row, Kind]]]]:
    """Runs of data, and the runs of words between them. Blank rows and rules go with what they follow."""
    is_data = False
    marked = []
    for row, kind in zip(rows, _settled_kinds(rows), strict=True):
        is_data = kind == "data" or (is_data and kind != "words")
        marked.append((is_data, row, kind))
    for is_data, group in groupby(marked, key=lambda item: item[0]):
        yield is_data, [(row, kind) for _, row, kind in group]


def _settled_kinds(rows: Sequence[Row]) -> list[Kind]:
    """The kinds of the rows in the light of their neighbours."""
    result = kinds(rows)
    runs = [list(run) for kind, run in groupby(range(len(rows)), result.__getitem__) if kind == "data"]
    # Settings such as `Interest, 5%` and page numbers are no table, if the sheet has a better one.
    asides = [run for run in runs if all(len(rows[i]) == 1 or is_labelled(rows[i]) for i in run)]
    if len(asides) < len(runs):
        for index in (index for run in asides for index in run):
            result[index] = "words"
    # A garbled line between two lines of data is data too, and no new heading.
    repeats = Counter(row[0].text for row, kind in zip(rows, result, strict=True) if kind == "words")
    for index in range(1, len(rows) - 1):
        if result[index - 1 : index + 2] == ["data", "words", "data"]:
            cells = filled(rows[index])
            is_heading = any(names_age(cell.text) for cell in cells) or repeats[rows[index][0].text] > 1
            if len(cells) == len(filled(rows[index - 1])) > 1 and not (
                is_heading or is_comment(cells[0].text)
            ):
                result[index] = "data"
    return result


def _block(above: Sequence[tuple[Row, Kind]], data: list[Row], separator: str | None) -> Block:
    if _runs_across(data):
        return _transposed(data, [spelled_out(row) for row, kind in above if kind == "words"])
    notes = []
    counting = [data.pop(0)] if len(data) > 1 and numbers_columns(data[0]) and not _counts_on(data) else []
    heading_rows = _heading_rows(above, data)
    used = {id(row) for row in heading_rows}
    title = [spelled_out(row) for row, kind in above if kind == "words" and id(row) not in used]
    headings = [
        [" ".join(cell.text.split()) for cell in row] for row in heading_rows if not numbers_columns(row)
    ]
    if headings and is_comment(headings[0][0]):
        headings[0][0] = headings[0][0].lstrip("#/ ")
    if separator not in (None, " "):
        notes += _fit_fields(headings, data, separator == ",")
    width = _width(data)
    headings = [_trimmed(row, width) for row in headings]
    return Block(headings, data, title, notes=notes, passed_over=counting)


def _trimmed(headings: list[str], width: int) -> list[str]:
    while len(headings) > width and not headings[-1]:
        headings.pop()
    return headings


def _counts_on(data: Sequence[Row]) -> bool:
    """Whether the second row goes on from the first, so that `0, 1, 2` was data after all."""
    first, second = filled(data[0]), filled(data[1])
    return all(
        b.text.isdigit() and a.text.isdigit() and abs(int(b.text) - int(a.text)) < 3
        for a, b in zip(first, second, strict=False)
    )


def _heading_rows(above: Sequence[tuple[Row, Kind]], data: Sequence[Row]) -> list[Row]:
    """The rows of words just above the data that are cut into columns as it is."""
    left = min(next(index for index, cell in enumerate(row) if cell.text) for row in data[:50])
    width = max(len(filled(row)) for row in data[:50])
    found: list[Row] = []
    pending: list[Row] = []
    for row, kind in reversed(above):
        if kind == "rule" or (kind == "blank" and not found and not pending):
            continue
        cells = filled(row)
        if kind == "blank" or len(found) == _MAX_HEADING_ROWS or cells[0].text.endswith((":", "=")):
            break
        fits = len(cells) == width and not found and not any(map(is_figure, cells))
        if is_comment(cells[0].text) and cells[0].text != "#" and not fits:
            if found:
                break
        elif len(cells) == 1 and width > 1 and row.index(cells[0]) <= left:
            # Alone over the first column stands a title, or the age's heading on a row of its own.
            if names_age(cells[0].text) and not any(
                names_age(cell.text) for lower in found for cell in lower
            ):
                (found if found else pending).append(row)
            elif found or pending or len(row) > 1 or len(above) > 3:
                break
        elif found and not _continues_headings(cells, filled(found[-1])):
            break
        elif len(cells) > 1 or len(cells[0].text) <= _LONGEST_GROUP_NAME or width == 1:
            found += [*pending, row]
            pending = []
            if width == 1:
                break
    return (found or pending)[::-1]


def _continues_headings(upper: Sequence[Cell], lower: Sequence[Cell]) -> bool:
    """Whether a row belongs to the headings below it, and is no title or setting."""
    if any(cell.number and not cell.text.isdigit() for cell in upper) and is_labelled(list(upper)):
        return False
    if len(upper) >= len(lower) > 2 or names_age(upper[0].text):
        return True
    if upper[0].column <= lower[0].column and len(upper) == 2 and upper[1].column == upper[0].column + 1:
        return len(lower) == 2 and not is_figure(upper[1])
    return all(len(cell.text) <= _LONGEST_GROUP_NAME for cell in upper)


def _fit_fields(headings: list[list[str]], data: Sequence[Row], by_commas: bool) -> list[str]:
    """Deal with lines of more or fewer fields than the headings, lest values land in a wrong column."""
    width = max(map(len, headings)) if headings else Counter(map(len, data)).most_common(1)[0][0]
    long = [row for row in data if any(map(is_figure, row[width:]))]
    if by_commas:
        split = [row for row in (long if headings else data) if _has_split_number(row, bool(headings))]
        if len(split) > max(len(data) // 4, 1) or len(split) == len(data):
            raise InputError(
                f"line {split[0][0].row} seems to have commas both between its numbers and within them; "
                "quote the numbers, or give the true separator with --separator"
            )
    if headings and all(len(row) == width + 1 for row in data) and len(long) == len(data):
        if not names_age(headings[-1][0]) or all(row[0].text == str(n) for n, row in enumerate(data, 1)):
            for heading in headings:
                heading.insert(0, "")
            return ["There is one heading too few; the first column was taken to have none."]
    elif headings and 2 * len(long) <= len(data):
        for row in long:
            for cell in filled(row[1:]):
                cell.number, cell.problem = None, f"its line has {len(row)} fields for {width} headings"
    full = min(width, _width(data))
    short = [row for row in data if len(row) < full]
    if short:
        more = f" and {len(short) - 1} more" if len(short) > 1 else ""
        return [
            f"Fields are missing in line {short[0][0].row}{more}; the last columns were taken to be blank."
        ]
    return []


def _has_split_number(row: Row, is_too_long: bool) -> bool:
    tail = r"\d{3}(?:\.\d+)?|\d+" if is_too_long else r"0\d\d+"
    return any(a.text.isdigit() and re.fullmatch(tail, b.text) for a, b in pairwise(row[1:]))


def _runs_across(data: Sequence[Row]) -> bool:
    """Whether the ages run along the first row, and each row below begins with its heading."""
    first = filled(data[0])
    return (
        len(first) > 2
        and len(data) > 1
        and names_age(first[0].text)
        and all(is_word(filled(row)[0]) for row in data)
    )


def _transposed(data: list[Row], title: list[str]) -> Block:
    _pad(data, _width(data))
    columns = [list(column) for column in zip(*data, strict=True) if any(cell.text for cell in column)]
    note = "The ages run across the page; each row was read as a column."
    return Block([[cell.text for cell in columns[0]]], columns[1:], title, notes=[note])


def _width(rows: Sequence[Row]) -> int:
    return max(map(len, rows))


def _pad(rows: Sequence[Row], width: int) -> None:
    check_size(len(rows) * width, width)
    for row in rows:
        last = row[-1]
        row += [Cell("", last.row, last.column + extra) for extra in range(1, width - len(row) + 1)]


def _square(block: Block) -> None:
    """Make all rows equally long, without the columns that have neither a heading nor a value."""
    width = max(_width(block.rows), *map(len, block.headings), 0)
    _pad(block.rows, width)
    headings = [row + [""] * (width - len(row)) for row in block.headings]
    kept = [
        j for j in range(width) if any(row[j] for row in headings) or any(row[j].text for row in block.rows)
    ]
    block.headings = [[row[j] for j in kept] for row in headings]
    if len(kept) < width:
        block.rows = [[row[j] for j in kept] for row in block.rows]
