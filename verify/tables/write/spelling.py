"""Writing a new number as its column writes numbers."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal

from verify.tables.model import Cell
from verify.tables.read.numerals import MINUS_SIGNS, RAISED, SCALE_MARKS, parts, reading, shifted


class ColumnStyle:
    """The decimal mark, thousands mark and minus sign of a column.

    >>> from verify.tables.read.numerals import text_cell
    >>> cells = [text_cell(text, 1, 1) for text in ("99'975,04", "997,5*")]
    >>> ColumnStyle(cells, ",").spelled(Decimal("9975.00"), cells[1])
    "9'975,00*"
    """

    def __init__(self, cells: Sequence[Cell], decimal: str) -> None:
        numbers = [cell for cell in cells if cell.number is not None]
        self.model = numbers[len(numbers) // 2] if numbers else None
        # A column may differ from the rest of its file.
        fits = all(_is_read_with(cell, decimal) for cell in numbers)
        is_typed = any(cell.precision != "written" for cell in numbers)
        self.decimal = decimal if fits or is_typed else ".,".replace(decimal, "")
        matches = [(cell.text, match) for cell in numbers if (match := parts(cell.text, self.decimal))]
        self.point = next((text[m.start("point")] for text, m in matches if m["point"]), self.decimal)
        self.group = next((text[m.start("group")] for text, m in matches if m["group"]), "")
        self.minus = next((text[0] for text, _ in matches if text[0] in MINUS_SIGNS), "-")
        self.ungrouped = max((len(m["whole"]) for _, m in matches if m["whole"].isdigit()), default=0)

    def spelled(self, value: Decimal, cell: Cell) -> str:
        """`value` in the place of `cell`, with the marks that stood beside the old number."""
        model = cell if cell.number is not None or self.model is None else self.model
        match = parts(model.text, self.decimal)
        if match is None:
            return self._fixed(value)
        value = shifted(value, SCALE_MARKS.get(match["scale"], 0))
        if match["exponent"] and value:
            power = value.adjusted()
            exponent = _exponent_like(power, match["exponent"])
            body = self._fixed(shifted(value, -power)) + model.text[slice(*match.span("times"))] + exponent
        else:
            body = self._fixed(value)
            if not match["whole"]:
                body = re.sub(r"^(\D?)0(?=\D)", r"\1", body)
        if model is cell:
            return cell.text[: match.start("body")] + body + cell.text[match.end("body") :]
        return body + (match["scale"] or "")

    def _fixed(self, value: Decimal) -> str:
        whole, _, decimals = format(value.copy_abs(), "f").partition(".")
        if len(whole) > self.ungrouped:
            whole = format(int(whole), ",").replace(",", self.group)
        return (self.minus if value < 0 else "") + whole + (self.point + decimals if decimals else "")


def _is_read_with(cell: Cell, decimal: str) -> bool:
    found = reading(cell.text, decimal)
    return found is not None and math.isclose(float(found.number), float(cell.number or 0))


def _exponent_like(power: int, model: str) -> str:
    sign = "-" if power < 0 else "+" if model[0] in "+-" and len(model) > 2 else ""
    text = sign + str(abs(power)).zfill(len(model.lstrip("+-")) if "0" in model[:2] else 1)
    return text if model.isascii() else text.translate(RAISED)
