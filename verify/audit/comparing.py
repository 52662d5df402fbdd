"""How far printed numbers lie from computed ones, in units of their last place."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple, TypeAlias, TypeVar

from flint import arb

from references.errors import InputError, PrecisionError
from verify.audit.layout import Entry, Series
from verify.quantities.columns import Column
from verify.quantities.columns.cohorts import Age

T = TypeVar("T")

Model: TypeAlias = Callable[[Column, Age], arb]
"""Gives a column's value at an age, or raises `InputError` with the reason why it cannot."""

NAN = arb("nan")
ROUNDING, LAST_DIGIT = 0.5 + 1e-9, 1.5 + 1e-9
_FAR = 1e300


class Miss(NamedTuple):
    true: arb
    off: float
    """Printed minus the middle of `true`; NaN if there is no true value."""
    spread: float
    """The radius of `true`."""
    reason: str | None = None
    """Why there is no true value."""

    @property
    def gap(self) -> float:
        """The distance to the nearest value that may be true."""
        return abs(self.off) - self.spread

    @property
    def fits(self) -> bool:
        return self.gap <= LAST_DIGIT

    @property
    def wrong(self) -> bool:
        return self.gap > LAST_DIGIT

    @property
    def rounds(self) -> bool:
        """Whether the middle of `true` rounds to the printed number."""
        return abs(self.off) <= ROUNDING and self.spread < _FAR


@dataclass(eq=False)
class Placed:
    """A series with the quantity that it holds."""

    series: Series
    column: Column
    tentative: bool = False
    """Whether nothing but its numbers says so."""
    radix: float | None = None
    """If it has a radix of its own: that, over the table's."""
    apart: bool = False
    """Whether that is no fault, as it counts another population."""
    rivals: Sequence[Column] = ()
    """What else the heading may mean, if the numbers are too few to decide."""


def miss(entry: Entry, true: arb) -> Miss:
    if not true.is_finite():
        return Miss(true, math.nan, math.nan, "the table does not give what it depends on")
    units = (entry.value - true) / entry.unit
    return Miss(true, max(min(float(units), _FAR), -_FAR), min(float(units.rad()), _FAR))


def missed(model: Model, column: Column, entry: Entry) -> Miss:
    try:
        return miss(entry, model(column, entry.age))
    except (InputError, PrecisionError) as error:
        return Miss(NAN, math.nan, math.nan, str(error))


def misses(model: Model, column: Column, entries: Iterable[Entry]) -> list[Miss]:
    return [missed(model, column, entry) for entry in entries]


def agreeing_digits(entry: Entry, found: Miss) -> float:
    """About how many leading digits of the printed number are confirmed; negative if it is far off."""
    if found.reason or not entry.digits.whole:
        return 0
    size = math.log10(abs(entry.digits.whole)) + entry.digits.last - entry.place
    return max(size - math.log10(max(abs(found.off), found.spread, 1.5)), -2)


def spaced(items: Sequence[T], count: int) -> list[T]:
    """At most `count` items, evenly spread from the first to the last."""
    if len(items) <= count:
        return list(items)
    return [items[j * (len(items) - 1) // (count - 1)] for j in range(count)]


def runs(flags: Iterable[T]) -> list[tuple[T, range]]:
    """Each stretch of equal values that are true, with its indices."""
    found, start = [], 0
    for flag, group in groupby(flags):
        end = start + sum(1 for _ in group)
        if flag:
            found.append((flag, range(start, end)))
        start = end
    return found


def secant(f: Callable[[arb], arb], first: arb, second: arb, close: float) -> tuple[arb, arb] | None:
    """A point where the middle of `f` is within `close` of 0, with the slope there; None if none is found."""
    try:
        before = f(first).mid()
        for _ in range(12):
            now = f(second).mid()
            slope = ((now - before) / (second - first)).mid()
            if not (slope.is_finite() and abs(slope) > 0):
                return None
            if abs(now) < close:
                return second, slope
            first, before, second = second, now, (second - now / slope).mid()
    except (InputError, PrecisionError):
        pass
    return None
