"""A user's function on the user's own basis."""

import json
import math
import signal
import sys
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest

import references
from references import Basis
from references.errors import InputError
from references.laws.table import LifeTable
from verify.cli import run
from verify.crosscheck import assert_accurate, check_model, crosscheck
from verify.report import render

RATES = {age: round(0.02 * 1.17 ** (age - 80), 5) for age in range(80, 100)} | {100: 1}
LAW = "table:q=" + ";".join(map(str, RATES.values())) + ",start=80"
BASIS = Basis(LAW, "4%")
GRID = {"age": (82, 88), "term": (1, 5), "step": 1}


def endowment(age, years, interest=0.04):
    return math.prod((1 - RATES.get(x, 1)) / (1 + interest) for x in range(age, age + years))


def due(age, term, deferral=0, interest=0.04):
    return sum(endowment(age, deferral + k, interest) for k in range(min(term, 25)))


def woolhouse(age, term, deferral, frequency):
    ends = endowment(age, deferral) - endowment(age, deferral + min(term, 25))
    return due(age, term, deferral) - (frequency - 1) / (2 * frequency) * ends


def badly_deferred(age, deferral, frequency):
    """The correction of an immediate annuity, though the payments may never begin."""
    return due(age, 25, deferral) - (frequency - 1) / (2 * frequency)


def three_terms(age, frequency):
    force = -math.log((1 - RATES[age - 1]) * (1 - RATES[age])) / 2
    return woolhouse(age, 25, 0, frequency) - (1 - frequency**-2) / 12 * (math.log(1.04) + force)


def words(result, format="text"):
    return " ".join(render(result, format).split())


@pytest.fixture
def command(monkeypatch, capsys):
    def called(model, line):
        monkeypatch.setitem(sys.modules, "users", SimpleNamespace(f=model))
        status = run(["crosscheck", "--against", "users:f", "--jobs", "1", *line.replace("LAW", LAW).split()])
        return status, capsys.readouterr()

    return called


def test_every_point_of_the_grid_is_tried_once_with_the_arguments_named():
    calls = []

    def model(term, age, unrelated="mine"):
        calls.append((age, term, unrelated))
        return due(age, term)

    result = check_model(model, "annuity", BASIS, **GRID)
    assert (result.passed, result.points, result.seed) == (True, 35, None)
    assert calls == [(age, term, "mine") for age in range(82, 89) for term in range(1, 6)]


def test_one_wrong_point_is_found_and_placed():
    result = check_model(
        lambda age, term: due(age, term) + 1e-8 * (age == 85) * (term == 4), "annuity", BASIS, **GRID
    )
    assert (result.broken, result.explanation) == (1, None)
    assert result.first.input == {"age": 85, "term": 4}
    assert result.where == "at every point with age 85 and term 4"
    outcomes = {(r, c): p.outcome for r, row in enumerate(result.map.patches) for c, p in enumerate(row)}
    assert [at for at, outcome in outcomes.items() if outcome != "kept"] == [(3, 3)]
    assert words(result, "html").count('class="shade') == 1


@pytest.mark.parametrize(
    ("allowed", "broken"),
    [
        ({"tolerance": 1.5e-6}, 28),
        ({"tolerance": 5e-6}, 0),
        ({"relative_tolerance": 1.5e-6}, 0),
        ({"tolerance": "0.00015%"}, 0),
        ({"relative_tolerance": 5e-7}, 35),
        ({"relative_tolerance": 5e-7, "tolerance": 1.5e-6}, 28),
        ({"ulp": 1e6}, 35),
    ],
)
def test_tolerances(allowed, broken):
    result = check_model(lambda age, term: due(age, term) * (1 + 1e-6), "annuity", BASIS, **GRID, **allowed)
    assert result.broken == broken


def test_a_function_of_arrays_only():
    def model(age, term):
        if (age.astype(int) == 88).any():
            raise NotImplementedError
        return np.array([due(x, n) for x, n in zip(age.tolist(), term.tolist(), strict=True)])

    result = check_model(model, "annuity", BASIS, **GRID)
    assert (result.passed, result.points, result.skipped) == (True, 30, 5)


def test_skipped_points_never_pass():
    def declining(**_):
        raise NotImplementedError

    result = check_model(declining, "annuity", BASIS, **GRID)
    assert (result.status, result.passed, result.points, result.skipped) == ("unchecked", False, 0, 35)
    assert "skipped 35 points" in words(result)
    hunted = crosscheck("prym_q", against=lambda lam, k: declining(), points=3, regions=["life tables"])
    assert (hunted.passed, hunted.functions[0].status, hunted.functions[0].points) == (False, "unchecked", 0)


@pytest.mark.parametrize(
    ("model", "function", "stated", "title"),
    [
        (woolhouse, "annuity", {"term": (1, 4), "deferral": [0, 2]}, "Woolhouse's formula with two terms"),
        (three_terms, "annuity", {}, "Woolhouse's three terms, and the force as -ln(p(x-1) p(x))/2"),
        (lambda age: due(age, 25) - 13 / 24, "annuity", {}, "Woolhouse's formula with two terms, in arrears"),
        (lambda age: due(age, 25) - 1, "annuity", {"frequency": 1}, "payment in arrears"),
        (lambda age: due(age, 25), "annuity", {}, "the value with frequency 1"),
        (lambda age: due(age + 1, 25), "annuity", {"frequency": 1}, "the value with the age one year more"),
        (
            lambda age: 1.04**0.5 * (1 - 0.04 / 1.04 * due(age, 25)),
            "assurance",
            {"frequency": "inf"},
            "claims paid in the middle of the year",
        ),
        (
            lambda age: references.annuity(
                Basis(LifeTable(list(map(str, RATES.values())), start=80, assumption="balducci"), "4%"),
                age,
                2,
                frequency=4,
            ),
            "annuity",
            {"frequency": 4, "term": 2},
            "Balducci's assumption within each year",
        ),
    ],
)
def test_a_convention_is_named(model, function, stated, title):
    result = check_model(model, function, BASIS, age=range(83, 87), step=1, **{"frequency": 12, **stated})
    assert (result.explanation.title, result.explanation.where) == (title, None)
    assert (result.passed, result.unexplained) == (False, 0)


def test_no_convention_is_named_for_merely_being_near():
    def model(age, term):
        return due(age, term) + 0.1

    assert (
        check_model(model, "annuity", BASIS, age=(82, 88), term=5, step=1, tolerance=0.09).explanation is None
    )


def test_a_fault_heads_the_report_before_the_convention_and_exceptions():
    def model(age, deferral, frequency):
        return badly_deferred(age, deferral, frequency) if age < 90 else {}[age]

    result = check_model(model, "annuity", BASIS, age=(85, 90), deferral=(0, 6), frequency=12, step=1)
    assert (result.explanation.method, result.explanation.where) == (
        "woolhouse-2",
        "at every point with deferral 0",
    )
    assert result.first.input == {"age": 89, "deferral": 6, "frequency": 12}
    report = words(result)
    assert report.index("age 89, deferral 6") < report.index("KeyError") < report.index("Woolhouse")


def test_a_convention_is_told_from_a_fault_point_by_point():
    def model(age, term, frequency):
        return woolhouse(age, term, 0, frequency) + (age + term > 90)

    result = check_model(model, "annuity", BASIS, **GRID, frequency=12)
    assert (result.explanation.points, result.unexplained) == (29, 6)


def test_a_model_can_be_held_to_its_convention():
    stated = {"age": (85, 88), "deferral": (0, 3), "frequency": 12, "step": 1, "assumption": "woolhouse-2"}
    assert check_model(woolhouse, "annuity", BASIS, **stated).passed
    result = check_model(badly_deferred, "annuity", BASIS, **stated)
    assert result.where == "at every point with deferral 1 to 3"


def test_a_hunt_stays_in_its_ranges_and_climbs():
    basis, seen = Basis("demoivre:omega=100"), []

    def model(age):
        seen.append(age)
        return (100 - age) / 2 + 1e-6 / (abs(age - 47.321) + 0.01)

    result = check_model(model, "life_expectancy", basis, age=(20, 90), points=200)
    assert (min(seen), max(seen)) == (20, 90)
    assert sum(isinstance(age, int) for age in seen) > 40
    assert abs(result.first.input["age"] - 47.321) < 0.05


def test_a_hunt_says_if_only_fractions_fail():
    result = check_model(due, "annuity", BASIS, age=(82, 88), term=2, points=20)
    assert result.broken == result.not_finite > 0
    assert "give --step 1" in words(result)


def test_a_quantity_of_several_numbers_is_refused():
    with pytest.raises(InputError, match="must be a finite real number"):
        check_model(lambda: 1, "annuity_decomposition", Basis("demoivre:omega=100", "4%"), age=40)


def test_points_outside_the_table_are_not_judged():
    result = check_model(due, "annuity", BASIS, age=(78, 81), term=2, step=1)
    assert (result.passed, result.points, result.refused) == (True, 2, 2)
    with pytest.raises(InputError, match="none of the points"):
        check_model(due, "annuity", BASIS, age=(20, 30), step=1)


def test_an_interrupted_check_is_partial():
    result = check_model(
        due, "annuity", BASIS, **GRID, progress=lambda *_: signal.raise_signal(signal.SIGINT)
    )
    assert (result.partial, result.passed) == (True, False)


def test_assert_accurate():
    assert_accurate(due, "annuity", basis=BASIS, **GRID, tolerance=1e-12)
    with pytest.raises(AssertionError, match="Woolhouse's formula with two terms"):
        assert_accurate(woolhouse, "annuity", basis=BASIS, **GRID, frequency=12)


def test_our_own_twin_is_the_default_model():
    assert check_model(None, "survival", BASIS, age=[85, Fraction(171, 2)], term=[1, 4], ulp=4).passed


def test_the_command(command):
    def model(age, interest, timing, term):
        print("working")
        return due(age, 25, interest=interest) + (age == 84) * interest

    line = "annuity --law LAW --interest 1%..3% --age 80..88:4 --timing=advance --step 1 --format json"
    status, output = command(model, line)
    (found,) = json.loads(output.out)["functions"]
    assert (status, found["points"], found["broken"]) == (1, 9, 3)
    assert found["worst_input"] == {"age": 84, "interest": 0.03, "timing": "advance", "term": "inf"}


@pytest.mark.parametrize("format", ["text", "markdown", "html", "csv", "junit", "json"])
@pytest.mark.parametrize("model", [due, lambda: math.nan, lambda age: "<b>", lambda age: age])
def test_every_format(command, model, format):
    status, output = command(model, f"annuity --law LAW --interest 4% --age 81,82 --term 3 --format {format}")
    assert status == (0 if model is due else 1)
    assert "81" in output.out
    assert format != "html" or "<b>" not in output.out


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("annuity --age 80", "give --law"),
        ("annuity --law LAW --age 80", "--interest is needed"),
        ("annuity --law LAW --interest 4%", "needs age"),
        ("annuity --law LAW --interest 4% --age 90..80", "from low to high"),
        ("annuity --law LAW --interest 4% --age 80..90 --step 1e-9", "take a larger step"),
        ("annuity --law LAW --interest 4% --age 80 --deferal 2", "did you mean --deferral"),
        ("annuity --law LAW --interest 4% --age 80 --moment 2", "an argument of annuity"),
        ("annuity --law LAW --interest 4% --age 80 --frequency", "needs a value"),
        ("annuity --law LAW --interest 4% --age 80 --tolerance 0", "greater than 0"),
        ("annuity --law LAW --interest 4% --age 80 --region select", "our own regions"),
        ("annuity --law LAW --interest 4% --age 80 --assumption woolhouse", "woolhouse-2"),
        ("annuity --law LAW --interest 4% --age 80", "needs an argument x"),
    ],
)
def test_bad_input(command, line, message):
    status, output = command(lambda x: 1, line)
    assert status == 2
    assert message in output.err
