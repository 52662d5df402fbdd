"""Workbooks and DataFrames: the number format tells the digits, and floats leave no noise."""

import datetime
import io
import zipfile
from decimal import Decimal
from pathlib import Path

import pytest
from openpyxl import Workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from references.errors import InputError
from verify.tables.read import ReadOptions, read_tables
from verify.tables.read.number_formats import number_cell

HERE = Path(__file__).parent


def numbers(table):
    return [["?" if cell.problem else cell.number for cell in row] for row in table.rows]


def xlsx(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(output := io.BytesIO())
    return output.getvalue()


def zipped(members):
    with zipfile.ZipFile(output := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return output.getvalue()


def edited(data, old, new):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in content for content in members.values())
    return zipped({name: content.replace(old, new) for name, content in members.items()})


@pytest.mark.parametrize(
    ("value", "code", "text", "number", "precision"),
    [
        (0.00025, "0.000000", "0.000250", "0.000250", "format"),
        (0.1 + 0.2, "General", "0.3", "0.3", "float"),
        (2.5e-7, "General", "0.00000025", "0.00000025", "float"),
        (1 / 3, "General", "0.333333333333333", "0.333333333333333", "float"),
        (2.675, "0.00", "2.68", "2.68", "format"),
        (99975.036, '_-* #,##0.0_-;-* #,##0.0_-;"-"??', "99975.0", "99975.0", "format"),
        (0.00025, "0.000%", "0.025%", "0.00025", "format"),
        (0.25, '0.000" ‰"', "0.250‰", "0.000250", "format"),
        (0.00025, "0.00E+00", "2.50E-4", "2.50e-4", "format"),
        (0.99999, "0.00E+00", "1.00E+0", "1.00e0", "format"),
        (123456, "#,##0,", "1.23e5", "1.23e5", "format"),
        (-1e-9, "0.00", "0.00", "0.00", "format"),
        (0.1, "0.00000000000000000000", "0.1", "0.1", "float"),
        (0.123, "[>100]0;0.00", "0.12", "0.12", "format"),
        (123.4, "[>100]0;0.00", "123", "123", "format"),
        (12.345, "[<1]0.0000;[<100]0.00;0", "12.35", "12.35", "format"),
        (-1.2345, "0.00;(0.000)", "-1.235", "-1.235", "format"),
        (0, '0.00;-0.0;"-"', "0.00", "0.00", "format"),
        (0.12345, "0.00##", "0.1235", "0.1235", "format"),
        (0.5, "0.00##", "0.50", "0.50", "float"),
        (0.00024964, "##0.0E+0", "2.496E-4", "2.496e-4", "format"),
        (999.96, "##0.0E+0", "1.0E+3", "1.0e3", "format"),
        (0.25, "# ?/?", "0.25", "0.25", "float"),
        (20, '0 "years"', "20", "20", "format"),
        (1.5, "[$CHF-807] 0.00", "1.50", "1.50", "format"),
    ],
)
def test_a_number_is_read_as_its_format_shows_it(value, code, text, number, precision):
    cell = number_cell(value, code, 1, 1)
    assert (cell.text, cell.number, cell.precision) == (text, number, precision)


def test_sheets_are_tables_and_can_be_chosen():
    data = xlsx(
        About=[["Made by us"]],
        Males=[["Life table"], [], [None, "x", "qx"], [None, 20, 0.1], [None, 21, "0,20"]],
        Females=[["x", "qx"], [20, 0.3]],
    )
    males, females = read_tables(data)
    assert (males.name, males.title, males.headers) == ("Males", "Life table", ("x", "qx"))
    assert (numbers(males), numbers(females)) == ([["20", "0.1"], ["21", "0.20"]], [["20", "0.3"]])
    assert males.place(males.rows[1][1]) == "Males!C5"
    assert males.notes == ("Sheet About has no rows of numbers.",)
    for wanted in ("Females", "3"):
        assert [table.name for table in read_tables(data, ReadOptions(sheet=wanted))] == ["Females"]
    with pytest.raises(InputError, match="sheet About has no rows"):
        read_tables(data, ReadOptions(sheet="1"))


def test_cells_that_are_no_plain_numbers():
    footnoted = CellRichText("0.125", TextBlock(InlineFont(vertAlign="superscript"), "1"))
    values = [0.1, "=B2*2", "=B2*3", datetime.date(2020, 1, 5), True, "#N/A", footnoted]
    data = xlsx(Sheet=[["x", "qx"], *enumerate(values, 20)])
    (table,) = read_tables(edited(data, b"<f>B2*2</f><v />", b"<f>B2*2</f><v>0.2</v>"))
    assert [row[1] for row in numbers(table)] == ["0.1", "0.2", "?", "?", "?", "?", "0.125"]
    assert "formula without a stored value" in table.rows[2][1].problem


def test_zeros_that_stand_in_for_all_formulas_are_no_values():
    data = edited(xlsx(Sheet=[["x", "qx"], [20, 0], [21, "=B2+1"], [22, "=B3+1"]]), b"<v />", b"<v>0</v>")
    assert numbers(read_tables(data)[0]) == [["20", "0"], ["21", "?"], ["22", "?"]]


def test_a_lone_zero_is_no_value_if_the_workbook_asks_to_be_computed():
    data = edited(xlsx(Sheet=[["x", "qx"], [20, 0.1], [21, "=B2-B2"]]), b"<v />", b"<v>0</v>")
    assert numbers(read_tables(data)[0])[1] == ["21", "?"]
    assert numbers(read_tables(edited(data, b'fullCalcOnLoad="1"', b""))[0])[1] == ["21", "0"]


@pytest.mark.parametrize("name", ["formats.xlsx", "formats.xls", "formats.ods"])
def test_formats_and_superscripts_as_a_spreadsheet_program_saves_them(name):
    (table,) = read_tables(HERE / name)
    shown = ["0.125", "2.5e-4", "12.35", "0.1235", "2.496e-4", "1.23e5", "0.00025", "?"]
    assert [row[1] for row in numbers(table)] == shown


def test_a_sheet_that_understates_its_size_loses_no_row():
    data = edited(xlsx(Sheet=[["x", "qx"], [20, 0.1], [21, 0.2]]), b'ref="A1:B3"', b'ref="A1:A1"')
    assert numbers(read_tables(data)[0]) == [["20", "0.1"], ["21", "0.2"]]


def test_xls():
    (table,) = read_tables(HERE / "small.xls")
    assert (table.name, table.title, table.headers) == ("Males", "Life table", ("x", "lx", "qx"))
    assert numbers(table) == [["20", "100000.0", "0.000250"], ["21", "99975.0", "0.3"], ["22", "?", "?"]]
    assert any("stores more digits" in note for note in table.notes)


def test_ods_flat_and_zipped():
    flat = (HERE / "small.fods").read_bytes()
    for data in (flat, zipped({"content.xml": flat})):
        (table,) = read_tables(data)
        assert (table.format, table.name, table.headers) == ("ods", "Males", ("x", "lx", "qx", "qy"))
        assert numbers(table) == [["20", "100000.0", "0.000250", "0.000250"], ["21", "99975.0", "0.3", "?"]]
        assert table.place(table.rows[1][3]) == "Males!D5"


def bomb():
    data = bytearray(zipped({"xl/workbook.xml": b"0" * 1000}))
    size = data.rindex(b"PK\x01\x02") + 24
    data[size : size + 4] = (1 << 30).to_bytes(4, "little")
    return bytes(data)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (bomb, "unpacks to more than the limit"),
        (lambda: zipped({"content.xml": '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'}), "entities"),
        (lambda: zipped({"notes.txt": "1,2"}), "no xlsx or ods"),
        (lambda: zipped({"xl/workbook.xml": "<a>"}), "not a sound xlsx"),
        (lambda: xlsx(Sheet=[[1, 2]])[:500], "damaged"),
        (lambda: (HERE / "small.xls").read_bytes()[:600], "not a sound xls"),
        (
            lambda: (HERE / "small.fods").read_bytes().replace(b'repeated="2"', b'repeated="999999999"'),
            "limit",
        ),
    ],
)
def test_unsound_workbooks_are_refused(make, message):
    with pytest.raises(InputError, match=message):
        read_tables(make())


def test_dataframes():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"x": [20, 21], "lx": ["1,000.0", Decimal("999.50")], "qx": [0.1 + 0.2, None]})
    rows = [["20", "1000.0", "0.3"], ["21", "999.50", None]]
    unnamed = frame.set_index("x").rename_axis(None)
    for source, first in ((frame, "x"), (frame.set_index("x"), "x"), (unnamed, "")):
        (table,) = read_tables(source)
        assert (table.headers, numbers(table)) == ((first, "lx", "qx"), rows)
    (table,) = read_tables(pandas.DataFrame({"qx": [0.000253, 0.5]}, dtype="float32"))
    assert numbers(table) == [["0", "0.000253"], ["1", "0.5"]]
    assert "index" in table.notes[0]
    with pytest.raises(InputError, match="no values"):
        read_tables(frame.iloc[:0])


def test_a_strict_workbook():
    data = xlsx(Sheet=[["x", "qx"], [20, 0.1]])
    for old, new in (
        ("spreadsheetml/2006/main", "spreadsheetml/main"),
        ("officeDocument/2006/", "officeDocument/"),
    ):
        data = edited(
            data, f"schemas.openxmlformats.org/{old}".encode(), f"purl.oclc.org/ooxml/{new}".encode()
        )
    assert numbers(read_tables(data)[0]) == [["20", "0.1"]]


def test_merged_headings_and_blank_cells_that_only_have_a_format():
    book = Workbook()
    for row in (
        ["Age", "Lives", None, "Risk"],
        [None, "at x", "dying"],
        [20, 100, 10, 0.1],
        [21, 90, 18, 0.2],
    ):
        book.active.append(row)
    book.active.merge_cells("B1:C1")
    for row in range(1, 100):
        book.active.cell(row, 16_384).number_format = "0.00"
    book.save(output := io.BytesIO())
    (table,) = read_tables(output.getvalue())
    assert table.headers == ("Age", "Lives at x", "Lives dying", "Risk")
