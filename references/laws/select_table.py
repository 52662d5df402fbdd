"""A select and ultimate table."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import NoReturn

from references.errors import InputError
from references.exact import Number, spelled, whole, years
from references.laws.base import Law, Time
from references.laws.table import LifeTable
from references.laws.tabulated import Factor, Tabulated, adjusted_rates

__all__ = ["SelectTable"]


@dataclass(frozen=True, init=False)
class SelectTable(Tabulated):
    """For each age at selection x the rates q[x], q[x]+1, ..., after which the `ultimate` table holds.

    On a `Basis`, the age passed to a function is the age at selection. A fraction of a year counts as
    time since selection, so that 60.25 is [60]+0.25. `selected_at` gives one life's table by attained age.
    Source: Dickson, Hardy and Waters (2013), chapter 3.

    >>> table = SelectTable({60: ["0.1", "0.25"], 61: ["0.2", "0.4"]}, LifeTable(["0.5", "0.6", 1], start=62))
    >>> print(table.selected_at(61))
    table:q=0.2;0.4;0.6;1,start=61,assumption=udd
    """

    rows: tuple[LifeTable, ...]
    """The select rates, each as a short table that starts at its age at selection; in order of that age."""
    ultimate: LifeTable
    name: str | None = field(compare=False)

    def __init__(
        self,
        select: Mapping[int, Sequence[Number]] | Sequence[Law],
        ultimate: Law,
        *,
        name: str | None = None,
    ) -> None:
        if not isinstance(ultimate, LifeTable):
            raise InputError(f"ultimate must be a LifeTable, not {type(ultimate).__name__}")
        if not isinstance(select, Mapping):
            select = (
                {row.start: row.q for row in select if isinstance(row, LifeTable)}
                if _are_rows(select)
                else {}
            )
        if not select:
            raise InputError("select must map each age at selection to its rates, as in {60: [0.01, 0.02]}")
        rows = [_row(entry, rates, ultimate) for entry, rates in select.items()]
        object.__setattr__(self, "rows", tuple(sorted(rows, key=lambda row: row.start)))
        object.__setattr__(self, "ultimate", ultimate)
        object.__setattr__(self, "name", name)

    @cached_property
    def lives(self) -> Mapping[int, LifeTable]:
        """By age at selection, the whole table of that life: its select rates, then the ultimate ones."""
        ultimate, lives = self.ultimate, {}
        for row in self.rows:
            merges = row.start + len(row.q) - ultimate.start
            rates = row.q + (ultimate.q[merges:] if merges >= 0 else ())
            name = self._name_with(f"selected at {row.start}")
            lives[row.start] = LifeTable(rates, start=row.start, assumption=row.assumption, name=name)
        return lives

    @cached_property
    def period(self) -> Fraction:
        """The longest time for which selection lasts."""
        return Fraction(max(len(row.q) for row in self.rows))

    def selected_at(self, age: Number) -> LifeTable:
        """The table, by attained age, of a life selected at `age` last birthday."""
        entry = years(age, "the age at selection")
        if math.floor(entry) not in self.lives:
            raise InputError(
                f"the age at selection must be {self._entries()} on this select table, not {spelled(entry)}"
            )
        return self.lives[math.floor(entry)]

    @cached_property
    def merging_ages(self) -> Mapping[int, int]:
        """By age at selection, the age at which the survivors join the ultimate table, if they do."""
        ultimate = self.ultimate
        ages = range(ultimate.start, int(ultimate.last_age) + (not ultimate.dies_out))
        return {
            row.start: int(row.last_age)
            for row in self.rows
            if not row.dies_out and int(row.last_age) in ages
        }

    def joins(self) -> tuple[Fraction, ...]:
        """Those of all its lives."""
        lives = [self.ultimate, *self.rows]
        first, last = min(life.start for life in lives), max(int(life.last_age) for life in lives)
        return tuple(map(Fraction, range(first + 1, last)))

    def _entries(self) -> str:
        ages = list(self.lives)
        if len(ages) == ages[-1] - ages[0] + 1:
            return f"from {ages[0]} to {ages[-1]}"
        return "one of " + ", ".join(map(str, ages))

    def closed_at(self, age: Number) -> "SelectTable":
        ultimate, last = self.ultimate.closed_at(age), whole(age, "the closing age")
        rows = [row.closed_at(last) if last < row.last_age else row for row in self.rows if row.start <= last]
        return SelectTable(rows, ultimate, name=self._name_with(f"closed at {last}"))

    def assuming(self, assumption: str) -> "SelectTable":
        name = self.name if assumption == self.ultimate.assumption else self._name_with(assumption)
        return SelectTable(self.rows, self.ultimate.assuming(assumption), name=name)

    def adjusted(self, factor: Factor, shift: int, words: str) -> "SelectTable":
        rows = {row.start - shift: adjusted_rates(row.q, row.start, factor, shift) for row in self.rows}
        kept = {entry: rates for entry, (first, rates) in rows.items() if first == entry}
        if not kept:
            raise InputError(f"the select table has no age at selection left when {words}")
        return SelectTable(kept, self.ultimate.adjusted(factor, shift, words), name=self._name_with(words))

    # A force of mortality needs the age at selection too, so `Basis` takes the table apart.

    def force(self, age: Time) -> NoReturn:
        raise InputError("a select table cannot be part of another law; take one life's, by selected_at(age)")

    def hazard_from(self, age: Fraction) -> NoReturn:
        self.force(age)

    def __str__(self) -> str:
        return f"select_table:select={';'.join(f'({row})' for row in self.rows)},ultimate=({self.ultimate})"


def _are_rows(select: object) -> bool:
    """Whether it is a list of tables with different first ages, as in the text of a select table."""
    if not isinstance(select, Sequence):
        return False
    return len({row.start for row in select if isinstance(row, LifeTable)}) == len(select)


def _row(entry: int, rates: Sequence[Number], ultimate: LifeTable) -> LifeTable:
    try:
        return LifeTable(rates, start=entry, assumption=ultimate.assumption)
    except InputError as error:
        raise InputError(f"selected at {entry}: {error}") from None
