"""Iff's approximations under Makeham's law, and their true errors, over arrays."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from references.basis import Basis
from references.exact import Frequency, payments_a_year
from references.laws.classical import ConstantForce
from references.linearised import makeham_of
from verify.fast.annuities import annuity_due
from verify.fast.arrays import Numbers, blockwise, on_payment_date, twin, years
from verify.fast.constants import Floats, Wholes
from verify.fast.double import Double, where
from verify.fast.laws import makeham_constants
from verify.fast.life_sums import life_sum, paid_time, payment_count
from verify.fast.lives import Lives
from verify.fast.quadrature import integrals

__all__ = ["conversion_factor", "linearised_annuity", "linearised_annuity_error", "linearised_reserve"]

_IMMORTAL = Basis(ConstantForce(0))
_MAX_DOUBLINGS = 120


def _beyond_linear(w: Double) -> Double:
    """exp(w) - 1 - w."""
    return where(np.abs(w.hi) < 1e-8, w * w * (0.5 + w / 6 + w * w / 24), w.expm1() - w)


@dataclass(frozen=True)
class _Linearised:
    """Discounted survival exp(-force t) (1 + w), with w = z (c^t - 1), for a flat array of ages."""

    force: Double
    z: Double
    log_c: Double
    per_year: int | None

    @classmethod
    def of(cls, lives: Lives, per_year: int | None) -> "_Linearised":
        A, B, log_c = makeham_constants(makeham_of(lives.basis))
        return cls(A + lives.delta, -B * (log_c * lives.age).exp() / log_c, log_c, per_year)

    def certain(self, force: Double, time: Double, wait: Double | float = 0.0) -> Double:
        value = (-force * wait).exp() * time * (-force * time).exprel()
        return value / (-force / self.per_year).exprel() if self.per_year else value

    def excess(self, time: Double, wait: Double | float = 0.0) -> Double:
        """The value of c^t - 1 a year, for `time` years after `wait`."""
        return self.certain(self.force - self.log_c, time, wait) - self.certain(self.force, time, wait)

    def annuity(self, time: Double, wait: Double | float = 0.0) -> Double:
        return self.certain(self.force, time, wait) + self.z * self.excess(time, wait)

    def error(self, time: Double) -> Double:
        """What the approximation leaves out, added up directly: no term is negative."""

        def missed(t: Double, force: Double, z: Double) -> Double:
            return (-force * t).exp() * _beyond_linear(z * (self.log_c * t).expm1())

        def integrand(t: Double, owner: Wholes) -> Double:
            return missed(t, self.force[owner], self.z[owner])

        if self.per_year:
            step, count = Fraction(1, self.per_year), payment_count(time, self.per_year)
            return (
                life_sum(Lives.of(_IMMORTAL, 0), missed, step=step, count=count, args=(self.force, self.z))
                * step
            )
        scale = 4 / (np.abs(self.force.hi) + np.abs(self.log_c.hi) * (2 + np.abs(self.z.hi)))
        doublings = np.clip(np.nan_to_num(np.log2(time.hi / scale)).max(), 0, _MAX_DOUBLINGS)
        return integrals(integrand, time, Double(scale * 2.0 ** np.arange(int(doublings) + 1)[:, None]))


def _paid_time(term: Double, per_year: int | None) -> Double:
    return paid_time(years(term, "term", per_year), per_year)


@twin
def linearised_annuity(basis: Basis, age: Numbers, term: Numbers, *, frequency: Frequency = 1) -> Floats:
    """Iff's approximation (1 - z) a(s v) + z a(s c v) of a temporary annuity under Makeham's law.

    >>> basis = Basis("makeham:s=0.99881,g=0.999896,c=1.116283", "2.5%")
    >>> linearised_annuity(basis, age=[30, 35], term=30).round(4).tolist()
    [20.8244, 20.5977]
    """
    makeham_of(basis)
    per_year = payments_a_year(frequency)
    return blockwise(
        lambda x, n: _Linearised.of(Lives.of(basis, x), per_year).annuity(_paid_time(n, per_year)),
        age=age,
        term=term,
    )


@twin
def linearised_annuity_error(
    basis: Basis, age: Numbers, term: Numbers, *, frequency: Frequency = 1, relative: bool = False
) -> Floats:
    """`annuity` minus `linearised_annuity`, without subtracting them; if `relative`, over the annuity.

    >>> basis = Basis("makeham:s=0.99881,g=0.999999999999,c=1.116283", "2.5%")
    >>> f"{linearised_annuity_error(basis, 30, 30):.6e}"
    '4.903381e-19'
    """
    makeham_of(basis)
    per_year = payments_a_year(frequency)

    def value(x: Double, n: Double) -> Double:
        lives, time = Lives.of(basis, x), _paid_time(n, per_year)
        error = where(np.isnan(lives.age.hi), math.nan, _Linearised.of(lives, per_year).error(time))
        return where(error.hi == 0, 0.0, error / annuity_due(lives, time, per_year)) if relative else error

    return blockwise(value, age=age, term=term)


@twin
def linearised_reserve(
    basis: Basis, age: Numbers, duration: Numbers, term: Numbers, *, frequency: Frequency = 1
) -> Floats:
    """The endowment reserve 1 - a(x + t, n - t) / a(x, n), with `linearised_annuity` for both annuities.

    >>> basis = Basis("makeham:s=0.99881,g=0.999896,c=1.116283", "2.5%")
    >>> linearised_reserve(basis, age=[30, 35], duration=10, term=30).round(6).tolist()
    [0.254423, 0.256497]
    """
    makeham_of(basis)
    per_year = payments_a_year(frequency)

    def value(x: Double, t: Double, n: Double) -> Double:
        t = on_payment_date(years(t, "duration", per_year), per_year)
        n = on_payment_date(years(n, "term", per_year), per_year)
        model, left = _Linearised.of(Lives.of(basis, x), per_year), where(t <= n, n - t, math.nan)
        # The two annuities differ by the last t years, and by the ageing of z over the others.
        ageing = model.z * (model.log_c * t).expm1() * model.excess(left)
        return (model.annuity(t, left) - ageing) / model.annuity(n)

    return blockwise(value, age=age, duration=duration, term=term)


@twin
def conversion_factor(force: Numbers, *, frequency: Frequency = 1) -> Floats:
    """k / (m (1 - exp(-k / m))): the annuity in advance over the continuous one at a constant `force` k.

    >>> conversion_factor(force=0.03).round(5).item()
    1.01507
    """
    per_year = payments_a_year(frequency)

    def value(k: Double) -> Double:
        rate = k / per_year if per_year else k * 0.0
        return where(rate.hi < 0, rate, 0.0).exp() / (-abs(where(np.isfinite(k.hi), rate, math.nan))).exprel()

    return blockwise(value, force=force)
