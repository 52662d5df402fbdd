"""Which columns of a table hold its mortality, and their numbers by age."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from typing import Literal, TypeAlias, get_args

from references.errors import InputError
from references.exact import one_of
from verify.quantities.columns import Column, column_named, readings
from verify.tables.ages import Ages
from verify.tables.model import Cell, RawTable

Quantity: TypeAlias = Literal["q", "p", "l"]
Rows: TypeAlias = Literal["selection", "attained"]
"""Which age the rows of a select table stand for."""

_QUANTITIES: dict[str, Quantity] = {"death_probability": "q", "survival": "p", "survivors": "l"}
_DURATION = re.compile(
    r"(?:(?:dur(?:ation)?s?|(?:policy )?years?)[. _]*)?(?P<years>\d\d?)(?P<on> ?\+| and over)?"
)
_ULTIMATE = re.compile(r"ult(?:imate)?\.?")
_AT_SELECTION = re.compile(r"issue|entry|select|\[x\]", re.IGNORECASE)
_LISTED = 8


@dataclass(frozen=True)
class Entry:
    """A filled cell, at the age in its row."""

    age: int
    cell: Cell
    is_open: bool
    """Whether the row stands for that age and all later ones."""


@dataclass(frozen=True)
class RateColumn:
    """A column of numbers by age. In the row of age x it speaks of age x + `offset`."""

    raw: RawTable
    ages: Ages
    index: int
    quantity: Quantity | None = None
    """None while it is not known, and in an improvement scale."""
    scale: int = 0
    """The numbers stand multiplied by 10 to this power."""
    offset: int = 0
    duration: int | None = None
    """The years since selection; None for ultimate mortality."""
    is_guessed: bool = False
    """Whether only its numbers say what it is."""

    @property
    def name(self) -> str:
        """What --law-column calls it."""
        header = self.raw.headers[self.index]
        return header if header and self.raw.headers.count(header) == 1 else f"#{self.index + 1}"

    def entries(self, up_to: int | None = None, since: float | Fraction = -math.inf) -> Iterator[Entry]:
        """In order of age. A fault is raised when its age is reached, so a caller may stop before it."""
        last = math.inf if up_to is None else up_to - self.offset
        rows = [
            (label, row[self.index])
            for label, row in zip(self.ages.rows, self.raw.rows, strict=True)
            if label and not row[self.index].blank and since <= label.first <= last
        ]
        rows.sort(key=lambda each: each[0].first)
        for (label, cell), (following, again) in zip(
            rows, [*rows[1:], (None, None)][: len(rows)], strict=True
        ):
            place = self.raw.place(cell)
            if following and again and following.first == label.first:
                raise Fault(
                    label.first, f"the age {label.first} is repeated, at {place} and {self.raw.place(again)}"
                )
            if label.first != int(label.first) or (label.width or 1) != 1:
                raise Fault(label.first, f"the row at {place} is not for one whole year of age")
            if cell.number is None:
                raise Fault(label.first, f"{cell.text!r} at {place} is no number: {cell.problem}")
            yield Entry(int(label.first) + self.offset, cell, label.open)

    @property
    def row_ages(self) -> list[int | Fraction]:
        return sorted({label.first for label in self.ages.rows if label})

    def value(self, cell: Cell) -> Fraction:
        assert cell.printed is not None
        is_divided = "%" in cell.mark or "‰" in cell.mark
        return cell.printed.value / Fraction(10) ** (0 if is_divided else self.scale)


class Fault(InputError):
    """Something wrong at one age of a table, which does not touch the ages before it."""

    def __init__(self, age: int | Fraction, message: str) -> None:
        super().__init__(message)
        self.age = age


def value_columns(raw: RawTable, ages: Ages) -> list[RateColumn]:
    """The columns that hold numbers, other than ages."""
    scale = raw.declared.scaling if raw.declared else 0
    return [
        RateColumn(raw, ages, index, scale=scale)
        for index in range(len(raw.headers))
        if ages.columns and index not in ages.columns and any(row[index].number for row in raw.rows)
    ]


def mortality_columns(columns: Sequence[RateColumn], rows: Rows | None = None) -> list[RateColumn]:
    """Those of q, p or l: by the file's own word, else by their headings, else by their numbers."""
    if not columns or columns[0].raw.declared:
        return [found for column in columns if (found := _as_declared(column, rows))]
    headed = [found for column in columns if (found := _as_headed(column))]
    if any(column.duration is not None for column in headed):
        return headed
    unheaded = (_by_numbers(column, is_named=False) for column in columns if not _readings(column))
    if told := _by_duration(columns, rows) or headed:
        return told
    guessed = list(filter(None, unheaded))
    # Assurances and reversions rise to 1 as well. Of several such columns the user has to choose anyway.
    is_lone_rate = [column.quantity for column in guessed] == ["q"]
    return [] if is_lone_rate and len(columns) > 1 else guessed


def stated_rows(text: str | None) -> Rows | None:
    """What --law-column says of the age in the rows of a select table, if it speaks of that."""
    header, _, meaning = (part.strip().lower() for part in (text or "").partition("="))
    if header != "age":
        return None
    return "attained" if one_of(meaning, "--law-column age=", get_args(Rows)) == "attained" else "selection"


def named_column(columns: Sequence[RateColumn], text: str) -> RateColumn | None:
    """The column of HEADER or of HEADER=QUANTITY, if the table has one with that header."""
    header, equals, meaning = (part.strip() for part in text.rpartition("="))
    if column := with_header(columns, text.strip()):
        found = _as_declared(column) if column.raw.declared else _as_headed(column)
        if not (found or column.raw.declared or _readings(column)):
            found = _by_numbers(column, is_named=True)
        if found is None:
            raise InputError(
                f"the column {column.name} is not known to hold q, p or l; if it does, say which, as in "
                f"--law-column '{column.name}=qx' (or =1000qx, =px, =lx)"
            )
    elif equals and (column := with_header(columns, header)):
        found = _meaning(column, column_named(meaning))
        if found is None:
            raise InputError(f"a law needs a column of qx, px or lx, not {meaning}")
    else:
        return None
    # Taken alone, a select column is read by attained age.
    return replace(found, duration=None, offset=found.offset + (found.duration or 0))


def with_header(columns: Sequence[RateColumn], header: str) -> RateColumn | None:
    """By its name or number; else by the one header that is the same but for case, or has it as a word."""
    for matches in (
        lambda column: header in (column.name, f"#{column.index + 1}"),
        lambda column: header.casefold() == column.name.casefold(),
        lambda column: header.isdigit() and header in column.name.split(),
    ):
        found = [column for column in columns if matches(column)]
        if len(found) == 1:
            return found[0]
    return None


def refuse_header(columns: Sequence[RateColumn], header: str, option: str) -> None:
    one_of(header, option, dict.fromkeys(column.name for column in columns))


def listed(names: Sequence[str]) -> str:
    shown = names if len(names) <= _LISTED else [*names[: _LISTED - 2], "...", names[-1]]
    return ", ".join(shown)


def _as_declared(column: RateColumn, rows: Rows | None = None) -> RateColumn | None:
    declared = column.raw.declared
    if declared is None or declared.quantity is None:
        return None
    quantity: Quantity = "q" if declared.quantity == "qx" else "l"
    duration = declared.durations[column.index]
    earlier = (duration or 0) if rows == "attained" and not declared.rearranged else 0
    return replace(column, quantity=quantity, duration=duration, offset=-earlier)


def _readings(column: RateColumn) -> list[Column]:
    return readings(column.raw.headers[column.index])


def _as_headed(column: RateColumn) -> RateColumn | None:
    # Only the likeliest reading counts, or Lx would pass for lx.
    return next((_meaning(column, reading) for reading in _readings(column)), None)


def _meaning(column: RateColumn, reading: Column) -> RateColumn | None:
    if reading.kind.name not in _QUANTITIES or reading.term not in (None, 1) or reading.gap is not None:
        return None
    column = replace(column, quantity=_QUANTITIES[reading.kind.name], scale=reading.scale)
    if reading.select:
        return replace(column, offset=reading.offset, duration=reading.duration)
    return replace(column, offset=reading.offset + reading.duration)


def _by_numbers(column: RateColumn, is_named: bool) -> RateColumn | None:
    """Rates rise with age and stay within 1. Survivors fall, from a power of ten unless the user vouches."""
    values = [column.value(cell) for cell in column.raw.column(column.index) if cell.number]
    rises = sum(later > earlier for earlier, later in pairwise(values))
    falls = sum(later < earlier for earlier, later in pairwise(values))
    if rises > falls and min(values) >= 0 and max(values) <= 1:
        return replace(column, quantity="q", is_guessed=True)
    from_radix = re.fullmatch(r"10*", str(values[0])) or (is_named and values[0] > 1)
    if falls > rises and from_radix:
        return replace(column, quantity="l", is_guessed=True)
    return None


def _by_duration(columns: Sequence[RateColumn], rows: Rows | None) -> list[RateColumn]:
    """A grid of q headed 1, 2, ... or `Duration 0`, ..., and last `Ultimate` or `Durations 2+`."""
    *select, last = columns
    found = [_DURATION.fullmatch(column.name.lower()) for column in columns]
    years = [int(match["years"]) for match in found if match and not match["on"]]
    ends = _ULTIMATE.fullmatch(last.name.lower()) or (found[-1] and found[-1]["on"])
    if not (ends and select and len(years) == len(select) and years[0] <= 1):
        return []
    period = int(found[-1]["years"]) - years[0] if found[-1] else len(select)
    if years != list(range(years[0], years[0] + period)):
        raise InputError(
            f"its select period is {period} years, but it has only the durations {listed([*map(str, years)])}"
        )
    step = int(_rows_are_entries(columns) if rows is None else rows == "selection")
    return [
        *(
            replace(column, quantity="q", duration=t, offset=(step - 1) * t)
            for t, column in enumerate(select)
        ),
        replace(last, quantity="q", offset=step * period),
    ]


def _rows_are_entries(columns: Sequence[RateColumn]) -> bool:
    """Whether a row follows one life from its selection, or holds all lives of one attained age."""
    raw, ages = columns[0].raw, columns[0].ages
    header = raw.headers[ages.columns[0]]
    if len(ages.columns) > 1 or _AT_SELECTION.search(header):
        return True
    # By attained age, each duration begins one row after the one before it.
    starts = [next(row for row, cell in enumerate(raw.column(each.index)) if cell.number) for each in columns]
    if "attained" in header.lower() or all(later == first + 1 for first, later in pairwise(starts)):
        return False
    raise InputError(
        "it does not say which age a row of its select rates stands for; give --law-column age=selection "
        "or --law-column age=attained"
    )
