"""The functions and lives on which the formulas are tried, in the paper's notation.

The paper's S(r) and R(r) are the library's commutation numbers of order r - 1, here with a radix of 1.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from random import Random
from typing import Any

from mpmath import mp, mpf

from references.basis import Basis
from references.domains import Axis, Domain, OneOf, Uniform
from references.exact import Number, exact, spelled
from references.higher_orders import commutation_number, increasing_annuity, increasing_assurance
from references.laws.base import Law
from references.laws.classical import ConstantForce, DeMoivre, Gauss
from references.laws.derived import Spliced
from references.laws.makeham import is_ageless
from references.laws.samples import FRENCH, STANDARD, TABLES
from references.laws.table import LifeTable
from references.life_sums import discounted_survival
from references.papers.claims import Below, Equal
from references.precision import real


@dataclass(frozen=True)
class Decay:
    """A sum of terms c exp(-z u). Every operator of the paper just multiplies each c."""

    terms: tuple[tuple[Any, Any], ...]

    @classmethod
    def of(cls, k: mpf) -> "Decay":
        """2 exp(-k u) + exp(-3 k u / 2)."""
        return cls(((2, k), (1, 3 * k / 2)))

    def __call__(self, u: mpf) -> mpf:
        return sum(c * mp.exp(-z * u) for c, z in self.terms)

    def J(self, times: Any) -> "Decay":
        return Decay(tuple((c * z**-times, z) for c, z in self.terms))

    def S(self, times: Any) -> "Decay":
        return Decay(tuple((c * (-mp.expm1(-z)) ** -times, z) for c, z in self.terms))


@lru_cache(maxsize=4096)
def _remembered(precision: int, function: Callable[..., Any], *args: Any, **options: Any) -> Any:
    return function(*args, **options)


@dataclass(frozen=True)
class Life:
    """A person aged x on a basis. `n` is a term; a bar marks continuous payment."""

    basis: Basis
    x: Fraction
    # D by precision. Looking it up by the basis would hash a whole life table for every value.
    _survival: dict[int, Callable[[Fraction], mpf]] = field(default_factory=dict, compare=False, repr=False)

    @classmethod
    def of(cls, law: Law, interest: Number, age: Number) -> "Life":
        return cls(Basis(law, interest), exact(age))

    def __str__(self) -> str:
        return f"age {spelled(self.x)} under {self.basis}"

    def after(self, t: Any) -> "Life":
        return Life(self.basis, self.x + exact(t))

    def reaches(self, t: Any) -> bool:
        return self.basis.law.last_age is None or self.x + t < self.basis.law.last_age

    @property
    def delta(self) -> mpf:
        return self.basis.force_of_interest()

    @property
    def v(self) -> mpf:
        return mp.exp(-self.delta)

    @property
    def d(self) -> mpf:
        return -mp.expm1(-self.delta)

    @property
    def kappa(self) -> mpf:
        return self.mu() + self.delta

    def D(self, t: Any = 0) -> mpf:
        """D(x + t)."""
        if mp.prec not in self._survival:
            self._survival[mp.prec] = _remembered(mp.prec, discounted_survival, self.basis, Fraction(0))
        return self._survival[mp.prec](self.x + exact(t))

    def mu(self, t: Any = 0) -> mpf:
        return self.basis.law.force(self.x + exact(t))

    def mu_D(self, t: Any = 0) -> mpf:
        alive = self.D(t)
        return alive and alive * self.mu(t)

    def C(self, t: Any = 0) -> mpf:
        """v q(x + t) D(x + t), with q from the law's hazard."""
        if not self.reaches(exact(t) + 1):
            return self.v * self.D(t)
        return -self.v * mp.expm1(-self.basis.law.hazard_from(self.x + exact(t))(Fraction(1))) * self.D(t)

    @property
    def breaks(self) -> list[Fraction]:
        """The times at which D is not smooth."""
        law = self.basis.law
        return [age - self.x for age in (*law.joins(), law.last_age) if age is not None and age > self.x]

    def _value(self, function: Callable[..., mpf], r: Any, n: Any, frequency: Any, **options: Any) -> mpf:
        if not self.reaches(0):
            return mpf(0)
        return _remembered(
            mp.prec, function, self.basis, self.x, term=n, order=r, frequency=frequency, **options
        )

    def a(self, r: Any, n: Any = None) -> mpf:
        return self._value(increasing_annuity, r, n, 1)

    def abar(self, r: Any, n: Any = None) -> mpf:
        return self._value(increasing_annuity, r, n, math.inf)

    def A(self, r: Any, n: Any = None, **options: bool) -> mpf:
        return self._value(increasing_assurance, r, n, 1, **options)

    def Abar(self, r: Any, n: Any = None, **options: bool) -> mpf:
        return self._value(increasing_assurance, r, n, math.inf, **options)

    def S(self, r: Any, n: Any = None) -> mpf:
        return self._value(commutation_number, r - 1, n, 1, column="S", radix=1)

    def R(self, r: Any, n: Any = None) -> mpf:
        return self._value(commutation_number, r - 1, n, 1, column="R", radix=1)

    # Integrals are dear, so these share the remembered present values.
    def Sbar(self, r: Any, n: Any = None) -> mpf:
        return self.D() * self.abar(r - 1, n)

    def Rbar(self, r: Any, n: Any = None) -> mpf:
        return self.D() * self.Abar(r - 1, n)

    def below(self, left: mpf, right: mpf) -> Below | Equal:
        """left < right under a rising force of mortality; under a level one, left = right."""
        return Equal(left, right) if is_ageless(self.basis.law) else Below(left, right)


class Solved:
    """Sbar(r, x + t) and Rbar(r, x + t) for any real r in closed form, under de Moivre's law or Gauss's."""

    def __init__(self, life: Life, r: Any) -> None:
        self.life, self.law, self.r = life, life.basis.law, real(r)

    def Sbar(self, t: Any = 0) -> mpf:
        if isinstance(self.law, Gauss):
            return self._cylinder(self.law, self.r, t)
        return self._kummer(1, t)

    def Rbar(self, t: Any = 0) -> mpf:
        if isinstance(self.law, Gauss):
            rising = real(self.law.B) * self.r * self._cylinder(self.law, self.r + 1, t)
            return self.life.mu(t) * self.Sbar(t) + rising
        return self._kummer(0, t)

    def _cylinder(self, law: Gauss, r: mpf, t: Any) -> mpf:
        root = mp.sqrt(real(law.B))
        z = (self.life.mu(t) + self.life.delta) / root
        return self.life.D(t) * root**-r * mp.exp(z * z / 4) * mp.pcfd(-r, z)

    def _kummer(self, degree: int, t: Any) -> mpf:
        omega, age, delta = real(self.law.last_age), real(self.life.x) + t, self.life.delta
        if age >= omega:
            return mpf(0)
        power = self.r + degree
        series = mp.hyp1f1(self.r, power + 1, delta * (age - omega)) * mp.rgamma(power + 1)
        return mp.exp(-delta * age) / omega * (omega - age) ** power * series


class Lives(Axis):
    """Lives under one of `laws`, at a random whole age and rate in per mille. The `edges` are fixed."""

    def __init__(
        self,
        laws: tuple[Law, ...],
        *edges: Life,
        ages: tuple[int, int] = (0, 95),
        rates: tuple[int, int] = (-20, 100),
    ) -> None:
        self.laws, self.edges, self.ages, self.rates = laws, edges, ages, rates

    def at(self, share: float) -> Life:
        random = Random(share)
        rate = Fraction(random.randint(*self.rates), 1000)
        return Life.of(random.choice(self.laws), rate, random.randint(*self.ages))


def binomial(a: Any, k: int) -> mpf:
    return mp.binomial(real(a), k)


def difference(f: Callable[[int], Any], times: int) -> Any:
    """The forward difference of f at 0, taken `times` times."""
    return sum((-1) ** (times - k) * math.comb(times, k) * f(k) for k in range(times + 1))


MOIVRE, GAUSS, TABLE = DeMoivre(110), Gauss("0.002", "0.004"), TABLES["udd"]
PENSIONER = Life.of(STANDARD, "5%", 65)
GAINING = Life.of(FRENCH, "-1%", 30)
"""D rises at first."""
NEWBORN = Life.of(MOIVRE, 0, 0)
TABULATED = Life.of(TABLE, "3%", "101.5")
AGELESS = Life.of(ConstantForce("0.5"), "4%", 40)
LAST_YEAR = Life.of(TABLE, "3%", 105)

# Random lives with continuous payment follow the law that is quickest to integrate; fixed ones add others.
ANY = Domain(life=Lives((MOIVRE,), PENSIONER, GAINING, TABULATED))
AGEING = Domain(life=Lives((MOIVRE,), PENSIONER, GAINING, AGELESS))
FALLING = Domain(life=Lives((MOIVRE,), PENSIONER, NEWBORN, TABULATED, rates=(0, 100)))
SOLVED = Domain(life=Lives((MOIVRE, GAUSS), NEWBORN, Life.of(GAUSS, "-2%", 0)))
LINEAR = Domain(life=Lives((MOIVRE,), NEWBORN))

_YEARLY_LAWS = (STANDARD, FRENCH, MOIVRE, TABLE)
ANY_YEARLY = Domain(life=Lives(_YEARLY_LAWS, GAINING, TABULATED, LAST_YEAR))
AGEING_YEARLY = Domain(life=Lives(_YEARLY_LAWS, PENSIONER, GAINING, AGELESS, ages=(20, 100)))
FALLING_YEARLY = Domain(life=Lives(_YEARLY_LAWS, PENSIONER, NEWBORN, TABULATED, rates=(0, 100)))
SHORT_YEARLY = Domain(life=Lives((MOIVRE, TABLE), TABULATED, LAST_YEAR, ages=(96, 104)))
"""For sums of sums."""

# Bases outside the conditions of the inequalities, each with the order at which they fail.
RISING = Domain(life=OneOf(Life.of(DeMoivre(100), "-2%", 0)), r=OneOf(1))
_RECOVERY = Spliced((ConstantForce("0.53"), ConstantForce("0.04")), (1,))
RECOVERING = Domain(life=OneOf(Life.of(_RECOVERY, 0, 0)), r=OneOf(1), be=OneOf(1))
RISING_YEARLY = RISING.but(life=OneOf(Life.of(LifeTable([0, 0, 1]), "-50%", 0)))
RECOVERING_YEARLY = RECOVERING.but(life=OneOf(Life.of(LifeTable(["0.9", 0, 0, 1]), 0, 0)))

FEW_ORDERS = tuple(map(Fraction, ("0", "1", "2", "1/2")))
"""Orders for the continuous inequalities, few enough for them to share their integrals."""

DECAYS = Domain(k=Uniform("1/2", 3), x=Uniform(-2, 5))
