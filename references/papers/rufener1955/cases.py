"""A law with its interest and a regular matrix of initial values, in the paper's own symbols.

Indices start at 0 here and at 1 in the statements. The paper asks only that l(x) is not zero, so a case
need not be a survival function.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache, partial
from typing import Any

from mpmath import mp, mpf

from references.annuities_certain import continuous_certain
from references.exact import spelled
from references.matrices import Matrix, dot
from references.normal_form import (
    casorati_matrix,
    characteristic_polynomial,
    companion_matrix,
    fundamental_system,
    shift_matrix,
    wronski_matrix,
)
from references.precision import real
from references.quadrature import integral

Pair = tuple[Fraction, Fraction]


def remembered(method: Callable[..., Any]) -> Callable[..., Any]:
    """Cache by the arguments and the working precision."""
    stored = lru_cache(maxsize=512)(lambda precision, *arguments: method(*arguments))
    return lambda *arguments: stored(mp.prec, *arguments)


def constant(method: Callable[[Any], Any]) -> Any:
    """A property that is computed once at each precision."""
    return property(remembered(method))


def components(f: Callable[[Any], Sequence[Any]], at: Any) -> list[Callable[[Any], Any]]:
    """A function for each entry of the lists that f gives, such as the one `at` some point."""
    once = remembered(f)
    return [partial(lambda j, u: once(u)[j], j) for j in range(len(once(at)))]


def derivative(f: Callable[[Any], Sequence[Any]], at: Any, order: int = 1) -> list[Any]:
    """The numerical derivative of a function whose values are lists."""
    return [mp.diff(entry, at, order) for entry in components(f, at)]


def difference(f: Callable[[int], Sequence[Any]], at: int, order: int = 1) -> list[Any]:
    """The forward difference of a function whose values are lists."""
    signs = [(-1) ** (order - j) * math.comb(order, j) for j in range(order + 1)]
    return Matrix(f(at + j) for j in range(order + 1)).T @ signs


@dataclass(frozen=True, eq=False)
class _Case:
    parts: tuple[Pair, ...]
    """The real and imaginary part of each root."""
    weights: tuple[Pair, ...]
    interest: Fraction
    """delta in the continuous part of the paper, v in the discrete one."""
    initial: Matrix

    def number(self, value: Fraction) -> Any:
        return real(value)

    def _numbers(self, pairs: Sequence[Pair]) -> list[Any]:
        return [mp.mpc(real(a), real(b)) if b else self.number(a) for a, b in pairs]

    @property
    def k(self) -> int:
        return len(self.parts)

    @constant
    def roots(self) -> list[Any]:
        return self._numbers(self.parts)

    @constant
    def lam(self) -> list[Any]:
        return self._numbers(self.weights)

    @constant
    def system(self) -> list[tuple[Any, int]]:
        return fundamental_system(self.roots)

    @constant
    def kappa(self) -> list[Any]:
        return characteristic_polynomial(self.roots)

    def Q(self, root: Any, order: int, x: Any) -> Any:
        """A derivative of the polynomial that belongs to one root."""
        own = [(weight, n) for weight, (each, n) in zip(self.lam, self.system, strict=True) if each == root]
        return sum(weight * math.perm(n, order) * x ** (n - order) for weight, n in own if n >= order)

    def Lam(self, x: Any) -> list[Any]:
        raise NotImplementedError

    def l(self, x: Any) -> Any:  # noqa: E743
        return dot(self.lam, self.Lam(x))

    def _described(self, root: str, interest: str) -> str:
        def shown(pairs: Sequence[Pair]) -> str:
            texts = (spelled(a) + (f"{'+' * (b > 0)}{spelled(b)}i" if b else "") for a, b in pairs)
            return f"({', '.join(texts)})"

        law = f"{root} = {shown(self.parts)}, lambda = {shown(self.weights)}"
        return f"{{{law}, {interest} = {spelled(self.interest)}, initial values {list(self.initial)}}}"


class Case(_Case):
    """For the continuous annuity: l(x) is a sum of terms lambda x^n exp(rho x)."""

    @constant
    def delta(self) -> mpf:
        return real(self.interest)

    @constant
    def r(self) -> list[Any]:
        return self._numbers([(p - self.interest, q) for p, q in self.parts])

    @constant
    def omega(self) -> list[Any]:
        return characteristic_polynomial(self.r)

    @constant
    def P(self) -> Matrix:
        return wronski_matrix(self.roots)

    @constant
    def P_star(self) -> Matrix:
        return self.P.inverse().T

    @constant
    def R(self) -> Matrix:
        return wronski_matrix(self.r)

    @constant
    def D(self) -> Matrix:
        return shift_matrix(self.k, self.delta)

    @constant
    def K(self) -> Matrix:
        return companion_matrix(self.roots).less(self.delta)

    @constant
    def A(self) -> Matrix:
        return Matrix(map(mpf, row) for row in self.initial)

    @constant
    def T(self) -> Matrix:
        return self.A.inverse() @ self.D

    @constant
    def K_bar(self) -> Matrix:
        return self.T.inverse().T @ self.K @ self.T.T

    @constant
    def mixing(self) -> Matrix:
        return self.R.inverse() @ self.A

    def Lam(self, x: Any) -> list[Any]:
        return [x**n * mp.exp(rho * x) for rho, n in self.system]

    def L(self, x: Any, count: int | None = None) -> list[Any]:
        """l and its first derivatives, numerically; k values unless told."""
        return [mp.diff(self.l, x, j) for j in range(count or self.k)]

    def chi(self, t: Any) -> list[Any]:
        return [mp.exp(-self.delta * t) * value for value in self.Lam(t)]

    def certain(self, t: Any) -> list[Any]:
        """For each x^n exp(rho x), the annuity-certain of order n at the force delta - rho."""
        return [continuous_certain(-r, t, n) for r, n in fundamental_system(self.r)]

    def J(self, t: Any) -> list[Any]:
        return [math.factorial(n) * a for (_, n), a in zip(self.system, self.certain(t), strict=True)]

    def Y(self, t: Any) -> list[Any]:
        """The factors of the normal form, by (36)."""
        return self.P_star @ self.J(t)

    @remembered
    def solved(self, t: Any) -> list[Any]:
        """The same factors, from the power series that solves Y' = K Y + e1 with Y(0) = 0."""
        goal, growth = +mp.eps, t * max(map(abs, self.r))
        with mp.extraprec(64):
            term = total = [t] + [mpf(0)] * (self.k - 1)
            n = 1
            while n <= 2 * growth + self.k or any(
                abs(a) > goal * abs(b) for a, b in zip(term, total, strict=True)
            ):
                n += 1
                term = [t * value / n for value in self.K @ term]
                total = [a + b for a, b in zip(total, term, strict=True)]
        return total

    def A_at(self, t: Any) -> list[Any]:
        """The time factors whose derivatives at 0 are `A`, by (39)."""
        return self.mixing.T @ self.J(t)

    def canonical_Phi(self, x: Any) -> list[Any]:
        """The age factors that go with the time factors J, by (5)."""
        alive = self.l(x)
        return [mp.exp(rho * x) * self.Q(rho, n, x) / math.factorial(n) / alive for rho, n in self.system]

    def Phi(self, x: Any) -> list[Any]:
        """The age factors that go with `A_at`."""
        return self.mixing.inverse() @ self.canonical_Phi(x)

    def normal_form(self, factors: Sequence[Any], x: Any) -> Any:
        return dot(factors, self.L(x)) / self.l(x)

    @remembered
    def annuity(self, x: Any, t: Any) -> Any:
        """The continuous life annuity, by quadrature."""
        return integral(lambda u: mp.exp(-self.delta * u) * self.l(x + u), 0, t) / self.l(x)

    def __str__(self) -> str:
        return self._described("rho", "delta")


class DiscreteCase(_Case):
    """For the annuity-due: l(x) is a sum of terms lambda x^n sigma^x. Real roots are kept exact."""

    def number(self, value: Fraction) -> Any:
        return real(value) if any(q for _, q in self.parts) else value

    @constant
    def v(self) -> Any:
        return self.number(self.interest)

    @constant
    def s(self) -> list[Any]:
        return [self.v * sigma for sigma in self.roots]

    @constant
    def omega(self) -> list[Any]:
        return characteristic_polynomial(self.s)

    @constant
    def Sigma(self) -> Matrix:
        return casorati_matrix(self.roots)

    @constant
    def Sigma_star(self) -> Matrix:
        return self.Sigma.inverse().T

    @constant
    def S(self) -> Matrix:
        return casorati_matrix(self.s)

    @constant
    def M(self) -> Matrix:
        return companion_matrix(self.s)

    @constant
    def B(self) -> Matrix:
        return Matrix([self.number(Fraction(entry)) for entry in row] for row in self.initial)

    @constant
    def mixing(self) -> Matrix:
        return self.S.inverse() @ self.B

    def Lam(self, x: int) -> list[Any]:
        return [x**n * sigma**x for sigma, n in self.system]

    def Dx(self, x: int) -> Any:
        return self.v**x * self.l(x)

    def Om(self, t: int) -> list[Any]:
        return [self.v**t * value for value in self.Lam(t)]

    @remembered
    def U(self, t: int) -> list[Any]:
        return [a + b for a, b in zip(self.U(t - 1), self.Om(t - 1), strict=True)] if t else [0] * self.k

    def H(self, t: int) -> list[Any]:
        """The factors eta of the normal form, by (63)."""
        return self.Sigma_star @ self.U(t)

    def H_bar(self, t: int) -> list[Any]:
        return [eta / self.v**j for j, eta in enumerate(self.H(t))]

    @remembered
    def iterated_bar(self, t: int) -> list[Any]:
        """The factors eta-bar, from the recurrence (56) started at 0."""
        if t == 0:
            return [0] * self.k
        first, *others = self.M @ self.iterated_bar(t - 1)
        return [first + 1, *others]

    def iterated(self, t: int) -> list[Any]:
        """The factors eta from that recurrence."""
        return [self.v**j * eta for j, eta in enumerate(self.iterated_bar(t))]

    def B_at(self, t: int) -> list[Any]:
        """The time factors whose first differences are `B`, by (70)."""
        return self.mixing.T @ self.U(t)

    def canonical_Psi(self, x: int) -> list[Any]:
        """The age factors that go with the time factors U."""
        return [sigma**x * self.Q(sigma, n, x) / math.factorial(n) / self.l(x) for sigma, n in self.system]

    def Psi(self, x: int) -> list[Any]:
        """The age factors that go with `B_at`."""
        return self.mixing.inverse() @ self.canonical_Psi(x)

    def normal_form(self, factors: Sequence[Any], x: int) -> Any:
        return dot(factors, [self.l(x + j) for j in range(self.k)]) / self.l(x)

    def annuity(self, x: int, t: int) -> Any:
        """The life annuity-due, by its sum."""
        return sum(self.v**j * self.l(x + j) for j in range(t)) / self.l(x)

    def __str__(self) -> str:
        return self._described("sigma", "v")


_RANK_DIGITS = 60
_RANK_STEP = 10


@cache
def annuity_rank(annuity: Callable[[int, int], Any], size: int) -> int:
    """The rank of a square table of annuities by age and term: the fewest terms that separate the two."""
    with mp.workdps(_RANK_DIGITS):
        rows = [[annuity(_RANK_STEP * i, _RANK_STEP * (j + 1)) for j in range(size)] for i in range(size)]
        noise = 0 if isinstance(rows[0][0], Fraction) else mpf(10) ** (15 - _RANK_DIGITS) * abs(rows[0][0])
        for rank in range(size):
            largest, i, j = max((abs(v), i, j) for i, row in enumerate(rows) for j, v in enumerate(row))
            if largest <= noise:
                return rank
            top = rows.pop(i)
            rows = [[a - row[j] / top[j] * b for a, b in zip(row, top, strict=True)] for row in rows]
    return size
