"""Bernoulli polynomials and numbers of higher order."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from math import comb, factorial

from mpmath import mp, mpf

from references.bernoulli import bernoulli_number, bernoulli_polynomial, polynomial_in_order
from references.domains import Domain, Rational, Uniform, Whole
from references.papers.claims import DIGITS, Converges, Equal
from references.papers.index import Section
from references.papers.rufener1953.instances import difference
from references.precision import real
from references.stirling import stirling_second_kind

section = Section("rufener1953", 4, "Bernoulli numbers of higher order")

POLYNOMIALS = Domain(nu=Whole(1, 14), n=Whole(1, 8), x=Rational(-5, 5, also=(0,)))
SERIES = Domain(n=Whole(0, 4), y=Uniform(-4, 4)).where(lambda y: y != 0)
TERMS = (24, 48, 96)


def B(nu: int, n: int, x: Fraction | int = 0) -> Fraction:
    return bernoulli_polynomial(nu, x, n)


def _slope(nu: int, n: int, x: Fraction) -> Fraction | int:
    """The derivative of B at x, by the series of ln(1 + Delta), which ends for a polynomial."""
    values = [B(nu, n, x + j) for j in range(nu + 1)]
    return sum(Fraction((-1) ** (k + 1), k) * difference(values.__getitem__, k) for k in range(1, nu + 1))


def within_circle(term: Callable[[int], mpf], y: mpf, limit: mpf) -> Converges:
    """That a series in y with poles at 2 pi i reaches its limit about as fast as they allow."""
    terms = [term(nu) for nu in range(TERMS[-1])]
    digits = int(TERMS[-1] * mp.log10(2 * mp.pi / abs(y))) - 12
    return Converges({count: mp.fsum(terms[:count]) for count in TERMS}, limit, max(3, min(DIGITS, digits)))


@section.check(
    "B-I", "ode", r"$\frac{d}{dx} B^{(n)}_\nu(x) = \nu B^{(n)}_{\nu-1}(x)$.", POLYNOMIALS.but(n=Whole(0, 8))
)
def _(nu: int, n: int, x: Fraction) -> Equal:
    return Equal(_slope(nu, n, x), nu * B(nu - 1, n, x))


@section.check(
    "B-II",
    "definition",
    r"The integral of $B^{(n)}_\nu(u_1 + \dots + u_n)$ over the unit cube is 0 for $\nu \ge 1$.",
    POLYNOMIALS,
    "Tried as: the leading term has the integral of all the others, with the opposite sign.",
)
def _(nu: int, n: int) -> Equal:
    means = [Fraction(stirling_second_kind(n + k, n), comb(n + k, n)) for k in range(nu + 1)]
    return Equal(means[nu], -sum(comb(nu, k) * B(nu - k, n) * means[k] for k in range(nu)))


section.definition("B-III", r"$B^{(n)}_0(x) = 1$.", bernoulli_polynomial)
section.definition(
    "29", r"$G(x, y) = \sum_\nu B^{(n)}_\nu(x)\,y^\nu / \nu!$ for $|y| < 2\pi$.", bernoulli_polynomial
)
section.step(
    "generating-pde",
    r"$\partial G / \partial x = y G$, so $G = w(y) e^{xy}$; the other two conditions give "
    r"$w(y) \left(\frac{e^y - 1}{y}\right)^n = 1$.",
    "30",
)


@section.check(
    "30",
    "series",
    r"$\sum_\nu B^{(n)}_\nu(x)\,y^\nu / \nu! = y^n e^{xy} / (e^y - 1)^n$ for $|y| < 2\pi$.",
    SERIES.but(x=Rational(-1, 2)),
)
def _(n: int, y: mpf, x: Fraction) -> Converges:
    limit = y**n * mp.exp(real(x) * y) / (mp.exp(y) - 1) ** n
    return within_circle(lambda nu: real(B(nu, n, x) / factorial(nu)) * y**nu, y, limit)


@section.check("B-a", "identity", r"$B^{(0)}_\nu(x) = x^\nu$.", POLYNOMIALS.but(nu=Whole(0, 14)))
def _(nu: int, x: Fraction) -> Equal:
    return Equal(B(nu, 0, x), x**nu)


@section.check(
    "B-b",
    "identity",
    r"$B^{(n)}_\nu(x+1) - B^{(n)}_\nu(x) = \nu B^{(n-1)}_{\nu-1}(x) = \frac{d}{dx} B^{(n-1)}_\nu(x)$.",
    POLYNOMIALS,
)
def _(nu: int, n: int, x: Fraction) -> Equal:
    return Equal([nu * B(nu - 1, n - 1, x), _slope(nu, n - 1, x)], 2 * [B(nu, n, x + 1) - B(nu, n, x)])


@section.check(
    "B-c",
    "identity",
    r"$B^{(m+n)}_\nu(x+y) = \sum_{k=0}^\nu \binom{\nu}{k} B^{(m)}_k(x) B^{(n)}_{\nu-k}(y)$.",
    POLYNOMIALS.but(nu=Whole(0, 14), n=Whole(0, 8), m=Whole(0, 8), y=Rational(-5, 5)),
)
def _(nu: int, m: int, n: int, x: Fraction, y: Fraction) -> Equal:
    return Equal(sum(comb(nu, k) * B(k, m, x) * B(nu - k, n, y) for k in range(nu + 1)), B(nu, m + n, x + y))


@section.check(
    "B-c-special",
    "identity",
    r"$B^{(n)}_\nu(x) = \sum_{k=0}^\nu \binom{\nu}{k} B^{(n)}_{\nu-k}\,x^k$.",
    POLYNOMIALS.but(nu=Whole(0, 14), n=Whole(0, 8)),
    r"The factor $x^k$ is garbled in the transcription. The left side is found by dividing power series.",
)
def _(nu: int, n: int, x: Fraction) -> Equal:
    series = [x**k / factorial(k) for k in range(nu + 1)]
    for _ in range(n):
        for k in range(nu + 1):
            series[k] -= sum(series[k - j] / factorial(j + 1) for j in range(1, k + 1))
    return Equal(sum(comb(nu, k) * B(nu - k, n) * x**k for k in range(nu + 1)), factorial(nu) * series[nu])


@section.check(
    "B-d",
    "identity",
    r"$B^{(n+1)}_\nu(x) = (1 - \nu/n) B^{(n)}_\nu(x) + (x - n) \frac{\nu}{n} B^{(n)}_{\nu-1}(x)$.",
    POLYNOMIALS,
)
def _(nu: int, n: int, x: Fraction) -> Equal:
    share = Fraction(nu, n)
    return Equal((1 - share) * B(nu, n, x) + (x - n) * share * B(nu - 1, n, x), B(nu, n + 1, x))


@section.check(
    "31", "series", r"$\sum_\nu B^{(n)}_\nu y^\nu / \nu! = (y / (e^y - 1))^n$ for $|y| < 2\pi$.", SERIES
)
def _numbers_generated(n: int, y: mpf) -> Converges:
    limit = (y / (mp.exp(y) - 1)) ** n
    return within_circle(lambda nu: real(bernoulli_number(nu, n) / factorial(nu)) * y**nu, y, limit)


section.fails_without("31", r"The same for $|y| > 2\pi$.", Domain(n=Whole(1, 4), y=Uniform(7, 8)))(
    _numbers_generated
)


@section.check(
    "B-recursion",
    "identity",
    r"$B^{(n)}_\nu = -\frac{n}{\nu} \sum_{k=1}^\nu (-1)^k \binom{\nu}{k} B_k B^{(n)}_{\nu-k}$, "
    r"with $B_1 = -1/2$.",
    POLYNOMIALS.but(nu=Whole(1, 30), n=Whole(0, 8)),
)
def _(nu: int, n: int) -> Equal:
    usual = [Fraction(*map(int, mp.bernfrac(k))) for k in range(nu + 1)]
    total = sum((-1) ** k * comb(nu, k) * usual[k] * B(nu - k, n) for k in range(1, nu + 1))
    return Equal(-Fraction(n, nu) * total, B(nu, n))


@section.check(
    "B-in-n",
    "identity",
    r"$B^{(n)}_\nu$ is a polynomial of degree $\nu$ in $n$ with rational coefficients.",
    Domain(nu=Whole(0, 12), n=Rational(-30, 30)),
    r"The polynomial through $n = 0, \dots, \nu$ is tried elsewhere; "
    r"its leading coefficient is $(-1/2)^\nu$.",
)
def _(nu: int, n: Fraction) -> Iterator[Equal]:
    coefficients = polynomial_in_order(nu)
    yield Equal(sum(c * n**power for power, c in enumerate(coefficients)), bernoulli_number(nu, n))
    yield Equal(coefficients[-1], Fraction(-1, 2) ** nu)
