"""Annuities-certain of any order, over arrays."""

import math
from fractions import Fraction
from typing import Any, get_args

import numpy as np

from references.annuities_certain import MAX_DELTA, MAX_ORDER, require_one_rate
from references.contracts import Timing
from references.exact import Frequency, one_of, payments_a_year, whole
from verify.fast.arrays import Numbers, blockwise, or_for_life, term_in_years, twin
from verify.fast.complex_double import either, magnitude
from verify.fast.constants import Floats
from verify.fast.double import Double, where
from verify.fast.life_sums import paid_time, payment_count

__all__ = ["annuity_certain"]

# The closed form may cancel this much. The series then gains 24 bits in each order + 1 terms.
_MOST_CANCELLATION = 2.0**-24


def checked_term(delta: Double, term: Double, per_year: int | None, growth: Double | float) -> Double:
    """The term; NaN if it or delta is bad, or if payments that grow like exp(growth t) have no value."""
    time = term_in_years(term, per_year)
    return where((abs(delta) < MAX_DELTA) & ((time.hi < math.inf) | (delta > growth)), time, math.nan)


def certain(delta: Any, term: Double, order: int, per_year: int | None) -> Any:
    """`annuity_certain` to about 75 bits, for flat arrays of one length. `delta` may be Complex.

    With the rate of discount d, the period h and c_j = T (T + h) ... (T + (j - 1) h) / j!, it is
    (1 - v^T (c_0 + ... + c_n d^n)) / d^(n + 1), or equally v^T (c_(n+1) + c_(n+2) d + ...).
    """
    endless = term.hi == math.inf
    period, length, discount = Fraction(0), where(endless, 0.0, term), delta
    if per_year:
        period, length = (
            Fraction(1, per_year),
            Double(payment_count(length, per_year)) * Fraction(1, per_year),
        )
        discount = (delta * -period).expm1() * -per_year
    fading = (delta * -length).exp()
    head, weight, power = fading * ~endless, length, discount
    for j in range(1, order + 1):
        head = head + fading * power * weight
        weight, power = weight * (length + j * period) * Fraction(1, j + 1), power * discount
    value = (-head + 1) / power
    short = ~endless & (weight.hi * magnitude(power) < _MOST_CANCELLATION)
    if short.any():
        rate, time = discount[short], length[short]
        series = rate * 0.0 + 1
        for j in range(4 * order + 5, order, -1):
            series = series * rate * ((time + j * period) * Fraction(1, j + 1)) + 1
        value[short] = series * fading[short] * weight[short]
    return either(length.hi + endless == 0, delta * 0.0, value)


@twin
def annuity_certain(
    delta: Numbers | None = None,
    term: Numbers | None = math.inf,
    *,
    interest: Numbers | None = None,
    order: int = 0,
    frequency: Frequency = 1,
    timing: Timing = "advance",
) -> Floats:
    """The value, at `interest` or at its force `delta`, of payments certain that grow like t^order / order!.

    Paid m times a year, payment j = 0, 1, ... is binomial(order + j, j) / m^(order + 1).

    >>> annuity_certain([0, 1e-6], 10, order=2, frequency=math.inf).round(9).tolist()
    [166.666666667, 166.665416672]
    """
    per_year, n = payments_a_year(frequency), whole(order, "order", at_most=MAX_ORDER)
    arrears = one_of(timing, "timing", get_args(Timing)) == "arrears"
    require_one_rate(delta, interest)

    def value(rate: Double, time: Double) -> Double:
        force = rate if interest is None else rate.log1p()
        time = checked_term(force, time, per_year, 0.0)
        found = certain(force, paid_time(time, per_year, arrears=True) if arrears else time, n, per_year)
        if per_year and arrears:
            found *= (-force / per_year).exp()
        return where(np.isfinite(found.hi), found, math.nan)

    given = {"delta": delta} if interest is None else {"interest": interest}
    return blockwise(value, **given, term=or_for_life(term))
