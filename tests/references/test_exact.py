import math
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from mpmath import mp, mpf

from references.errors import InputError, PrecisionError
from references.exact import exact, one_of, spelled, years
from references.precision import real, settled


@pytest.mark.parametrize("value", ["0.1", "1/10", "10%", "1e-1", Decimal("0.1"), Fraction(1, 10)])
def test_decimals_are_exact(value):
    assert exact(value) == Fraction(1, 10)


def test_a_float_is_its_binary_value():
    assert exact(0.1) == exact(mpf(0.1)) == Fraction(3602879701896397, 2**55)


@pytest.mark.parametrize(
    "value", ["", "five", "1/0", "nan", "inf", "1e999999999", math.nan, mp.inf, mp.nan, True, None, 1j]
)
def test_what_is_no_number_is_refused_by_name(value):
    with pytest.raises(InputError, match=r"^age "):
        exact(value, "age")


@given(st.fractions() | st.floats(allow_nan=False, allow_infinity=False).map(Fraction))
def test_spelling_loses_nothing(value):
    assert exact(spelled(value)) == value


def test_only_a_float_beside_a_whole_period_is_snapped():
    assert years(0.1 + 0.2, "term", 10) == Fraction(3, 10)
    assert years(0.3 + 1e-12, "term", 10) > Fraction(3, 10)
    assert years("0.30000000000000004", "term", 10) > Fraction(3, 10)


def test_a_misspelling_gets_a_hint():
    with pytest.raises(InputError, match="did you mean makeham"):
        one_of("makham", "law", ["gompertz", "makeham"])


def test_guard_digits_grow_with_cancellation():
    tiny = settled(lambda: mp.exp(real("1e-200")) - 1)()
    assert tiny == real("1e-200")


def test_a_value_that_never_settles_is_an_error():
    with pytest.raises(PrecisionError):
        settled(lambda: mpf(mp.prec))()
