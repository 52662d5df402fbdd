"""Euler's sum formula for repeated sums: sums by integrals and derivatives, and the other way round.

S is the tail sum, J the tail integral and D = -d/dx its inverse. The series are in general only asymptotic.
"""

import math
from fractions import Fraction
from functools import cache

from mpmath import mp, mpf

from references.basis import Basis
from references.bernoulli import bernoulli_number
from references.exact import Number, whole
from references.higher_orders import increasing_annuity
from references.iterated import Function, weyl_integral
from references.mortality import force_of_mortality
from references.precision import guarded, real, settled
from references.signatures import plainly_signed

__all__ = ["euler_annuity", "euler_coefficient", "euler_sum"]

MAX_TIMES = 20
MAX_POWER = 400


@plainly_signed
def euler_coefficient(times: int, power: int, *, inverse: bool = False) -> Fraction:
    """The coefficient of D^power in S^times, where a negative power stands for the integral J^-power.

    If `inverse`, the coefficient in J^times, where a negative power stands for the sum S^-power.
    1 <= times <= 20 and -times <= power <= 400. Source: Rufener (1953), (32) to (34).

    >>> [str(euler_coefficient(2, power)) for power in range(-2, 3)]
    ['1', '1', '5/12', '1/12', '1/240']
    """
    r = whole(times, "times", at_least=1, at_most=MAX_TIMES)
    return (_eliminated if inverse else _direct)(r, whole(power, "power", at_least=-r, at_most=MAX_POWER))


def _direct(times: int, power: int) -> Fraction:
    degree = times + power
    return (-1) ** degree * bernoulli_number(degree, times) / math.factorial(degree)


@cache
def _eliminated(times: int, power: int) -> Fraction:
    """Solve the series of S^times for J^times, and replace each lower integral in it in the same way."""
    if power <= -times:
        return Fraction(power == -times)
    lower = sum((_direct(times, -k) * _eliminated(k, power) for k in range(1, times)), Fraction(0))
    return -lower - (_direct(times, power) if power >= 0 else 0)


@guarded
def euler_sum(f: Function, x: Number, times: int = 1, *, derivatives: int = 1) -> mpf:
    """The approximation of `iterated_sum` by integrals of f, f itself and its first `derivatives` at x.

    f must be smooth and fall faster than any power. Source: Rufener (1953), (32).

    >>> mp.nstr(euler_sum(lambda u: mpf("0.9") ** u, 0, 2, derivatives=4), 10)
    '100.0'
    """
    r = whole(times, "times", at_least=1, at_most=MAX_TIMES)
    powers = range(-r, whole(derivatives, "derivatives", at_most=100) + 1)
    return mp.fsum(real(_direct(r, p)) * weyl_integral(f, x, -p) for p in powers if _direct(r, p))


def annuity_coefficients(order: int, continuous: bool) -> list[Fraction]:
    """The factors of mu + delta, of 1 and of the annuities of order 0 to `order` in `euler_annuity`."""
    times = whole(order, "order", at_most=MAX_TIMES - 1) + 1
    return [euler_coefficient(times, -k, inverse=continuous) for k in range(-1, times + 1)]


@settled
def euler_annuity(basis: Basis, age: Number, *, order: int = 1, continuous: bool = False) -> mpf:
    """The yearly `increasing_annuity` for life, approximated from the continuous ones and mu + delta.

    If `continuous`, the continuous one from the yearly ones. The order is whole, from 0 to 19; order 0
    gives Woolhouse's three terms. The error is small where l is smooth and mu + delta is small. Source:
    Rufener (1953), (37) and (38).

    >>> mp.nstr(euler_annuity(Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%"), 65), 7)
    '141.7113'
    """
    of_force, constant, *factors = map(real, annuity_coefficients(order, continuous))
    frequency = 1 if continuous else math.inf
    given = mp.fdot(
        factors, [increasing_annuity(basis, age, order=r, frequency=frequency) for r in range(len(factors))]
    )
    return given + constant + of_force * (force_of_mortality(basis, age) + basis.force_of_interest())
