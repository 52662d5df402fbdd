"""Exponential-polynomial laws and Albrecht's: what is accepted, and that their bounds are true."""

import math
import pickle
from fractions import Fraction

import pytest
from mpmath import mp

from references.annuities import annuity
from references.assurances import endowment_assurance
from references.basis import Basis
from references.errors import InputError
from references.laws.exponential import Albrecht, ExponentialPolynomial
from references.laws.parsing import parse_law
from references.laws.samples import STANDARD
from references.mortality import death_probability, force_of_mortality, survival
from references.precision import real
from references.separable_annuities import annuity_decomposition, separable_annuity

ENDLESS = {
    "distinct": "exponential:weights=3;-1,roots=-0.2;-0.5",
    "mixture": "exponential:weights=1;1,roots=-0.2;-0.5",
    "no force at birth": "exponential:weights=1;0.3;0.045,roots=-0.3;-0.3;-0.3,powers=0;1;2",
    "nearly equal": "exponential:weights=4e14;-799999999999999;4e14,roots=-0.3;-0.30000001;-0.30000002",
    "complex": "exponential:weights=1;0.1,roots=-0.3;-0.35,imaginary=0;0.5,sine_weights=0;-0.05",
    "force that dips late": "exponential:weights=1;1e-12,roots=-0.9;-0.2",
    "albrecht, c < 1": "albrecht:s=0.8,c=0.9,power=2,alpha=0.5",
    "albrecht, alpha < 0": "albrecht:s=0.7,c=0.9,power=2,alpha=-0.5",
    "albrecht, c > 1": "albrecht:s=0.7,c=1.05,power=3,alpha=0.01",
}
DYING = {
    "double zero": "exponential:weights=1;-0.02;0.0001,roots=0;0;0,powers=0;1;2,end=100",
    "omega": "albrecht:s=0.999,c=1.07,power=4,omega=112",
}
LAWS = {name: parse_law(text) for name, text in (ENDLESS | DYING).items()}


@pytest.mark.parametrize("law", LAWS.values(), ids=LAWS)
@pytest.mark.parametrize("frequency", [1, math.inf])
def test_the_closed_form_agrees_with_the_defining_sum_or_integral(law, frequency):
    basis = Basis(law, "4%")
    with mp.workdps(18):
        for age, term in [("40.5", None), (0, "7.3")]:
            closed = separable_annuity(basis, age, term, frequency=frequency)
            assert mp.almosteq(closed, annuity(basis, age, term, frequency=frequency), 1e-17, 0)


@pytest.mark.parametrize("law", LAWS.values(), ids=LAWS)
def test_the_force_fits_the_survival_function(law):
    basis = Basis(law, delta="0.03")
    with mp.workdps(20):
        paid = real("0.03") * separable_annuity(basis, 30, 5, frequency=math.inf)
        assert mp.almosteq(endowment_assurance(basis, 30, 5, frequency=math.inf), 1 - paid, 1e-18)
        at_once = death_probability(basis, 30, "1e-40") * 10**40
        assert mp.almosteq(at_once, force_of_mortality(basis, 30), 1e-19)


@pytest.mark.parametrize("name", ENDLESS)
def test_the_least_force_is_a_lower_bound_that_tends_to_the_final_force(name):
    law = LAWS[name]
    forces = [law.force(Fraction(age, 2)) for age in range(200)]
    for age in range(0, 100, 5):
        assert law.least_force(Fraction(age)) <= min(forces[2 * age :]) * (1 + 1e-14)
    assert mp.almosteq(law.least_force(Fraction(20_000)), law.final_force(), 1e-3)


@pytest.mark.parametrize("law", LAWS.values(), ids=LAWS)
def test_a_law_survives_its_text_form_and_pickling(law):
    assert parse_law(str(law)) == law == pickle.loads(pickle.dumps(law))


def test_survival_keeps_its_digits_beside_a_double_zero():
    chance = survival(Basis(LAWS["double zero"]), 0, 100 - Fraction(1, 10**30))
    assert mp.almosteq(chance, real("1e-64"), 1e-15, 0)
    assert survival(Basis(LAWS["double zero"]), 50, 60) == 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("exponential:weights=2;-1,roots=-0.02;-0.01", "positive.*69.3147"),
        ("exponential:weights=1;-0.01,roots=0;0,powers=0;1,end=100.001", "positive.*100"),
        ("exponential:weights=1;1e-9,roots=-0.1;0.1", "fall.*103.616"),
        ("exponential:weights=1;1,roots=-0.1;-0.1,powers=0;1", "fall.*age 0"),
        ("exponential:weights=1;0.02,roots=-0.01;-0.011,imaginary=0;3", "fall"),
        ("exponential:weights=1,roots=-0.1,imaginary=0.01", "oscillates"),
        ("exponential:weights=1;-1,roots=-0.1;-0.1", "positive at the start"),
        ("exponential:weights=1;1,roots=-0.1", "one length"),
        ("exponential:weights=1,roots=-0.1,sine_weights=1", "sine_weights"),
        ("exponential:weights=1,roots=-0.1,start=5,end=5", "end must be greater"),
        ("albrecht:s=0.99,c=1.1,alpha=0.001", "negative force"),
        ("albrecht:s=0.99,c=0.9,alpha=-0.5", "negative force"),
        ("albrecht:s=0.99,c=0.9,omega=100", "c must be greater than 1"),
        ("albrecht:s=0.99,c=1,alpha=1", "constant force"),
        ("albrecht:s=0.99,c=1.1", "exactly one"),
    ],
)
def test_what_is_not_a_survival_function_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse_law(text)


def test_text_is_not_taken_for_a_list():
    with pytest.raises(InputError, match="weights must be a list"):
        ExponentialPolynomial("12", [-1, -2])


@pytest.mark.parametrize(
    "text",
    ["exponential:weights=2;-1,roots=-0.02;-0.01,end=69", "albrecht:s=1,c=2,alpha=-1/1180591620717411303424"],
)
def test_a_law_that_stops_short_of_its_zero_gives_temporary_values_only(text):
    basis = Basis(text, "3%")
    assert basis.law.last_age == 69
    assert mp.almosteq(separable_annuity(basis, 60, 10), annuity(basis, 60, 10))
    for function in (annuity, separable_annuity):
        with pytest.raises(InputError, match="term must end by age 69"):
            function(basis, 60)


def test_albrechts_family_approaches_makeham_like_one_over_the_power():
    true = annuity(Basis(STANDARD, "5%"), 65)
    errors = [annuity(Basis(Albrecht.approaching(STANDARD, k), "5%"), 65) - true for k in (100, 1000)]
    assert errors[0] / errors[1] == pytest.approx(10, rel=0.01)


@pytest.mark.parametrize("law", ["constant:mu=0.1", "demoivre:omega=90,shift=3"])
def test_dormoy_and_de_moivre_are_separable(law):
    basis = Basis(law, "-1%")
    assert mp.almosteq(separable_annuity(basis, 30, frequency=2), annuity(basis, 30, frequency=2))


def test_other_laws_are_not_separable():
    for basis in (Basis(STANDARD), Basis("constant:mu=0.1", select="period=2,factor=0.9")):
        with pytest.raises(InputError, match="law must be exponential"):
            annuity_decomposition(basis, 30)
