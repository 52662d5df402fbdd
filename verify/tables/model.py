"""What reading a file yields: tables of cells as they were written, with nothing recognised yet.

A reader settles the layout and the spelling of numbers. It leaves to the audit which column is the age
(unless the file declares it), what a heading means, and the precision of a column as a whole.
No row of data is left out, and whatever else was assumed or passed over stands in `RawTable.notes`.
"""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Literal, TypeAlias

from verify.tables.printed import Printed

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

__all__ = ["Cell", "Declared", "FileFormat", "LazyRows", "Precision", "RawTable", "ReadOptions"]

FileFormat: TypeAlias = Literal["text", "soa-csv", "xtbml", "xlsx", "xls", "ods", "html", "pdf", "dataframe"]
Precision: TypeAlias = Literal["written", "format", "float"]


@dataclass(frozen=True, slots=True)
class ReadOptions:
    """What settles an ambiguous file. Whatever is None is detected."""

    encoding: str | None = None
    separator: str | None = None
    """One character, or `tab`, `comma`, `semicolon`, or `space` for aligned columns."""
    decimal: str | None = None
    """`.` or `,` (also `point`, `comma`)."""
    sheet: str | None = None
    """The name of one sheet or sub-table, or its number from 1. By default all are read."""


@dataclass(slots=True, eq=False)
class Cell:
    """A number, a blank, or something unreadable. Cells compare and hash by identity."""

    text: str
    """As it stands in the file, trimmed; in a workbook, as its number format shows it."""
    row: int
    """From 1: the line of a text or XML file, the row of a sheet or of a DataFrame."""
    column: int
    """From 1: the field of the line, the column of the sheet."""
    number: str | None = None
    """The value as a plain decimal that ends at the last digit written: `-1234.50`, `2.5e-4`."""
    problem: str | None = None
    """Why the text is no number. A cell with neither `number` nor `problem` is blank (empty, `-`, `n/a`)."""
    precision: Precision = "written"
    """`written`: the digits as typed, of which trailing zeros may have been dropped.
    `format`: a workbook's number format fixes the last place.
    `float`: a binary float without a format, as its shortest decimal of at most 15 digits. If it has
    nearly that many it was computed and never rounded, and its last digits claim nothing."""
    mark: str = ""
    """What stood beside the digits: a footnote mark, the `+` of `110+`, `%` or `‰`.
    `number` is already divided for the last two, so a scale in the heading must not be applied again."""
    span: tuple[int, int] | None = None
    """Where `text` lies in the decoded file, for writing back."""
    page: int = 0
    """From 1: the page of a PDF or the table of a web page, within which `row` counts. Otherwise 0."""
    across: int = 1
    """The columns that it covers, if it is a merged cell."""

    @property
    def blank(self) -> bool:
        return self.number is None and self.problem is None

    @property
    def printed(self) -> Printed | None:
        """The number, rounded at its last written digit. Built on each call, so keep it."""
        if self.number is None:
            return None
        mantissa, _, exponent = self.number.partition("e")
        whole, _, decimals = mantissa.partition(".")
        unit = _power_of_ten(int(exponent or 0) - len(decimals))
        return Printed(self.number, Fraction(int(whole + decimals) * unit.numerator, unit.denominator), unit)


@dataclass(frozen=True, slots=True)
class Declared:
    """What an XTbML file, or the Society of Actuaries' CSV export of one, says of a table.

    The first column holds the labels of the rows, and every other column holds values.
    """

    content: str
    """In the file's words: `Annuitant Mortality`, `Projection Scale`, `Termination Voluntary`."""
    quantity: Literal["qx", "lx"] | None
    """What the values are; None if they are no life table's (lapse rates, improvement scales, factors)."""
    age_column: int | None
    """Index into `headers`; None if the rows are not ages (durations, calendar years)."""
    durations: tuple[int | None, ...]
    """By column, the whole years since selection: 0 for the first year, even if the file calls it 1.
    None where the column is no select duration. Where there are some, the age is the age at selection."""
    scaling: int = 0
    """The file's scaling factor, not applied: the values stand multiplied by 10 to this power."""
    rearranged: bool = False
    """Whether the file lists select rates by attained age, which now stand by age at selection."""


class LazyRows(Sequence[tuple[Cell, ...]]):
    """Rows whose cells are made when first asked for, and then kept."""

    @abstractmethod
    def texts(self, index: int, limit: int | None = None) -> Sequence[str]: ...

    @abstractmethod
    def floats(self, index: int) -> "NDArray[np.float64]": ...


@dataclass(frozen=True, slots=True, eq=False)
class RawTable:
    """One rectangular table. Every row has one cell for each header, and there is at least one row.

    A large file of policies has `LazyRows`. There `len(rows)`, `texts` and `floats` make no cell, and
    `rows[i]` makes only that row's, the same ones each time. Going through `rows` or `column` makes all,
    at some 300 bytes each. `texts` and `floats` read the column anew on each call, so keep what they give.
    """

    name: str
    """The sheet or sub-table, unique in its file; empty for the only table of a text file."""
    headers: tuple[str, ...]
    """As typed; empty strings where there are none. A heading over several rows is joined by spaces."""
    rows: Sequence[tuple[Cell, ...]]
    title: str = ""
    """All text that belongs above this table, a line each: the file's title, the page's, the panel's."""
    notes: tuple[str, ...] = ()
    """What was assumed or passed over in reading, one sentence each."""
    declared: Declared | None = None
    source: str = ""
    """The file's name, for messages."""
    format: FileFormat = "text"
    sha256: str = ""
    """Of the whole input."""
    encoding: str | None = None
    decimal: str = "."
    separator: str | None = None
    """Of a text file; a space for aligned columns."""
    sheet: str | None = None
    """The workbook's sheet that holds the table."""
    labels: tuple[tuple[str, str], ...] = ()
    """The heading and value of each column that split the file's rows into this table and others, such as
    `("Year", "2022")`. Those columns are not among the table's own."""
    heading_rows: tuple[tuple[str, ...], ...] = ()
    """For each column, the parts of its heading from the top down, without empty ones. A name over a group
    of columns, such as `Males` or `3%`, is a part of each."""

    def __post_init__(self) -> None:
        if not self.heading_rows:
            object.__setattr__(self, "heading_rows", tuple((text,) if text else () for text in self.headers))

    def column(self, index: int) -> list[Cell]:
        return [row[index] for row in self.rows]

    def texts(self, index: int, limit: int | None = None) -> Sequence[str]:
        """The `text` of each cell of a column, or of its first `limit` cells."""
        if isinstance(self.rows, LazyRows):
            return self.rows.texts(index, limit)
        return [row[index].text for row in self.rows[:limit]]

    def floats(self, index: int) -> "NDArray[np.float64]":
        """The nearest float to each number of a column, with NaN for a blank or unreadable cell."""
        if isinstance(self.rows, LazyRows):
            return self.rows.floats(index)
        import numpy as np

        return np.array([float(row[index].number or "nan") for row in self.rows])

    def place(self, cell: Cell) -> str:
        """Where a person finds the cell: `line 7, column 3`, `Males!C7` or `page 2, line 7, column 3`."""
        if self.sheet is not None:
            return f"{self.sheet}!{column_letters(cell.column)}{cell.row}"
        if cell.page:
            unit, line = ("page", "line") if self.format == "pdf" else ("table", "row")
            return f"{unit} {cell.page}, {line} {cell.row}, column {cell.column}"
        if self.format == "xtbml":
            return f"line {cell.row}"
        return f"{'row' if self.format == 'dataframe' else 'line'} {cell.row}, column {cell.column}"


def column_letters(column: int) -> str:
    """A spreadsheet's name for a column.

    >>> column_letters(1), column_letters(28)
    ('A', 'AB')
    """
    higher, last = divmod(column - 1, 26)
    return (column_letters(higher) if higher else "") + chr(ord("A") + last)


@cache
def _power_of_ten(exponent: int) -> Fraction:
    return Fraction(10) ** exponent
