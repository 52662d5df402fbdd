"""Section 4, second part: the time factors of any representation, and when it is shortest."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

from mpmath import mp, mpf

from references.annuities_certain import certain_due, continuous_certain
from references.domains import Domain, Uniform, Whole
from references.matrices import Matrix, dot
from references.papers.claims import Below, Claim, Equal
from references.papers.index import Section
from references.papers.rufener1955.cases import Case, annuity_rank, derivative
from references.papers.rufener1955.domains import CONTINUOUS, FOR_RANK, continuous
from references.papers.rufener1955.operators import force_operator, level
from references.papers.rufener1955.reduction import time_wronskian
from references.papers.rufener1955.time_factors import integrated
from references.separable_annuities import annuity_decomposition

section = Section("rufener1955", 5, "The time factors of any representation")


def without_first_term(case: Any) -> Any:
    """The case with lambda_1 = 0. Its time factors stay as they are."""
    return replace(case, weights=((Fraction(0), Fraction(0)), *case.weights[1:]))


def _from_normal_form(case: Case, t: mpf) -> list[Any]:
    return case.T.inverse().T @ case.solved(t)


def _by_operators(case: Case, t: mpf) -> list[Any]:
    return [force_operator(n + 1, rho, lambda d: level(d, t), case.delta) for rho, n in case.system]


def _chi_wronskian(case: Case, t: mpf) -> Matrix:
    return Matrix(derivative(case.chi, t, i) for i in range(case.k))


@section.check(
    "37",
    "ode",
    r"$A'(t)=\bar KA(t)+T^*e_1$ with $A(0)=0$, where $\bar K=T^*KT^T$ and $T^*=(T^{-1})^T$.",
    CONTINUOUS,
)
def _(case: Case, t: mpf) -> list[Claim]:
    slopes = [a + b for a, b in zip(case.K_bar @ case.A_at(t), case.T.inverse()[0], strict=True)]
    return [Equal(slopes, derivative(case.A_at, t)), Equal(case.A_at(mpf(0)), [0] * case.k)]


@section.check("38", "ode", r"$A''(t)=\bar KA'(t)$.", CONTINUOUS)
def _(case: Case, t: mpf) -> Claim:
    return Equal(case.K_bar @ derivative(case.A_at, t), derivative(case.A_at, t, 2), scale=1)


@section.transcribed(
    "38",
    r"With one derivative fewer on each side: $A'(t)=\bar KA(t)$.",
    flaw="slip",
    why="Dots are lost: the sentence says that the system is one for the derivatives.",
)
def _(case: Case, t: mpf) -> Claim:
    return Equal(case.K_bar @ case.A_at(t), derivative(case.A_at, t))


@section.check(
    "39", "identity", r"$TP=A^{-1}R$, so $A'(t)=(R^{-1}A)^T\chi(t)$ and $A(t)=(R^{-1}A)^TJ(t)$.", CONTINUOUS
)
def _(case: Case, t: mpf) -> list[Claim]:
    return [
        Equal(case.T @ case.P, case.A.inverse() @ case.R),
        Equal(case.mixing.T @ case.chi(t), case.T.inverse().T @ derivative(case.Y, t)),
        Equal(case.mixing.T @ case.J(t), _from_normal_form(case, t)),
    ]


@section.transcribed(
    "39",
    r"On the way to it, $A(t)=(TP)^*\chi(t)$ stands without its derivative.",
    flaw="slip",
    why="A dot is lost, which (39) has.",
)
def _(case: Case, t: mpf) -> Claim:
    return Equal((case.T @ case.P).inverse().T @ case.chi(t), _from_normal_form(case, t))


@section.check(
    "39-prime", "identity", r"$A_i(t)=\sum_n\left(\sum_m(R^{-1})_{nm}A_{mi}\right)J_n(t)$.", CONTINUOUS
)
def _(case: Case, t: mpf) -> Claim:
    inverse, J = case.R.inverse(), case.J(t)
    return Equal(
        [dot([dot(row, column) for row in inverse], J) for column in case.A.T], _from_normal_form(case, t)
    )


section.definition("40", "The canonical choice of initial values, $A=R$.", annuity_decomposition)


@section.check(
    "41",
    "identity",
    r"If $A=R$, then $A_i=J_i$: that is $\bar a_t(\delta-\rho_i)$ for simple roots, "
    r"and $(i-1)!\,(I^{i-1}\bar a)_t(\delta-\rho)$ for one $k$-fold root.",
    CONTINUOUS,
)
def _(case: Case, t: mpf) -> Claim:
    return Equal(case.J(t), (case.R.inverse() @ case.D).inverse().T @ case.solved(t))


@section.check(
    "operators-f",
    "definition",
    r"$F_\beta^m\{f\}(\delta)=(-d/d\delta)^{m-1}f(\delta-\beta)$; the shift and the derivative commute. "
    r"$F_\beta^m\{\bar a_t(\delta)\}=(m-1)!\,(I^{m-1}\bar a)_t(\delta-\beta)$.",
    Domain(m=Whole(1, 5), beta=Uniform("-0.2", "0.1"), delta=Uniform("-0.02", "0.1"), t=Uniform(0, 40)),
)
def _(m: int, beta: mpf, delta: mpf, t: mpf) -> Claim:
    orders = [
        force_operator(m, shift, lambda d: level(d, t), delta - rest)
        for shift, rest in ((beta, 0), (0, beta))
    ]
    return Equal(orders, [math.factorial(m - 1) * continuous_certain(delta - beta, t, m - 1)] * 2)


@section.check(
    "42",
    "identity",
    r"If $A=R$, a root $\rho$ of multiplicity $\alpha$ has the factors $F_\rho^m\{\bar a_t(\delta)\}$, "
    r"$m=1,\ldots,\alpha$.",
    CONTINUOUS,
)
def _(case: Case, t: mpf) -> Claim:
    return Equal(_by_operators(case, t), case.P.T @ case.solved(t))


@section.check(
    "operator-form",
    "identity",
    r"$\bar a_{x:t}=\sum_i\sum_{m\le\alpha_i}\Phi_{im}(x)F_{\rho_i}^m\{\bar a_t(\delta)\}$, "
    r"where $\Phi_{im}=e^{\rho_ix}Q_i^{(m-1)}(x)/((m-1)!\,l(x))$.",
    CONTINUOUS,
    note="The paper does not write out these age factors. They follow from (5).",
)
def _(case: Case, x: mpf, t: mpf) -> Claim:
    return Equal(dot(case.canonical_Phi(x), _by_operators(case, t)), case.annuity(x, t))


@section.check(
    "satz-7",
    "theorem",
    r"If $A=R$, each $A_i$ is the level annuity-certain at a shifted force of interest, "
    r"differentiated in $\delta$ where the root is repeated.",
    CONTINUOUS,
)
def _(case: Case, t: mpf) -> Claim:
    return Equal(_by_operators(case, t), integrated(case.chi, t))


@section.check(
    "wronskian-chi",
    "identity",
    r"$V(t)=|\chi_h^{(i-1)}(t)|=|R|e^{(r_1+\cdots+r_k)t}$ and $W_A(t)=V(t)|A|/|R|$.",
    CONTINUOUS,
)
def _(case: Case, t: mpf) -> list[Claim]:
    V, R = _chi_wronskian(case, t).determinant(), case.R.determinant()
    return [
        Equal(R * mp.exp(sum(case.r) * t), V),
        Equal(V * case.A.determinant() / R, time_wronskian(case, t).determinant()),
    ]


@section.check("43", "identity", r"$W_A(t)=|A|e^{(r_1+\cdots+r_k)t}$.", CONTINUOUS)
def _(case: Case, t: mpf) -> Claim:
    return Equal(case.A.determinant() * mp.exp(sum(case.r) * t), time_wronskian(case, t).determinant())


@section.check(
    "satz-8",
    "theorem",
    r"If the $\Phi_i$ are linearly independent, (1) has no shorter form exactly when $|A|\ne0$.",
    FOR_RANK,
    note="The shortest length is found as the rank of a table of annuities. Theorem 2 tries |A| = 0.",
)
def _(case: Case, t: mpf) -> list[Claim]:
    return [
        Equal(annuity_rank(case.annuity, case.k + 1), case.k),
        Below(0, abs(time_wronskian(case, t).determinant())),
    ]


@section.transcribed(
    "satz-8",
    r"$|A|\ne0$ is enough, with no condition on the $\Phi_i$. So (7) keeps $k$ terms even if $\lambda_1=0$.",
    continuous((1, 1), twists=()),
    flaw="condition",
    why="The age factors must be linearly independent.",
)
def _(case: Case) -> Claim:
    return Equal(annuity_rank(without_first_term(case).annuity, case.k + 1), case.k)


@section.check(
    "trace",
    "identity",
    r"$K$ and $\bar K$ have the trace $\tau=-k\delta-\kappa_1=r_1+\cdots+r_k$; "
    r"and $V'=\tau V$, $W_A'=\tau W_A$.",
    CONTINUOUS,
)
def _(case: Case, t: mpf) -> list[Claim]:
    V, W, trace = _chi_wronskian(case, t), time_wronskian(case, t), case.K.trace()
    # Only the last row survives the differentiation of a Wronskian.
    V_slope = Matrix([*V[:-1], derivative(case.chi, t, case.k)]).determinant()
    W_slope = Matrix([*W[:-1], derivative(case.A_at, t, case.k + 1)]).determinant()
    forms = [-case.k * case.delta - case.kappa[1], sum(case.r), case.K_bar.trace()]
    return [Equal([*forms, V_slope / V.determinant(), W_slope / W.determinant()], [trace] * 5, scale=1)]


@section.transcribed(
    "trace",
    r"The trace of $K$ is $-r_1-\cdots-r_k$.",
    flaw="slip",
    why="The next footnote has the right sign.",
)
def _(case: Case) -> Claim:
    return Equal(-sum(case.r), case.K.trace())


@section.check(
    "dormoy",
    "theorem",
    r"One term is enough only under Dormoy's law $l(x)=\lambda\sigma^x$. Then, at every age, "
    r"$\bar a_{x:t}=\bar a_t(\delta-\ln\sigma)$ and $\ddot a_{x:t}=\ddot a_t(v\sigma)$.",
    continuous((1,), (1, 1), (2,), twists=("level payments",)).but(n=Whole(0, 40)),
)
def _(case: Case, x: mpf, t: mpf, n: int) -> list[Claim]:
    claims: list[Claim] = [Equal(annuity_rank(case.annuity, 2), case.k)]
    if case.k == 1:
        due = sum(mp.exp(-case.delta * j) * case.l(x + j) for j in range(n)) / case.l(x)
        claims.append(Equal(level(-case.r[0], t), case.annuity(x, t)))
        claims.append(Equal(certain_due(mp.exp(case.r[0]), n), due))
    return claims
