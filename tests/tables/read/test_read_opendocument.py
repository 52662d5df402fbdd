"""What OpenDocument 1.3, part 3, allows a spreadsheet, beyond what the common programs write."""

import io
import zipfile

import pytest

from verify.tables.read import read_tables

SPACES = " ".join(
    f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for prefix, name in {"number": "datastyle", "draw": "drawing"}.items()
    | {(name, name) for name in ("office", "table", "text", "style")}
)
CELL_STYLE = '<style:style style:name="ce1" style:family="table-cell" style:data-style-name="N1"/>'


def decimals(count, name="N1", maps=""):
    number = f'<number:number number:decimal-places="{count}"/>'
    return f'<number:number-style style:name="{name}">{number}{maps}</number:number-style>'


def number(value, tag="table-cell", more=""):
    return f'<table:{tag} office:value-type="float" office:value="{value}" {more}/>'


def word(text, tag="table-cell", more=""):
    return f'<table:{tag} office:value-type="string" {more}><text:p>{text}</text:p></table:{tag}>'


def row(*cells):
    return f"<table:table-row>{''.join(cells)}</table:table-row>"


def document(rows, styles="", root="document"):
    return (
        f'<?xml version="1.0"?><office:{root} {SPACES} '
        'office:mimetype="application/vnd.oasis.opendocument.spreadsheet">'
        f"<office:automatic-styles>{styles}</office:automatic-styles><office:body><office:spreadsheet>"
        f'<table:table table:name="S">{rows}</table:table></office:spreadsheet></office:body></office:{root}>'
    ).encode()


HEAD = row(word("x"), word("qx"))
STYLED = 'table:style-name="ce1"'
BODY = row(number(20), number(0.00001234, more=STYLED)) + row(number(21), number(0.125, more=STYLED))


def test_a_string_may_stand_in_its_attribute_alone():
    cell = '<table:table-cell office:value-type="string" office:string-value="{}"/>'.format
    (table,) = read_tables(document(row(cell("x"), cell("qx")) + BODY + row(number(22), cell("0.250"))))
    assert (table.headers, table.rows[-1][1].number) == (("x", "qx"), "0.250")


def test_what_a_merged_cell_covers_is_not_read():
    merged = word("Males", more='table:number-columns-spanned="2"') + word("Females", "covered-table-cell")
    head = row("<table:table-cell/>", merged) + row(word("x"), word("lx"), word("dx"))
    body = row(number(20), number(100), number(1)) + row(number(21), number(99), number(2))
    (table,) = read_tables(document(head + body))
    assert table.headers == ("x", "Males lx", "Males dx")


def test_a_comment_within_a_paragraph_is_no_part_of_the_number():
    commented = word("0.25<office:annotation><text:p>7</text:p></office:annotation>")
    (table,) = read_tables(document(HEAD + BODY + row(number(22), commented)))
    assert table.rows[-1][1].number == "0.25"


def test_grouped_rows_count_and_those_of_a_chart_do_not():
    chart = (
        "<table:shapes><draw:frame><draw:object><office:document>"
        f"<office:automatic-styles>{decimals(0)}</office:automatic-styles><office:body><office:chart>"
        f"<table:table><table:table-rows>{row(number(7), number(8))}</table:table-rows></table:table>"
        "</office:chart></office:body></office:document></draw:object></draw:frame></table:shapes>"
    )
    rows = f"<table:table-header-rows>{HEAD}</table:table-header-rows>"
    rows += f"<table:table-row-group>{BODY}</table:table-row-group>"
    (table,) = read_tables(document(chart + rows, decimals(4) + CELL_STYLE))
    assert [(table.place(cell), cell.text) for cell in table.column(1)] == [
        ("S!B2", "0.0000"),
        ("S!B3", "0.1250"),
    ]


def test_a_name_is_unique_only_in_its_family_and_document():
    styles = decimals(4) + CELL_STYLE + '<style:style style:name="ce1" style:family="table-row"/>'
    of_pages = f"<office:automatic-styles>{decimals(0)}</office:automatic-styles>"
    with zipfile.ZipFile(output := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", document(HEAD + BODY, styles, "document-content"))
        archive.writestr(
            "styles.xml", f"<office:document-styles {SPACES}>{of_pages}</office:document-styles>"
        )
    assert read_tables(output.getvalue())[0].texts(1) == ["0.0000", "0.1250"]


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ("value()&lt;1E-03", ["0.000012", "0.13"]),
        ("of:value() &lt; .001", ["0.000012", "0.13"]),
        ("unknown()", ["0.00", "0.13"]),
    ],
)
def test_conditions_of_a_number_style(condition, expected):
    maps = f'<style:map style:condition="{condition}" style:apply-style-name="small"/>'
    (table,) = read_tables(document(HEAD + BODY, decimals(6, "small") + decimals(2, maps=maps) + CELL_STYLE))
    assert table.texts(1) == expected


def test_a_float_that_is_shown_as_a_date_is_no_number():
    styles = f'<number:date-style style:name="N1"><number:year/></number:date-style>{CELL_STYLE}'
    rows = HEAD + row(number(19), number(0.1)) + row(number(20), number(45000, more=STYLED))
    (table,) = read_tables(document(rows + row(number(21), number(0.2)), styles))
    assert "date" in table.rows[1][1].problem
