"""Section 5, first part: the normal form of the annuity-due, and the difference equation of the law."""

import math
from fractions import Fraction
from typing import Any

from mpmath import mp, mpf

from references.annuities import annuity
from references.annuities_certain import certain_due
from references.basis import Basis
from references.domains import Domain, OneOf, Uniform, Whole
from references.laws.base import Law
from references.laws.samples import ALL_LAWS
from references.matrices import Matrix, dot
from references.mortality import survival
from references.normal_form import characteristic_polynomial, normal_form_factor, shift_matrix
from references.papers.claims import Below, Claim, Equal
from references.papers.index import Section
from references.papers.rufener1955.cases import Case, DiscreteCase, annuity_rank, difference
from references.papers.rufener1955.domains import CONTINUOUS, DISCRETE, REAL, SHORT, SIMPLE_DISCRETE, discrete
from references.papers.rufener1955.operators import rounded

section = Section("rufener1955", 6, "The normal form of the annuity-due")

DISCRETE_RANK = discrete(*REAL, twists=("no interest", "nearly equal")).but(t=Whole(5, 30))
RUNNING = DISCRETE.but(t=Whole(5, 30))


def casoratian(case: DiscreteCase, t: int) -> Matrix:
    """The first differences of the time factors B_h at t, t + 1, ..."""
    return Matrix(difference(case.B_at, t + i) for i in range(case.k))


def normal_factors(case: DiscreteCase, t: int) -> list[Any]:
    """The factors eta-bar as formula (47) defines them."""
    return case.B.inverse().T @ case.B_at(t)


def ratios(case: DiscreteCase, t: int) -> list[Any]:
    """The h_j(t) of formula (49)."""
    now, then = case.H_bar(t), case.H_bar(t + 1)
    return [(then[j] - before) / now[-1] for j, before in enumerate([1, *now[:-1]])]


def recurs(coefficients: list[Any], values: list[Any]) -> Claim:
    """The last of k + 1 successive values follows from the others by the difference equation."""
    return Equal(-dot(coefficients[:0:-1], values[:-1]), values[-1])


@section.check(
    "k2-laws-discrete",
    "identity",
    r"Under $(\pi_1+\pi_2x)\sigma^x$ and $\pi_1\sigma_1^x+\pi_2\sigma_2^x$, $\ddot a_{x:t}=f(t)+g(t)q_x$ "
    r"with $f=\eta_1+\eta_2$ and $g=-\eta_2$.",
    discrete((2,), (1, 1)),
    note="The paper credits this to Jecklin, Leimbacher and Leepin, and does not write out f and g.",
)
def _(case: DiscreteCase, x: int, t: int) -> Claim:
    first, second = case.H(t)
    return Equal(first + second - second * (1 - case.l(x + 1) / case.l(x)), case.annuity(x, t))


@section.check(
    "44",
    "definition",
    r"$B_{ih}=\Delta B_h(i-1)$ and $\vartheta(t)=|\Delta B_h(t+i-1)|=|\Delta^iB_h(t)|$, "
    r"so $\vartheta(0)=|B|$.",
    DISCRETE,
)
def _(case: DiscreteCase, t: int) -> list[Claim]:
    higher = Matrix(difference(case.B_at, t, i + 1) for i in range(case.k))
    return [
        Equal(higher.determinant(), casoratian(case, t).determinant()),
        Equal(casoratian(case, 0), case.B),
    ]


@section.check(
    "g-matrix",
    "identity",
    r"$G_{ih}=(-1)^{i-h}\binom{i-1}{h-1}$ has the inverse $\binom{i-1}{h-1}$, and $B=G^{-1}\tilde B$ "
    r"for $\tilde B_{ih}=\Delta^iB_h(0)$.",
    DISCRETE,
)
def _(case: DiscreteCase) -> list[Claim]:
    pascal = Matrix.of(case.k, math.comb)
    higher = Matrix(difference(case.B_at, 0, i + 1) for i in range(case.k))
    return [Equal(pascal, shift_matrix(case.k, 1).inverse()), Equal(pascal @ higher, case.B)]


@section.check(
    "satz-9",
    "theorem",
    r"A formula (2) can be rewritten in the normal form (45): with $k$ terms if $|B|\ne0$, "
    r"with fewer if $|B|=0$.",
    DISCRETE_RANK,
    note="The singular case is tried on a formula in which one term has been split in two.",
)
def _(case: DiscreteCase, x: int, t: int) -> list[Claim]:
    eta = [case.v**j * value for j, value in enumerate(normal_factors(case, t))]
    split = Matrix(difference(lambda u: [*case.B_at(u), 3 * case.B_at(u)[0]], i) for i in range(case.k + 1))
    return [
        Equal(case.normal_form(eta, x), case.annuity(x, t)),
        Equal(split.determinant(), 0),
        Equal(annuity_rank(case.annuity, case.k + 1), case.k),
    ]


@section.check(
    "psi-system",
    "identity",
    r"$\Delta_t\ddot a_{x:t}=v^tl(x+t)/l(x)$, so $\sum_hB_{ih}\Psi_h(x)=v^{i-1}l(x+i-1)/l(x)$.",
    DISCRETE,
)
def _(case: DiscreteCase, x: int, t: int) -> list[Claim]:
    Psi = case.Psi(x)
    return [
        Equal(dot(difference(case.B_at, t), Psi), case.v**t * case.l(x + t) / case.l(x)),
        Equal(case.B @ Psi, [case.v**i * case.l(x + i) / case.l(x) for i in range(case.k)]),
    ]


section.step(
    "elimination-discrete",
    r"The matrix with the top row $(l(x)\ddot a_{x:t},B(t)^T)$ over the column "
    r"$v^{i-1}l(x+i-1)$ and $B$ is singular.",
    "satz-9",
)


@section.check(
    "45",
    "identity",
    r"The normal form: $\ddot a_{x:t}=\sum_j\eta_j(t)\,l(x+j-1)/l(x)=\sum_j\bar\eta_j(t)D_{x+j-1}/D_x$ "
    r"for each solution $l$ of (52).",
    DISCRETE,
)
def _(case: DiscreteCase, x: int, t: int) -> Claim:
    discounted = dot(case.H_bar(t), [case.Dx(x + j) for j in range(case.k)]) / case.Dx(x)
    return Equal([case.normal_form(case.H(t), x), discounted], [case.annuity(x, t)] * 2)


section.definition("46", r"$\eta_j(t)=v^{j-1}\bar\eta_j(t)$.", normal_form_factor)
section.definition(
    "47",
    r"$\bar\eta_j(t)=\sum_m(B^{-1})_{mj}B_m(t)$.",
    normal_factors,
    note="As transcribed, the equals sign is missing.",
)


@section.check("47-matrix", "identity", r"$\bar H(t)=(B^{-1})^TB(t)$ and $B(t)=B^T\bar H(t)$.", DISCRETE)
def _(case: DiscreteCase, t: int) -> list[Claim]:
    H_bar = case.iterated_bar(t)
    return [Equal(normal_factors(case, t), H_bar), Equal(case.B.T @ H_bar, case.B_at(t))]


@section.check(
    "48", "identity", r"$\Delta\bar\eta_h(i-1)$ is 1 if $i=h$, and else 0, for $i,h\le k$.", DISCRETE
)
def _(case: DiscreteCase) -> Claim:
    steps = [difference(lambda t: normal_factors(case, t), i) for i in range(case.k)]
    return Equal(steps, Matrix.identity(case.k))


@section.check(
    "satz-10",
    "theorem",
    "If (45) holds and cannot be shortened, then $D_x$ solves (51) and $l$ solves (52); and conversely. "
    "A table of annuities-due by age and term then has rank $k$.",
    DISCRETE_RANK,
)
def _(case: DiscreteCase, x: int, t: int) -> list[Claim]:
    h = ratios(case, t)
    kappa = [1, *(-value / case.v ** (j + 1) for j, value in enumerate(reversed(h)))]
    return [
        Equal(h, ratios(case, t + 1)),
        Equal(dot(h, [case.Dx(x + j) for j in range(case.k)]), case.Dx(x + case.k)),
        recurs(kappa, [case.l(x + j) for j in range(case.k + 1)]),
        Equal(case.normal_form(case.iterated(t), x), case.annuity(x, t)),
        Equal(annuity_rank(case.annuity, case.k + 1), case.k),
    ]


@section.check(
    "discrete-simple-roots",
    "identity",
    r"Under $l(x)=\sum_i\lambda_i\sigma_i^x$, "
    r"$\ddot a_{x:t}=\sum_i\frac{\lambda_i\sigma_i^x}{l(x)}\ddot a_t(v\sigma_i)$.",
    SIMPLE_DISCRETE,
    note="As transcribed, the defining sum runs to l - 1 for t - 1.",
)
def _(case: DiscreteCase, x: int, t: int) -> Claim:
    terms = (
        lam * sigma**x * certain_due(case.v * sigma, t)
        for lam, sigma in zip(case.lam, case.roots, strict=True)
    )
    return Equal(sum(terms) / case.l(x), case.annuity(x, t))


@section.check(
    "commutation-identity",
    "identity",
    r"Under any law, $n=N_x-N_{x+t}$ obeys $\Delta_xn-\Delta_tn=-D_x$.",
    Domain(law=OneOf(*ALL_LAWS), delta=Uniform("-0.02", "0.1"), x=Whole(0, 80), t=Whole(0, 15)),
)
def _(law: Law, delta: mpf, x: int, t: int) -> Claim:
    basis = Basis(law, delta=delta)
    now, later = (mp.exp(-delta * age) * survival(basis, 0, age) for age in (x, x + 1))
    return Equal(later * annuity(basis, x + 1, t) - now * annuity(basis, x, t + 1), -now)


section.definition(
    "49",
    r"$h_j(t)=(\bar\eta_{j+1}(t+1)-\bar\eta_j(t))/\bar\eta_k(t)$ for $0\le j<k\le t$, "
    r"where $\bar\eta_0$ is 1. Then $D_{x+k}=\sum_jh_j(t)D_{x+j}$.",
    ratios,
)


@section.check("50", "identity", r"$h_j(t)=-\omega_{k-j}$ for every $t\ge k$.", RUNNING)
def _(case: DiscreteCase, t: int) -> Claim:
    return Equal([ratios(case, t), ratios(case, case.k)], [[-omega for omega in case.omega[:0:-1]]] * 2)


@section.check("51", "ode", r"$\sum_{j=0}^k\omega_jD_{x+k-j}=0$.", DISCRETE)
def _(case: DiscreteCase, x: int) -> Claim:
    return recurs(case.omega, [case.Dx(x + j) for j in range(case.k + 1)])


@section.check("52", "ode", r"$\sum_{j=0}^k\kappa_jl(x+k-j)=0$, where $\omega_j=v^j\kappa_j$.", DISCRETE)
def _(case: DiscreteCase, x: int) -> list[Claim]:
    return [
        recurs(case.kappa, [case.l(x + j) for j in range(case.k + 1)]),
        Equal([case.v**j * kappa for j, kappa in enumerate(case.kappa)], case.omega),
    ]


def _general_solution(case: DiscreteCase, x: mpf) -> list[Claim]:
    """Periodic weights give a solution, and k independent ones give all."""

    def l(y: mpf) -> Any:  # noqa: E743
        weights = [rounded(lam) * (2 + mp.cospi(2 * (j + 1) * y)) for j, lam in enumerate(case.lam)]
        return dot(weights, [y**n * rounded(sigma) ** y for sigma, n in case.system])

    values = [l(x + j) for j in range(case.k + 1)]
    return [recurs([rounded(kappa) for kappa in case.kappa], values), Below(0, abs(case.Sigma.determinant()))]


section.check(
    "53",
    "identity",
    r"For simple roots, (52) has the general solution $\sum_i\pi_i(x)\sigma_i^x$, with $\pi_i$ of period 1.",
    SIMPLE_DISCRETE.but(x=Uniform(0, 100)),
)(_general_solution)
section.check(
    "54",
    "identity",
    r"In general it is $\sum_i\sum_{n\le\alpha_i}\pi_{in}(x)x^{n-1}\sigma_i^x$, with $\pi_{in}$ of period 1.",
    DISCRETE.but(x=Uniform(0, 100)),
)(_general_solution)


@section.transcribed(
    "54",
    "The second term of the last root lacks its factor $x$; yet the $k$ solutions are independent.",
    discrete((1, 2)),
    flaw="slip",
    why="The bracket of the first root has the factor.",
)
def _(case: DiscreteCase) -> Claim:
    solutions = Matrix([*case.Lam(x)[:-1], case.roots[-1] ** x] for x in range(case.k))
    return Below(Fraction(0), abs(solutions.determinant()))


section.definition(
    "55", r"The characteristic equation $\sum_{j=0}^k\kappa_j\sigma^{k-j}=0$.", characteristic_polynomial
)
section.definition("annuity-due", r"$\ddot a_{x:t}=\sum_{\tau=0}^{t-1}v^\tau l(x+\tau)/l(x)$.", annuity)


@section.check(
    "same-laws",
    "theorem",
    r"At whole ages, (24) and (52) describe the same laws, through $\sigma_i=e^{\rho_i}$. "
    r"A negative $\sigma$ needs a complex $\rho$.",
    CONTINUOUS.but(x=Whole(0, 100), other=discrete(*SHORT).axes["case"]),
    "The paper calls the two characteristic polynomials equal. Its footnote makes their roots free "
    "parameters, so it compares the two families of laws, not the coefficients of one law.",
)
def _(case: Case, other: DiscreteCase, x: int) -> list[Claim]:
    kappa = characteristic_polynomial([mp.exp(rho) for rho in case.roots])
    as_exponentials = [x**n * mp.exp(x * mp.log(rounded(sigma))) for sigma, n in other.system]
    return [
        recurs(kappa, [case.l(x + j) for j in range(case.k + 1)]),
        Equal(dot(map(rounded, other.lam), as_exponentials), other.l(x)),
    ]
