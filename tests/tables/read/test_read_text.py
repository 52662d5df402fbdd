"""Text files in any dress give the table of the clean file, or say why not."""

import hashlib
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from tabulate import tabulate

from references.errors import InputError
from verify.tables.read import ReadOptions, read_tables

HEADERS = ("x", "lx", "äx")
ROWS = [["8", "100000.0", "19.9664"], ["9", "99975.0", "19.9197"], ["10", "949.7", "9.8707"]]
CLEAN = "x,lx,äx\n8,100000.0,19.9664\n9,99975.0,19.9197\n10,949.7,9.8707\n"
BODY = CLEAN.partition("\n")[2]


def tables(text, **options):
    return read_tables(text.encode() if isinstance(text, str) else text, ReadOptions(**options))


def numbers(table):
    return [["?" if cell.problem else cell.number for cell in row] for row in table.rows]


def drawn(style, rows=ROWS, headers=HEADERS, align="right"):
    return tabulate(rows, headers, tablefmt=style, disable_numparse=True, stralign=align)


DRESSES = {
    "clean": CLEAN,
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "tabs": CLEAN.replace(",", "\t"),
    "tabs as padding": "x\tlx\t\täx\n8\t100000.0\t19.9664\n9\t99975.0\t\t19.9197\n10\t949.7\t\t9.8707\n",
    "single spaces": CLEAN.replace(",", " "),
    "four spaces": CLEAN.replace(",", "    "),
    "no-break spaces": CLEAN.replace(",", "\xa0\xa0"),
    "spaces and decimal commas": CLEAN.replace(",", " ").replace(".", ","),
    "spaces between thousands": "x  lx  äx\n8  100 000.0  19.9664\n9  99 975.0  19.9197\n10  949.7  9.8707\n",
    "single spaces everywhere": "x lx äx\n8 100 000.0 19.9664\n9 99 975.0 19.9197\n10 949.7 9.8707\n",
    "spaces after commas": CLEAN.replace(",", ", "),
    "quoted": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
    "old Mac lines": CLEAN.replace("\n", "\r"),
    "doubled returns": CLEAN.replace("\n", "\r\r\n"),
    "DOS end of file": CLEAN + "\x1a",
    "sep line": "sep=:\n" + CLEAN.replace(",", ":"),
    "empty edges": ",,,,\n" + "".join(f",{line},\n" for line in CLEAN.splitlines()) + ",,,,\n",
    "title": "Table 3, males, 1990\n\n" + CLEAN,
    "title without a gap": "Life table,,\n" + CLEAN,
    "settings": "Interest,5%\nRadix,100000\n" + CLEAN + "\nYear,1990\n",
    "words as settings": "Source,Federal Office\n" + CLEAN,
    "comments": "# made 2020, 5, 3\n" + CLEAN.replace("\n9,", "\n# checked, 3, 4\n9,"),
    "commented headings": "# " + CLEAN.replace(",", " "),
    "footnotes": CLEAN.replace("949.7", "949.7*") + "* estimated, see page 3\n1,From the census of 1990\n",
    "blank rows": CLEAN.replace("\n", "\n\n"),
    "repeated headings": CLEAN.replace("\n9,", "\nx,lx,äx\n9,"),
    "pages": "Table 3\n" + CLEAN.replace("\n9,", "\n\n17\n\nTable 3 (continued)\nx,lx,äx\n9,"),
    "aligned pages": ("Table 3 of 1990\n\n" + CLEAN.replace("\n9,", "\n\n- 17 -\n\fx,lx,äx\n9,")).replace(
        ",", "  "
    ),
    "aligned prose": f"Makeham 0.00022 2.7e-6 at 5%\n\n{drawn('plain')}\n1 Source: the census of 1990\n",
    "numbered columns": "x,lx,äx\n(1),(2),(3)\n" + BODY,
    "columns numbered bare": "x,lx,äx\n1,2,3\n" + BODY,
    "code fence": f"```csv\n{CLEAN}```\n",
    "side by side": "x,lx,äx,,x,lx,äx\n8,100000.0,19.9664,,10,949.7,9.8707\n9,99975.0,19.9197,,,,\n",
    "ages across": "x,8,9,10\nlx,100000.0,99975.0,949.7\näx,19.9664,19.9197,9.8707\n",
    "ages across, aligned": "x 8 9 10\nlx 100000.0 99975.0 949.7\näx 19.9664 19.9197 9.8707\n",
    "constants above": "A,0.00022,B,2.7e-6\n" + CLEAN,
    "quoted, with spaces": '"x" "lx" "äx"\n' + "".join('"{}" {} {}\n'.format(*row) for row in ROWS),
    "ages with a unit": "x,lx,äx\n" + "".join("{} years,{},{}\n".format(*row) for row in ROWS),
    "years of age": "x,lx,äx\n" + "".join(f"{x}\u2013{int(x) + 1},{lx},{ax}\n" for x, lx, ax in ROWS),
    "latex": drawn("latex_booktabs"),
    "left aligned": drawn("simple", align="left"),
    **{style: drawn(style) for style in ("plain", "simple", "pipe", "grid", "rst", "presto", "fancy_grid")},
}


@pytest.mark.parametrize("dress", DRESSES)
def test_any_dress_gives_the_clean_table(dress):
    (table,) = tables(DRESSES[dress])
    assert (table.headers, numbers(table)) == (HEADERS, ROWS)
    for cell in (cell for row in table.rows for cell in row):
        assert DRESSES[dress][slice(*cell.span)] == cell.text


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850"]
)
def test_encodings_are_detected_or_given(encoding):
    for options in ({}, {"encoding": encoding}):
        (table,) = tables(CLEAN.encode(encoding), **options)
        assert (table.headers, numbers(table)) == (HEADERS, ROWS)


def test_a_guessed_encoding_is_noted():
    (table,) = tables(("Таблица смертности населения\n" + BODY).encode("cp1251"))
    assert numbers(table) == ROWS
    assert "--encoding" in table.notes[0]


@pytest.mark.parametrize(
    ("head", "headers"),
    [
        ("", ("", "", "")),
        ("A life table\n", ("", "", "")),
        (",lx,äx\n", ("", "lx", "äx")),
        ("lx,äx\n", ("", "lx", "äx")),
        ("Age,1,2\n", ("Age", "1", "2")),
        ("Ikä,2020,2021\n", ("Ikä", "2020", "2021")),
        (",3%,4%\n", ("", "3%", "4%")),
        ("Interest,5%\nAge,0,1\n", ("Age", "0", "1")),
        ("Age,Lives,Annuity\nx,lx,äx\n", ("Age x", "Lives lx", "Annuity äx")),
        ("Age,,\n,lx,äx\n", ("Age", "lx", "äx")),
        (",lx,äx\nage,,\n", ("age", "lx", "äx")),
        ('"Age\nx",lx,"a ""due"""\n', ("Age x", "lx", 'a "due"')),
    ],
)
def test_headings(head, headers):
    (table,) = tables(head + BODY)
    assert (table.headers, numbers(table)) == (headers, ROWS)


def test_a_name_above_a_group_tells_like_columns_apart():
    (table,) = tables(",Males,,Females,\nx,lx,qx,lx,qx\n20,1000,0.1,1000,0.2\n")
    assert table.headers == ("x", "Males lx", "Males qx", "Females lx", "Females qx")


@pytest.mark.parametrize("style", ["plain", "simple", "pipe", "tsv"])
@pytest.mark.parametrize("align", ["left", "right"])
def test_blank_cells_keep_their_columns(style, align):
    rows = [[None, None, "1000", "20"], ["20", "995.5", "990", "21"], ["21", None, "985", None]]
    headers = ("x", "l[x]", "lx + 1", "x+1")
    (table,) = tables(drawn(style, [[text or "" for text in row] for row in rows], headers, align))
    assert (table.headers, numbers(table)) == (headers, rows)


@pytest.mark.parametrize("separator", [",", ";", "  "])
@pytest.mark.parametrize("position", [0, 1, 3])
@pytest.mark.parametrize(
    ("line", "read"),
    [
        ("2O,99975.0,19.9197", ["?", "99975.0", "19.9197"]),
        ("11,0.O12,n/a", ["11", "?", None]),
        ("11,abc,#DIV/0!", ["11", "?", "?"]),
        ("birth,100000,19.5", ["?", "100000", "19.5"]),
        ("20-24,99975.0,1.5", ["?", "99975.0", "1.5"]),
        ('11,"5.5,1.5', ["11", "?", "1.5"]),
    ],
)
def test_a_damaged_row_stays_in_the_table(separator, position, line, read):
    lines = CLEAN.splitlines()
    lines.insert(position + 1, line)
    (table,) = tables("\n".join(lines).replace(",", separator))
    assert (table.headers, numbers(table)) == (HEADERS, [*ROWS[:position], read, *ROWS[position:]])


def test_groups_of_two_ages_are_not_taken_for_ages():
    (table,) = tables("x,qx\n20-21,0.1\n22-23,0.2\n")
    assert numbers(table) == [["?", "0.1"], ["?", "0.2"]]


def test_an_unreadable_cell_has_its_place():
    (table,) = tables("Title\n\n" + CLEAN.replace("99975.0", "9997S.0"))
    assert table.place(table.rows[1][1]) == "line 5, column 2"


def test_ditto_marks_swallow_no_row():
    (table,) = tables('x,qx\n20,0.1\n21,"\n22,"\n23,0.2\n')
    assert numbers(table) == [["20", "0.1"], ["21", "?"], ["22", "?"], ["23", "0.2"]]


def test_values_are_not_shifted_into_other_columns():
    (table,) = tables(CLEAN.replace("99975.0", "99,975.0"))
    assert numbers(table)[1] == ["9", "?", "?", "?"]
    (table,) = tables("x lx qx\n9 100000 0.1\n10 0.2\n100 9 0.3\n")
    assert numbers(table)[1] == ["10", "?", None]


def test_what_is_passed_over_is_noted():
    (table,) = tables(CLEAN.replace("\n9,99975.0,19.9197", "\n#9,99975.0,19.9197") + "Source: a book\n")
    assert table.notes == ("Not read as data: row 3, '#9 99975.0 19.9197'; row 5, 'Source: a book'.",)


@pytest.mark.parametrize(
    "text",
    [
        "Males\nx,qx\n20,0.1\n21,0.2\n\nFemales\nx,qx\n20,0.3\n21,0.4\n",
        "Males\nx  qx\n20  0.1\n21  0.2\n\nFemales\nx  qx\n20  0.3\n21  0.4\n",
        "x,qx\nMales\n20,0.1\n21,0.2\nFemales\n20,0.3\n21,0.4\n",
        "Males,,,Females,\nx,qx,,x,qx\n20,0.1,,20,0.3\n21,0.2,,21,0.4\n",
        "sex,x,qx\nMales,20,0.1\nFemales,20,0.3\nMales,21,0.2\nFemales,21,0.4\n",
    ],
)
def test_several_tables(text):
    females = [["20", "0.3"], ["21", "0.4"]]
    found = [(table.name, table.headers, numbers(table)) for table in tables(text)]
    assert found == [
        ("Males", ("x", "qx"), [["20", "0.1"], ["21", "0.2"]]),
        ("Females", ("x", "qx"), females),
    ]
    for wanted in ("females", "2"):
        assert [numbers(table) for table in tables(text, sheet=wanted)] == [females]
    with pytest.raises(InputError, match="it has Males, Females"):
        tables(text, sheet="3")


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (b"", {}, "it is empty"),
        (b"x,qx\n", {}, "no rows of numbers"),
        (b"x,qx\n20,0,00025\n21,0,00026\n", {}, "line 2 .* commas both between its numbers and within"),
        (b"20,0,00025\n21,0,00026\n", {}, "commas both between"),
        (b"x,qx\n20,0.1\n", {"separator": ";"}, "see --separator"),
        (b"x,qx\n20,0.1\n", {"separator": "ab"}, "--separator must be"),
        (b"x,qx\n20,0.1\n", {"encoding": "zip"}, "--encoding must be"),
        (b"x,qx\n20,0.1\n", {"decimal": ";"}, "--decimal must be"),
        (b"%PDF-1.4", {}, "damaged PDF"),
        (b"<!DOCTYPE html><html>", {}, "no rows of numbers"),
        (b'[{"x": 20, "qx": 0.1}]', {}, "it is JSON"),
        (bytes(range(256)), {}, "neither a workbook nor text"),
        (b"1|2\n" * 1_000_001, {}, "more cells than the limit"),
        (b"1 2\n" * 600_000, {}, "more cells than the limit"),
        (b"1," * 20_000, {}, "more columns than the limit"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals_name_their_cause(data, options, message):
    with pytest.raises(InputError, match=message):
        tables(data, **options)


def test_sources(tmp_path, monkeypatch):
    path = tmp_path / "misnamed.xlsx"
    path.write_text(CLEAN, "utf-8")
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(CLEAN.encode())))
    for source in (path, str(path), "-", io.StringIO(CLEAN), io.BytesIO(CLEAN.encode())):
        (table,) = read_tables(source)
        assert (numbers(table), table.sha256) == (ROWS, hashlib.sha256(CLEAN.encode()).hexdigest())
    for source in (tmp_path, tmp_path / "absent.csv", 5):
        with pytest.raises(InputError):
            read_tables(source)


PIECES = [
    *',,;\t  \n\n\n"|#-.%',
    "x",
    "Age",
    "qx",
    "20",
    "21",
    "0.5",
    "1,234",
    "100",
    "(1)",
    "---",
    "1e5",
    "n/a",
]


@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES), max_size=40))
def test_any_text_is_read_into_rectangles_or_refused(pieces):
    try:
        found = tables("".join(pieces))
    except InputError:
        return
    for table in found:
        assert {len(row) for row in table.rows} == {len(table.headers)}
