"""What one row of a sheet is: nothing, words, or data."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, TypeAlias

from verify.tables.age_labels import age_labels, spelling
from verify.tables.model import Cell
from verify.tables.read.numerals import AGE_GROUP, is_figure, is_word
from verify.tables.words import is_a_period, names_age, names_rate, names_term

Row: TypeAlias = list[Cell]
Kind: TypeAlias = Literal["blank", "rule", "words", "data"]

_RULE = re.compile(r"[-=_+:|~\s\u2014\u2500-\u257f]{3,}|(?:```|~~~)\w*|\\(?:hline|(?:top|mid|bottom)rule)")
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]?$|##+$)|//")
SOA_GRID_CORNER = "row\\column"
_SHORTEST_RUN = 3
_COLUMN_LABEL = re.compile(r"[0-9]{1,4}\+?|.*%")


def is_soa_export(rows: Sequence[Row]) -> bool:
    firsts = {row[0].text.lower() for row in rows[:200] if row}
    return SOA_GRID_CORNER in firsts and any(text.endswith("->id:") for text in firsts)


def is_rule(text: str) -> bool:
    return _RULE.fullmatch(text) is not None


def is_comment(text: str) -> bool:
    return _COMMENT.match(text) is not None


def filled(row: Row) -> list[Cell]:
    return [cell for cell in row if cell.text]


def spelled_out(row: Row) -> str:
    return " ".join(" ".join(cell.text for cell in row).split())


def kinds(rows: Sequence[Row]) -> list[Kind]:
    """The kind of each row. Any row with a number is data, unless it is plainly something else."""
    _read_worded_ages(rows)
    result = [_kind(row) for row in rows]
    below: Row | None = None
    for index in reversed(range(len(rows))):
        if result[index] == "data":
            after_data = index > 0 and result[index - 1] == "data" and not is_labelled(rows[index - 1])
            over_words = index + 1 < len(rows) and result[index + 1] == "words"
            if below is not None and (
                _heads(rows[index], below, after_data)
                or (over_words and not after_data and _names_groups(rows[index], rows[index + 1]))
            ):
                result[index] = "words"
            else:
                below = rows[index]
    return result


def _read_worded_ages(rows: Sequence[Row]) -> None:
    """In a column of ages beside numbers, `60세` and `20-21` are numbers, and `5 to 9 years` no word."""
    columns: dict[int, list[tuple[Cell, bool]]] = {}
    for row in rows:
        for index, cell in enumerate(row[:-1]):
            if cell.problem and spelling(cell.text):
                columns.setdefault(index, []).append((cell, any(other.number for other in row[index + 1 :])))
    for found in columns.values():
        labelled = zip(found, age_labels([cell.text for cell, _ in found]), strict=True)
        ages = [(cell, label, has_values) for (cell, has_values), label in labelled if label]
        firsts = sorted({label.first for _, label, has_values in ages if has_values})
        steps = Counter(b - a for a, b in pairwise(firsts))
        if len(firsts) < _SHORTEST_RUN or 2 * max(steps.values()) < steps.total():
            continue
        is_yearly = steps[1] == max(steps.values())
        for cell, label, has_values in ages:
            if not (has_values or label.first in firsts):
                continue
            if is_yearly and label.first.denominator == (label.width or 1) == 1:
                cell.number, cell.problem, cell.mark = str(label.first), None, cell.text.lstrip("0123456789")
            else:
                cell.problem = AGE_GROUP


def _names_groups(row: Row, below: Row) -> bool:
    """Whether years or rates stand over a row of headings, as in `, 2019, 2019` over `Age, Male, Female`."""
    figures = [cell.text for cell in row if is_figure(cell)]
    are_labels = all(is_a_period(text) or text.endswith("%") for text in figures)
    is_setting = len(filled(row)) == 2 and bool(row[0].text) and is_labelled(row)
    return are_labels and not is_setting and len(filled(below)) >= max(len(figures), 2)


def _kind(row: Row) -> Kind:
    if len(row) > 1 and row[0].number is not None and row[1].number is not None:
        return "data"
    cells = filled(row)
    if not cells:
        return "blank"
    if is_rule("".join(cell.text for cell in cells)):
        return "rule"
    if is_comment(cells[0].text) or not any(map(is_figure, cells)):
        return "words"
    is_footnote = len(cells) == 2 and len(cells[0].text.rstrip(").")) == 1 and cells[1].text.count(" ") > 1
    return "words" if is_footnote and is_word(cells[1]) else "data"


def is_labelled(row: Row) -> bool:
    """Whether each number follows a word, as in `Interest, 5%`."""
    cells = filled(row)
    return is_word(cells[0]) and all(is_word(left) for left, cell in pairwise(cells) if is_figure(cell))


def holds_no_values(row: Row) -> bool:
    """Whether a label has only dashes or the like beside it, as in `Age unknown, -, -`."""
    cells = filled(row)
    return len(cells) > 1 and all(cell.blank for cell in cells[1:])


def _heads(row: Row, below: Row, after_data: bool) -> bool:
    """Whether a row with numbers is a row of headings: `Age, 1, 2, 3` or `, 3%, 4%`."""
    first = next(index for index, cell in enumerate(row) if is_figure(cell))
    labels = [
        label
        for label, under in zip(row[:first], below, strict=False)
        if is_figure(under) or spelling(under.text)
    ]
    if not labels:
        return False
    if any(names(label.text) for label in labels for names in (names_age, names_term, names_rate)):
        return True
    pairs = [(cell, under) for cell, under in zip(row, below, strict=False) if is_figure(cell)]
    if after_data or (len(pairs) < 2 and not any(map(is_word, row))):
        return False
    if not all(cell.number and _COLUMN_LABEL.fullmatch(cell.text) for cell, _ in pairs):
        return False
    values = [float(cell.number or 0) for cell, _ in pairs]
    return values == sorted(values) and not all(_alike(cell, under) for cell, under in pairs)


def _alike(cell: Cell, under: Cell) -> bool:
    if under.number is None:
        return True
    same_form = ("." in (cell.number or "")) == ("." in under.number) and cell.mark == under.mark
    size, other = float(cell.number or 0), float(under.number)
    return abs(size - other) <= (0.9 if same_form else 0.1) * max(abs(size), abs(other))


def numbers_columns(row: Row) -> bool:
    """Whether the row only counts the columns, as in `(1) (2) (3)`."""
    texts = [cell.text for cell in filled(row)]
    bare = [text.strip("()") for text in texts]
    counts = any(bare == [str(start + index) for index in range(len(bare))] for start in (0, 1))
    return counts and len(texts) >= (3 if bare == texts else 2)
