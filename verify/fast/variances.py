"""The variance of a present value, from the chance and the value of each time of death.

No two large numbers are subtracted. Each value is taken as its excess over that of a death at once, a first
pass finds the mean excess, and a second the mean square about it. So a value that is certain gives 0.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, get_args

import numpy as np

from references.contracts import Timing
from references.exact import Frequency, one_of, payments_a_year
from references.policies import ContractName, Cover, cover_of, require_timing
from verify.fast.arrays import term_in_years, years
from verify.fast.constants import Floats, Wholes
from verify.fast.double import Double, minimum, where, zeros
from verify.fast.groups import Group, integrated, summed
from verify.fast.life_sums import paid_time, payment_count
from verify.fast.premiums import term_of


def variances(
    contract: ContractName, frequency: Frequency, timing: Timing
) -> Callable[[Group, Double, Double], Double]:
    """The function (group, term, deferral) -> variance."""
    per_year, arrears = payments_a_year(frequency), one_of(timing, "timing", get_args(Timing)) == "arrears"
    cover = cover_of(contract)
    require_timing(contract, arrears)

    def value(group: Group, term: Double, wait: Double) -> Double:
        term, wait = term_of(contract, term_in_years(term, per_year)), years(wait, "deferral", per_year)
        if not (cover.yearly and per_year):
            return _variance(group, cover, per_year, wait, term)
        # An annuity is at risk from its first payment to its last.
        paid, step = paid_time(term, per_year, arrears=arrears), Fraction(1, per_year)
        found = _variance(group, cover, per_year, wait + step * arrears, paid - step)
        return where(paid.hi == 0, group.survival(wait) * 0.0, found)

    return value


def _variance(group: Group, cover: Cover, per_year: int | None, wait: Double, term: Double) -> Double:
    delta, lives = group.delta, group.at_force(0.0)
    step = Fraction(1, per_year) if per_year else Fraction(0)
    discount = (-delta * step).exp()
    at_once = discount * float(cover.on_death) + step * cover.yearly

    def excess(t: Double, j: Any) -> Double:
        """Of the value at `wait`, for a death in the period that starts t years later."""
        if cover.yearly:
            return discount[j] * t * (-delta[j] * t).exprel() / (-delta[j] * step).exprel()
        return at_once[j] * (-delta[j] * t).expm1()

    if cover.on_death and cover.at_maturity:
        at_end = discount * (-delta * (term - step)).expm1()
    else:
        at_end = (
            excess(term, ...) if cover.yearly else (-delta * term).exp() if cover.at_maturity else -at_once
        )
    reaching = lives.survival(wait)
    outliving = where(term.hi == math.inf, 0.0, lives.survival(wait + term) / reaching)
    # Under negative interest the square of a value grows, and later deaths count.
    lasting = group.at_force(minimum(2 * delta, 0.0))

    def mean(centre: Double, power: int) -> Double:
        def deaths(some: Group, t: Double, length: Double | None, j: Wholes) -> Double:
            chance = some.at_force(0.0).failing(wait[j] + t, length) / reaching[j]
            return chance * (excess(t, j) - centre[j]) ** power

        def in_period(some: Group, number: Floats, j: Wholes) -> Double:
            t = Double(number) * step
            return deaths(some, t, minimum(step, term[j] - t), j)

        if per_year:
            # However few outlive the first period, they may be all of the variance.
            count = payment_count(lasting.horizon(wait, term), per_year) + 1
            total = summed(lasting, np.minimum(count, payment_count(term, per_year)), in_period)
        else:
            total = integrated(lasting, wait, term, lambda some, t, j: deaths(some, t, None, j))
        return total + where(outliving.hi == 0, 0.0, outliving * (at_end - centre) ** power)

    centre = mean(zeros(wait.shape), 1)
    spread = mean(centre, 2) + lives.failing(zeros(wait.shape), wait) * (at_once + centre) ** 2
    value = where(reaching.hi == 0, 0.0, reaching * (-2 * delta * wait).exp() * spread)
    return where(np.isnan(term.hi), math.nan, value)
