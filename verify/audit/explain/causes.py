"""Name the likely slip in each wrong cell, and say once what a run of them or a row has in common."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from flint import arb

from verify.audit.cells.model import Entry, Note, Table, ages_of
from verify.audit.explain.slips import likely_slip
from verify.audit.truth.comparison import ComparedColumn, Comparison, Outcome, agreeing_digits, beside, runs
from verify.certify.enclosure import Enclosure

SHORTEST_RUN = 3
"""So many cells with one cause are one finding."""
_NEARBY_UNITS = 5
_MOST_NAMED = 6


def explained(table: Table, outcome: Outcome) -> Outcome:
    if not any(cell.contradicted for column in outcome.columns for cell in column.cells):
        return outcome
    order = sorted(outcome.columns, key=lambda column: column.series.index)
    shifts = [
        _shifts(column, [order[j] for j in (position - 1, position + 1) if 0 <= j < len(order)])
        for position, column in enumerate(order)
    ]
    lone = Counter(
        (column.series.entries[index].row, cause.partition(":")[0])
        for column, found in zip(order, shifts, strict=True)
        for cause, run in runs(found)
        if cause and len(run) < SHORTEST_RUN
        for index in run
    )
    named = (_with_shifts(table, column, found, lone) for column, found in zip(order, shifts, strict=True))
    columns = list(named)
    lost = [column for column in columns if _disagrees(column)]
    together = _disagreement(lost, outcome.against) if lost else None
    return replace(
        outcome, columns=[_with_slips(table, column, outcome.against, together) for column in columns]
    )


def _disagrees(column: ComparedColumn) -> bool:
    """Whether it misses the truth as a whole, and not by slips."""
    flags = [cell.is_unexplained for cell in column.cells]
    checked = sum(not cell.reason for cell in column.cells)
    return sum(flags) >= checked / 2 and any(len(run) >= SHORTEST_RUN for _, run in runs(flags))


def _disagreement(columns: Sequence[ComparedColumn], against: str) -> Note:
    """One finding for them all, since a table by rate or by term has a column for each."""
    cells, headers = (
        [cell for each in columns for cell in each.cells],
        [each.series.header for each in columns],
    )
    missed, checked = sum(cell.is_unexplained for cell in cells), sum(not cell.reason for cell in cells)
    message = f"{missed} of {checked} cells disagree with {against}"
    if len(headers) == 1:
        return Note(headers[0], message)
    more = f" and {len(headers) - _MOST_NAMED} more" if len(headers) > _MOST_NAMED else ""
    return Note(None, f"{message}, in the columns {'; '.join(headers[:_MOST_NAMED])}{more}")


def _shifts(column: ComparedColumn, neighbours: Sequence[ComparedColumn]) -> list[str | None]:
    """For each unexplained cell, the neighbour whose true value it shows."""
    entries, found = column.series.entries, [None] * len(column.cells)
    shifts: list[str | None] = list(found)
    for index in (j for j, cell in enumerate(column.cells) if cell.is_unexplained):
        entry, cell = entries[index], column.cells[index]
        others = {
            f"shifted row: the value of the {where} age": (column.cells[index + step], entry)
            for step, where in ((1, "next"), (-1, "previous"))
            if 0 <= index + step < len(entries)
        }
        for other in neighbours:
            if (at := other.series.positions.get(entry.age)) is not None:
                others[f"shifted column: the value of {other.series.header}"] = (
                    other.cells[at],
                    other.series.entries[at],
                )
        shifts[index] = next((cause for cause, pair in others.items() if _shows(entry, cell, *pair)), None)
    return shifts


def _shows(entry: Entry, own: Comparison, other: Comparison, copied: Entry) -> bool:
    """Whether the entry is that other number, to more digits than chance would give."""
    if other.reason or not other.spread < max(abs(own.off) / 1000, 1.5):
        return False
    found = beside(entry, arb(other.true) + arb(0, other.spread + (copied is not entry) / 2) * copied.unit)
    return found.gap <= 0.5 and agreeing_digits(entry, found) >= 2


def _with_shifts(
    table: Table, column: ComparedColumn, shifts: list[str | None], lone: Counter[tuple[int, str]]
) -> ComparedColumn:
    entries, cells = column.series.entries, list(column.cells)
    for cause, run in runs(shifts):
        kind = (cause or "").partition(":")[0]
        for index in run:
            row, finding = entries[index].row, None
            if len(run) >= SHORTEST_RUN:
                finding = Note(column.series.header, f"{ages_of(entries[run[0]], entries[run[-1]])}: {cause}")
            elif lone[row, kind] >= SHORTEST_RUN:
                finding = Note(None, f"{kind} in {lone[row, kind]} cells of the row of {table.where(row)}")
            cells[index] = cells[index]._replace(cause=cause, finding=finding)
    return column._replace(cells=cells)


def _with_slips(table: Table, column: ComparedColumn, against: str, together: Note | None) -> ComparedColumn:
    entries, header, cells = column.series.entries, column.series.header, list(column.cells)
    unexplained = [index for index, cell in enumerate(cells) if cell.is_unexplained]
    stretches = [run for _, run in runs(cell.is_unexplained for cell in cells) if len(run) >= SHORTEST_RUN]
    if _disagrees(column):
        for index in unexplained:
            cells[index] = cells[index]._replace(
                cause=f"the column disagrees with {against}", finding=together
            )
        return column._replace(cells=cells)
    for index in unexplained:
        cells[index] = cells[index]._replace(cause=slip_in(entries[index], cells[index]))
    # Within a run, a number is now and then one digit from the truth by chance.
    for run in (run for run in stretches if 3 * sum(cells[j].cause is not None for j in run) < 2 * len(run)):
        ages = ages_of(entries[run[0]], entries[run[-1]])
        if len(run) > SHORTEST_RUN:
            for index in run:
                finding = Note(header, f"{ages} disagree with {against}")
                cells[index] = cells[index]._replace(cause=f"{ages} all disagree", finding=finding)
    return column._replace(cells=cells)


def slip_in(entry: Entry, cell: Comparison) -> str | None:
    """The slip that leads to the printed number from the truth or, if that is a little wide, from near it."""
    true = arb(cell.true) if cell.intended is None else cell.intended
    if not true.is_finite() or not 1e-300 < abs(true / entry.unit).mid() < 1e300:
        return None
    printed = entry.printed
    middle = Fraction(Enclosure.of(true.mid(), entry.figures + 20).lower)
    reach = min(round(cell.spread), _NEARBY_UNITS) if cell.spread < abs(cell.off) / 8 else 0
    for units in sorted(range(-reach, reach + 1), key=abs):
        if slip := likely_slip(printed, str(middle + units * printed.unit)):
            return slip
    return None
