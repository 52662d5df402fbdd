"""The age of each row of a table: which columns hold it, what their labels mean, and where they slip."""

from collections import Counter
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice, pairwise

from verify.tables.age_columns import SAMPLE, age_columns
from verify.tables.age_labels import MAX_AGE, AgeLabel, age_labels
from verify.tables.model import RawTable

__all__ = ["MAX_AGE", "AgeFault", "AgeLabel", "Ages", "read_ages"]

MOST_REPEATS = 1_000


@dataclass(frozen=True, slots=True)
class AgeFault:
    row: int
    """An index into the table's rows."""
    column: int
    """An index into its headers."""
    message: str
    repeated: bool = False
    """Whether the age stands in an earlier row too. That is no fault in a grid or a file of policies."""


@dataclass(frozen=True, slots=True)
class Ages:
    columns: tuple[int, ...]
    """All that hold the row's age: the main one, then any such as `x+2`, an interval's end or its width."""
    rows: tuple[AgeLabel | None, ...]
    """As printed, even where that is a fault. None for a row without an age."""
    faults: tuple[AgeFault, ...] = ()
    """By row. Of repeated ages only the first 1,000 are listed."""


def read_ages(raw: RawTable, stated: int | None = None, excluded: Container[int] = ()) -> Ages:
    """The ages of the table. `stated` is the column that the user names; none in `excluded` is taken.

    >>> from verify.tables.read import read_tables
    >>> (table,) = read_tables(b"Age,lx\\n<1,1000\\n1-4,990\\n5+,985\\n")
    >>> [(age.first, age.width, age.open) for age in read_ages(table).rows]
    [(0, 1, False), (1, 4, False), (5, None, True)]
    """
    if raw.declared and stated is None:
        found: dict[int, int | None] = {} if raw.declared.age_column is None else {raw.declared.age_column: 0}
    else:
        sample = [raw.texts(index, SAMPLE) for index in range(len(raw.headers))]
        found = age_columns(raw.heading_rows, sample, stated, excluded)
    if not found:
        return Ages((), (None,) * len(raw.rows))
    main = next(iter(found))
    ages = _less(age_labels(raw.texts(main)), found[main] or 0)
    faults = []
    for index, later in islice(found.items(), 1, None):
        if later is not None:
            faults += _merge(raw, index, ages, _less(age_labels(raw.texts(index)), later))
    firsts = [age.first if age else None for age in ages]
    due = {row: age for row, age in _out_of_step(firsts) if raw.rows[row][main].text}
    faults += [_fault(raw, row, main, f"stands where {age} is due") for row, age in due.items()]
    for row in islice(_repeats(firsts, due), MOST_REPEATS):
        faults.append(_fault(raw, row, main, "stands in an earlier row too", repeated=True))
    return Ages(tuple(found), tuple(ages), tuple(sorted(faults, key=lambda fault: fault.row)))


def _less(ages: list[AgeLabel | None], years: int) -> list[AgeLabel | None]:
    return [age and AgeLabel(age.first - years, age.width, age.open) for age in ages] if years else ages


def _merge(
    raw: RawTable, column: int, ages: list[AgeLabel | None], others: Sequence[AgeLabel | None]
) -> list[AgeFault]:
    """Fill in what only the second column says, and return where it disagrees."""
    faults = []
    for row, (age, other) in enumerate(zip(ages, others, strict=True)):
        if age is None or other is None:
            ages[row] = age or other
        elif age.first != other.first:
            faults.append(_fault(raw, row, column, "does not match the row's age"))
        elif age != other:
            ages[row] = AgeLabel(age.first, age.width or other.width, age.open or other.open)
    return faults


def _fault(raw: RawTable, row: int, column: int, what: str, repeated: bool = False) -> AgeFault:
    cell = raw.rows[row][column]
    return AgeFault(row, column, f"the age {cell.text} at {raw.place(cell)} {what}", repeated)


def _out_of_step(ages: Sequence[int | Fraction | None]) -> Iterator[tuple[int, int | Fraction]]:
    """The rows whose age breaks an even run, each with the age that is due there."""
    steps = Counter(b - a for a, b in pairwise(ages[:SAMPLE]) if a is not None and b is not None)
    # Among ages in no order, as in a file of policies, four may fall into step by chance.
    if 3 * max((count for step, count in steps.items() if step), default=0) < steps.total():
        return
    for row in range(2, len(ages) - 2):
        far_before, before, age, after, far_after = ages[row - 2 : row + 3]
        if before is None or after is None or far_before is None or far_after is None:
            continue
        step = before - far_before
        if step and after - before == 2 * step and far_after - after == step and age != before + step:
            yield row, before + step


def _repeats(ages: Sequence[int | Fraction | None], passed_over: Container[int]) -> Iterator[int]:
    seen = set()
    for row, age in enumerate(ages):
        if age is not None and row not in passed_over:
            if age in seen:
                yield row
            seen.add(age)
