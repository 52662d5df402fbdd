"""Changing single cells in the XML of a workbook.

Loading and saving it with a library would lose charts and the stored values of all formulas.
"""

import math
import posixpath
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from html import escape
from typing import AnyStr, TypeAlias

from references.errors import InputError
from verify.tables.model import column_letters
from verify.tables.read import Cell, RawTable
from verify.tables.read.markup import Element, parsed
from verify.tables.read.numerals import shifted
from verify.tables.read.opendocument import placed_cells
from verify.tables.read.sheets import packed, unpacked

_Edit: TypeAlias = tuple[int, int, bytes]


@dataclass(frozen=True, slots=True)
class Change:
    table: RawTable
    cell: Cell
    column: Sequence[Cell]
    value: Decimal
    text: str
    """The value in the style of the column."""

    def is_text(self) -> bool:
        """Whether the workbook keeps this number, or else its neighbours, as text."""
        model = next((cell for cell in (self.cell, *self.column) if cell.number is not None), self.cell)
        return model.precision == "written"

    def stored(self, old: str) -> str:
        """What the cell must store. A `%` or `‰` in its format may or may not scale what is shown."""
        if self.cell.mark and self.cell.number and float(self.cell.number) and float(old):
            power = round(math.log10(abs(float(old) / float(self.cell.number))))
            return str(shifted(self.value, power))
        return str(shifted(self.value, 3 if self.cell.mark == "‰" else 0))

    def refused(self, why: str) -> InputError:
        return InputError(
            f"the cell at {self.table.place(self.cell)} cannot be changed in place, as it {why}; "
            "give the copy a name that ends in .csv"
        )


def spliced(original: AnyStr, edits: Iterable[tuple[int, int, AnyStr]]) -> AnyStr:
    """`original` with each stretch, from start to stop, replaced."""
    pieces: list[AnyStr] = []
    position = 0
    for start, stop, new in sorted(edits):
        pieces += [original[position:start], new]
        position = stop
    pieces.append(original[position:])
    return original[:0].join(pieces)


def patched_xlsx(data: bytes, changes: Sequence[Change]) -> bytes:
    members = unpacked(data)
    book = next(name for name in members if name.endswith("workbook.xml"))
    folder, name = posixpath.split(book)
    links = posixpath.join(folder, "_rels", f"{name}.rels")
    targets = {link.attributes["Id"]: link.attributes["Target"] for link in parsed(members[links]).children()}
    for sheet in parsed(members[book]).descendants("sheet"):
        wanted = {
            f"{column_letters(change.cell.column)}{change.cell.row}": change
            for change in changes
            if change.table.sheet == sheet.attributes["name"]
        }
        if wanted:
            path = posixpath.normpath(posixpath.join(folder, targets[sheet.attributes["id"]])).lstrip("/")
            members[path] = spliced(members[path], _xlsx_edits(members[path], wanted))
    # The order of calculation may name a formula that is gone. Excel makes it anew.
    if changes and members.pop(posixpath.join(folder, "calcChain.xml"), None) is not None:
        for listing in (links, "[Content_Types].xml"):
            members[listing] = re.sub(rb"<[^<>]*calcChain\.xml[^<>]*/>", b"", members[listing])
    return packed(members)


def _xlsx_cells(data: bytes) -> Iterator[tuple[str, Element]]:
    """Each cell with its address, which a file may leave to be counted."""
    from openpyxl.utils import coordinate_to_tuple

    number = 0
    for row in parsed(data).descendants("row"):
        number, column = int(float(row.attributes.get("r", number + 1))), 0
        for cell in row.children("c"):
            column = coordinate_to_tuple(cell.attributes["r"])[1] if "r" in cell.attributes else column + 1
            yield f"{column_letters(column)}{number}", cell


def _xlsx_edits(data: bytes, wanted: Mapping[str, Change]) -> list[_Edit]:
    from openpyxl.formula.translate import Translator

    edits = []
    lost: dict[str, Translator] = {}
    missing = dict(wanted)
    for address, cell in _xlsx_cells(data):
        prefix = re.split(r"c[\s/>]", cell.start_tag(data).decode(), maxsplit=1)[0][1:]
        formula = next(iter(cell.children("f")), None)
        shared = formula.attributes.get("si") if formula else None
        if (change := missing.pop(address, None)) is not None:
            if (
                formula
                and formula.attributes.get("t") == "array"
                and ":" in formula.attributes.get("ref", "")
            ):
                raise change.refused("begins an array formula")
            if formula and shared is not None and formula.text():
                lost[shared] = Translator(f"={formula.text()}", address)
            edits.append((cell.start, cell.stop(data), _xlsx_cell(cell, address, change, prefix).encode()))
        elif formula and shared is not None and shared in lost:
            # Its formula was kept in a cell that is now a number.
            own = escape(lost[shared].translate_formula(address)[1:])
            edits.append((formula.start, formula.stop(data), f"<{prefix}f>{own}</{prefix}f>".encode()))
    for change in missing.values():
        raise change.refused("is empty")
    return edits


def _xlsx_cell(cell: Element, address: str, change: Change, prefix: str) -> str:
    if change.is_text():
        kind, inner = "inlineStr", f"<{prefix}is><{prefix}t>{escape(change.text)}</{prefix}t></{prefix}is>"
    else:
        kind, inner = "n", f"<{prefix}v>{change.stored(cell.text_of('v'))}</{prefix}v>"
    style = int(cell.attributes.get("s") or 0)
    return f'<{prefix}c r="{address}" s="{style}" t="{kind}">{inner}</{prefix}c>'


def patched_ods(data: bytes, changes: Sequence[Change]) -> bytes:
    if not data.startswith(b"PK"):
        return spliced(data, _ods_edits(data, changes))
    members = unpacked(data)
    members["content.xml"] = spliced(members["content.xml"], _ods_edits(members["content.xml"], changes))
    return packed(members)


def _ods_edits(data: bytes, changes: Sequence[Change]) -> list[_Edit]:
    missing = {(change.table.sheet, change.cell.row, change.cell.column): change for change in changes}
    edits = []
    for table in parsed(data).descendants("table"):
        name = table.attributes.get("name", "")
        for _, lines, cells in placed_cells(table):
            for cell, columns in cells if len(lines) == 1 else ():
                found = [missing.pop((name, lines[0], column), None) for column in columns]
                if any(found):
                    # One element may stand for a run of equal cells.
                    old = data[cell.start : cell.stop(data)]
                    single = re.sub(rb"""\s[\w:]*number-columns-repeated=["']\d+["']""", b"", old, count=1)
                    new = b"".join(_ods_cell(cell, change) if change else single for change in found)
                    edits.append((cell.start, cell.stop(data), new))
    for change in missing.values():
        raise change.refused("is empty, or one of a run of equal rows")
    return edits


def _ods_cell(cell: Element, change: Change) -> bytes:
    kind = "percentage" if cell.attributes.get("value-type") == "percentage" else "float"
    attributes = 'office:value-type="string"'
    if not change.is_text():
        attributes = (
            f'office:value-type="{kind}" office:value="{change.stored(cell.attributes.get("value", "0"))}"'
        )
    if "style-name" in cell.attributes:
        attributes += f' table:style-name="{escape(cell.attributes["style-name"])}"'
    element = f"<table:table-cell {attributes}><text:p>{escape(change.text)}</text:p></table:table-cell>"
    return element.encode("ascii", "xmlcharrefreplace")
