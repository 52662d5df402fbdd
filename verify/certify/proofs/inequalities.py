"""Each inequality as pairs of a smaller and a larger side, and the conditions under which it is stated."""

from collections.abc import Callable
from fractions import Fraction
from math import factorial, prod
from typing import Any, TypeAlias

from flint import arb

from verify.certify.proofs.approximations import linearisation_error, payments
from verify.certify.proofs.forms import Form
from verify.certify.proofs.lives import Life, Weight, polynomial
from verify.certify.proofs.remainders import euler_remainder
from verify.recheck.claims import Claim

Pairs: TypeAlias = list[tuple[Any, Any]]

# A condition holds where all that its function lists is positive.
CONDITIONS: dict[str, Callable[[Life], list[Form]]] = {
    "falling": lambda life: [life.force],
    "mortal": lambda life: [life.A + life.b],
    "interest": lambda life: [life.delta],
    "theta": lambda life: [life.decay, life.L - life.decay],
    "stieltjes": lambda life: [life.L + life.decay],
}


class Values:
    """The present values that inequalities compare: yearly or continuous, as the claim has it."""

    def __init__(self, claim: Claim, life: Life) -> None:
        self.life, self.yearly, self.period = life, claim.is_yearly, claim.period
        self.r: int = claim.options.get("order", 0)
        self.k: int = claim.options.get("split", 0)
        self.mu = life.A + life.b
        self._annuities = {-1: Form.of(1)}

    def _paid(self, weight: Weight) -> Form:
        return self.life.sum(weight) if self.yearly else self.life.integral(weight)

    def a(self, order: int) -> Form:
        if order not in self._annuities:
            self._annuities[order] = self._paid(polynomial(payments(order, self.yearly)))
        return self._annuities[order]

    def A(self, order: int) -> Form:
        """The death cover. It needs mu > 0, so that a yearly rate of death lies between 0 and 1."""
        life, benefit = self.life, polynomial(payments(order, self.yearly))
        if self.yearly:
            first = life.b * life.L.exp_tail(1)
            dying = Weight(
                lambda t: (1 - (-life.A - first * life.ageing(t)).exp()) * benefit.at(t), benefit.size, order
            )
            return life.sum(dying) * (-life.delta).exp()
        L = life.L.range.upper()

        def size(t: arb, radius: arb) -> arb:
            return (abs(life.A.range) + life.b.range * (L * (t + radius)).exp()) * benefit.size(t, radius)

        return life.integral(Weight(lambda t: (life.A + life.b * life.ageing(t)) * benefit.at(t), size, order, L))


def friedli_bound(life: Life, name: str, step: Fraction) -> Form:
    """Friedli's bound I, II or III of Woolhouse's remainder from payments `step` apart."""
    e = life.decay * step
    common = (life.lam + 4 * life.L.log()).exp() / life.decay * (step**4 / 30)
    if name == "III":
        return common
    return common / (-e).exp_tail(1) * (1 - e / 2 + e**2 / 7 if name == "II" else 1)


def _friedli(name: str) -> Callable[[Values], Pairs]:
    def sides(v: Values) -> Pairs:
        remainder, bound = euler_remainder(v.life, v.period, 2), friedli_bound(v.life, name, v.period)
        return [(remainder, bound), (-remainder, bound)]

    return sides


def _log_convex(value: Callable[[int], Form], r: int, factor: Fraction) -> Pairs:
    return [(value(r) ** 2, value(r + 1) * value(r - 1) * factor)]


def _schwarz_annuity(v: Values) -> Pairs:
    return _log_convex(v.a, v.r, Fraction(v.r + 1, v.r))


def _schwarz_assurance(v: Values) -> Pairs:
    return _log_convex(v.A, v.r, Fraction(v.r + 1, v.r))


def _chebyshev(v: Values) -> Pairs:
    return [(v.a(v.r), v.a(v.k - 1) * v.a(v.r - v.k))]


def _power(v: Values) -> Pairs:
    return [(v.a(v.r), v.a(0) ** (v.r + 1))]


def _product(v: Values) -> Pairs:
    return [(v.a(v.r), (sum((v.a(j).log() for j in range(v.r)), Form.of(0)) * Fraction(2, v.r)).exp())]


def _jensen(v: Values) -> Pairs:
    return [(v.a(0) ** (v.r + 1) / factorial(v.r + 1), v.a(v.r))]


def _below_perpetuity(v: Values) -> Pairs:
    return [(v.a(0) * v.life.force, 1 - v.life.endowment)]


SIDES: dict[str, Callable[[Values], Pairs]] = {
    "rufener1953.schwarz-annuity": _schwarz_annuity,
    "rufener1953.schwarz-assurance": _schwarz_assurance,
    "rufener1953.55": lambda v: _log_convex(v.a, v.r, Fraction(v.r + 2, v.r + 1)),
    "rufener1953.56a": _schwarz_annuity,
    "rufener1953.56b": _schwarz_assurance,
    "rufener1953.57": _chebyshev,
    "rufener1953.58": _power,
    "rufener1953.59": _product,
    "rufener1953.annuity-force-bound": _below_perpetuity,
    "rufener1953.60": lambda v: [(v.a(v.r) * v.life.force**v.k, v.a(v.r - v.k))],
    "rufener1953.61": _chebyshev,
    "rufener1953.62": _power,
    "rufener1953.63": _product,
    "rufener1953.66": _jensen,
    "rufener1953.67": lambda v: [(prod((v.a(0) + j) / (j + 1) for j in range(v.r)), v.a(v.r - 1))],
    "rufener1953.68": _jensen,
    "rufener1953.69a": lambda v: _jensen(v) + _power(v),
    "rufener1953.69b": lambda v: _jensen(v) + _power(v),
    "friedli1918.II.27a": _below_perpetuity,
    "friedli1918.II.27b": lambda v: [(v.mu * v.a(0), v.A(0))],
    "friedli1918.II.27c": lambda v: [(v.mu / v.life.force, v.A(0))],
    "friedli1918.II.28d": _below_perpetuity,
    "friedli1918.II.33": _below_perpetuity,
    "friedli1918.II.60d": lambda v: [(1, v.a(0) * (v.life.force + v.life.L))],
    "friedli1918.II.difference": lambda v: [(v.a(0) * (v.life.force + v.life.b * v.life.L * v.a(0)), 1)],
    "friedli1918.bound-I": _friedli("I"),
    "friedli1918.bound-II": _friedli("II"),
    "friedli1918.bound-III": _friedli("III"),
    "friedli1918.bound-IIa": _friedli("II"),
    "friedli1918.bound-IIIa": _friedli("III"),
    "iff1959.deviation-sign": lambda v: [(1 - linearisation_error(v.life, True) / v.a(0), 1)],
}
