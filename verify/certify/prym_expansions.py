"""Enclosures of partial sums and convergents: of those numbers themselves, not of their limits."""

from typing import get_args

from flint import arb

from references.exact import Number, bounded, one_of
from references.prym import prym_arguments, require_no_pole
from references.prym_expansions import (
    MAX_SCHLOEMILCH_TERMS,
    PARTIAL_QUOTIENTS,
    ContinuedFraction,
    Series,
    convergent_arguments,
    folded,
    legendre_terms,
    schloemilch_coefficient,
    term_count,
)
from verify.certify.enclosure import ball, enclosed

__all__ = ["prym_p_series", "prym_q_convergent", "schloemilch_series"]


@enclosed
def prym_p_series(lam: Number, k: Number, terms: int, *, series: Series = "legendre") -> arb:
    """Encloses `references.prym_p_series`.

    >>> print(prym_p_series(lam="1.12372", k="-0.3941925", terms=10, digits=10))
    -3.890626080
    """
    limit, order = prym_arguments(lam, k)
    require_no_pole(order)
    alternating = one_of(series, "series", get_args(Series)) == "alternating"
    z, total = ball(limit), arb(0)
    for j in reversed(range(term_count(terms))):
        factor = ball(order + j)
        total = 1 / factor - z * total / (j + 1) if alternating else (1 + z * total) / factor
    return total * (ball(order) * z.log() - (0 if alternating else z)).exp()


@enclosed
def prym_q_convergent(
    lam: Number, k: Number, terms: int, *, fraction: ContinuedFraction = "nielsen-even"
) -> arb:
    """Encloses `references.prym_q_convergent`.

    >>> print(prym_q_convergent(lam="1.12372", k="-0.3941925", terms=10, digits=10))
    0.1462143970
    """
    limit, order, count = convergent_arguments(lam, k, terms, fraction)
    z, a = ball(limit), ball(order)
    top, bottom = folded(lambda j: PARTIAL_QUOTIENTS["legendre"](z, a, j), legendre_terms(count, fraction))
    return top / bottom * (a * z.log() - z).exp()


@enclosed
def schloemilch_series(lam: Number, terms: int) -> arb:
    """Encloses `references.schloemilch_series`.

    >>> print(schloemilch_series(lam=10, terms=5, digits=10))
    0.000004157124771
    """
    z, total = ball(bounded(lam, "lam", above=0)), arb(0)
    for j in reversed(range(term_count(terms, MAX_SCHLOEMILCH_TERMS))):
        total = (schloemilch_coefficient(j) + total) / (z + j)
    return total * (-z).exp()
