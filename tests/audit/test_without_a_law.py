"""Audits against the table's own rates or survivors, and against a fitted law."""

from decimal import Decimal
from fractions import Fraction

import pytest

from references.laws.samples import TABLES
from tests.audit.made import STANDARD, made, wrong
from verify.audit import audit

IRREGULAR = "table:q=" + ";".join(
    str(q if q == 1 else q * Fraction(95 + 7 * age % 11, 100))
    for age, q in enumerate([*TABLES["udd"].q[:100], 1])
)


@pytest.mark.parametrize(
    "decimals",
    [
        {"lx": 1, "qx": 6},
        {"qx": 6, "ax": 4},
        {"lx": 1, "ax": 4},
        {"qx": 6, "äx:10": 5},
        {"qx": 6, "Dx": 2, "Nx": 1},
        {"px": 6, "ex": 3, "Ax": 5},
        {"qx": 6, "lx": 1, "Ax": 5, "10Ex": 5},
    ],
    ids="-".join,
)
@pytest.mark.parametrize("law", [STANDARD, IRREGULAR], ids=["open", "closed"])
def test_each_slip_in_the_base_is_one_slip(decimals, law):
    base = next(iter(decimals))
    result = (
        made(decimals, law, ages=range(35, 101))
        .plant(base, 40, -900 if base == "px" else 900)
        .plant(base, 75, -2000)
        .audit(interest="5%")
    )
    assert wrong(result) == {(base, 40), (base, 75)}
    assert not result.findings


@pytest.mark.parametrize(("base", "printed"), [("qx", "3398"), ("qx", "-0.003398"), ("lx", "966341")])
def test_a_gross_slip_in_the_base_hides_neither_columns_nor_interest(base, printed):
    result = made({base: 6 if base == "qx" else 1, "ax": 4}).put(base, {60: printed}).audit()
    assert (wrong(result), result.spec.interest) == ({(base, 60)}, "5%")


@pytest.mark.parametrize("header", ["lx", "qx"])
def test_where_either_cell_may_be_wrong_neither_is_called_so(header):
    result = made({"lx": 1, "qx": 6}, IRREGULAR).plant(header, 20, 300).audit()
    assert (result.wrong, result.passed) == ([], False)
    assert [finding.message for finding in result.findings] == [
        "lx at age 20; qx at age 20: these contradict each other, and the table does not show which is wrong"
    ]


def test_an_open_end_is_no_fault_and_hides_no_slip():
    table = made({"qx": 7, "ax": 4, "Ax": 5, "äx:20": 4}, ages=range(20, 66)).plant("ax", 64, 30)
    result = table.audit()
    assert wrong(result) == {("ax", 64)}
    assert result.spec.interest == "5%"
    unchecked = {cell.age for cell in result.cells if cell.column == "äx:20" and cell.verdict == "unchecked"}
    assert unchecked == set(range(47, 66))


def test_with_nothing_to_check_against_it_does_not_pass_but_hints():
    result = made({"qx": 6}).plant("qx", 50, 900).audit()
    assert (result.checked, result.passed, result.summary["unchecked"]) == (False, False, 81)
    assert [hint.message[:7] for hint in result.tables[0].hints] == ["age 50:"]
    assert not made({"qx": 6}).audit().tables[0].hints


def test_what_is_impossible_needs_no_basis():
    assert wrong(made({"qx": 6}).put("qx", {60: "3.398"}).audit()) == {("qx", 60)}
    assert "rises at age 60" in made({"lx": 0}).put("lx", {60: 99_000}).audit().findings[0].message


def test_an_unreadable_rate_is_reported_and_the_rest_is_audited():
    table = made({"qx": 6, "ax": 4}).plant("ax", 30, 200)
    result = audit(table.text().replace(b"0.003398", b"0.0O3398"), interest="5%")
    assert wrong(result) == {("ax", 30)}
    assert "'0.0O3398' at line 42, column 2" in result.findings[0].message


def test_two_populations_side_by_side():
    men, women = (
        made({"lx": 1, "qx": 6}),
        made({"ly": 1, "qy": 6}, STANDARD + ",shift=-4").plant("qy", 70, 80),
    )
    men.headers += women.headers
    men.cells |= women.cells
    result = men.audit()
    assert (wrong(result), result.findings) == ({("qy", 70)}, [])


def test_a_guessed_method_blames_only_lone_slips():
    assert (
        made({"qx": 8, "ä(12)x": 6, "e°x": 5, "mux": 7}, ages=range(60, 101)).audit(interest="5%").wrong == []
    )
    table = made({"lx": 2, "ä(12)x": 4}, method="udd").plant("ä(12)x", 50, 60)
    assert wrong(table.audit(interest="5%")) == {("ä(12)x", 50)}


@pytest.mark.parametrize("headers", [[], ["LX", "QX", "AX", "AX"], ["lx", "qx", "ax", "ax"]], ids=str)
@pytest.mark.parametrize("truth", [{}, {"law": STANDARD}], ids=["own", "law"])
def test_headings_may_be_missing_or_in_any_case(headers, truth):
    result = audit(made().plant("Ax", 50, 90).text(headers), **truth)
    quantities = [column.quantity for column in result.tables[0].columns]
    assert quantities == ["survivors", "death_probability", "annuity_due", "assurance"]
    assert [(cell.quantity, cell.age) for cell in result.wrong] == [("assurance", 50)]


def test_the_fit_recovers_the_constants_despite_slips():
    table = made().plant("qx", 100, 5000).plant("lx", 20, 40).plant("ax", 60, 4)
    result = table.audit(fit="makeham")
    fit = result.tables[0].fit
    assert (fit.law, fit.interest) == ("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    assert wrong(result) == table.slips.keys()
    for constant in fit.constants:
        low, value, high = map(Decimal, (constant.lower, constant.value, constant.upper))
        assert low <= value <= high < low * Decimal("1.001")


def test_the_fit_passes_over_childhood_and_a_closed_end():
    table = made({"qx": 6}, "gompertz:B=5e-5,c=1.1", ages=range(101)).plant("qx", 50, 3)
    table.put("qx", {100: 1} | {age: Decimal("0.02") / (age + 1) for age in range(12)})
    result = table.audit(fit="gompertz")
    assert wrong(result) == {("qx", 50)}
    assert [cell.age for cell in result.cells if cell.verdict == "unchecked"] == list(range(12))


def test_a_table_that_follows_no_such_law_is_said_not_to():
    for law, fit in (IRREGULAR, "makeham"), (STANDARD, "gompertz"):
        result = made({"lx": 1, "qx": 6}, law, ages=range(40, 70)).audit(fit=fit)
        assert (result.tables[0].fit.follows, result.wrong) == (False, [])
        assert "does not follow" in result.findings[0].message


@pytest.mark.parametrize("radix", [58_433, 10_000])
@pytest.mark.parametrize("truth", [{}, {"law": STANDARD}], ids=["own", "law"])
def test_each_population_has_its_own_radix(radix, truth):
    men, women = (
        made({"lx": 1, "dx": 1, "Dx": 2}),
        made({"ly": 1, "dy": 1, "Dy": 2}, radix=radix).plant("Dy", 70, 900),
    )
    men.headers += women.headers
    men.cells |= women.cells
    result = men.audit(interest="5%", **truth)
    assert (wrong(result), result.findings) == ({("Dy", 70)}, [])


def test_a_population_is_not_judged_by_one_that_is_much_like_it():
    table = made({"qx": 6, "qy": 6})
    result = table.plant("qy", 60, 500).plant("qy", 90, 700).audit()
    assert (result.checked, result.findings, result.tables[0].basis) == (False, [], "nothing")
