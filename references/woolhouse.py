"""Woolhouse's formula between annuities of two frequencies, its remainder, and Friedli's bounds on it."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, TypeAlias, get_args

from mpmath import mp, mpf

from references.annuities import annuity, pure_endowment
from references.basis import Basis
from references.contracts import Contract, Timing
from references.errors import InputError
from references.exact import Frequency, Number, bounded, one_of, payments_a_year, spelled, whole
from references.laws.base import Law
from references.laws.makeham import Makeham
from references.precision import MPMATH, guarded, real, settled

__all__ = ["woolhouse_annuity", "woolhouse_bound", "woolhouse_j", "woolhouse_remainder"]

Force: TypeAlias = Literal["exact", "estimated"]
Bound: TypeAlias = Literal["I", "II", "III"]

MAX_DECAY = 1_000_000
_NOISE_BITS = 8


def period_of(frequency: Frequency) -> Fraction:
    """The time between two payments; 0 for continuous payment."""
    per_year = payments_a_year(frequency)
    return Fraction(1, per_year) if per_year else Fraction(0)


@dataclass(frozen=True)
class Conversion:
    """One form of Woolhouse's formula, checked once for every arithmetic."""

    known: Fraction
    """The period of the annuity that the formula starts from."""
    wanted: Fraction
    terms: int
    estimated: bool

    @classmethod
    def of(cls, frequency: Frequency, from_frequency: Frequency, terms: int, force: Force) -> "Conversion":
        return cls(
            period_of(from_frequency),
            period_of(frequency),
            whole(terms, "terms", at_least=2, at_most=3),
            one_of(force, "force", get_args(Force)) == "estimated",
        )

    def first_weight(self, arrears: bool) -> Fraction:
        """The multiple of 1 - E that is taken from the known annuity-due."""
        return (self.known - self.wanted) / 2 + self.wanted * arrears

    @property
    def second_weight(self) -> Fraction:
        """The multiple of mu + delta that is taken from it."""
        return (self.known**2 - self.wanted**2) / 12 if self.terms == 3 else Fraction(0)

    @property
    def common_frequency(self) -> int:
        """How often a year both annuities have a payment; 0 if both are continuous."""
        return math.gcd(*(period.denominator for period in (self.known, self.wanted) if period))

    def contract(
        self, basis: Basis, age: Number, term: Number | None, timing: Timing = "advance"
    ) -> Contract:
        """The contract, with a term that ends on a date of payment of both annuities."""
        life = Contract.of(basis, age, term, frequency=self.common_frequency or math.inf, timing=timing)
        life.require_whole_periods(life.term, "term")
        return life


def require_two_years(law: Law, age: Fraction) -> None:
    """Refuse an age at which the force cannot be estimated from the years on either side."""
    last = law.last_age
    if age - 1 < law.first_age or (
        last is not None and (age + 1 >= last if law.dies_out else age + 1 > last)
    ):
        raise InputError(
            f"the estimated force at age {spelled(age)} needs survivors a year before and a year after it; "
            "use the exact force"
        )


@settled
def woolhouse_annuity(
    basis: Basis,
    age: Number,
    term: Number | None = math.inf,
    *,
    frequency: Frequency = 12,
    timing: Timing = "advance",
    terms: int = 3,
    force: Force = "exact",
    from_frequency: Frequency = 1,
) -> mpf:
    """Woolhouse's approximation of the annuity paid m = `frequency` times a year, from the yearly one.

    With the annuity-due a and the pure endowment E for a term of whole years, it is, in advance,

        a - (1 - 1/m) (1 - E) / 2 - (1 - 1/m^2) (mu(x) + delta - E (mu(x + n) + delta)) / 12.

    `terms=2` stops before the last part. The "estimated" force is -ln(p(x - 1) p(x)) / 2. With
    `from_frequency` k the formula starts from the k-thly annuity, and 1/k and 1/k^2 stand for the two
    leading ones. Source: Friedli (1918), appendix, (65), (73a) and (74).

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", interest="5%")
    >>> mp.nstr(woolhouse_annuity(basis, 65), 8), mp.nstr(woolhouse_annuity(basis, 65, terms=2), 8)
    ('13.086955', '13.091457')
    """
    form = Conversion.of(frequency, from_frequency, terms, force)
    life = form.contract(basis, age, term, timing)
    if form.known == form.wanted:
        return annuity(life.basis, life.age, life.term, frequency=frequency, timing=timing)
    return _approximation(form, life, from_frequency) if life.term != 0 else 0


def _approximation(form: Conversion, life: Contract, from_frequency: Frequency) -> mpf:
    law, delta = life.basis.law, life.basis.force_of_interest()

    def correction(age: Fraction) -> mpf:
        first = real(form.first_weight(life.arrears))
        if not form.second_weight:
            return first
        if form.estimated:
            require_two_years(law, age)
        mu = law.hazard_from(age - 1)(Fraction(2)) / 2 if form.estimated else law.force(age)
        return first + real(form.second_weight) * (mu + delta)

    value = annuity(life.basis, life.age, life.term, frequency=from_frequency) - correction(life.age)
    if life.term is not None and (endowment := pure_endowment(life.basis, life.age, life.term)):
        value += endowment * correction(life.age + life.term)
    return value


@settled
def woolhouse_remainder(
    basis: Basis,
    age: Number,
    term: Number | None = math.inf,
    *,
    frequency: Frequency = 12,
    terms: int = 3,
    force: Force = "exact",
    from_frequency: Frequency = 1,
) -> mpf:
    """The true annuity minus `woolhouse_annuity`; it is the same in advance and in arrears.

    Friedli's R is the case `frequency=inf`, and his R' the same with `from_frequency=m`. Source: Friedli
    (1918), appendix, (65) and (73).

    >>> basis = Basis("makeham:s=0.994993,g=0.99844,c=1.0916817", interest="3%")
    >>> mp.nstr(woolhouse_remainder(basis, 95, frequency=math.inf), 5)
    '0.00018659'
    """
    form = Conversion.of(frequency, from_frequency, terms, force)
    life = form.contract(basis, age, term)
    if form.known == form.wanted or life.term == 0:
        return 0
    true = annuity(life.basis, life.age, life.term, frequency=frequency)
    remainder = true - _approximation(form, life, from_frequency)
    # The formula is exact for a straight line. Rounding noise would never settle; zero does.
    return remainder if abs(remainder) > mp.ldexp(true, _NOISE_BITS - mp.prec) else mpf(0)


def decay_rate(eps: Number) -> Fraction:
    """The argument of J, checked."""
    return bounded(eps, "eps", at_least=-MAX_DECAY, at_most=MAX_DECAY)


@guarded
def woolhouse_j(eps: Number) -> mpf:
    """J, the integral of t^2 (1 - t)^2 exp(-eps t) from 0 to 1, which weighs the remainder's kernel.

    Source: Friedli (1918), appendix, (70) to (71a).

    >>> mp.nstr(30 * woolhouse_j("0.001"), 10)
    '0.9995001428'
    """
    return mp.hyp1f1(3, 6, -real(decay_rate(eps))) / 30


def bounded_law(basis: Basis, from_frequency: Frequency, bound: Bound) -> tuple[Makeham, Fraction]:
    """The law and the period of a bound, checked."""
    one_of(bound, "bound", get_args(Bound))
    law, period = basis.law, period_of(from_frequency)
    if not (isinstance(law, Makeham) and law.growth > 0) or basis.select is not None:
        raise InputError("Friedli's bounds need Makeham's law with B > 0 and c > 1, and no selection")
    if not period:
        raise InputError("from_frequency must be finite: from the continuous annuity there is no remainder")
    return law, period


def require_slow_decay(eps: Any, log_c: Any) -> None:
    """Friedli's condition 0 < theta < 1, in any arithmetic."""
    if not (eps > 0 and eps < log_c):
        raise InputError("Friedli's bounds need 0 < A + delta < ln c; this law and interest lie outside")


@settled
def woolhouse_bound(basis: Basis, age: Number, *, bound: Bound = "II", from_frequency: Frequency = 1) -> mpf:
    """Friedli's bound on the size of the remainder for life, with three terms and `frequency=inf`.

    With eps = A + delta, lam = B c^x / ln c, m = `from_frequency` and e = eps / m, it is
    (ln c)^4 exp(lam) / (30 m^5) times 1 / (1 - exp(-e)) for bound I, (1 - e/2 + e^2/7) / (1 - exp(-e))
    for II and 1 / e for III. For m > 1 the last two are his IIa and IIIa. They need Makeham's law with
    0 < eps < ln c. Source: Friedli (1918), appendix.

    >>> basis = Basis("makeham:s=0.994993,g=0.99844,c=1.0916817", interest="3%")
    >>> mp.nstr(woolhouse_bound(basis, 75), 3)
    '0.000176'
    """
    entry = Contract.of(basis, age).age
    law, period = bounded_law(basis, from_frequency, bound)
    A, B, log_c = law.constants(MPMATH)
    require_slow_decay(eps := A + basis.force_of_interest(), log_c)
    e = eps * real(period)
    lam = B * mp.exp(log_c * real(entry)) / log_c
    if lam > MAX_DECAY:
        raise InputError(f"age must be lower: at {spelled(entry)} the bound exceeds exp({MAX_DECAY})")
    geometric = -1 / mp.expm1(-e)
    factor = {"I": geometric, "II": (1 - e / 2 + e**2 / 7) * geometric, "III": 1 / e}[bound]
    return log_c**4 * mp.exp(lam) * real(period**5 / 30) * factor
