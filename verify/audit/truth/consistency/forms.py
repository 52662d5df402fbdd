"""Each kind of column as a ratio of linear forms in the unknowns of a life table.

The unknowns are the number living l and the sums T, N and S, at each age. The discounted ones are counted
from their own age, so that N(x) = l(x) + v N(x + 1), and a form is the same in every row.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from flint import ctx

from references.basis import Basis
from references.laws.classical import ConstantForce
from verify.quantities.columns import Column
from verify.quantities.columns.cohorts import ONE, ZERO, ByLaw
from verify.quantities.columns.methods import METHODS, Payments

LINEAR_METHODS = tuple(name for name, method in METHODS.items() if method.is_linear)

CONSTANT_FORCE = "constant-force"


class Symbol(NamedTuple):
    """One unknown at each age."""

    name: str
    """l, T, N, S, M, R or `cause`; and 1 for the constant."""
    v: float = 1
    gap: int | None = None
    """For two lives."""
    part: int | None = None
    """The duration of a select l, or the number of a cause."""
    summed: bool = False
    """For a sum: whether it was added up from printed numbers."""


CONSTANT = Symbol("1")


class Form(dict[tuple[Symbol, int], float]):
    """By an unknown and its years after the row's age, the coefficient."""

    def __add__(self, other: "Form") -> "Form":
        return Form({key: self.get(key, 0) + other.get(key, 0) for key in (*self, *other)})

    def __sub__(self, other: "Form") -> "Form":
        return self + -1 * other

    def __rmul__(self, factor: float) -> "Form":
        return Form({key: factor * each for key, each in self.items()})


UNITY = Form({(CONSTANT, 0): 1})


class Ratio(NamedTuple):
    above: Form
    below: Form = UNITY


class Setting(NamedTuple):
    """What a column's forms depend on, besides the column."""

    rate: Fraction = Fraction(0)
    method: str | None = None
    select_period: int = 0
    summed: frozenset[str] = frozenset()
    """The sums that it takes as they were added up from printed numbers."""
    cause: int = 0
    cut_short: bool = False
    """Whether its sums of deaths leave out those who outlive the table."""


class Life:
    """The commutation numbers of a column's life, by the years after the row's age, discounted to
    that age."""

    def __init__(self, column: Column, setting: Setting) -> None:
        self.column, self.setting = column, setting
        self._v = 1 / (1 + setting.rate) ** column.moment if column.kind.discounted else Fraction(1)
        self.v, self.d = float(self._v), float(1 - self._v)
        self.start = column.offset + column.duration
        self.begin = self.start + column.deferral
        years = column.term or (1 if column.kind.term == "a year" else None)
        self.end = None if column.open or years is None else self.begin + years

    def living(self, k: int | None) -> Form:
        if k is None:
            return Form()
        return Form({(Symbol("l", gap=self.column.gap, part=self._select_year(k)), k): 1})

    def T(self, k: int | None) -> Form:
        return Form() if k is None else Form({(Symbol("T", gap=self.column.gap), k): 1})

    def D(self, k: int | None) -> Form:
        return Form() if k is None else self.discount(k) * self.living(k)

    def C(self, k: int) -> Form:
        return self.v * self.D(k) - self.D(k + 1)

    def N(self, k: int | None) -> Form:
        return self._sum("N", k, self.D, self.N)

    def S(self, k: int | None) -> Form:
        return self._sum("S", k, self.N, self.S)

    def M(self, k: int | None) -> Form:
        if "M" in self.setting.summed or self.setting.cut_short:
            return self._sum("M", k, self.C, self.M)
        return self.D(k) - self.d * self.N(k)

    def R(self, k: int | None) -> Form:
        if {"M", "R"} & self.setting.summed or self.setting.cut_short:
            return self._sum("R", k, self.M, self.R)
        return self.N(k) - self.d * self.S(k)

    def discount(self, k: int) -> float:
        return float(self._v**k)

    def annuity(self, end: int | None) -> Form:
        """In advance, at the column's frequency."""
        level = self.N(self.begin) - self.N(end)
        if self.column.frequency == 1:
            return level
        first, later, _ = _year(self._v, self.column.frequency, self.setting.method or "udd")
        return first * level + later / self.v * (level - self.D(self.begin) + self.D(end))

    def assurance(self, end: int | None) -> Form:
        if self.column.frequency == 1:
            return self.M(self.begin) - self.M(end)
        return self.D(self.begin) - self.D(end) - self.interest(end)

    def interest(self, end: int | None) -> Form:
        if self.column.frequency == 1:
            return self.d * self.annuity(end)
        return _year(self._v, self.column.frequency, self.setting.method or "udd")[2] * self.annuity(end)

    def rising(
        self, total: Callable[[int | None], Form], part: Callable[[int | None], Form], lag: int = 0
    ) -> Form:
        end = None if self.end is None else self.end + lag
        return total(self.begin + lag) - total(end) - (self.column.term or 0) * part(end)

    def _sum(
        self, name: str, k: int | None, part: Callable[[int], Form], total: Callable[[int], Form]
    ) -> Form:
        if k is None:
            return Form()
        if self._select_year(k) is not None:
            return part(k) + total(k + 1)
        summed = bool(self.setting.summed & {name, {"S": "N", "R": "M"}.get(name, name)})
        return Form({(Symbol(name, self.v, self.column.gap, summed=summed), k): self.discount(k)})

    def _select_year(self, k: int) -> int | None:
        year = k - self.column.offset
        return year if self.column.select and year < self.setting.select_period else None


@lru_cache(maxsize=1024)
def _year(v: Fraction, frequency: float, method: str) -> tuple[float, float, float]:
    """A year's annuity is the first of these plus p times the second; the third is its rate of discount."""
    with ctx.workprec(96):
        law, linear = ConstantForce(1), METHODS[method]
        payments = Payments(Basis(law, 1 / v - 1), frequency if frequency == math.inf else int(frequency))
        dying, living = (linear.year(ByLaw(law, 1, {0: p}), 0, payments) for p in (ZERO, ONE))
        return float(dying), float(living - dying), float(linear.discount(payments))


def _deaths(t: Life) -> Form:
    return t.living(t.begin) - t.living(t.end)


def _lived(t: Life) -> Form:
    return t.T(t.begin) - t.T(t.end)


def _immediate(t: Life) -> Form:
    if t.column.frequency == 1:
        return t.N(t.begin + 1) - t.N(None if t.end is None else t.end + 1)
    return t.annuity(t.end) - 1 / t.column.frequency * (t.D(t.begin) - t.D(t.end))


def _cause(t: Life) -> Form:
    return Form({(Symbol("cause", part=t.setting.cause), t.begin): 1})


def _force(t: Life) -> Form:
    def fall(years: int) -> Form:
        return t.living(t.begin - years) - t.living(t.begin + years)

    return {"three-point": 0.5 * fall(1), "five-point": 1 / 12 * (8 * fall(1) - fall(2))}.get(
        t.setting.method or "", _deaths(t)
    )


Definition: TypeAlias = Callable[[Life], Ratio]


def _count(form: Callable[[Life], Form]) -> Definition:
    return lambda t: Ratio(form(t))


def _per_life(form: Callable[[Life], Form]) -> Definition:
    return lambda t: Ratio(form(t), t.D(t.start))


_DEFINITIONS: dict[str, Definition] = {
    "survivors": _count(lambda t: t.living(t.begin)),
    "deaths": _count(_deaths),
    "years_lived": _count(_lived),
    "years_to_live": _count(lambda t: t.T(t.begin)),
    "decrement": _count(_cause),
    "D": _count(lambda t: t.D(t.begin)),
    "C": _count(lambda t: t.C(t.begin) if t.column.frequency == 1 else t.assurance(t.begin + 1)),
    "N": _count(lambda t: t.annuity(None)),
    "M": _count(lambda t: t.assurance(None)),
    "S": _count(lambda t: t.S(t.begin)),
    "R": _count(lambda t: t.R(t.begin)),
    "death_probability": _per_life(_deaths),
    "survival": _per_life(lambda t: t.living(t.end)),
    "decrement_rate": _per_life(_cause),
    "force_of_mortality": _per_life(_force),
    "central_rate": lambda t: Ratio(_deaths(t), _lived(t)),
    "separation_factor": lambda t: Ratio(_lived(t) - ((t.end or 0) - t.begin) * t.living(t.end), _deaths(t)),
    "survivor_ratio": lambda t: Ratio(
        t.T(t.end) - t.T(None if t.end is None else 2 * t.end - t.begin), _lived(t)
    ),
    "curtate_expectancy": _per_life(_immediate),
    "life_expectancy": _per_life(_lived),
    "annuity_due": _per_life(lambda t: t.annuity(t.end)),
    "annuity_immediate": _per_life(_immediate),
    "assurance": _per_life(lambda t: t.assurance(t.end)),
    "endowment_assurance": _per_life(lambda t: t.assurance(t.end) + t.D(t.end)),
    "pure_endowment": _per_life(lambda t: t.D(t.end)),
    "life_interest": _per_life(lambda t: t.interest(t.end)),
    "increasing_annuity_due": _per_life(lambda t: t.rising(t.S, t.N)),
    "increasing_annuity_immediate": _per_life(lambda t: t.rising(t.S, t.N, lag=1)),
    "increasing_assurance": _per_life(lambda t: t.rising(t.R, t.M)),
    "premium": lambda t: Ratio(t.assurance(t.end) + t.D(t.end), t.annuity(t.end)),
    "term_premium": lambda t: Ratio(t.assurance(t.end), t.annuity(t.end)),
}


def is_linear(column: Column) -> bool:
    """Whether a table can be asked about the column without a law."""
    in_time = column.kind.between_ages and column.select
    return column.kind.name in _DEFINITIONS and not column.last and not in_time


@lru_cache(maxsize=1 << 14)
def ratio_of(column: Column, setting: Setting) -> Ratio:
    name = "death_probability" if setting.method == CONSTANT_FORCE else column.kind.name
    above, below = _DEFINITIONS[name](Life(column, setting))
    return Ratio(*(Form({key: each for key, each in form.items() if each}) for form in (above, below)))
