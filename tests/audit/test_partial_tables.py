"""Tables that lack their base, end in an open row, or follow a cohort through the years."""

from itertools import combinations

import pytest

from tests.audit.by_hand import Cohort, Printed, assert_only, findings, quantities
from tests.audit.made import made
from verify.audit import Spec, audit
from verify.audit.cells.layout import laid_out
from verify.audit.truth.consistency.numbers import Numbers
from verify.tables.age_labels import AgeLabel, age_labels
from verify.tables.read import read_tables

LIFE = Cohort()
SUMS = {"Nx": 0, "Sx": 0, "Cx": 4, "Mx": 2, "Rx": 0}


@pytest.mark.parametrize("headers", [*combinations(SUMS, 2), tuple(SUMS)], ids=" ".join)
def test_a_sum_and_its_summand_are_not_survivors_and_deaths(headers):
    result = made({each: SUMS[each] for each in headers}, ages=range(30, 40)).audit(interest="5%")
    assert_only(result, checked=0)
    assert quantities(result) == {each: each[0] for each in headers}


@pytest.mark.parametrize(("living", "dying"), [("Sx", "dx"), ("Sx", "Dx")])
def test_the_letter_of_a_sum_may_still_head_the_survivors(living, dying):
    columns = {living: (0, LIFE.l), dying: (0, LIFE.d), "qx": (6, LIFE.q)}
    assert_only(Printed(range(60, 80), columns).plant(dying, 70, 30).audit(), (dying, 70))


@pytest.mark.parametrize("label", ["more than 12", "over 12", ">12", "mehr als 12", "über 12", "más de 12"])
def test_an_open_group_begins_after_the_row_that_holds_its_number(label):
    for earlier in (["10", "11", "12"], ["3-7", "8-12"]):
        assert age_labels([*earlier, label])[-1] == AgeLabel(13, None, True)
    assert age_labels(["10", "11", label])[-1] == AgeLabel(12, None, True)


@pytest.mark.parametrize("label", ["12+", "12 and over", ">=12", "≥12"])
def test_an_open_group_that_takes_its_number_in_repeats_it(label):
    assert age_labels(["10", "11", "12", label])[-1] == AgeLabel(12, None, True)


def test_the_open_row_of_a_table_of_compound_interest_is_unchecked():
    def mean(n):
        return sum(1.04**-t + 1.04 ** -(t + 1) for t in range(n if n <= 30 else 500)) / 2

    table = Printed(range(1, 32), {"Value": (3, mean)}, ["Years"], labels={31: "more than 30"})
    result = table.plant("Value", 7, 4).audit(interest="4%")
    assert quantities(result) == {"Value": "annuity_certain_mean"}
    assert ([cell.label for cell in result.wrong], findings(result)) == (["Value at term 7"], [])
    assert [cell.label for cell in result.cells if cell.verdict == "unchecked"] == ["Value at term 31"]


def test_the_rows_of_a_cohort_are_compared_at_once():
    columns = {"lx": (0, lambda x, _: LIFE.l(x)), "qx": (6, lambda x, _: LIFE.q(x))}
    table = Printed([(x, 1950 + x) for x in range(60, 80)], columns, ["x", "Year"])
    (raw,) = read_tables(table.text())
    series = laid_out(raw, Spec()).series[0]
    assert series.entries[0].at.year == 2010
    assert [len(each) for each in Numbers.of(series).alike.values()] == [20]
    assert_only(table.plant("qx", (70, 2020), 900).audit(), ("qx", 70))


def test_survivors_and_deaths_headed_like_commutation_columns_draw_no_finding():
    result = Printed(range(60, 90), {"Sx": (0, LIFE.l), "Dx": (0, LIFE.d)}).audit()
    assert (result.findings, result.wrong) == ([], [])


def test_certain_death_in_an_open_row_is_right_though_nobody_is_left():
    rows = "x,qx,lx,dx\n0,0.5,1000,500\n1,0.8,500,400\n2,0.9,100,90\n3,0.99,10,10\n4+,1.000,0,0\n"
    assert audit(rows.encode()).tables[0].columns[0].cells[-1].verdict == "ok"
