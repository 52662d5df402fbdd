"""Groups of independent lives over arrays, and sums and integrals over the time that their status lasts.

The work grows with the number of lives, not with the number of their subsets, and no term is negative.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce

import numpy as np

from references.basis import Basis
from references.joint_lives import MAX_AGE
from references.life_sums import MAX_TERMS
from verify.fast.arrays import blocks
from verify.fast.constants import Floats, Wholes
from verify.fast.double import Double, Operand, maximum, minimum, stack, total, where, zeros
from verify.fast.lives import Lives
from verify.fast.quadrature import integrals

_NEGLIGIBLE_EXPONENT = 70
_GROWTH = 1.25
_MAX_STEPS = 250
_AT_ONCE = 1024


def entering(basis: Basis, age: Double) -> Lives:
    """One member of each group of lives."""
    return Lives.of(basis, where(age <= MAX_AGE, age, math.nan))


@dataclass(frozen=True)
class Group:
    """Flat arrays of lives, one for each member of a status. Times are counted from their entry."""

    members: tuple[Lives, ...]
    last_survivor: bool

    def __getitem__(self, index: Wholes | slice) -> "Group":
        return Group(tuple(member[index] for member in self.members), self.last_survivor)

    def at_force(self, delta: Operand) -> "Group":
        return Group(tuple(member.at_force(delta) for member in self.members), self.last_survivor)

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


def summed(group: Group, count: Floats, value: Callable[[Group, Floats, Wholes], Double]) -> Double:
    """For each group, the sum of value(group, j, its index) over j < count."""
    counts = np.where(count <= MAX_TERMS, count, 0).astype(np.int64)
    ends, result = np.cumsum(counts), where(count <= MAX_TERMS, zeros(count.shape), math.nan)
    for part in blocks(int(counts.sum())):
        place = np.arange(part.start, part.stop)
        owner = np.searchsorted(ends, place, "right")
        terms = value(group[owner], (place - (ends - counts)[owner]).astype(float), owner)
        result[owner[0] : owner[-1] + 1] += terms.sum_by(owner - owner[0], int(owner[-1] - owner[0]) + 1)
    return result


def integrated(
    group: Group, start: Double, term: Double, density: Callable[[Group, Double, Wholes], Double]
) -> Double:
    """For each group, the integral over the term of density(group, the time since `start`, its index)."""

    def of_part(part: slice) -> Double:
        some, since, length = group[part], start[part], term[part]
        end, scale = some.horizon(since, length), some.scale(since)
        doublings = np.nan_to_num(np.log2(end.hi / scale), posinf=0).max(initial=0)
        kinks = [*some.lifespans(), *(life.select_left for life in some.members)]
        for life in some.members:
            joins = life.joins()
            kinks += [joins[j] for j in range(joins.shape[0])]
        breaks = stack(
            [*(scale * 2.0**j for j in range(int(doublings) + 1)), *(kink - since for kink in kinks)]
        )
        return integrals(lambda t, owner: density(some[owner], t, owner + part.start), end, breaks)

    result = zeros(start.shape)
    for part in blocks(start.shape[0], _AT_ONCE):
        result[part] = of_part(part)
    return result
