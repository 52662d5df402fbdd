"""`verify audit`, and the formats that it stores."""

import io
import json
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from tests.audit.made import STANDARD, made
from verify.audit import audit, read_spec, table_of_spec
from verify.cli import run

EXAMPLES, STORED = Path(__file__).parents[2] / "examples", Path(__file__).parent / "stored"
SPEC = ["audit", "--spec", "in/pension_table.toml"]


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "in")
    monkeypatch.chdir(tmp_path)


def test_the_stored_report_is_still_written(capsys):
    """Keys may be added to a format, but none may go or change."""

    def holds(new, old):
        if isinstance(old, dict):
            return all(holds(new[key], value) for key, value in old.items())
        if isinstance(old, list):
            return len(new) == len(old) and all(map(holds, new, old))
        return new == old

    assert run([*SPEC, "--age", "62..66", "--format", "json"]) == 1
    assert holds(
        json.loads(capsys.readouterr().out), json.loads((STORED / "report_v1.json").read_text("utf-8"))
    )


def test_the_stored_spec_is_still_read():
    assert table_of_spec(STORED / "spec_v1.toml").samefile(EXAMPLES / "pension_table.csv")
    result = audit(spec=STORED / "spec_v1.toml")
    assert ([cell.label for cell in result.wrong], result.findings) == (["lx at age 63", "äx at age 68"], [])


def test_a_saved_spec_repeats_the_audit_from_anywhere(monkeypatch):
    assert run(["audit", "in/pension_table.csv", "--save-spec", "specs/saved.toml"]) == 1
    first = audit("in/pension_table.csv")
    monkeypatch.chdir("in")
    spec = read_spec("../specs/saved.toml")
    assert (spec.interest, spec.columns["Ax"]) == ("4%", "assurance(scale=1000)")
    assert audit(spec=spec).cells == first.cells


def test_the_corrected_copy_passes():
    assert run([*SPEC, "--corrected", "mended.csv"]) == 1
    assert "\n72,80982,30.12,9.9264,618.22,0.41620\n" in Path("mended.csv").read_text("utf-8")
    assert run([*SPEC, "mended.csv", "--column", "Ax=1000Ax"]) == 0


def test_the_marked_workbook():
    assert run([*SPEC, "--out", "marked.xlsx"]) == 1
    sheet = openpyxl.load_workbook("marked.xlsx").worksheets[0]
    comments = [cell.comment.text for row in sheet.iter_rows() for cell in row if cell.comment]
    assert len(comments) == 4
    assert "transposed digits" in comments[0]


@pytest.mark.parametrize("format", ["text", "markdown", "csv", "junit", "html"])
def test_every_format_shows_the_slip(format, capsys):
    assert run([*SPEC, "--format", format]) == 1
    assert "transposed digits (37 for 73)" in capsys.readouterr().out


def test_standard_input_and_an_audit_that_checks_nothing(monkeypatch, capsys):
    for options, status, words in (["--law", STANDARD], 0, "No fault found"), ([], 1, "NOT CHECKED"):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(made({"qx": 6}).text())))
        assert run(["audit", "-", *options]) == status
        assert words in capsys.readouterr().out


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--law", STANDARD, "--fit", "makeham"], "give --law or --fit, not both"),
        (["--column", "Axx=assurance"], "(did you mean Ax?)"),
        (["--column", "Ax=asurance"], "(did you mean assurance?)"),
        (["--column", "Ax"], "--column must be HEADER=QUANTITY"),
        (["--rounded", "omega"], "--rounded must be one of all, A, B, c"),
        (["--age", "70..60"], "--age must run from low to high"),
        (["--interest", "4"], "such as 5% or 0.05"),
        (["--radix", "0"], "--radix must be greater than 0"),
        (["--corrected", "in/pension_table.csv"], "is an input of this run"),
        (["--save-spec", "in/pension_table.csv"], "is an input of this run"),
        (["--corrected", "a.csv", "--out", "a.csv"], "the same file"),
        (["--format", "xlsx"], "needs --out"),
    ],
)
def test_bad_options(options, message, capsys):
    assert run([*SPEC, *options]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format_version = 2", "format_version 2 is newer than 1"),
        ('law = "demoivre:omega=90"', "must say format_version = 1"),
        ('format_version = 1\nintrest = "4%"', "(did you mean interest?)"),
        ("format_version = 1\nlaw = [1]", "law must be text"),
        ("format_version = 1\nlaw =", "Invalid value"),
        ("format_version = 1", "name a FILE to audit"),
    ],
)
def test_bad_specs(text, message, capsys):
    Path("bad.toml").write_text(text)
    assert run(["audit", "--spec", "bad.toml"]) == 2
    assert message in capsys.readouterr().err


def test_a_small_audit_loads_no_heavy_library():
    script = f"import sys, verify.cli; verify.cli.run({SPEC}); sys.exit(str(sorted(sys.modules)))"
    environment = {"PYTHONPATH": str(EXAMPLES.parent), "PYTHONIOENCODING": "utf-8"}
    loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, env=environment
    ).stderr.decode()
    assert "'verify.audit.truth.stated'" in loaded
    assert not [name for name in ("numpy", "scipy", "numba", "pandas", "openpyxl") if f"'{name}'" in loaded]


@pytest.mark.parametrize("refused", ["mended.xls", "in/pension_table.csv"])
def test_a_refused_output_costs_no_other(refused, capsys):
    assert run([*SPEC, "--corrected", refused, "--save-spec", "saved.toml"]) == 2
    printed = capsys.readouterr()
    assert "transposed digits" in printed.out
    assert "(written: the report, the spec)" in printed.err
    assert sorted(path.name for path in Path().iterdir()) == ["in", "saved.toml"]


@pytest.mark.parametrize("format", ["text", "junit", "html", "json"])
def test_columns_of_text_are_shown_and_not_counted(format, capsys):
    top, *rows = made({"qx": 6}, ages=range(60, 70)).text().decode().splitlines()
    lines = [f"{top},class,remarks,lx,other", *(f"{row},M,note 12,lost,0.O12" for row in rows)]
    Path("words.csv").write_text("\n".join(lines))
    result = audit("words.csv", law=STANDARD)
    sizes = {column.header: len(column.cells) for column in result.tables[0].columns}
    assert sizes == {"qx": 10, "class": 0, "remarks": 0, "lx": 10, "other": 10}
    assert run(["audit", "words.csv", "--law", STANDARD, "--format", format]) == 0
    assert ("remarks" in capsys.readouterr().out) == (format != "junit")
