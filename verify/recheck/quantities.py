"""The quantity that each claim bounds, on one box (lemmas 6 to 16). Errors may lose their sign."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from math import comb, factorial
from typing import Any

from verify.recheck.claims import Claim, Ranges
from verify.recheck.intervals import ONE, UNIT, Interval, Model, TooWide, exp, iv, model, top, total
from verify.recheck.kinds import OTHER_AGES, WEIGHTS
from verify.recheck.survival import Benefit, Survival, constants, polynomial

_LEVEL = polynomial([1])
_YEAR = Fraction(1)


class Values:
    """What the formulas of one claim draw on."""

    def __init__(self, claim: Claim, box: Ranges, level: int, degree: int) -> None:
        self.given = {name: Model.input(*box[name], position, degree) for position, name in enumerate(box)}
        self.A, self.delta, self.b, self.L = constants(self.given)
        self.f = Survival(self.A + self.delta, self.b, self.L, self.given.get("term"), box, level)
        self.claim, self.box, self.h, self.yearly = claim, box, claim.period, claim.is_yearly
        self.n, self.r = claim.options.get("terms", 0), claim.options.get("order", 0)
        self.k, self.x = sum(claim.splits), self.given["age"]
        self.mu, self.kappa = self.A + self.b, self.f.eps + self.b
        self.a = cache(self._annuity)

    def paid(self, benefit: Benefit, f: Survival | None = None) -> Model:
        return (f or self.f).summed(benefit) if self.yearly else (f or self.f).integrated(benefit)

    def payments(self, order: int) -> list[Fraction]:
        """The coefficients of (t + 1) ... (t + order) / order!, or of t^order / order!."""
        product = [1]
        for shift in range(1, order + 1):
            product = [p + q * shift * self.yearly for p, q in zip([0, *product], [*product, 0], strict=True)]
        return [Fraction(p, factorial(order)) for p in product]

    def _annuity(self, order: int) -> Model:
        return model(1) if order < 0 else self.paid(polynomial(self.payments(order)))

    def cover(self, order: int) -> Model:
        discount, amount, L = (-self.delta).exp(), polynomial(self.payments(order)), self.L
        if not self.f.term:
            return self.a(order - 1) - (1 - discount if self.yearly else self.delta) * self.a(order)
        b = self.b * L.phi(1) if self.yearly else self.b

        def rate(t: Any) -> Model:
            hazard = self.A + b * (L * t).exp()
            return (1 - (-hazard).exp() if self.yearly else hazard) * amount.paid(t)

        def majorant(t: Interval, r: Interval) -> Interval:
            return (abs(self.A.values) + b.values.b * exp(L.values.b * (t + r))) * amount.majorant(t, r)

        if self.yearly:
            return discount * self.paid(amount._replace(paid=rate))
        return self.paid(Benefit(rate, majorant, order, L.values.b))

    def bare(self) -> Model:
        """The annuity with A = 0 and without interest."""
        return self.paid(_LEVEL, self.f.variant(model(0), self.b))

    def at_new_rate(self) -> Survival:
        return self.f.variant(self.A + (self.given["new_interest"] + 1).log(), self.b)

    def approximated(self) -> Model:
        """The true value, by which a relative error is divided."""
        if self.claim.kind in ("woolhouse", "udd") and self.h != 1:
            return self.f.integrated(_LEVEL) + self.f.remainder(self.h, 0)
        return self.paid(_LEVEL, self.at_new_rate()) if self.claim.kind == "iff-series" else self.a(self.r)


def _woolhouse(v: Values) -> Model:
    error = v.f.remainder(v.h, v.n - 1) - v.f.remainder(_YEAR, v.n - 1)
    if v.claim.options["force"] == "estimated":
        survivors, b = v.f.at_end
        error += (v.b - survivors * b) * v.L**2 * (v.L.phi(3) + (-v.L).phi(3)) * ((1 - v.h**2) / 24)
    return error


def udd_parts(delta: Model, h: Fraction) -> tuple[Model, Model]:
    """alpha - 1 and beta."""

    def psi(z: Model) -> Model:
        return z**2 * (z.phi(4) + (-z).phi(4))

    z = delta * h
    scale = model(1) / (psi(z) + 1)
    return (psi(delta) - psi(z)) * scale, (delta.phi(2) - z.phi(2) * h) * scale


def _udd(v: Values) -> Model:
    surplus, beta = udd_parts(v.delta, v.h)
    yearly, lost = v.f.remainder(_YEAR, 1), 1 - v.f.at_end[0]
    parts = v.f.remainder(v.h, 1) - yearly + (beta + (v.h - 1) / 2) * lost
    return parts - surplus * (v.f.integrated(_LEVEL) + yearly + lost / 2)


def _iff(v: Values) -> Model:
    b, L = v.b.values.b, v.L.values.b

    def dropped(t: Any) -> Model:
        w = v.f.lam * (1 - (v.L * t).exp())
        return w.phi(2) * w**2

    def majorant(t: Interval, r: Interval) -> Interval:
        return exp(b * r) * (b * (exp(L * (t + r)) - 1) / L) ** 2 / 2

    return v.paid(Benefit(dropped, majorant, 2, 2 * L), v.f.variant(v.f.eps, model(0)))


def _iff_series(v: Values) -> Model:
    low, high = v.box["new_interest"]
    if low == high and v.box.get("interest") == (low, high):
        return model(0)
    change = v.delta - (v.given["new_interest"] + 1).log()
    ratio, pace, omitted = change.exp(), abs(change.values).b, [model(0)]

    def dropped(t: Any) -> Model:
        if not v.yearly:
            return (change * t).phi(v.n) * t**v.n
        for u in range(len(omitted) - 1, t):
            omitted.append(omitted[u] * ratio + comb(u, v.n - 1))
        return omitted[t]

    benefit = Benefit(dropped, lambda t, r: exp(pace * (t + r)) * (t + r) ** v.n / factorial(v.n), v.n, pace)
    return (ratio - 1 if v.yearly else change) ** v.n * v.paid(benefit)


def _euler(v: Values) -> Model:
    p, integrals_left_out = v.payments(v.r), v.r + 1 - v.n
    error = v.f.remainder(_YEAR, max(0, -integrals_left_out), p)
    return error + v.f.integrated(polynomial(p[:integrals_left_out])) if integrals_left_out > 0 else error


def _powers(*pairs: tuple[Model, Fraction | int]) -> Model:
    """A product of powers of factors that must be positive."""
    return total(factor.log() * power for factor, power in pairs).exp()


def _continued_fraction(v: Values, depth: int) -> Model:
    theta, L, half = v.f.eps / v.L, v.L.values.b, depth // 2
    denominators = [model(1), v.f.lam]
    for j in range(2, depth + 1):
        a, b = (model(j // 2), v.f.lam) if j % 2 else (theta + j // 2, model(1))
        denominators.append(b * denominators[-1] + a * denominators[-2])

    def kernel(t: Model) -> Model:
        y = (-v.L * t).exp()
        return (1 - y) ** half * (y if depth % 2 else 1)

    def majorant(t: Interval, r: Interval) -> Interval:
        swing = exp(L * r)
        return swing * top(swing - 1, 1 + exp(-L * t) * (swing - 2)) ** half

    scale = _powers((denominators[depth], -1), *((theta + j + 1, 1) for j in range(depth - half)))
    return scale * v.f.integrated(Benefit(kernel, majorant, half))


def _series(v: Values, alternating: bool) -> Model:
    k, lam = -v.f.eps / v.L, v.f.lam
    numerator, omitted = lam.exp() if alternating else model(1), model(0)
    for j in range(2_500):
        term = numerator / (k + j)
        geometric = j > v.n and min((k.values + j).a, j * ONE) > (2 * lam.values).b
        if geometric and (2 * abs(term.values)).b <= (v.f.share * abs(omitted.values)).b:
            return (omitted + 2 * UNIT * term.values) / v.L
        if j >= v.n:
            omitted += term
        numerator = lam * (numerator / (-1 - j) if alternating else term)
    raise TooWide


def _schloemilch(v: Values) -> Model:
    w = [Fraction(1)]
    while len(w) < v.n:
        w.append(-sum((value / (len(w) - j) for j, value in enumerate(w)), Fraction(0)))
    nested = model(0)
    for j in reversed(range(v.n)):
        nested = nested * (j + 1) / (v.f.lam + j + 1) + w[j]
    return v.a(0) - nested / v.b


def _thirty_j(e: Model) -> Model:
    return (-e).phi(3) * 60 - (-e).phi(4) * 360 + (-e).phi(5) * 720


def _friedli(v: Values, factor: Callable[[Model], Model]) -> list[Model]:
    """The remainder over a bound that is bound I times a factor, which depends on e."""
    e = v.f.eps * v.h
    inverse = (-v.f.lam - 4 * v.L.log()).exp() * v.f.eps * (30 / v.h**4)
    [scale] = _share((-e).phi(1), factor(e))
    ratio = v.f.remainder(v.h, 2) * inverse * scale
    return [ratio, -ratio]


def _schwarz(value: Callable[[int], Model], r: int, top_factor: int) -> list[Model]:
    return [
        _powers((value(r - 1), -1), (value(r), 2), (value(r + 1), -1)) * Fraction(top_factor - 1, top_factor)
    ]


def _share(part: Model, whole: Model) -> list[Model]:
    if whole.values.a <= 0:
        raise TooWide
    return [part / whole]


def _above(v: Values) -> list[Model]:
    return [_powers((v.a(0), v.r + 1), (v.a(v.r), -1)) / factorial(v.r + 1)]


def _below(v: Values, r: int) -> list[Model]:
    return [_powers((v.a(0), -1 - r), (v.a(r), 1))]


def _chebyshev(v: Values) -> list[Model]:
    return [_powers(*((v.a(k - 1), -1) for k in v.claim.splits), (v.a(v.r - v.k), -1), (v.a(v.r), 1))]


def _yearly_premium(v: Values) -> list[Model]:
    arrears = v.f.summed(_LEVEL._replace(paid=lambda t: min(t, 1)))
    repaid = 1 - (1 - (-v.delta).exp()) * arrears
    return _share(v.mu * v.a(0), v.cover(0)) + _share(arrears * v.cover(0), v.a(0) * repaid)


def _by_c(v: Values, more: Model | int = 0) -> list[Model]:
    return _share(v.f.eps * v.a(1) + v.kappa * v.a(0) * v.x + more, v.a(0) + v.x)


def _mean_ages(v: Values) -> list[Model]:
    lives = [(v.x, model(1))] + [
        (v.given[age], v.given.get(weight, model(1)))
        for age, weight in zip(OTHER_AGES, WEIGHTS, strict=True)
        if age in v.given
    ]
    mass = total(weight for _, weight in lives)
    lead = total(weight * (age - v.x) for age, weight in lives[1:]) / mass
    gain = (total(weight * (v.L * (age - v.x - lead)).exp() for age, weight in lives) / mass).log() / v.L
    return [1 - _share(gain, v.x + lead + gain)[0]]


_ERRORS: dict[str, Callable[[Values], Model]] = {
    "woolhouse": lambda v: model(0) if v.h == 1 else _woolhouse(v),
    "udd": lambda v: model(0) if v.h == 1 else _udd(v),
    "iff": _iff,
    "iff-series": _iff_series,
    "euler": _euler,
    "legendre": lambda v: _continued_fraction(v, v.n),
    "nielsen-even": lambda v: _continued_fraction(v, 2 * v.n),
    "nielsen-odd": lambda v: _continued_fraction(v, 2 * v.n - 1),
    "legendre-series": lambda v: _series(v, alternating=False),
    "alternating-series": lambda v: _series(v, alternating=True),
    "schloemilch-series": _schloemilch,
}
# By the two parts of their ids. Inequalities with one ratio, yearly or continuous, share a line.
_INEQUALITIES: dict[str, dict[str, Callable[[Values], list[Model]]]] = {
    "friedli1918.II": {
        "26 single-premium-by-g premium-by-g 27a temporary-by-g 28d 33": lambda v: _share(
            v.kappa * v.a(0), 1 - v.f.at_end[0]
        ),
        "27b": lambda v: _share(v.mu * v.a(0), v.cover(0)),
        "yearly-premium": _yearly_premium,
        "27c": lambda v: _share(v.mu, v.kappa * v.cover(0)),
        "31": lambda v: _share(model(0), v.a(1)),
        "expectation-bounds": lambda v: [v.A * v.a(0), *_share(v.a(0), v.bare())],
        "s-bound": lambda v: _share(v.b * v.a(1), v.bare()),
        "40": _by_c,
        "three-components": lambda v: _share(v.f.eps * v.a(1), (1 - v.kappa * v.a(0)) * v.x + v.a(0)),
        "48a difference": lambda v: [(v.kappa + v.b * v.L * v.a(0)) * v.a(0)],
        "s-variation-falls": lambda v: _below(v, 1),
        "52a": lambda v: _by_c(v, (v.L * v.x + 1) * v.b * v.a(0) ** 2),
        "60d": lambda v: _share(model(1), (v.kappa + v.L) * v.a(0)),
    },
    "friedli1918": {
        "70 72": lambda v: _friedli(v, _thirty_j),
        "J-bound": lambda v: [_thirty_j(v.f.eps)],
        "bound-I": lambda v: _friedli(v, lambda e: model(1)),
        "bound-II bound-IIa": lambda v: _friedli(v, lambda e: 1 - e / 2 + e**2 / 7),
        "bound-III bound-IIIa": lambda v: _friedli(v, lambda e: (-e).phi(1)),
    },
    "rufener1953": {
        "schwarz-annuity 56a": lambda v: _schwarz(v.a, v.r, v.r + 1),
        "schwarz-assurance 56b": lambda v: _schwarz(v.cover, v.r, v.r + 1),
        "55": lambda v: _schwarz(v.a, v.r, v.r + 2),
        "57 57-commutation 57-chain 61 61-commutation 61-chain": _chebyshev,
        "58 62": lambda v: _below(v, v.r),
        "59 63": lambda v: [_powers(*((v.a(j), Fraction(-2, v.r)) for j in range(v.r)), (v.a(v.r), 1))],
        "annuity-force-bound": lambda v: [v.kappa * v.a(0)],
        "60": lambda v: [_powers((v.kappa, v.k), (v.a(v.r - v.k), -1), (v.a(v.r), 1))],
        "66 68": _above,
        "67": lambda v: [_powers((v.a(v.r - 1), -1), *(((v.a(0) + j) / (j + 1), 1) for j in range(v.r)))],
        "69a 69b": lambda v: _below(v, v.r) + _above(v),
    },
    "iff1959": {"deviation-sign": lambda v: [1 - _share(_iff(v), v.a(0))[0]]},
    "rufener1959": {"jensen jensen-weighted": _mean_ages},
}
RATIOS = {
    f"{source}.{label}": ratios
    for source, lines in _INEQUALITIES.items()
    for labels, ratios in lines.items()
    for label in labels.split()
}


def measured(claim: Claim, box: Ranges, level: int, degree: int) -> Interval:
    """An interval that holds the claim's quantity on the whole box, if its conditions hold there."""
    v = Values(claim, box, level, degree)
    positive = {
        "falling": [v.kappa],
        "mortal": [v.mu],
        "interest": [v.delta],
        "theta": [v.f.eps, v.L - v.f.eps],
        "decay": [v.f.eps],
        "stieltjes": [v.L + v.f.eps],
    }
    if any(side.values.a <= 0 for name in claim.conditions for side in positive[name]):
        raise TooWide
    if claim.is_inequality:
        ratios = [ratio.values for ratio in RATIOS[claim.kind](v)]
        return iv.mpf([max(ratio.a for ratio in ratios), top(*ratios)])
    error = _ERRORS[claim.options.get("expansion", claim.kind)](v)
    return abs((error / v.approximated() if claim.relative else error).values)
