"""Enclosures of moments and of Meikle's series, both as sums of annuities of higher order."""

import math
from collections.abc import Iterable
from fractions import Fraction

from flint import arb

from references.basis import Basis
from references.contracts import Contract
from references.exact import Frequency, Number, whole
from references.product_series import MAX_POWER, checked_change
from references.stirling import stirling_second_kind
from verify.certify.enclosure import ARB, ball, enclosed, log_ball
from verify.certify.higher_orders import increasing_annuity
from verify.certify.life_sums import Life

__all__ = ["age_moment", "meikle_annuity"]


def _newton_series(contract: Contract, coefficients: Iterable[arb]) -> arb:
    """The annuity at the rate of the sum of coefficient k times t (t - 1/m) ... (t - (k - 1)/m) / k!."""
    life, total = Life(contract.basis, contract.age), arb(0)
    for k, coefficient in enumerate(coefficients):
        wait = Fraction(k, contract.per_year) if contract.per_year else Fraction(0)
        left = None if contract.term is None else contract.term - wait
        if (left is not None and left <= 0) or life.survival(wait).is_zero():
            break
        later = increasing_annuity.ball(
            life.basis, life.age + wait, left, order=k, frequency=contract.frequency
        )
        total += coefficient * life.discounted(wait) * later
    return total


@enclosed
def age_moment(
    basis: Basis, age: Number, term: Number | None = math.inf, *, power: int = 1, frequency: Frequency = 1
) -> arb:
    """Encloses `references.age_moment`.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> print(age_moment(basis, age=65, power=3, digits=10))
    5778063.857
    """
    contract, k = Contract.of(basis, age, term, frequency=frequency), whole(power, "power", at_most=MAX_POWER)
    step = Fraction(1, contract.per_year) if contract.per_year else Fraction(0)

    def difference(t: int) -> arb:
        terms = (
            stirling_second_kind(j, t) * math.comb(k, j) * contract.age ** (k - j) * step ** (j - t)
            for j in range(t, k + 1)
        )
        return ball(math.factorial(t) * sum(terms))

    return _newton_series(contract, map(difference, range(k + 1)))


@enclosed
def meikle_annuity(
    basis: Basis,
    age: Number,
    new_interest: Number,
    term: Number | None = math.inf,
    *,
    terms: int = 3,
    frequency: Frequency = 1,
) -> arb:
    """Encloses `references.meikle_annuity`.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> print(meikle_annuity(basis, age=65, new_interest="4%", terms=4, digits=10))
    14.87434279
    """
    contract = Contract.of(basis, age, term, frequency=frequency)
    rate, count = checked_change(new_interest, terms)
    change, per_year = basis.force_of_interest(ARB) - log_ball(1 + rate), contract.per_year
    growth = per_year * (change / per_year).expm1() if per_year else change
    return _newton_series(contract, (math.prod(k * [growth], start=arb(1)) for k in range(count)))
