"""What becomes of a workbook's formulas when some cells are mended."""

import math
from bisect import bisect_left, bisect_right
from collections import ChainMap, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import TypeAlias

from verify.tables.write.formulas import Area, Formula, Place
from verify.tables.write.functions import Grid, NotComputable, Value
from verify.tables.write.patches import Change

Recalculated: TypeAlias = dict[Place, float | None]
"""The formulas whose stored value is out of date, each with its new one; None where that is unknown."""

# Files keep 15 digits, and a difference of large numbers loses some.
_AGREEMENT = 1e-9
_LARGEST_AREA = 1_000_000


@dataclass
class Book:
    values: dict[Place, Value] = field(default_factory=dict)
    """Of the cells that are not empty. None stands for an error, or a formula without a stored value."""
    formulas: dict[Place, Formula] = field(default_factory=dict)

    def spread(self, formula: Formula, area: Area) -> None:
        """Note an array formula, which fills all of `area`."""
        self.formulas.update(dict.fromkeys(filter(area.holds, self.values), Formula(formula.areas)))


def recalculated(book: Book, changes: Mapping[Place, Change]) -> Recalculated:
    """The new values of all formulas that depend on a changed cell.

    A changed cell that is among them keeps its formula, as mending its inputs mends it.
    """
    mended = {place: change.new_value(book.values.get(place)) for place, change in changes.items()}
    new: dict[Place, Value] = {}
    found: Recalculated = {}
    edges: dict[str, tuple[int, int]] = defaultdict(lambda: (1, 1))
    for sheet, row, column in book.values:
        edges[sheet] = max(edges[sheet][0], row), max(edges[sheet][1], column)
    before, after = (partial(_grid, values, edges) for values in (book.values, ChainMap(new, book.values)))
    for place, inputs in _in_order(book, changes) if changes else ():
        formula, old, change = book.formulas.get(place), book.values.get(place), changes.get(place)
        if formula and (inputs is None or any(other in new for other in inputs)):
            # Our arithmetic is trusted only where it gives the stored value from the old inputs.
            value = (
                formula.value(after) if inputs is not None and _agree(formula.value(before), old) else None
            )
            if change is None and value == old is not None:
                continue
            number = value if isinstance(value, float) else None
            if change is None or change.follows or change.is_met_by(number, old):
                new[place], found[place] = value, number
                continue
        if change is not None:
            new[place] = mended[place]
    return found


def _agree(computed: Value, stored: Value) -> bool:
    if isinstance(computed, float) and isinstance(stored, float):
        return math.isclose(computed, stored, rel_tol=_AGREEMENT)
    return computed == stored is not None


def _grid(values: Mapping[Place, Value], edges: Mapping[str, tuple[int, int]], area: Area) -> Grid:
    last_row, last_column = edges[area.sheet]
    rows = range(area.top, max(area.top, min(area.bottom, last_row)) + 1)
    columns = range(area.left, max(area.left, min(area.right, last_column)) + 1)
    if len(rows) * len(columns) > _LARGEST_AREA:
        raise NotComputable

    def known(place: Place) -> Value:
        if (value := values.get(place)) is None and place in values:
            raise NotComputable
        return value

    return [[known((area.sheet, row, column)) for column in columns] for row in rows]


def _in_order(book: Book, changes: Mapping[Place, Change]) -> Iterator[tuple[Place, set[Place] | None]]:
    """Each formula and changed cell, after those of them that it reads, which come with it.

    None in their place means that they are not known, or that a circle leaves no order.
    """
    rows: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for sheet, row, column in sorted({*book.formulas, *changes}):
        rows[sheet][column].append(row)

    def within(area: Area) -> Iterator[Place]:
        columns = rows[area.sheet]
        for column in (column for column in columns if area.left <= column <= area.right):
            lines = columns[column]
            for row in lines[bisect_left(lines, area.top) : bisect_right(lines, area.bottom)]:
                yield area.sheet, row, column

    readers: dict[Place, list[Place]] = defaultdict(list)
    for place, formula in book.formulas.items():
        for other in {other for area in formula.areas or () for other in within(area)}:
            readers[other].append(place)
    opaque = {place for place, formula in book.formulas.items() if formula.areas is None}
    inputs: dict[Place, set[Place]] = {place: set() for place in (*changes, *opaque)}
    reached = list(inputs)
    for place in reached:
        for reader in readers[place]:
            if reader not in inputs:
                reached.append(reader)
            inputs.setdefault(reader, set()).add(place)
    missing = {place: len(others) for place, others in inputs.items()}
    ready = [place for place, count in missing.items() if not count]
    for place in ready:
        yield place, None if place in opaque else inputs[place]
        for reader in readers[place]:
            missing[reader] -= 1
            if not missing[reader]:
                ready.append(reader)
    yield from ((place, None) for place, count in missing.items() if count)
