"""One score for every reading of a column, and what it takes to believe the best."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from statistics import fmean, median
from typing import NamedTuple, TypeVar

from flint import arb

from references.exact import exact, spelled
from verify.audit.cells.model import Coordinates, Entry, Note, Series, Table
from verify.audit.recognise.proposals import Proposal
from verify.quantities.columns import Column
from verify.quantities.columns.headings import scale_in_words

T = TypeVar("T")

HEADED_SHARE = 0.5
"""A heading is believed if most cells bear it out: the rest may be slips."""
UNHEADED_SHARE = 0.7
NEAR_DIGITS = 3
"""Rounding on the way, or another method between ages, leaves about so many digits; a wrong reading fewer."""
EVIDENCE = 8
"""The digits that must agree in all, beyond those that stay from row to row. Chance gives 3 among 1,000
candidates and scales."""
CLEARLY_BETTER = 0.02
"""In digits a cell. Short of that the earlier reading stands, which is the likelier."""
_RATE_STEPS = ("0.01", "0.0025", "0.00125", "0.0005", "0.0001", "0.00001", "0.0000001")


class Agreement(NamedTuple):
    """How a reading compares with a column's numbers."""

    score: float
    """Minus the mean number of digits that it misses."""
    share: float
    """Of the cells, those that it gives within rounding."""
    digits: float
    """How many leading digits agree in a typical cell."""
    evidence: tuple[float, float]
    """The digits that agree and change from row to row: in a typical cell, and in all that have one."""

    @classmethod
    def of(
        cls, missed: Sequence[float], fits: Sequence[bool], digits: Sequence[float], news: Sequence[float]
    ) -> "Agreement":
        if not missed:
            return NO_AGREEMENT
        return cls(
            -fmean(missed),
            fmean(fits),
            median(digits),
            (median(news), sum(each for each in news if each >= 1)),
        )

    @property
    def bears_out_a_heading(self) -> bool:
        return self.share >= HEADED_SHARE or self.digits >= NEAR_DIGITS

    @property
    def is_beyond_chance(self) -> bool:
        typical, total = self.evidence
        return total >= EVIDENCE and (self.share >= UNHEADED_SHARE or typical >= NEAR_DIGITS - 1)

    @property
    def is_perfect(self) -> bool:
        return self.share == 1 and self.evidence[1] >= EVIDENCE


NO_AGREEMENT = Agreement(-float("inf"), 0, 0, (0, 0))


class Reading(NamedTuple):
    column: Column
    method: str | None


@dataclass(frozen=True, eq=False)
class Placement:
    """A series with the quantity that it holds."""

    proposal: Proposal
    column: Column
    rate: Fraction | None = None
    """Its interest, if that is not the table's."""
    method: str | None = None
    """What it assumes between whole ages, by the name in `METHODS`."""
    radix: arb | None = None
    """If it does not share the table's."""
    agreement: Agreement = NO_AGREEMENT
    rivals: tuple["Placement", ...] = ()
    """Other readings that the numbers bear out nearly as well."""

    @property
    def series(self) -> Series:
        return self.proposal.series

    @property
    def entries(self) -> tuple[Entry, ...]:
        return self.proposal.series.entries

    @property
    def is_named(self) -> bool:
        """Whether its heading, or the user, says that it is of this kind."""
        return any(each.kind is self.column.kind for each in self.proposal.columns)

    def note(self, message: str) -> Note:
        return Note(self.series.header, message)


def best(
    candidates: Iterable[Placement], rated: Callable[[Placement], Placement], exhaustive: bool = False
) -> Placement | None:
    """The candidate that `rated` scores highest, with its near rivals. A perfect one ends the search."""
    leader, tried = None, []
    for candidate in candidates:
        tried.append(found := rated(candidate))
        if leader is None or found.agreement.score > leader.agreement.score + CLEARLY_BETTER:
            leader = found
        if (
            leader is found
            and found.agreement.is_perfect
            and found.proposal.source != "symbol"
            and not exhaustive
        ):
            break
    if leader is None:
        return None
    near = (
        each for each in tried if each is not leader and each.agreement.share >= leader.agreement.share - 0.1
    )
    return replace(leader, rivals=tuple(each for each in near if each.agreement.share >= HEADED_SHARE)[:4])


def round_rates(estimate: float) -> list[Fraction]:
    """The rates near an estimate, the roundest first."""
    return list(dict.fromkeys(round(exact(estimate) / exact(step)) * exact(step) for step in _RATE_STEPS))


def percent(rate: Fraction) -> str:
    return f"{spelled(100 * rate)}%"


def at_cell(column: Column, entry: Entry, table_width: int) -> Column:
    """The column with the cell's own coordinates filled in."""
    at = entry.at
    if at.second_age is not None:
        at = at._replace(second_age=at.second_age - entry.age)  # type: ignore[arg-type]
    return _at(column, at, entry.width if column.term == table_width > 1 else None, entry.open)


@lru_cache(maxsize=1 << 14)
def _at(column: Column, at: Coordinates, width: int | None, is_open: bool) -> Column:
    kind = column.kind
    if kind.term == "a year":
        column = replace(column, term=width or column.term, open=is_open)
    if at.second_age is not None:
        column = replace(column, gap=at.second_age)
    if at.term is not None and kind.term != "none" and column.term is None and column.to_age is None:
        column = replace(column, term=at.term) if kind.term != "a year" or at.duration is None else column
    if at.duration is not None and not column.duration and not kind.name.endswith("premium"):
        # A policy in force is valued at the age that it has reached, for what is left of its term.
        runs_down = (
            kind.term in ("life", "needed") and at.term is not None and not kind.name.endswith("reserve")
        )
        left = max((column.term or 0) - at.duration, 0) if runs_down else column.term
        column = replace(column, duration=at.duration, term=left)
    return column


def remarks_on(table: Table, placed: Placement) -> tuple[list[Note], list[Note]]:
    """The findings and the assumptions in a placement: whatever of it the heading does not say."""
    said, plain = placed.proposal.columns, replace(placed.column, scale=0)
    declared = next(
        (each.scale for each in said if replace(each, scale=0) == plain), said[0].scale if said else 0
    )
    findings, assumptions = [], []
    factor = f"{10.0 ** (placed.column.scale - declared):.12f}".rstrip("0").rstrip(".")
    if placed.column.scale != declared:
        if (
            placed.proposal.source in ("stated", "symbol")
            and scale_in_words(table.raw.title) != placed.column.scale
        ):
            findings.append(
                f"undeclared scale: printed at {factor} times the values, and judged at that scale"
            )
        else:
            assumptions.append(f"printed at {factor} times the values")
    if not said:
        assumptions.append(f"taken from its numbers as {plain.title}")
    elif plain != replace(said[0], scale=0) or _is_ambiguous(said):
        assumptions.append(f"taken as {plain.title}")
    return [placed.note(each) for each in findings], [placed.note(each) for each in assumptions]


def _is_ambiguous(said: Sequence[Column]) -> bool:
    """Whether the heading has a second reading in the same case, or is one that is often miscased."""
    first, *others = said
    return any(other.kind is not first.kind for other in others) and bool(
        {*"aAdDe"} & set(first.kind.symbols)
    )
