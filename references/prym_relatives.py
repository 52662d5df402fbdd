"""Functions akin to Prym's Q: its logarithmic moment S, the exponential integral and Kramp's function."""

from mpmath import mp, mpf

from references.exact import Number, bounded
from references.precision import expm1, guarded, real, settled
from references.prym import prym_arguments
from references.quadrature import integral

__all__ = ["exponential_integral", "kramp", "prym_s"]

MAX_KRAMP = 1_000_000


@guarded
def prym_s(lam: Number, k: Number) -> mpf:
    """S(lam, k), the integral of exp(-u) u^(k-1) ln(u / lam) from lam > 0 to infinity, for any real k.

    It equals dQ/dk - Q ln lam, and is to Makeham's increasing annuity what Q is to the level one.
    Source: Friedli (1918), part II, (29a) and (30).

    >>> mp.nstr(prym_s(10, 1), 10), mp.nstr(exponential_integral(10), 10)
    ('4.15696893e-6', '4.15696893e-6')
    """
    limit, order = prym_arguments(lam, k)
    z, a = real(limit), real(order)
    moment = integral(
        lambda u: u * mp.exp(a * u - z * expm1(u)), 0, mp.inf, scale=8 / (abs(z - a) + mp.sqrt(z) + 4)
    )
    with mp.extraprec(max(mp.mag(z), 0) + max(mp.mag(a), 0)):
        return moment * real(limit) ** real(order) * mp.exp(-real(limit))


@settled
def exponential_integral(lam: Number) -> mpf:
    """E1(lam) = Q(lam, 0) for lam > 0. Older texts write -li(exp(-lam)).

    Source: Friedli (1918), part II, (16).
    """
    return mp.e1(real(bounded(lam, "lam", above=0)))


@settled
def kramp(z: Number) -> mpf:
    """The integral of exp(-u^2) from any real z to infinity: sqrt(pi)/2 erfc(z).

    Source: Friedli (1918), part II, section 3.

    >>> mp.nstr(kramp(0) ** 2 * 4, 15)
    '3.14159265358979'
    """
    return mp.sqrt(mp.pi) / 2 * mp.erfc(real(bounded(z, "z", at_least=-MAX_KRAMP, at_most=MAX_KRAMP)))
