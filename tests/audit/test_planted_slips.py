"""Random tables with random slips: no clean cell is wrong, and no slip hides beyond what is admitted."""

from hypothesis import example, given, settings
from hypothesis import strategies as st

from tests.audit.made import at_random, plant_at_random, wrong
from tests.audit.publisher import audited, published
from verify.quantities.columns import column_named

SEEDS, COUNTS = st.integers(0, 10**6), st.integers(0, 3)
BETWEEN_AGES = ["ä(12)x", "mux", "e°x"]


def planted(seed, count):
    table, law, interest, chance = at_random(seed, BETWEEN_AGES if seed % 4 == 0 else ())
    return plant_at_random(table, chance, count), law, interest


def assert_sound(table, result):
    assert wrong(result) <= table.slips.keys()
    for cell in result.cells:
        assert cell.quantity == str(column_named(cell.column))
        if cell.verdict not in ("wrong", "unchecked"):
            assert table.slips.get((cell.column, cell.age), 0) <= cell.could_hide
    assert table.slips or result.passed


@given(SEEDS, COUNTS)
def test_with_a_law_every_slip_is_found(seed, count):
    table, law, interest = planted(seed, count)
    result = table.audit(law=law, interest=interest)
    assert_sound(table, result)
    assert wrong(result) >= {place for place, units in table.slips.items() if units > 1.6}
    assert result.summary["ok"] >= len(table.cells) - count - 5


@given(SEEDS, COUNTS)
@example(2090, 1)
@example(138, 1)
@example(304, 2)
@example(806, 3)
@example(2498, 3)
def test_without_a_law(seed, count):
    table, _, interest = planted(seed, count)
    result = table.audit(interest=interest)
    assert wrong(result) <= table.slips.keys()
    if result.checked:
        assert_sound(table, result)


@settings(max_examples=settings().max_examples // 5)
@given(SEEDS, COUNTS)
def test_with_a_fitted_law(seed, count):
    table, *_ = planted(seed, count)
    result = table.audit(fit="makeham")
    assert_sound(table, result)
    assert result.summary["unchecked"] == 0
    assert wrong(result) >= {place for place, units in table.slips.items() if units > 4}


def test_wrong_years_lived_are_mended_to_the_mean_and_spare_the_central_rate():
    table = published(
        "whole l",
        ("0.00207", "0.000014", "1.118"),
        "2",
        20,
        104,
        {"lx": 0, "dx": 0, "mx": 5, "Lx": 1, "ex": 2},
    )
    table.plant("Lx", 64, -50)
    (cell,) = audited(table, "own").wrong
    assert (cell.label, float(cell.corrected)) == ("Lx at age 64", float(table.true["Lx", 64]))
