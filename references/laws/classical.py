"""The other parametric laws of the papers: Dormoy, de Moivre, Gauss, Weibull and Quiquet."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from mpmath import mp, mpf

from references.errors import InputError
from references.exact import MAX_YEARS, Number, bounded, exact, spelled, whole
from references.laws.base import Hazard, Law, Time
from references.laws.makeham import Makeham
from references.precision import expm1, log_of, real

__all__ = ["ConstantForce", "DeMoivre", "Gauss", "Quiquet", "Weibull"]


class ConstantForce(Makeham):
    """Dormoy's law l(x) = k s^x: the force is `mu` = -ln s at every age. Give `mu` or `s`.

    Source: Friedli (1918), part II, where it is Makeham's law with g = 1.
    """

    def __init__(self, mu: Number | None = None, s: Number | None = None) -> None:
        if (mu is None) == (s is None):
            raise InputError("a constant force needs exactly one of mu, s")
        super().__init__(mu, 0, 1, **({} if s is None else {"s": s}))

    def __str__(self) -> str:
        name, value = self.given[0]
        return f"constant:{'mu' if name == 'A' else name}={spelled(value)}"


@dataclass(frozen=True, init=False)
class DeMoivre(Law):
    """l(x) falls in a straight line to 0 at age `omega`. Source: Friedli (1918), part I, (3)."""

    omega: Fraction

    def __init__(self, omega: Number) -> None:
        object.__setattr__(self, "omega", bounded(omega, "omega", above=0, at_most=MAX_YEARS))

    @property
    def last_age(self) -> Fraction:
        return self.omega

    @property
    def dies_out(self) -> bool:
        return True

    def force(self, age: Time) -> mpf:
        return 1 / real(self.omega - exact(age))

    def hazard_from(self, age: Fraction) -> Hazard:
        return lambda t: -log_of(1 - exact(t) / (self.omega - age))

    def __str__(self) -> str:
        return f"demoivre:omega={spelled(self.omega)}"


@dataclass(frozen=True, init=False)
class Gauss(Law):
    """mu(x) = A + B x with B > 0, so that l(x) = k s^x g^(x^2). Source: Rufener (1959), (13')."""

    A: Fraction
    B: Fraction

    def __init__(self, A: Number, B: Number) -> None:
        object.__setattr__(self, "A", exact(A, "A"))
        object.__setattr__(self, "B", bounded(B, "B", above=0))

    def force(self, age: Time) -> mpf:
        return real(self.A + self.B * exact(age))

    def hazard_from(self, age: Fraction) -> Hazard:
        level, slope = self.force(age), real(self.B / 2)
        return lambda t: real(t) * (level + slope * real(t))

    def __str__(self) -> str:
        return f"gauss:A={spelled(self.A)},B={spelled(self.B)}"


@dataclass(frozen=True, init=False)
class Weibull(Law):
    """mu(x) = k x^n with k > 0 and n > 0.

    Source: the R package MortalityTables, whose class mortalityTable.Weibull has the same k and n.
    """

    k: Fraction
    n: Fraction

    def __init__(self, k: Number, n: Number) -> None:
        object.__setattr__(self, "k", bounded(k, "k", above=0))
        object.__setattr__(self, "n", bounded(n, "n", above=0, at_most=100))

    def force(self, age: Time) -> mpf:
        return real(self.k) * real(age) ** real(self.n)

    def hazard_from(self, age: Fraction) -> Hazard:
        power, scale, x = real(self.n + 1), real(self.k / (self.n + 1)), real(age)
        if age == 0:
            return lambda t: scale * real(t) ** power
        so_far = scale * x**power
        return lambda t: so_far * expm1(power * mp.log1p(real(t) / x))

    def __str__(self) -> str:
        return f"weibull:k={spelled(self.k)},n={spelled(self.n)}"


@dataclass(frozen=True, init=False)
class Quiquet(Law):
    """mu(x) = A + sum of B[j] x^n[j] c[j]^x, with B[j] > 0, c[j] >= 1 and whole n[j] (0 unless given).

    These are the increasing solutions of Quiquet's equation with real roots: several Makeham terms, a
    polynomial force, or both. Source: Rufener (1959), after (31).
    """

    A: Fraction
    B: tuple[Fraction, ...]
    c: tuple[Fraction, ...]
    n: tuple[int, ...]

    def __init__(
        self, A: Number, B: Sequence[Number], c: Sequence[Number], n: Sequence[Number] | None = None
    ) -> None:
        powers = [0] * len(B) if n is None else n
        if not 0 < len(B) == len(c) == len(powers):
            raise InputError("B, c and n must be lists of one length, with at least one term")
        object.__setattr__(self, "A", exact(A, "A"))
        object.__setattr__(self, "B", tuple(bounded(value, "B", above=0) for value in B))
        object.__setattr__(self, "c", tuple(bounded(value, "c", at_least=1) for value in c))
        object.__setattr__(self, "n", tuple(whole(value, "n", at_most=10) for value in powers))
        if any(base == 1 and power == 0 for _, base, power in self.terms):
            raise InputError("a term with c = 1 must have n of at least 1; a constant belongs in A")

    @property
    def terms(self) -> tuple[tuple[Fraction, Fraction, int], ...]:
        """(B, c, n) for each term."""
        return tuple(zip(self.B, self.c, self.n, strict=True))

    def force(self, age: Time) -> mpf:
        x = real(age)
        # Just after birth, a negative A may cancel all but a part that is as small as the age.
        with mp.extraprec(-mp.mag(x) if self.A < 0 < x < 1 else 0):
            return real(self.A) + mp.fsum(real(B) * x**n * mp.exp(log_of(c) * x) for B, c, n in self.terms)

    def hazard_from(self, age: Fraction) -> Hazard:
        x, A = real(age), real(self.A)
        # Expanding (x + t)^n leaves only positive terms.
        parts = [
            (real(B) * mp.exp(log_of(c) * x) * mp.binomial(n, j) * x ** (n - j), log_of(c), j)
            for B, c, n in self.terms
            for j in range(n + 1)
        ]

        def hazard(t: Time) -> mpf:
            time = real(t)
            return A * time + mp.fsum(size * _power_integral(j, rate, time) for size, rate, j in parts)

        return hazard

    def __str__(self) -> str:
        lists: dict[str, Sequence[Fraction | int]] = {"B": self.B, "c": self.c, "n": self.n}
        parts = [f"{name}={';'.join(spelled(Fraction(v)) for v in values)}" for name, values in lists.items()]
        return f"quiquet:A={spelled(self.A)}," + ",".join(parts)


def _power_integral(power: int, rate: mpf, time: mpf) -> mpf:
    """The integral of u^power exp(rate u) from 0 to `time`."""
    if power == 0 and rate:
        return expm1(rate * time) / rate
    return time ** (power + 1) / (power + 1) * (mp.hyp1f1(power + 1, power + 2, rate * time) if rate else 1)
