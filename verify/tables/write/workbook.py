"""An xlsx workbook of the tables, with some cells marked and commented."""

import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from verify.tables.model import column_letters
from verify.tables.read import Cell, RawTable
from verify.tables.read.number_formats import FLOAT_DIGITS, MAX_DECIMALS
from verify.tables.read.numerals import SCALE_MARKS, shifted

# A spreadsheet with more comments takes minutes to open. The sheet of notes lists every mark.
MAX_COMMENTS = 2_000
_NOTES = "Notes"
_LONGEST_TEXT = 32_767
_LONGEST_NAME = 31
_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True, slots=True)
class Mark:
    verdict: str
    """`wrong`, `explained`, `last-digit` or `unchecked`; any other word, such as `hint`, has a fifth look."""
    comment: str = ""


class _Look(NamedTuple):
    sign: str
    fill: str
    border: str


# Sign and border tell the marks apart without their colours.
_LOOKS = {
    "wrong": _Look("✗", "F8B9B9", "thick"),
    "explained": _Look("≈", "FFE3A8", "thin"),
    "last-digit": _Look("±", "FFF7C7", "dotted"),
    "unchecked": _Look("?", "E2E2E2", "dashed"),
}
_OTHER_LOOK = _Look("!", "CFE3F8", "double")


def marked_workbook(
    tables: Sequence[RawTable],
    marks: Mapping[Cell, Mark],
    notes: Sequence[str] = (),
    *,
    values: Mapping[Cell, Decimal] | None = None,
) -> bytes:
    """A sheet for each table, with its title, headings and digits, and a sheet of `notes` and marks.

    `values` replace the numbers of some cells. No text becomes a formula.
    """
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    listed: list[tuple[str, ...]] = []
    taken = {_NOTES.casefold(), "history"}
    for table in tables:
        _write_table(book.create_sheet(_sheet_name(table.name, taken)), table, marks, values or {}, listed)
    if notes or listed:
        sheet = book.create_sheet(_NOTES)
        for letter, width in zip("ABC", (24, 14, 100), strict=True):
            sheet.column_dimensions[letter].width = width
        for note in notes:
            sheet.append([_text(sheet, note)])
        if listed:
            sheet.append([])
            sheet.append([_text(sheet, text, bold=True) for text in ("Cell", "Mark", "Comment")])
        for entry in listed:
            sheet.append([_text(sheet, text) for text in entry])
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def _sheet_name(name: str, taken: set[str]) -> str:
    legal = " ".join(re.sub(r"[][\\/?*:']", " ", _ILLEGAL.sub(" ", name)).split()) or "Table"
    unique, copy = legal[:_LONGEST_NAME], 1
    while unique.casefold() in taken:
        copy += 1
        unique = f"{legal[: _LONGEST_NAME - 7]} ({copy})"
    taken.add(unique.casefold())
    return unique


def _write_table(
    sheet: Any,
    table: RawTable,
    marks: Mapping[Cell, Mark],
    values: Mapping[Cell, Decimal],
    listed: list[tuple[str, ...]],
) -> None:
    title = [*table.title.splitlines(), ""] if table.title else []
    for index, header in enumerate(table.headers):
        longest = max(len(header), *(len(cell.text) for cell in table.column(index)))
        sheet.column_dimensions[column_letters(index + 1)].width = min(longest, 40) + 5
    if len(title) < 6:
        sheet.freeze_panes = f"B{len(title) + 2}"
    for line in title:
        sheet.append([_text(sheet, line)] if line else [])
    sheet.append([_text(sheet, header, bold=True) if header else None for header in table.headers])
    for number, row in enumerate(table.rows, len(title) + 2):
        written = [_cell(sheet, cell, values.get(cell)) for cell in row]
        for column, (cell, target) in enumerate(zip(row, written, strict=True), 1):
            if (mark := marks.get(cell)) is not None:
                sign = _mark(target, mark, with_comment=len(listed) < MAX_COMMENTS)
                listed.append(
                    (
                        f"{sheet.title}!{column_letters(column)}{number}",
                        f"{sign} {mark.verdict}",
                        mark.comment,
                    )
                )
        sheet.append(written)


def _legal(text: str) -> str:
    return _ILLEGAL.sub("\ufffd", text)[:_LONGEST_TEXT]


def _text(sheet: Any, text: str, *, bold: bool = False) -> Any:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font

    cell = WriteOnlyCell(sheet, _legal(text) or None)
    if text:
        cell.data_type = "s"
    if text.startswith(("=", "+", "-", "@")):
        cell.quotePrefix = True
    if bold:
        cell.font, cell.alignment = Font(bold=True), Alignment(horizontal="center")
    return cell


def _cell(sheet: Any, cell: Cell, value: Decimal | None) -> Any:
    """A number in a format that shows its digits; as text if a spreadsheet could not hold them."""
    from openpyxl.cell import WriteOnlyCell

    if value is None:
        if cell.number is None:
            return _text(sheet, cell.text)
        value = Decimal(cell.number)
    scale = cell.mark if cell.mark in SCALE_MARKS else ""
    shown = shifted(value, SCALE_MARKS.get(scale, 0))
    _, digits, exponent = shown.as_tuple()
    if len(digits) >= FLOAT_DIGITS or abs(int(exponent)) > MAX_DECIMALS:
        return _text(sheet, f"{shown}{scale}")
    places = len(digits) - 1 if int(exponent) > 0 else -int(exponent)
    code = "0" + ("." + "0" * places if places else "") + ("E+00" if int(exponent) > 0 else "")
    target = WriteOnlyCell(sheet, float(shown if scale == "‰" else value))
    target.number_format = code + {"%": "%", "‰": '"‰"', "": ""}[scale]
    return target


def _mark(target: Any, mark: Mark, *, with_comment: bool) -> str:
    """Give the cell the look of its mark, and return the sign."""
    from openpyxl.comments import Comment
    from openpyxl.styles import Border, Font, PatternFill, Side

    look = _LOOKS.get(mark.verdict, _OTHER_LOOK)
    side = Side(style=look.border)
    target.fill = PatternFill("solid", fgColor=look.fill)
    target.border = Border(left=side, right=side, top=side, bottom=side)
    target.font = Font(bold=mark.verdict == "wrong")
    target.number_format = f'"{look.sign} "' + ("@" if target.data_type == "s" else target.number_format)
    if with_comment:
        text = _legal(f"{mark.verdict}: {mark.comment}" if mark.comment else mark.verdict)
        target.comment = Comment(text, "actuarial-verify", height=min(40 + len(text) // 2, 400), width=320)
    return look.sign
