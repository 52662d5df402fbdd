import hashlib
import json
import shlex
from fractions import Fraction
from importlib.util import find_spec
from pathlib import Path

import pytest
from mpmath import mp

from references import Basis, InputError, LifeTable, SelectTable, death_probability, survival
from references.laws.samples import AM92
from verify.audit import audit, read_spec
from verify.cli import run
from verify.report.folder import AuditFolder
from verify.tables import read_law, read_scale

TABLE = LifeTable(["0.1", "0.25", "0.5", 1], start=60)
SELECT = SelectTable({60: ["0.1", "0.2"], 61: ["0.2", "0.25"]}, LifeTable(["0.4", "0.5", 1], start=62))
RATES = "age,qx|60,0.1|61,0.25|62,0.5|63,1"


def file_of(text):
    return text.replace("|", "\n").encode() + b"\n"


@pytest.mark.parametrize(
    ("text", "choices"),
    [
        (RATES, {}),
        ("age,1000qx|63,1000|62,500|61,250|60,100", {}),
        ("age,q|60,10%|61,25%|62,50%|63,100%", {}),
        ("age,px|60,0.9|61,0.75|62,0.5|63,0", {}),
        ("age,Lx,lx|60,7600,8000|61,6300,7200|62,4050,5400|63,1350,2700|64,0,0|65,0,0", {}),
        ("age,lx,qx|60,10,0.1|61,9,0.25|62,7,0.5|63,3,1", {}),
        ("age,qx|60,0.1|61,0.25|62,0.5|63,1|64,0|64,7", {}),
        ("age,qx|60,0.1|61,0.25|62,0.5", {"close_at": 63}),
        ("age,lx|60,8000|61,7200|62,5400|63,2700|64,9999", {"close_at": 63}),
        ("age,men,women|60,200,100|61,300,250|62,600,500|63,1000,1000", {"column": "women=1000qx"}),
        ("age,Male qx,Female qx|60,0.2,0.1|61,0.3,0.25|62,0.6,0.5|63,1,1", {"column": "#3"}),
    ],
)
def test_one_table_in_many_forms(text, choices):
    assert read_law(file_of(text), **choices) == TABLE


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("x,q[x],q[x]+1,qx+2|60,0.1,0.2,0.4|61,0.2,0.25,0.5|62,,,1", None),
        ("x,q[x],q[x-1]+1,qx|60,0.1,,|61,0.2,0.2,|62,,0.25,0.4|63,,,0.5|64,,,1", None),
        ("x,l[x],l[x]+1,lx+2|60,1250,1125,900|61,900,720,540|62,,,270|63,,,0", None),
        ("Issue age,1,2,Ultimate|60,0.1,0.2,0.4|61,0.2,0.25,0.5|62,,,1", None),
        ("Age,Duration 0,Duration 1,Durations 2+|60,0.1,,|61,0.2,0.2,|62,0.3,0.25,0.4|63,,,0.5|64,,,1", None),
        ("Age,Duration 0,Duration 1,Durations 2+|60,0.1,0.2,0.4|61,0.2,0.25,0.5|62,,,1", "age=selection"),
    ],
)
def test_one_select_table_in_many_forms(text, column):
    assert read_law(file_of(text), column=column) == SELECT


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "age,qx|60,0.1|61,0.2|62,0.3|62,0.3|63,1",
            "age 62 is repeated, at line 4.* and line 5.*--close-at 61",
        ),
        ("age,qx|60,0.1|61,0.2|62,0.3|64,1", "age 62 is followed by 64, at line 5.*--close-at 62"),
        ("age,qx|60,0.1|62,0.2|63,0.3|64,1", "age 60 is followed by 62"),
        ("age,lx|60,100|61,90|62,95|63,0", r"l rises from 90 at age 62 \(95 at line 4"),
        ("age,qx|60,0.1|61,0.2|62,0.3O|63,1", "'0.3O' at line 4.* is no number"),
        ("age,qx|60,0.1|61,-0.2|62,0.3|63,1", "q is negative at age 61"),
        ("age,qx|60,100|61,250|62,500", "--law-column 'qx=1000qx'"),
        ("age,qx|60,0.1|65,0.2|70,0.3|75,1", "abridged"),
        (
            "age,Male qx,Female qx|60,0.2,0.1|61,0.3,0.2|62,1,1",
            "Male qx, Female qx; choose one with --law-column",
        ),
        ("Young|age,qx|0,0.1|1,0.05||Old|age,qx|5,0.02|10,0.01|15,1", "abridged"),
        ("age,mx|60,0.1|61,0.2|62,0.3", "none of its columns .*--law-column"),
        ("age,Pension,Reversion|60,9.1,0.5|61,8.7,0.6|62,8.2,0.7", "none of its columns"),
        ("Age,Duration 0,Durations 1+|60,0.1,0.2|61,0.2,0.3|62,0.3,1", "age=selection or .*age=attained"),
        ("Issue age,Duration 0,Durations 5+|60,0.1,0.2|61,0.2,0.3|62,0.3,1", "only the durations 0"),
        (f"Men|{RATES}||Women|{RATES}", "2 tables.*--law-sheet"),
    ],
)
def test_a_refusal_names_the_fault_and_the_option(text, message):
    with pytest.raises(InputError, match=message):
        read_law(file_of(text))


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("age,Hommes|60,0.1|61,0.25|62,0.5|63,1", "by its numbers"),
        ("age,qx|60,0.1|61,0.25|62,0.5|63+,1", r"63\+, is taken to die within a year"),
        ("age,qx|50,0.01|55,0.02|60,0.1|61,0.25|62,0.5|63,1", "abridged below age 60"),
    ],
)
def test_what_is_assumed_is_said(text, note):
    with pytest.warns(UserWarning, match=note):
        assert read_law(file_of(text)) == TABLE


def test_scales():
    hundredths = ((Fraction(2, 100),), (Fraction(1, 100),))
    assert read_scale(file_of("age,rate (%)|60,2|61,1")).rates == hundredths
    assert read_scale(file_of("age,men,women|60,0.03,0.02|61,0.02,0.01"), column="women").rates == hundredths
    falling = file_of("age,rate|60,-0.02|61,-0.01")
    assert read_scale(falling, column="change").rates == hundredths
    with pytest.warns(UserWarning, match="mortality rises"):
        read_scale(falling)
    for text, message in {
        "age,rate|60,1.5|61,1.2": "put % in their heading",
        "age,men,women|60,0.03,0.02|61,0.02,0.01": "--improvement-column",
        "age,2020,2025|60,0.03,0.02|61,0.02,0.01": "2020 is followed by 2025",
        "age,rate|60,0.03|61,0.03|63,0.02": "differs at age 62",
    }.items():
        with pytest.raises(InputError, match=message):
            read_scale(file_of(text))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("law.csv").write_bytes(file_of(RATES))
    Path("scale.csv").write_bytes(file_of("age,rate|60,0.1|61,0.1"))
    Path("made.csv").write_bytes(file_of("age,qx|60,0.04500|61,0.10125|62,0.18225"))
    return tmp_path


BASIS = shlex.split("--law law.csv --improvement scale.csv --base-year 2000 --born 1941 --mortality 50%")


@pytest.mark.parametrize("command", ["value survival --age 61", "table --age 60..62", "audit made.csv"])
def test_a_report_names_its_files_with_their_checksums_and_never_replaces_them(command, folder, capsys):
    assert run([*command.split(), *BASIS, "--format", "json"]) == 0
    report = capsys.readouterr().out
    assert "law.csv, improved by scale.csv from 2000 for lives born in 1941, 50% of its rates" in report
    for name in ("law.csv", "scale.csv"):
        before = Path(name).read_bytes()
        assert json.loads(report)["reproduce"]["checksums"][name] == hashlib.sha256(before).hexdigest()
        assert run([*command.split(), *BASIS, "--out", name]) == 2
        assert Path(name).read_bytes() == before


def test_a_spec_holds_the_choices_and_make_watches_their_files(folder, monkeypatch):
    Path("specs").mkdir()
    assert run(["audit", "made.csv", *BASIS, "--save-spec", "specs/made.toml"]) == 0
    monkeypatch.chdir("specs")
    assert (read_spec("made.toml").law, read_spec("made.toml").born) == ("../law.csv", "1941")
    assert audit(spec="made.toml").passed
    assert not audit(spec="made.toml", mortality=0.6).passed
    audits, stamp = AuditFolder(Path(), folder / "out"), folder / "out/.state/made.stamp"
    audits.scan()
    before = stamp.read_text()
    Path("../scale.csv").write_bytes(file_of("age,rate|60,0.15|61,0.15"))
    audits.scan()
    assert stamp.read_text() != before


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--law nowhere.csv", "cannot read nowhere.csv"),
        ("--law makham:A=0.1", "did you mean makeham"),
        ("--law law.csv --law-sheet other", "--law-sheet 'other' is not in it"),
        ("--law law.csv --law-column px", "--law-column must be one of qx"),
        ("--law law.csv --mortality 80", "such as 80% or 0.8"),
        ("--law law.csv --born 1950", "--born needs --improvement"),
        ("--law law.csv --improvement scale.csv --base-year 2000", "either --born"),
        ("--law law.csv --improvement law.csv --base-year 2000 --year 2001", "no yearly rate of improvement"),
        ("--law law.csv --selected-at 60", "needs a select table"),
        ("--law demoivre:omega=100 --mortality 80%", "needs a life table"),
    ],
)
def test_bad_options(options, message, folder, capsys):
    assert run(["value", "survival", "--age", "60", *options.split()]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.skipif(find_spec("pymort") is None, reason="needs the tables of pymort")
def test_the_society_of_actuaries_tables():
    def path(number):
        return Path(find_spec("pymort").origin).parent / "table_xml" / f"t{number}.xml"

    assert mp.nstr(survival(Basis(read_law(path(1118))), 30, 2), 12) == "0.9992101518"
    cohort = read_law(path(2585), improvement=path(2583), base_year=2012, born=1947)
    assert round(cohort.q[85], 10) == Fraction("0.0479762465")
    am92 = read_law(path(2360), column="age=attained")
    assert am92.selected_at(40).q[:3] == tuple(map(Fraction, ("0.000788", "0.000962", "0.001104")))
    assert read_law(path(2361), column="age=attained") == read_law(path(2361))
    units = {
        x: abs(death_probability(Basis(AM92), x) - q) * 10**6 for x, q in enumerate(am92.ultimate.q[:-1], 19)
    }
    assert {age: round(float(gap), 4) for age, gap in units.items() if gap > 0.5} == {48: 0.5055, 50: 0.5}
