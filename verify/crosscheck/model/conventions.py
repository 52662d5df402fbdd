"""What a model may have computed in place of the quantity asked for.

The approximations between whole ages are the audit's `METHODS`. The rest are the quantity itself with one
argument read otherwise.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

from flint import arb

from references.basis import Basis
from references.errors import InputError
from references.exact import is_infinite
from references.laws.base import Law
from verify.crosscheck.model.domain import StatedDomain
from verify.quantities.columns.cohorts import ONE, ZERO, Age, ByLaw
from verify.quantities.columns.methods import METHODS, Payments
from verify.quantities.signatures import arguments_of

BY_METHODS = ("annuity", "assurance", "endowment_assurance")
_LEVEL = {"guaranteed": 0, "growth": 0, "increase": 0, "claims": "end"}
_OFF_BY_ONE = ("age", "term", "deferral", "duration")
_NEGLIGIBLE, _SLIM_CHANCE = arb(2) ** -84, arb(2) ** -130
_LONGEST_LIFE = 2_000


@dataclass(frozen=True)
class Convention:
    method: str | None = None
    """A key of `METHODS`."""
    argument: str | None = None
    value: Any = None
    """What `argument` is taken to be."""
    shift: int = 0
    """Or by how much it is taken to be larger."""

    @property
    def title(self) -> str:
        parts = [] if self.method is None else [METHODS[self.method].title]
        if self.shift:
            parts.append(
                f"the value with the {self.argument} one year {'more' if self.shift > 0 else 'less'}"
            )
        elif self.argument == "timing":
            parts.append(f"{'' if parts else 'payment '}in {self.value}")
        elif self.argument:
            parts.append(f"the value with {self.argument} {self.value}")
        return ", ".join(parts)

    def applied(self, arguments: Mapping[str, Any]) -> dict[str, Any]:
        if self.argument is None:
            return dict(arguments)
        return {
            **arguments,
            self.argument: arguments[self.argument] + self.shift if self.shift else self.value,
        }


def candidates(domain: StatedDomain, assumed: str | None) -> list[Convention]:
    """The simplest first. If a method is `assumed`, the other readings of an argument build on it."""
    readings: list[tuple[str, Any, int]] = []
    for name, argument in arguments_of(domain.quantity.reference).items():
        values = {"choice": argument.choices, "flag": (False, True), "frequency": (1, math.inf)}
        readings += [(name, value, 0) for value in values.get(argument.kind, ())]
        if name in _OFF_BY_ONE and (argument.required or argument.default is not None):
            readings += [(name, None, shift) for shift in (-1, 1)]
    methods = list(METHODS) if domain.function in BY_METHODS else []
    return [
        *(Convention(assumed, *reading) for reading in readings if not reading[2]),
        *(Convention(method) for method in methods),
        *(Convention(m, *reading) for reading in readings if reading[0] == "timing" for m in methods),
        *(Convention(assumed, *reading) for reading in readings if reading[2]),
    ]


def by_method(function: str, arguments: Mapping[str, Any], method: str) -> arb:
    """The quantity as a sum of the method's years, at Arb's working precision."""
    term, deferral, age = arguments["term"], arguments.get("deferral", 0), arguments["age"]
    if any(arguments.get(name, plain) != plain for name, plain in _LEVEL.items()):
        raise InputError(f"{method} is for level payments, without a guarantee")
    if deferral % 1 or deferral < 0 or not (is_infinite(term) or (term % 1 == 0 and term >= 0)):
        raise InputError(f"{method} is for terms and deferrals of whole years")
    basis = arguments["basis"].for_life_aged(age).with_force_times(arguments.get("moment", 1))
    first, stop = int(deferral), None if is_infinite(term) else int(deferral + term)
    try:
        years = _years(basis, age, arguments["frequency"], method, False)
        due, start, end = years.between(first, stop)
    except InputError:
        due = arb("nan")
    if not due.is_finite():
        years = _years(basis, age, arguments["frequency"], method, True)
        due, start, end = years.between(first, stop)
    if function == "annuity":
        return due - years.payments.period * (start - end) if arguments["timing"] == "arrears" else due
    return start - METHODS[method].discount(years.payments) * due - (end if function == "assurance" else 0)


class _NeverClosed(ByLaw):
    """At a closing q = 1 a force from ln p is infinite, though it cancels between one year and the next."""

    def p(self, age: Age) -> arb:
        return super().p(age).max(_SLIM_CHANCE)


class _Years:
    """Running sums of the years of one life's annuity."""

    def __init__(self, cohort: ByLaw, age: Age, payments: Payments, method: str) -> None:
        self.cohort, self.age, self.payments, self.year = cohort, age, payments, METHODS[method].year
        self.sums, self.endowments = [ZERO], [ONE]

    def between(self, first: int, stop: int | None) -> tuple[arb, arb, arb]:
        """The annuity-due over those years, and the pure endowments at their start and their end."""
        while (stop is None or len(self.sums) <= stop) and not self._is_spent():
            if len(self.sums) > _LONGEST_LIFE:
                raise InputError("the sum over the years does not end")
            age, reaching = self.age + len(self.sums) - 1, self.endowments[-1]
            self.sums.append(self.sums[-1] + reaching * self.year(self.cohort, age, self.payments))
            self.endowments.append(reaching * self.payments.v * self.cohort.p(age))
        last = len(self.sums) - 1
        a, b = min(first, last), last if stop is None else min(stop, last)
        return self.sums[b] - self.sums[a], self.endowments[a], self.endowments[b]

    def _is_spent(self) -> bool:
        # A force may look two years back, and so make up for two small chances.
        return self.endowments[-1].is_zero() or bool(self.endowments[-3:][0] < _NEGLIGIBLE)


@lru_cache(256)
def _years(basis: Basis, age: Fraction, frequency: float, method: str, never_closed: bool) -> _Years:
    start = int(age) if age.denominator == 1 else age
    return _Years(_cohort(basis.law, never_closed), start, Payments(basis, frequency), method)


@lru_cache(16)
def _cohort(law: Law, never_closed: bool) -> ByLaw:
    return (_NeverClosed if never_closed else ByLaw)(law, _LONGEST_LIFE)
