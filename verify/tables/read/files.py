"""From an input of any format to its tables. The content tells the format, never the name."""

import gc
import hashlib
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from references.errors import InputError
from verify.tables.model import FileFormat, RawTable, ReadOptions
from verify.tables.read.block import Block
from verify.tables.read.decimal_mark import settle_decimal
from verify.tables.read.decoding import decoded
from verify.tables.read.finding import tables_in, untangled
from verify.tables.read.float_noise import remove_noise
from verify.tables.read.frame import frame_block
from verify.tables.read.limits import check_tables
from verify.tables.read.markup import parsed
from verify.tables.read.numerals import is_word, shortened
from verify.tables.read.opendocument import opendocument_sheets
from verify.tables.read.rate_tables import rate_blocks
from verify.tables.read.rows import Row
from verify.tables.read.sheets import Sheet, unpacked
from verify.tables.read.source import Content, Source, loaded
from verify.tables.read.text import separator_named, text_rows
from verify.tables.read.xls import xls_sheets
from verify.tables.read.xlsx import xlsx_sheets
from verify.tables.read.xtbml import is_soa_export, soa_tables, xtbml_tables

_DECIMALS = {".": ".", ",": ",", "point": ".", "dot": ".", "comma": ","}
_FOREIGN = {
    b"%PDF": "a PDF; copy its table into a text file, or extract it with `pdftotext -layout`",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
    b"\x89PNG": "a picture, not text",
    b"\xff\xd8\xff": "a picture, not text",
    b"PAR1": "a Parquet file; load it with pandas and pass the DataFrame",
}
_READABLE = "CSV, TSV, aligned text, xlsx, xls, ods or XTbML"
_LONGEST_NAME = 60
_LONGEST_ASIDE = 10


@dataclass(slots=True)
class _Found:
    format: FileFormat
    blocks: list[Block]
    notes: list[str] = field(default_factory=list)
    encoding: str | None = None
    separator: str | None = None
    sheets: list[str] = field(default_factory=list)


@contextmanager
def _without_collection() -> Iterator[None]:
    """Cells form no cycles, and searching them for some would double the time that a large file takes."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_collection()
def read_tables(source: Source, options: ReadOptions | None = None) -> list[RawTable]:
    """Every table of the input: at least one, or an `InputError` that says why there is none.

    >>> (table,) = read_tables(b"Table 1\\n\\nx;qx\\n20;0,000250\\n21;0,000253\\n")
    >>> table.title, table.headers, [cell.number for cell in table.column(1)]
    ('Table 1', ('x', 'qx'), ['0.000250', '0.000253'])
    """
    options = options or ReadOptions()
    separator = None if options.separator is None else separator_named(options.separator)
    if options.decimal is not None and options.decimal.lower() not in _DECIMALS:
        raise InputError(f"--decimal must be point or comma, not {options.decimal!r}")
    decimal = options.decimal and _DECIMALS[options.decimal.lower()]
    content = loaded(source)
    name = content.name if isinstance(content, Content) else "the DataFrame"
    try:
        if isinstance(content, Content):
            found = _found(content.data, options.encoding, separator)
            digest = hashlib.sha256(content.data).hexdigest()
        else:
            found = _Found("dataframe", untangled([frame_block(content)]))
            digest = hashlib.sha256(content.to_csv().encode("utf-8", "replace")).hexdigest()
        if not any(cell.number for block in found.blocks for row in block.rows for cell in row):
            hint = f" when cut at {options.separator!r}; see --separator" if separator else ""
            raise InputError(f"it has no rows of numbers{hint}")
        check_tables(len(found.blocks))
        _pass_over_asides(found, options.sheet)
        _name(found.blocks)
        chosen = found.blocks if options.sheet is None else _chosen(found, str(options.sheet))
        columns = [column for block in chosen for column in zip(*block.rows, strict=True)]
        decimal, notes = settle_decimal(columns, decimal, "," if found.format == "xtbml" else found.separator)
    except InputError as error:
        raise InputError(f"cannot read {name}: {error}") from None
    for block in chosen:
        noise = [note for column in zip(*block.rows, strict=True) for note in remove_noise(column)]
        block.notes = [*block.notes, *noise[:1]]
    return [
        RawTable(
            block.name,
            tuple(map(" ".join, block.heading_parts())),
            tuple(map(tuple, block.rows)),
            title="\n".join(block.title),
            notes=(*(found.notes + notes if block is chosen[0] else ()), *block.all_notes(), *_blanks(block)),
            declared=block.declared,
            source=name,
            format=found.format,
            sha256=digest,
            encoding=found.encoding,
            decimal=decimal,
            separator=found.separator,
            sheet=block.sheet,
            labels=tuple(block.labels),
            heading_rows=block.heading_parts(),
        )
        for block in chosen
    ]


def _found(data: bytes, encoding: str | None, separator: str | None) -> _Found:
    if data.startswith(b"PK\x03\x04"):
        members = unpacked(data)
        if "content.xml" in members:
            documents = [parsed(members[name]) for name in ("styles.xml", "content.xml") if name in members]
            return _in_sheets("ods", opendocument_sheets(documents))
        if not any(name.endswith("workbook.xml") for name in members):
            raise InputError("it is a zip file, but no xlsx or ods workbook")
        return _in_sheets("xlsx", xlsx_sheets(members))
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        return _in_sheets("xls", xls_sheets(data))
    for signature, what in _FOREIGN.items():
        if data.startswith(signature):
            raise InputError(f"it is {what}")
    document = decoded(data, encoding)
    body = document.text.lstrip("\ufeff \t\r\n")
    if not body:
        raise InputError("it is empty")
    if re.match(r'(?i:<!doctype html|<html|<table)|(?:\[\s*)?\{\s*"', body):
        raise InputError(f"it is {'HTML' if body[0] == '<' else 'JSON'}; a table must be {_READABLE}")
    if re.match(r"<[?!]|<XTbML|<[\w:]+(?:>\s*<|\s+[\w:]+=)", body):
        found = _in_markup(body, len(document.text) - len(body))
    else:
        rows, separator = text_rows(document.text, separator)
        found = _Found(
            "soa-csv" if is_soa_export(rows) else "text", _in_rows(rows, separator), separator=separator
        )
    found.encoding = document.encoding
    found.notes += document.notes
    return found


def _in_markup(text: str, skipped: int) -> _Found:
    data = text.encode("utf-8", "replace")
    root = parsed(data, "utf-8")
    if root.tag == "document":
        return _in_sheets("ods", opendocument_sheets([root]))
    if root.tag != "XTbML":
        raise InputError(f"it is XML of the kind {shortened(root.tag)}; a table must be {_READABLE}")
    return _Found("xtbml", rate_blocks(xtbml_tables(root, data, skipped)))


def _in_rows(rows: Sequence[Row], separator: str | None) -> list[Block]:
    if is_soa_export(rows):
        return rate_blocks(soa_tables(rows))
    return tables_in([rows], separator)


def _in_sheets(kind: FileFormat, sheets: Sequence[Sheet]) -> _Found:
    found = _Found(kind, [], sheets=[sheet.name for sheet in sheets])
    for sheet in sheets:
        inside = _in_rows(sheet.rows, None)
        for block in inside:
            block.sheet = sheet.name
        if inside and sheet.hides_digits:
            note = "Numbers were read as their format shows them; the sheet stores more digits."
            inside[0].notes = [*inside[0].notes, note]
        if sheet.rows and not inside:
            found.notes.append(f"Sheet {sheet.name} has no rows of numbers.")
        found.blocks += inside
    return found


def _pass_over_asides(found: _Found, wanted: str | None) -> None:
    """Beside tables by age, a few rows without ages are a list of contents, settings or an example."""
    short = [block for block in found.blocks if len(block.rows) <= _LONGEST_ASIDE and not block.declared]
    asides = [b for b in short if not _is_by_age(b) and (wanted is None or b.sheet != wanted)]
    others = [block for block in found.blocks if all(block is not aside for aside in asides)]
    if asides and any(map(_is_by_age, others)):
        places = [block.sheet or f"row {block.rows[0][0].row}" for block in asides]
        listed = ", ".join(list(dict.fromkeys(places))[:5])
        found.notes.append(f"Short lists without ages were not read as tables: {listed}.")
        found.blocks = others


def _is_by_age(block: Block) -> bool:
    """`Price at 68` alone is no column of ages."""
    ages = block.age_columns()
    return bool(ages) and (len(block.rows) > 1 or not any(map(is_word, block.rows[0])))


def _name(found: Sequence[Block]) -> None:
    """Name each table by its sheet and, if it has company there, by its title or else its number."""
    company = Counter(block.sheet for block in found)
    counted: Counter[str | None] = Counter()
    taken: set[str] = set()
    for block in found:
        counted[block.sheet] += 1
        own = block.name
        if not own and company[block.sheet] > 1:
            title = block.title[-1].strip("#: ") if block.title else ""
            own = title if 0 < len(title) <= _LONGEST_NAME else f"table {counted[block.sheet]}"
        name = ": ".join(filter(None, (block.sheet, own)))
        block.name = name
        copy = 1
        while block.name in taken:
            copy += 1
            block.name = f"{name} ({copy})"
        taken.add(block.name)


def _chosen(found: _Found, wanted: str) -> list[Block]:
    """The tables that --sheet asks for. A name goes before a number."""
    names = found.sheets or [block.name for block in found.blocks]
    numbered = {str(number): name for number, name in enumerate(names, 1)}
    known = dict.fromkeys([*names, *(block.name for block in found.blocks)])
    matches = [name for name in known if name.casefold() == wanted.casefold()]
    name = wanted if wanted in known else matches[0] if matches else numbered.get(wanted)
    labelled = [
        b for b in found.blocks if any(value.casefold() == wanted.casefold() for _, value in b.labels)
    ]
    if name is None and labelled:
        return labelled
    if name is None:
        listed = ", ".join(filter(None, names[:12])) + (", ..." if len(names) > 12 else "")
        raise InputError(f"--sheet {wanted!r} is not in it; it has {listed or 'only one table'}")
    chosen = [block for block in found.blocks if name in (block.sheet, block.name)]
    if not chosen:
        raise InputError(f"sheet {name} has no rows of numbers")
    return chosen


def _blanks(block: Block) -> list[str]:
    marked = [cell for row in block.rows for cell in row if cell.number is None and cell.text and cell.blank]
    if not marked:
        return []
    more = f", like {len(marked) - 1} more" if len(marked) > 1 else ""
    return [f"{marked[0].text!r} in row {marked[0].row}, column {marked[0].column} was read as blank{more}."]
