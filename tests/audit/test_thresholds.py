"""What it takes to believe a reading or a convention: a table on each side of each threshold."""

import math

import pytest

from tests.audit.by_hand import (
    LAW,
    Cohort,
    Printed,
    assert_only,
    assumed,
    cell_at,
    findings,
    quantities,
    wrong,
)
from verify.audit import audit

LIFE, SMOOTH = Cohort(), Cohort(None)
AGES = range(60, 80)
BASE = {"lx": (0, LIFE.l), "qx": (6, LIFE.q), "dx": (0, LIFE.d)}
SCATTERED = [61, 64, 67, 70, 73, 76, 78, 62, 68, 74, 65, 71, 77, 60, 79]


def spoiled(table, heading, count):
    """With gross slips at so many ages; and those cells."""
    for age in SCATTERED[:count]:
        table.cells[heading, age] = round(table.cells[heading, age] * (3 + age % 4), table.decimals[heading])
    return table, [(heading, age) for age in SCATTERED[:count]]


def nudged(table, heading, count):
    for age in SCATTERED[:count]:
        table.plant(heading, age, 7)
    return table


def verdicts(result, heading):
    return {cell.verdict for cell in result.cells if cell.column == heading}


def test_a_heading_in_words_that_most_cells_bear_out_is_believed():
    table, slips = spoiled(Printed(AGES, {"Mortality": (4, SMOOTH.q)}), "Mortality", 7)
    result = table.audit(law=LAW)
    assert quantities(result) == {"Mortality": "death_probability"}
    assert {(cell.column, cell.age) for cell in result.cells if cell.verdict != "ok"} == set(slips)
    assert not result.passed


def test_a_few_gross_slips_do_not_discredit_a_heading():
    columns = BASE | {"mx": (3, lambda x: LIFE.d(x) / LIFE.L(x))}
    table, slips = spoiled(Printed(AGES, columns), "mx", 3)
    assert_only(table.audit(), *slips)


def test_a_heading_in_words_that_few_cells_bear_out_is_not():
    table, _ = spoiled(
        Printed(AGES, {"lx": (0, LIFE.l), "qx": (6, LIFE.q), "Deaths": (0, LIFE.d)}), "Deaths", 14
    )
    assert verdicts(table.audit(), "Deaths") == {"unchecked"}
    table, _ = spoiled(Printed(AGES, {"Mortality": (6, SMOOTH.q)}), "Mortality", 13)
    assert quantities(table.audit(law=LAW)) == {"Mortality": None}


def test_an_unheaded_column_is_placed_if_nearly_all_of_it_fits():
    table, slips = spoiled(Printed(AGES, {"col": (2, lambda x: SMOOTH.annuity(x, 0.04))}), "col", 3)
    assert_only(table.audit(law=LAW, interest="4%"), *slips)


def test_an_unheaded_column_is_not_placed_if_half_of_it_fits():
    table = nudged(Printed(AGES, {"col": (5, SMOOTH.q)}), "col", 10)
    assert verdicts(table.audit(law=LAW), "col") == {"unchecked"}


@pytest.mark.parametrize(("rows", "decimals", "quantity"), [(4, 5, None), (6, 6, "death_probability")])
def test_an_unheaded_column_is_placed_only_on_more_digits_than_chance_gives(rows, decimals, quantity):
    result = Printed(AGES[:rows], {"col": (decimals, SMOOTH.q)}).audit(law=LAW)
    assert quantities(result) == {"col": quantity}


@pytest.mark.parametrize(("factor", "quantity"), [(1.0001, "death_probability"), (1.02, None)])
def test_an_unheaded_column_that_misses_its_last_digits_is_placed_by_its_first(factor, quantity):
    result = Printed(AGES, {"col": (8, lambda x: factor * SMOOTH.q(x))}).audit(law=LAW)
    assert quantities(result) == {"col": quantity}


@pytest.mark.parametrize(("rate", "decimals"), [("2.38", 2), ("2.38", 3), ("2.375", 3), ("4", 3)])
def test_a_less_round_rate_is_taken_only_if_it_fits_clearly_better(rate, decimals):
    table = Printed(AGES, {"äx": (decimals, lambda x: SMOOTH.annuity(x, float(rate) / 100))})
    assert table.audit(law=LAW).spec.interest == f"{rate}%"


@pytest.mark.parametrize(
    ("units", "verdict"), [(0.45, "ok"), (0.55, "last-digit"), (1.45, "last-digit"), (1.55, "wrong")]
)
def test_half_a_unit_is_rounding_and_one_more_is_the_last_digit(tmp_path, units, verdict):
    law = tmp_path / "law.csv"
    law.write_text(f"x,qx\n60,0.0110000\n61,{0.012 + units * 1e-5:.7f}\n62,0.0130000\n63,1\n")
    result = audit(b"x,qx\n60,0.01101\n61,0.01200\n62,0.01299\n", law=law)
    assert cell_at(result, "qx", 61).verdict == verdict


@pytest.mark.parametrize(("rows", "is_believed"), [(2, False), (4, True)])
def test_a_convention_needs_three_cells_to_speak_for_it(rows, is_believed):
    # At the other ages the approximation and the law print alike.
    ages = [*range(20, 32), *range(90, 90 + rows)]
    table = Printed(ages, {"mx": (5, lambda x: SMOOTH.d(x) / SMOOTH.L(x))})
    assert wrong(table.audit(law=LAW)) == (set() if is_believed else {("mx", 90), ("mx", 91)})


@pytest.mark.parametrize(("count", "is_named"), [(4, True), (9, False)])
def test_another_rate_is_named_if_it_gives_most_of_the_column(count, is_named):
    table, slips = spoiled(Printed(AGES, {"äx": (4, lambda x: SMOOTH.annuity(x, 0.05))}), "äx", count)
    result = table.audit(law=LAW, interest="4%")
    assert ("computed at 5%" in "".join(findings(result))) is is_named
    assert set(slips) <= wrong(result)


@pytest.mark.parametrize(("count", "is_named"), [(4, True), (8, False)])
def test_a_shift_is_named_if_it_gives_most_of_the_column(count, is_named):
    result = nudged(Printed(AGES, {"qx": (6, lambda x: SMOOTH.q(x + 1))}), "qx", count).audit(law=LAW)
    assert ("shifted rows: the value for age x+1" in findings(result)) is is_named
    assert len(result.wrong) == len(AGES)


@pytest.mark.parametrize("years", [-5, 1, 5])
def test_a_column_that_is_some_years_out_is_one_finding(years):
    result = Printed(AGES, {"qx": (6, lambda x: SMOOTH.q(x + years))}).audit(law=LAW)
    assert findings(result) == [f"shifted rows: the value for age x{years:+}"]


@pytest.mark.parametrize(("cut", "is_named"), [(20, True), (3, False)])
def test_truncation_is_named_if_nearly_all_of_a_column_shows_it(cut, is_named):
    def q(x):
        return math.floor(SMOOTH.q(x) * 1e6) / 1e6 if x < 60 + cut else SMOOTH.q(x)

    result = Printed(AGES, {"qx": (6, q)}).plant("qx", 70, 5).audit(law=LAW)
    assert any(cell.cause == "truncated, not rounded" for cell in result.cells) is is_named
    assert_only(result, ("qx", 70))


@pytest.mark.parametrize(("divisor", "is_checked"), [(0.11, True), (0.01, False)])
def test_a_truth_whose_first_digit_is_in_doubt_checks_nothing(divisor, is_checked):
    # A divisor printed as 0.11 is known to 1 part in 22, and one printed as 0.01 only to a half.
    columns = {
        "top": (6, lambda x: divisor * x / 7),
        "bottom": (2, lambda x: divisor),
        "ratio": (4, lambda x: x / 7),
    }
    result = Printed(AGES, columns).audit(columns={"ratio": "top/bottom"})
    assert ("unchecked" not in verdicts(result, "ratio")) is is_checked


@pytest.mark.parametrize(("decimals", "is_checked"), [(3, True), (5, False)])
def test_a_small_number_is_checked_if_its_last_digit_is_known(decimals, is_checked):
    columns = {
        "gross": (3, lambda x: x / 7 + 0.00213),
        "net": (3, lambda x: x / 7),
        "rest": (decimals, lambda x: 0.00213),
    }
    result = Printed(AGES, columns).audit(columns={"rest": "gross-net"})
    assert ("unchecked" not in verdicts(result, "rest")) is is_checked


def with_annuity(value):
    columns = {"Dx": (1, lambda x: LIFE.D(x, 0.04)), "Nx": (1, lambda x: LIFE.N(x, 0.04)), "äx": (5, value)}
    return Printed(range(50, 90), {"lx": (3, LIFE.l)} | columns)


def test_working_from_printed_cells_is_believed_in_spite_of_some_slips():
    table = with_annuity(lambda x: round(LIFE.N(x, 0.04), 1) / round(LIFE.D(x, 0.04), 1))
    result = table.plant("äx", 65, 900).plant("äx", 70, -900).plant("äx", 75, 900).audit(interest="4%")
    assert cell_at(result, "äx", 85).cause == "computed from the printed N and D"
    assert "summed from" not in assumed(result)
    assert_only(result, ("äx", 65), ("äx", 70), ("äx", 75))


def test_working_from_printed_cells_is_believed_if_the_results_were_cut_off():
    def annuity(x):
        return math.floor(1e5 * round(LIFE.N(x, 0.04), 1) / round(LIFE.D(x, 0.04), 1)) / 1e5

    result = with_annuity(annuity).audit(interest="4%")
    assert "computed from the printed N and D" in assumed(result)
    assert "summed from" not in assumed(result)
    assert_only(result)


def test_working_from_printed_cells_is_not_claimed_where_it_would_make_no_difference():
    columns = {"Dx": (3, lambda x: LIFE.D(x, 0.04)), "Nx": (3, lambda x: LIFE.N(x, 0.04))}
    table = Printed(AGES, BASE | columns | {"äx": (3, lambda x: LIFE.annuity(x, 0.04))})
    result = table.plant("äx", 70, 30).audit(interest="4%")
    assert "printed N and D" not in assumed(result)
    assert_only(result, ("äx", 70))


def test_working_from_printed_cells_excuses_nothing_in_a_table_that_was_not_made_so():
    result = with_annuity(lambda x: LIFE.annuity(x, 0.04)).plant("äx", 80, 9).audit(interest="4%")
    assert "printed" not in assumed(result)
    assert wrong(result) == {("äx", 80)} or (not result.wrong and "äx at age 80" in findings(result)[0])


def test_L_is_bound_to_the_mean_of_two_l_by_the_rows_around_it():
    table = Printed(AGES, BASE | {"Lx": (0, LIFE.L)})
    assert_only(table.plant("Lx", 69, 900).plant("Lx", 70, 2000).audit(), ("Lx", 69), ("Lx", 70))


def test_L_goes_free_in_a_stretch_that_has_another_method():
    def L(x):
        return LIFE.L(x) - 40 * (75 <= x < 81)

    result = Printed(range(60, 100), BASE | {"Lx": (0, L)}).audit()
    assert_only(result)


@pytest.mark.parametrize(("units", "is_certain"), [(5, False), (100, True)])
def test_a_small_slip_that_two_others_could_mimic_is_not_certain(units, is_certain):
    table = Printed(AGES, {"lx": (0, LIFE.l), "dx": (0, LIFE.d)}).plant("lx", 70, units)
    result = table.audit()
    assert wrong(result) == ({("lx", 70)} if is_certain else set())
    assert is_certain or "lx at age 70" in findings(result)[0]
