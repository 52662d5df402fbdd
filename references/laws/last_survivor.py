"""The last survivor of several lives, as one survival law."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from mpmath import mp, mpf

from references.exact import exact
from references.laws.base import Hazard, Law, Time
from references.precision import MAX_EXTRA_BITS, expm1

__all__: list[str] = []


@dataclass(frozen=True)
class LastSurvivor(Law):
    """The last death among independent lives that are all alive at age 0, one for each law."""

    laws: tuple[Law, ...]

    @property
    def last_age(self) -> Fraction | None:
        stops = [law.last_age for law in self.laws if law.last_age is not None and not law.dies_out]
        ends = [law.last_age for law in self.laws if law.last_age is not None]
        return min(stops) if stops else max(ends) if self.dies_out else None

    @property
    def dies_out(self) -> bool:
        return all(law.dies_out for law in self.laws)

    @property
    def ends_steeply(self) -> bool:
        return any(law.ends_steeply for law in self.laws)

    def joins(self) -> tuple[Fraction, ...]:
        ends = {law.last_age for law in self.laws if law.last_age is not None}
        ages, last = ends.union(*(law.joins() for law in self.laws)), self.last_age
        return tuple(sorted(age for age in ages if age > 0 and (last is None or age < last)))

    def living(self, age: Fraction) -> list[Law]:
        """The laws under which somebody reaches `age`."""
        return [law for law in self.laws if not (law.dies_out and age >= exact(law.last_age))]

    def _states(self, age: Fraction) -> list[tuple[Law, mpf, mpf]]:
        """For each life that may be left: its law, its hazard so far and its chance of being dead."""
        hazards = [(law, _from_birth(law, mp.prec)(age)) for law in self.living(age)]
        return [(law, hazard, -expm1(-hazard) if hazard < mp.prec else mpf(1)) for law, hazard in hazards]

    def _total_hazard(self, states: list[tuple[Law, mpf, mpf]]) -> mpf:
        all_dead = mp.fprod(dead for _, _, dead in states)
        if all_dead < 0.5:
            return -mp.log1p(-all_dead)
        # Sum over the first life in the list that is alive, relative to the likeliest to be so.
        least, alive, before = min(hazard for _, hazard, _ in states), mpf(0), mpf(1)
        for _, hazard, dead in states:
            alive, before = alive + before * _fading(hazard - least), before * dead
        return least - mp.log(alive)

    def force(self, age: Time) -> mpf:
        states = self._states(exact(age))
        total = self._total_hazard(states)
        return mp.fsum(
            law.force(age) * _fading(hazard - total) * mp.fprod(s[2] for s in states[:j] + states[j + 1 :])
            for j, (law, hazard, _) in enumerate(states)
        )

    def hazard_from(self, age: Fraction) -> Hazard:
        before = self._total_hazard(self._states(age))
        return lambda t: self._total_hazard(self._states(age + exact(t))) - before

    def least_force(self, age: Fraction) -> mpf:
        # The status fails when its only member dies, and "all others dead" only grows likelier.
        states = self._states(age)
        least = min(law.least_force(age) if law.last_age is None else -mp.inf for law, _, _ in states)
        return (
            least * mp.fprod(dead for _, _, dead in states) if least > 0 else least if least == 0 else -mp.inf
        )

    def final_force(self) -> mpf:
        return min(law.final_force() for law in self.laws)

    def __str__(self) -> str:
        return "the last survivor of " + ", ".join(f"({law})" for law in self.laws)


@lru_cache(maxsize=64)
def _from_birth(law: Law, precision: int) -> Hazard:
    return law.hazard_from(Fraction(0))


def _fading(exponent: mpf) -> mpf:
    """exp(-exponent), or 0 where that is far below rounding and would be dear to evaluate."""
    return mp.exp(-exponent) if exponent < MAX_EXTRA_BITS else mpf(0)
