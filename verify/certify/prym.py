"""Enclosures of Prym's functions."""

from flint import acb, arb, ctx

from references.exact import Number
from references.prym import prym_arguments, require_no_pole
from verify.certify.enclosure import ball, enclosed
from verify.certify.quadrature import integrated

__all__ = ["prym_p", "prym_q", "prym_q_scaled"]

_MAX_PANELS = 400


def scaled_q(lam: arb, k: arb) -> arb:
    """exp(lam) lam^(-k) Q(lam, k) for balls."""
    # Gamma - P where that keeps enough digits: beside a pole, Arb's own Q can take minutes.
    if lam < ctx.prec // 8 and abs(k) < ctx.prec and (gamma := k.gamma()).is_finite():
        value = gamma * (lam - k * lam.log()).exp() - _scaled_p(lam, k)
        if value.is_finite() and value.rel_accuracy_bits() >= ctx.prec // 2:
            return value
    for factor in (1, 3):
        # Arb's own algorithms cancel in the middle range, and fail on a ball of k that holds a pole.
        with ctx.workprec(factor * ctx.prec):
            value = lam.gamma_upper(k) * (lam - k * lam.log()).exp()
        if value.is_finite() and value.rel_accuracy_bits() >= ctx.prec // 2:
            return value
    return _by_integral(lam, k)


def _scaled_p(lam: arb, k: arb) -> arb:
    """Legendre's series, the sum of lam^j / (k (k + 1) ... (k + j)). Arb's 1F1 can stall on it."""
    total, term, j, small = arb(0), 1 / k, 0, arb(2) ** -ctx.prec
    while term.is_finite():
        j += 1
        # Once k + j > lam the ratios fall, so a geometric series bounds the rest.
        if j % 4 == 0 and k + j > lam:
            tail = (term / (1 - lam / (k + j))).abs_upper()
            if tail <= small * total.abs_upper():
                return total + arb(0, tail)
        total, term = total + term, term * lam / (k + j)
    return term


def _by_integral(lam: arb, k: arb) -> arb:
    """The integral of exp(k u - lam (e^u - 1)) over u > 0. Its exponent is concave, which bounds the tail."""

    def integrand(u: acb, _: bool) -> acb:
        return (k * u - lam * u.expm1()).exp()

    total, a, small = arb(0), arb(0), arb(2) ** -ctx.prec
    width = (4 / (abs(lam - k) + lam.sqrt() + 1)).mid()
    for _ in range(_MAX_PANELS):
        b = (a + width.max(a / 2)).mid()
        total += integrated(integrand, a, b, total.abs_lower() * small)
        slope = lam * b.exp() - k
        if slope > 0 and (tail := (integrand(b, False) / slope).upper()) <= small * total.abs_upper():
            return total + arb(0, tail)
        if not total.is_finite():
            break
        a = b
    return arb.nan()


@enclosed
def prym_q_scaled(lam: Number, k: Number) -> arb:
    """Encloses `references.prym_q_scaled`.

    >>> print(prym_q_scaled(lam="0.5", k="-0.42", digits=10))
    0.7191953359
    """
    return scaled_q(*map(ball, prym_arguments(lam, k)))


@enclosed
def prym_q(lam: Number, k: Number) -> arb:
    """Encloses `references.prym_q`.

    >>> print(prym_q(lam="0.5", k="-0.42", digits=10))
    0.5836227592
    """
    limit, order = map(ball, prym_arguments(lam, k))
    return scaled_q(limit, order) * (order * limit.log() - limit).exp()


@enclosed
def prym_p(lam: Number, k: Number) -> arb:
    """Encloses `references.prym_p`.

    >>> print(prym_p(lam="0.5", k="-0.42", digits=10))
    -4.242980533
    """
    limit, order = prym_arguments(lam, k)
    require_no_pole(order)
    z, a = ball(limit), ball(order)
    power = (a * z.log() - z).exp()
    # Arb's own P alternates and cancels. Legendre's series does not, and for large lam nor does Gamma - Q.
    if limit > abs(order) + ctx.prec:
        return a.gamma() - scaled_q(z, a) * power
    return power * _scaled_p(z, a)
