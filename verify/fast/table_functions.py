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
    """l(x), the number living out of `radix` at `radix_age`, by default the law's first age.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124")
    >>> survivors(basis, age=[65, 70]).round(1).tolist()
    [94144.1, 90662.9]
    """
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
    """d(x) = l(x) - l(x + n), the number who die within `term` years; l is as in `survivors`.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124")
    >>> deaths(basis, age=[65, 70]).round(3).tolist()
    [556.83, 944.103]
    """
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
    """L(x), the integral of l over `term` years; with an infinite term, T(x). l is as in `survivors`.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124")
    >>> years_lived(basis, age=[65, 70]).round(1).tolist()
    [93870.7, 90199.1]
    """
    return survivors(basis, age, radix=radix, radix_age=radix_age) * life_expectancy(basis, age, term)


@twin
def central_death_rate(basis: Basis, age: Numbers, term: Numbers = 1) -> Floats:
    """m(x) = d(x) / L(x), the deaths for each year lived within a `term` greater than 0.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124")
    >>> central_death_rate(basis, age=[65, 70]).round(8).tolist()
    [0.00593188, 0.01046688]
    """
    return death_probability(basis, age, term) / life_expectancy(basis, age, term)
