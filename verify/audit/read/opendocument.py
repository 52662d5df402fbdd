"""OpenDocument spreadsheets, zipped (ods) or flat (fods)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from references.errors import InputError
from verify.audit.read.limits import MAX_COLUMNS, check_size
from verify.audit.read.markup import Element
from verify.audit.read.model import Cell
from verify.audit.read.number_formats import GENERAL, NumberFormat
from verify.audit.read.numerals import SCALE_MARKS, shortened
from verify.audit.read.sheets import Sheet

_DATA_STYLES = ("number-style", "percentage-style", "currency-style")
_INHERITED = "default-cell-style-name"
_SHOWN_NUMBERS = ("float", "percentage", "currency")


def opendocument_sheets(documents: Sequence[Element]) -> list[Sheet]:
    """The sheets in `documents`, which are the content and the styles."""
    formats = _formats(documents)
    sheets: list[Sheet] = []
    for spreadsheet in (found for document in documents for found in document.descendants("spreadsheet")):
        for table in spreadsheet.children("table"):
            sheet = Sheet(table.attributes.get("name", ""), size=sheets[-1].size if sheets else 0)
            _fill(sheet, table, formats)
            sheets.append(sheet)
    return sheets


def _formats(documents: Sequence[Element]) -> dict[str, NumberFormat]:
    """The number format of each cell style, which it may inherit."""
    data = {s.attributes.get("name"): _format(s) for d in documents for s in d.descendants(*_DATA_STYLES)}
    styles = {s.attributes.get("name", ""): s.attributes for d in documents for s in d.descendants("style")}
    formats = {}
    for name, style in styles.items():
        for _ in range(10):
            if "data-style-name" not in style:
                style = styles.get(style.get("parent-style-name", ""), {})
        formats[name] = data.get(style.get("data-style-name"), GENERAL)
    return formats


def _format(style: Element) -> NumberFormat:
    number = next(style.descendants("number", "scientific-number"), None)
    conditions = [entry.attributes.get("condition", "") for entry in style.children("map")]
    if (
        number is None
        or "display-factor" in number.attributes
        or not all(c.endswith("0") for c in conditions)
    ):
        return GENERAL
    decimals = _count(number, "decimal-places") if "decimal-places" in number.attributes else None
    mark = next((mark for mark in SCALE_MARKS if mark in style.text()), "")
    found = NumberFormat(decimals, number.tag == "scientific-number", mark=mark)
    return replace(found, power=2, mark="%") if style.tag == "percentage-style" else found


def _count(element: Element, attribute: str) -> int:
    text = element.attributes.get(attribute, "1")
    if not (text.isascii() and text.isdigit() and len(text) < 12):
        raise InputError(f"its {attribute} is {shortened(text)}, which is no count")
    return int(text)


def _fill(sheet: Sheet, table: Element, formats: dict[str, NumberFormat]) -> None:
    column_styles: list[str] = []
    for entry in table.descendants("table-column"):
        count = min(_count(entry, "number-columns-repeated"), MAX_COLUMNS - len(column_styles))
        column_styles += [entry.attributes.get(_INHERITED, "")] * count
    for row, lines, cells in placed_cells(table):
        check_size(len(lines) * (cells[-1][1].stop - 1), cells[-1][1].stop - 1)
        for line in lines:
            for cell, columns in cells:
                for column in columns:
                    of_column = column_styles[column - 1] if column <= len(column_styles) else ""
                    style = cell.attributes.get("style-name", row.attributes.get(_INHERITED, of_column))
                    _add(sheet, cell, formats.get(style, GENERAL), line, column)


def placed_cells(table: Element) -> Iterator[tuple[Element, range, list[tuple[Element, range]]]]:
    """Each row that holds something, with the rows that it stands for, and its cells with their columns."""
    number = 1
    for row in table.descendants("table-row"):
        cells, column = [], 1
        for cell in row.children("table-cell", "covered-table-cell"):
            count = _count(cell, "number-columns-repeated")
            if count and (_shown(cell) or "value" in cell.attributes or "formula" in cell.attributes):
                cells.append((cell, range(column, column + count)))
            column += count
        repeats = _count(row, "number-rows-repeated")
        if cells:
            yield row, range(number, number + repeats), cells
        number += repeats


def _shown(cell: Element) -> str:
    return " ".join(paragraph.text() for paragraph in cell.children("p")).strip()


def _add(sheet: Sheet, cell: Element, style: NumberFormat, row: int, column: int) -> None:
    kind, shown = cell.attributes.get("value-type"), _shown(cell)
    if kind in _SHOWN_NUMBERS:
        try:
            value = float(cell.attributes.get("value", ""))
        except ValueError:
            sheet.add(Cell(shown or "#VALUE!", row, column, problem="its stored value is not a number"))
        else:
            sheet.add_number(value, style, row, column)
    elif kind in ("date", "time"):
        sheet.add(Cell(shown or kind, row, column, problem="a date, not a number"))
    elif shown:
        sheet.add_text(shown, row, column)
    elif kind is None and not cell.children("p"):
        sheet.add_formula_without_value(row, column)
    else:
        sheet.add(Cell("", row, column))
