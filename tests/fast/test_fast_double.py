"""Double-double arrays against mpmath."""

import math
import operator
from fractions import Fraction

import numpy as np
import pytest
from mpmath import mp, mpf

from verify.fast.double import Double, maximum, minimum

RANDOM = np.random.default_rng(0)
# An odd length, so that the last lanes are not full.
X, Y = (Double(RANDOM.normal(size=203) * 10 ** RANDOM.uniform(-12, 2, 203)) / 3 for _ in range(2))
SPECIAL = np.array([0.0, 1.0, -1.0, -2.0, math.inf, -math.inf, math.nan, 1e308, -1e308, 5e-324])


def exactly(values):
    return [mpf(hi) + lo for hi, lo in zip(values.hi.tolist(), values.lo.tolist(), strict=True)]


def worst(got, true):
    return max(abs(a / b - 1) for a, b in zip(exactly(got), true, strict=True))


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
def test_arithmetic(operation):
    with mp.workprec(200):
        assert worst(operation(X, Y), map(operation, exactly(X), exactly(Y))) < 2**-102


@pytest.mark.parametrize("name", ["exp", "expm1", "log", "log1p", "sqrt"])
def test_functions(name):
    x = X if name.startswith("exp") else abs(X)
    with mp.workprec(200):
        assert worst(getattr(x, name)(), map(getattr(mp, name), exactly(x))) < 2**-94


@pytest.mark.parametrize("name", ["exp", "expm1", "log", "log1p", "sqrt"])
def test_functions_meet_special_values_as_floats_do(name):
    with np.errstate(all="ignore"):
        expected = getattr(np, name)(SPECIAL)
    np.testing.assert_allclose(getattr(Double(SPECIAL), name)().hi, expected, rtol=1e-15)


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
def test_arithmetic_meets_special_values_as_floats_do(operation):
    with np.errstate(all="ignore"):
        expected = operation(SPECIAL[:, None], SPECIAL)
    np.testing.assert_array_equal(operation(SPECIAL[:, None], Double(SPECIAL)).hi, expected)


def test_order_and_floor_see_the_low_part():
    below = Double(3.0) - 1e-25
    assert below.hi == 3
    assert below < 3
    assert (below.floor(), below.ceil(), (-below).floor()) == (2, 3, -3)
    assert minimum(3, below) == below
    assert np.isnan([maximum(math.nan, 1).hi, maximum(1, math.nan).hi]).all()


def test_sums_keep_what_floats_lose():
    terms = Double([1e17, 1.0, -1e17, 0.5])
    assert terms.sum().hi == 1.5
    assert terms.sum_by(np.array([1, 1, 1, 0]), 2).hi.tolist() == [0.5, 1.0]


@pytest.mark.parametrize("value", [Fraction(1, 10**400), Fraction(10**400)])
def test_a_constant_beyond_floats_is_nan(value):
    assert np.isnan(Double.of(value).hi)
