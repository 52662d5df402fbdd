"""Values at ages where the chance of living to the next payment is at the edge of the floats."""

import math

import pytest

import references
from references.basis import Basis
from verify import fast

BASIS = Basis("makeham:A=0.002,B=0.00024,c=1.122", "3.5%")


def age_with_hazard(hazard, frequency):
    growth = math.log(1.122)
    return math.log(hazard * growth / 0.00024 / math.expm1(growth / frequency)) / growth


@pytest.mark.parametrize("frequency", [1, 12])
@pytest.mark.parametrize("hazard", [700, 725, 742, 752])
@pytest.mark.parametrize("parameter", ["g", "c", "age", "delta"])
def test_derivatives_keep_the_digits_that_a_subnormal_number_has(parameter, hazard, frequency):
    age, options = age_with_hazard(hazard, frequency), {"parameter": parameter, "frequency": frequency}
    for name, arguments in ("annuity_derivative", (age,)), ("reserve_derivative", (age, 2)):
        true = float(getattr(references, name)(BASIS, *arguments, **options))
        assert abs(getattr(fast, name)(BASIS, *arguments, **options) - true) <= 2 * math.ulp(true)
