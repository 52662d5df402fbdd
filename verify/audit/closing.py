"""The age at which a table lets everybody die, though its law goes on."""

import math
from collections.abc import Iterator, Sequence

from verify.audit.comparing import Placed, missed, misses
from verify.audit.layout import Entry
from verify.quantities.columns import Column, Valuation
from verify.quantities.columns.cohorts import Age, ByLaw

_TOP_ROWS = 5
_YEARS_PAST_THE_END = 40
# One of so many ages may mend a slip by chance, so it takes several cells to believe in one.
_WITNESSES = 3


def closed_at(valuation: Valuation, age: Age) -> Valuation:
    law = valuation.basis.law
    return valuation.varied(cohort=ByLaw(law, max(valuation.cohort.end, age + 1), closed=age))


def closing_age(valuation: Valuation, columns: Sequence[Placed]) -> Age | None:
    """The age of a closing q = 1, be it printed or only implied by the last rows of other columns."""
    at_odds = _at_odds(valuation, columns)
    if not at_odds:
        return None
    gains = {age: _gain(valuation, columns, age, age) for age in _printed_ends(columns)[:8]}
    best = max(gains, key=lambda age: gains[age])
    found = best if gains[best] > 0 else None
    if found is not None and not _at_odds(closed_at(valuation, found), columns):
        return found
    last = max(_rows(each)[-1].age for each in columns)
    gains = {age: _gain(valuation, columns, age, last) for age in _unprinted_ends(valuation, at_odds, last)}
    later = max(gains, key=lambda age: gains[age], default=None)
    to_beat = 0 if found is None else max(_gain(valuation, columns, found, last), 0)
    return later if later is not None and gains[later] >= to_beat + _WITNESSES else found


def _rows(placed: Placed) -> list[Entry]:
    return [*placed.series.entries, *placed.series.beyond]


def _at_odds(valuation: Valuation, columns: Sequence[Placed]) -> list[tuple[Column, Entry]]:
    """The cells of the last two rows that `valuation` refutes."""
    cells = ((each.column, entry) for each in columns for entry in _rows(each)[-2:])
    return [(column, entry) for column, entry in cells if missed(valuation.value, column, entry).wrong]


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


def _unprinted_ends(valuation: Valuation, cells: Sequence[tuple[Column, Entry]], last: Age) -> Iterator[Age]:
    """The ages past the last row at which a closing mends one of `cells`."""
    hopeful = list(cells[:8])
    for age in (last + years for years in range(1, _YEARS_PAST_THE_END + 1)):
        closed = closed_at(valuation, age)
        found = [(cell, missed(closed.value, *cell)) for cell in hopeful]
        if any(each.fits for _, each in found):
            yield age
        # A cell that this closing no longer moves is not moved by a later one.
        hopeful = [
            cell
            for cell, each in found
            if not math.isclose(each.off, missed(valuation.value, *cell).off, rel_tol=0, abs_tol=0.01)
        ]
        if not hopeful:
            return


def _gain(valuation: Valuation, columns: Sequence[Placed], closing: Age, near: Age) -> int:
    """How many more cells of the rows `near` an age agree if everybody dies at `closing`."""

    def agreeing(trial: Valuation) -> int:
        count = 0
        for each in columns[:12]:
            entries = [entry for entry in _rows(each) if entry.age > near - _TOP_ROWS]
            count += sum(found.fits for found in misses(trial.value, each.column, entries[: 4 * _TOP_ROWS]))
        return count

    return agreeing(closed_at(valuation, closing)) - agreeing(valuation)
