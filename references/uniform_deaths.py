"""Annuities paid m times a year, on the assumption that deaths are uniform within each year of age."""

import math
from fractions import Fraction

from mpmath import mp, mpf

from references.annuities import annuity, pure_endowment
from references.basis import Basis
from references.contracts import Contract, Timing
from references.errors import InputError
from references.exact import Frequency, Number, bounded, spelled
from references.precision import guarded, log_of, real, settled
from references.woolhouse import period_of

__all__ = ["udd_alpha", "udd_annuity", "udd_beta"]


def accumulation(interest: Number) -> Fraction:
    """1 + i, checked."""
    return 1 + bounded(interest, "interest", above=-1)


def yearly_contract(basis: Basis, age: Number, term: Number | None, timing: Timing) -> Contract:
    """The contract, refused unless its term is a whole number of years."""
    life = Contract.of(basis, age, term, timing=timing)
    if life.term is not None and life.term.denominator != 1:
        raise InputError(f"term must be a whole number of years, not {spelled(life.term)}")
    return life


def _coefficients(delta: mpf, period: Fraction) -> tuple[mpf, mpf]:
    if not delta or period == 1:
        return mpf(1), real((1 - period) / 2)
    with mp.extraprec(max(-mp.mag(delta), 0)):
        h = real(period)
        i, d = mp.expm1(delta), -mp.expm1(-delta)
        i_m, d_m = (mp.expm1(delta * h) / h, -mp.expm1(-delta * h) / h) if period else (delta, delta)
        return i * d / (i_m * d_m), (i - i_m) / (i_m * d_m)


@guarded
def udd_alpha(interest: Number, *, frequency: Frequency = 12) -> mpf:
    """The factor alpha(m) = i d / (i(m) d(m)) of `udd_annuity`, for uniform deaths.

    Here i(m) and d(m) are the nominal rates of interest and discount. It is 1 without interest.
    Source: Dickson, Hardy and Waters (2013), chapter 5.

    >>> mp.nstr(udd_alpha("5%"), 6)
    '1.0002'
    """
    return _coefficients(log_of(accumulation(interest)), period_of(frequency))[0]


@guarded
def udd_beta(interest: Number, *, frequency: Frequency = 12) -> mpf:
    """The deduction beta(m) = (i - i(m)) / (i(m) d(m)) of `udd_annuity`, for uniform deaths.

    It is (m - 1) / (2 m) without interest. Source: Dickson, Hardy and Waters (2013), chapter 5.

    >>> mp.nstr(udd_beta("5%"), 5)
    '0.46651'
    """
    return _coefficients(log_of(accumulation(interest)), period_of(frequency))[1]


@settled
def udd_annuity(
    basis: Basis,
    age: Number,
    term: Number | None = math.inf,
    *,
    frequency: Frequency = 12,
    timing: Timing = "advance",
) -> mpf:
    """The approximation alpha(m) a - beta(m) (1 - E) of the annuity paid m times a year in advance.

    Here a is the yearly annuity-due and E the pure endowment for a term of whole years. It is exact if
    l is linear within each year from `age` on. Source: Friedli (1918), appendix, for continuous payment.

    >>> mp.nstr(udd_annuity(Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%"), 65), 6)
    '13.086'
    """
    life, period = yearly_contract(basis, age, term, timing), period_of(frequency)
    if period == 1 or life.term == 0:
        return annuity(life.basis, life.age, life.term, timing=timing) or 0
    alpha, beta = _coefficients(life.basis.force_of_interest(), period)
    endowment = 0 if life.term is None else pure_endowment(life.basis, life.age, life.term)
    yearly = annuity(life.basis, life.age, life.term)
    return alpha * yearly - (beta + real(period * life.arrears)) * (1 - endowment)
