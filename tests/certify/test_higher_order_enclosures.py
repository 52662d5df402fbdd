"""The enclosures of higher order take other routes than their references, and must meet them."""

import math

import pytest
from mpmath import mp, mpf

from references.basis import Basis
from references.laws.samples import STANDARD, TABLES
from verify.quantities import quantities

BASES = [
    Basis(STANDARD, "-1%", select="period=2,factor=0.9"),
    Basis(TABLES["balducci"], "4%"),
    Basis("demoivre:omega=104"),
]
CASES = [
    ("increasing_annuity", {"order": "-1/3", "timing": "arrears"}),
    ("increasing_annuity", {"order": -1, "term": 2}),
    ("increasing_assurance", {"order": "-3/4"}),
    ("increasing_assurance", {"order": "-1/4", "term": "1.6"}),
    ("increasing_assurance", {"order": -1, "term": "0.1"}),
    ("increasing_assurance", {"order": "5/2", "term": 2, "endowment": True}),
    ("increasing_assurance", {"order": 1, "term": 0, "endowment": True}),
    ("commutation_number", {"column": "M", "term": 2, "radix_age": "103.75"}),
    ("increasing_annuity_bound", {"order": 2, "term": 2}),
    ("age_moment", {"power": 3, "term": "2.1"}),
    ("meikle_annuity", {"new_interest": "9%", "terms": 4, "term": "2.1"}),
]


def agree(name, *args, **options):
    quantity = quantities()[name]
    enclosure = quantity.enclosure(*args, **options, digits=18)
    with mp.workdps(20):
        true = quantity.reference(*args, **options)
        return abs(mpf(str(enclosure.lower)) - true) <= abs(true) * mpf(10) ** -17


@pytest.mark.parametrize("frequency", [4, math.inf])
@pytest.mark.parametrize(("name", "options"), CASES)
def test_enclosure_meets_reference(name, options, frequency):
    assert all(agree(name, basis, "101.5", frequency=frequency, **options) for basis in BASES)


@pytest.mark.parametrize("frequency", [1, math.inf])
def test_linearised_values_where_a_quotient_is_zero_over_zero(frequency):
    basis = Basis("makeham:s=1,g=0.999,c=1.1", "10%")
    assert agree("linearised_annuity", basis, 30, "10.5", frequency=frequency)
    assert agree("linearised_annuity_error", basis, 30, 10, frequency=frequency, relative=True)
    assert agree("linearised_reserve", basis, 30, 4, 10, frequency=frequency)
    assert agree("conversion_factor", 0, frequency=frequency)
