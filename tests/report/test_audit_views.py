"""What the reports of an audit say, on results that are set up by hand and on real audits."""

import csv
import io
import json
import re
from dataclasses import replace
from pathlib import Path

import pytest

from verify.audit import AuditedCell, AuditedColumn, AuditedTable, AuditResult, Remark, Spec, audit
from verify.audit.result import LazyCells
from verify.cli import run
from verify.report import render
from verify.report.views.audit.headings import shortened
from verify.report.views.audit.headline import headline

NATIONAL = Path(__file__).parents[2] / "examples" / "national_table.csv"
SCREEN = 45


def cell(age, verdict="ok", column="lx", **more):
    return AuditedCell(
        "", age, None, column, "survivors", str(9000 + age), "1", 5.0, verdict, row=age, **more
    )


def table(*columns, name="", **more):
    made = (
        AuditedColumn(cells[0].column, j, "survivors", "", "whole numbers", cells)
        for j, cells in enumerate(columns)
    )
    return AuditedTable(name, "a law", "x", ("",) * len(columns[0]), tuple(made), **more)


def result(*tables, **choices):
    return AuditResult("t.csv", "", tables, Spec(**choices))


def with_unchecked(count, of=100, column="lx"):
    return [cell(age, "unchecked" if age < count else "ok", column, cause="why") for age in range(of)]


@pytest.mark.parametrize(
    ("columns", "least", "expected"),
    [
        ([with_unchecked(0)], None, "No fault found. Checked all 100 cells: 100 ok."),
        ([with_unchecked(9)], "91%", "No fault found. Checked 91 of 100 cells (91%): 91 ok."),
        ([with_unchecked(10)], None, "PARTLY CHECKED: no cell that could be checked is wrong. Checked 90 of"),
        ([with_unchecked(0), with_unchecked(1, 1, "mx")], None, "PARTLY CHECKED.*checked in column mx."),
        ([with_unchecked(9)], "92%", "TOO LITTLE CHECKED. Checked 91 .* --min-checked asks for 92%."),
        ([with_unchecked(100)], None, "NOT CHECKED"),
    ],
)
def test_the_headline_says_how_much_was_checked(columns, least, expected):
    audited = result(table(*columns), min_checked=least)
    assert re.match(expected.replace("(", r"\(").replace(")", r"\)"), headline(audited))
    assert ("<failure" not in render(audited, "junit")) == audited.passed


def test_min_checked_sets_the_exit_status(tmp_path, capsys):
    path = tmp_path / "t.csv"
    path.write_text("x,qx\n50,0.02000\n60,0.02500\n")
    command = ["audit", str(path), "--law", "demoivre:omega=100", "--age", "55.."]
    assert [run(command), run([*command, "--min-checked", "50%"])] == [0, 0]
    assert run([*command, "--min-checked", "51%"]) == 1
    assert "--min-checked asks for 51%" in capsys.readouterr().out


def test_a_sound_file_takes_one_screen_however_many_tables_it_holds():
    def page(number):
        name, rate = f"page {number}", f"{number / 10}%"
        assumed = (
            Remark(name, None, f"interest of {rate}"),
            Remark(name, "lx", "taken as the number living"),
        )
        columns = (with_unchecked(1, 20, header) for header in ("lx", f"ax {rate}"))
        return replace(table(*columns, name=name, assumptions=assumed), basis=f"a law at {rate}")

    text = render(result(*map(page, range(1, 201))))
    assert len(text.splitlines()) <= SCREEN
    assert (
        "200 tables, from page 1 to page 200, each checked against a law at 0.1%, and so on to 20.0%." in text
    )
    assert text.count("taken as the number living") == text.count("interest of") == 1


def test_every_wrong_cell_is_listed_or_leads_to_one_that_is():
    follows = {1: 0, 2: 1, 3: 9, 4: 5, 5: 4, 7: 6}
    cells = [
        cell(age, "wrong", follows_from=(age in follows and f"lx at age {follows[age]}") or None)
        for age in range(8)
    ]
    cells[6] = replace(cells[6], finding=0)
    text = render(result(table([*cells, cell(8), cell(9)], findings=(Remark("", "lx", "a run"),))))
    # 3 follows a cell that is not wrong, and 4 and 5 only each other.
    assert re.findall(r"\b900(\d)\b", text) == ["0", "3", "4", "5"]
    assert "carried into 2 more cells" in text
    assert "lx: a run (2 cells)" in text


def test_no_table_and_no_wrong_cell_is_left_out_in_silence():
    tables = [table([cell(age, "wrong") for age in range(3)], name=f"T{number}") for number in range(30)]
    assert len(re.findall(r"(?m)^T\d+ +\d ", render(result(*tables)))) == 90
    text = render(result(table([cell(age, "wrong") for age in range(1_002)])))
    assert "These are the worst 1,000 of 1,002; --format csv lists all." in text


def test_headings_are_shortened_only_where_they_stay_apart():
    alike = "Expected years of life at this age, of men", "Expected years of life at this age, of women"
    assert list(shortened(alike).values()) == ["Expected years of … men", "Expected years of … women"]
    turned = "Annuity to the wife after the husband", "Annuity to the husband after the wife"
    assert tuple(shortened(turned).values()) == turned


class Million(LazyCells):
    """A column that counts how many cells it has been asked for."""

    made = 0

    def __len__(self):
        return 1_000_000

    def __getitem__(self, row):
        self.made += 1
        assert self.made < 5_000
        return cell(row, "wrong" if row == 777_777 else "ok")

    def counts(self):
        return {"ok": 999_999, "wrong": 1}

    def reasons(self):
        return {}

    def having(self, verdict):
        return [self[777_777]] if verdict == "wrong" else []


@pytest.mark.parametrize("format", ["text", "junit", "html"])
def test_a_report_for_people_makes_few_of_a_million_cells(format):
    assert "786777" in re.sub("</?mark>", "", render(result(table(Million())), format))


@pytest.fixture(scope="module")
def national():
    return audit(NATIONAL)


def test_a_cell_has_its_place_its_coordinates_and_what_contradicts_it(national):
    text = render(national, "json")
    cells = json.loads(text)["cells"]
    assert [json.loads(line.rstrip(",")) for line in text.splitlines() if '"verdict"' in line] == cells
    first = next(each for each in cells if each["verdict"] == "wrong")
    assert (len(cells), first["place"], first["coordinates"]["age"]) == (1414, "line 62, column 4", 58)
    assert first["contradicted_by"] == list(national.wrong[0].contradicted_by) != []
    assert f"{national.wrong[0].label} is contradicted by Men" in render(national)

    rows = list(csv.DictReader(io.StringIO(render(national, "csv"))))
    assert ",".join(rows[0]) == (
        "table,age,duration,column,quantity,printed,true,units_off,verdict,cause,follows_from,could_hide,"
        "place,coordinates,contradicted_by"
    )
    row = rows[cells.index(first)]
    assert json.loads(row["coordinates"]) == first["coordinates"]
    assert row["contradicted_by"].split("; ") == first["contradicted_by"]


def test_text_that_looks_like_json_stays_whole():
    cause = '}, {"table": '
    data = json.loads(render(result(table([cell(age, cause=cause) for age in range(600)])), "json"))
    assert [each["cause"] for each in data["cells"]] == [cause] * 600
