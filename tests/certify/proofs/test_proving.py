"""Statuses, refusals and the command line."""

import json
from fractions import Fraction

import pytest

import references as ref
from references.errors import InputError
from references.papers.index import formulas, papers
from verify.certify.proofs import proof_curves, prove
from verify.cli import run
from verify.recheck import recheck
from verify.recheck.kinds import INEQUALITIES
from verify.report.rendering import FORMATS, render

LAW = "makeham:A=0.00022,B=2.7e-6,c=1.124"
BASIS = ref.Basis(LAW, "5%")
COMMAND = ["certify", "woolhouse", "--law", LAW, "--interest", "5%", "--age", "20..100"]


@pytest.fixture(scope="module")
def sharp():
    return prove("woolhouse", BASIS, age=(20, 100))


def test_a_tolerance_beside_the_largest_error_is_decided(sharp, tmp_path):
    largest = Fraction(float(abs(ref.woolhouse_remainder(BASIS, 100))))
    for factor, status in (("1.000001", "proved"), ("0.999999", "refuted")):
        proof = prove("woolhouse", BASIS, age="20..100", tolerance=largest * Fraction(factor))
        assert proof.status == status
        proof.save(tmp_path / "c.json")
        assert recheck(tmp_path / "c.json").verdict == "confirmed"
    assert sharp.witness["age"] == 100


def test_a_tolerance_that_cannot_be_resolved_is_undecided():
    proof = prove("woolhouse", BASIS, age=100, tolerance=abs(ref.woolhouse_remainder(BASIS, 100)))
    assert (proof.status, proof.reason) == ("undecided", "the method cannot resolve what is left")


def test_without_time_the_rest_is_named_and_what_is_stated_still_holds(tmp_path):
    proof = prove("woolhouse", BASIS, age="20..100", budget=0)
    assert (proof.status, proof.reason) == ("undecided", "the budget of time ran out")
    assert [box.ranges["age"] for box in proof.left] == [(20, 100)]
    assert "What is left" in render(proof)
    proof.save(tmp_path / "c.json")
    found = recheck(tmp_path / "c.json")
    assert (found.verdict, found.status) == ("confirmed", "undecided")


@pytest.mark.parametrize(
    ("kind", "arguments"),
    [
        ("woolhouse", {"frequency": 1}),
        ("udd", {"frequency": 1, "term": "1..9"}),
        ("iff", {"term": 1, "relative": True}),
        ("iff", {"new_interest": "5%"}),
        ("iff", {"new_interest": "0%..9%", "term": "1..3", "terms": 3}),
    ],
)
def test_an_error_that_is_exactly_zero(kind, arguments, tmp_path):
    proof = prove(kind, BASIS, age="20..100", **arguments)
    assert (proof.status, proof.bound, proof.attained) == ("proved", 0, 0)
    proof.save(tmp_path / "c.json")
    assert recheck(tmp_path / "c.json").verdict == "confirmed"


def test_accuracy_rises_where_the_first_quadrature_gives_no_bound():
    proof = prove("rufener1953.schwarz-assurance", "gompertz:B=1e-9,c=1.02", age=50, term=10, order=9)
    assert proof.status == "proved"


@pytest.mark.parametrize(
    ("kind", "arguments"),
    [
        ("friedli1918.II.31", {"age": "60..90", "term": "1..5"}),
        ("friedli1918.II.40", {"age": "80..90"}),
        ("rufener1953.61-chain", {"age": "90..91", "order": 3, "split": [1, 2]}),
        ("rufener1959.jensen-weighted", {"age": "60..70", "other_ages": ["40..50"], "weights": ["1..2"]}),
    ],
)
def test_inequalities_of_each_shape_are_proved_and_confirmed(kind, arguments, tmp_path):
    proof = prove(kind, BASIS, **arguments)
    assert proof.status == "proved"
    assert proof.bound < 1
    proof.save(tmp_path / "c.json")
    assert recheck(tmp_path / "c.json").verdict == "confirmed"


def test_every_inequality_of_the_papers_is_offered_or_has_its_reason():
    known = {name: formula for paper in papers() for name, formula in formulas(paper).items()}
    assert INEQUALITIES.keys() <= known.keys()
    for name, formula in known.items():
        if formula.kind in ("inequality", "bound") and name not in INEQUALITIES:
            with pytest.raises(InputError, match=r"cannot be certified: it (?!is no inequality)"):
                prove(name, BASIS, age=50)


def test_progress_is_reported():
    seen = []
    prove(
        "woolhouse",
        BASIS,
        age="20..100",
        progress=lambda *counts: seen.append(counts),
    )
    assert seen
    assert all(0 <= settled <= boxes for settled, boxes in seen)


@pytest.mark.parametrize(
    ("kind", "basis", "arguments", "message"),
    [
        ("woolhous", BASIS, {}, "did you mean woolhouse"),
        ("rufener1953.85", BASIS, {}, "the inequality must be one of"),
        ("euler", "demoivre:omega=86", {}, "Makeham and Gompertz only"),
        ("fraction", ref.DeMoivre(86), {}, "Makeham and Gompertz only"),
        ("euler", ref.Basis(LAW, select="period=2,factor=0.9"), {}, "selection"),
        ("woolhouse", f"{LAW}..1.13,shift=2", {}, "add the shift"),
        ("woolhouse", f"{LAW},s=0.99", {}, "exactly one of A, s"),
        ("woolhouse", "gompertz:A=0.1,B=1e-5,c=1.1..1.2", {}, "each constant once"),
        ("woolhouse", "makeham:A=0,B=0..1e-5,c=1.1", {}, "B must run from low to high, above 0"),
        ("woolhouse", "makeham:A=0,B=1e-5,c=0.9..1.1", {}, "c must run"),
        ("woolhouse", "makeham:A=0,B=1e-5,c=9", {}, "too large for a proof"),
        ("woolhouse", BASIS, {"age": (60, 50)}, "age must run from low to high"),
        ("woolhouse", BASIS, {"age": "1e-9000/3"}, "decimal places"),
        ("woolhouse", BASIS, {"interest": "0..8"}, "percentage"),
        ("woolhouse", BASIS, {"term": "5..10.5"}, "whole years"),
        ("woolhouse", BASIS, {"terms": 4}, "terms must be 2 to 3"),
        ("woolhouse", BASIS, {"order": 1}, "takes no 'order'"),
        ("woolhouse", BASIS, {"age": "0..9", "force": "estimated"}, "at least 1"),
        ("woolhouse", BASIS, {"tolerance": -1}, "tolerance must be at least 0"),
        ("woolhouse", BASIS, {"tolerance": "1e-900"}, "tolerance has"),
        ("iff", BASIS, {}, "needs term"),
        ("fraction", BASIS, {"interest": "0%..20%", "expansion": "legendre-series"}, "pole .* = 1"),
        ("fraction", BASIS, {"interest": "-20%"}, "delta > -ln c"),
        ("fraction", BASIS, {"expansion": "schloemilch-series"}, "Gompertz"),
        ("rufener1953.58", BASIS, {"term": 10}, "takes no term"),
        ("rufener1953.57", BASIS, {"split": 2}, "split must be at most 1"),
        ("friedli1918.II.27a", BASIS, {"interest": "-2%..5%"}, "not so at age 20, interest -2%"),
        ("rufener1953.57-chain", BASIS, {"split": "2,2", "order": 3}, "at most 3 in sum"),
        ("rufener1959.jensen", BASIS, {}, "needs second_age"),
        ("rufener1959.jensen", BASIS, {"other_ages": "90..110"}, "the two sides are equal"),
        ("rufener1959.jensen", BASIS, {"other_ages": [1, 2, 3, 4]}, "at most 3 lives"),
        ("rufener1959.jensen", BASIS, {"other_ages": 10, "weights": 2}, "takes no second_weight"),
        ("rufener1959.jensen-weighted", BASIS, {"other_ages": "5,10", "weights": 2}, "one weight for each"),
        ("friedli1918.II.49", BASIS, {}, "follows from friedli1918.II.48a"),
        ("woolhouse", BASIS, {"age": "20-100"}, "two dots"),
        ("friedli1918.bound-I", BASIS, {"interest": "0%..15%"}, "delta < ln c"),
    ],
)
def test_refusals(kind, basis, arguments, message):
    with pytest.raises(InputError, match=message):
        prove(kind, basis, **{"age": "20..100", **arguments})


def test_curves_lie_under_the_steps_and_under_friedlis_bounds(sharp):
    curves = proof_curves(sharp, points=9)
    assert [start for start, _, _ in curves.steps[1:]] == [end for _, end, _ in curves.steps[:-1]]
    for age, value, friedli in zip(curves.points, curves.values, curves.friedli["III"], strict=True):
        assert value <= min(bound for start, end, bound in curves.steps if start <= age <= end) < friedli
    assert curves.values[-1] == pytest.approx(float(sharp.attained), rel=1e-3)


@pytest.mark.parametrize("format", [name for name in FORMATS if name not in ("html", "xlsx")])
def test_every_format_holds_the_bound(sharp, format):
    assert (sharp.subject if format == "junit" else sharp.summary()["bound"]) in render(sharp, format)


def test_the_commands(tmp_path, capsys):
    file = str(tmp_path / "c.json")
    assert run([*COMMAND, "--certificate", file, "--format", "json"]) == 0
    data = json.loads(capsys.readouterr().out)
    assert (data["status"], data["witness"]["age"]) == ("proved", "100")
    assert data["bound"] == json.loads((tmp_path / "c.json").read_text())["bound"]
    assert run(["recheck", file]) == 0
    assert run([*COMMAND, "--tolerance", "1e-5"]) == 1
    assert run([*COMMAND, "--budget", "0"]) == 1
    assert run(["certify", "inequality", "friedli1918.II.60d", *COMMAND[2:-1], "90"]) == 0
    assert "margin" in capsys.readouterr().out
    assert run([*COMMAND, "--law", f"{LAW}..1.13", "--select", "period=2,factor=0.9"]) == 2
    assert run([*COMMAND, "--certificate", file, "--out", file]) == 2
    assert run(["recheck", file, "--out", file]) == 2
