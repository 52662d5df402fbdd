"""Prym's functions in floats, at their traps."""

import math

import numpy as np
import pytest
from mpmath import mp

import references
from verify import fast
from verify.crosscheck.measure import ulps

TRAPS = [
    (0.3, 1e-17),
    (0.3, -1 + 2**-53),
    (3.9, -2 - 2**-51),
    (3.9, 2.0**-16),
    (5e-324, -0.4),
    (1e-300, 0.5),
    (720, 3.5),
    (1.0, -999_999.5),
    (171.0, 171.5),
    (2.5, 5e-324),
    (1e300, -2.5),
]


@pytest.mark.parametrize("name", ["prym_p", "prym_q", "prym_q_scaled"])
@pytest.mark.parametrize(("lam", "k"), TRAPS)
def test_traps(name, lam, k):
    with mp.workprec(70):
        assert ulps(float(getattr(fast, name)(lam, k)), getattr(references, name)(lam, k)) <= 0.51


def test_q_has_no_poles_where_p_has():
    orders = [0, -1, -2, -40]
    assert np.isnan(fast.prym_p(0.7, orders)).all()
    with mp.workprec(70):
        assert fast.prym_q(0.7, orders).tolist() == [float(references.prym_q(0.7, k)) for k in orders]


def test_bad_elements_are_nan():
    lam = [0, -1, math.inf, math.nan, 1, 1, 1]
    assert np.isnan(fast.prym_q(lam, [1, 1, 1, 1, math.inf, math.nan, 2e6])).all()


def test_at_a_zero_of_p_there_is_no_noise():
    zero = float(mp.findroot(lambda lam: references.prym_p(lam, -1.5), (0.1, 0.6), solver="anderson"))
    assert np.isnan(fast.prym_p(zero, -1.5))
    with mp.workprec(70):
        assert ulps(float(fast.prym_p(zero + 1e-9, -1.5)), references.prym_p(zero + 1e-9, -1.5)) <= 0.6
