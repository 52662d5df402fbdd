"""The columns of a life table that count people and years, over arrays."""

from references.basis import Basis
from references.higher_orders import DEFAULT_RADIX
from verify.fast.annuities import life_expectancy
from verify.fast.arrays import Numbers, twin
from verify.fast.constants import Floats
from verify.fast.higher_orders import commutation_number
from verify.fast.lives import require_basis
from verify.fast.mortality import death_probability

__all__ = ["central_death_rate", "deaths", "survivors", "years_lived"]


@twin
def survivors(
    basis: Basis, age: Numbers, *, radix: Numbers = DEFAULT_RADIX, radix_age: Numbers | None = None
) -> Floats:
    """l(x), the number living out of `radix` at `radix_age`, by default the law's first age."""
    require_basis(basis)
    return commutation_number(basis.with_force_times(0), age, radix=radix, radix_age=radix_age)


@twin
def deaths(
    basis: Basis,
    age: Numbers,
    term: Numbers = 1,
    *,
    radix: Numbers = DEFAULT_RADIX,
    radix_age: Numbers | None = None,
) -> Floats:
    """d(x) = l(x) - l(x + n), the number who die within `term` years; l is as in `survivors`."""
    return survivors(basis, age, radix=radix, radix_age=radix_age) * death_probability(basis, age, term)


@twin
def years_lived(
    basis: Basis,
    age: Numbers,
    term: Numbers | None = 1,
    *,
    radix: Numbers = DEFAULT_RADIX,
    radix_age: Numbers | None = None,
) -> Floats:
    """L(x), the integral of l over `term` years; with an infinite term, T(x). l is as in `survivors`."""
    return survivors(basis, age, radix=radix, radix_age=radix_age) * life_expectancy(basis, age, term)


@twin
def central_death_rate(basis: Basis, age: Numbers, term: Numbers = 1) -> Floats:
    """m(x) = d(x) / L(x), the deaths for each year lived within a `term` greater than 0."""
    return death_probability(basis, age, term) / life_expectancy(basis, age, term)
