"""Look-ups in commutation columns give what the general sums give, and they serve the usual policies."""

import math
from unittest import mock

import numpy as np
import pytest

from references import Basis, LifeTable, SelectTable
from references.laws.samples import FRENCH, SELECT_TABLES, STANDARD, TABLES
from verify import fast
from verify.fast import joint_lives, look_ups

SHORT = LifeTable(["0.1", "0", "0", "0.2", "0.999", "0.3"], start=60)
RAGGED = {58: ["0.01"], 59: ["0.02"], 60: ["0.03", "0.04", "0.05"], 62: ["0.1", 1], 65: ["0.2", "0.3"]}
ODD_LAWS = {
    "stops": SHORT,
    "short": SHORT.closed_at(66),
    "short, constant force": SHORT.closed_at(66).assuming("constant-force"),
    "ragged": SelectTable(RAGGED, SHORT.closed_at(66)),
    "ragged, stops": SelectTable(RAGGED, SHORT),
}
USUAL_LAWS = {"Makeham": STANDARD, "French": FRENCH, **TABLES, "select": SELECT_TABLES["udd"]}
LAWS = {**USUAL_LAWS, **ODD_LAWS, "select, Balducci": SELECT_TABLES["balducci"]}
CONTRACTS = ["endowment", "term", "whole-life", "pure-endowment", "annuity"]


def calls(random, size, ages, longest, m):
    """Each function with random policies: whole, real, endless and bad times among them."""

    def times(most, odd=(0, math.inf, -1, math.nan)):
        real = random.uniform(0, most, size)
        kinds = [real, np.floor(real), np.floor(real * min(m, 8)) / min(m, 8), random.choice(odd, size)]
        if m == 12:
            kinds[2] = np.floor(real * 12) / 12
        return np.choose(random.choice(4, size, p=[0.2, 0.35, 0.35, 0.1]), kinds)

    x, n, wait = (
        ages[0] + times(ages[1] - ages[0]),
        times(longest),
        times(longest / 3) * (random.random(size) < 0.5),
    )
    claims, timing = random.choice(["end", "mid-simple"]), random.choice(["advance", "arrears"])
    yield fast.pure_endowment, (x, n), {}
    yield fast.annuity, (x, n), {"frequency": m, "deferral": wait, "timing": timing}
    yield fast.annuity, (x, n), {"frequency": m, "deferral": wait, "timing": timing, "guaranteed": times(9)}
    yield fast.assurance, (x, n), {"frequency": m, "deferral": wait, "claims": claims, "moment": 2}
    yield fast.endowment_assurance, (x, n), {"frequency": m, "claims": claims}
    options = {"frequency": m, "contract": random.choice(CONTRACTS), "deferral": wait, "claims": claims}
    options["premium_term"] = times(longest / 2) if random.random() < 0.5 else None
    n = np.where(options["contract"] == "whole-life" and random.random(size) < 0.9, math.inf, n)
    yield fast.premium, (x, n), options
    yield fast.reserve, (x, times(longest / 2), n), options
    yield fast.reserve, (x, times(longest / 2), n), {"frequency": m}


@pytest.mark.filterwarnings("ignore:invalid value")
@pytest.mark.parametrize("name", LAWS)
def test_against_the_general_sums(name, effort):
    random = np.random.default_rng(list(LAWS).index(name))
    ages, longest = ((57, 68), 7) if name in ODD_LAWS else ((0, 115), 40)
    for m in random.choice([1, 1, 2, 12, math.inf], 2 * effort).tolist():
        basis = Basis(LAWS[name], str(random.choice([0, 0.04, round(random.uniform(-0.1, 0.3), 4)])))
        for function, arguments, options in calls(random, 24 if m > 2 else 80, ages, longest, m):
            got = function(basis, *arguments, **options)
            with mock.patch.object(look_ups, "columns_of", return_value=None):
                true = function(basis, *arguments, **options)
            close = np.abs(got - true) <= np.spacing(np.abs(true))
            for j in np.flatnonzero(~(close | (np.isnan(got) & np.isnan(true)))):
                policy = [a[j] for a in arguments], {k: v[j] if np.ndim(v) else v for k, v in options.items()}
                pytest.fail(f"{function.__name__} at {basis.interest}: {got[j]}, not {true[j]}, for {policy}")


@pytest.mark.parametrize("name", USUAL_LAWS)
@pytest.mark.parametrize("m", [1, 12, math.inf])
def test_usual_policies_need_no_general_sum(name, m):
    random, basis = np.random.default_rng(0), Basis(LAWS[name], "3%")
    ages, terms = random.uniform(0, 65, 500), random.integers(5, 31, 500)
    with mock.patch.object(look_ups, "blockwise", side_effect=AssertionError):
        values = [
            fast.pure_endowment(basis, ages, terms + 0.3),
            fast.annuity(basis, ages, deferral=terms, guaranteed=5, frequency=m),
            fast.assurance(basis, ages, terms + 0.3, frequency=m),
            fast.premium(basis, ages, contract="whole-life", premium_term=terms, frequency=m),
            fast.reserve(basis, ages, terms // 2, terms, frequency=m),
        ]
    assert np.isfinite(values).all()


@pytest.mark.parametrize("name", ["udd", "select", "Makeham"])
def test_whole_numbers_have_the_values_that_they_have_in_a_small_portfolio(name):
    random, basis, size = np.random.default_rng(0), Basis(LAWS[name], "3%"), 40_000
    ages, terms = random.integers(20, 40, size).astype(float), random.integers(1, 20, size)
    durations = random.integers(0, terms + 1)
    ages[1:6] = 30.5, 19, 90, math.nan, -1
    for function, arguments in ((fast.annuity, (ages, terms)), (fast.reserve, (ages, durations, terms))):
        apart = [
            function(basis, *(a[start : start + 5000] for a in arguments)) for start in range(0, size, 5000)
        ]
        np.testing.assert_array_equal(function(basis, *arguments), np.concatenate(apart))


@pytest.mark.parametrize("size", [1, 7, 8, 9, 257])
def test_any_shape_of_portfolio(size):
    basis, ages = Basis(LAWS["udd"], "3%"), np.linspace(20, 60, size)
    table = fast.premium(basis, ages[:, None], [[10, 20]], premium_term=[[[5]]])
    assert table.shape == (1, size, 2)
    assert table[0, :, 1].tolist() == [fast.premium(basis, x, 20, premium_term=5) for x in ages]


def test_a_term_with_more_digits_than_a_float_is_not_rounded():
    basis = Basis(LAWS["udd"], "3%")
    assert (
        fast.annuity(basis, 40, ["10.00000000000000000001", 10]).tolist()
        == fast.annuity(basis, 40, [11, 10]).tolist()
    )


@pytest.mark.parametrize("status", ["joint-life", "last-survivor"])
@pytest.mark.parametrize("m", [1, 12, math.inf])
def test_two_lives_against_the_general_sums(status, m, effort):
    random, size, short = np.random.default_rng(1), 20 * effort, SHORT.closed_at(66)
    ages = [
        random.integers(low, high, size) + random.choice([0, 0.5, 0.3, 0.77], size)
        for low, high in ((59, 68), (90, 107))
    ]
    terms, waits = random.choice([0, 5 / 12, 2.3, 4, math.inf, -1], size), random.choice([0, 0, 1, 0.7], size)
    shared = {"status": status, "other_laws": [TABLES["udd"]], "frequency": m, "deferral": waits}
    for function, interest, options in (
        (fast.joint_annuity, "4%", {}),
        (fast.joint_annuity, "-3%", {"timing": "arrears"}),
        (fast.joint_assurance, "0", {}),
        (fast.joint_assurance, "10%", {"moment": 2, "claims": "mid-compound"}),
    ):
        got = function(Basis(short, interest), ages, terms, **shared, **options)
        with mock.patch.object(joint_lives, "by_tables", return_value=None):
            true = function(Basis(short, interest), ages, terms, **shared, **options)
        np.testing.assert_array_equal(np.isnan(got), np.isnan(true))
        assert not (np.abs(got - true) > np.spacing(true)).any()
    with mock.patch.object(joint_lives, "Group", side_effect=AssertionError):
        usual = [65, random.uniform(20, 90, size)]
        assert (
            fast.joint_assurance(Basis(TABLES["udd"], "3%"), usual, 10.4, status=status, frequency=m) > 0
        ).all()
