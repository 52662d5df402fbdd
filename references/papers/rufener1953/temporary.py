"""Integrals, sums and present values that stop after a term."""

from collections.abc import Callable
from fractions import Fraction
from math import comb, factorial
from typing import Any

from mpmath import mp, mpf

from references.domains import Domain, Rational, Uniform, Whole
from references.higher_orders import increasing_annuity
from references.iterated import iterated_sum, weyl_integral
from references.papers.claims import Equal
from references.papers.index import Section
from references.papers.rufener1953.instances import (
    ANY,
    ANY_YEARLY,
    DECAYS,
    LINEAR,
    Decay,
    Life,
    binomial,
)
from references.precision import real

section = Section("rufener1953", 6, "Temporary values")

TERMS = ANY.but(n=Rational(1, 40, also=(3,))).where(lambda life, n: life.reaches(n))
YEARLY_TERMS = ANY_YEARLY.but(n=Whole(1, 40))


def _integrals_beyond(n: Any, r: int, later: Callable[[int], mpf]) -> mpf:
    """The sum of n^k / k! later(r - k) over k < r."""
    return mp.fsum(real(n) ** k / factorial(k) * later(r - k) for k in range(r))


def _sums_beyond(n: int, r: int, later: Callable[[int], mpf]) -> mpf:
    """The sum of C(n + k - 1, k) later(r - k) over k < r."""
    return mp.fsum(comb(n + k - 1, k) * later(r - k) for k in range(r))


section.definition(
    "39",
    r"$J^r_n F(x) = \frac{1}{\Gamma(r)}\int_0^n t^{r-1} F(x+t)\,dt$ for $r > 0$, and $J^0_n F = F$.",
    weyl_integral,
)


@section.check(
    "40",
    "identity",
    r"$J^r_n F(x) = J^r F(x) - \sum_{k=0}^{r-1} \frac{n^k}{k!} J^{r-k} F(x+n)$ for whole $r \ge 1$.",
    DECAYS.but(r=Whole(1, 5), n=Uniform("1/10", 10)),
)
def _(k: mpf, x: mpf, r: int, n: mpf) -> Equal:
    F = Decay.of(k)
    return Equal(F.J(r)(x) - _integrals_beyond(n, r, lambda j: F.J(j)(x + n)), weyl_integral(F, x, r, n))


@section.check(
    "41",
    "identity",
    r"$\bar S^r_{x:n} = J^r_n D_x = \bar S^r_x - \sum_{k=0}^{r-1} \frac{n^k}{k!} \bar S^{r-k}_{x+n}$ "
    r"for whole $r \ge 1$.",
    TERMS.but(r=Whole(1, 3)),
)
def _(life: Life, r: int, n: Fraction) -> Equal:
    return Equal(life.Sbar(r) - _integrals_beyond(n, r, life.after(n).Sbar), life.Sbar(r, n))


@section.check(
    "42",
    "identity",
    r"$\bar R^r_{x:n} = J^r_n (\mu_x D_x) = \bar R^r_x - \sum_{k=0}^{r-1} \frac{n^k}{k!} \bar R^{r-k}_{x+n}$ "
    r"for whole $r \ge 1$.",
    TERMS.but(r=Whole(1, 3)),
)
def _(life: Life, r: int, n: Fraction) -> Equal:
    return Equal(life.Rbar(r) - _integrals_beyond(n, r, life.after(n).Rbar), life.Rbar(r, n))


@section.check(
    "43",
    "identity",
    r"$\bar R^r_{x:n} = \bar S^{r-1}_{x:n} - \delta \bar S^r_{x:n} - n^{r-1} D_{x+n} / \Gamma(r)$ "
    r"for $r \ge 1$.",
    TERMS.but(r=Rational(1, 4)),
)
def _(life: Life, r: Fraction, n: Fraction) -> Equal:
    at_end = real(n) ** real(r - 1) * life.D(n) / mp.gamma(real(r))
    return Equal(life.Sbar(r - 1, n) - life.delta * life.Sbar(r, n) - at_end, life.Rbar(r, n))


@section.check(
    "44",
    "definition",
    r"$(I^r \bar a)_{x:n} = \bar S^{r+1}_{x:n} / D_x$ "
    r"and $(I^r \bar A)^1_{x:n} = \bar R^{r+1}_{x:n} / D_x$ for $r \ge -1$.",
    LINEAR.but(r=Whole(-1, 3), n=Rational(1, 14)),
)
def _(life: Life, r: int, n: Fraction) -> Equal:
    numbers = [weyl_integral(f, 0, r + 1, n) for f in (life.D, life.mu_D)]
    return Equal([number / life.D() for number in numbers], [life.abar(r, n), life.Abar(r, n)])


@section.transcribed("44", r"The denominators are $D_r$.", flaw="slip", why="(13) and (51) divide by $D_x$.")
def _(life: Life, r: int, n: Fraction) -> Equal:
    return Equal(life.Sbar(r + 1, n) / life.D(r - life.x), life.abar(r, n))


@section.check(
    "44-cases",
    "identity",
    r"$(I^r \bar a)_{x:n} = (I^r \bar a)_x - \frac{D_{x+n}}{D_x} \sum_{k=0}^r "
    r"\frac{n^k}{k!} (I^{r-k} \bar a)_{x+n}$ for whole $r \ge 0$.",
    TERMS.but(r=Whole(0, 2)),
)
def _(life: Life, r: int, n: Fraction) -> Equal:
    beyond = _integrals_beyond(n, r + 1, lambda j: life.after(n).abar(j - 1))
    return Equal(life.abar(r) - life.D(n) / life.D() * beyond, life.abar(r, n))


@section.check(
    "45",
    "identity",
    r"The endowment assurance that pays $n^r / r!$ on survival is "
    r"$(I^r \bar A)_{x:n} = (I^{r-1} \bar a)_{x:n} - \delta (I^r \bar a)_{x:n}$, for $r \ge 0$.",
    TERMS.but(r=Rational(0, 3)),
)
def _(life: Life, r: Fraction, n: Fraction) -> Equal:
    return Equal(life.abar(r - 1, n) - life.delta * life.abar(r, n), life.Abar(r, n, endowment=True))


section.definition(
    "46", r"$S^r_n F(x) = \sum_{k=0}^{n-1} \binom{r+k-1}{k} F(x+k)$, and $S^0_n F = F$.", iterated_sum
)


@section.check(
    "binomial-addition",
    "step",
    r"$\binom{p+q+m}{m} = \sum_{k=0}^m \binom{p+k-1}{k} \binom{q+m-k}{m-k}$, which leads to (47).",
    Domain(p=Whole(1, 20), q=Whole(0, 20), m=Whole(0, 20)),
    "Lost in the transcription, and reconstructed from the two binomial series that it multiplies.",
)
def _(p: int, q: int, m: int) -> Equal:
    return Equal(sum(comb(p + k - 1, k) * comb(q + m - k, m - k) for k in range(m + 1)), comb(p + q + m, m))


@section.check(
    "47",
    "identity",
    r"$S^r_n F(x) = S^r F(x) - \sum_{k=0}^{r-1} \binom{n+k-1}{k} S^{r-k} F(x+n)$ for whole $r \ge 1$.",
    DECAYS.but(r=Whole(1, 6), n=Whole(1, 12)),
)
def _(k: mpf, x: mpf, r: int, n: int) -> Equal:
    F = Decay.of(k)
    return Equal(F.S(r)(x) - _sums_beyond(n, r, lambda j: F.S(j)(x + n)), iterated_sum(F, x, r, n))


@section.check(
    "48",
    "identity",
    r"$S^r_{x:n} = S^r_n D_x = S^r_x - \sum_{k=0}^{r-1} \binom{n+k-1}{k} S^{r-k}_{x+n}$ for whole $r \ge 1$.",
    YEARLY_TERMS.but(r=Whole(1, 4)),
)
def _(life: Life, r: int, n: int) -> Equal:
    return Equal(life.S(r) - _sums_beyond(n, r, life.after(n).S), life.S(r, n))


@section.check(
    "49",
    "identity",
    r"$R^r_{x:n} = S^r_n (v q_x D_x) = R^r_x - \sum_{k=0}^{r-1} \binom{n+k-1}{k} R^{r-k}_{x+n}$ "
    r"for whole $r \ge 1$.",
    YEARLY_TERMS.but(r=Whole(1, 4)),
)
def _(life: Life, r: int, n: int) -> Equal:
    return Equal(life.R(r) - _sums_beyond(n, r, life.after(n).R), life.R(r, n))


@section.check(
    "50",
    "identity",
    r"$R^r_{x:n} = S^{r-1}_{x:n} - d S^r_{x:n} - \binom{n+r-2}{n-1} D_{x+n}$ for $r \ge 1$.",
    YEARLY_TERMS.but(r=Rational(1, 5)),
    "The transcription breaks off before the result; it is reconstructed as the counterpart of (43).",
)
def _(life: Life, r: Fraction, n: int) -> Equal:
    at_end = binomial(n + r - 2, n - 1) * life.D(n)
    return Equal(life.S(r - 1, n) - life.d * life.S(r, n) - at_end, life.R(r, n))


section.definition(
    "51",
    r"$(I^r a)_{x:n} = S^{r+1}_{x:n} / D_x$ and $(I^r A)^1_{x:n} = R^{r+1}_{x:n} / D_x$ for $r \ge -1$.",
    increasing_annuity,
)


@section.check(
    "52",
    "identity",
    r"$(I^r a)_{x:n} = (I^r a)_x - \frac{D_{x+n}}{D_x} \sum_{k=0}^r \binom{n+k-1}{k} (I^{r-k} a)_{x+n}$ "
    r"for whole $r \ge 0$.",
    YEARLY_TERMS.but(r=Whole(0, 4)),
)
def _(life: Life, r: int, n: int) -> Equal:
    beyond = _sums_beyond(n, r + 1, lambda j: life.after(n).a(j - 1))
    return Equal(life.a(r) - life.D(n) / life.D() * beyond, life.a(r, n))


@section.check(
    "53",
    "identity",
    r"$(I^r A)^1_{x:n} = (I^r A)_x - \frac{D_{x+n}}{D_x} \sum_{k=0}^r \binom{n+k-1}{k} (I^{r-k} A)_{x+n}$ "
    r"for whole $r \ge 0$.",
    YEARLY_TERMS.but(r=Whole(0, 4)),
)
def _(life: Life, r: int, n: int) -> Equal:
    beyond = _sums_beyond(n, r + 1, lambda j: life.after(n).A(j - 1))
    return Equal(life.A(r) - life.D(n) / life.D() * beyond, life.A(r, n))


def _doubly_increasing(life: Life, n: int, middle: Life) -> Equal:
    later = life.after(n)
    beyond = later.a(2) + n * middle.a(1) + comb(n + 1, 2) * later.a(0)
    return Equal(life.a(2) - life.D(n) / life.D() * beyond, life.a(2, n))


@section.check(
    "52-cases",
    "identity",
    r"$(IIa)_{x:n} = (IIa)_x - \frac{D_{x+n}}{D_x} \left((IIa)_{x+n} + n (Ia)_{x+n} "
    r"+ \binom{n+1}{2} a_{x+n}\right)$.",
    YEARLY_TERMS,
    "The orders 0 and 1 are written out as in (52).",
)
def _(life: Life, n: int) -> Equal:
    return _doubly_increasing(life, n, life.after(n))


@section.transcribed(
    "52-cases",
    r"The middle term in the bracket is $n (Ia)_x$.",
    flaw="slip",
    why="(52) itself has the age $x + n$.",
)
def _(life: Life, n: int) -> Equal:
    return _doubly_increasing(life, n, life)


@section.check(
    "54",
    "identity",
    r"The endowment assurance that pays $\binom{n+r-1}{n-1}$ on survival is "
    r"$(I^r A)_{x:n} = (I^{r-1} a)_{x:n} - d (I^r a)_{x:n}$, for $r \ge 0$.",
    YEARLY_TERMS.but(r=Rational(0, 4)),
)
def _(life: Life, r: Fraction, n: int) -> Equal:
    return Equal(life.a(r - 1, n) - life.d * life.a(r, n), life.A(r, n, endowment=True))
