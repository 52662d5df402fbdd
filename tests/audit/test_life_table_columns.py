"""The columns of a life table, judged without a law."""

import math

import numpy as np
import pytest

from tests.audit.by_hand import Cohort, Printed, assert_only, assumed, cell_at, findings, quantities, wrong
from verify.audit import audit

LIFE = Cohort()
AGES = range(60, 85)
BASE = {"lx": (0, LIFE.l), "qx": (6, LIFE.q), "dx": (0, LIFE.d)}


@pytest.mark.parametrize(("heading", "age", "units"), [("ax", 70, 9), ("Lx", 70, 300), ("mx", 61, 40)])
def test_the_separation_factor_is_no_annuity(heading, age, units):
    life = Cohort(times=3)

    def a(x):
        return 0.3 + (7 * x % 11) / 30

    def L(x):
        return life.l(x + 1) + a(x) * life.d(x)

    columns = {
        "mx": (5, lambda x: life.d(x) / L(x)),
        "qx": (5, life.q),
        "ax": (2, a),
        "lx": (0, life.l),
        "dx": (0, life.d),
        "Lx": (0, L),
        "Tx": (0, lambda x: sum(map(L, range(x, 126)))),
    }
    result = Printed(AGES, columns).plant(heading, age, units).audit()
    assert quantities(result)["ax"] == "separation_factor"
    assert_only(result, (heading, age))


def with_open_end(ages, labels):
    ends = dict(zip(ages, [*ages[1:], 126], strict=True))

    def d(x):
        return LIFE.l(x) - LIFE.l(ends[x])

    def L(x):
        return LIFE.T(x) - LIFE.T(ends[x])

    columns = {
        "mx": (5, lambda x: d(x) / L(x)),
        "qx": (5, lambda x: d(x) / LIFE.l(x)),
        "lx": (0, LIFE.l),
        "dx": (0, d),
        "Lx": (0, L),
        "Tx": (0, LIFE.T),
        "ex": (2, LIFE.e),
    }
    return Printed(ages, columns, labels=labels)


@pytest.mark.parametrize("label", ["85+", "85"])
@pytest.mark.parametrize("ages", [range(65, 86), [0, 1, *range(5, 86, 5)]], ids=["single", "abridged"])
@pytest.mark.parametrize("slip", [("Lx", 75), ("ex", 85), ("mx", 80)])
def test_an_open_last_row_holds_all_later_ages(ages, label, slip):
    assert_only(with_open_end(ages, {85: label}).plant(*slip, 60).audit(), slip)


def test_the_rate_of_an_open_row_is_pinned_down_by_its_label():
    assert_only(with_open_end(range(65, 86), {85: "85+"}).plant("mx", 85, 60).audit(), ("mx", 85))
    result = with_open_end(range(65, 86), {}).plant("mx", 85, 60).audit()
    assert wrong(result) == {("mx", 85)} or (not result.wrong and "mx at age 85" in findings(result)[0])


@pytest.mark.parametrize("earlier", [0, 1])
def test_the_ratio_of_one_L_to_the_next(earlier):
    ratio = {"Px": (6, lambda x: LIFE.L(x + 1 - earlier) / LIFE.L(x - earlier))}
    result = Printed(AGES, BASE | {"Lx": (0, LIFE.L)} | ratio).plant("Px", 70, 400).audit()
    assert quantities(result)["Px"] == ("survivor_ratio(offset=-1)" if earlier else "survivor_ratio")
    assert_only(result, ("Px", 70))


@pytest.mark.parametrize(("symbol", "kind"), [("d", "decrement"), ("q", "decrement_rate")])
def test_several_decrements_add_up_to_those_who_leave(symbol, kind):
    def cause(share):
        of = (0, LIFE.d) if symbol == "d" else (5, LIFE.q)
        return of[0], lambda x: share(x) * of[1](x)

    causes = {
        f"{symbol}x death": cause(lambda x: 0.2 + x / 300),
        f"{symbol}x withdrawal": cause(lambda x: 0.5 - x / 200),
        f"{symbol}x retirement": cause(lambda x: 0.3 + x / 600),
    }
    table = Printed(AGES, {"lx": (0, LIFE.l)} | causes)
    result = table.audit()
    assert [quantities(result)[heading] for heading in causes] == [kind] * 3
    assert_only(result)
    assert_only(table.plant("lx", 70, 300).audit(), ("lx", 70))
    # Any of a row's causes could be the one that is off.
    result = table.plant("lx", 70, -300).plant(f"{symbol}x death", 75, 200).audit()
    (finding,) = findings(result)
    assert not result.wrong
    assert all(f"{heading} at age 75" in finding for heading in causes)


def test_the_l_of_two_lives_serves_as_the_base():
    columns = {"lxx": (0, lambda x: LIFE.l(x) ** 2 / 1e5), "äxx": (4, lambda x: LIFE.joint(x, x, 0.04))}
    result = Printed(AGES, columns).plant("äxx", 70, 90).audit(interest="4%")
    assert quantities(result) == {"lxx": "survivors(gap=0)", "äxx": "annuity_due(gap=0)"}
    assert_only(result, ("äxx", 70))


@pytest.mark.parametrize(("heading", "gap"), [("äxx", 0), ("äx:x+5", 5)])
def test_joint_values_beside_the_l_of_one_life(heading, gap):
    life = Cohort(last=89)
    columns = {
        "lx": (1, life.l),
        "qx": (6, life.q),
        heading: (4, lambda x: life.joint(x, min(x + gap, 89), 0.04)),
    }
    result = Printed(range(60, 90), columns).plant(heading, 70, 90).audit(interest="4%")
    assert quantities(result)[heading] == f"annuity_due(gap={gap})"
    assert_only(result, (heading, 70))


def test_twelve_times_a_monthly_annuity():
    monthly = {"12 ä(12)x": (3, lambda x: 12 * (LIFE.annuity(x, 0.04) - 11 / 24))}
    result = Printed(AGES, BASE | monthly).plant("12 ä(12)x", 70, 90).audit(interest="4%")
    assert quantities(result)["12 ä(12)x"] == "annuity_due(frequency=12,multiple=12)"
    assert_only(result, ("12 ä(12)x", 70))


@pytest.mark.parametrize("last", [84, 125], ids=["closed", "cut short"])
@pytest.mark.parametrize(("less", "kind"), [(0, "life_expectancy"), (0.5, "curtate_expectancy")])
def test_the_numbers_say_whether_e_is_complete(less, kind, last):
    life = Cohort(last=last)
    columns = {"lx": (0, life.l), "qx": (6, life.q), "ex": (3, lambda x: life.e(x) - less)}
    result = Printed(AGES, columns).plant("ex", 70, 50).audit()
    assert quantities(result)["ex"] == kind
    assert_only(result, ("ex", 70))


@pytest.mark.parametrize("heading", ["Lx", "LX"])
def test_a_capital_L_is_not_a_second_l(heading):
    result = Printed(AGES, BASE | {heading: (0, LIFE.L)}).plant(heading, 70, 50).audit()
    assert (quantities(result)["lx"], quantities(result)[heading]) == ("survivors", "years_lived")
    assert_only(result, (heading, 70))


def test_the_french_symbols():
    columns = {
        "S(x)": (0, LIFE.l),
        "E(x)": (2, LIFE.e),
        "Q(x, x+1) pour 100 000": (0, lambda x: 1e5 * LIFE.q(x)),
    }
    result = Printed(AGES, columns).plant("S(x)", 70, 500).audit()
    assert list(quantities(result).values()) == [
        "survivors",
        "life_expectancy",
        "death_probability(scale=100000)",
    ]
    assert_only(result, ("S(x)", 70))


@pytest.mark.parametrize(
    ("heading", "title"),
    [("qx per thousand", None), ("Riesgo de muerte (por mil)", None), ("qx", "Mortality per 1,000 lives")],
)
def test_a_scale_in_words_is_no_finding(heading, title):
    columns = {"lx": (0, LIFE.l), "dx": (0, LIFE.d), heading: (3, lambda x: 1000 * LIFE.q(x))}
    result = Printed(AGES, columns, title=title).plant(heading, 70, 900).audit()
    assert quantities(result)[heading] == "death_probability(scale=1000)"
    assert_only(result, (heading, 70))


def commutation(i, life=LIFE):
    return {
        "lx": (0, life.l),
        "Dx": (2, lambda x: life.D(x, i)),
        "Nx": (2, lambda x: life.N(x, i)),
        "äx": (4, lambda x: life.annuity(x, i)),
    }


def test_a_rate_in_the_title():
    table = Printed(AGES, commutation(0.035), title="Commutation columns at 3½ per cent")
    result = table.plant("Dx", 70, 900).audit()
    assert "3.5%" in result.tables[0].basis
    assert_only(result, ("Dx", 70))


@pytest.mark.parametrize("rate", ["2.38", "2.375"])
def test_the_inferred_rate_is_the_one_that_fits_best(rate):
    result = Printed(AGES, commutation(float(rate) / 100)).plant("äx", 70, 30).audit()
    assert result.spec.interest == f"{rate}%"
    assert_only(result, ("äx", 70))


@pytest.mark.parametrize(
    "headings",
    [
        "Age|Number surviving|Probability of dying|Number dying|Expectation of life",
        "Alter|Überlebende|Sterbewahrscheinlichkeit|Gestorbene|Lebenserwartung",
        "Âge|Survivants|Probabilité de décès|Décès|Espérance de vie",
        "Edad|Supervivientes|Probabilidad de muerte|Defunciones|Esperanza de vida",
        "Idade|Sobreviventes|Probabilidade de morte|Óbitos|Expectativa de vida",
        "Età|Sopravviventi|Probabilità di morte|Decessi|Speranza di vita",
    ],
)
def test_headings_in_words(headings):
    age, *names = headings.split("|")
    columns = dict(zip(names, [*BASE.values(), (2, LIFE.e)], strict=True))
    result = Printed(AGES, columns, [age]).plant(names[2], 70, 40).audit()
    assert list(quantities(result).values()) == [
        "survivors",
        "death_probability",
        "deaths",
        "life_expectancy",
    ]
    assert "from its numbers" not in assumed(result)
    assert_only(result, (names[2], 70))


def test_the_numbers_place_three_populations_under_unknown_headings():
    columns = {}
    for seed, people in enumerate(["全体", "男", "女"]):
        life = Cohort(seed, times=[1, 1.3, 0.7][seed])
        columns |= {
            f"{people}死亡率": (5, life.q),
            f"{people}生存数": (0, life.l),
            f"{people}死亡数": (0, life.d),
            f"{people}平均余命": (2, life.e),
        }
    result = Printed(AGES, columns, ["年齢"]).plant("男生存数", 70, 400).plant("女死亡率", 75, 90).audit()
    assert (
        list(quantities(result).values())
        == ["death_probability", "survivors", "deaths", "life_expectancy"] * 3
    )
    assert_only(result, ("男生存数", 70), ("女死亡率", 75))


def test_select_columns_need_no_law():
    def q(x, duration):
        return LIFE.q(x + duration) * (0.6, 0.8)[duration]

    def living(x, duration):
        return LIFE.l(x + 2) if duration == 2 else living(x, duration + 1) / (1 - q(x, duration))

    columns = {
        "l[x]": (1, lambda x: living(x, 0)),
        "l[x]+1": (1, lambda x: living(x, 1)),
        "lx+2": (1, lambda x: living(x, 2)),
        "q[x]": (6, lambda x: q(x, 0)),
        "q[x]+1": (6, lambda x: q(x, 1)),
        "qx+2": (6, lambda x: LIFE.q(x + 2)),
    }
    result = Printed(AGES, columns).plant("l[x]+1", 70, 900).audit()
    assert quantities(result)["q[x]+1"] == "death_probability(select,duration=1)"
    assert_only(result, ("l[x]+1", 70))


@pytest.mark.parametrize(
    ("heading", "quantity", "value"),
    [
        ("5|äx", "annuity_due(deferral=5)", lambda x: LIFE.annuity(x, 0.04, deferral=5)),
        ("äx:85-x", "annuity_due(to_age=85)", lambda x: LIFE.annuity(x, 0.04, 85 - x)),
    ],
)
def test_annuities_deferred_and_to_a_fixed_age(heading, quantity, value):
    result = Printed(AGES, commutation(0.04) | {heading: (4, value)}).plant(heading, 70, 30).audit()
    assert quantities(result)[heading] == quantity
    assert_only(result, (heading, 70))


def test_the_central_rate_under_a_constant_force():
    result = (
        Printed(AGES, BASE | {"mx": (6, lambda x: -math.log(1 - LIFE.q(x)))}).plant("mx", 80, 400).audit()
    )
    assert "constant force" in assumed(result)
    assert_only(result, ("mx", 80))


@pytest.mark.parametrize("spell", ["{:.9g}".format, repr], ids=["nine digits", "as doubles"])
def test_floats_of_single_precision_are_not_held_to_more(spell):
    lines = ["x,lx,qx,dx,ex"]
    for x in AGES:
        values = LIFE.l(x), LIFE.q(x), LIFE.d(x) * (1.001 if x == 70 else 1), LIFE.e(x)
        lines.append(",".join([str(x), *(spell(float(np.float32(value))) for value in values)]))
    assert_only(audit("\n".join(lines).encode()), ("dx", 70))


def test_two_unheaded_columns_that_add_up_to_1_are_not_placed():
    columns = {"urban": (5, lambda x: x / 131), "rural": (5, lambda x: 1 - x / 131)}
    result = Printed(AGES, columns).plant("rural", 70, 300).audit()
    assert quantities(result) == {"urban": None, "rural": None}
    assert {cell.verdict for cell in result.cells} == {"unchecked"}
    assert not result.findings


def test_sums_that_stop_with_lives_left_are_one_finding():
    def M(x):
        return sum(LIFE.d(y) / 1.04 ** (y + 1) for y in range(x, 85))

    columns = {
        "Dx": (2, lambda x: LIFE.D(x, 0.04)),
        "Nx": (2, lambda x: LIFE.N(x, 0.04) - LIFE.N(85, 0.04)),
        "Cx": (2, lambda x: M(x) - M(x + 1)),
        "Mx": (2, M),
    }
    result = Printed(AGES, BASE | columns).plant("dx", 70, 40).audit()
    (finding,) = findings(result)
    assert "with lives left" in finding
    assert {(cell.column, cell.age) for cell in result.wrong if cell.finding is None} == {("dx", 70)}


@pytest.mark.parametrize("filler", [0, 1])
def test_fillers_after_the_last_death_are_not_blamed(filler):
    life = Cohort(last=81)
    columns = {
        "lx": (0, life.l),
        "qx": (6, lambda x: life.q(x) if x <= 81 else filler),
        "dx": (0, life.d),
        "ex": (2, lambda x: life.e(x) if x <= 81 else 0),
    }
    assert_only(Printed(AGES, columns).plant("qx", 70, 900).audit(), ("qx", 70), checked=0.85)


def assert_follows_from(result, heading, age, among):
    first = cell_at(result, heading, age)
    assert (first.verdict, first.follows_from) == ("wrong", None)
    assert wrong(result) - {(heading, age)} <= among
    assert {cell.follows_from for cell in result.wrong if cell is not first} <= {first.label}


def test_a_slip_in_L_that_was_carried_into_T():
    columns = {
        "Lx": (0, lambda x: LIFE.L(x) + 900 * (x == 70)),
        "Tx": (0, lambda x: LIFE.T(x) + 900 * (x <= 70)),
    }
    assert_follows_from(Printed(AGES, BASE | columns).audit(), "Lx", 70, {("Tx", x) for x in range(60, 71)})


def test_a_slip_in_D_that_was_carried_into_N_is_not_one_in_l():
    def D(x):
        return round(LIFE.D(x, 0.04), 2) + 90 * (x == 70)

    def N(x):
        return sum(map(D, range(x, 126)))

    columns = {"Dx": (2, D), "Nx": (2, N), "äx": (4, lambda x: N(x) / D(x))}
    carried = {(heading, x) for heading in ("Nx", "äx") for x in range(60, 71)}
    assert_follows_from(Printed(AGES, BASE | columns).audit(), "Dx", 70, carried)


def test_a_wrong_cell_says_where_it_stands_and_what_contradicts_it():
    table = Printed(AGES, BASE).plant("dx", 70, 40)
    (cell,) = table.audit().wrong
    assert (cell.label, cell.place, cell.coordinates) == ("dx at age 70", "line 12, column 4", {"age": 70})
    assert abs(int(cell.corrected) - LIFE.d(70)) < 1.5
    # Any two of these fix the deaths, and no one does.
    assert len(cell.contradicted_by) >= 2
    assert set(cell.contradicted_by) <= {"lx at age 70", "lx at age 71", "qx at age 70"}
