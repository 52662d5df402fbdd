"""A negative A may cancel the rest of the force, at birth or at some other age."""

import math

import pytest

import references
from references.basis import Basis
from verify import fast


@pytest.mark.parametrize("select", [None, "period=2,factor=0.9"])
@pytest.mark.parametrize(
    ("law", "age"),
    [
        ("makeham:A=-0.001,B=0.001,c=1.05", 0.0),
        ("quiquet:A=-0.003,B=0.001;0.002;0.000001,c=1.05;1.1;1.02,n=0;0;2", 0.0),
        ("gauss:A=-0.003,B=0.0001", 30.0),
    ],
)
def test_no_digit_is_lost_where_the_force_is_zero(law, age, select):
    basis = Basis(law, select=select)
    assert fast.force_of_mortality(basis, age) == 0
    for small in 1e-30, 1e-18, 1e-9, 1e-3, 1.0, 40.0:
        for name, arguments in ("death_probability", (age, small)), ("force_of_mortality", (age + small,)):
            true = float(getattr(references, name)(basis, *arguments))
            assert abs(getattr(fast, name)(basis, *arguments) - true) <= math.ulp(true)
