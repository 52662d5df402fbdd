"""Numbers as people write them, and the choice of the decimal mark."""

from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from references.errors import InputError
from verify.tables.read import ReadOptions, read_tables
from verify.tables.read.numerals import reading, text_cell


def column(text, index=1, **options):
    (table,) = read_tables(text.encode(), ReadOptions(**options))
    return [cell.number for cell in table.column(index)], table.notes


@pytest.mark.parametrize(
    ("text", "decimal", "number", "mark"),
    [
        ("0.000250", ".", "0.000250", ""),
        (".00025", ".", "0.00025", ""),
        ("·00025", ".", "0.00025", ""),
        ("0.000 250", ".", "0.000250", ""),
        ("+2.50E-04", ".", "2.50e-4", ""),
        ("2.50D-04", ".", "2.50e-4", ""),
        ("2,50 \xd7 10⁻⁴", ",", "2.50e-4", ""),
        ("2.50*10^-4", ".", "2.50e-4", ""),
        ("\u22120.5", ".", "-0.5", ""),
        ("\u2013 0,5", ",", "-0.5", ""),
        ("1,234,567.80", ".", "1234567.80", ""),
        ("1.234.567,80", ",", "1234567.80", ""),
        ("99'975.04", ".", "99975.04", ""),
        ("99\u2019975,04", ",", "99975.04", ""),
        ("99\u202f975", ".", "99975", ""),
        ("1,00,000", ".", "100000", ""),
        ("\uff11\uff12.5", ".", "12.5", ""),
        ('="0.0250"', ".", "0.0250", ""),
        ("0.25%", ".", "0.0025", "%"),
        ("2,50 ‰", ",", "0.00250", "‰"),
        ("0.123*", ".", "0.123", "*"),
        ("0.123²", ".", "0.123", "²"),
        ("0.123 (a)", ".", "0.123", "(a)"),
        ("110+", ".", "110", "+"),
        ("≥110", ".", "110", "≥"),
        ("100 and over", ".", "100", "and over"),
        ("[20]", ".", "20", "[]"),
    ],
)
def test_spellings(text, decimal, number, mark):
    assert reading(text, decimal) == (number, mark)


@pytest.mark.parametrize(
    "text",
    [
        "0.O12",
        "0.12l",
        "1.2.3",
        "12,34.5",
        "0,123.4",
        "12 34",
        "(0.5)",
        "20-24",
        "1e",
        "NaN",
        "inf",
        "[20",
        "20,",
    ],
)
def test_what_is_no_number_is_unreadable(text):
    cell = text_cell(text, 1, 1)
    assert cell.number is None
    assert cell.problem


@pytest.mark.parametrize("text", ["", "-", "\u2014", "n/a", "NA", "...", "."])
def test_placeholders_are_blank(text):
    assert text_cell(text, 1, 1).blank


@given(st.integers(-(10**30), 10**30), st.integers(0, 25), st.sampled_from([",.", ".,", "'.", " ,"]))
def test_a_number_keeps_its_value_and_last_place(digits, places, marks):
    text = format(Decimal(f"{digits}e-{places}"), ",f").translate(str.maketrans(",.", marks))
    cell = text_cell(text, 1, 1)
    cell.number = reading(text, marks[1]).number
    assert (cell.printed.value, cell.printed.unit) == (Fraction(digits, 10**places), Fraction(1, 10**places))


@pytest.mark.parametrize(
    "text", ["1e999999999", "1e-1001", "1" * 1001, "0." + "3" * 100_000, "1e" + "9" * 9000]
)
def test_a_number_past_the_limits_is_refused_with_its_place(text):
    with pytest.raises(InputError, match=r"row 3, column 2: .* limit"):
        read_tables(f"x,qx\n20,0.1\n21,{text}\n".encode())


def test_another_column_settles_the_mark():
    assert column("x;lx;qx\n20;100.000;0,00025\n21;99.975;0,00026\n") == (["100000", "99975"], ())
    assert column("x;ax;qx\n20;16.801;0.00025\n21;16.755;0.00026\n") == (["16.801", "16.755"], ())


def test_a_neighbour_without_a_mark_settles_it():
    assert column("x\tlx\n98\t1.523\n99\t1.023\n100\t687\n")[0] == ["1523", "1023", "687"]
    assert column("x\tax\n98\t1,523\n99\t1,023\n100\t1\n")[0] == ["1.523", "1.023", "1"]


@pytest.mark.parametrize("text", ["x;lx\n20;100.000\n21;99.975\n", "x\tlx\n20\t100,000\n21\t99,975\n"])
def test_a_true_ambiguity_names_the_option_that_settles_it(text):
    with pytest.raises(InputError, match=r"100[.,]000 \(row 2, column 2\).*--decimal"):
        column(text)
    assert {column(text, decimal=mark)[0][1] for mark in ("point", "comma")} == {"99975", "99.975"}


def test_what_custom_settles_is_noted():
    numbers, (note,) = column('x,lx\n20,"100,000"\n21,"99,975"\n')
    assert numbers == ["100000", "99975"]
    assert "--decimal" in note


def test_one_cell_with_the_other_mark_is_unreadable():
    assert column("x;qx\n20;0,00025\n21;0.00026\n22;0,00027\n")[0] == ["0.00025", None, "0.00027"]


def test_a_slip_does_not_turn_thousands_into_decimals():
    rows = ["100.000", "99.975", "99.95", "99.924", "99.898", "99.871"]
    text = "x;lx;qx\n" + "".join(f"{20 + n};{lx};0,00025\n" for n, lx in enumerate(rows))
    assert column(text)[0] == ["100000", "99975", None, "99924", "99898", "99871"]


def test_a_decimal_mark_that_fits_nothing_is_refused():
    with pytest.raises(InputError, match="--decimal comma does not fit"):
        column("x,qx\n20,0.00025\n", decimal=",")


@pytest.mark.parametrize(
    ("texts", "numbers"),
    [
        (["99897.8", "99871.10000000001", "99815.89999999999"], ["99897.8", "99871.1", "99815.9"]),
        (["1.000000000000000000e+00", "2.500000000000000052e-04"], ["1", "0.00025"]),
        (["1.0000112345678901", "1.0000000000000001"], None),
        (["0.25000000000000000"] * 4 + ["0.50000000000000001"], None),
    ],
)
def test_float_noise_goes_but_true_digits_stay(texts, numbers):
    found, notes = column("x,v\n" + "".join(f"{age},{text}\n" for age, text in enumerate(texts)))
    assert (found, len(notes)) == ((numbers, 1) if numbers else (texts, 0))
