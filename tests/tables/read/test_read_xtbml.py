"""XTbML and the Society of Actuaries' CSV export."""

import pytest

from references.errors import InputError
from verify.tables.read import Declared, read_tables


def values(grid):
    if not any(isinstance(inner, dict) for inner in grid.values()):
        return "<Axis>" + "".join(f'<Y t="{t}">{value}</Y>\n' for t, value in grid.items()) + "</Axis>"
    return "".join(f'<Axis t="{t}">{values(inner)}</Axis>' for t, inner in grid.items())


def sub_table(axes, grid, description="", scaling=0):
    definitions = "".join(f'<AxisDef id="{axis}"><AxisName>{axis}</AxisName></AxisDef>' for axis in axes)
    return (
        f"<Table><MetaData><ScalingFactor>{scaling}</ScalingFactor>{definitions}"
        f"<TableDescription>{description}</TableDescription></MetaData><Values>{values(grid)}</Values></Table>"
    )


def document(*tables, content="Insured Lives Mortality"):
    about = f"<ContentType>{content}</ContentType><TableName>Zürich</TableName>"
    body = f"<ContentClassification>{about}</ContentClassification>{''.join(tables)}"
    return f'\ufeff<?xml version="1.0" encoding="utf-8"?>\n<XTbML>{body}</XTbML>'


def read(text):
    return read_tables(text.encode())


def numbers(table):
    return [[cell.number for cell in row] for row in table.rows]


SELECT = document(
    sub_table(["Age", "Duration"], {20: {1: "5E-05", 2: "0.00020"}, 21: {1: " .00011", 2: ""}}),
    sub_table(["Age"], {22: "0.00030", 23: "0.00031"}),
)
EXPORT = """Table Name:,Zürich,
Content Type:,Insured Lives Mortality,
Comments:,"Two lines,
of text",

Table # ,1,
Scaling Factor:,0,
"Row, Column (if applicable)->id:",Age,Duration
"Row, Column (if applicable)->MinScaleValue:",20,1
"Row, Column (if applicable)->MaxScaleValue:",21,2

Row\\Column,1,2
20,5E-05,0.00020
21,.00011,

Table # ,2,
Scaling Factor:,0,
"Row, Column (if applicable)->id:",Age,
"Row, Column (if applicable)->MinScaleValue:",22,
"Row, Column (if applicable)->MaxScaleValue:",23,

Row\\Column,1,
22,0.00030,
23,0.00031,
"""


@pytest.mark.parametrize("text", [SELECT, EXPORT, EXPORT.replace(",", ";")], ids=["xml", "csv", "semicolons"])
def test_select_and_ultimate(text):
    select, ultimate = read(text)
    assert (select.name, select.title, select.headers) == ("table 1", "Zürich", ("Age", "1", "2"))
    assert numbers(select) == [["20", "5e-5", "0.00020"], ["21", "0.00011", None]]
    assert select.declared == Declared("Insured Lives Mortality", "qx", 0, (None, 0, 1))
    assert (ultimate.headers, numbers(ultimate)) == (("Age", "qx"), [["22", "0.00030"], ["23", "0.00031"]])
    assert ultimate.declared.durations == (None, None)
    assert select.notes == ultimate.notes == ()
    assert all(text[slice(*cell.span)] == cell.text for cell in select.column(1) + ultimate.column(1))


def test_a_truncated_export_is_noted():
    assert "declared from 22 to 23" in read(EXPORT.removesuffix("23,0.00031,\n"))[1].notes[0]


def test_durations_may_count_from_zero():
    (table,) = read(document(sub_table(["Age", "Duration"], {20: {0: "0.1", 1: "0.2"}})))
    assert table.declared.durations == (None, 0, 1)


def test_rates_by_attained_age_move_to_the_age_at_selection():
    grid = {20: {1: "0.1", 2: "0.2"}, 21: {1: "0.3", 2: "0.4"}}
    (table,) = read(document(sub_table(["Age", "Duration"], grid, "values of q[x-t]+t")))
    assert numbers(table) == [["19", None, "0.2"], ["20", "0.1", "0.4"], ["21", "0.3", None]]


def test_ages_always_run_down():
    grid = {1: {20: "0.1", 25: "0.2"}, 2: {20: "0.3", 25: "0.4"}}
    (table,) = read(document(sub_table(["Month", "Age"], grid), content="Claim Termination"))
    assert (table.headers, numbers(table)) == (
        ("Age", "Month 1", "Month 2"),
        [["20", "0.1", "0.3"], ["25", "0.2", "0.4"]],
    )
    assert table.declared == Declared("Claim Termination", None, 0, (None, None, None))


def test_a_third_axis_gives_a_table_for_each_of_its_labels():
    grid = {year: {20: {1: f"0.{year}", 2: "0.3"}} for year in (2001, 2002)}
    tables = read(document(sub_table(["Year", "Age", "Duration"], grid)))
    assert [(table.name, numbers(table)) for table in tables] == [
        (f"table 1, Year {year}", [["20", f"0.{year}", "0.3"]]) for year in (2001, 2002)
    ]


def test_what_the_values_are():
    (lives,) = read(document(sub_table(["Age"], {0: 1000, 1: 855}), content="Life Table"))
    (per_mille,) = read(document(sub_table(["Age"], {0: "1.5", 1: "1.7"}, scaling=3)))
    (lapses,) = read(document(sub_table(["Duration"], {1: "0.1"}), content="Termination Voluntary"))
    assert lives.declared.quantity == "lx"
    assert (per_mille.declared.quantity, per_mille.declared.scaling) == ("qx", 3)
    assert (lapses.declared.quantity, lapses.declared.age_column) == (None, None)


def test_an_age_that_comes_twice_keeps_both_values():
    (table,) = read(document(sub_table(["Age"], {20: "0.1", 21: "0.2"})).replace('t="21"', 't="20"'))
    assert numbers(table) == [["20", "0.1"], ["20", "0.2"]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<!DOCTYPE a [<!ENTITY b "c"><!ENTITY d "&b;&b;">]><XTbML>&d;</XTbML>', "entities"),
        ("<XTbML>" + "<Axis>" * 1000, "nested deeper"),
        (SELECT[:-30], "not well formed"),
        (SELECT.replace(' t="22"', ""), "no attribute t"),
        (SELECT.replace("0.00030", "1e999999999"), "exponent past the limit"),
        (document(sub_table(["Age"], {20: {1: "0.1"}})), "do not follow the axes"),
        (document(sub_table(["Age"], {20: "0.1"}, scaling=1000)), "scaling factor"),
        (document(), "no rows of numbers"),
        ('<?xml version="1.0"?><svg/>', "XML of the kind 'svg'"),
        (EXPORT + "24,0.1,0.2\n", "more values than its table has columns"),
    ],
    ids=lambda value: value[-20:],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        read(text)
