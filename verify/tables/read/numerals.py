"""The ways in which people write a number, and the cell that a piece of text makes."""

import re
from decimal import Decimal
from typing import NamedTuple

from references.errors import InputError
from verify.tables.age_labels import spelling
from verify.tables.model import Cell
from verify.tables.read.limits import MAX_DIGITS, MAX_EXPONENT

MINUS_SIGNS = "\u2212\u2013\u2012\u2010\u2011\ufe63"
THIN_SPACES = "\xa0\u2007\u2009\u202f"
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
RAISED = str.maketrans("0123456789+-\u2212\u2013abcde", SUPERSCRIPTS + "⁺⁻⁻⁻ᵃᵇᶜᵈᵉ")
SCALE_MARKS = {"%": 2, "‰": 3}
"""The power of ten by which each mark divides."""
FOOTNOTE = rf"[*†‡§]{{1,3}}|[{SUPERSCRIPTS}ᵃᵇᶜᵈᵉ]{{1,2}}[⁾)]?|\((?:[a-z]|\d\d?)\)|\[(?:[a-z]|\d\d?)\]|[a-h]\)"
PLAIN = r"(?:0|[1-9][0-9]{0,30})(?:\.[0-9]{1,30})?"
"""A number that needs no reading."""
AGE_SUFFIX = (
    r"\+|(?:and|&|or) (?:over|older|above|more)|(?:und|u\.) (?:mehr|älter)|et plus|years?|Jahre?|ans?"
)
_FLAG = r"(?<= )[bdepu]{1,3}"
"""Statistics offices set such letters after a value: break, estimated, provisional."""

# One character for one, so that a match in the translation is a match in the text.
_TO_ASCII = str.maketrans(
    {chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)}
    | dict.fromkeys(MINUS_SIGNS, "-")
    | dict.fromkeys(THIN_SPACES, " ")
    | dict.fromkeys("\u2019\u2018\u02bc\xb4`", "'")
    | dict.fromkeys("\u2219\u22c5", "·")
)
_FROM_SUPERSCRIPT = str.maketrans(SUPERSCRIPTS + "⁻⁺", "0123456789-+")
_PLAIN = re.compile(PLAIN)
_PLACEHOLDER = re.compile(
    r"[-\u2014\u2015.·…_]{1,4}|:(?: [a-z]{1,3})?|n/a|n\.a\.|na|<na>|null|none", re.IGNORECASE
)
_DAMAGED = re.compile(r"(?=.*\d)[-+<>(]?[\d.,' OoIlSB?\ufffd-]+\)?|#[A-Z/0]+[!?]?|#{3,}")
AGE_GROUP = "a range, not one number"
_LONGEST = 3 * MAX_DIGITS


def _grammar(point: str, thousands: str) -> re.Pattern[str]:
    marks = f"{FOOTNOTE}|{AGE_SUFFIX}|{_FLAG}".replace(" ", "[ ]")
    return re.compile(
        rf"""(?P<before>="|'|\[|≥\ ?|>=\ ?|\*)?
        (?P<body>(?P<sign>[-+]\ ?)?(?=[{point}·]?[0-9])
            (?P<whole>[1-9][0-9]{{0,2}}(?P<group>[{thousands}'\ ])[0-9]{{3}}(?:(?P=group)[0-9]{{3}})*
                |[1-9][0-9]?(?:[{thousands}][0-9]{{2}})+[{thousands}][0-9]{{3}}|[0-9]*)
            (?:(?!,(?![0-9]))(?P<point>[{point}·])(?P<decimals>(?:[0-9]{{3}}\ )+[0-9]{{1,3}}|[0-9]*))?
            (?:(?P<times>[eED]|\ ?[\xd7x*·]\ ?10(?:\^|(?=[⁻⁺{SUPERSCRIPTS}])))
                (?P<exponent>[-+]?[0-9]+|[⁻⁺]?[{SUPERSCRIPTS}]+))?)
        (?P<after>["\]])?\ ?(?P<scale>[%‰])?\ ?(?P<mark>{marks})?""",
        re.VERBOSE,
    )


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_CLOSERS = {'="': '"', "[": "]"}


class Reading(NamedTuple):
    number: str
    mark: str


def parts(text: str, decimal: str) -> re.Match[str] | None:
    """The parts of a number that is written with this decimal mark."""
    match = _GRAMMARS[decimal].fullmatch(text if text.isascii() else text.translate(_TO_ASCII))
    return match if match and match["after"] == _CLOSERS.get(match["before"]) else None


def reading(text: str, decimal: str) -> Reading | None:
    """`text` as a plain decimal that keeps its last place; None if it is no number.

    >>> reading("99'975,04", ","), reading("1.250 %*", ".")
    (Reading(number='99975.04', mark=''), Reading(number='0.01250', mark='%'))
    """
    if _PLAIN.fullmatch(text) and (decimal == "." or "." not in text):
        return Reading(text, "")
    if len(text) > _LONGEST and text[:_LONGEST].strip("0123456789.,-+eE"):
        return None
    match = parts(text, decimal)
    if match is None:
        return None
    whole, decimals = re.sub(r"\D", "", match["whole"]), (match["decimals"] or "").replace(" ", "")
    exponent = (match["exponent"] or "0").translate(_FROM_SUPERSCRIPT)
    if len(whole) + len(decimals) > MAX_DIGITS:
        raise InputError(f"{shortened(text)} has more digits than the limit of {MAX_DIGITS:,}")
    if len(exponent) > MAX_DIGITS or abs(int(exponent)) > MAX_EXPONENT:
        raise InputError(f"{shortened(text)} has an exponent past the limit of ±{MAX_EXPONENT:,}")
    sign = "-" if (match["sign"] or "").startswith("-") else ""
    number = sign + (whole.lstrip("0") or "0") + ("." + decimals if decimals else "")
    shift = SCALE_MARKS.get(match["scale"], 0)
    if match["exponent"]:
        number += f"e{int(exponent) - shift}"
    elif shift:
        number = format(shifted(Decimal(number), -shift), "f")
    before = (match["before"] or "").strip(" '\"")
    return Reading(number, match["scale"] or match["mark"] or {"=": "", "[": "[]"}.get(before, before))


def shifted(value: Decimal, power: int) -> Decimal:
    """`value` times a power of ten, with the same digits whatever the context's precision."""
    sign, digits, exponent = value.as_tuple()
    return Decimal((sign, digits, int(exponent) + power))


def text_cell(text: str, row: int, column: int, span: tuple[int, int] | None = None) -> Cell:
    """The cell for trimmed text. Its decimal mark is a first guess, which `decimal_mark` settles."""
    if not text or _PLAIN.fullmatch(text):
        return Cell(text, row, column, text or None, span=span)
    if _PLAIN.fullmatch(pointed := text.replace(",", ".")):
        return Cell(text, row, column, pointed, span=span)
    cell = Cell(text, row, column, span=span)
    visible = text.strip("\u200b\u200e\u200f\ufeff")
    try:
        found = reading(visible, ".") or reading(visible, ",")
    except InputError as error:
        raise InputError(f"row {row}, column {column}: {error}") from None
    if found is not None:
        cell.number, cell.mark = found
        cell.text = visible
        if span is not None:
            start = span[0] + text.index(visible)
            cell.span = (start, start + len(visible))
    elif visible and not _PLACEHOLDER.fullmatch(visible.translate(_TO_ASCII)):
        label = spelling(visible)
        is_range = label is not None and label.last is not None and not label.words
        cell.problem = AGE_GROUP if is_range else "not a number"
    return cell


def is_figure(cell: Cell) -> bool:
    """Whether the cell is a number, or stands in the place of one: `0.O12`, `20-24`, `#DIV/0!`."""
    if cell.problem is None:
        return cell.number is not None
    if cell.problem == AGE_GROUP:
        return True
    return len(cell.text) < 40 and _DAMAGED.fullmatch(cell.text.translate(_TO_ASCII)) is not None


def is_word(cell: Cell) -> bool:
    return cell.problem is not None and not is_figure(cell)


def shortened(text: str, width: int = 40) -> str:
    line = " ".join(text[: 4 * width].split())
    return repr(line if len(line) <= width else line[: width - 3] + "...")
