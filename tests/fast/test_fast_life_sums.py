"""The laws, the sum and the integral over arrays, to more digits than a float has."""

import math
from fractions import Fraction

import numpy as np
import pytest
from mpmath import mp, mpf

from references import Basis, InputError, LifeTable, Quiquet, Weibull, life_sums
from references.laws.base import Law
from references.laws.samples import ALL_LAWS, STANDARD, TABLES
from references.precision import real
from verify.fast.life_sums import life_integral, life_sum
from verify.fast.lives import Lives

MORE_LAWS = (Weibull("0.001", "0.5"), Quiquet(0, ["1e-9"], ["1.05"], [3]))
BASES = [
    *(Basis(law, "3%") for law in (*ALL_LAWS, *MORE_LAWS)),
    *(Basis(law, "-1%", select="period=2.5,factor=0.9") for law in (STANDARD, TABLES["balducci"])),
]
AGE = 24.25


@pytest.fixture(autouse=True)
def _more_digits():
    with mp.workdps(24):
        yield


def error(got, true):
    return abs((mpf(got.hi.item()) + got.lo.item()) / true - 1)


@pytest.mark.parametrize("basis", BASES, ids=str)
def test_force_and_hazard(basis):
    lives, law = Lives.of(basis, AGE), basis.for_life_aged(Fraction(AGE)).law
    for t in map(Fraction, (1e-20, 0.75, 2.0, 5.75, 61.5)):
        assert error(lives.force(t), law.force(Fraction(AGE) + t)) < 1e-21
        assert error(lives.hazard(t), law.hazard_from(Fraction(AGE))(t)) < 1e-20


@pytest.mark.parametrize("basis", BASES[:-1], ids=str)
def test_weighted_sum_and_integral(basis):
    lives, ultimate, age = Lives.of(basis, AGE), basis.for_life_aged(Fraction(AGE)), Fraction(AGE)
    times = {"first": Fraction(1, 3), "step": Fraction(2)}
    assert (
        error(life_sum(lives, lambda t: t, **times), life_sums.life_sum(ultimate, age, real, **times)) < 1e-21
    )
    true = life_sums.life_integral(ultimate, age, mp.exp, term=Fraction(7), power=Fraction(-3, 4))
    assert error(life_integral(lives, lambda t: t.exp(), term=7, power=-0.75), true) < 1e-18


@pytest.mark.parametrize("power", [-1 + 1e-9, -0.5, 1e-9, 1, 2.5, 30])
def test_any_power_under_a_constant_force(power):
    rate = mpf(1) / 8
    true = mp.gamma(mpf(power) + 1) / rate ** (mpf(power) + 1)
    assert error(life_integral(Lives.of(Basis("constant:mu=0.125"), 0), power=power), true) < 1e-18


def test_a_force_that_is_not_smooth_at_birth():
    basis = Basis(MORE_LAWS[0])
    assert error(life_integral(Lives.of(basis, 0)), life_sums.life_integral(basis, Fraction(0))) < 1e-16


def test_no_result_depends_on_the_other_lives():
    ages, basis = np.linspace(0, 120, 1100), Basis(STANDARD, "4%")
    for primitive in (life_sum, life_integral):
        together, alone = primitive(Lives.of(basis, ages)), primitive(Lives.of(basis, ages[[3, 1090]]))
        assert (together[[3, 1090]] == alone).all()


def test_what_has_no_value_is_nan():
    diverging = Lives.of(Basis("constant:mu=0.01", delta="-0.01"), 0)
    open_table = Lives.of(Basis(LifeTable(["0.1", "0.2"])), 0)
    for lives in (diverging, open_table):
        assert np.isnan(life_sum(lives, count=[3, math.inf]).hi).tolist() == [False, True]
        assert np.isnan(life_integral(lives, term=[2, math.inf]).hi).tolist() == [False, True]
    assert np.isnan(life_integral(open_table, term=1, power=-1).hi)


def test_a_law_without_a_twin_is_refused():
    class Home(Law):
        force = hazard_from = None

    with pytest.raises(InputError, match="not Home"):
        Lives.of(Basis(Home()), 0).hazard(1)
