"""The closed forms of de Moivre's reserve."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mpmath import mp, mpf

from references import moivre_reserves as reference
from references.basis import Basis
from references.errors import InputError
from references.laws.classical import DeMoivre
from references.premiums import reserve
from verify.certify import moivre_reserves as certified
from verify.fast import moivre_reserves as fast

DELTAS = st.sampled_from(["0", "1e-40", "-1e-9", "0.04", "-0.5", "3"])


@given(st.integers(20, 90), st.integers(0, 20), st.sampled_from(["0", "0.04", "-0.02"]))
def test_it_is_the_general_reserve(omega, duration, delta):
    general = reserve(Basis(DeMoivre(omega), delta=delta), 0, duration, 20, frequency=math.inf)
    assert mp.almosteq(
        reference.moivre_reserve(Fraction(1, omega), duration, 20, delta=delta), general, 1e-15
    )


@given(st.sampled_from(["1e-30", "0.5", "10", "19.999999"]), DELTAS)
def test_the_references_hold_60_digits_where_the_closed_forms_cancel(duration, delta):
    calls = {
        "moivre_reserve": ("0.03", duration, 20),
        "moivre_minimizer": (duration, 20),
        "moivre_envelope": (duration, 20),
        "moivre_pole": (20,),
    }
    with mp.workdps(60):
        for name, arguments in calls.items():
            true = mpf(str(getattr(certified, name)(*arguments, delta=delta, digits=65).lower))
            assert abs(getattr(reference, name)(*arguments, delta=delta) / true - 1) < 1e-60


def test_strongly_negative_interest_moves_the_minimum_to_the_end():
    assert reference.moivre_minimizer(8, 32, delta=-1) == fast.moivre_minimizer(8, 32, delta=-1) == 1 / 32
    reserves = fast.moivre_reserve(np.linspace(0, 1 / 32, 50), 8, 32, delta=-1)
    assert (np.diff(reserves) < 0).all()


def test_the_float_nearest_to_one_over_the_term_is_allowed():
    assert Fraction(0.05) * 20 > 1
    assert reference.moivre_reserve(0.05, 5, 20) == fast.moivre_reserve(0.05, 5, 20) == 0.25
    assert reference.moivre_reserve(0.05, 20, 20) == fast.moivre_reserve(0.05, 20, 20) == 1


@pytest.mark.parametrize(
    ("name", "arguments", "words"),
    [
        ("moivre_reserve", (0.06, 5, 20), "at most 1 / term"),
        ("moivre_reserve", (-0.01, 5, 20), "at least 0"),
        ("moivre_envelope", (21, 20), "at most the term"),
        ("moivre_minimizer", (0, 20), "inside the term"),
        ("moivre_pole", (0,), "greater than 0"),
        ("moivre_crossing", (0, 0.01, 20), "greater than 0"),
    ],
)
def test_bad_input_is_refused_or_gives_nan(name, arguments, words):
    with pytest.raises(InputError, match=words):
        getattr(reference, name)(*arguments)
    assert np.isnan(getattr(fast, name)(*arguments))
