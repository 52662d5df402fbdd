"""Whether `1,234` and `1.234` are about one or about a thousand."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from references.errors import InputError
from verify.tables.model import Cell
from verify.tables.read.numerals import reading

_NAMES = {".": "point", ",": "comma"}
_OTHER = {".": ",", ",": "."}
_MAY_BE_THOUSANDS = re.compile(r"[.,]\d{3}(?!\d)")


@dataclass(slots=True)
class _Column:
    certain: dict[str, list[Cell]] = field(default_factory=lambda: {".": [], ",": []})
    """By decimal mark, the cells that are numbers under it alone."""
    doubtful: list[Cell] = field(default_factory=list)
    votes: Counter[str] = field(default_factory=Counter)

    def size(self) -> int:
        return len(self.doubtful) + sum(map(len, self.certain.values()))

    def own_mark(self) -> str | None:
        """The mark that most of its cells prove. A slip or two does not sway a column."""
        return next((mark for mark, count in self.votes.items() if 2 * count > self.size()), None)


def settle_decimal(
    columns: Sequence[Sequence[Cell]], given: str | None, separator: str | None
) -> tuple[str, list[str]]:
    """Read the cells of a file again under its decimal mark. Returns the mark, and notes on it."""
    evidence = [_evidence(column) for column in columns]
    mark, notes = (given, []) if given else _chosen(evidence, separator)
    unfit = [cell for column in evidence for cell in column.certain[_OTHER[mark]]]
    if given and 2 * len(unfit) > sum(column.size() for column in evidence):
        raise InputError(f"--decimal {_NAMES[given]} does not fit most numbers, such as {_named(unfit[0])}")
    for column in evidence:
        own = given or column.own_mark() or mark
        for cell in column.doubtful:
            cell.number = _number(cell, own)
        for cell in column.certain[_OTHER[own]]:
            cell.number, cell.problem = None, f"not a number with a decimal {_NAMES[own]}"
    return mark, notes


def _number(cell: Cell, mark: str) -> str | None:
    found = reading(cell.text, mark)
    return None if found is None else found.number


def _evidence(cells: Sequence[Cell]) -> _Column:
    column = _Column()
    for cell in cells:
        text = cell.text
        if cell.number is None or cell.precision != "written" or not ("." in text or "," in text):
            continue
        if _MAY_BE_THOUSANDS.search(text) or cell.mark or not text[-1].isdigit():
            marks = [mark for mark in _NAMES if _number(cell, mark)]
        else:
            marks = ["," if "," in text else "."]
        if marks:
            (column.doubtful if len(marks) > 1 else column.certain[marks[0]]).append(cell)
    column.votes.update({mark: len(found) for mark, found in column.certain.items() if found})
    if column.doubtful and not column.votes:
        column.votes.update(_marks_that_join_up(cells, set(column.doubtful)))
    return column


def _marks_that_join_up(cells: Sequence[Cell], doubtful: set[Cell]) -> list[str]:
    """Beside 987, `1,023` is a thousand and more; beside 1, it is not."""
    marks = []
    for pair in pairwise(cell for cell in cells if cell.number is not None):
        marked, plain = pair if pair[0] in doubtful else pair[::-1]
        if marked in doubtful and plain not in doubtful and (size := float(plain.number or 0)):
            marks += [mark for mark in _NAMES if 1 / 3 < float(_number(marked, mark) or 0) / size < 3]
    return marks


def _chosen(evidence: Sequence[_Column], separator: str | None) -> tuple[str, list[str]]:
    votes = sum((column.votes for column in evidence), Counter[str]())
    mark = "," if votes[","] > votes["."] else "."
    doubtful = [cell for column in evidence if not column.own_mark() for cell in column.doubtful]
    if not doubtful or votes[mark] > 4 * votes[_OTHER[mark]]:
        return mark, []
    # The numbers do not tell. Custom does, where the separator implies a decimal mark or points stand alone.
    used = {"." if "." in cell.text else "," for cell in doubtful}
    custom = "," if separator == ";" else "."
    if votes or not (separator == "," or used == {custom}):
        raise InputError(
            f"{_named(doubtful[0])} may have a decimal mark or a thousands mark; "
            "settle it with --decimal point or --decimal comma"
        )
    if used == {"."} and separator == ",":
        return custom, []
    return custom, [f"{_named(doubtful[0])} was read with a decimal {_NAMES[custom]}; --decimal overrides."]


def _named(cell: Cell) -> str:
    return f"{cell.text} (row {cell.row}, column {cell.column})"
