"""Without a law: the best reading of one column, set against the base of a population."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, partial

from verify.audit.cells.coordinates import rates_in
from verify.audit.cells.model import Series, Table
from verify.audit.recognise.bases import Base, Local, compared_locally, is_near
from verify.audit.recognise.interest import rate_implied
from verify.audit.recognise.proposals import Proposal, grid_columns, unmarked, usual_columns
from verify.audit.recognise.ranking import (
    UNHEADED_SHARE,
    Placement,
    best,
)
from verify.audit.spec import Spec
from verify.audit.truth.consistency.forms import CONSTANT_FORCE, LINEAR_METHODS, is_linear
from verify.audit.truth.consistency.numbers import Numbers
from verify.quantities.columns import Column

_TELLING_RATES = ("D", "annuity_due", "assurance", "annuity_immediate", "N", "M")
_WORTH_A_RATE = 0.3
"""In digits a cell: a rate that is free to fit must do so much better than a reading that needs none."""
_USUAL_SCALES = (0, 2, 3, 4, 5, 6)
_OTHER_METHODS: dict[str, list[str | None]] = {
    "force_of_mortality": ["three-point", "five-point", CONSTANT_FORCE],
    "central_rate": [None, CONSTANT_FORCE],
}
CUSTOMARY_RATE = Fraction(1, 10_000)


@dataclass(eq=False)
class Group:
    """A population while its columns are being gathered."""

    base: Base
    members: dict[object, Placement]
    is_rate_open: bool

    @classmethod
    def of(cls, base: Base, is_rate_open: bool = False) -> "Group":
        return cls(base, {quantity_of(base.placed): base.placed}, is_rate_open)


class Matcher:
    def __init__(self, table: Table, spec: Spec) -> None:
        self._table = table
        self.assumed = [spec.assumption] if spec.assumption in LINEAR_METHODS else None
        self.rates = rates_in(table.raw.title) if spec.rate is None else [spec.rate]
        """Those that are stated, and then those that columns have shown."""
        self.origins: dict[Series, int] = {}
        """The age to which a column is discounted, if that is not birth."""
        self.numbers = cache(Numbers.of)

    def local(self, base: Base, placed: Placement) -> Local | None:
        numbers = self.numbers(placed.series)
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
                self.origins[placed.series] = first
                return other
        return found

    def at_rate(self, base: Base, placed: Placement, rate: Fraction) -> Local | None:
        return self.local(base, replace(placed, rate=rate))

    def placed(self, group: Group, said: Proposal, search: int) -> Placement | None:
        """Search 0 tries the heading's readings; 1 those at other rates and frequencies; 2 any
        usual column."""
        base, at = group.base, said.series.at
        if (base.placed.series.at.year, base.placed.series.at.duration) != (at.year, at.duration):
            return None
        columns: Sequence[Column] = said.columns
        if search == 1 and said.source != "stated":
            columns = [*columns, *unmarked(columns, select=False)]
        elif search == 2:
            is_plain = at.term is None and at.second_age is None
            columns = (
                usual_columns(self._table.width)
                if is_plain
                else grid_columns(at.term is not None, False, False)
            )
        gap = base.placed.column.gap
        columns = [
            each if gap is None else replace(each, gap=gap)
            for each in columns
            if gap is None or each.gap in (None, gap)
        ]
        columns = [
            each
            for each in columns
            if is_linear(each) and quantity_of(Placement(said, each)) not in group.members
        ]
        if any(each.column.kind.between_ages for each in group.members.values()):
            # Beside L or T, an expectation of life is the complete one unless its numbers say otherwise.
            columns = sorted(columns, key=lambda each: each.kind.name == "curtate_expectancy")
        if search == 0 and columns and columns[0].select and not columns[0].kind.discounted:
            # Select lives are not the base's, so only the table as a whole can bear the heading out.
            return Placement(said, columns[0])
        found = best(self._at_known_rates(base, said, columns, search == 2), lambda placed: placed)
        may_imply = search and at.interest is None and not base.placed.column.kind.discounted
        may_imply = may_imply and (search == 1 or base.is_count or bool(base.placed.proposal.columns))
        if may_imply and not (found and found.agreement.share >= UNHEADED_SHARE):
            found = self._at_implied_rates(base, said, columns, search == 2, found)
        is_borne_out = found and (
            _needs_no_heading(found, base) if search == 2 else found.agreement.bears_out_a_heading
        )
        return found if is_borne_out else None

    def _methods(self, base: Base, column: Column) -> Sequence[str | None]:
        if column.frequency != 1:
            return sorted(self.assumed or LINEAR_METHODS, key=lambda name: name != base.placed.method)
        return _OTHER_METHODS.get(column.kind.name, [None])

    def _at_known_rates(
        self, base: Base, said: Proposal, columns: Sequence[Column], is_guess: bool
    ) -> Iterator[Placement]:
        own, numbers = said.series.at.interest, self.numbers(said.series)
        rates = (
            [own]
            if own is not None
            else [base.placed.rate]
            if base.placed.column.kind.discounted
            else self.rates
        )
        for column in columns:
            for rate in rates if column.kind.discounted else [None]:
                if is_guess and not is_near(base, Placement(said, column, rate), numbers):
                    continue
                for method in self._methods(base, column):
                    local = self.local(base, Placement(said, column, rate, method))
                    if local:
                        yield local.placed
                    if not local or local.placed.agreement.digits < 1:
                        break

    def _at_implied_rates(
        self, base: Base, said: Proposal, columns: Sequence[Column], is_guess: bool, leader: Placement | None
    ) -> Placement | None:
        if is_guess:
            columns = [
                each
                for each in columns
                if each == Column(each.kind) and each.kind.name in _TELLING_RATES and not self.rates
            ]
        for column in (each for each in columns if each.kind.discounted):
            for method in self._methods(base, column):
                found = rate_implied(partial(self.at_rate, base, Placement(said, column, method=method)))
                if not found or found.agreement.digits < 1:
                    break
                is_better = leader is None or found.agreement.score > leader.agreement.score + _WORTH_A_RATE
                if is_better and shows_its_rate(found) and (found.rate or not is_guess):
                    leader = found
                if leader and leader.agreement.is_perfect and (leader.rate or 0) % CUSTOMARY_RATE == 0:
                    return leader
        return leader


def quantity_of(placed: Placement) -> object:
    """A population has each quantity once: a second column of it is another population's."""
    return replace(placed.column, scale=0), placed.series.at


def _needs_no_heading(placed: Placement, base: Base) -> bool:
    may_be_near = placed.proposal.source != "symbol" and base.placed.is_named
    overrules = may_be_near or placed.agreement.share >= UNHEADED_SHARE
    return placed.agreement.is_beyond_chance and placed.column.scale in _USUAL_SCALES and overrules


def shows_its_rate(placed: Placement) -> bool:
    return placed.agreement.bears_out_a_heading and placed.agreement.is_beyond_chance
