"""Excel workbooks in Office Open XML, transitional or strict (ECMA-376, part 1, section 18).

The sheets are read here and not by openpyxl, which knows no strict workbook, and which in its quick mode
gives neither merged cells, nor superscripts, nor a formula together with its value.
"""

import io
import posixpath
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from xml.etree.ElementTree import Element, ParseError, iterparse

from references.errors import InputError
from verify.tables.model import Cell
from verify.tables.read.limits import MAX_COLUMNS, check_size
from verify.tables.read.markup import parsed
from verify.tables.read.number_formats import DATE, GENERAL
from verify.tables.read.sheets import Sheet, raised

_ADDRESS = re.compile(r"\$?([A-Za-z]{1,3})\$?([0-9]{1,7})")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
# The formats that a workbook may use without declaring them (18.8.30).
_BUILT_IN = {
    **dict.fromkeys((1, 3, 5, 6, 37, 38, 41, 42), "0"),
    **dict.fromkeys((2, 4, 7, 8, 39, 40, 43, 44), "0.00"),
    **dict.fromkeys((*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59)), "d"),
    9: "0%",
    10: "0.00%",
    11: "0.00E+00",
    48: "##0.0E+0",
}


@dataclass(frozen=True, slots=True)
class _Book:
    strings: list[str]
    codes: dict[str, str]
    """The number format of each cell style."""
    has_placeholders: bool


def xlsx_sheets(members: Mapping[str, bytes]) -> list[Sheet]:
    check_size(sum(content.count(b"</v>") + content.count(b"</is>") for content in members.values()))
    sheets: list[Sheet] = []
    try:
        name = next(name for name in members if name.endswith("workbook.xml"))
        parts = _related(members, name)
        shared = {kind: members[path] for kind, path in parts.values() if kind in ("sharedStrings", "styles")}
        book = _Book(
            [_text(item) for item in _elements(shared["sharedStrings"], "si")]
            if "sharedStrings" in shared
            else [],
            _codes(shared["styles"]) if "styles" in shared else {},
            _stores_zero_for_every_formula(members),
        )
        for entry in parsed(members[name]).descendants("sheet"):
            kind, path = parts.get(entry.attributes.get("id", ""), ("", ""))
            if kind == "worksheet":
                sheets.append(Sheet(entry.attributes["name"], size=sheets[-1].size if sheets else 0))
                _fill(sheets[-1], members[path], book)
    except InputError:
        raise
    except (LookupError, ValueError, ParseError, RecursionError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)[:100]
        raise InputError(f"it is not a sound xlsx workbook ({cause})") from None
    return sheets


def _related(members: Mapping[str, bytes], name: str) -> dict[str, tuple[str, str]]:
    """By its id, the kind and the path of each part to which the workbook refers."""
    folder, file = posixpath.split(name)
    known = {path.casefold(): path for path in members}
    found = {}
    for entry in parsed(members[posixpath.join(folder, "_rels", f"{file}.rels")]).children("Relationship"):
        path = posixpath.normpath(posixpath.join("/", folder, entry.attributes["Target"])).lstrip("/")
        kind = entry.attributes["Type"].rpartition("/")[2]
        if kind == "worksheet" or path.casefold() in known:
            found[entry.attributes["Id"]] = (kind, known.get(path.casefold(), path))
    return found


def _stores_zero_for_every_formula(members: Mapping[str, bytes]) -> bool:
    """So do libraries that write formulas and cannot compute them."""
    formulas, zeros = (sum(m.count(end) for m in members.values()) for end in (b"</f>", b"</f><v>0</v>"))
    # A lone formula may well be zero, unless the workbook asks to be computed when it is opened.
    asks = any(b'fullCalcOnLoad="1"' in content for content in members.values())
    return formulas == zeros > (0 if asks else 1)


def _local(element: Element) -> str:
    """The tag without its namespace, in which alone strict and transitional sheets differ."""
    return element.tag.rpartition("}")[2]


def _elements(data: bytes, *tags: str) -> Iterator[Element]:
    """Each element with one of these tags, which is forgotten once it has been seen."""
    endings = tuple("}" + tag for tag in tags)
    for _, element in iterparse(io.BytesIO(data)):
        if element.tag.endswith(endings):
            yield element
            element.clear()


def _text(item: Element) -> str:
    """A string without its phonetic guides, and with its superscripts in raised characters."""
    pieces = []
    for child in item:
        if _local(child) == "t":
            pieces.append(child.text or "")
        elif _local(child) == "r":
            text = child.findtext("{*}t", "")
            is_raised = child.find("{*}rPr/{*}vertAlign[@val='superscript']") is not None
            pieces.append(raised(text) if is_raised else text)
    return _ESCAPE.sub(_unescaped, "".join(pieces))


def _unescaped(match: re.Match[str]) -> str:
    code = int(match[1], 16)
    return "\ufffd" if 0xD800 <= code <= 0xDFFF else chr(code)


def _codes(data: bytes) -> dict[str, str]:
    root = parsed(data)
    formats = (entry.attributes for group in root.children("numFmts") for entry in group.children("numFmt"))
    known = _BUILT_IN | {int(each["numFmtId"]): each.get("formatCode", GENERAL) for each in formats}
    styles = (entry.attributes for group in root.children("cellXfs") for entry in group.children("xf"))
    return {str(index): known.get(int(each.get("numFmtId", 0)), GENERAL) for index, each in enumerate(styles)}


def _position(address: str) -> tuple[int, int]:
    match = _ADDRESS.fullmatch(address)
    if match is None:
        raise ValueError(f"{address[:20]!r} is no address of a cell")
    column = 0
    for letter in match[1].upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(match[2]), column


def _fill(sheet: Sheet, data: bytes, book: _Book) -> None:
    row = 0
    for element in _elements(data, "row", "mergeCell"):
        if _local(element) == "mergeCell":
            first, _, last = element.get("ref", "").partition(":")
            sheet.merge(*_position(first), min(_position(last or first)[1], MAX_COLUMNS))
            continue
        # A row or a cell without an address follows the one before.
        row, column = int(element.get("r", row + 1)), 0
        for cell in element:
            address = cell.get("r")
            column = column + 1 if address is None else _position(address)[1]
            if len(cell):
                _add(sheet, cell, row, column, book)


def _add(sheet: Sheet, cell: Element, row: int, column: int, book: _Book) -> None:
    children = {_local(child): child for child in cell}
    kind, value = cell.get("t", "n"), (children["v"].text or "") if "v" in children else ""
    if "f" in children and (book.has_placeholders or (kind == "n" and not value)):
        sheet.add_formula_without_value(row, column)
    elif "is" in children:
        sheet.add_text(_text(children["is"]), row, column)
    elif not value.strip():
        return
    elif kind == "n":
        number = int(value) if value.isdigit() and len(value) < 100 else float(value)
        sheet.add_number(number, book.codes.get(cell.get("s", "0"), GENERAL), row, column)
    elif kind == "d":
        sheet.add(Cell(value, row, column, problem=DATE))
    elif kind == "b":
        sheet.add_text(str(value == "1"), row, column)
    else:
        sheet.add_text(book.strings[int(value)] if kind == "s" else value, row, column)
