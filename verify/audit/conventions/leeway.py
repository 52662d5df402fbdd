"""Without a law: what the conventions that a table bears out allow its cells, beyond their own rounding."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from flint import arb

from verify.audit.cells.model import Entry, spaced
from verify.audit.conventions.routes import SYMBOLS, Lookup, Route, plain_columns, routes_to
from verify.audit.recognise.bases import compared_locally, own_rate
from verify.audit.recognise.populations import Population
from verify.audit.recognise.ranking import Placement
from verify.audit.truth.comparison import beside
from verify.audit.truth.consistency.numbers import Floats, Numbers
from verify.quantities.columns.cohorts import Age

ROUNDED_L = "l was rounded on the way"
NEARLY_ALL = 0.9
"""A route is believed if it gives this share of a column to the last digit. Rounding alone gives 3 in 4."""
_ROWS_ASKED = 40
_MATTERS = 0.25
"""In units: a row tells whether a route was taken only if the rounding of its inputs can move it so far."""
_ROUNDINGS = (0, -0.5, 0.5)
"""The middle of what rounding to the nearest, down and up does to a number."""
_NEIGHBOURS = 5
_ROUNDINGS_IN_A_SUM = 2
_OF_MORTALITY = ("death_probability", "survival", "central_rate", "separation_factor", "force_of_mortality")


@dataclass(frozen=True)
class Leeway:
    units: Mapping[Placement, Floats] = field(default_factory=dict)
    """For each of a column's `Numbers`."""
    causes: Mapping[Placement, str] = field(default_factory=dict)
    routes: Mapping[Placement, Route] = field(default_factory=dict)
    summed: Mapping[str, tuple[Placement, Placement]] = field(default_factory=dict)
    """By the symbol of a sum that was added up from printed numbers: its column, and that of its parts."""


def lookup_in(plain: Mapping[str, Placement], units: float = 0) -> Lookup:
    """The printed numbers, each widened by so many units."""

    def lookup(symbol: str, age: Age) -> arb:
        placed = plain[symbol]
        entry = placed.entries[placed.series.positions[age]]
        number = entry.interval(units) if units else entry.value
        return number / arb(10) ** placed.column.scale if placed.column.scale else number

    return lookup


def leeway_of(
    population: Population, numbers: Mapping[Placement, Numbers], everything: bool = False
) -> Leeway:
    """With `everything`, whatever rounding on the way could have done, be it borne out or not."""
    placements, plain = population.placements, plain_columns(population.placements)
    printed, rounded = lookup_in(plain), lookup_in(plain, 0.5)
    units, causes, routes, summed = (
        dict[Placement, Floats](),
        dict[Placement, str](),
        dict[Placement, Route](),
        {},
    )
    for placed in placements:
        for route in routes_to(placed.column, plain):
            if not (everything or _is_borne_out(route, placed, printed, rounded)):
                continue
            routes.setdefault(placed, route)
            causes.setdefault(placed, route.cause)
            # L is an unknown of its own, so whatever it was made from is already allowed for.
            if route.kind in ("survivors", "years_lived", "years_to_live"):
                continue
            if route.is_recursive:
                summed[SYMBOLS[route.kind]] = placed, plain[route.inputs[0]]
            else:
                entries = [placed.entries[j] for j in numbers[placed].indices]
                reach = np.nan_to_num(
                    [_reach(route, placed, entry, rounded) for entry in entries], posinf=1e300
                )
                units[placed] = np.maximum(units.get(placed, 0), reach)
    if everything or any({"l", "d"} & set(route.inputs) for route in routes.values()):
        for placed, more in _by_rounded_survivors(population, numbers, plain, everything).items():
            units[placed] = np.maximum(units.get(placed, 0), more)
            causes.setdefault(placed, ROUNDED_L)
    return Leeway(units, causes, routes, summed)


def _reach(route: Route, placed: Placement, entry: Entry, rounded: Lookup) -> float:
    """How far, in units, the rounding of its inputs can move the cell."""
    return beside(entry, route.value(rounded, placed, entry, own_rate(placed))).spread


def _is_borne_out(route: Route, placed: Placement, printed: Lookup, rounded: Lookup) -> bool:
    """Whether its results, rounded to the nearest or all one way, are the printed cells where that tells."""

    def worked_from(symbol: str, age: Age) -> arb:
        # Survivors may have been built up from q before that was rounded.
        return (rounded if route.kind == "survivors" and symbol == "q" else printed)(symbol, age)

    asked, misses, told = spaced(placed.entries, _ROWS_ASKED), dict.fromkeys(_ROUNDINGS, 0), 0
    for entry in (each for each in asked if each.whole):
        found = beside(entry, route.value(worked_from, placed, entry, own_rate(placed)))
        if found.spread < _MATTERS and (
            not found.rounds or _reach(route, placed, entry, rounded) >= _MATTERS
        ):
            told += 1
            for middle in _ROUNDINGS:
                misses[middle] += abs(found.off - middle) - found.spread > 0.5 + (-1e-6 if middle else 1e-6)
            if min(misses.values()) > max((1 - NEARLY_ALL) * len(asked), 1):
                return False
    return told > 1 and min(misses.values()) <= max((1 - NEARLY_ALL) * told, 1) < told - 1


def _by_rounded_survivors(
    population: Population,
    numbers: Mapping[Placement, Numbers],
    plain: Mapping[str, Placement],
    everything: bool,
) -> dict[Placement, Floats]:
    """Where l was rounded and worked on, the rates that it came from are a life or so away from its own."""
    base, counted = population.base, plain.get("l") or plain.get("d")
    if base.radix is None:
        return {}
    life = float(np.median(numbers[counted].units)) / counted.column.factor if counted else 1
    found = {}
    for placed in population.placements:
        column, own = placed.column, numbers[placed]
        living = (
            base.radix * base.lives.living[0, base.lives.index(own.ages + column.offset + column.duration)]
        )
        if column.kind.name in _OF_MORTALITY:
            dying = living - base.radix * base.lives.living[0, base.lives.index(own.ages + 1)]
            per_life = column.factor / (
                np.maximum(dying, 1e-9) if column.kind.name == "separation_factor" else living
            )
            found[placed] = life * per_life * (2 if column.kind.name == "central_rate" else 1) / own.units
        elif everything and not column.kind.counts_lives:
            # It may also rest on a sum of D or C as printed, in which a few roundings add up.
            parts = [plain[symbol] for symbol in "DC" if symbol in plain and column.kind.discounted]
            worth = [
                np.median(numbers[each].units) / own.factors(each.column, own_rate(each), population.origin)
                for each in parts
            ]
            lives = np.max(
                [np.full(len(living), life), *(_ROUNDINGS_IN_A_SUM * each for each in worth)], axis=0
            )
            found[placed] = lives / living * np.maximum(np.abs(own.values), column.factor) / own.units
    return found


def even_deaths(population: Population, numbers: Mapping[Placement, Numbers]) -> dict[int, tuple[int, float]]:
    """Where the rows around it show that L is the mean of two l: by age, the row's width and how closely.

    That is as a share of l, and no closer than the neighbours show. The first ages and the last row go free.
    """
    base, rows = population.base, dict[int, tuple[float, float]]()
    widths = {entry.age: entry.width for placed in population.placements[:2] for entry in placed.entries}
    for placed in population.placements:
        if (
            placed.column.kind.between_ages
            and not placed.method
            and placed.column.kind.name != "survivor_ratio"
        ):
            local = (
                compared_locally(base, placed, numbers[placed])
                if placed.column.gap == base.placed.column.gap
                else None
            )
            for age, miss, rounding, worth in (
                zip(
                    *(each.tolist() for each in (local.ages, local.misses, local.rounding, local.worth)),
                    strict=True,
                )
                if local
                else ()
            ):
                if 0 < rounding * worth < rows.get(age, (np.inf, 0))[0]:
                    rows[age] = rounding * worth, abs(miss) / rounding
    ages = sorted(rows)
    follows = [rows[age][1] <= 1 + 1e-6 for age in ages]
    if 2 * sum(follows) <= len(follows):
        return {}
    found, last = {}, len(ages) - 1 - follows[::-1].index(True)
    for index in range(max(follows.index(True), 1), last + 1):
        sides = (follows[max(index - _NEIGHBOURS, 1) : index], follows[index + 1 : index + 1 + _NEIGHBOURS])
        if _is_among(sides, follows[index]) and ages[index] in widths:
            living = base.lives.living[0, ages[index] - base.lives.first]
            found[ages[index]] = widths[ages[index]], 2 * rows[ages[index]][0] / living
    return found


def _is_among(sides: Sequence[Sequence[bool]], follows: bool) -> bool:
    """A row that departs is bound only between stretches that do not; else the method may have changed."""
    return follows or all(2 * sum(side) > len(side) for side in sides)
