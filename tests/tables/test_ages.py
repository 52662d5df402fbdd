"""The ages of a table, however they are written."""

from fractions import Fraction

import pytest

from verify.tables.age_labels import age_labels
from verify.tables.ages import read_ages
from verify.tables.read import read_tables


def short(age):
    return age and f"{age.first}{f'/{age.width}' if age.width else ''}{'+' if age.open else ''}"


def ages(text, **options):
    (table,) = read_tables(text.encode())
    return read_ages(table, **options)


@pytest.mark.parametrize(
    ("labels", "meant"),
    [
        ("0|1-4|5-9|10+", "0 1/4 5/5 10+"),
        ("<1 year|1-4 years|5-9  years|10+ years", "0/1 1/4 5/5 10+"),
        ("20-21|21\u201322|22-23|23 and over", "20/1 21/1 22/1 23+"),
        ("20-25|25-30|30-35", "20/5 25/5 30/5"),
        ("20-21|22-23", "20/2 22/2"),
        ("0 Jahre|1 Jahr|2 Jahre|3 Jahre|4 Jahre und mehr", "0 1 2 3 4+"),
        ("unter 1 Jahr|1 bis unter 5|5 bis unter 10", "0/1 1/4 5/5"),
        ("60세|61세|62세 이상", "60 61 62+"),
        ("Y_LT1|Y1|Y2|Y_GE3", "0/1 1 2 3+"),
        ("Y_LT1|Y1-4|Y5T9", "0/1 1/4 5/5"),
        ("alle 1|1|2|3|4 tai enemmän", "0/1 1 2 3 4+"),
        ("De 15 a 19 años|De 20 a 24 años|25 y más años", "15/5 20/5 25+"),
        ("\u0666\u0660|\u0666\u0661", "60 61"),
        ("[20]|21*|22¹|23......", "20 21 22 23"),
        ("0 weeks|2 months|0 years|1|2", "None None 0 1 2"),
        ("0週|1|2|2月|3|6|0年|1|2", "None None None None None None 0 1 2"),
        ("0|1-Apr|5-Sep|Oct-14|15-19", "0 1/4 5/5 10/5 15/5"),
        ("P1|P2|P3", "None None None"),
        ("19|2O|21|Total|-1", "19 None 21 None None"),
    ],
)
def test_labels(labels, meant):
    assert " ".join(str(short(age)) for age in age_labels(labels.split("|"))) == meant


def test_a_fractional_age():
    assert [age.first for age in age_labels(["20,5", "21.25"])] == [Fraction(41, 2), Fraction(85, 4)]


@pytest.mark.parametrize(
    ("text", "columns", "firsts"),
    [
        ("qx,Âge révolu\n0.1,60\n0.2,50\n", (1,), [60, 50]),
        ("Ikä x,lx\n0,1000\n1,990\n2,985\n", (0,), [0, 1, 2]),
        ("x,l[x],lx+2,x+2\n,,1000,21\n20,995.5,990,22\n21,985.5,980,23\n", (0, 3), [19, 20, 21]),
        ("x,n,lx\n0,1,1000\n1,4,990\n5,5,985\n10,5,980\n", (0, 1), [0, 1, 5, 10]),
        ("x,x+n,lx\n0,1,1000\n1,5,990\n5,10,985\n10,15,980\n", (0, 1), [0, 1, 5, 10]),
        ("x,y,axy\n60,57,9.5\n61,58,9.4\n62,59,9.3\n", (0,), [60, 61, 62]),
        ("id,age_at_entry,term\n1,45,10\n2,31,20\n3,52,5\n", (1,), [45, 31, 52]),
        ("Months to payout,Factor\n1,0.99\n2,0.98\n3,0.97\n", (), [None] * 3),
        ("Term,Annuity\n1,0.97\n2,1.91\n3,2.83\n", (), [None] * 3),
    ],
)
def test_the_columns_that_hold_the_age(text, columns, firsts):
    found = ages(text)
    assert (found.columns, [age and age.first for age in found.rows], found.faults) == (columns, firsts, ())


def test_a_column_can_be_stated_or_excluded():
    text = "x,k\n20,1\n21,2\n22,3\n"
    assert ages(text, stated=1).rows[0].first == 1
    assert ages(text, excluded={0}).columns == ()


def test_faults_have_their_place():
    lines = [f"{x},{1000 - x},{x}" for x in range(20, 40)]
    lines[5], lines[10] = "52,975,", "30,970,31"
    found = ages("\n".join(["x,lx,x", *lines, "39,900,39"]))
    assert [(fault.row, fault.column, fault.repeated, fault.message) for fault in found.faults] == [
        (5, 0, False, "the age 52 at line 7, column 1 stands where 25 is due"),
        (10, 2, False, "the age 31 at line 12, column 3 does not match the row's age"),
        (20, 0, True, "the age 39 at line 22, column 1 stands in an earlier row too"),
    ]
