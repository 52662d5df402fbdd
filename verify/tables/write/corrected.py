"""A copy of the input in which some cells have new values, and nothing else has changed."""

import csv
import io
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from references.errors import InputError
from verify.tables.read import Cell, Content, RawTable, Source, loaded
from verify.tables.read.delimited import BARS
from verify.tables.read.numerals import SCALE_MARKS, shifted
from verify.tables.write.formulas import Place
from verify.tables.write.ods import Ods
from verify.tables.write.patches import Change, spliced, stored_power
from verify.tables.write.recalculation import Book, Recalculated, recalculated
from verify.tables.write.spelling import ColumnStyle
from verify.tables.write.workbook import marked_workbook
from verify.tables.write.xlsx import Xlsx

_OWN_SUFFIXES = {"xtbml": (".xml", ".xtbml"), "xlsx": (".xlsx", ".xlsm"), "ods": (".ods", ".fods")}
_WORKBOOKS: dict[str, type[Xlsx | Ods]] = {"xlsx": Xlsx, "ods": Ods}
_WAY_OUT = "give the copy a name that ends in .csv or .xlsx"


def corrected_copy(
    source: Source,
    tables: Sequence[RawTable],
    replacements: Mapping[Cell, str | Decimal | Fraction],
    *,
    suffix: str = "",
    followers: Collection[Cell] = (),
) -> bytes:
    """The input from which `tables` were read, with new values in the cells of `replacements`.

    A value is in the scale of `Cell.number`. Text or a Decimal is written with the digits that it has;
    a Fraction is rounded at the last place of the cell. Standard input can be read only once: pass
    `loaded(source)` both here and to `read_tables`.

    `suffix` is the extension of the output. If it is the input's kind, or empty, the copy keeps layout,
    encoding and number style. Otherwise `.csv` and `.xlsx` give the tables alone, which is the only way
    for an xls file or a DataFrame.

    In a workbook, each formula that depends on a new value is computed again, or else loses its stored
    value. It stays a formula even where it is to be replaced, if it then gives the new value or is among
    `followers`, the cells that are wrong only because another is.

    >>> from verify.tables.read import read_tables
    >>> data = b"x;qx\\r\\n20;0,000520*\\r\\n21;0,000253\\r\\n"
    >>> (table,) = read_tables(data)
    >>> corrected_copy(data, [table], {table.rows[0][1]: "0.000250"})
    b'x;qx\\r\\n20;0,000250*\\r\\n21;0,000253\\r\\n'
    """
    values = {cell: _decimal(value, cell) for cell, value in replacements.items()}
    kind, suffix = tables[0].format, suffix.lower()
    is_text = kind in ("text", "soa-csv")
    foreign = [ending for other, endings in _OWN_SUFFIXES.items() if other != kind for ending in endings]
    is_own = suffix not in (*foreign, ".xls") if is_text else suffix in ("", *_OWN_SUFFIXES.get(kind, ()))
    changes = _changes(tables, values, followers)
    if kind in _WORKBOOKS:
        workbook = _WORKBOOKS[kind](_bytes(source))
        placed = {_place(change.table, change.cell): change for change in changes}
        fresh = recalculated(workbook.book, placed)
        if is_own:
            return workbook.patched({place: c for place, c in placed.items() if place not in fresh}, fresh)
        tables = [_refreshed(table, workbook.book, fresh, values) for table in tables]
    if not is_own or not (is_text or kind == "xtbml"):
        if suffix == ".xlsx":
            return marked_workbook(tables, {}, values=values)
        if suffix in (".csv", ""):
            return _as_csv(tables, values)
        raise InputError(f"a corrected copy of {tables[0].source} cannot be written as {suffix}; {_WAY_OUT}")
    encoding = tables[0].encoding or "utf-8"
    text = _bytes(source).decode(encoding, "surrogateescape")
    return spliced(text, [_edit(text, change) for change in changes]).encode(encoding, "surrogateescape")


def _bytes(source: Source) -> bytes:
    content = loaded(source)
    assert isinstance(content, Content)
    return content.data


def _place(table: RawTable, cell: Cell) -> Place:
    return (table.sheet or "").lower(), cell.row, cell.column


def _refreshed(table: RawTable, book: Book, fresh: Recalculated, mended: Collection[Cell]) -> RawTable:
    """The table with the new values of its formulas, and blanks where they are unknown."""

    def refreshed(cell: Cell) -> Cell:
        place = _place(table, cell)
        if place not in fresh or cell in mended:
            return cell
        if (value := fresh[place]) is None or cell.number is None:
            return Cell("", cell.row, cell.column)
        number = shifted(Decimal(f"{value:.15g}"), -stored_power(cell, book.values[place]))
        return replace(
            cell,
            number=format(number if cell.precision == "float" else _decimal(Fraction(number), cell), "f"),
        )

    return replace(table, rows=tuple(tuple(map(refreshed, row)) for row in table.rows))


def _decimal(value: str | Decimal | Fraction, cell: Cell) -> Decimal:
    if not isinstance(value, Fraction):
        return Decimal(value)
    if cell.number is None:
        raise ValueError("a cell without a number has no last place; give its new value as text")
    place = int(Decimal(cell.number).as_tuple().exponent)
    return shifted(Decimal(round(value / Fraction(10) ** place)), place)


def _changes(
    tables: Sequence[RawTable], values: Mapping[Cell, Decimal], followers: Collection[Cell]
) -> list[Change]:
    changes = []
    for table in tables:
        for cells in zip(*table.rows, strict=True):
            if changed := [cell for cell in cells if cell in values]:
                style = ColumnStyle(cells, table.decimal)
                changes += [
                    Change(table, c, cells, values[c], style.spelled(values[c], c), c in followers)
                    for c in changed
                ]
    return changes


def _edit(text: str, change: Change) -> tuple[int, int, str]:
    """The stretch of the text to replace, and by what."""
    table, new = change.table, change.text
    if change.cell.span is None:
        raise InputError(f"the cell at {table.place(change.cell)} cannot be changed in place; {_WAY_OUT}")
    left, right = change.cell.span
    if table.separator is None:
        return left, right, new
    if table.separator not in " " + BARS:
        is_quoted = re.search(r'" *$', text[max(left - 20, 0) : left]) is not None
        if is_quoted:
            return left, right, new.replace('"', '""')
        return left, right, f'"{new}"' if table.separator in new else new
    return _kept_in_line(text, change)


def _kept_in_line(text: str, change: Change) -> tuple[int, int, str]:
    """In aligned text a number of another length takes or leaves spaces, so that no other cell moves."""
    (left, right), new = change.cell.span or (0, 0), change.text
    before, after = text[max(left - len(new), 0) : left], text[right : right + len(new)]
    spare_before, spare_after = len(before) - len(before.rstrip(" ")), len(after) - len(after.lstrip(" "))
    growth = len(new) - (right - left)
    if _is_flush_left(text, change):
        taken = max(min(growth, spare_after - 1), 0)
        return left, right + taken, new.ljust(right - left) if spare_after else new
    return left - max(min(growth, spare_before - 1), 0), right, new.rjust(right - left)


def _is_flush_left(text: str, change: Change) -> bool:
    """Whether the cell begins where the last others of its column do, and does not end there."""
    spans = [cell.span for cell in change.column[-5:] if cell.span and cell.text and cell is not change.cell]
    starts, ends = (
        {offset - text.rfind("\n", 0, offset) for offset in edge}
        for edge in zip(change.cell.span or (0, 0), *spans, strict=True)
    )
    return len(starts) == 1 < len(ends)


def _as_csv(tables: Sequence[RawTable], values: Mapping[Cell, Decimal]) -> bytes:
    """The tables one under another, each after its name, in plain numbers."""
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    for index, table in enumerate(tables):
        if len(tables) > 1:
            writer.writerows([*[[]] * (index > 0), [_inert(table.name)], []])
        writer.writerow(map(_inert, table.headers))
        writer.writerows([_plain(cell, values.get(cell)) for cell in row] for row in table.rows)
    return output.getvalue().encode("utf-8", "replace")


def _plain(cell: Cell, value: Decimal | None) -> str:
    if value is None and cell.number is None:
        return "" if cell.blank else _inert(cell.text)
    value = Decimal(cell.number or 0) if value is None else value
    # A heading such as `qx %` is true only while the numbers stay in that scale.
    if cell.mark in SCALE_MARKS:
        return format(shifted(value, SCALE_MARKS[cell.mark]), "f") + cell.mark
    return format(value, "e" if int(value.as_tuple().exponent) > 0 or "e" in (cell.number or "") else "f")


def _inert(text: str) -> str:
    """Text that a spreadsheet will not run as a formula."""
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text
