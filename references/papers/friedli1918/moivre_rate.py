"""Part I, section 6: the reserve as the rate of interest varies."""

from collections.abc import Iterator

from mpmath import mp, mpf

from references.domains import Uniform
from references.moivre_reserves import moivre_reserve
from references.papers.claims import Below, Claim, Converges, Equal, HasOrder, falling
from references.papers.friedli1918.moivre_interest import SERIES, binomial_sums, small_rates, without_deaths
from references.papers.friedli1918.moivre_notation import (
    ANY_INTEREST,
    INSIDE,
    PREFIX,
    between,
    by_areas,
    by_integrals,
    closed_form,
    discounts,
    off_the_middle,
    scaled,
)
from references.papers.index import Section
from references.quadrature import integral

section = Section(PREFIX, 50, "I. The reserve and the rate of interest")


def _slope(n: mpf, t: mpf, lam: mpf, delta: mpf) -> mpf:
    return mp.diff(lambda value: closed_form(n, t, lam, value), delta)


def _coefficients(n: mpf, t: mpf, lam: mpf, delta: mpf) -> list[mpf]:
    """k2, k1 and k0."""
    p, q = discounts(n, t, delta)
    return [
        (1 - lam * n) * (n * (p - q) + lam * n * t * q * (1 - p) - t * p * (1 - q)),
        (2 - lam * n) * lam * (t * p * (1 - q) - n * (p - q)) - lam**2 * n * t * q * (1 - p),
        lam**2 * t * (1 - q) * (1 - p),
    ]


def _limit(n: mpf, t: mpf, lam: mpf, side: int) -> Claim:
    """The reserve tends to 0 as delta rises, and to 1 as it falls."""
    values = {10**k: closed_form(n, t, lam, side * mpf(10) ** k) for k in (2, 12, 24)}
    return Converges(values, int(side < 0), digits=15, scale=1)


@section.check(
    "interest-derivative",
    "identity",
    r"$\frac{dV}{d\delta} = -\frac{k_2\delta^2 + k_1\delta + k_0}{(1-\lambda t)((\delta-\lambda)(q-1) "
    r"- \delta\lambda nq)^2}$ with $k_2 = (1-\lambda n)(n(p-q) + \lambda ntq(1-p) - tp(1-q))$, "
    r"$k_1 = (2-\lambda n)\lambda(tp(1-q) - n(p-q)) - \lambda^2ntq(1-p)$ and $k_0 = \lambda^2t(1-q)(1-p)$.",
    ANY_INTEREST,
    "In the last coefficient the transcription has the letter o for lambda.",
)
@scaled
def _derivative(n: mpf, t: mpf, lam: mpf, delta: mpf) -> Claim:
    (k2, k1, k0), q = _coefficients(n, t, lam, delta), mp.exp(-delta * n)
    below = (1 - lam * t) * ((delta - lam) * (q - 1) - delta * lam * n * q) ** 2
    return Equal(-(k2 * delta**2 + k1 * delta + k0) / below, _slope(n, t, lam, delta))


@section.check(
    "interest-slope-at-zero",
    "inequality",
    r"At $\delta = 0$, $\frac{dV}{d\delta} = -\frac{t(n-t)(6 - 8\lambda n - 2\lambda t + 3\lambda^2n^2 "
    r"+ \lambda^2nt)}{3n(2-\lambda n)^2(1-\lambda t)} < 0$.",
    INSIDE,
    "The value is ours. The text's reason does not hold: "
    "all three terms of the numerator count in the limit.",
)
@scaled
def _slope_at_zero(n: mpf, t: mpf, lam: mpf) -> list[Claim]:
    # The step of a numerical derivative is so small that the closed form needs twice its digits again.
    slope = mp.diff(mp.extraprec(4 * mp.prec)(lambda delta: closed_form(n, t, lam, delta)), 0)
    bracket = 6 - 8 * lam * n - 2 * lam * t + 3 * lam**2 * n**2 + lam**2 * n * t
    return [
        Below(slope, 0),
        Equal(-t * (n - t) * bracket / (3 * n * (2 - lam * n) ** 2 * (1 - lam * t)), slope),
    ]


@section.transcribed(
    "interest-slope-at-zero",
    r"As $\delta \to 0$ the numerator reduces to $k_0$.",
    INSIDE.but(n_lam=Uniform("0.1", 1)),
    flaw="fault",
    why="After the division that the footnote asks for, the second term still cancels $k_0$. "
    "So the proof fails, though its result is right.",
)
@scaled
def _numerator_as_transcribed(n: mpf, t: mpf, lam: mpf) -> Claim:
    def share(delta: mpf) -> mpf:
        k2, k1, k0 = _coefficients(n, t, lam, delta)
        return (k2 * delta**2 + k1 * delta + k0) / k0

    return Converges({1 / delta: share(delta) for delta in small_rates()}, 1, digits=3)


@section.check(
    "interest-theorem",
    "theorem",
    r"$V$ falls as $\delta$ rises, at any $\delta$: $dV/d\delta = (1-V)(T(t) - T(0))$, "
    r"where $T(t)$ is the mean time to payment of the premiums left at $t$.",
    ANY_INTEREST,
    "The text argues near delta = 0 only; the general form is ours.",
)
@scaled
def _falls(n: mpf, t: mpf, lam: mpf, delta: mpf) -> Iterator[Claim]:
    def mean_time(start: mpf) -> mpf:
        level, timed = (
            integral(lambda u: mp.exp(-delta * u) * (1 - lam * u), start, n, power=power) for power in (0, 1)
        )
        return timed / level

    yield from falling([by_integrals(n, t, lam, force) for force in between(delta, delta + 1 / n, 2)])
    change = mean_time(t) - mean_time(mpf(0))
    yield Equal((1 - closed_form(n, t, lam, delta)) * change, _slope(n, t, lam, delta))


@section.fails_without(
    "interest-theorem",
    r"The fall slows as $\delta$ rises, as in the text's example, in the second half of the term too.",
    INSIDE.but(t_over_n=Uniform("0.7", "0.9")),
)
@scaled
def _slows(n: mpf, t: mpf) -> Claim:
    a, b, c = (moivre_reserve(0, t, n, delta=delta) for delta in ("0", "0.01", "0.02"))
    return Below(b - c, a - b)


def _divided(n: mpf, t: mpf, lam: mpf, delta: mpf, sign: int) -> mpf:
    p, q = discounts(n, t, sign * delta)
    later = (1 - lam / delta) * (p - 1) - lam * (n * p - t)
    return 1 - later / ((1 - lam * t) * ((1 - lam / delta) * (q - 1) - lam * n * q))


@section.check(
    "reserve-scaled",
    "step",
    r"$V = 1 - \frac{(1-\lambda/\delta)(p-1) - \lambda(np-t)}{(1-\lambda t)((1-\lambda/\delta)(q-1) "
    r"- \lambda nq)}$ with $p = e^{-\delta(n-t)}$ and $q = e^{-\delta n}$.",
    ANY_INTEREST,
)
@scaled
def _scaled(n: mpf, t: mpf, lam: mpf, delta: mpf) -> Claim:
    return Equal(_divided(n, t, lam, delta, 1), by_integrals(n, t, lam, delta))


@section.transcribed(
    "reserve-scaled",
    "The same without the minus signs in the exponents.",
    flaw="slip",
    why="The signs stand in (21), from which it comes, and the limit drawn from it needs them.",
)
@scaled
def _scaled_as_transcribed(n: mpf, t: mpf, lam: mpf, delta: mpf) -> Claim:
    return Equal(_divided(n, t, lam, delta, -1), by_integrals(n, t, lam, delta))


@section.check("limit-high-interest", "identity", r"$V \to 0$ as $\delta \to +\infty$, for $t < n$.", INSIDE)
@scaled
def _high_interest(n: mpf, t: mpf, lam: mpf) -> Claim:
    return _limit(n, t, lam, 1)


section.step(
    "reserve-rescaled", r"Both parts of the quotient are multiplied by $e^{\delta n}$.", "limit-low-interest"
)


@section.check("limit-low-interest", "identity", r"$V \to 1$ as $\delta \to -\infty$, for $t > 0$.", INSIDE)
@scaled
def _low_interest(n: mpf, t: mpf, lam: mpf) -> Claim:
    return _limit(n, t, lam, -1)


section.check(
    "26",
    "identity",
    r"Without deaths $V = 1 - \frac{1-p}{1-q} = \frac{p-q}{1-q}$, as in (22a).",
    ANY_INTEREST,
)(without_deaths)


@section.check(
    "26a",
    "identity",
    r"Without deaths $V = 1 - \frac{1 - e^{-\delta(n-t)}}{1 - e^{-\delta n}}$.",
    ANY_INTEREST,
)
@scaled
def _savings(n: mpf, t: mpf, delta: mpf) -> Claim:
    value = 1 - (1 - mp.exp(-delta * (n - t))) / (1 - mp.exp(-delta * n))
    return Equal(value, by_integrals(n, t, mpf(0), delta))


@section.check(
    "26b",
    "identity",
    r"Without deaths $\frac{dV}{d\delta} = -\frac{p\,(n(1-v^t) - t(1-v^n))}{(1-q)^2}$.",
    ANY_INTEREST,
)
@scaled
def _savings_slope(n: mpf, t: mpf, delta: mpf) -> Claim:
    p, q = discounts(n, t, delta)
    return Equal(
        -p * (n * (1 - mp.exp(-delta * t)) - t * (1 - q)) / (1 - q) ** 2, _slope(n, t, mpf(0), delta)
    )


@section.check(
    "bracket-series",
    "series",
    r"$n(1-v^t) - t(1-v^n) = nt(n-t)\frac{i^2}{2}\left(1 - \frac{n+t+3}{3}\,i + \dots\right)$ for $|i| < 1$.",
    SERIES,
)
@scaled
def _bracket_series(n: mpf, t: mpf, i: mpf) -> Iterator[Claim]:
    def bracket(rate: mpf) -> mpf:
        return n * (1 - (1 + rate) ** -t) - t * (1 - (1 + rate) ** -n)

    yield Converges(binomial_sums((n * t, n), (n * t, t), i), bracket(i))
    size = n * t * (n - t) / 2
    yield HasOrder({h: (size * h**2 * (1 - (n + t + 3) * h / 3), bracket(h)) for h in small_rates()}, 4)


@section.check(
    "bracket-sign",
    "inequality",
    r"$n(1-v^t) > t(1-v^n)$ for $0 < t < n$ and $\delta \ne 0$.",
    ANY_INTEREST,
    "The text claims it for customary rates; concavity gives it for all.",
)
@scaled
def _bracket_sign(n: mpf, t: mpf, delta: mpf) -> Claim:
    return Below(t * (1 - mp.exp(-delta * n)), n * (1 - mp.exp(-delta * t)))


@section.check(
    "interest-theorem-certain",
    "theorem",
    r"The reserve (26) falls strictly from 1 to 0 as $\delta$ runs through all reals.",
    INSIDE,
)
@scaled
def _savings_fall(n: mpf, t: mpf) -> Iterator[Claim]:
    yield from falling([moivre_reserve(0, t, n, delta=delta) for delta in between(-40 / n, 40 / n, 8)])
    yield from (_limit(n, t, mpf(0), side) for side in (1, -1))


@section.check(
    "separate-effects",
    "approximation",
    r"Mortality may be studied without interest, and interest without mortality: "
    r"$V(\lambda, \delta) = V(\lambda, 0) + V(0, \delta) - t/n + O(\lambda\delta)$.",
    INSIDE.where(off_the_middle),
    "The text gives the rule in words; the order is ours. Not all carries over: (8) turns into (23a).",
)
@scaled
def _separate(n: mpf, t: mpf) -> Claim:
    def pair(h: mpf) -> tuple[mpf, mpf]:
        return by_areas(n, t, h) + moivre_reserve(0, t, n, delta=h) - t / n, moivre_reserve(h, t, n, delta=h)

    return HasOrder({h: pair(h) for h in (mpf("1e-10"), mpf("1e-11"))}, 2)
