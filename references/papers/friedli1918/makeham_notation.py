"""The notation of part II, and the domains over which its formulas are tried."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from inspect import Parameter, Signature, signature
from typing import Any

from mpmath import mp, mpf

from references.basis import Basis
from references.domains import Domain, LogUniform, OneOf, Uniform
from references.exact import exact
from references.laws.classical import ConstantForce, DeMoivre, Gauss
from references.laws.derived import Spliced
from references.laws.makeham import Makeham
from references.laws.samples import FRENCH, TABLES
from references.life_sums import life_integral
from references.papers.claims import Below, Converges
from references.papers.index import Sides
from references.precision import GUARD_BITS, real
from references.premiums import reserve
from references.quadrature import integral

PART = "friedli1918.II"
ON_G = "Part II, 5: the annuity for life and g"
LARGE = (mpf(10**5), mpf(10**10))

_MAX_LAMBDA = 300

STANDING = Domain(
    lambda x, g, c: float(c) ** float(x) * -math.log(g) < _MAX_LAMBDA,
    x=Uniform(0, 110),
    g=Uniform("0.99", "0.99999", also=("0.3",)),
    s=Uniform("0.98", "0.9999", also=("0.6",)),
    c=Uniform("1.03", "1.15", also=(2,)),
    delta=Uniform(0, "0.12"),
    t=Uniform("0.01", 40),
    n=Uniform("0.1", 50),
).where(lambda t, n, c: t < n and float(c) ** float(n) < 10_000)
"""The standing conditions: 0 < s < 1, 0 < g < 1, c > 1, delta >= 0, x >= 0 and 0 < t < n."""
WITH_INTEREST = STANDING.but(delta=Uniform("0.0001", "0.12"))
GOMPERTZ = STANDING.but(s=OneOf(1), delta=OneOf(0))
ENDS_OF_G = STANDING.but(s=Uniform("0.9", "0.995"), c=Uniform("1.03", "1.15"), t=Uniform(1, 40)).where(
    lambda t, n: t + 1 < n
)
"""Where the limits in g are reached in good time: as g tends to 1, the error falls only like lam^(-k)."""


def on_french_table(delta: str = "0.0295588", **fixed: Any) -> Domain:
    """The table A.F., by default at 3%, with single values of further coordinates."""
    values = {**dict(FRENCH.given), "delta": delta, **fixed}
    return Domain(**{name: OneOf(v if isinstance(v, int) else exact(v)) for name, v in values.items()})


LAWS = (
    FRENCH,
    DeMoivre(110),
    ConstantForce("0.9"),
    Spliced((Gauss("0.002", "0.0001"), Gauss("-0.2", "0.008")), (50,)),
    TABLES["udd"],
    TABLES["balducci"],
)
"""For formulas that hold under any law: one that ages, dies out, does not age, jumps; and two tables."""
ANY_LAW = Domain(
    # A life table is integrated year by year, so it is entered late.
    lambda law, x: len(law.joins()) < 10 or x > 97,
    law=OneOf(*LAWS),
    x=Uniform(0, 100),
    delta=Uniform("-0.02", "0.12"),
    n=Uniform("0.1", 4),
)

LIMITS = Domain(z=LogUniform("0.001", 60), k=Uniform(-6, 6, also=(0, -1)))
"""Arguments of Prym's functions."""
OFF_POLES = LIMITS.but(k=Uniform("-5.5", 6, also=("-1.000001",))).where(lambda k: k > 0 or k % 1 != 0)
"""The same, where P and the gamma function are finite."""


@dataclass(frozen=True)
class Life:
    """A person aged x under Makeham's law. It holds ln(1/g) for g, which the limits take too near 0 and 1.

    `a` and `A` are closed forms in Prym's Q, quick to differentiate; `integral` is the independent route.
    """

    x: mpf
    log_inv_g: mpf
    s: mpf
    c: mpf
    delta: mpf

    @property
    def g(self) -> mpf:
        return mp.exp(-self.log_inv_g)

    @property
    def L(self) -> mpf:
        return mp.log(self.c)

    @property
    def mu0(self) -> mpf:
        return -mp.log(self.s)

    @property
    def sv(self) -> mpf:
        return self.s * mp.exp(-self.delta)

    @property
    def lam(self) -> mpf:
        return self.c**self.x * self.log_inv_g

    @property
    def k(self) -> mpf:
        return -(self.delta + self.mu0) / self.L

    @property
    def G(self) -> mpf:
        return self.g * self.log_inv_g * self.L

    @property
    def basis(self) -> Basis:
        return Basis(Makeham(s=self.s, B=self.log_inv_g * self.L, c=self.c), delta=self.delta)

    @property
    def mu(self) -> mpf:
        return self.basis.law.force(self.x)

    def but(self, **changes: Any) -> "Life":
        """The same with other values of the fields, or of g."""
        if "g" in changes:
            changes["log_inv_g"] = -mp.log(real(changes.pop("g")))
        return replace(self, **{name: real(value) for name, value in changes.items()})

    def older(self, t: Any) -> "Life":
        return self.but(x=self.x + t)

    def a(self, n: Any = None) -> mpf:
        """The continuous annuity by (7) and (28)."""
        with mp.extraprec(GUARD_BITS):
            for_life = _for_life(self, mp.prec)
            value = for_life if n is None else for_life - self.E(n) * _for_life(self.older(n), mp.prec)
        return +value

    def integral(self, n: Any = None) -> mpf:
        """The continuous annuity from its definition."""
        return life_integral(self.basis, exact(self.x), term=None if n is None else exact(n))

    def E(self, n: Any) -> mpf:
        return mp.exp(-(self.mu0 + self.delta) * n - self.lam * mp.expm1(self.L * n))

    def A(self, n: Any = None) -> mpf:
        """The single premium from the deaths, mu0 l + lam L c^u l, in which c^u acts as interest does."""
        deaths = self.mu0 * self.a(n) + self.lam * self.L * self.but(delta=self.delta - self.L).a(n)
        return deaths if n is None else deaths + self.E(n)

    def V(self, t: Any, n: Any = None) -> mpf:
        return 1 - self.older(t).a(None if n is None else n - t) / self.a(n)

    def yearly_reserve(self, t: int, n: int | None = None) -> mpf:
        return reserve(self.basis, self.x, t, n)

    def D(self, name: str, value: Callable[["Life"], mpf] = a) -> mpf:
        """The derivative of a value, by default of the annuity, by a difference quotient."""
        with mp.extraprec(mp.prec):
            point = getattr(self, name)
        return mp.diff(
            lambda u: value(self.but(**{name: u})), point, direction=int(name == "x" and point == 0)
        )

    def R(self, name: str) -> mpf:
        """The relative variation of the annuity for a unit step."""
        return self.D(name) / self.a()

    def as_g_rises(self) -> list["Life"]:
        """The same person at values of g that take lambda from 100 down to a millionth."""
        return [self.but(log_inv_g=mpf(10) ** power / self.c**self.x) for power in (2, 0, -1, -2, -4, -6)]

    def as_g_tends_to(
        self, end: int, value: Callable[["Life"], mpf], limit: Any, scale: Any = 0
    ) -> Converges:
        """The claim that a value has this limit at g = 0 or g = 1. Its steps are those of lambda."""
        power = -1 / min(-self.k, 1) if end else 1
        steps = (mpf(10) ** int(digits * power) for digits in (6, 12))
        values = {lam: value(self.but(log_inv_g=lam / self.c**self.x)) for lam in steps}
        return Converges(values, limit, digits=5, scale=scale)


@lru_cache(maxsize=64)
def _for_life(life: Life, precision: int) -> mpf:
    lam, k = life.lam, life.k
    return mp.exp(lam) * lam**-k * Q(lam, k) / life.L


def on_life(sides: Callable[..., Any]) -> Sides:
    """Hand the coordinates x, g, s, c and delta to `sides` as its first argument, a `Life`."""

    def by_coordinates(x: Any, g: Any, s: Any, c: Any, delta: Any, **others: Any) -> Any:
        return sides(Life(real(x), -mp.log(real(g)), real(s), real(c), real(delta)), **others)

    names = ["x", "g", "s", "c", "delta", *list(signature(sides).parameters)[1:]]
    by_coordinates.__signature__ = Signature(  # type: ignore[attr-defined]
        [Parameter(name, Parameter.KEYWORD_ONLY) for name in names]
    )
    return by_coordinates


def opposite(first: mpf, second: mpf) -> Below:
    """The claim that two numbers differ in sign."""
    return Below(first * second, 0)


def Q(z: mpf, k: Any) -> mpf:
    """Prym's Q as mpmath has it: what a formula would be evaluated with, and quick to differentiate."""
    return mp.gammainc(k, z)


def Q_by_integral(z: mpf, k: Any) -> mpf:
    """Prym's Q from its definition, with u = z exp(w)."""
    return z**k * integral(lambda w: mp.exp(k * w - z * mp.exp(w)), 0, mp.inf, scale=8 / (z + 4))


def S(z: mpf, k: Any) -> mpf:
    """The function S by its definition (29a)."""
    return mp.diff(lambda order: Q(z, order), k) - mp.log(z) * Q(z, k)


def li(z: mpf) -> mpf:
    """The paper's li(exp(-z))."""
    return mp.li(mp.exp(-z))


def derivatives(f: Callable[[mpf], mpf], z: mpf, order: int) -> list[mpf]:
    """f(z), f'(z) and so on, by difference quotients."""
    return list(mp.diffs(f, z, order))


def partial_sums(term: Callable[[int], mpf], count: int, first: int = 0) -> dict[int, mpf]:
    """The sums of a quarter, a half and all of `count` terms, from term number `first`."""
    terms = [term(j) for j in range(first, first + count)]
    return {length: mp.fsum(terms[:length]) for length in (count // 4, count // 2, count)}


def enough_terms(z: mpf) -> int:
    """So many terms take a series like that of exp(z) beyond 50 digits."""
    return 4 * int(16 + 1.2 * abs(z))
