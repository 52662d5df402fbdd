"""What the audit says of the suspects, and how its page draws them."""

import re
from xml.etree import ElementTree

import pytest

from verify.audit import audit
from verify.report import render
from verify.report.html.rates import rates_plot
from verify.smoothness import Column, screen

AGES = range(40, 80)


def rates(name="qx", **printed):
    return Column(name, AGES, [printed.get(f"at{age}", f"{0.00005 * 1.1**age:.6f}") for age in AGES])


def audited(tmp_path, headers, rows):
    (tmp_path / "t.csv").write_text("\n".join(",".join(map(str, row)) for row in [headers, *rows]))
    (table,) = audit(tmp_path / "t.csv").tables
    return table


def side_by_side(tmp_path, columns):
    rows = zip(columns[0].ages, *(each.numbers for each in columns), strict=True)
    return audited(tmp_path, ["age", *(each.name for each in columns)], rows)


def limits_of(table):
    return [each.message for each in table.assumptions if "screened" in each.message]


def test_a_hint_names_one_age_and_the_limit_none(tmp_path):
    table = side_by_side(tmp_path, [rates(at57="0.014138", at70="0.039687")])
    assert [re.findall(r"age \d+", hint.message) for hint in table.hints] == [["age 57"], ["age 70"]]
    (limit,) = limits_of(table)
    assert re.search(r"a slip of 0\.0\d+% could hide", limit)
    assert not re.search(r"age \d", limit)


def select_rates(count, name, slips):
    """With a slip of 0.001 in each of `slips`, by age and duration."""

    def rate(age, duration):
        return 0.00005 * 1.1 ** (age + duration) * (0.6 + 0.03 * duration) + 0.001 * (
            (age, duration) in slips
        )

    return [Column(name(d), AGES, [f"{rate(age, d):.6f}" for age in AGES], position=d) for d in range(count)]


def select_heading(duration):
    return f"q[x]+{duration}" if duration else "q[x]"


def test_many_columns_get_few_lines(tmp_path):
    slips = {(age + 3 * (duration % 2), duration) for age in (44, 58, 72) for duration in range(10)}
    table = side_by_side(tmp_path, select_rates(10, select_heading, slips))
    assert (len(table.hints), table.hints[-1].message) == (21, "and 10 weaker hints")
    assert (len(limits_of(table)), len(table.screened)) == (1, 10)


def test_columns_that_are_too_short_get_no_word(tmp_path):
    table = side_by_side(tmp_path, [Column("qx", [1, 2], ["0.1", "0.2"])])
    assert (table.hints, limits_of(table), table.screened) == ((), [], ())


@pytest.mark.parametrize("layout", ["select headings", "bare numbers", "a row for each duration"])
def test_the_audit_gives_the_hints_of_the_screening(tmp_path, layout):
    columns = select_rates(2, select_heading if layout == "select headings" else str, {(60, 1)})
    if layout == "a row for each duration":
        rows = [(age, each.position, each.numbers[j]) for j, age in enumerate(AGES) for each in columns]
        table = audited(tmp_path, ["age", "duration", "qx"], rows)
    else:
        table = side_by_side(tmp_path, columns)
    (expected,), (found,) = (
        [(s.message, s.position, s.strength) for each in screened for s in each.suspects]
        for screened in (screen(columns), table.screened)
    )
    assert found == expected
    assert len(table.hints) == 1


def test_the_plot_keeps_a_heading_as_text():
    plot = ElementTree.fromstring(rates_plot(screen([rates('"><script>', at57="0.014138")])[0]))
    assert plot.find("text").text == '"><script>'
    assert {title.text[:7] for title in plot.iter("title")} == {"age 57:"}


def test_a_lone_column_is_hinted_and_plotted_but_never_wrong(tmp_path):
    lines = [f"{age},{q}" for age, q in zip(AGES, rates(at57="0.014138").numbers, strict=True)]
    (tmp_path / "q.csv").write_text("\n".join(["age,qx", *lines]))
    result = audit(tmp_path / "q.csv")
    assert not result.wrong
    assert [hint.message[:42] for hint in result.tables[0].hints] == [
        "age 57: 0.014138; 0.011438 would fit (tran"
    ]
    assert "with suspects at 57" in render(result, "html")
