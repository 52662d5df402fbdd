"""Tables of the Society of Actuaries' database, as XTbML and its CSV export both describe them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

from references.errors import InputError
from verify.tables.model import Cell, Declared
from verify.tables.read.block import Block
from verify.tables.read.limits import check_size, check_tables
from verify.tables.read.numerals import shortened

_LIFE_TABLE = re.compile(r"mortality|life table|group life|cso", re.IGNORECASE)
_NOT_RATES = re.compile(r"\b(?:factors?|improvement|projection scale)\b", re.IGNORECASE)
_BY_ATTAINED_AGE = re.compile(r"q\[x ?- ?t\]")
_OLDEST = 200
_MAX_SCALING = 20


@dataclass(frozen=True, slots=True)
class RateTable:
    """One sub-table, as the file has it."""

    name: str
    """Of the whole file."""
    content: str
    description: str
    scaling: str
    axes: Sequence[str]
    ranges: Sequence[tuple[str, str]]
    """The first and last label that each axis declares."""
    values: Sequence[tuple[tuple[Cell, ...], Cell]]
    """Each value after its labels, outermost axis first."""


def rate_blocks(tables: Sequence[RateTable]) -> list[Block]:
    """A block for each sub-table, named by its number; with more than two axes, one for each slice."""
    found = []
    empty = []
    for number, table in enumerate(tables, 1):
        if not any(value.text for _, value in table.values):
            empty.append(f"Sub-table {number} has no values.")
            continue
        if len({len(labels) for labels, _ in table.values}) > 1 or len(table.values[0][0]) > len(table.axes):
            raise InputError(f"the values of sub-table {number} do not follow the axes that it declares")
        for suffix, part in _slices(table):
            block = _block(part)
            block.name = f"table {number}{suffix}" if len(tables) > 1 or suffix else ""
            found.append(block)
            check_tables(len(found))
    for block in found[:1]:
        block.notes += empty
    return found


def _slices(table: RateTable) -> list[tuple[str, RateTable]]:
    """The table cut along all axes but two: the age's and the innermost other."""
    depth = len(table.values[0][0])
    if depth <= 2:
        return [("", table)]
    kept = sorted(sorted(range(depth), key=lambda axis: (_is_age(table.axes[axis]), axis))[-2:])
    groups: dict[str, list[tuple[tuple[Cell, ...], Cell]]] = {}
    for labels, value in table.values:
        suffix = "".join(f", {table.axes[j]} {labels[j].text}" for j in range(depth) if j not in kept)
        groups.setdefault(suffix, []).append((tuple(labels[j] for j in kept), value))
    axes, ranges = [table.axes[j] for j in kept], [table.ranges[j] for j in kept]
    return [
        (suffix, replace(table, axes=axes, ranges=ranges, values=values)) for suffix, values in groups.items()
    ]


def _is_age(axis: str) -> bool:
    return re.search(r"\bage\b", axis, re.IGNORECASE) is not None


def _is_duration(axis: str) -> bool:
    # The database has this spelling too.
    return re.search(r"\bdur?ation\b", axis, re.IGNORECASE) is not None


def _block(table: RateTable) -> Block:
    depth = len(table.values[0][0])
    notes = _range_notes(table, depth)
    age = _age_axis(table, depth, notes)
    down = age or 0
    columns = list(dict.fromkeys(labels[1 - down].text if depth == 2 else "" for labels, _ in table.values))
    durations = _durations(table, columns) if age == 0 else [None] * len(columns)
    values = table.values
    rearranged = bool(_BY_ATTAINED_AGE.search(table.description)) and depth == 2 and any(durations)
    if rearranged:
        years = dict(zip(columns, durations, strict=True))
        values = sorted(
            (
                ((_earlier(labels[0], years[labels[1].text] or 0), labels[1]), value)
                for labels, value in values
                if value.text
            ),
            key=lambda entry: int(entry[0][0].text),
        )
        notes.append("The file lists its rates by attained age; here they stand by age at selection.")
    rows = _grid(values, down, columns)
    quantity = _quantity(table, rows)
    if depth == 1:
        columns = [quantity or "value"]
    elif all(duration is None for duration in durations):
        columns = [f"{table.axes[1 - down]} {label}" for label in columns]
    if (
        not re.fullmatch(r"-?[0-9]{0,2}(?:\.0*)?", table.scaling)
        or abs(float(table.scaling or 0)) > _MAX_SCALING
    ):
        raise InputError(f"its scaling factor {shortened(table.scaling)} is not a small whole power of ten")
    scaling = int(float(table.scaling or 0))
    declared = Declared(
        table.content, quantity, None if age is None else 0, (None, *durations), scaling, rearranged
    )
    title = [text for text in dict.fromkeys((table.name, table.description)) if text]
    first = table.axes[down] if age is None or _is_age(table.axes[down]) else "Age"
    return Block([[first, *columns]], rows, title, notes=notes, declared=declared)


def _range_notes(table: RateTable, depth: int) -> list[str]:
    notes = []
    for axis in range(depth):
        found = (table.values[0][0][axis].text, table.values[-1][0][axis].text)
        if all(table.ranges[axis]) and found != table.ranges[axis]:
            notes.append(
                f"The axis {table.axes[axis]} is declared from {' to '.join(table.ranges[axis])}, "
                f"but the values run from {' to '.join(found)}."
            )
    return notes


def _age_axis(table: RateTable, depth: int, notes: list[str]) -> int | None:
    named = next((axis for axis in range(depth) if _is_age(table.axes[axis])), None)
    lowest = [min(float(labels[axis].number or 0) for labels, _ in table.values) for axis in range(depth)]
    if named is None or lowest[named] <= _OLDEST:
        return named
    if depth == 2 and lowest[1 - named] <= _OLDEST:
        notes.append(
            f"The axis {table.axes[named]} holds calendar years, so the other was taken for the age."
        )
        return 1 - named
    return None


def _durations(table: RateTable, columns: Sequence[str]) -> list[int | None]:
    """The years since selection of each column."""
    if len(table.axes) < 2 or not _is_duration(table.axes[1]):
        return [None] * len(columns)
    if columns == [""]:
        # Without labels of its own, the one duration is the first year or else the ultimate table.
        return [0 if table.ranges[1] in (("0", "0"), ("1", "1")) else None]
    if not all(re.fullmatch(r"[0-9]{1,4}", label) for label in columns):
        return [None] * len(columns)
    first = min(*map(int, columns), 1)
    return [int(label) - first for label in columns]


def _earlier(label: Cell, years: int) -> Cell:
    if not re.fullmatch(r"[0-9]{1,4}", label.text):
        raise InputError(f"line {label.row}: the age {shortened(label.text)} is not a whole number")
    age = str(int(label.text) - years)
    return Cell(age, label.row, label.column, age)


def _grid(
    values: Sequence[tuple[tuple[Cell, ...], Cell]], down: int, columns: Sequence[str]
) -> list[list[Cell]]:
    """Rows that begin with their label. A label that comes twice makes two rows, for the audit to see."""
    places = {label: index for index, label in enumerate(columns, 1)}
    latest: dict[str, list[Cell]] = {}
    rows = []
    for labels, value in values:
        label, place = labels[down], places[labels[1 - down].text if len(labels) == 2 else ""]
        row = latest.get(label.text)
        if row is None or row[place].text:
            row = latest[label.text] = [label, *(Cell("", label.row, index + 1) for index in places.values())]
            rows.append(row)
            check_size(len(rows) * len(row), len(row))
        row[place] = value
    return rows


def _quantity(table: RateTable, rows: Sequence[Sequence[Cell]]) -> Literal["qx", "lx"] | None:
    """The content type says whether it is a life table, but only the numbers say in which form."""
    if not _LIFE_TABLE.search(table.content) or _NOT_RATES.search(table.name):
        return None
    last = [float(number) for row in rows if (number := row[-1].number)]
    falls = sum(later < earlier for earlier, later in pairwise(last))
    rises = sum(later > earlier for earlier, later in pairwise(last))
    return "lx" if last and last[0] >= 1 and falls > 4 * rises else "qx"
