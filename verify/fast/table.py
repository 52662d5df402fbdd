"""A life table as a survival law over arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from references.laws.table import LifeTable
from verify.fast.constants import Flags, Wholes, pair_of
from verify.fast.double import Double, where, zeros
from verify.fast.laws import INSTANT, force, hazard


@dataclass(frozen=True)
class Years:
    """The years of some tables with one assumption, a row for each table. `row` picks one for each age."""

    assumption: str
    starts: Wholes
    lengths: Wholes
    q: Double
    within: Double
    """The hazard within each year; 0 for q = 1."""
    before: Double
    """The hazard from the start of the table to that of each year."""

    @classmethod
    def of(cls, tables: Sequence[LifeTable]) -> "Years":
        lengths = np.array([len(table.q) for table in tables])
        q = zeros((len(tables), lengths.max()))
        for row, table in enumerate(tables):
            q[row, : len(table.q)] = Double(*np.array([pair_of(rate) for rate in table.q]).T)
        within, before = where(q == 1, 0.0, (q / (1 - q)).log1p()), zeros((len(tables), lengths.max() + 1))
        for year in range(lengths.max()):
            before[:, year + 1] = before[:, year] + within[:, year]
        starts = np.array([table.start for table in tables])
        return cls(tables[0].assumption, starts, lengths, q, within, before)

    def force(self, row: Wholes | int, age: Double) -> Double:
        return self._force(row, *self._located(row, age))

    def hazard(self, row: Wholes | int, age: Double, t: Double) -> Double:
        (first, passed), (last, until) = self._located(row, age), self._located(row, age + t)
        same, between = first == last, self.before[row, last] - self.before[row, first + 1]
        earlier = self._hazard(row, first, passed, 1 - passed) + between
        latest = self._hazard(row, last, where(same, passed, 0.0), where(same, t, until))
        return where(same, 0.0, earlier) + latest

    def are_level(self, row: Wholes | int, age: Double, t: Double) -> Flags:
        """Whether q is the same, and less than 1, from `age` to `age + t`."""
        changes = np.cumsum(self.q != self.q[:, np.arange(self.q.shape[1]).clip(min=1) - 1], axis=1)
        (first, _), (last, until) = self._located(row, age), self._located(row, age + t - 2 * INSTANT)
        return (changes[row, first] == changes[row, last]) & (self.q[row, last] < 1) & (until < 1)

    def _located(self, row: Wholes | int, age: Double) -> tuple[Wholes, Double]:
        start = self.starts[row]
        year = np.clip(np.nan_to_num((age + INSTANT).floor()) - start, 0, self.lengths[row] - 1)
        return year.astype(np.int64), age - (year + start)

    def _force(self, row: Wholes | int, year: Wholes, passed: Double) -> Double:
        q = self.q[row, year]
        uniform = q / (1 - passed * q)
        if self.assumption == "udd":
            return uniform
        other = q / (1 - (1 - passed) * q) if self.assumption == "balducci" else self.within[row, year]
        return where(q == 1, uniform, other)

    def _hazard(self, row: Wholes | int, year: Wholes, passed: Double, t: Double) -> Double:
        """The hazard over a time that stays within one year of age."""
        last = self.q[row, year] == 1
        if self.assumption == "constant-force":
            result = t * self.within[row, year]
            return where(last, (t / (1 - passed - t)).log1p(), result) if last.any() else result
        # Under both the others it is ln(1 + t mu), with the larger of the forces at the two ends.
        at_end = last | (self.assumption == "udd")
        return (t * self._force(row, year, where(at_end, passed + t, passed))).log1p()


@lru_cache(maxsize=64)
def years_of(law: LifeTable) -> Years:
    return Years.of([law])


@force.register
def _(law: LifeTable, age: Double) -> Double:
    return years_of(law).force(0, age)


@hazard.register
def _(law: LifeTable, age: Double, t: Double) -> Double:
    return years_of(law).hazard(0, age, t)
