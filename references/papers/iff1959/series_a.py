"""Section 1: series (A) for the integral of a product."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from math import factorial

from mpmath import mp, mpf

from references.annuities import annuity
from references.basis import Basis
from references.domains import Domain, Rational, Uniform, Whole
from references.laws.samples import STANDARD
from references.papers.claims import Converges, Equal
from references.papers.iff1959.notation import SWISS_MEN, K, exact_K, sequence
from references.papers.index import Section
from references.papers.rufener1953.instances import ANY, LINEAR, PENSIONER, Life, Lives
from references.precision import MPMATH, real
from references.product_series import age_moment, meikle_annuity, product_integral_series
from references.quadrature import integral

section = Section("iff1959", 1, "Series (A): continuous")

RESTORED = "The marks for the order of the repeated integrals are lost in the transcription, and restored."
POLYNOMIALS = Domain(p=Rational(-3, 3), a=Rational(-3, 3, also=(0,)), b=Rational(-4, 5))
RANGES = Domain(k=Uniform(-1, 1), a=Uniform(-2, 2, also=(0,)), length=Uniform("1/10", 2))


def _converging(terms: list[mpf], limit: mpf, digits: int) -> Converges:
    counts = (len(terms) // 4, len(terms) // 2, len(terms))
    return Converges({count: mp.fsum(terms[:count]) for count in counts}, limit, digits)


def _of_exponential(r: int, k: mpf, length: mpf) -> mpf:
    """K(r) of exp(k u) from 0."""
    return length**r / factorial(r) * mp.hyp1f1(r, r + 1, k * length)


def _of_linear_life(r: int, life: Life, delta: mpf, n: mpf) -> mpf:
    """K(r) of exp(-delta t) l(x + t) / l(x) from 0 to n, under de Moivre's law."""
    return _of_exponential(r, -delta, n) - r * _of_exponential(r + 1, -delta, n) * life.mu()


@section.check(
    "1a",
    "identity",
    r"$\int_a^b u f(u)\,du = K_2 f + a K_1 f$, where $K_r f$ is the $r$-fold integral up to $b$, at $a$.",
    RANGES,
)
def _(k: mpf, a: mpf, length: mpf) -> Equal:
    def f(u: mpf) -> mpf:
        return mp.exp(k * u * u)

    b = a + length
    return Equal(K(2, f, a, b) + a * K(1, f, a, b), integral(lambda u: u * f(u), a, b))


@section.check(
    "1b",
    "identity",
    r"$\int_a^b u^n f(u)\,du = n! \sum_{j=0}^n \frac{a^j}{j!} K_{n+1-j} f$ for whole $n \ge 0$.",
    POLYNOMIALS.but(n=Whole(0, 8)),
    r"The transcription shows the orders as powers of $x$.",
)
def _(p: Fraction, a: Fraction, b: Fraction, n: int) -> Equal:
    f = sequence(p, 6)
    series = sum(a**j / factorial(j) * exact_K(n + 1 - j, f, a, b) for j in range(n + 1))
    return Equal(factorial(n) * series, exact_K(1, [*n * [Fraction(0)], *f], a, b))


@section.check(
    "iterated-integral",
    "definition",
    r"$K_1 f(a) = \int_a^b f(u)\,du$ and $K_{r+1} f(a) = \int_a^b K_r f(u)\,du$, "
    r"so that $K_r f(a) = \int_a^b \frac{(u-a)^{r-1}}{(r-1)!} f(u)\,du$.",
    POLYNOMIALS.but(r=Whole(1, 6)).where(lambda a, b: a < b),
    "The paper writes $a$ at every integral sign, as a declared shorthand. "
    "Its (1a) and its second application show that the inner integrals start at the running variable.",
)
def _(p: Fraction, a: Fraction, b: Fraction, r: int) -> Equal:
    f = sequence(p, 4)
    return Equal(K(r, lambda u: mp.fsum(real(c) * u**j for j, c in enumerate(f)), a, b), exact_K(r, f, a, b))


section.step(
    "move-factor",
    r"$K_1 (u K_n f) = K_{n+2} f + a K_{n+1} f$: (1a) for an $n$-fold integral.",
    "factor-rule",
    "The lines are garbled in the transcription; this is the step that they need.",
)


@section.check(
    "factor-rule",
    "identity",
    r"$K_r (u f) = r K_{r+1} f + a K_r f$ for whole $r \ge 1$.",
    POLYNOMIALS.but(r=Whole(1, 8)),
    "Reconstructed: the transcription has lost the orders and the place of the factor.",
)
def _(p: Fraction, a: Fraction, b: Fraction, r: int) -> Equal:
    f = sequence(p, 6)
    return Equal(r * exact_K(r + 1, f, a, b) + a * exact_K(r, f, a, b), exact_K(r, [Fraction(0), *f], a, b))


section.step(
    "maclaurin-product",
    r"$\int_a^b f_1 f_2 = \sum_k \frac{f_1^{(k)}(0)}{k!} \int_a^b u^k f_2(u)\,du$.",
    "A",
)


def _regrouped(p: Fraction, a: Fraction, b: Fraction, k: int, divisor: Callable[[int], int]) -> Equal:
    f = sequence(p, 6)
    series = sum(a**j / divisor(j) * exact_K(k + 1 - j, f, a, b) for j in range(k + 1))
    return Equal(series, exact_K(1, [*k * [Fraction(0)], *f], a, b) / factorial(k))


@section.check(
    "regrouping",
    "step",
    r"$\frac{1}{k!} \int_a^b u^k f_2(u)\,du = \sum_{j=0}^k \frac{a^j}{j!} K_{k+1-j} f_2$. "
    r"Summed over $k$, the factor of $K_{r+1} f_2$ is Taylor's series of $f_1^{(r)}(a)$, which leads to (A).",
    POLYNOMIALS.but(k=Whole(0, 6)),
)
def _(p: Fraction, a: Fraction, b: Fraction, k: int) -> Equal:
    return _regrouped(p, a, b, k, factorial)


@section.transcribed(
    "regrouping",
    r"Every term is divided by $k!$, not by $j!$.",
    flaw="slip",
    why="The lines that sum these terms have the right factorials.",
)
def _(p: Fraction, a: Fraction, b: Fraction, k: int) -> Equal:
    return _regrouped(p, a, b, k, lambda j: factorial(k))


@section.check(
    "A",
    "series",
    r"$\int_a^b f_1 f_2 = \sum_{r \ge 0} f_1^{(r)}(a)\,K_{r+1} f_2$, if Taylor's series of $f_1$ about $a$ "
    r"converges to it uniformly on $[a, b]$. A polynomial $f_1$ allows $b = \infty$.",
    RANGES,
    "The paper gives no condition. " + RESTORED,
)
def _(k: mpf, a: mpf, length: mpf) -> Iterator[Converges | Equal]:
    terms = [mp.cos(a + r * mp.pi / 2) * mp.exp(k * a) * _of_exponential(r + 1, k, length) for r in range(60)]
    true = integral(lambda u: mp.cos(u) * mp.exp(k * u), a, a + length)
    yield _converging(terms, true, 50)
    if a == 0:
        yield Equal(
            product_integral_series(lambda u: (u + k) ** 2, lambda u: mp.exp(-u), 0, None, 3),
            k * k + 2 * k + 2,
        )


@section.fails_without(
    "A", r"The same for $f_1 = 1 / (1 + u)$ and $f_2 = 1$, from 0 to $b > 1$.", Domain(b=Uniform("3/2", 3))
)
def _(b: mpf) -> Converges:
    return _converging([(-1) ** r * b ** (r + 1) / (r + 1) for r in range(60)], mp.log(1 + b), 3)


@section.check(
    "unit-integral", "identity", r"$K_r 1 = (b-a)^r / r!$.", POLYNOMIALS.but(r=Whole(1, 12)), RESTORED
)
def _(a: Fraction, b: Fraction, r: int) -> Equal:
    return Equal((b - a) ** r / factorial(r), exact_K(r, [Fraction(1)], a, b))


@section.check(
    "A-taylor",
    "series",
    r"$\int_a^b f_1 = \sum_{r \ge 0} f_1^{(r)}(a) \frac{(b-a)^{r+1}}{(r+1)!}$; "
    r"its derivative in $b$ is Taylor's series.",
    RANGES,
)
def _(k: mpf, a: mpf, length: mpf) -> Iterator[Converges]:
    def f(u: mpf) -> mpf:
        return (mp.exp(mp.mpc(k, 1) * u)).real

    derivatives = [(mp.mpc(k, 1) ** r * mp.exp(mp.mpc(k, 1) * a)).real for r in range(64)]
    for once, limit in ((1, integral(f, a, a + length)), (0, f(a + length))):
        terms = [value * length ** (r + once) / factorial(r + once) for r, value in enumerate(derivatives)]
        yield _converging(terms, limit, 50)


section.definition(
    "moment-continuous-def",
    r"$\bar m^{(k)}_x = \int_0^\infty (x+t)^k D_{x+t}\,dt$.",
    age_moment,
    r"The transcription has the bar on $D$. The function gives the moment over $D_x$.",
)


@section.check(
    "moment-continuous",
    "identity",
    r"$\bar m^{(k)}_x = \sum_{j=0}^k \frac{k!}{(k-j)!} x^{k-j} \bar S^{(j)}_x$, "
    r"where $\bar S^{(j)}$ is the $(j+1)$-fold integral of $D$.",
    ANY.but(k=Whole(0, 3)),
)
def _(life: Life, k: int) -> Equal:
    series = mp.fsum(
        math.perm(k, j) * real(life.x) ** (k - j) * life.D() * life.abar(j) for j in range(k + 1)
    )
    return Equal(series, life.D() * age_moment(life.basis, life.x, power=k, frequency=math.inf))


section.definition(
    "annuity-continuous", r"$\bar a_{x:n} = \frac{1}{l_x} \int_0^n e^{-\delta t} l_{x+t}\,dt$.", annuity
)

LINEAR_TERMS = LINEAR.but(n=Uniform("1/2", 60)).where(lambda life, n: life.reaches(n))


@section.check(
    "annuity-delta-series",
    "series",
    r"$\bar a_{x:n} = \frac{1}{l_x} \sum_{r \ge 0} (-\delta)^r K_{r+1} l_{x+t}$ from "
    r"$t = 0$ to a finite $n$.",
    LINEAR_TERMS,
    RESTORED,
)
def _(life: Life, n: mpf) -> Converges:
    terms = [(-life.delta) ** r * _of_linear_life(r + 1, life, mpf(0), n) for r in range(80)]
    return _converging(terms, life.abar(0, n), 50)


@section.check(
    "annuity-derivative-series",
    "series",
    r"$\bar a_{x:n} = \frac{1}{l_x} \sum_{r \ge 0} l^{(r)}_x K_{r+1} e^{-\delta t}$ from $t = 0$ to $n$, "
    r"if $l$ is analytic about $x$ with a radius above $n$, as Makeham's is.",
    Domain(life=Lives((STANDARD, SWISS_MEN), PENSIONER, ages=(0, 70)), n=Uniform("1/2", 10)),
    RESTORED,
)
def _(life: Life, n: mpf) -> Converges:
    A, B, log_c = life.basis.law.constants(MPMATH)  # type: ignore[attr-defined]
    # l' = -mu l gives each derivative from the earlier ones.
    forces = [A * (j == 0) + B * mp.exp(log_c * real(life.x)) * log_c**j for j in range(80)]
    derivatives = [mpf(1)]
    for r in range(79):
        derivatives.append(-mp.fsum(math.comb(r, j) * forces[j] * derivatives[r - j] for j in range(r + 1)))
    terms = [value * _of_exponential(r + 1, -life.delta, n) for r, value in enumerate(derivatives)]
    return _converging(terms, life.abar(0, n), 30)


CHANGES = LINEAR_TERMS.but(rate=Rational("-2%", "10%"))


@section.check(
    "rate-change-integral",
    "step",
    r"$\bar a^*_{x:n} = \frac{1}{D_x} \int_0^n e^{-(\delta^*-\delta) t} D_{x+t}\,dt "
    r"= \frac{1}{D_x} \left(K_1 D - (\delta^*-\delta) K_2 D + (\delta^*-\delta)^2 K_3 D - \dots\right)$.",
    CHANGES,
    "Tried for the integral, and for the first three terms against the library's series.",
)
def _(life: Life, n: mpf, rate: Fraction) -> Iterator[Equal]:
    change = mp.log(1 + real(rate)) - life.delta
    true = annuity(Basis(life.basis.law, rate), life.x, n, frequency=math.inf)
    yield Equal(integral(lambda t: mp.exp(-change * t) * life.D(t), 0, n) / life.D(), true)
    yield _three_terms(life, n, rate, 2)


def _three_terms(life: Life, n: mpf, rate: Fraction, power: int) -> Equal:
    change = mp.log(1 + real(rate)) - life.delta
    first, second, third = (_of_linear_life(r, life, life.delta, n) for r in (1, 2, 3))
    series = meikle_annuity(life.basis, life.x, rate, n, terms=3, frequency=math.inf)
    return Equal(first - change * second + change**power * third, series)


@section.transcribed(
    "rate-change-integral",
    r"The third term has $\delta^* - \delta$ without its square.",
    flaw="slip",
    why="The general term, in the next line, has the power.",
)
def _(life: Life, n: mpf, rate: Fraction) -> Equal:
    return _three_terms(life, n, rate, 1)


@section.check(
    "rate-change-continuous",
    "series",
    r"$\bar a^*_{x:n} = \frac{1}{D_x} \sum_{k \ge 0} (-1)^k (\delta^*-\delta)^k \bar S^{(k)}_{x:n}$ "
    r"for a finite $n$.",
    CHANGES,
    r"$\bar S^{(k)}_{x:n}$ stops at $n$ in each of its integrals; "
    r"it is not $\bar S^{(k)}_x - \bar S^{(k)}_{x+n}$.",
)
def _(life: Life, n: mpf, rate: Fraction) -> Converges:
    change = mp.log(1 + real(rate)) - life.delta
    terms = [(-change) ** k * _of_linear_life(k + 1, life, life.delta, n) for k in range(84)]
    return _converging(terms, annuity(Basis(life.basis.law, rate), life.x, n, frequency=math.inf), 50)
