"""Section 5, second part: the factors of the discrete normal form as annuities-certain."""

import math
from fractions import Fraction
from itertools import accumulate
from typing import Any

from mpmath import mp, mpf

from references.annuities_certain import annuity_certain, certain_due, power_sum, power_to_binomial
from references.domains import Domain, Rational, Uniform, Whole
from references.matrices import Matrix, dot
from references.normal_form import fundamental_matrix, shift_matrix, system_matrix
from references.papers.claims import Claim, Converges, Equal
from references.papers.index import Section
from references.papers.rufener1955.cases import DiscreteCase, difference
from references.papers.rufener1955.discrete_reduction import recurs
from references.papers.rufener1955.domains import DISCRETE, ONE_DISCRETE, SIMPLE_DISCRETE, discrete
from references.papers.rufener1955.separable import vandermonde
from references.papers.rufener1955.time_factors import plus_first
from references.stirling import stirling_second_kind

section = Section("rufener1955", 7, "The factors of the discrete normal form")

POWERS = Domain(n=Whole(1, 10, also=(5,)), t=Whole(0, 40), s=Rational(-2, 2, also=(0, 1)))


def differences_of_zero(size: int) -> Matrix:
    """Z, by taking the differences of the powers."""
    return Matrix(difference(lambda t: [t**n for n in range(size)], 0, m) for m in range(size))


def binomial_weights(size: int) -> Matrix:
    """C, from Stirling's numbers."""
    return Matrix(power_to_binomial(n) + [0] * (size - n - 1) for n in range(size))


def theta_star(case: DiscreteCase) -> Matrix:
    return case.Sigma_star @ differences_of_zero(case.k).T @ shift_matrix(case.k, 1)


def dues(case: DiscreteCase, t: int) -> list[Any]:
    """For each x^n sigma^x, the annuity-certain-due of order n at the factor v sigma."""
    return [certain_due(case.v * sigma, t, n) for sigma, n in case.system]


@section.check(
    "satz-11",
    "theorem",
    r"The $\eta_i$ of a shortest normal form are unique: the annuities at $k$ ages determine them. "
    r"They follow from (56) with a start at 0, and are combinations of annuities-certain.",
    DISCRETE,
)
def _(case: DiscreteCase, x: int, t: int) -> list[Claim]:
    lives = Matrix.of(case.k, lambda i, j: case.l(x + i + j))
    forced = lives.inverse() @ [case.l(x + i) * case.annuity(x + i, t) for i in range(case.k)]
    combined = case.Sigma_star @ [power_sum(case.v * sigma, t, n) for sigma, n in case.system]
    return [Equal(forced, case.iterated(t)), Equal(combined, case.iterated(t))]


@section.check(
    "56",
    "ode",
    r"$\bar\eta_i(t+1)=\bar\eta_{i-1}(t)-\omega_{k-i+1}\bar\eta_k(t)$ for $1\le i\le k$, "
    r"where $\bar\eta_0$ is 1.",
    DISCRETE,
)
def _(case: DiscreteCase, t: int) -> Claim:
    eta = [1, *case.H_bar(t)]
    return Equal([eta[i - 1] - case.omega[-i] * eta[-1] for i in range(1, case.k + 1)], case.H_bar(t + 1), 1)


@section.check(
    "56-matrix",
    "ode",
    r"$\bar H(t+1)=M\bar H(t)+e_1$, where $M$ is the companion matrix of the $\omega_j$.",
    DISCRETE,
)
def _(case: DiscreteCase, t: int) -> Claim:
    return Equal(plus_first(case.M @ case.H_bar(t)), case.H_bar(t + 1), scale=1)


@section.check(
    "57", "ode", r"$\zeta=\Delta\bar H$ obeys $\zeta(t+1)=M\zeta(t)$, with $\zeta(0)=e_1$.", DISCRETE
)
def _(case: DiscreteCase, t: int) -> list[Claim]:
    return [
        Equal(case.M @ difference(case.H_bar, t), difference(case.H_bar, t + 1), scale=1),
        Equal(difference(case.H_bar, 0), Matrix.identity(case.k)[0]),
    ]


@section.check("58", "identity", r"$|M-sI|=(-1)^k\sum_j\omega_js^{k-j}$.", DISCRETE.but(z=Rational(-2, 2)))
def _(case: DiscreteCase, z: Fraction) -> Claim:
    s = case.number(z)
    return Equal(
        (-1) ** case.k * dot(case.omega[::-1], [s**j for j in range(case.k + 1)]),
        case.M.less(s).determinant(),
    )


section.definition("59", r"$s=v\sigma$ takes the roots of (55) to those of (58).", system_matrix)


@section.check(
    "60", "ode", r"$\sum_{j=0}^k\omega_j\zeta_i(t+k-j)=0$ for each $i$.", DISCRETE.but(t=Whole(1, 30))
)
def _(case: DiscreteCase, t: int) -> list[Claim]:
    zeta = Matrix(difference(case.iterated_bar, t + j) for j in range(case.k + 1))
    return [recurs(case.omega, list(values)) for values in zeta.T]


section.definition(
    "s-matrices",
    r"With $\Omega_h(t)=v^t\Lambda_h(t)$: $S_{ih}=\Omega_h(i-1)$, $\Sigma_{ih}=\Lambda_h(i-1)$, "
    r"$\Sigma^*=(\Sigma^{-1})^T$, and $F$ is the diagonal matrix of $1,v,\ldots,v^{k-1}$.",
    fundamental_matrix,
    note="As transcribed, F and its inverse have one row too many.",
)


@section.check("61", "identity", r"$S=F\Sigma$ and $\Sigma^{-1}=S^{-1}F$.", DISCRETE)
def _(case: DiscreteCase) -> list[Claim]:
    F = Matrix.of(case.k, lambda i, h: case.v**i * (i == h))
    return [Equal(F @ case.Sigma, case.S), Equal(case.S.inverse() @ F, case.Sigma.inverse())]


@section.check("62", "identity", r"$\zeta_i(t)=\sum_n(S^{-1})_{ni}\Omega_n(t)$.", DISCRETE)
def _(case: DiscreteCase, t: int) -> Claim:
    return Equal(case.S.inverse().T @ case.Om(t), difference(case.iterated_bar, t))


@section.transcribed(
    "62",
    r"With the indices exchanged, $(S^{-1})_{in}$.",
    flaw="slip",
    why="(63a) to (63c), drawn from it, have the indices the right way round.",
)
def _(case: DiscreteCase, t: int) -> Claim:
    return Equal(case.S.inverse() @ case.Om(t), difference(case.iterated_bar, t))


@section.check(
    "63a",
    "identity",
    r"For simple roots, $\eta_i(t)=\sum_n(\Sigma^{-1})_{ni}\ddot a_t(v\sigma_n)$. "
    r"Here $S_{ih}=s_h^{i-1}$ and $|S|=\prod_{i>h}(s_i-s_h)$.",
    SIMPLE_DISCRETE,
)
def _(case: DiscreteCase, t: int) -> list[Claim]:
    S = Matrix(map(case.Om, range(case.k)))
    return [
        Equal(case.Sigma_star @ dues(case, t), case.iterated(t)),
        Equal(Matrix.of(case.k, lambda i, h: case.s[h] ** i), S),
        Equal(vandermonde(case.s), S.determinant()),
    ]


@section.transcribed(
    "63a",
    "The annuities-certain have the term $t-1$.",
    flaw="slip",
    why="The angle of the annuity's symbol reads as $-1$. The sum beside it has $t$ terms.",
)
def _(case: DiscreteCase, t: int) -> Claim:
    return Equal(case.Sigma_star @ dues(case, t - 1), case.iterated(t))


@section.check(
    "k2-simple-discrete",
    "identity",
    r"For two simple roots, $|\Sigma|=d=\sigma_2-\sigma_1$, "
    r"and $d\Sigma^*$ has the rows $(\sigma_2,-\sigma_1)$, $(-1,1)$. With $b_i=\ddot a_t(v\sigma_i)$, "
    r"$\eta_1=(\sigma_2b_1-\sigma_1b_2)/d$ and $\eta_2=(b_2-b_1)/d$.",
    discrete((1, 1), (-1,)),
)
def _(case: DiscreteCase, t: int) -> list[Claim]:
    (p, q), (b1, b2) = case.roots, dues(case, t)
    d = q - p
    return [
        Equal([[1, 1], [p, q]], case.Sigma),
        Equal(d, case.Sigma.determinant()),
        Equal([[q / d, -p / d], [-1 / d, 1 / d]], case.Sigma_star),
        Equal([(q * b1 - p * b2) / d, (b2 - b1) / d], case.iterated(t)),
    ]


@section.check(
    "63b",
    "identity",
    r"For one $k$-fold root and $s=v\sigma$, "
    r"$\eta_i(t)=\sum_n(\Sigma^{-1})_{ni}\sum_{\tau<t}\tau^{n-1}s^\tau$.",
    ONE_DISCRETE,
)
def _(case: DiscreteCase, t: int) -> Claim:
    sums = [sum(j**n * case.s[0] ** j for j in range(t)) for n in range(case.k)]
    return Equal(case.Sigma_star @ sums, case.iterated(t))


section.definition(
    "a-n", r"$(I^n\ddot a)_t(s)=\sum_{\tau=0}^{t-1}\binom{n+\tau}\tau s^\tau$.", annuity_certain
)


@section.check(
    "64", "identity", r"$t^{n-1}=\sum_{j=1}^nC_{nj}\binom{t+j-1}{j-1}$, which defines $C$.", POWERS
)
def _(n: int, t: int) -> Claim:
    return Equal(dot(power_to_binomial(n - 1), [math.comb(t + j, j) for j in range(n)]), t ** (n - 1))


section.step(
    "64-differences",
    r"$\Delta^{m-1}t^{n-1}=\sum_{j=m}^nC_{nj}\binom{t+j-1}{j-m}$. At $t=0$ this is $Z^T=CG^{-1}$.",
    "c-matrix",
)


@section.check(
    "c-matrix", "identity", r"$C=Z^TG$, or $C_{mn}=\sum_{j=n}^m(-1)^{j-n}\binom{j-1}{n-1}Z_{jm}$.", POWERS
)
def _(n: int) -> Claim:
    return Equal(differences_of_zero(n).T @ shift_matrix(n, 1), binomial_weights(n))


@section.check(
    "65", "identity", r"$\sum_{\tau<t}\tau^{n-1}s^\tau=\sum_{j=1}^nC_{nj}(I^{j-1}\ddot a)_t(s)$.", POWERS
)
def _(n: int, t: int, s: Fraction) -> Claim:
    return Equal(power_sum(s, t, n - 1), sum(j ** (n - 1) * s**j for j in range(t)))


@section.check(
    "z-generating",
    "series",
    r"$(e^u-1)^{m-1}=\sum_{n\ge m}Z_{mn}\frac{u^{n-1}}{(n-1)!}$ for every $u$.",
    Domain(m=Whole(1, 6), u=Uniform(-3, 3, also=(0,))),
)
def _(m: int, u: mpf) -> Claim:
    Z = difference(lambda t: [t**n for n in range(140)], 0, m - 1)
    sums = list(accumulate(z * u**n / math.factorial(n) for n, z in enumerate(Z)))
    return Converges({n: sums[n - 1] for n in (10, 20, 40, 80, 140)}, mp.expm1(u) ** (m - 1))


@section.check(
    "differences-of-zero",
    "identity",
    r"$Z_{mn}=[\Delta^{m-1}t^{n-1}]_{t=0}=\sum_j(-1)^{j-1}\binom{m-1}{j-1}(m-j)^{n-1}"
    r"=\sum_j(-1)^{m-j}\binom{m-1}{j-1}(j-1)^{n-1}$.",
    POWERS,
    note="Z is (m - 1)! times a Stirling number of the second kind.",
)
def _(n: int) -> Claim:
    falling = Matrix.of(n, lambda m, p: sum((-1) ** j * math.comb(m, j) * (m - j) ** p for j in range(m + 1)))
    stirling = Matrix.of(n, lambda m, p: math.factorial(m) * stirling_second_kind(p, m))
    return Equal([falling, differences_of_zero(n)], [stirling] * 2)


@section.check(
    "c-properties",
    "identity",
    r"$C_{mm}=(m-1)!$, and $\sum_nC_{mn}=0$ for $m\ge2$.",
    POWERS.but(n=Whole(2, 12)),
)
def _last_row(n: int) -> Claim:
    row = (differences_of_zero(n).T @ shift_matrix(n, 1))[-1]
    return Equal([row[-1], sum(row)], [math.factorial(n - 1), 0])


section.transcribed(
    "c-properties",
    "Each row of $C$ sums to 0, the first too.",
    POWERS,
    flaw="condition",
    why=r"It needs $m \ge 2$.",
)(_last_row)


@section.check(
    "66",
    "identity",
    r"For one $k$-fold root, $\eta_i(t)=\sum_j\theta^*_{ij}(I^{j-1}\ddot a)_t(v\sigma)$.",
    ONE_DISCRETE,
)
def _(case: DiscreteCase, t: int) -> Claim:
    return Equal(theta_star(case) @ dues(case, t), case.iterated(t))


section.definition(
    "67",
    r"$\theta^*=\Sigma^*C=\Sigma^*Z^TG$.",
    theta_star,
    note="As transcribed, the paper's letter for Z reads A here.",
)


@section.check(
    "k2-double-discrete",
    "identity",
    r"For a double root, $\Sigma$ has the rows $(1,0)$, $(\sigma,\sigma)$ and the determinant $\sigma$; "
    r"$\Sigma^*$ has $(1,-1)$, $(0,1/\sigma)$; and $\theta^*$ has $(2,-1)$, $(-1/\sigma,1/\sigma)$. "
    r"With $b_n=(I^n\ddot a)_t(v\sigma)$, $\eta_1=2b_0-b_1$ and $\eta_2=(b_1-b_0)/\sigma$.",
    discrete((2,)),
)
def _(case: DiscreteCase, t: int) -> list[Claim]:
    sigma, (b0, b1) = case.roots[0], dues(case, t)
    return [
        Equal([[1, 0], [sigma, sigma]], case.Sigma),
        Equal(sigma, case.Sigma.determinant()),
        Equal([[1, -1], [0, 1 / sigma]], case.Sigma_star),
        Equal([[2, -1], [-1 / sigma, 1 / sigma]], theta_star(case)),
        Equal([2 * b0 - b1, (b1 - b0) / sigma], case.iterated(t)),
    ]


@section.check(
    "63c",
    "identity",
    r"With $U_n(t)=\sum_{\tau<t}\Omega_n(\tau)$, $\bar\eta_i=\sum_n(S^{-1})_{ni}U_n$ "
    r"and $\eta_i=\sum_n(\Sigma^{-1})_{ni}U_n$, for any roots.",
    DISCRETE,
)
def _(case: DiscreteCase, t: int) -> list[Claim]:
    return [
        Equal([dot(column, case.U(t)) for column in case.S.inverse().T], case.iterated_bar(t)),
        Equal([dot(column, case.U(t)) for column in case.Sigma.inverse().T], case.iterated(t)),
    ]


@section.check("63", "identity", r"$\Delta\bar H(t)=S^*\Omega(t)$ and $H(t)=\Sigma^*U(t)$.", DISCRETE)
def _(case: DiscreteCase, t: int) -> list[Claim]:
    return [
        Equal(case.S.inverse().T @ case.Om(t), difference(case.iterated_bar, t)),
        Equal(case.Sigma_star @ case.U(t), case.iterated(t)),
    ]


@section.check(
    "satz-12",
    "theorem",
    r"$H=\Sigma^*U$ gives the annuity-due at every age, and the entry of $U$ for $x^p\sigma^x$ is "
    r"$\sum_{j\le p}C_{p+1,j+1}(I^j\ddot a)_t(v\sigma)$.",
    DISCRETE,
)
def _(case: DiscreteCase, x: int, t: int) -> list[Claim]:
    U = [power_sum(case.v * sigma, t, n) for sigma, n in case.system]
    H, ages = case.Sigma_star @ U, range(x, x + case.k)
    return [Equal(U, case.U(t)), *(Equal(case.normal_form(H, age), case.annuity(age, t)) for age in ages)]
