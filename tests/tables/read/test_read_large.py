"""A large file of policies is indexed, and reads just as a small one does."""

import random

import numpy as np
import pytest

from references.errors import InputError
from verify.tables.ages import read_ages
from verify.tables.model import LazyRows
from verify.tables.read import files, read_tables


def policies():
    draw = random.Random(1).randint
    lines = [f"P{j},{'MF'[j % 2]},{draw(20, 70)},{draw(5, 30)},{draw(0, 10**6) / 100}" for j in range(1_200)]
    lines[1_100:1_104] = ['"Müller, ""A""",M,30,5,"1.5"', "P,F,31,5,", "P,F,32,5, - ", "P,F,33,5,1.O5"]
    return "Reserves at 3%\n\npolicy,sex,age,term,reserve\n" + "\n".join(lines) + "\n"


def described(table):
    cells = [(c.text, c.number, c.problem, c.row, c.column, c.span) for row in table.rows for c in row]
    columns = [list(table.texts(index)) for index in range(5)]
    return table.title, table.headers, cells, columns, read_ages(table)


@pytest.mark.parametrize(
    "text",
    [
        policies(),
        "\ufeff" + policies().replace("\n", "\r\n").rstrip(),
        policies().replace("\n", "\r"),
        policies().replace(",", ";").replace(".", ","),
        policies().replace("\nP1150", "\n\nP1150") + "\nEnd of run\n",
    ],
    ids=range(5),
)
def test_indexed_rows_are_the_ordinary_rows(text, monkeypatch):
    (ordinary,) = read_tables(text.encode())
    monkeypatch.setattr(files, "_MANY_CELLS", 1_000)
    (indexed,) = read_tables(text.encode())
    assert isinstance(indexed.rows, LazyRows)
    for index in range(5):
        np.testing.assert_array_equal(indexed.floats(index), ordinary.floats(index))
    assert not indexed.rows.made
    assert described(indexed) == described(ordinary)
    assert indexed.rows[-1][0] is indexed.rows[1_199][0]


def test_an_odd_line_is_read_the_ordinary_way_or_named(monkeypatch):
    data = policies().replace("\nP1150,", "\nP1150,,").encode()
    monkeypatch.setattr(files, "_MANY_CELLS", 1_000)
    assert not isinstance(read_tables(data)[0].rows, LazyRows)
    monkeypatch.setattr(files, "MAX_CELLS", 2_000)
    with pytest.raises(InputError, match="line 1154 does not have the 5 fields"):
        read_tables(data)
