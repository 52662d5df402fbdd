"""The machinery that gives statuses and verdicts, on formulas and tables made for the purpose."""

from fractions import Fraction
from random import Random

import pytest
from mpmath import mp

from references.domains import Domain, Uniform, Whole
from references.papers.claims import Below, Converges, Equal, HasOrder
from references.papers.index import Section
from verify.certify.enclosure import ball
from verify.papers.cells import audited
from verify.papers.formulas import tried
from verify.papers.tables import Cell, PrintedTable

UNIT = Domain(x=Uniform("0.1", 1))


def status(sides, transcribed=None, over=UNIT):
    section = Section("test", 0, "Test")
    section.check("1", "identity", "", over)(sides)
    if transcribed:
        section.transcribed("1", "")(transcribed)
    return tried(section.formulas["1"]).status


@pytest.mark.parametrize(
    ("sides", "expected"),
    [
        (lambda x: Equal(mp.sin(2 * x), 2 * mp.sin(x) * mp.cos(x)), "holds"),
        (lambda x: Equal(mp.exp(x / 10**70) - 1, mp.expm1(x / 10**70)), "holds"),
        (lambda x: Equal(x, x * (1 + mp.mpf(10) ** -48)), "refuted"),
        (lambda x: Equal([x, x / 10**30], [x, 2 * x / 10**30]), "refuted"),
        (lambda x: Equal(x, mp.nan), "unchecked"),
        (lambda x: Equal(mp.inf, mp.inf), "unchecked"),
        (lambda x: Equal(x, float(x)), "unchecked"),
        (lambda x: [], "unchecked"),
        (lambda x: Below(x, x + x / 10**80), "holds"),
        (lambda x: Below(x, x), "unchecked"),
        (lambda x: Below(x, mp.nan), "unchecked"),
        (lambda x: Below(x, x * x), "refuted"),
        (lambda x: Below(Fraction(1, 3), Fraction(1, 3)), "refuted"),
        (lambda x: Converges({n: 1 + x**0 / n for n in (10, 10**6)}, 1, digits=5), "holds"),
        (lambda x: Converges({n: 1 + x**0 / n for n in (10, 100)}, 1, digits=5), "refuted"),
        (lambda x: HasOrder({h: (h, mp.sin(h)) for h in (x / 10, x / 20)}, 3), "holds"),
        (lambda x: HasOrder({h: (h, mp.sin(h)) for h in (x / 10, x / 20)}, 2), "refuted"),
    ],
)
def test_statuses(sides, expected):
    assert status(sides) == expected


def test_corrected_needs_a_counter_example():
    def right(x):
        return Equal(mp.log(x * x), 2 * mp.log(x))

    assert status(right, lambda x: Equal(mp.log(x * x), -2 * mp.log(x))) == "corrected"
    assert status(right, right) == "unchecked"


def test_every_edge_is_visited():
    domain = Domain(k=Uniform(-3, 3, also=(-1, 0)), n=Whole(0, 9)).where(lambda k, n: k < n)
    points = list(domain.points(0, Random(0)))
    assert {point["k"] for point in points} >= {-3, 3, -1, 0}
    assert {point["n"] for point in points} >= {0, 9}


@pytest.mark.parametrize(
    ("root", "scaled", "verdicts", "follows_from"),
    [
        ("1.414", "141.42", ("ok", "ok"), None),
        ("1.414", "141.40", ("ok", "explained"), None),
        ("1.414", "141.36", ("ok", "explained"), None),
        ("1.414", "141.33", ("ok", "wrong"), None),
        ("1.441", "144.10", ("wrong", "wrong"), "made-up row 1"),
        ("1.441", "139.00", ("wrong", "wrong"), None),
        ("1.441", "141.42", ("wrong", "ok"), None),
    ],
)
def test_a_fault_is_traced_only_where_it_accounts_for_the_gap(root, scaled, verdicts, follows_from):
    table = PrintedTable("test", "made-up", "")
    table.cells = [
        Cell(table, 1, {"quantity": "root", "printed": root}),
        Cell(table, 2, {"quantity": "scaled", "printed": scaled}),
    ]
    table.quantity("root")(lambda row: ball(2).sqrt())
    table.quantity("scaled")(lambda row: 100 * row.cell(table, "root"))
    first, second = map(audited, table.cells)
    assert (first.verdict, second.verdict) == verdicts
    assert second.follows_from == follows_from
