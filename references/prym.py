"""Prym's functions: the incomplete gamma functions, not regularised, limit first and order second."""

from fractions import Fraction

from mpmath import mp, mpf
from mpmath.libmp import NoConvergence

from references.errors import InputError
from references.exact import Number, bounded
from references.precision import expm1, real, settled
from references.quadrature import integral

__all__ = ["prym_p", "prym_q", "prym_q_scaled"]

MAX_ORDER = 1_000_000
_LARGE_ORDER = 40


def prym_arguments(lam: Number, k: Number) -> tuple[Fraction, Fraction]:
    """The exact limit and order, checked."""
    return bounded(lam, "lam", above=0), bounded(k, "k", at_least=-MAX_ORDER, at_most=MAX_ORDER)


def require_no_pole(k: Fraction) -> None:
    """Refuse the orders at which P and the gamma function have poles."""
    if k <= 0 and k.denominator == 1:
        raise InputError(f"k must not be 0, -1, -2, ..., where the function has its poles; not {k}")


@settled
def prym_q(lam: Number, k: Number) -> mpf:
    """Q(lam, k), the integral of exp(-u) u^(k-1) from lam > 0 to infinity, for any real k.

    Most libraries take the order first. Source: Friedli (1918), part II, (6).

    >>> mp.nstr(prym_q(950, -950), 15)
    '2.01348914951687e-3245'
    """
    limit, order = prym_arguments(lam, k)
    with mp.extraprec(max(mp.mag(real(limit)), 0)):
        power = real(limit) ** real(order) * mp.exp(-real(limit))
    return scaled_q(real(limit), real(order)) * power


@settled
def prym_q_scaled(lam: Number, k: Number) -> mpf:
    """exp(lam) lam^(-k) Q(lam, k): Makeham's continuous annuity times ln c. It stays of moderate size.

    Source: Friedli (1918), part II, (7).
    """
    return scaled_q(*map(real, prym_arguments(lam, k)))


def scaled_q(lam: mpf, k: mpf) -> mpf:
    """`prym_q_scaled` at the current precision, without checks or guard digits."""
    if k >= -_LARGE_ORDER and lam < 1e6:
        try:
            return mp.exp(lam) * lam**-k * mp.gammainc(k, lam)
        except (NoConvergence, ValueError, ZeroDivisionError):
            pass  # mpmath's hypergeometric forms give up where they cancel; the integral does not
    scale = 4 / (abs(lam - k) + mp.sqrt(lam) + 1)
    return integral(lambda u: mp.exp(k * u - lam * expm1(u)), 0, mp.inf, scale=scale)


@settled
def prym_p(lam: Number, k: Number) -> mpf:
    """P(lam, k) = Gamma(k) - Q(lam, k); for k > 0 the integral of exp(-u) u^(k-1) from 0 to lam.

    It has poles at k = 0, -1, -2, ... Source: Friedli (1918), part II, (6) and (11).

    >>> mp.nstr(prym_p(1, 1), 15)
    '0.632120558828558'
    """
    limit, order = prym_arguments(lam, k)
    require_no_pole(order)
    to_pole = abs(order - min(round(order), 0))
    with mp.extraprec(max(-mp.mag(real(to_pole)), 0)):
        z, a = real(limit), real(order)
        if limit > abs(order) + mp.prec:
            return mp.gamma(a) - prym_q(limit, order)
        return z**a * mp.exp(-z) / a * mp.hyp1f1(1, a + 1, z, maxterms=10 * MAX_ORDER)
