"""Iff's series for the integral and the sum of a product, with moments and a change of interest."""

import math
from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise

from mpmath import mp, mpf

from references.basis import Basis
from references.contracts import Contract
from references.exact import Frequency, Number, bounded, exact, is_infinite, whole
from references.iterated import MAX_TIMES, Function, iterated_sum, weyl_integral
from references.life_sums import life_integral, life_sum, payment_count
from references.precision import guarded, log_of, real, settled

__all__ = ["age_moment", "meikle_annuity", "product_integral_series", "product_sum_series"]

MAX_POWER = 20
MAX_TERMS = 50


@guarded
def product_integral_series(f: Function, g: Function, start: Number, end: Number | None, terms: int) -> mpf:
    """The first `terms` of series (A) for the integral of f g from `start` to `end`.

    Term r is the r-th derivative of f at the start times the (r + 1)-fold integral of g. The series has that
    sum if Taylor's series of f converges to f uniformly on the range; an infinite end suits a polynomial f.
    The error is relative to the largest term. Source: Iff (1959), (A).

    >>> mp.nstr(product_integral_series(lambda u: u**2, lambda u: mp.exp(-u), 0, math.inf, 3), 10)
    '2.0'
    """
    a, count = exact(start, "start"), whole(terms, "terms", at_least=1, at_most=MAX_TIMES)
    length = None if is_infinite(end) else bounded(exact(end, "end") - a, "end - start", at_least=0)
    derivatives = enumerate(mp.diffs(f, real(a), count - 1))
    return mp.fsum(value * weyl_integral(g, a, r + 1, length) for r, value in derivatives)


@settled
def product_sum_series(f: Function, g: Function, last: int, terms: int) -> mpf:
    """The first `terms` of series (B) for the sum of f(u) g(u) over u = 0, 1, ..., `last`.

    Term t is the t-th forward difference of f at 0 times the (t + 1)-fold sum of g from t to `last`. With
    last + 1 terms it is that sum for every f. Source: Iff (1959), (B).

    >>> mp.nstr(product_sum_series(lambda u: u**2, lambda u: 1, 10, 3), 10)
    '385.0'
    """
    count = whole(last, "last") + 1
    values = [f(mpf(u)) for u in range(min(count, whole(terms, "terms", at_least=1, at_most=MAX_TIMES)))]
    total = mpf(0)
    for t in range(len(values)):
        total += values[0] * iterated_sum(g, t, t + 1, count - t)
        values = [b - a for a, b in pairwise(values)]
    return total


def _polynomial_annuity(life: Contract, payment: Callable[[mpf], mpf], degree: int) -> mpf:
    """The annuity in advance whose yearly rate at time t is a polynomial in t."""
    if life.per_year is None:
        # Naming the degree as the power makes the integral run far enough for it.
        return life_integral(
            life.basis, life.age, lambda t: payment(t) / t**degree, term=life.term, power=degree
        )
    step, count = Fraction(1, life.per_year), payment_count(life.term, life.per_year)
    return life_sum(life.basis, life.age, lambda t: payment(real(t)), step=step, count=count) / life.per_year


@guarded
def age_moment(
    basis: Basis, age: Number, term: Number | None = math.inf, *, power: int = 1, frequency: Frequency = 1
) -> mpf:
    """The annuity in advance that pays (x + t)^power a year at age x + t; the power is from 0 to 20.

    D(x) times it is the moment of the commutation numbers D. Source: Iff (1959), sections 1 a) and 2 b).

    >>> mp.nstr(age_moment(Basis("demoivre:omega=100"), 98), 5)
    '147.5'
    """
    life, k = Contract.of(basis, age, term, frequency=frequency), whole(power, "power", at_most=MAX_POWER)
    return _polynomial_annuity(life, lambda t: (real(life.age) + t) ** k, k)


def checked_change(new_interest: Number, terms: int) -> tuple[Fraction, int]:
    """The new rate as an exact number, and the number of terms."""
    return bounded(new_interest, "new_interest", above=-1), whole(
        terms, "terms", at_least=1, at_most=MAX_TERMS
    )


@settled
def meikle_annuity(
    basis: Basis,
    age: Number,
    new_interest: Number,
    term: Number | None = math.inf,
    *,
    terms: int = 3,
    frequency: Frequency = 1,
) -> mpf:
    """The annuity in advance at `new_interest`, from the first `terms` (1 to 50) of a series on the basis.

    With h = (1 + i) / (1 + new rate), term k of Meikle's yearly series is (h - 1)^k S(x + k) / D(x), where S
    is the commutation number of order k; with as many terms as payments it is exact. Continuous payment
    gives Taylor's series in the force of interest. Source: Iff (1959), sections 1 b) and 2 c).

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> [mp.nstr(meikle_annuity(basis, 65, "4%", terms=terms), 7) for terms in (1, 2, 3, 10)]
    ['13.54979', '14.78211', '14.86933', '14.87459']
    """
    life, (rate, count) = (
        Contract.of(basis, age, term, frequency=frequency),
        checked_change(new_interest, terms),
    )
    if life.term == 0:
        return 0
    change = life.basis.force_of_interest() - log_of(1 + rate)
    step = mpf(1) / life.per_year if life.per_year else mpf(0)
    growth = mp.expm1(change * step) / step if step else change

    def payment(t: mpf) -> mpf:
        value = mpf(1)
        for k in range(count - 1, 0, -1):
            value = 1 + value * growth * (t - (k - 1) * step) / k
        return value

    return _polynomial_annuity(life, payment, count - 1)
