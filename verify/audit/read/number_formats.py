"""A spreadsheet's number as its format shows it. The format, not the stored float, is the printed number."""

import math
import re
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache

from verify.audit.read.model import Cell
from verify.audit.read.numerals import SCALE_MARKS, shifted

# Spreadsheets keep this many digits of a float, and round from that decimal.
FLOAT_DIGITS = 15
_MAX_DECIMALS = 30
_WIDE = Context(prec=400, rounding=ROUND_HALF_UP)
_LITERAL = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]')
_DIGITS = re.compile(
    r"(?P<whole>[0#?,]*)(?:\.(?P<decimals>[0#?]*))?(?P<thousands>,*)(?P<exponent>[eE][-+][0#]+)?"
)


@dataclass(frozen=True, slots=True)
class NumberFormat:
    decimals: int | None = None
    """None if the format leaves the last place open."""
    scientific: bool = False
    power: int = 0
    """What is shown is the stored number times this power of ten."""
    mark: str = ""
    is_date: bool = False


GENERAL = NumberFormat()


@lru_cache(maxsize=1024)
def number_format(code: str) -> NumberFormat:
    """What an Excel format code means for a number. Its first section speaks for all.

    >>> number_format("#,##0.00;[Red]-#,##0.00").decimals, number_format("0.0%").power
    (2, 2)
    """
    has_conditions = re.search(r"\[[<>=]", code)
    bare = _LITERAL.sub("", code).partition(";")[0]
    if "general" in bare.lower():
        return GENERAL
    if re.search(r"[dmyhs]", bare, re.IGNORECASE):
        return NumberFormat(is_date=True)
    match = _DIGITS.fullmatch(re.sub(r"[^0#?,.eE+/-]|(?<![eE])[-+]", "", bare))
    if has_conditions or match is None or not re.search("[0#?]", bare):
        return GENERAL
    commas = len(match["thousands"]) + len(match["whole"]) - len(match["whole"].rstrip(","))
    mark = next((mark for mark in SCALE_MARKS if mark in code.partition(";")[0]), "")
    return NumberFormat(
        len(match["decimals"] or ""), bool(match["exponent"]), 2 * ("%" in bare) - 3 * commas, mark
    )


def shortest(value: float | int) -> Decimal:
    """The decimal that a person typed to get this float, without the noise of binary arithmetic.

    >>> shortest(0.1 + 0.2), shortest(100000.0)
    (Decimal('0.3'), Decimal('100000'))
    """
    return Decimal(value if isinstance(value, int) else format(value, f".{FLOAT_DIGITS}g"))


def number_cell(value: float | int, style: NumberFormat, row: int, column: int) -> Cell:
    """The cell of a sheet that holds `value` in this format."""
    if style.is_date:
        return Cell(f"date {value}", row, column, problem="a date, not a number")
    if not abs(value) < 1e308 or math.isnan(value):
        return Cell(str(value)[:20], row, column, problem="not a finite number")
    shown = shifted(shortest(value), style.power)
    fixed = False
    if style.decimals is not None and style.decimals <= _MAX_DECIMALS:
        rounded = _rounded(shown, style.decimals, style.scientific)
        # Zeros past the digits of a float are padding.
        if fixed := len(rounded.as_tuple().digits) < FLOAT_DIGITS:
            shown = rounded
    meant = shifted(shown, -SCALE_MARKS[style.mark] if style.mark else -style.power)
    scientific = (style.scientific and bool(shown)) or abs(shown.adjusted()) > _MAX_DECIMALS
    number = format(meant, "e" if scientific or int(meant.as_tuple().exponent) > 0 else "f").replace(
        "e+", "e"
    )
    text = number if style.power < 0 else format(shown, "E" if scientific else "f") + style.mark
    return Cell(text, row, column, number, None, "format" if fixed else "float", style.mark)


def _rounded(value: Decimal, decimals: int, scientific: bool) -> Decimal:
    if scientific and value:
        value = Context(prec=decimals + 1, rounding=ROUND_HALF_UP).plus(value)
        decimals -= value.adjusted()
    rounded = value.quantize(Decimal((0, (1,), -decimals)), context=_WIDE)
    return rounded or rounded.copy_abs()
