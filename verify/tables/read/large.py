"""Delimited text of millions of cells, such as a file of policies, kept as text with an index of its fields.

The first lines are read as any table is. The rest must keep to their layout, and get cells only on demand.
"""

import re
from collections.abc import Sequence
from typing import overload

import numpy as np
from numpy.typing import NDArray

from references.errors import InputError
from verify.tables.model import Cell, LazyRows
from verify.tables.read.delimited import delimited_rows
from verify.tables.read.limits import MAX_CELLS, MAX_INDEXED_CELLS
from verify.tables.read.numerals import reading

_CHUNK = 1 << 22
_ONLY_PLAIN = {".": re.compile(r"[-0-9.eE+\n]*"), ",": re.compile(r"[-0-9,eE+\n]*")}
_NAMES = {".": "point", ",": "comma"}


class IndexedRows(LazyRows):
    """The lines of `text` from offset `start`, which is line `first_line`, each of `fields` fields."""

    def __init__(self, text: str, start: int, first_line: int, separator: str, fields: int) -> None:
        self.text, self.separator, self.decimal = text, separator, "."
        self.columns: Sequence[int] = range(fields)
        """The fields that are the table's columns, from 0."""
        self.made: dict[int, tuple[Cell, ...]] = {}
        ends, is_line_end = _field_ends(text, start, separator)
        last_fields = np.flatnonzero(is_line_end)
        counts = np.diff(last_fields, prepend=-1)
        line_starts = np.concatenate(([start], ends[last_fields[:-1]] + 1))
        is_full = counts == fields
        last = np.flatnonzero(is_full)[-1]
        self.below = text[ends[last_fields[last]] :].split()
        """The words under the table."""
        for index in np.flatnonzero(~is_full[:last]):
            if text[line_starts[index] : ends[last_fields[index]]].strip():
                raise InputError(
                    f"line {first_line + index} does not have the {fields} fields of the first lines, or has "
                    f"a stray quote; past {MAX_CELLS:,} cells, all lines must be alike"
                )
        self.lines = np.flatnonzero(is_full) + first_line
        self.starts = line_starts[is_full]
        self.ends = (ends if is_full.all() else ends[np.repeat(is_full, counts)]).reshape(-1, fields)

    def __len__(self) -> int:
        return len(self.lines)

    @overload
    def __getitem__(self, index: int) -> tuple[Cell, ...]: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[tuple[Cell, ...]]: ...
    def __getitem__(self, index: int | slice) -> tuple[Cell, ...] | Sequence[tuple[Cell, ...]]:
        row = range(len(self))[index]
        if isinstance(row, range):
            return [self[each] for each in row]
        if row not in self.made:
            self.made[row] = self._cells(row)
        return self.made[row]

    def _cells(self, row: int) -> tuple[Cell, ...]:
        start = int(self.starts[row])
        (fields,) = delimited_rows(self.text[start : self.ends[row, -1]].rstrip("\r"), self.separator)
        cells = tuple(fields[index] for index in self.columns)
        for cell in cells:
            cell.row = int(self.lines[row])
            cell.span = cell.span and (cell.span[0] + start, cell.span[1] + start)
            if cell.number is not None:
                found = reading(cell.text, self.decimal)
                cell.number = found and found.number
                cell.problem = None if found else f"not a number with a decimal {_NAMES[self.decimal]}"
        return cells

    def texts(self, index: int, limit: int | None = None) -> Sequence[str]:
        field, text = self.columns[index], self.text
        starts = self.ends[:limit, field - 1] + 1 if field else self.starts[:limit]
        texts = [text[a:b].strip() for a, b in zip(starts.data, self.ends[:limit, field].data, strict=True)]
        if '"' in "".join(texts):
            return [
                each[1:-1].replace('""', '"').strip() if each[:1] == '"' == each[1:][-1:] else each
                for each in texts
            ]
        return texts

    def floats(self, index: int) -> NDArray[np.float64]:
        texts = self.texts(index)
        if _ONLY_PLAIN[self.decimal].fullmatch("\n".join(texts)):
            try:
                return np.fromiter(
                    (float(text.replace(",", ".") or "nan") for text in texts), float, len(texts)
                )
            except ValueError:
                pass  # A lone `-`, say, which the slower way reads as a blank.
        values = {text: reading(text, self.decimal) for text in set(texts)}
        return np.fromiter(
            (float(found.number if (found := values[t]) else "nan") for t in texts), float, len(texts)
        )


def _field_ends(text: str, start: int, separator: str) -> tuple[NDArray[np.int32], NDArray[np.bool_]]:
    """The offset of each separator or line end outside quotes, and whether it is a line end."""
    newline = "\n" if text.find("\n", start) >= 0 else "\r"
    ends, kinds, count, is_quoted = [], [], 0, 0
    stop = len(text) - (len(text[-100:]) - len(text[-100:].rstrip("\x1a\x00")))
    for position in range(start, stop + 1, _CHUNK):
        chunk = text[position : min(position + _CHUNK, stop)] + (newline if position + _CHUNK > stop else "")
        # One byte for each character, so that offsets stay the same.
        codes = np.frombuffer(chunk.encode("ascii", "replace"), np.uint8)
        is_end = (codes == ord(separator)) | (codes == ord(newline))
        if is_quoted or '"' in chunk:
            within = np.cumsum(codes == ord('"'), dtype=np.uint8) & 1 ^ is_quoted
            is_end &= (within == 0) | (codes == ord(newline))
            is_quoted = int(within[-1])
        found = np.flatnonzero(is_end)
        if (count := count + len(found)) > MAX_INDEXED_CELLS:
            raise InputError(f"it has more cells than the limit of {MAX_INDEXED_CELLS:,}")
        ends.append((found + position).astype(np.int32))
        kinds.append(codes[found] == ord(newline))
    return np.concatenate(ends), np.concatenate(kinds)
