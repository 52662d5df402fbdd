"""Values of higher order against the level values, closed forms and their own definitions."""

import math
from fractions import Fraction

import pytest
from mpmath import mp, mpf

from references.annuities import annuity
from references.assurances import assurance, endowment_assurance
from references.basis import Basis
from references.errors import InputError
from references.euler_sums import euler_annuity
from references.higher_orders import commutation_number, increasing_annuity, increasing_assurance
from references.inequalities import increasing_annuity_bound
from references.laws.samples import ALL_LAWS, STANDARD
from references.linearised import linearised_annuity, linearised_annuity_error
from references.mortality import force_of_mortality
from references.product_series import age_moment, meikle_annuity

BASIS = Basis(STANDARD, "5%")


def close(value, true, digits=14):
    return abs(value - true) <= abs(true) * mpf(10) ** -digits


@pytest.mark.parametrize("law", ALL_LAWS, ids=lambda law: type(law).__name__)
@pytest.mark.parametrize("frequency", [4, math.inf])
def test_order_zero_is_level(law, frequency):
    terms, often = (Basis(law, "3%"), "98.5", 3), {"frequency": frequency}
    late = {**often, "timing": "arrears"}
    assert close(increasing_annuity(*terms, order=0, **late), annuity(*terms, **late))
    assert close(increasing_assurance(*terms, order=0, **often), assurance(*terms, **often))
    with_maturity = increasing_assurance(*terms, order=0, endowment=True, **often)
    assert close(with_maturity, endowment_assurance(*terms, **often))


@pytest.mark.parametrize("order", ["-0.999999", "-1/2", "2.5", 50])
def test_a_constant_force_gives_powers(order):
    basis, power = Basis("constant:mu=0.5", delta="0.25"), mpf(1) * Fraction(order).numerator
    with mp.workdps(25):
        power = power / Fraction(order).denominator + 1
        assert close(increasing_annuity(basis, 0, order=order), (1 - mp.exp(-0.75)) ** -power, 22)
        assert close(
            increasing_assurance(basis, 0, order=order, frequency="inf"), mpf(0.75) ** -power / 2, 22
        )


def test_a_slowly_falling_sum_keeps_its_digits():
    with mp.workdps(30):
        true = (-mp.expm1(-mpf(1) / 1000)) ** mpf(-2.5)
        assert close(increasing_annuity(Basis("constant:mu=0.001"), 0, order="3/2"), true, 28)


def test_order_minus_one_pays_at_once():
    assert (
        increasing_annuity(BASIS, 65, order=-1)
        == increasing_annuity(BASIS, 65, order=-1, frequency="inf")
        == 1
    )
    assert increasing_assurance(BASIS, 65, order=-1, frequency="inf") == force_of_mortality(BASIS, 65)
    assert close(increasing_assurance(BASIS, 65, order=-1), assurance(BASIS, 65, 1))


def test_commutation_numbers_of_a_table_with_its_radix():
    basis = Basis("table:l=1000;800;400;0,start=2", "100%")
    found = [commutation_number(basis, 3, column, radix=1000) for column in "DNSCMR"]
    assert all(map(close, found, [100, 125, 150, 25, 37.5, 50]))
    assert close(commutation_number(basis, 2, radix=400, radix_age=4), 250)


def test_select_survivors_lead_into_the_ultimate_ones():
    # Dickson, Hardy and Waters, Standard Select Survival Model: l[20] = 99 995.08 where l(20) = 100 000.
    basis = Basis(STANDARD, select="period=2,factor=0.9")
    assert mp.nstr(commutation_number(basis, 20, radix_age=20), 7) == "99995.08"


@pytest.mark.parametrize("frequency", [1, math.inf])
def test_the_bounds_enclose_the_annuity(frequency):
    lower, upper, sharp = (
        increasing_annuity_bound(BASIS, 65, 20, order=2, frequency=frequency, inequality=name)
        for name in ("jensen", "chebyshev", "cauchy-schwarz")
    )
    assert lower < increasing_annuity(BASIS, 65, 20, order=2, frequency=frequency) < sharp < upper
    assert close(upper, 6 * lower)


def test_euler_approximates_both_ways():
    assert close(euler_annuity(BASIS, 65, order=2), increasing_annuity(BASIS, 65, order=2), 7)
    continuous = increasing_annuity(BASIS, 65, order=2, frequency=math.inf)
    assert close(euler_annuity(BASIS, 65, order=2, continuous=True), continuous, 8)


@pytest.mark.parametrize("frequency", [1, 4, math.inf])
def test_meikle_series_reaches_the_new_annuity(frequency):
    true = annuity(Basis(STANDARD, "3%"), 65, 20, frequency=frequency)
    assert close(meikle_annuity(BASIS, 65, "3%", 20, terms=16, frequency=frequency), true)


def test_the_error_of_the_linearised_annuity_survives_cancellation():
    basis = Basis("makeham:A=0,B=1e-40,c=2")
    assert close(linearised_annuity_error(basis, 0, 2), (mpf("1e-40") / mp.log(2)) ** 2 / 2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: increasing_annuity(BASIS, 65, order=-2), "order must be at least -1"),
        (lambda: increasing_assurance(BASIS, 65, 5, order="-1/2", endowment=True), "at least 0"),
        (lambda: increasing_assurance(BASIS, 65, "2.5", endowment=True), "whole number of payment"),
        (lambda: commutation_number(BASIS, 65, "N", order=2), "S and R only"),
        (lambda: commutation_number(BASIS, 65, "Q"), "column must be one of"),
        (lambda: commutation_number(BASIS, 65, radix=0), "radix must be greater than 0"),
        (lambda: commutation_number(Basis("demoivre:omega=90"), 5, radix_age=90), "radix_age must be less"),
        (lambda: increasing_annuity(Basis("constant:mu=0"), 0), "diverges"),
        (lambda: age_moment(BASIS, 65, power=-1), "power must be"),
        (lambda: meikle_annuity(BASIS, 65, -1), "new_interest must be greater than -1"),
        (lambda: linearised_annuity(Basis("demoivre:omega=90"), 30, 10), "Makeham's law"),
        (lambda: linearised_annuity(BASIS, 30, math.inf), "term must be finite"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
