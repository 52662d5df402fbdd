"""The causes that an audit against a stated law names."""

from decimal import ROUND_DOWN, Decimal

import pytest

from tests.audit.made import STANDARD, made, wrong
from verify.audit import audit

BASIS = {"law": STANDARD, "interest": "5%"}
V = 1 / Decimal("1.05")


def cell(result, column, age):
    return next(each for each in result.cells if (each.column, each.age) == (column, age))


def said(remarks):
    return " | ".join(f"{remark.column}: {remark.message}" for remark in remarks)


@pytest.mark.parametrize(
    ("printed", "cause"),
    [
        ("13.5948", "transposed digits (94 for 49)"),
        ("13.5798", "one wrong digit (7 for 4)"),
        ("-13.5498", "lost or added sign"),
        ("135.4980", "misplaced decimal point"),
        ("13.2557", "shifted row: the value of the next age"),
        ("0.3548", "shifted column: the value of Ax"),
    ],
)
def test_slips_are_named(printed, cause):
    result = made().put("ax", {65: printed}).audit(**BASIS)
    assert [(c.label, c.cause, c.corrected) for c in result.wrong] == [("ax at age 65", cause, "13.5498")]
    assert not result.findings


def test_the_boundaries_of_the_verdicts_and_exact_ties():
    law = "table:q=0.125;0.125;0.125;0.125;0.125;1"
    result = audit(b"x,qx\n0,0.12\n1,0.13\n2,0.14\n3,0.11\n4,0.15\n", law=law)
    assert [each.verdict for each in result.cells] == ["ok", "ok", "last-digit", "last-digit", "wrong"]


def test_an_undeclared_scale_is_one_finding_and_slips_still_show():
    table = made().plant("Ax", 40, 7)
    table.decimals["Ax"] = 2
    result = table.put("Ax", {age: 1000 * value for age, value in table.column("Ax").items()}).audit(**BASIS)
    assert wrong(result) == {("Ax", 40)}
    assert said(result.findings).startswith("Ax: undeclared scale: printed at 1000 times")
    assert not audit(table.text(["lx", "qx", "ax", "1000Ax"]), **BASIS).findings


def test_another_interest_rate_is_said_once():
    table = made().put("ax", made(interest="4.5%").column("ax")).plant("ax", 50, 300)
    result = table.audit(**BASIS)
    assert said(result.findings) == "ax: another interest rate: computed at 4.5%"
    assert [each.age for each in result.wrong if each.finding is None] == [50]


def test_the_numbers_decide_an_ambiguous_heading_but_not_a_plain_one():
    table = made({"annuity_immediate": 4, "Dx": 2})
    result = audit(table.text(["ax", "dx"]), **BASIS)
    assert result.passed
    assert "ax: taken as annuity in arrears" in said(result.tables[0].assumptions)
    assert said(audit(table.text(["äx", "Dx"]), **BASIS).findings) == "äx: in arrears, not in advance"
    assert not audit(table.text(["ax", "Dx"]), columns={"ax": "annuity_due"}, **BASIS).passed


@pytest.mark.parametrize(("method", "name"), [("udd", "uniform deaths"), ("woolhouse-2", "two terms")])
def test_an_approximation_explains_its_column_and_no_slip(method, name):
    table = made({"ä(12)x": 5}, method=method, ages=range(60, 101)).plant("ä(12)x", 70, -9)
    result = table.audit(**BASIS)
    assert wrong(result) == {("ä(12)x", 70)}
    assert name in cell(result, "ä(12)x", 90).cause
    assert table.audit(assumption=method, **BASIS).summary["ok"] == 40


def test_one_cell_by_an_approximation_is_a_slip():
    table = made({"ä(12)x": 5}, ages=range(80, 101))
    table.put("ä(12)x", {90: made({"ä(12)x": 5}, method="udd", ages=[90]).cells["ä(12)x", 90]})
    assert wrong(table.audit(**BASIS)) == {("ä(12)x", 90)}


def test_truncation_is_no_fault():
    table = made()
    for place, value in table.true.items():
        table.cells[place] = value.quantize(Decimal(1).scaleb(-table.decimals[place[0]]), ROUND_DOWN)
    table.put("lx", {20: 100_000})
    result = table.audit(**BASIS)
    assert result.passed
    assert {each.cause for each in result.cells if each.verdict != "ok"} == {"truncated, not rounded"}
    assert table.audit(interest="5%").passed


@pytest.mark.parametrize("headers", [("lx", "qx", "ax"), ("ax",)])
def test_a_closed_table(headers):
    rates = made({"qx": 14}, ages=range(20, 100)).column("qx")
    closed = "table:start=20,q=" + ";".join(map(str, [*rates.values(), 1]))
    table = made(dict.fromkeys(headers, 5), law=closed).plant("ax", 97, 40)
    result = table.audit(**BASIS)
    assert wrong(result) == {("ax", 97)}
    assert cell(result, "ax", 99).cause.startswith("closed table: everybody dies at age 100")


@pytest.mark.parametrize("truth", [{"law": STANDARD}, {"fit": "makeham"}])
def test_a_table_that_was_closed_beyond_its_printed_rows(truth):
    rates = made({"qx": 14}, ages=range(20, 105)).column("qx")
    closed = "table:start=20,q=" + ";".join(map(str, [*rates.values(), 1]))
    table = made({"lx": 2, "qx": 7, "ax": 4}, law=closed, ages=range(20, 91)).plant("ax", 89, 400)
    result = table.audit(**truth, interest="5%")
    assert wrong(result) == {("ax", 89)}
    assert cell(result, "ax", 90).cause.startswith("closed table: everybody dies at age 105")


def test_a_slip_in_the_last_row_is_not_excused_by_a_closing_age():
    for units in range(-30, -1):
        slipped = made({"qx": 7, "ax": 2}, ages=range(20, 91, 10)).plant("ax", 90, units)
        assert wrong(slipped.audit(**BASIS)) == {("ax", 90)}


def test_shifted_rows_are_said_once():
    table = made()
    table.put("qx", {age: table.cells["qx", age + 1] for age in range(50, 60)})
    for header in table.headers:
        table.put(header, {80: table.cells[header, 79]})
    result = table.audit(**BASIS)
    assert said(result.findings) == (
        "qx: ages 50 to 59: shifted row: the value of the next age | "
        "None: shifted row in 3 cells of the row of age 80"
    )
    assert all(each.follows_from or each.finding is not None for each in result.wrong)
    whole = made().put(
        "ax", {age - 1: value for age, value in made(ages=range(21, 102)).column("ax").items()}
    )
    assert said(whole.audit(**BASIS).findings) == "ax: shifted rows: the value for age x+1"


def test_swapped_headings():
    result = audit(made().text(["lx", "Ax", "ax", "qx"]), **BASIS)
    assert "Ax: shifted or mislabelled column: it holds the chance of dying" in said(result.findings)


def by_hand(slip=0):
    """Survivors rounded at each age and sums of rounded numbers, as before computers."""
    table = made({"qx": 5, "lx": 0, "dx": 0, "Dx": 1, "Nx": 1, "ax": 3}, ages=range(20, 116))
    cells = table.cells
    for age in table.ages:
        table.put("dx", {age: cells["lx", age] * cells["qx", age]})
        table.put("lx", {age + 1: cells["lx", age] - cells["dx", age]})
        table.put("Dx", {age: cells["lx", age] * V**age + slip * (age == 60)})
    for age in table.ages:
        table.put("Nx", {age: sum(cells["Dx", later] for later in range(age, 116))})
        table.put("ax", {age: cells["Nx", age] / cells["Dx", age] if cells["Dx", age] else 1})
    table.ages = table.ages[:86]
    return table


@pytest.mark.parametrize("basis", [BASIS, {"interest": "5%"}], ids=["law", "own"])
def test_a_table_computed_from_its_own_rounded_numbers(basis):
    assert by_hand().audit(**basis).passed
    result = by_hand(slip=90).audit(**basis)
    assert {each.follows_from or each.label for each in result.wrong} == {"Dx at age 60"}
    assert len(result.wrong) > 40


def test_a_slip_in_q_that_was_carried_into_all_columns_has_one_root():
    rates = made({"qx": 6}, ages=range(20, 130)).plant("qx", 70, 900).column("qx")
    table = made(law="table:start=20,q=" + ";".join(map(str, [*rates.values(), 1])))
    result = table.audit(**BASIS)
    assert {each.follows_from or each.label for each in result.wrong} == {"qx at age 70"}


def test_rounded_constants_must_explain_all_cells_together():
    table = made({"qx": 6, "ax": 4}, "makeham:A=0.000223,B=2.68e-6,c=1.1243", ages=range(50, 90)).plant(
        "qx", 80, 12
    )
    result = table.audit(rounded="all", **BASIS)
    assert wrong(result) == {("qx", 80)}
    assert "rounded constants: it fits makeham:A=0.000223," in cell(result, "ax", 50).cause
    assert result.tables[0].fit.follows
    undeclared = table.audit(**BASIS)
    assert len(undeclared.wrong) > 70
    assert "--rounded all" in said(undeclared.findings)
    assert len(table.audit(rounded="A,B", **BASIS).wrong) > 70


def test_the_radix_is_an_interval_and_may_be_stated():
    table = made({"lx": 0, "Dx": 3}, radix="98765.4321").plant("lx", 20, 3)
    assert wrong(table.audit(**BASIS)) == {("lx", 20)}
    assert wrong(table.audit(radix="98765.4321@20", **BASIS)) == {("lx", 20)}
    assert "0.987654 times what the table's radix gives" in said(table.audit(radix=100_000, **BASIS).findings)


def test_another_law_fails_whole_columns_and_the_interest_is_inferred():
    result = made(law="makeham:A=0.001,B=3e-5,c=1.1").audit(**BASIS)
    assert "qx: 81 of 81 cells disagree with the law" in said(result.findings)
    assert sum(not each.follows_from and each.finding is None for each in result.wrong) < 5
    assert made(interest="3.25%").audit(law=STANDARD).spec.interest == "3.25%"


def test_select_columns():
    select = "period=2,factor=0.9"
    table = made({"l[x]": 2, "q[x]+1": 6, "lx+2": 2, "ä[x]": 4}, select=select, ages=range(20, 60))
    result = table.plant("q[x]+1", 33, 2).audit(select=select, **BASIS)
    assert [(each.age, each.duration) for each in result.wrong] == [(33, 1)]
    assert cell(table.audit(**BASIS), "l[x]", 30).cause == "a select column needs --select"


def test_a_rounded_constant_too_small_for_floats_stays_as_typed():
    table = b"x,qx\n63,0.004511\n64,0.005069\n65,0.005696\n66,0.006400\n"
    exact = audit(table, law="makeham:A=0,B=2.7e-6,c=1.124")
    rounded = audit(table, law="makeham:A=1e-400,B=2.7e-6,c=1.124", rounded="all")
    assert rounded.summary == exact.summary
    assert rounded.passed
