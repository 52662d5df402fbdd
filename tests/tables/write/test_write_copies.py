"""Mended copies change only what they must; marked workbooks keep every digit."""

import io
import zipfile
from fractions import Fraction
from pathlib import Path

import pytest
from openpyxl import Workbook, load_workbook

from references.errors import InputError
from verify.tables.read import read_tables
from verify.tables.write import Mark, corrected_copy, marked_workbook

SAMPLES = Path(__file__).parent.parent / "read"


def mended(data, value, row=1, column=1, suffix=""):
    tables = read_tables(data)
    return corrected_copy(data, tables, {tables[0].rows[row][column]: value}, suffix=suffix)


def numbers(data):
    return [
        [["?" if c.problem else c.number for c in row] for row in table.rows] for table in read_tables(data)
    ]


@pytest.mark.parametrize(
    ("template", "old", "value", "new"),
    [
        ("Table\r\n\r\nx,äx\r\n20,0.5\r\n21,{}\r\n* note", "0.520*", "0.250", "0.250*"),
        ("x;lx\n20;100'000,0\n21; {} \n", "997,5", "99975.0", "99'975,0"),
        ("x;qx\n20;\u22120,5\n21;{}\n", "0,25", "-0.25", "\u22120,25"),
        ('x,lx\n20,"100,000.0"\n21,{}\n', "997.5", "99975.0", '"99,975.0"'),
        ('x,lx\n20,"100,000.0"\n21,"{}"\n', "99,957.0", Fraction(999750361, 10000), "99,975.0"),
        ("x,qx\n20,2.50E-04\n21,{}\n", "2.53E-03", "0.000253", "2.53E-04"),
        ("x,qx\n20,.00025\n21,{}\n", ".00062", "0.00026", ".00026"),
        ("x\tqx\n20\t0.025 %\n21\t{}\n", "0.062 %", "0.00026", "0.026 %"),
        ("x;qx\n20;0,025%\n21;{}\n", "0,O26%", "0.00026", "0,026%"),
        (" x        lx  qx\n20  100000.0  0.1\n21{}  0.2\n", "     997.5", "99975.0", "   99975.0"),
        (" x        lx  qx\n20  100000.0  0.1\n21{}  0.2\n", "  997500.0", "99975.0", "   99975.0"),
        ("x   lx        qx\n20  100000.0  0.1\n21  {}0.2\n", "997.5     ", "99975.0", "99975.0   "),
        (
            '<XTbML>é<Table><AxisDef/><Values><Y t="1">1</Y><Y t="2">{}</Y></Values></Table></XTbML>',
            "0.52",
            "0.25",
            "0.25",
        ),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_text_keeps_its_layout_and_style(template, old, value, new, encoding):
    assert mended(template.format(old).encode(encoding), value) == template.format(new).encode(encoding)


@pytest.mark.parametrize("title", [b"M\xe4nner", "Männer äöü ".encode() + b"\xe9"])
def test_foreign_bytes_survive(title):
    data = title + b"\n\nx,qx\n20,0.1\n21,0.52\n"
    assert mended(data, "0.25") == data.replace(b"0.52", b"0.25")


def test_a_shared_formula_outlives_the_cell_that_held_it():
    book = Workbook()
    for row in (["x", "qx", "text"], [20, 0.001, "0,10"], [21, "=B2*2", "0,52"], [22, "=B3*2", "0,30"]):
        book.active.append(row)
    book.active["B3"].number_format = "0.00%"
    book.save(output := io.BytesIO())
    with zipfile.ZipFile(output) as old, zipfile.ZipFile(shared := io.BytesIO(), "w") as new:
        for name in old.namelist():
            content = old.read(name).replace(b"<f>B3*2</f><v />", b'<f t="shared" si="0"/><v>0.004</v>')
            master = b'<f t="shared" si="0" ref="B3:B4">B2*2</f><v>0.002</v>'
            new.writestr(name, content.replace(b"<f>B2*2</f><v />", master))
    copy = mended(mended(shared.getvalue(), "0.0025"), "0.25", column=2)
    assert numbers(copy) == [[["20", "0.001", "0.10"], ["21", "0.0025", "0.25"], ["22", "0.005", "0.30"]]]
    sheet = load_workbook(io.BytesIO(copy)).active
    assert [sheet[place].value for place in ("B3", "B4", "C3")] == [0.0025, "=B3*2", "0,25"]
    assert sheet["B3"].number_format == "0.00%"


def test_an_ods_changes_one_cell_of_a_run():
    copy = mended((SAMPLES / "small.fods").read_bytes(), "0.000260", row=0, column=3)
    assert numbers(copy)[0][0] == ["20", "100000.0", "0.000250", "0.000260"]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_an_xls_is_written_in_another_format(suffix):
    data = (SAMPLES / "small.xls").read_bytes()
    (expected,) = numbers(data)
    expected[1][1] = "99970.0"
    assert numbers(mended(data, "99970.0", suffix=suffix)) == [expected]
    with pytest.raises(InputError, match=r"ends in \.csv or \.xlsx"):
        mended(data, "99970.0", suffix=".xls")


def test_a_marked_workbook_keeps_digits_and_text():
    data = (
        "=cmd\x01()"
        + " " * 100
        + "\n\nx,=1+1,qx\n20,0.250,0.25‰\n21,=2+2,1.2345678901234567890\n22,1.5e7,2.0%\n"
    )
    tables = read_tables(data.encode())
    rows = tables[0].rows
    marks = {rows[0][1]: Mark("wrong", "true 0.520\x00"), rows[1][1]: Mark("unchecked")}
    written = marked_workbook(tables, marks, ["=3+3"])
    assert numbers(written) == numbers(data.encode())
    book = load_workbook(io.BytesIO(written))
    assert all(cell.data_type != "f" for sheet in book for row in sheet.iter_rows() for cell in row)
    wrong, unmarked = book["Table"]["B4"], book["Table"]["A4"]
    assert (wrong.value, wrong.number_format, wrong.comment.text) == (
        0.25,
        '"✗ "0.000',
        "wrong: true 0.520\ufffd",
    )
    assert (wrong.border.left.style, wrong.fill.fill_type, unmarked.fill.fill_type) == (
        "thick",
        "solid",
        None,
    )
    assert [row[0] for row in book["Notes"].values] == ["=3+3", None, "Cell", "Table!B4", "Table!B5"]


def test_sheet_names_are_legal_and_distinct():
    titles = ["Notes", "a/b [c]", "x" * 40, "x" * 41]
    tables = read_tables("".join(f"{title}\n\nx,qx\n20,0.1\n\n" for title in titles).encode())
    names = load_workbook(io.BytesIO(marked_workbook(tables, {}, ["note"]))).sheetnames
    assert names == ["Notes (2)", "a b c", "x" * 31, "x" * 24 + " (2)", "Notes"]
