"""The numbers that a basis leaves open, the radix and the tails of an open table, as the cells vote for them.

Each cell allows an interval. The truth lies where most of them overlap, so that no one cell is trusted.
"""

from collections.abc import Hashable, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate
from typing import TypeAlias

from flint import arb

from verify.audit.comparing import NAN, missed, secant, spaced
from verify.audit.layout import Entry
from verify.certify.enclosure import ball
from verify.quantities.columns import KINDS, Column, Valuation
from verify.quantities.columns.cohorts import ONE, ZERO, Age
from verify.quantities.columns.valuation import RADIX, Tail

Voters: TypeAlias = Sequence[tuple[Column, Sequence[Entry]]]

_RADIX_VOTERS, _TAIL_VOTERS = 200, 16
# What two years of rates that were rounded to four decimals can do to the number living.
_DRIFT = arb(1, 1e-4)


def anchored(valuation: Valuation, voters: Voters) -> Valuation:
    """`valuation` with whatever anchors the columns need and it lacks."""
    needs = [_needs(valuation, column, entries) for column, entries in voters]
    open_ones = {
        key: known for asked in needs for key, known in asked.items() if key not in valuation.anchors
    }
    for key in sorted(open_ones, key=lambda key: 1 + key.rising if isinstance(key, Tail) else 0):
        concerned = [voter for voter, asked in zip(voters, needs, strict=True) if key in asked]
        if key == RADIX:
            votes = radix_votes(valuation, concerned)
            # Under a law the votes are as narrow as the digits, so a slip cannot join the majority.
            found = _consensus(votes, 1 / 2, spare=0 if valuation.cohort.law else 1)
            found = found or next(iter(votes), None if valuation.cohort.law else NAN)
        else:
            found = _consensus(_tail_votes(valuation, concerned, key, open_ones[key]), 1 / 4)
            found = found if found is not None and found.overlaps(open_ones[key]) else None
        if found is not None:
            valuation = valuation.anchored({key: found})
    return valuation


def anchored_on(valuation: Valuation, column: Column, entry: Entry, keep_radix: bool = False) -> Valuation:
    """`valuation` with the last anchor that the column needs set so that `entry` comes out as printed."""
    for key, known in reversed(_needs(valuation, column, [entry]).items()):
        if key == RADIX:
            votes = [] if keep_radix else radix_votes(valuation, [(column, [entry])])
        else:
            votes = _tail_votes(valuation, [(column, [entry])], key, known)
        return valuation.anchored({key: votes[0]}) if votes else valuation
    return valuation


def _needs(valuation: Valuation, column: Column, entries: Sequence[Entry]) -> dict[Hashable, arb]:
    if not (column.kind.counts_lives or (valuation.cohort.law is None and column.kind.looks_to_the_end)):
        return {}
    probe = valuation.anchored({})
    for entry in spaced(entries, 3):
        missed(probe.value, column, entry)
    return probe.asked


def radix_votes(valuation: Valuation, voters: Voters, truncated: bool = False) -> list[arb]:
    """The radix that each cell allows if it was rounded, or truncated."""
    model = valuation.anchored({RADIX: ONE}).value
    votes = (
        (entry.interval() + entry.unit / 2 if truncated else entry.interval())
        / missed(model, column, entry).true
        for column, entries in voters
        for entry in spaced(entries, _RADIX_VOTERS)
        if entry.digits.whole > 0
    )
    return [vote for vote in votes if vote.is_finite()]


def _tail_votes(valuation: Valuation, voters: Voters, key: Hashable, known: arb) -> list[arb]:
    """Any cell but a premium is linear in a tail, as is its radius: two values give all others."""
    most = known.upper()
    without, full = (valuation.anchored({key: size}).value for size in (ZERO, most))
    votes = []
    for column, entries in voters:
        found = 0
        for entry in reversed(entries):
            low, high = (missed(model, column, entry).true for model in (without, full))
            slope = ((high.mid() - low.mid()) / most).mid()
            if low.is_finite() and high.is_finite() and abs(slope) * most > entry.unit:
                if column.kind.name == "premium":
                    votes += _solved_for_tail(valuation, column, entry, key)
                else:
                    size = (entry.value - low.mid()) / slope
                    radius = low.rad() + (high.rad() - low.rad()).max(ZERO) * (abs(size) / most).min(ONE)
                    votes.append(size + arb(0, 1) * (entry.unit / 2 + radius) / slope)
                found += 1
            if found == _TAIL_VOTERS:
                break
    return votes


def _solved_for_tail(valuation: Valuation, column: Column, entry: Entry, key: Hashable) -> list[arb]:
    def excess(size: arb) -> arb:
        return (valuation.anchored({key: size}).value(column, entry.age) - entry.value) / entry.unit

    # The tail is counted in lives or per life, as the cohort has it.
    solved = secant(excess, ZERO, valuation.cohort.weight(valuation.cohort.end).upper() / 8, 0.01)
    if solved is None:
        return []
    size, slope = solved
    return [size + arb(0, 1) * (0.51 + excess(size).rad()) / slope]


def _overlaps(votes: Sequence[arb]) -> tuple[list[arb], list[int]]:
    """The ends of the votes in order, and how many votes allow the stretch after each."""
    ends = sorted([(vote.lower(), -1) for vote in votes] + [(vote.upper(), 1) for vote in votes])
    return [end for end, _ in ends], list(accumulate(-step for _, step in ends))


def _consensus(votes: Sequence[arb], quorum: float, spare: int = 1) -> arb | None:
    """All that the greatest number of votes allows, or `spare` fewer; None if they miss the quorum."""
    ends, depths = _overlaps(votes)
    most = max(depths, default=0)
    if most < max(3, quorum * len(votes)):
        return None
    inside = [j for j, depth in enumerate(depths) if depth >= most - spare]
    return ends[inside[0]].union(ends[inside[-1] + 1])


def is_round(entry: Entry) -> bool:
    return 0 < entry.digits.length - entry.digits.zeros <= 2 and entry.figures >= 4


def round_radix(valuation: Valuation, voters: Voters, ages: Sequence[Age]) -> tuple[Age, Fraction] | None:
    """An age among `ages` and a round number living there that suits the cells as well as any radix does."""
    estimate = valuation.anchors.get(RADIX)
    # Within a loose estimate there is a round number by chance.
    if estimate is None or not estimate.rad() < estimate / 2000:
        return None
    voters = [(c, entries) for c, entries in voters if _needs(valuation, c, entries).keys() == {RADIX}]
    rounded = radix_votes(valuation, voters)
    best = max(_overlaps(rounded)[1], default=0)
    for age in ages:
        living = float(estimate * valuation.cohort.alive(age))
        if not 1e-300 < living < 1e300:
            continue
        number = Fraction(Decimal(f"{living:.1e}"))
        radix = ball(number) / valuation.cohort.alive(age)
        if sum(vote.overlaps(radix) for vote in rounded) >= max(best - 1, 2):
            return age, number
        if best < 0.9 * len(rounded):
            truncated = radix_votes(valuation, voters, truncated=True)
            if sum(vote.overlaps(radix) for vote in truncated) > max(best, 2):
                return age, number
    # Where the survivors drift away from the law, the table's own round start is the radix.
    column, entries = voters[0] if voters else (None, [])
    drifts = best < 0.9 * len(rounded) and all(vote.overlaps(rounded[0] * _DRIFT) for vote in rounded[1:3])
    if drifts and column == Column(KINDS["survivors"]) and is_round(entries[0]):
        return entries[0].age, entries[0].printed.value
    return None
