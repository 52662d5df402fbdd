"""Excel workbooks in the old binary format, by xlrd."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

from references.errors import InputError
from verify.tables.read.number_formats import GENERAL
from verify.tables.read.sheets import Sheet, raised

_SUPERSCRIPT = 1


@contextmanager
def _library_errors() -> Iterator[None]:
    """On a damaged file the library raises errors of every type, and warns of what it does not keep."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except Exception as error:
        cause = str(error).partition("\n")[0][:100] or type(error).__name__
        raise InputError(f"it is not a sound xls workbook, or has a password ({cause})") from None


def xls_sheets(data: bytes) -> list[Sheet]:
    import xlrd

    sheets: list[Sheet] = []
    with _library_errors():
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
            for first_row, _, first_column, stop_column in source.merged_cells:
                sheet.merge(first_row + 1, first_column + 1, stop_column)
            sheets.append(sheet)
    return sheets


def _xls_text(text: str, runs: Sequence[tuple[int, int]], fonts: Sequence[Any]) -> str:
    """`runs` are where in the text each font begins."""
    for (start, font), (stop, _) in pairwise([*runs, (len(text), 0)]):
        if fonts[font].escapement == _SUPERSCRIPT:
            text = text[:start] + raised(text[start:stop]) + text[stop:]
    return text
