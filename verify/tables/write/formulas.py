"""A spreadsheet formula in Excel's spelling: which cells it reads, and its value where that is plain."""

import math
import re
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from verify.tables.write.functions import FUNCTIONS, OPERATORS, Grid, NotComputable, Value, number, single

Place: TypeAlias = tuple[str, int, int]
"""The name of a sheet in lower case, a row and a column."""

_LAST_ROW, _LAST_COLUMN = 1 << 20, 1 << 14
_REFERENCE = re.compile(
    r"(?:(?:'(?P<quoted>(?:[^':]|'')+)'|(?P<sheet>[^'!:]+))!)?"
    r"(?P<cells>\$?[a-z]{1,3}\$?\d+(?::\$?[a-z]{1,3}\$?\d+)?|\$?[a-z]{1,3}:\$?[a-z]{1,3}|\$?\d+:\$?\d+)"
)
_OTHER_WORKBOOK = re.compile(r"'?\[[1-9]\d*\]")
_THIS_ROW = re.compile(r"(.+)\[\[#this row\],(\[.+\])\]")
_READS_ELSEWHERE = re.compile(r"INDIRECT|OFFSET|ANCHORARRAY|GETPIVOTDATA|MULTIPLE\.OPERATIONS|:")


class Area(NamedTuple):
    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    def holds(self, place: Place) -> bool:
        sheet, row, column = place
        return sheet == self.sheet and self.top <= row <= self.bottom and self.left <= column <= self.right

    def places(self) -> Iterator[Place]:
        rows, columns = range(self.top, self.bottom + 1), range(self.left, self.right + 1)
        return ((self.sheet, row, column) for row in rows for column in columns)


Reader: TypeAlias = Callable[[Area], Grid]
_Term: TypeAlias = Callable[[Reader], Value | Grid]


def area_of(reference: str, sheet: str) -> Area | None:
    """The cells of a reference such as `'My table'!$B$2:B9`, which stands on `sheet`."""
    from openpyxl.utils import range_boundaries

    found = _REFERENCE.fullmatch(reference.lower())
    if found is None:
        return None
    left, top, right, bottom = range_boundaries(found["cells"].upper())
    rows, columns = sorted((top or 1, bottom or _LAST_ROW)), sorted((left or 1, right or _LAST_COLUMN))
    name = found["sheet"] or (found["quoted"] or "").replace("''", "'") or sheet
    return Area(name, rows[0], columns[0], rows[1], columns[1]) if columns[1] <= _LAST_COLUMN else None


@dataclass(frozen=True)
class Formula:
    areas: tuple[Area, ...] | None
    """All that it may read; None if that could be any cell."""
    term: _Term | None = None
    """None if it cannot be computed here."""

    @classmethod
    def of(cls, text: str, place: Place, names: Mapping[str, Area | None]) -> "Formula":
        """The formula `text`, without its equals sign. `names` are in lower case."""
        from openpyxl.formula.tokenizer import Tokenizer, TokenizerError

        try:
            tokens = [token for token in Tokenizer(f"={text}").items if token.type != "WHITE-SPACE"]
        except (TokenizerError, IndexError):
            return cls(None)
        cited = {token.value for token in tokens if token.subtype == "RANGE"}
        areas = {text: _cited(text, place, names) for text in cited if not _OTHER_WORKBOOK.match(text)}
        known = {text: area for text, area in areas.items() if area is not None}
        calls = (token.value.upper() for token in tokens if token.type == "FUNC")
        if len(known) < len(areas) or any(
            _READS_ELSEWHERE.search(call) or call[:-1].lower() in names for call in calls
        ):
            return cls(None)
        try:
            waiting = deque(tokens)
            term = _expression(waiting, known)
        except (NotComputable, LookupError, ValueError, RecursionError):
            return cls(tuple(known.values()))
        return cls(tuple(known.values()), None if waiting else term)

    def value(self, read: Reader) -> float | str | bool | None:
        """None if it cannot be computed, or is an error."""
        try:
            value = single(self.term(read)) if self.term else math.nan
        except (NotComputable, ArithmeticError, LookupError, TypeError, ValueError, RecursionError):
            return None
        return (
            0.0 if value is None else None if isinstance(value, float) and not math.isfinite(value) else value
        )


def _cited(text: str, place: Place, names: Mapping[str, Area | None]) -> Area | None:
    if found := _THIS_ROW.fullmatch(text.lower()):
        column = names.get(found[1] + found[2])
        return column and column._replace(top=place[1], bottom=place[1])
    return names[text.lower()] if text.lower() in names else area_of(text, place[0])


def _expression(tokens: deque[Any], areas: Mapping[str, Area], above: int = 0) -> _Term:
    term = _operand(tokens, areas)
    while tokens and tokens[0].type == "OPERATOR-INFIX" and OPERATORS[tokens[0].value][0] > above:
        binding, function = OPERATORS[tokens.popleft().value]
        term = _applied(function, term, _expression(tokens, areas, binding))
    return term


def _operand(tokens: deque[Any], areas: Mapping[str, Area]) -> _Term:
    token = tokens.popleft()
    match token.type, token.subtype:
        case "OPERATOR-PREFIX", _:
            term = _operand(tokens, areas)
            return term if token.value == "+" else _applied(lambda value: -number(value), term)
        case "OPERAND", "RANGE":
            area = areas[token.value]
            term = lambda read: read(area)  # noqa: E731
        case "OPERAND", "NUMBER":
            term = _constant(float(token.value))
        case "OPERAND", "TEXT":
            term = _constant(token.value[1:-1].replace('""', '"'))
        case "OPERAND", "LOGICAL":
            term = _constant(token.value == "TRUE")
        case "PAREN", "OPEN":
            (term,) = _arguments(tokens, areas)
        case "FUNC", "OPEN":
            term = _call(token.value[:-1].upper(), _arguments(tokens, areas))
        case _:
            raise NotComputable
    while tokens and tokens[0].type == "OPERATOR-POSTFIX":
        tokens.popleft()
        term = _applied(lambda value: number(value) / 100, term)
    return term


def _arguments(tokens: deque[Any], areas: Mapping[str, Area]) -> list[_Term]:
    terms = [] if tokens[0].subtype == "CLOSE" else [_expression(tokens, areas)]
    while (token := tokens.popleft()).subtype != "CLOSE":
        if token.subtype != "ARG":
            raise NotComputable
        terms.append(_expression(tokens, areas))
    return terms


def _call(name: str, terms: list[_Term]) -> _Term:
    if name == "IF":
        condition, then, otherwise = terms if len(terms) == 3 else (*terms, _constant(False))
        return lambda read: (then if number(condition(read)) else otherwise)(read)
    if name == "IFERROR":
        # An error cannot be told from what is merely beyond us, so neither gets the second value.
        return terms[0]
    return _applied(FUNCTIONS[name], *terms)


def _applied(function: Callable[..., Value], *terms: _Term) -> _Term:
    return lambda read: function(*(term(read) for term in terms))


def _constant(value: Value) -> _Term:
    return lambda _: value
