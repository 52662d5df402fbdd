"""Section 2 c) and d): the annuity as a series in the discount factor, and Meikle's formula."""

from fractions import Fraction
from math import comb, factorial
from typing import Any

from mpmath import mp, mpf

from references.annuities import annuity
from references.basis import Basis
from references.domains import Domain, Rational, Uniform, Whole
from references.papers.claims import Converges, Equal
from references.papers.iff1959.notation import T, diagonal, sequence, survivors
from references.papers.iff1959.series_b import TERMS, operator_of_exponential
from references.papers.index import Section
from references.papers.rufener1953.instances import ANY_YEARLY, Life
from references.precision import real
from references.product_series import meikle_annuity

section = Section("iff1959", 3, "The annuity at another rate of interest")

LIVES = ANY_YEARLY.but(n=Whole(1, 40))
CHANGES = LIVES.but(rate=Rational("-2%", "10%", also=(0,)))
DERIVATIVES = LIVES.but(n=Whole(1, 25), r=Whole(0, 4)).where(lambda r, n: r < n)


def _power_series(base: mpf, coefficients: list[Any]) -> mpf:
    return mp.fsum(base**t * c for t, c in enumerate(coefficients))


def _shifted(l: list[Any], lam: int) -> list[Any]:
    for _ in range(lam):
        l = diagonal(l)
    return l


section.definition("annuity-due", r"$\ddot a_{x:n} = \frac{1}{l_x} \sum_{t=0}^{n-1} v^t l_{x+t}$.", annuity)
section.step(
    "annuity-B",
    r"(B) with $f_1 = v^u$ and $f_2 = l_{x+u}$, "
    r"for which $\Omega f_1(t) = \sum_{k \ge t} \alpha^k_t (\ln v)^k / k!$.",
    "annuity-v-series",
)


@section.check(
    "stirling-generating",
    "series",
    r"$t! \sum_{k \ge t} \alpha^k_t (\ln v)^k / k! = (v-1)^t$ for $v > 0$.",
    Domain(v=Uniform("1/2", 2), t=Whole(0, 12)),
    r"The paper tries examples only; it holds for every $t$.",
)
def _(v: mpf, t: int) -> Converges:
    sums = {terms: factorial(t) * operator_of_exponential(mp.log(v), t, terms) for terms in TERMS}
    return Converges(sums, (v - 1) ** t)


@section.check(
    "annuity-v-series",
    "identity",
    r"$\ddot a_{x:n} = \frac{1}{l_x} \sum_{t=0}^{n-1} (v-1)^t\,T_{t+1} l_{x+u} (t)$, "
    r"with sums that end at $n - 1$.",
    LIVES,
)
def _(life: Life, n: int) -> Equal:
    l = survivors(life, n)
    return Equal(_power_series(life.v - 1, diagonal(l)) / l[0], annuity(life.basis, life.x, n))


section.step(
    "binomial-check",
    r"$(v-1)^t = \sum_{j=0}^t (-1)^{t-j} \binom tj v^j$, to which (B) is applied with $f_1 = v^u$.",
    "vanishing-sums",
)


@section.check(
    "vanishing-sums",
    "identity",
    r"The $(j+1)$-fold sum of $(-1)^{t-u} \binom tu$ from $u = j$ to $t$ is 0 "
    r"for $j < t$, and 1 for $j = t$.",
    Domain(t=Whole(0, 40, also=(6,))),
    r"The paper tries it up to 6 and leaves it unproved; it is binomial inversion. "
    r"Its $\binom r0$ is $\binom t0$.",
)
def _(t: int) -> Equal:
    signed = [(-1) ** (t - u) * comb(t, u) for u in range(t + 1)]
    return Equal([T(j + 1, signed, j) for j in range(t + 1)], [*t * [0], 1])


@section.check(
    "lambda-series",
    "identity",
    r"$\ddot a_{x:n} = \frac{1}{l_x} \sum_{t=0}^{n-1} (v-\lambda)^t l^{(\lambda)}_{x+t}$ "
    r"for whole $\lambda \ge 0$.",
    LIVES.but(n=Whole(1, 25), lam=Whole(0, 4)),
)
def _(life: Life, n: int, lam: int) -> Equal:
    l = survivors(life, n)
    return Equal(_power_series(life.v - lam, _shifted(l, lam)) / l[0], annuity(life.basis, life.x, n))


@section.transcribed(
    "lambda-series",
    r"Every term has $l^{(\lambda)}_{x+1}$.",
    flaw="slip",
    why="The next line defines these numbers for each $t$ in turn.",
)
def _(life: Life, n: int, lam: int) -> Equal:
    l = survivors(life, n)
    second = [*_shifted(l, lam), 0][1]
    return Equal(_power_series(life.v - lam, n * [second]) / l[0], annuity(life.basis, life.x, n))


@section.check(
    "lambda-numbers",
    "definition",
    r"$l^{(0)}_{x+t} = l_{x+t}$ and $l^{(\lambda)}_{x+t} = T_{t+1} l^{(\lambda-1)}_{x+u} (t)$, "
    r"so that $l^{(\lambda)}_{x+t} = \sum_{u=t}^{n-1} \binom ut \lambda^{u-t} l_{x+u}$.",
    Domain(p=Rational(1, 5), n=Whole(1, 20), lam=Whole(0, 4)),
    r"The paper shows $t = 0$ and $t = 1$, and has no closed form.",
)
def _(p: Fraction, n: int, lam: int) -> Equal:
    l = sequence(p, n)
    return Equal(
        _shifted(l, lam), [sum(comb(u, t) * lam ** (u - t) * l[u] for u in range(t, n)) for t in range(n)]
    )


def _meikle(life: Life, n: int, h: mpf) -> mpf:
    return _power_series(h - 1, diagonal([life.D(t) for t in range(n)])) / life.D()


@section.check(
    "meikle",
    "identity",
    r"$\ddot a_{x:n}$ at the rate $i$ is $\frac{1}{D^*_x} \sum_{t=0}^{n-1} (h-1)^t\,T_{t+1} D^*_{x+u} (t)$, "
    r"where $D^*$ is at the rate $i^*$ and $h = \frac{1+i^*}{1+i}$.",
    CHANGES,
)
def _(life: Life, n: int, rate: Fraction) -> Equal:
    forms = [
        _meikle(life, n, 1 / life.v / real(1 + rate)),
        meikle_annuity(life.basis, life.x, rate, n, terms=n),
    ]
    return Equal(forms, 2 * [annuity(Basis(life.basis.law, rate), life.x, n)])


@section.transcribed(
    "meikle",
    r"$h = \frac{1+i^*}{1+i} - 1$, and still the powers of $h - 1$.",
    flaw="slip",
    why="The next sentence takes $h = v$ at $i^* = 0$, as the right form gives.",
)
def _(life: Life, n: int, rate: Fraction) -> Equal:
    return Equal(
        _meikle(life, n, 1 / life.v / real(1 + rate) - 1), annuity(Basis(life.basis.law, rate), life.x, n)
    )


def _derivative_in_v(life: Life, n: int, r: int) -> mpf:
    l = survivors(life, n)
    return mp.diff(lambda v: _power_series(v, l), life.v, r) / l[0]


def _series_in_v(life: Life, n: int, r: int, shift: int) -> mpf:
    l = survivors(life, n)
    return _power_series(life.v - 1, [comb(r + t, t) * T(r + t + 1, l, t + shift) for t in range(n)])


@section.check(
    "v-derivative-series",
    "identity",
    r"$\frac{d^r}{dv^r} \ddot a_{x:n} = \frac{r!}{l_x} \sum_{t=0}^{n-1} \binom{r+t}{t} (v-1)^t\,"
    r"T_{r+t+1} l_{x+u} (t+r)$.",
    DERIVATIVES.where(lambda life, r: life.reaches(r)),
    r"The last $r$ terms are empty sums.",
)
def _(life: Life, n: int, r: int) -> Equal:
    return Equal(
        factorial(r) * _series_in_v(life, n, r, r) / survivors(life, 1)[0], _derivative_in_v(life, n, r)
    )


@section.check(
    "v-derivative",
    "identity",
    r"$\frac{d^r}{dv^r} \ddot a_{x:n} = \frac{r!}{v^r} S^{(r)}_{x+r:n-r} / D_x$ for $r < n$.",
    DERIVATIVES.where(lambda life, r: life.reaches(r)),
)
def _(life: Life, n: int, r: int) -> Equal:
    return Equal(
        factorial(r) / life.v**r * life.after(r).S(r + 1, n - r) / life.D(), _derivative_in_v(life, n, r)
    )


@section.check(
    "S-series",
    "identity",
    r"$S^{(r)}_{x:n} = v^x \sum_{t=0}^{n-1} \binom{r+t}{t} (v-1)^t\,T_{r+t+1} l_{x+u} (t)$.",
    LIVES.but(n=Whole(1, 25), r=Whole(0, 4)),
)
def _(life: Life, n: int, r: int) -> Equal:
    return Equal(life.v ** real(life.x) * _series_in_v(life, n, r, 0), life.S(r + 1, n))
