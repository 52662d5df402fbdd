"""The operator S of repeated summation, and the yearly values."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import accumulate
from typing import Any

from mpmath import mp, mpf

from references.domains import Domain, Rational, Uniform, Whole
from references.higher_orders import commutation_number, increasing_annuity
from references.iterated import iterated_sum as Sig
from references.papers.claims import Below, Claim, Converges, Equal
from references.papers.index import Section
from references.papers.rufener1953.instances import (
    ANY_YEARLY,
    DECAYS,
    SHORT_YEARLY,
    Decay,
    Life,
    binomial,
    difference,
)

section = Section("rufener1953", 3, "Repeated summation and yearly values")

QUICK_DECAYS = DECAYS.but(k=Uniform(2, 5))
ORDERS = QUICK_DECAYS.but(al=Uniform(-3, 4, also=(0,)))


def _years(life: Life) -> range:
    """The whole years that somebody reaches, under a law that ends."""
    return range(math.ceil(life.breaks[-1]))


def _sum_of(life: Life, f: Callable[[Any], mpf], times: Any) -> mpf:
    """S^times f at 0, for an f that is 0 once the life is dead."""
    return mp.fsum(binomial(times + k - 1, k) * f(k) for k in _years(life))


section.definition("17", r"$S^r_x = \sum_{k \ge 0} S^{r-1}_{x+k}$ with $S^0_x = D_x$.", commutation_number)


def _summed(life: Life, r: int, first: int) -> mpf:
    column = [life.D(k) for k in reversed(range(len(_years(life)) + r))]
    for _ in range(r):
        column = list(accumulate(column))[: len(column) - first]
    return column[-1]


@section.check(
    "18",
    "definition",
    r"$S^r_x = S^r D_x$, where $S F(x) = \sum_{k \ge 0} F(x+k)$ is applied $r$ times.",
    SHORT_YEARLY.but(r=Whole(0, 6)),
    "The number of the formula is inferred.",
)
def _(life: Life, r: int) -> Equal:
    return Equal(_summed(life, r, 0), life.S(r))


@section.transcribed(
    "18", r"The sum starts at $k = 1$.", flaw="slip", why="(17), just above, starts at age $x$."
)
def _(life: Life, r: int) -> Equal:
    return Equal(_summed(life, r, 1), life.S(r))


section.step("shift-rule", r"The transform of $F(x + k)$ is $e^{-iky}\,\mathfrak F F(y)$.", "20")
section.step(
    "19",
    r"$\mathfrak F S F = \mathfrak F F / (1 - e^{-iy})$ for $\Im y < 0$.",
    "20",
    "The right side is lost in the transcription, and restored from (20).",
)


@section.check(
    "20",
    "identity",
    r"$\mathfrak F S^r F = (1 - e^{-iy})^{-r}\,\mathfrak F F "
    r"= \sum_{k \ge 0} \binom{r+k-1}{k} e^{-iky}\,\mathfrak F F$ for real $r$ and $\Im y < 0$.",
    Domain(r=Uniform(-3, 4), re=Uniform(-4, 4), im=Uniform(-8, -4)),
    r"Tried on the $F$ that is 1 from 0 to 2 and 0 elsewhere, for which $S^r F$ is a step function.",
)
def _(r: mpf, re: mpf, im: mpf) -> Equal:
    y = mp.mpc(re, im)

    def transform(start: int, end: int) -> Any:
        return (mp.expj(end * y) - mp.expj(start * y)) / (mp.j * y)

    steps = range(1, int(3 * mp.dps / im) - 4, -1)
    summed = mp.fsum(Sig(lambda u: mpf(0 <= u < 2), j, r, 2 - j) * transform(j, j + 1) for j in steps)
    series = Sig(lambda k: mp.expj(-k * y), 0, r)
    return Equal([(1 - mp.expj(-y)) ** -r * transform(0, 2), series * transform(0, 2)], 2 * [summed])


@section.check(
    "Sig-negative",
    "identity",
    r"$S^{-n} F(x) = \sum_{k=0}^n (-1)^k \binom nk F(x+k) = (-1)^n \Delta^n F(x)$ for whole $n \ge 0$.",
    DECAYS.but(n=Whole(0, 8)),
)
def _(k: mpf, x: mpf, n: int) -> Equal:
    F = Decay.of(k)
    return Equal([Sig(F, x, -n), (-1) ** n * difference(lambda j: F(x + j), n)], 2 * [F.S(-n)(x)])


@section.check(
    "21",
    "series",
    r"$S^r F(x) = \sum_{k \ge 0} \binom{r+k-1}{k} F(x+k)$ is the $r$-fold sum, "
    r"and defines $S^r$ for every real $r$.",
    QUICK_DECAYS.but(r=Uniform(-3, 4, also=(1,))),
    r"The paper's second form, with $\binom{r+k-1}{r-1}$, needs $r > 0$.",
)
def _(k: mpf, x: mpf, r: mpf) -> Converges:
    F = Decay.of(k)
    return Converges({terms: Sig(F, x, r, terms) for terms in (5, 15, 70)}, F.S(r)(x))


@section.check("Sig-I", "identity", r"$S^\alpha (c F) = c\,S^\alpha F$.", ORDERS.but(c=Uniform(-5, 5)))
def _(k: mpf, x: mpf, al: mpf, c: mpf) -> Equal:
    F = Decay.of(k)
    return Equal(Sig(lambda u: c * F(u), x, al), c * F.S(al)(x))


@section.check("Sig-II", "identity", r"$S^\alpha (F_1 + F_2) = S^\alpha F_1 + S^\alpha F_2$.", ORDERS)
def _(k: mpf, x: mpf, al: mpf) -> Equal:
    F, G = Decay.of(k), Decay(((1, k + 1),))
    return Equal(Sig(lambda u: F(u) + G(u), x, al), F.S(al)(x) + G.S(al)(x))


@section.check(
    "Sig-IIprime",
    "identity",
    r"$S^\alpha (c_1 F_1 + c_2 F_2) = c_1 S^\alpha F_1 + c_2 S^\alpha F_2$.",
    ORDERS.but(c1=Uniform(-5, 5), c2=Uniform(-4, 4)),
)
def _(k: mpf, x: mpf, al: mpf, c1: mpf, c2: mpf) -> Equal:
    F, G = Decay.of(k), Decay(((1, k + 1),))
    return Equal(Sig(lambda u: c1 * F(u) + c2 * G(u), x, al), c1 * F.S(al)(x) + c2 * G.S(al)(x))


@section.check(
    "Sig-III",
    "theorem",
    r"$S^\alpha S^\beta F = S^\beta S^\alpha F = S^{\alpha+\beta} F$ for real $\alpha, \beta$.",
    ORDERS.but(be=Uniform(-4, 3)),
)
def _(k: mpf, x: mpf, al: mpf, be: mpf) -> Equal:
    F = Decay.of(k)
    return Equal([Sig(F.S(be), x, al), Sig(F.S(al), x, be)], 2 * [F.S(al + be)(x)])


section.definition("Sig-IV", r"$S^0 F = F$.", Sig)


@section.check("Sig-V", "identity", r"$S^{-1} F(x) = F(x) - F(x+1)$.", DECAYS)
def _(k: mpf, x: mpf) -> Equal:
    F = Decay.of(k)
    return Equal(F(x) - F(x + 1), F.S(-1)(x))


@section.check(
    "22",
    "identity",
    r"$S^\alpha_x = S^\alpha D_x = S^\beta S^{\alpha-\beta}_x$ "
    r"and $R^\alpha_x = S^\alpha (v q_x D_x) = S^\beta R^{\alpha-\beta}_x$ for real $\alpha, \beta$.",
    SHORT_YEARLY.but(al=Rational(-2, 4), be=Rational(-3, 3)).where(lambda al, be: al >= be),
)
def _(life: Life, al: Fraction, be: Fraction) -> Iterator[Equal]:
    for number, f in ((Life.S, life.D), (Life.R, life.C)):
        column = [number(life.after(k), al - be) for k in _years(life)]
        yield Equal(_sum_of(life, column.__getitem__, be), Sig(f, 0, al, len(column)))


@section.check(
    "23",
    "identity",
    r"$S^\alpha_x - S^\alpha_{x+1} = S^{\alpha-1}_x$ and $R^\alpha_x - R^\alpha_{x+1} = R^{\alpha-1}_x$ "
    r"for real $\alpha$.",
    SHORT_YEARLY.but(al=Rational("-3/2", 4)),
)
def _(life: Life, al: Fraction) -> Iterator[Equal]:
    for f in (life.D, life.C):
        yield Equal(Sig(f, 0, al) - Sig(f, 1, al, len(_years(life))), _sum_of(life, f, al - 1))


@section.check(
    "24",
    "identity",
    r"$S^{-1}_x = D_x - D_{x+1} = (v q_x + d) D_x$, so $v q_x D_x = S^{-1}_x - d D_x$.",
    ANY_YEARLY,
)
def _(life: Life) -> Iterator[Equal]:
    yield Equal([life.D() - life.D(1), life.C() + life.d * life.D()], 2 * [Sig(life.D, 0, -1)])
    yield Equal(Sig(life.D, 0, -1) - life.d * life.D(), life.R(0))


@section.check(
    "25",
    "identity",
    r"$R^\alpha_x = S^{\alpha-1}_x - d S^\alpha_x$ for real $\alpha$.",
    SHORT_YEARLY.but(al=Rational("-3/2", 4)),
)
def _(life: Life, al: Fraction) -> Equal:
    return Equal(Sig(life.D, 0, al - 1) - life.d * Sig(life.D, 0, al), _sum_of(life, life.C, al))


@section.check(
    "convexity-S",
    "theorem",
    r"$\Delta^{k+1} S^k_x = (-1)^{k+1} (v q_x + d) D_x$. So where $v q + d > 0$, "
    r"$S^k$ is convex of order $k$ on whole ages for odd $k$, and concave for even $k$.",
    ANY_YEARLY.but(k=Whole(0, 3)),
)
def _(life: Life, k: int) -> Iterator[Claim]:
    change, fall = difference(lambda j: life.after(j).S(k), k + 1), life.C() + life.d * life.D()
    yield Equal(change, (-1) ** (k + 1) * fall)
    if fall > 0:
        yield Below(0, (-1) ** (k + 1) * change)


@section.check(
    "convexity-R",
    "theorem",
    r"$\Delta^k R^k_x = (-1)^k v q_x D_x$. So where $q > 0$, $R^k$ is convex of order $k - 1$ on whole ages "
    r"for even $k$, and concave for odd $k$.",
    ANY_YEARLY.but(k=Whole(1, 3)),
)
def _(life: Life, k: int) -> Iterator[Claim]:
    change = difference(lambda j: life.after(j).R(k), k)
    yield Equal(change, (-1) ** k * life.C())
    yield Below(0, (-1) ** k * change)


@section.transcribed(
    "convexity-R",
    r"$\Delta^{k+1} R^k_x = (-1)^k v q_x D_x$.",
    flaw="slip",
    why="The order of convexity drawn from it is right, and so is its continuous counterpart.",
)
def _(life: Life, k: int) -> Equal:
    return Equal(difference(lambda j: life.after(j).R(k), k + 1), (-1) ** k * life.C())


section.definition(
    "26",
    r"$(I^\alpha a)_x = S^{\alpha+1}_x / D_x$, paid in advance, "
    r"and $(I^\alpha A)_x = R^{\alpha+1}_x / D_x$ for $\alpha \ge -1$.",
    increasing_annuity,
)


@section.check(
    "26-cases",
    "identity",
    r"$(I^{-1} a)_x = 1$ and $(I^{-1} A)_x = v q_x$; the orders 0, 1 and 2 pay $1$, "
    r"$k + 1$ and $\binom{k+2}{2}$ in year $k = 0, 1, \dots$",
    SHORT_YEARLY.but(r=Whole(0, 2)),
)
def _(life: Life, r: int) -> Iterator[Equal]:
    yield Equal([life.a(-1), life.A(-1)], [1, life.C() / life.D()])
    payments = [(1, k + 1, math.comb(k + 2, 2))[r] for k in _years(life)]
    paid = [mp.fdot(payments, map(f, _years(life))) / life.D() for f in (life.D, life.C)]
    yield Equal(paid, [life.a(r), life.A(r)])


@section.check(
    "27",
    "identity",
    r"$D_x (I^\alpha a)_x = \sum_{k \ge 0} \binom{\beta+k-1}{k} (I^{\alpha-\beta} a)_{x+k} D_{x+k}$ "
    r"for $0 < \beta \le \alpha + 1$, and the same with $A$ for $a$.",
    SHORT_YEARLY.but(al=Rational(0, 3), be=Rational("1/4", 4)).where(lambda al, be: be <= al + 1),
    r"The paper lists whole $\beta$ only. The number of the formula is inferred.",
)
def _(life: Life, al: Fraction, be: Fraction) -> Iterator[Equal]:
    yield Equal(_sum_of(life, lambda k: life.after(k).a(al - be) * life.D(k), be), life.D() * life.a(al))
    yield Equal(_sum_of(life, lambda k: life.after(k).A(al - be) * life.D(k), be), life.D() * life.A(al))


def _three_ways(life: Life, value: Callable[[Life, int], mpf], first: Callable[[int], mpf]) -> list[mpf]:
    return [
        mp.fsum(value(life.after(k), 1) * life.D(k) for k in _years(life)),
        mp.fsum((k + 1) * value(life.after(k), 0) * life.D(k) for k in _years(life)),
        mp.fsum(math.comb(k + 2, 2) * first(k) for k in _years(life)),
    ]


@section.check(
    "27-order-2-annuity",
    "identity",
    r"$D_x (IIa)_x = \sum (Ia)_{x+k} D_{x+k} = \sum (k+1)\,a_{x+k} D_{x+k} = \sum \binom{k+2}{2} D_{x+k}$.",
    SHORT_YEARLY,
)
def _(life: Life) -> Equal:
    return Equal(_three_ways(life, Life.a, life.D), 3 * [life.D() * life.a(2)])


@section.check(
    "27-order-2-assurance",
    "identity",
    r"$D_x (IIA)_x = \sum (IA)_{x+k} D_{x+k} = \sum (k+1) A_{x+k} D_{x+k} "
    r"= \sum \binom{k+2}{2} v q_{x+k} D_{x+k}$.",
    SHORT_YEARLY,
)
def _(life: Life) -> Equal:
    return Equal(_three_ways(life, Life.A, life.C), 3 * [life.D() * life.A(2)])


@section.transcribed(
    "27-order-2-assurance",
    r"$(IIA)_x = 1 / (D_x \sum (k+1) A_{x+k} D_{x+k})$.",
    flaw="slip",
    why="The fraction bar has run on. The line above it in the table is right.",
)
def _(life: Life) -> Equal:
    return Equal(1 / (life.D() * _three_ways(life, Life.A, life.C)[1]), life.A(2))


@section.check(
    "28",
    "identity",
    r"$(I^\alpha A)_x = (I^{\alpha-1} a)_x - d (I^\alpha a)_x$ for $\alpha \ge 0$.",
    ANY_YEARLY.but(al=Rational(0, 5, also=(1,))),
)
def _(life: Life, al: Fraction) -> Equal:
    return Equal(life.a(al - 1) - life.d * life.a(al), life.A(al))


@section.transcribed(
    "28",
    r"$(I^\alpha A)_x = (I^{\alpha-1} a)_x - d (I^\alpha A)_x$.",
    flaw="slip",
    why="A footnote gives the orders 1 and 2 rightly.",
)
def _(life: Life, al: Fraction) -> Equal:
    return Equal(life.a(al - 1) - life.d * life.A(al), life.A(al))
