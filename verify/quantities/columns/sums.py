"""Sums of discounted survival for all ages of a table at once, by recursion over the ages."""

import math
from typing import TypeAlias

from flint import arb

from verify.quantities.columns.cohorts import ONE, ZERO, Age, Cohort
from verify.quantities.columns.methods import Method, Payments

Span: TypeAlias = tuple[arb, arb, arb]
"""For a run of years: the discounted survival through it, the level sum and the increasing sum."""

_EMPTY: Span = (ONE, ZERO, ZERO)


def joined(first: Span, years: int, second: Span) -> Span:
    """`first`, which is `years` long, and then `second`."""
    through, level, rising = first
    return (
        through * second[0],
        level + through * second[1],
        rising + through * (second[2] + years * second[1]),
    )


class Sums:
    """The spans of one cohort at one rate and frequency. From the age `later[0]` on, `later[1]` has them."""

    def __init__(
        self, cohort: Cohort, payments: Payments, method: Method, end: Age, later: "tuple[Age, Sums] | None"
    ) -> None:
        self.cohort, self.payments, self.end = cohort, payments, end
        self._method, self._later = method, later
        self._years: dict[Age, arb] = {}
        self._spans: dict[tuple[Age, int], Span] = {}
        self._to_end: dict[Age, Span] = {}

    def year(self, age: Age) -> arb:
        """What the payments of one year are worth at its start."""
        if self.payments.frequency == 1:
            return ONE
        if age not in self._years:
            self._years[age] = self._method.year(self.cohort, age, self.payments)
        return self._years[age]

    def span(self, age: Age, years: int) -> Span:
        """Split at a power of two, so that all terms and ages share their parts. Only those are kept."""
        if years == 0:
            return _EMPTY
        if self._later and age >= self._later[0]:
            return self._later[1].span(age, years)
        found = self._spans.get((age, years))
        if found is None:
            if years == 1:
                paid = self.year(age)
                found = self.payments.v * self.cohort.p(age), paid, paid
            else:
                head = 1 << ((years - 1).bit_length() - 1)
                found = self.span(age, head)
                if not found[0].is_zero():
                    found = joined(found, head, self.span(age + head, years - head))
            if years & (years - 1) == 0:
                self._spans[age, years] = found
        return found

    def from_age(self, age: Age) -> "Sums":
        """Those that have the years from `age` on."""
        return self._later[1] if self._later and age >= self._later[0] else self

    def years_to_end(self, age: Age) -> int:
        return max(math.ceil(self.end - age), 0)

    def to_end(self, age: Age) -> Span:
        """The span of `years_to_end(age)` years."""
        pending = []
        while age < self.end and age not in self._to_end and not (self._later and age >= self._later[0]):
            pending.append(age)
            age += 1
        if age >= self.end:
            found = _EMPTY
        elif self._later and age >= self._later[0]:
            found = self._later[1].to_end(age)
        else:
            found = self._to_end[age]
        for earlier in reversed(pending):
            found = self._to_end[earlier] = joined(self.span(earlier, 1), 1, found)
        return found
