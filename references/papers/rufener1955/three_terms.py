"""Section 6: the worked example with three real roots."""

from fractions import Fraction
from typing import Any

from mpmath import mp, mpf

from references.laws.exponential import ExponentialPolynomial
from references.matrices import Matrix, dot
from references.papers.claims import Claim, Equal
from references.papers.index import Section
from references.papers.rufener1955.cases import Case, DiscreteCase
from references.papers.rufener1955.discrete_factors import dues, theta_star
from references.papers.rufener1955.domains import Shape, continuous, discrete
from references.papers.rufener1955.separable import wronskian

section = Section("rufener1955", 9, "The example with three terms")

DISTINCT, TRIPLE, MIXED = (1, 1, 1), (3,), (1, 2)


def _both(shape: Shape) -> Any:
    """Cases and times for the continuous annuity, and `due`, `age` and `n` for the annuity-due."""
    axes = discrete(shape).axes
    return continuous(shape).but(due=axes["case"], age=axes["x"], n=axes["t"])


def _lagrange(roots: list[Any]) -> Matrix:
    others = [[other for j, other in enumerate(roots) if j != n] for n in range(3)]
    return Matrix(
        [top / ((root - p) * (root - q)) for top in (p * q, -(p + q), 1)]
        for root, (p, q) in zip(roots, others, strict=True)
    )


def _scaled(rows: list[list[Any]], divisor: Any) -> Matrix:
    return Matrix([entry / divisor for entry in row] for row in rows)


section.definition(
    "k3-setup",
    r"Three real roots. Case a: they are distinct. "
    r"Case b: $l=(\lambda_1+\lambda_2x+\lambda_3x^2)e^{\rho x}$. Case c: "
    r"$l=\lambda_1e^{\rho_1x}+(\lambda_2+\lambda_3x)e^{\rho_2x}$. In each, $\sigma_i=e^{\rho_i}$.",
    ExponentialPolynomial,
)


@section.check(
    "k3-a-p",
    "identity",
    r"Case a: $P_{ih}=\rho_h^{i-1}$ and $|P|=(\rho_3-\rho_2)(\rho_3-\rho_1)(\rho_2-\rho_1)$. "
    r"If $p,q$ are the other two roots, row $n$ of $P^{-1}$ is $w_n=(pq,-p-q,1)/((\rho_n-p)(\rho_n-q))$.",
    continuous(DISTINCT),
)
def _(case: Case) -> list[Claim]:
    (a, b, c), P = case.roots, wronskian(case, mpf(0))
    return [
        Equal([[1, 1, 1], [a, b, c], [a**2, b**2, c**2]], P),
        Equal((c - b) * (c - a) * (b - a), P.determinant()),
        Equal(_lagrange(case.roots), P.inverse()),
    ]


@section.check(
    "k3-a-y", "identity", r"Case a: $(y_1,y_2,y_3)=\sum_nw_n\bar a_t(\delta-\rho_n)$.", continuous(DISTINCT)
)
def _(case: Case, t: mpf) -> Claim:
    return Equal(_lagrange(case.roots).T @ case.certain(t), case.solved(t))


@section.check(
    "k3-a-eta",
    "identity",
    r"Case a: $\Sigma_{ih}=\sigma_h^{i-1}$, and $(\eta_1,\eta_2,\eta_3)=\sum_nw_n\ddot a_t(v\sigma_n)$ "
    r"with $w_n$ formed from the $\sigma_i$.",
    discrete(DISTINCT),
)
def _(case: DiscreteCase, t: int) -> list[Claim]:
    return [
        Equal([[sigma**i for sigma in case.roots] for i in range(3)], case.Sigma),
        Equal(_lagrange(case.roots).T @ dues(case, t), case.iterated(t)),
    ]


@section.check(
    "k3-b-p",
    "identity",
    r"Case b: $P$ has the rows $(1,0,0)$, $(\rho,1,0)$, $(\rho^2,2\rho,2)$ and the determinant 2. "
    r"$P^*$ has $(1,-\rho,\rho^2/2)$, $(0,1,-\rho)$, $(0,0,1/2)$.",
    continuous(TRIPLE),
)
def _(case: Case) -> list[Claim]:
    rho, P = case.roots[0], wronskian(case, mpf(0))
    return [
        Equal([[1, 0, 0], [rho, 1, 0], [rho**2, 2 * rho, 2]], P),
        Equal(2, P.determinant()),
        Equal([[1, -rho, rho**2 / 2], [0, 1, -rho], [0, 0, Fraction(1, 2)]], P.inverse().T),
    ]


@section.check(
    "k3-b-y",
    "identity",
    r"Case b, with $b_n=(I^n\bar a)_t(\delta-\rho)$: $y_1=b_0-\rho b_1+\rho^2b_2$, "
    r"$y_2=b_1-2\rho b_2$, $y_3=b_2$.",
    continuous(TRIPLE),
)
def _(case: Case, t: mpf) -> Claim:
    rho, (b0, b1, b2) = case.roots[0], case.certain(t)
    return Equal([b0 - rho * b1 + rho**2 * b2, b1 - 2 * rho * b2, b2], case.solved(t))


@section.check(
    "k3-b-sigma",
    "identity",
    r"Case b: $\Sigma$ has the rows $(1,0,0)$, $(1,1,1)\sigma$, $(1,2,4)\sigma^2$ "
    r"and the determinant $2\sigma^3$. $2\Sigma^*$ has $(2,-3,1)$, $(0,4,-2)/\sigma$, $(0,-1,1)/\sigma^2$.",
    discrete(TRIPLE),
)
def _(case: DiscreteCase) -> list[Claim]:
    s, half = case.roots[0], Fraction(1, 2)
    return [
        Equal([[1, 0, 0], [s, s, s], [s**2, 2 * s**2, 4 * s**2]], case.Sigma),
        Equal(2 * s**3, case.Sigma.determinant()),
        Equal([[1, -3 * half, half], [0, 2 / s, -1 / s], [0, -half / s**2, half / s**2]], case.Sigma_star),
    ]


def _theta_claim(case: DiscreteCase, second_row: list[int]) -> Claim:
    rows = [[3, -3, 1], second_row, [1, -2, 1]]
    return Equal(Matrix.of(3, lambda i, h: rows[i][h] / case.roots[0] ** i), theta_star(case))


@section.check(
    "k3-b-theta",
    "identity",
    r"Case b: $\theta^*$ has the rows $(3,-3,1)$, $(-3,5,-2)/\sigma$, $(1,-2,1)/\sigma^2$.",
    discrete(TRIPLE),
)
def _(case: DiscreteCase) -> Claim:
    return _theta_claim(case, [-3, 5, -2])


@section.transcribed(
    "k3-b-theta",
    r"The second row is $(3,5,2)/\sigma$.",
    flaw="slip",
    why=r"Two minus signs are lost. The formula for $\eta_2$ below has them.",
)
def _(case: DiscreteCase) -> Claim:
    return _theta_claim(case, [3, 5, 2])


@section.check(
    "k3-b-eta",
    "identity",
    r"Case b, with $b_n=(I^n\ddot a)_t(v\sigma)$: $\eta_1=3b_0-3b_1+b_2$, $\eta_2=(-3b_0+5b_1-2b_2)/\sigma$, "
    r"$\eta_3=(b_0-2b_1+b_2)/\sigma^2$.",
    discrete(TRIPLE),
)
def _(case: DiscreteCase, t: int) -> Claim:
    s, (b0, b1, b2) = case.roots[0], dues(case, t)
    return Equal(
        [3 * b0 - 3 * b1 + b2, (-3 * b0 + 5 * b1 - 2 * b2) / s, (b0 - 2 * b1 + b2) / s**2], case.iterated(t)
    )


@section.check(
    "k3-c-p",
    "identity",
    r"Case c, with $p=\rho_1$, $q=\rho_2$, $d=q-p$: $P$ has the rows $(1,1,0)$, $(p,q,1)$, $(p^2,q^2,2q)$ "
    r"and the determinant $d^2$. $d^2P^*$ has $(q^2,-p(2q-p),pqd)$, $(-2q,2q,-(p+q)d)$, $(1,-1,d)$.",
    continuous(MIXED),
)
def _(case: Case) -> list[Claim]:
    (p, q, _), P = case.roots, wronskian(case, mpf(0))
    d = q - p
    rows = [[q**2, -p * (2 * q - p), p * q * d], [-2 * q, 2 * q, -(p + q) * d], [1, -1, d]]
    return [
        Equal([[1, 1, 0], [p, q, 1], [p**2, q**2, 2 * q]], P),
        Equal(d**2, P.determinant()),
        Equal(_scaled(rows, d**2), P.inverse().T),
    ]


@section.check(
    "k3-c-y",
    "identity",
    r"Case c, with $e=\bar a_t(\delta-p)$ and $b_n=(I^n\bar a)_t(\delta-q)$: "
    r"$d^2y_1=q^2e-p(2q-p)b_0+pqd\,b_1$, $d^2y_2=-2qe+2qb_0-(q^2-p^2)b_1$, $d^2y_3=e-b_0+d\,b_1$.",
    continuous(MIXED),
)
def _(case: Case, t: mpf) -> Claim:
    (p, q, _), d = case.roots, case.roots[1] - case.roots[0]
    rows = [[q**2, -p * (2 * q - p), p * q * d], [-2 * q, 2 * q, p**2 - q**2], [1, -1, d]]
    return Equal(_scaled(rows, d**2) @ case.certain(t), case.solved(t))


def _sigma_claim(case: DiscreteCase, corner: int) -> Claim:
    p, q, _ = case.roots
    return Equal([[1, 1, corner], [p, q, q], [p**2, q**2, 2 * q**2]], case.Sigma)


@section.check(
    "k3-c-sigma",
    "identity",
    r"Case c, with $p=\sigma_1$, $q=\sigma_2$, $d=q-p$: $\Sigma$ has the rows $(1,1,0)$, $(p,q,q)$, "
    r"$(p^2,q^2,2q^2)$ and the determinant $qd^2$. $d^2\Sigma^*$ has $(q^2,-p(2q-p),pd)$, "
    r"$(-2q,2q,-(p+q)d/q)$, $(1,-1,d/q)$.",
    discrete(MIXED),
)
def _(case: DiscreteCase) -> list[Claim]:
    (p, q, _), d = case.roots, case.roots[1] - case.roots[0]
    rows = [[q**2, -p * (2 * q - p), p * d], [-2 * q, 2 * q, -(p + q) * d / q], [1, -1, d / q]]
    return [
        _sigma_claim(case, 0),
        Equal(q * d**2, case.Sigma.determinant()),
        Equal(_scaled(rows, d**2), case.Sigma_star),
    ]


@section.transcribed(
    "k3-c-sigma",
    r"The first row of $\Sigma$ is $(1,1,1)$.",
    flaw="slip",
    why="The determinant and the inverse beside it belong to the right matrix.",
)
def _(case: DiscreteCase) -> Claim:
    return _sigma_claim(case, 1)


def _eta_claim(case: DiscreteCase, t: int, second_divisor: Any) -> Claim:
    (p, q, _), (e, b0, b1) = case.roots, dues(case, t)
    d = q - p
    first = q**2 * e - p * (3 * q - 2 * p) * b0 + p * d * b1
    second = (-2 * q**2 * e + (3 * q**2 - p**2) * b0 - (q**2 - p**2) * b1) / second_divisor
    third = (q * e - (2 * q - p) * b0 + d * b1) / q
    return Equal([value / d**2 for value in (first, second, third)], case.iterated(t))


@section.check(
    "k3-c-eta",
    "identity",
    r"Case c, with $e=\ddot a_t(vp)$ and $b_n=(I^n\ddot a)_t(vq)$: $d^2\eta_1=q^2e-p(3q-2p)b_0+pd\,b_1$, "
    r"$qd^2\eta_2=-2q^2e+(3q^2-p^2)b_0-(q^2-p^2)b_1$, $qd^2\eta_3=qe-(2q-p)b_0+d\,b_1$.",
    discrete(MIXED),
)
def _(case: DiscreteCase, t: int) -> Claim:
    return _eta_claim(case, t, case.roots[1])


@section.transcribed(
    "k3-c-eta",
    r"The denominator of $\eta_2$ is $d^2$, without the factor $\sigma_2$.",
    flaw="slip",
    why=r"The numerator is right for the full denominator, which $\eta_3$ has.",
)
def _(case: DiscreteCase, t: int) -> Claim:
    return _eta_claim(case, t, 1)


def _continuous_row(case: Case, Phi: list[Any], A: list[Any], x: mpf, t: mpf) -> list[Claim]:
    """The factors are those of the choice A = R, and they give the annuity."""
    return [Equal(A, case.P.T @ case.solved(t)), Equal(dot(Phi, A), case.annuity(x, t))]


def _discrete_row(case: DiscreteCase, Psi: list[Any], B: list[Any], x: int, t: int) -> list[Claim]:
    """The factors are those of the choice B = S, and they give the annuity-due."""
    return [Equal(B, case.S.T @ case.iterated_bar(t)), Equal(dot(Psi, B), case.annuity(x, t))]


@section.check(
    "k3-table-a",
    "identity",
    r"Case a, for $A=R$ and $B=S$: $\Phi_i=\Psi_i=\lambda_i\sigma_i^x/l(x)$, $A_i=\bar a_t(\delta-\rho_i)$ "
    r"and $B_i=\ddot a_t(v\sigma_i)$.",
    _both(DISTINCT),
)
def _(case: Case, x: mpf, t: mpf, due: DiscreteCase, age: int, n: int) -> list[Claim]:
    Phi = [lam * mp.exp(rho * x) / case.l(x) for lam, rho in zip(case.lam, case.roots, strict=True)]
    Psi = [lam * sigma**age / due.l(age) for lam, sigma in zip(due.lam, due.roots, strict=True)]
    return _continuous_row(case, Phi, case.certain(t), x, t) + _discrete_row(due, Psi, dues(due, n), age, n)


def _triple_age_factors(lam: list[Any], x: Any) -> list[Any]:
    Q = lam[0] + lam[1] * x + lam[2] * x**2
    return [1, (lam[1] + 2 * lam[2] * x) / Q, lam[2] / Q]


def _triple_row(due: DiscreteCase, age: int, n: int, last_weight: int) -> list[Claim]:
    a0, a1, a2 = dues(due, n)
    B = [a0, a1 - a0, a0 - 3 * a1 + last_weight * a2]
    return _discrete_row(due, _triple_age_factors(due.lam, age), B, age, n)


@section.check(
    "k3-table-b",
    "identity",
    r"Case b, with $Q=\lambda_1+\lambda_2x+\lambda_3x^2$: $\Phi=\Psi=(Q,\lambda_2+2\lambda_3x,\lambda_3)/Q$. "
    r"In the annuities-certain $b_n$ of order $n$, $A=(b_0,b_1,2b_2)$ and $B=(b_0,b_1-b_0,b_0-3b_1+2b_2)$.",
    _both(TRIPLE),
)
def _(case: Case, x: mpf, t: mpf, due: DiscreteCase, age: int, n: int) -> list[Claim]:
    b0, b1, b2 = case.certain(t)
    row = _continuous_row(case, _triple_age_factors(case.lam, x), [b0, b1, 2 * b2], x, t)
    return row + _triple_row(due, age, n, 2)


@section.transcribed("k3-table-b", "$B_3=b_0-3b_1+b_2$.", flaw="slip", why="Theorem 12 has the factor 2.")
def _(due: DiscreteCase, age: int, n: int) -> list[Claim]:
    return _triple_row(due, age, n, 1)


def _mixed_age_factors(case: Case | DiscreteCase, x: Any) -> list[Any]:
    (first, second, _), lam, alive = case.Lam(x), case.lam, case.l(x)
    return [lam[0] * first / alive, (lam[1] + lam[2] * x) * second / alive, lam[2] * second / alive]


@section.check(
    "k3-table-c",
    "identity",
    r"Case c: $\Phi=\Psi=(\lambda_1\sigma_1^x,(\lambda_2+\lambda_3x)\sigma_2^x,\lambda_3\sigma_2^x)/l(x)$. "
    r"With $e$ and $b_n$ as above, $A=(e,b_0,b_1)$ and $B=(e,b_0,b_1-b_0)$.",
    _both(MIXED),
)
def _(case: Case, x: mpf, t: mpf, due: DiscreteCase, age: int, n: int) -> list[Claim]:
    e, b0, b1 = dues(due, n)
    row = _continuous_row(case, _mixed_age_factors(case, x), case.certain(t), x, t)
    return row + _discrete_row(due, _mixed_age_factors(due, age), [e, b0, b1 - b0], age, n)
