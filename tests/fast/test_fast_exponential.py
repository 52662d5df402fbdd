"""The twins of the exponential-polynomial laws and of annuities-certain: traps, edges and bad input."""

import math
from fractions import Fraction

import numpy as np
import pytest
from mpmath import mp

from references import annuities, annuities_certain, mortality, normal_form, separable_annuities
from references.basis import Basis
from references.errors import InputError
from references.laws.exponential import ExponentialPolynomial
from references.laws.samples import ALBRECHT, EXPONENTIAL, STANDARD
from verify.crosscheck.measure import ulps
from verify.fast import annuities as fast_annuities
from verify.fast import mortality as fast_mortality
from verify.fast.annuities_certain import annuity_certain
from verify.fast.normal_form import normal_form_factor
from verify.fast.separable_annuities import makeham_limit_annuity, separable_annuity

LAWS = {
    "sample": EXPONENTIAL,
    "omega": ALBRECHT,
    "no force at birth": "exponential:weights=3;-3;1,roots=-0.2;-0.4;-0.6",
    "roots 1e-12 apart": ExponentialPolynomial(
        ["4e22", 1 - 8 * 10**22, "4e22"], ["-0.3", "-0.300000000001", "-0.300000000002"]
    ),
    "nearly real pair": "exponential:weights=1,roots=-0.1,imaginary=1e-20,sine_weights=5e18,end=1000",
    "triple zero": "exponential:weights=1331000;-36300;330;-1,roots=0;0;0;0,powers=0;1;2;3,end=110",
    "falling force": "albrecht:s=0.7,c=1.05,power=3,alpha=0.01",
    "rising force": "albrecht:s=0.7,c=0.9,power=2,alpha=-0.5",
}


@pytest.mark.parametrize("law", LAWS.values(), ids=LAWS)
@mp.workprec(80)
def test_the_general_twins_hold_under_these_laws(law):
    basis, last = Basis(law, "3%"), math.nextafter(110, 0)
    for name, arguments in [
        *(("force_of_mortality", [age]) for age in (0.0, 1e-13, 40.5, last)),
        *(("death_probability", [age, term]) for age in (0.0, 40.5) for term in (1e-20, 1e-7, 3.0)),
        ("survival", [0.0, last]),
    ]:
        true = getattr(mortality, name)(basis, *arguments)
        assert ulps(float(getattr(fast_mortality, name)(basis, *arguments)), true) <= 1, (name, arguments)
    term = 50 if basis.law.last_age else math.inf
    for frequency in (1, math.inf):
        true = separable_annuities.separable_annuity(basis, 70.25, term, frequency=frequency)
        for twin in (fast_annuities.annuity, separable_annuity):
            assert ulps(float(twin(basis, 70.25, term, frequency=frequency)), true) <= 1


@mp.workprec(80)
def test_roots_1e_8_apart_keep_their_digits():
    roots, delta, term = [-0.02, -0.02 - 1e-8, -0.02 - 2e-8], 0.04, 30.0
    true = normal_form.normal_form_factor(roots, delta, term, order=2, frequency=math.inf)
    textbook = sum(
        math.expm1((rho - delta) * term) / (rho - delta) / math.prod(rho - p for p in roots if p != rho)
        for rho in roots
    )
    assert abs(textbook / true - 1) > 1e-4
    assert ulps(float(normal_form_factor(roots, delta, term, order=2, frequency=math.inf)), true) <= 1


@mp.workprec(80)
def test_the_second_order_at_a_force_of_1e_6_keeps_its_digits():
    true = annuities_certain.annuity_certain(1e-6, 10, order=2, frequency=math.inf)
    textbook = (1 - math.exp(-1e-5) * (1 + 1e-5 + 1e-10 / 2)) / 1e-18
    assert abs(textbook / true - 1) > 0.1
    assert ulps(float(annuity_certain(1e-6, 10, order=2, frequency=math.inf)), true) <= 1


@mp.workprec(80)
def test_the_makeham_limit_keeps_its_digits_at_a_term_of_80():
    basis, log_c = Basis(STANDARD, delta="0.05"), math.log(1.124)
    true, lam = annuities.annuity(basis, 45, 80, frequency=math.inf), 2.7e-6 * 1.124**45 / log_c
    rates = [n * log_c - 0.05022 for n in range(70)]
    series = sum((-lam) ** n / math.factorial(n) * math.expm1(80 * r) / r for n, r in enumerate(rates))
    assert abs(math.exp(lam) * series / true - 1) > 0.1
    assert ulps(float(makeham_limit_annuity(basis, 45, 80)), true) <= 1


@pytest.mark.parametrize("frequency", [12, math.inf])
def test_bad_elements_give_nan_and_leave_the_others_alone(frequency):
    deltas, terms = [0.04, math.nan, 0.04, 0.0, 2000.0, 0.04], [10, 10, -1, math.inf, 1, math.nan]
    for function in (
        lambda delta, term: annuity_certain(delta, term, order=2, frequency=frequency),
        lambda delta, term: normal_form_factor([0, -0.1], delta, term, imaginary=[0.3], frequency=frequency),
    ):
        values = function(deltas, terms)
        assert values[0] == function(0.04, 10)
        assert np.isnan(values[1:]).all()
    assert np.isnan(normal_form_factor([[math.nan, math.inf, 1e9], 0], 0.04, 0, frequency=frequency)).all()
    ages, terms = [-1, 110, 200, 50, 50], [0, 0, 1, -1, math.nan]
    assert np.isnan(separable_annuity(Basis(EXPONENTIAL), ages, terms, frequency=frequency)).all()
    assert np.isnan(separable_annuity(Basis("constant:mu=0.01", "-2%"), 50, frequency=frequency))
    assert np.isnan(makeham_limit_annuity(Basis(STANDARD), 50, math.inf))


def test_arguments_broadcast_and_may_be_exact_or_empty():
    assert normal_form_factor([[-0.1, -0.2, -0.3], "-0.1"], [[0.0], [0.1]], Fraction(5, 2)).shape == (2, 3)
    assert annuity_certain([], 10).shape == normal_form_factor([0], 0.1, []).shape == (0,)
    assert annuity_certain(0, 5 / 12, frequency=12) == 5 / 12


def test_a_law_of_the_wrong_kind_is_refused():
    with pytest.raises(InputError, match="law must be exponential"):
        separable_annuity(Basis(STANDARD), 30)
    with pytest.raises(InputError, match="must be Makeham's"):
        makeham_limit_annuity(Basis(ALBRECHT), 30, 10)
