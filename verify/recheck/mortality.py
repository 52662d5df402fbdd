"""The mortality that a certificate holds: a table of rates, or a force by formulas. Nothing is computed here.

Either gives the life of a whole age as a list of years. Equal years are equal values, so that both programs
can work on each once.
"""

import hashlib
import json
import math
from abc import ABC, abstractmethod
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

from verify.recheck.formulas import tree_of
from verify.recheck.numbers import Malformed, shown, written

BETWEEN = ("udd", "constant-force", "balducci", "any")
MAX_RATE_LENGTH = 4_000
MAX_END = 2_000
SLIVER = Fraction(1, 10**12)
"""Where the lives die out the force has a pole, so a formula says nothing of this last stretch."""


class Rate(NamedTuple):
    """A year of a table."""

    q: Fraction
    between: str
    before: Fraction | None = None
    after: Fraction | None = None
    """If `between` is "any": the neighbours' rates, unless q falls from one year to the next."""

    @property
    def is_last(self) -> bool:
        return self.q == 1


class Piece(NamedTuple):
    start: Fraction
    end: Fraction
    force: str
    """A formula in the attained age x."""


class Stretch(NamedTuple):
    """A year of a formula. If it is the last, nobody reaches the end of its pieces."""

    pieces: tuple[Piece, ...]
    is_last: bool


Year: TypeAlias = Rate | Stretch


class _Lives(ABC):
    @abstractmethod
    def data(self) -> dict[str, Any]:
        """As a certificate holds it."""

    @abstractmethod
    def _life(self, age: int) -> list[Year]: ...

    @cached_property
    def life(self) -> Callable[[int], list[Year]]:
        """The years of one who enters at a whole age."""
        return cache(self._life)

    @cached_property
    def fingerprint(self) -> str:
        return hashlib.sha256(json.dumps(self.data(), sort_keys=True).encode()).hexdigest()[:16]

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "life"}


@dataclass(frozen=True)
class Table(_Lives):
    start: int
    q: tuple[Fraction, ...]
    between: str
    select: Mapping[int, tuple[Fraction, ...]]
    """Of a select table: for each age at selection, the rates of the years before `q` takes over."""
    tail = None

    def __post_init__(self) -> None:
        if self.between not in BETWEEN:
            raise Malformed(f"between must be one of {', '.join(BETWEEN)}; not {shown(self.between)}")
        if not (self.q and 0 <= self.start <= MAX_END - len(self.q)):
            raise Malformed(f"a table needs a rate, and its ages must lie from 0 to {MAX_END}")
        for rates in (self.q, *self.select.values()):
            if len(rates) > MAX_END or 1 in rates[:-1] or not all(0 <= q <= 1 for q in rates):
                raise Malformed("every rate must lie from 0 to 1, and none may follow a rate of 1")

    def rates(self, age: int) -> tuple[Fraction, ...]:
        """Those of a life that enters at `age`."""
        if not self.start <= age < self.start + len(self.q) or (self.select and age not in self.select):
            raise Malformed(f"the table has no rate for age {age}")
        own = self.select.get(age, ())
        return own if 1 in own else own + self.q[age - self.start + len(own) :]

    def year_before(self, age: int) -> Rate | None:
        return None if self.select or age == self.start else Rate(self.q[age - self.start - 1], self.between)

    def select_years(self, age: int) -> int:
        return len(self.select[age])

    def common_years(self) -> list[Year]:
        return self._assumed(self.q)

    def _assumed(self, rates: tuple[Fraction, ...]) -> list[Year]:
        return [Rate(q, "udd" if q == 1 else self.between) for q in rates]

    def _life(self, age: int) -> list[Year]:
        rates = self.rates(age)
        if self.between != "any":
            return self._assumed(rates)
        earlier = self.year_before(age)
        around = [earlier and earlier.q, *rates, None]
        return [
            Rate(q, "any", None if y in self.falls else p, None if y + 1 in self.falls else r)
            for y, (p, q, r) in enumerate(zip(around, rates, around[2:], strict=False), age)
        ]

    @cached_property
    def falls(self) -> list[int]:
        """The ages at which some life's rate is lower than a year before."""
        lives = {age: self.rates(age) for age in self.select} or {self.start: self.q}
        return sorted(
            {
                age + t
                for age, q in lives.items()
                for t, (now, then) in enumerate(pairwise(q), 1)
                if then < now
            }
        )

    def data(self) -> dict[str, Any]:
        select = {str(age): list(map(written, rates)) for age, rates in self.select.items()}
        return {
            "start": self.start,
            "between": self.between,
            "q": list(map(written, self.q)),
            "select": select,
        }


@dataclass(frozen=True)
class Formula(_Lives):
    pieces: tuple[Piece, ...]
    dies_out: bool
    """Whether nobody reaches the end of the last piece."""
    tail: Fraction | None
    """If given, the force is at least this at all ages past the last piece."""
    select: Mapping[int, tuple[Piece, ...]]
    """With selection: for each age at selection, the pieces before `pieces` take over."""

    def __post_init__(self) -> None:
        if not self.pieces:
            raise Malformed("a law needs at least one piece of its force")
        for pieces in (self.pieces, *self.select.values()):
            in_order = all(first.end == second.start for first, second in pairwise(pieces))
            if not (in_order and all(0 <= start < end <= self.end <= MAX_END for start, end, _ in pieces)):
                raise Malformed(f"the pieces of a force must follow each other, within ages 0 to {MAX_END}")
            for piece in pieces:
                tree_of(piece.force)
        if any(own and own[0].start != age for age, own in self.select.items()):
            raise Malformed("the pieces of a selected life must begin at its age")
        last_change = max(Fraction(math.ceil(self.end) - 1), self.pieces[-1].start)
        if self.dies_out and self.end - SLIVER <= last_change:
            raise Malformed(
                "the lives must not die out within 1e-12 after a whole age or a change of formula"
            )
        if (self.dies_out and self.tail is not None) or not (self.dies_out or self.end.denominator == 1):
            raise Malformed("a law must either die out, or be given up to a whole age")

    @property
    def end(self) -> Fraction:
        return self.pieces[-1].end

    def year_before(self, age: int) -> Stretch | None:
        return None if self.select or age - 1 < self.pieces[0].start else self._year(self.pieces, age - 1)

    def select_years(self, age: int) -> int:
        return math.ceil(self.select[age][-1].end) - age if self.select[age] else 0

    def _life(self, age: int) -> list[Year]:
        if not self.pieces[0].start <= age < self.end or (self.select and age not in self.select):
            raise Malformed(f"the law has no force of mortality for age {age}")
        own = self.select.get(age, ())
        pieces = own + clipped(self.pieces, own[-1].end, self.end) if own else self.pieces
        return [self._year(pieces, start) for start in range(age, math.ceil(self.end))]

    def common_years(self) -> list[Year]:
        return [
            self._year(self.pieces, age)
            for age in range(math.ceil(self.pieces[0].start), math.ceil(self.end))
        ]

    def _year(self, pieces: tuple[Piece, ...], age: int) -> Stretch:
        return Stretch(
            clipped(pieces, Fraction(age), Fraction(age + 1)), self.dies_out and age + 1 >= self.end
        )

    def data(self) -> dict[str, Any]:
        def listed(pieces: tuple[Piece, ...]) -> list[list[str]]:
            return [[written(start), written(end), force] for start, end, force in pieces]

        return {
            "force": listed(self.pieces),
            "dies_out": self.dies_out,
            "tail": None if self.tail is None else written(self.tail),
            "select": {str(age): listed(pieces) for age, pieces in self.select.items()},
        }


Mortality: TypeAlias = Table | Formula


def clipped(pieces: tuple[Piece, ...], start: Fraction, end: Fraction) -> tuple[Piece, ...]:
    """The parts of the pieces from age `start` to age `end`."""
    first, last = (
        bisect_right(pieces, start, key=lambda p: p.end),
        bisect_left(pieces, end, key=lambda p: p.start),
    )
    parts = (Piece(max(p.start, start), min(p.end, end), p.force) for p in pieces[first:last])
    return tuple(part for part in parts if part.start < part.end)
