"""Section 2 e): approximations under Makeham's law."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import comb, factorial
from typing import Any

from mpmath import mp, mpf

from references.annuities import annuity
from references.basis import Basis
from references.domains import Domain, OneOf, Rational, Whole
from references.laws.classical import ConstantForce
from references.laws.makeham import Makeham
from references.linearised import (
    conversion_factor,
    linearised_annuity,
    linearised_annuity_error,
    linearised_reserve,
)
from references.mortality import death_probability
from references.papers.claims import Below, Claim, Converges, Equal, HasOrder, Near, rising
from references.papers.iff1959.notation import GROUP_WOMEN, SWISS_MEN, SWISS_WOMEN, diagonal
from references.papers.iff1959.series_b import operator_of_exponential
from references.papers.index import Section
from references.papers.rufener1953.instances import difference
from references.precision import real
from references.premiums import reserve
from references.quadrature import integral
from references.stirling import stirling_second_kind as St

section = Section("iff1959", 4, "Approximations under Makeham's law")

LAWS = Domain(
    law=OneOf(SWISS_MEN, SWISS_WOMEN, GROUP_WOMEN), i=Rational("-1%", "8%", also=(0,)), x=Whole(0, 70)
)
TERMS = LAWS.but(n=Whole(2, 50)).where(lambda x, n: x + n <= 75)
SHRINKING = (Fraction(2, 10**12), Fraction(1, 10**12))
SAME = "Equal in value to the first form."


@dataclass(frozen=True)
class Constants:
    """The paper's s, c, v and z = c^x ln g."""

    s: mpf
    c: mpf
    v: mpf
    z: mpf

    @classmethod
    def of(cls, law: Makeham, i: Fraction, x: int) -> "Constants":
        s, g, c = (real(value) for _, value in law.given)
        return cls(s, c, 1 / real(1 + i), c**x * mp.log(g))

    def w(self, t: Any) -> mpf:
        return self.z * (self.c**t - 1)


def _nearer_one(law: Makeham, h: Fraction) -> Makeham:
    """The law with 1 - g shrunk by the factor h."""
    (_, s), (_, g), (_, c) = law.given
    return Makeham(s=s, g=1 - h * (1 - g), c=c)


def G(p: Any, n: int) -> Any:
    return sum(p**t for t in range(n))


def W(p: Any, q: Any, n: int) -> Any:
    """Series (B) for the sum of p^t q^t."""
    return sum((p - 1) ** t * total for t, total in enumerate(diagonal([q**u for u in range(n)])))


@section.check(
    "makeham",
    "identity",
    r"$\ddot a_{x:n} = \sum_{t=0}^{n-1} (sv)^t g^{c^{x+t}} g^{-c^x}$ under $l_x = k s^x g^{c^x}$.",
    LAWS.but(n=Whole(1, 60)),
)
def _(law: Makeham, i: Fraction, x: int, n: int) -> Equal:
    s, g, c = (real(value) for _, value in law.given)
    total = mp.fsum((s / real(1 + i)) ** t * g ** (c ** (x + t)) * g ** -(c**x) for t in range(n))
    return Equal(total, annuity(Basis(law, i), x, n))


@section.check(
    "makeham-derivatives",
    "identity",
    r"With $z = c^x \ln g$ and $w(t) = z (c^t - 1)$, derivative $r$ of $e^{w(t)}$ at 0 is "
    r"$(\ln c)^r \sum_{j=0}^r \alpha^r_j z^j$.",
    LAWS.but(r=Whole(0, 6)),
    r"The paper writes out $r \le 3$.",
)
def _(law: Makeham, x: int, r: int) -> Equal:
    k = Constants.of(law, Fraction(0), x)
    series = mp.log(k.c) ** r * mp.fsum(St(r, j) * k.z**j for j in range(r + 1))
    return Equal(series, mp.diff(lambda t: mp.exp(k.w(t)), 0, r))


def _operator(law: Makeham, x: int, t: int, factor: Callable[[mpf], Any]) -> HasOrder:
    def pair(k: Constants) -> tuple[mpf, mpf]:
        true = difference(lambda u: mp.exp(k.w(u)), t) / factorial(t)
        return factor(k.z) * (k.c - 1) ** t / factorial(t), true

    return HasOrder({h: pair(Constants.of(_nearer_one(law, h), Fraction(0), x)) for h in SHRINKING}, 2)


@section.check(
    "makeham-operator",
    "approximation",
    r"$\Omega e^w (t) \approx z \sum_{k \ge t} \alpha^k_t (\ln c)^k / k! = z (c-1)^t / t!$ for $t \ge 1$, "
    r"with an error of the second order in $\ln g$.",
    LAWS.but(t=Whole(1, 5)),
    r"The transcription also has the index of summation for the lower index $t$.",
)
def _(law: Makeham, x: int, t: int) -> Iterator[Claim]:
    yield _operator(law, x, t, lambda z: z)
    c = real(law.given[2][1])
    yield Equal(operator_of_exponential(mp.log(c), t, 60), (c - 1) ** t / factorial(t))


@section.transcribed(
    "makeham-operator",
    r"Without the factor $z$, which the next line has.",
    flaw="slip",
    why="The annuity in the next line has the factor.",
)
def _(law: Makeham, x: int, t: int) -> HasOrder:
    return _operator(law, x, t, lambda z: 1)


def _approximation(label: str, formula: str, note: str = SAME, frequency: Any = 1) -> Callable[..., Any]:
    """Declare a form that equals the library's, and whose error is of the second order in ln g."""

    def declare(form: Callable[[Constants, int], mpf]) -> None:
        symbol = r"\ddot a" if frequency == 1 else r"\bar a"
        statement = rf"${symbol}_{{x:n}} \approx {formula}$, with an error of the second order in $\ln g$."

        @section.check(label, "approximation", statement, TERMS, note)
        def _(law: Makeham, i: Fraction, x: int, n: int) -> Iterator[Claim]:
            def pair(nearer: Makeham) -> tuple[mpf, mpf]:
                return form(Constants.of(nearer, i, x), n), annuity(
                    Basis(nearer, i), x, n, frequency=frequency
                )

            yield HasOrder({h: pair(_nearer_one(law, h)) for h in SHRINKING}, 2)
            yield Equal(
                form(Constants.of(law, i, x), n), linearised_annuity(Basis(law, i), x, n, frequency=frequency)
            )

    return declare


@_approximation(
    "approx-raw",
    r"G(sv) - z\,G(sv) + z\,W(c, sv)",
    r"$G(p) = \sum_{t<n} p^t$, and $W(p, q) = \sum_{t<n} (p-1)^t\,T_{t+1} q^u (t)$ "
    r"with sums that end at $n - 1$.",
)
def _(k: Constants, n: int) -> mpf:
    return G(k.s * k.v, n) - k.z * G(k.s * k.v, n) + k.z * W(k.c, k.s * k.v, n)


FACTORS = Domain(s=Rational("0.9", 1), c=Rational(1, "1.2"), v=Rational("0.9", "1.1"), n=Whole(1, 20))


@section.check(
    "geometric-forms",
    "identity",
    r"$W(c, sv) = G(scv) = W(v, sc) = W(sc, v) = W(scv, 1)$, and $T_{t+1} 1 (t) = \binom{n}{t+1}$.",
    FACTORS,
)
def _(s: Fraction, c: Fraction, v: Fraction, n: int) -> Iterator[Equal]:
    yield Equal([W(c, s * v, n), W(v, s * c, n), W(s * c, v, n), W(s * c * v, 1, n)], 4 * [G(s * c * v, n)])
    yield Equal(diagonal(n * [1]), [comb(n, t + 1) for t in range(n)])


@section.transcribed(
    "geometric-forms",
    r"The inner sums of the last three forms are plain, not $(t+1)$-fold.",
    flaw="slip",
    why="The marks of order stand in the four forms that follow.",
)
def _(s: Fraction, c: Fraction, v: Fraction, n: int) -> Equal:
    return Equal(sum((v - 1) ** t * (s * c) ** u for t in range(n) for u in range(t, n)), G(s * c * v, n))


@_approximation("approx-1", r"(1-z)\,G(sv) + z\,G(scv)", r"It replaces $e^w$ by $1 + w$.")
def _(k: Constants, n: int) -> mpf:
    return (1 - k.z) * G(k.s * k.v, n) + k.z * G(k.s * k.c * k.v, n)


@_approximation("approx-2", r"(1-z)\,W(v, s) + z\,W(v, sc)")
def _(k: Constants, n: int) -> mpf:
    return (1 - k.z) * W(k.v, k.s, n) + k.z * W(k.v, k.s * k.c, n)


@_approximation("approx-3", r"(1-z)\,W(s, v) + z\,W(sc, v)")
def _(k: Constants, n: int) -> mpf:
    return (1 - k.z) * W(k.s, k.v, n) + k.z * W(k.s * k.c, k.v, n)


@_approximation(
    "approx-4", r"(1-z) \sum_{t<n} (sv-1)^t \binom{n}{t+1} + z \sum_{t<n} (scv-1)^t \binom{n}{t+1}"
)
def _(k: Constants, n: int) -> mpf:
    level, growing = (
        mp.fsum((p - 1) ** t * comb(n, t + 1) for t in range(n)) for p in (k.s * k.v, k.s * k.c * k.v)
    )
    return (1 - k.z) * level + k.z * growing


section.definition(
    "deviation",
    r"The deviation is $1000\,(\ddot a_{x:n} - \text{approximation}) / \ddot a_{x:n}$, in per mille.",
    linearised_annuity_error,
    "The paper gives no formula, and compares with published commutation numbers that it does not reproduce.",
)


@section.check(
    "deviation-sign",
    "bound",
    r"$0 \le \ddot a_{x:n} - \text{approximation} \le \frac12 \sum_{t<n} (sv)^t w(t)^2$. "
    r"The deviation is 0 for $n = 1$, grows with $n$, and tends to 0 as $g$ tends to 1.",
    LAWS.but(n=Whole(2, 50)),
    "The paper says that the sign never changes and that the error grows "
    "with the last age; the bound is new.",
)
def _(law: Makeham, i: Fraction, x: int, n: int) -> Iterator[Claim]:
    basis, k = Basis(law, i), Constants.of(law, i, x)
    bound = mp.fsum((k.s * k.v) ** t * k.w(t) ** 2 for t in range(n)) / 2
    yield from rising([0, linearised_annuity_error(basis, x, n), bound])
    yield from rising([linearised_annuity_error(basis, x, term, relative=True) for term in (1, n, n + 1)])
    yield Equal(linearised_annuity(basis, x, 1), annuity(basis, x, 1))
    nearer = {10**j: Basis(_nearer_one(law, Fraction(1, 10**j)), i) for j in (3, 9)}
    yield Converges({key: linearised_annuity(b, x, n) / annuity(b, x, n) for key, b in nearer.items()}, 1, 10)


PAPERS_FIELD = Domain(
    law=LAWS.axes["law"], i=Rational("2.5%", "3.5%"), x=Whole(20, 50), n=Whole(3, 40), t=Whole(1, 39)
).where(lambda x, n, t: x + n <= 60 and t < n)


@section.check(
    "reserve",
    "approximation",
    r"The endowment reserve $1 - \ddot a_{x+t:n-t} / \ddot a_{x:n}$ "
    r"with both annuities approximated has an error of the second order in $\ln g$. "
    r"For the paper's tables, ages and rates it is at most the larger relative error of the two annuities.",
    PAPERS_FIELD,
    "The paper has no formula, and says that reserves are matched at least as well as annuities. "
    "That holds for the absolute error.",
)
def _(law: Makeham, i: Fraction, x: int, n: int, t: int) -> Iterator[Claim]:
    def pair(basis: Basis) -> tuple[mpf, mpf]:
        return linearised_reserve(basis, x, t, n), reserve(basis, x, t, n)

    yield HasOrder({h: pair(Basis(_nearer_one(law, h), i)) for h in SHRINKING}, 2)
    yield Near(*pair(Basis(law, i)), _larger_deviation(Basis(law, i), x, n, t))


def _larger_deviation(basis: Basis, x: int, n: int, t: int) -> mpf:
    return max(linearised_annuity_error(basis, x + s, n - s, relative=True) for s in (0, t))


@section.fails_without(
    "reserve",
    "The same for the relative error of the reserve.",
    Domain(law=OneOf(SWISS_MEN), i=OneOf(Fraction(3, 100)), x=OneOf(20), n=OneOf(40), t=OneOf(1, 10)),
)
def _(law: Makeham, i: Fraction, x: int, n: int, t: int) -> Below:
    basis = Basis(law, i)
    error = abs(linearised_reserve(basis, x, t, n) / reserve(basis, x, t, n) - 1)
    return Below(error, _larger_deviation(basis, x, n, t))


@_approximation("approx-closed", r"(1-z) \frac{1 - (sv)^n}{1 - sv} + z \frac{1 - (scv)^n}{1 - scv}")
def _(k: Constants, n: int) -> mpf:
    level, growing = ((1 - p**n) / (1 - p) for p in (k.s * k.v, k.s * k.c * k.v))
    return (1 - k.z) * level + k.z * growing


@_approximation(
    "approx-continuous",
    r"(1-z) \frac{(sv)^n - 1}{\ln(sv)} + z \frac{(scv)^n - 1}{\ln(scv)}",
    r"A quotient is $n$ if its base is 1.",
    math.inf,
)
def _(k: Constants, n: int) -> mpf:
    level, growing = ((p**n - 1) / mp.log(p) for p in (k.s * k.v, k.s * k.c * k.v))
    return (1 - k.z) * level + k.z * growing


section.definition(
    "ratio", "The printed ratios are the yearly approximation over the continuous one.", linearised_annuity
)


@section.check(
    "conversion-factor",
    "approximation",
    r"$\ddot a_{x:n} / \bar a_{x:n} \approx f(\delta + \mu)$ with $f(k) = k / (1 - e^{-k})$ "
    r"and a mean $\mu$. It is exact for a constant $\mu$; for a rising one the ratio lies between "
    r"the factors of $\mu_x$ and $\mu_{x+n}$.",
    TERMS.but(mu=Rational(0, "1/2")),
    r"The paper gives no value for $\mu$.",
)
def _(law: Makeham, i: Fraction, x: int, n: int, mu: Fraction) -> Iterator[Claim]:
    def ratio(basis: Basis) -> mpf:
        return annuity(basis, x, n) / annuity(basis, x, n, frequency=math.inf)

    delta = mp.log(1 + real(i))
    yield Equal(conversion_factor(delta + real(mu)), ratio(Basis(ConstantForce(mu), i)))
    low, high = (conversion_factor(delta + law.force(Fraction(age))) for age in (x, x + n))
    yield from rising([low, ratio(Basis(law, i)), high])


@section.check(
    "select-law",
    "theorem",
    r"Under $l_{[x]+t} = l_{[x]} s^t (1 + z (c^t - 1))$ the approximations are the exact annuities. "
    r"This is a law of survival only up to $t = \ln(1 - 1/z) / \ln c$, and negative beyond.",
    TERMS,
    r"The limit on $t$ is not in the paper.",
)
def _(law: Makeham, i: Fraction, x: int, n: int) -> Iterator[Claim]:
    basis, k = Basis(law, i), Constants.of(law, i, x)

    def discounted(t: Any) -> mpf:
        return (k.s * k.v) ** t * (1 + k.w(t))

    yield Equal(mp.fsum(map(discounted, range(n))), linearised_annuity(basis, x, n))
    yield Equal(integral(discounted, 0, n), linearised_annuity(basis, x, n, frequency=math.inf))
    last = mp.log(1 - 1 / k.z) / mp.log(k.c)
    yield from rising([discounted(last + mpf(1) / 1000), 0, discounted(last - mpf(1) / 1000)])


@section.check(
    "select-q",
    "identity",
    r"In the first year of that law $q_x = 1 - s (1 + z (c-1))$.",
    LAWS,
    r"For Makeham's law itself this errs in the second order of $\ln g$.",
)
def _(law: Makeham, i: Fraction, x: int) -> Iterator[Claim]:
    def q(each: Makeham) -> mpf:
        k = Constants.of(each, i, x)
        return 1 - k.s * (1 + k.z * (k.c - 1))

    yield Equal(q(law), 1 - (linearised_annuity(Basis(law, i), x, 2) - 1) * real(1 + i))
    nearer = {h: _nearer_one(law, h) for h in SHRINKING}
    yield HasOrder({h: (q(each), death_probability(Basis(each), x)) for h, each in nearer.items()}, 2)
