"""A population's cells and the laws of any life table, as rows of one kind: a ratio lies within an
interval."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from verify.audit.conventions.leeway import Leeway
from verify.audit.recognise.bases import own_rate
from verify.audit.recognise.populations import Population
from verify.audit.recognise.ranking import Placement
from verify.audit.truth.consistency.forms import CONSTANT, Form, Ratio, Setting, Symbol, ratio_of
from verify.audit.truth.consistency.numbers import Flags, Floats, Lives, Numbers, Wholes

NOBODY = -1
_PARTS = {"R": "M", "S": "N", "N": "l", "M": "l", "T": "l"}
"""What each sum adds up. Each comes before the sums that it needs."""
_SPAN, _EARLIEST = 1 << 14, 1 << 12
_LINEARISED = 1e-6
"""The relative error allowed to a product of two l as linearised, besides the squares of their rounding."""


@dataclass(frozen=True)
class Conventions:
    leeway: Leeway = field(default_factory=Leeway)
    even_deaths: Mapping[int, tuple[int, float]] = field(default_factory=dict)
    cut_short: bool = False


class Block(NamedTuple):
    """Rows with one ratio, at several ages: it is `values`, give or take half of `units`."""

    ratio: Ratio
    ages: Wholes
    values: Floats | float
    units: Floats | float
    owners: Wholes | int = NOBODY
    """The cell without which each row would not be there."""
    leeway: Floats | float = 0
    is_cell: bool = False
    group: int = 0
    """Rows that share no sum with those of another group, unless it is 0."""


@dataclass(frozen=True)
class System:
    """The entries of the matrices `above` and `below` are at (`rows`, `columns`). Unknown 0 is the
    constant."""

    rows: Wholes
    columns: Wholes
    above: Floats
    below: Floats
    values: Floats
    units: Floats
    leeway: Floats
    owners: Wholes
    is_cell: Flags
    groups: Wholes
    guess: Floats
    ages: Wholes
    """Of each unknown."""
    lives: Flags
    """Whether an unknown is the number living of single, ultimate lives."""

    def sums(self, entries: Floats, point: Floats) -> Floats:
        return np.bincount(self.rows, entries * point[self.columns], len(self.values)).astype(
            float, copy=False
        )

    def ratios(self, point: Floats) -> Floats:
        return self.sums(self.above, point) / self.sums(self.below, point)

    def part(self, rows: Flags, point: Floats) -> "System":
        """Some of the rows, with `point` as the guess as far as it is a likely one."""
        kept = rows[self.rows]
        unknowns, columns = np.unique(np.append(self.columns[kept], 0), return_inverse=True)
        by_row = ("values", "units", "leeway", "owners", "is_cell", "groups")
        return replace(
            self,
            rows=(np.cumsum(rows) - 1)[self.rows[kept]],
            columns=columns[:-1],
            above=self.above[kept],
            below=self.below[kept],
            guess=np.clip(point, self.guess / 2, 2 * self.guess)[unknowns],
            ages=self.ages[unknowns],
            lives=self.lives[unknowns],
            **{name: getattr(self, name)[rows] for name in by_row},
        )

    @cached_property
    def spans(self) -> tuple[Wholes, Wholes]:
        """For each row, the first and the last age of its unknowns."""
        starts, ages = np.searchsorted(self.rows, np.arange(len(self.values))), self.ages[self.columns]
        first = np.minimum.reduceat(np.where(self.columns == 0, _SPAN, ages), starts)
        return first, np.maximum.reduceat(np.where(self.columns == 0, -_SPAN, ages), starts)

    @cached_property
    def row_of_cell(self) -> dict[int, int]:
        return dict(
            zip(self.owners[self.is_cell].tolist(), np.flatnonzero(self.is_cell).tolist(), strict=True)
        )


def system_of(
    population: Population,
    numbers: Mapping[Placement, Numbers],
    cells: Mapping[Placement, Wholes],
    conventions: Conventions,
    lives: Lives,
) -> System:
    """`cells` numbers the cells of each column, with `NOBODY` for those to be left out."""
    blocks = _cells(population, numbers, cells, conventions)
    last = max(int(block.ages.max()) for block in blocks)
    used: dict[Symbol, set[int]] = defaultdict(set)
    _note(used, blocks)
    groups = {
        (s.v, s.gap): block.group
        for block in reversed(blocks)
        for s, _ in block.ratio.above
        if s.name in _PARTS
    }
    for name in _PARTS:
        for symbol in [each for each in used if each.name == name]:
            added = _sum(symbol, sorted(used[symbol]), last, numbers, cells, conventions, population)
            added = [block._replace(group=groups.get((symbol.v, symbol.gap), 0)) for block in added]
            blocks += added
            _note(used, added)
    for added in (
        _causes(used),
        _even(conventions.even_deaths, used, _years_lived(numbers, cells)),
        _couples(used, last, lives, population),
    ):
        blocks += added
        _note(used, added)
    for symbol in [each for each in used if each.name == "l" and each.part is None]:
        for years, ages in _steps(sorted(used[symbol])).items():
            blocks.append(Block(Ratio(_one(symbol, years), _one(symbol)), ages, 0.5, 1))
    return _assembled(blocks, lives)


def _one(symbol: Symbol, years: int = 0) -> Form:
    return Form({(symbol, years): 1})


def _note(used: dict[Symbol, set[int]], blocks: list[Block]) -> None:
    for block in blocks:
        for symbol, years in (*block.ratio.above, *block.ratio.below):
            if symbol is not CONSTANT:
                used[symbol].update((block.ages + years).tolist())


def _steps(ages: list[int]) -> dict[int, Wholes]:
    """By the years to the next of `ages`, those of them that have such a step."""
    found = defaultdict(list)
    for age, later in pairwise(ages):
        found[later - age].append(age)
    return {years: np.array(each) for years, each in found.items()}


def _cells(
    population: Population,
    numbers: Mapping[Placement, Numbers],
    cells: Mapping[Placement, Wholes],
    conventions: Conventions,
) -> list[Block]:
    leeway, gap, blocks = conventions.leeway, population.base.placed.column.gap, []
    period = max(
        (each.column.duration + 1 for each in population.placements if each.column.select), default=0
    )
    period = max(period, *(each.column.duration for each in population.placements)) if period else 0
    groups: dict[tuple[object, ...], int] = {(0, 1, gap): 0}
    for index, placed in enumerate(population.placements):
        own, rate = numbers[placed], own_rate(placed)
        summed = frozenset(leeway.summed) if placed in leeway.routes else frozenset()
        setting = Setting(rate, placed.method, period, summed, index, conventions.cut_short)
        values, units = own.shown(placed, rate, population.origin)
        more = leeway.units.get(placed, np.zeros(len(own.ages)))
        key = (rate if placed.column.kind.discounted else 0, placed.column.moment, placed.column.gap)
        for column, positions in own.groups(placed, population.base.table):
            at = positions[cells[placed][positions] != NOBODY]
            ratio = ratio_of(
                replace(column, gap=None) if column.gap == gap else column,
                setting._replace(cause=index if column.kind.name.startswith("decrement") else 0),
            )
            if len(at):
                shown = values[at], units[at]
                blocks.append(
                    Block(
                        ratio,
                        own.ages[at],
                        *shown,
                        cells[placed][at],
                        more[at],
                        True,
                        groups.setdefault(key, len(groups)),
                    )
                )
    return blocks


def _sum(
    symbol: Symbol,
    ages: list[int],
    last: int,
    numbers: Mapping[Placement, Numbers],
    cells: Mapping[Placement, Wholes],
    conventions: Conventions,
    population: Population,
) -> list[Block]:
    """A sum falls by its first part; over several years, by at least its last part and at most its first."""
    name, v, blocks = symbol.name, symbol.v, []
    is_living = _PARTS[name] == "l"
    part = (
        Symbol("l", gap=symbol.gap)
        if is_living
        else symbol._replace(
            name=_PARTS[name], summed=symbol.summed and _PARTS[name] in conventions.leeway.summed
        )
    )
    if name == "R" and not part.summed and not conventions.cut_short:
        first = _one(Symbol("l", gap=symbol.gap)) - (1 - v) * _one(Symbol("N", v, symbol.gap))
    else:
        first = v * (_one(part) - _one(part, 1)) if name == "M" else _one(part)
    # Past the last row a table may be closed or go on, so nothing ties the sums there.
    for years, at in _steps(
        [age for age in ages if age <= last] + [age for age in ages if age > last][:1]
    ).items():
        fall = _one(symbol) - v**years * _one(symbol, years)
        if name == "T":
            inner = at[at < last]
            blocks.append(
                Block(
                    Ratio(fall - years * _one(part, years), years * (_one(part) - _one(part, years))),
                    inner,
                    0.5,
                    1,
                )
            )
            blocks.append(Block(Ratio(fall, _one(symbol)), at[at >= last], 0.5, 1))
        elif years > 1:
            most = sum(v**k for k in range(years))
            blocks += [Block(Ratio(fall, most * _one(part)), at, 0.5, 1)] if name in "NS" else []
        elif symbol.summed and name in conventions.leeway.summed:
            blocks.append(
                _added_up(Ratio(fall - first), at, conventions.leeway, name, numbers, cells, population)
            )
        else:
            blocks.append(Block(Ratio(fall - first), at, 0, 0))
    return [block for block in blocks if len(block.ages)]


def _added_up(
    ratio: Ratio,
    ages: Wholes,
    leeway: Leeway,
    name: str,
    numbers: Mapping[Placement, Numbers],
    cells: Mapping[Placement, Wholes],
    population: Population,
) -> Block:
    """Each step is a printed number, with its rounding. A slip in the addition is the sum's own cell's."""
    total, parts = leeway.summed[name]
    own, summed = numbers[parts], numbers[total]
    units = (
        (1 + 2 * leeway.units.get(parts, 0))
        * own.units
        / own.factors(parts.column, own_rate(parts), population.origin)
    )
    coarse = summed.units / summed.factors(total.column, own_rate(total), population.origin)
    units, coarse = np.interp(ages, own.ages, units), np.interp(ages, summed.ages, coarse)
    owners = dict(zip(summed.ages.tolist(), cells[total].tolist(), strict=True))
    return Block(
        ratio,
        ages,
        0,
        units + np.where(coarse > 2 * units, coarse, 0),
        np.array([owners.get(age, NOBODY) for age in ages.tolist()]),
    )


def _causes(used: Mapping[Symbol, set[int]]) -> list[Block]:
    causes = [symbol for symbol in used if symbol.name == "cause"]
    leaving = _one(Symbol("l")) - _one(Symbol("l"), 1)
    for symbol in causes:
        leaving -= _one(symbol)
    return (
        [Block(Ratio(leaving), np.array(sorted(set().union(*(used[each] for each in causes)))), 0, 0)]
        if causes
        else []
    )


def _years_lived(numbers: Mapping[Placement, Numbers], cells: Mapping[Placement, Wholes]) -> dict[int, int]:
    """By age, the cell of L."""
    found = (placed for placed in numbers if placed.column.kind.name == "years_lived")
    return {
        age: cell
        for placed in found
        for age, cell in zip(numbers[placed].ages.tolist(), cells[placed].tolist(), strict=True)
    }


def _even(
    rows: Mapping[int, tuple[int, float]], used: Mapping[Symbol, set[int]], owners: Mapping[int, int]
) -> list[Block]:
    """An L that was worked out wrongly, and carried into T, breaks these rows alone. So they are its own."""
    living, lived, blocks = Symbol("l"), Symbol("T"), []
    known = used.get(lived, set())
    for years in {width for width, _ in rows.values()}:
        ages = [age for age, (width, _) in rows.items() if width == years and {age, age + years} <= known]
        excess = _one(lived) - _one(lived, years) - years / 2 * (_one(living) + _one(living, years))
        if ages:
            blocks.append(
                Block(
                    Ratio(excess, _one(living)),
                    np.array(ages),
                    0,
                    np.array([2 * rows[age][1] for age in ages]),
                    np.array([owners.get(age, NOBODY) for age in ages]),
                )
            )
    return blocks


def _couples(used: Mapping[Symbol, set[int]], last: int, lives: Lives, population: Population) -> list[Block]:
    """The number of couples is a product of two l. It is linearised at `lives`, which must be
    nearly right."""
    single, blocks, base = Symbol("l"), [], population.base
    blur = np.abs(base.lives.living / base.lives.living[0] - 1).max(axis=0)
    for symbol in [each for each in used if each.name == "l" and each.gap is not None]:
        gap = symbol.gap or 0
        for age in sorted(
            age
            for age in used[symbol]
            if {age, age + gap} <= used.get(single, set()) and max(age, age + gap) <= last
        ):
            at = np.array([age, age + gap])
            if not base.known[base.lives.index(at)].all():
                continue
            (one, other), couples = (
                lives[single][0, lives.index(at)],
                lives[symbol][0, lives.index(at[:1])][0],
            )
            linear = couples / one * _one(single) + couples / other * _one(single, gap) - _one(symbol)
            error = _LINEARISED + 16 * blur[base.lives.index(at)].prod()
            blocks.append(Block(Ratio(linear), at[:1], couples, 2 * error * couples))
    return blocks


def _assembled(blocks: list[Block], lives: Lives) -> System:
    symbols, rows, keys, above, below = {CONSTANT: 0}, [], [], [], []
    starts = np.cumsum([0, *(len(block.ages) for block in blocks)])
    for block, start in zip(blocks, starts, strict=False):
        for term in dict.fromkeys([*block.ratio.above, *block.ratio.below]):
            symbol, years = term
            rows.append(start + np.arange(len(block.ages)))
            keys.append(
                symbols.setdefault(symbol, len(symbols)) * _SPAN
                + (0 * block.ages if symbol is CONSTANT else block.ages + years + _EARLIEST)
            )
            above.append(np.full(len(block.ages), block.ratio.above.get(term, 0.0)))
            below.append(np.full(len(block.ages), block.ratio.below.get(term, 0.0)))
    unknowns, columns = np.unique(np.concatenate([[0], *keys]), return_inverse=True)
    ages, guess = unknowns % _SPAN - _EARLIEST, np.ones(len(unknowns))
    for symbol, index in list(symbols.items())[1:]:
        own = unknowns // _SPAN == index
        guess[own] = lives[symbol._replace(part=None) if symbol.name == "l" else symbol][
            0, lives.index(ages[own])
        ]
    order = np.argsort(every := np.concatenate(rows), kind="stable")

    def column(name: str) -> np.ndarray:
        return np.concatenate([np.broadcast_to(getattr(block, name), len(block.ages)) for block in blocks])

    return System(
        every[order],
        columns[1:][order],
        np.concatenate(above)[order],
        np.concatenate(below)[order],
        column("values").astype(float),
        column("units").astype(float),
        column("leeway").astype(float),
        column("owners"),
        column("is_cell"),
        column("group"),
        guess,
        ages,
        unknowns // _SPAN == symbols.get(Symbol("l"), -1),
    )
