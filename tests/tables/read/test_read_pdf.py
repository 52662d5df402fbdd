"""PDFs are read by where their characters stand."""

import zlib

import pytest

from references.errors import InputError
from verify.tables.read import pdf, read_tables
from verify.tables.write.corrected import corrected_copy


def document(*pages, to_unicode=""):
    """A PDF whose pages have these content streams, in Helvetica."""
    kids = " ".join(f"{4 + 2 * index} 0 R" for index in range(len(pages)))
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        f"<</Type/Pages/Count {len(pages)}/Kids[{kids}]/MediaBox[0 0 800 800]>>".encode(),
        b"<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding%b>>"
        % (b"/ToUnicode %d 0 R" % (4 + 2 * len(pages)) if to_unicode else b""),
    ]
    for page in pages:
        stream = zlib.compress(page.encode("cp1252"), 1)
        objects += [
            b"<</Type/Page/Parent 2 0 R/Resources<</Font<</F 3 0 R>>>>/Contents %d 0 R>>"
            % (len(objects) + 2),
            b"<</Filter/FlateDecode/Length %d>>stream\n%b\nendstream" % (len(stream), stream),
        ]
    objects.append(b"<</Length %d>>stream\n%b\nendstream" % (len(to_unicode), to_unicode.encode()))
    data, offsets = b"%PDF-1.4\n", b""
    for number, body in enumerate(objects, 1):
        offsets += b"%010d 00000 n \n" % len(data)
        data += b"%d 0 obj\n%b\nendobj\n" % (number, body)
    count = len(objects) + 1
    index = b"xref\n0 %d\n0000000000 65535 f \n%b" % (count, offsets)
    return data + index + b"trailer<</Size %d/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n" % (count, len(data))


def put(text, x, y, size=10):
    return f"BT /F {size} Tf {x} {y} Td ({text}) Tj ET\n"


def grid(lines, top=700, left=100):
    """Drawn column by column, so that the order in the file tells nothing."""
    placed = [(j, i, text) for i, line in enumerate(lines) for j, text in enumerate(line.split("|")) if text]
    return "".join(put(text, left + 70 * j, top - 12 * i) for j, i, text in sorted(placed))


def texts(table):
    return ["|".join(cell.text for cell in row) for row in table.rows]


ROWS = [f"{x}|{1000 - x} 000|0.{x}5" for x in range(60, 72)]


def test_pages_panels_titles_and_running_heads():
    def page(number, rate, rows):
        lines = ["Age|lx|ax|Age|lx|ax", *(f"{a}|{b}" for a, b in zip(rows[:3], rows[3:], strict=True))]
        head = put(f"Yearbook 2020   {number}", 100, 770) + put(f"Interest at {rate} Percent", 240, 715)
        return head + grid(lines) + put(number, 290, 652)

    found = read_tables(document(page(7, 4.2, ROWS[:6]), page(8, 4.2, ROWS[6:]), page(9, 4.4, ROWS[:6])))
    assert [(table.name, table.headers, texts(table)) for table in found] == [
        ("Interest at 4.2 Percent", ("Age", "lx", "ax"), ROWS),
        ("Interest at 4.4 Percent", ("Age", "lx", "ax"), ROWS[:6]),
    ]
    assert found[0].place(found[0].rows[10][2]) == "page 2, line 5, column 6"
    assert found[0].rows[0][1].number == "940000"


def test_scripts_accents_blanks_and_prose_beside_the_table():
    lines = ["x|l|a", "60|1000|9.51", "61||9.32", "62|980|9.13", "63|970|8.94"]
    scripts = (
        put("x", 172.3, 697, 7)
        + put("x", 245.6, 697, 7)
        + put("\xa8", 241, 700.5)
        + put("1", 259.5, 691.5, 6)
    )
    prose = put("These words stand beside", 400, 682) + put("the table on its slide.", 400, 664)
    (table,) = read_tables(document(grid(lines) + scripts + prose))
    assert (table.headers, texts(table)) == (("x", "lx", "äx"), ["60|1000|9.51¹", *lines[2:]])
    assert table.rows[0][2].number == "9.51"


@pytest.mark.parametrize("turn", ["1 0 0 1 0 0", "0 1 -1 0 800 0", "-1 0 0 -1 800 800", "0 -1 1 0 0 800"])
def test_a_grid_of_two_ages_by_rate_whichever_way_it_is_turned(turn):
    rows = [f"{x}|{y}|.{x}{y}|.{y}{x}|.{x}00" for x in (60, 61, 62) for y in range(60, x + 1)]
    page = put("Ages", 130, 712) + put("Interest Rate", 290, 712) + grid(["O|Y|2.2%|2.4%|2.6%", *rows])
    (table,) = read_tables(document(f"{turn} cm\n{page}"))
    assert (table.heading_rows[2], table.headers[1][-1], texts(table)) == (
        ("Interest Rate", "2.2%"),
        "Y",
        rows,
    )


def test_panels_of_terms_under_their_rates():
    rows = [f"{n}|{n}.97|0.9{n}|{n}|{n}.96|0.8{n}" for n in (1, 2, 3)]
    page = grid(["|3%|||4%", "Years|Annuity|Remainder|Years|Annuity|Remainder", *rows])
    found = read_tables(document(page))
    assert [(table.title, texts(table)[0]) for table in found] == [
        ("3%", "1|1.97|0.91"),
        ("4%", "1|1.96|0.81"),
    ]


def test_pages_without_text_and_text_over_a_scan_are_noted():
    (table,) = read_tables(document("0 0 9 9 re f", "3 Tr\n" + grid(["x|lx|ax", *ROWS])))
    assert ["Page 1 has no text" in table.notes[0], "OCR" in table.notes[1]] == [True, True]


@pytest.mark.parametrize(
    ("data", "limit", "message"),
    [
        (document("0 0 9 9 re f"), None, "without text, such as a scan"),
        (document(grid(ROWS))[:200], None, "damaged PDF"),
        (document(put("2.1 Data", 100, 700)), None, "no rows of numbers"),
        (document("", ""), ("MAX_PDF_PAGES", 1), "more pages than the limit"),
        (document(grid(ROWS)), ("MAX_PDF_CHARACTERS", 50), "more characters than the limit"),
    ],
    ids=range(5),
)
def test_refusals(data, limit, message, monkeypatch):
    if limit:
        monkeypatch.setattr(pdf, *limit)
    with pytest.raises(InputError, match=message):
        read_tables(data)


def test_a_corrected_copy_is_offered_as_csv_or_xlsx():
    data = document(grid(["x|lx|ax", *ROWS]))
    (table,) = read_tables(data)
    with pytest.raises(InputError, match=r"ends in \.csv or \.xlsx"):
        corrected_copy(data, [table], {}, suffix=".pdf")
    assert b"\n60,940000,0.606\n" in corrected_copy(data, [table], {table.rows[0][2]: "0.606"}, suffix=".csv")


def test_a_table_goes_on_under_a_running_head_and_a_paragraph_is_no_title():
    sentence = "At 5% the values of the year before were lower, as the text goes on to say at length"
    paragraph = "".join(put(sentence, 100, y) for y in (760, 748, 736))
    males = put("Males", 100, 715) + grid(["x|lx|ax", *ROWS[:4]])
    females = put("Females", 100, 615) + grid(["x|lx|ax", *ROWS[:4]], top=600)
    pages = (
        put("Yearbook 7", 100, 790) + paragraph + males + females,
        put("Yearbook 8", 100, 790) + grid(["x|lx|ax", *ROWS[4:]]),
    )
    found = read_tables(document(*pages))
    assert [(table.title, len(table.rows)) for table in found] == [
        ("Yearbook 7\nMales", 4),
        ("Yearbook 7\nFemales", 12),
    ]


def test_a_digit_that_the_font_itself_raises_is_a_mark():
    page = grid(["x|lx|ax", "60|940|0.605\xb9", *ROWS[1:]])
    # The glyph of a superscript one, which the file says is a plain one.
    mapping = (
        "/CIDInit/ProcSet findresource begin 1 begincmap 1 beginbfchar <B9> <0031> endbfchar endcmap end"
    )
    (table,) = read_tables(document(page, to_unicode=mapping))
    assert (table.rows[0][2].text, table.rows[0][2].number) == ("0.605¹", "0.605")
