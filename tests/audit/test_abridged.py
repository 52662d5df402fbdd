"""Tables with a row for every fifth year, made here in floats and without the product's formulas."""

import math

import pytest

from tests.audit.made import STANDARD, made, wrong
from verify.audit import audit

AGES = [0, 1, *range(5, 101, 5)]
LAW = "makeham:A=0.002,B=3e-5,c=1.1"


def living(age):
    return 100_000 * math.exp(-0.002 * age - 3e-5 * (1.1**age - 1) / math.log(1.1))


def lived(start, end):
    steps = 200 * (end - start)
    weights = [1, *[4, 2] * (steps // 2 - 1), 4, 1]
    return sum(w * living(start + k / 200) for k, w in enumerate(weights)) / 600


def abridged(headers, grouped, slips=None):
    lines = [",".join(["Age", *headers])]
    for age, end in zip(AGES, [*AGES[1:], 135], strict=True):
        deaths = living(age) - living(end)
        values = {
            "mx": f"{deaths / lived(age, end):.5f}",
            "qx": f"{deaths / living(age):.5f}",
            "lx": f"{living(age):.0f}",
            "dx": f"{deaths:.0f}",
            "Lx": f"{lived(age, end):.0f}",
            "Tx": f"{lived(age, 135):.0f}",
            "ex": f"{lived(age, 135) / living(age):.2f}",
        }
        label = "100+" if age == 100 else f"{age}-{end - 1}" if grouped and age else str(age)
        cells = [(slips or {}).get((header, age), values[header[-2:]]) for header in headers]
        lines.append(",".join([label, *cells]))
    return "\n".join(lines).encode()


PLAIN = ("mx", "qx", "lx", "dx", "Lx", "Tx", "ex")
WITH_N = ("nmx", "nqx", "lx", "ndx", "nLx", "Tx", "ex")
STYLES = [(PLAIN, True), (PLAIN, False), (WITH_N, True), (WITH_N, False)]


@pytest.mark.parametrize("law", [None, LAW])
@pytest.mark.parametrize(("headers", "grouped"), STYLES)
def test_a_sound_table_has_no_wrong_cell_and_its_deaths_are_checked(headers, grouped, law):
    result = audit(abridged(headers, grouped), law=law)
    assert result.passed, wrong(result)
    verdicts = {(cell.column, cell.age): cell for cell in result.cells}
    assert verdicts[headers[3], 60].verdict in ("ok", "last-digit")
    assert verdicts[headers[3], 60].quantity == "deaths(term=5)"
    assert verdicts[headers[1], 95].verdict != "unchecked"
    assert {verdicts[headers[1], age].verdict for age in (0, 1, 100)} == {"ok"}


@pytest.mark.parametrize("law", [None, LAW])
@pytest.mark.parametrize(("headers", "grouped"), STYLES)
def test_a_slip_is_found(headers, grouped, law):
    slip = {(headers[3], 60): f"{living(60) - living(65) + 90:.0f}"}
    assert wrong(audit(abridged(headers, grouped, slip), law=law)) == set(slip)


def test_rates_by_age_group_alone_may_be_yearly_averages_and_are_not_judged():
    text = "Age,qx\n" + "".join(f"{age}-{age + 4},0.0{age}\n" for age in range(20, 60, 5))
    result = audit(text.encode(), law=LAW)
    assert not result.passed
    assert [(cell.column, cell.verdict) for cell in result.cells] == [("qx", "unchecked")] * 8


@pytest.mark.parametrize("headers", [{"lx": 0, "qx": 6, "ax": 4}, {"qx": 6, "Dx": 1, "Nx": 0, "ex": 2}])
def test_yearly_values_at_every_fifth_age_stay_yearly(headers):
    table = made(headers, ages=range(20, 101, 5))
    assert not wrong(table.audit())
    result = table.audit(law=STANDARD, interest="5%")
    assert result.summary["ok"] == len(table.cells)
