import json
import subprocess
import sys
from dataclasses import replace

import pytest
from mpmath import mp

from references import prym_q
from references.papers.claims import Equal
from references.papers.index import formulas
from verify.cli import COMMANDS, run
from verify.papers import checking

LAW = "--law makeham:A=0.00022,B=2.7e-6,c=1.124"
ANNUITY = f"value annuity {LAW} --interest 5% --age 65"


def test_value(capsys):
    assert run(f"{ANNUITY} --frequency inf --digits 20".split()) == 0
    assert "\n13.045257302557961612\n" in capsys.readouterr().out


@pytest.mark.parametrize(
    "changed", ["--interest 0", "--interest -1.5%", "--law makeham:A=-0.001,B=1e-4,c=1.1"]
)
def test_unusual_bases_are_real(changed, capsys):
    assert run(f"{ANNUITY} {changed} --format json".split()) == 0
    assert 5 < float(json.loads(capsys.readouterr().out)["lower"]) < 40


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"{ANNUITY} --law makeham:A=0,B=1e-5,c=0", "c must be greater than 0"),
        (f"{ANNUITY} --law makeham:s=0.99,g=1.5,c=1.1", "g must be greater than 0 and less than 1"),
        (f"{ANNUITY} --age -1", "age must be at least 0"),
        (f"{ANNUITY} --term -1", "term must be at least 0"),
        (f"{ANNUITY} --interest -100%", "--interest must be greater than -100%"),
        (f"{ANNUITY} --interest 5", "such as 5% or 0.05"),
        (f"{ANNUITY} --law constant:mu=0.01 --interest -2%", "diverges"),
        (f"{ANNUITY} --law makham:A=0", "did you mean makeham"),
        (f"{ANNUITY} --digits 0", "--digits"),
        (f"{ANNUITY} --age 1e999999999", "exponent"),
        (f"{ANNUITY} --out x.xlsx", "not xlsx"),
        (f"value annuity {LAW} --age 65", "--interest is needed"),
        ("value anuity", "did you mean annuity"),
        ("papers friedly1918", "did you mean friedli1918"),
        ("crosscheck prym_r", "function must be one of"),
        ("crosscheck prym_q --against no_such_module:f", "--against must be MODULE:CALLABLE"),
        ("odit", "did you mean audit"),
    ],
)
def test_bad_input_gets_one_line(line, message, capsys):
    assert run(line.split()) == 2
    output = capsys.readouterr()
    assert message in output.err
    assert (output.out, output.err.count("\n")) == ("", 1)


@pytest.mark.parametrize("name", COMMANDS)
def test_help(name, capsys):
    assert run([name, "--help"]) == 0
    assert f"Usage: verify {name}" in capsys.readouterr().out


def test_help_loads_nothing_heavy():
    heavy = "{'numpy', 'flint', 'mpmath'} & set(sys.modules)"
    script = f"import sys, verify.cli; verify.cli.run([]); sys.exit(bool({heavy}))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


def test_a_fault_in_a_formula_is_reported_with_its_worst_input(monkeypatch, capsys):
    sound = formulas("friedli1918")["friedli1918.II.12a"]

    def faulty(z, k):
        return Equal(prym_q(z, k + 1) - mp.exp(-z) * z**k, (k + 1) * prym_q(z, k))

    planted = replace(sound, trial=replace(sound.trial, sides=faulty))
    monkeypatch.setattr(checking, "formulas", lambda paper: {planted.id: planted})
    assert run(["papers", "friedli1918", "--jobs", "1", "--format", "json"]) == 1
    (found,) = json.loads(capsys.readouterr().out)["formulas"]
    assert found["status"] == "refuted"
    assert set(found["counter_examples"][0]["point"]) == {"z", "k"}


def test_out_chooses_the_format_and_leaves_nothing_else(tmp_path):
    assert run([*ANNUITY.split(), "--out", str(tmp_path / "new" / "value.json")]) == 0
    (written,) = (tmp_path / "new").iterdir()
    assert json.loads(written.read_text())["format_version"] == 1
