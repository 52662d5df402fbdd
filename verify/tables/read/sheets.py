"""What the readers of workbooks share: the sheet that they fill, and the opening of a zipped file."""

import io
import re
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field

from references.errors import InputError
from verify.tables.model import Cell
from verify.tables.read.limits import MAX_UNPACKED_BYTES, MAX_XML_TAGS, check_size
from verify.tables.read.number_formats import number_cell, shortest
from verify.tables.read.numerals import RAISED, text_cell
from verify.tables.read.rows import Row

NO_VALUE = "a formula without a stored value; open the workbook in a spreadsheet program and save it"
_MARK_OR_EXPONENT = re.compile(r" ?[-+\u2212\u2013]?(?:[0-9][0-9, ]*|[a-e])\)? ?")
_ENTITY = tuple("<!ENTITY".encode(encoding) for encoding in ("utf-8", "utf-16-le", "utf-16-be"))


@dataclass(slots=True)
class Sheet:
    """Cells are added in reading order; the gaps between them are filled with blanks."""

    name: str
    rows: list[Row] = field(default_factory=list)
    size: int = 0
    """Cells so far, those of earlier sheets included."""
    hides_digits: bool = False
    by_number: dict[int, Row] = field(default_factory=dict)

    def add(self, cell: Cell) -> None:
        last = self.rows[-1][-1].row if self.rows else 0
        if cell.row != last:
            # One empty row stands for any number of them.
            self.rows += [[], []] if cell.row > last + 1 else [[]]
        row = self.by_number[cell.row] = self.rows[-1]
        self.size += cell.column - len(row)
        check_size(self.size, cell.column)
        row += [Cell("", cell.row, column) for column in range(len(row) + 1, cell.column)]
        row.append(cell)

    def merge(self, row: int, first_column: int, last_column: int) -> None:
        """Say that a cell that was added covers further columns."""
        for cell in self.by_number.get(row, [])[first_column - 1 : first_column]:
            cell.across = max(last_column - first_column + 1, 1)

    def add_text(self, text: str, row: int, column: int) -> None:
        if text := text.strip():
            try:
                cell = text_cell(text, row, column)
            except InputError as error:
                raise InputError(f"sheet {self.name}, {error}") from None
            self.add(cell)

    def add_number(self, value: float | int, code: str, row: int, column: int) -> None:
        cell = number_cell(value, code, row, column)
        if cell.number is not None and not self.hides_digits:
            self.hides_digits = _figures(cell.number) != _figures(str(shortest(value)))
        self.add(cell)

    def add_formula_without_value(self, row: int, column: int) -> None:
        self.add(Cell("#FORMULA", row, column, problem=NO_VALUE))


def _figures(number: str) -> str:
    return number.lower().partition("e")[0].replace(".", "").strip("-0")


def raised(text: str) -> str:
    """A run of superscript in raised characters, lest a footnote's digit become part of a number.

    >>> raised("1)"), raised("-4"), raised("(12)")
    ('¹)', '⁻⁴', '(12)')
    """
    return text.translate(RAISED) if _MARK_OR_EXPONENT.fullmatch(text) else text


def unpacked(data: bytes) -> dict[str, bytes]:
    """The members of a zipped workbook, once it is clear that they are safe to unpack and to parse."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MiB")
            members = {member.filename: _member(archive, member) for member in archive.infolist()}
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"it is a damaged or locked zip file ({error})") from None
    if any(entity in content for content in members.values() for entity in _ENTITY):
        raise InputError("it declares XML entities, which are not allowed")
    if sum(content.count(b"<") for content in members.values()) > MAX_XML_TAGS:
        raise InputError(f"it has more XML tags than the limit of {MAX_XML_TAGS:,}")
    return members


def _member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    # Only these two methods are unpacked piece by piece, and only with a size given, which may be a lie.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError("it is packed in a way that no workbook is")
    with archive.open(member) as file:
        return file.read(member.file_size + 1)


def packed(members: Mapping[str, bytes]) -> bytes:
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name, content in members.items():
            # OpenDocument wants its first member left unpacked.
            method = zipfile.ZIP_STORED if name == "mimetype" else zipfile.ZIP_DEFLATED
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return output.getvalue()
