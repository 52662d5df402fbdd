"""Section 2: series (B) for the sum of a product, with sums of powers and moments."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from math import comb, factorial
from typing import Any

from mpmath import mp, mpf

from references.domains import Domain, Rational, Uniform, Whole
from references.iterated import iterated_sum
from references.papers.claims import Converges, Equal
from references.papers.iff1959.notation import T, diagonal, sequence
from references.papers.index import Section
from references.papers.rufener1953.instances import ANY_YEARLY, SHORT_YEARLY, Life, difference
from references.precision import real
from references.product_series import age_moment, product_sum_series
from references.stirling import stirling_second_kind as St

section = Section("iff1959", 2, "Series (B): yearly")

MISSING = "On a page that our copy lacks; reconstructed from the later formulas."
SEQUENCES = Domain(p=Rational(-3, 3), b=Whole(0, 20))
TERMS = (20, 40, 100)


def operator_of_exponential(rate: mpf, t: int, terms: int) -> mpf:
    """The first `terms` of the paper's operator series for the function exp(rate u)."""
    return mp.fsum(St(k, t) * rate**k / factorial(k) for k in range(t, t + terms))


def _moment_operator(x: Any, k: int, t: int) -> Any:
    return sum(St(t + q, t) * comb(k, t + q) * x ** (k - t - q) for q in range(k - t + 1))


@section.check(
    "1a-discrete",
    "identity",
    r"$\sum_{u=a}^b u f(u) = T_2 f(a+1) + a\,T_1 f(a)$, where $T_r f(t)$ is "
    r"the $r$-fold sum from $t$ to $b$.",
    SEQUENCES.but(a=Whole(-10, 20)).where(lambda a, b: a <= b),
)
def _(p: Fraction, a: int, b: int) -> Equal:
    f = sequence(p, b - a + 1)
    return Equal(T(2, f, 1) + a * T(1, f, 0), sum(u * value for u, value in enumerate(f, a)))


@section.check("1a-discrete-zero", "identity", r"$\sum_{u=0}^b u f(u) = T_2 f(1)$.", SEQUENCES)
def _(p: Fraction, b: int) -> Equal:
    f = sequence(p, b + 1)
    return Equal(T(2, f, 1), sum(u * value for u, value in enumerate(f)))


section.definition(
    "iterated-sum",
    r"$T_1 f(t) = \sum_{u=t}^b f(u)$ and $T_{r+1} f(t) = \sum_{u=t}^b T_r f(u)$, "
    r"so that $T_{t+1} f(t) = \sum_{u=t}^b \binom ut f(u)$.",
    iterated_sum,
    MISSING,
)
section.definition(
    "stirling",
    r"$\alpha^k_j = j\,\alpha^{k-1}_j + \alpha^{k-1}_{j-1}$ with $\alpha^0_0 = 1$: "
    r"Stirling's numbers of the second kind.",
    St,
    MISSING,
)


@section.check(
    "1b-discrete",
    "identity",
    r"$\sum_{u=0}^b u^k f(u) = \sum_{j=0}^k \alpha^k_j\,j!\,T_{j+1} f(j)$.",
    SEQUENCES.but(k=Whole(0, 10)),
    MISSING,
)
def _(p: Fraction, b: int, k: int) -> Equal:
    f = sequence(p, b + 1)
    series = sum(St(k, j) * factorial(j) * T(j + 1, f, j) for j in range(k + 1))
    return Equal(series, sum(u**k * value for u, value in enumerate(f)))


section.step(
    "B-expanded",
    r"$\sum_0^b f_1 f_2 = f_1(0)\,T_1 f_2(0) + \sum_{t=1}^b t! \sum_{k \ge t} \alpha^k_t "
    r"\frac{f_1^{(k)}(0)}{k!}\,T_{t+1} f_2(t)$.",
    "B",
)


@section.check(
    "B",
    "series",
    r"$\sum_0^b f_1 f_2 = \sum_{t=0}^b t!\,\Omega f_1(t)\,T_{t+1} f_2(t)$ "
    r"with the operator $\Omega$ below, if Maclaurin's series gives $f_1$ on $[0, b]$. "
    r"With $\Delta^t f_1(0)$ for $t!\,\Omega f_1(t)$ it always holds.",
    Domain(p=Rational(3, 5), b=Whole(0, 8), rate=Uniform("-1/2", "1/2")),
    "The upper limit of the outer sum is lost in the transcription.",
)
def _(p: Fraction, b: int, rate: mpf) -> Iterator[Converges | Equal]:
    g = [real(value) for value in sequence(p, b + 1)]

    def cut(terms: int) -> mpf:
        return mp.fsum(
            factorial(t) * operator_of_exponential(rate, t, terms) * s for t, s in enumerate(diagonal(g))
        )

    yield Converges(
        {terms: cut(terms) for terms in TERMS}, mp.fsum(mp.exp(rate * u) * g[u] for u in range(b + 1))
    )
    roots = mp.fsum(mp.sqrt(u + 1) * g[u] for u in range(b + 1))
    yield Equal(product_sum_series(lambda u: mp.sqrt(u + 1), lambda u: g[int(u)], b, b + 1), roots)


@section.check(
    "operator",
    "series",
    r"$\Omega f_1(t) = \sum_{k \ge t} \alpha^k_t f_1^{(k)}(0) / k! = \Delta^t f_1(0) / t!$, "
    r"if Maclaurin's series gives $f_1$ on $[0, t]$.",
    Domain(t=Whole(0, 8), pole=Rational(40, 100)),
    r"The paper writes $\Delta f_1(t)$ for it, though it is no first difference, and has no closed form. "
    r"Tried on $f_1 = 1 / (\mathrm{pole} - u)$.",
)
def _of_pole(t: int, pole: Fraction) -> Converges:
    sums = {terms: sum(St(k, t) / pole ** (k + 1) for k in range(t, t + terms)) for terms in TERMS}
    return Converges(sums, difference(lambda u: 1 / (pole - u), t) / factorial(t))


section.fails_without(
    "operator", r"The same with a pole within the distance $t$.", Domain(t=Whole(3, 8), pole=Rational(-2, -1))
)(_of_pole)


@section.check(
    "power-sum",
    "identity",
    r"$\sum_{t=0}^n t^k = \sum_{t=0}^{\min(k, n)} \alpha^k_t\,t! \binom{n+1}{t+1}$.",
    Domain(k=Whole(0, 20), n=Whole(0, 40)),
    r"The paper's quotient $t / t$ is the constant 1, also at $t = 0$.",
)
def _(k: int, n: int) -> Equal:
    series = sum(St(k, t) * factorial(t) * comb(n + 1, t + 1) for t in range(min(k, n) + 1))
    return Equal(series, sum(t**k for t in range(n + 1)))


@section.check(
    "unit-sum",
    "identity",
    r"$T_{t+1} 1 (t) = \binom{n+1}{t+1}$ for sums that end at $n$.",
    Domain(t=Whole(0, 30), n=Whole(0, 30)).where(lambda t, n: t <= n),
    r"The transcription has the index of summation in place of $t$ on the right, where it has no meaning.",
)
def _(t: int, n: int) -> Equal:
    return Equal(comb(n + 1, t + 1), T(t + 1, (n + 1) * [1], t))


section.definition(
    "moment-discrete-def",
    r"$m^{(k)}_x = \sum_{t=0}^{\omega-x} (x+t)^k D_{x+t}$.",
    age_moment,
    r"The function gives the moment over $D_x$.",
)


@section.check(
    "moment-operator",
    "identity",
    r"For $f_1(u) = (x+u)^k$, $\Omega f_1(t) = \sum_{q=0}^{k-t} \alpha^{t+q}_t \binom{k}{t+q} x^{k-t-q}$.",
    Domain(x=Rational(0, 100), k=Whole(0, 10), t=Whole(0, 10)).where(lambda t, k: t <= k),
)
def _(x: Fraction, k: int, t: int) -> Equal:
    return Equal(_moment_operator(x, k, t), difference(lambda u: (x + u) ** k, t) / factorial(t))


def _column(life: Life, t: int, start: int) -> Equal:
    return Equal(
        T(t + 1, [life.D(u) for u in range(int(life.breaks[-1]) + 1)], start), life.after(t).S(t + 1)
    )


@section.check(
    "commutation-sums",
    "definition",
    r"$S^{(t)}_{x+t}$ is the $(t+1)$-fold sum of $D_{x+u}$ from $u = t$ to $\omega - x$; "
    r"$S^{(0)}$ is the usual $N$.",
    SHORT_YEARLY.but(t=Whole(0, 4)),
    "This order is the library's.",
)
def _(life: Life, t: int) -> Equal:
    return _column(life, t, t)


@section.transcribed(
    "commutation-sums",
    r"The sum starts at $u = 0$.",
    flaw="slip",
    why="Everywhere else a sum of this order starts at $t$.",
)
def _(life: Life, t: int) -> Equal:
    return _column(life, t, 0)


def _moment(life: Life, k: int, factor: Callable[[int], Any]) -> Equal:
    series = mp.fsum(real(factor(t)) * life.after(t).S(t + 1) for t in range(k + 1))
    return Equal(series, life.D() * age_moment(life.basis, life.x, power=k))


@section.check(
    "moment-discrete",
    "identity",
    r"$m^{(k)}_x = x^k S^{(0)}_x + \sum_{t=1}^k \sum_{q=0}^{k-t} \alpha^{t+q}_t \binom{k}{t+q} x^{k-t-q}\,"
    r"t!\,S^{(t)}_{x+t}$.",
    ANY_YEARLY.but(k=Whole(0, 5)),
)
def _(life: Life, k: int) -> Equal:
    return _moment(life, k, lambda t: factorial(t) * _moment_operator(life.x, k, t))


@section.check(
    "moment-3",
    "identity",
    r"$m^{(3)}_x = x^3 S^{(0)}_x + (3 (x^2+x+1) - 2) S^{(1)}_{x+1} + 3!\,(x+1) S^{(2)}_{x+2} "
    r"+ 3!\,S^{(3)}_{x+3}$.",
    ANY_YEARLY,
)
def _(life: Life) -> Equal:
    x = life.x
    return _moment(life, 3, [x**3, 3 * (x * x + x + 1) - 2, 6 * (x + 1), 6].__getitem__)
