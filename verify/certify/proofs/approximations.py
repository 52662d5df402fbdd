"""The error of each approximation as a form over a box, and the value that it approximates."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from math import comb, factorial
from typing import Any

from flint import arb

from verify.certify.proofs.forms import Form, Unbounded, power_product
from verify.certify.proofs.lives import LEVEL, Life, Weight, polynomial
from verify.certify.proofs.remainders import euler_remainder
from verify.recheck.claims import Claim

_YEAR = Fraction(1)
_MAX_SERIES_TERMS = 2_000


def annuity(claim: Claim, life: Life) -> Form:
    return life.sum() if claim.period == 1 else life.integral() + euler_remainder(life, claim.period, 0)


def _paid(claim: Claim, life: Life, weight: Weight = LEVEL) -> Form:
    return life.sum(weight) if claim.period else life.integral(weight)


def _woolhouse(claim: Claim, life: Life) -> Form:
    """Lemma 6."""
    h, kept = claim.period, claim.options["terms"] - 1
    if h == 1:
        return Form.of(0)
    error = euler_remainder(life, h, kept) - euler_remainder(life, _YEAR, kept)
    if claim.options["force"] == "exact":
        return error
    excess = life.L**2 * (life.L.exp_tail(3) + (-life.L).exp_tail(3)) / 2
    return error + (life.b - life.endowment * life.final_b) * excess * ((1 - h * h) / 12)


def udd_factors(delta: Form, h: Fraction) -> tuple[Form, Form]:
    """alpha - 1 and beta (lemma 7)."""
    year, part = (z**2 * (z.exp_tail(4) + (-z).exp_tail(4)) for z in (delta, delta * h))
    return (year - part) / (1 + part), (delta.exp_tail(2) - (delta * h).exp_tail(2) * h) / (1 + part)


def _udd(claim: Claim, life: Life) -> Form:
    """Lemma 7."""
    h = claim.period
    if h == 1:
        return Form.of(0)
    excess, beta = udd_factors(life.delta, h)
    return (
        euler_remainder(life, h, 1)
        - euler_remainder(life, _YEAR, 1) * (1 + excess)
        - life.integral() * excess
        + (beta + (h - 1) / 2 - excess / 2) * (1 - life.endowment)
    )


def linearisation_error(life: Life, yearly: bool) -> Form:
    """The annuity less Iff's approximation (lemma 8)."""
    b, L = life.b.range.upper(), life.L.range.upper()

    def lost(t: Any) -> Form:
        w = life.lam * (1 - life.ageing(t))
        return w**2 * w.exp_tail(2)

    def size(t: arb, radius: arb) -> arb:
        return (b * (L * (t + radius)).expm1() / L) ** 2 * (b * radius).exp() / 2

    certain, weight = replace(life, b=Form.of(0)), Weight(lost, size, 2, 2 * L)
    return certain.sum(weight) if yearly else certain.integral(weight)


def _new_force(life: Life) -> Form:
    return (1 + life.inputs["new_interest"]).log()


def _interest_series(claim: Claim, life: Life) -> Form:
    """Lemma 9."""
    if (
        len({*claim.ranges["new_interest"], *claim.ranges.get("interest", ())}) == 1
        and "interest" in claim.ranges
    ):
        return Form.of(0)
    n, change = claim.options["terms"], life.delta - _new_force(life)
    base = change.exp() - 1 if claim.period else change
    power, rests = base**n, [Form.of(0)]

    def yearly(t: int) -> Form:
        while len(rests) <= t:
            rests.append(rests[-1] * (1 + base) + comb(len(rests) - 1, n - 1))
        return rests[t]

    def continuous(t: Form) -> Form:
        return t**n * (change * t).exp_tail(n)

    growth = change.range.abs_upper()

    def size(t: arb, radius: arb) -> arb:
        return (t + radius) ** n * (growth * (t + radius)).exp() / factorial(n)

    return power * _paid(claim, life, Weight(yearly if claim.period else continuous, size, n, growth))


def payments(order: int, yearly: bool) -> list[Fraction]:
    """The coefficients of C(t + order, order), or of t^order / order!."""
    coefficients = [Fraction(1)]
    for k in range(1, order + 1):
        pairs = zip([Fraction(0), *coefficients], [*coefficients, Fraction(0)], strict=True)
        coefficients = [p / k + q if yearly else p / k for p, q in pairs]
    return coefficients


def _increasing(claim: Claim, life: Life) -> Form:
    return _paid(claim, life, polynomial(payments(claim.options["order"], claim.is_yearly)))


def _euler(claim: Claim, life: Life) -> Form:
    """Lemma 10."""
    weight = payments(claim.options["order"], claim.is_yearly)
    kept = claim.options["terms"] - len(weight)
    remainder = euler_remainder(life, _YEAR, max(kept, 0), weight)
    if kept < 0:
        return remainder + life.integral(polynomial(weight[:-kept]))
    return remainder if claim.is_yearly else -remainder


def _convergent(life: Life, n: int) -> Form:
    """The annuity less convergent n of Legendre's fraction (lemma 11)."""
    theta, L = life.decay / life.L, life.L.range.upper()
    before, denominator = Form.of(1), life.lam
    for j in range(2, n + 1):
        newest = (
            life.lam * denominator + before * (j // 2) if j % 2 else denominator + (j // 2 + theta) * before
        )
        before, denominator = denominator, newest
    rising = [(theta + j, 1) for j in range(1, (n + 1) // 2 + 1)]
    factor = power_product(*rising, (denominator, -1)) * (-1) ** n

    def weight(t: Form) -> Form:
        young = life.ageing(-t)
        return (1 - young) ** (n // 2) * young ** (n % 2)

    def size(t: arb, radius: arb) -> arb:
        swing = (L * radius).exp()
        return (1 - (-L * t).exp() * (2 - swing)).max(swing - 1) ** (n // 2) * swing

    return factor * life.integral(Weight(weight, size, n // 2))


def _series_tail(life: Life, n: int, alternating: bool) -> Form:
    """The annuity less its value from n terms of a series for Prym's P (lemma 12)."""
    k, lam = -life.decay / life.L, life.lam
    total, power = Form.of(0), Form.of(1)
    for j in range(_MAX_SERIES_TERMS):
        term = power / (k + j)
        if j > n and (k.range + j).min(j) > 2 * lam.range:
            rest = 2 * term.range.abs_upper()
            if rest <= life.accuracy * total.range.abs_upper():
                return -total.widened(rest) * (lam.exp() if alternating else 1) / life.L
        total += term if j >= n else 0
        power = power * lam * Fraction(-1, j + 1) if alternating else term * lam
    raise Unbounded


def _schloemilch(life: Life, n: int) -> Form:
    series = [Fraction(1)]
    for j in range(1, n):
        series.append(-sum((series[j - m] / m for m in range(1, j + 1)), Fraction(0)))
    total, factor = Form.of(0), 1 / life.b
    for j, coefficient in enumerate(series):
        total += factor * coefficient
        factor = factor * (j + 1) / (life.lam + (j + 1))
    return life.integral() - total


def _fraction(claim: Claim, life: Life) -> Form:
    n = claim.options["terms"]
    errors: dict[str, Callable[[], Form]] = {
        "legendre": lambda: _convergent(life, n),
        "nielsen-even": lambda: _convergent(life, 2 * n),
        "nielsen-odd": lambda: _convergent(life, 2 * n - 1),
        "legendre-series": lambda: _series_tail(life, n, False),
        "alternating-series": lambda: _series_tail(life, n, True),
        "schloemilch-series": lambda: _schloemilch(life, n),
    }
    return errors[claim.options["expansion"]]()


@dataclass(frozen=True)
class Approximation:
    error: Callable[[Claim, Life], Form]
    """The true value less the approximation."""
    value: Callable[[Claim, Life], Form]
    degree: int = 1
    """Of the Taylor models. A higher one pays where the parts of the error still cancel."""


APPROXIMATIONS = {
    "woolhouse": Approximation(_woolhouse, annuity),
    "udd": Approximation(_udd, annuity, 2),
    "iff": Approximation(lambda claim, life: linearisation_error(life, claim.is_yearly), _paid),
    "iff-series": Approximation(
        _interest_series, lambda claim, life: _paid(claim, replace(life, delta=_new_force(life)))
    ),
    "euler": Approximation(_euler, _increasing, 2),
    "fraction": Approximation(_fraction, lambda claim, life: life.integral(), 3),
}
