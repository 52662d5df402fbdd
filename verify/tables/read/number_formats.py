"""A spreadsheet's number as its format shows it. The format, not the stored float, is the printed number."""

import operator
import re
import sys
from dataclasses import dataclass, replace
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache

from verify.tables.model import Cell
from verify.tables.read.numerals import SCALE_MARKS, shifted

# Spreadsheets keep this many digits of a float, and round from that decimal.
FLOAT_DIGITS = 15
MAX_DECIMALS = 30
GENERAL = "General"
DATE = "a date, not a number"
_WIDE = Context(prec=400, rounding=ROUND_HALF_UP)
_PIECE = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|(?i:general)|.', re.DOTALL)
_CONDITION = re.compile(r"\[([<>=]+) ?(-?\d+(?:\.\d+)?)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_DIGITS = re.compile(
    r"(?P<whole>[0#?,]*)(?:\.(?P<decimals>[0#?]*))?(?P<thousands>,*)(?P<exponent>[eE][-+][0#]+)?"
)


@dataclass(frozen=True, slots=True)
class _Section:
    """What one of the parts between a format's semicolons does to a number."""

    decimals: int | None = None
    """None if it leaves the last place open."""
    padded: int = 0
    """So many of the decimals are shown even as trailing zeros."""
    exponent_step: int = 0
    """0 without an exponent, 3 in engineering notation."""
    power: int = 0
    """What is shown is the stored number times this power of ten."""
    mark: str = ""
    is_date: bool = False


def shortest(value: float | int) -> Decimal:
    """The decimal that a person typed to get this float, without the noise of binary arithmetic.

    >>> shortest(0.1 + 0.2), shortest(100000.0)
    (Decimal('0.3'), Decimal('100000'))
    """
    return Decimal(value if isinstance(value, int) else format(value, f".{FLOAT_DIGITS}g"))


def number_cell(value: float | int, code: str, row: int, column: int) -> Cell:
    """The cell of a sheet that holds `value` in the format that Excel writes as `code`.

    >>> [number_cell(value, "[<1]0.0%;#,##0.00", 1, 1).text for value in (0.25, 1234.5)]
    ['25.0%', '1234.50']
    """
    style = _section_for(value, code)
    if style.is_date:
        return Cell(f"date {value}", row, column, problem=DATE)
    if not abs(value) < 1e308:
        return Cell(str(value)[:20], row, column, problem="not a finite number")
    shown = shifted(shortest(value), style.power)
    fixed = False
    if style.decimals is not None and style.decimals <= MAX_DECIMALS:
        rounded, dropped = _rounded(shown, style.decimals, style)
        # Zeros past the digits of a float are padding.
        if len(rounded.as_tuple().digits) < FLOAT_DIGITS:
            shown, fixed = rounded, not dropped
    meant = shifted(shown, -SCALE_MARKS[style.mark] if style.mark else -style.power)
    scientific = bool(style.exponent_step and shown) or abs(shown.adjusted()) > MAX_DECIMALS
    notation = "e" if scientific or int(meant.as_tuple().exponent) > 0 else "f"
    number = format(meant, notation).replace("e+", "e")
    text = number if style.power < 0 else format(shown, "E" if scientific else "f") + style.mark
    return Cell(text, row, column, number, None, "format" if fixed else "float", style.mark)


def _rounded(value: Decimal, decimals: int, style: _Section) -> tuple[Decimal, bool]:
    """The digits that are shown, and whether trailing zeros are not among them."""
    exponent = 0
    if style.exponent_step and value:
        exponent = value.adjusted() - value.adjusted() % style.exponent_step
        carried = value.quantize(Decimal((0, (1,), exponent - decimals)), context=_WIDE).adjusted()
        exponent = carried - carried % style.exponent_step
    rounded = value.quantize(Decimal((0, (1,), exponent - decimals)), context=_WIDE)
    needed = exponent - int(rounded.normalize(_WIDE).as_tuple().exponent)
    places = min(max(needed, style.padded), decimals)
    rounded = rounded.quantize(Decimal((0, (1,), exponent - places)), context=_WIDE)
    return rounded or rounded.copy_abs(), places < decimals


def _section_for(value: float | int, code: str) -> _Section:
    # A section for zero alone says how it looks, and not to how many places it is zero.
    size = value or sys.float_info.min
    sections = _sections(code)
    for sign, bound, section in sections:
        if sign not in _COMPARISONS or _COMPARISONS[sign](size, bound):
            return section or sections[0][2] or _Section()
    return _Section()


@lru_cache(maxsize=1024)
def _sections(code: str) -> list[tuple[str, float, _Section | None]]:
    """Each section for numbers, after its condition. Without one they are for positive, negative and zero."""
    parts: list[list[str]] = [[]]
    for piece in _PIECE.findall(code):
        if piece == ";":
            parts.append([])
        else:
            parts[-1].append(piece)
    parts = [part for part in parts[:3] if "@" not in part]
    found = []
    for part, sign in zip(parts, [*"><"[: len(parts) - 1], ""], strict=False):
        stated = next(filter(None, map(_CONDITION.fullmatch, part)), None)
        found.append((stated[1], float(stated[2]), _section(part)) if stated else (sign, 0, _section(part)))
    return found


def _section(pieces: list[str]) -> _Section | None:
    """None if it shows no digits."""
    bare = "".join(piece for piece in pieces if len(piece) == 1)
    if re.search(r"[dmyhs]", bare, re.IGNORECASE):
        return _Section(is_date=True)
    digits = [index for index, piece in enumerate(pieces) if piece.lower() in ("0", "#", "?", "general")]
    if not digits:
        return None
    unit = "".join(piece.strip('"\\') for piece in pieces[digits[-1] + 1 :] if piece[0] not in "_*[")
    mark = "%" if "%" in bare else next((m for m in SCALE_MARKS if unit.lstrip(" \xa0(").startswith(m)), "")
    general = _Section(power=2 * ("%" in bare), mark=mark)
    match = _DIGITS.fullmatch(re.sub(r"[^0#?,.eE+/-]|(?<![eE])[-+]", "", bare))
    if match is None or len(pieces[digits[-1]]) > 1:
        return general
    whole, decimals = match["whole"], match["decimals"] or ""
    commas = len(match["thousands"]) + len(whole) - len(whole.rstrip(","))
    return replace(
        general,
        decimals=len(decimals),
        padded=len(decimals.rstrip("#?")),
        exponent_step=max(len(whole.replace(",", "")), 1) if match["exponent"] else 0,
        power=general.power - 3 * commas,
    )
