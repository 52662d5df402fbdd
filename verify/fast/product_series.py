"""Moments of the commutation numbers and Meikle's series for a change of interest, over arrays."""

import math
from fractions import Fraction

from references.basis import Basis
from references.exact import Frequency, payments_a_year, whole
from references.product_series import MAX_POWER, MAX_TERMS
from verify.fast.arrays import Numbers, blockwise, or_for_life, term_in_years, twin
from verify.fast.constants import Floats
from verify.fast.double import Double, total, where
from verify.fast.life_sums import life_integral, life_sum, payment_count
from verify.fast.lives import Lives, require_basis

__all__ = ["age_moment", "meikle_annuity"]


@twin
def age_moment(
    basis: Basis, age: Numbers, term: Numbers | None = math.inf, *, power: int = 1, frequency: Frequency = 1
) -> Floats:
    """The annuity in advance that pays (x + t)^power a year at age x + t; the power is from 0 to 20.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> age_moment(basis, age=[65, 70], power=3).round(0).tolist()
    [5778064.0, 5874878.0]
    """
    require_basis(basis)
    per_year, k = payments_a_year(frequency), whole(power, "power", at_most=MAX_POWER)

    def value(x: Double, n: Double) -> Double:
        lives, n = Lives.of(basis, x), term_in_years(n, per_year)
        if per_year is None:
            return total(
                math.comb(k, j) * x ** (k - j) * life_integral(lives, term=n, power=j) for j in range(k + 1)
            )
        step, count = Fraction(1, per_year), payment_count(n, per_year)
        return life_sum(lives, lambda t, entry: (entry + t) ** k, step=step, count=count, args=(x,)) * step

    return blockwise(value, age=age, term=or_for_life(term))


@twin
def meikle_annuity(
    basis: Basis,
    age: Numbers,
    new_interest: Numbers,
    term: Numbers | None = math.inf,
    *,
    terms: int = 3,
    frequency: Frequency = 1,
) -> Floats:
    """The annuity in advance at `new_interest`, from the first `terms` of Meikle's series on the basis.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> meikle_annuity(basis, 65, [0.04, 0.05, -1], terms=10).round(4).tolist()
    [14.8746, 13.5498, nan]
    """
    require_basis(basis)
    per_year, count = payments_a_year(frequency), whole(terms, "terms", at_least=1, at_most=MAX_TERMS)

    def value(x: Double, rate: Double, n: Double) -> Double:
        lives = Lives.of(basis, x)
        n = where((rate > -1) & (rate < math.inf), term_in_years(n, per_year), math.nan)
        change = lives.delta - rate.log1p()
        if per_year is None:
            return total(
                change**k * life_integral(lives, term=n, power=k) / math.factorial(k) for k in range(count)
            )
        step = Fraction(1, per_year)

        def payment(t: Double, growth: Double) -> Double:
            j, series = Double((t * per_year).hi.round()), Double(1.0)
            for k in range(count - 1, 0, -1):
                series = 1 + series * growth * ((j - (k - 1)) / k)
            return series

        growth = (change * step).expm1()
        return life_sum(lives, payment, step=step, count=payment_count(n, per_year), args=(growth,)) * step

    return blockwise(value, age=age, new_interest=new_interest, term=or_for_life(term))
