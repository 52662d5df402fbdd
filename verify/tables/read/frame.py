"""A pandas DataFrame as a table."""

from decimal import Decimal
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

from references.errors import InputError
from verify.tables.model import Cell
from verify.tables.read.block import Block
from verify.tables.read.limits import check_size
from verify.tables.read.number_formats import GENERAL, number_cell
from verify.tables.read.numerals import text_cell
from verify.tables.words import names_age

if TYPE_CHECKING:
    from pandas import DataFrame

_OLDEST = 150


def frame_block(frame: "DataFrame") -> Block:
    """The columns of the frame, after its index unless that merely counts the rows."""
    check_size(frame.size, frame.shape[1])
    if frame.empty:
        raise InputError("it has no values")
    headers = [_header(label) for label in frame.columns]
    columns = [frame.iloc[:, index] for index in range(len(headers))]
    notes = []
    is_named = any(name is not None for name in frame.index.names)
    if is_named or not (any(map(names_age, headers)) or any(map(_could_be_ages, columns[:1]))):
        headers[:0] = map(_header, frame.index.names)
        columns[:0] = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
        if not is_named:
            notes.append("No column is the age, so the index was read as the first column.")
    cells = [
        [
            Cell("", row, column) if missing else _cell(value, row, column)
            for row, (value, missing) in enumerate(zip(values.to_numpy(), values.isna(), strict=True), 1)
        ]
        for column, values in enumerate(columns, 1)
    ]
    return Block([headers], [list(row) for row in zip(*cells, strict=True)], notes=notes)


def _header(label: object) -> str:
    parts = [str(part) for part in (label if isinstance(label, tuple) else [label]) if part is not None]
    # This is the name that pandas gives to a column without a heading.
    return " ".join(part.strip() for part in parts if not part.startswith("Unnamed: "))


def _could_be_ages(values: Any) -> bool:
    cells = [_cell(value, 0, 0) for value in values.dropna().to_numpy()]
    ages = [float(cell.number) for cell in cells if cell.number is not None]
    return (
        bool(ages) and ages[0] <= ages[-1] and all(age.is_integer() and 0 <= age <= _OLDEST for age in ages)
    )


def _cell(value: Any, row: int, column: int) -> Cell:
    if isinstance(value, Real) and not isinstance(value, Integral | Decimal) and hasattr(value, "is_integer"):
        # By way of its text, so that a float32 keeps its own shortest decimal.
        return number_cell(float(str(value)), GENERAL, row, column)
    return text_cell(str(value).strip(), row, column)
