"""Changing single cells in the XML of an OpenDocument spreadsheet."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from html import escape

from verify.tables.read.markup import Element, parsed
from verify.tables.read.opendocument import placed_cells
from verify.tables.read.sheets import packed, unpacked
from verify.tables.write.formulas import Area, Formula, Place, area_of
from verify.tables.write.functions import Value
from verify.tables.write.patches import Change, Edit, retagged, spliced
from verify.tables.write.recalculation import Book, Recalculated

_NUMBERS = ("float", "percentage", "currency")
_VALUE = "value-type|(?:string-|date-|time-|boolean-)?value"
_REPEATS = "number-columns-repeated"
_SHEET = r"\$?('(?:[^']|'')+'|[^.'\]]*)"
_RANGE = re.compile(rf"{_SHEET}\.([$\w]+)(?::{_SHEET}\.([$\w]+))?")
_PIECES = re.compile(r"""("(?:[^"]|"")*")|\[((?:'[^']*'|[^\]'])*)\]|;""")


class Ods:
    """An ods or fods file, with `book` for its values and formulas."""

    def __init__(self, data: bytes) -> None:
        self.members = unpacked(data) if data.startswith(b"PK") else None
        self.data = data if self.members is None else self.members["content.xml"]
        root, self.book = parsed(self.data), Book()
        self.runs = [
            (
                cell,
                Area(table.attributes.get("name", "").lower(), lines[0], columns[0], lines[-1], columns[-1]),
            )
            for spreadsheet in root.descendants("spreadsheet")
            for table in spreadsheet.children("table")
            for _, lines, cells in placed_cells(table)
            for cell, columns in (cells if lines else ())
        ]
        names: dict[str, Area | None] = {}
        for named in root.descendants("named-range", "named-expression"):
            name = named.attributes.get("name", "").lower()
            text = _reference(named.attributes.get("cell-range-address", ""))
            names[name] = (
                area_of(text, "") if re.search(r"!(\$\w+:?)+$", text) and name not in names else None
            )
        for cell, run in self.runs:
            self.book.values.update(dict.fromkeys(run.places(), _value(cell)))
        self.arrays: list[Area] = []
        for cell, run in self.runs:
            if "formula" in cell.attributes:
                self._note_formula(cell, run, names)

    def _note_formula(self, cell: Element, run: Area, names: Mapping[str, Area | None]) -> None:
        text = _PIECES.sub(_respelled, cell.attributes["formula"].partition("=")[2])
        formula = Formula.of(text, (run.sheet, run.top, run.left), names)
        spans = (cell.attributes.get(f"number-matrix-{way}-spanned", "") for way in ("rows", "columns"))
        down, across = (int(span) - 1 if span.isdecimal() else 0 for span in spans)
        if down or across:
            self.arrays.append(run._replace(bottom=run.top + down, right=run.left + across))
            self.book.spread(formula, self.arrays[-1])
        else:
            # A repeated formula has its references moved for each repeat.
            is_single = (run.top, run.left) == (run.bottom, run.right)
            self.book.formulas.update(dict.fromkeys(run.places(), formula if is_single else Formula(None)))

    def patched(self, changes: Mapping[Place, Change], fresh: Recalculated) -> bytes:
        content = spliced(self.data, self._edits(changes, fresh))
        return content if self.members is None else packed(self.members | {"content.xml": content})

    def _edits(self, changes: Mapping[Place, Change], fresh: Recalculated) -> Iterator[Edit]:
        missing = dict(changes)
        for place, change in changes.items():
            if any(area.holds(place) for area in self.arrays):
                raise change.refused("is part of an array formula")
        for cell, run in self.runs:
            places = list(run.places())
            if run.top == run.bottom and any(place in changes for place in places):
                # One element may stand for a run of equal cells.
                singles = [self._single(cell, missing.pop(place, None), place in fresh) for place in places]
                yield cell.start, cell.stop(self.data), b"".join(singles)
            elif stale := [place for place in places if place in fresh]:
                value = fresh[stale[0]] if len(places) == 1 else None
                stored, text = ("", None) if value is None else (_number(cell, repr(value)), f"{value:.15g}")
                yield cell.start, cell.stop(self.data), self._rewritten(cell, _VALUE, stored, text)
        for change in missing.values():
            raise change.refused("is empty, or one of a run of equal rows")

    def _single(self, cell: Element, change: Change | None, is_stale: bool) -> bytes:
        if change is not None:
            stored = (
                'office:value-type="string"'
                if change.is_text()
                else _number(cell, change.stored(_value(cell)))
            )
            return self._rewritten(cell, f"{_VALUE}|{_REPEATS}|formula|number-matrix-.*", stored, change.text)
        if is_stale:
            return self._rewritten(cell, f"{_VALUE}|{_REPEATS}", "", None)
        _, stop, tag = retagged(self.data, cell, _REPEATS, "")
        return tag + self.data[stop : cell.stop(self.data)]

    def _rewritten(self, cell: Element, dropped: str, stored: str, text: str | None) -> bytes:
        """The cell with another value and text. Its style, rule, comment and drawings stay."""
        tag = retagged(self.data, cell, dropped, stored)[2].removesuffix(b">").removesuffix(b"/")
        kept = [self.data[part.start : part.stop(self.data)] for part in cell.children() if part.tag != "p"]
        shown = "" if text is None else f"<text:p>{escape(text)}</text:p>"
        return b"%s>%s%s</%s>" % (
            tag,
            b"".join(kept),
            shown.encode("ascii", "xmlcharrefreplace"),
            tag[1:].split()[0],
        )


def _number(cell: Element, value: str) -> str:
    kind = cell.attributes.get("value-type")
    return f'office:value-type="{kind if kind in _NUMBERS else "float"}" office:value="{value}"'


def _value(cell: Element) -> Value:
    kind, shown = cell.attributes.get("value-type"), "\n".join(part.text() for part in cell.children("p"))
    if kind == "boolean":
        return cell.attributes.get("boolean-value") == "true"
    if kind in _NUMBERS and not shown.startswith(("#", "Err:")):
        with suppress(ValueError):
            return float(cell.attributes.get("value", ""))
    return cell.attributes.get("string-value", shown) if kind == "string" else None


def _respelled(piece: re.Match[str]) -> str:
    """A piece of a formula as Excel writes it."""
    return piece[1] or ("," if piece[2] is None else _reference(piece[2]))


def _reference(text: str) -> str:
    found = _RANGE.fullmatch(text)
    if found is None or found[3] not in (None, "", found[1]):
        return "unknown_cells"
    return (f"{found[1]}!" if found[1] else "") + found[2] + (f":{found[4]}" if found[4] else "")
