"""Mortality year by year, in Arb: from a law, from printed rates, or from printed survivors.

A cohort keeps what it has computed, so it belongs to the precision at which it was first used.
"""

import math
from abc import ABC, abstractmethod
from bisect import bisect
from collections.abc import Collection, Mapping
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

from flint import arb

from references.basis import Basis
from references.errors import InputError
from references.laws.base import Law
from references.laws.derived import Joint, Select, Shifted
from references.laws.select_table import SelectTable
from verify.certify.life_sums import Life

Age: TypeAlias = int | Fraction
"""An int where it is whole, for speed."""

ZERO, ONE, ANY_CHANCE = arb(0), arb(1), arb(0.5, 0.5)


class Cohort(ABC):
    """Survival from x to x + n is `entry(x)`, times `carry` at the ages between, times `weight(x + n)`.

    A cohort splits the product so that each uncertain number enters it once, which keeps balls tight.
    """

    law: Law | None = None
    end: Age
    """Sums for life are taken year by year up to this age, and have a tail from there."""
    _printed: Collection[Age] = ()

    @cached_property
    def is_sparse(self) -> bool:
        """Whether most ages are missing between those that it knows."""
        return 2 * sum(age + 1 in self._printed for age in self._printed) < len(self._printed) - 1

    @abstractmethod
    def p(self, age: Age) -> arb:
        """The chance of living one more year."""

    @abstractmethod
    def alive(self, age: Age) -> arb:
        """The number living, up to a constant factor."""

    def entry(self, age: Age) -> arb:
        return self.p(age)

    def carry(self, age: Age) -> arb:
        return self.p(age)

    def weight(self, age: Age) -> arb:
        return ONE

    def law_in(self, age: Age) -> Law | None:
        """The law that holds within the year from `age`, if one does."""
        return None


class ByLaw(Cohort):
    """A law. `chances` replace its p at some ages; from the age `closed` on, nobody lives a year."""

    law: Law

    def __init__(
        self, law: Law, end: Age, chances: Mapping[Age, arb] | None = None, closed: Age | None = None
    ) -> None:
        self.law, self.end, self.closed = law, end, closed
        self._basis, self.replaced = Basis(law), chances or {}
        self._p, self._first_replaced = dict(self.replaced), min(self.replaced, default=math.inf)
        self._alive: dict[Age, arb] = {}
        self._from_birth = Life(self._basis, law.first_age)

    def p(self, age: Age) -> arb:
        if age not in self._p:
            if self._ended(age):
                self._p[age] = ZERO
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
            if start not in self._alive:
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
        if ultimate.law is None:
            raise InputError("a select column can only be checked against a law")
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
        self.law = single.law and Joint((single.law, Shifted(single.law, gap)))
        self.end = single.end if self.law else single.end - max(gap, 0)

    def p(self, age: Age) -> arb:
        return self.single.p(age) * self.single.p(age + self.gap)

    def alive(self, age: Age) -> arb:
        return self.single.alive(age) * self.single.alive(age + self.gap)

    def entry(self, age: Age) -> arb:
        return self.single.entry(age) * self.single.entry(age + self.gap)

    def carry(self, age: Age) -> arb:
        return self.single.carry(age) * self.single.carry(age + self.gap)

    def weight(self, age: Age) -> arb:
        return self.single.weight(age) * self.single.weight(age + self.gap)

    def law_in(self, age: Age) -> Law | None:
        return self.law if self.single.law_in(age) and self.single.law_in(age + self.gap) else None


class ByRates(Cohort):
    """Chances of living a year, at whole ages. At any other age nothing is known."""

    def __init__(self, chances: Mapping[Age, arb]) -> None:
        self._p, self._first, self.end = chances, min(chances), max(chances) + 1
        self._alive, self._printed = [ONE], chances

    def p(self, age: Age) -> arb:
        return self._p.get(age, ANY_CHANCE)

    def alive(self, age: Age) -> arb:
        if age < self._first or age.denominator != 1:
            return arb("nan")
        while len(self._alive) <= age - self._first:
            self._alive.append(self._alive[-1] * self.p(self._first + len(self._alive) - 1))
        return self._alive[int(age - self._first)]


class BySurvivors(Cohort):
    """Numbers living, at whole ages. At any other age it is only known that they do not rise."""

    def __init__(self, living: Mapping[Age, arb]) -> None:
        self._living, self._ages = living, sorted(living)
        self.end, self._printed = self._ages[-1] + 1, living

    def p(self, age: Age) -> arb:
        return self.alive(age + 1) / self.alive(age)

    def alive(self, age: Age) -> arb:
        if age in self._living:
            return self._living[age]
        later = bisect(self._ages, age)
        if later == 0:
            return arb("nan")
        least = self._living[self._ages[later]] if later < len(self._ages) else ZERO
        return self._living[self._ages[later - 1]].union(least)

    def entry(self, age: Age) -> arb:
        return 1 / self.alive(age)

    def carry(self, age: Age) -> arb:
        return ONE

    def weight(self, age: Age) -> arb:
        return self.alive(age)
