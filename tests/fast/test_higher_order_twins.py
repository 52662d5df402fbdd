"""Broadcasting and bad elements in the twins of higher order."""

import math

import numpy as np
import pytest
from mpmath import mp

from references.basis import Basis
from references.laws.samples import STANDARD
from verify.fast.double import Double
from verify.fast.higher_orders import log_gamma
from verify.quantities import quantities

BASIS = Basis(STANDARD, "5%")
# For each twin: good arguments, and for some of them a value that is not allowed.
CASES = {
    "increasing_annuity": {"age": (60, -1), "term": (10, -1), "order": (-1, -1.5)},
    "increasing_assurance": {"age": (60, math.nan), "term": (10, math.nan), "order": (-1, 51)},
    "increasing_annuity_bound": {"age": (60, -1), "term": (10, -1), "order": (2, 0.5)},
    "commutation_number": {"age": (60, -1), "term": (10, -1), "radix": (1000, 0), "radix_age": (70, -1)},
    "age_moment": {"age": (60, -1), "term": (10, -1)},
    "meikle_annuity": {"age": (60, -1), "new_interest": (0.03, -1), "term": (10, -1)},
    "linearised_annuity": {"age": (60, -1), "term": (10, math.inf)},
    "linearised_annuity_error": {"age": (60, -1), "term": (10, math.inf)},
    "linearised_reserve": {"age": (60, -1), "duration": (4, 11), "term": (10, 0)},
}


@pytest.mark.parametrize("frequency", [1, math.inf])
@pytest.mark.parametrize("name", CASES)
def test_only_the_bad_elements_are_nan(name, frequency):
    quantity, pairs = quantities()[name], CASES[name]
    grid = dict(zip(pairs, np.ix_(*(np.array(pair, dtype=float) for pair in pairs.values())), strict=True))
    good, *bad = quantity.twin(BASIS, **grid, frequency=frequency).ravel()
    true = quantity.reference(BASIS, **{key: pair[0] for key, pair in pairs.items()}, frequency=frequency)
    assert good == pytest.approx(float(true), rel=1e-15)
    assert np.isnan(bad).all()


def test_a_result_does_not_depend_on_its_neighbours():
    twin, orders = quantities()["increasing_annuity"].twin, [0.3, 2.0, 7.5]
    assert twin(BASIS, 40, order=orders).tolist() == [twin(BASIS, 40, order=order) for order in orders]


@pytest.mark.parametrize("x", [1e-9, 0.5, 1.0, 7.25, 1e6])
def test_log_gamma(x):
    value = log_gamma(Double([x]))
    with mp.workdps(40):
        assert abs(mp.mpf(value.hi[0]) + value.lo[0] - mp.loggamma(x)) < 1e-21
