"""Reading tables as they come. `model` says what a reader yields."""

import csv
import hashlib
import re

from verify.audit.read.model import Cell, Declared, RawTable, ReadOptions
from verify.audit.read.source import Content, Source, loaded

__all__ = ["Cell", "Content", "Declared", "RawTable", "ReadOptions", "Source", "loaded", "read_tables"]


def read_tables(source: Source, options: ReadOptions | None = None) -> list[RawTable]:
    """Every table of the input: at least one, or an `InputError` that says why there is none."""
    content = loaded(source)
    headers, *records = csv.reader(content.data.decode("utf-8-sig").splitlines())
    rows = tuple(
        tuple(_cell(text.strip(), row, column) for column, text in enumerate(record, 1))
        for row, record in enumerate(records, 2)
    )
    digest = hashlib.sha256(content.data).hexdigest()
    return [RawTable("", tuple(headers), rows, source=content.name, sha256=digest, separator=",")]


def _cell(text: str, row: int, column: int) -> Cell:
    plain = text.replace(",", "").lower()
    if re.fullmatch(r"-?\d+(\.\d+)?(e[-+]?\d{1,3})?", plain):
        return Cell(text, row, column, plain)
    return Cell(text, row, column, problem="not a number" if text else None)
