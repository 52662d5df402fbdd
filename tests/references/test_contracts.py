"""Contracts in all three arithmetics, against a list of what is paid for each month of death."""

import math
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from mpmath import mp

import references
from references import Basis, InputError, LifeTable
from references.exact import exact
from references.laws.samples import STANDARD
from verify import certify, fast
from verify.cli import run

RATES = [Fraction(q) for q in ("0.1", "0.05", "0.2", "0", "0.4", "0.7", "1")]
HALF_YEAR = Fraction(50, 51)
"""The discount over half a year, so that every value below is rational."""
BASIS = Basis(LifeTable(RATES, start=90), HALF_YEAR**-2 - 1)
HALVES = range(2 * len(RATES))


@cache
def alive(half):
    year, late = divmod(half, 2)
    return 0 if year >= len(RATES) else math.prod(1 - q for q in RATES[:year]) * (1 - late * RATES[year] / 2)


def expected(value, since=0):
    """The mean of value(the half year of death, from age 90), for one who lives to the half year `since`."""
    return sum((alive(k) - alive(k + 1)) * value(k) for k in HALVES[since:]) / alive(since)


def payments(dates, amount=lambda j: 1, guaranteed=0):
    """Payment j is due at dates[j]; the first few are made to anybody who is alive in half year 2."""
    return lambda k: sum(
        amount(j) * HALF_YEAR**date for j, date in enumerate(dates) if k >= (2 if j < guaranteed else date)
    )


def claim(first, last, amount=lambda year: 1):
    """Paid at the end of the year of a death in the years from `first` to before `last`."""
    return lambda k: (first <= k // 2 < last) * amount(k // 2 - first) * HALF_YEAR ** (k // 2 * 2 + 2)


def variance_of(value):
    return expected(lambda k: value(k) ** 2) - expected(value) ** 2


def assert_all_give(true, name, *arguments, **options):
    with mp.workdps(30):
        assert abs(exact(getattr(references, name)(*arguments, **options)) - true) <= abs(true) / 10**28
    assert true in getattr(certify, name)(*arguments, **options)
    assert abs(getattr(fast, name)(*arguments, **options) - float(true)) <= math.ulp(true) * (true != 0)


@pytest.mark.parametrize("timing", ["advance", "arrears"])
@pytest.mark.parametrize(("growth", "increase"), [(0, 0), ("0.02", 0), (0, 1), ("-0.1", "-0.4")])
@pytest.mark.parametrize("guaranteed", [0, 1.5, 20])
def test_annuities(timing, growth, increase, guaranteed):
    def amount(j):
        return max(1 + j // 2 * exact(increase), 0) * (1 + exact(growth)) ** (j // 2) / 2

    dates = [2 + j + (timing == "arrears") for j in range(17)]
    true = expected(payments(dates, amount, 2 * guaranteed))
    options = {"guaranteed": guaranteed, "growth": growth, "increase": increase, "timing": timing}
    assert_all_give(true, "annuity", BASIS, 90, 8.5, deferral=1, frequency=2, **options)


def test_a_yearly_annuity_that_grows():
    true = expected(payments(range(0, 20, 2), lambda year: Fraction("1.02") ** year))
    assert_all_give(true, "annuity", BASIS, 90, growth="2%")
    assert fast.annuity(BASIS, 90, growth=["2%", "0"])[0] == float(true)


@pytest.mark.parametrize("moment", [1, 2])
@pytest.mark.parametrize(
    ("claims", "factor"),
    [("end", 1), ("mid-compound", 1 / HALF_YEAR), ("mid-simple", 1 + BASIS.interest / 2)],
)
def test_assurances(moment, claims, factor):
    value = claim(1, 5, lambda year: factor * (1 - Fraction(year, 4)) * Fraction("1.03") ** year)
    options = {"growth": "3%", "increase": "-1/4", "claims": claims, "moment": moment}
    assert_all_give(expected(lambda k: value(k) ** moment), "assurance", BASIS, 90, deferral=1, **options)


def test_lists_of_amounts():
    on_survival, on_death = [-3, -3, 0, 7], [5, 0, 2, 1, 1, 1, 4, 9, 9]
    true = expected(payments(range(0, 8, 2), on_survival.__getitem__))
    true += expected(claim(0, 9, on_death.__getitem__))
    assert_all_give(true, "present_value", BASIS, 90, on_survival=on_survival, on_death=on_death)


BENEFITS = {
    "term": (3, lambda since: claim(max(1, since), 4)),
    "whole-life": (None, lambda since: claim(max(1, since), 9)),
    "pure-endowment": (3, lambda since: payments([8])),
    "endowment": (3, lambda since: lambda k: claim(max(1, since), 4)(k) + payments([8])(k)),
    "annuity": (3, lambda since: payments(range(2 * max(1, since), 8, 2))),
}


@pytest.mark.parametrize("contract", BENEFITS)
def test_premiums_reserves_and_variances(contract):
    term, benefit = BENEFITS[contract]
    options = {"contract": contract, "deferral": 1}
    assert_all_give(variance_of(benefit(0)), "variance", BASIS, 90, term, **options)
    rate = expected(benefit(0)) / expected(payments([0, 2]))
    assert_all_give(rate, "premium", BASIS, 90, term, premium_term=2, **options)
    for t in range(5):
        owed = expected(benefit(t), 2 * t) - rate * expected(payments(range(2 * t, 4, 2)), 2 * t)
        assert_all_give(owed / HALF_YEAR ** (2 * t), "reserve", BASIS, 90, t, term, premium_term=2, **options)


def test_the_variance_on_two_lives():
    value = payments(range(1, 8))
    moments = [expected(lambda j, n=n: expected(lambda k: value(max(j, k - 4)) ** n, 4)) for n in (1, 2)]
    options = {"status": "last-survivor", "contract": "annuity", "frequency": 2, "timing": "arrears"}
    assert_all_give((moments[1] - moments[0] ** 2) / 4, "joint_variance", BASIS, [90, 92], 3.5, **options)


@pytest.mark.parametrize(
    ("basis", "age", "term", "contract"),
    [
        (BASIS, 90, 1, "annuity"),
        (BASIS, 90, 1, "endowment"),
        (BASIS, 96, None, "whole-life"),
        (BASIS, 93, 1, "term"),
        (Basis(STANDARD), 40, 10, "endowment"),
    ],
)
def test_a_certain_value_has_no_variance(basis, age, term, contract):
    assert_all_give(Fraction(0), "variance", basis, age, term, contract=contract)


@pytest.mark.parametrize("contract", ["term", "annuity"])
def test_no_reserve_builds_up_where_each_premium_buys_its_own_year(contract):
    basis = Basis("constant:mu=0.1", "5%")
    assert_all_give(Fraction(0), "reserve", basis, 40, 3, 10, contract=contract, premium_term=10)


@pytest.mark.parametrize("frequency", [1, 12, math.inf])
def test_no_reserve_builds_up_while_a_table_keeps_its_rate(frequency):
    basis = Basis(LifeTable(["0.001", *["0.002"] * 4, "0.003", 1], start=30), "4%")
    options = {"contract": "term", "frequency": frequency}
    assert_all_give(Fraction(0), "reserve", basis, 31.5, 1, 3, **options)
    assert (fast.reserve(basis, [30.5, 31, 32.5], 1, [3, 5, 3], **options) > 1e-5).all()


def test_amounts_that_cancel_exactly_are_worth_nothing():
    lists = {"on_survival": [-(HALF_YEAR**2)], "on_death": [10]}
    assert references.present_value(BASIS, 90, **lists) == 0
    assert 0 in certify.present_value(BASIS, 90, **lists)


def test_annuities_certain_by_rate():
    options = {"interest": BASIS.interest, "term": 2.25, "frequency": 2}
    assert_all_give(sum(HALF_YEAR**j for j in range(5)) / 2, "annuity_certain", **options)
    assert_all_give(
        sum(HALF_YEAR**j for j in range(1, 5)) / 2, "annuity_certain", timing="arrears", **options
    )
    assert_all_give(Fraction(20), "annuity_certain", interest="5%", timing="arrears")


def test_a_guaranteed_pension_on_the_standard_model():
    basis = Basis(STANDARD, "5%")
    assert str(certify.annuity(basis, 65, frequency=12, guaranteed=10, digits=15)) == "13.3790617475249"


def test_a_growth_without_its_percent_sign_is_refused(capsys):
    assert run(f"value annuity --law {STANDARD} --interest 5% --age 65 --growth 2".split()) == 2
    assert "--growth must be a percentage" in capsys.readouterr().err


def test_growth_at_a_force_of_interest_is_growth_at_its_rate():
    with mp.workdps(30):
        by_force = references.annuity(Basis(STANDARD, delta=0), 60, growth="2%")
        assert mp.almosteq(by_force, references.annuity(Basis(STANDARD, "-1/51"), 60))


@pytest.mark.parametrize(
    ("name", "arguments", "options", "message"),
    [
        ("annuity", (90,), {"growth": -1}, "growth must be above -100%"),
        ("annuity", (90,), {"guaranteed": -1}, "guaranteed must be at least 0"),
        ("premium", (90, 3), {"contract": "whole-life"}, "give premium_term"),
        ("premium", (90,), {"contract": "pure-endowment"}, "needs a term"),
        ("premium", (90,), {"contract": "annuity"}, "needs a deferral"),
        ("premium", (90, 3), {"premium_term": 4}, "at most 3, when the contract ends"),
        ("premium", (90, 3), {"premium_term": 1.5}, "whole number of payment periods"),
        ("reserve", (90, 5, 3), {"deferral": 1}, "duration must be at most"),
        ("reserve", (90, 8), {"premium_term": 2}, "age must be less than 97"),
    ],
)
def test_a_bad_number_is_refused_or_gives_nan(name, arguments, options, message):
    for package in (references, certify):
        with pytest.raises(InputError, match=message):
            getattr(package, name)(BASIS, *arguments, **options)
    assert np.isnan(getattr(fast, name)(BASIS, *arguments, **options))


@pytest.mark.parametrize("package", [references, certify, fast], ids=lambda package: package.__name__)
def test_bad_options_are_refused(package):
    for call, message in [
        (lambda: package.assurance(BASIS, 90, claims="mid"), "claims must be one of"),
        (lambda: package.premium(BASIS, 90, contract="wholelife"), "did you mean whole-life"),
        (lambda: package.present_value(BASIS, 90), "give the amounts"),
        (lambda: package.present_value(BASIS, 90, on_death=1000), "must be a list"),
        (lambda: package.present_value(BASIS, 90, on_death=["1", "000"]), "not 1,000"),
        (lambda: package.variance(BASIS, 90, timing="arrears"), "timing belongs to an annuity"),
        (lambda: package.annuity_certain(term=10), "give either interest"),
    ]:
        with pytest.raises(InputError, match=message):
            call()


def test_growth_that_outruns_interest_and_mortality_has_no_value():
    basis = Basis("constant:mu=0.02", "3%")
    for package in (references, certify):
        with pytest.raises(InputError, match="diverges"):
            package.annuity(basis, 40, growth="6%")
    assert np.isnan(fast.annuity(basis, 40, growth=[0.04, 0.06])).tolist() == [False, True]
