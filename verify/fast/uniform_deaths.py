"""The approximation by uniform deaths within each year of age, over arrays."""

import math
from fractions import Fraction
from typing import get_args

from references.basis import Basis
from references.contracts import Timing
from references.exact import Frequency, one_of
from references.woolhouse import period_of
from verify.fast.arrays import Numbers, blockwise, or_for_life, twin
from verify.fast.constants import Floats, delta_pair
from verify.fast.double import Double, where
from verify.fast.exprel import exprel2
from verify.fast.lives import Lives, require_basis
from verify.fast.woolhouse import paid, whole_term

__all__ = ["udd_alpha", "udd_annuity", "udd_beta"]


def _force(interest: Double) -> Double:
    return where((interest > -1) & (interest.hi < math.inf), interest.log1p(), math.nan)


def _nominal_product(z: Double) -> Double:
    """i(m) d(m) / delta^2 for z = delta / m."""
    return z.exprel() * (-z).exprel()


def _beta(delta: Double, period: Fraction) -> Double:
    z = delta * period
    return (exprel2(delta, delta.exprel()) - exprel2(z, z.exprel()) * period) / _nominal_product(z)


@twin
def udd_alpha(interest: Numbers, *, frequency: Frequency = 12) -> Floats:
    """alpha(m) = i d / (i(m) d(m)), with the nominal rates i(m) and d(m); it is 1 without interest.

    >>> udd_alpha(interest="5%").round(5).item()
    1.0002
    """
    period = period_of(frequency)

    def value(rate: Double) -> Double:
        delta = _force(rate)
        return _nominal_product(delta) / _nominal_product(delta * period)

    return blockwise(value, interest=interest)


@twin
def udd_beta(interest: Numbers, *, frequency: Frequency = 12) -> Floats:
    """beta(m) = (i - i(m)) / (i(m) d(m)); it is (m - 1) / (2 m) without interest.

    >>> udd_beta([0, 1e-12, 0.05, -1], frequency=2).round(5).tolist()
    [0.25, 0.25, 0.25617, nan]
    """
    period = period_of(frequency)
    return blockwise(lambda rate: _beta(_force(rate), period), interest=interest)


@twin
def udd_annuity(
    basis: Basis,
    age: Numbers,
    term: Numbers | None = math.inf,
    *,
    frequency: Frequency = 12,
    timing: Timing = "advance",
) -> Floats:
    """The approximation alpha(m) a - beta(m) (1 - E) of the annuity paid m times a year in advance.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> udd_annuity(basis, age=[65, 70]).round(4).tolist()
    [13.086, 11.5442]
    """
    require_basis(basis)
    period, arrears = period_of(frequency), one_of(timing, "timing", get_args(Timing)) == "arrears"
    delta = Double(*delta_pair(basis))
    # As a mixture of the yearly annuities in advance and in arrears it has no difference.
    early, late = _beta(-delta, period) + period * (not arrears), _beta(delta, period) + period * arrears

    def value(x: Double, n: Double) -> Double:
        lives, n = Lives.of(basis, x), whole_term(n, 1)
        inner = paid(lives, where(n.hi == 0, n, n - 1), Fraction(1), arrears=True)
        endowment = where(n.hi == math.inf, 0.0, lives.discounted_survival(n))
        return where(n.hi == 0, inner, early * (1 + inner) + late * (inner + endowment))

    return blockwise(value, age=age, term=or_for_life(term))
