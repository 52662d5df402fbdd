"""Prym's functions over arrays, within an ulp for every limit and order."""

from functools import partial

from verify.fast.arrays import Numbers, parts, twin
from verify.fast.constants import Floats
from verify.fast.double import Double, through
from verify.fast.threads import mapped

__all__ = ["prym_p", "prym_q", "prym_q_scaled"]

_GRAIN = 1 << 10


def _evaluated(which: str, lam: Numbers, k: Numbers) -> Floats:
    from verify.fast.kernels import prym_pairs

    loop = partial(prym_pairs.prym, getattr(prym_pairs, which))
    return mapped(loop, _GRAIN, lam=parts(lam, "lam")[0], k=parts(k, "k")[0])


@twin
def prym_q(lam: Numbers, k: Numbers) -> Floats:
    """Q(lam, k), the integral of exp(-u) u^(k-1) from lam > 0 to infinity, for |k| up to a million.

    >>> prym_q(1, [1, 0, -1]).round(6).tolist()
    [0.367879, 0.219384, 0.148496]
    """
    return _evaluated("Q", lam, k)


@twin
def prym_q_scaled(lam: Numbers, k: Numbers) -> Floats:
    """exp(lam) lam^(-k) Q(lam, k), which stays of moderate size where its factors overflow.

    >>> prym_q_scaled(lam=0.5, k=-0.42).round(6).item()
    0.719195
    """
    return _evaluated("SCALED_Q", lam, k)


@twin
def prym_p(lam: Numbers, k: Numbers) -> Floats:
    """P(lam, k) = Gamma(k) - Q(lam, k). NaN at the poles k = 0, -1, -2, ...

    For k < 0 it has zeros. Where Gamma and Q agree to 32 bits the result is NaN too, not noise.

    >>> prym_p(lam=0.5, k=-0.42).round(5).item()
    -4.24298
    """
    return _evaluated("P", lam, k)


def log_scaled_q(log_lam: Double, k: Double) -> Double:
    """The logarithm of `prym_q_scaled`, from that of lam, to some 24 digits: for twins that cancel."""
    from verify.fast.kernels import prym_pairs

    return through(prym_pairs.log_scaled_q_of_logs, log_lam, k)
