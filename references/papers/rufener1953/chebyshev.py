"""Chebyshev's inequality, and the upper bounds that follow where mortality rises with age."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from mpmath import mp, mpf

from references.annuities import annuity
from references.domains import Domain, OneOf, Rational, Uniform, Whole
from references.exact import exact
from references.laws.samples import FRENCH, STANDARD
from references.papers.claims import Below, Claim, Equal, falling
from references.papers.index import Section
from references.papers.rufener1953.instances import (
    AGEING,
    AGEING_YEARLY,
    FEW_ORDERS,
    GAINING,
    MOIVRE,
    PENSIONER,
    RECOVERING,
    RECOVERING_YEARLY,
    Life,
    Lives,
    Solved,
)
from references.precision import real
from references.quadrature import integral

section = Section("rufener1953", 8, "Chebyshev's inequality")

RISES = r"if $\mu$ rises from age $x$ on; a level $\mu$ gives equality"
Q_RISES = r"if $q$ rises from age $x$ on; a level $q$ gives equality"
WITHOUT = "The same after a year of heavy mortality."

ORDERS = AGEING.but(r=Whole(1, 3))
SPLIT = AGEING.but(r=OneOf(*FEW_ORDERS[:3]), be=OneOf(*FEW_ORDERS[1:])).where(lambda r, be: be < r + 1)
YEARLY_ORDERS = AGEING_YEARLY.but(r=Whole(1, 5))
YEARLY_SPLIT = AGEING_YEARLY.but(r=Rational(1, 5), be=Rational(1, 5)).where(lambda r, be: be <= r)
MAKEHAM = Domain(life=Lives((STANDARD, FRENCH), PENSIONER, GAINING))
ORDERED = Domain(k=Whole(1, 3), c=Rational(0, 2), p=Rational("1/10", 3))


def _means(total: Callable[[Callable[[Any], Any]], Any], k: int, f: Any, g: Any) -> tuple[Any, Any]:
    """M(f) M(g) and M(f g), each to the power k, where `total` is the weighted integral or sum."""

    def mean(h: Callable[[Any], Any]) -> Any:
        return total(lambda t: h(t) ** k) / total(lambda t: 1)

    return mean(f) * mean(g), mean(lambda t: f(t) * g(t))


def _ordered(total: Callable[[Callable[[Any], Any]], Any], k: int, c: Any) -> Iterator[Claim]:
    yield Below(*_means(total, k, lambda t: c + t, lambda t: t * t))
    yield Below(*_means(total, k, lambda t: c + t, lambda t: 1 / (1 + t))[::-1])
    yield Equal(*_means(total, k, lambda t: c + t, lambda t: c + 1))


def _weighted_integral(p: Fraction) -> Callable[[Callable[[mpf], Any]], mpf]:
    weight = real(p)
    return lambda f: integral(lambda t: (weight + t) * f(t), 0, 1)


def _weighted_sum(p: Fraction) -> Callable[[Callable[[Fraction], Any]], Any]:
    return lambda f: sum((p + j) * f(Fraction(j, 9)) for j in range(10))


MEANS = (
    r" Then $M(f) M(g) \le M(fg)$ if $f$ and $g$ are ordered alike and, unless $k = 1$, not negative. "
    r"Opposite orders reverse it, and a constant gives equality."
)
SIGNS = r"The paper does not ask for $f, g \ge 0$, and uses $k = 1$ only."
SIGNED = r"Without the condition on the signs: $k = 2$, $f = -t$ and $g = 1 - t$."


@section.check(
    "chebyshev-integral",
    "theorem",
    r"Let $M(f) = \left(\int p f^k / \int p\right)^{1/k}$ with $p > 0$." + MEANS,
    ORDERED,
    SIGNS,
)
def _(k: int, c: Fraction, p: Fraction) -> Iterator[Claim]:
    return _ordered(_weighted_integral(p), k, real(c))


@section.transcribed(
    "chebyshev-integral",
    SIGNED,
    flaw="condition",
    why="The functions must not be negative unless $k = 1$, the only case that the paper uses.",
)
def _(p: Fraction) -> Below:
    return Below(*_means(_weighted_integral(p), 2, lambda t: -t, lambda t: 1 - t), strict=False)


@section.check(
    "chebyshev-choice",
    "step",
    r"With $k = 1$ and $p = \bar S^{-1}_{x+t}$, the functions $f = -t^\beta$ "
    r"and $g = \bar S^{r-\beta}_{x+t} / \bar S^{-1}_{x+t}$ both fall if $\mu$ rises and $\mu + \delta > 0$. "
    r"This leads to (57).",
    Domain(life=Lives((MOIVRE,), rates=(0, 100)), gap=Uniform(0, 3)),
    r"Tried on $g$, with `gap` for $r - \beta$.",
)
def _(life: Life, gap: mpf) -> list[Below]:
    return falling([Solved(life, gap).Sbar(t) / (life.after(t).kappa * life.D(t)) for t in (0, 1, 5, 14)])


@section.transcribed(
    "chebyshev-choice",
    r"The denominator of $g$ equals its numerator, so $g$ does not fall.",
    flaw="slip",
    why="The yearly counterpart has the order $-1$ in the denominator.",
)
def _(life: Life, gap: mpf) -> list[Below]:
    numbers = [exact(Solved(life, gap).Sbar(t)) for t in (0, 1)]
    return falling([number / number for number in numbers])


@section.check(
    "57-commutation",
    "inequality",
    rf"$D_x \bar S^{{r+1}}_x < \bar S^\beta_x \bar S^{{r-\beta+1}}_x$ for $0 < \beta < r + 1$, {RISES}.",
    SPLIT,
)
def _(life: Life, r: Fraction, be: Fraction) -> Claim:
    return life.below(life.D() * life.Sbar(r + 1), life.Sbar(be) * life.Sbar(r - be + 1))


@section.check(
    "57",
    "inequality",
    rf"$(I^r \bar a)_x < (I^{{\beta-1}} \bar a)_x (I^{{r-\beta}} \bar a)_x$ "
    rf"for $0 < \beta < r + 1$, {RISES}.",
    SPLIT,
    r"The paper asks for $1 \le \beta \le r$. The interest plays no part.",
)
def _split(life: Life, r: Fraction, be: Fraction) -> Claim:
    return life.below(life.abar(r), life.abar(be - 1) * life.abar(r - be))


section.fails_without("57", WITHOUT, RECOVERING)(_split)


def _chain(life: Life, value: Callable[[Any], mpf], r: int, parts: Sequence[Any]) -> Claim:
    return life.below(value(r), mp.fprod(value(be - 1) for be in parts) * value(r - sum(parts)))


@section.check(
    "57-chain",
    "inequality",
    r"$(I^r \bar a)_x < (I^{\beta_1-1} \bar a)_x \cdots (I^{\beta_m-1} \bar a)_x "
    r"(I^{r-\beta_1-\dots-\beta_m} \bar a)_x$ "
    rf"for $\beta_j > 0$ with a sum below $r + 1$, {RISES}.",
    AGEING.but(r=Whole(2, 3), parts=OneOf((1, 1), (Fraction(1, 2), 2), (1, 1, Fraction(1, 2)))),
    r"The paper has $m = r$.",
)
def _(life: Life, r: int, parts: Sequence[Any]) -> Claim:
    return _chain(life, life.abar, r, parts)


@section.transcribed(
    "57-chain",
    r"The order $\beta_r - 1$ reads $\beta_{r-1}$; here $r = 2$ and $\beta_1 = \beta_2 = 1$.",
    Domain(life=OneOf(Life.of(MOIVRE, 0, "109.5"))),
    flaw="slip",
    why="The $-1$ has slid into the index. The first two factors have it in its place.",
)
def _(life: Life) -> Below:
    return Below(life.abar(2), life.abar(0) * life.abar(1) * life.abar(0))


@section.check(
    "58", "inequality", rf"$(I^r \bar a)_x < \bar a_x^{{r+1}}$ for whole $r \ge 1$, {RISES}.", ORDERS
)
def below_power(life: Life, r: int) -> Claim:
    return life.below(life.abar(r), life.abar(0) ** (r + 1))


section.fails_without("58", WITHOUT, RECOVERING)(below_power)


@section.check(
    "59",
    "inequality",
    rf"$(I^r \bar a)_x < \left(\prod_{{j<r}} (I^j \bar a)_x\right)^{{2/r}}$ for whole $r \ge 1$, {RISES}.",
    ORDERS,
)
def _below_mean(life: Life, r: int) -> Claim:
    return life.below(life.abar(r), mp.root(mp.fprod(map(life.abar, range(r))) ** 2, r))


section.fails_without("59", WITHOUT, RECOVERING)(_below_mean)


def _slope_of_annuity(life: Life) -> mpf:
    return mp.diff(lambda x: annuity(life.basis, x, frequency="inf"), real(life.x), direction=1)


@section.check("annuity-ode", "ode", r"$\frac{d}{dx} \bar a_x = (\mu_x + \delta) \bar a_x - 1$.", MAKEHAM)
def _(life: Life) -> Equal:
    return Equal(life.kappa * life.abar(0) - 1, _slope_of_annuity(life))


@section.check(
    "annuity-force-bound",
    "bound",
    r"If $\mu$ rises and $\mu_x + \delta > 0$, then $\bar a_x$ falls "
    r"and $(I^{\beta-1} \bar a)_x \le \bar a_x^\beta < (\mu_x + \delta)^{-\beta}$ for whole $\beta \ge 1$.",
    MAKEHAM.but(be=Whole(1, 3)).where(lambda life: life.kappa > 0),
    r"The paper leaves $\mu_x + \delta > 0$ unsaid.",
)
def _(life: Life, be: int) -> Iterator[Below]:
    yield Below(life.abar(0) ** be, life.kappa**-be)
    yield Below(life.abar(be - 1), life.abar(0) ** be, strict=be > 1)
    yield Below(_slope_of_annuity(life), 0)


@section.transcribed(
    "annuity-force-bound",
    r"$(I^{\beta-1} \bar a)_x < \bar a_x^\beta$ strictly, also for $\beta = 1$, "
    r"where both sides are $\bar a_x$.",
    Domain(life=OneOf(PENSIONER), be=OneOf(1)),
    flaw="condition",
    why=r"It needs $\beta > 1$. The bound (60) drawn from it stands.",
)
def _(life: Life, be: int) -> Below:
    return Below(exact(life.abar(be - 1)), exact(life.abar(0)) ** be)


@section.check(
    "60",
    "bound",
    r"$(I^r \bar a)_x < (I^{r-\beta} \bar a)_x / (\mu_x + \delta)^\beta$ for $0 < \beta \le r + 1$ "
    rf"and $\mu_x + \delta > 0$, {RISES}.",
    AGEING.but(r=OneOf(*FEW_ORDERS[:3]), be=OneOf(*FEW_ORDERS[1:]))
    .where(lambda r, be: be <= r + 1)
    .where(lambda life: life.kappa > 0),
    r"The paper asks for $\beta \ge 1$, and leaves $\mu_x + \delta > 0$ unsaid.",
)
def _below_by_force(life: Life, r: Fraction, be: Fraction) -> Claim:
    return life.below(life.abar(r), life.abar(r - be) / life.kappa ** real(be))


section.fails_without("60", r"The same where $\mu_x + \delta < 0$.", RECOVERING.but(life=OneOf(GAINING)))(
    _below_by_force
)


@section.check(
    "chebyshev-sum",
    "theorem",
    r"Let $M(f) = \left(\sum p f^k / \sum p\right)^{1/k}$ with $p > 0$." + MEANS,
    ORDERED,
    SIGNS,
)
def _(k: int, c: Fraction, p: Fraction) -> Iterator[Claim]:
    return _ordered(_weighted_sum(p), k, c)


@section.transcribed(
    "chebyshev-sum",
    SIGNED,
    flaw="condition",
    why="The terms must not be negative unless $k = 1$, the only case that the paper uses.",
)
def _(p: Fraction) -> Below:
    return Below(*_means(_weighted_sum(p), 2, lambda t: -t, lambda t: 1 - t), strict=False)


section.step(
    "chebyshev-sum-choice",
    r"Take $k = 1$, $p_j = S^{-1}_{x+j}$, $f_j = -\binom{\beta+j}{j}$ "
    r"and $g_j = S^{r-\beta}_{x+j} / S^{-1}_{x+j}$.",
    "61-commutation",
)


@section.check(
    "61-commutation",
    "inequality",
    rf"$D_x S^{{r+1}}_x < S^\beta_x S^{{r-\beta+1}}_x$ for $1 \le \beta \le r$, {Q_RISES}.",
    YEARLY_SPLIT,
)
def _(life: Life, r: Fraction, be: Fraction) -> Claim:
    return life.below(life.D() * life.S(r + 1), life.S(be) * life.S(r - be + 1))


@section.check(
    "61",
    "inequality",
    rf"$(I^r a)_x < (I^{{\beta-1}} a)_x (I^{{r-\beta}} a)_x$ for $1 \le \beta \le r$, {Q_RISES}.",
    YEARLY_SPLIT,
    r"At the last age of a table, where $q_x = 1$, both sides are 1.",
)
def _yearly_split(life: Life, r: Fraction, be: Fraction) -> Claim:
    return life.below(life.a(r), life.a(be - 1) * life.a(r - be))


section.fails_without("61", WITHOUT, RECOVERING_YEARLY)(_yearly_split)


@section.check(
    "61-chain",
    "inequality",
    r"$(I^r a)_x < (I^{\beta_1-1} a)_x \cdots (I^{\beta_m-1} a)_x (I^{r-\beta_1-\dots-\beta_m} a)_x$ "
    rf"for whole $\beta_j \ge 1$ with a sum of at most $r$, {Q_RISES}.",
    AGEING_YEARLY.but(r=Whole(4, 6), parts=OneOf((1, 1), (1, 3), (1, 1, 1, 1))),
    r"The paper has $m = r$. The order $\beta_r - 1$ is transcribed as $\beta_{r-1}$, "
    r"which is true but weaker.",
)
def _(life: Life, r: int, parts: Sequence[int]) -> Claim:
    return _chain(life, life.a, r, parts)


@section.check(
    "62", "inequality", rf"$(I^r a)_x < a_x^{{r+1}}$ for whole $r \ge 1$, {Q_RISES}.", YEARLY_ORDERS
)
def yearly_below_power(life: Life, r: int) -> Claim:
    return life.below(life.a(r), life.a(0) ** (r + 1))


section.fails_without("62", WITHOUT, RECOVERING_YEARLY)(yearly_below_power)


@section.check(
    "63",
    "inequality",
    rf"$(I^r a)_x < \left(\prod_{{j<r}} (I^j a)_x\right)^{{2/r}}$ for whole $r \ge 1$, {Q_RISES}.",
    YEARLY_ORDERS,
)
def _yearly_below_mean(life: Life, r: int) -> Claim:
    return life.below(life.a(r), mp.root(mp.fprod(map(life.a, range(r))) ** 2, r))


section.fails_without("63", WITHOUT, RECOVERING_YEARLY)(_yearly_below_mean)
