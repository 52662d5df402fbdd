"""Both programs' Taylor models hold the function at each point of a box, not merely its range."""

from fractions import Fraction
from itertools import combinations_with_replacement
from math import prod

import pytest
from flint import ctx
from hypothesis import given
from hypothesis import strategies as st
from mpmath import mp

from references.exact import exact
from references.precision import real
from verify.certify.enclosure import ball
from verify.certify.proofs.forms import Form, Unbounded, monomials
from verify.recheck.intervals import Model, TooWide, gauss_rule, interval


def formula(x, y, exp, log, phi):
    return exp(x * y - x**3) / (y + 3) - log(x + 1) * phi(-9 * x * y, 2) + (x - y) ** 2 * phi(y, 1)


ENDS = st.lists(st.fractions(Fraction(1, 16), 2, max_denominator=16), min_size=2, max_size=2, unique=True)
PLACE = st.sampled_from([-1, 1]).map(Fraction) | st.fractions(-1, 1, max_denominator=16)


@pytest.mark.parametrize("degree", [1, 2, 3])
@given(ENDS.map(sorted), ENDS.map(sorted), st.sampled_from([1, 16, 256]), PLACE, PLACE)
def test_the_polynomial_holds_the_function(degree, first, second, shrink, e0, e1):
    box = [(low, low + (high - low) / shrink) for low, high in (first, second)]
    with mp.workdps(80):
        x, y = (
            real((low + high + e * (high - low)) / 2) for (low, high), e in zip(box, (e0, e1), strict=True)
        )
        true = exact(formula(x, y, mp.exp, mp.log, lambda z, n: mp.hyp1f1(1, n + 1, z) / mp.factorial(n)))
    with ctx.workprec(192):
        inputs = [Form.variable(*ends, k, monomials(2, degree)) for k, ends in enumerate(box)]
        form = formula(*inputs, Form.exp, Form.log, Form.exp_tail)
        listed = [m for d in range(degree + 1) for m in combinations_with_replacement((e0, e1), d)]
        assert sum(c * ball(prod(m)) for c, m in zip(form.terms, listed, strict=False)).contains(ball(true))
        assert form.range.contains(ball(true))
    inputs = [Model.input(*ends, k, degree) for k, ends in enumerate(box)]
    model = formula(*inputs, Model.exp, Model.log, Model.phi)
    assert interval(true) in sum(
        c * interval(e0 ** (m % 16) * e1 ** (m // 16)) for m, c in model.coefficients.items()
    )
    assert interval(true) in model.values
    if shrink == 256:
        assert form.terms[0].rad() < 40.0**-degree
        assert model.coefficients[0].delta < 2 * 40.0**-degree


def test_a_pole_or_a_logarithm_of_zero_gives_no_enclosure():
    ends = Fraction(-1), Fraction(2)
    form, model = Form.variable(*ends, 0, monomials(1, 2)), Model.input(*ends, 0, 2)
    for attempt in (lambda z: (z + 5) / z, lambda z: (z + 1).log()):
        with pytest.raises(Unbounded):
            attempt(form)
        with pytest.raises(TooWide):
            attempt(model)


@pytest.mark.parametrize("n", [4, 8, 16, 32])
def test_the_checkers_gauss_rule_is_exact_up_to_its_degree(n):
    def integral(power):
        return sum(weight * node**power for node, weight in gauss_rule(n))

    assert interval(Fraction(1, 2 * n)) in integral(2 * n - 1)
    assert interval(Fraction(1, 2 * n + 1)) not in integral(2 * n)
