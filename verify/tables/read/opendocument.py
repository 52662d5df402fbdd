"""OpenDocument spreadsheets, zipped (ods) or flat (fods)."""

import re
from collections.abc import Container, Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from references.errors import InputError
from verify.tables.model import Cell
from verify.tables.read.limits import MAX_COLUMNS, check_size
from verify.tables.read.markup import Element
from verify.tables.read.number_formats import DATE, GENERAL, MAX_DECIMALS
from verify.tables.read.numerals import shortened
from verify.tables.read.sheets import Sheet, raised

_DATA_STYLES = ("number-style", "percentage-style", "currency-style", "text-style")
_DATE_STYLES = ("date-style", "time-style")
_INHERITED = "default-cell-style-name"
_SHOWN_NUMBERS = ("float", "percentage", "currency")
_SPACES = ("s", "tab", "line-break")
_NOT_SHOWN = ("annotation", "note")
_CONDITION = re.compile(r"(?:\w+:)?value\(\)([<>]=?|!?=)([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?)")
_ERROR = re.compile(r"#[A-Z]|Err:")
_ABOVE_THE_LINE = re.compile(r"super|[1-9]")
_THOUSANDS = {"1000": ",", "1000000": ",,", "1000000000": ",,,"}


class _Styles(NamedTuple):
    codes: dict[str, str]
    """The number format of each cell style, as Excel writes it."""
    superscripts: set[str]


def opendocument_sheets(documents: Sequence[Element]) -> list[Sheet]:
    """The sheets in `documents`, which are the content and the styles."""
    styles = _styles(documents)
    sheets: list[Sheet] = []
    for spreadsheet in (found for document in documents for found in document.descendants("spreadsheet")):
        for table in spreadsheet.children("table"):
            sheet = Sheet(table.attributes.get("name", ""), size=sheets[-1].size if sheets else 0)
            _fill(sheet, table, styles)
            sheets.append(sheet)
    return sheets


def _styles(documents: Sequence[Element]) -> _Styles:
    # Automatic styles serve only their own document, and a chart has styles of its own with the same names.
    lists = [each for document in documents for each in document.children("styles")]
    lists += [each for d in documents if d.children("body") for each in d.children("automatic-styles")]
    named = [(style.attributes.get("name", ""), style) for each in lists for style in each.children()]
    data = {name: style for name, style in named if style.tag in (*_DATA_STYLES, *_DATE_STYLES)}
    codes = {name: _code(style, data) for name, style in data.items()}
    styles = {name: style for name, style in named if style.attributes.get("family") == "table-cell"}
    found = _Styles({}, {name for name, style in named if _is_superscript(style)})
    for name, style in styles.items():
        for _ in range(10):
            if "data-style-name" not in style.attributes:
                style = styles.get(style.attributes.get("parent-style-name", ""), style)
        found.codes[name] = codes.get(style.attributes.get("data-style-name", ""), GENERAL)
    return found


def _is_superscript(style: Element) -> bool:
    positions = (text.attributes.get("text-position", "") for text in style.children("text-properties"))
    return style.attributes.get("family") != "table-cell" and any(map(_ABOVE_THE_LINE.match, positions))


def _code(style: Element, data: dict[str, Element]) -> str:
    """A data style serves only the numbers that none of its maps sends to another."""
    sections = []
    for entry in style.children("map"):
        if match := _CONDITION.fullmatch("".join(entry.attributes.get("condition", "").split())):
            condition = f"{match[1].replace('!=', '<>')}{Decimal(match[2]):f}"
            other = data.get(entry.attributes.get("apply-style-name", ""))
            sections.append(f"[{condition}]{_section(other) if other else GENERAL}")
    return ";".join([*sections, _section(style)])


def _section(style: Element) -> str:
    if style.tag in _DATE_STYLES:
        return "yyyy"
    pieces = []
    for part in style.children():
        if part.tag == "text":
            pieces.append('"' + part.text().replace('"', "") + '"')
        elif part.tag in ("number", "scientific-number", "fraction"):
            pieces.append(_digits(part))
    return "".join(pieces) + "%" * (style.tag == "percentage-style")


def _digits(number: Element) -> str:
    attributes = number.attributes
    factor = attributes.get("display-factor", "1")
    if "decimal-places" not in attributes or factor not in ("1", *_THOUSANDS):
        return GENERAL
    decimals = min(_count(number, "decimal-places"), MAX_DECIMALS + 1)
    # Before version 1.3, an empty replacement said that trailing zeros are left out.
    padded = 0 if attributes.get("decimal-replacement") == "" else decimals
    if "min-decimal-places" in attributes:
        padded = min(_count(number, "min-decimal-places"), decimals)
    digits = "0." + ("0" * padded).ljust(decimals, "#")
    if number.tag == "scientific-number":
        return "#" * (min(_count(number, "exponent-interval"), MAX_DECIMALS) - 1) + digits + "E+0"
    return digits + _THOUSANDS.get(factor, "")


def _count(element: Element, attribute: str) -> int:
    text = element.attributes.get(attribute, "1")
    if not (text.isascii() and text.isdigit() and len(text) < 12):
        raise InputError(f"its {attribute} is {shortened(text)}, which is no count")
    return int(text)


def _fill(sheet: Sheet, table: Element, styles: _Styles) -> None:
    column_styles: list[str] = []
    for entry in _grouped(table, "column"):
        count = min(_count(entry, "number-columns-repeated"), MAX_COLUMNS - len(column_styles))
        column_styles += [entry.attributes.get(_INHERITED, "")] * count
    for row, lines, placed in placed_cells(table):
        check_size(len(lines) * (placed[-1][1].stop - 1), placed[-1][1].stop - 1)
        # What a merged cell covers may keep a value, but nobody sees it.
        cells = [(cell, columns) for cell, columns in placed if cell.tag == "table-cell"]
        for line in lines if cells else ():
            for cell, columns in cells:
                for column in columns:
                    of_column = column_styles[column - 1] if column <= len(column_styles) else ""
                    style = cell.attributes.get("style-name", row.attributes.get(_INHERITED, of_column))
                    _add(
                        sheet,
                        cell,
                        styles.codes.get(style, GENERAL),
                        _shown(cell, styles.superscripts),
                        line,
                        column,
                    )
                    if "number-columns-spanned" in cell.attributes:
                        across = min(_count(cell, "number-columns-spanned"), MAX_COLUMNS)
                        sheet.merge(line, column, column + across - 1)


def _grouped(element: Element, kind: str) -> Iterator[Element]:
    """The rows or columns, through any groups of them. Those of a chart's own table are not the sheet's."""
    for child in element.children():
        if child.tag == f"table-{kind}":
            yield child
        elif child.tag in (f"table-{kind}s", f"table-{kind}-group", f"table-header-{kind}s"):
            yield from _grouped(child, kind)


def placed_cells(table: Element) -> Iterator[tuple[Element, range, list[tuple[Element, range]]]]:
    """Each row that holds something, with the rows that it stands for, and its cells with their columns."""
    number = 1
    for row in _grouped(table, "row"):
        cells, column = [], 1
        for cell in row.children("table-cell", "covered-table-cell"):
            count = _count(cell, "number-columns-repeated")
            if count and (_shown(cell, ()) or "value" in cell.attributes or "formula" in cell.attributes):
                cells.append((cell, range(column, column + count)))
            column += count
        repeats = _count(row, "number-rows-repeated")
        if cells:
            yield row, range(number, number + repeats), cells
        number += repeats


def _shown(cell: Element, superscripts: Container[str]) -> str:
    """The text of a cell, or else the value that stands for it."""
    shown = " ".join(_text(paragraph, superscripts) for paragraph in cell.children("p", "h"))
    stored = (cell.attributes.get(f"{kind}-value", "") for kind in ("string", "boolean", "date", "time"))
    return (shown or "".join(stored)).strip()


def _text(element: Element, superscripts: Container[str]) -> str:
    if element.tag in _SPACES:
        return " "
    if element.tag in _NOT_SHOWN:
        return ""
    text = "".join(item if isinstance(item, str) else _text(item, superscripts) for item in element.content)
    return raised(text) if element.attributes.get("style-name", "") in superscripts else text


def _add(sheet: Sheet, cell: Element, code: str, shown: str, row: int, column: int) -> None:
    kind = cell.attributes.get("value-type")
    # Some programs store an error as the number 0.
    if kind in _SHOWN_NUMBERS and not _ERROR.match(shown):
        try:
            value = float(cell.attributes.get("value", ""))
        except ValueError:
            sheet.add(Cell(shown or "#VALUE!", row, column, problem="its stored value is not a number"))
        else:
            sheet.add_number(value, code, row, column)
    elif kind in ("date", "time"):
        sheet.add(Cell(shown or kind, row, column, problem=DATE))
    elif shown:
        sheet.add_text(shown, row, column)
    elif kind is None and not cell.children("p"):
        sheet.add_formula_without_value(row, column)
    else:
        sheet.add(Cell("", row, column))
