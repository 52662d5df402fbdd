"""A table as series of numbers by age."""

import re
from collections import Counter
from collections.abc import Container
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from flint import arb

from references.exact import exact
from verify.audit.precision import Digits, last_places
from verify.audit.spec import AGE, Spec
from verify.quantities.columns import readings
from verify.quantities.columns.cohorts import Age
from verify.tables.model import Cell, RawTable
from verify.tables.printed import Printed

MAX_AGE = 2_000
_OLDEST_UNHEADED = 150
_SPARE_BITS = 80
_AGE_HEADING = re.compile(
    r"\[?(?:[xy]|(?:(?:attained|entry|issue|exact|select)\W*)?(?:ages?|alter|âge|edad|et[aà]|leeftijd|idade)"
    r"(?:\W*(?:[xy]|at\b.*|in years|years))?)\W*?(?:\+\s*(?P<later>\d+))?\W*",
    re.IGNORECASE,
)


@dataclass(slots=True, eq=False)
class Entry:
    """One printed number. `value` and `unit` are set once the table's working precision is known."""

    age: Age
    row: int
    cell: Cell
    digits: Digits
    place: int
    """The exponent of its unit."""
    value: arb = None
    unit: arb = None

    @property
    def printed(self) -> Printed:
        count, last = self.digits
        return Printed(self.cell.number or "", count * Fraction(10) ** last, Fraction(10) ** self.place)

    @property
    def figures(self) -> int:
        """Its significant figures."""
        return self.digits.length + self.digits.last - self.place if self.digits.whole else 0

    def interval(self, units: float = 0.5) -> arb:
        return self.value + arb(0, units) * self.unit


@dataclass(eq=False)
class Series:
    """One column of the file."""

    header: str
    """As typed, or `#3` for a third column without one."""
    index: int
    headed: bool
    precision: str
    entries: list[Entry]
    """The numbers to be audited, by rising age."""
    left_out: list[tuple[int, Cell, str]]
    """The other cells that are not blank: the row, the cell, and why."""
    beyond: list[Entry]
    """The numbers at ages above the range that is audited."""
    is_text: bool = False
    """Whether it holds words, such as labels or remarks, which are not cells to be checked."""

    @cached_property
    def positions(self) -> dict[Age, int]:
        """Where in `entries` each age is."""
        return {entry.age: index for index, entry in enumerate(self.entries)}

    def leave_out(self, ages: Container[Age], reason: str) -> None:
        self.left_out += [(entry.row, entry.cell, reason) for entry in self.entries if entry.age in ages]
        self.entries = [entry for entry in self.entries if entry.age not in ages]
        vars(self).pop("positions", None)


@dataclass
class Layout:
    raw: RawTable
    age_index: int | None
    ages: list[Age | None]
    series: list[Series]
    bits: int
    """The working precision that its digits call for."""
    faults: list[tuple[str | None, str]] = field(default_factory=list)
    """(header, message) for what is wrong with the ages."""

    @cached_property
    def span(self) -> tuple[Age, Age]:
        """The first and last audited age."""
        ends = [each.entries[j].age for each in self.series if each.entries for j in (0, -1)]
        return min(ends, default=0), max(ends, default=0)

    def make_balls(self) -> None:
        """Set the entries' balls at Arb's working precision."""
        entries = [entry for each in self.series for entry in (*each.entries, *each.beyond)]
        powers = {k: arb(10) ** k for k in {k for entry in entries for k in (entry.place, entry.digits.last)}}
        for entry in entries:
            entry.value, entry.unit = entry.digits.whole * powers[entry.digits.last], powers[entry.place]


def names_of(raw: RawTable) -> list[str]:
    return [header or f"#{index + 1}" for index, header in enumerate(raw.headers)]


def declared_as(raw: RawTable, index: int, spec: Spec) -> str | None:
    """What `--column` says of a column, by its number or its header."""
    return spec.columns.get(f"#{index + 1}") or spec.columns.get(raw.headers[index])


def laid_out(raw: RawTable, spec: Spec) -> Layout:
    """Find the ages, and make a series of every other column."""
    names = names_of(raw)
    age_columns = _age_columns(raw, spec)
    ages: list[Age | None] = [None] * len(raw.rows)
    faults: list[tuple[str | None, str]] = []
    for index, later in age_columns.items():
        for row, cell in enumerate(raw.column(index)):
            age = _age(cell)
            if age is not None and ages[row] is None:
                ages[row] = age - later
            elif age is not None and ages[row] != age - later:
                faults.append(
                    (names[index], f"{cell.text} at {raw.place(cell)} does not match the row's age")
                )
    age_index = next(iter(age_columns), None)
    no_age = (
        "the row has no age" if age_columns else "no column holds ages; name one with --column HEADER=age"
    )
    reasons = [no_age if age is None else None for age in ages]
    if age_index is not None:
        for row, message in _out_of_order(ages).items():
            cell = raw.rows[row][age_index]
            reasons[row] = f"the age {cell.text} at {raw.place(cell)} {message}"
        odd = [reason for reason in reasons if reason and reason != no_age]
        more = f", and so on in {len(odd) - 1} more rows" if len(odd) > 1 else ""
        faults += [(names[age_index], f"{reason}{more}; such a row is not checked") for reason in odd[:1]]
    others = (index for index in range(len(names)) if index not in age_columns)
    series = [_series(raw, index, names[index], ages, reasons, spec) for index in others]
    longest = max((e.figures + min(max(-e.place, 0), 30) for each in series for e in each.entries), default=0)
    return Layout(raw, age_index, ages, series, _SPARE_BITS + 4 * longest, faults)


def _age(cell: Cell) -> Age | None:
    if cell.number is None or len(cell.number) > 20:
        return None
    age = int(cell.number) if cell.number.isdigit() else exact(cell.number)
    return (int(age) if age.denominator == 1 else age) if 0 <= age <= MAX_AGE else None


def _age_columns(raw: RawTable, spec: Spec) -> dict[int, int]:
    """By index, how much later than the row's age the column's is. The main one comes first."""
    indices = range(len(raw.headers))
    stated = [index for index in indices if declared_as(raw, index, spec) == AGE]
    if raw.declared and not stated:
        return {} if raw.declared.age_column is None else {raw.declared.age_column: 0}
    free = [index for index in indices if declared_as(raw, index, spec) is None]
    headed = {j: match for j in free if (match := _AGE_HEADING.fullmatch(raw.headers[j].replace("_", " ")))}
    named = sorted(
        (j for j in headed if _most_are_ages(raw, j, MAX_AGE)), key=lambda j: bool(headed[j]["later"])
    )
    unnamed = (j for j in free if len(raw.headers[j]) < 2 or not readings(raw.headers[j]))
    stepping = (j for j in unnamed if _most_are_ages(raw, j, _OLDEST_UNHEADED) and _steps_evenly(raw, j))
    main = next(iter(stated or named or stepping), None)
    if main is None:
        return {}
    found = {main: int(headed[main]["later"] or 0) if main in headed else 0}
    for index in (j for j in free if j != main and (j in named or not raw.headers[j])):
        pairs = [(_age(row[index]), _age(row[main])) for row in raw.rows[:200]]
        gaps = Counter(a - b for a, b in pairs if a is not None and b is not None)
        gap, count = gaps.most_common(1)[0] if gaps else (0, 0)
        if gap.denominator == 1 and count > max(0.8 * gaps.total(), 0 if index in named else 2):
            found[index] = found[main] + int(gap)
    return found


def _most_are_ages(raw: RawTable, index: int, oldest: int) -> bool:
    ages = [_age(cell) for cell in raw.column(index) if not cell.blank]
    return 2 * sum(age is not None and age <= oldest for age in ages) > len(ages)


def _steps_evenly(raw: RawTable, index: int) -> bool:
    ages = [age for cell in raw.column(index) if (age := _age(cell)) is not None]
    steps = Counter(b - a for a, b in pairwise(ages))
    rising = sum(count for step, count in steps.items() if step > 0 and step.denominator == 1)
    even = max((count for step, count in steps.items() if step), default=0)
    return max(rising, even) >= 0.8 * steps.total() and (len(ages) > 1 or index == 0)


def _out_of_order(ages: list[Age | None]) -> dict[int, str]:
    """The rows whose age breaks an even run of ages, or stands in an earlier row too."""
    odd: dict[int, str] = {}
    for row in range(2, len(ages) - 2):
        far_before, before, age, after, far_after = ages[row - 2 : row + 3]
        if before is None or age is None or after is None or far_before is None or far_after is None:
            continue
        step = before - far_before
        if step and after - before == 2 * step and far_after - after == step and age != before + step:
            odd[row] = f"stands where {before + step} is due"
    seen: set[Age] = set()
    for row, age in enumerate(ages):
        if age is not None and row not in odd:
            if age in seen:
                odd[row] = "stands in an earlier row too"
            seen.add(age)
    return odd


def _series(
    raw: RawTable, index: int, name: str, ages: list[Age | None], reasons: list[str | None], spec: Spec
) -> Series:
    cells = raw.column(index)
    rows = [row for row, cell in enumerate(cells) if cell.number is not None]
    numbers = [Digits.of(cells[row].number or "") for row in rows]
    places, precision = last_places([cells[row] for row in rows], numbers)
    series = Series(name, index, bool(raw.headers[index]), precision, [], [], [])
    series.left_out = [
        (row, cell, f"unreadable at {raw.place(cell)}: {cell.problem}")
        for row, cell in enumerate(cells)
        if cell.problem
    ]
    youngest, oldest = spec.ages
    for row, digits, place in zip(rows, numbers, places, strict=True):
        age, reason = ages[row], reasons[row]
        if age is not None and reason is None:
            entry, older = Entry(age, row, cells[row], digits, place), oldest is not None and age > oldest
            if spec.age is None or not (older or age < youngest):
                series.entries.append(entry)
                continue
            series.beyond += [entry] * older
        series.left_out.append((row, cells[row], reason or f"outside the ages {spec.age}"))
    series.entries.sort(key=lambda entry: entry.age)
    return series
