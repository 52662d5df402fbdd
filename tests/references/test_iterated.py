"""Repeated integrals and sums, and the exact numbers that link them."""

import math
from fractions import Fraction

import pytest
from flint import fmpz
from mpmath import mp, mpf

from references.bernoulli import bernoulli_number, polynomial_in_order
from references.errors import InputError
from references.euler_sums import euler_coefficient, euler_sum
from references.iterated import iterated_sum, weyl_integral
from references.stirling import stirling_second_kind


@pytest.mark.parametrize("times", [-2, -0.5, 0, 0.25, 3])
def test_weyl_integral_of_a_gaussian_is_a_cylinder_function(times):
    assert mp.almosteq(
        weyl_integral(lambda u: mp.exp(-u * u / 2), 1, times),
        mp.exp(-0.25) * mp.pcfd(-times, 1),
        1e-14,
        1e-15,
    )


def test_a_sum_waits_for_a_late_start():
    assert iterated_sum(lambda u: mpf(u == 100), 0, 2) == 101


def test_a_high_difference_survives_cancellation():
    true = (-mp.expm1(-(mpf(2) ** -20))) ** 10
    assert abs(iterated_sum(lambda u: mp.exp(-u / 2**20), 0, -10) / true - 1) < 1e-14


def test_euler_sum_improves_with_derivatives():
    true = (1 - mp.exp(-0.5)) ** -3
    errors = [abs(euler_sum(lambda u: mp.exp(-u / 2), 0, 3, derivatives=n) - true) for n in (0, 4, 12)]
    assert errors[0] > 1e-2 > errors[1] > 1e-9 > errors[2]


def test_noerlund_numbers_are_integrals_of_falling_products():
    product = [Fraction(1)]
    for n in range(1, 25):
        product = [a - n * b for a, b in zip([0, *product], [*product, 0], strict=True)]
        assert bernoulli_number(n, n) == sum(c / (k + 1) for k, c in enumerate(product))


def test_stirling_numbers_agree_with_flint_and_with_negative_orders():
    for n in range(20):
        for k in range(n + 3):
            assert stirling_second_kind(n, k) == fmpz.stirling_s2(n, k)
            assert k > n or stirling_second_kind(n, k) == math.comb(n, k) * bernoulli_number(n - k, -k)


def test_known_coefficients():
    assert polynomial_in_order(2) == [0, Fraction(-1, 12), Fraction(1, 4)]
    assert [str(euler_coefficient(3, power, inverse=True)) for power in range(-3, 2)] == [
        "1",
        "-3/2",
        "1/2",
        "0",
        "1/240",
    ]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: weyl_integral(mp.exp, 0, -1, 5), "term must be infinite"),
        (lambda: iterated_sum(mp.exp, 0, 1, "1/2"), "term must be a whole number"),
        (lambda: bernoulli_number(-1), "degree must be"),
        (lambda: euler_coefficient(2, -3), "power must be at least -2"),
        (lambda: stirling_second_kind(3, -1), "k must be"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
