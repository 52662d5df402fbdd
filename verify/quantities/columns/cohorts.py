"""Mortality year by year, in Arb: of one life, of a select life, and of two lives.

A cohort keeps what it has computed, so it belongs to the precision at which it was first used.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from fractions import Fraction
from typing import TypeAlias

from flint import arb

from references.basis import Basis
from references.laws.base import Law
from references.laws.derived import Joint, Select, Shifted
from references.laws.select_table import SelectTable
from verify.certify.life_sums import Life

Age: TypeAlias = int | Fraction
"""An int where it is whole, for speed."""

ZERO, ONE = arb(0), arb(1)


class Cohort(ABC):
    law: Law
    end: Age
    """Sums for life are taken year by year up to this age, and have the law's own tail from there."""

    @abstractmethod
    def p(self, age: Age) -> arb:
        """The chance of living one more year."""

    @abstractmethod
    def alive(self, age: Age) -> arb:
        """The number living, up to a constant factor."""

    @abstractmethod
    def law_in(self, age: Age) -> Law | None:
        """The law that holds within the year from `age`, if one does."""


class ByLaw(Cohort):
    """A law. `chances` replace its p at some ages; from the age `closed` on, nobody lives a year.

    `like` is a cohort of the same law, from which it takes what that has computed.
    """

    def __init__(
        self,
        law: Law,
        end: Age,
        chances: Mapping[Age, arb] | None = None,
        closed: Age | None = None,
        like: Cohort | None = None,
    ) -> None:
        self.law, self.end, self.closed, self._like = law, end, closed, like
        self._basis, self.replaced = Basis(law), chances or {}
        self._p, self._first_replaced = dict(self.replaced), min(self.replaced, default=math.inf)
        self._alive: dict[Age, arb] = {}
        self._from_birth = Life(self._basis, law.first_age)

    def p(self, age: Age) -> arb:
        if age not in self._p:
            if self._ended(age):
                self._p[age] = ZERO
            elif self._like:
                self._p[age] = self._like.p(age)
            else:
                self.law.require_alive(Fraction(age))
                self._p[age] = Life(self._basis, Fraction(age)).survival(Fraction(1))
        return self._p[age]

    def alive(self, age: Age) -> arb:
        if age not in self._alive:
            if age < self.law.first_age:
                self.law.require_alive(Fraction(age))
            if self._ended(age - 1):
                return ZERO
            start = age
            while start > self._first_replaced and start not in self._alive:
                start -= 1
            if start not in self._alive and self._like:
                self._alive[start] = self._like.alive(start)
            elif start not in self._alive:
                self._alive[start] = self._from_birth.survival(start - self.law.first_age)
            for year in range(int(age - start)):
                self._alive[start + year + 1] = self._alive[start + year] * self.p(start + year)
        return self._alive[age]

    def law_in(self, age: Age) -> Law | None:
        return None if age in self.replaced or self._ended(age) else self.law

    def _ended(self, age: Age) -> bool:
        last = self.law.last_age if self.law.dies_out else None
        return (self.closed is not None and age >= self.closed) or (last is not None and age >= last)


class SelectedAt(Cohort):
    """The lives that were selected at one age, and merge into `ultimate` after the select period."""

    def __init__(self, ultimate: Cohort, select: Select | SelectTable, age: Age) -> None:
        self.law = Basis(ultimate.law, select=select, selected_at=age).law
        self.ultimate, self.merges, self.end = ultimate, age + math.ceil(select.period), ultimate.end
        self._early = ByLaw(self.law, self.end)

    def p(self, age: Age) -> arb:
        early = age < self.merges and self.ultimate.law_in(age)
        return (self._early if early else self.ultimate).p(age)

    def alive(self, age: Age) -> arb:
        years = range(math.ceil(self.merges - age))
        return self.ultimate.alive(age + len(years)) / math.prod(self.p(age + k) for k in years)

    def law_in(self, age: Age) -> Law | None:
        law = self.ultimate.law_in(age)
        return self.law if law and age < self.merges else law


class Couple(Cohort):
    """Two independent lives of one cohort up to the first death. The second is older by `gap`."""

    def __init__(self, single: Cohort, gap: int) -> None:
        self.single, self.gap = single, gap
        self.law = Joint((single.law, Shifted(single.law, gap)))
        self.end = single.end

    def p(self, age: Age) -> arb:
        return self.single.p(age) * self.single.p(age + self.gap)

    def alive(self, age: Age) -> arb:
        return self.single.alive(age) * self.single.alive(age + self.gap)

    def law_in(self, age: Age) -> Law | None:
        return self.law if self.single.law_in(age) and self.single.law_in(age + self.gap) else None
