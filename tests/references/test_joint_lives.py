"""Values on several lives, means and replacement ages."""

import math
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from mpmath import mp, mpf

from references.annuities import annuity
from references.basis import Basis
from references.errors import InputError
from references.joint_lives import joint_annuity, joint_assurance, joint_survival
from references.laws.classical import ConstantForce, DeMoivre, Gauss, Quiquet
from references.laws.derived import Shifted
from references.laws.makeham import Makeham
from references.laws.samples import ALL_LAWS, FRENCH, STANDARD
from references.laws.table import LifeTable
from references.means import exponential_mean, quasi_arithmetic_mean
from references.seniority import central_age, replacement_ages
from verify.certify import joint_lives as certified
from verify.certify import seniority as certified_seniority
from verify.fast import joint_lives as fast
from verify.fast import means as fast_means
from verify.fast import seniority as fast_seniority

BASIS = Basis(STANDARD, "5%")
LAST = {"status": "last-survivor"}


def test_the_last_survivor_annuity_on_the_illustrative_life_table():
    basis = Basis(Makeham(A="0.0007", B="0.00005", log10_c="0.04"), "6%")
    assert mp.nstr(joint_annuity(basis, [100, 102], **LAST), 11) == "2.6379279633"
    assert str(certified.joint_annuity(basis, [100, 102], digits=11, **LAST)) == "2.6379279633"
    assert f"{fast.joint_annuity(basis, [100, 102], **LAST):.10f}" == "2.6379279633"


@pytest.mark.parametrize("law", ALL_LAWS, ids=lambda law: str(law)[:12])
def test_the_last_survivor_is_inclusion_and_exclusion(law):
    lives = [(law, "95.5"), (DeMoivre(100), 97), (FRENCH, 90)]

    def value(function, group, **more):
        laws, ages = zip(*group, strict=True)
        return function(Basis(laws[0], "4%"), ages, 12, other_laws=laws[1:], deferral=1, **more)

    with mp.workdps(25):
        groups = [group for size in (1, 2, 3) for group in combinations(lives, size)]
        true = -mp.fsum((-1) ** len(group) * value(joint_assurance, group) for group in groups)
        assert mp.almosteq(value(joint_assurance, lives, **LAST), true, 1e-23)
        assert mp.almosteq(mpf(str(value(certified.joint_assurance, lives, **LAST).lower)), true, 1e-20)
    assert value(fast.joint_assurance, lives, **LAST) == pytest.approx(float(true), rel=1e-15, abs=0)


@pytest.mark.parametrize("function", [joint_annuity, fast.joint_annuity])
def test_constant_forces_give_closed_forms(function):
    basis, others = Basis(ConstantForce("0.2"), delta="0.05"), [ConstantForce("0.45")]
    form = {"other_laws": others, "frequency": math.inf}
    assert mp.almosteq(function(basis, [30, 40], **form), 1 / 0.7, 1e-15)
    assert mp.almosteq(function(basis, [30, 40], **form, **LAST), 4 + 2 - 1 / 0.7, 1e-15)


def test_many_young_lives_cost_little_and_keep_their_digits():
    true = (1 - joint_survival(BASIS, [20])) ** 30 / mpf("1.05")
    for function in (joint_assurance, fast.joint_assurance):
        assert abs(function(BASIS, [20] * 30, 1, **LAST) / true - 1) < 1e-10


def test_every_life_is_selected():
    basis = Basis(STANDARD, "5%", select="period=2,factor=0.9")
    singles = annuity(basis, 80, 5) + annuity(basis, 85, 5)
    assert mp.almosteq(
        joint_annuity(basis, [80, 85], 5) + joint_annuity(basis, [80, 85], 5, **LAST), singles, 1e-15
    )


def test_a_table_that_stops_serves_while_it_lasts():
    basis, others = Basis(LifeTable(q=["0.1"] * 5, start=60), "3%"), [DeMoivre(73)]
    true = joint_annuity(basis, [60, 70], other_laws=others)
    assert mp.almosteq(fast.joint_annuity(basis, [60, 70], other_laws=others), true, 1e-15)
    with pytest.raises(InputError, match="where the table stops"):
        joint_annuity(basis, [60, 70], other_laws=others, **LAST)
    assert np.isnan(fast.joint_annuity(basis, [60, 70], other_laws=others, **LAST))


def test_a_sum_that_diverges_has_no_value():
    basis = Basis(ConstantForce("0.03"), delta="-0.04")
    with pytest.raises(InputError, match="diverges"):
        joint_annuity(basis, [0, 0], **LAST)
    assert np.isnan(fast.joint_annuity(basis, [0, 0], **LAST))
    assert fast.joint_annuity(basis, [0, 0], frequency=math.inf) == pytest.approx(50, rel=1e-15)


@pytest.mark.parametrize("frequency", [1, math.inf])
@pytest.mark.parametrize("twin", [fast.joint_annuity, fast.joint_assurance])
def test_ages_broadcast_and_a_bad_element_spoils_only_itself(twin, frequency):
    values = twin(BASIS, [[[60], [-1]], [70, 80, 70]], [10, 10, -1], frequency=frequency, **LAST)
    assert np.isnan(values).tolist() == [[False, False, True], [True] * 3]
    assert values[0, 1] == twin(BASIS, [60, 80], 10, frequency=frequency, **LAST)
    assert twin(BASIS, [60, []], frequency=frequency).shape == (0,)


def test_the_central_age_keeps_its_digits_beside_c_equal_1():
    c, ages = 1 + 1e-12, [30, 45, 80]
    laws = [Makeham(0, "1e-4", c)]
    true = float(certified_seniority.central_age(laws, ages).lower)
    textbook = (math.log(sum(c**age for age in ages)) - math.log(3)) / math.log(c)
    assert abs(textbook / true - 1) > 1e-8
    assert central_age(laws, ages) == fast_seniority.central_age(laws, ages) == true
    assert exponential_mean(ages, c) == fast_means.exponential_mean(ages, c) == true


@pytest.mark.parametrize(
    "laws", [[STANDARD, Shifted(STANDARD, -4)], [Gauss(0, "1e-3"), Shifted(Gauss("0.01", "3e-3"), 2)]]
)
def test_the_central_age_serves_lives_with_a_setback(laws):
    basis, age = Basis(laws[0], "5%"), central_age(laws, [70, 61])
    values = [joint_annuity(basis, ages, other_laws=laws[1:]) for ages in ([70, 61], [age, age])]
    assert mp.almosteq(*values, 1e-14)
    assert fast_seniority.central_age(laws, [70, 61]) == age


def test_means_of_values_that_all_but_agree():
    assert mp.almosteq(exponential_mean([0, "1e-300"], 2) * mpf("1e300"), 0.5, 1e-15)
    assert quasi_arithmetic_mean(mp.exp, [7, 7 + Fraction(1, 10**40)]) == 7
    assert quasi_arithmetic_mean(lambda x: x**3, [-2, 2]) == 0


def test_replacement_ages_keep_the_total_force_of_different_laws():
    ages = [30, 36, 40, 44, 50]
    laws = [
        Quiquet(0, [f"1.0{j}e-4", "1e-6", f"2.0{j}e-4"], ["1.05", "1.05", 1], [0, 1, 1])
        for j in (0, 1, 0, 1, 0)
    ]
    with mp.workdps(30):
        replaced = replacement_ages(laws, ages)
        assert len(replaced) == 3
        for t in (0, 17, 60):
            total = mp.fsum(law.force(Fraction(age + t)) for law, age in zip(laws, ages, strict=True))
            assert mp.almosteq(mp.fsum(law.force(w + t) for law in laws for w in replaced) / 3, total, 1e-28)


SQUARES = Quiquet(0, [1, 1], ["1.05", "1.1025"])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: joint_annuity(BASIS, "65"), "must be a list"),
        (lambda: joint_annuity(BASIS, []), "at least one"),
        (lambda: joint_annuity(BASIS, [60, 65], other_laws=[FRENCH, FRENCH]), "after the first"),
        (lambda: fast.joint_annuity(BASIS, [60, 65], status="last"), "last-survivor"),
        (lambda: central_age([STANDARD, FRENCH], [60, 65]), "one c"),
        (lambda: central_age([DeMoivre(100)], [60, 65]), "Gauss"),
        (lambda: replacement_ages([SQUARES], [20, 20, 80]), "no real ages"),
        (lambda: replacement_ages([SQUARES], [20]), "at least 2"),
        (lambda: exponential_mean([1, 2], 2, [1]), "as many"),
        (lambda: exponential_mean([1, 2], 2, [1, 0]), "greater than 0"),
        (lambda: quasi_arithmetic_mean(lambda x: x**2, [-2, 0, 3]), "monotone"),
        (lambda: quasi_arithmetic_mean(mp.log, [-1, 2]), "finite"),
    ],
)
def test_bad_input_is_refused(call, words):
    with pytest.raises(InputError, match=words):
        call()
