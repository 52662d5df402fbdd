"""What happens between whole ages: by the law itself, or by the approximations that table makers use.

Every method is stated as the value of one year of an annuity-due. Woolhouse's terms telescope, so that
summing those years gives the usual formulas, and assurances follow from A = 1 - d ä.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

from flint import arb

from references.basis import Basis
from references.exact import Frequency, is_infinite
from references.laws.table import Assumption, LifeTable
from verify.certify.annuities import annuity
from verify.certify.enclosure import ARB
from verify.certify.laws import piece
from verify.quantities.columns.cohorts import ONE, ZERO, Age, Cohort

_NO_CHANCE = arb(2) ** -5_000


class Payments:
    """Payments of 1 a year in `frequency` parts, discounted at the interest of `basis`."""

    def __init__(self, basis: Basis, frequency: Frequency) -> None:
        self.basis, self.frequency = basis, frequency
        self.delta = basis.force_of_interest(ARB)
        self.v = (-self.delta).exp()
        self.period = ZERO if is_infinite(frequency) else ONE / int(frequency)
        self.discount = (
            self.delta if self.period.is_zero() else -(-self.delta * self.period).expm1() / self.period
        )

    def year_of_table(self, q: Fraction, assumption: Assumption) -> arb:
        basis = Basis(LifeTable([q], assumption=assumption), self.basis.interest, delta=self.basis.delta)
        return annuity.ball(basis, 0, 1, frequency=self.frequency)

    @cached_property
    def dates(self) -> list[tuple[arb, arb]]:
        """The times of a year's payments, each with its discount; none if they are continuous."""
        times = [] if self.period.is_zero() else [j * self.period for j in range(int(self.frequency))]
        return [(t, (-self.delta * t).exp()) for t in times]

    @cached_property
    def uniform(self) -> tuple[arb, arb]:
        """With uniform deaths, a year is worth the first of these plus p times the second."""
        least = self.year_of_table(Fraction(1), "udd")
        return least, self.year_of_table(Fraction(0), "udd") - least


Year: TypeAlias = Callable[[Cohort, Age, Payments], arb]
Force: TypeAlias = Callable[[Cohort, Age], arb]


@dataclass(frozen=True)
class Method:
    title: str
    year: Year
    force: Force
    discount: Callable[[Payments], arb] = lambda payments: payments.discount
    """What turns its annuities into assurances."""
    is_linear: bool = False
    """Whether a year's worth is linear in the chance of living through it."""


def _uniform_year(cohort: Cohort, age: Age, payments: Payments) -> arb:
    least, slope = payments.uniform
    return least + slope * cohort.p(age)


def is_beyond_integration(cohort: Cohort, age: Age, payments: Payments) -> bool:
    """Where a law's force runs to thousands, an integral is dear, and a crude bound serves younger ages."""
    return payments.period.is_zero() and bool(cohort.p(age) < _NO_CHANCE)


def _exact_year(cohort: Cohort, age: Age, payments: Payments) -> arb:
    law = cohort.law_in(age)
    if law is None:
        return _uniform_year(cohort, age, payments)
    if is_beyond_integration(cohort, age, payments):
        return payments.v.max(ONE).union(ZERO)
    last = law.last_age
    if (
        payments.dates
        and (last is None or age + 1 <= last)
        and not any(age < join < age + 1 for join in law.joins())
    ):
        law.require_alive(Fraction(age))
        survival = piece(law, Fraction(age)).survival
        return payments.period * sum(survival(t, False) * discount for t, discount in payments.dates)
    basis = Basis(law, payments.basis.interest, delta=payments.basis.delta)
    return annuity.ball(basis, age, 1, frequency=payments.frequency)


def _assumed_year(assumption: Assumption) -> Year:
    def year(cohort: Cohort, age: Age, payments: Payments) -> arb:
        q = 1 - cohort.p(age)
        if not q.is_finite():
            return q
        # A year's worth falls as q rises, so the ends of the ball of q give the ends of the result.
        low, high = (payments.year_of_table(_chance(end), assumption) for end in (q.lower(), q.upper()))
        return low.union(high)

    return year


def _chance(point: arb) -> Fraction:
    if point < 2**-1000:
        return Fraction(0)
    mantissa, exponent = point.min(ONE).mid().man_exp()
    return min(int(mantissa) * Fraction(2) ** int(exponent), Fraction(1))


def _two_terms(cohort: Cohort, age: Age, payments: Payments) -> arb:
    return 1 - (1 - payments.period) / 2 * (1 - payments.v * cohort.p(age))


def _three_terms(force: Force) -> Year:
    def year(cohort: Cohort, age: Age, payments: Payments) -> arb:
        staying = payments.v * cohort.p(age)
        later = ZERO if staying.is_zero() else staying * (payments.delta + force(cohort, age + 1))
        slopes = payments.delta + force(cohort, age) - later
        return _two_terms(cohort, age, payments) - (1 - payments.period**2) / 12 * slopes

    return year


def _by_claims(title: str, claim: Callable[[Payments], arb], over_interest: bool = False) -> Method:
    """`claim` is the worth of 1 paid on a death within the year. The annuity is what the assurance leaves."""

    def discount(payments: Payments) -> arb:
        return 1 / payments.v - 1 if over_interest else payments.discount

    def year(cohort: Cohort, age: Age, payments: Payments) -> arb:
        if payments.delta.is_zero():
            return _uniform_year(cohort, age, payments)
        worth = claim(payments)
        return (1 - worth + cohort.p(age) * (worth - payments.v)) / discount(payments)

    return Method(title, year, _exact_force, discount, is_linear=True)


def _mid_year(payments: Payments) -> arb:
    return (-payments.delta * (1 + payments.period) / 2).exp()


def _half_interest(payments: Payments) -> arb:
    return payments.v + (1 - payments.v) * (1 - payments.period) / 2


def _exact_force(cohort: Cohort, age: Age) -> arb:
    cohort.law.require_alive(Fraction(age))
    return piece(cohort.law, Fraction(age)).force(ZERO, False)


def _mean_force(cohort: Cohort, age: Age) -> arb:
    return -(cohort.p(age - 1) * cohort.p(age)).log() / 2


def _three_points(cohort: Cohort, age: Age) -> arb:
    return (1 / cohort.p(age - 1) - cohort.p(age)) / 2


def _five_points(cohort: Cohort, age: Age) -> arb:
    before = (8 - 1 / cohort.p(age - 2)) / cohort.p(age - 1)
    return (before - cohort.p(age) * (8 - cohort.p(age + 1))) / 12


EXACT = Method("the law itself", _exact_year, _exact_force)

METHODS = {
    "udd": Method(
        "uniform deaths within each year", _uniform_year, lambda cohort, x: 1 - cohort.p(x), is_linear=True
    ),
    "woolhouse-2": Method("Woolhouse's formula with two terms", _two_terms, _exact_force, is_linear=True),
    "woolhouse-3": Method("Woolhouse's formula with three terms", _three_terms(_exact_force), _exact_force),
    "mean-force": Method(
        "Woolhouse's three terms, and the force as -ln(p(x-1) p(x))/2", _three_terms(_mean_force), _mean_force
    ),
    "three-point": Method(
        "Woolhouse's three terms, and the force from l at three ages",
        _three_terms(_three_points),
        _three_points,
    ),
    "five-point": Method(
        "Woolhouse's three terms, and the force from l at five ages", _three_terms(_five_points), _five_points
    ),
    "mid-year": _by_claims("claims paid in the middle of the year", _mid_year),
    "half-interest": _by_claims("claims raised by 1 + i/2", _half_interest),
    "mid-year-over-i": _by_claims(
        "claims in the middle of the year, and the annuity as (1 - A)/i", _mid_year, True
    ),
    "half-interest-over-i": _by_claims(
        "claims raised by 1 + i/2, and the annuity as (1 - A)/i", _half_interest, True
    ),
    "constant-force": Method(
        "a constant force within each year",
        _assumed_year("constant-force"),
        lambda cohort, x: -cohort.p(x).log(),
    ),
    "balducci": Method(
        "Balducci's assumption within each year",
        _assumed_year("balducci"),
        lambda cohort, x: 1 / cohort.p(x) - 1,
    ),
}
"""By the name that `--assumption` takes, in the order in which an audit tries them."""
