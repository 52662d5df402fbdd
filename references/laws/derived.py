"""Laws made from other laws: shifted in age, joined in pieces, selected, or on several lives."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import pairwise

from mpmath import mp, mpf

from references.errors import InputError
from references.exact import Number, bounded, exact, spelled, years
from references.laws.base import Hazard, Law, Time
from references.laws.makeham import Makeham
from references.precision import MPMATH, expm1, log_of, real
from references.quadrature import integral

__all__ = ["Joint", "Select", "Selected", "Shifted", "Spliced"]


@dataclass(frozen=True, init=False)
class Shifted(Law):
    """A person aged x dies as one aged x + `shift` does under `law`."""

    law: Law
    shift: Fraction

    def __init__(self, law: Law, shift: Number) -> None:
        object.__setattr__(self, "law", law)
        object.__setattr__(self, "shift", bounded(shift, "shift", above=-1000, below=1000))

    @property
    def first_age(self) -> Fraction:
        # Makeham's formula has a meaning before age 0, and tables with an age setback use it.
        if isinstance(self.law, Makeham):
            return Fraction(0)
        return max(self.law.first_age - self.shift, Fraction(0))

    @property
    def last_age(self) -> Fraction | None:
        return None if self.law.last_age is None else self.law.last_age - self.shift

    @property
    def dies_out(self) -> bool:
        return self.law.dies_out

    @property
    def ends_steeply(self) -> bool:
        return self.law.ends_steeply

    def joins(self) -> tuple[Fraction, ...]:
        return tuple(age - self.shift for age in self.law.joins())

    def force(self, age: Time) -> mpf:
        return self.law.force(exact(age) + self.shift)

    def hazard_from(self, age: Fraction) -> Hazard:
        return self.law.hazard_from(age + self.shift)

    def least_force(self, age: Fraction) -> mpf:
        return self.law.least_force(age + self.shift)

    def final_force(self) -> mpf:
        return self.law.final_force()

    def __str__(self) -> str:
        return f"shifted:law=({self.law}),shift={spelled(self.shift)}"


@dataclass(frozen=True, init=False)
class Joint(Law):
    """The first death among independent lives, one for each law. Shift a law for a life of another age.

    Source: Dickson, Hardy and Waters (2013), chapter 9.
    """

    laws: tuple[Law, ...]

    def __init__(self, laws: Sequence[Law]) -> None:
        if not laws:
            raise InputError("laws must hold at least one law")
        object.__setattr__(self, "laws", tuple(laws))

    @property
    def first_age(self) -> Fraction:
        return max(law.first_age for law in self.laws)

    @property
    def last_age(self) -> Fraction | None:
        return min((law.last_age for law in self.laws if law.last_age is not None), default=None)

    @property
    def dies_out(self) -> bool:
        return any(law.dies_out and law.last_age == self.last_age for law in self.laws)

    @property
    def ends_steeply(self) -> bool:
        return any(law.ends_steeply for law in self.laws)

    def joins(self) -> tuple[Fraction, ...]:
        return tuple(sorted({age for law in self.laws for age in law.joins()}))

    def force(self, age: Time) -> mpf:
        return mp.fsum(law.force(age) for law in self.laws)

    def hazard_from(self, age: Fraction) -> Hazard:
        hazards = [law.hazard_from(age) for law in self.laws]
        return lambda t: mp.fsum(hazard(t) for hazard in hazards)

    def least_force(self, age: Fraction) -> mpf:
        return mp.fsum(law.least_force(age) for law in self.laws)

    def final_force(self) -> mpf:
        return mp.fsum(law.final_force() for law in self.laws)

    def __str__(self) -> str:
        return "joint:laws=" + ";".join(f"({law})" for law in self.laws)


@dataclass(frozen=True, init=False)
class Spliced(Law):
    """The force of `laws[0]` before `ages[0]`, of `laws[1]` from there to `ages[1]`, and so on."""

    laws: tuple[Law, ...]
    ages: tuple[Fraction, ...]

    def __init__(self, laws: Sequence[Law], ages: Sequence[Number]) -> None:
        changes = tuple(years(age, "ages") for age in ages)
        if len(laws) != len(changes) + 1 or any(a >= b for a, b in pairwise(changes)):
            raise InputError("ages must rise, and be one fewer than the laws that they join")
        for age, (before, after) in zip(changes, pairwise(laws), strict=True):
            before.require_alive(age)
            after.require_alive(age)
        object.__setattr__(self, "laws", tuple(laws))
        object.__setattr__(self, "ages", changes)

    @property
    def first_age(self) -> Fraction:
        return self.laws[0].first_age

    @property
    def last_age(self) -> Fraction | None:
        return self.laws[-1].last_age

    @property
    def dies_out(self) -> bool:
        return self.laws[-1].dies_out

    def piece_at(self, age: Fraction) -> int:
        """The index of the law that holds at `age`."""
        return bisect_right(self.ages, age)

    @property
    def ends_steeply(self) -> bool:
        return self.laws[-1].ends_steeply

    def joins(self) -> tuple[Fraction, ...]:
        inner = {age for j, law in enumerate(self.laws) for age in law.joins() if self.piece_at(age) == j}
        return tuple(sorted(inner | set(self.ages)))

    def force(self, age: Time) -> mpf:
        return self.laws[self.piece_at(exact(age))].force(age)

    def hazard_from(self, age: Fraction) -> Hazard:
        first = self.piece_at(age)
        starts = [age, *self.ages[first:]]
        hazards = [law.hazard_from(start) for law, start in zip(self.laws[first:], starts, strict=True)]
        whole = [hazard(b - a) for hazard, (a, b) in zip(hazards, pairwise(starts), strict=False)]

        def hazard(t: Time) -> mpf:
            reached = age + exact(t)
            piece = self.piece_at(reached) - first
            return mp.fsum(whole[:piece]) + hazards[piece](reached - starts[piece])

        return hazard

    def least_force(self, age: Fraction) -> mpf:
        return self.laws[-1].least_force(age) if self.piece_at(age) == len(self.ages) else -mp.inf

    def final_force(self) -> mpf:
        return self.laws[-1].final_force()

    def __str__(self) -> str:
        laws = ";".join(f"({law})" for law in self.laws)
        return f"spliced:laws={laws},ages={';'.join(map(spelled, self.ages))}"


@dataclass(frozen=True, init=False)
class Select:
    """At duration s < `period` since selection, the force is `factor`^(period - s) times the law's.

    Source: Dickson, Hardy and Waters (2013), chapter 3, whose Standard Select Survival Model has
    period 2 and factor 0.9.
    """

    period: Fraction
    factor: Fraction

    def __init__(self, period: Number, factor: Number) -> None:
        object.__setattr__(self, "period", bounded(period, "period", above=0, at_most=100))
        object.__setattr__(self, "factor", bounded(factor, "factor", above=0, at_most=100))

    def __str__(self) -> str:
        return f"period={spelled(self.period)},factor={spelled(self.factor)}"


@dataclass(frozen=True, init=False)
class Selected(Law):
    """The law, by attained age, of a life selected at age `entry`; see `Select`."""

    law: Law
    entry: Fraction
    period: Fraction
    factor: Fraction

    def __init__(self, law: Law, entry: Number, period: Number, factor: Number) -> None:
        select = Select(period, factor)
        object.__setattr__(self, "law", law)
        object.__setattr__(self, "entry", years(entry, "entry"))
        object.__setattr__(self, "period", select.period)
        object.__setattr__(self, "factor", select.factor)
        law.require_alive(self.entry)
        if law.dies_out and law.last_age is not None and self.ultimate_age >= law.last_age:
            raise InputError(f"the select period must end before age {spelled(law.last_age)}")

    @property
    def ultimate_age(self) -> Fraction:
        """The age at which selection has worn off."""
        return self.entry + self.period

    @property
    def first_age(self) -> Fraction:
        return self.entry

    @property
    def last_age(self) -> Fraction | None:
        return self.law.last_age

    @property
    def dies_out(self) -> bool:
        return self.law.dies_out

    @property
    def ends_steeply(self) -> bool:
        return self.law.ends_steeply

    def joins(self) -> tuple[Fraction, ...]:
        return tuple(sorted({*self.law.joins(), self.ultimate_age}))

    def force(self, age: Time) -> mpf:
        left = max(self.ultimate_age - exact(age), Fraction(0))
        return mp.exp(log_of(self.factor) * real(left)) * self.law.force(age)

    def hazard_from(self, age: Fraction) -> Hazard:
        left = self.ultimate_age - age
        if left <= 0:
            return self.law.hazard_from(age)
        select = self._select_hazard(age)
        later = cache(lambda: (select(left), self.law.hazard_from(self.ultimate_age)))

        def hazard(t: Time) -> mpf:
            if exact(t) <= left:
                return select(t)
            so_far, ultimate = later()
            return so_far + ultimate(exact(t) - left)

        return hazard

    def _select_hazard(self, age: Fraction) -> Hazard:
        if not isinstance(self.law, Makeham):
            joins = [join - age for join in self.law.joins()]
            return lambda t: integral(lambda u: self.force(age + exact(u)), 0, t, breaks=joins)
        A, B, log_c = self.law.constants(MPMATH)
        log_factor = log_of(self.factor)
        level = mp.exp(log_factor * real(self.ultimate_age - age))
        parts = [(level * A, -log_factor), (level * B * mp.exp(log_c * real(age)), log_c - log_factor)]
        return lambda t: mp.fsum(
            size * (expm1(rate * real(t)) / rate if rate else real(t)) for size, rate in parts
        )

    def least_force(self, age: Fraction) -> mpf:
        return self.law.least_force(age) if age >= self.ultimate_age else -mp.inf

    def final_force(self) -> mpf:
        return self.law.final_force()

    def __str__(self) -> str:
        return f"selected:law=({self.law}),entry={spelled(self.entry)},{Select(self.period, self.factor)}"
