"""A refusal shows what would work, and a fault of our own is never taken for a verdict."""

import re
from pathlib import Path

import pytest

from references.laws.parsing import EXAMPLES, LAWS, parse_law
from verify.cli import run, value

TABLE = str(Path(__file__).parents[2] / "examples" / "pension_table.csv")
BASIS = "--law makeham:A=0.00022,B=2.7e-6,c=1.124 --interest 5%"
ANNUITY = f"value annuity {BASIS} --age 65"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"table {BASIS} --age 20-100", "as in 20..100"),
        ("audit TABLE --age 61:70", "as in 61..70"),
        (f"certify woolhouse {BASIS} --age 20-100", "as in 20..100"),
        (f"certify woolhouse {BASIS} --age 20 --interest 1%-5%", "as in 1%..5%"),
        (f"{ANNUITY} --age 20-100", "one number such as 20,"),
        (f"{ANNUITY} --law makeham", "as in makeham:A=0.00022,B=2.7e-6,c=1.124"),
        (f"{ANNUITY} --law weibull:k=1", "weibull needs n, as in weibull:k=2e-9,n=4"),
        (f"{ANNUITY} --select period=2", "as in period=2,factor=0.9"),
        ("certify udd --law makeham --interest 5% --age 20", "as in makeham:A=0.00022,B=2.7e-6,c=1.124"),
        ("audit TABLE --law makeham", "as in makeham:A=0.00022,B=2.7e-6,c=1.124"),
        (f"{ANNUITY} --interest 4,0%", "as in 4.0%"),
        ("audit TABLE --interest 4,0%", "as in 4.0%"),
        (f"table {BASIS} --age 20 --radix 100,000", "100.000 or 100000"),
        (f"{ANNUITY} --frequency often", "quarterly, monthly"),
        ("audit SPEC", "verify audit --spec "),
        ("audit TABLE --column Ax=assurance(trem=10)", "did you mean term"),
    ],
)
def test_a_refusal_shows_what_would_work(line, message, capsys):
    files = {"TABLE": TABLE, "SPEC": TABLE.replace(".csv", ".toml")}
    assert run([files.get(word, word) for word in line.split()]) == 2
    output = capsys.readouterr()
    assert message in output.err
    assert (output.out, output.err.count("\n")) == ("", 1)


@pytest.mark.parametrize("name", [name for name in LAWS if name in EXAMPLES])
def test_the_example_in_a_refusal_is_a_law(name):
    assert str(parse_law(f"{name}:{EXAMPLES[name]}")).startswith(name)


@pytest.mark.parametrize("line", [ANNUITY, f"certify woolhouse {BASIS} --age 65"])
@pytest.mark.parametrize(("word", "number"), [("monthly", "12"), ("Quarterly", "4"), ("continuous", "inf")])
def test_a_frequency_may_be_a_word(line, word, number, capsys):
    def figures(frequency):
        assert run([*line.split(), "--frequency", frequency]) == 0
        return re.findall(r"\d\.\d{3,}", capsys.readouterr().out)

    assert figures(word) == figures(number) != figures("2")


def test_a_bare_group_prints_its_help_in_lines(capsys):
    assert run(["value"]) == 2
    lines = capsys.readouterr().err.splitlines()
    assert lines[0].startswith("Usage: verify value")
    assert max(map(len, lines)) <= 100


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (KeyError("lost"), 70, "internal error"),
        (EOFError(), 70, "internal error"),
        (MemoryError(), 1, "cannot decide: the memory ran out"),
        (KeyboardInterrupt(), 130, "interrupted"),
    ],
)
def test_each_way_to_fail_has_its_status_and_no_traceback(error, status, message, monkeypatch, capsys):
    def failing(*_):
        raise error

    monkeypatch.setattr(value, "value_of", failing)
    monkeypatch.delenv("VERIFY_TRACEBACK")
    assert run(ANNUITY.split()) == status
    (line,) = capsys.readouterr().err.strip().splitlines()
    assert message in line
    monkeypatch.setenv("VERIFY_TRACEBACK", "1")
    run(ANNUITY.split())
    assert ("Traceback" in capsys.readouterr().err) == (status == 70)
