"""Changing single cells in the XML of an Excel workbook."""

import posixpath
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from html import escape

from verify.tables.model import column_letters
from verify.tables.read.markup import Element, parsed
from verify.tables.read.sheets import packed, unpacked
from verify.tables.write.formulas import Area, Formula, Place, area_of
from verify.tables.write.functions import Value
from verify.tables.write.patches import Change, Edit, retagged, spliced
from verify.tables.write.recalculation import Book, Recalculated


@dataclass(frozen=True)
class _Cell:
    element: Element
    formula: Element | None
    text: str | None
    """The formula as it reads in this cell, also where it is shared with others; None if that is unknown."""


class Xlsx:
    """An xlsx file, with `book` for its values and formulas."""

    def __init__(self, data: bytes) -> None:
        self.members = unpacked(data)
        self.path = next(name for name in self.members if name.endswith("workbook.xml"))
        self.root, links = parsed(self.members[self.path]), self._links(self.path)
        self.sheets = {
            sheet.attributes["name"].lower(): links[sheet.attributes["id"]][1]
            for sheet in self.root.descendants("sheet")
            if links.get(sheet.attributes.get("id", ""), ("", ""))[0] == "worksheet"
        }
        self.cells = {name: dict(_cells(self.members[path], name)) for name, path in self.sheets.items()}
        shared = (path for kind, path in links.values() if kind == "sharedStrings")
        strings = [_text(item) for path in shared for item in parsed(self.members[path]).children("si")]
        everywhere = {place: cell for cells in self.cells.values() for place, cell in cells.items()}
        self.book = Book(
            {p: _value(c.element, strings) for p, c in everywhere.items() if c.element.children()}
        )
        self.arrays: list[Area] = []
        names = self._names()
        for place, cell in everywhere.items():
            if cell.formula is not None:
                self._note_formula(place, cell.formula, cell.text, names)
        asks = any(each.attributes.get("fullCalcOnLoad") == "1" for each in self.root.children("calcPr"))
        if asks and all(self.book.values[place] == 0 for place in self.book.formulas):
            # These zeros come from a library that computes nothing, and are known as such only together.
            self.book.formulas.clear()

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that `part` refers to."""
        folder, listing = posixpath.dirname(part), self.members.get(_listing(part))
        found = {}
        for link in parsed(listing).children() if listing else ():
            path = posixpath.normpath(posixpath.join(folder, link.attributes["Target"])).lstrip("/")
            if path in self.members:
                found[link.attributes["Id"]] = link.attributes["Type"].rpartition("/")[2], path
        return found

    def _names(self) -> dict[str, Area | None]:
        names: dict[str, Area | None] = {}
        for defined in self.root.descendants("definedName"):
            name, text = defined.attributes.get("name", "").lower(), defined.text()
            # A relative name, or one that each sheet has for itself, means other cells in other places.
            is_fixed = re.search(r"!(\$\w+:?)+$", text) and name not in names
            names[name] = area_of(text, "") if is_fixed else None
        for sheet, part in self.sheets.items():
            for table in (
                parsed(self.members[path]) for kind, path in self._links(part).values() if kind == "table"
            ):
                if whole := area_of(table.attributes.get("ref", ""), sheet):
                    top = whole.top + (table.attributes.get("headerRowCount") != "0")
                    bottom = whole.bottom - (table.attributes.get("totalsRowCount") == "1")
                    for j, column in enumerate(table.descendants("tableColumn"), whole.left):
                        name = f"{table.attributes.get('displayName')}[{column.attributes.get('name')}]"
                        names[name.lower()] = Area(sheet, top, j, bottom, j)
        return names

    def _note_formula(
        self, place: Place, element: Element, text: str | None, names: Mapping[str, Area | None]
    ) -> None:
        formula = self.book.formulas[place] = Formula.of(text, place, names) if text else Formula(None)
        if element.attributes.get("t") in ("array", "dataTable"):
            area = area_of(element.attributes.get("ref", ""), place[0])
            if area and (area.top, area.left) != (area.bottom, area.right):
                self.book.spread(formula, area)
                self.arrays.append(area)

    def patched(self, changes: Mapping[Place, Change], fresh: Recalculated) -> bytes:
        members = dict(self.members)
        for place, change in changes.items():
            if place not in self.cells.get(place[0], ()):
                raise change.refused("is empty")
            if any(area.holds(place) for area in self.arrays):
                raise change.refused("is part of an array formula")
        for name, path in self.sheets.items():
            members[path] = spliced(members[path], _edits(members[path], self.cells[name], changes, fresh))
        if fresh:
            members[self.path] = spliced(members[self.path], [self._asking_for_calculation()])
        # The order of calculation may name a formula that is gone. Excel makes it anew.
        chain = posixpath.join(posixpath.dirname(self.path), "calcChain.xml")
        if changes and chain in members:
            del members[chain]
            for listing in (_listing(self.path), "[Content_Types].xml"):
                members[listing] = re.sub(rb"<[^<>]*calcChain\.xml[^<>]*/>", b"", members[listing])
        return packed(members)

    def _asking_for_calculation(self) -> Edit:
        data = self.members[self.path]
        for settings in self.root.children("calcPr"):
            return retagged(data, settings, "fullCalcOnLoad", 'fullCalcOnLoad="1"')
        last = self.root.children("sheets", "functionGroups", "externalReferences", "definedNames")[-1]
        return last.stop(data), last.stop(data), f'<{_prefix(data, last)}calcPr fullCalcOnLoad="1"/>'.encode()


def _listing(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _prefix(data: bytes, element: Element) -> str:
    found = re.match(rb"<([^\s/>:]+:)", element.start_tag(data))
    return found[1].decode() if found else ""


def _text(element: Element) -> str:
    return "".join(part.text() for part in element.descendants("t"))


def _value(cell: Element, strings: list[str]) -> Value:
    kind, stored = cell.attributes.get("t", "n"), "".join(value.text() for value in cell.children("v"))
    try:
        if kind in ("n", "b"):
            return float(stored) if kind == "n" else bool(int(stored))
        return strings[int(stored)] if kind == "s" else {"str": stored, "inlineStr": _text(cell)}.get(kind)
    except (ValueError, IndexError):
        return None


def _cells(data: bytes, sheet: str) -> Iterator[tuple[Place, _Cell]]:
    """Each cell with its place, which a file may leave to be counted."""
    from openpyxl.formula.tokenizer import TokenizerError
    from openpyxl.formula.translate import Translator, TranslatorError
    from openpyxl.utils import coordinate_to_tuple

    number, shared = 0, {}
    for row in parsed(data).descendants("row"):
        number, column = int(float(row.attributes.get("r", number + 1))), 0
        for cell in row.children("c"):
            column = coordinate_to_tuple(cell.attributes["r"])[1] if "r" in cell.attributes else column + 1
            formula, text = next(iter(cell.children("f")), None), None
            if formula is not None:
                text, address = formula.text() or None, f"{column_letters(column)}{number}"
                with suppress(TokenizerError, TranslatorError, LookupError):
                    if text:
                        shared[formula.attributes["si"]] = Translator(f"={text}", address)
                    else:
                        text = shared[formula.attributes["si"]].translate_formula(address)[1:]
            yield (sheet, number, column), _Cell(cell, formula, text)


def _edits(
    data: bytes, cells: Mapping[Place, _Cell], changes: Mapping[Place, Change], fresh: Recalculated
) -> Iterator[Edit]:
    orphaned = set()
    for place, cell in cells.items():
        element, formula = cell.element, cell.formula
        group = formula.attributes.get("si") if formula else None
        if place in changes:
            if formula and group is not None and formula.text():
                orphaned.add(group)
            yield element.start, element.stop(data), _mended(data, element, place, changes[place]).encode()
            continue
        if formula and group in orphaned and cell.text:
            # Its formula was kept in a cell that is now a number.
            prefix = _prefix(data, element)
            yield formula.start, formula.stop(data), f"<{prefix}f>{escape(cell.text)}</{prefix}f>".encode()
        if place in fresh:
            prefix = _prefix(data, element)
            new = b"" if fresh[place] is None else f"<{prefix}v>{fresh[place]!r}</{prefix}v>".encode()
            yield retagged(data, element, "t", "")
            # A formula without a stored value never gets a new one, so there is a place for this.
            yield from ((old.start, old.stop(data), new) for old in element.children("v", "is"))


def _mended(data: bytes, cell: Element, place: Place, change: Change) -> str:
    prefix, address = _prefix(data, cell), f"{column_letters(place[2])}{place[1]}"
    if change.is_text():
        kind, inner = "inlineStr", f"<{prefix}is><{prefix}t>{escape(change.text)}</{prefix}t></{prefix}is>"
    else:
        kind, inner = "n", f"<{prefix}v>{change.stored(_value(cell, []))}</{prefix}v>"
    style = int(cell.attributes.get("s") or 0)
    return f'<{prefix}c r="{address}" s="{style}" t="{kind}">{inner}</{prefix}c>'
