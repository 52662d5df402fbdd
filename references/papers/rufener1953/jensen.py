"""Jensen's inequality, and the lower bounds that follow where D falls."""

from collections.abc import Callable
from fractions import Fraction
from math import factorial
from typing import Any

from mpmath import mp, mpf

from references.domains import Domain, OneOf, Rational, Uniform, Whole
from references.papers.claims import Below
from references.papers.index import Section
from references.papers.rufener1953.chebyshev import below_power, yearly_below_power
from references.papers.rufener1953.continuous import EVEN_POWERS, strictness_is_necessary
from references.papers.rufener1953.instances import (
    AGEING,
    AGEING_YEARLY,
    FALLING,
    FALLING_YEARLY,
    RECOVERING,
    RECOVERING_YEARLY,
    RISING,
    RISING_YEARLY,
    Life,
)
from references.precision import real
from references.quadrature import integral

section = Section("rufener1953", 9, "Jensen's inequality")

WITHOUT = r"The same where $D$ rises at first."
UNSAID = "The paper repeats no conditions here."


def fourth_power(t: Any) -> Any:
    return t**4


def reciprocal(t: Any) -> Any:
    return 1 / (t + 4)


def concave_parabola(t: Any) -> Any:
    return -t * t


CONVEX = Domain(phi=OneOf(fourth_power, reciprocal), c=Uniform(-2, 2), p=Uniform(0, 3))
CONVEX_EXACTLY = CONVEX.but(c=Rational(-2, 2), p=Rational(0, 3), n=Whole(3, 20))


@section.check(
    "64",
    "theorem",
    r"$\Phi\left(\int p f / \int p\right) \le \int p\,\Phi(f) / \int p$ for a convex $\Phi$ and $p \ge 0$.",
    CONVEX,
)
def _of_integrals(phi: Callable[[mpf], mpf], c: mpf, p: mpf) -> Below:
    def mean(h: Callable[[mpf], mpf]) -> mpf:
        return integral(lambda t: (p + t) * h(c + t * t), 0, 1) / integral(lambda t: p + t, 0, 1)

    return Below(phi(mean(lambda f: f)), mean(phi))


section.transcribed(
    "64",
    r"A footnote calls $\Phi'' > 0$ necessary for convexity; here $\Phi$ is a power.",
    EVEN_POWERS,
    flaw="condition",
    why="It is true if the derivative is allowed to be 0. The paper uses only that it is sufficient.",
)(strictness_is_necessary)
section.fails_without("64", r"The same for a concave $\Phi$.", CONVEX.but(phi=OneOf(concave_parabola)))(
    _of_integrals
)


@section.check(
    "65",
    "theorem",
    r"$\Phi\left(\sum p f / \sum p\right) \le \sum p\,\Phi(f) / \sum p$ for a convex $\Phi$ and $p \ge 0$.",
    CONVEX_EXACTLY,
)
def _of_sums(phi: Callable[[Fraction], Fraction], c: Fraction, p: Fraction, n: int) -> Below:
    def mean(h: Callable[[Fraction], Fraction]) -> Any:
        return sum((p + j) * h(c + Fraction(j * j, n)) for j in range(n)) / sum(p + j for j in range(n))

    return Below(phi(mean(lambda f: f)), mean(phi))


section.fails_without(
    "65", r"The same for a concave $\Phi$.", CONVEX_EXACTLY.but(phi=OneOf(concave_parabola))
)(_of_sums)


@section.check(
    "66",
    "bound",
    r"$(I^r \bar a)_x > \bar a_x^{r+1} / (r+1)!$ for real $r > 0$, if $D$ falls; $\mu$ need not rise.",
    FALLING.but(r=Rational("1/2", 3, also=(1,))),
    r"The paper asks for $r \ge 1$. Equality needs $r = 0$, or a $D$ that is constant and then 0.",
)
def _above_power(life: Life, r: Fraction | int) -> Below:
    return Below(life.abar(0) ** real(r + 1) / mp.factorial(real(r + 1)), life.abar(r))


section.fails_without("66", WITHOUT, RISING)(_above_power)


@section.check(
    "67",
    "bound",
    r"$a_x (a_x + 1) \cdots (a_x + r - 1) / r! < (I^{r-1} a)_x$ for whole $r \ge 2$, "
    r"if $D$ falls and $q_x < 1$.",
    FALLING_YEARLY.but(r=Whole(2, 6)),
)
def _above_product(life: Life, r: int) -> Below:
    return Below(mp.rf(life.a(0), r) / factorial(r), life.a(r - 1))


section.fails_without("67", WITHOUT, RISING_YEARLY.but(r=OneOf(2)))(_above_product)


@section.check(
    "68",
    "bound",
    r"$(I^r a)_x > a_x^{r+1} / (r+1)!$ for whole $r \ge 1$, if $D$ never rises.",
    FALLING_YEARLY.but(r=Whole(1, 6)),
)
def _yearly_above_power(life: Life, r: int) -> Below:
    return Below(life.a(0) ** (r + 1) / factorial(r + 1), life.a(r))


section.fails_without("68", WITHOUT, RISING_YEARLY)(_yearly_above_power)


@section.check(
    "69a",
    "bound",
    r"$\bar a_x^{r+1} / (r+1)! < (I^r \bar a)_x < \bar a_x^{r+1}$ for whole $r \ge 1$, "
    r"if $D$ falls and $\mu$ rises.",
    AGEING.but(r=Whole(1, 3)).where(lambda life: life.kappa > 0),
    UNSAID,
)
def _between(life: Life, r: int) -> list[Any]:
    return [_above_power(life, r), below_power(life, r)]


section.fails_without("69a", WITHOUT, RISING)(_between)
section.fails_without("69a", r"The same where $\mu$ falls.", RECOVERING)(_between)


@section.check(
    "69b",
    "bound",
    r"$a_x^{r+1} / (r+1)! < (I^r a)_x < a_x^{r+1}$ for whole $r \ge 1$, if $D$ falls and $q$ rises.",
    AGEING_YEARLY.but(r=Whole(1, 5)).where(lambda life: life.D(1) < life.D()),
    UNSAID,
)
def _yearly_between(life: Life, r: int) -> list[Any]:
    return [_yearly_above_power(life, r), yearly_below_power(life, r)]


section.fails_without("69b", WITHOUT, RISING_YEARLY)(_yearly_between)
section.fails_without("69b", r"The same where $q$ falls.", RECOVERING_YEARLY)(_yearly_between)
