"""The radix that a basis leaves open, as the cells vote for it.

Each cell allows an interval. The truth lies where most of them overlap, so that no one cell is trusted.
"""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate
from typing import TypeAlias

from flint import arb

from verify.audit.cells.model import Entry, spaced
from verify.audit.recognise.ranking import Placement
from verify.audit.truth.comparison import WITNESSES, Model, compared
from verify.certify.enclosure import ball
from verify.quantities.columns.cohorts import Age, Cohort

Radix: TypeAlias = tuple[Age, Fraction]
"""An age, and the number living there."""

_MOST_VOTERS = 200
_ROUND_FIGURES = 2


def votes_of(
    per_life: Model, placed: Placement, entries: Sequence[Entry], truncated: bool = False
) -> list[arb]:
    """The radix that each cell allows if it was rounded, or truncated. `per_life` has the radix 1."""
    votes = (
        (entry.interval() + (entry.unit / 2 if truncated else 0)) / compared(per_life, placed, entry).true
        for entry in spaced(entries, _MOST_VOTERS)
        if entry.whole > 0
    )
    return [vote for vote in votes if vote.is_finite() and vote > 0]


def elected(votes: Sequence[arb]) -> arb | None:
    """All that the most votes allow, if they are a majority; else the median vote."""
    ends, depths = _overlaps(votes)
    most = max(depths, default=0)
    if most < max(WITNESSES, len(votes) / 2):
        return sorted(votes, key=arb.mid)[len(votes) // 2] if votes else None
    inside = [j for j, depth in enumerate(depths) if depth == most]
    return ends[inside[0]].union(ends[inside[-1] + 1])


def _overlaps(votes: Sequence[arb]) -> tuple[list[arb], list[int]]:
    """The ends of the votes in order, and how many votes allow the stretch after each."""
    ends = sorted([(vote.lower(), -1) for vote in votes] + [(vote.upper(), 1) for vote in votes])
    return [end for end, _ in ends], list(accumulate(-step for _, step in ends))


def round_radices(estimate: arb, cohort: Cohort, ages: Iterable[Age], within: float) -> list[Radix]:
    """Those of `ages` at which the number living is round, to that relative precision."""
    found = []
    for age in dict.fromkeys(ages):
        living = float(estimate * cohort.alive(age)) if age >= cohort.law.first_age else 0.0
        if 1e-300 < living < 1e300:
            number = Fraction(Decimal(f"{living:.{_ROUND_FIGURES - 1}e}"))
            if abs(living / float(number) - 1) <= within:
                found.append((age, number))
    return found


def suits(radix: Radix, cohort: Cohort, rounded: Sequence[arb], truncated: Sequence[arb]) -> bool:
    """Whether the cells allow this radix as well as they allow any."""
    factor, most = ball(radix[1]) / cohort.alive(radix[0]), max(_overlaps(rounded)[1], default=0)
    if sum(vote.overlaps(factor) for vote in rounded) >= max(most - 1, 2):
        return True
    return sum(vote.overlaps(factor) for vote in truncated) > max(most, 2)
