"""Enclosures of the columns of a life table that count people and years."""

from flint import arb

from references.basis import Basis
from references.contracts import Contract
from references.exact import Number, bounded
from references.higher_orders import DEFAULT_RADIX
from verify.certify.annuities import life_expectancy
from verify.certify.enclosure import enclosed
from verify.certify.higher_orders import commutation_number
from verify.certify.mortality import death_probability

__all__ = ["central_death_rate", "deaths", "survivors", "years_lived"]


@enclosed
def survivors(
    basis: Basis, age: Number, *, radix: Number = DEFAULT_RADIX, radix_age: Number | None = None
) -> arb:
    """Encloses `references.survivors`.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124")
    >>> print(survivors(basis, age=65, digits=10))
    94144.14368
    """
    Contract.of(basis, age)
    return commutation_number.ball(basis.with_force_times(0), age, radix=radix, radix_age=radix_age)


@enclosed
def deaths(
    basis: Basis,
    age: Number,
    term: Number = 1,
    *,
    radix: Number = DEFAULT_RADIX,
    radix_age: Number | None = None,
) -> arb:
    """Encloses `references.deaths`.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124")
    >>> print(deaths(basis, age=65, digits=10))
    556.8298505
    """
    return survivors.ball(basis, age, radix=radix, radix_age=radix_age) * death_probability.ball(
        basis, age, term
    )


@enclosed
def years_lived(
    basis: Basis,
    age: Number,
    term: Number | None = 1,
    *,
    radix: Number = DEFAULT_RADIX,
    radix_age: Number | None = None,
) -> arb:
    """Encloses `references.years_lived`.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124")
    >>> print(years_lived(basis, age=65, digits=10))
    93870.67541
    """
    return survivors.ball(basis, age, radix=radix, radix_age=radix_age) * life_expectancy.ball(
        basis, age, term
    )


@enclosed
def central_death_rate(basis: Basis, age: Number, term: Number = 1) -> arb:
    """Encloses `references.central_death_rate`.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124")
    >>> print(central_death_rate(basis, age=65, digits=10))
    0.005931882860
    """
    bounded(term, "term", above=0)
    return death_probability.ball(basis, age, term) / life_expectancy.ball(basis, age, term)
