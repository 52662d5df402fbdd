"""An array of lives on one basis: what every twin starts from."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from references.basis import Basis
from references.errors import InputError
from references.exact import MAX_YEARS
from references.laws.select_table import SelectTable
from references.laws.table import LifeTable
from verify.fast import laws
from verify.fast.arrays import Numbers, years
from verify.fast.constants import Flags, Wholes, delta_pair
from verify.fast.double import Double, Operand, minimum, where, zeros
from verify.fast.select_table import SelectLives, select_lives
from verify.fast.table import years_of


def require_basis(basis: Basis) -> None:
    """Refuse anything else, such as a law without its interest."""
    if not isinstance(basis, Basis):
        raise InputError(f"basis must be a Basis(law, interest), not {type(basis).__name__}")


@dataclass(frozen=True)
class Lives:
    """People of given ages, with their selection and the force of interest. Indexed like an array.

    Times broadcast against the ages and must not be negative. Every method gives NaN for an age at which
    nobody lives, and for a time past the end of a table that merely stops.

    >>> lives = Lives.of(Basis("demoivre:omega=100"), [60, 95, 100])
    >>> lives.survival(10).hi.tolist()
    [0.75, 0.0, nan]
    """

    basis: Basis
    age: Double
    """The attained ages; NaN for bad ones."""
    select_left: Double
    """The years of the select period that are still to run, if positive."""
    delta: Double
    """The force of interest of each life."""

    @classmethod
    def of(cls, basis: Basis, age: Numbers) -> "Lives":
        """Lives that enter, and if the basis says so are selected, at `age`."""
        require_basis(basis)
        entry, law = years(age, "age"), basis.law
        period = basis.select.period if basis.select else 0
        left, delta = Double.of(period), Double(*delta_pair(basis))
        if isinstance(basis.select, SelectTable):
            # The fraction of a year is time since selection.
            selected = entry.floor()
            alive, left = np.isin(selected, list(basis.select.lives)), left - (entry - selected)
        else:
            alive = entry >= law.first_age
            if law.last_age is not None:
                alive &= entry < law.last_age - period if law.dies_out else entry <= law.last_age
        shape = entry.shape
        return cls(basis, where(alive, entry, math.nan), left.broadcast_to(shape), delta.broadcast_to(shape))

    @property
    def shape(self) -> tuple[int, ...]:
        return self.age.shape

    def __getitem__(self, index: Any) -> "Lives":
        return Lives(self.basis, self.age[index], self.select_left[index], self.delta[index])

    def reshape(self, *shape: Any) -> "Lives":
        return Lives(self.basis, *(part.reshape(*shape) for part in (self.age, self.select_left, self.delta)))

    def broadcast_to(self, shape: tuple[int, ...]) -> "Lives":
        return Lives(self.basis, *(v.broadcast_to(shape) for v in (self.age, self.select_left, self.delta)))

    def at_force(self, delta: Operand) -> "Lives":
        """The same lives at another force of interest, which may be an array."""
        force = Double.of(delta)
        return replace(self, delta=force).broadcast_to(np.broadcast_shapes(self.shape, force.shape))

    def after(self, t: Operand) -> "Lives":
        """The survivors t years on, with what is left of their selection."""
        time = Double.of(t)
        age = where(self.are_dead(time) | self._beyond_table(time), math.nan, self.age + time)
        left = self.select_left - time if self.basis.select else zeros(())
        return Lives(self.basis, age, left, self.delta).broadcast_to(age.shape)

    def _rows(self, select: SelectTable) -> tuple[SelectLives, Wholes]:
        table = select_lives(select)
        return table, table.row(np.rint(self.age.hi + self.select_left.hi - float(select.period)))

    def _end(self) -> tuple[Double, Flags]:
        """The time to the end of the law, inf if it has none, and whether it dies out there."""
        law = self.basis.law
        if isinstance(self.basis.select, SelectTable):
            table, row = self._rows(self.basis.select)
            return Double(table.last_age(row)) - self.age, table.dies_out[row]
        return (math.inf if law.last_age is None else law.last_age) - self.age, np.asarray(law.dies_out)

    def lifespan(self) -> Double:
        """The time until the law has died out; inf if it never does."""
        left, dies_out = self._end()
        return where(dies_out | np.isnan(self.age.hi), left, math.inf)

    def until_ultimate(self) -> Double:
        """The time until selection has worn off; NaN if the life never joins the ultimate table."""
        if isinstance(self.basis.select, SelectTable):
            table, row = self._rows(self.basis.select)
            return Double(table.merging_ages[row]) - self.age
        return self.select_left

    def joins(self) -> Double:
        """The times at which the law's force is not smooth, a row for each."""
        select = self.basis.select
        return laws.joins(select if isinstance(select, SelectTable) else self.basis.law) - self.age

    def are_dead(self, t: Operand) -> Flags:
        """Whether the law has died out by then."""
        if self.basis.law.last_age is None:
            return np.asarray(False)
        left, dies_out = self._end()
        return dies_out & (left - laws.INSTANT <= t) if dies_out.any() else np.asarray(False)

    def _beyond_table(self, t: Operand) -> Flags:
        if self.basis.law.last_age is None:
            return np.asarray(False)
        left, dies_out = self._end()
        return np.asarray(False) if dies_out.all() else ~dies_out & (left + laws.INSTANT < t)

    def reach(self, term: Operand) -> Double:
        """The part of `term` (inf: for life) in which a person can be alive."""
        return where(self._beyond_table(term), math.nan, minimum(self._end()[0], term))

    def force(self, t: Operand = 0.0) -> Double:
        """The force of mortality t years on."""
        later, law, select = self.after(t), self.basis.law, self.basis.select
        age = later.age
        if isinstance(select, SelectTable):
            table, row = self._rows(select)
            value = table.years.force(row, age)
        else:
            value = laws.select_force(law, select, age, later.select_left) if select else laws.force(law, age)
        return where(np.isnan(age.hi), math.nan, value)

    def keep_their_rate(self, term: Double) -> Flags:
        """Whether a table has one and the same q < 1 in all the years of age that the term touches."""
        law, select = self.basis.law, self.basis.select
        if isinstance(select, SelectTable):
            table, row = self._rows(select)
            return table.years.are_level(row, self.age, term)
        if select or not isinstance(law, LifeTable):
            return np.zeros(self.shape, bool)
        return years_of(law).are_level(0, self.age, term)

    def least_decay(self, t: Operand) -> Double:
        """A lower bound of the force of mortality from t years on, plus that of interest."""
        least = laws.least_force(self.basis.law, self.age + t) + self.delta
        return where(self.select_left > t, -math.inf, least)

    def converge(self) -> Flags:
        """Whether discounted survival dies away, so that a sum for life has a value."""
        if self.basis.law.last_age is not None:
            return np.ones(self.shape, dtype=bool)
        final = laws.least_force(self.basis.law, Double(100.0 * MAX_YEARS))
        return ~((final + self.delta).hi <= 2.0**-90 * np.abs(self.delta.hi))

    def hazard(self, t: Operand) -> Double:
        """The integral of the force over the next t years; inf once the law has died out."""
        time, law, select = Double.of(t), self.basis.law, self.basis.select
        if isinstance(select, SelectTable):
            table, row = self._rows(select)
            value = table.years.hazard(row, self.age, time)
        elif select:
            value = laws.select_hazard(law, select, self.age, self.select_left, time)
        else:
            value = laws.hazard(law, self.age, time)
        value = where(time.hi == 0, 0.0, where(self.are_dead(time), math.inf, value))
        return where(np.isnan(self.age.hi + time.hi) | self._beyond_table(time), math.nan, value)

    def survival(self, t: Operand) -> Double:
        """l(x + t) / l(x)."""
        return (-self.hazard(t)).exp()

    def death_probability(self, t: Operand) -> Double:
        """1 - l(x + t) / l(x), without cancellation."""
        return 0.0 - (-self.hazard(t)).expm1()

    def discounted_survival(self, t: Operand) -> Double:
        """v^t l(x + t) / l(x)."""
        return (-self.delta * t - self.hazard(t)).exp()

    def value_of(self, amount: Double, t: Operand) -> Double:
        """amount v^t l(x + t) / l(x), right even where the last factors alone would underflow.

        Where nobody is left the amount does not count, and may be NaN.
        """
        exponent = -self.delta * t - self.hazard(t)
        value = (exponent + abs(amount).log()).exp() * np.sign(amount.hi)
        value = where(np.isinf(amount.hi) & (exponent.hi < 0), math.nan, value)
        return where(exponent.hi == -math.inf, 0.0, where(exponent.hi == 0, amount, value))
