"""Part I, section 3: the mortality at which the reserve without interest is least."""

from collections.abc import Iterator
from fractions import Fraction

from mpmath import mp, mpf

from references.domains import Rational, Uniform
from references.moivre_reserves import moivre_envelope, moivre_minimizer
from references.papers.claims import Below, Claim, Equal, falling, rising
from references.papers.friedli1918.moivre_notation import (
    EXACT_INSIDE,
    INSIDE,
    PREFIX,
    REAL,
    between,
    by_areas,
    off_the_middle,
    scaled,
    stationary,
)
from references.papers.index import Section

section = Section(PREFIX, 20, "I. The least reserve without interest")

BEFORE_THE_END = REAL.but(t_over_n=Uniform(0, "0.999"))


def _slope(n: mpf, t: mpf, lam: mpf, order: int = 1) -> mpf:
    return mp.diff(lambda value: by_areas(n, t, value), lam, order)


def _q(n: mpf, t: mpf, lam: mpf) -> mpf:
    return n * (n + t) * lam**2 - 4 * n * lam + 2


def _w(n: mpf, t: mpf, lam: mpf) -> mpf:
    return (1 - lam * t) ** 2 * (1 - lam * n / 2) ** 2


section.step("9-unsorted", r"The quotient rule gives $dV/d\lambda$ from (6).", "9")


@section.check(
    "9",
    "identity",
    r"$\frac{dV}{d\lambda} = -\frac{t(n-t)\,Q}{4nW}$ with $Q = n(n+t)\lambda^2 - 4n\lambda + 2$ "
    r"and $W = (1-\lambda t)^2(1-\lambda n/2)^2$.",
    BEFORE_THE_END,
)
@scaled
def _first_derivative(n: mpf, t: mpf, lam: mpf) -> Claim:
    return Equal(-t * (n - t) * _q(n, t, lam) / (4 * n * _w(n, t, lam)), _slope(n, t, lam), scale=t / 1000)


@section.check("9a", "inequality", r"At $\lambda = 0$, $dV/d\lambda = -t(n-t)/(2n) < 0$.", INSIDE)
@scaled
def _initial_slope(n: mpf, t: mpf) -> list[Claim]:
    slope = _slope(n, t, mpf(0))
    return [Below(slope, 0), Equal(-t * (n - t) / (2 * n), slope)]


@section.check(
    "10",
    "identity",
    r"For $0 < t < n$, $dV/d\lambda = 0$ exactly where $Q = n(n+t)\lambda^2 - 4n\lambda + 2 = 0$.",
    INSIDE.where(off_the_middle),
)
@scaled
def _stationary(n: mpf, t: mpf, lam: mpf) -> Iterator[Claim]:
    for root in stationary(n, t):
        yield Equal(_slope(n, t, root), 0, scale=abs(_slope(n, t, root, 2)) / n)
    yield Below(_slope(n, t, lam) * _q(n, t, lam), 0)


@section.check(
    "10a",
    "identity",
    r"The roots of $Q$ are $\lambda_{1,2} = \frac{2n \mp \sqrt{2n(n-t)}}{n(n+t)} = \frac{1}{n(1 \pm r)}$ "
    r"with $r = \sqrt{(n-t)/(2n)}$.",
    REAL,
    "The form in r is ours. At the ends of the term the roots are only limits, "
    "as V is then the same for all.",
)
@scaled
def _roots(n: mpf, t: mpf) -> Iterator[Claim]:
    roots, r = stationary(n, t), mp.sqrt((n - t) / (2 * n))
    yield from (Equal(n * (n + t) * root**2 + 2, 4 * n * root) for root in roots)
    yield Equal(roots, [1 / (n * (1 + r)), 1 / (n * (1 - r))])


@section.check("lambda1-inside", "inequality", r"$0 < \lambda_1 < 1/n$ for $t < n$.", BEFORE_THE_END)
@scaled
def _first_root(n: mpf, t: mpf) -> list[Below]:
    return rising([0, stationary(n, t)[0], 1 / n])


@section.check("root-product", "identity", r"$\lambda_1\lambda_2 = 2/(n(n+t))$.", REAL)
@scaled
def _product(n: mpf, t: mpf) -> Claim:
    return Equal(2 / (n * (n + t)), mp.fprod(stationary(n, t)))


@section.check("lambda2-outside", "inequality", r"$\lambda_2 > 2/(n+t) > 1/n$ for $t < n$.", BEFORE_THE_END)
@scaled
def _second_root(n: mpf, t: mpf) -> list[Below]:
    return falling([stationary(n, t)[1], 2 / (n + t), 1 / n])


@section.check(
    "second-derivative",
    "identity",
    r"$\frac{d^2V}{d\lambda^2} = -\frac{t(n-t)}{4nW^2}\left(W(2n(n+t)\lambda - 4n) "
    r"- Q\,\frac{dW}{d\lambda}\right)$.",
    INSIDE,
    "The transcription sets the operator under Q; it belongs to W.",
)
@scaled
def _second_derivative(n: mpf, t: mpf, lam: mpf) -> Claim:
    w, w_slope = _w(n, t, lam), mp.diff(lambda value: _w(n, t, value), lam)
    bracket = w * (2 * n * (n + t) * lam - 4 * n) - _q(n, t, lam) * w_slope
    return Equal(-t * (n - t) * bracket / (4 * n * w**2), _slope(n, t, lam, 2), scale=t / 1000)


def _curvature(n: mpf, t: mpf, root: mpf) -> mpf:
    return t * (n - t) * mp.sqrt(2 * n * (n - t)) / (2 * n * _w(n, t, root))


@section.check(
    "curvature-min",
    "inequality",
    r"At $\lambda_1$, $d^2V/d\lambda^2 = t(n-t)\sqrt{2n(n-t)}/(2nW) > 0$.",
    INSIDE,
)
@scaled
def _minimum(n: mpf, t: mpf) -> list[Claim]:
    root = stationary(n, t)[0]
    return [Below(0, _slope(n, t, root, 2)), Equal(_curvature(n, t, root), _slope(n, t, root, 2))]


@section.check(
    "curvature-max",
    "inequality",
    r"At $\lambda_2$, $d^2V/d\lambda^2 = -t(n-t)\sqrt{2n(n-t)}/(2nW) < 0$, if $t \ne n/2$.",
    INSIDE.where(off_the_middle),
    "The text passes over t = n/2, where the root falls on the double pole and is no maximum.",
)
@scaled
def _maximum(n: mpf, t: mpf) -> list[Claim]:
    root = stationary(n, t)[1]
    return [Below(_slope(n, t, root, 2), 0), Equal(-_curvature(n, t, root), _slope(n, t, root, 2))]


@section.check(
    "minimum-theorem",
    "theorem",
    r"As $\lambda$ runs from 0 to $1/n$, $V$ falls from $t/n$ to its only minimum at "
    r"$\lambda_1$ and rises back.",
    INSIDE,
)
@scaled
def _falls_then_rises(n: mpf, t: mpf) -> Iterator[Claim]:
    least = moivre_minimizer(t, n)
    yield from falling([by_areas(n, t, lam) for lam in between(0, least, 8)])
    yield from rising([by_areas(n, t, lam) for lam in between(least, 1 / n, 8)])
    yield Equal(stationary(n, t)[0], least)


@section.check(
    "equal-reserve-pair",
    "theorem",
    r"Each $\lambda$ below $\lambda_1$ has one partner $\lambda' = \frac{2(1-n\lambda)}{n(2-(n+t)\lambda)}$ "
    r"between $\lambda_1$ and $1/n$ with the same reserve at time $t$.",
    EXACT_INSIDE.but(n_lam=Rational(0, "0.99")).where(
        lambda t_over_n, n_lam: (1 + t_over_n) * n_lam**2 + 2 > 4 * n_lam
    ),
    "The text gives the partner implicitly, by (28).",
)
@scaled
def _partner(n: Fraction, t: Fraction, lam: Fraction) -> Iterator[Claim]:
    partner = 2 * (1 - n * lam) / (n * (2 - (n + t) * lam))
    yield Equal(by_areas(n, t, partner), by_areas(n, t, lam))
    yield from rising([lam, moivre_minimizer(t, n), partner])
    yield Below(partner, 1 / n, strict=False)


@section.check(
    "spread",
    "definition",
    r"The reserve ranges over $\Delta = t/n - V(\lambda_1) = 2r^2(1-2r^2)/(1+2r)^2$.",
    REAL,
    "The closed form is ours.",
)
@scaled
def _spread(n: mpf, t: mpf) -> Claim:
    square = (n - t) / (2 * n)
    return Equal(
        2 * square * (1 - 2 * square) / (1 + 2 * mp.sqrt(square)) ** 2, t / n - moivre_envelope(t, n)
    )


@section.check(
    "minimal-curves-cross",
    "theorem",
    "The curves that are lowest at $t_1$ and at $t_2$ cross between them, at $n(1 - 2r(t_1)r(t_2))$. "
    "So the minima form the envelope of the curves (6).",
    INSIDE.but(t2_over_n=Uniform("0.002", "0.999")).where(lambda t_over_n, t2_over_n: t_over_n < t2_over_n),
    "The time of crossing is ours.",
)
@scaled
def _cross(n: mpf, t: mpf, t2: mpf) -> Iterator[Claim]:
    crossing = n * (1 - 2 * mp.sqrt((n - t) / (2 * n)) * mp.sqrt((n - t2) / (2 * n)))
    yield Equal(by_areas(n, crossing, moivre_minimizer(t, n)), by_areas(n, crossing, moivre_minimizer(t2, n)))
    yield from rising([t, crossing, t2])
