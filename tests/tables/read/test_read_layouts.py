"""The layouts in which statistics offices and actuaries publish tables."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from references.errors import InputError
from verify.tables.ages import read_ages
from verify.tables.read import ReadOptions, read_tables


def tables(text, **options):
    return read_tables(text.encode(), ReadOptions(**options))


def texts(table):
    return [",".join(cell.text for cell in row) for row in table.rows]


def parts(table):
    return ["/".join(each) for each in table.heading_rows]


BODY = "20,1000,0.1,1000,0.2\n21,900,0.3,800,0.4\n22,630,0.5,480,0.6\n"


@pytest.mark.parametrize(
    ("head", "expected"),
    [
        (",,Males,,Females\nx,lx,qx,lx,qx\n", "x Males/lx Males/qx Females/lx Females/qx"),
        (",Males,,Females,\nx,lx,qx,ly,qy\n", "x Males/lx Males/qx Females/ly Females/qy"),
        (",3%,,4%,\nx,ax,Ax,ax,Ax\n", "x 3%/ax 3%/Ax 4%/ax 4%/Ax"),
        (",Sex,,,\n,M,,F,\n,l,q,l,q\n", " Sex/M/l Sex/M/q Sex/F/l Sex/F/q"),
        (",o,,,\nx,ex,qx,lx,px\n", "x o/ex qx lx px"),
        (",,Term,,\nAge,5,10,15,20\n", "Age Term/5 Term/10 Term/15 Term/20"),
        ("Ikä,2019,2019,2020,2020\nIkä,lx,qx,lx,qx\n", "Ikä 2019/lx 2019/qx 2020/lx 2020/qx"),
        (",M,,F,\nAge,,,,\nx,,,,\n,l,q,l,q\n\n", "Age/x M/l M/q F/l F/q"),
        (",M,,F,\n\nx,l,q,l,q\n", "x M/l M/q F/l F/q"),
        ("Years,2.2,2.4,2.6,2.8\n", "Years 2.2 2.4 2.6 2.8"),
    ],
)
def test_headings_of_several_rows(head, expected):
    (table,) = tables("A title\n\n" + head + BODY)
    assert (parts(table), texts(table), table.title) == (expected.split(" "), BODY.split(), "A title")


def test_flags_between_columns_and_a_band_under_the_headings():
    (table,) = tables(
        ";Men;;;;Women;;;\n;q(x);;l(x);;q(x);;l(x);\n;Rate;Rate;No.;No.;Rate;Rate;No.;No.\n2030/32;;;;;;;;\n"
        "0 Jahre;0,1;e;100;e;0,2;e;100;p\n1 Jahr;0,3;e;90;;0,4;e;80;e\n"
    )
    assert parts(table) == ["", "Men/q(x)/Rate", "Men/l(x)/No.", "Women/q(x)/Rate", "Women/l(x)/No."]
    assert (table.title, table.notes) == ("2030/32", ("Columns that only hold flags (e, p) were left out.",))


def test_each_table_has_the_title_of_the_file_and_its_own():
    groups = "Under 1,1000\n1 to 4 years,990\n5 to 9 years,980\n10 and over,970\n"
    males, females = tables(f"Interest at 4%\n\nAge,lx\nMales,\n{groups}Source: a book\n\nFemales,\n{groups}")
    assert (males.title, females.title) == ("Interest at 4%\nMales", "Interest at 4%\nFemales")
    assert (females.name, females.headers, len(females.rows)) == ("Females", ("Age", "lx"), 4)


def test_sums_below_a_table_and_notes_beside_it():
    rows = "".join(f"{x},{100 - x},0.{x},,,\n" for x in range(61, 69))
    (table,) = tables(f"x,lx,qx,,,\n60,40,0.60,,Interest,3%\n{rows},324,,,,\nTotal,324,5.76,,,\n")
    assert (table.headers, len(table.rows), table.title) == (("x", "lx", "qx"), 9, "Interest 3%")
    assert "row 11, '324'; row 12, 'Total 324 5.76'" in table.notes[-1]


def test_page_numbers_and_a_title_on_each_page():
    page = "Factors at {} percent\nAge   Dx     Nx\n {}   10.0   30.0\n {}    9.0   20.0\n\n {}\n"
    pages = [(2.2, 0, 1, 1), (2.4, 0, 1, 2), (2.2, 2, 3, 3), (2.4, 2, 3, 4)]
    found = tables("".join(page.format(*each) for each in pages))
    assert [(table.title, list(table.texts(0))) for table in found] == [
        (f"Factors at {rate} percent", list("0123")) for rate in (2.2, 2.4)
    ]


def test_panels_go_on_over_pages_despite_a_misprinted_age():
    ages = [*range(15), 5, *range(16, 40)]
    pages = (
        "x,lx,x,lx\n" + "".join(f"{ages[j]},{99 - j},{ages[j + 10]},{89 - j}\n" for j in range(top, top + 10))
        for top in (0, 20)
    )
    (table,) = tables("".join(pages))
    assert list(table.texts(1)) == [str(99 - j) for j in range(40)]
    assert [fault.message for fault in read_ages(table).faults] == [
        "the age 5 at line 7, column 3 stands where 15 is due"
    ]


def test_ages_repeated_amid_a_table_begin_no_panel():
    (table,) = tables("x,lx,x,Dx,x\n20,100,20,55.4,20\n21,90,21,48.4,21\n22,80,22,41.8,22\n")
    assert read_ages(table).columns == (0, 2, 4)


def long_form(heading, lines):
    return tables("\n".join([heading, *lines]))


@pytest.mark.parametrize("by_age_first", [False, True])
def test_any_column_may_split_the_rows(by_age_first):
    keys = [(code, x) for code in (1, 2) for x in (60, 61, 62)]
    keys.sort(key=lambda key: key[::-1] if by_age_first else key)
    found = long_form("Land,Płeć,x,lx,ax", (f"PL,{code},{x},{code * 1000 - x},0.5" for code, x in keys))
    assert [(table.name, table.labels, table.headers) for table in found] == [
        (f"Płeć {code}", (("Land", "PL"), ("Płeć", code)), ("x", "lx", "ax")) for code in "12"
    ]
    assert texts(found[1]) == ["60,1940,0.5", "61,1939,0.5", "62,1938,0.5"]


def test_a_label_on_the_first_of_its_rows_alone_can_choose_tables():
    text = "Year,Sex,x,qx\n" + "".join(f"{y},{s},0,0.1\n,,1,0.2\n" for y in (2021, 2022) for s in "MF")
    assert [table.name for table in tables(text, sheet="2022")] == ["2022 M", "2022 F"]


def test_the_quantity_in_a_column_and_a_column_for_each_sex():
    lines = [
        f"{name},{x},{j + x}.1,{j + x}.2"
        for j, name in enumerate(["nqx - risk", "lx - alive"])
        for x in (0, 5)
    ]
    male, female = long_form(",,2019,2019\nWhat,Age,Male,Female", lines)
    assert (male.name, female.labels) == ("2019 Male", (("Year", "2019"), ("Sex", "Female")))
    assert (female.headers, texts(female)) == (
        ("Age", "nqx - risk", "lx - alive"),
        ["0,0.2,1.2", "5,5.2,6.2"],
    )


def test_the_quantity_among_codes_units_and_unsorted_ages():
    quantities = [("Alive", "Persons", 1000), ("Risk", "Per 1", 0.01)]
    lines = [
        f"2020,Y{x},{sex},{name},{unit},v{sex}{name},{value * (x + 1):g},"
        for x in (1, 10, 2, 3, 4, 5, 6, 7, 8, 9)
        for sex in "MF"
        for name, unit, value in quantities
    ]
    males, females = long_form("Year,Age,Sex,Kind,Unit,Series,Value,Status", lines)
    assert (males.name, females.labels) == ("M", (("Year", "2020"), ("Sex", "F")))
    assert (parts(males), texts(males)[-1]) == (["Age", "Alive/Persons", "Risk/Per 1"], "Y10,11000,0.11")


@pytest.mark.parametrize(
    ("heading", "lines"),
    [
        ("age,sex,term,value", [f"{20 + j * 7 % 11},{'MF'[j % 2]},{5 + j % 3},{j}.5" for j in range(60)]),
        ("policy,sex,age,value", [f"{j},{'MF'[j % 2]},{20 + j // 2},{j}.5" for j in range(60)]),
        ("x,y,axy", [f"{x},{y},{x}.{y}" for x in range(60, 66) for y in range(60, 66)]),
        ("x,term,ax", [f"{x},{n},{n}.{x}" for x in range(60, 66) for n in range(1, 6)]),
    ],
)
def test_policies_and_grids_stay_one_table(heading, lines):
    (table,) = long_form(heading, lines)
    assert (",".join(table.headers), texts(table), table.labels) == (heading, lines, ())


def test_labels_joined_in_the_first_field_and_flags_after_the_values():
    ages = ("Y1", "Y2", "Y_GE3", "Y_LT1")
    lines = [
        f"{name},{sex},{age}\t{value * (j + 1):g} ep\t{': ' if j else value}"
        for name, value in (("RISK", 0.125), ("ALIVE", 1000))
        for sex in "FM"
        for j, age in enumerate(ages)
    ]
    found = long_form("indic,sex,age\\time\t2021\t2022", lines)
    assert [table.name for table in found] == ["F 2021", "F 2022", "M 2021", "M 2022"]
    assert [cell.number for cell in found[0].rows[0]] == ["0", "0.5", "4000"]


def test_row_numbers_and_codes_are_no_data():
    lines = [f"{3 * j + x + 1},{land},{j + 40},{x},0.{x}{j}" for j, land in enumerate("AB") for x in range(3)]
    first, _ = long_form("Index,Land,Land code,Age,qx", lines)
    assert (first.headers, first.labels) == (("Age", "qx"), (("Land", "A"), ("Land code", "40")))


@pytest.mark.parametrize(
    "labels", [("0..........", "1..........", "2.........."), ("Under 1    ", "1 to 2     ", "2 and over ")]
)
def test_ages_with_leaders_or_words_in_aligned_text(labels):
    (table,) = tables("Age          4.2%    4.4%\n" + "".join(f"{age}  .12345  .23456\n" for age in labels))
    assert (table.headers[1], [age.first for age in read_ages(table).rows]) == ("4.2%", [0, 1, 2])


FIELDS = [
    *("", "", "Age", "x", "Year", "Sex", "Measure", "lx", "qx", "Males", "M", "F", "e", "Total", "Years"),
    *("0", "1", "2", "3", "1-4", "5+", "2세", "2019", "2020", "3%", "0.5", "0.25", "1000", "3 months", "..."),
]


@settings(max_examples=200)
@given(
    st.lists(st.lists(st.sampled_from(FIELDS), max_size=6), max_size=12), st.sampled_from([",", "  ", "<td>"])
)
def test_any_grid_is_read_into_rectangles_or_refused(rows, separator):
    start = "<tr><td>" if separator == "<td>" else ""
    try:
        found = tables(("<table>" if start else "") + "\n".join(start + separator.join(row) for row in rows))
    except InputError:
        return
    for table in found:
        assert {len(row) for row in table.rows} == {len(table.headers)} == {len(table.heading_rows)}
        assert len(read_ages(table).rows) == len(table.rows)


@pytest.mark.parametrize(
    ("first", "last"),
    [
        ("(continued on next page)", "Concluded"),
        ("Fortsetzung folgt", "(Schluss)"),
        ("(à suivre)", "(suite et fin)"),
        ("Continúa...", "(Conclusión)"),
        ("(Continua)", "(Conclusão)"),
        ("segue", "(fine)"),
    ],
)
@pytest.mark.parametrize("foot", ["", "\nNotes:,,\nq is per mille.,,\n", "Source: a census,,\n\nN = 1,,\n"])
def test_pages_join_over_a_word_of_continuation(first, last, foot):
    head = "Life table of men,,\n,,{}\nAge,Number,Mean\n(x),living,lifetime\n"
    pages = "0,1000,70.1\n1,990,69.8\n2,985,69.2\n", "3,982,68.4\n4,980,67.5\n5,979,66.6\n"
    (table,) = tables(head.format(first) + pages[0] + foot + head.format(last) + pages[1])
    assert table.headers == ("Age (x)", "Number living", "Mean lifetime")
    assert (table.title, table.texts(0)) == ("Life table of men", list("012345"))


def test_a_word_of_continuation_within_the_headings():
    (table,) = tables("Age,lx,dx\n0,100,1\n1,99,2\n\nAge (continued),lx,dx\n2,97,3\n3,94,4\n")
    assert (table.headers, len(table.rows)) == (("Age", "lx", "dx"), 4)


@pytest.mark.parametrize("head", ["Edad,Seguro,Renta (continua)\n", "Edad,Seguro,Renta\n,,(continua)\n"])
def test_a_continuous_annuity_keeps_its_heading(head):
    (table,) = tables(head + "60,0.41,12.1\n61,0.42,11.8\n62,0.43,11.5\n")
    assert table.headers[-1] == "Renta (continua)"


def test_a_last_row_of_dashes_is_no_heading_of_the_next_table():
    part = ",{},\nAge,Males,Females\n0,5,4\n1,3,2\n2,2,1\nUnknown age,-,-\n\n"
    first, second = tables(part.format("Town") + part.format("Country"))
    assert first.headers[0] == second.headers[0] == "Age"
    assert "Unknown age" in first.notes[-1]


@pytest.mark.parametrize("under", ["Under 1 year", "<1", "alle 1 vuotta"])
@pytest.mark.parametrize("ditto", ["", "   >>", " »", " ″"])
def test_the_first_ages_carry_the_unit_for_all(under, ditto):
    labels = ["Total", under, "1 year", "2 years", *(age + ditto for age in ("3", "4", "5-9")), "10 and over"]
    (table,) = tables("Age;Deaths\n" + "".join(f"{label};{90 - n}\n" for n, label in enumerate(labels)))
    ages = read_ages(table)
    assert [age and (age.first, age.open) for age in ages.rows] == [
        None,
        *((age, False) for age in range(6)),
        (10, True),
    ]
    assert not ages.faults
