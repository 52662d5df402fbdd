"""The age at which a table lets everybody die, though its law goes on."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import TypeAlias

from verify.audit.anchors import anchored
from verify.audit.comparing import LAST_DIGIT, Miss, Placed, missed, spaced
from verify.audit.layout import Entry
from verify.audit.placing import voters_of
from verify.quantities.columns import Column, Valuation
from verify.quantities.columns.cohorts import Age, ByLaw
from verify.quantities.columns.methods import EXACT, METHODS

Cell: TypeAlias = tuple[Placed, Entry]
Comparer: TypeAlias = Callable[[Placed, Entry], Miss]

_TOP_ROWS = 5
_YEARS_PAST_THE_END = 60
# One of so many ages may mend a slip by chance, so it takes several cells to believe in one.
_WITNESSES = 3


def closed_at(valuation: Valuation, age: Age | None) -> Valuation:
    if age is None:
        return valuation
    cohort = valuation.cohort
    assert isinstance(cohort, ByLaw)
    chances = {each: p for each, p in cohort.replaced.items() if each < age}
    return valuation.varied(cohort=ByLaw(cohort.law, max(cohort.end, age + 1), chances, closed=age))


def closing_age(valuation: Valuation, columns: Sequence[Placed], unprinted: bool = True) -> Age | None:
    """The age of a closing q = 1 at the table's end or, if `unprinted`, past it."""
    if not columns:
        return None
    unclosed = _comparer(valuation, columns)
    closed = cache(lambda age: _comparer(closed_at(valuation, age), columns))

    def gain(age: Age, cells: Sequence[Cell]) -> int:
        return sum(closed(age)(*cell).fits - unclosed(*cell).fits for cell in cells)

    # The first row has the longest sums, which may be the only ones to show it.
    ends = [(each, entry) for each in columns for entry in (*_rows(each)[-2:], _rows(each)[0])]
    at_odds = {cell: found for cell in ends if (found := unclosed(*cell)).wrong}
    if not at_odds:
        return None
    gains = {age: gain(age, _around(columns, age)) for age in _printed_ends(columns)[:8]}
    best = max(gains, key=lambda age: gains[age])
    printed = best if gains[best] > 0 else None
    if not unprinted or (printed is not None and not any(closed(printed)(*cell).wrong for cell in ends)):
        return printed
    last = max(entry.age for _, entry in ends)
    all_over = [(each, entry) for each in columns[:12] for entry in spaced(_rows(each), _TOP_ROWS)]
    cells = list(dict.fromkeys([*_around(columns, last), *all_over]))
    gains = {age: gain(age, cells) for age in _unprinted_ends(closed, at_odds, last)}
    later = max(gains, key=lambda age: gains[age], default=None)
    to_beat = 0 if printed is None else max(gain(printed, cells), 0)
    return later if later is not None and gains[later] >= to_beat + _WITNESSES else printed


def _rows(placed: Placed) -> list[Entry]:
    return [*placed.series.entries, *placed.series.beyond]


def _around(columns: Sequence[Placed], age: Age) -> list[Cell]:
    cells = []
    for each in columns[:12]:
        rows = _rows(each)
        start = max(sum(entry.age <= age for entry in rows) - _TOP_ROWS, 0)
        cells += [(each, entry) for entry in rows[start : start + 4 * _TOP_ROWS]]
    return cells


def _comparer(valuation: Valuation, columns: Sequence[Placed]) -> Comparer:
    """A cell's least miss, as long as its heading's meaning and the method between ages are not known."""
    assert isinstance(valuation.cohort, ByLaw)
    has_the_law = not valuation.cohort.replaced
    # The radix depends on the closing age unless some column shows it directly.
    voters = [(column, spaced(entries, 12)) for column, entries in voters_of(columns[:12])]
    direct = [each for each in voters if each[0].kind.counts_lives and _is_local(each[0])]
    yearly = anchored(valuation, direct or voters)
    uniform = cache(lambda: anchored(valuation.varied(method=METHODS["udd"]), direct or voters))

    def models(column: Column) -> list[Valuation]:
        if not column.between_ages or valuation.method is not EXACT:
            return [yearly]
        return [uniform(), yearly] if has_the_law else [uniform()]

    def compared(placed: Placed, entry: Entry) -> Miss:
        readings = (placed.column, *placed.rivals)
        found = [missed(each.value, column, entry) for column in readings for each in models(column)]
        return min(found, key=lambda each: math.inf if each.reason else each.gap)

    return compared


def _is_local(column: Column) -> bool:
    return not (column.kind.looks_to_the_end or column.between_ages)


def _printed_ends(columns: Sequence[Placed]) -> list[Age]:
    ages: list[Age] = []
    for each in columns:
        entries, later = _rows(each), each.column.offset + each.column.duration
        # The run of equal numbers at the end: rates of 1, or no survivors.
        start = len(entries) - 1
        while start and entries[start - 1].value.overlaps(entries[-1].value):
            start -= 1
        ages += [entries[start].age + later, entries[start].age + later - 1, entries[-1].age + later + 1]
    return list(dict.fromkeys(ages))


def _unprinted_ends(closed: Callable[[Age], Comparer], at_odds: dict[Cell, Miss], last: Age) -> Iterator[Age]:
    """The ages past the last row at which a closing mends a cell that is at odds with the law."""
    hopeful = spaced(list(at_odds), 8)
    for age in (last + years for years in range(1, _YEARS_PAST_THE_END + 1)):
        found = {cell: closed(age)(*cell) for cell in hopeful}
        if any(each.fits for each in found.values()):
            yield age
        # A later closing moves a cell less, so one that this cannot mend is given up.
        moved = {cell: abs(each.off - at_odds[cell].off) for cell, each in found.items()}
        hopeful = [cell for cell in hopeful if moved[cell] > at_odds[cell].gap - LAST_DIGIT]
        if not hopeful:
            return
