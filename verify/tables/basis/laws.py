"""A life table, select or not, from the tables of a file."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise, takewhile

from references.errors import InputError
from references.exact import spelled
from references.laws.select_table import SelectTable
from references.laws.table import LifeTable
from verify.tables.ages import read_ages
from verify.tables.basis.columns import (
    Entry,
    Fault,
    RateColumn,
    listed,
    mortality_columns,
    named_column,
    refuse_header,
    stated_rows,
    value_columns,
)
from verify.tables.model import RawTable

_PREFERRED = ("q", "p", "l")
"""A rate as printed is better than one from the ratio of two rounded numbers."""
_ABRIDGED = "an abridged table cannot serve as a law"


@dataclass(frozen=True)
class Found:
    law: LifeTable | SelectTable
    notes: list[str] = field(default_factory=list)
    """What was assumed, one sentence each."""


def life_table(tables: Sequence[RawTable], column: str | None, close_at: int | None, is_sheet: bool) -> Found:
    """The one life table among `tables`. `is_sheet` says that the user has chosen them."""
    chosen = _chosen(tables, column)
    (ultimate,) = [each for each in chosen if each.duration is None]
    select = [each for each in chosen if each.duration is not None]
    raw = ultimate.raw
    name = raw.source + (f", sheet {raw.name}" if is_sheet and raw.name else "")
    if stated_rows(column) == "attained":
        name += ", by attained age"
    if not select and len(value_columns(raw, ultimate.ages)) > 1:
        name += f", column {ultimate.name}"
    law: LifeTable | SelectTable
    try:
        entries = list(_while_alive(ultimate, close_at))
        law = _ultimate_table(ultimate, entries, name)
        if select:
            law = SelectTable(_select_rates(select, ultimate, entries, close_at), law, name=name)
    except Fault as fault:
        raise InputError(f"{fault}; {_remedy(ultimate, fault)}") from None
    notes = []
    if ultimate.is_guessed:
        notes.append(f"by its numbers, the column {ultimate.name} of {raw.source} holds {ultimate.quantity}")
    if (since := _yearly_from(ultimate)) > ultimate.row_ages[0]:
        notes.append(f"{raw.source} is abridged below age {since}, so the law begins there")
    if entries[-1].is_open and ultimate.value(entries[-1].cell) == (ultimate.quantity == "q"):
        notes.append(f"the last group of {raw.source}, {entries[-1].age}+, is taken to die within a year")
    return Found(law, notes)


def _is_abridged(column: RateColumn) -> bool:
    ages = column.row_ages
    return 2 * sum(later - age > 1 for age, later in pairwise(ages)) >= len(ages)


def _remedy(column: RateColumn, fault: Fault) -> str:
    if _is_abridged(column):
        return _ABRIDGED
    if fault.age <= column.row_ages[0] + 1:
        return "mend the file"
    return f"mend the file, or end the table before that with --close-at {int(fault.age) - 1}"


def _chosen(tables: Sequence[RawTable], column: str | None) -> list[RateColumn]:
    """One ultimate column, and the select columns that go with it."""
    values = [value_columns(raw, read_ages(raw)) for raw in tables]
    if not any(values):
        raise InputError("it has no column of ages with numbers beside it")
    rows = stated_rows(column)
    if column is None or rows:
        found = [best for columns in values if (best := _of_one_quantity(mortality_columns(columns, rows)))]
    else:
        found = [[named] for columns in values if (named := named_column(columns, column))]
        if not found:
            refuse_header([each for columns in values for each in columns], column, "--law-column")
    if not found:
        raise InputError(_why_none(next(filter(None, values))))
    # The Society of Actuaries keeps select and ultimate rates in separate tables of one file.
    whole = [columns for columns in found if not columns[0].raw.declared or columns[0].duration is None]
    if len(whole) > 1:
        # An abridged table may come in parts, of which the first, for the ages 0 and 1, looks yearly.
        if _is_abridged(max((columns[0] for columns in whole), key=lambda column: len(column.row_ages))):
            raise InputError(f"its ages are several years apart; {_ABRIDGED}")
        names = listed([_described(columns[0].raw) for columns in whole])
        raise InputError(f"it holds {len(whole)} tables: {names}; choose one with --law-sheet")
    columns = [each for columns in found for each in columns]
    ultimate = [each.name for each in columns if each.duration is None]
    if not ultimate:
        raise InputError("it holds select rates, and no ultimate rates to follow them")
    if len(ultimate) > 1:
        raise InputError(
            f"it holds {len(ultimate)} columns of mortality: {listed(ultimate)}; choose one with --law-column"
        )
    return columns


def _of_one_quantity(columns: Sequence[RateColumn]) -> list[RateColumn]:
    """The q, p and l of a table say the same, so one of them will do: the first that has select columns."""
    groups = [[each for each in columns if each.quantity == quantity] for quantity in _PREFERRED]
    return max(groups, key=lambda group: (any(each.duration is not None for each in group), bool(group)))


def _described(raw: RawTable) -> str:
    words = raw.title.rpartition("\n")[2] if raw.declared else ""
    return f"{raw.name} ({words})" if words else raw.name


def _why_none(columns: Sequence[RateColumn]) -> str:
    declared = columns[0].raw.declared
    first = columns[0].name if len(columns) == 1 and declared else "HEADER"
    names = listed([each.name for each in columns])
    what = (
        f"it is no life table ({columns[0].raw.title.partition(chr(10))[0]}; {declared.content})"
        if declared
        else f"none of its columns ({names}) is known to hold q, p or l"
    )
    return f"{what}; to take a column as mortality, give --law-column '{first}=qx' (or =1000qx, =lx)"


def _yearly_from(column: RateColumn) -> int | Fraction:
    """The first age, or the one after an abridged beginning such as 0, 1, 5, 10. One gap is a lost row."""
    ages = column.row_ages
    steps = [later - age for age, later in pairwise(ages)]
    infancy = int(ages[:2] == [0, 1])
    wide = len(list(takewhile(lambda step: step > 1, steps[infancy:])))
    return ages[infancy + wide] if wide > 1 and infancy + wide < len(steps) else ages[0]


def _while_alive(column: RateColumn, close_at: int | None) -> Iterator[Entry]:
    """The entries at successive ages, until nobody is left. Whatever follows does not matter."""
    before = None
    # The rate at the closing age is replaced, but the survivors there give the rate before it.
    last = None if close_at is None else close_at - (column.quantity != "l")
    for entry in column.entries(last, since=_yearly_from(column)):
        if before and entry.age != before.age + 1:
            raise Fault(
                before.age + 1,
                f"a law needs every age, but age {before.age} is followed by {entry.age}, "
                f"at {column.raw.place(entry.cell)}",
            )
        yield entry
        before = entry
        if column.value(entry.cell) == (column.quantity == "q"):
            return
    if before is None:
        raise InputError(
            f"the column {column.name} has no number" + f" before age {close_at}" * (last is not None)
        )


def _ultimate_table(column: RateColumn, entries: Sequence[Entry], name: str) -> LifeTable:
    rates = _rates([(column, entry.age, entry) for entry in entries])
    if not rates:
        raise InputError(f"the column {column.name} needs two numbers living, of which the first is not 0")
    return LifeTable(rates, start=entries[0].age, name=name)


def _rates(life: Sequence[tuple[RateColumn, int, Entry]]) -> list[Fraction]:
    """The q of one life, from its cells at successive attained ages."""
    values = [column.value(entry.cell) for column, _, entry in life]
    quantity = life[0][0].quantity
    for year, (column, age, entry) in enumerate(life):
        where = f"at age {age} ({entry.cell.text} at {column.raw.place(entry.cell)})"
        if values[year] < 0:
            raise Fault(age, f"{quantity} is negative {where}")
        if quantity == "l" and year and values[year] > values[year - 1]:
            raise Fault(age, f"l rises from {spelled(values[year - 1])} {where}")
        if quantity != "l" and values[year] > 1:
            if 2 * sum(value > 1 for value in values) < len(values):
                raise Fault(age, f"{quantity} is above 1 {where}")
            raise InputError(
                f"{quantity} is above 1 {where}; if the rates are per mille, say so with "
                f"--law-column '{column.name}=1000{quantity}x'"
            )
    if quantity == "l":
        return [1 - later / now for now, later in pairwise(values) if now]
    return values if quantity == "q" else [1 - value for value in values]


def _select_rates(
    columns: Sequence[RateColumn],
    ultimate: RateColumn,
    ultimate_entries: Sequence[Entry],
    close_at: int | None,
) -> dict[int, list[Fraction]]:
    """By age at selection. An age whose first year has no rate is one at which the table selects nobody."""
    grid: dict[int, dict[int, tuple[RateColumn, int, Entry]]] = defaultdict(dict)
    for column in columns:
        duration = column.duration or 0
        for entry in column.entries(None if close_at is None else close_at - duration):
            if duration in grid[entry.age]:
                raise InputError(
                    f"it has two rates for selection at {entry.age} in year {duration + 1}, the second at "
                    f"{column.raw.place(entry.cell)}; take the ultimate rates alone "
                    "with --law-sheet or --law-column"
                )
            grid[entry.age][duration] = column, entry.age + duration, entry
    merging = {entry.age: (ultimate, entry.age, entry) for entry in ultimate_entries}
    rows = {}
    for age, cells in grid.items():
        if 0 not in cells:
            continue
        if missing := [duration for duration in range(max(cells)) if duration not in cells]:
            raise Fault(age + missing[0], f"selection at {age} has no rate for year {missing[0] + 1}")
        is_cut_off = len(cells) < len(columns) and age + len(cells) in merging
        if is_cut_off and any(column.offset for column in columns[1:]):
            # A listing by attained age has stopped before this life's selection wore off.
            continue
        life = [cells[duration] for duration in range(len(cells))]
        if ultimate.quantity == "l" and age + len(life) in merging:
            life.append(merging[age + len(life)])
        if rates := _rates(life):
            rows[age] = rates
    return rows
