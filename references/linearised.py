"""Iff's approximations under Makeham's law, with their true errors.

Discounted survival is (s v)^t exp(w), with w = c^x (c^t - 1) ln g. Keeping the first order in ln g
replaces exp(w) by 1 + w, and leaves two annuities-certain. The result is never too large.
"""

from collections.abc import Callable
from fractions import Fraction

from mpmath import mp, mpf

from references.annuities import annuity
from references.basis import Basis
from references.contracts import Contract
from references.errors import InputError
from references.exact import Frequency, Number, exact, payments_a_year
from references.laws.makeham import Makeham
from references.precision import MPMATH, guarded, real, settled

__all__ = ["conversion_factor", "linearised_annuity", "linearised_annuity_error", "linearised_reserve"]


def makeham_of(basis: Basis) -> Makeham:
    """The law of a basis that the approximation applies to."""
    if not isinstance(basis, Basis) or not isinstance(basis.law, Makeham) or basis.select is not None:
        raise InputError("basis must have Makeham's law, without selection, for the linearised values")
    if basis.law.growth == 0:
        raise InputError("basis must have B > 0 and c other than 1 for the linearised values")
    return basis.law


def paid_time(life: Contract) -> Fraction:
    """The term, lengthened to the end of the period of its last payment in advance."""
    if life.term is None:
        raise InputError("term must be finite for the linearised values")
    return life.term if life.per_year is None else Fraction(-(-life.term * life.per_year // 1), life.per_year)


def is_exact(life: Contract) -> bool:
    """Whether no payment falls after time 0, so that the approximation has nothing to miss."""
    return paid_time(life) <= (Fraction(1, life.per_year) if life.per_year else 0)


def _certain(time: Fraction, per_year: int | None) -> Callable[[mpf], mpf]:
    def value(force: mpf) -> mpf:
        if not force:
            return real(time)
        return -mp.expm1(-force * real(time)) / (
            -per_year * mp.expm1(-force / per_year) if per_year else force
        )

    return value


def _linearised(basis: Basis, life: Contract) -> mpf:
    A, B, log_c = makeham_of(basis).constants(MPMATH)
    z, force = -B * mp.exp(log_c * real(life.age)) / log_c, A + basis.force_of_interest()
    if is_exact(life):
        return real(paid_time(life))
    certain = _certain(paid_time(life), life.per_year)
    return (1 - z) * certain(force) + z * certain(force - log_c)


@settled
def linearised_annuity(basis: Basis, age: Number, term: Number, *, frequency: Frequency = 1) -> mpf:
    """Iff's approximation of a temporary life annuity by two annuities-certain.

    It is (1 - z) a(s v) + z a(s c v), where z = c^x ln g and a(p) is the annuity-certain at the discount p.
    It approximates `annuity` in advance for a finite term under Makeham's law, well while
    |z| (c^n - 1) is small; for long terms it turns negative. Source: Iff (1959), section 2 e).

    >>> basis = Basis(Makeham(s="0.998810", g="0.999896", c="1.116283"), "2.5%")
    >>> mp.nstr(linearised_annuity(basis, 30, 30), 8), mp.nstr(annuity(basis, 30, 30), 8)
    ('20.824379', '20.829604')
    """
    return _linearised(basis, Contract.of(basis, age, term, frequency=frequency))


@settled
def linearised_annuity_error(
    basis: Basis, age: Number, term: Number, *, frequency: Frequency = 1, relative: bool = False
) -> mpf:
    """`annuity` minus `linearised_annuity`, which is never negative; if `relative`, over the annuity.

    Iff's deviation in per mille is 1000 times the relative error. Source: Iff (1959), section 2 e).
    """
    life = Contract.of(basis, age, term, frequency=frequency)
    approximation = _linearised(basis, life)
    if is_exact(life):
        return 0
    true = annuity(basis, life.age, life.term, frequency=frequency)
    return (true - approximation) / (true if relative else 1)


@settled
def linearised_reserve(
    basis: Basis, age: Number, duration: Number, term: Number, *, frequency: Frequency = 1
) -> mpf:
    """The endowment `reserve` 1 - a(x + t, n - t) / a(x, n), with `linearised_annuity` for both annuities.

    Source: Iff (1959), section 2 e), for the annuities. Putting them into the reserve is our own step.
    """
    life = Contract.of(basis, age, term, frequency=frequency)
    elapsed, at_entry = life.elapsed(duration), _linearised(basis, life)
    if elapsed in (0, life.term):
        return int(elapsed != 0)
    later = Contract.of(basis, life.age + elapsed, paid_time(life) - elapsed, frequency=frequency)
    return 1 - _linearised(basis, later) / at_entry


@guarded
def conversion_factor(force: Number, *, frequency: Frequency = 1) -> mpf:
    """k / (m (1 - exp(-k / m))): the annuity in advance over the continuous one at a constant `force`.

    k is the force of interest plus a mean force of mortality. Source: Iff (1959), section 2 e).

    >>> mp.nstr(conversion_factor("0.03"), 6)
    '1.01507'
    """
    per_year, k = payments_a_year(frequency), exact(force, "force")
    return mpf(1) if per_year is None or k == 0 else -real(k / per_year) / mp.expm1(-real(k / per_year))
