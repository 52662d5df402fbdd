"""Woolhouse's formula, its remainder and Friedli's bounds, over arrays."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import get_args

import numpy as np
from mpmath import bernfrac

from references.basis import Basis
from references.contracts import Timing
from references.exact import Frequency, one_of
from references.woolhouse import MAX_DECAY, Bound, Conversion, Force, bounded_law, require_slow_decay
from verify.fast.annuities import annuity_due
from verify.fast.arrays import Numbers, blockwise, on_payment_date, or_for_life, term_in_years, twin
from verify.fast.constants import Floats, delta_pair
from verify.fast.double import Double, total, where, zeros
from verify.fast.force_series import survival_series
from verify.fast.laws import hazard, makeham_constants
from verify.fast.lives import Lives, require_basis

__all__ = ["woolhouse_annuity", "woolhouse_bound", "woolhouse_j", "woolhouse_remainder"]

_TOLERANCE = 2.0**-66
_NOISE = 2.0**-78
"""The error of an annuity, relative to it."""
_SERIES_LENGTH = 24
# The closed form of J loses 11 digits here, and the series gains 18 in its 10 terms.
_J_SWITCH = 1 / 16
_J_SERIES = [2 / (math.factorial(k) * (k + 3) * (k + 4) * (k + 5)) for k in range(9, 0, -1)]


def whole_term(term: Double, per_year: int) -> Double:
    """Terms, or NaN unless they are whole numbers of periods; with `per_year` 0, any."""
    return on_payment_date(term_in_years(term, per_year), per_year)


def paid(lives: Lives, term: Double, period: Fraction, *, arrears: bool = False) -> Double:
    """The annuity for a whole number of periods, accurate enough to cancel; for the period 0, continuous."""
    if not (arrears and period):
        return annuity_due(lives, term, period.denominator if period else None, _TOLERANCE)
    value = lives.value_of(paid(lives.after(period), term, period), period)
    return where(np.isnan(term.hi), term, where(term.hi == 0, lives.age * 0.0, value))


def _at_ends(lives: Lives, term: Double, f: Callable[[Lives], Double]) -> Double:
    """f at the start, less its value at the end of the term to those then alive."""
    if not np.isfinite(term.hi).any():
        return where(np.isnan(term.hi), math.nan, f(lives))
    later = where(term.hi == math.inf, 0.0, lives.value_of(f(lives.after(term)), term))
    return where(term.hi == 0, lives.age * 0.0, f(lives) - later)


def _estimated_force(lives: Lives) -> Double:
    basis, law = lives.basis, lives.basis.law
    if basis.select:
        # A life just selected has no year before.
        return zeros(lives.shape) + math.nan
    year_before = Lives.of(basis, lives.age - 1)
    usable = np.isfinite(year_before.hazard(2.0).hi)
    return where(usable, hazard(law, year_before.age, Double(2.0)) * 0.5, math.nan)


def _second_term(form: Conversion, lives: Lives, term: Double) -> Double:
    if not form.second_weight:
        return zeros(lives.shape)
    force = _estimated_force if form.estimated else Lives.force
    return _at_ends(lives, term, lambda some: force(some) + some.delta) * form.second_weight


def _approximation(form: Conversion, lives: Lives, term: Double, arrears: bool) -> Double:
    if form.known == form.wanted:
        return paid(lives, term, form.known, arrears=arrears)
    ended = where(term.hi == math.inf, 1.0, -(-lives.delta * term - lives.hazard(term)).expm1())
    known = paid(lives, term, form.known)
    return known - ended * form.first_weight(arrears) - _second_term(form, lives, term)


@twin
def woolhouse_annuity(
    basis: Basis,
    age: Numbers,
    term: Numbers | None = math.inf,
    *,
    frequency: Frequency = 12,
    timing: Timing = "advance",
    terms: int = 3,
    force: Force = "exact",
    from_frequency: Frequency = 1,
) -> Floats:
    """Woolhouse's approximation of the annuity paid `frequency` times a year; see its reference.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", interest="5%")
    >>> woolhouse_annuity(basis, 65, [math.inf, 10, 10.5]).round(4).tolist()
    [13.087, 7.6372, nan]
    """
    require_basis(basis)
    form = Conversion.of(frequency, from_frequency, terms, force)
    arrears = one_of(timing, "timing", get_args(Timing)) == "arrears"

    def value(x: Double, n: Double) -> Double:
        return _approximation(form, Lives.of(basis, x), whole_term(n, form.common_frequency), arrears)

    return blockwise(value, age=age, term=or_for_life(term))


def _euler_maclaurin(form: Conversion, lives: Lives) -> Double:
    """The further terms of Woolhouse's series at one end; NaN unless they fall below the annuities' noise."""
    series = survival_series(lives, _SERIES_LENGTH)
    if series is None:
        return zeros(lives.shape) + math.nan
    parts = [
        series[k - 1] * (Fraction(*map(int, bernfrac(k))) / k * (form.known**k - form.wanted**k))
        for k in range(4, _SERIES_LENGTH + 1, 2)
    ]
    return where(np.abs(parts[-2].hi) / 64 + np.abs(parts[-1].hi) < _NOISE, total(parts), math.nan)


def _remainder(form: Conversion, lives: Lives, term: Double) -> Double:
    true = paid(lives, term, form.wanted)
    if form.known == form.wanted:
        return true * 0.0
    rough = true - _approximation(form, lives, term, arrears=False)
    noise = _NOISE * true.hi
    result = where(np.abs(rough.hi) < noise, 0.0, rough)
    short = np.flatnonzero(np.abs(rough.hi) < 2.0**54 * noise)
    some, length = lives[short], term[short]
    lacking = _second_term(replace(form, terms=3, estimated=False), some, length) - _second_term(
        form, some, length
    )
    fine = _at_ends(some, length, lambda each: _euler_maclaurin(form, each)) - lacking
    # The series is asymptotic, and blind to deaths that crowd into a few periods. The difference is not.
    result[short] = where(np.abs((fine - rough[short]).hi) <= 2.0**10 * noise[short], fine, result[short])
    return result


@twin
def woolhouse_remainder(
    basis: Basis,
    age: Numbers,
    term: Numbers | None = math.inf,
    *,
    frequency: Frequency = 12,
    terms: int = 3,
    force: Force = "exact",
    from_frequency: Frequency = 1,
) -> Floats:
    """The true annuity minus `woolhouse_annuity`.

    It keeps its relative accuracy at any frequency under the laws of Makeham, Gauss, Quiquet and (away from
    age 0) Weibull, shifted or joint, by Euler and Maclaurin's series. Under other laws its error is up to
    1e-23 of the annuity, and anything smaller comes out as 0.

    >>> basis = Basis("makeham:s=0.994993,g=0.99844,c=1.0916817", interest="3%")
    >>> print(f"{woolhouse_remainder(basis, 95, frequency=math.inf, from_frequency=365):.4e}")
    1.0523e-14
    """
    require_basis(basis)
    form = Conversion.of(frequency, from_frequency, terms, force)
    return blockwise(
        lambda x, n: _remainder(form, Lives.of(basis, x), whole_term(n, form.common_frequency)),
        age=age,
        term=or_for_life(term),
    )


@twin
def woolhouse_j(eps: Numbers) -> Floats:
    """J, the integral of t^2 (1 - t)^2 exp(-eps t) from 0 to 1.

    >>> (30 * woolhouse_j([0, 0.001])).round(10).tolist()
    [1.0, 0.9995001428]
    """

    def value(z: Double) -> Double:
        series = Double.of(Fraction(1, 30)) - z.hi * np.polyval(_J_SERIES, -z.hi)
        even, odd, scale, half = z * z + 12, 6 * z, 2 / z**5, (z * -0.5).exp()
        closed = (even - odd) * scale - half * ((even + odd) * scale) * half
        return where(np.abs(z.hi) < _J_SWITCH, series, where(abs(z) <= MAX_DECAY, closed, math.nan))

    return blockwise(value, eps=eps)


@twin
def woolhouse_bound(
    basis: Basis, age: Numbers, *, bound: Bound = "II", from_frequency: Frequency = 1
) -> Floats:
    """Friedli's bound I, II or III on the size of the remainder, under Makeham's law; see its reference.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> woolhouse_bound(basis, age=[65, 70], bound="III").round(9).tolist()
    [0.000132973, 0.000137927]
    """
    require_basis(basis)
    law, period = bounded_law(basis, from_frequency, bound)
    A, B, log_c = makeham_constants(law)
    require_slow_decay(eps := A + Double(*delta_pair(basis)), log_c)
    e = eps * period
    geometric = -1 / (-e).expm1()
    factor = {"I": geometric, "II": (1 - e / 2 + e * e / 7) * geometric, "III": 1 / e}[bound]
    level = (log_c**4 * factor * (period**5 / 30)).log()

    def value(x: Double) -> Double:
        lam = B / log_c * (log_c * Lives.of(basis, x).age).exp()
        return where(lam <= MAX_DECAY, (lam + level).exp(), math.nan)

    return blockwise(value, age=age)
