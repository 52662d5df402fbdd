"""Stored certificates pin the format. Each way of forging or damaging one must be caught."""

import ast
import json
import re
import subprocess
import sys
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from mpmath import iv

import verify.recheck
from verify.cli import run
from verify.recheck import Malformed, recheck, wording
from verify.recheck.certificate import MAX_BYTES, parsed
from verify.recheck.kinds import APPROXIMATIONS, INEQUALITIES
from verify.recheck.numbers import number, written

STORED = Path(__file__).parent / "certificates"
KINDS = [*APPROXIMATIONS, "inequality"]


def stored(kind="woolhouse"):
    return json.loads((STORED / f"{kind}.json").read_text())


def reworded(data):
    """A careful forger makes the words fit the forged data."""
    c = parsed(json.dumps(data).encode())
    statement = wording.statement(c.claim, c.status, c.bound, c.attained, c.tolerance)
    return data | {"statement": statement, "assumptions": wording.assumptions(c.claim)}


def saved(folder, data):
    path = folder / "certificate.json"
    path.write_bytes(data if isinstance(data, bytes) else json.dumps(data).encode())
    return path


def times(text, factor):
    return written(Fraction(text) * Fraction(factor))


@pytest.mark.parametrize("kind", KINDS)
def test_a_stored_certificate_is_confirmed(kind):
    before = iv.prec
    found = recheck(STORED / f"{kind}.json")
    assert (found.verdict, found.status, found.statement) == (
        "confirmed",
        "proved",
        stored(kind)["statement"],
    )
    assert iv.prec == before


def test_every_inequality_keeps_the_words_of_its_stored_certificate():
    found = [parsed(line) for line in (STORED / "inequalities.jsonl").read_bytes().splitlines()]
    assert {c.claim.kind for c in found} == INEQUALITIES.keys()
    for c in found:
        assert c.statement == wording.statement(c.claim, c.status, c.bound, c.attained, c.tolerance)
        assert c.assumptions == wording.assumptions(c.claim)


@pytest.mark.parametrize("kind", KINDS)
def test_smaller_bounds_throughout_are_caught_by_recomputation(kind, tmp_path):
    data = stored(kind)
    limit = times(data["attained"], "0.99")
    data |= {"bound": limit, "tolerance": limit, "attained": None, "witness": None}
    data["boxes"].sort(key=lambda box: -Fraction(box["bound"]))
    for box in data["boxes"]:
        box["bound"] = min(box["bound"], limit, key=Fraction)
    found = recheck(saved(tmp_path, reworded(data)))
    assert found.verdict == "rejected"
    assert "is exceeded within it" in found.problem


def stretch_the_ages(data):
    data["claim"]["ranges"]["age"][1] = "180"
    for box in data["boxes"]:
        box["ranges"]["age"] = [written(2 * Fraction(end) - 20) for end in box["ranges"]["age"]]


def change_a_constant(data):
    data["claim"]["ranges"]["B"] = ["2.8e-6", "2.8e-6"]
    data["witness"]["B"] = "2.8e-6"


FORGERIES = {
    "a smaller bound": (lambda d: d.update(bound=d["attained"]), "above the bound of the whole"),
    "a smaller bound of one box": (lambda d: d["boxes"][0].update(bound="1e-9"), "box 1 .* is exceeded"),
    "a box without a bound": (lambda d: d["boxes"][0].update(bound=None), "box 1 is above"),
    "a dropped box": (lambda d: d["boxes"].pop(3), "do not cover"),
    "no box": (lambda d: d["boxes"].clear(), "do not cover"),
    "a box in place of another": (lambda d: d["boxes"][2].update(d["boxes"][1]), "do not cover"),
    "a wider range": (lambda d: d["claim"]["ranges"].update(age=["20", "100.001"]), "do not cover"),
    "a wider range with wider boxes": (stretch_the_ages, "is exceeded"),
    "a range for a fixed input": (lambda d: d["claim"]["ranges"].update(c=["1.124", "1.13"]), "is exceeded"),
    "another constant": (change_a_constant, "is exceeded"),
    "a constant that only a box changes": (
        lambda d: d["boxes"][0]["ranges"].update(A=[0, 0]),
        "do not cover",
    ),
    "fewer terms": (lambda d: d["claim"]["options"].update(terms=2), "is exceeded"),
    "more attained": (lambda d: d.update(attained=d["bound"]), "witness is below"),
    "more attained than bounded": (lambda d: d.update(attained="1"), "below the value"),
    "another witness": (lambda d: d["witness"].update(age="99"), "witness is below"),
    "a witness outside": (lambda d: d["witness"].update(age="101"), "not in the range"),
    "a witness of nothing": (
        lambda d: d.update(attained=None, tolerance="1"),
        "no value that it attains",
    ),
    "no witness": (lambda d: d.update(witness=None), "does not give each input"),
    "a tolerance not met": (lambda d: d.update(tolerance="1e-6"), "make it refuted"),
    "a false refutation": (lambda d: d.update(tolerance="1", status="refuted"), "make it proved"),
    "not within 1%": (lambda d: d.update(attained=times(d["attained"], "0.9")), "make it undecided"),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_rejected(name, tmp_path):
    forge, problem = FORGERIES[name]
    forge(data := stored())
    found = recheck(saved(tmp_path, reworded(data)))
    assert found.verdict == "rejected"
    assert re.search(problem, found.problem)


@pytest.mark.parametrize("words", [{"statement": "All is well."}, {"assumptions": []}, {"bound": 1e-9}])
def test_words_that_differ_from_the_data_exit_1_and_are_not_repeated(words, tmp_path, capsys):
    assert run(["recheck", str(saved(tmp_path, stored() | words))]) == 1
    assert "All is well" not in capsys.readouterr().out


def test_a_condition_that_fails_is_never_confirmed(tmp_path):
    data = stored("inequality")
    data["claim"]["ranges"]["interest"], data["witness"]["interest"] = ["-0.5", "-0.5"], "-0.5"
    assert recheck(saved(tmp_path, reworded(data))).verdict == "unconfirmed"


def test_without_time_nothing_is_confirmed():
    assert run(["recheck", str(STORED / "woolhouse.json"), "--budget", "0"]) == 1


TEXT = (STORED / "woolhouse.json").read_bytes()
DAMAGES = {
    "empty": (b"", "JSON is damaged"),
    "cut short": (TEXT[:-40], "JSON is damaged at line"),
    "not text": (b"\xff\xfe\x00\xd8", "JSON is damaged"),
    "nested without end": (b"[" * 100_000, "JSON is damaged"),
    "a list": (b"[]", "format_version is missing"),
    "too long": (TEXT + b" " * MAX_BYTES, "at most"),
    "newer": (TEXT.replace(b'"format_version": 1', b'"format_version": 3'), "reads 1 and 2 only"),
    "a repeated key": (TEXT.replace(b'"status"', b'"bound": "0", "status"'), "twice"),
    "code for a number": (TEXT.replace(b'"20"', b"\"__import__('os')\""), "must be a number"),
    "a vast exponent": (TEXT.replace(b'"20"', b'"1e999999999"'), "must be a number"),
    "not a number": (TEXT.replace(b'"20"', b"NaN"), "must be a number"),
    "an unknown claim": (TEXT.replace(b'"woolhouse"', b'"other"'), "no claim is called"),
    "an unknown part": (TEXT.replace(b'"relative"', b'"select": 2, "relative"'), "unknown part"),
    "a vast level": (TEXT.replace(b'"level": 0', b'"level": 99'), "box 1: level must be"),
    "a law outside the lemmas": (TEXT.replace(b'"1.124"', b'"0.9"'), "c must run"),
}


@pytest.mark.parametrize("name", DAMAGES)
def test_a_damaged_file_exits_2_with_one_line(name, tmp_path, capsys):
    content, message = DAMAGES[name]
    assert run(["recheck", str(saved(tmp_path, content))]) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert message in line


def test_a_missing_file_exits_2(tmp_path):
    assert run(["recheck", str(tmp_path / "none.json")]) == run(["recheck", str(tmp_path)]) == 2


def places(data):
    for key in data if isinstance(data, dict) else range(len(data)):
        yield data, key
        if isinstance(data[key], dict | list):
            yield from places(data[key])


@pytest.mark.parametrize("value", [None, True, [], {"a": []}, "1/0"])
def test_a_value_of_the_wrong_type_anywhere_is_no_crash_and_no_confirmation(value, tmp_path):
    data = stored("udd")
    for owner, key in list(places(data)):
        kept, owner[key] = owner[key], value
        if kept is not value and key != "method":
            with suppress(Malformed):
                assert recheck(saved(tmp_path, data)).verdict == "rejected", key
        owner[key] = kept


@given(st.fractions() | st.decimals(-(10**20), 10**20, places=25).map(Fraction))
def test_numbers_are_read_as_written(value):
    assert number(written(value), "value") == value


def test_the_command_runs_without_flint_and_without_the_prover():
    script = (
        "import sys; sys.modules['flint'] = sys.modules['verify.certify'] = None\n"
        "from verify.cli import run; sys.exit(run(sys.argv[1:]))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, "recheck", STORED / "woolhouse.json"], capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert "confirmed" in done.stdout


def test_the_checker_uses_only_intervals_exp_and_log_of_mpmath():
    trees = [ast.parse(path.read_text()) for path in Path(verify.recheck.__file__).parent.glob("*.py")]
    nodes = [node for tree in trees for node in ast.walk(tree)]
    used = {n.attr for n in nodes if isinstance(n, ast.Attribute) and getattr(n.value, "id", None) == "iv"}
    assert used == {"mpf", "prec", "exp", "log"}
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    modules |= {name.name for node in nodes if isinstance(node, ast.Import) for name in node.names}
    outside = {name for name in modules if name.partition(".")[0] not in sys.stdlib_module_names}
    assert {name for name in outside if not name.startswith("verify.recheck")} == {"mpmath.ctx_iv"}
