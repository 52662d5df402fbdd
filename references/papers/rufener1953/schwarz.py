"""The inequalities of Schwarz and Cauchy."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from math import prod
from typing import Any

from mpmath import mp, mpf

from references.domains import Domain, OneOf, Rational, Uniform, Whole
from references.papers.claims import Below, Claim, Equal
from references.papers.index import Section
from references.papers.rufener1953.instances import (
    ANY,
    ANY_YEARLY,
    FALLING,
    PENSIONER,
    RISING,
    Decay,
    Life,
)
from references.precision import real
from references.quadrature import integral

section = Section("rufener1953", 7, "The inequalities of Schwarz and Cauchy")

TERMS = ANY.but(r=Rational("1/2", 3, also=(1,)), n=OneOf(None, 3))
YEARLY_TERMS = ANY_YEARLY.but(r=Rational(1, 6), n=OneOf(None, 1, 20))


def _neighbours(value: Callable[[Any, Any], mpf], r: Fraction, n: Any, factor: Fraction) -> Below:
    return Below(value(r, n) ** 2, real(factor) * value(r + 1, n) * value(r - 1, n))


@section.check(
    "schwarz",
    "theorem",
    r"$\left(\int f g\right)^2 \le \int f^2 \int g^2$, with equality just if $f$ and $g$ are proportional.",
    Domain(k=Uniform("1/2", 3), c=Uniform(-3, 3), end=Uniform("1/10", 4)),
)
def _(k: mpf, c: mpf, end: mpf) -> Iterator[Claim]:
    f = Decay.of(k)

    def inner(g: Callable[[mpf], mpf], h: Callable[[mpf], mpf]) -> mpf:
        return integral(lambda t: g(t) * h(t), 0, end)

    def sides(g: Callable[[mpf], mpf]) -> tuple[mpf, mpf]:
        return inner(f, g) ** 2, inner(f, f) * inner(g, g)

    yield Below(*sides(lambda t: mp.sin(t) + c))
    yield Equal(*sides(lambda t: c * f(t)))


@section.check(
    "schwarz-annuity",
    "inequality",
    r"$(I^r \bar a)_{x:n}^2 < \frac{r+1}{r} (I^{r+1} \bar a)_{x:n} (I^{r-1} \bar a)_{x:n}$ for $r > 0$, "
    r"on every basis and for every term.",
    TERMS,
    r"The paper asks for $r \ge 1$.",
)
def _(life: Life, r: Fraction, n: int | None) -> Below:
    return _neighbours(life.abar, r, n, (r + 1) / r)


@section.check(
    "schwarz-assurance",
    "inequality",
    r"$\left((I^r \bar A)^1_{x:n}\right)^2 < \frac{r+1}{r} (I^{r+1} \bar A)^1_{x:n} "
    r"(I^{r-1} \bar A)^1_{x:n}$ for $r > 0$, if $\mu \ge 0$ and somebody dies within the term.",
    TERMS,
)
def _(life: Life, r: Fraction, n: int | None) -> Below:
    return _neighbours(life.Abar, r, n, (r + 1) / r)


@section.transcribed(
    "schwarz-assurance",
    "The left side lacks the mark of the term assurance, and so is the endowment assurance.",
    Domain(life=OneOf(PENSIONER), r=OneOf(1), n=OneOf(3)),
    flaw="slip",
    why="The square stands where the mark would, and the right side has the mark.",
)
def _(life: Life, r: int, n: int) -> Below:
    return Below(
        life.Abar(r, n, endowment=True) ** 2, (r + 1) * life.Abar(r + 1, n) * life.Abar(r - 1, n) / r
    )


def _moments(a: Fraction, b: Fraction, moment: Callable[[Fraction], Any]) -> tuple[Any, Any]:
    factor = 1 - ((a - b) / (a + b + 1)) ** 2
    return moment(a + b) ** 2, moment(2 * a) * moment(2 * b) * factor.numerator / factor.denominator


def _of_parabola(a: Fraction, b: Fraction, s: Fraction) -> Claim:
    """The inequality for F = 1 - s t^2 up to t = 1."""
    sides = _moments(a, b, lambda p: 1 / (p + 1) - s / (p + 3))
    return Below(*sides) if s else Equal(*sides)


POWERS = Domain(a=Rational(0, 6), b=Rational(0, 6), s=Rational(0, 1)).where(lambda a, b: a != b)


@section.check(
    "monotone-moments",
    "theorem",
    r"The moments $m_p = \int_0^\infty t^p F(t)\,dt$ of an $F \ge 0$ that never rises obey "
    r"$m_{a+b}^2 \le \left(1 - \left(\frac{a-b}{a+b+1}\right)^2\right) m_{2a} m_{2b}$. "
    r"For $a \ne b$ equality needs an $F$ that is constant and then 0.",
    POWERS,
    r"Tried on $e^{-t}$, and on $1 - s t^2$ up to $t = 1$.",
)
def _(a: Fraction, b: Fraction, s: Fraction) -> list[Claim]:
    return [Below(*_moments(a, b, lambda p: mp.gamma(real(p + 1)))), _of_parabola(a, b, s)]


section.fails_without("monotone-moments", r"The same for a rising $F$.", POWERS.but(s=Rational(-3, -1)))(
    _of_parabola
)


@section.check(
    "55",
    "inequality",
    r"$(I^r \bar a)_x^2 < \frac{r+2}{r+1} (I^{r+1} \bar a)_x (I^{r-1} \bar a)_x$ "
    r"for $r \ge 0$, if $D$ falls.",
    FALLING.but(r=Rational(0, 3, also=(1,)), n=OneOf(None, 3)),
    r"The paper asks for $r \ge 1$ and no term; it holds with a term too.",
)
def _sharper(life: Life, r: Fraction, n: int | None) -> Below:
    return _neighbours(life.abar, r, n, Fraction(r + 2, r + 1))


section.fails_without("55", r"The same where $D$ rises at first.", RISING.but(n=OneOf(None)))(_sharper)


@section.check(
    "cauchy",
    "theorem",
    r"$\left(\sum a b\right)^2 \le \sum a^2 \sum b^2$, with equality just if the sequences are proportional.",
    Domain(p=Rational(-3, 3), q=Rational(-3, 3), n=Whole(3, 30)),
)
def _(p: Fraction, q: Fraction, n: int) -> Iterator[Claim]:
    a = [p + (-1) ** k * k for k in range(n)]

    def sides(b: list[Fraction]) -> tuple[Any, Any]:
        return sum(map(prod, zip(a, b, strict=True))) ** 2, sum(u * u for u in a) * sum(u * u for u in b)

    yield Below(*sides([q + k * k for k in range(n)]))
    yield Equal(*sides([q * u for u in a]))


@section.check(
    "binomial-inequality",
    "inequality",
    r"$\frac{r}{r+1} \binom{r+k}{k}^2 < \binom{r+k+1}{k} \binom{r+k-1}{k}$ for $r > 0$ and whole $k \ge 0$.",
    Domain(r=Rational("1/100", 10), k=Whole(0, 60)),
    r"The right side is $(r + k + 1) / (r + k)$ times the left.",
)
def _(r: Fraction, k: int) -> Iterator[Claim]:
    lower, middle, upper = (prod((r + shift + j) / j for j in range(1, k + 1)) for shift in (-1, 0, 1))
    left = r / (r + 1) * middle**2
    yield Below(left, upper * lower)
    yield Equal(left * (r + k + 1) / (r + k), upper * lower)


@section.check(
    "56a",
    "inequality",
    r"$(I^r a)_{x:n}^2 < \frac{r+1}{r} (I^{r+1} a)_{x:n} (I^{r-1} a)_{x:n}$ for $r \ge 1$, "
    r"on every basis and for every term.",
    YEARLY_TERMS,
)
def _(life: Life, r: Fraction, n: int | None) -> Below:
    return _neighbours(life.a, r, n, (r + 1) / r)


@section.check(
    "56b",
    "inequality",
    r"$\left((I^r A)^1_{x:n}\right)^2 < \frac{r+1}{r} (I^{r+1} A)^1_{x:n} (I^{r-1} A)^1_{x:n}$ "
    r"for $r \ge 1$, if somebody dies within the term.",
    YEARLY_TERMS,
    "The transcription merges the square with the mark of the term assurance.",
)
def _(life: Life, r: Fraction, n: int | None) -> Below:
    return _neighbours(life.A, r, n, (r + 1) / r)
