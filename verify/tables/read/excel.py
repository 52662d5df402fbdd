"""Excel workbooks, new (xlsx, by openpyxl) and old (xls, by xlrd)."""

import io
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

from references.errors import InputError
from verify.tables.model import Cell
from verify.tables.read.limits import MAX_CELLS, check_size
from verify.tables.read.number_formats import DATE, GENERAL
from verify.tables.read.sheets import Sheet, packed, raised

_FORMULA_WITHOUT_VALUE = re.compile(
    rb"(?:f>|<(?:\w+:)?f [^<>]*/>)\s*(?:<(?:\w+:)?v ?/>|<v></v>)?\s*</(?:\w+:)?c>"
)
_RAISED_RUN = re.compile(
    rb'(val="superscript"(?:(?!</(?:\w+:)?r>).){0,400}?<(?:\w+:)?t\b[^<>]{0,40}>)([^<]{1,20})(?=<)', re.DOTALL
)
# A sheet that is formatted to its edges has many cells without a value, which cost little.
_MAX_EMPTY_CELLS = 20 * MAX_CELLS
_LAST_ROW = 1 << 20
_SUPERSCRIPT = 1


@contextmanager
def _library_errors(kind: str) -> Iterator[None]:
    """On a damaged file the libraries raise errors of every type, and warn of what they do not keep."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except Exception as error:
        cause = str(error).partition("\n")[0][:100] or type(error).__name__
        raise InputError(f"it is not a sound {kind} workbook, or has a password ({cause})") from None


def xlsx_sheets(data: bytes, members: Mapping[str, bytes]) -> list[Sheet]:
    from openpyxl import load_workbook

    check_size(sum(content.count(b"</v>") + content.count(b"</is>") for content in members.values()))
    data = _with_raised_marks(data, members)
    sheets: list[Sheet] = []
    with _library_errors("xlsx"):
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        # The library gives either values or formulas, so a formula without a value takes a second reading.
        placeholders = _stores_zero_for_every_formula(members)
        uncomputed = placeholders or any(map(_FORMULA_WITHOUT_VALUE.search, members.values()))
        formulas = load_workbook(io.BytesIO(data), read_only=True, keep_links=False) if uncomputed else None
        for source in book.worksheets:
            sheet = Sheet(source.title, size=sheets[-1].size if sheets else 0)
            cells = _cells(formulas[source.title]) if formulas else ()
            computed = {(cell.row, cell.column) for cell in cells if cell.data_type == "f"}
            for cell in _cells(source):
                lacks_value = placeholders or (cell.value is None and cell.data_type == "n")
                if lacks_value and (cell.row, cell.column) in computed:
                    sheet.add_formula_without_value(cell.row, cell.column)
                elif cell.value is not None:
                    _add_xlsx(sheet, cell)
            sheets.append(sheet)
    return sheets


def _stores_zero_for_every_formula(members: Mapping[str, bytes]) -> bool:
    """So do libraries that write formulas and cannot compute them."""
    formulas, zeros = (sum(m.count(end) for m in members.values()) for end in (b"</f>", b"</f><v>0</v>"))
    # A lone formula may well be zero, unless the workbook asks to be computed when it is opened.
    asks = any(b'fullCalcOnLoad="1"' in content for content in members.values())
    return formulas == zeros > (0 if asks else 1)


def _cells(source: Any) -> Iterator[Any]:
    from openpyxl.cell.read_only import EMPTY_CELL

    # The size that a sheet states may be wrong, and would cut rows off.
    source.reset_dimensions()
    count = 0
    for number, row in enumerate(source.iter_rows()):
        count += len(row)
        if count > _MAX_EMPTY_CELLS or number > _LAST_ROW:
            check_size(MAX_CELLS + 1)
        yield from (cell for cell in row if cell is not EMPTY_CELL)


def _add_xlsx(sheet: Sheet, cell: Any) -> None:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        sheet.add_number(value, cell.number_format, cell.row, cell.column)
    elif cell.data_type == "d":
        sheet.add(Cell(str(value).removesuffix(" 00:00:00"), cell.row, cell.column, problem=DATE))
    else:
        sheet.add_text(str(value), cell.row, cell.column)


def _with_raised_marks(data: bytes, members: Mapping[str, bytes]) -> bytes:
    """The workbook with its superscripts in raised characters: the library gives only plain text."""
    if not any(map(_RAISED_RUN.search, members.values())):
        return data

    def replaced(run: re.Match[bytes]) -> bytes:
        return run[1] + raised(run[2].decode(errors="replace")).encode()

    return packed({name: _RAISED_RUN.sub(replaced, content) for name, content in members.items()})


def xls_sheets(data: bytes) -> list[Sheet]:
    import xlrd

    sheets: list[Sheet] = []
    with _library_errors("xls"):
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        known = {key: entry.format_str for key, entry in book.format_map.items()}
        codes = [known.get(style.format_key) or GENERAL for style in book.xf_list]
        for source in book.sheets():
            sheet = Sheet(source.name, size=sheets[-1].size if sheets else 0)
            for row in range(1, source.nrows + 1):
                for column, cell in enumerate(source.row(row - 1), 1):
                    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                        sheet.add_number(cell.value, codes[cell.xf_index], row, column)
                    elif cell.ctype == xlrd.XL_CELL_ERROR:
                        sheet.add_text(xlrd.error_text_from_code[cell.value], row, column)
                    elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
                        sheet.add_text(str(bool(cell.value)), row, column)
                    else:
                        runs = source.rich_text_runlist_map.get((row - 1, column - 1), [])
                        runs = [(0, book.xf_list[cell.xf_index].font_index), *runs] if runs else []
                        sheet.add_text(_xls_text(cell.value, runs, book.font_list), row, column)
            sheets.append(sheet)
    return sheets


def _xls_text(text: str, runs: Sequence[tuple[int, int]], fonts: Sequence[Any]) -> str:
    """`runs` are where in the text each font begins."""
    for (start, font), (stop, _) in pairwise([*runs, (len(text), 0)]):
        if fonts[font].escapement == _SUPERSCRIPT:
            text = text[:start] + raised(text[start:stop]) + text[stop:]
    return text
