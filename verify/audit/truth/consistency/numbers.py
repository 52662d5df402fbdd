"""A column's numbers as arrays, and a first guess at the unknowns on which forms can be evaluated."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from verify.audit.cells.model import NOWHERE, Series, Table
from verify.audit.recognise.ranking import Placement, at_cell
from verify.audit.truth.consistency.forms import CONSTANT, CONSTANT_FORCE, Form, Symbol
from verify.quantities.columns import Column

Floats: TypeAlias = NDArray[np.float64]
Wholes: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]

NEXT_TO_NOBODY = 1e-200


class Numbers(NamedTuple):
    """The entries of a series that stand at whole ages, and that floats can hold."""

    indices: Wholes
    """Into the series' entries."""
    ages: Wholes
    values: Floats
    units: Floats
    alike: Mapping[tuple[object, ...], Wholes]
    """The positions that share their coordinates and the width of their row."""

    @classmethod
    def of(cls, series: Series) -> "Numbers":
        kept = [
            (j, e)
            for j, e in enumerate(series.entries)
            if type(e.age) is int and abs(e.place) < 100 > e.figures
        ]
        alike: dict[tuple[object, ...], list[int]] = {}
        for position, (_, entry) in enumerate(kept):
            # A calendar year changes no formula, so the rows of a cohort are compared all at once.
            at = None if entry.at is series.at else entry.at._replace(year=None)
            alike.setdefault((at, entry.width, entry.open), []).append(position)
        return cls(
            np.array([j for j, _ in kept], np.intp),
            np.array([entry.age for _, entry in kept], np.intp),
            np.array([entry.number for _, entry in kept]),
            10.0 ** np.array([entry.place for _, entry in kept], float),
            {key: np.array(positions) for key, positions in alike.items()},
        )

    def groups(self, placed: Placement, table: Table) -> Iterator[tuple[Column, Wholes]]:
        """The positions that have the same form, with the column at their coordinates."""
        column = placed.column
        one_by_one = column.to_age is not None or placed.series.at.second_age is not None
        for positions in self.alike.values():
            for some in positions[:, None] if one_by_one else [positions]:
                entry = placed.entries[self.indices[some[0]]]
                own = (
                    at_cell(column, entry, table.width)
                    if entry.at is not NOWHERE or column.kind.term == "a year"
                    else column
                )
                if own.to_age is not None:
                    own = replace(
                        own, to_age=None, term=own.to_age - int(entry.age) - own.offset - own.deferral
                    )
                if (own.term is None and own.kind.term != "needed") or (own.term or 0) > 0:
                    yield own, some

    def shown(self, placed: Placement, rate: Fraction, origin: int) -> tuple[Floats, Floats]:
        """The values and units as the column's form has them. A constant force is read as a chance
        of dying."""
        factors = self.factors(placed.column, rate, origin)
        values, units = self.values / factors, self.units / factors
        if placed.method != CONSTANT_FORCE:
            return values, units
        years = (
            np.array([placed.entries[j].width for j in self.indices.tolist()]) if placed.column.term else 1
        )
        return -np.expm1(-years * values), years * units * np.exp(-years * values)

    def factors(self, column: Column, rate: Fraction, origin: int) -> Floats:
        """What turns the value of the column's form into the printed number. D is discounted to `origin`."""
        if column.kind.counts_lives and column.kind.discounted:
            return column.factor * np.exp(math.log1p(rate) * (origin - self.ages))
        return np.full(len(self.ages), column.factor)


class Lives:
    """Values for all unknowns, from the number living. The rows of `living` are variants of it."""

    def __init__(self, first: int, living: Floats, early: Floats | None = None) -> None:
        """`early` is, for each variant, how much sooner than in mid-year people die."""
        self.first, self.living, self._early = first, np.maximum(living, NEXT_TO_NOBODY), early
        self._values: dict[Symbol, Floats] = {}

    def __getitem__(self, symbol: Symbol) -> Floats:
        if symbol not in self._values:
            self._values[symbol] = np.maximum(self._computed(symbol), NEXT_TO_NOBODY)
        return self._values[symbol]

    def index(self, ages: Wholes) -> Wholes:
        return np.minimum(np.maximum(ages - self.first, 0), self.living.shape[1] - 1)

    def value(self, form: Form, ages: Wholes) -> Floats:
        total = np.zeros((len(self.living), len(ages)))
        for (symbol, years), coefficient in form.items():
            total += (
                coefficient if symbol is CONSTANT else coefficient * self[symbol][:, self.index(ages + years)]
            )
        return total

    @cached_property
    def _ages(self) -> Wholes:
        return self.first + np.arange(self.living.shape[1])

    def _computed(self, symbol: Symbol) -> Floats:
        if symbol.name == "l":
            other = (
                1
                if symbol.gap is None
                else self.living[:, self.index(self._ages + symbol.gap)] / self.living[0, 0]
            )
            return self.living * other
        living = self[Symbol("l", gap=symbol.gap)]
        deaths = living - living[:, self.index(self._ages + 1)]
        if symbol.name == "cause":
            return np.maximum(deaths, living * 1e-6)
        if symbol.name == "T":
            return _summed(living - deaths * (0.5 if self._early is None else 0.5 + self._early[:, None]), 1)
        parts = {"N": lambda: living, "M": lambda: symbol.v * deaths}
        part = (
            parts[symbol.name]()
            if symbol.name in parts
            else self[symbol._replace(name={"S": "N", "R": "M"}[symbol.name])]
        )
        return _summed(part, symbol.v)


def _summed(parts: Floats, v: float) -> Floats:
    """X(x) = part(x) + v X(x + 1), by doubling: no power of v is formed that could overflow."""
    total, step = parts.copy(), 1
    while step < total.shape[1] and 1e-280 < v < 1e280:
        total[:, :-step] += v * total[:, step:]
        step, v = 2 * step, v * v
    return total
