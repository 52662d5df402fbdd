"""Tables in web pages, in HTML that is named as a workbook, and in Markdown."""

import pytest

from references.errors import InputError
from verify.tables.read import read_tables

BODY = "<tr><td>60<td>1,000.5<td>0.10<tr><td>61<td>900.5<td>0.20<tr><td>62<td>720.4<td>0.30"
TABLE = f"<table><tr><th>x<th>l<sub>x</sub><th>q<sub>x</sub>{BODY}</table>"
NUMBERS = [["60", "1000.5", "0.10"], ["61", "900.5", "0.20"], ["62", "720.4", "0.30"]]


def tables(text, encoding="utf-8"):
    return read_tables(text.encode(encoding))


def numbers(table):
    return [[cell.number for cell in row] for row in table.rows]


@pytest.mark.parametrize(
    "text",
    [
        TABLE,
        TABLE.upper().replace(">X<", ">x<").replace(">L<", ">l<").replace(">Q<", ">q<"),
        TABLE.removesuffix("</table>"),
        f'<meta charset="utf-8">\n{TABLE}',
        f'<?xml version="1.0"?><html xmlns="http://www.w3.org/1999/xhtml"><body>{TABLE}</body></html>',
        f"<table><tr><td>Menu<td>{TABLE}</table>",
        f"<script>document.write('<table><tr><td>1<td>2</table>')</script><!-- <table><td>1<td>2 -->{TABLE}",
        TABLE.replace("0.10", '<span style="display: none">7<span>7</span>7</span><b>0.</b>10&nbsp;'),
        TABLE.replace("0.20", "0.20<sup>1</sup>").replace(
            "0.30", "0.30<sup><a href=//a.example>[2]</a></sup>"
        ),
        "<html><pre>\nx       lx    qx\n60  1000.5  0.10\n61   900.5  0.20\n62   720.4  0.30\n</pre></html>",
    ],
    ids=range(10),
)
def test_any_markup_gives_the_plain_table(text):
    (table,) = tables(text)
    assert (table.format, table.headers, numbers(table)) == ("html", ("x", "lx", "qx"), NUMBERS)


def test_spans_captions_and_places():
    (table,) = tables(
        "<h1>Annuities</h1><table><caption>Interest at 4%</caption>"
        "<thead><tr><th rowspan=2>Age<th colspan=2>Men</tr><tr><th>Number<br>living<th>&auml;x</thead>"
        f"{BODY}</table>"
    )
    assert table.heading_rows == (("Age",), ("Men", "Number living"), ("Men", "äx"))
    assert (table.title, numbers(table)) == ("Annuities\nInterest at 4%", NUMBERS)
    assert table.place(table.rows[1][2]) == "table 1, row 4, column 3"


def test_a_label_that_spans_its_rows_splits_the_table():
    rows = "".join(f"<tr><td rowspan=2>{sex}<td>0<td>0.1<tr><td>1<td>0.2" for sex in ("Men", "Women"))
    found = tables(f"<table><tr><th>Sex<th>x<th>qx{rows}</table>")
    assert [(table.name, numbers(table)) for table in found] == [
        (sex, [["0", "0.1"], ["1", "0.2"]]) for sex in ("Men", "Women")
    ]


def test_markdown_with_tables_of_both_kinds():
    ruled = "| x | lx |\n| - | - |\n| 60 | 10 |\n| 61 | 9 |\n"
    males, females = tables(f"Some words.\n\n## Males\n\n{TABLE}\n\n## Females\n\n{ruled}")
    assert (males.name, numbers(males)) == ("Males", NUMBERS)
    assert (females.name, females.place(females.rows[1][1])) == ("Females", "line 12, column 2")


def test_a_declared_encoding():
    page = f'<meta http-equiv="Content-Type" content="text/html; charset=iso-8859-2"><p>Płeć</p>{TABLE}'
    (table,) = tables(page, "iso-8859-2")
    assert (table.title, table.notes) == ("Płeć", ())


def test_spans_cannot_pass_the_limits():
    with pytest.raises(InputError, match="more columns than the limit"):
        tables("<table><tr>" + "<td colspan=99999>1" * 20)
