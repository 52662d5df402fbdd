"""Sections 2 and 3: the reduction to the normal form, and the differential equation that it forces on l."""

import math
from fractions import Fraction
from functools import cache
from typing import Any

from mpmath import mp, mpf

from references.annuities import annuity
from references.basis import Basis
from references.domains import Domain, OneOf, Rational, Uniform, Whole
from references.laws.base import Law
from references.laws.samples import SMOOTH_LAWS, STANDARD
from references.matrices import Matrix, dot
from references.mortality import force_of_mortality, survival
from references.normal_form import characteristic_polynomial, normal_form_factor, shift_matrix
from references.papers.claims import Claim, Equal
from references.papers.index import Section
from references.papers.rufener1955.cases import Case, annuity_rank, derivative
from references.papers.rufener1955.domains import CONTINUOUS, FOR_RANK
from references.precision import real

section = Section("rufener1955", 3, "The normal form and the differential equation of the law")

SHIFTS = Domain(k=Whole(1, 8, also=(4,)), delta=Rational(-1, 1, also=(0,)))
RUNNING = CONTINUOUS.but(t=Uniform(1, 40))


def time_wronskian(case: Case, t: mpf) -> Matrix:
    """The derivatives 1 to k of the time factors A_h."""
    return Matrix(derivative(case.A_at, t, i + 1) for i in range(case.k))


def by_minors(case: Case, t: mpf) -> list[Any]:
    """The factors y_j as formula (14) defines them."""
    A, k = case.A, case.k
    minors = [Matrix([case.A_at(t), *A[:m], *A[m + 1 :]]).determinant() for m in range(k)]
    sums = [sum(math.comb(m, j) * case.delta ** (m - j) * minors[m] for m in range(j, k)) for j in range(k)]
    return [(-1) ** j * total / A.determinant() for j, total in enumerate(sums)]


def ratios(case: Case, t: mpf) -> list[Any]:
    """The p_{k-1,j}(t) of formula (19)."""
    y, slope = case.Y(t), derivative(case.Y, t)
    return [-(slope[j] + case.delta * y[j] - before) / y[-1] for j, before in enumerate([1, *y[:-1]])]


def initial_slopes(case: Case) -> Matrix:
    """The derivatives 1 to k of the y_h at 0."""
    return Matrix(derivative(case.Y, mpf(0), i + 1) for i in range(case.k))


@cache
def _makeham_annuity(x: int, t: int) -> mpf:
    return annuity(Basis(STANDARD, "5%"), x, t, frequency="inf")


section.definition("a-matrix", r"$A_{ih}=A_h^{(i)}(0)$ for $i,h=1,\ldots,k$.", time_wronskian)
section.definition(
    "12",
    r"$W_A(t)=|A_h^{(i)}(t)|$ for $i,h=1,\ldots,k$, so that $W_A(0)=|A|$.",
    time_wronskian,
    note="As transcribed, the rows run from derivative 0 to k, which is one too many for a determinant.",
)


@section.check(
    "satz-2",
    "theorem",
    r"A formula (1) can be rewritten in the normal form (15): with $k$ terms if $|A|\ne0$, "
    r"with fewer if $|A|=0$.",
    FOR_RANK,
    note="The singular case is tried on a formula in which one term has been split in two.",
)
def _(case: Case, x: mpf, t: mpf) -> list[Claim]:
    def split(u: mpf) -> list[Any]:
        return [*case.A_at(u), case.A_at(u)[0] * 3]

    singular = Matrix(derivative(split, mpf(0), i + 1) for i in range(case.k + 1))
    return [
        Equal(case.normal_form(by_minors(case, t), x), case.annuity(x, t)),
        Equal(singular.determinant(), 0, scale=case.A.determinant()),
        Equal(annuity_rank(case.annuity, case.k + 1), case.k),
    ]


def _term_derivatives(case: Case, x: mpf, t: mpf) -> tuple[list[Any], list[Any]]:
    """The derivatives of the annuity in t, and the sums that the paper gives for them."""
    Phi = case.canonical_Phi(x)
    numerical = [dot(Phi, derivative(case.J, t, i + 1)) for i in range(case.k)]
    return numerical, [value / case.l(x) for value in case.D @ case.L(x + t)]


@section.check(
    "t-derivatives",
    "identity",
    r"$\frac{\partial^i\bar a_{x:t}}{\partial t^i}"
    r"=\frac{e^{-\delta t}}{l(x)}\sum_{j=1}^i\binom{i-1}{j-1}(-\delta)^{i-j}l^{(j-1)}(x+t)$.",
    CONTINUOUS,
)
def _(case: Case, x: mpf, t: mpf) -> Claim:
    numerical, sums = _term_derivatives(case, x, t)
    return Equal([mp.exp(-case.delta * t) * value for value in sums], numerical)


@section.transcribed(
    "t-derivatives",
    r"Without the factor $e^{-\delta t}$. The paper uses it at $t=0$ only.",
    flaw="slip",
    why="The expression before it has the factor, and (13), drawn from it, is right.",
)
def _(case: Case, x: mpf, t: mpf) -> Claim:
    numerical, sums = _term_derivatives(case, x, t)
    return Equal(sums, numerical)


@section.check(
    "13", "identity", r"$A\,\Phi(x)=D\,L(x)/l(x)$, where $L=(l,l',\ldots,l^{(k-1)})^T$.", CONTINUOUS
)
def _(case: Case, x: mpf) -> Claim:
    return Equal(case.A @ case.Phi(x), [value / case.l(x) for value in case.D @ case.L(x)])


section.step(
    "elimination",
    r"The matrix $E$ with the top row $(l(x)\bar a_{x:t},A(t)^T)$ over the block $(D\,L(x),A)$ is singular.",
    "satz-2",
)
section.definition(
    "14",
    r"$y_j(t)=\frac{(-1)^{j-1}}{|A|}\sum_{m=j}^k\binom{m-1}{j-1}\delta^{m-j}E_m(t)$, "
    r"where $E_m$ is the minor of $E$ without column 1 and row $m+1$.",
    by_minors,
)


@section.check(
    "15",
    "identity",
    r"The normal form: $\bar a_{x:t}=\sum_{j=1}^ky_j(t)\,l^{(j-1)}(x)/l(x)$ for each solution $l$ of (24).",
    CONTINUOUS,
)
def _(case: Case, x: mpf, t: mpf) -> Claim:
    pairs = [(p, q) for p, q in case.parts if q > 0]
    roots = [p for p, _ in pairs] + [p for p, q in case.parts if not q]
    waves = [q for _, q in pairs]
    y = [
        normal_form_factor(roots, case.interest, t, order=j, imaginary=waves, frequency="inf")
        for j in range(case.k)
    ]
    return Equal(case.normal_form(y, x), case.annuity(x, t))


@section.check(
    "satz-3",
    "theorem",
    r"$Y(t)=T^TA(t)$ with $|T|=1/|A|$, and $y_h^{(i)}(0)=\binom{i-1}{h-1}(-\delta)^{i-h}$.",
    CONTINUOUS,
)
def _(case: Case, t: mpf) -> list[Claim]:
    return [
        Equal(case.T.T @ case.A_at(t), by_minors(case, t)),
        Equal(case.T.determinant(), 1 / case.initial.determinant()),
        Equal(initial_slopes(case), case.D),
    ]


section.step("minor-expansion", r"$E_m(t)=(-1)^{m+1}|A|\sum_n(A^{-1})_{nm}A_n(t)$.", "16")


@section.check(
    "16",
    "identity",
    r"$y_h(t)=\sum_n\left(\sum_m(A^{-1})_{nm}D_{mh}\right)A_n(t)$.",
    CONTINUOUS,
    note="As transcribed, D is introduced with an exponent -1, which is probably a footnote mark.",
)
def _(case: Case, t: mpf) -> Claim:
    inverse, A = case.A.inverse(), case.A_at(t)
    return Equal([dot([dot(row, column) for row in inverse], A) for column in case.D.T], by_minors(case, t))


@section.check("16-matrix", "identity", r"$Y(t)=T^TA(t)$ with $T=A^{-1}D$.", CONTINUOUS)
def _(case: Case, t: mpf) -> Claim:
    return Equal(case.T.T @ case.A_at(t), case.solved(t))


section.step(
    "theta-expansion",
    r"$\binom{m-1}{n-1}(\delta+u)^{m-n}=\sum_{j=n}^m\binom{m-1}{j-1}\binom{j-1}{n-1}\delta^{m-j}u^{j-n}$.",
    "17",
)


@section.check(
    "17",
    "identity",
    r"$\sum_{j=n}^m\binom{m-1}{j-1}\delta^{m-j}\binom{j-1}{n-1}(-\delta)^{j-n}$ is 1 if $m=n$, and else 0.",
    SHIFTS,
)
def _(k: int, delta: Fraction) -> Claim:
    def total(m: int, n: int) -> Any:
        return sum(
            math.comb(m, j) * delta ** (m - j) * math.comb(j, n) * (-delta) ** (j - n)
            for j in range(n, m + 1)
        )

    return Equal(Matrix.of(k, total), Matrix.identity(k))


@section.check(
    "d-matrix",
    "definition",
    r"$D_{ih}=\binom{i-1}{h-1}(-\delta)^{i-h}$. Its inverse has $\delta$ for $-\delta$, and $|D|=1$.",
    SHIFTS,
)
def _(k: int, delta: Fraction) -> list[Claim]:
    D = shift_matrix(k, delta)
    return [Equal(shift_matrix(k, -delta), D.inverse()), Equal(D.determinant(), 1)]


@section.check(
    "18", "identity", r"$y_h^{(i)}(0)=D_{ih}$, and these values have the determinant 1.", CONTINUOUS
)
def _(case: Case) -> list[Claim]:
    slopes = initial_slopes(case)
    return [Equal(slopes, case.D), Equal(slopes.determinant(), 1)]


@section.check(
    "back-transform",
    "identity",
    r"Each formula (1) with $k$ terms arises from the normal form as $A(t)=(T^{-1})^TY(t)$, $T=A^{-1}D$.",
    CONTINUOUS,
)
def _(case: Case, x: mpf, t: mpf) -> list[Claim]:
    A = case.T.inverse().T @ case.solved(t)
    return [Equal(A, case.A_at(t)), Equal(dot(A, case.Phi(x)), case.annuity(x, t))]


@section.check(
    "satz-4",
    "theorem",
    "If (15) holds and cannot be shortened, then $l$ solves a linear equation (24) of order $k$. So a table "
    "of annuities by age and term has rank $k$ under such a law, and a higher rank under Makeham's.",
    FOR_RANK,
)
def _(case: Case, x: mpf, t: mpf) -> list[Claim]:
    *lower, highest = case.L(x, case.k + 1)
    return [
        Equal(ratios(case, t), ratios(case, t + 1)),
        Equal(-dot(ratios(case, t), lower), highest),
        Equal(annuity_rank(case.annuity, case.k + 1), case.k),
        Equal(annuity_rank(_makeham_annuity, case.k + 1), case.k + 1),
    ]


@section.check(
    "annuity-pde",
    "ode",
    r"$\partial_x\bar a=(\mu_x+\delta)\bar a-1+\partial_t\bar a$. "
    r"Equally, $V=l(x)\bar a_{x:t}$ obeys $\partial_xV-\partial_tV=\delta V-l(x)$.",
    Domain(law=OneOf(*SMOOTH_LAWS[:5]), delta=Uniform("-0.02", "0.1"), x=Uniform(1, 70), t=Uniform(1, 30)),
)
def _(law: Law, delta: mpf, x: mpf, t: mpf) -> list[Claim]:
    basis, step = Basis(law, delta=delta), Fraction(1, 2 ** (mp.prec // 2))
    a, mu, l = annuity(basis, x, t, frequency="inf"), force_of_mortality(basis, x), survival(basis, 0, x)
    # One central difference along x + t = constant gives the derivative in x less that in t.
    with mp.extraprec(mp.prec // 2 + 16):
        h = real(step)
        ends = [(annuity(basis, x + e, t - e, frequency="inf"), survival(basis, 0, x + e)) for e in (h, -h)]
        (a_up, l_up), (a_down, l_down) = ends
        slope, weighted = (a_up - a_down) / (2 * h), (a_up * l_up - a_down * l_down) / (2 * h)
    return [Equal((mu + delta) * a - 1, slope), Equal(delta * l * a - l, weighted)]


section.definition(
    "19", r"$p_{k-1,j}(t)=-(y_{j+1}'+\delta y_{j+1}-y_j)/y_k$ for $0\le j<k$, where $y_0$ is 1.", ratios
)


@section.check("20", "step", r"$l^{(k)}(x)+\sum_{j<k}p_{k-1,j}(t)\,l^{(j)}(x)=0$.", RUNNING)
def _(case: Case, x: mpf, t: mpf) -> Claim:
    *lower, highest = case.L(x, case.k + 1)
    return Equal(-dot(ratios(case, t), lower), highest, scale=abs(lower[0]))


@section.transcribed(
    "20",
    "In the line before (19), the term for $j=0$ lacks its factor $l(x)$.",
    flaw="slip",
    why="The line before it has the factor, and so has (20).",
)
def _(case: Case, x: mpf, t: mpf) -> Claim:
    _, *middle, highest = case.L(x, case.k + 1)
    return Equal(-dot(ratios(case, t), [1, *middle]), highest)


section.step(
    "21",
    r"$p_{k-n,j}=p'_{k-n+1,j}/p'_{k-n+1,k-n+1}$ for $2\le n\le k$.",
    "23",
    note="Part of a proof by contradiction: for a true solution this is 0/0.",
)
section.step("22", r"Suppose that no $p'_{k-n,k-n}$ vanishes identically, for $1\le n<k$.", "23")
section.step("20-r", r"Then $r$ derivatives in $t$ leave $\sum_{j\le k-r}p'_{k-r,j}(t)\,l^{(j)}(x)=0$.", "23")
section.step(
    "descent", "So $l$ would solve an equation of lower order, and theorem 1 would shorten (15).", "23"
)


@section.check("23", "identity", r"$p_{k-1,j}(t)=\kappa_{k-j}$ for every $t>0$.", RUNNING)
def _(case: Case, t: mpf) -> Claim:
    return Equal(ratios(case, t), case.kappa[:0:-1], scale=1)


@section.check("24", "ode", r"$l^{(k)}+\kappa_1l^{(k-1)}+\cdots+\kappa_kl=0$ for the law (3).", CONTINUOUS)
def _(case: Case, x: mpf) -> Claim:
    *lower, highest = case.L(x, case.k + 1)
    return Equal(-dot(case.kappa[:0:-1], lower), highest)


section.definition(
    "25",
    r"The characteristic equation $\rho^k+\kappa_1\rho^{k-1}+\cdots+\kappa_k=0$.",
    characteristic_polynomial,
)
