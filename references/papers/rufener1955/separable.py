"""The introduction and section 1: laws under which age and term separate."""

import math
from typing import Any

from mpmath import mp, mpf

from references.annuities import annuity
from references.annuities_certain import annuity_certain, continuous_certain
from references.basis import Basis
from references.domains import Domain, LogUniform, OneOf, Uniform, Whole
from references.laws.exponential import ExponentialPolynomial
from references.matrices import Matrix, dot
from references.normal_form import fundamental_matrix
from references.papers.claims import Below, Claim, Equal
from references.papers.index import Section
from references.papers.rufener1955.cases import Case, DiscreteCase, derivative
from references.papers.rufener1955.domains import (
    CONTINUOUS,
    ONE_ROOT,
    REAL,
    SIMPLE_ROOTS,
    continuous,
    discrete,
)
from references.papers.rufener1955.operators import factor_operator, force_operator, level_due, rounded
from references.quadrature import integral
from references.separable_annuities import annuity_decomposition, makeham_limit_annuity, separable_annuity

section = Section("rufener1955", 1, "Laws under which age and term separate")


def by_formula_5(case: Case, x: mpf, t: mpf) -> Any:
    weights = [mp.exp(rho * x) * case.Q(rho, n, x) for rho, n in case.system]
    return dot(weights, case.certain(t)) / case.l(x)


def vandermonde(roots: list[Any]) -> Any:
    return math.prod(later - root for j, root in enumerate(roots) for later in roots[j + 1 :])


def wronskian(case: Case, x: mpf) -> Matrix:
    return Matrix(derivative(case.Lam, x, i) for i in range(case.k))


@section.check(
    "k2-background",
    "identity",
    r"If $l''+\kappa_1 l'+\kappa_2 l=0$, then $\bar a_{x:t}=A_1(t)\Phi_1(x)+A_2(t)\Phi_2(x)$.",
    continuous((1, 1), (2,), (-1,)),
)
def _(case: Case, x: mpf, t: mpf) -> Claim:
    return Equal(dot(case.A_at(t), case.Phi(x)), case.annuity(x, t))


section.definition(
    "1", r"Age and term separate: $\bar a_{x:t}=\sum_{i=1}^k A_i(t,\delta)\Phi_i(x)$.", annuity_decomposition
)
section.definition(
    "1-prime",
    r"$\bar a_{x:t}=\sum_i\Phi_i(x)F_i\{\bar a_t(\delta)\}$, for operators $F_i$ that act on $\delta$.",
    force_operator,
)
section.definition(
    "2",
    r"For the annuity-due: $\ddot a_{x:t}=\sum_{i=1}^k B_i(t,v)\Psi_i(x)$.",
    annuity_decomposition,
    note="As transcribed, section 5 opens with a bar over the annuity-due.",
)


@section.check(
    "2-prime",
    "definition",
    r"$\ddot a_{x:t}=\sum_i\Psi_i(x)G_i\{\ddot a_t(v)\}$, for the operators $G_i$ of (73), which act on $v$.",
    discrete(*REAL),
)
def _(case: DiscreteCase, x: int, t: int) -> Claim:
    factors = [factor_operator(n + 1, sigma, lambda v: level_due(v, t), case.v) for sigma, n in case.system]
    return Equal(dot(map(rounded, case.canonical_Psi(x)), factors), case.annuity(x, t))


@section.transcribed(
    "2-prime",
    r"The operators act on the life annuity $\ddot a_{x:t}$.",
    flaw="slip",
    why="Section 5 repeats the formula with the annuity-certain.",
)
def _(case: DiscreteCase, x: int, t: int) -> Claim:
    def life_annuity(v: mpf) -> mpf:
        return mp.fsum(v**j * rounded(case.l(x + j) / case.l(x)) for j in range(t))

    factors = [factor_operator(n + 1, sigma, life_annuity, case.v) for sigma, n in case.system]
    return Equal(dot(map(rounded, case.canonical_Psi(x)), factors), case.annuity(x, t))


section.definition(
    "infinite-sum",
    r"The limiting case $\bar a_{x:t}=\sum_{i=1}^\infty A_i(t,\delta)\Phi_i(x)$, where the sum converges.",
    makeham_limit_annuity,
)

_SURVIVAL_LAWS = OneOf(
    ExponentialPolynomial([3, -1], ["-0.02", "-0.05"]),
    ExponentialPolynomial([1, "0.03", "0.00045"], ["-0.03"] * 3, [0, 1, 2]),
    ExponentialPolynomial([1, "0.1"], ["-0.03", "-0.04"], imaginary=[0, "0.1"], sine_weights=[0, "-0.05"]),
)


@section.check(
    "satz-1",
    "theorem",
    "If $l$ solves a homogeneous linear differential equation of order $k$ with constant coefficients, "
    "then (1) holds with $k$ terms, whether the roots are simple, repeated or complex.",
    CONTINUOUS.but(law=_SURVIVAL_LAWS),
)
def _(case: Case, law: ExponentialPolynomial, x: mpf, t: mpf) -> list[Claim]:
    basis = Basis(law, delta=case.interest)
    return [
        Equal(dot(case.J(t), case.canonical_Phi(x)), case.annuity(x, t)),
        Equal(separable_annuity(basis, x, t, frequency="inf"), annuity(basis, x, t, frequency="inf")),
    ]


section.definition(
    "3",
    r"$l(x)=\sum_i Q_i(x)e^{\rho_i x}$, where the degree of $Q_i$ is below the multiplicity $\alpha_i$ "
    r"of $\rho_i$. This is the general solution of (24).",
    ExponentialPolynomial,
)


@section.check(
    "tpx",
    "identity",
    r"${}_tp_x=\frac1{l(x)}\sum_i\sum_{n<\alpha_i}\frac{t^n}{n!}Q_i^{(n)}(x)e^{\rho_i(x+t)}$.",
    CONTINUOUS,
)
def _(case: Case, x: mpf, t: mpf) -> Claim:
    terms = (t**n / math.factorial(n) * case.Q(rho, n, x) * mp.exp(rho * (x + t)) for rho, n in case.system)
    return Equal(sum(terms) / case.l(x), case.l(x + t) / case.l(x))


section.definition("life-annuity", r"$\bar a_{x:t}=\int_0^t e^{-\delta u}\,{}_up_x\,du$.", annuity)
section.definition("4", r"$r_i=\rho_i-\delta$.", fundamental_matrix)


@section.check(
    "5",
    "identity",
    r"$\bar a_{x:t}=\frac1{l(x)}\sum_i e^{\rho_i x}\sum_{n<\alpha_i}Q_i^{(n)}(x)\,"
    r"(I^n\bar a)_t(\delta-\rho_i)$.",
    CONTINUOUS,
)
def _(case: Case, x: mpf, t: mpf) -> Claim:
    return Equal(by_formula_5(case, x, t), case.annuity(x, t))


@section.check(
    "abar-n",
    "definition",
    r"$(I^n\bar a)_t(d)=\frac1{n!}\int_0^t u^n e^{-du}du$, "
    r"which is $\left(1-e^{-dt}\sum_{j\le n}(dt)^j/j!\right)/d^{n+1}$, or $t^{n+1}/(n+1)!$ at $d=0$.",
    Domain(
        n=Whole(0, 4, also=(2,)), size=LogUniform("1e-6", 1), turn=OneOf(1, -1, 0, mp.j), t=Uniform(1, 40)
    ),
    note="The closed form is not in the paper. It cancels when dt is small.",
)
def _(n: int, size: mpf, turn: Any, t: mpf) -> list[Claim]:
    d = size * turn
    defined = integral(lambda u: u**n * mp.exp(-d * u), 0, t) / math.factorial(n)
    head = sum((d * t) ** j / math.factorial(j) for j in range(n + 1))
    closed = (1 - mp.exp(-d * t) * head) / d ** (n + 1) if d else t ** (n + 1) / math.factorial(n + 1)
    ours = continuous_certain(d, t, n) if mp.im(d) else annuity_certain(d, t, order=n, frequency="inf")
    return [Equal(closed, defined), Equal(ours, defined)]


@section.check(
    "wronskian",
    "identity",
    r"The Wronskian of the solutions $\Lambda_h$ obeys $W'=-\kappa_1W$, where $-\kappa_1=\sum\rho_i$. "
    r"So $W(x)=W(0)e^{-\kappa_1x}\ne0$.",
    CONTINUOUS,
)
def _(case: Case, x: mpf) -> list[Claim]:
    matrix = wronskian(case, x)
    # Only the last row survives the differentiation of the determinant.
    slope = Matrix([*matrix[:-1], derivative(case.Lam, x, case.k)]).determinant()
    value = matrix.determinant()
    return [
        Equal(value, case.P.determinant() * mp.exp(sum(case.roots) * x)),
        Equal(slope, -case.kappa[1] * value, scale=abs(value)),
        Below(0, abs(value)),
    ]


section.definition(
    "p-matrix",
    r"$P_{ih}=\Lambda_h^{(i-1)}(0)$, so that $|P|=W(0)$; and $P^*=(P^{-1})^T$.",
    fundamental_matrix,
)


@section.check(
    "vandermonde",
    "identity",
    r"For simple roots, $P_{ih}=\rho_h^{i-1}$ and $|P|=\prod_{i>h}(\rho_i-\rho_h)$.",
    SIMPLE_ROOTS,
)
def _(case: Case) -> list[Claim]:
    P = wronskian(case, mpf(0))
    powers = Matrix.of(case.k, lambda i, h: case.roots[h] ** i)
    return [Equal(powers, P), Equal(vandermonde(case.roots), P.determinant())]


section.definition("6", r"For simple roots, $l(x)=\sum_i\lambda_ie^{\rho_ix}$.", ExponentialPolynomial)


@section.check(
    "7",
    "identity",
    r"Under (6), (1) holds with $A_i=\bar a_t(\delta-\rho_i)$ and $\Phi_i=\lambda_ie^{\rho_ix}/l(x)$.",
    SIMPLE_ROOTS,
)
def _(case: Case, x: mpf, t: mpf) -> Claim:
    Phi = [lam * mp.exp(rho * x) / case.l(x) for lam, rho in zip(case.lam, case.roots, strict=True)]
    return Equal(dot([continuous_certain(-r, t) for r in case.r], Phi), case.annuity(x, t))


@section.check(
    "p-multiple",
    "identity",
    r"For one $k$-fold root, $P_{ih}=(h-1)!\binom{i-1}{h-1}\rho^{i-h}$ and $|P|=1!\,2!\cdots(k-1)!$. "
    r"$R$ is the same with $r$ for $\rho$.",
    ONE_ROOT,
)
def _(case: Case) -> list[Claim]:
    def closed(root: mpf) -> Matrix:
        return Matrix.of(case.k, lambda i, h: math.factorial(h) * math.comb(i, h) * root ** max(i - h, 0))

    P, R = wronskian(case, mpf(0)), [derivative(case.chi, mpf(0), i) for i in range(case.k)]
    return [
        Equal(closed(case.roots[0]), P),
        Equal(closed(case.r[0]), R),
        Equal(math.prod(map(math.factorial, range(case.k))), P.determinant()),
    ]


section.definition(
    "8",
    r"For one $k$-fold root, $l(x)=Q(x)e^{\rho x}$ with $Q(x)=\sum_n\lambda_nx^{n-1}$.",
    ExponentialPolynomial,
)


@section.check(
    "9",
    "identity",
    r"Under (8), (1) holds with $A_i=(I^{i-1}\bar a)_t(\delta-\rho)$ and $\Phi_i=Q^{(i-1)}(x)/Q(x)$.",
    ONE_ROOT,
)
def _(case: Case, x: mpf, t: mpf) -> Claim:
    Q = [case.Q(rho, n, x) for rho, n in case.system]
    return Equal(dot(case.certain(t), Q) / Q[0], case.annuity(x, t))


@section.check(
    "complex-roots",
    "identity",
    r"(5) and (7) also hold for roots $p\pm iq$. With $d=\delta-p$, "
    r"the real time factors are $\int_0^te^{-du}\cos qu\,du=\frac{d-e^{-dt}(d\cos qt-q\sin qt)}{d^2+q^2}$ "
    r"and $\int_0^te^{-du}\sin qu\,du=\frac{q-e^{-dt}(d\sin qt+q\cos qt)}{d^2+q^2}$.",
    continuous((-1,), (-1, 1), (-1, -1), (-2,)),
    note="The paper mentions this case without a formula.",
)
def _(case: Case, x: mpf, t: mpf) -> list[Claim]:
    d, q = -case.r[0].real, case.r[0].imag
    cos, sin, fading = mp.cos(q * t), mp.sin(q * t), mp.exp(-d * t)
    both = integral(lambda u: mp.exp(-d * u) * mp.expj(q * u), 0, t)
    return [
        Equal(by_formula_5(case, x, t), case.annuity(x, t)),
        Equal((d - fading * (d * cos - q * sin)) / (d**2 + q**2), both.real),
        Equal((q - fading * (d * sin + q * cos)) / (d**2 + q**2), both.imag),
    ]
