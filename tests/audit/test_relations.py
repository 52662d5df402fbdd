"""The user's own formulas, and tolerances, in tables by age."""

import random
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from references.errors import InputError
from tests.audit.test_policies import BASIS, alive, csv, sums
from verify.audit import audit
from verify.audit.policies import screening
from verify.audit.relations.formula import relation_in
from verify.cli import run

NET = {"Net": "Gross*(1-0.04)/Factor"}


def labels(result):
    return [cell.label for cell in result.wrong]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1+2*3", 7),
        ("-2^2", -4),
        ("2**3^2", 512),
        ("2^-1", 0.5),
        ("8/4/2", 1),
        ("1-2-3", -4),
        ("(1-4%)*x y", 2.88),
    ],
)
def test_arithmetic(text, value):
    assert relation_in(text).value({"x y": 3}, {"number": Fraction, "^": pow}) == Fraction(str(value))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Gross*", "due at its end"),
        ("(Gross+1", r"'\)' is due"),
        ("Gross; 1", r"due before '; 1'"),
        ("2*print(Gross)", "a function in a formula"),
        ("Gross.real*2", "a name in a formula"),
        ("Gros*2", "did you mean Gross"),
        ("Gross^1001", "exponent"),
        ("Gross*1e999999999", "a number in a formula"),
        ("(" * 40 + "Gross" + ")" * 40, "nested"),
        ("Gross" + "+1" * 300, "at most 500"),
        ("round(Gross,Gross)+1", "0 to 30 decimals"),
        ("Net*2", "circle"),
        ("2*annuity_due+1", "needs --law"),
        ("annuity_du", "did you mean annuity_due"),
    ],
)
def test_bad_formulas_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        audit(b"age,Gross,Net\n60,1.25,1.20\n61,2.50,2.40\n", columns={"Net": text})


@pytest.mark.parametrize("text", ["9^9^9^9*Gross", "exp(exp(exp(9)))*Gross", "1/(Gross-Gross)", "ln(-Gross)"])
def test_a_formula_without_a_value_gives_no_verdict(text):
    assert not audit(b"age,Gross,Net\n60,1.25,1.20\n61,2.50,2.40\n", columns={"Net": text}).checked


@given(st.integers(0, 10**6), st.sampled_from(["age", "item", "screened"]))
def test_rounded_inputs_blame_nothing_and_hide_no_more_than_is_said(seed, first):
    draw, rows = random.Random(seed), []
    for age in range(40, 70):
        gross, factor = draw.uniform(50, 900), draw.uniform(2, 20)
        label = age if first == "age" else f"item {age}"
        rows.append([label, f"{gross:.2f}", f"{factor:.3f}", f"{gross * 0.96 / factor:.4f}"])
    heading = f"{first},Gross,Factor,Net"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(screening, "ALL_IN_ARB", 0 if first == "screened" else 100)
        cells = audit(csv(heading, rows), columns=NET).tables[0].columns[-1].cells
        assert {cell.verdict for cell in cells} == {"ok"}
        row = draw.randrange(30)
        rows[row][3] = f"{float(rows[row][3]) + (1.01 * cells[row].could_hide + 1) * 1e-4:.4f}"
        result = audit(csv(heading, rows), columns=NET)
    assert [(cell.column, cell.row, len(cell.contradicted_by)) for cell in result.wrong] == [("Net", row, 2)]
    assert any("nothing confirms Gross and Factor" in each.message for each in result.tables[0].assumptions)


def test_a_slip_in_a_confirmed_input_is_blamed_there():
    rows = [[x, f"{sums(x, None)[0]:.4f}", f"{1.1 * sums(x, None)[0] + 2:.3f}"] for x in range(50, 62)]
    rows[2][1] = rows[5][1] = "19.0000"
    rows[5][2] = "22.900"
    result = audit(csv("x,äx,Price", rows), **BASIS, columns={"Price": "1.1*[äx]+2"})
    assert labels(result) == ["äx at age 52", "äx at age 55", "Price at age 55"]
    assert result.wrong[2].follows_from == "äx at age 55"


def test_a_formula_over_quantities_from_a_spec(tmp_path):
    def factor(age):
        return sum(1.04 ** (-k / 12) * alive(age, k / 12) for k in range(1, 1000))

    rows = [[x, f"{factor(x) + 0.05 * (x == 63):.3f}"] for x in range(60, 66)]
    (file := tmp_path / "t.csv").write_bytes(csv("Age,Factor", rows))
    options = ["--law", BASIS["law"], "--interest", "4%", "--column", "Factor=12*annuity_due(frequency=12)-1"]
    assert run(["audit", str(file), *options, "--save-spec", str(tmp_path / "t.toml")]) == 1
    result = audit(spec=tmp_path / "t.toml")
    assert (labels(result), result.summary["ok"]) == (["Factor at age 63"], 5)


def test_rounding_within_a_formula_and_the_coordinates():
    rows = [[x, f"{round(1000 * sums(x, None)[1], 1) * 7 + x:.2f}"] for x in range(40, 48)]
    result = audit(csv("Age,Cost", rows), **BASIS, columns={"Cost": "round(1000*Ax, 1)*7 + age"})
    assert result.summary["ok"] == 8


@pytest.mark.parametrize(
    ("tolerance", "wrong"), [(None, 2), ("0.0021", 1), ("0.0019", 2), ("0.1%", 0), (0, 2)]
)
def test_a_tolerance_in_a_table_by_age(tolerance, wrong):
    misses = {52: 0.002, 57: -0.01}
    rows = [[x, f"{sums(x, None)[0] + misses.get(x, 0):.6f}"] for x in range(50, 62)]
    result = audit(csv("x,äx", rows), **BASIS, tolerance=tolerance)
    (column,) = result.tables[0].columns
    assert (result.summary["wrong"], result.summary["ok"]) == (wrong, 12 - wrong)
    assert (column.largest_difference, column.total_difference) == pytest.approx((-0.01, -0.008), abs=1e-5)


def test_a_tolerance_covers_a_whole_column_of_unrounded_output():
    rows = [[x, repr(sums(x, None)[0] * (1 + 1e-7))] for x in range(50, 62)]
    result = audit(csv("x,annuity", rows), **BASIS, tolerance=1e-5)
    assert result.passed
    assert result.summary["ok"] == 12


@pytest.mark.parametrize(
    "choices", [{"tolerance": "-1", **BASIS}, {"tolerance": "100%", **BASIS}, {"tolerance": 1}]
)
def test_bad_tolerances_are_refused(choices):
    with pytest.raises(InputError, match="--tolerance"):
        audit(b"x,qx\n60,0.01\n", **choices)
