"""Finding the rectangles of data among the rows of a sheet, each with its title, headings and footnotes."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise

from references.errors import InputError
from verify.tables.model import Cell
from verify.tables.read.block import Block
from verify.tables.read.continuation import is_continuation
from verify.tables.read.headings import heading_rows, heading_texts
from verify.tables.read.joining import gist
from verify.tables.read.limits import check_size, check_tables
from verify.tables.read.numerals import is_figure, is_word
from verify.tables.read.rows import (
    Kind,
    Row,
    filled,
    holds_no_values,
    is_comment,
    is_labelled,
    kinds,
    numbers_columns,
    spelled_out,
)
from verify.tables.words import names_age

_PAGE_NUMBER = re.compile(r"\W*\d{1,3}\W*(?<![%+])")
_NOTE = re.compile(
    r"[*†©¹²³]|\(?\d\)|(?:sources?|not[ea]s?|quellen?|anmerkung(?:en)?|fuentes?|fonte?s?|fonti)\b",
    re.IGNORECASE,
)
_FULL_LINE = 60
_PARTS_OF_A_TABLE = 10


def blocks(pages: Iterable[Sequence[Row]], separator: str | None = None) -> list[Block]:
    """Each run of data, with rows of equal length. One without headings has those of the run before."""
    found: list[Block] = []
    for rows in pages:
        above: list[tuple[Row, Kind]] = []
        previous, is_apart = None, False
        for is_data, section in _sections(rows):
            if not is_data:
                above = section
                continue
            block, title = _block(above, [row for row, kind in section if kind == "data"], separator)
            if previous:
                count = _foot_of_page(title, previous.title) or _footnotes(above, title, is_apart)
                previous.passed_over += title[:count]
                title = title[count:]
            block.title = [line for row in title if not _PAGE_NUMBER.fullmatch(line := spelled_out(row))]
            if block.rows[0][0].page:
                block.title = _without_paragraphs(block.title)
            if found and not block.headings and _width(block.rows) <= _width(found[-1].rows):
                block.headings = found[-1].headings
            found.append(previous := block)
            check_tables(len(found) // _PARTS_OF_A_TABLE)
            above, is_apart = [], section[-1][1] == "blank"
        if previous:
            words = (row for row, kind in above if kind == "words")
            previous.passed_over += [row for row in words if not _PAGE_NUMBER.fullmatch(spelled_out(row))]
    for block in found:
        _square(block)
    return found


def _without_paragraphs(lines: Sequence[str]) -> list[str]:
    """On a page, three full lines in a row are running text, and so is the short line that ends them."""
    kept: list[str] = []
    ends_paragraph = False
    for is_full, group in groupby(lines, key=lambda line: len(line) > _FULL_LINE):
        run = list(group)
        kept += [] if is_full and len(run) > 2 else run[ends_paragraph and run[0].endswith(".") :]
        ends_paragraph = is_full and len(run) > 2
    return kept


def _foot_of_page(lines: Sequence[Row], earlier_title: Sequence[str]) -> int:
    """How many lines of notes stand before the earlier table's title comes again."""
    texts = [spelled_out(row) for row in lines]
    if not (texts and _NOTE.match(texts[0]) and (first := gist(earlier_title[:1]))):
        return 0
    return next((index for index, text in enumerate(texts) if gist([text]) == first), 0)


def _footnotes(between: Sequence[tuple[Row, Kind]], lines: Sequence[Row], is_apart: bool) -> int:
    """How many lines between two tables belong to the first: comments, notes, and any that cling to it."""
    is_all = len(lines) == sum(kind == "words" for _, kind in between)
    if is_all and all(is_comment(filled(row)[0].text) and len(filled(row)) > 1 for row in lines):
        return len(lines)
    gap = next((index for index, (_, kind) in enumerate(between) if kind == "blank"), 0)
    count = sum(kind == "words" for _, kind in between[:gap])
    is_note = bool(lines) and _NOTE.match(spelled_out(lines[0])) is not None
    return min(count, len(lines)) if is_note else count if count < len(lines) and not is_apart else 0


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
    for index, kind in enumerate(result):
        if kind == "words" and is_continuation(rows[index], rows[index - 1] if index else []):
            result[index] = "rule"
        elif kind == "words" and index and result[index - 1] == "data" and holds_no_values(rows[index]):
            result[index] = "data"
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


def _block(
    above: Sequence[tuple[Row, Kind]], data: list[Row], separator: str | None
) -> tuple[Block, list[Row]]:
    """The block, and the rows of words above it that are not its headings."""
    if _runs_across(data):
        return _transposed(data), [row for row, kind in above if kind == "words"]
    notes = []
    counting = [data.pop(0)] if len(data) > 1 and numbers_columns(data[0]) and not _counts_on(data) else []
    found = heading_rows(above, data)
    used = {id(row) for row in found}
    title = [row for row, kind in above if kind == "words" and id(row) not in used]
    headings = [heading_texts(row) for row in found if not numbers_columns(row) or len(found) == 1]
    if headings and is_comment(headings[0][0]) and not data[0][0].page:
        headings[0][0] = headings[0][0].lstrip("#/ ")
    if separator not in (None, " "):
        notes += _fit_fields(headings, data, separator == ",")
    width = _width(data)
    headings = [_trimmed(row, width) for row in headings]
    return Block(headings, data, notes=notes, passed_over=counting), title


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
    full = min(width, max(_filled_width(row) for row in data))
    short = [row for row in data if len(row) < full]
    if short:
        more = f" and {len(short) - 1} more" if len(short) > 1 else ""
        return [
            f"Fields are missing in line {short[0][0].row}{more}; the last columns were taken to be blank."
        ]
    return []


def _filled_width(row: Row) -> int:
    return len(row) if row[-1].text else max((i for i, cell in enumerate(row, 1) if cell.text), default=0)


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


def _transposed(data: list[Row]) -> Block:
    _pad(data, _width(data))
    columns = [list(column) for column in zip(*data, strict=True) if any(cell.text for cell in column)]
    note = "The ages run across the page; each row was read as a column."
    return Block([[cell.text for cell in columns[0]]], columns[1:], notes=[note])


def _width(rows: Sequence[Row]) -> int:
    return max(map(len, rows))


def _pad(rows: Sequence[Row], width: int) -> None:
    check_size(len(rows) * width, width)
    for row in rows:
        last = row[-1]
        for extra in range(1, width - len(row) + 1):
            row.append(Cell("", last.row, last.column + extra, page=last.page))


def _square(block: Block) -> None:
    """Make all rows equally long, without the columns that have neither a heading nor a value."""
    width = max(_width(block.rows), *map(len, block.headings), 0)
    _pad(block.rows, width)
    headings = [row + [""] * (width - len(row)) for row in block.headings]
    # A merged heading may reach over an empty column.
    headed = {j for row in headings for j in range(width) if row[j] and row[j - 1 : j] != [row[j]]}
    kept = [j for j in range(width) if j in headed or any(row[j].text for row in block.rows)]
    block.headings = [[row[j] for j in kept] for row in headings]
    if len(kept) < width:
        block.rows = [[row[j] for j in kept] for row in block.rows]
