"""Several files or a folder in one audit, and the sharing of tables among processes."""

import csv
import io
import json
import runpy
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest

from verify.audit import audit, audit_files, sharing
from verify.audit.copies import mended_copy
from verify.cli import run
from verify.report import render

LAW = ["--law", "demoivre:omega=100"]
EXAMPLES = Path(__file__).parents[2] / "examples"


def rates(slip=False):
    return "x,qx\n50,0.02000\n" + f"60,{'0.05200' if slip else '0.02500'}\n"


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()
    for name, text in {"sound.csv": rates(), "slip.csv": rates(slip=True), "notes.md": "Words."}.items():
        Path("in", name).write_text(text)


def with_a_spec():
    Path("in/basis.csv").write_text("x,qx\n50,0.1\n51,0.2\n52,1\n")
    Path("in/named.csv").write_text("x,px\n50,0.9\n51,0.8\n")
    Path("in/own.toml").write_text('format_version = 1\nfile = "named.csv"\nlaw = "basis.csv"\n')


def test_one_summary_and_the_json_of_each_file(capsys):
    assert run(["audit", "in", *LAW]) == 1
    text = capsys.readouterr().out
    assert "FAULTS in 1 of 2 files: 1 wrong cell. Checked all 4 cells: 3 ok, 1 wrong." in text
    assert "Not taken for tables: in/notes.md." in text
    run(["audit", "in/sound.csv", "in/slip.csv", "./in/slip.csv", *LAW, "--format", "json"])
    both = json.loads(capsys.readouterr().out)
    run(["audit", "in/slip.csv", *LAW, "--format", "json"])
    alone = json.loads(capsys.readouterr().out)
    assert alone.pop("reproduce")["checksums"].items() < both["reproduce"]["checksums"].items()
    assert (both["passed"], both["summary"]["ok"], both["files"][1:]) == (False, 3, [alone])


def test_every_format_names_the_faulty_file(capsys):
    def written(format):
        assert run(["audit", "in", *LAW, "--format", format]) == 1
        return capsys.readouterr().out

    rows = csv.DictReader(io.StringIO(written("csv")))
    assert [row["source"] for row in rows if row["verdict"] == "wrong"] == ["in/slip.csv"]
    failed = ElementTree.fromstring(written("junit")).findall(".//failure/..")
    assert [case.get("classname") for case in failed] == ["in/slip.csv"]
    assert all("transposed digits" in written(format) for format in ("html", "markdown"))
    assert run(["audit", "in", *LAW, "--out", "marked.xlsx"]) == 1
    book = openpyxl.load_workbook("marked.xlsx")
    assert [sheet.title for sheet in book if any(c.comment for row in sheet for c in row)] == ["slip.csv"]


def test_what_a_spec_names_is_not_audited_twice():
    with_a_spec()
    outcomes = {Path(each.source).name: each.passed for each in audit_files("in").audits}
    assert outcomes == {"named.csv": True, "slip.csv": False, "sound.csv": False}
    assert run(["report", "--audits", "in", "--out", "site"]) == 0
    pages = {"index.html", "own.html", "slip.csv.html", "sound.csv.html"}
    assert {page.name for page in Path("site").glob("*.html")} == pages


def test_the_basis_in_a_folder_is_no_table_to_audit():
    with_a_spec()
    Path("in/own.toml").unlink()
    sources = [Path(each.source).name for each in audit_files("in", law="in/basis.csv").audits]
    assert sources == ["named.csv", "slip.csv", "sound.csv"]


def test_reports_written_into_the_folder_are_not_audited():
    for _ in range(2):
        assert run(["report", "--audits", "in", "--out", "in"]) == 0
    assert len(list(Path("in").glob("*.html"))) == 3


def test_a_file_that_cannot_be_read_stops_no_other(capsys):
    Path("in/readme.txt").write_text("Only words.")
    assert run(["audit", "in", *LAW]) == 2
    printed = capsys.readouterr()
    assert "transposed digits" in printed.out
    assert all("cannot read in/readme.txt" in stream for stream in printed)
    assert run(["report", "--audits", "in", "--out", "site"]) == 0
    assert "NOT AUDITED: cannot read" in Path("site/index.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["in", "--corrected", "mended.csv"], "--corrected takes one FILE"),
        (["in", "--column", "qxx=px"], "(did you mean qx?)"),
        (["in", "--out", "in/sound.csv"], "is an input of this run"),
        (["in/sound.csv", "-"], "standard input can only be audited alone"),
        (["in", "--law", "nowhere.csv"], "nowhere.csv"),
        (["."], "holds no table and no spec"),
    ],
)
def test_refusals(arguments, message, capsys):
    assert run(["audit", *arguments]) == 2
    assert message in capsys.readouterr().err
    assert Path("in/sound.csv").read_text() == rates()


def by_year():
    """Five tables in one file, each with a slip, and the file of their basis."""
    Path("basis.csv").write_text("x,lx\n" + "".join(f"{age},{100 - age}\n" for age in range(101)))
    rows = (
        f"{year},{age},{1 / (100 - age) + 0.01 * (age == year - 1945):.5f}\n"
        for year in range(2000, 2005)
        for age in range(50, 70)
    )
    Path("years.csv").write_text("Year,Age,qx\n" + "".join(rows))
    return audit("years.csv", law="basis.csv")


def test_the_result_does_not_depend_on_the_jobs(monkeypatch):
    alone, shown, sent, packed = by_year(), [], [], sharing._packed
    monkeypatch.setattr(sharing, "_WORTH_WORKERS", 0)
    monkeypatch.setattr(sharing, "_packed", lambda task: sent.append(task) or packed(task))
    shared = audit("years.csv", law="basis.csv", jobs=2, progress=lambda *counts: shown.append(counts))
    assert (len(alone.wrong), len(sent), shown[-1]) == (5, 2, (200, 200))
    assert render(shared, "json") == render(alone, "json")
    assert mended_copy("years.csv", shared) == mended_copy("years.csv", alone)


def test_the_workers_of_a_scheduler_need_no_file(monkeypatch):
    from distributed import LocalCluster

    alone, packed = by_year(), sharing._packed

    def without_the_basis(task):
        ready = packed(task)
        Path("basis.csv").unlink(missing_ok=True)
        return ready

    monkeypatch.setattr(sharing, "_packed", without_the_basis)
    size = {"n_workers": 1, "threads_per_worker": 1, "processes": False, "protocol": "tcp"}
    with LocalCluster(host="127.0.0.1", dashboard_address="127.0.0.1:0", silence_logs=50, **size) as cluster:
        (shared,) = audit_files(["years.csv"], law="basis.csv", scheduler=cluster.scheduler_address).audits
    assert not Path("basis.csv").exists()
    assert render(shared, "json") == render(alone, "json")


def test_the_shipped_examples_are_what_their_scripts_write(monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLES)
    made = runpy.run_path(str(EXAMPLES / "make_annuity_factors.py"))["files"]()
    made["national_table.csv"] = runpy.run_path(str(EXAMPLES / "make_national_table.py"))["rows"]()
    for name, rows in made.items():
        assert list(csv.reader((EXAMPLES / name).read_text("utf-8").splitlines())) == rows
