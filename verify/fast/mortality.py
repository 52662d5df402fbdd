"""Probabilities of living and dying, over arrays. The basis's interest plays no part in them."""

from references.basis import Basis
from verify.fast.arrays import Numbers, blockwise, twin, years
from verify.fast.constants import Floats
from verify.fast.lives import Lives, require_basis

__all__ = ["death_probability", "force_of_mortality", "survival"]


@twin
def force_of_mortality(basis: Basis, age: Numbers) -> Floats:
    """mu(x) = -l'(x) / l(x); at a whole age of a life table, its value just after.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124")
    >>> force_of_mortality(basis, age=[65, 70]).round(8).tolist()
    [0.00560485, 0.00988063]
    """
    require_basis(basis)
    return blockwise(lambda x: Lives.of(basis, x).force(), age=age)


@twin
def survival(basis: Basis, age: Numbers, term: Numbers = 1) -> Floats:
    """The probability l(x + t) / l(x) that a person aged x lives for `term` more years.

    >>> survival(Basis("demoivre:omega=100"), [60, 95, -1], 10).tolist()
    [0.75, 0.0, nan]
    """
    require_basis(basis)
    return blockwise(lambda x, t: Lives.of(basis, x).survival(years(t, "term")), age=age, term=term)


@twin
def death_probability(basis: Basis, age: Numbers, term: Numbers = 1) -> Floats:
    """The probability 1 - l(x + t) / l(x) that a person aged x dies within `term` years.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124")
    >>> death_probability(basis, age=[65, 70]).round(8).tolist()
    [0.00591465, 0.01041333]
    """
    require_basis(basis)
    return blockwise(lambda x, t: Lives.of(basis, x).death_probability(years(t, "term")), age=age, term=term)
