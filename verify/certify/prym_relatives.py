"""Enclosures of S, the exponential integral and Kramp's function."""

from flint import arb, ctx

from references.exact import Number, bounded
from references.prym import prym_arguments
from references.prym_relatives import MAX_KRAMP
from verify.certify.enclosure import ball, enclosed
from verify.certify.prym import scaled_q

__all__ = ["exponential_integral", "kramp", "prym_s"]


@enclosed
def prym_s(lam: Number, k: Number) -> arb:
    """Encloses `references.prym_s`.

    S is exp(-lam) lam^k times the slope in k of the scaled Q. That function is an integral of
    exponentials in k, hence convex, so the slope lies between the difference quotients on either side.

    >>> print(prym_s(lam="0.12539", k="-0.3941925", digits=10))
    2.238490803
    """
    limit, order = prym_arguments(lam, k)
    step = arb(2) ** -ctx.prec
    # The quotient loses the bits of the step once, and Gamma - P twice more beside a pole.
    with ctx.workprec(4 * ctx.prec + 128):
        z, a = ball(limit), ball(order)
        before, here, after = (scaled_q(z, a + j * step) for j in (-1, 0, 1))
        return (here - before).union(after - here) / step * (a * z.log() - z).exp()


@enclosed
def exponential_integral(lam: Number) -> arb:
    """Encloses `references.exponential_integral`.

    >>> print(exponential_integral(lam=10, digits=10))
    0.000004156968930
    """
    return -(-ball(bounded(lam, "lam", above=0))).ei()


@enclosed
def kramp(z: Number) -> arb:
    """Encloses `references.kramp`.

    >>> print(kramp(z="1.5", digits=10))
    0.03003853183
    """
    return arb.pi().sqrt() / 2 * ball(bounded(z, "z", at_least=-MAX_KRAMP, at_most=MAX_KRAMP)).erfc()
