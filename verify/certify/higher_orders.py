"""Enclosures of annuities, assurances and commutation numbers of any real order.

The assurances come from annuities, by summing or integrating by parts.
"""

import math
from collections.abc import Callable
from fractions import Fraction

from flint import acb, arb, ctx

from references.basis import Basis
from references.contracts import Contract, Timing
from references.exact import Frequency, Number, bounded
from references.higher_orders import (
    DEATH_COLUMNS,
    DEFAULT_RADIX,
    Column,
    checked_order,
    named_order,
    radix_route,
    require_maturity,
)
from references.life_sums import payment_count
from verify.certify.enclosure import ARB, ball, enclosed
from verify.certify.life_sums import Life
from verify.certify.mortality import force_of_mortality, survival
from verify.certify.quadrature import Analytic

__all__ = ["commutation_number", "increasing_annuity", "increasing_assurance"]


def _payments(order: Fraction, per_year: int) -> Callable[[int], arb]:
    """The function j -> C(j + r, j) / m^r, for a j that never falls from one call to the next."""
    last, value = 0, arb(per_year) ** -ball(order)

    def payment(j: int) -> arb:
        nonlocal last, value
        if j == last + 1:
            value *= ball(1 + order / j)
        elif j > last:
            value = _continued_payments(order, per_year)(acb(j), False).real
        last = j
        return value

    return payment


def _continued_payments(order: Fraction, per_year: int) -> Analytic:
    """The same for a complex j: Gamma(j + 1 + r) / (Gamma(j + 1) Gamma(r + 1) m^r)."""
    r = ball(order)
    scale = arb(per_year) ** -r * (r + 1).rgamma()

    def payment(j: acb, _: bool) -> acb:
        if j.rel_accuracy_bits() >= ctx.prec // 2:
            return scale * (j + 1).rising(r)
        # Arb's quotient is useless on a wide ball. Its logarithm is r times a mean of the digamma
        # function, which for Re z > 0 lies within 1 / Re z of log z.
        z = (j + 1).union(j + 1 + r)
        if not z.real > 0:
            return acb("nan")
        gap = arb(0, (1 / z.real.lower()).upper())
        return scale * (r * (z.log() + acb(gap, gap))).exp()

    return payment


def _paid(life: Life, order: Fraction, per_year: int, first: Fraction, count: int | None) -> arb:
    """The sum of payment number j times D(first + j / m), over j < count."""
    if order == -1:
        count = 1 if count is None else min(count, 1)
    step, growth = Fraction(1, per_year), max(order, Fraction(0))
    payments, continued = _payments(order, per_year), _continued_payments(order, per_year)
    return life.sum(payments, first=first, step=step, count=count, growth=growth, continued=continued)


def _continuous(life: Life, order: Fraction, term: Fraction | None) -> arb:
    return arb(1) if order == -1 else life.integral(term, order) * ball(order + 1).rgamma()


@enclosed
def increasing_annuity(
    basis: Basis,
    age: Number,
    term: Number | None = math.inf,
    *,
    order: Number = 1,
    frequency: Frequency = 1,
    timing: Timing = "advance",
) -> arb:
    """Encloses `references.increasing_annuity`.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> print(increasing_annuity(basis, age=65, order="3/2", digits=10))
    423.9095132
    """
    contract, r = Contract.of(basis, age, term, frequency=frequency, timing=timing), checked_order(order)
    life, per_year = Life(contract.basis, contract.age), contract.per_year
    if contract.term == 0:
        return arb(0)
    if per_year is None:
        return _continuous(life, r, contract.term)
    count = payment_count(contract.term, per_year, arrears=contract.arrears)
    return _paid(life, r, per_year, Fraction(contract.arrears, per_year), count) / per_year


@enclosed
def increasing_assurance(
    basis: Basis,
    age: Number,
    term: Number | None = math.inf,
    *,
    order: Number = 1,
    frequency: Frequency = 1,
    endowment: bool = False,
) -> arb:
    """Encloses `references.increasing_assurance`.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> print(increasing_assurance(basis, age=65, term=20, order=2, digits=10))
    17.71341455
    """
    contract, r = Contract.of(basis, age, term, frequency=frequency), checked_order(order)
    life, cover = Life(contract.basis, contract.age), contract.term
    if endowment:
        require_maturity(contract, r)
    if cover == 0:
        return arb(int(endowment and r == 0))
    if contract.per_year is not None:
        return _by_periods(life, r, cover, contract.per_year, endowment)
    if r == -1:
        return force_of_mortality.ball(contract.basis, contract.age)
    value = (
        _unbounded_start(life, r, cover)
        if r < 0
        else _continuous(life, r - 1, cover) - life.delta * _continuous(life, r, cover)
    )
    if cover is None or endowment:
        return value
    return value - ball(cover) ** ball(r) * ball(r + 1).rgamma() * life.discounted(cover)


def _by_periods(life: Life, order: Fraction, term: Fraction | None, per_year: int, endowment: bool) -> arb:
    """Each period's sum is paid for all who start it, and taken back from all who outlive it."""
    step = Fraction(1, per_year)
    cover = min(step, term or step) if order == -1 else term
    count = payment_count(cover, per_year)
    value = (-life.delta * ball(step)).exp() * _paid(life, order, per_year, Fraction(0), count)
    value -= _paid(life, order, per_year, step, count and count - 1)
    if cover is None or count is None or endowment:
        return value
    last_sum = (
        (count + ball(order)).gamma() / arb(count).gamma() * ball(order + 1).rgamma() if count > 1 else 1
    )
    outliving = life.survival(cover) * (-life.delta * ball(count * step)).exp()
    return value - last_sum / arb(per_year) ** ball(order) * outliving


def _unbounded_start(life: Life, order: Fraction, term: Fraction | None) -> arb:
    """The endowment assurance for -1 < r < 0. By parts it diverges at 0, so a sliver there is bounded."""
    ends = [
        age - life.age for age in (*life.law.joins(), life.law.last_age) if age is not None and age > life.age
    ]
    start = min([Fraction(1), term or Fraction(1), *ends]) / 2 ** (ctx.prec // 2)
    first, r = life.piece_at(Fraction(0))[2], ball(order)
    sliver = ball(start).union(0)
    density = first.force(sliver, False) * first.survival(sliver, False) * (-life.delta * sliver).exp()
    at_start = ball(start) ** r * (ball(start) / (r + 1) * density + life.discounted(start))
    later = r * life.integral(term, order - 1, start) - life.delta * life.integral(term, order, start)
    return (at_start + later) * (r + 1).rgamma()


@enclosed
def commutation_number(
    basis: Basis,
    age: Number,
    column: Column = "D",
    term: Number | None = math.inf,
    *,
    order: Number | None = None,
    frequency: Frequency = 1,
    radix: Number = DEFAULT_RADIX,
    radix_age: Number | None = None,
) -> arb:
    """Encloses `references.commutation_number`.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> print(commutation_number(basis, age=65, column="N", radix_age=20, digits=10))
    53755.90975
    """
    entry, r = Contract.of(basis, age).age, named_order(column, order)
    value = increasing_assurance if column in DEATH_COLUMNS else increasing_annuity
    per_life = value.ball(basis, age, term, order=r, frequency=frequency)
    ultimate, start, end = radix_route(basis, entry, radix_age)
    between = ball(survival.ball(ultimate, min(start, end), abs(end - start)))
    alive = ball(bounded(radix, "radix", above=0)) * (between if start <= end else 1 / between)
    discount = (-basis.force_of_interest(ARB) * ball(entry)).exp()
    return alive / survival.ball(basis, entry, end - entry) * discount * per_life
