"""Whether `1,234` and `1.234` are about one or about a thousand."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from references.errors import InputError
from verify.audit.read.model import Cell
from verify.audit.read.numerals import Reading, reading

_NAMES = {".": "point", ",": "comma"}
_OTHER = {".": ",", ",": "."}


@dataclass(slots=True)
class _Column:
    readings: dict[Cell, dict[str, Reading | None]] = field(default_factory=dict)
    """Of the cells whose value depends on the mark, under each mark."""
    votes: Counter[str] = field(default_factory=Counter)
    doubtful: list[Cell] = field(default_factory=list)

    def own_mark(self) -> str | None:
        """The mark that most of its cells prove. A slip or two does not sway a column."""
        return next((mark for mark, count in self.votes.items() if 2 * count > len(self.readings)), None)


def settle_decimal(
    columns: Sequence[Sequence[Cell]], given: str | None, separator: str | None
) -> tuple[str, list[str]]:
    """Read the cells of a file again under its decimal mark. Returns the mark, and notes on it."""
    evidence = [_evidence(column) for column in columns]
    mark, notes = (given, []) if given else _chosen(evidence, separator)
    for column in evidence:
        own = given or column.own_mark() or mark
        for cell, readings in column.readings.items():
            if (found := readings[own]) is not None:
                cell.number, cell.mark = found
            else:
                cell.number, cell.problem = None, f"not a number with a decimal {_NAMES[own]}"
    if given and (cells := [cell for column in evidence for cell in column.readings]):
        failed = [cell for cell in cells if cell.number is None]
        if 2 * len(failed) > len(cells):
            raise InputError(
                f"--decimal {_NAMES[given]} does not fit most numbers, such as {_named(failed[0])}"
            )
    return mark, notes


def _evidence(cells: Sequence[Cell]) -> _Column:
    column = _Column()
    for cell in cells:
        if cell.number is None or cell.precision != "written" or not ("." in cell.text or "," in cell.text):
            continue
        readings = {mark: reading(cell.text, mark) for mark in _NAMES}
        column.readings[cell] = readings
        if all(readings.values()):
            column.doubtful.append(cell)
        else:
            column.votes["." if readings["."] else ","] += 1
    if column.doubtful and not column.votes:
        column.votes.update(_marks_that_join_up(cells, column))
    return column


def _marks_that_join_up(cells: Sequence[Cell], column: _Column) -> list[str]:
    """Beside 987, `1,023` is a thousand and more; beside 1, it is not."""
    marks = []
    for pair in pairwise(cell for cell in cells if cell.number is not None):
        doubtful, plain = pair if pair[0] in column.readings else pair[::-1]
        if (
            doubtful in column.readings
            and plain not in column.readings
            and (size := float(plain.number or 0))
        ):
            readings = column.readings[doubtful].items()
            marks += [mark for mark, found in readings if found and 1 / 3 < float(found.number) / size < 3]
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
