"""`verify table`: digits against the mpmath references, ties, and a clean audit of what it writes."""

import json
from decimal import ROUND_HALF_UP, Context, Decimal

import pytest
from mpmath import mp

from references.annuities import annuity
from references.assurances import assurance
from references.basis import Basis
from verify.audit.tabulation import table
from verify.cli import run

LAW = "makeham:A=0.00022,B=2.7e-6,c=1.124"
BASIS = Basis(LAW, "5%")
OPTIONS = ["--law", LAW, "--interest", "5%"]


@pytest.mark.parametrize("digits", [1, 7, 40])
def test_every_digit_is_that_of_the_reference(digits):
    result = table(BASIS, [20, "65.5", 110], "äx,Ax,annuity_due(term=10,frequency=12)", digits=digits)
    references = (annuity, assurance, lambda basis, age: annuity(basis, age, 10, frequency=12))
    with mp.workdps(60):
        for column, reference in zip(result.columns, references, strict=True):
            true = (mp.nstr(reference(BASIS, age), 55) for age in result.ages)
            assert list(map(Decimal, column.values)) == list(
                map(Context(digits, ROUND_HALF_UP).create_decimal, true)
            )
            assert {len(Decimal(value).as_tuple().digits) for value in column.values} == {digits}


def test_a_tie_goes_away_from_zero_and_a_near_tie_does_not():
    basis = Basis("demoivre:omega=100")
    assert table(basis, range(96, 101), "lx", radix=10, decimals=0).columns[0].values == (
        "10",
        "8",
        "5",
        "3",
        "0",
    )
    assert table(basis, [96, 99], "lx", radix="9." + "9" * 80, decimals=0)["lx"]["99"] == "2"


def test_exact_powers_of_ten_and_zeros_in_significant_digits():
    result = table(Basis("demoivre:omega=100"), [90, 99], "lx,qx,ex", radix=10_000, digits=3)
    assert [column.values for column in result.columns] == [
        ("1.00e+4", "1.00e+3"),
        ("0.100", "1.00"),
        ("4.50", "0"),
    ]


@pytest.mark.parametrize("format", ["csv", "text", "markdown"])
def test_what_it_writes_audits_clean(format, tmp_path, capsys):
    path, basis = str(tmp_path / "table"), [*OPTIONS, "--select", "period=2,factor=0.9"]
    columns = "lx,l[x]+1,dx,1000qx,mux,ex,äx:10,A_x,10Ex,Dx,Nx,annuity_immediate(term=10,frequency=12)"
    layout = ["--age", "20..120", "--step", "10", "--columns", columns, "--digits", "mux=4"]
    assert run(["table", *basis, *layout, "--format", format, "--out", path]) == 0
    assert run(["audit", path, *basis, "--format", "json"]) == 0
    assert [cell["verdict"] for cell in json.loads(capsys.readouterr().out)["cells"]] == ["ok"] * 11 * 12


def test_csv_is_a_plain_table_and_json_keeps_text(capsys):
    command = ["table", "--law", LAW, "--age", "21..22", "--radix", "100000@20", "--decimals", "5,lx=1"]
    assert run([*command, "--format", "csv"]) == 0
    assert capsys.readouterr().out == "x,lx,qx\n21,99975.0,0.00025\n22,99949.7,0.00026\n"
    assert run([*command, "--format", "json"]) == 0
    assert json.loads(capsys.readouterr().out)["rows"][0] == {"x": "21", "lx": "99975.0", "qx": "0.00025"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--columns", "ax"], "needs --interest"),
        (["--columns", "lx,lx"], "named twice"),
        (["--columns", "zx"], "must be one of"),
        (["--columns", "l[x]"], "needs --select"),
        (["--decimals", "2", "--digits", "3"], "not both"),
        (["--decimals", "px=2"], "a column in decimals"),
        (["--digits", "0"], "at least 1"),
        (["--radix", "0"], "greater than 0"),
        (["--age", "0..5000"], "at most 2000"),
        (["--step", "1e-9"], "at most 1,000,000 cells"),
        (["--age", "20..300", "--digits", "3"], "below 1e-1000"),
        (["--law", "demoivre:omega=25"], "qx at age 25"),
    ],
)
def test_bad_input(arguments, message, capsys):
    assert run(["table", "--law", LAW, "--age", "20..30", *arguments]) == 2
    assert message in capsys.readouterr().err
