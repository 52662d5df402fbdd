"""How far printed numbers lie from computed ones, and what a truth has to say of a table."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple, TypeAlias, TypeVar

from flint import arb

from references.errors import InputError, PrecisionError
from verify.audit.cells.model import Entry, Note, Series
from verify.audit.recognise.ranking import Placement
from verify.audit.result import Fit

T = TypeVar("T")

Model: TypeAlias = Callable[[Placement, Entry], arb]
"""Gives a cell's value, or raises `InputError` with the reason why it cannot."""

NAN = arb("nan")
ROUNDING, LAST_DIGIT = 0.5 + 1e-9, 1.5 + 1e-9
"""In units of the last place; an exact tie counts either way."""
TRUNCATED = "truncated, not rounded"
WITNESSES = 3
"""One of many conventions may mend a slip or two by chance, so it takes so many cells to believe in one."""
VAGUE_UNITS, VAGUE_PARTS = 3, 5
_FAR = 1e300
_TIE = 1 + 1e-12
"""A difference of just the tolerance is within it."""


class Comparison(NamedTuple):
    """All the evidence on one cell. `verdicts.verdict_of` turns it into a verdict."""

    true: arb | float = math.nan
    off: float = math.nan
    """Printed minus the middle of `true`, in units of the last place."""
    spread: float = math.nan
    """How far the truth may lie from that middle."""
    reason: str | None = None
    """Why nothing can be said of the cell."""
    contradicted: bool = False
    """Whether it is more than 1.5 units from all that may be true, and no convention accounts for it."""
    could_hide: float | None = None
    cause: str | None = None
    """The convention or the slip that puts it off."""
    finding: Note | None = None
    """The finding that speaks for it, among others."""
    follows_from: str | None = None
    contradicted_by: tuple[str, ...] = ()
    intended: arb | None = None
    """What the maker's own way of computing gives, if that is not the truth."""
    allowed: bool = False
    """Whether it is within the user's tolerance, or within what the inputs of the user's formula allow."""

    @property
    def gap(self) -> float:
        """The distance to the nearest value that may be true."""
        return abs(self.off) - self.spread

    @property
    def fits(self) -> bool:
        return self.allowed or self.gap <= LAST_DIGIT

    @property
    def rounds(self) -> bool:
        """Whether the middle of `true` rounds to the printed number, or is as good."""
        return (self.allowed or abs(self.off) <= ROUNDING) and self.spread < _FAR

    @property
    def merit(self) -> int:
        """What it counts in favour of a model: a truncated column fits and does not round."""
        return self.fits + self.rounds

    @property
    def is_unexplained(self) -> bool:
        return self.contradicted and self.cause is None


class ComparedColumn(NamedTuple):
    series: Series
    placement: Placement | None
    cells: Sequence[Comparison]
    """One for each of the series' entries."""
    formula: str | None = None
    """The user's own, in place of a placement."""


@dataclass(frozen=True)
class Outcome:
    """What a truth says of a table. A series that is not among `columns` could not be placed."""

    basis: str
    columns: Sequence[ComparedColumn]
    findings: Sequence[Note] = ()
    """Besides those that stand with the cells."""
    assumptions: Sequence[Note] = ()
    interest: Fraction | None = None
    """The rate that was inferred, if one was."""
    fit: Fit | None = None
    against: str = "the rest of the table"


def passed_over(series: Series, reason: str, placement: Placement | None = None) -> ComparedColumn:
    return ComparedColumn(series, placement, [Comparison(reason=reason)] * len(series.entries))


def beside(entry: Entry, true: arb) -> Comparison:
    if not true.is_finite():
        return Comparison(reason="the basis does not give what it depends on")
    units = (entry.value - true) / entry.unit
    off, spread = max(min(float(units), _FAR), -_FAR), min(float(units.rad()), _FAR)
    if entry.tolerance is None:
        return Comparison(true, off, spread, None, abs(off) - spread > LAST_DIGIT, 1.5 + 2 * spread)
    reach = min(float(entry.tolerance.around(true) / entry.unit) * _TIE, _FAR)
    limit = max(reach, LAST_DIGIT)
    is_beyond, could_hide = abs(off) - spread > limit, limit + 2 * spread
    return Comparison(true, off, spread, None, is_beyond, could_hide, allowed=abs(off) <= reach)


def compared(model: Model, placed: Placement, entry: Entry) -> Comparison:
    try:
        return beside(entry, model(placed, entry))
    except (InputError, PrecisionError) as error:
        return Comparison(reason=str(error))


def all_compared(model: Model, placed: Placement, entries: Iterable[Entry] | None = None) -> list[Comparison]:
    return [compared(model, placed, entry) for entry in (placed.entries if entries is None else entries)]


def agreeing_digits(entry: Entry, found: Comparison) -> float:
    """About how many leading digits of the printed number are confirmed; negative if it is far off."""
    if found.reason or not entry.whole:
        return 0
    size = math.log10(abs(entry.whole)) + entry.last - entry.place
    return max(size - math.log10(max(abs(found.off), found.spread, 1.5)), -2)


def runs(flags: Iterable[T]) -> list[tuple[T, range]]:
    """Each stretch of equal values that are true, with its indices."""
    found, start = [], 0
    for flag, group in groupby(flags):
        end = start + sum(1 for _ in group)
        if flag:
            found.append((flag, range(start, end)))
        start = end
    return found


def is_vague(spread: float, size: float) -> bool:
    """Whether a truth, of which both are in units, is known to neither its last digit nor its first."""
    return not spread <= max(VAGUE_UNITS, size / VAGUE_PARTS)
