import math
from fractions import Fraction

import numpy as np
import pytest
from mpmath import mp

import references
from references import Basis, ImprovementScale, InputError, LifeTable, SelectTable, Shifted
from references.laws.samples import SELECT_TABLES
from verify import certify, fast

ULTIMATE = LifeTable(["0.3", "0.4", "0.5", 1], start=62)
SELECT = SelectTable({60: ["0.1", "0.2"], 61: ["0.15", "0.25"], 63: ["0.2", "0.45"]}, ULTIMATE)
ARITHMETICS = pytest.mark.parametrize(
    "module", [references, fast, certify], ids=lambda module: module.__name__
)


def value(module, name, *arguments, **keywords):
    return pytest.approx(float(str(getattr(module, name)(*arguments, **keywords))), rel=1e-14)


def rates(*texts):
    return tuple(map(Fraction, texts))


@ARITHMETICS
def test_the_age_is_that_at_selection(module):
    assert value(module, "survival", Basis(SELECT), 60, 3) == 0.9 * 0.8 * 0.7
    assert value(module, "annuity", Basis(SELECT), 63) == 1 + 0.8 + 0.8 * 0.55
    assert value(module, "survival", Basis(SELECT), 60.5, 1.5) == 0.9 / 0.95 * 0.8
    assert value(module, "survival", Basis(SELECT, selected_at=60), 61, 2) == 0.8 * 0.7
    assert value(module, "survivors", Basis(SELECT), 60, radix=720) == 1000
    assert value(module, "central_death_rate", Basis(SELECT), 60) == 0.1 / 0.95


@ARITHMETICS
def test_each_of_two_lives_has_its_own_selection(module):
    basis = Basis(SELECT)
    assert value(module, "joint_survival", basis, [60, 63], 2) == 0.9 * 0.8 * 0.8 * 0.55
    assert value(module, "joint_survival", basis, [60, 63], 1, other_laws=[ULTIMATE]) == 0.9 * 0.6
    assert value(module, "joint_survival", Basis(ULTIMATE), [63, 60], 1, other_laws=[SELECT]) == 0.6 * 0.9


def test_lives_that_end_apart_from_the_ultimate_table():
    basis = Basis(SelectTable({62: ["0.5", 1], 64: ["0.1", "0.2", "0.3"]}, ULTIMATE))
    ages, terms = [62, 63, 64, 64, math.nan], [math.inf, 1, 4, math.inf, 1]
    np.testing.assert_allclose(fast.annuity(basis, ages, terms), [1.5, np.nan, 3.124, np.nan, np.nan])
    assert np.isnan(fast.survivors(basis, [62, 64])).all()
    with pytest.raises(InputError, match="one of 62, 64 on this select table, not 63"):
        references.annuity(basis, 63)
    with pytest.raises(InputError, match="never reach the ultimate table"):
        references.survivors(basis, 62)


@pytest.mark.parametrize("table", SELECT_TABLES.values(), ids=SELECT_TABLES)
def test_a_portfolio_is_its_lives_one_by_one(table):
    ages = np.array([0, 1.75, 40, 64.5, 103.25])
    for function in (fast.annuity, fast.assurance):
        singly = [function(Basis(table.selected_at(age), "3%"), age, frequency=4) for age in ages]
        np.testing.assert_allclose(function(Basis(table, "3%"), ages, frequency=4), singly, rtol=1e-15)


def test_selection_by_formula_at_a_duration():
    basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", select="period=2,factor=0.9")
    later = Basis(basis.law, select=basis.select, selected_at=50)
    whole = references.survival(basis, 50, 1) * references.survival(later, 51, 4)
    assert mp.almosteq(whole, references.survival(basis, 50, 5))


def test_a_select_table_is_never_taken_for_its_ultimate_one():
    with pytest.raises(InputError, match="selected_at"):
        references.survival(Basis(Shifted(SELECT, 1)), 62)
    with pytest.raises(InputError, match="its own selection"):
        Basis(SELECT, select="period=2,factor=0.9")
    with pytest.raises(InputError, match="needs a select table"):
        Basis(ULTIMATE, selected_at=62)


def test_a_share_keeps_the_closing_rate_and_stops_at_one():
    assert ULTIMATE.scaled("50%").q == rates("0.15", "0.2", "0.25", 1)
    assert ULTIMATE.scaled(3).q == rates("0.9", 1)
    assert SELECT.scaled("50%").selected_at(63).q == rates("0.1", "0.225", 1)


def test_rating_and_closing():
    assert (ULTIMATE.rated(-3).start, ULTIMATE.rated(-3).q) == (65, ULTIMATE.q)
    assert (ULTIMATE.rated(63).start, ULTIMATE.rated(63).q) == (0, ULTIMATE.q[1:])
    assert SELECT.rated(2).selected_at(58).q == SELECT.selected_at(60).q
    assert SELECT.closed_at(63).selected_at(61).q == rates("0.15", "0.25", 1)
    assert SELECT.closed_at(64).selected_at(63).q == rates("0.2", 1)
    with pytest.raises(InputError, match="at most 1, not 2"):
        LifeTable(["0.5"]).closed_at(2)


def test_improvement_by_age():
    scale = ImprovementScale(["0.5", "0.2"], start=62)
    assert ULTIMATE.improved(scale, 2000, born=1937).q == rates("0.6", "0.4", "0.4", 1)
    assert ULTIMATE.improved(scale, 2000, year=2002).q == rates("0.075", "0.256", "0.32", 1)
    assert list(SELECT.improved(scale, 2000, year=2001).lives) == [63]
    with pytest.raises(InputError, match="exactly one of born, year"):
        ULTIMATE.improved(scale, 2000)
    with pytest.raises(InputError, match="at least 1500"):
        ULTIMATE.improved(scale, 2000, born=47)


def test_improvement_by_age_and_year():
    scale = ImprovementScale([["0.1", "0.2", "0.5"]], start=62, first_year=2000)
    factors = [scale.factor(70, 2001, year) for year in range(1998, 2005)]
    assert factors == [None, *rates("25/18", "5/4", 1, "1/2", "1/4", "1/8")]
    assert scale.factor(70, 2010, 2012) == Fraction(1, 4)
    cohort = ULTIMATE.improved(scale, 2001, born=1936)
    assert (cohort.start, cohort.q) == (63, rates("5/9", "5/8", 1))
