"""Columns that were computed from other printed columns, with those columns' rounding and their slips."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from flint import arb

from references.errors import InputError
from verify.audit.cells.model import Entry
from verify.audit.recognise.ranking import Placement
from verify.audit.truth.comparison import NAN
from verify.certify.enclosure import ball
from verify.quantities.columns import Column
from verify.quantities.columns.cohorts import Age

SYMBOLS = {
    "survivors": "l",
    "death_probability": "q",
    "deaths": "d",
    "annuity_due": "ä",
    "years_lived": "L",
    "years_to_live": "T",
    **{name: name for name in "DCNMSR"},
}
"""The kinds from which others are computed."""

Lookup: TypeAlias = Callable[[str, Age], arb]
"""A printed number at scale 1, by its symbol and age. It raises `KeyError` if there is none."""


class Sheet:
    """The printed numbers as seen from one cell."""

    def __init__(self, lookup: Lookup, rate: Fraction | None, age: Age, term: int | None) -> None:
        self._lookup, self._rate, self.x, self.n, self.step = lookup, rate, age, term, term or 1

    @property
    def v(self) -> arb:
        return 1 / (1 + ball(self._rate or 0))

    def __call__(self, symbol: str, years: int | None = 0) -> arb:
        """The number so many years later; 0 at the end of life, which None stands for."""
        return arb(0) if years is None else self._lookup(symbol, self.x + years)


class Route(NamedTuple):
    kind: str
    inputs: str
    """Their symbols. A route that has its own among them builds its column up cell by cell."""
    cause: str
    formula: Callable[[Sheet], arb]

    def value(self, lookup: Lookup, placed: Placement, entry: Entry, rate: Fraction | None) -> arb:
        column = placed.column
        term = entry.width if column.kind.term == "a year" and column.term else column.term
        try:
            found = self.formula(Sheet(lookup, rate, entry.age, term))
            return found * arb(10) ** column.scale if column.scale else found
        except (KeyError, InputError):
            return NAN

    @property
    def is_recursive(self) -> bool:
        return SYMBOLS.get(self.kind, "none") in self.inputs


def _from(kind: str, inputs: str, formula: Callable[[Sheet], arb]) -> Route:
    return Route(kind, inputs, "computed from the printed " + " and ".join(inputs), formula)


def _for_life(kind: str, inputs: str, formula: Callable[[Sheet], arb]) -> Route:
    return _from(kind, inputs, lambda t: NAN if t.n else formula(t))


def _summed(kind: str, part: str) -> Route:
    total = SYMBOLS[kind]
    return Route(kind, part + total, f"summed from the printed {part}", lambda t: t(part) + t(total, 1))


ROUTES = (
    Route(
        "survivors", "lq", "rounded at each age, from the printed q", lambda t: t("l", -1) * (1 - t("q", -1))
    ),
    _from("death_probability", "l", lambda t: 1 - t("l", t.step) / t("l")),
    _for_life("survival", "q", lambda t: 1 - t("q")),
    _from("survival", "l", lambda t: t("l", t.step) / t("l")),
    _from("deaths", "l", lambda t: t("l") - t("l", t.step)),
    _from("deaths", "lq", lambda t: t("l") * t("q")),
    _from("D", "l", lambda t: t("l") * t.v ** ball(t.x)),
    _from("C", "d", lambda t: t("d") * t.v ** ball(t.x + 1)),
    _summed("N", "D"),
    _summed("M", "C"),
    _from("M", "DN", lambda t: t("D") - (1 - t.v) * t("N")),
    _summed("S", "N"),
    _summed("R", "M"),
    _from("annuity_due", "ND", lambda t: (t("N") - t("N", t.n)) / t("D")),
    _from("annuity_immediate", "ND", lambda t: (t("N", 1) - t("N", t.n and t.n + 1)) / t("D")),
    _from("assurance", "MD", lambda t: (t("M") - t("M", t.n)) / t("D")),
    _for_life("assurance", "ä", lambda t: 1 - (1 - t.v) * t("ä")),
    _from("endowment_assurance", "MD", lambda t: (t("M") - t("M", t.n) + t("D", t.n)) / t("D")),
    _from("pure_endowment", "D", lambda t: t("D", t.n) / t("D")),
    _for_life("increasing_annuity_due", "SD", lambda t: t("S") / t("D")),
    _for_life("increasing_assurance", "RD", lambda t: t("R") / t("D")),
    _for_life("premium", "MN", lambda t: t("M") / t("N")),
    _for_life("premium", "ä", lambda t: 1 / t("ä") - 1 + t.v),
    _from("years_lived", "l", lambda t: t.step * (t("l") + t("l", t.step)) / 2),
    _summed("years_to_live", "L"),
    _for_life("life_expectancy", "Tl", lambda t: t("T") / t("l")),
    _from("central_rate", "dL", lambda t: t("d") / t("L")),
    _from("survivor_ratio", "L", lambda t: t("L", t.step) / t("L")),
)


def plain_columns(placements: Iterable[Placement]) -> dict[str, Placement]:
    """By symbol, the first column that others may have been computed from."""
    found: dict[str, Placement] = {}
    for placed in placements:
        column = placed.column
        has_no_term = column.term is None or column.kind.term == "a year"
        if column.kind.name in SYMBOLS and has_no_term and _is_plain(column):
            found.setdefault(SYMBOLS[column.kind.name], placed)
    return found


def routes_to(column: Column, symbols: Iterable[str]) -> Iterator[Route]:
    """The ways to compute a column from those printed."""
    printed = set(symbols)
    for route in ROUTES if _is_plain(column) else ():
        if route.kind == column.kind.name and printed.issuperset(route.inputs):
            yield route


def _is_plain(column: Column) -> bool:
    return column == Column(column.kind, column.term, scale=column.scale)
