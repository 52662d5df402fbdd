"""Annuities, assurances and commutation numbers of any real order, over arrays.

The orders count as in `references.higher_orders`: 0 is level, 1 increasing, and D, N, S are -1, 0, 1.
"""

import math
from fractions import Fraction
from typing import get_args

import numpy as np

from references.basis import Basis
from references.bernoulli import bernoulli_number
from references.contracts import Timing
from references.exact import Frequency, one_of, payments_a_year
from references.higher_orders import DEATH_COLUMNS, DEFAULT_RADIX, MAX_ORDER, Column, named_order
from verify.fast.arrays import Numbers, blockwise, or_for_life, periods, term_in_years, twin
from verify.fast.constants import Floats
from verify.fast.double import Double, minimum, where
from verify.fast.life_sums import life_integral, life_sum, payment_count
from verify.fast.lives import Lives, require_basis

__all__ = ["commutation_number", "increasing_annuity", "increasing_assurance"]

# From this argument on, this many terms of Stirling's series leave an error below 1e-21.
_STIRLING_FROM, _STIRLING_TERMS = 16, 8
_HALF_LOG_TWO_PI = Fraction("0.918938533204672741780329736405617640")


def log_gamma(x: Double) -> Double:
    """ln Gamma(x) for 0 <= x < 1e18, with an absolute error of 1e-21."""
    z, product = x, Double(1.0)
    for _ in range(_STIRLING_FROM):
        z, product = z + 1, product * z
    series, square = Double(0.0), z * z
    for k in range(2 * _STIRLING_TERMS, 0, -2):
        series = series / square + bernoulli_number(k) / (k * (k - 1))
    return (z - 0.5) * z.log() - z + _HALF_LOG_TWO_PI + series / z - product.log()


def _payment(j: Double, order: Double, per_year: int) -> Double:
    """C(j + r, j) / m^r."""
    exponent = -order * Double.log_of(Fraction(per_year))
    if j.hi.any():
        exponent += where(j.hi == 0, 0.0, log_gamma(j + order + 1) - log_gamma(j + 1) - log_gamma(order + 1))
    return exponent.exp()


def _payments(t: Double, order: Double, per_year: int) -> Double:
    """`_payment` for rows of consecutive dates t = j / m: the first row, and running products from it."""
    j, r = Double(np.rint(t.hi * per_year)), order[:1] if (order == order[:1]).all() else order
    values = (j + r) / j
    values[0] = _payment(j[0], r, per_year)
    for span in (1 << k for k in range((len(j.hi) - 1).bit_length())):
        values[span:] = values[span:] * values[:-span]
    return values


def _within_range(order: Double) -> Double:
    return where((order >= -1) & (order <= MAX_ORDER), order, math.nan)


def _continuous(lives: Lives, term: Double, order: Double, *, deaths: bool = False) -> Double:
    at_once = order == -1
    span, power = where(at_once, 0.0, term), where(at_once, 0.0, order)
    if deaths:
        total = life_integral(lives, lambda t, some: some.force(t), term=span, power=power, args=(lives,))
    else:
        total = life_integral(lives, term=span, power=power)
    first = total + (lives.force() if deaths else 1.0) * (term.hi > 0) + 0 * np.sign(term.hi)
    return where(at_once, first, total * (-log_gamma(power + 1)).exp())


def higher_annuity(
    lives: Lives, term: Double, order: Double, per_year: int | None, *, arrears: bool = False
) -> Double:
    """`increasing_annuity` unrounded, for flat arrays of one length and orders that are allowed or NaN."""
    if per_year is None:
        return _continuous(lives, term, order)
    step, count = Fraction(1, per_year), payment_count(term, per_year, arrears=arrears)
    first, count = step * arrears, np.where(order == -1, np.minimum(count, 1), count + 0 * order.hi)
    total = life_sum(
        lives,
        lambda t, r: _payments(t - first, r, per_year),
        first=first,
        step=step,
        count=count,
        args=(order,),
    )
    return total / per_year


def _deaths(lives: Lives, term: Double, order: Double, per_year: int | None) -> Double:
    if per_year is None:
        return _continuous(lives, term, order, deaths=True)
    step = Fraction(1, per_year)
    reach = lives.reach(where(order == -1, minimum(term, step), term))

    def claim(t: Double, some: Lives, end: Double, r: Double) -> Double:
        return some.after(t).death_probability(minimum(step, end - t)) * _payments(t, r, per_year)

    count = payment_count(reach, per_year) + 0 * order.hi
    return (
        life_sum(lives, claim, step=step, count=count, args=(lives, reach, order))
        * (-lives.delta * step).exp()
    )


def _at_maturity(lives: Lives, term: Double, order: Double, per_year: int | None) -> Double:
    """The value of the last sum assured for those who outlive the term."""
    if per_year is None:
        last_sum = term**order * (-log_gamma(order + 1)).exp()
    else:
        count = periods(term, per_year)
        last_sum = where(count.hi == 0, order == 0, _payment(count - 1, order, per_year))
        term = where(count == count.floor(), term, math.nan)
    value = where(term.hi == math.inf, 0.0, lives.value_of(last_sum, term))
    return where(order >= 0, value, math.nan)


@twin
def increasing_annuity(
    basis: Basis,
    age: Numbers,
    term: Numbers | None = math.inf,
    *,
    order: Numbers = 1,
    frequency: Frequency = 1,
    timing: Timing = "advance",
) -> Floats:
    """The life annuity (I^r a) of a real `order` from -1 to 50: 0 is level, 1 pays 1, 2, 3, ...

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> increasing_annuity(basis, 65, order=[0, 0.5, 1, -2]).round(4).tolist()
    [13.5498, 45.0743, 141.7113, nan]
    """
    require_basis(basis)
    per_year, arrears = payments_a_year(frequency), one_of(timing, "timing", get_args(Timing)) == "arrears"

    def value(x: Double, n: Double, r: Double) -> Double:
        return higher_annuity(
            Lives.of(basis, x), term_in_years(n, per_year), _within_range(r), per_year, arrears=arrears
        )

    return blockwise(value, age=age, term=or_for_life(term), order=order)


@twin
def increasing_assurance(
    basis: Basis,
    age: Numbers,
    term: Numbers | None = math.inf,
    *,
    order: Numbers = 1,
    frequency: Frequency = 1,
    endowment: bool = False,
) -> Floats:
    """The assurance (I^r A) of a real `order` from -1 to 50; an `endowment` pays its last sum on survival.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> increasing_assurance(basis, age=[65, 70], term=20, order=2).round(4).tolist()
    [17.7134, 25.9671]
    """
    require_basis(basis)
    per_year = payments_a_year(frequency)

    def value(x: Double, n: Double, r: Double) -> Double:
        terms = Lives.of(basis, x), term_in_years(n, per_year), _within_range(r), per_year
        return _deaths(*terms) + (_at_maturity(*terms) if endowment else 0.0)

    return blockwise(value, age=age, term=or_for_life(term), order=order)


@twin
def commutation_number(
    basis: Basis,
    age: Numbers,
    column: Column = "D",
    term: Numbers | None = math.inf,
    *,
    order: Numbers | None = None,
    frequency: Frequency = 1,
    radix: Numbers = DEFAULT_RADIX,
    radix_age: Numbers | None = None,
) -> Floats:
    """D, N, S, C, M or R, and S or R of any real `order` from -1 to 50. l is `radix` at `radix_age`.

    >>> commutation_number(Basis("demoivre:omega=100"), [97, 98, 99], "S", radix=100).tolist()
    [10.0, 4.0, 1.0]
    """
    require_basis(basis)
    per_year, ultimate = payments_a_year(frequency), Basis(basis.law)
    per_life = _deaths if column in DEATH_COLUMNS else higher_annuity

    def value(x: Double, n: Double, r: Double, alive: Double, start: Double) -> Double:
        lives, start = Lives.of(basis, x), Lives.of(ultimate, start).age
        period = lives.until_ultimate()
        end = x + period
        hazard = Lives.of(ultimate, minimum(start, end)).hazard(abs(end - start))
        exponent = where(start <= end, -hazard, hazard) + lives.hazard(period) - lives.delta * x
        amount = per_life(lives, term_in_years(n, per_year), _within_range(r), per_year)
        # In logarithms, since l alone may underflow where the product does not.
        exponent += where((alive.hi > 0) & (alive.hi < math.inf), alive, math.nan).log() + abs(amount).log()
        return exponent.exp() * np.sign(amount.hi)

    start = basis.law.first_age if radix_age is None else radix_age
    return blockwise(
        value, age=age, term=or_for_life(term), order=named_order(column, order), radix=radix, radix_age=start
    )
