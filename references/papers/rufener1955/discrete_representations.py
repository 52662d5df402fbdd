"""Section 5, third part: the factors of any discrete representation, and when it is shortest."""

import math
from fractions import Fraction
from typing import Any

from mpmath import mp, mpf

from references.annuities_certain import power_sum
from references.domains import Domain, Rational, Uniform, Whole
from references.matrices import Matrix, dot
from references.papers.claims import Below, Claim, Equal
from references.papers.index import Section
from references.papers.rufener1955.cases import DiscreteCase, annuity_rank, difference
from references.papers.rufener1955.discrete_reduction import DISCRETE_RANK, casoratian
from references.papers.rufener1955.domains import DISCRETE, ONE_DISCRETE, SIMPLE_DISCRETE, discrete
from references.papers.rufener1955.operators import factor_operator, level_due
from references.papers.rufener1955.representations import without_first_term
from references.papers.rufener1955.time_factors import eliminated
from references.separable_annuities import annuity_decomposition

section = Section("rufener1955", 8, "The factors of any discrete representation")


def _from_normal_form(case: DiscreteCase, t: int) -> list[Any]:
    return case.B.T @ case.iterated_bar(t)


def _steps(case: DiscreteCase, t: int) -> list[Any]:
    return difference(lambda u: _from_normal_form(case, u), t)


def _canonical(case: DiscreteCase, t: int) -> list[Any]:
    return case.S.T @ case.iterated_bar(t)


def _by_operators(case: DiscreteCase, t: int) -> list[Any]:
    return [factor_operator(n + 1, sigma, lambda v: level_due(v, t), case.v) for sigma, n in case.system]


def _age_factors(case: DiscreteCase, initial: Matrix, x: int) -> list[Any]:
    """Psi, solved from the first k payments."""
    return initial.inverse() @ [case.v**m * case.l(x + m) / case.l(x) for m in range(case.k)]


@section.check(
    "68",
    "ode",
    r"$\Delta B(t+1)=\bar M\Delta B(t)$, where $\bar M=B^TM(B^{-1})^T$ has "
    r"the characteristic polynomial (58).",
    DISCRETE.but(z=Rational(-2, 2)),
)
def _(case: DiscreteCase, t: int, z: Fraction) -> list[Claim]:
    M_bar, s = case.B.T @ case.M @ case.B.inverse().T, case.number(z)
    return [
        Equal(M_bar @ difference(case.B_at, t), difference(case.B_at, t + 1)),
        Equal(M_bar.less(s).determinant(), math.prod(root - s for root in case.s)),
    ]


@section.check(
    "69", "identity", r"$\Delta B_i(t)=\sum_n\left(\sum_m(S^{-1})_{nm}B_{mi}\right)\Omega_n(t)$.", DISCRETE
)
def _(case: DiscreteCase, t: int) -> Claim:
    inverse = case.S.inverse()
    return Equal(
        [dot([dot(row, column) for row in inverse], case.Om(t)) for column in case.B.T], _steps(case, t)
    )


@section.transcribed(
    "69",
    r"The singular matrix that leads to it has $B_i(t)$ in its corner, for $\Delta B_i(t)$.",
    flaw="slip",
    why="(69) itself has the difference.",
)
def _(case: DiscreteCase, t: int) -> Claim:
    return Equal(eliminated(case.Om(t), case.B, case.S), _from_normal_form(case, t))


@section.check(
    "70-prime", "identity", r"$B_i(t)=\sum_n\left(\sum_m(S^{-1})_{nm}B_{mi}\right)U_n(t)$.", DISCRETE
)
def _(case: DiscreteCase, t: int) -> Claim:
    inverse = case.S.inverse()
    sums = [dot([dot(row, column) for row in inverse], case.U(t)) for column in case.B.T]
    return Equal(sums, _from_normal_form(case, t))


@section.check("70", "identity", r"$\Delta B(t)=(S^{-1}B)^T\Omega(t)$ and $B(t)=(S^{-1}B)^TU(t)$.", DISCRETE)
def _(case: DiscreteCase, t: int) -> list[Claim]:
    return [
        Equal(case.mixing.T @ case.Om(t), _steps(case, t)),
        Equal(case.mixing.T @ case.U(t), _from_normal_form(case, t)),
    ]


section.definition("71", "The canonical choice of initial values, $B=S$.", annuity_decomposition)


@section.check(
    "72",
    "identity",
    r"If $B=S$, then $B_i(t)=\sum_{\tau<t}\Omega_i(\tau)$: that is $\ddot a_t(v\sigma_i)$ for simple roots, "
    r"and $\sum_{j\le i}C_{ij}(I^{j-1}\ddot a)_t(v\sigma)$ for one $k$-fold root.",
    DISCRETE,
)
def _(case: DiscreteCase, t: int) -> Claim:
    closed = [power_sum(case.v * sigma, t, n) for sigma, n in case.system]
    return Equal([case.U(t), closed], [_canonical(case, t)] * 2)


@section.transcribed(
    "72",
    r"The summand is $\Omega_i(t)$ for $\Omega_i(\tau)$.",
    flaw="slip",
    why=r"(70) and the special cases below it have $\tau$.",
)
def _(case: DiscreteCase, t: int) -> Claim:
    return Equal([t * value for value in case.Om(t)], _canonical(case, t))


@section.check(
    "operators-g",
    "definition",
    r"$G_\beta^m\{f\}(v)=(v\,d/dv)^{m-1}f(\beta v)$. For $\beta>0$ the scaling is $\exp(\ln\beta\;v\,d/dv)$, "
    r"and commutes with $v\,d/dv$. $G_\beta^m\{\ddot a_t(v)\}=\sum_{\tau<t}\tau^{m-1}(\beta v)^\tau$.",
    Domain(m=Whole(1, 5), beta=Uniform("0.7", "1.3", also=(1,)), v=Uniform("0.9", "1.02"), t=Whole(0, 20)),
)
def _(m: int, beta: mpf, v: mpf, t: int) -> Claim:
    def plain(order: int, factor: mpf) -> mpf:
        return mp.fsum(j**order * factor**j for j in range(t))

    series = mp.fsum(mp.log(beta) ** n / math.factorial(n) * plain(m - 1 + n, v) for n in range(100))
    return Equal(
        [factor_operator(m, beta, lambda w: level_due(w, t), v), series], [plain(m - 1, beta * v)] * 2
    )


@section.check(
    "73",
    "identity",
    r"If $B=S$, a root $\sigma$ of multiplicity $\alpha$ has the factors $G_\sigma^m\{\ddot a_t(v)\}$, "
    r"$m=1,\ldots,\alpha$.",
    DISCRETE,
)
def _(case: DiscreteCase, t: int) -> Claim:
    return Equal(_by_operators(case, t), _canonical(case, t))


@section.check(
    "satz-13",
    "theorem",
    r"If $B=S$, each $B_i$ is the level annuity-certain-due at a rescaled discount factor, "
    r"under a power of $v\,d/dv$ where the root is repeated.",
    DISCRETE,
)
def _(case: DiscreteCase, t: int) -> Claim:
    return Equal(_by_operators(case, t), case.U(t))


@section.check(
    "casoratian",
    "identity",
    r"Both $|\Omega_h(t+i-1)|$ and $\vartheta(t)$ gain the factor "
    r"$(-1)^k\omega_k=s_1\cdots s_k$ as $t$ grows by 1.",
    DISCRETE,
)
def _(case: DiscreteCase, t: int) -> Claim:
    now, then = (Matrix(map(case.Om, range(u, u + case.k))).determinant() for u in (t, t + 1))
    gain = casoratian(case, t + 1).determinant() / casoratian(case, t).determinant()
    return Equal([then / now, gain, math.prod(case.s)], [(-1) ** case.k * case.omega[-1]] * 3)


@section.check("74", "identity", r"$\vartheta(t)=(s_1\cdots s_k)^t\vartheta(0)$ for whole $t$.", DISCRETE)
def _(case: DiscreteCase, t: int) -> Claim:
    return Equal(math.prod(case.s) ** t * case.B.determinant(), casoratian(case, t).determinant())


@section.check(
    "satz-14",
    "theorem",
    r"If the $\Psi_i$ are linearly independent, (2) has no shorter form exactly when $\vartheta(t)\ne0$. "
    r"For whole $t$ it is enough that $\vartheta(0)\ne0$.",
    DISCRETE_RANK,
    note="The shortest length is found as the rank of a table of annuities. Theorem 9 tries |B| = 0.",
)
def _(case: DiscreteCase, t: int) -> list[Claim]:
    return [
        Equal(annuity_rank(case.annuity, case.k + 1), case.k),
        Below(0, abs(casoratian(case, t).determinant())),
    ]


@section.transcribed(
    "satz-14",
    r"$\vartheta\ne0$ is enough, with no condition on the $\Psi_i$. "
    r"So $k$ terms remain even if $\lambda_1=0$.",
    discrete((1, 1), twists=()),
    flaw="condition",
    why="The age factors must be linearly independent, which they are if no weight of the law is 0.",
)
def _(case: DiscreteCase) -> Claim:
    return Equal(annuity_rank(without_first_term(case).annuity, case.k + 1), case.k)


@section.check("psi-general", "identity", r"$l(x)\Psi_i(x)=\sum_m(B^{-1})_{im}v^{m-1}l(x+m-1)$.", DISCRETE)
def _(case: DiscreteCase, x: int, t: int) -> list[Claim]:
    Psi = _age_factors(case, case.B, x)
    return [Equal(Psi, case.Psi(x)), Equal(dot(Psi, case.B_at(t)), case.annuity(x, t))]


def _mixed(case: DiscreteCase, canonical: list[Any], x: int) -> list[Claim]:
    return [
        Equal(case.B.inverse() @ case.S @ canonical, _age_factors(case, case.B, x)),
        Equal(canonical, _age_factors(case, case.S, x)),
    ]


@section.check(
    "75",
    "identity",
    r"For simple roots, $l(x)\Psi_i(x)=\sum_j\lambda_j(B^{-1}S)_{ij}\sigma_j^x$. "
    r"If $B=S$, it is $\lambda_i\sigma_i^x$.",
    SIMPLE_DISCRETE,
)
def _(case: DiscreteCase, x: int) -> list[Claim]:
    return _mixed(
        case, [lam * sigma**x / case.l(x) for lam, sigma in zip(case.lam, case.roots, strict=True)], x
    )


@section.check(
    "76",
    "identity",
    r"For one $k$-fold root, $l(x)\Psi_i(x)=\sigma^x\sum_j\lambda_j\sum_{n\le j}(B^{-1}S)_{in}"
    r"\binom{j-1}{n-1}x^{j-n}$. If $B=S$, it is $\sigma^x\sum_{j\ge i}\lambda_j\binom{j-1}{i-1}x^{j-i}$.",
    ONE_DISCRETE,
)
def _(case: DiscreteCase, x: int) -> list[Claim]:
    sums = [
        sum(case.lam[j] * math.comb(j, i) * x ** (j - i) for j in range(i, case.k)) for i in range(case.k)
    ]
    return _mixed(case, [case.roots[0] ** x * total / case.l(x) for total in sums], x)
