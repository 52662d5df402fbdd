"""Commutation numbers and present values with continuous payment."""

from collections.abc import Callable, Iterator
from fractions import Fraction

from mpmath import mp, mpf

from references.domains import Domain, OneOf, Rational, Whole
from references.higher_orders import increasing_annuity
from references.iterated import weyl_integral as J
from references.laws.samples import SMOOTH_LAWS
from references.papers.claims import Below, Claim, Equal
from references.papers.index import Section
from references.papers.rufener1953.instances import (
    ANY,
    GAINING,
    LINEAR,
    PENSIONER,
    SOLVED,
    Life,
    Lives,
    Solved,
)
from references.precision import real
from references.quadrature import integral

section = Section("rufener1953", 2, "Continuous values of higher order")

SMOOTH = Domain(life=Lives(SMOOTH_LAWS, PENSIONER, GAINING, ages=(1, 95)))
SPLIT = LINEAR.but(al=Rational(0, 3), be=Rational("1/4", 4)).where(lambda al, be: be <= al + 1)


@section.check(
    "9",
    "identity",
    r"$\bar S^\alpha_x = J^\alpha D_x = J^\beta \bar S^{\alpha-\beta}_x$ and "
    r"$\bar R^\alpha_x = J^\alpha (\mu_x D_x) = J^\beta \bar R^{\alpha-\beta}_x$ for real $\alpha, \beta$.",
    LINEAR.but(al=Rational(2, 4), be=Rational(0, 2, also=(-1,))),
)
def _(life: Life, al: Fraction, be: Fraction) -> Equal:
    lower, term = Solved(life, al - be), life.breaks[-1] if be > 0 else None
    return Equal([J(f, 0, be, term) for f in (lower.Sbar, lower.Rbar)], [life.Sbar(al), life.Rbar(al)])


@section.check(
    "10",
    "ode",
    r"$-\frac{d}{dx}\bar S^\alpha_x = \bar S^{\alpha-1}_x$ "
    r"and $-\frac{d}{dx}\bar R^\alpha_x = \bar R^{\alpha-1}_x$ for real $\alpha$.",
    SOLVED.but(al=Rational("-3/2", 4, also=(1,))),
)
def _(life: Life, al: Fraction) -> Iterator[Equal]:
    upper, lower = Solved(life, al), Solved(life, al - 1)
    yield Equal(-mp.diff(upper.Sbar, 0), life.Sbar(al - 1) if al >= 1 else lower.Sbar())
    yield Equal(-mp.diff(upper.Rbar, 0), life.Rbar(al - 1) if al >= 1 else lower.Rbar())


@section.check("Sbar-minus-1", "identity", r"$\bar S^{-1}_x = -D'_x = (\mu_x + \delta) D_x$.", SMOOTH)
def _(life: Life) -> Equal:
    return Equal(life.kappa * life.D(), J(life.D, 0, -1))


@section.check("11", "identity", r"$\mu_x D_x = -D'_x - \delta D_x$.", SMOOTH)
def _(life: Life) -> Equal:
    return Equal(-mp.diff(life.D, 0) - life.delta * life.D(), life.mu_D())


@section.check(
    "12",
    "identity",
    r"$\bar R^\alpha_x = \bar S^{\alpha-1}_x - \delta \bar S^\alpha_x$ for real $\alpha$.",
    SOLVED.but(al=Rational("-3/2", 4, also=(1,))),
)
def _(life: Life, al: Fraction) -> Equal:
    deaths = life.Rbar(al) if al >= 0 else Solved(life, al).Rbar()
    return Equal(Solved(life, al - 1).Sbar() - life.delta * Solved(life, al).Sbar(), deaths)


@section.check(
    "convexity-Sbar",
    "theorem",
    r"$(d/dx)^{k+1} \bar S^k_x = (-1)^{k+1} (\mu_x + \delta) D_x$. So where $\mu + \delta > 0$, $\bar S^k$ "
    r"is convex of order $k$ (its derivative $k + 1$ is not negative) for odd $k$, and concave for even $k$.",
    SOLVED.but(k=Whole(0, 3)),
)
def _(life: Life, k: int) -> Iterator[Claim]:
    derivative = mp.diff(Solved(life, k).Sbar, 0, k + 1)
    yield Equal(derivative, (-1) ** (k + 1) * life.kappa * life.D())
    if life.kappa > 0:
        yield Below(0, (-1) ** (k + 1) * derivative)


def strictness_is_necessary(power: int, t: int) -> Below:
    """That the convex function t^power, of an even power, has a positive second derivative at t."""
    return Below(0, power * (power - 1) * t ** (power - 2))


EVEN_POWERS = Domain(power=OneOf(2, 4), t=OneOf(0))
section.transcribed(
    "convexity-Sbar",
    "A footnote calls $f^{(k+1)} > 0$ necessary for convexity of order $k$; here $k = 1$ and $f$ is a power.",
    EVEN_POWERS,
    flaw="condition",
    why="It is true if the derivative is allowed to be 0. The paper uses only that it is sufficient.",
)(strictness_is_necessary)


@section.check(
    "convexity-Rbar",
    "theorem",
    r"$(d/dx)^k \bar R^k_x = (-1)^k \mu_x D_x$. So where $\mu > 0$, $\bar R^k$ is convex of order $k - 1$ "
    r"for even $k$, and concave for odd $k$.",
    SOLVED.but(k=Whole(1, 4)),
)
def _(life: Life, k: int) -> Iterator[Claim]:
    derivative = mp.diff(Solved(life, k).Rbar, 0, k)
    yield Equal(derivative, (-1) ** k * life.mu_D())
    yield Below(0, (-1) ** k * derivative)


section.definition(
    "13",
    r"$(I^\alpha \bar a)_x = \bar S^{\alpha+1}_x / D_x$ "
    r"and $(I^\alpha \bar A)_x = \bar R^{\alpha+1}_x / D_x$ for $\alpha \ge -1$.",
    increasing_annuity,
)


def _paid(life: Life, r: int, density: Callable[[mpf], mpf]) -> mpf:
    total = integral(lambda t: (1, t, t * t / 2)[r] * density(t), 0, mp.inf, breaks=life.breaks, scale=32)
    return total / life.D()


@section.check(
    "13-cases",
    "identity",
    r"$(I^{-1} \bar a)_x = 1$ and $(I^{-1} \bar A)_x = \mu_x$; the orders 0, "
    r"1 and 2 pay $1$, $t$ and $t^2 / 2$.",
    ANY.but(r=Whole(0, 2)),
)
def _(life: Life, r: int) -> Iterator[Equal]:
    yield Equal([life.abar(-1), life.Abar(-1)], [1, -mp.diff(life.D, 0) / life.D() - life.delta])
    yield Equal([_paid(life, r, life.D), _paid(life, r, life.mu_D)], [life.abar(r), life.Abar(r)])


@section.check(
    "14",
    "identity",
    r"$D_x (I^\alpha \bar a)_x = \frac{1}{\Gamma(\beta)}"
    r"\int_0^\infty t^{\beta-1} (I^{\alpha-\beta} \bar a)_{x+t} D_{x+t}\,dt$ for $0 < \beta \le \alpha + 1$.",
    SPLIT,
    r"The paper lists whole $\beta$ only.",
)
def _(life: Life, al: Fraction, be: Fraction) -> Equal:
    return Equal(J(Solved(life, al - be + 1).Sbar, 0, be, life.breaks[-1]), life.D() * life.abar(al))


@section.check(
    "15",
    "identity",
    r"$D_x (I^\alpha \bar A)_x = \frac{1}{\Gamma(\beta)}"
    r"\int_0^\infty t^{\beta-1} (I^{\alpha-\beta} \bar A)_{x+t} D_{x+t}\,dt$ for $0 < \beta \le \alpha + 1$.",
    SPLIT,
    r"The paper lists whole $\beta$ only.",
)
def _(life: Life, al: Fraction, be: Fraction) -> Equal:
    return Equal(J(Solved(life, al - be + 1).Rbar, 0, be, life.breaks[-1]), life.D() * life.Abar(al))


def _three_ways(life: Life, *numbers: Callable[[mpf], mpf]) -> list[mpf]:
    increasing, level, density = numbers
    forms = (increasing, lambda t: t * level(t), lambda t: t * t * density(t) / 2)
    return [integral(form, 0, real(life.breaks[-1])) for form in forms]


@section.check(
    "14-order-2",
    "identity",
    r"$D_x (II\bar a)_x = \int (I\bar a)_{x+t} D_{x+t}\,dt = \int t\,\bar a_{x+t} D_{x+t}\,dt "
    r"= \frac12 \int t^2 D_{x+t}\,dt$, each over $t > 0$.",
    LINEAR,
)
def _(life: Life) -> Equal:
    forms = _three_ways(life, Solved(life, 2).Sbar, Solved(life, 1).Sbar, life.D)
    return Equal(forms, 3 * [Solved(life, 3).Sbar()])


@section.check(
    "15-order-2",
    "identity",
    r"$D_x (II\bar A)_x = \int (I\bar A)_{x+t} D_{x+t}\,dt = \int t\,\bar A_{x+t} D_{x+t}\,dt "
    r"= \frac12 \int t^2 \mu_{x+t} D_{x+t}\,dt$, each over $t > 0$.",
    LINEAR,
)
def _(life: Life) -> Equal:
    forms = _three_ways(life, Solved(life, 2).Rbar, Solved(life, 1).Rbar, life.mu_D)
    return Equal(forms, 3 * [Solved(life, 3).Rbar()])


@section.check(
    "16",
    "identity",
    r"$(I^\alpha \bar A)_x = (I^{\alpha-1} \bar a)_x - \delta (I^\alpha \bar a)_x$ for $\alpha \ge 0$.",
    ANY.but(al=Rational(0, 3, also=(1,))),
)
def _(life: Life, al: Fraction) -> Equal:
    return Equal(life.abar(al - 1) - life.delta * life.abar(al), life.Abar(al))
