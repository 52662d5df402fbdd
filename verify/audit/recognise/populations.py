"""Without a law: which columns of a table speak of the same lives, and what each of them is."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, partial
from itertools import combinations

import numpy as np

from verify.audit.cells.coordinates import rates_in
from verify.audit.cells.model import Series, Table
from verify.audit.recognise.bases import Base, Local, base_of, compared_locally
from verify.audit.recognise.interest import rate_implied
from verify.audit.recognise.proposals import Proposal, grid_columns, over_interval, unmarked, usual_columns
from verify.audit.recognise.ranking import EVIDENCE, UNHEADED_SHARE, Placement, best
from verify.audit.spec import Spec
from verify.audit.truth.consistency.forms import LINEAR_METHODS, is_linear
from verify.audit.truth.consistency.numbers import Numbers
from verify.quantities.columns import KINDS, Column

_RATES = ("death_probability", "survival")
_BASES = ("survivors", *_RATES, "D", "central_rate", "assurance", "annuity_due", "annuity_immediate")
"""The kinds from which the number living can be read, the surest first."""
_TELLING_RATES = ("D", "annuity_due", "assurance", "annuity_immediate", "N", "M")
_NEAREST_BASES = 6
_MOST_GUESSES = 8
"""So many columns without a heading are tried in vain as a base, each with the columns nearest to it."""
_MOST_CAUSES = 6
_USUAL_SCALES = (0, 2, 3, 4, 5, 6)
_FORCES = ("three-point", "five-point")
_CUSTOMARY_RATE = Fraction(1, 10_000)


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
        self._table, self._given = table, spec.rate
        self._assumed = [spec.assumption] if spec.assumption in LINEAR_METHODS else None
        self._rates = rates_in(table.raw.title) if spec.rate is None else [spec.rate]
        self._origins: dict[Series, int] = {}
        self._numbers = cache(Numbers.of)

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
        unnamed = [said for said in proposals if said.source in ("words", "nothing")]
        falling = [said for said in unnamed if _falls(self._numbers(said.series))]
        # The number living mostly starts from a round radix.
        falling.sort(key=lambda said: len(str(said.series.entries[0].whole).rstrip("0")))
        round_ones = [said for said in falling if len(str(said.series.entries[0].whole).rstrip("0")) == 1]
        yield [Placement(said, Column(KINDS["survivors"])) for said in round_ones]
        for said in falling[:_MOST_GUESSES]:
            if said not in round_ones:
                yield [Placement(said, Column(KINDS["survivors"]))]
            if self._rates:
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
        built = [pair for each in candidates if (pair := self._base(each, others))]
        bases = [base for base, _ in built]
        members: list[dict[object, Placement]] = [{_key(base.placed): base.placed} for base in bases]
        left = []
        for said in sorted(
            others,
            key=lambda said: (not said.columns, not any(c.kind.counts_lives for c in said.columns[:1])),
        ):
            leader, home = None, 0
            for index in sorted(range(len(bases)), key=lambda j: self._distance(bases[j], said))[
                :_NEAREST_BASES
            ]:
                found = self._placed(bases[index], said, built[index][1], set(members[index]))
                if found and (leader is None or _merit(found) > _merit(leader)):
                    leader, home = found, index
                if found and found.agreement.is_perfect and _merit(found) == found.agreement.score:
                    break
            if leader is None:
                left.append(said)
                continue
            members[home][_key(leader)] = leader
            if (
                bases[home].radix is None
                and leader.column.kind.counts_lives
                and (local := self._local(bases[home], leader))
            ):
                bases[home] = replace(bases[home], radix=local.radix)
        found_all = []
        for base, (_, is_open), own in zip(bases, built, members, strict=True):
            placements = (*own.values(), *(self._causes(base, left) if len(bases) == 1 else ()))
            origin = next(
                (self._origins[each.series] for each in placements if each.series in self._origins), 0
            )
            found_all.append(Population(base, placements, origin, is_open))
        return found_all

    def _distance(self, base: Base, said: Proposal) -> tuple[bool, int]:
        parts = self._table.raw.heading_rows
        ours, theirs = base.placed.series.index, said.series.index
        return parts[ours][:-1] != parts[theirs][:-1], abs(ours - theirs)

    def _base(self, placed: Placement, others: Sequence[Proposal]) -> tuple[Base, bool] | None:
        """A discounted base needs a rate, which the other columns imply if nothing gives it."""
        numbers = self._numbers(placed.series)
        if not placed.column.kind.discounted:
            base = base_of(self._table, placed, numbers)
            return (base, False) if base else None
        variants = [placed]
        if not placed.column.kind.counts_lives:
            timed = replace(placed, column=replace(placed.column, frequency=math.inf))
            variants += [replace(timed, method=name) for name in self._assumed or LINEAR_METHODS]
        found = [
            base
            for each in variants
            for rate in self._rates_for(each, others)
            if (base := base_of(self._table, replace(each, rate=rate), numbers))
        ]
        if found:
            return min(
                found, key=lambda base: self._unlikeliness(base, others) if len(found) > 1 else ()
            ), False
        base = (
            base_of(self._table, replace(placed, rate=Fraction(0)), numbers)
            if placed.column.kind.counts_lives
            else None
        )
        return (base, True) if base else None

    def _unlikeliness(self, base: Base, others: Sequence[Proposal]) -> tuple[object, ...]:
        placed = sum(self._placed(base, said, False, {_key(base.placed)}) is not None for said in others[:4])
        return -placed, ((base.placed.rate or 0) / _CUSTOMARY_RATE).denominator != 1, base.faults

    def _rates_for(self, placed: Placement, others: Sequence[Proposal]) -> list[Fraction]:
        if placed.series.at.interest is not None or self._rates:
            return self._rates if placed.series.at.interest is None else [placed.series.at.interest]
        numbers = self._numbers(placed.series)
        for said in others[:_NEAREST_BASES]:
            for column in (column for column in said.columns if column.kind.discounted and is_linear(column)):
                if "frequency" in column.kind.takes and not placed.column.kind.counts_lives:
                    column = replace(column, frequency=placed.column.frequency)
                other = Placement(said, column, method=placed.method)

                def at_rate(rate: Fraction, other: Placement = other) -> Local | None:
                    base = base_of(self._table, replace(placed, rate=rate), numbers)
                    return self._local(base, replace(other, rate=rate)) if base else None

                if (found := rate_implied(at_rate)) and _shows_its_rate(found) and found.rate is not None:
                    return [found.rate]
        return []

    def _local(self, base: Base, placed: Placement) -> Local | None:
        numbers = self._numbers(placed.series)
        found = compared_locally(base, placed, numbers)
        first = int(self._table.span[0])
        is_counted = placed.column.kind.counts_lives and placed.column.kind.discounted
        if (
            is_counted
            and first
            and found
            and base.is_count
            and not found.placed.agreement.bears_out_a_heading
        ):
            other = (
                compared_locally(base, placed, numbers, first)
                if not base.placed.column.kind.discounted
                else None
            )
            if other and other.placed.agreement.bears_out_a_heading:
                self._origins[placed.series] = first
                return other
        return found

    def _at_rate(self, base: Base, placed: Placement, rate: Fraction) -> Local | None:
        return self._local(base, replace(placed, rate=rate))

    def _placed(self, base: Base, said: Proposal, is_open: bool, taken: set[object]) -> Placement | None:
        """The reading of the heading that the numbers bear out; failing that, what they alone say."""
        ours, theirs = base.placed.series.at, said.series.at
        if (ours.year, ours.duration) != (theirs.year, theirs.duration):
            return None
        gap = base.placed.column.gap
        named = [
            column
            for column in said.columns
            if is_linear(column) and (gap is None or column.gap in (None, gap))
        ]
        named = [replace(column, gap=gap) if gap is not None else column for column in named]
        if named and named[0].select and not named[0].kind.discounted and said.source != "words":
            # Select lives are not the base's, so only the table as a whole can bear the heading out.
            return Placement(said, named[0]) if _key(Placement(said, named[0])) not in taken else None
        searches = [named] if said.source == "stated" else [named, [*named, *unmarked(named, select=False)]]
        if said.source != "stated":
            at = said.series.at
            usual = (
                usual_columns(self._table.width)
                if at.term is None and at.second_age is None
                else grid_columns(at.term is not None, False, False)
            )
            searches.append(
                [
                    replace(c, gap=gap) if gap is not None else c
                    for c in usual
                    if is_linear(c) and not c.select
                ]
            )
        leader = None
        for index, columns in enumerate(searches):
            is_guess = said.source != "stated" and index == len(searches) - 1
            columns = [each for each in columns if _key(Placement(said, each)) not in taken]
            found = self._best(base, said, columns, is_open, is_guess)
            if found and (_needs_no_heading(found) if is_guess else found.agreement.bears_out_a_heading):
                leader = found if leader is None or found.agreement.share > leader.agreement.share else leader
                if leader.agreement.share >= UNHEADED_SHARE:
                    break
        return leader

    def _best(
        self, base: Base, said: Proposal, columns: Sequence[Column], is_open: bool, is_guess: bool
    ) -> Placement | None:
        own = said.series.at.interest
        rates = (
            [own]
            if own is not None
            else [base.placed.rate]
            if base.placed.column.kind.discounted
            else self._rates
        )

        def rated(placed: Placement) -> Placement:
            local = self._local(base, placed)
            return local.placed if local else placed

        def variants(column: Column, rates: Sequence[Fraction | None]) -> Iterator[Placement]:
            timed = column.frequency != 1
            methods = (
                (self._assumed or LINEAR_METHODS)
                if timed
                else _FORCES
                if column.kind.name == "force_of_mortality"
                else [None]
            )
            for rate in rates if column.kind.discounted else [None]:
                for method in sorted(methods, key=lambda name: name != base.placed.method):
                    yield (found := rated(Placement(said, column, rate, method)))
                    if found.agreement.digits < 1:
                        break

        found = best((each for column in columns for each in variants(column, rates)), lambda placed: placed)
        if (
            (found and found.agreement.share >= UNHEADED_SHARE)
            or own is not None
            or base.placed.column.kind.discounted
        ):
            return found
        for column in columns:
            if column.kind.discounted and (
                not is_guess
                or (column.kind.name in _TELLING_RATES and column == Column(column.kind) and not self._rates)
            ):
                for method in [None] if column.frequency == 1 else self._assumed or LINEAR_METHODS:
                    implied = rate_implied(
                        partial(self._at_rate, base, Placement(said, column, method=method))
                    )
                    is_better = implied and (
                        found is None or implied.agreement.score > found.agreement.score + 0.3
                    )
                    if implied and is_better and _shows_its_rate(implied) and (implied.rate or not is_guess):
                        found = implied
                    if found and found.agreement.is_perfect:
                        break
        if found and found.rate is not None and found.rate not in self._rates and _shows_its_rate(found):
            self._rates = [*self._rates, found.rate]
        return found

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


def _key(placed: Placement) -> object:
    """A population has each quantity once: a second column of it is another population's."""
    return replace(placed.column, scale=0), placed.series.at


def _merit(placed: Placement) -> float:
    """Between two bases that a column fits alike, that for which it needs no scale is its own."""
    declared = {each.scale for each in placed.proposal.columns} or {0}
    return placed.agreement.score - (0 if placed.column.scale in declared else 0.1)


def _is_plain(column: Column, table: Table) -> bool:
    term = table.width if column.kind.term == "a year" and table.width > 1 else None
    return column.gap in (None, 0) and column == Column(
        column.kind, term, gap=column.gap, duration=column.duration, scale=column.scale
    )


def _falls(numbers: Numbers) -> bool:
    steps = np.diff(numbers.values)
    return bool(numbers.values[0] > 0 and np.mean(steps <= 0) >= 0.9 and np.mean(steps < 0) >= 0.5)


def _needs_no_heading(placed: Placement) -> bool:
    return placed.agreement.is_beyond_chance and placed.column.scale in _USUAL_SCALES


def _shows_its_rate(placed: Placement) -> bool:
    return placed.agreement.bears_out_a_heading and placed.agreement.is_beyond_chance


def _is_telling(population: Population) -> bool:
    """Two columns that add up to 1 are not thereby q and p."""
    placements = population.placements
    return bool(placements[0].proposal.columns) or any(
        each.column.kind.name not in _RATES for each in placements
    )
