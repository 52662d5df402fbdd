"""From an input of any format to its tables. The content tells the format, never the name."""

import gc
import hashlib
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice
from typing import TYPE_CHECKING

from references.errors import InputError
from verify.tables.model import FileFormat, RawTable, ReadOptions
from verify.tables.read.block import Block
from verify.tables.read.choosing import chosen_tables, give_names, without_asides
from verify.tables.read.decimal_mark import settle_decimal
from verify.tables.read.decoding import decoded
from verify.tables.read.delimited import lines
from verify.tables.read.finding import tables_in, untangled
from verify.tables.read.float_noise import remove_noise
from verify.tables.read.limits import MAX_CELLS, check_tables
from verify.tables.read.numerals import shortened
from verify.tables.read.rows import Row, is_soa_export
from verify.tables.read.source import Content, Source, loaded
from verify.tables.read.text import EXCEL_SEPARATORS, separator_named, text_rows

if TYPE_CHECKING:
    from verify.tables.read.large import IndexedRows
    from verify.tables.read.sheets import Sheet

_DECIMALS = {".": ".", ",": ",", "point": ".", "dot": ".", "comma": ","}
_FOREIGN = {
    b"\x1f\x8b": "compressed with gzip; unpack it first",
    b"\x89PNG": "a picture, not text",
    b"\xff\xd8\xff": "a picture, not text",
    b"PAR1": "a Parquet file; load it with pandas and pass the DataFrame",
}
_READABLE = "CSV, TSV, aligned text, xlsx, xls, ods, XTbML, HTML or PDF"
_PDF = re.compile(rb"^(?:\xef\xbb\xbf|\s)*%PDF-\d", re.MULTILINE)
_MANY_CELLS = 250_000
"""From here on, one table of delimited text is indexed, and its cells are made on demand."""
_FIRST_LINES = 1_000


@dataclass(slots=True)
class _Found:
    format: FileFormat
    blocks: list[Block]
    notes: list[str] = field(default_factory=list)
    encoding: str | None = None
    separator: str | None = None
    sheets: list[str] = field(default_factory=list)
    indexed: "IndexedRows | None" = None
    """All rows of a large table, of which the one block has only the first."""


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
            from verify.tables.read.frame import frame_block

            found = _Found("dataframe", untangled([frame_block(content)]))
            digest = hashlib.sha256(content.to_csv().encode("utf-8", "replace")).hexdigest()
        wanted = None if options.sheet is None else str(options.sheet)
        offered, asides = without_asides(found.blocks, wanted, found.format)
        found.notes += asides
        if not any(cell.number for block in offered for row in block.rows for cell in row):
            hint = f" when cut at {options.separator!r}; see --separator" if separator else ""
            raise InputError(f"it has no rows of numbers{hint}")
        check_tables(len(offered))
        give_names(offered)
        chosen = offered if wanted is None else chosen_tables(offered, found.sheets, wanted)
        columns = [column for block in chosen for column in zip(*block.rows, strict=True)]
        decimal, notes = settle_decimal(columns, decimal, "," if found.format == "xtbml" else found.separator)
    except InputError as error:
        raise InputError(f"cannot read {name}: {error}") from None
    if found.indexed is not None:
        found.indexed.decimal = decimal
    for block in chosen if found.indexed is None else ():
        noise = [note for column in zip(*block.rows, strict=True) for note in remove_noise(column)]
        block.notes = [*block.notes, *noise[:1]]
    return [
        RawTable(
            block.name,
            tuple(map(" ".join, block.heading_parts())),
            found.indexed or tuple(map(tuple, block.rows)),
            title="\n".join(block.title),
            notes=(
                *(found.notes + notes if block is chosen[0] else ()),
                *block.all_notes(found.format),
                *_blanks(block),
            ),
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
    """Each format's reader is imported only when it is needed, so that a small CSV starts quickly."""
    if data.startswith(b"PK\x03\x04"):
        return _in_zip(data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        from verify.tables.read.xls import xls_sheets

        return _in_sheets("xls", xls_sheets(data))
    if _PDF.search(data, 0, 1024):
        from verify.tables.read.pdf import pdf_pages

        pages, notes = pdf_pages(data)
        return _Found("pdf", tables_in(pages), notes)
    for signature, what in _FOREIGN.items():
        if data.startswith(signature):
            raise InputError(f"it is {what}")
    document = decoded(data, encoding)
    body = document.text.lstrip("\ufeff \t\r\n")
    if not body:
        raise InputError("it is empty")
    if re.match(r'(?:\[\s*)?\{\s*"', body):
        raise InputError(f"it is JSON; a table must be {_READABLE}")
    if "<" in body and _is_html(body):
        found = _in_html(document.text, is_markdown=not body.startswith("<"))
    elif re.match(r"<[?!]|<XTbML|<[\w:]+(?:>\s*<|\s+[\w:]+=)", body):
        found = _in_markup(body, len(document.text) - len(body))
    else:
        found = _in_large_text(document.text, separator) or _in_text(document.text, separator)
    found.encoding = document.encoding
    found.notes += document.notes
    return found


def _in_zip(data: bytes) -> _Found:
    from verify.tables.read.markup import parsed
    from verify.tables.read.opendocument import opendocument_sheets
    from verify.tables.read.sheets import unpacked
    from verify.tables.read.xlsx import xlsx_sheets

    members = unpacked(data)
    if "content.xml" in members:
        documents = [parsed(members[name]) for name in ("styles.xml", "content.xml") if name in members]
        return _in_sheets("ods", opendocument_sheets(documents))
    if not any(name.endswith("workbook.xml") for name in members):
        raise InputError("it is a zip file, but no xlsx or ods workbook")
    return _in_sheets("xlsx", xlsx_sheets(members))


def _in_text(text: str, separator: str | None) -> _Found:
    rows, separator = text_rows(text, separator)
    return _Found(
        "soa-csv" if is_soa_export(rows) else "text", _in_rows(rows, separator), separator=separator
    )


def _in_large_text(text: str, separator: str | None) -> _Found | None:
    """None unless the text is large, and its first lines are one table in which every line is a row."""
    if len(text) < 2 * _MANY_CELLS:
        return None
    head = list(islice(lines(text), _FIRST_LINES + 1))
    cells = max(text.count(mark) for mark in EXCEL_SEPARATORS) + text.count("\n")
    if cells < _MANY_CELLS or len(head) <= _FIRST_LINES:
        return None
    found = _in_text(text[: head[-1][0]], separator)
    separator = found.separator or " "
    if found.format != "text" or separator not in EXCEL_SEPARATORS or len(found.blocks) != 1:
        return None
    (block,) = found.blocks
    first, last = block.rows[0][0].row, block.rows[-1][0].row
    is_whole = (last, len(block.rows)) == (_FIRST_LINES, last - first + 1) and not block.labels
    # Under a few ages alone, the first lines do not show whether a label splits the file.
    is_varied = cells > MAX_CELLS or all(len(set(block.texts(j))) > 4 for j in block.age_columns())
    if not (is_whole and is_varied):
        return None
    from verify.tables.read.large import IndexedRows

    start, line = head[first - 1]
    fields = len(text_rows(line, separator)[0][0])
    try:
        found.indexed = IndexedRows(text, start, first, separator, fields)
    except InputError:
        if cells > MAX_CELLS:
            raise
        return None
    found.indexed.columns = [cell.column - 1 for cell in block.rows[0] if cell.column <= fields]
    if found.indexed.below:
        found.notes.append(
            f"Not read as data: the last lines, {shortened(' '.join(found.indexed.below), 60)}."
        )
    return found if len(found.indexed.columns) == block.width else None


def _is_html(text: str) -> bool:
    if re.match(r"<(?:!doctype html|html)\b", text, re.IGNORECASE):
        return True
    if re.search(r"<(?:XTbML|office:document)\b", text[:2000]):
        return False
    table = re.search(r"<table[\s>]", text, re.IGNORECASE)
    return table is not None and re.search(r"<t[dh][\s>]", text[table.end() :], re.IGNORECASE) is not None


def _in_html(text: str, is_markdown: bool) -> _Found:
    from verify.tables.read.web_page import html_pages, outside_tables

    pages = html_pages(text)
    if is_markdown and "|" in (rest := outside_tables(text)):
        pages.append(text_rows(rest, "|")[0])
    return _Found("html", tables_in(pages))


def _in_markup(text: str, skipped: int) -> _Found:
    from verify.tables.read.markup import parsed
    from verify.tables.read.opendocument import opendocument_sheets
    from verify.tables.read.rate_tables import rate_blocks
    from verify.tables.read.xtbml import xtbml_tables

    data = text.encode("utf-8", "replace")
    root = parsed(data, "utf-8")
    if root.tag == "document":
        return _in_sheets("ods", opendocument_sheets([root]))
    if root.tag != "XTbML":
        raise InputError(f"it is XML of the kind {shortened(root.tag)}; a table must be {_READABLE}")
    return _Found("xtbml", rate_blocks(xtbml_tables(root, data, skipped)))


def _in_rows(rows: Sequence[Row], separator: str | None) -> list[Block]:
    if is_soa_export(rows):
        from verify.tables.read.rate_tables import rate_blocks
        from verify.tables.read.xtbml import soa_tables

        return rate_blocks(soa_tables(rows))
    return tables_in([rows], separator)


def _in_sheets(kind: FileFormat, sheets: "Sequence[Sheet]") -> _Found:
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


def _blanks(block: Block) -> list[str]:
    marked = [cell for row in block.rows for cell in row if cell.number is None and cell.text and cell.blank]
    if not marked:
        return []
    more = f", like {len(marked) - 1} more" if len(marked) > 1 else ""
    return [f"{marked[0].text!r} in row {marked[0].row}, column {marked[0].column} was read as blank{more}."]
