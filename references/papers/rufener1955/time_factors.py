"""Section 4, first part: the factors of the normal form as annuities-certain."""

import math
from collections.abc import Callable
from typing import Any

from mpmath import mp, mpf

from references.domains import Uniform
from references.matrices import Matrix, dot
from references.normal_form import fundamental_matrix
from references.papers.claims import Claim, Equal
from references.papers.index import Section
from references.papers.rufener1955.cases import Case, components, derivative
from references.papers.rufener1955.domains import CONTINUOUS, ONE_ROOT, SHORT, SIMPLE_ROOTS, continuous
from references.quadrature import integral

section = Section("rufener1955", 4, "The factors of the normal form")

SECULAR = CONTINUOUS.but(r=Uniform(-1, 1))


def plus_first(column: list[Any]) -> list[Any]:
    """The column plus e1."""
    return [column[0] + 1, *column[1:]]


def integrated(f: Callable[[mpf], list[Any]], t: mpf) -> list[Any]:
    """The integral from 0 to t of a function whose values are lists."""
    return [integral(entry, 0, t) for entry in components(f, t)]


def _forced(case: Case, x: mpf, t: mpf) -> list[Any]:
    """Y, solved from the annuities at k ages."""
    ages = [x + 3 * j for j in range(case.k)]
    return Matrix(map(case.L, ages)).inverse() @ [case.l(age) * case.annuity(age, t) for age in ages]


def _slopes(case: Case, t: mpf) -> list[Any]:
    """Y', from the power series and the system."""
    with mp.extraprec(64):
        return plus_first(case.K @ case.solved(t))


@section.check(
    "satz-5",
    "theorem",
    "The $y_i$ of a shortest normal form are unique: the annuities at $k$ ages determine them. "
    "They solve (27) with (26), and are combinations of annuities-certain.",
    continuous(*SHORT),
)
def _(case: Case, x: mpf, t: mpf) -> list[Claim]:
    forced = _forced(case, x, t)
    return [Equal(forced, case.solved(t)), Equal(forced, case.Y(t))]


@section.check(
    "27",
    "ode",
    r"$y_i'=y_{i-1}-\delta y_i-\kappa_{k-i+1}y_k$ for $1\le i\le k$, where $y_0$ is 1.",
    CONTINUOUS,
)
def _(case: Case, t: mpf) -> Claim:
    y = [1, *case.Y(t)]
    slopes = [y[i - 1] - case.delta * y[i] - case.kappa[-i] * y[-1] for i in range(1, case.k + 1)]
    return Equal(slopes, derivative(case.Y, t))


@section.check(
    "27-matrix",
    "ode",
    r"$Y'=KY+e_1$, where $K+\delta I$ is the companion matrix of (25). "
    r"So $Y(t)=\int_0^te^{Ku}e_1\,du$, whatever the roots.",
    CONTINUOUS,
)
def _(case: Case, t: mpf) -> list[Claim]:
    return [Equal(plus_first(case.K @ case.Y(t)), derivative(case.Y, t)), Equal(case.solved(t), case.Y(t))]


@section.check(
    "26",
    "identity",
    r"$y_i(0)=A_i(0)=0$ if the $\Phi_i$ are linearly independent.",
    continuous(*SHORT),
    note="Tried as: the factors that the annuities force at t are the integrals of their derivatives.",
)
def _(case: Case, x: mpf, t: mpf) -> list[Claim]:
    gained, y = integrated(case.chi, t), _forced(case, x, t)
    return [Equal(y, case.P_star @ gained), Equal(case.T.inverse().T @ y, case.mixing.T @ gained)]


@section.check("28", "ode", r"$Y''=KY'$.", CONTINUOUS)
def _(case: Case, t: mpf) -> Claim:
    return Equal(case.K @ derivative(case.Y, t), derivative(case.Y, t, 2), scale=1)


@section.check("28-prime", "ode", r"$Z=Y'$ solves $Z'=KZ$ with $Z(0)=e_1$, and $Y(t)=\int_0^tZ$.", CONTINUOUS)
def _(case: Case, t: mpf) -> list[Claim]:
    def Z(u: mpf) -> list[Any]:
        return case.P_star @ case.chi(u)

    return [
        Equal(case.K @ Z(t), derivative(Z, t), scale=1),
        Equal(Z(mpf(0)), Matrix.identity(case.k)[0]),
        Equal(case.P_star @ integrated(case.chi, t), case.solved(t)),
    ]


def _polynomial(coefficients: list[Any], z: Any) -> Any:
    return sum(coefficient * z**j for j, coefficient in enumerate(reversed(coefficients)))


@section.check(
    "29",
    "identity",
    r"$|K-rI|=(-1)^k\sum_j\kappa_j(r+\delta)^{k-j}=(-1)^k\sum_j\omega_jr^{k-j}$. "
    r"So $K$ has the eigenvalues $\rho_i-\delta$, each as often as $\rho_i$ is a root.",
    SECULAR,
)
def _(case: Case, r: mpf) -> Claim:
    forms = [_polynomial(case.kappa, r + case.delta), _polynomial(case.omega, r)]
    forms.append(math.prod(r + case.delta - rho for rho in case.roots))
    return Equal([(-1) ** case.k * form for form in forms], [case.K.less(r).determinant()] * 3)


@section.transcribed(
    "29",
    r"The diagonal of $rI-K$ has $r+\rho$ for $r+\delta$, where $\rho=r+\delta$.",
    flaw="slip",
    why=r"The expansion in the next line has $r + \delta$.",
)
def _(case: Case, r: mpf) -> Claim:
    return Equal(case.K.less(2 * r).determinant(), (-1) ** case.k * _polynomial(case.omega, r))


@section.check(
    "omega-coefficients",
    "identity",
    r"$\omega_{k-n}=\sum_{j=n}^k\binom jn\delta^{j-n}\kappa_{k-j}$.",
    CONTINUOUS,
)
def _(case: Case) -> Claim:
    k, delta = case.k, case.delta
    sums = [
        sum(math.comb(j, n) * delta ** (j - n) * case.kappa[k - j] for j in range(n, k + 1))
        for n in range(k + 1)
    ]
    return Equal(sums, case.omega[::-1])


section.definition(
    "30", r"$\chi_h(t)=e^{-\delta t}\Lambda_h(t)$ and $R_{ih}=\chi_h^{(i-1)}(0)$.", fundamental_matrix
)


@section.check("31", "identity", r"$R=DP$, $P^{-1}=R^{-1}D$ and $|R|=|P|$.", CONTINUOUS)
def _(case: Case) -> list[Claim]:
    R = Matrix(derivative(case.chi, mpf(0), i) for i in range(case.k))
    return [
        Equal(case.D @ case.P, R),
        Equal(R.inverse() @ case.D, case.P.inverse()),
        Equal(R.determinant(), case.P.determinant()),
    ]


@section.transcribed(
    "31",
    r"$|R|=|P|^{-1}$. The exponent is probably a footnote mark.",
    flaw="slip",
    why="The example for $k = 2$ has $|P| = |R|$.",
)
def _(case: Case) -> Claim:
    return Equal(case.R.determinant(), 1 / case.P.determinant())


@section.check(
    "32",
    "ode",
    r"Each $z_i=y_i'$ solves $\sum_j\omega_jz_i^{(k-j)}=0$, with $z_i^{(j-1)}(0)=D_{ji}$.",
    CONTINUOUS,
)
def _(case: Case, t: mpf) -> list[Claim]:
    *lower, highest = (derivative(case.Y, t, j + 1) for j in range(case.k + 1))
    return [
        Equal([-value for value in Matrix(lower).T @ case.omega[:0:-1]], highest, scale=1),
        Equal([derivative(case.Y, mpf(0), j + 1) for j in range(case.k)], case.D),
    ]


def eliminated(values: list[Any], initial: Matrix, start: Matrix) -> list[Any]:
    """For each column of `initial`, the corner that makes ((corner, values), (column, start)) singular."""
    borders = (
        [[0, *values], *([d, *row] for d, row in zip(column, start, strict=True))] for column in initial.T
    )
    return [-Matrix(rows).determinant() / start.determinant() for rows in borders]


@section.check(
    "33a",
    "step",
    r"For simple roots, the matrix with the top row $(y_i',e^{r_1t},\ldots,e^{r_kt})$ over column $i$ of $D$ "
    r"and $R_{jh}=r_h^{j-1}$ is singular.",
    SIMPLE_ROOTS,
)
def _(case: Case, t: mpf) -> Claim:
    return Equal(eliminated(case.chi(t), case.D, case.R), _slopes(case, t))


@section.transcribed(
    "33a",
    r"The initial values are $\binom{j-1}{i-1}(-\delta)^{j-1}$, not $(-\delta)^{j-i}$.",
    flaw="slip",
    why="The same line calls them the entries of $D$, whose exponent is right elsewhere.",
)
def _(case: Case, t: mpf) -> Claim:
    initial = Matrix.of(case.k, lambda j, i: math.comb(j, i) * (-case.delta) ** j)
    return Equal(eliminated(case.chi(t), initial, case.R), _slopes(case, t))


@section.check("34a", "identity", r"For simple roots, $y_i'(t)=\sum_n(P^{-1})_{ni}e^{r_nt}$.", SIMPLE_ROOTS)
def _(case: Case, t: mpf) -> Claim:
    return Equal(case.P_star @ [mp.exp(r * t) for r in case.r], _slopes(case, t))


@section.transcribed(
    "34a",
    r"Without the index $i$: $y_i'(t)=\sum_n\rho^ne^{r_nt}$, the same for each $i$.",
    flaw="slip",
    why="(35a), in the next line, has the index.",
)
def _(case: Case, t: mpf) -> Claim:
    slopes = _slopes(case, t)
    return Equal(slopes[-1], slopes[0])


@section.check(
    "35a",
    "identity",
    r"For simple roots, $y_i(t)=\sum_n(P^{-1})_{ni}\frac{e^{r_nt}-1}{r_n}"
    r"=\sum_n(P^{-1})_{ni}\bar a_t(\delta-\rho_n)$. The quotient is $t$ where $r_n=0$.",
    SIMPLE_ROOTS,
    note="The terms cancel when roots are nearly equal.",
)
def _(case: Case, t: mpf) -> Claim:
    quotients = [(mp.exp(r * t) - 1) / r if r else t for r in case.r]
    return Equal([case.P_star @ quotients, case.P_star @ case.certain(t)], [case.solved(t)] * 2)


section.step(
    "33b", r"For one $k$-fold root, (33a) holds with the top row $(y_i',e^{rt},\ldots,t^{k-1}e^{rt})$.", "34b"
)


@section.check(
    "k2-simple",
    "identity",
    r"For two simple roots, $|P|=|R|=d=\rho_2-\rho_1$, and $dP^*$ has the rows $(\rho_2,-\rho_1)$, $(-1,1)$. "
    r"With $b_i=\bar a_t(\delta-\rho_i)$, $y_1=(\rho_2b_1-\rho_1b_2)/d$ and $y_2=(b_2-b_1)/d$.",
    continuous((1, 1), (-1,)),
)
def _(case: Case, t: mpf) -> list[Claim]:
    (p, q), (b1, b2) = case.roots, case.certain(t)
    d = q - p
    return [
        Equal([[1, 1], [p, q]], case.P),
        Equal([d, d], [case.P.determinant(), case.R.determinant()]),
        Equal([[q / d, -p / d], [-1 / d, 1 / d]], case.P_star),
        Equal([(q * b1 - p * b2) / d, (b2 - b1) / d], case.solved(t)),
    ]


@section.check(
    "34b", "identity", r"For one $k$-fold root, $y_i'(t)=\sum_n(P^{-1})_{ni}t^{n-1}e^{rt}$.", ONE_ROOT
)
def _(case: Case, t: mpf) -> Claim:
    return Equal(case.P_star @ [t**n * mp.exp(case.r[0] * t) for n in range(case.k)], _slopes(case, t))


@section.check(
    "35b",
    "identity",
    r"For one $k$-fold root and $b_n=(I^{n-1}\bar a)_t(\delta-\rho)$, "
    r"$y_i=\sum_n(n-1)!(P^{-1})_{ni}b_n=\sum_{n\ge i}\binom{n-1}{i-1}(-\rho)^{n-i}b_n$.",
    ONE_ROOT,
)
def _(case: Case, t: mpf) -> Claim:
    b, k = case.certain(t), case.k
    first = case.P_star @ [math.factorial(n) * b[n] for n in range(k)]
    second = [
        sum(math.comb(n, i) * (-case.roots[0]) ** (n - i) * b[n] for n in range(i, k)) for i in range(k)
    ]
    return Equal([first, second], [case.solved(t)] * 2)


def _closed_inverse(size: int, root: mpf) -> Matrix:
    return Matrix.of(size, lambda i, h: math.comb(i, h) * (-root) ** max(i - h, 0) / math.factorial(i))


@section.check(
    "36-inverse",
    "identity",
    r"For one $k$-fold root, $(P^{-1})_{ih}=\binom{i-1}{h-1}(-\rho)^{i-h}/(i-1)!$ for $i\ge h$, "
    r"and 0 for $i<h$. $R^{-1}$ is the same with $r$ for $\rho$.",
    ONE_ROOT,
    note="The paper numbers two formulas (36).",
)
def _(case: Case) -> Claim:
    closed = [_closed_inverse(case.k, root) for root in (case.roots[0], case.r[0])]
    return Equal(closed, [case.P.inverse(), case.R.inverse()])


@section.transcribed(
    "36-inverse",
    "The zeros stand at $i>h$.",
    flaw="slip",
    why=r"The line before it gives the entries for $i \ge h$.",
)
def _(case: Case) -> Claim:
    closed = _closed_inverse(case.k, case.roots[0])
    return Equal(Matrix.of(case.k, lambda i, h: 0 if i > h else closed[i][h]), case.P.inverse())


def _shifted_back(case: Case, shift: mpf) -> Matrix:
    def entry(i: int, h: int) -> Any:
        slopes = [mp.diff(lambda r, j=j: r**j, case.r[0], h) for j in range(i + 1)]
        return dot([math.comb(i, j) * shift ** (i - j) for j in range(i + 1)], slopes)

    return Matrix.of(case.k, entry)


@section.check(
    "p-multiple-shift",
    "step",
    r"For one $k$-fold root, $P_{ih}=\sum_j\binom{i-1}{j-1}\delta^{i-j}(d/dr)^{h-1}r^{j-1}$, or $P=D^{-1}R$.",
    ONE_ROOT,
)
def _(case: Case) -> Claim:
    return Equal(_shifted_back(case, case.delta), case.P)


@section.transcribed(
    "p-multiple-shift",
    r"With $\rho^{i-j}$ for $\delta^{i-j}$.",
    flaw="slip",
    why=r"The same line ends in $D^{-1}R$, which has $\delta$.",
)
def _(case: Case) -> Claim:
    return Equal(_shifted_back(case, case.roots[0]), case.P)


@section.check(
    "k2-double",
    "identity",
    r"For a double root and $b_n=(I^n\bar a)_t(\delta-\rho)$, $y_1=b_0-\rho b_1$ and $y_2=b_1$.",
    continuous((2,)),
)
def _(case: Case, t: mpf) -> Claim:
    b0, b1 = case.certain(t)
    return Equal([b0 - case.roots[0] * b1, b1], case.solved(t))


@section.check("34c", "identity", r"For any roots, $y_i'(t)=\sum_n(P^{-1})_{ni}\chi_n(t)$.", CONTINUOUS)
def _(case: Case, t: mpf) -> Claim:
    return Equal([dot(column, case.chi(t)) for column in case.P.inverse().T], _slopes(case, t))


@section.check("35c", "identity", r"For any roots, $y_i(t)=\sum_n(P^{-1})_{ni}\int_0^t\chi_n$.", CONTINUOUS)
def _(case: Case, t: mpf) -> Claim:
    J = integrated(case.chi, t)
    return Equal([dot(column, J) for column in case.P.inverse().T], case.solved(t))


@section.check("36", "identity", r"$Y'=P^*\chi(t)$ and $Y=P^*J(t)$, where $J(t)=\int_0^t\chi$.", CONTINUOUS)
def _(case: Case, t: mpf) -> list[Claim]:
    return [
        Equal(case.P_star @ case.chi(t), _slopes(case, t)),
        Equal(case.P_star @ case.J(t), case.solved(t)),
    ]


@section.check(
    "satz-6",
    "theorem",
    r"$Y=P^*J$ gives the annuity at every age, and the entry of $J$ for $x^ne^{\rho x}$ is "
    r"$n!\,(I^n\bar a)_t(\delta-\rho)$.",
    continuous(*SHORT),
)
def _(case: Case, x: mpf, t: mpf) -> list[Claim]:
    ages = [x + 3 * j for j in range(case.k)]
    return [
        Equal(case.J(t), integrated(case.chi, t)),
        *(Equal(case.normal_form(case.Y(t), age), case.annuity(age, t)) for age in ages),
    ]
