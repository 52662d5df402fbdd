"""Annuities-certain of any order."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from mpmath import mp, mpf

from references.basis import Basis
from references.benefits import NO_DEATHS
from references.contracts import Contract, Timing
from references.errors import InputError
from references.exact import Frequency, Number, bounded, payments_a_year, spelled, term_in_years, whole
from references.life_sums import payment_count
from references.precision import real, settled
from references.stirling import stirling_second_kind

__all__ = ["annuity_certain"]

MAX_ORDER = 20
MAX_DELTA = 1000


@dataclass(frozen=True)
class Schedule:
    """Payments certain, continuous or in advance, read exactly and checked once for every arithmetic."""

    delta: Fraction
    term: Fraction | None
    """None: for ever."""
    per_year: int | None
    """None: continuous."""

    @classmethod
    def of(cls, delta: Number, term: Number | None, frequency: Frequency, growth: Fraction) -> "Schedule":
        """The schedule of payments that grow like exp(growth t), refused if their value diverges."""
        per_year = payments_a_year(frequency)
        force, time = (
            bounded(delta, "delta", above=-MAX_DELTA, below=MAX_DELTA),
            term_in_years(term, per_year),
        )
        if time is None and force <= growth:
            raise InputError(f"delta must be greater than {spelled(growth)} for payments without end")
        return cls(force, time, per_year)

    @property
    def count(self) -> int | None:
        """The number of payments in advance."""
        return payment_count(self.term, self.per_year or 1)


def continuous_certain(force: Any, term: Any, order: int = 0) -> Any:
    """The integral of u^order exp(-force u) / order! up to `term` (None: for ever). Complex forces too."""
    if term is None:
        return force ** -(order + 1)
    if order == 0 and force:
        return -mp.expm1(-force * term) / force
    return term ** (order + 1) / math.factorial(order + 1) * mp.hyp1f1(order + 1, order + 2, -force * term)


def certain_due(factor: Any, count: int | None, order: int = 0) -> Any:
    """The sum of binomial(order + j, j) factor^j over j < count (None: all). Exact for a Fraction."""
    if count is None:
        return (1 - factor) ** -(order + 1)
    if count <= 0 or factor == 1:
        return factor**0 * math.comb(max(count, 0) + order, order + 1)
    lost = 0 if isinstance(factor, Fraction) else max(0, 6 - mp.mag(count * (1 - factor)))
    with mp.extraprec((order + 1) * lost):
        last, value = factor**count, 1
        for n in range(order + 1):
            value = (value - math.comb(n + count - 1, n) * last) / (1 - factor)
    return value


def power_to_binomial(power: int) -> list[int]:
    """The weights C with t^power = sum of C[j] binomial(t + j, j). Source: Rufener (1955), (64)."""
    return [
        (-1) ** (power - j) * math.factorial(j) * stirling_second_kind(power + 1, j + 1)
        for j in range(power + 1)
    ]


def power_sum(factor: Any, count: int | None, power: int) -> Any:
    """The sum of j^power factor^j over j < count, from annuities-due. Source: Rufener (1955), (65)."""
    return sum(weight * certain_due(factor, count, n) for n, weight in enumerate(power_to_binomial(power)))


def require_one_rate(delta: object, interest: object) -> None:
    if (delta is None) == (interest is None):
        raise InputError("give either interest, such as 5%, or its force delta")


def certain_payments(
    delta: Number | None, interest: Number | None, term: Number | None, frequency: Frequency, timing: Timing
) -> Contract:
    """The terms of `annuity_certain`, as a contract on a life that never ends."""
    require_one_rate(delta, interest)
    payments = Contract.of(Basis(NO_DEATHS, interest, delta=delta), 0, term, 0, frequency, timing)
    if payments.term is None and (payments.basis.interest or payments.basis.delta or 0) <= 0:
        name = "interest" if delta is None else "delta"
        raise InputError(f"{name} must be greater than 0 for payments without end")
    return payments


@settled
def annuity_certain(
    delta: Number | None = None,
    term: Number | None = math.inf,
    *,
    interest: Number | None = None,
    order: int = 0,
    frequency: Frequency = 1,
    timing: Timing = "advance",
) -> mpf:
    """The value of payments certain, at the yearly `interest` or at its force `delta`.

    Order 0 is the level annuity of 1 a year and order 1 the increasing one. In general, paid m times a
    year, payment j = 0, 1, ... is binomial(n + j, n) / m^(n + 1); paid continuously, the value is the
    integral of t^n exp(-delta t) / n! over the term. The dates of payment are those of `annuity`. Without a
    term, interest must be positive. Source: Rufener (1955), the footnote to (5) and the definition before
    (64).

    >>> mp.nstr(annuity_certain(interest="5%", term=10, timing="arrears"), 6)
    '7.72173'
    >>> print(annuity_certain(0, 10, order=1))
    55.0
    >>> mp.nstr(annuity_certain("1e-6", 10, order=2, frequency=math.inf), 12)
    '166.665416672'
    """
    payments = certain_payments(delta, interest, term, frequency, timing)
    n, m, force = (
        whole(order, "order", at_most=MAX_ORDER),
        payments.per_year,
        payments.basis.force_of_interest(),
    )
    if m is None:
        return (
            0 if payments.term == 0 else continuous_certain(force, payments.term and real(payments.term), n)
        )
    count = payment_count(payments.term, m, arrears=payments.arrears)
    if count == 0:
        return 0
    return due_at_force(force / m, count, n) * mp.exp(-force * payments.arrears / m) / m ** (n + 1)


def due_at_force(force: Any, count: int | None, order: int) -> Any:
    """`certain_due` at the factor exp(-force), which is kept apart from 1 however small the force."""
    with mp.extraprec(max(0, -mp.mag(force)) if force else 0):
        return certain_due(mp.exp(-force), count, order)
