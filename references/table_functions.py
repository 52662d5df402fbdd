"""The columns of a life table that count people and years. Interest plays no part in them."""

from mpmath import mpf

from references.annuities import life_expectancy
from references.basis import Basis
from references.contracts import Contract
from references.exact import Number, bounded
from references.higher_orders import DEFAULT_RADIX, commutation_number
from references.mortality import survival
from references.precision import guarded, settled

__all__ = ["central_death_rate", "deaths", "survivors", "years_lived"]


@guarded
def survivors(
    basis: Basis, age: Number, *, radix: Number = DEFAULT_RADIX, radix_age: Number | None = None
) -> mpf:
    """l(x), the number living out of `radix` at `radix_age`, by default the law's first age.

    Source: Human Life-Table Database, Explanation of Data Files.

    >>> print(survivors(Basis("demoivre:omega=100"), 75))
    25000.0
    """
    Contract.of(basis, age)
    return commutation_number(basis.with_force_times(0), age, radix=radix, radix_age=radix_age)


@settled
def deaths(
    basis: Basis,
    age: Number,
    term: Number = 1,
    *,
    radix: Number = DEFAULT_RADIX,
    radix_age: Number | None = None,
) -> mpf:
    """d(x) = l(x) - l(x + n), the number who die within `term` years; l is as in `survivors`.

    Source: Human Life-Table Database, Explanation of Data Files.
    """
    living = survivors(basis, age, radix=radix, radix_age=radix_age)
    return living - living * survival(basis, age, term)


@guarded
def years_lived(
    basis: Basis,
    age: Number,
    term: Number | None = 1,
    *,
    radix: Number = DEFAULT_RADIX,
    radix_age: Number | None = None,
) -> mpf:
    """L(x), the integral of l over `term` years; with an infinite term, T(x). l is as in `survivors`.

    Source: Human Life-Table Database, Explanation of Data Files.
    """
    return survivors(basis, age, radix=radix, radix_age=radix_age) * life_expectancy(basis, age, term)


@guarded
def central_death_rate(basis: Basis, age: Number, term: Number = 1) -> mpf:
    """m(x) = d(x) / L(x), the deaths for each year lived within a `term` greater than 0.

    Source: Human Life-Table Database, Explanation of Data Files.
    """
    bounded(term, "term", above=0)
    own = Contract.of(basis, age).basis
    return deaths(own, age, term, radix_age=age) / years_lived(own, age, term, radix_age=age)
