"""After a mend no formula keeps a stale value, and no sound formula is lost."""

import io
import math
import re
import zipfile
from html import escape

import pytest
from openpyxl import Workbook, load_workbook
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.table import Table

from references.errors import InputError
from verify.cli import run
from verify.tables.read import read_tables
from verify.tables.write import corrected_copy

LIVES = [["x", "lx"], [60, 1000], [61, 890], [62, 950], [63, 900]]
"""B3 is the slip, for 980."""


def xlsx(rows, others=(), prepare=lambda book: None):
    """A workbook in which a pair stands for a formula with its stored value."""
    book, stored = Workbook(), []
    book.active.title = "Life table"
    for sheet, lines in ((book.active, rows), (book.create_sheet("Other"), others)):
        for line in lines:
            sheet.append([cell[0] if isinstance(cell, tuple) else cell for cell in line])
            stored += [cell[1] for cell in line if isinstance(cell, tuple)]
    prepare(book)
    book.calculation = None
    book.save(saved := io.BytesIO())
    values = iter(stored)
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(output := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(
                name, re.sub(rb"<v ?/>|<v></v>", lambda _: b"<v>%a</v>" % next(values), old.read(name))
            )
    return output.getvalue()


def mended(data, more=None, follow=(), suffix=""):
    table = read_tables(data)[0]
    values = {
        table.rows[row][column]: value for (row, column), value in ({(1, 1): "980"} | (more or {})).items()
    }
    followers = [table.rows[row][column] for row, column in follow]
    return corrected_copy(data, [table], values, followers=followers, suffix=suffix)


def column(data, letter, sheet="Life table", *, values=True):
    return [cell.value for cell in load_workbook(io.BytesIO(data), data_only=values)[sheet][letter]]


COMPUTED = {
    "=1000*T!B3": lambda l: 1000 * l,
    "=1-T!$B$3/T!B2": lambda l: 1 - l / 1000,
    "=-T!B3^2+2^3^2-10-1": lambda l: l * l + 53,
    "=T!B3*(1+4%)^-T!A3": lambda l: l * 1.04**-61,
    "=SUM(T!B3:B5)/T!B2+0.5": lambda l: (l + 1850) / 1000 + 0.5,
    "=SUM(T!B:B)": lambda l: l + 2850,
    "=SUMPRODUCT(T!A2:A3,T!B2:B3)": lambda l: 60000 + 61 * l,
    "=AVERAGE(T!B1:B3)+PRODUCT(T!B3,2)": lambda l: (1000 + l) / 2 + 2 * l,
    "=MAX(T!B3:B5)-MIN(T!B3:B5)": lambda l: {890: 60, 980: 80}[l],
    "=ROUND(T!B3/8,0)+ROUND(-T!B3,-2)": lambda l: {890: 111 - 900, 980: 123 - 1000}[l],
    "=ROUNDUP(T!B3/300,1)+ROUNDDOWN(T!B3/300,0)+TRUNC(-T!B3/300)+INT(-T!B3/300)": lambda l: {
        890: 0,
        980: -0.7,
    }[l],
    "=-LN(T!B3/T!B2)+EXP(1)+SQRT(ABS(-4))+LOG10(100)+POWER(2,3)": lambda l: 12 + math.e - math.log(l / 1000),
    '=IF(AND(T!B3>T!B4,T!B3<>""),1,IF(OR(FALSE,T!B3<=0),1/0,2))': lambda l: 1 if l > 950 else 2,
    "=IFERROR(T!B3/T!B2,0)": lambda l: l / 1000,
    "=VLOOKUP(61,T!A2:B5,2,FALSE)+VLOOKUP(61,T!A:B,2)": lambda l: 2 * l,
    "=INDEX(T!B2:B5,MATCH(61,T!A2:A5,0))": lambda l: l,
    "=living/2": lambda l: l / 2,
    "=SUM(Lives[lx])": lambda l: l + 2850,
}


def with_names(book):
    book.defined_names["Living"] = DefinedName("Living", attr_text="'Life table'!$B$3")
    book.active.add_table(Table(displayName="Lives", ref="A1:B5"))


def on_other_sheet(formulas):
    return xlsx(LIVES, [[(text.replace("T!", "'Life table'!"), old)] for text, old in formulas], with_names)


def test_formulas_that_read_a_mended_cell_get_their_new_values():
    data = on_other_sheet((text, value(890)) for text, value in COMPUTED.items())
    copy = mended(data)
    assert column(copy, "A", "Other") == [pytest.approx(value(980), 1e-14) for value in COMPUTED.values()]
    assert column(copy, "A", "Other", values=False) == column(data, "A", "Other", values=False)
    assert load_workbook(io.BytesIO(copy)).calculation.fullCalcOnLoad


@pytest.mark.parametrize(
    ("text", "old"),
    [
        ("=NPV(0.04,T!B3)", 855.77),
        ("=OFFSET(T!B2,1,0)", 890),
        ('=INDIRECT("B"&3)', 890),
        ("=SUM(T!B2:INDEX(T!B4:B5,1))", 2840),
        ("=unknown_name", 890),
        ("=T!B3*2", 5),
        ("=T!B3+A2", 890),
        ("=1/(T!B3-980)", -1 / 90),
    ],
)
def test_what_cannot_be_computed_loses_its_value_and_so_does_what_reads_it(text, old):
    copy = mended(on_other_sheet([(text, old), ("=A1+1", old + 1), ("=NPV(0.04,T!B2)", 961.5)]))
    assert column(copy, "A", "Other") == [None, None, 961.5]
    assert all(formula.startswith("=") for formula in column(copy, "A", "Other", values=False))


def with_deaths(*deaths, prepare=lambda book: None):
    return xlsx(
        [[*row, cell] for row, cell in zip(LIVES, ["dx", *deaths, 900], strict=True)], prepare=prepare
    )


def test_a_sound_formula_stays_and_a_faulty_one_becomes_a_number():
    data = with_deaths(("=B2-B3", 110), ("=B3-B5", -10), ("=B4-B5+C3-C3", 50))
    copy = mended(data, {(0, 2): "20", (1, 2): "30"})
    assert column(copy, "C", values=False) == ["dx", "=B2-B3", 30, "=B4-B5+C3-C3", 900]
    assert column(copy, "C") == ["dx", 20, 30, 50, 900]


def test_a_follower_stays_a_formula_only_if_the_mend_reaches_it():
    data = with_deaths(("=IMSUB(B2,B3)", 110), ("=890-950", -60), 50)
    copy = mended(data, {(0, 2): "20", (1, 2): "30"}, follow=[(0, 2), (1, 2)])
    assert column(copy, "C", values=False)[1:3] == ["=IMSUB(B2,B3)", 30]
    assert column(copy, "C")[1:3] == [None, 30]


def test_a_formula_in_a_named_table_reads_its_own_row():
    double = "=2*Lives[[#This Row],[lx]]"
    copy = mended(with_deaths((double, 2000), (double, 1780), (double, 1900), prepare=with_names))
    assert column(copy, "C")[1:4] == [2000, 1960, 1900]


def test_all_cells_of_an_array_formula_lose_their_values_and_none_is_overwritten():
    data = with_deaths((ArrayFormula("C2:C4", "=B2:B4-B3:B5"), 110), -60, 50)
    assert column(mended(data), "C") == ["dx", None, None, None, 900]
    with pytest.raises(InputError, match="part of an array formula"):
        mended(data, {(1, 1): "890", (1, 2): "30"})


def test_the_table_alone_has_no_stale_value_either():
    data = with_deaths(("=B2-B3", 110), ("=IMSUB(B3,B4)", -60), ("=B4-B5", 50))
    assert mended(data, suffix=".csv").split()[1:4] == [b"60,1000,20", b"61,980,", b"62,950,50"]


def fods(rows):
    def cell(content):
        if isinstance(content, str):
            return content if "<" in content else cell_xml('office:value-type="string"', content)
        formula, value = content if isinstance(content, tuple) else ("", content)
        named = f'table:formula="of:{escape(formula)}" ' if formula else ""
        return cell_xml(f'{named}office:value-type="float" office:value="{value}"', value)

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = "".join(
        f' xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    return (
        f'<?xml version="1.0"?><office:document{spaces} '
        'office:mimetype="application/vnd.oasis.opendocument.spreadsheet"><office:body><office:spreadsheet>'
        f'<table:table table:name="Life table">{body}</table:table>'
        "</office:spreadsheet></office:body></office:document>"
    ).encode()


def cell_xml(attributes, text, before=""):
    return f"<table:table-cell {attributes}>{before}<text:p>{text}</text:p></table:table-cell>"


def test_an_ods_cell_keeps_its_comment_its_rule_and_its_span():
    kept = 'table:style-name="ce1" table:content-validation-name="val1" table:number-rows-spanned="1"'
    comment = "<office:annotation><text:p>checked: 890</text:p></office:annotation>"

    def sheet(l):
        slip = cell_xml(f'{kept} office:value-type="float" office:value="{l}"', l, comment)
        return fods([*LIVES[:2], [61, slip], *LIVES[3:]])

    assert mended(sheet(890)) == sheet(980)


def test_an_ods_has_its_formulas_computed_too():
    deaths = [
        "dx",
        ("=[.B2]-[$'Life table'.$B3]", 110),
        ("=ROUND(SUM([.B3:.B4]);0)-1900", -60),
        ("=NPV(1;[.B3])", 445),
        9,
    ]
    copy = mended(fods([[*row, d] for row, d in zip(LIVES, deaths, strict=True)]), {(0, 2): "20"})
    assert [row[2].number for row in read_tables(copy)[0].rows] == ["20", "30", None, "9"]
    assert copy.count(b"table:formula") == 3


def test_the_command_keeps_the_formulas_that_follow_from_a_slip(tmp_path):
    living = [round(100000 * math.exp(-0.02 * t)) for t in range(13)]
    typed = [*living[:3], living[3] - 360, *living[4:]]
    rows = [[60 + t, typed[t], (f"=B{t + 2}-B{t + 3}", typed[t] - typed[t + 1])] for t in range(12)]
    (tmp_path / "t.xlsx").write_bytes(data := xlsx([["x", "lx", "dx"], *rows, [72, typed[12]]]))
    line = [
        "audit",
        str(tmp_path / "t.xlsx"),
        "--law",
        "constant:mu=0.02",
        "--corrected",
        str(tmp_path / "c.xlsx"),
    ]
    assert run(line) == 1
    copy = (tmp_path / "c.xlsx").read_bytes()
    assert column(copy, "B")[1:] == living
    assert column(copy, "C", values=False) == column(data, "C", values=False)
    assert column(copy, "C")[3:5] == [living[2] - living[3], living[3] - living[4]]
