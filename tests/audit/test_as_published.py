"""Sound tables made as a publisher would: in floats, by commutation numbers, rounded on the way."""

import math
from itertools import accumulate

import pytest

from tests.audit.made import wrong
from verify.audit import audit


def published(constants, interest, ages, decimals, closed=None, q_to=None, l_to=None, radix=1e6, slip=None):
    """The table's text and its law. `q_to` and `l_to` are the decimals kept while it is built up."""
    A, B, c = constants
    v, years = 1 / (1 + interest), range(ages[0], 190)
    q = {x: 1 if x == closed else -math.expm1(-A - B * c**x * (c - 1) / math.log(c)) for x in years}
    q = {x: round(q[x], q_to or 17) for x in years}
    l = {ages[0]: radix}
    for x in years:
        l[x + 1] = round(l[x] * (1 - q[x]), 99 if l_to is None else l_to)

    def summed(terms):
        return dict(zip(reversed(years), accumulate(terms[x] for x in reversed(years)), strict=True))

    d = {x: l[x] - l[x + 1] for x in years}
    D, L = {x: l[x] * v**x for x in years}, {x: l[x] - d[x] / 2 for x in years}
    N, M, T = summed(D), summed({x: d[x] * v ** (x + 1) for x in years}), summed(L)
    S, R = summed(N), summed(M)

    def row(x):
        values = {"lx": l[x], "qx": d[x] / l[x], "dx": d[x], "Lx": L[x], "Tx": T[x], "ex": T[x] / l[x]}
        values |= {"Dx": D[x], "Nx": N[x], "Sx": S[x], "Mx": M[x], "Rx": R[x], "ax": N[x] / D[x] - 1}
        values |= {"Px": M[x] / N[x], "äx:10": (N[x] - N[x + 10]) / D[x]}
        if slip and slip[1] == x:
            values[slip[0]] += slip[2] / 10 ** decimals[slip[0]]
        return [str(x), *(f"{values[header]:.{places}f}" for header, places in decimals.items())]

    text = "\n".join(",".join(cells) for cells in [["x", *decimals], *map(row, ages)])
    return text.encode(), f"makeham:A={A},B={B},c={c}"


USUAL = (0.0008, 4e-5, 1.096)


@pytest.mark.parametrize("step", [1, 5])
@pytest.mark.parametrize("closed", [None, 100])
@pytest.mark.parametrize(
    ("rounding", "decimals", "cause"),
    [
        ({"q_to": 5}, {"lx": 1, "qx": 5, "Sx": 0, "Tx": 0}, "built up from q rounded to 5 decimals"),
        ({"q_to": 6}, {"Dx": 2, "Nx": 1, "ax": 3}, "built up from q rounded to 6 decimals"),
        ({"l_to": 0, "radix": 1e5}, {"qx": 7, "Dx": 2, "Nx": 1}, "built up from l rounded to whole numbers"),
    ],
)
def test_rounding_on_the_way_is_explained_and_a_slip_still_shows(rounding, decimals, cause, closed, step):
    slip = (list(decimals)[1], 50, 4_000)
    text, law = published(USUAL, 0.04, range(20, 86, step), decimals, closed, slip=slip, **rounding)
    result = audit(text, law=law, interest="4%")
    assert wrong(result) == {slip[:2]}
    assert cause in {remark.message for remark in result.tables[0].assumptions}


@pytest.mark.parametrize("decimals", [{"qx": 6, "Mx": 2, "Rx": 1}, {"lx": 1, "ex": 2}, {"qx": 6, "ax": 4}])
def test_a_closing_age_is_found_along_with_the_radix_and_the_meaning_of_headings(decimals):
    text, law = published(USUAL, 0.04, range(30, 91), decimals, closed=99)
    result = audit(text, law=law, interest="4%")
    assert result.passed
    assert any("everybody dies at age 99" in remark.message for remark in result.tables[0].assumptions)


def test_a_radix_that_only_uniform_deaths_show():
    text, law = published(USUAL, 0, range(10, 91, 5), {"qx": 7, "Lx": 0})
    assert audit(text, law=law).passed


def test_a_fit_takes_no_closing_age_to_make_up_for_rough_constants():
    decimals = {"lx": 2, "qx": 7, "Px": 5, "Mx": 2, "Sx": 1}
    text, _ = published((0.001559, 1.824e-5, 1.1), 0.0175, range(10, 86), decimals, radix=1e7)
    result = audit(text, fit="makeham")
    assert result.summary["ok"] == len(result.cells) == 5 * 76


def test_premiums_tell_the_tail_of_an_open_table():
    """They are not linear in it, as the other columns are."""
    decimals = {"qx": 6, "dx": 0, "Sx": 1, "Px": 5, "Rx": 0}
    text, _ = published(USUAL, 0.0725, range(101), decimals)
    assert audit(text, interest="7.25%").passed
    text, _ = published(USUAL, 0.04, range(20, 81), {"qx": 7, "Px": 5}, slip=("Px", 70, 40))
    result = audit(text, interest="4%")
    assert wrong(result) == {("Px", 70)}
    assert max(cell.could_hide for cell in result.cells if cell.column == "Px" and cell.could_hide) < 10


@pytest.mark.parametrize("last", [60, 70, 80])
@pytest.mark.parametrize("base", [{"qx": 5}, {"lx": 0}])
def test_an_open_end_does_not_make_the_complete_expectation_pass_for_the_curtate(base, last):
    text, _ = published((0.0001, 1e-5, 1.1), 0, range(15, last + 1), base | {"ex": 2}, radix=1e5)
    result = audit(text)
    assert result.passed
    # So few die by 60 that both readings give the printed digits.
    if last > 60:
        assert {cell.quantity for cell in result.cells if cell.column == "ex"} == {"life_expectancy"}


@pytest.mark.parametrize("interest", [0.0175, 0.0325, 0.0475])
@pytest.mark.parametrize("step", [5, 10])
def test_rows_years_apart_give_no_rate_of_interest_by_their_sums(step, interest):
    decimals = {"lx": 1, "ax": 3, "äx:10": 4, "Sx": 0}
    text, _ = published(USUAL, interest, range(20, 101, step), decimals, closed=100)
    for result in audit(text), audit(text, interest=str(interest)):
        assert not result.wrong
        assert not result.findings
    assert audit(text).spec.interest is None
    text, _ = published(USUAL, interest, range(20, 101, step), decimals | {"Dx": 2})
    assert float(audit(text).spec.rate) == interest
