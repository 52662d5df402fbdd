"""Woolhouse's formula and uniform deaths, in all three arithmetics."""

import math
from fractions import Fraction

import numpy as np
import pytest
from mpmath import mp

from references import uniform_deaths, woolhouse
from references.annuities import annuity, pure_endowment
from references.basis import Basis
from references.errors import InputError
from references.laws.samples import ALL_LAWS, FRENCH, STANDARD, TABLES
from references.mortality import survival
from verify.certify import uniform_deaths as certified_uniform
from verify.certify import woolhouse as certified
from verify.fast import uniform_deaths as fast_uniform
from verify.fast import woolhouse as fast

BASIS = Basis(STANDARD, "5%")
AF = Basis(FRENCH, "3%")


def agree(value, true, ulps=4):
    return abs(value - true) <= ulps * math.ulp(float(true))


@pytest.mark.parametrize("law", ALL_LAWS, ids=lambda law: str(law)[:12])
def test_three_arithmetics_agree_under_any_law(law):
    terms, form = (Basis(law, "4%"), "28.5", 3), {"frequency": 4, "force": "estimated"}
    for name in ("woolhouse_annuity", "woolhouse_remainder"):
        true = getattr(woolhouse, name)(*terms, **form)
        assert agree(float(getattr(certified, name)(*terms, **form).lower), true)
        assert agree(getattr(fast, name)(*terms, **form), true)


def test_the_temporary_form_with_the_estimated_force_is_the_textbook_one():
    def decay(age):
        return -mp.log(survival(BASIS, age - 1) * survival(BASIS, age)) / 2 + mp.log(1.05)

    endowment = pure_endowment(BASIS, 60, 10)
    value = (
        annuity(BASIS, 60, 10) - 11 / 24 * (1 - endowment) - 143 / 1728 * (decay(60) - endowment * decay(70))
    )
    assert agree(value, woolhouse.woolhouse_annuity(BASIS, 60, 10, force="estimated"))


@pytest.mark.parametrize("timing", ["advance", "arrears"])
@pytest.mark.parametrize("terms", [2, 3])
def test_formula_and_remainder_add_up_to_the_annuity(timing, terms):
    form = {"frequency": 4, "from_frequency": 2, "terms": terms}
    total = woolhouse.woolhouse_annuity(BASIS, 70, 2.5, timing=timing, **form)
    total += woolhouse.woolhouse_remainder(BASIS, 70, 2.5, **form)
    assert agree(total, annuity(BASIS, 70, 2.5, frequency=4, timing=timing))


def test_the_remainder_is_zero_on_a_straight_line():
    line = Basis("demoivre:omega=100")
    assert woolhouse.woolhouse_remainder(line, 60, 2, frequency=2) == 0
    assert fast.woolhouse_remainder(line, 60, 2, frequency=2) == 0


def test_j_keeps_its_digits_for_monthly_payments():
    eps = 0.0345784 / 12
    closed = 2 / eps**5 * (12 - 6 * eps + eps**2 - math.exp(-eps) * (12 + 6 * eps + eps**2))
    true = woolhouse.woolhouse_j(eps)
    assert abs(closed / true - 1) > 1e-3
    assert agree(fast.woolhouse_j(eps), true, 1)


def test_the_remainder_keeps_its_digits_for_daily_payments():
    form = {"frequency": math.inf, "from_frequency": 365}
    true = float(certified.woolhouse_remainder(AF, 50, **form).lower)
    assert 0 < abs(true) < math.ulp(14.0) / 10, "a difference of float annuities could hold no digit of it"
    assert agree(fast.woolhouse_remainder(AF, 50, **form), true, 2)


def test_the_series_is_not_trusted_where_deaths_crowd_together():
    steep = Basis("makeham:A=0,B=1e-12,c=1.5", "3%")
    true = float(certified.woolhouse_remainder(steep, 0, frequency=math.inf).lower)
    assert agree(fast.woolhouse_remainder(steep, 0, frequency=math.inf), true, 16)


@pytest.mark.parametrize("timing", ["advance", "arrears"])
def test_uniform_deaths_are_exact_on_a_table_that_has_them(timing):
    terms, form = (Basis(TABLES["udd"], "5%"), 90, 5), {"frequency": 12, "timing": timing}
    true = annuity(*terms, **form)
    assert agree(uniform_deaths.udd_annuity(*terms, **form), true)
    assert agree(fast_uniform.udd_annuity(*terms, **form), true)
    assert agree(float(certified_uniform.udd_annuity(*terms, **form).lower), true)


@pytest.mark.parametrize("interest", [0, 1e-30])
def test_alpha_and_beta_reach_their_limits(interest):
    for module in (uniform_deaths, fast_uniform):
        assert module.udd_alpha(interest) == 1
        assert agree(module.udd_beta(interest), 11 / 24, 1)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: woolhouse.woolhouse_annuity(BASIS, 60, 1.5), "whole number of payment periods"),
        (lambda: woolhouse.woolhouse_annuity(BASIS, 60, terms=4), "terms must be"),
        (lambda: woolhouse.woolhouse_annuity(BASIS, 0, force="estimated"), "a year before"),
        (lambda: woolhouse.woolhouse_bound(Basis(STANDARD, "20%"), 60), "A \\+ delta < ln c"),
        (lambda: certified.woolhouse_bound(Basis(STANDARD, "-1%"), 60), "0 < A \\+ delta"),
        (lambda: fast.woolhouse_bound(Basis(TABLES["udd"], "3%"), 60), "Makeham"),
        (lambda: woolhouse.woolhouse_bound(AF, 60, from_frequency=math.inf), "finite"),
        (lambda: uniform_deaths.udd_annuity(BASIS, 60, Fraction(1, 2)), "whole number of years"),
        (lambda: uniform_deaths.udd_beta(-1), "greater than -1"),
    ],
)
def test_bad_input_is_refused(call, words):
    with pytest.raises(InputError, match=words):
        call()


@pytest.mark.parametrize("twin", [fast.woolhouse_annuity, fast.woolhouse_remainder, fast_uniform.udd_annuity])
def test_a_bad_element_spoils_only_itself(twin):
    values = twin(BASIS, [60, -1, math.nan, 60, 60, -1], [10, 10, 10, 1.5, -1, 0])
    assert np.isnan(values).tolist() == [False, True, True, True, True, True]
    assert twin(BASIS, []).shape == (0,)
