"""Annuities-certain of higher order and the normal form, against their definitions."""

import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from mpmath import mp

from references.annuities import annuity
from references.annuities_certain import annuity_certain
from references.basis import Basis
from references.errors import InputError, PrecisionError
from references.laws.samples import STANDARD
from references.normal_form import fundamental_matrix, normal_form_factor, system_matrix
from references.precision import real
from references.quadrature import integral
from references.separable_annuities import makeham_limit_annuity

ROOTS = {
    "distinct": (["-0.02", "-0.1", "0"], []),
    "repeated": (["-0.05", "-0.1", "-0.05", "-0.05"], []),
    "1e-8 apart": (["-0.05", "-0.05000001", "-0.05000002"], []),
    "1e-40 apart": (["1e-40", "2e-40"], []),
    "double pair": (["-0.05", "-0.05", "-0.01"], ["0.3", "-0.3"]),
    "pair that is real": (["-0.05"], [0]),
}


@pytest.mark.parametrize("delta", ["0.05", "-0.3", "1e-6", "1e-30", 0, 3])
@pytest.mark.parametrize("order", [0, 2, 7])
def test_annuities_certain_agree_with_their_definitions(delta, order):
    with mp.workdps(30):
        force = real(delta)
        paid = integral(lambda t: t**order * mp.exp(-force * t), 0, "10.1") / math.factorial(order)
        due = mp.fsum(math.comb(order + j, j) * mp.exp(-force * j / 4) for j in range(41)) / 4 ** (order + 1)
    assert mp.almosteq(annuity_certain(delta, "10.1", order=order, frequency=math.inf), paid, mp.eps, 0)
    assert mp.almosteq(annuity_certain(delta, "10.1", order=order, frequency=4), due, mp.eps, 0)


@pytest.mark.parametrize("frequency", [12, math.inf])
def test_a_perpetuity_is_the_limit_of_long_terms(frequency):
    for function in (
        lambda term: annuity_certain("0.05", term, order=3, frequency=frequency),
        lambda term: normal_form_factor([0, 0], "0.05", term, order=1, imaginary=[1], frequency=frequency),
    ):
        assert mp.almosteq(function(None), function(5000))


@pytest.mark.parametrize(("roots", "imaginary"), ROOTS.values(), ids=ROOTS)
@pytest.mark.parametrize("frequency", [1, 12, math.inf])
def test_the_factors_solve_their_linear_system(roots, imaginary, frequency):
    options, size = {"imaginary": imaginary, "frequency": frequency}, len(roots) + len(imaginary)
    with mp.workdps(120):
        system = mp.zeros(size + 1)
        system[:size, :size], system[0, size] = system_matrix(roots, "0.04", **options), 1
        if frequency == math.inf:
            solved = mp.expm(20 * system)[:size, size]
        else:
            system[size, size], v = 1, mp.exp(-real("0.04") / frequency)
            solved = [h * v**j / frequency for j, h in enumerate((system ** (20 * frequency))[:size, size])]
    for order, value in enumerate(solved):
        assert mp.almosteq(normal_form_factor(roots, "0.04", 20, order=order, **options), value, mp.eps, 0)


@pytest.mark.parametrize("frequency", [2, math.inf])
def test_the_fundamental_matrix_turns_the_system_triangular(frequency):
    roots, options = ["-0.1", "-0.2", "-0.2"], {"imaginary": ["0.3"], "frequency": frequency}
    start = fundamental_matrix(roots, 0 if frequency == math.inf else "0.04", **options)
    similar = start**-1 * system_matrix(roots, "0.04", **options).T * start
    for j, rate in enumerate([-0.14 + 0.3j, -0.14 - 0.3j, -0.24, -0.24]):
        assert mp.almosteq(similar[j, j], rate if frequency == math.inf else mp.exp(rate / 2), 1e-10)


@given(st.lists(st.fractions(-1, 0, max_denominator=4), min_size=1, max_size=4), st.sampled_from([3, "inf"]))
def test_rising_precisions_agree(roots, frequency):
    value = normal_form_factor(roots, Fraction(1, 20), 30, frequency=frequency)
    with mp.workdps(60):
        finer = normal_form_factor(roots, Fraction(1, 20), 30, frequency=frequency)
    assert mp.almosteq(value, finer, mp.eps, 0)


@pytest.mark.parametrize("law", [STANDARD, "makeham:A=0.01,B=0.2,c=0.9", "makeham:A=-0.05,B=1e-4,c=1.1"])
@pytest.mark.parametrize(("age", "term"), [(0, "0.001"), (65, 80)])
def test_the_makeham_limit_keeps_its_digits(law, age, term):
    basis = Basis(law, delta="0.05")
    true = annuity(basis, age, term, frequency=math.inf)
    assert mp.almosteq(makeham_limit_annuity(basis, age, term), true, 2 * mp.eps, 0)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: annuity_certain(0), "delta must be greater than 0"),
        (lambda: annuity_certain("0.05", 10, order=-1), "order must be"),
        (lambda: normal_form_factor(["0.1"], "0.05"), "delta must be greater than 0.1"),
        (lambda: normal_form_factor([0, 0], 0, 1, order=2), "order must be"),
        (lambda: normal_form_factor([], 0, 1), "roots must hold"),
        (lambda: system_matrix([0], 0, imaginary=[1, 2]), "no shorter than imaginary"),
        (lambda: makeham_limit_annuity(Basis("demoivre:omega=90"), 30, 10), "must be Makeham's"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_a_hopeless_series_is_refused():
    with pytest.raises(PrecisionError, match="use annuity"):
        makeham_limit_annuity(Basis(STANDARD), 100, 200)
