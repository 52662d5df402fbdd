"""Text whose fields are parted by a character: CSV, TSV, LaTeX rows and tables ruled with bars.

The standard `csv` module does not tell where a field lies, which a mended copy needs, and lets one
stray quote swallow the lines after it.
"""

import re
from collections.abc import Iterator
from functools import cache

from verify.tables.model import Cell
from verify.tables.read.limits import check_size
from verify.tables.read.numerals import text_cell

BARS = "|│"
_LATEX_ROW_END = re.compile(r"\\\\(?: ?\\hline)? ?$")
_LINE_END = re.compile(r"\r\r\n|\r\n|[\r\n]|\Z")


def lines(text: str) -> Iterator[tuple[int, str]]:
    """Each line with the offset of its start. A byte-order mark and a DOS end-of-file mark are left out."""
    position, stop = int(text.startswith("\ufeff")), len(text.rstrip("\x1a\x00"))
    for end in _LINE_END.finditer(text, position, stop):
        if position < stop:
            yield position, text[position : end.start()]
        position = end.end()


def delimited_rows(text: str, separator: str) -> list[list[Cell]]:
    """One row for each record; a quoted field may run over several lines."""
    check_size(text.count(separator))
    rows = []
    resume = 0
    for number, (start, line) in enumerate(lines(text), 1):
        if start < resume:
            continue
        check_size(number, line.count(separator))
        if separator == "&":
            line = _LATEX_ROW_END.sub("", line)
        if '"' in line and separator != "&":
            row, resume = _quoted_record(text, start, separator, number)
        else:
            row = []
            for column, field in enumerate(line.split(separator), 1):
                row.append(_cell(field, start, number, column))
                start += len(field) + 1
        rows.append(_without_frame(row) if separator in BARS else row)
    return rows


def _cell(field: str, start: int, row: int, column: int) -> Cell:
    text = field.strip()
    if len(text) != len(field):
        start += field.index(text)
    return text_cell(text, row, column, (start, start + len(text)))


@cache
def _patterns(separator: str) -> tuple[re.Pattern[str], re.Pattern[str], re.Pattern[str]]:
    mark = re.escape(separator)
    return (
        re.compile(rf' *+"((?:[^"]++|"")*+)" *+(?=[{mark}\r\n]|\Z)'),
        re.compile(rf"[^{mark}\r\n]*"),
        re.compile(rf"[\r\n] *\d+{mark}"),
    )


def _quoted_record(text: str, position: int, separator: str, line: int) -> tuple[list[Cell], int]:
    quoted, bare, data_line = _patterns(separator)
    row: list[Cell] = []
    while True:
        match = quoted.match(text, position)
        # A quote that would take in a line of data is a stray one, or a ditto mark.
        if match and not data_line.search(match[1]):
            cell = _cell(match[1], match.start(1), line, len(row) + 1)
            if cell.number is None:
                cell.text = cell.text.replace('""', '"')
            if cell.text.startswith('="'):
                cell = text_cell(cell.text, line, cell.column, cell.span)
        else:
            match = bare.match(text, position)
            assert match is not None
            cell = _cell(match[0], position, line, len(row) + 1)
        row.append(cell)
        position = match.end() + 1
        if text[match.end() : position] != separator:
            return row, position


def _without_frame(row: list[Cell]) -> list[Cell]:
    """A row of a ruled table without the nothing outside its outer bars, and without Markdown's escapes."""
    if len(row) > 2 and not row[0].text and not row[-1].text:
        row = row[1:-1]
    for column, cell in enumerate(row, 1):
        cell.column = column
        if cell.problem is None:
            continue
        bold = re.fullmatch(r"(\*\*|`)(.+)\1", cell.text)
        if bold and cell.span:
            cell = row[column - 1] = _cell(bold[2], cell.span[0] + bold.start(2), cell.row, column)
        if "\\" in cell.text:
            row[column - 1] = text_cell(
                re.sub(r"\\([^\w\s]|_)", r"\1", cell.text), cell.row, column, cell.span
            )
    return row
