"""How much a benefit pays in each year, and when claims are paid: checked once for every arithmetic."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, TypeAlias, get_args

from references.basis import Basis
from references.errors import InputError
from references.exact import Number, bounded, exact, one_of, spelled, years
from references.laws.makeham import Makeham

Claims: TypeAlias = Literal["end", "mid-compound", "mid-simple"]

MAX_GROWTH = 10
MAX_GUARANTEE = 1000

NO_DEATHS = Makeham(0, 0, 1)
"""The law on which a life annuity is an annuity-certain."""


@dataclass(frozen=True)
class Amounts:
    """In year k = 0, 1, ... a benefit is (1 + k increase) (1 + growth)^k, until that has fallen to 0."""

    growth: Fraction
    increase: Fraction

    @classmethod
    def of(cls, growth: Number, increase: Number) -> "Amounts":
        rate = exact(growth, "growth")
        if not -1 < rate <= MAX_GROWTH:
            raise InputError(
                f"growth must be above -100% and at most {MAX_GROWTH:.0%}, not {spelled(100 * rate)}%"
            )
        return cls(rate, exact(increase, "increase"))

    @property
    def level(self) -> bool:
        return not (self.growth or self.increase)

    def within(self, term: Fraction | None) -> Fraction | None:
        """The part of `term` (None: for life) before the benefit has fallen to 0."""
        if self.increase >= 0:
            return term
        last = Fraction(math.ceil(-1 / self.increase))
        return last if term is None else min(term, last)


def checked_claims(claims: Claims) -> str:
    return one_of(claims, "claims", get_args(Claims))


def guarantee_within(guaranteed: Number, term: Fraction | None, per_year: int | None) -> Fraction:
    """The guaranteed period, which ends with the term at the latest."""
    bounded(guaranteed, "guaranteed", at_least=0, at_most=MAX_GUARANTEE)
    period = years(guaranteed, "guaranteed", per_year)
    return period if term is None else min(period, term)


def without_deaths(basis: Basis) -> Basis:
    return Basis(NO_DEATHS, basis.interest, delta=basis.delta)


def listed_amounts(on_survival: Sequence[Number], on_death: Sequence[Number]) -> list[list[Fraction]]:
    """The two lists of `present_value`, without the zeros at their ends."""
    lists = []
    for name, amounts in (("on_survival", on_survival), ("on_death", on_death)):
        if isinstance(amounts, str) or not hasattr(amounts, "__len__"):
            raise InputError(f"{name} must be a list with an amount for each year, such as [3, 2, 1]")
        if any(isinstance(amount, str) and re.match(r"\s*0\d", amount) for amount in amounts):
            raise InputError(f"commas in {name} separate the years; write 1000, not 1,000")
        lists.append([exact(amount, name) for amount in amounts])
    if not any(lists):
        raise InputError("give the amounts of each year as on_survival, on_death or both")
    for found in lists:
        while found and not found[-1]:
            found.pop()
    return lists
