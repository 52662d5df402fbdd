"""Derivatives of annuities and reserves against difference quotients, and in all three arithmetics."""

import math
from fractions import Fraction

import numpy as np
import pytest
from mpmath import mp

from references import sensitivities
from references.annuities import annuity
from references.basis import Basis
from references.errors import InputError
from references.laws.classical import ConstantForce, DeMoivre
from references.laws.makeham import Makeham
from references.laws.samples import ALL_LAWS, FRENCH, STANDARD
from references.laws.table import LifeTable
from references.premiums import reserve
from references.sensitivities import annuity_derivative
from verify.certify import sensitivities as certify
from verify.fast import sensitivities as fast
from verify.fast.premiums import reserve as fast_reserve

STEP = Fraction(1, 10**14)
POINT = {**dict(FRENCH.given), "delta": Fraction(3, 100), "age": Fraction(75)}


def quotient(value, parameter, law=None, **changes):
    """The difference quotient from the right, of value(basis, age)."""

    def at(step):
        point = {**POINT, **changes}
        point[parameter] += step
        basis = Basis(law or Makeham(s=point["s"], g=point["g"], c=point["c"]), delta=point["delta"])
        return value(basis, point["age"])

    with mp.workdps(28):
        return float((at(STEP) - at(0)) * STEP.denominator)


def assert_all_agree(name, expected, *arguments, **options):
    true = float(getattr(sensitivities, name)(*arguments, **options))
    assert true == pytest.approx(expected, rel=1e-9, abs=1e-12)
    assert float(getattr(certify, name)(*arguments, **options).lower) == pytest.approx(
        true, rel=4e-16, abs=1e-99
    )
    assert getattr(fast, name)(*arguments, **options) == pytest.approx(true, rel=1e-15, abs=0)


@pytest.mark.parametrize("parameter", POINT)
@pytest.mark.parametrize(("term", "frequency"), [(None, "inf"), (10, "inf"), (None, 1), (3, 12)])
def test_makeham(parameter, term, frequency):
    basis, options = Basis(FRENCH, delta=POINT["delta"]), {"frequency": frequency, "parameter": parameter}
    slope = quotient(lambda b, x: annuity(b, x, term, frequency=frequency, timing="arrears"), parameter)
    assert_all_agree("annuity_derivative", slope, basis, 75, term, timing="arrears", **options)
    slope = quotient(lambda b, x: reserve(b, x, 2, term, frequency=frequency), parameter)
    assert_all_agree("reserve_derivative", slope, basis, 75, 2, term, **options)


@pytest.mark.parametrize("law", ALL_LAWS, ids=lambda law: type(law).__name__)
@pytest.mark.parametrize("parameter", ["age", "delta"])
@pytest.mark.parametrize(("term", "frequency"), [(None, 1), (2, "inf")])
def test_any_law(law, parameter, term, frequency):
    slope = quotient(lambda b, x: annuity(b, x, term, frequency=frequency), parameter, law, age=Fraction(96))
    basis = Basis(law, delta=POINT["delta"])
    assert_all_agree("annuity_derivative", slope, basis, 96, term, parameter=parameter, frequency=frequency)


def test_a_weight_that_grows_is_followed_to_its_end():
    # Deaths from old age come only after 1,500 years, when c^t has long outgrown the discount.
    basis = Basis(Makeham(0, "1e-60", "1.1"), "10%")
    true = float(certify.annuity_derivative(basis, 0, parameter="g").lower)
    assert float(annuity_derivative(basis, 0, parameter="g")) == pytest.approx(true, rel=4e-16)
    assert fast.annuity_derivative(basis, 0, parameter="g") == pytest.approx(true, rel=1e-15)


@pytest.mark.parametrize("duration", [2.0**-40, 10 - 2.0**-40])
def test_the_twin_keeps_its_digits_at_both_ends_of_the_term(duration):
    arguments, options = (Basis(STANDARD, "5%"), 40, duration, 10), {"parameter": "g", "frequency": "inf"}
    true = float(certify.reserve_derivative(*arguments, **options).lower)
    assert fast.reserve_derivative(*arguments, **options) == pytest.approx(true, rel=1e-15, abs=0)


@pytest.mark.parametrize(
    ("name", "law", "arguments", "options"),
    [
        ("annuity_derivative", STANDARD, (40, 1), {}),
        ("annuity_derivative", DeMoivre(100), (99,), {"timing": "arrears"}),
        ("annuity_derivative", ConstantForce("0.02"), (40,), {"parameter": "age", "frequency": "inf"}),
        ("annuity_derivative", LifeTable(["0.1"] * 5), (0, 4), {"parameter": "age"}),
        ("reserve_derivative", ConstantForce("0.2"), (40, 10), {}),
        ("reserve_derivative", STANDARD, (40, 0, 10), {}),
        ("reserve_derivative", STANDARD, (40, 10, 10), {"parameter": "c"}),
    ],
)
def test_exact_zeros(name, law, arguments, options):
    assert_all_agree(name, 0, Basis(law, "5%"), *arguments, **options)


@pytest.mark.parametrize(("parameter", "ends"), [("g", ("0.990", "0.999")), ("c", ("1.07", "1.11"))])
def test_it_is_proved_that_the_endowment_reserve_is_not_monotone(parameter, ends):
    bases = [Basis(Makeham(**{**dict(FRENCH.given), parameter: end}), "3%") for end in ends]
    falls, rises = (
        certify.reserve_derivative(b, 40, 10, 20, parameter=parameter, frequency="inf") for b in bases
    )
    assert falls.upper < 0 < rises.lower


@pytest.mark.parametrize(
    "function", [annuity_derivative, fast.annuity_derivative, certify.annuity_derivative]
)
@pytest.mark.parametrize(
    ("basis", "parameter", "message"),
    [
        (Basis(DeMoivre(100)), "g", "needs Makeham's law"),
        (Basis(STANDARD), "delt", "did you mean delta"),
        (Basis(STANDARD, select="period=2,factor=0.9"), "age", "must be delta on a basis with select"),
    ],
)
def test_a_meaningless_parameter_is_refused(function, basis, parameter, message):
    with pytest.raises(InputError, match=message):
        function(basis, 40, parameter=parameter)


def test_bad_elements_give_nan():
    values = fast.reserve_derivative(
        Basis(STANDARD, "5%"), [40, -1, 40, 40, 40], [5, 5, 11, 2.5, 0], [10, 10, 10, 10, 0]
    )
    assert np.isnan(values).tolist() == [False, True, True, True, True]
    assert math.isnan(fast.annuity_derivative(Basis(ConstantForce("0.01"), "-5%"), 40))


@pytest.mark.parametrize("frequency", [1, math.inf])
def test_a_force_that_has_all_but_levelled_off(frequency):
    """To first order in b = B c^x, the annuity falls by b / ln c times that at two forces of interest."""
    basis, b, log_c = Basis("makeham:A=0.1,B=0.5,c=0.5", delta=0), 2.0**-61, math.log(0.5)

    def level(rate):
        return 1 / rate if frequency == math.inf else -1 / math.expm1(-rate)

    slope = -b * (level(0.1 - log_c) - level(0.1))
    assert annuity_derivative(basis, 60, parameter="age", frequency=frequency) / slope == pytest.approx(1)
    held = slope / log_c * -math.expm1(3 * log_c) / level(0.1)
    assert reserve(basis, 60, 3, frequency=frequency) / held == pytest.approx(1)
    assert fast_reserve(basis, 60, 3, frequency=frequency) / held == pytest.approx(1, rel=1e-13)
    moved = fast.reserve_derivative(basis, 60, 3, parameter="age", frequency=frequency)
    assert moved / (held * log_c) == pytest.approx(1, rel=1e-13)
