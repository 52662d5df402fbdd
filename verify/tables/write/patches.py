"""Changes of single cells, and their splicing into the text or the XML of a file.

Loading and saving a workbook with a library would lose charts and the stored values of all formulas.
"""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import AnyStr, TypeAlias

from references.errors import InputError
from verify.tables.read import Cell, RawTable
from verify.tables.read.markup import Element
from verify.tables.read.numerals import shifted
from verify.tables.write.functions import Value

Edit: TypeAlias = tuple[int, int, bytes]

_ATTRIBUTE = re.compile(rb"""\s+(?:[^\s=:]+:)?([^\s=:]+)\s*=\s*(?:"[^"]*"|'[^']*')""")
# Half a unit for the rounding of the mended value, and one for that of a formula's inputs.
_UNITS_MET = 1.5


@dataclass(frozen=True, slots=True)
class Change:
    table: RawTable
    cell: Cell
    column: Sequence[Cell]
    value: Decimal
    text: str
    """The value in the style of the column."""
    follows: bool = False
    """Whether the cell is known to be wrong only because another is."""

    def is_text(self) -> bool:
        """Whether the workbook keeps this number, or else its neighbours, as text."""
        model = next((cell for cell in (self.cell, *self.column) if cell.number is not None), self.cell)
        return model.precision == "written"

    def stored(self, old: Value) -> str:
        """What the cell must store in place of `old`."""
        return str(shifted(self.value, stored_power(self.cell, old)))

    def new_value(self, old: Value) -> Value:
        return self.text if self.is_text() else float(self.stored(old))

    def is_met_by(self, computed: float | None, old: Value) -> bool:
        """Whether a formula that gives `computed` needs no mending."""
        value = Decimal(self.stored(old))
        unit = shifted(Decimal(1), int(value.as_tuple().exponent))
        return computed is not None and abs(computed - float(value)) <= _UNITS_MET * float(unit)

    def refused(self, why: str) -> InputError:
        return InputError(
            f"the cell at {self.table.place(self.cell)} cannot be changed in place, as it {why}; "
            "give the copy a name that ends in .csv"
        )


def stored_power(cell: Cell, stored: Value) -> int:
    """The power of ten from `Cell.number` to what is stored: a format's `%` or `‰` may or may not scale."""
    if cell.mark and cell.number and float(cell.number) and isinstance(stored, float) and stored:
        return round(math.log10(abs(stored / float(cell.number))))
    return 3 if cell.mark == "‰" else 0


def spliced(original: AnyStr, edits: Iterable[tuple[int, int, AnyStr]]) -> AnyStr:
    """`original` with each stretch, from start to stop, replaced."""
    pieces: list[AnyStr] = []
    position = 0
    for start, stop, new in sorted(edits):
        pieces += [original[position:start], new]
        position = stop
    pieces.append(original[position:])
    return original[:0].join(pieces)


def retagged(data: bytes, element: Element, dropped: str, added: str) -> Edit:
    """The start tag with `added`, and without the attributes whose local names match `dropped`."""
    tag = element.start_tag(data)
    kept = _ATTRIBUTE.sub(lambda found: b"" if re.fullmatch(dropped.encode(), found[1]) else found[0], tag)
    end = len(kept) - (2 if kept.endswith(b"/>") else 1)
    return element.start, element.start + len(tag), kept[:end] + f" {added}".rstrip().encode() + kept[end:]
