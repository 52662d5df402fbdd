"""Slips are hinted at their own age, and the natural features of a table are not."""

import math
import random
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from references.errors import InputError
from verify.smoothness import Column, screen

AGES = range(20, 101)


def makeham(age):
    return 1 - math.exp(-0.0007 - 0.00005 * 1.1**age)


def column(curve=makeham, decimals=6, ages=AGES, printed=(), **more):
    numbers = {age: f"{curve(age):.{decimals}f}" for age in ages} | dict(printed)
    return Column("x", list(numbers), list(numbers.values()), **more)


def messages(*columns):
    return [suspect.message for each in screen(columns) for suspect in each.suspects]


def survivors(age):
    return 100_000 * math.prod(1 - makeham(x) for x in range(20, age))


@pytest.mark.parametrize(
    ("printed", "mend"),
    [
        ("0.025798", "0.015798 would fit (one wrong digit)"),
        ("0.015768", "0.015798 would fit (one wrong digit)"),
        ("0.017598", "0.015798 would fit (transposed digits)"),
        ("0.157980", "0.015798 would fit (misplaced decimal point)"),
        ("0.01798", "0.015798 would fit (dropped digit)"),
        ("-0.015798", "0.015798 would fit (wrong sign)"),
        ("0.016421", "its neighbours suggest 0.015798"),
        ("0.000000", "its neighbours suggest 0.015798"),
        ("1.000000", "its neighbours suggest 0.015798"),
    ],
)
def test_a_slip_is_named(printed, mend):
    assert f"{makeham(60):.6f}" == "0.015798"
    assert messages(column(printed={60: printed})) == [f"age 60: {printed}; {mend}"]


def test_a_lost_decimal_point():
    spoilt = column(lambda age: 10 * 1.015**age, 2, printed={60: "2443"}, kind="value")
    assert messages(spoilt) == ["age 60: 2443; 24.43 would fit (misplaced decimal point)"]


def test_a_slip_that_mends_the_number_outranks_a_departure_of_the_same_size():
    slip, other = (screen([column(printed={60: n})])[0].suspects[0] for n in ("0.016798", "0.016769"))
    assert slip.strength > other.strength + 1


@pytest.mark.parametrize(
    ("curve", "kind", "decimals", "scale"),
    [
        (lambda age: 1000 * makeham(age), "q", 3, 3),
        (lambda age: 1 - makeham(age), "p", 6, 0),
        (survivors, "l", 0, 0),
        (lambda age: 20 / (1 + (age / 70) ** 4), "value", 4, 0),
        (lambda age: math.sin(age / 9), "value", 5, 0),
    ],
)
def test_every_kind_of_column(curve, kind, decimals, scale):
    sound = column(curve, decimals, kind=kind, scale=scale)
    assert messages(sound) == []
    for age in (21, 45, 77):
        right = sound.numbers[age - 20]
        wrong = right[:-2] + str((int(right[-2]) + 5) % 10) + right[-1]
        (found,) = screen([column(curve, decimals, printed={age: wrong}, kind=kind, scale=scale)])[0].suspects
        assert (found.age, found.printed, found.likely) == (age, wrong, right)


NATURAL = {
    "a step between two graduations": lambda age: makeham(age) * (1.15 if age >= 65 else 1),
    "a kink": lambda age: makeham(age) if age <= 65 else makeham(65) * 1.05 ** (age - 65),
    "a cap": lambda age: min(makeham(age), 0.4),
    "infancy": lambda age: makeham(age) + 0.0005 ** ((age + 0.02) ** 0.1),
    "the accident hump": lambda age: makeham(age) + 0.001 * math.exp(-15 * math.log((age + 0.1) / 20) ** 2),
    "a closing rate": lambda age: 1 if age >= 108 else makeham(age),
    "a closing rate of nines": lambda age: 0.99999 if age == 110 else makeham(age),
    "straight lines between every fifth age": lambda age: (
        makeham(age - age % 5) * (1 - age % 5 / 5) + makeham(age - age % 5 + 5) * (age % 5 / 5)
    ),
    "zeros before the first age": lambda age: makeham(age) if age >= 16 else 0,
}


@pytest.mark.parametrize("feature", NATURAL)
@pytest.mark.parametrize("decimals", [5, 7])
def test_a_natural_feature_is_no_suspect(feature, decimals):
    assert messages(column(NATURAL[feature], decimals, range(111))) == []


def test_crude_rates_stay_quiet_but_for_a_gross_slip():
    draw = random.Random(1)
    crude = [{age: makeham(age) * draw.lognormvariate(0, 0.08) for age in AGES} for _ in range(20)]
    assert sum(len(messages(column(rates.get))) for rates in crude) <= len(crude) / 5
    (spoilt,) = screen([column(crude[0].get, printed={50: f"{10 * crude[0][50]:.6f}"})])
    assert spoilt.suspects[0].age == 50
    assert 0.2 < spoilt.typically_hidden < 1


@pytest.mark.parametrize("other", [61, 62, 63, 66])
def test_two_slips_do_not_hide_each_other(other):
    printed = {60: "0.035798", other: f"{makeham(other) + 0.02:.6f}"}
    found = {suspect.age: suspect.likely for suspect in screen([column(printed=printed)])[0].suspects}
    assert found == {age: f"{makeham(age):.6f}" for age in printed}


def test_a_slip_larger_than_could_hide_is_found():
    draw = random.Random(2)
    rates = {age: makeham(age) * draw.lognormvariate(0, 0.002) for age in AGES}
    (sound,) = screen([column(rates.get)])
    assert (sound.could_hide[0], sound.could_hide[-1]) == (None, None)
    for age, share in list(zip(AGES, sound.could_hide, strict=True))[1:-1:3]:
        for factor in (1 + share, 1 / (1 + share)):
            (spoilt,) = screen([column(rates.get, printed={age: f"{rates[age] * factor:.6f}"})])
            assert age in [suspect.age for suspect in spoilt.suspects]
    assert sound.typically_hidden < 0.03


def projection(printed=(), position=True):
    """Age 50 stands out in every year, as it may in the base table of a projection."""

    def rates(year):
        return lambda age: makeham(age) * 0.99 ** (year - 2000) * (1.03 if age == 50 else 1)

    return [
        column(rates(y), printed=printed if y == 2005 else (), position=y if position else None, axis="year")
        for y in range(2000, 2012)
    ]


def test_the_second_axis_clears_what_all_years_share():
    assert len(messages(*projection(position=False))) == 12
    assert messages(*projection()) == []
    (found,) = (s for each in screen(projection({70: "0.047000"})) for s in each.suspects)
    assert (found.age, found.position) == (70, 2005)


def rough_select(count, printed=(), position=True):
    """Select rates as shares of crude ultimate ones, whose scatter of 3% all durations share."""
    draw = random.Random(3)
    ultimate = [makeham(age) * draw.lognormvariate(0, 0.03) for age in range(120)]
    return [
        column(
            lambda age, d=d: ultimate[age + d] * (0.6 + 0.04 * d),
            printed=printed if d == 1 else (),
            position=d if position else None,
        )
        for d in range(count)
    ]


@pytest.mark.parametrize("count", [3, 8])
def test_shared_roughness_hides_no_slip(count):
    right = rough_select(count)[1].numbers[60 - AGES[0]]
    printed = {60: f"{float(right) + 0.001:.6f}"}
    assert not any(message.startswith("age 60") for message in messages(*rough_select(count, printed, False)))
    assert messages(*rough_select(count)) == []
    (found,) = (s for each in screen(rough_select(count, printed)) for s in each.suspects)
    assert (found.age, found.position, found.likely) == (60, 1, right)


def test_two_columns_do_not_clear_a_slip_that_they_share():
    columns = [
        column(lambda age, d=d: makeham(59 if age + d == 60 else age + d) * (0.6 + 0.2 * d), position=d)
        for d in range(2)
    ]
    assert [[s.age for s in each.suspects] for each in screen(columns)] == [[60], [59]]


def test_the_trough_of_childhood_in_an_abridged_table():
    ages = range(5, 90, 5)
    assert messages(column(lambda age: 5 * makeham(age) * (0.6 if age == 10 else 1), ages=ages)) == []


def test_a_grid_of_few_ages_is_judged_along_its_years():
    columns = [
        column(lambda age, y=y: makeham(age) * 0.99**y, ages=[60, 65], position=y, axis="year")
        for y in range(12)
    ]
    columns[6] = column(ages=[], printed={60: "0.019860", 65: columns[6].numbers[1]}, position=6, axis="year")
    assert [message[:16] for message in messages(*columns)] == ["age 60: 0.019860"]


def test_abridged_and_unordered_ages():
    ages = [0, 1, *range(5, 100, 5)]
    assert messages(column(ages=ages)) == []
    assert messages(column(ages=ages[::-1], printed={60: "0.025798"}))[0].startswith(
        "age 60: 0.025798; 0.015798"
    )


def test_padding_and_dropped_zeros_are_no_precision():
    short = column(decimals=4)
    for numbers in ([n + "000" for n in short.numbers], [n.rstrip("0") for n in short.numbers]):
        assert screen([Column("x", short.ages, numbers)])[0].could_hide == screen([short])[0].could_hide


NUMBERS = st.sampled_from(["0", "1", "-1", "0.5", "1e-320", "1e400", "1e90", "1e-90", "0.25", "7" * 40])


@given(
    st.lists(st.lists(NUMBERS | st.floats(0, 1).map(repr), max_size=30), max_size=8),
    st.sampled_from(["q", "p", "l", "value"]),
)
def test_any_numbers_are_screened_without_an_error(lists, kind):
    columns = [Column(str(j), range(len(each)), each, kind, position=j) for j, each in enumerate(lists)]
    for given_column, each in zip(columns, screen(columns), strict=True):
        assert len(each.could_hide) == len(each.distances) == len(given_column.numbers)
        assert all(math.isfinite(suspect.strength) for suspect in each.suspects)


@pytest.mark.parametrize(("ages", "numbers"), [([1, 2], ["0.1"]), ([1], ["O.1"])])
def test_bad_input_names_the_column(ages, numbers):
    with pytest.raises(InputError, match="column males"):
        screen([Column("males", ages, numbers)])


def test_the_plain_data_needs_no_numpy():
    code = "import sys; from verify.smoothness import Column; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
