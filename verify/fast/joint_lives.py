"""Annuities and assurances on several independent lives, over arrays. Each life's age may be an array.

The work grows with the number of lives, not with the number of their subsets, and no term is negative.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import get_args

import numpy as np

from references.basis import Basis
from references.contracts import Timing
from references.exact import Frequency, one_of, payments_a_year
from references.joint_lives import MAX_AGE, Status, bases_of_lives, is_last_survivor
from references.laws.base import Law
from references.life_sums import MAX_TERMS
from verify.fast.arrays import Numbers, blocks, blockwise, or_for_life, term_in_years, twin, years
from verify.fast.constants import Floats, Wholes
from verify.fast.double import Double, maximum, minimum, stack, total, where, zeros
from verify.fast.life_sums import payment_count
from verify.fast.lives import Lives
from verify.fast.means import numbered
from verify.fast.quadrature import integrals

__all__ = ["joint_annuity", "joint_assurance", "joint_survival"]

_NEGLIGIBLE_EXPONENT = 70
_GROWTH = 1.25
_MAX_STEPS = 250
_AT_ONCE = 1024


def entering(basis: Basis, age: Double) -> Lives:
    """One member of each group of lives."""
    return Lives.of(basis, where(age <= MAX_AGE, age, math.nan))


@dataclass(frozen=True)
class _Group:
    """Flat arrays of lives, one for each member of a status. Times are counted from their entry."""

    members: tuple[Lives, ...]
    last_survivor: bool

    def __getitem__(self, index: Wholes | slice) -> "_Group":
        return _Group(tuple(member[index] for member in self.members), self.last_survivor)

    @property
    def delta(self) -> Double:
        return self.members[0].delta

    def lifespans(self) -> list[Double]:
        """When each member's law dies out; inf if it does not."""
        return [life.lifespan() for life in self.members]

    def lifespan(self) -> Double:
        return reduce(maximum if self.last_survivor else minimum, self.lifespans())

    def _joint_hazard(self, hazards: list[Double]) -> Double:
        # One certain death settles it, even if another life's table stops before then.
        return where((stack(hazards).hi == math.inf).any(axis=0), math.inf, total(hazards))

    def survival(self, t: Double, delta: Double | float = 0.0) -> Double:
        """The chance that the status lasts, discounted at `delta`."""
        hazards = [life.hazard(t) for life in self.members]
        if not self.last_survivor:
            return (-self._joint_hazard(hazards) - t * delta).exp()
        value = zeros(())
        for hazard in hazards:
            value = (-hazard - t * delta).exp() - (-hazard).expm1() * value
        return value

    def failing(self, t: Double, length: Double | None) -> Double:
        """v^t times the chance of failure within `length` from t; for None, its density."""
        later = [life.after(t) for life in self.members]
        rates = [life.force() if length is None else life.hazard(length) for life in later]
        if not self.last_survivor:
            alive, rate = self.survival(t, self.delta), self._joint_hazard(rates)
            return where(alive.hi == 0, 0.0, alive * (rate if length is None else -(-rate).expm1()))
        # The rise in the product of the chances of being dead, telescoped.
        value, all_dead = zeros(()), Double(1.0)
        for life, rate in zip(self.members, rates, strict=True):
            hazard = life.hazard(t)
            chance, dead = rate if length is None else -(-rate).expm1(), -(-hazard).expm1()
            chance = where(hazard.hi == math.inf, 0.0, chance)
            value = value * dead + all_dead * chance * (-hazard - t * self.delta).exp()
            all_dead *= dead if length is None else dead + (1 - dead) * chance
        return value

    def _least_decay(self, t: Double) -> Floats:
        decays = [
            life.least_decay(t).hi
            if life.basis.law.last_age is None
            else np.where(life.are_dead(t), math.inf, -math.inf)
            for life in self.members
        ]
        if self.last_survivor:
            return reduce(np.minimum, decays)
        return sum(decays) - (len(decays) - 1) * self.delta.hi

    def scale(self, start: Double) -> Floats:
        """A time in which no member's discounted survival changes much."""
        forces = sum(np.nan_to_num(np.abs(life.force(start).hi)) for life in self.members)
        return np.minimum(16.0, 4 / (forces + np.abs(self.delta.hi)))

    def horizon(self, start: Double, term: Double) -> Double:
        """The part of the term from `start` that counts; NaN if a sum for life diverges."""
        end = minimum(term, maximum(self.lifespan() - start, 0.0))
        first, t = self.survival(start, self.delta).hi, self.scale(start)
        end = where(first == 0, minimum(end, 0.0), end)
        active = np.flatnonzero(end.hi > t)
        for _ in range(_MAX_STEPS):
            if not active.size:
                break
            some, time = self[active], start[active] + t[active]
            left = some.survival(time, some.delta).hi / first[active]
            spent = (left < math.exp(-_NEGLIGIBLE_EXPONENT)) & (some._least_decay(time) > 0)
            end[active[spent]] = t[active[spent]]
            t[active] *= _GROWTH
            active = active[end.hi[active] > t[active]]
        return where(end.hi == math.inf, math.nan, end)


def _summed(group: _Group, count: Floats, value: Callable[[_Group, Floats, Wholes], Double]) -> Double:
    """For each group, the sum of value(group, j, its index) over j < count."""
    counts = np.where(count <= MAX_TERMS, count, 0).astype(np.int64)
    ends, result = np.cumsum(counts), where(count <= MAX_TERMS, zeros(count.shape), math.nan)
    for part in blocks(int(counts.sum())):
        place = np.arange(part.start, part.stop)
        owner = np.searchsorted(ends, place, "right")
        terms = value(group[owner], (place - (ends - counts)[owner]).astype(float), owner)
        result[owner[0] : owner[-1] + 1] += terms.sum_by(owner - owner[0], int(owner[-1] - owner[0]) + 1)
    return result


def _integrated(
    group: _Group, start: Double, term: Double, density: Callable[[_Group, Double], Double]
) -> Double:
    def integrated(some: _Group, since: Double, length: Double) -> Double:
        end, scale = some.horizon(since, length), some.scale(since)
        doublings = np.nan_to_num(np.log2(end.hi / scale), posinf=0).max(initial=0)
        kinks = [*some.lifespans(), *(life.select_left for life in some.members)]
        for life in some.members:
            joins = life.joins()
            kinks += [joins[j] for j in range(joins.shape[0])]
        breaks = stack(
            [*(scale * 2.0**j for j in range(int(doublings) + 1)), *(kink - since for kink in kinks)]
        )
        return integrals(lambda t, owner: density(some[owner], since[owner] + t), end, breaks)

    result = zeros(start.shape)
    for part in blocks(start.shape[0], _AT_ONCE):
        result[part] = integrated(group[part], start[part], term[part])
    return result


def _on_groups(
    value: Callable[..., Double],
    basis: Basis,
    ages: Sequence[Numbers],
    status: Status,
    other_laws: Sequence[Law],
    **times: Numbers,
) -> Floats:
    """value(group, *times) for all groups."""
    bases = bases_of_lives(basis, ages, other_laws)
    last_survivor = is_last_survivor(status)

    def block(*arrays: Double) -> Double:
        members = tuple(map(entering, bases, arrays))
        found = value(_Group(members, last_survivor), *arrays[len(bases) :])
        return where(np.isnan(sum(life.age.hi for life in members)), math.nan, found)

    return blockwise(block, **numbered("ages", ages), **times)


@twin
def joint_survival(
    basis: Basis,
    ages: Sequence[Numbers],
    term: Numbers = 1,
    *,
    status: Status = "joint-life",
    other_laws: Sequence[Law] = (),
) -> Floats:
    """The probability that all of the lives, or as last survivor one at least, live for `term` years."""
    return _on_groups(
        lambda group, n: group.survival(years(n, "term")), basis, ages, status, other_laws, term=term
    )


@twin
def joint_annuity(
    basis: Basis,
    ages: Sequence[Numbers],
    term: Numbers | None = math.inf,
    *,
    status: Status = "joint-life",
    other_laws: Sequence[Law] = (),
    deferral: Numbers = 0,
    frequency: Frequency = 1,
    timing: Timing = "advance",
) -> Floats:
    """`annuity`, paid until the first death among the lives or, as last survivor, until the last.

    >>> basis = Basis("makeham:A=0.0007,B=0.00005,log10_c=0.04", interest="6%")
    >>> joint_annuity(basis, [100, [102, -1]], status="last-survivor").round(10).tolist()
    [2.6379279633, nan]
    """
    per_year, arrears = payments_a_year(frequency), one_of(timing, "timing", get_args(Timing)) == "arrears"

    def value(group: _Group, n: Double, wait: Double) -> Double:
        n, wait = term_in_years(n, per_year), years(wait, "deferral", per_year)
        if per_year is None:
            return _integrated(group, wait, n, lambda some, t: some.survival(t, some.delta))
        first = wait + Fraction(arrears, per_year)
        reach = np.floor(group.horizon(first, n).hi * per_year) + 1
        count = np.minimum(payment_count(n, per_year, arrears=arrears), reach)
        payments = _summed(
            group,
            count,
            lambda some, j, owner: some.survival(first[owner] + Double(j) / per_year, some.delta),
        )
        return payments / per_year

    return _on_groups(value, basis, ages, status, other_laws, term=or_for_life(term), deferral=deferral)


@twin
def joint_assurance(
    basis: Basis,
    ages: Sequence[Numbers],
    term: Numbers | None = math.inf,
    *,
    status: Status = "joint-life",
    other_laws: Sequence[Law] = (),
    deferral: Numbers = 0,
    frequency: Frequency = 1,
) -> Floats:
    """`assurance`, paid on the first death among the lives or, as last survivor, on the last."""
    per_year = payments_a_year(frequency)

    def value(group: _Group, n: Double, wait: Double) -> Double:
        n, wait = term_in_years(n, per_year), years(wait, "deferral", per_year)
        if per_year is None:
            return _integrated(group, wait, n, lambda some, t: some.failing(t, None))
        step = Fraction(1, per_year)

        def claims(some: _Group, j: Floats, owner: Wholes) -> Double:
            passed = Double(j) / per_year
            return some.failing(wait[owner] + passed, minimum(step, n[owner] - passed))

        count = payment_count(group.horizon(wait, n), per_year)
        return _summed(group, count, claims) * (-group.delta * step).exp()

    return _on_groups(value, basis, ages, status, other_laws, term=or_for_life(term), deferral=deferral)
