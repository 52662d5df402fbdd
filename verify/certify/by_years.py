"""Benefits that change once a year, in Arb: the years one by one, and a bound on those that are left.

Let the force of mortality be at least m >= 0 from year K on, so that discounted survival D falls by the
factor exp(-m - delta) a year or more. An annuity or an assurance of 1 within year k >= K is then worth at
most D(k) max(1, v). The amounts grow by a factor that does not rise with k, so the tail is geometric.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import TypeAlias

from flint import arb, ctx

from references.benefits import Amounts
from references.by_years import net_of_growth
from references.errors import PrecisionError
from references.life_sums import MAX_TERMS, payment_count, require_convergence
from verify.certify.enclosure import ball
from verify.certify.laws import least_force
from verify.certify.life_sums import Life

Between: TypeAlias = Callable[[Life, Fraction, Fraction], arb]
"""(life, since, until) -> the value at time 0 of a benefit of 1 between those times."""


def annuity_between(life: Life, since: Fraction, until: Fraction, per_year: int | None, arrears: bool) -> arb:
    if per_year is None:
        alive = life.law.reach(life.age, until) or 0
        return life.integral(until, since=since) if since < alive else arb(0)
    before, by_then = (payment_count(t, per_year, arrears=arrears) or 0 for t in (since, until))
    dates = (Fraction(j + arrears, per_year) for j in range(before, by_then))
    return sum(map(life.discounted, dates), arb(0)) / per_year


def assurance_between(life: Life, since: Fraction, until: Fraction, per_year: int | None) -> arb:
    """`since` is a date of payment."""
    interest = rate_of_discount(life.delta, per_year) * annuity_between(life, since, until, per_year, False)
    return life.discounted(since) - interest - left_at(life, until, per_year)


def rate_of_discount(delta: arb, per_year: int | None) -> arb:
    return delta if per_year is None else -per_year * (-delta / per_year).expm1()


def left_at(life: Life, t: Fraction, per_year: int | None) -> arb:
    """The value of 1 for those alive at t, paid at the end of the period."""
    period_end = t if per_year is None else Fraction(math.ceil(t * per_year), per_year)
    return life.survival(t) * (-life.delta * ball(period_end)).exp()


def changing(
    between: Between,
    life: Life,
    term: Fraction | None,
    amounts: Amounts,
    *,
    since: Fraction = Fraction(0),
    power: int = 1,
) -> arb:
    """The value of a benefit from `since` to `term` that follows `amounts`, each raised to the `power`."""
    total, small, rise = arb(0), arb(2) ** -ctx.prec, ball(1 + amounts.growth) ** power
    if since == term:
        return total
    if term is None and life.law.reach(life.age, None) is None:
        require_convergence(net_of_growth(life.basis, (1 + amounts.growth) ** power - 1))
    last = life.law.last_age if life.law.dies_out else None
    for year in range(math.floor(since), MAX_TERMS):
        if (term is not None and year >= term) or (last is not None and life.age + year >= last):
            return total
        plain = 1 + amounts.increase * year
        amount, start = ball(plain) ** power * rise**year, Fraction(year)
        if life.law.last_age is None:
            most = (amount * life.discounted(start) * (-life.delta).exp().max(1)).abs_upper()
            force = least_force(life.law, life.age + year) if most <= small * total.abs_upper() else None
            if force is not None and force >= 0:
                ratio = (
                    (-force - life.delta).exp()
                    * rise
                    * ball(1 + max(amounts.increase, Fraction(0)) / plain) ** power
                )
                if ratio < 1:
                    return total + arb(0, (most / (1 - ratio)).upper())
        total += amount * between(
            life, max(start, since), start + 1 if term is None else min(start + 1, term)
        )
        if not total.is_finite():
            return total
    raise PrecisionError(f"the sum needs more than {MAX_TERMS} terms")
