"""Expansions and relatives of Prym's functions, in all three arithmetics."""

import math
from fractions import Fraction

import numpy as np
import pytest
from mpmath import mp

from references import prym_expansions, prym_relatives
from references.errors import InputError
from references.exact import exact
from references.prym import prym_q
from references.prym_expansions import prym_p_series, prym_q_convergent, schloemilch_coefficient
from verify.quantities import quantities

CASES = [
    ("prym_p_series", ("2.5", "-1.4", 7), {}),
    ("prym_p_series", (12, "0.3", 70), {"series": "alternating"}),
    ("prym_p_series", (1, "-2.000000000000000000001", 9), {}),
    *(
        ("prym_q_convergent", ("0.7", k, 9), {"fraction": fraction})
        for fraction in prym_expansions.PARTIAL_QUOTIENTS
        for k in ("-0.4", 3)
    ),
    ("prym_q_convergent", ("1e-60", 1 - Fraction(1, 2**180), 1), {}),
    ("schloemilch_series", ("1e-30", 2), {}),
    ("schloemilch_series", (3, 40), {}),
    ("prym_s", ("0.014", "-0.39"), {}),
    ("prym_s", ("1e-20", -2), {}),
    ("prym_s", ("0.5", -1), {}),
    ("prym_s", (500, 0), {}),
    ("prym_s", (2, 90), {}),
    ("exponential_integral", ("0.1",), {}),
    ("kramp", ("-3.5",), {}),
    ("kramp", (26,), {}),
]


@pytest.mark.parametrize(("name", "arguments", "options"), CASES)
def test_the_reference_is_good_to_its_precision_and_the_twin_to_its_promise(name, arguments, options):
    quantity = quantities()[name]
    true = exact(quantity.enclosure(*arguments, **options, digits=45).lower)
    for digits in (15, 40):
        with mp.workdps(digits):
            assert abs(exact(quantity.reference(*arguments, **options)) / true - 1) < Fraction(1, 10**digits)
    error = abs(exact(quantity.twin(*arguments, **options)) - true)
    assert error <= quantity.promised_ulp * math.ulp(true)


def test_the_convergents_close_in_on_q_from_both_sides():
    below = [prym_q_convergent("0.5", "-0.4", n) for n in (1, 2, 8)]
    above = [prym_q_convergent("0.5", "-0.4", n, fraction="nielsen-odd") for n in (8, 2, 1)]
    chain = [*below, prym_q("0.5", "-0.4"), *above]
    assert chain == sorted(set(chain))


@pytest.mark.parametrize("fraction", prym_expansions.PARTIAL_QUOTIENTS)
def test_a_fraction_ends_at_a_positive_whole_order(fraction):
    assert mp.almosteq(prym_q_convergent(2, 3, 1000, fraction=fraction), 10 * mp.exp(-2))


def test_schloemilchs_coefficients_stop_alternating():
    assert [schloemilch_coefficient(j) for j in range(8, 13)] == [600, -6240, 9552, -319296, -519312]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: prym_p_series(1, -2, 5), "poles"),
        (lambda: prym_p_series(1, 1, 0), "terms must be at least 1"),
        (lambda: prym_p_series(1, 1, 5, series="legendr"), "did you mean legendre"),
        (lambda: prym_q_convergent(0, 1, 5), "lam must be greater than 0"),
        (lambda: prym_q_convergent("0.5", "1.5", 1), "has a pole"),
        (lambda: prym_relatives.exponential_integral(-1), "lam must be greater than 0"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_twins_give_nan_for_bad_elements_poles_and_noise():
    twins = {
        name: quantity.twin
        for name, quantity in quantities().items()
        if "prym_" in quantity.topic and quantity.regions
    }
    results = [
        twins["prym_s"]([1, 0, math.inf, 1], [1, 1, 1, math.nan]),
        twins["prym_p_series"]([1, 1, -1, 60], [1, -3, 1, 1], 300, series="alternating"),
        twins["prym_q_convergent"]([1, 0.5, 0, 1], [1, 1.5, 1, math.inf], 1),
        twins["schloemilch_series"]([1, 0, -1, math.nan], 5),
    ]
    assert np.isnan(results).tolist() == 4 * [[False, True, True, True]]


def test_twins_underflow_to_zero():
    assert quantities()["prym_s"].twin([1e3, 1e300], -1).tolist() == [0, 0]
    assert quantities()["kramp"].twin(1e5) == 0
