"""Certificates that hold their mortality: stored ones pin the format, and a changed rate must be caught."""

import json
import re
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import pytest

from verify.recheck import Malformed, recheck, wording
from verify.recheck.certificate import parsed
from verify.recheck.formulas import tree_of

STORED = Path(__file__).parent / "certificates"


def stored(name):
    return json.loads((STORED / f"{name}.json").read_text())


def rechecked(folder, data, reword=True):
    """A careful forger makes the words, and the fingerprint in them, fit the forged data."""
    if reword:
        c = parsed(json.dumps(data).encode())
        statement = wording.statement(c.claim, c.status, c.bound, c.attained, c.tolerance)
        data = data | {"statement": statement, "assumptions": wording.assumptions(c.claim)}
    (folder / "c.json").write_text(json.dumps(data))
    return recheck(folder / "c.json")


@pytest.mark.parametrize("name", ["table", "select", "formula"])
def test_a_stored_certificate_is_confirmed(name):
    found = recheck(STORED / f"{name}.json")
    assert (found.verdict, found.status, stored(name)["format_version"]) == ("confirmed", "proved", 2)


def set_rate(index, value):
    return lambda mortality: mortality["q"].__setitem__(index, value)


FORGERIES = {
    "a rate that the witness never meets": ("between-ages", set_rate(1, "0.9"), "is exceeded"),
    "a rate of the witness": ("table", set_rate(5, "0.6"), "witness is below|is exceeded"),
    "another assumption": ("table", lambda m: m.update(between="balducci"), "is exceeded"),
    "a select rate": ("select", lambda m: m["select"].update({"91": ["0.03", "0.03"]}), "below|exceeded"),
    "another force": ("formula", lambda m: m["force"][-1].__setitem__(2, "0.003*x^2.5"), "below|exceeded"),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_changed_mortality_is_rejected_by_its_fingerprint_and_then_by_recomputation(name, tmp_path):
    file, forge, problem = FORGERIES[name]
    forge((data := stored(file))["claim"]["mortality"])
    assert "statement in the file" in rechecked(tmp_path, data, reword=False).problem
    found = rechecked(tmp_path, data)
    assert found.verdict == "rejected"
    assert re.search(problem, found.problem)


def test_between_ages_cannot_attain_what_only_its_bounds_reach(tmp_path):
    data = stored("between-ages")
    data["attained"] = str(Fraction(data["bound"]) * Fraction(98, 100))
    assert "witness is below" in rechecked(tmp_path, data).problem


def test_a_condition_that_the_rates_break_is_never_confirmed(tmp_path):
    data = stored("select")
    data["claim"]["mortality"]["select"]["92"] = ["0.02", "0.0199"]
    data |= {"bound": "1", "tolerance": "1", "attained": None, "witness": None}
    data["boxes"] = [{"ranges": {"interest": ["0.02", "0.02"]}, "bound": "1", "level": 0}]
    data["claim"]["ranges"]["interest"] = ["0.02", "0.02"]
    assert rechecked(tmp_path, data).verdict == "unconfirmed"
    data["claim"]["mortality"]["select"]["92"] = ["0.02", "0.02"]
    assert rechecked(tmp_path, data).verdict == "confirmed"


@pytest.mark.parametrize(
    ("name", "damage", "message"),
    [
        ("table", set_rate(2, "1.5"), "from 0 to 1"),
        ("table", set_rate(2, "1"), "none may follow"),
        ("table", lambda m: m["q"].pop(), "stops at age 97"),
        ("table", lambda m: m.update(start=91), "no rate for age 90"),
        ("table", lambda m: m.update(between="any"), "no other claim"),
        ("table", lambda m: m.update(shift=1), "unknown part"),
        ("select", lambda m: m["select"].pop("91"), "no rate for age 91"),
        ("formula", lambda m: m.update(tail=None), "stops at age"),
        ("formula", lambda m: m["force"][0].__setitem__(1, "15.5"), "follow each other"),
    ],
)
def test_damaged_mortality_is_named(name, damage, message, tmp_path):
    damage((data := stored(name))["claim"]["mortality"])
    with pytest.raises(Malformed, match=message):
        rechecked(tmp_path, data, reword=False)


def test_version_1_holds_no_mortality(tmp_path):
    with pytest.raises(Malformed, match="unknown part, 'mortality'"):
        rechecked(tmp_path, stored("table") | {"format_version": 1}, reword=False)


def places(data):
    for key in data if isinstance(data, dict) else range(len(data)):
        yield data, key
        if isinstance(data[key], dict | list):
            yield from places(data[key])


@pytest.mark.parametrize("name", ["select", "formula"])
@pytest.mark.parametrize("value", [None, True, [], {"a": []}, "1/0", -1])
def test_a_value_of_the_wrong_type_in_the_mortality_is_no_crash_and_no_confirmation(name, value, tmp_path):
    data = stored(name)
    for owner, key in list(places(data["claim"]["mortality"])):
        kept, owner[key] = owner[key], value
        if kept != value:
            with suppress(Malformed):
                assert rechecked(tmp_path, data, reword=False).verdict == "rejected", key
        owner[key] = kept


@pytest.mark.parametrize(
    "text", ["", "y", "exp", "exp(x)(x)", "x.e", "()", "2 x", "x//2", "...", "-" * 5000 + "x"]
)
def test_a_force_is_arithmetic_in_x_and_nothing_else(text):
    with pytest.raises(Malformed):
        tree_of(text)
