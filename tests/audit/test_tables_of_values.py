"""Tables of factors against a mortality table that is printed elsewhere, or a formula."""

from itertools import product

import pytest

from tests.audit.by_hand import LAW, Cohort, Printed, assert_only, assumed, findings, quantities
from verify.audit import audit

LIFE = Cohort(last=110)
AGES = range(50, 65)


@pytest.fixture(scope="module")
def law(tmp_path_factory):
    return LIFE.saved(tmp_path_factory.mktemp("law"))


def the_wrong_cell(result):
    """Its coordinates, given that all cells were checked and nothing else is at fault."""
    assert (len(result.wrong), findings(result), result.summary["unchecked"]) == (1, [], 0)
    return result.wrong[0].coordinates


@pytest.mark.parametrize("heading", ["äx {}%", "{}%"])
@pytest.mark.parametrize("is_formula", [False, True])
def test_a_column_for_each_rate(law, is_formula, heading):
    life = Cohort(None) if is_formula else LIFE
    columns = {heading.format(i): (4, lambda x, i=i: life.annuity(x, i / 100)) for i in (3, 4, 5)}
    result = Printed(AGES, columns).plant(heading.format(4), 57, 3).audit(law=LAW if is_formula else law)
    assert the_wrong_cell(result) == {"age": 57, "interest": 0.04}


def test_a_page_for_each_rate(law):
    pages = [
        Printed(
            AGES,
            {
                "äx": (4, lambda x, i=i: LIFE.annuity(x, i / 100)),
                "Ax": (5, lambda x, i=i: LIFE.assurance(x, i / 100)),
            },
            title=f"Interest at {i} per cent",
        )
        for i in (3, 4, 5)
    ]
    pages[2].plant("Ax", 57, 3)
    result = audit(b"\n".join(page.text() for page in pages), law=law)
    assert the_wrong_cell(result)["age"] == 57
    assert [len(table.wrong) for table in result.tables] == [0, 0, 1]
    assert all(f"{i}%" in table.basis for i, table in zip((3, 4, 5), result.tables, strict=True))


def reserve(x, duration, term=None):
    """Retrospective: the premiums paid, less the cost of cover, with interest and survivorship."""
    benefit = LIFE.assurance(x, 0.04) if term is None else LIFE.endowment(x, 0.04, term)
    premium = benefit / LIFE.annuity(x, 0.04, term or 125)
    fund = premium * LIFE.annuity(x, 0.04, duration) - LIFE.assurance(x, 0.04, duration)
    return fund * 1.04**duration / LIFE.p(x, duration)


GRIDS = {
    "temporary annuity": ("term", "n", "äx:n", (5, 10, 15, 20), lambda x, n: LIFE.annuity(x, 0.04, n)),
    "endowment premium": (
        "term",
        "term",
        "Premium",
        (5, 10, 15, 20),
        lambda x, n: LIFE.endowment(x, 0.04, n) / LIFE.annuity(x, 0.04, n),
    ),
    "reserve": ("duration", "duration", "Reserve", (5, 10, 15), reserve),
    "joint lives": ("second_age", "y", "äxy", (55, 60, 65), lambda x, y: LIFE.joint(x, y, 0.04)),
    "last survivor": (
        "second_age",
        "y",
        "Annuity",
        (55, 60, 65),
        lambda x, y: LIFE.last_survivor(x, y, 0.04),
    ),
}


@pytest.mark.parametrize("name", GRIDS)
def test_a_second_axis_as_bare_headings(law, name):
    axis, _, _, steps, value = GRIDS[name]
    table = Printed(AGES, {str(k): (5, lambda x, k=k: value(x, k)) for k in steps})
    result = table.plant(str(steps[1]), 57, 3).audit(law=law, interest="4%")
    assert the_wrong_cell(result) == {"age": 57, axis: steps[1], "interest": 0.04}


@pytest.mark.parametrize("name", GRIDS)
def test_a_second_axis_in_a_column(law, name):
    axis, axis_heading, heading, steps, value = GRIDS[name]
    table = Printed(product(range(50, 58), steps), {heading: (5, value)}, ["x", axis_heading])
    result = table.plant(heading, (53, steps[1]), 3).audit(law=law, interest="4%")
    assert the_wrong_cell(result) == {"age": 53, axis: steps[1], "interest": 0.04}
    assert len(result.cells) == 8 * len(steps)


def test_reserves_of_endowments_by_term_and_duration(law):
    rows = product((40, 45, 50), (15, 20), (1, 4, 7, 10, 13))
    table = Printed(rows, {"Reserve": (5, lambda x, n, t: reserve(x, t, n))}, ["age", "term", "duration"])
    result = table.plant("Reserve", (45, 20, 7), -3).audit(law=law, interest="4%")
    assert the_wrong_cell(result) == {"age": 45, "term": 20, "duration": 7, "interest": 0.04}


def raised(by):
    return lambda x: by * LIFE.assurance(x, 0.06)


@pytest.mark.parametrize(
    ("heading", "value", "stated"),
    [
        ("Remainder", raised(1.06**0.5), "middle of the year"),
        ("Remainder", raised(1.03), "1 + i/2"),
        ("Annuity", lambda x: (1 - raised(1.03)(x)) / 0.06, "1 + i/2, and the annuity as (1 - A)/i"),
        ("Annuity", lambda x: LIFE.annuity(x, 0.06) - 0.5, "two terms"),
    ],
    ids=["mid-year", "half-interest", "half-interest-over-i", "mean of advance and arrears"],
)
def test_the_method_of_the_publisher_is_found_and_stated(law, heading, value, stated):
    result = Printed(AGES, {heading: (5, value)}).plant(heading, 57, 40).audit(law=law, interest="6%")
    assert stated in assumed(result)
    assert_only(result, (heading, 57), checked=1)


def test_a_method_that_is_none_of_those_known_is_one_finding(law):
    columns = {f"äx {i}%": (5, lambda x, i=i: LIFE.annuity(x, i / 100) * 1.0004) for i in (3, 4, 5)}
    result = Printed(AGES, columns).audit(law=law)
    assert not result.passed
    assert findings(result) == ["45 of 45 cells disagree with the law, in the columns äx 3%; äx 4%; äx 5%"]
    assert all(cell.finding is not None for cell in result.wrong)
    assert result.summary["ok"] == 0


def test_rates_of_discount(law):
    columns = {f"{d}%": (5, lambda x, d=d: LIFE.assurance(x, d / (100 - d))) for d in (4, 5, 6)}
    result = Printed(AGES, columns).plant("5%", 57, 3).audit(law=law)
    assert "discount" in assumed(result)
    assert_only(result, ("5%", 57), checked=1)


def test_a_copy_of_a_table_of_q_against_another(law):
    result = Printed(AGES, {"qx": (6, LIFE.q)}).plant("qx", 57, 2).plant("qx", 58, -900).audit(law=law)
    assert_only(result, ("qx", 57), ("qx", 58), checked=1)
    assert [cell.corrected for cell in result.wrong] == [f"{LIFE.q(x):.6f}" for x in (57, 58)]


def test_compound_interest_needs_no_mortality_and_no_rate():
    columns = {
        "Amount": (5, lambda n: 1.045**n),
        "Present value": (6, lambda n: 1.045**-n),
        "Amount per annum": (4, lambda n: sum(1.045**t for t in range(n))),
        "Present value per annum": (4, lambda n: sum(1.045 ** -(t + 1) for t in range(n))),
    }
    result = Printed(range(1, 21), columns, ["n"]).plant("Present value", 7, 3).audit()
    assert result.tables[0].basis == "compound interest at 4.5%"
    assert list(quantities(result).values()) == [
        "accumulation",
        "discount_factor",
        "accumulation_immediate",
        "annuity_certain_immediate",
    ]
    assert the_wrong_cell(result)["term"] == 7
    assert result.wrong[0].label == "Present value at term 7"


def test_compound_interest_with_a_column_for_each_rate():
    columns = {f"{i}%": (5, lambda n, i=i: sum((1 + i / 100) ** -t for t in range(n))) for i in (3, 4, 5)}
    result = Printed(range(1, 21), columns, ["Years"]).plant("5%", 7, 3).audit()
    assert set(quantities(result).values()) == {"annuity_certain_due"}
    assert the_wrong_cell(result) == {"term": 7, "interest": 0.05}
