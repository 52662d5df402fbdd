"""Each inequality as the ratio of its smaller side to its positive larger side, and its conditions."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from math import factorial

from flint import arb

from verify.certify.proofs.approximations import linearisation_error, payments
from verify.certify.proofs.forms import Form, Unbounded, power_product
from verify.certify.proofs.lives import LEVEL, Life, Weight, polynomial
from verify.certify.proofs.remainders import euler_remainder
from verify.recheck.claims import AGES, Claim
from verify.recheck.kinds import WEIGHTS

# A condition holds where all that its function lists is positive.
CONDITIONS: dict[str, Callable[[Life], list[Form]]] = {
    "falling": lambda life: [life.force],
    "mortal": lambda life: [life.A + life.b],
    "interest": lambda life: [life.delta],
    "theta": lambda life: [life.decay, life.L - life.decay],
    "decay": lambda life: [life.decay],
    "stieltjes": lambda life: [life.L + life.decay],
}


class Values:
    """The present values that inequalities compare: yearly or continuous, as the claim has it."""

    def __init__(self, claim: Claim, life: Life) -> None:
        self.life, self.yearly, self.period = life, claim.is_yearly, claim.period
        self.r: int = claim.options.get("order", 0)
        self.splits, self.k = claim.splits, sum(claim.splits)
        self.x, self.mu = life.inputs["age"], life.A + life.b
        self._annuities = {-1: Form.of(1)}

    def _paid(self, weight: Weight) -> Form:
        return self.life.sum(weight) if self.yearly else self.life.integral(weight)

    def a(self, order: int) -> Form:
        if order not in self._annuities:
            self._annuities[order] = self._paid(polynomial(payments(order, self.yearly)))
        return self._annuities[order]

    def gompertz(self) -> Form:
        """The continuous annuity with A = 0 and without interest."""
        return replace(self.life, A=Form.of(0), delta=Form.of(0)).integral()

    def A(self, order: int) -> Form:
        """The death cover. It needs mu > 0, so that a yearly rate of death lies between 0 and 1."""
        life, benefit = self.life, polynomial(payments(order, self.yearly))
        if not life.years:
            # Rufener's (16) and (28): annuities vary far less with age than the deaths of one year do.
            return self.a(order - 1) - self.a(order) * (
                1 - (-life.delta).exp() if self.yearly else life.delta
            )
        if self.yearly:
            first = life.b * life.L.exp_tail(1)
            dying = Weight(
                lambda t: (1 - (-life.A - first * life.ageing(t)).exp()) * benefit.at(t), benefit.size, order
            )
            return life.sum(dying) * (-life.delta).exp()
        L = life.L.range.upper()

        def size(t: arb, radius: arb) -> arb:
            return (abs(life.A.range) + life.b.range * (L * (t + radius)).exp()) * benefit.size(t, radius)

        return life.integral(
            Weight(lambda t: (life.A + life.b * life.ageing(t)) * benefit.at(t), size, order, L)
        )


def _j_share(e: Form) -> Form:
    """Friedli's integral J over its limit 1/30 (lemma 15)."""
    return ((-e).exp_tail(3) - (-e).exp_tail(4) * 6 + (-e).exp_tail(5) * 12) * 60


def friedli_bound(life: Life, name: str, step: Fraction) -> Form:
    """Friedli's bound I, II, III or (70) of Woolhouse's remainder from payments `step` apart."""
    e = life.decay * step
    third = (life.lam + 4 * life.L.log()).exp() / life.decay * (step**4 / 30)
    if name == "III":
        return third
    first = third / (-e).exp_tail(1)
    if name == "I":
        return first
    return first * (1 - e / 2 + e**2 / 7 if name == "II" else _j_share(e))


def _friedli(name: str) -> Callable[[Values], list[Form]]:
    def ratios(v: Values) -> list[Form]:
        ratio = _over(euler_remainder(v.life, v.period, 2), friedli_bound(v.life, name, v.period))
        return [ratio, -ratio]

    return ratios


def _over(smaller: Form, larger: Form) -> Form:
    if not larger.range > 0:
        raise Unbounded
    return smaller / larger


def _log_convex(value: Callable[[int], Form], r: int, factor: Fraction) -> list[Form]:
    return [power_product((value(r), 2), (value(r + 1), -1), (value(r - 1), -1)) * (1 / factor)]


def _schwarz_annuity(v: Values) -> list[Form]:
    return _log_convex(v.a, v.r, Fraction(v.r + 1, v.r))


def _schwarz_assurance(v: Values) -> list[Form]:
    return _log_convex(v.A, v.r, Fraction(v.r + 1, v.r))


def _chebyshev(v: Values) -> list[Form]:
    return [power_product((v.a(v.r), 1), *((v.a(k - 1), -1) for k in v.splits), (v.a(v.r - v.k), -1))]


def _power(v: Values) -> list[Form]:
    return [power_product((v.a(v.r), 1), (v.a(0), -v.r - 1))]


def _product(v: Values) -> list[Form]:
    return [power_product((v.a(v.r), 1), *((v.a(j), Fraction(-2, v.r)) for j in range(v.r)))]


def _jensen(v: Values) -> list[Form]:
    return [power_product((v.a(0), v.r + 1), (v.a(v.r), -1)) / factorial(v.r + 1)]


def _yearly_jensen(v: Values) -> list[Form]:
    return [power_product(*((v.a(0) + j, 1) for j in range(v.r)), (v.a(v.r - 1), -1)) / factorial(v.r)]


def _below_perpetuity(v: Values) -> list[Form]:
    return [_over(v.a(0) * v.life.force, 1 - v.life.endowment)]


def _below_premium(v: Values) -> list[Form]:
    return [_over(v.mu * v.a(0), v.A(0))]


def _yearly_premium(v: Values) -> list[Form]:
    arrears = v.life.sum(replace(LEVEL, at=lambda t: int(t > 0)))
    discount = 1 - (-v.life.delta).exp()
    return [*_below_premium(v), _over(v.A(0) * arrears, v.a(0) * (1 - discount * arrears))]


def _difference(v: Values) -> list[Form]:
    return [v.a(0) * (v.life.force + v.life.b * v.life.L * v.a(0))]


def _by_c(v: Values) -> list[Form]:
    """Lemma 14, like the next two."""
    return [_over(v.x * v.life.force * v.a(0) + v.life.decay * v.a(1), v.x + v.a(0))]


def _three_components(v: Values) -> list[Form]:
    return [_over(v.life.decay * v.a(1), v.a(0) + v.x * (1 - v.life.force * v.a(0)))]


def _by_c_and_age(v: Values) -> list[Form]:
    [difference] = _difference(v)
    return [_over(v.x * difference + v.life.b * v.a(0) ** 2 + v.life.decay * v.a(1), v.x + v.a(0))]


def _mean_age(v: Values) -> list[Form]:
    """Lemma 16."""
    inputs, L, none = v.life.inputs, v.life.L, Form.of(0)
    weights = (Form.of(1), *(inputs.get(name, Form.of(1)) for name in WEIGHTS))
    lives = [
        (inputs[name] - v.x, weight) for name, weight in zip(AGES, weights, strict=True) if name in inputs
    ]
    whole = sum((weight for _, weight in lives), none)
    mean_gap = sum((gap * weight for gap, weight in lives), none) / whole
    growth = sum((((gap - mean_gap) * L).exp() * weight for gap, weight in lives), none) / whole
    excess = growth.log() / L
    return [1 - _over(excess, v.x + mean_gap + excess)]


# The smaller side of these is a remainder, or the ratio comes from one.
REMAINDER_RATIOS: dict[str, Callable[[Values], list[Form]]] = {
    "friedli1918.70": _friedli("70"),
    "friedli1918.bound-I": _friedli("I"),
    "friedli1918.72": _friedli("70"),
    "friedli1918.bound-II": _friedli("II"),
    "friedli1918.bound-III": _friedli("III"),
    "friedli1918.bound-IIa": _friedli("II"),
    "friedli1918.bound-IIIa": _friedli("III"),
    "iff1959.deviation-sign": lambda v: [1 - _over(linearisation_error(v.life, True), v.a(0))],
}
RATIOS: dict[str, Callable[[Values], list[Form]]] = {
    **REMAINDER_RATIOS,
    "friedli1918.II.26": _below_perpetuity,
    "friedli1918.II.single-premium-by-g": _below_perpetuity,
    "friedli1918.II.premium-by-g": _below_perpetuity,
    "friedli1918.II.27a": _below_perpetuity,
    "friedli1918.II.27b": _below_premium,
    "friedli1918.II.yearly-premium": _yearly_premium,
    "friedli1918.II.27c": lambda v: [_over(v.mu, v.life.force * v.A(0))],
    "friedli1918.II.temporary-by-g": _below_perpetuity,
    "friedli1918.II.28d": _below_perpetuity,
    "friedli1918.II.31": lambda v: [_over(Form.of(0), v.a(1))],
    "friedli1918.II.33": _below_perpetuity,
    "friedli1918.II.expectation-bounds": lambda v: [v.a(0) * v.life.A, _over(v.a(0), v.gompertz())],
    "friedli1918.II.s-bound": lambda v: [_over(v.life.b * v.a(1), v.gompertz())],
    "friedli1918.II.40": _by_c,
    "friedli1918.II.three-components": _three_components,
    "friedli1918.II.48a": _difference,
    "friedli1918.II.difference": _difference,
    "friedli1918.II.s-variation-falls": lambda v: [power_product((v.a(1), 1), (v.a(0), -2))],
    "friedli1918.II.52a": _by_c_and_age,
    "friedli1918.II.60d": lambda v: [_over(Form.of(1), v.a(0) * (v.life.force + v.life.L))],
    "friedli1918.J-bound": lambda v: [_j_share(v.life.decay)],
    "rufener1953.schwarz-annuity": _schwarz_annuity,
    "rufener1953.schwarz-assurance": _schwarz_assurance,
    "rufener1953.55": lambda v: _log_convex(v.a, v.r, Fraction(v.r + 2, v.r + 1)),
    "rufener1953.56a": _schwarz_annuity,
    "rufener1953.56b": _schwarz_assurance,
    "rufener1953.57-commutation": _chebyshev,
    "rufener1953.57": _chebyshev,
    "rufener1953.57-chain": _chebyshev,
    "rufener1953.58": _power,
    "rufener1953.59": _product,
    "rufener1953.annuity-force-bound": _below_perpetuity,
    "rufener1953.60": lambda v: [power_product((v.a(v.r), 1), (v.life.force, v.k), (v.a(v.r - v.k), -1))],
    "rufener1953.61-commutation": _chebyshev,
    "rufener1953.61": _chebyshev,
    "rufener1953.61-chain": _chebyshev,
    "rufener1953.62": _power,
    "rufener1953.63": _product,
    "rufener1953.66": _jensen,
    "rufener1953.67": _yearly_jensen,
    "rufener1953.68": _jensen,
    "rufener1953.69a": lambda v: _jensen(v) + _power(v),
    "rufener1953.69b": lambda v: _jensen(v) + _power(v),
    "rufener1959.jensen": _mean_age,
    "rufener1959.jensen-weighted": _mean_age,
}
