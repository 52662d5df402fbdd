"""Section 1, case c: evenly spaced roots, and Makeham's law as their limit."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import accumulate

from mpmath import mp, mpf

from references.annuities_certain import continuous_certain
from references.domains import Domain, Uniform, Whole
from references.laws.exponential import Albrecht
from references.papers.claims import Below, Claim, Converges, Equal, HasOrder, rising
from references.papers.index import Section
from references.precision import log_of
from references.quadrature import integral

section = Section("rufener1955", 2, "Albrecht's family and its Makeham limit")

FAMILY = Domain(
    s=Uniform("0.95", 1),
    c=Uniform("0.9", "1.12"),
    alpha=Uniform("-0.5", 2, also=(0,)),
    k=Whole(0, 8, also=(2, 3)),
    delta=Uniform("-0.02", "0.1", also=(0,)),
    x=Uniform(0, 100),
    t=Uniform(0, 40),
).where(lambda c, alpha, x: c != 1 and abs(1 + float(alpha) * float(c) ** float(x)) > 0.01)
MAKEHAM = Domain(
    s=Uniform("0.99", 1),
    g=Uniform("0.998", "0.9999"),
    c=Uniform("0.9", "1.1"),
    delta=Uniform("-0.02", "0.1", also=(0,)),
    x=Uniform(0, 50),
    t=Uniform(1, 30),
    n=Whole(0, 8),
).where(lambda c: c != 1)


def member(s: mpf, c: mpf, alpha: mpf, k: int, x: mpf) -> mpf:
    return s**x * (1 + alpha * c**x) ** k


def member_annuity(s: mpf, c: mpf, alpha: mpf, k: int, delta: mpf, x: mpf, t: mpf) -> mpf:
    paid = integral(lambda u: mp.exp(-delta * u) * member(s, c, alpha, k, x + u), 0, t)
    return paid / member(s, c, alpha, k, x)


def age_factor(ratio: mpf, k: int, n: int) -> mpf:
    """Phi_{n,k}, where `ratio` is alpha c^x."""
    return math.comb(k, n) * ratio**n / (1 + ratio) ** k


def by_formula_10(s: mpf, c: mpf, alpha: mpf, k: int, delta: mpf, x: mpf, t: mpf) -> mpf:
    ratio, force, log_c = alpha * c**x, delta - mp.log(s), mp.log(c)
    return sum(age_factor(ratio, k, n) * continuous_certain(force - n * log_c, t) for n in range(k + 1))


def makeham_annuity(s: mpf, g: mpf, c: mpf, delta: mpf, x: mpf, t: mpf) -> mpf:
    log_c, force, lam = mp.log(c), delta - mp.log(s), -(c**x) * mp.log(g)
    return integral(lambda u: mp.exp(-force * u - lam * mp.expm1(log_c * u)), 0, t)


def _kappa(s: mpf, c: mpf, delta: mpf) -> mpf:
    return (mp.log(s) - delta) / mp.log(c)


def _time_factor(kappa: mpf, c: mpf, n: int, t: mpf) -> mpf:
    return (c ** ((kappa + n) * t) - 1) / ((kappa + n) * mp.log(c)) if kappa + n else t


def _limit_factor(lam: mpf, n: int) -> mpf:
    return mp.exp(lam) * (-lam) ** n / math.factorial(n)


@section.check(
    "albrecht",
    "identity",
    r"With $\rho_n=-a-(n-1)b$ and $\lambda_n=\binom{k-1}{n-1}\alpha^{n-1}$, "
    r"(6) is $e^{-ax}(1+\alpha e^{-bx})^{k-1}=s^x(1+\alpha c^x)^{k-1}$, where $s=e^{-a}$ and $c=e^{-b}$.",
    FAMILY.but(k=Whole(1, 9, also=(3,))),
    note="Albrecht's own law has k = 3.",
)
def _(s: mpf, c: mpf, alpha: mpf, k: int, x: mpf) -> Claim:
    a, b = -mp.log(s), -mp.log(c)
    law = sum(math.comb(k - 1, n) * alpha**n * mp.exp((-a - n * b) * x) for n in range(k))
    return Equal(
        [mp.exp(-a * x) * (1 + alpha * mp.exp(-b * x)) ** (k - 1), member(s, c, alpha, k - 1, x)], [law] * 2
    )


@section.check(
    "albrecht-mu",
    "identity",
    r"The force of mortality of that law is $a+(k-1)\frac{\alpha b}{e^{bx}+\alpha}$.",
    FAMILY.but(k=Whole(1, 9, also=(3,))),
)
def _(s: mpf, c: mpf, alpha: mpf, k: int, x: mpf) -> Claim:
    a, b = -mp.log(s), -mp.log(c)
    force = -mp.diff(lambda y: member(s, c, alpha, k - 1, y), x) / member(s, c, alpha, k - 1, x)
    return Equal(a + (k - 1) * alpha * b / (mp.exp(b * x) + alpha), force)


section.definition(
    "albrecht-sequence",
    r"$L_k(x)=s^x(1+\alpha c^x)^k$, which has $k+1$ exponential terms. "
    r"It can be a survival function only while $1+\alpha c^x>0$.",
    Albrecht,
)


@section.check(
    "10",
    "identity",
    r"Under $L_k$, $\bar a_{x:t}=(e^{bx}+\alpha)^{-k}\sum_n\binom kn\alpha^ne^{(k-n)bx}\bar a_t(\delta+a+nb)"
    r"=(1+\alpha c^x)^{-k}\sum_n\binom kn(\alpha c^x)^n\bar a_t(\delta-\ln s-n\ln c)$.",
    FAMILY,
    note="As transcribed, the annuities-certain carry a subscript n. All of them are level.",
)
def _(s: mpf, c: mpf, alpha: mpf, k: int, delta: mpf, x: mpf, t: mpf) -> Claim:
    a, b = -mp.log(s), -mp.log(c)
    terms = (
        math.comb(k, n) * alpha**n * mp.exp((k - n) * b * x) * continuous_certain(delta + a + n * b, t)
        for n in range(k + 1)
    )
    both = [sum(terms) / (mp.exp(b * x) + alpha) ** k, by_formula_10(s, c, alpha, k, delta, x, t)]
    return Equal(both, [member_annuity(s, c, alpha, k, delta, x, t)] * 2)


def _terms_claim(kappa: mpf, s: mpf, c: mpf, alpha: mpf, k: int, delta: mpf, x: mpf, t: mpf) -> Claim:
    times = [continuous_certain(-(kappa + n) * mp.log(c), t) for n in range(k + 1)]
    total = sum(A * age_factor(alpha * c**x, k, n) for n, A in enumerate(times))
    return Equal(total, member_annuity(s, c, alpha, k, delta, x, t))


@section.check(
    "albrecht-terms",
    "identity",
    r"In (10), $A_n=\bar a_t(-(\kappa+n)\ln c)$ and $\Phi_{n,k}=\binom kn(\alpha c^x)^n/(1+\alpha c^x)^k$, "
    r"where $\kappa=(\ln s-\delta)/\ln c$.",
    FAMILY,
)
def _(s: mpf, c: mpf, alpha: mpf, k: int, delta: mpf, x: mpf, t: mpf) -> Claim:
    return _terms_claim(_kappa(s, c, delta), s, c, alpha, k, delta, x, t)


@section.transcribed(
    "albrecht-terms",
    r"The force in $A_n$ is $-(n+1)\ln c$.",
    flaw="slip",
    why=r"A 1 stands for $\kappa$, which is defined just below and is right in (11).",
)
def _(s: mpf, c: mpf, alpha: mpf, k: int, delta: mpf, x: mpf, t: mpf) -> Claim:
    return _terms_claim(mpf(1), s, c, alpha, k, delta, x, t)


@section.check(
    "makeham-limit",
    "theorem",
    r"With $\alpha=(\ln g)/k$, $L_k(x)$ tends to $s^xg^{c^x}$ and (10) to Makeham's annuity. "
    r"On a bounded range of ages both errors fall like $1/k$.",
    MAKEHAM,
)
def _(s: mpf, g: mpf, c: mpf, delta: mpf, x: mpf, t: mpf) -> list[Claim]:
    true, powers = makeham_annuity(s, g, c, delta, x, t), (64, 128)
    laws = {mpf(1) / k: (member(s, c, mp.log(g) / k, k, x), s**x * g ** (c**x)) for k in powers}
    annuities = {mpf(1) / k: (by_formula_10(s, c, mp.log(g) / k, k, delta, x, t), true) for k in powers}
    return [HasOrder(laws, 1), HasOrder(annuities, 1)]


@section.transcribed(
    "makeham-limit",
    "The convergence is uniform, with no bound on the age: for large $k$, $L_k$ is within 1 of its limit. "
    "(For $c>1$ each such $L_k$ is unbounded.)",
    MAKEHAM.but(c=Uniform("1.08", "1.1"), k=Whole(1000, 10_000), x=Uniform(300, 400)),
    flaw="condition",
    why="It needs a bounded range of ages, which any life table has.",
)
def _(s: mpf, g: mpf, c: mpf, k: int, x: mpf) -> Claim:
    return Below(abs(member(s, c, mp.log(g) / k, k, x) - s**x * g ** (c**x)), 1)


@section.check(
    "11",
    "series",
    r"Under Makeham's law, $\bar a_{x:t}=\sum_{n\ge0}A_n(t)\Phi_n(x)$ for finite $t$.",
    MAKEHAM,
)
def _(s: mpf, g: mpf, c: mpf, delta: mpf, x: mpf, t: mpf) -> Claim:
    kappa, lam = _kappa(s, c, delta), -(c**x) * mp.log(g)
    sums = list(accumulate(_time_factor(kappa, c, n, t) * _limit_factor(lam, n) for n in range(80)))
    return Converges({n: sums[n - 1] for n in (2, 5, 10, 20, 40, 80)}, makeham_annuity(s, g, c, delta, x, t))


@section.check(
    "makeham-terms",
    "identity",
    r"$A_n=\frac{c^{(\kappa+n)t}-1}{(\kappa+n)\ln c}$, or $t$ if $\kappa+n=0$; "
    r"and $\Phi_n=\lim_k\Phi_{n,k}=e^\lambda(-\lambda)^n/n!$, where $\lambda=c^x\ln(1/g)$.",
    MAKEHAM.but(kappa=Uniform(-3, 3, also=(0,))),
)
def _(g: mpf, c: mpf, kappa: mpf, n: int, x: mpf, t: mpf) -> list[Claim]:
    with mp.extradps(60):
        factors = {k: age_factor(c**x * mp.log(g) / k, k, n) for k in (10**3, 10**6, 10**55)}
    orders = {n, max(0, -int(kappa))}
    return [
        *(
            Equal(_time_factor(kappa, c, j, t), integral(partial(pow, c ** (kappa + j)), 0, t))
            for j in orders
        ),
        Converges(factors, _limit_factor(-(c**x) * mp.log(g), n)),
    ]


@section.check(
    "makeham-series",
    "series",
    r"$\bar a_{x:t}=e^\lambda\sum_{n\ge0}\frac{(-\lambda)^n}{n!}\bar a_t(-(\kappa+n)\ln c)$ for finite $t$.",
    MAKEHAM.but(c=Uniform("1.09", "1.1"), x=Uniform(25, 30), t=Uniform(1, 80)),
    note="The terms alternate and grow until n is near lambda c^t, so floats lose every digit on long terms.",
)
def _(s: mpf, g: mpf, c: mpf, delta: mpf, x: mpf, t: mpf) -> list[Claim]:
    kappa, lam, log_c = _kappa(s, c, delta), -(c**x) * mp.log(g), mp.log(c)
    count = 60 + int(4 * lam * c**t)
    terms = (_limit_factor(lam, n) * continuous_certain(-(kappa + n) * log_c, t) for n in range(count))
    sums, true = list(accumulate(terms)), makeham_annuity(s, g, c, delta, x, t)
    lengths = (count // 8, count // 4, count // 2, count)
    return [Converges({n: sums[n - 1] for n in lengths}, true), Equal(sums[-1], true)]


_BINOMIALS = Domain(k=Whole(3, 2000), n=Whole(2, 60)).where(lambda k, n: n < k)


@section.check(
    "binomial-bound",
    "bound",
    r"For $2\le n<k$, $\binom kn=\frac{k^n}{n!}e^{-\theta n^2/(k-n)}$ with $0<\theta<\frac12$.",
    _BINOMIALS,
    note="The paper asks only that k is much larger than n.",
)
def _theta_in_range(k: int, n: int) -> list[Below]:
    ratio = Fraction(math.comb(k, n) * math.factorial(n), k**n)
    theta = 0 if ratio == 1 else -log_of(ratio) * (k - n) / n**2
    return rising([0, theta, mpf(1) / 2])


section.fails_without("binomial-bound", r"At $n=1$, where $\theta=0$.", _BINOMIALS.but(n=Whole(1, 1)))(
    _theta_in_range
)


def _upward(f: Callable[[mpf], mpf], start: mpf, end: mpf) -> mpf:
    """The integral in panels that grow away from the pole at 0."""
    low, high = sorted((start, end))
    return mp.sign(end - start) * integral(f, low, high, scale=low)


def _as_integral(exponent: mpf, lam: mpf, c: mpf, t: mpf, n: int | None = None) -> mpf:
    """One term of the series, or for None their sum, as an integral from lam to lam c^t."""

    def integrand(u: mpf) -> mpf:
        return u ** (exponent - 1) * (mp.exp(-u) if n is None else (-u) ** n / math.factorial(n))

    return mp.exp(lam) * lam**-exponent / mp.log(c) * _upward(integrand, lam, lam * c**t)


@section.check(
    "makeham-term-integral",
    "step",
    r"$A_n\Phi_n=\frac{e^\lambda\lambda^{-\kappa}}{\ln c}\frac{(-1)^n}{n!}"
    r"\int_\lambda^{\lambda c^t}u^{\kappa+n-1}du$.",
    MAKEHAM,
)
def _(s: mpf, g: mpf, c: mpf, delta: mpf, n: int, x: mpf, t: mpf) -> Claim:
    kappa, lam = _kappa(s, c, delta), -(c**x) * mp.log(g)
    return Equal(_as_integral(kappa, lam, c, t, n), _time_factor(kappa, c, n, t) * _limit_factor(lam, n))


@section.transcribed(
    "makeham-term-integral",
    r"Both exponents have the age $x$ for $\kappa$.",
    MAKEHAM.but(x=Uniform(1, 5)),
    flaw="slip",
    why=r"The two letters look alike, and the series (11) has $\kappa$.",
)
def _(s: mpf, g: mpf, c: mpf, delta: mpf, n: int, x: mpf, t: mpf) -> Claim:
    kappa, lam = _kappa(s, c, delta), -(c**x) * mp.log(g)
    return Equal(_as_integral(x, lam, c, t, n), _time_factor(kappa, c, n, t) * _limit_factor(lam, n))


@section.check(
    "makeham-integral",
    "identity",
    r"$\bar a_{x:t}=\frac{e^\lambda\lambda^{-\kappa}}{\ln c}\int_\lambda^{\lambda c^t}e^{-u}u^{\kappa-1}du$, "
    r"a difference of two incomplete gamma functions.",
    MAKEHAM,
)
def _(s: mpf, g: mpf, c: mpf, delta: mpf, x: mpf, t: mpf) -> Claim:
    kappa, lam = _kappa(s, c, delta), -(c**x) * mp.log(g)
    gammas = (
        mp.exp(lam) * lam**-kappa / mp.log(c) * (mp.gammainc(kappa, lam) - mp.gammainc(kappa, lam * c**t))
    )
    return Equal([_as_integral(kappa, lam, c, t), gammas], [makeham_annuity(s, g, c, delta, x, t)] * 2)


@section.transcribed(
    "makeham-integral",
    r"Both exponents have the age $x$ for $\kappa$.",
    flaw="slip",
    why=r"The two letters look alike, and the series (11) has $\kappa$.",
)
def _(s: mpf, g: mpf, c: mpf, delta: mpf, x: mpf, t: mpf) -> Claim:
    return Equal(_as_integral(x, -(c**x) * mp.log(g), c, t), makeham_annuity(s, g, c, delta, x, t))
