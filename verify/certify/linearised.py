"""Enclosures of Iff's approximations under Makeham's law, and of their errors."""

from flint import arb

from references.basis import Basis
from references.contracts import Contract
from references.exact import Frequency, Number, exact, payments_a_year
from references.linearised import is_exact, makeham_of, paid_time
from verify.certify.annuities import annuity
from verify.certify.enclosure import ARB, ball, enclosed

__all__ = ["conversion_factor", "linearised_annuity", "linearised_annuity_error", "linearised_reserve"]


def _mean_growth(x: arb) -> arb:
    """(exp(x) - 1) / x, for an x that may be zero."""
    return x.hypgeom_1f1(1, 2) if x.contains(0) else x.expm1() / x


@enclosed
def linearised_annuity(basis: Basis, age: Number, term: Number, *, frequency: Frequency = 1) -> arb:
    """Encloses `references.linearised_annuity`.

    >>> basis = Basis("makeham:s=0.99881,g=0.999896,c=1.116283", "2.5%")
    >>> print(linearised_annuity(basis, age=30, term=30, digits=10))
    20.82437944
    """
    life = Contract.of(basis, age, term, frequency=frequency)
    (A, B, log_c), time = makeham_of(basis).constants(ARB), ball(paid_time(life))
    if is_exact(life):
        return time

    def certain(force: arb) -> arb:
        return (
            time
            * _mean_growth(-force * time)
            / (_mean_growth(-force / life.per_year) if life.per_year else 1)
        )

    z, force = -B * (log_c * ball(life.age)).exp() / log_c, A + basis.force_of_interest(ARB)
    return (1 - z) * certain(force) + z * certain(force - log_c)


@enclosed
def linearised_annuity_error(
    basis: Basis, age: Number, term: Number, *, frequency: Frequency = 1, relative: bool = False
) -> arb:
    """Encloses `references.linearised_annuity_error`.

    >>> basis = Basis("makeham:s=0.99881,g=0.999896,c=1.116283", "2.5%")
    >>> print(linearised_annuity_error(basis, age=30, term=30, digits=10))
    0.005224875021
    """
    approximation = linearised_annuity.ball(basis, age, term, frequency=frequency)
    if is_exact(Contract.of(basis, age, term, frequency=frequency)):
        return arb(0)
    true = annuity.ball(basis, age, term, frequency=frequency)
    return (true - approximation) / (true if relative else 1)


@enclosed
def linearised_reserve(
    basis: Basis, age: Number, duration: Number, term: Number, *, frequency: Frequency = 1
) -> arb:
    """Encloses `references.linearised_reserve`.

    >>> basis = Basis("makeham:s=0.99881,g=0.999896,c=1.116283", "2.5%")
    >>> print(linearised_reserve(basis, age=30, duration=10, term=30, digits=10))
    0.2544225057
    """
    life = Contract.of(basis, age, term, frequency=frequency)
    elapsed, at_entry = life.elapsed(duration), linearised_annuity.ball(basis, age, term, frequency=frequency)
    if elapsed in (0, life.term):
        return arb(int(elapsed != 0))
    later = linearised_annuity.ball(basis, life.age + elapsed, paid_time(life) - elapsed, frequency=frequency)
    return 1 - later / at_entry


@enclosed
def conversion_factor(force: Number, *, frequency: Frequency = 1) -> arb:
    """Encloses `references.conversion_factor`.

    >>> print(conversion_factor(force="0.03", digits=10))
    1.015074999
    """
    per_year, k = payments_a_year(frequency), exact(force, "force")
    return arb(1) if per_year is None else 1 / _mean_growth(-ball(k / per_year))
