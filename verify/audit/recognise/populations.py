"""Without a law: which columns of a table speak of the same lives, and what each of them is."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, partial
from itertools import combinations

import numpy as np

from verify.audit.cells.coordinates import coordinate, is_bare
from verify.audit.cells.model import Series, Table
from verify.audit.recognise.bases import Base, Local, base_of
from verify.audit.recognise.interest import rate_implied
from verify.audit.recognise.matching import CUSTOMARY_RATE, Group, Matcher, quantity_of, shows_its_rate
from verify.audit.recognise.proposals import Proposal, over_interval
from verify.audit.recognise.ranking import (
    CLEARLY_BETTER,
    EVIDENCE,
    UNHEADED_SHARE,
    Placement,
    round_rates,
)
from verify.audit.spec import Spec
from verify.audit.truth.consistency.forms import LINEAR_METHODS, is_linear
from verify.audit.truth.consistency.numbers import Numbers
from verify.quantities.columns import KINDS, Column

_RATES = ("death_probability", "survival")
_BASES = ("survivors", *_RATES, "D", "central_rate", "assurance", "annuity_due", "annuity_immediate")
"""The kinds from which the number living can be read, the surest first."""
_SUMS = ("N", "S", "M", "R")
_COMMUTATION = ("D", "C", *_SUMS)
_NEAREST_BASES = 6
_MOST_GUESSES = 8
"""So many columns without a heading are tried in vain as a base, each with the columns nearest to it."""
_MOST_CAUSES = 6


@dataclass(frozen=True)
class Population:
    base: Base
    placements: tuple[Placement, ...]
    """The base's own comes first."""
    origin: int = 0
    """The age to which D is discounted."""
    is_rate_open: bool = False
    """Whether its columns hold together at any rate, so that 0% stands in for one."""

    @property
    def rate(self) -> Fraction | None:
        rates = (
            each.rate for each in self.placements if each.column.kind.discounted and not self.is_rate_open
        )
        return next(rates, None)


def populations(table: Table, spec: Spec, proposals: Sequence[Proposal]) -> list[Population]:
    """Those with several columns, and then the columns that could be a base and stand alone."""
    with np.errstate(all="ignore"):
        return _Finder(table, spec).populations(proposals)


class _Finder:
    def __init__(self, table: Table, spec: Spec) -> None:
        self._table = table
        self._matcher = Matcher(table, spec)
        self._stated = tuple(self._matcher.rates)
        self._numbers, self._words = self._matcher.numbers, cache(self._words_in)

    def populations(self, proposals: Sequence[Proposal]) -> list[Population]:
        free = [said for said in proposals if len(self._numbers(said.series).ages) > 1]
        found, alone = list[Population](), dict[Series, Population]()
        for candidates in self._candidates(free):
            bases = [each for each in candidates if each.proposal in free]
            others = [said for said in free if all(said is not each.proposal for each in bases)]
            for population in self._gathered(bases, others) if bases else ():
                if len(population.placements) > 1 and _is_telling(population):
                    found.append(population)
                    free = [
                        said for said in free if all(said is not p.proposal for p in population.placements)
                    ]
                elif population.base.placed.proposal.columns:
                    alone.setdefault(
                        population.base.placed.series,
                        replace(population, placements=population.placements[:1]),
                    )
        return found + [alone[said.series] for said in free if said.series in alone]

    def _candidates(self, proposals: Sequence[Proposal]) -> Iterator[list[Placement]]:
        """Columns that may be bases, in groups of one kind: by their headings, and then by their shape."""
        # Among commutation columns a sum is no count of lives, though it falls by its summand as l by d.
        if sum(_is_headed(said, _COMMUTATION) for said in proposals) > 1:
            proposals = [said for said in proposals if not _is_headed(said, _SUMS)]
        for depth in (1, None):
            for name in _BASES if depth else _BASES[:1]:
                named = (
                    (said, [c for c in said.columns[:depth] if c.kind.name == name]) for said in proposals
                )
                group = [
                    (said, [c for c in self._spanning(columns) if _is_plain(c, self._table)])
                    for said, columns in named
                ]
                yield [self._scaled(Placement(said, columns[0])) for said, columns in group if columns]
        unnamed = [
            said for said in proposals if said.source in ("words", "nothing") and said.is_worth_a_search
        ]
        # A heading that only gives a coordinate is that of a grid, whose columns are all of one kind.
        unnamed = [
            said
            for said in unnamed
            if not any(map(_is_coordinate, self._table.raw.heading_rows[said.series.index][-1:]))
        ]
        falling = [said for said in unnamed if _falls(self._numbers(said.series))]
        # The number living mostly starts from a round radix.
        falling.sort(key=lambda said: len(str(said.series.entries[0].whole).rstrip("0")))
        round_ones = [said for said in falling if len(str(said.series.entries[0].whole).rstrip("0")) == 1]
        yield [Placement(said, Column(KINDS["survivors"])) for said in round_ones]
        for said in falling[:_MOST_GUESSES]:
            if said not in round_ones:
                yield [Placement(said, Column(KINDS["survivors"]))]
            if self._matcher.rates:
                yield [Placement(said, Column(KINDS["D"]))]
        rates = [
            said
            for said in unnamed
            if not said.columns and 0 < np.median(self._numbers(said.series).values) < 0.5
        ]
        for said in rates[:_MOST_GUESSES]:
            yield [Placement(said, over_interval(Column(KINDS["death_probability"]), self._table.width))]

    def _spanning(self, columns: Sequence[Column]) -> list[Column]:
        return [over_interval(column, self._table.width) for column in columns]

    def _scaled(self, placed: Placement) -> Placement:
        """Chances that mostly pass 1 are at a scale that their heading does not give."""
        if placed.column.kind.name not in _RATES:
            return placed
        high = np.quantile(self._numbers(placed.series).values, 0.75) / placed.column.factor
        power = next((power for power in (0, 3, 5, 6) if high <= 10**power), 0)
        return replace(placed, column=replace(placed.column, scale=placed.column.scale + power))

    def _gathered(self, candidates: Sequence[Placement], others: Sequence[Proposal]) -> list[Population]:
        """Each of the others goes to the base that it agrees with best, if it agrees with any."""
        groups = [group for each in candidates if (group := self._group(each, others))]
        # Of two columns headed alike, such as LX, one may be another function of the same lives.
        for group in groups[::-1]:
            leader = self._leader(
                group.base.placed.proposal, [each for each in groups if each is not group], 0
            )
            if leader and leader[0].agreement.share >= UNHEADED_SHARE:
                self._join(*leader)
                groups.remove(group)
        # A column that counts lives comes first, since it gives the radix for the rest.
        ranked = sorted(
            others,
            key=lambda said: (not said.columns, not any(c.kind.counts_lives for c in said.columns[:1])),
        )
        left, leaders = list(ranked), dict[Proposal, tuple[Placement, Group]]()
        for search in range(3):
            for said in list(left):
                leader = self._leader(said, groups, search, leaders.pop(said, None))
                if leader and (search == 2 or _is_settled(leader[0], search)):
                    self._join(*leader)
                    left.remove(said)
                elif leader:
                    leaders[said] = leader
        found = []
        for group in groups:
            self._refine_rate(group)
            placements = (
                *group.members.values(),
                *(self._causes(group.base, left) if len(groups) == 1 else ()),
            )
            origin = next(
                (
                    self._matcher.origins[each.series]
                    for each in placements
                    if each.series in self._matcher.origins
                ),
                0,
            )
            found.append(Population(group.base, placements, origin, group.is_rate_open))
        return found

    def _refine_rate(self, group: Group) -> None:
        """The first column to imply a rate need not be the most precise. The rate is that which
        suits all best."""
        rate = next((each.rate for each in group.members.values() if each.rate is not None), None)
        sharing = {
            key: each
            for key, each in group.members.items()
            if each.rate == rate and each.series.at.interest is None
        }
        if (
            rate is None
            or rate in self._stated
            or len(sharing) < 2
            or group.base.placed.column.kind.discounted
        ):
            return
        implied = (
            rate_implied(partial(self._matcher.at_rate, group.base, each))
            for each in list(sharing.values())[-3:]
        )
        others = [rate, *(each.rate for each in implied if each and each.rate is not None)]
        trials = {}
        for trial in sorted({*others, *round_rates(float(rate))}, key=lambda each: (each.denominator, each)):
            found = {key: self._matcher.at_rate(group.base, each, trial) for key, each in sharing.items()}
            if all(found.values()):
                trials[trial] = {key: local.placed for key, local in found.items() if local}
        scores = {
            trial: sum(each.agreement.score for each in found.values()) for trial, found in trials.items()
        }
        near = [
            trial for trial in trials if scores[trial] >= max(scores.values()) - CLEARLY_BETTER * len(sharing)
        ]
        if near and near[0] != rate:
            group.members |= {key: replace(each, rivals=()) for key, each in trials[near[0]].items()}

    def _leader(
        self,
        said: Proposal,
        groups: Sequence[Group],
        search: int,
        leader: tuple[Placement, Group] | None = None,
    ) -> tuple[Placement, Group] | None:
        """The best placement of a column in any group, given that of the earlier searches."""
        leader = leader if leader and quantity_of(leader[0]) not in leader[1].members else None
        is_asked = search == 0 or (said.is_worth_a_search and (search == 1 or said.source != "stated"))
        for group in self._akin(said, groups) if is_asked else ():
            found = self._matcher.placed(group, said, search)
            if found and (
                leader is None or _merit(found) > _merit(leader[0]) + (CLEARLY_BETTER if search else 0)
            ):
                leader = found, group
            if found and found.agreement.is_perfect and _merit(found) == found.agreement.score:
                break
        return leader

    def _join(self, placed: Placement, group: Group) -> None:
        group.members[quantity_of(placed)] = placed
        if (
            group.base.radix is None
            and placed.column.kind.counts_lives
            and (local := self._matcher.local(group.base, placed))
        ):
            group.base = replace(group.base, radix=local.radix)
        if placed.rate is not None and placed.rate not in self._matcher.rates and shows_its_rate(placed):
            self._matcher.rates = [*self._matcher.rates, placed.rate]

    def _akin(self, said: Proposal, groups: Sequence[Group]) -> list[Group]:
        """The nearest groups; or only those whose base shares with the column a word that others
        lack, as `Males`."""
        ours, index = self._words(said.series), said.series.index
        shared = [len(ours & self._words(group.base.placed.series)) for group in groups]
        named = [
            group for group, count in zip(groups, shared, strict=True) if count == max(shared, default=0)
        ]
        # Of two that are as near, that on the left: l comes before what is made from it.
        return sorted(named, key=lambda group: abs(group.base.placed.series.index + 1.5 - index))[
            :_NEAREST_BASES
        ]

    def _words_in(self, series: Series) -> frozenset[str]:
        return frozenset(
            re.findall(r"[^\W_]+", " ".join(self._table.raw.heading_rows[series.index]).casefold())
        ) - {"x", "n", "1"}

    def _group(self, placed: Placement, others: Sequence[Proposal]) -> "Group | None":
        """A discounted base needs a rate, which the other columns imply if nothing gives it."""
        numbers = self._numbers(placed.series)
        if not placed.column.kind.discounted:
            base = base_of(self._table, placed, numbers)
            return Group.of(base) if base else None
        variants = [placed]
        if not placed.column.kind.counts_lives:
            timed = replace(placed, column=replace(placed.column, frequency=math.inf))
            variants += [replace(timed, method=name) for name in self._matcher.assumed or LINEAR_METHODS]
        found = [
            base
            for each in variants
            for rate in self._rates_for(each, others)
            if (base := base_of(self._table, replace(each, rate=rate), numbers))
        ]
        if found:
            return Group.of(
                min(found, key=lambda base: self._unlikeliness(base, others) if len(found) > 1 else ())
            )
        base = (
            base_of(self._table, replace(placed, rate=Fraction(0)), numbers)
            if placed.column.kind.counts_lives
            else None
        )
        return Group.of(base, is_rate_open=True) if base else None

    def _unlikeliness(self, base: Base, others: Sequence[Proposal]) -> tuple[object, ...]:
        placed = sum(
            any(self._matcher.placed(Group.of(base), said, search) for search in (0, 1))
            for said in others[:4]
        )
        return -placed, ((base.placed.rate or 0) / CUSTOMARY_RATE).denominator != 1, base.faults

    def _rates_for(self, placed: Placement, others: Sequence[Proposal]) -> list[Fraction]:
        if placed.series.at.interest is not None or self._matcher.rates:
            return self._matcher.rates if placed.series.at.interest is None else [placed.series.at.interest]
        numbers = self._numbers(placed.series)
        for said in others[:_NEAREST_BASES]:
            for column in (column for column in said.columns if column.kind.discounted and is_linear(column)):
                if "frequency" in column.kind.takes and not placed.column.kind.counts_lives:
                    column = replace(column, frequency=placed.column.frequency)
                other = Placement(said, column, method=placed.method)

                def at_rate(rate: Fraction, other: Placement = other) -> Local | None:
                    base = base_of(self._table, replace(placed, rate=rate), numbers)
                    return self._matcher.local(base, replace(other, rate=rate)) if base else None

                if (found := rate_implied(at_rate)) and shows_its_rate(found) and found.rate is not None:
                    return [found.rate]
        return []

    def _causes(self, base: Base, left: Sequence[Proposal]) -> list[Placement]:
        """Columns that together, and none alone, make up those who leave."""
        if base.placed.column != Column(KINDS["survivors"]) or not 1 < len(left) <= 2 * _MOST_CAUSES:
            return []
        own = self._numbers(base.placed.series)
        ages = own.ages[:-1][np.diff(own.ages) == 1]
        if len(ages) < 2:
            return []
        rows = {
            said: self._numbers(said.series)
            for said in left
            if said.source != "stated" or said.columns[0].kind.name.startswith("decrement")
        }
        shown = {
            said: [
                np.bincount(n.ages, each, minlength=own.ages[-1] + 1)[ages] for each in (n.values, n.units)
            ]
            for said, n in rows.items()
        }
        living, units = (np.bincount(own.ages, each) for each in (own.values, own.units))
        leaving = living[ages] - living[ages + 1]
        for name, each in (("decrement", 1), ("decrement_rate", living[ages])):
            small = [
                said
                for said in rows
                if np.mean(shown[said][0] * each <= leaving + 2 * units[ages]) >= UNHEADED_SHARE
            ]
            for size in range(min(len(small), _MOST_CAUSES), 1, -1):
                for causes in combinations(small, size):
                    total, rounding = (sum(shown[said][j] for said in causes) * each for j in (0, 1))
                    fits = np.abs(total - leaving) <= rounding + 2 * units[ages]
                    news = np.log10(np.maximum(leaving / (rounding + 2 * units[ages]), 1))
                    if fits.mean() >= UNHEADED_SHARE and news[fits].sum() >= EVIDENCE:
                        return [Placement(said, Column(KINDS[name])) for said in causes]
        return []


def _is_settled(placed: Placement, search: int) -> bool:
    """A loose fit, such as any number near 1/2 gives as a(x), must wait until rates of interest
    were tried."""
    may_wait = (
        search == 0
        and not placed.agreement.is_beyond_chance
        and any(c.kind.discounted for c in placed.proposal.columns)
    )
    return placed.column.select or (placed.agreement.share >= UNHEADED_SHARE and not may_wait)


def _merit(placed: Placement) -> float:
    """Between two bases that a column fits alike, that for which it needs no scale is its own."""
    declared = {each.scale for each in placed.proposal.columns} or {0}
    return placed.agreement.score - (0 if placed.column.scale in declared else 0.1)


def _is_headed(said: Proposal, names: Sequence[str]) -> bool:
    return any(column.kind.name in names for column in said.columns[:1])


def _is_plain(column: Column, table: Table) -> bool:
    term = table.width if column.kind.term == "a year" and table.width > 1 else None
    return column.gap in (None, 0) and column == Column(
        column.kind, term, gap=column.gap, duration=column.duration, scale=column.scale
    )


def _is_coordinate(heading: str) -> bool:
    return is_bare(heading.rstrip("% ")) or coordinate("year", heading) is not None


def _falls(numbers: Numbers) -> bool:
    steps = np.diff(numbers.values)
    return bool(numbers.values[0] > 0 and np.mean(steps <= 0) >= 0.9 and np.mean(steps < 0) >= 0.5)


def _is_telling(population: Population) -> bool:
    """Two columns that add up to 1 are not thereby q and p, nor is any column's sum thereby N."""
    placements = population.placements
    if population.is_rate_open and all(
        each.proposal.source == "symbol" and not each.is_named for each in placements[1:]
    ):
        return False
    return placements[0].is_named or any(each.column.kind.name not in _RATES for each in placements)
