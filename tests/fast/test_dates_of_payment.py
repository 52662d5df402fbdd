"""A float that was meant for a date of payment neither gains nor loses one, whatever holds it."""

import math
from fractions import Fraction

import numpy as np
import pandas
import pytest
from mpmath import mpf

import references
from references import Basis
from verify import certify, fast

BASIS = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
MONTHS = [1, 5, 7, 11, 121]


@pytest.mark.parametrize("timing", ["advance", "arrears"])
@pytest.mark.parametrize("kind", [np.float16, np.float32, np.float64, np.longdouble, mpf])
def test_a_term_in_any_binary_float_has_its_payments_in_all_three_arithmetics(kind, timing):
    for months in MONTHS:
        right = references.annuity(BASIS, 40, Fraction(months, 12), frequency=12, timing=timing)
        arguments, options = (BASIS, 40, kind(months) / kind(12)), {"frequency": 12, "timing": timing}
        assert references.annuity(*arguments, **options) == right
        assert float(certify.annuity(*arguments, **options).rounded) == pytest.approx(float(right), rel=1e-15)
        assert fast.annuity(*arguments, **options) == pytest.approx(float(right), rel=1e-14)


@pytest.mark.parametrize(
    "term",
    [
        [5 / 12, "inf"],
        (5 / 12, "10"),
        [[5 / 12, "inf"]],
        [np.float32(5 / 12), "inf"],
        [np.float32(5 / 12), math.inf],
        [np.float32([5 / 12]), [Fraction(1)]],
        np.array([np.float32(5 / 12), "inf"], object),
        np.float32([5 / 12, math.inf]),
        np.array([5 / 12], ">f4"),
        np.ma.array([5 / 12, 1], mask=[0, 1], dtype="float32"),
        pandas.Series([5 / 12, 1], dtype="float32"),
        pandas.DataFrame({"n": [5 / 12, 1]}, dtype="float32"),
    ],
    ids=lambda term: type(term).__name__,
)
def test_the_neighbours_of_a_term_do_not_change_it(term):
    assert fast.annuity(BASIS, 40, term, frequency=12).flat[0] == pytest.approx(0.413264, abs=5e-7)
    assert fast.annuity(BASIS, 40, term=term, frequency=12, timing="arrears").flat[0] > 0.41


def test_other_contracts_and_times_are_read_alike():
    month, exact = np.float32(1 / 12), Fraction(1, 12)
    for value in (
        lambda t: fast.assurance(BASIS, 40, t, deferral=t, frequency=12),
        lambda t: fast.reserve(BASIS, 40, duration=t, term=10, frequency=12),
        lambda t: fast.premium(BASIS, 40, t, frequency=12),
        lambda t: fast.increasing_annuity(BASIS, 40, term=t, frequency=12),
    ):
        assert value(month) == value(exact)


@pytest.mark.parametrize("term", [np.float32(0.0834), np.float16(70.3), "0.0833333333333333334"])
def test_a_term_that_is_plainly_past_a_date_keeps_that_payment(term):
    dated = Fraction(math.ceil(Fraction(str(term)) * 12), 12)
    assert references.annuity(BASIS, 20, term, frequency=12) == references.annuity(
        BASIS, 20, dated, frequency=12
    )
    assert fast.annuity(BASIS, 20, term, frequency=12) == fast.annuity(BASIS, 20, dated, frequency=12)
