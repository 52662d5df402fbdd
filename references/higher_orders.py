"""Annuities, assurances and commutation numbers of any real order.

One convention serves all three: the `order` r is the degree of the payments in time. Order 0 is level,
order 1 is the usual increasing value, and order -1 is a single payment at once. The payment at time t is
t^r / r! if continuous, and C(k + r, k) in year k = 0, 1, ... if yearly. So the commutation numbers D, N, S
and C, M, R have the orders -1, 0, 1. This is how Iff (1959) counts; Rufener (1953) counts annuities and
assurances so, but his commutation numbers one higher.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, Literal, TypeAlias, get_args

from mpmath import mp, mpf

from references.annuities import pure_endowment
from references.basis import Basis
from references.contracts import Contract, Timing
from references.errors import InputError
from references.exact import Frequency, Number, bounded, one_of, years
from references.laws.select_table import SelectTable
from references.life_sums import death_integral, life_integral, life_sum, payment_count
from references.mortality import force_of_mortality, survival
from references.precision import expm1, guarded, real, settled

__all__ = ["commutation_number", "increasing_annuity", "increasing_assurance"]

Column: TypeAlias = Literal["D", "N", "S", "C", "M", "R"]

MAX_ORDER = 50
DEFAULT_RADIX = 100_000
COLUMN_ORDERS = {"D": -1, "N": 0, "S": 1, "C": -1, "M": 0, "R": 1}
DEATH_COLUMNS = ("C", "M", "R")


def checked_order(order: Number) -> Fraction:
    """The order as an exact number from -1 to `MAX_ORDER`."""
    return bounded(order, "order", at_least=-1, at_most=MAX_ORDER)


def named_order(column: str, order: Any) -> Any:
    """The order that a column's name stands for, unless S or R is given another."""
    one_of(column, "column", get_args(Column))
    if order is not None and column not in ("S", "R"):
        raise InputError(
            f"order goes with the columns S and R only; {column} has the order {COLUMN_ORDERS[column]}"
        )
    return COLUMN_ORDERS[column] if order is None else order


def require_maturity(life: Contract, order: Fraction) -> None:
    """Refuse an endowment whose sum at maturity is not defined."""
    if order < 0:
        raise InputError("order must be at least 0 for an endowment assurance")
    life.require_whole_periods(life.term, "term")


def _payments(order: Fraction, per_year: int) -> Callable[[Fraction], mpf]:
    """The function t -> C(j + r, j) / m^r at t = j / m. It steps on from its last value where it can."""
    r, scale = real(order), mpf(per_year) ** -real(order)
    last, value, precision = Fraction(0), scale, mp.prec

    def payment(t: Fraction) -> mpf:
        nonlocal last, value
        j = t * per_year
        if j - last not in (0, 1) or mp.prec != precision:
            # A slowly falling sum is finished by differences, which need fresh values at a higher precision.
            return scale * mp.binomial(real(j) + r, r)
        if j > last:
            last, value = j, value * real(1 + order / j)
        return value

    return payment


@guarded
def increasing_annuity(
    basis: Basis,
    age: Number,
    term: Number | None = math.inf,
    *,
    order: Number = 1,
    frequency: Frequency = 1,
    timing: Timing = "advance",
) -> mpf:
    """The life annuity (I^r a) of a real `order` r from -1 to 50: 0 is level, 1 pays 1, 2, 3, ...

    Yearly payment number k = 0, 1, ... is C(k + r, k); continuous payment runs at the rate t^r / r!.
    With m payments a year number j is C(j + r, j) / m^(r + 1), so the rate rises with each payment and not
    once a year. The dates are those of `annuity`. Source: Rufener (1953), (13), (26), (44) and (51).

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> [mp.nstr(increasing_annuity(basis, 65, order=r), 8) for r in (0, "1/2", 1)]
    ['13.54979', '45.074299', '141.71131']
    """
    life, r = Contract.of(basis, age, term, frequency=frequency, timing=timing), checked_order(order)
    if life.term == 0:
        return mpf(0)
    if life.per_year is None:
        if r == -1:
            return mpf(1)
        return life_integral(life.basis, life.age, term=life.term, power=r) * mp.rgamma(real(r + 1))
    step = Fraction(1, life.per_year)
    first, count = step * life.arrears, payment_count(life.term, life.per_year, arrears=life.arrears)
    if r == -1:
        return mpf(0) if count == 0 else pure_endowment(life.basis, life.age, first)
    payment = _payments(r, life.per_year)
    total = life_sum(life.basis, life.age, lambda t: payment(t - first), first=first, step=step, count=count)
    return total / life.per_year


@guarded
def increasing_assurance(
    basis: Basis,
    age: Number,
    term: Number | None = math.inf,
    *,
    order: Number = 1,
    frequency: Frequency = 1,
    endowment: bool = False,
) -> mpf:
    """The assurance (I^r A) of a real `order` r from -1 to 50, paid as in `assurance`.

    Death in year k = 0, 1, ... pays C(k + r, k), in the m-th part number j of a year C(j + r, j) / m^r,
    and at time t under continuous cover t^r / r!. An `endowment` (r >= 0, whole periods) pays the last sum
    assured to those who outlive the term. Source: Rufener (1953), (13), (26), (45) and (54).

    >>> mp.nstr(increasing_assurance(Basis("demoivre:omega=100"), 96), 5)
    '2.5'
    """
    life, r = Contract.of(basis, age, term, frequency=frequency), checked_order(order)
    if endowment:
        require_maturity(life, r)
    if life.term == 0:
        return mpf(endowment and r == 0)
    # Only a negative force, which a negative A allows at young ages, lets the terms cancel.
    on_death = (settled(_deaths) if life.basis.law.force(life.age) < 0 else _deaths)(life, r)
    if not endowment or life.term is None:
        return on_death
    if life.per_year is None:
        last_sum = real(life.term) ** real(r) * mp.rgamma(real(r + 1))
    else:
        last_sum = _payments(r, life.per_year)(life.term - Fraction(1, life.per_year))
    return on_death + last_sum * pure_endowment(life.basis, life.age, life.term)


def _deaths(life: Contract, order: Fraction) -> mpf:
    basis, age, law = life.basis, life.age, life.basis.law
    if life.per_year is None:
        if order == -1:
            return force_of_mortality(basis, age)
        total = death_integral(basis, age, life.term, order)
        return total * mp.rgamma(real(order + 1))
    step, hazard = Fraction(1, life.per_year), law.hazard_from(age)
    reach = law.reach(age, min(step, life.term or step) if order == -1 else life.term)
    payment = _payments(order, life.per_year)

    def claim(t: Fraction) -> mpf:
        until = t + step if reach is None else min(t + step, reach)
        if law.dies_out and age + until == law.last_age:
            return payment(t)
        return -expm1(hazard(t) - hazard(until)) * payment(t)

    total = life_sum(basis, age, claim, step=step, count=payment_count(reach, life.per_year))
    return total * mp.exp(-basis.force_of_interest() * real(step))


def radix_route(basis: Basis, age: Fraction, radix_age: Number | None) -> tuple[Basis, Fraction, Fraction]:
    """The ultimate basis, the age of the radix, and the age at which a life entering at `age` is ultimate."""
    start = basis.law.first_age if radix_age is None else years(radix_age, "radix_age")
    try:
        basis.law.require_alive(start)
    except InputError as error:
        raise InputError(f"radix_{error}") from None
    if isinstance(basis.select, SelectTable):
        merges = basis.select.merging_ages.get(math.floor(age))
        if merges is None:
            raise InputError(
                f"lives selected at {math.floor(age)} never reach the ultimate table, so they have no l"
            )
        return Basis(basis.law), start, Fraction(merges)
    return Basis(basis.law), start, age + (basis.select.period if basis.select else 0)


@guarded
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
) -> mpf:
    """The commutation numbers: D(x) = v^x l(x) and C(x), their tail sums N and M, and S and R from those.

    S and R take any real `order` from -1 to 50, and are D(x) times `increasing_annuity` and
    `increasing_assurance`, with their `term` and `frequency`. l is `radix` at `radix_age`, by default the
    law's first age. A select life has the l that leads into the ultimate one. Source: Rufener (1953),
    (9), (22), (41) and (48), where the order is one higher.

    >>> basis = Basis("demoivre:omega=100")
    >>> [int(commutation_number(basis, 97, column, radix=100)) for column in "DNSCMR"]
    [3, 6, 10, 1, 3, 6]
    """
    life, r = Contract.of(basis, age), named_order(column, order)
    value = increasing_assurance if column in DEATH_COLUMNS else increasing_annuity
    per_life = value(basis, age, term, order=r, frequency=frequency)
    ultimate, start, end = radix_route(basis, life.age, radix_age)
    alive = (
        survival(ultimate, start, end - start) if start <= end else 1 / survival(ultimate, end, start - end)
    )
    alive *= real(bounded(radix, "radix", above=0)) / survival(basis, life.age, end - life.age)
    return alive * mp.exp(-basis.force_of_interest() * real(life.age)) * per_life
