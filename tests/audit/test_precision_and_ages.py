"""The last place of a column, and which rows have which age."""

import pandas as pd
import pytest

from tests.audit.made import STANDARD, made, wrong
from verify.audit import audit
from verify.audit.cells.precision import Digits, last_places
from verify.tables.read import Cell

BASIS = {"law": STANDARD, "interest": "5%"}


@pytest.mark.parametrize(
    ("numbers", "places"),
    [
        ("100000 99975 99949.7 99924 99897.8", [0, -1, -1, -1, -1]),
        ("2.5e-4 2.53e-4 0.21403 0.237134 1", [-6, -6, -6, -6, -5]),
        ("0.001234 0.00567 0.01234 0.1234 0.25", [-6, -6, -5, -4, -4]),
        ("0.00250 0.01234 0.12345 0.234 0.345", [-5, -5, -5, -3, -3]),
        ("123400 98760 76540 54320 12340 9876", [2, 1, 1, 1, 1, 0]),
        ("100000.0 98997.0 97910.0 96732.0 95458.0 0.0", [0] * 6),
        ("0.0012300 0.0045600 0.0078900 0.0123400 0.1000000", [-5] * 5),
        ("98997.0 97910.0 96732.0", [-1] * 3),
        ("0.11 0.12 0.13 0.141 0.15 0.16 0.17 0.18", [-2, -2, -2, -3, -2, -2, -2, -2]),
    ],
)
def test_last_places(numbers, places):
    cells = [Cell(text, 1, 1, text) for text in numbers.split()]
    assert last_places(cells, [Digits.of(cell.text) for cell in cells])[0] == places


def test_zeros_added_after_rounding_claim_no_precision():
    table = made({"lx": 0, "qx": 5}).plant("lx", 50, 3)
    result = audit(table.text(spell=lambda number: f"{number:.6f}"), **BASIS)
    assert (wrong(result), result.findings) == ({("lx", 50)}, [])


def test_dropped_zeros_hide_no_slip():
    table = made().put("qx", {60: "0.0034"}).put("ax", {65: "13.55"})
    result = audit(table.text(spell=lambda number: f"{number.normalize():f}"), **BASIS)
    assert wrong(result) == {("qx", 60), ("ax", 65)}


@pytest.mark.parametrize("spelling", ["{:.4g}", "{:.3e}", "{:.9g}"])
def test_significant_figures(spelling):
    table = made(dict.fromkeys(["lx", "qx", "Nx"], 20), ages=range(20, 111))
    assert (
        audit(table.text(spell=lambda number: spelling.format(float(number))), **BASIS).summary["ok"] == 273
    )


def test_thirty_decimals_never_pass_through_a_float():
    table = made({"qx": 27, "ax": 25}).plant("ax", 50, 2)
    assert wrong(table.audit(**BASIS)) == {("ax", 50)}


@pytest.mark.parametrize("truth", [BASIS, {}], ids=["law", "own"])
def test_a_data_frame_of_unrounded_floats(truth):
    table = made(dict.fromkeys(["lx", "qx", "ax"], 20))
    frame = pd.DataFrame(
        {h: {age: float(v) * (1 + 3e-15) for age, v in table.column(h).items()} for h in table.headers}
    )
    frame.loc[50, "ax"] += 1e-6
    assert wrong(audit(frame.rename_axis("age"), **truth)) == {("ax", 50)}
    assert wrong(audit(frame.to_csv().encode(), **truth)) == {("ax", 50)}


def test_a_misprinted_age_is_a_finding_and_blames_no_cell():
    result = audit(made().text().replace(b"\n45,", b"\n54,"), **BASIS)
    assert (result.wrong, result.summary["unchecked"]) == ([], 4)
    assert "the age 54 at line 27, column 1 stands where 45 is due" in result.findings[0].message


def test_ages_with_gaps_in_any_order_and_in_a_range():
    table = made(ages=[20, 25, 30, *range(40, 60)]).plant("ax", 25, 3).plant("ax", 50, 3)
    table.ages.reverse()
    assert wrong(table.audit(**BASIS)) == {("ax", 25), ("ax", 50)}
    assert wrong(table.audit(age="30..", **BASIS)) == {("ax", 50)}
    assert wrong(table.audit(age=(0, 30), **BASIS)) == {("ax", 25)}


def test_a_column_that_cannot_be_placed_is_unchecked():
    table = made({"qx": 6, "ax": 4}).put("ax", {age: age**2 % 17 for age in range(20, 101)})
    result = audit(table.text(["qx", "loading"]), **BASIS)
    assert {(cell.quantity, cell.verdict) for cell in result.tables[0].columns[1].cells} == {
        (None, "unchecked")
    }
    assert not audit(b"qx,ax\n0.1,0.2\n0.3,0.4\n0.35,0.41\n", **BASIS).checked
