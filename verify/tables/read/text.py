"""Plain text of any kind: finding its separator and cutting it into rows."""

import re
from collections import Counter
from itertools import islice

from references.errors import InputError
from verify.tables.age_labels import spelling
from verify.tables.model import Cell
from verify.tables.read.aligned import aligned_rows
from verify.tables.read.delimited import BARS, delimited_rows, lines
from verify.tables.read.limits import MAX_COLUMNS
from verify.tables.read.numerals import is_word, text_cell
from verify.tables.read.rows import Row, filled, is_comment, kinds
from verify.tables.read.spaced_lines import tokens
from verify.tables.words import names_age

ALIGNED = " "
EXCEL_SEPARATORS = (",", ";", "\t")
_CANDIDATES = ("\t", ";", *BARS, "&", ",", ALIGNED)
_NAMES = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": ALIGNED, "bar": "|", "pipe": "|"}
_EXCEL_HINT = re.compile(r'\ufeff?("?sep=(.)"?)[,;\t]*(?=[\r\n])', re.IGNORECASE)
_SAMPLE_LINES = 200
_SAMPLE_CHARACTERS = 50_000


def separator_named(name: str) -> str:
    separator = _NAMES.get(name.lower(), name)
    if len(separator) != 1 or separator.isalnum() or separator in '"\r\n':
        raise InputError(f"--separator must be tab, comma, semicolon, space or one sign, not {name!r}")
    return separator


def text_rows(text: str, separator: str | None) -> tuple[list[Row], str]:
    """The rows of the text, and the separator: the one given, or the one that it names, or the best."""
    if hint := _EXCEL_HINT.match(text):
        separator = separator or hint[2]
        # Blanked and not cut out, so that every cell keeps its place.
        text = text[: hint.start(1)] + " " * len(hint[1]) + text[hint.end(1) :]
    separator = separator or _best_separator(text)
    if separator == ALIGNED:
        return aligned_rows(text), separator
    rows = delimited_rows(text, separator)
    return (_with_keys_parted(rows) if separator == "\t" else rows), separator


def _with_keys_parted(rows: list[Row]) -> list[Row]:
    """Some exports join all labels of a row in its first field, with commas: `sex,age,geo\\time`."""
    keys = [row[0].text for row in rows if row[0].text]
    names = keys[0].split(",") if keys else []
    if len(names) < 2 or not any(map(names_age, names)) or any(k.count(",") + 1 != len(names) for k in keys):
        return rows
    for row in (row for row in rows if row[0].text):
        texts = row[0].text.split(",")
        row[:1] = [text_cell(text.partition("\\")[0].strip(), row[0].row, 1) for text in texts]
    return rows


def _best_separator(text: str) -> str:
    """The one under which most digits fall into numbers; among equals, one that cuts the headings too."""
    sample, size = [], 0
    for _, line in islice(lines(text), 100 * _SAMPLE_LINES):
        # Long prefaces are passed over, but keep their lines for the sake of messages.
        kept = "" if is_comment(line) and len(line) > 200 else line[:MAX_COLUMNS]
        sample.append(kept)
        size += len(kept) + _SAMPLE_CHARACTERS // _SAMPLE_LINES if kept.lstrip(' \t"|')[:1].isdigit() else 0
        if size > _SAMPLE_CHARACTERS or (len(sample) > 5 * _SAMPLE_LINES and kept):
            break
    joined = "\n".join(sample)
    trials = {mark: delimited_rows(joined, mark) for mark in _CANDIDATES[:-1] if mark in joined}
    trials[ALIGNED] = [tokens(line.lstrip("\ufeff"), number=number) for number, line in enumerate(sample, 1)]
    digits = {mark: _digits_in_numbers(rows) for mark, rows in trials.items()}
    close = [mark for mark in trials if digits[mark] >= 0.8 * max(digits.values())]
    if "\t" in close and ALIGNED in close and _tabs_only_pad(trials["\t"]):
        return ALIGNED
    if close[0] == "," and ALIGNED in close and not _has_headings(trials[","]):
        return ALIGNED if digits[ALIGNED] >= digits[","] else ","
    return close[0]


def _digits_in_numbers(rows: list[Row]) -> int:
    """Counted in rows of two numbers or more, so that neither prose nor a line left whole counts."""
    total = 0
    for row in rows:
        numbers = [cell.text for cell in row if cell.number is not None or _may_be_age(cell)]
        if len(numbers) > 1:
            total += sum(character.isdigit() for text in numbers for character in text)
    return total


def _may_be_age(cell: Cell) -> bool:
    """As `60-64 years` may; `60,0.5` is two numbers that another separator parts."""
    label = spelling(cell.text) if cell.problem else None
    return label is not None and label.words.replace(" ", "").isalpha() and not label.before


def _has_headings(rows: list[Row]) -> bool:
    widths = Counter(len(row) for row, kind in zip(rows, kinds(rows), strict=True) if kind == "data")
    return any(len(row) in widths and len(row) > 1 and any(map(is_word, row[1:])) for row in rows)


def _tabs_only_pad(rows: list[Row]) -> bool:
    """Whether runs of tabs line the columns up: every row has as many values, in different fields."""
    places = {tuple(cell.column for cell in filled(row)) for row in rows if len(filled(row)) > 1}
    return len(places) > 1 and len({len(columns) for columns in places}) == 1
