"""What the audit says of the suspects, and how its page draws them."""

import re
from xml.etree import ElementTree

from verify.audit import audit
from verify.audit.hints import find_hints
from verify.report import render
from verify.report.html.rates import rates_plot
from verify.smoothness import Column, screen

AGES = range(40, 80)


def rates(name="qx", **printed):
    return Column(name, AGES, [printed.get(f"at{age}", f"{0.00005 * 1.1**age:.6f}") for age in AGES])


def test_a_hint_names_one_age_and_the_limit_none():
    hints, limits, _ = find_hints("T", [rates(at57="0.014138", at70="0.039687")])
    assert [re.findall(r"age \d+", hint.message) for hint in hints] == [["age 57"], ["age 70"]]
    assert re.search(r"a slip of 0\.0\d+% could hide", limits[0].message)
    assert not re.search(r"age \d", limits[0].message)


def test_many_columns_get_few_lines():
    hints, limits, screened = find_hints("T", [rates(str(j), at57="0.014138") for j in range(30)])
    assert (len(hints), hints[-1].message, len(limits), len(screened)) == (21, "and 10 weaker hints", 1, 30)


def test_columns_that_are_too_short_get_no_word():
    assert find_hints("T", [Column("qx", [1, 2], ["0.1", "0.2"])]) == ((), (), ())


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
