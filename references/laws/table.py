"""A life table as a survival law."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any, Literal, TypeAlias, get_args

from mpmath import mpf

from references.errors import InputError
from references.exact import MAX_YEARS, Number, bounded, exact, one_of, spelled, whole
from references.laws.base import Hazard, Time
from references.laws.tabulated import Factor, Tabulated, adjusted_rates
from references.precision import log_of, real

__all__ = ["LifeTable"]

Assumption: TypeAlias = Literal["udd", "constant-force", "balducci"]

# Within a year of age with rate q: the force at fraction s, and the hazard from fraction s to u.
_FORCE: dict[str, Callable[[Fraction, Fraction], mpf]] = {
    "udd": lambda q, s: real(q / (1 - s * q)),
    "constant-force": lambda q, s: -log_of(1 - q),
    "balducci": lambda q, s: real(q / (1 - (1 - s) * q)),
}
_HAZARD: dict[str, Callable[[Fraction, Fraction, Fraction], mpf]] = {
    "udd": lambda q, s, u: log_of((1 - s * q) / (1 - u * q)),
    "constant-force": lambda q, s, u: -real(u - s) * log_of(1 - q),
    "balducci": lambda q, s, u: log_of((1 - (1 - u) * q) / (1 - (1 - s) * q)),
}


@dataclass(frozen=True, init=False)
class LifeTable(Tabulated):
    """Rates `q`, or survivors `l`, at the whole ages from `start` on, and an assumption between them.

    Under "udd" l is linear within each year, under "constant-force" its logarithm, under "balducci"
    its reciprocal. The table dies out with its first q = 1; deaths in that year are uniform under every
    assumption, since the other two would put them all in its first instant. A table without q = 1
    serves only terms that end within it. Source: Dickson, Hardy and Waters (2013), chapter 3.

    >>> print(LifeTable(l=[100, 90, 45, 0], start=98))
    table:q=0.1;0.5;1,start=98,assumption=udd
    """

    q: tuple[Fraction, ...]
    start: int
    assumption: Assumption
    name: str | None = field(compare=False)

    def __init__(
        self,
        q: Sequence[Number] | None = None,
        l: Sequence[Number] | None = None,
        start: Number = 0,
        assumption: Assumption = "udd",
        *,
        name: str | None = None,
    ) -> None:
        first = whole(start, "start", at_most=MAX_YEARS)
        if q is not None and l is None:
            rates = [bounded(v, f"q at age {first + j}", at_least=0, at_most=1) for j, v in enumerate(q)]
        elif l is not None and q is None:
            rates = _rates_of(l, first)
        else:
            raise InputError("a life table needs exactly one of q, l")
        if not rates:
            raise InputError("a life table needs at least one q, or two l of which the first is positive")
        object.__setattr__(self, "q", tuple(rates[: rates.index(Fraction(1)) + 1] if 1 in rates else rates))
        object.__setattr__(self, "start", first)
        object.__setattr__(self, "assumption", one_of(assumption, "assumption", get_args(Assumption)))
        object.__setattr__(self, "name", name)

    @property
    def first_age(self) -> Fraction:
        return Fraction(self.start)

    @property
    def last_age(self) -> Fraction:
        return Fraction(self.start + len(self.q))

    @property
    def dies_out(self) -> bool:
        return self.q[-1] == 1

    def joins(self) -> tuple[Fraction, ...]:
        return tuple(Fraction(self.start + j) for j in range(1, len(self.q)))

    def assumption_in(self, year: int) -> Assumption:
        """The assumption that holds in the table's year number `year`, counted from 0."""
        return "udd" if self.q[year] == 1 else self.assumption

    def locate(self, age: Fraction) -> tuple[int, Fraction]:
        """The number of the year that holds `age`, and the fraction of it that has passed."""
        year = min(math.floor(age) - self.start, len(self.q) - 1)
        return year, age - self.start - year

    def force(self, age: Time) -> mpf:
        year, passed = self.locate(exact(age))
        return _FORCE[self.assumption_in(year)](self.q[year], passed)

    def hazard_from(self, age: Fraction) -> Hazard:
        first, passed = self.locate(age)

        def within(year: int, until: Fraction) -> mpf:
            since = passed if year == first else Fraction(0)
            return _HAZARD[self.assumption_in(year)](self.q[year], since, until)

        before = [mpf(0), *accumulate(within(year, Fraction(1)) for year in range(first, len(self.q) - 1))]

        def hazard(t: Time) -> mpf:
            year, until = self.locate(age + exact(t))
            return before[year - first] + within(year, until)

        return hazard

    def closed_at(self, age: Number) -> "LifeTable":
        last = whole(
            age, "the closing age", at_least=self.start, at_most=None if self.dies_out else int(self.last_age)
        )
        rates, name = [*self.q[: last - self.start], Fraction(1)], self._name_with(f"closed at {last}")
        return LifeTable(rates, start=self.start, assumption=self.assumption, name=name)

    def assuming(self, assumption: Any) -> "LifeTable":
        name = self.name if assumption == self.assumption else self._name_with(assumption)
        return LifeTable(self.q, start=self.start, assumption=assumption, name=name)

    def adjusted(self, factor: Factor, shift: int, words: str) -> "LifeTable":
        start, rates = adjusted_rates(self.q, self.start, factor, shift)
        if not rates:
            raise InputError(f"the table has no age left when {words}")
        return LifeTable(rates, start=start, assumption=self.assumption, name=self._name_with(words))

    def __str__(self) -> str:
        return f"table:q={';'.join(map(spelled, self.q))},start={self.start},assumption={self.assumption}"


def _rates_of(survivors: Sequence[Number], start: int) -> list[Fraction]:
    alive = [bounded(value, f"l at age {start + j}", at_least=0) for j, value in enumerate(survivors)]
    for j, (now, later) in enumerate(pairwise(alive)):
        if later > now:
            raise InputError(f"l must not rise with age, but does at age {start + j + 1}")
    return [1 - later / now for now, later in pairwise(alive) if now]
