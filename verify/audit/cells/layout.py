"""From a table as it was read to its cells at their coordinates."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from verify.audit.cells.coordinates import Axis, axis_named, coordinate, in_heading, in_labels, is_bare
from verify.audit.cells.model import NOWHERE, Coordinates, Entry, Note, Omitted, Row, Series, Table, plain_age
from verify.audit.cells.precision import Digits, last_places
from verify.audit.spec import AGE, AXES, Spec
from verify.quantities.columns import readings
from verify.quantities.columns.cohorts import Age
from verify.tables.ages import Ages, read_ages
from verify.tables.model import Cell, RawTable

_NO_AGES = "no column holds ages; name one with --column HEADER=age"
_NO_AGE = "the row has no age"
_MOST_UNREADABLE = 10
"""So many are findings of their own; the rest stand among the unchecked cells."""
_RANGE = re.compile(r"\d+\s*[-\u2013]\s*\d+")


def names_of(raw: RawTable) -> list[str]:
    return [header or f"#{index + 1}" for index, header in enumerate(raw.headers)]


def declared_as(raw: RawTable, index: int, spec: Spec) -> str | None:
    """What `--column` says of a column, by its number or its header."""
    return spec.columns.get(f"#{index + 1}") or spec.columns.get(raw.headers[index])


def laid_out(raw: RawTable, spec: Spec, unnamed: Axis | None = None) -> Table:
    """`unnamed` is what numbers mean that stand along an axis without a heading to say it."""
    names, stated = names_of(raw), [declared_as(raw, index, spec) for index in range(len(raw.headers))]
    main = stated.index(AGE) if AGE in stated else None
    ages = read_ages(raw, main, {index for index, said in enumerate(stated) if said not in (None, AGE)})
    terms = [
        j
        for j, header in enumerate(raw.headers)
        if stated[j] == "term" or (not stated[j] and axis_named(header) == "term")
    ]
    if not ages.columns and terms and not raw.declared:
        # In a table of compound interest, the term stands in the place of the age.
        ages, stated = (
            read_ages(raw, terms[0]),
            [None if j == terms[0] else said for j, said in enumerate(stated)],
        )
    further = _further_axes(raw, ages, stated, unnamed)
    rows, width = _rows(raw, ages, further)
    reasons = [None if row.age is not None else _NO_AGE if ages.columns else _NO_AGES for row in rows]
    faults = [fault for fault in ages.faults if not further or not fault.repeated]
    for fault in faults:
        reasons[fault.row] = fault.message
    if not further and _ends_out_of_step(rows, width):
        reasons[-1] = "its age is out of step, so the others may be the middles of their groups"
    more = f", and so on in {len(faults) - 1} more rows" if len(faults) > 1 else ""
    findings = [Note(names[f.column], f"{f.message}{more}; such a row is not checked") for f in faults[:1]]
    axes, series = (*ages.columns, *further), []
    shared = in_labels(raw.labels)
    for index in (index for index in range(len(names)) if index not in axes):
        at = NOWHERE if raw.declared else in_heading(raw.heading_rows[index], unnamed)
        at = at if shared is NOWHERE else at.over(shared)
        series.append(_series(raw, index, names[index], rows, reasons, at, spec))
        findings += _unreadable(raw, series[-1], rows)
    grouped = any(label and (label.width or 1) > 1 for label in ages.rows)
    by_age = main is not None or not set(ages.columns[:1]) & set(terms)
    return Table(raw, axes, rows, tuple(series), width, grouped, by_age, tuple(findings))


def _ends_out_of_step(rows: Sequence[Row], width: int) -> bool:
    """As in 77, 82, 85."""
    ages = [row.age for row in rows[-2:] if row.age is not None]
    return len(ages) == 2 and 0 < ages[1] - ages[0] < width < ages[0] and ages[0] % width != 0


def with_rates_of_discount(table: Table) -> Table:
    """The table if the rates in its headings are d, and not i."""

    def converted(at: Coordinates) -> Coordinates:
        return at if at.interest is None else at._replace(interest=at.interest / (1 - at.interest))

    def of_series(series: Series) -> Series:
        at = converted(series.at)
        entries = (
            each._replace(at=at if each.at is series.at else converted(each.at)) for each in series.entries
        )
        return replace(series, at=at, entries=tuple(entries))

    return replace(table, series=tuple(map(of_series, table.series)))


def has_unnamed_axis(raw: RawTable, table: Table) -> bool:
    """Whether its headings are bare numbers, or its ages repeat for no reason that a heading gives."""
    if raw.declared:
        return False
    bare = [s for s in table.series if s.at is NOWHERE and any(map(is_bare, raw.heading_rows[s.index]))]
    return len(bare) > 1 or (not table.is_grid and _repeats([row.age for row in table.rows]))


def _repeats(ages: Sequence[object]) -> bool:
    """Whether that is the rule, and no slip."""
    return 4 * len(set(ages)) <= 3 * len(ages)


def _further_axes(
    raw: RawTable, ages: Ages, stated: list[str | None], unnamed: Axis | None
) -> dict[int, Axis]:
    """By index, the columns that supply a coordinate other than the age."""
    found: dict[int, Axis] = {index: said for index, said in enumerate(stated) if said in AXES}  # type: ignore[misc]
    free = [j for j in range(len(stated)) if stated[j] is None and j not in ages.columns and not raw.declared]
    repeats = _repeats(ages.rows)

    def holds(index: int, axis: Axis) -> bool:
        texts = [text for text in raw.texts(index, 200) if text]
        return bool(texts) and all(coordinate(axis, text) is not None for text in texts)

    for index in free if ages.columns else ():
        axis = axis_named(raw.headers[index])
        # A lone letter may be a quantity's symbol as well.
        is_clear = repeats or not readings(raw.headers[index])
        if axis and is_clear and axis not in found.values() and holds(index, axis):
            found[index] = axis
    if unnamed and repeats and not found:
        found |= dict.fromkeys([index for index in free if holds(index, unnamed)][:1], unnamed)
    return found


def _rows(raw: RawTable, ages: Ages, further: dict[int, Axis]) -> tuple[tuple[Row, ...], int]:
    """The rows, and the years from most of them to the next."""
    whole = sorted({label.first for label in ages.rows if label and isinstance(label.first, int)})
    steps: dict[Age, int] = {age: later - age for age, later in pairwise(whole)}
    step, count = Counter(steps.values()).most_common(1)[0] if steps else (1, 0)
    width = step if 2 * count > len(steps) else 1
    columns = [[coordinate(axis, text) for text in raw.texts(index)] for index, axis in further.items()]
    places = [
        Coordinates(**dict(zip(further.values(), values, strict=True)))
        for values in zip(*columns, strict=True)
    ]
    rows = (
        Row(label.first, at, label.width or min(steps.get(label.first, width), width), label.open)
        if label
        else Row(None, at)
        for label, at in zip(ages.rows, places or [NOWHERE] * len(ages.rows), strict=True)
    )
    return tuple(rows), width


def _series(
    raw: RawTable,
    index: int,
    name: str,
    rows: Sequence[Row],
    reasons: list[str | None],
    at: Coordinates,
    spec: Spec,
) -> Series:
    cells = raw.column(index)
    filled = [row for row, cell in enumerate(cells) if cell.number is not None]
    numbers = [Digits.of(cells[row].number or "") for row in filled]
    places, precision = last_places([cells[row] for row in filled], numbers)
    problems = [(row, cell) for row, cell in enumerate(cells) if cell.problem]
    words = {cell for _, cell in problems if _is_wordy(cell)}
    # Where the heading names no quantity and words outnumber the rest, they are no garbled numbers.
    is_text = 2 * len(words) > len(filled) + len(problems) and not (
        declared_as(raw, index, spec) or readings(raw.headers[index])
    )
    omitted = [
        Omitted(row, cell, f"unreadable at {raw.place(cell)}: {cell.problem}")
        for row, cell in problems
        if not (is_text and cell in words)
    ]
    entries, beyond = [], []
    youngest, oldest = spec.ages
    for row, (whole, last, _, _), place in zip(filled, numbers, places, strict=True):
        age, own, width, is_open = rows[row]
        if age is None or reasons[row]:
            omitted.append(Omitted(row, cells[row], reasons[row] or _NO_AGE))
            continue
        here = at if own is NOWHERE else own.over(at)
        entry = Entry(age, row, cells[row], whole, last, place, here, width, is_open, spec.allowance)
        if spec.age is None or (age >= youngest and (oldest is None or age <= oldest)):
            entries.append(entry)
        else:
            omitted.append(Omitted(row, cells[row], f"outside the ages {spec.age}"))
            if age >= youngest:
                beyond.append(entry)
    return Series(name, index, precision, tuple(sorted(entries)), tuple(omitted), tuple(beyond), at, is_text)


def _is_wordy(cell: Cell) -> bool:
    """`0.O12` and `#DIV/0!` are numbers gone wrong; `note 12` and `20-24` are not."""
    text = cell.text
    if not text or text.startswith(("#", "=")):
        return False
    return 2 * sum(map(str.isdigit, text)) <= len(text) or bool(_RANGE.fullmatch(text))


def _unreadable(raw: RawTable, series: Series, rows: Sequence[Row]) -> list[Note]:
    """Garbled numbers in a column that is mostly numbers."""
    garbled = [each for each in series.omitted if each.cell.problem and rows[each.row].age is not None]
    return [
        Note(
            series.header,
            f"unreadable cell {cell.text!r} at {raw.place(cell)}, "
            f"age {plain_age(rows[row].age)}: {cell.problem}",
        )
        for row, cell, _ in (garbled[:_MOST_UNREADABLE] if 2 * len(series.entries) >= len(rows) else ())
    ]
