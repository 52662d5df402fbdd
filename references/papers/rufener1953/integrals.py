"""The operator J of repeated integration."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from mpmath import mp, mpf

from references.domains import Domain, Rational, Uniform, Whole
from references.higher_orders import commutation_number
from references.iterated import weyl_integral as J
from references.papers.claims import Below, Equal
from references.papers.index import Section
from references.papers.rufener1953.instances import ANY, DECAYS, LINEAR, SOLVED, Decay, Life, Solved
from references.precision import real
from references.quadrature import integral

section = Section("rufener1953", 1, "Repeated integration")

ORDERS = DECAYS.but(al=Uniform(0, 4))
TWO_ORDERS = ORDERS.but(be=Uniform(0, 3))

section.definition(
    "1", r"$\bar S^r_x = \int_0^\infty \bar S^{r-1}_{x+t}\,dt$ for whole $r \ge 1$.", commutation_number
)
section.definition(
    "2",
    r"$\bar S^0_x = D_x = l_x e^{-\delta x}$.",
    commutation_number,
    r"The paper's orders 1 and 2 are $\bar N$ and the usual $\bar S$: one more than the library's `order`.",
)


@section.check(
    "3",
    "definition",
    r"$\bar S^r_x = J^r D_x$, where $J F(x) = \int_x^\infty F(u)\,du$ is applied $r$ times.",
    LINEAR.but(r=Whole(1, 4)),
)
def _(life: Life, r: int) -> Equal:
    return Equal(J(Solved(life, r - 1).Sbar, 0, breaks=life.breaks), life.Sbar(r))


@section.transcribed(
    "3", r"The integral starts at $r$, not at $x$.", flaw="slip", why="(1) and the next formula start at $x$."
)
def _(life: Life, r: int) -> Equal:
    return Equal(J(Solved(life, r - 1).Sbar, r - life.x, breaks=life.breaks), life.Sbar(r))


@section.check(
    "4",
    "identity",
    r"The $r$-fold integral is $J^r F(x) = \frac{1}{\Gamma(r)}\int_x^\infty (u-x)^{r-1} F(u)\,du "
    r"= \frac{1}{\Gamma(r)}\int_0^\infty t^{r-1} F(x+t)\,dt$, which is analytic in $r$ for $\Re r > 0$.",
    DECAYS.but(r=Whole(1, 5)),
    "Labelled (7) as transcribed, but cited as (4).",
)
def _(k: mpf, x: mpf, r: int) -> Iterator[Equal]:
    F = Decay.of(k)
    once_more = integral(F.J(r - 1), x, mp.inf)
    yield Equal(integral(lambda u: (u - x) ** (r - 1) * F(u), x, mp.inf) / mp.gamma(r), once_more)
    yield Equal(J(F, x, r), once_more)
    if r == 5:
        turning = integral(lambda t: t**mp.j * mp.exp(-k * t), 0, mp.inf, power="9/2")
        yield Equal(turning / mp.gamma(mp.mpc("5.5", 1)), k ** -mp.mpc("5.5", 1))


@section.check(
    "5",
    "identity",
    r"$\bar S^r_x = \frac{1}{\Gamma(r)}\int_0^\infty t^{r-1} D_{x+t}\,dt$ for $r > 0$.",
    SOLVED.but(r=Rational("1/100", 8)),
    "The other side is a confluent hypergeometric function, under the laws of de Moivre and Gauss.",
)
def _(life: Life, r: Fraction) -> Equal:
    number = commutation_number(life.basis, life.x, "S", order=r - 1, frequency=math.inf, radix=1)
    return Equal(number, Solved(life, r).Sbar())


@section.check(
    "order-3-2",
    "identity",
    r"$\bar S^{3/2}_x = \frac{2}{\sqrt\pi}\int_0^\infty \sqrt t\,D_{x+t}\,dt$.",
    ANY,
)
def _(life: Life) -> Equal:
    roots = [mp.sqrt(real(t)) for t in life.breaks]
    by_squares = integral(lambda s: 2 * s * s * life.D(s * s), 0, mp.inf, breaks=roots, scale=4)
    return Equal(2 / mp.sqrt(mp.pi) * by_squares, life.Sbar(Fraction(3, 2)))


@section.check("J-I", "identity", r"$J^\alpha (c F) = c\,J^\alpha F$.", ORDERS.but(c=Uniform(-5, 5)))
def _(k: mpf, x: mpf, al: mpf, c: mpf) -> Equal:
    F = Decay.of(k)
    return Equal(J(lambda u: c * F(u), x, al), c * F.J(al)(x))


@section.check("J-II", "identity", r"$J^\alpha (F_1 + F_2) = J^\alpha F_1 + J^\alpha F_2$.", ORDERS)
def _(k: mpf, x: mpf, al: mpf) -> Equal:
    F, G = Decay.of(k), Decay(((1, k + 1),))
    return Equal(J(lambda u: F(u) + G(u), x, al), F.J(al)(x) + G.J(al)(x))


@section.check(
    "J-IIprime",
    "identity",
    r"$J^\alpha (c_1 F_1 + c_2 F_2) = c_1 J^\alpha F_1 + c_2 J^\alpha F_2$.",
    ORDERS.but(c1=Uniform(-5, 5), c2=Uniform(-4, 4)),
)
def _(k: mpf, x: mpf, al: mpf, c1: mpf, c2: mpf) -> Equal:
    F, G = Decay.of(k), Decay(((1, k + 1),))
    return Equal(J(lambda u: c1 * F(u) + c2 * G(u), x, al), c1 * F.J(al)(x) + c2 * G.J(al)(x))


@section.check(
    "J-III",
    "theorem",
    r"$J^\alpha J^\beta F = J^{\alpha+\beta} F = J^\beta J^\alpha F$ for $\alpha, \beta \ge 0$.",
    TWO_ORDERS,
)
def _(k: mpf, x: mpf, al: mpf, be: mpf) -> Equal:
    F = Decay.of(k)
    return Equal([J(F.J(be), x, al), J(F.J(al), x, be)], 2 * [F.J(al + be)(x)])


def eta(al: Any, x: Any) -> mpf:
    """The convolution power of the unit step that falls at 0."""
    if x == 0:
        return mp.inf if al < 1 else mpf(al == 1) / 2
    return abs(x) ** (al - 1) / mp.gamma(al) if x < 0 else mpf(0)


section.definition("6", r"$\eta(x)$ is 1 for $x < 0$, $1/2$ at $x = 0$ and 0 for $x > 0$.", eta)
section.step(
    "J-convolution",
    r"$J F = \eta * F$, so $J^\alpha F = \eta^{*\alpha} * F$ with the convolution power of $\eta$.",
    "7",
)


def _convolved(al: mpf, be: mpf, x: mpf) -> mpf:
    """The powers al and be of eta convolved at x; each half of the range holds one singularity."""
    if x > 0:
        return mpf(0)

    def half(near: mpf, far: mpf) -> mpf:
        return integral(lambda s: eta(far, x + s), 0, -x / 2, power=near - 1) / mp.gamma(near)

    return half(al, be) + half(be, al)


@section.check(
    "7",
    "identity",
    r"$\eta^{*\alpha}(x) = |x|^{\alpha-1} / \Gamma(\alpha)$ for $x < 0$ and 0 for $x > 0$, "
    r"where $\alpha > 0$. At 0 it is taken as $\infty$, $1/2$, 0 for $\alpha$ below, at and above 1.",
    Domain(al=Uniform("1/4", 4), be=Uniform("1/4", 1), x=Uniform(-5, "-1/10")),
    "Tried by convolving two powers. The number of the formula is inferred.",
)
def _(al: mpf, be: mpf, x: mpf) -> Equal:
    return Equal(eta(al + be, x), _convolved(al, be, x))


@section.transcribed(
    "7",
    r"The cases $x > 0$ and $x < 0$ are interchanged.",
    flaw="slip",
    why=r"(6), which is the case $\alpha = 1$, has them the right way round.",
)
def _(al: mpf, be: mpf, x: mpf) -> Equal:
    return Equal(eta(al + be, -x), _convolved(al, be, x))


section.definition("J-IV", r"$J^0 F = F$.", J)


@section.check("J-V", "identity", r"$D J F = F$ with $D = -d/dx$, so that $J^{-1} = D$.", DECAYS)
def _(k: mpf, x: mpf) -> Equal:
    F = Decay.of(k)
    # Only the part of the integral near x depends on x.
    return Equal([-mp.diff(lambda y: integral(F, y, x + 1 / k), x), J(F, x, -1)], [F(x), F.J(-1)(x)])


@section.check(
    "J-integer-derivative",
    "identity",
    r"$D^n J^n F = F$, and $D^n J^\alpha F = J^{\alpha-n} F$ for whole $n \ge 0$ and $\alpha \ge n$.",
    ORDERS.but(n=Whole(0, 4)).where(lambda al, n: al >= n),
)
def _(k: mpf, x: mpf, al: mpf, n: int) -> Equal:
    F = Decay.of(k)
    return Equal([(-1) ** n * mp.diff(F.J(times), x, n) for times in (n, al)], [F(x), J(F, x, al - n)])


@section.check(
    "fractional-derivative",
    "definition",
    r"$J^{-\beta} = D^\beta = D^{m+1} J^{m+1-\beta}$ for $\beta \ge 0$, with the whole $m$ for "
    r"which $0 \le \beta - m < 1$.",
    DECAYS.but(be=Uniform(0, 2)),
)
def _(k: mpf, x: mpf, be: mpf) -> Equal:
    F, m = Decay.of(k), int(mp.floor(be))
    return Equal((-1) ** (m + 1) * mp.diff(F.J(m + 1 - be), x, m + 1), J(F, x, -be))


@section.transcribed(
    "fractional-derivative",
    r"The condition reads $0 \le \beta - \lceil\beta\rceil$.",
    flaw="slip",
    why="The same line has the square brackets of the whole part twice.",
)
def _(be: mpf) -> Below:
    return Below(0, be - mp.ceil(be), strict=False)


@section.check(
    "J-IIIprime",
    "theorem",
    r"$D^\beta J^\alpha F = J^\alpha D^\beta F = J^{\alpha-\beta} F$ for $\alpha, \beta \ge 0$, "
    r"if $F$ and its derivatives fall faster than any power: the $J^\alpha$ form an abelian group.",
    ORDERS.but(be=Uniform(0, 1, also=(2,))),
    "The paper asks only that they tend to zero, which does not make the integrals exist.",
)
def _(k: mpf, x: mpf, al: mpf, be: mpf) -> Equal:
    F = Decay.of(k)
    return Equal([J(F.J(al), x, -be), J(F.J(-be), x, al)], 2 * [F.J(al - be)(x)])


def _transform_of_power(power: Any, y: Any) -> Any:
    """The transform of the function that is |x|^power for x < 0, and 0 beyond."""
    return integral(lambda s: mp.exp(-mp.j * s * y), 0, mp.inf, power=power)


@section.check(
    "8",
    "identity",
    r"With $\mathfrak F F(y) = \int e^{ixy} F(x)\,dx$: "
    r"$\mathfrak F J^\alpha F = (iy)^{-\alpha} \mathfrak F F$ "
    r"and $\mathfrak F D^\alpha F = (iy)^\alpha \mathfrak F F$, for $\Im y < 0$ and the principal power.",
    Domain(al=Uniform(0, 3), re=Uniform(-1, 1), im=Uniform(-4, -2)),
    "The paper gives no conditions; for real $y$ the first transform in general diverges. "
    "Tried on $F(x) = |x|^3$ for $x < 0$, 0 beyond.",
)
def _(al: mpf, re: mpf, im: mpf) -> Iterator[Equal]:
    y = mp.mpc(re, im)
    plain = _transform_of_power(3, y)
    for times in (al, -al):
        # J^times F is again a power of |x|, so its value at x = -1 gives all of it.
        factor = J(lambda u: -(u**3), -1, times, 1) if times >= 0 else 6 / mp.gamma(4 + times)
        yield Equal(factor * _transform_of_power(3 + times, y), (mp.j * y) ** -times * plain)
