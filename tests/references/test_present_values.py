import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from mpmath import mp

from references import (
    Basis,
    ConstantForce,
    Makeham,
    annuity,
    assurance,
    endowment_assurance,
    life_expectancy,
    premium,
    prym_p,
    prym_q,
    pure_endowment,
    reserve,
    survival,
)
from references.errors import InputError
from references.laws.samples import STANDARD
from references.life_sums import life_integral
from references.precision import real
from references.quadrature import integral

SULT = Basis(STANDARD, "5%")


def test_published_values():
    # Dickson, Hardy and Waters, Actuarial Mathematics for Life Contingent Risks, appendix D, at age 65.
    assert mp.nstr(annuity(SULT, 65), 6) == "13.5498"
    assert mp.nstr(assurance(SULT, 65, moment=2), 5) == "0.1542"
    assert mp.nstr(pure_endowment(SULT, 65, 10), 5) == "0.55305"


@mp.workdps(30)
def test_a_long_deferral_keeps_its_digits():
    assert mp.nstr(annuity(SULT, 45, deferral=50, frequency=12), 11) == "0.061995130895"


def test_a_large_negative_order():
    with mp.workdps(22):
        assert mp.nstr(prym_q(950, -950), 20, strip_zeros=False) == "2.0134891495168746870e-3245"


@pytest.mark.parametrize(
    ("lam", "k"), [("1e-9", 0), ("0.3", -1), (2, "-1.999999999999"), (35, -30), (800, 3)]
)
@mp.workdps(25)
def test_prym_q_is_its_integral(lam, k):
    z, a = real(lam), real(k)
    defined = integral(lambda u: mp.exp(-u) * u ** (a - 1), z, mp.inf, scale=min(z, 1))
    assert mp.almosteq(prym_q(lam, k), defined, 1e-22, 0)


@pytest.mark.parametrize(("lam", "k"), [("1e-9", 40), ("0.3", "0.01"), (500, "2.5")])
@mp.workdps(25)
def test_prym_p_is_its_integral(lam, k):
    defined = integral(lambda u: mp.exp(-u), 0, lam, power=Fraction(k) - 1, scale=1)
    assert mp.almosteq(prym_p(lam, k), defined, 1e-22, 0)


@given(
    st.floats(-0.005, 0.01),
    st.floats(1e-7, 1e-3),
    st.floats(1.02, 1.2),
    st.floats(-0.05, 0.2),
    st.floats(0, 130),
)
def test_the_closed_form_is_the_defining_integral(A, B, c, interest, age):
    basis = Basis(Makeham(A, B, c), interest)
    with mp.workdps(25):
        defined = life_integral(basis, Fraction(age))
        assert mp.almosteq(annuity(basis, age, frequency=math.inf), defined, 1e-21, 0)


@pytest.mark.parametrize(
    "value",
    [
        lambda: annuity(SULT, 30, "1e-30", frequency="inf"),
        lambda: annuity(SULT, 200, timing="arrears"),
        lambda: assurance(Basis(Makeham("-0.001", "1e-4", "1.1"), 0), 0, 39),
        lambda: reserve(SULT, 20, "1e-25", frequency="inf"),
        lambda: premium(SULT, 50, 10, frequency=4),
        lambda: prym_p("0.5", Fraction(-2) + Fraction(1, 10**40)),
        lambda: prym_q("1e-300", "1e-20"),
    ],
)
def test_each_precision_agrees_with_the_next(value):
    with mp.workdps(70):
        best = value()
    for digits in (15, 40):
        with mp.workdps(digits):
            assert abs(value() - best) <= 2 * mp.eps * abs(best)


@pytest.mark.parametrize(
    ("term", "timing", "payments"),
    [(5 / 12, "advance", 5), (5 / 12, "arrears", 5), ("0.45", "advance", 6), ("0.45", "arrears", 5)],
)
def test_the_times_of_payment(term, timing, payments):
    certain = Basis(ConstantForce(0))
    assert mp.almosteq(12 * annuity(certain, 40, term, frequency=12, timing=timing), payments)


@mp.workdps(40)
def test_a_sum_that_falls_slowly():
    basis = Basis(ConstantForce("1e-5"), delta="1e-5")
    assert mp.almosteq(annuity(basis, 0, frequency=12), 1 / (-12 * mp.expm1(real("-2e-5") / 12)), 1e-38)


def test_the_reserve_is_benefits_less_premiums():
    outgo = endowment_assurance(SULT, 47, 13, frequency=12)
    income = premium(SULT, 40, 20, frequency=12) * annuity(SULT, 47, 13, frequency=12)
    assert mp.almosteq(reserve(SULT, 40, 7, 20, frequency=12), outgo - income, 1e-14)


def test_expectations_ignore_interest():
    assert life_expectancy(Basis("demoivre:omega=100", "5%"), 40) == 30
    assert life_expectancy(Basis("demoivre:omega=100", "5%"), 40, curtate=True) == 29.5


def test_selection_wears_off():
    select = Basis(STANDARD, select="period=2,factor=0.9")
    assert survival(select, 60, 2) > survival(SULT, 60, 2)
    assert mp.almosteq(survival(select, 60, 7) / survival(select, 60, 2), survival(SULT, 62, 5), 1e-14)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: annuity(SULT, -1), "age must be at least 0"),
        (lambda: annuity(SULT, 1, -1), "term must be at least 0"),
        (lambda: annuity(SULT, 1, frequency=2.5), "frequency must be a whole number"),
        (lambda: annuity(SULT, 1, timing="due"), "timing must be one of"),
        (lambda: annuity(Basis(ConstantForce("0.01"), "-2%"), 1), "diverges"),
        (lambda: annuity(Basis(ConstantForce(s="1.05"), "5%"), 1), "diverges"),
        (lambda: reserve(SULT, 40, 21, 20), "at most the term"),
        (lambda: prym_p(1, -2), "poles"),
        (lambda: Basis(STANDARD, -1), "greater than -100%"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()
