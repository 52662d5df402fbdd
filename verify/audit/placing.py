"""Give the columns of a table their quantities, their scales and one radix, and say what was assumed."""

import math
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from flint import arb

from references.exact import spelled
from verify.audit.age_groups import leave_out_other_widths
from verify.audit.anchors import Voters, anchored
from verify.audit.comparing import Placed, misses
from verify.audit.layout import Series
from verify.audit.ledger import Ledger, described
from verify.audit.recognising import Proposal, free_radix, matched, recognised, sample
from verify.quantities.columns import KINDS, Valuation
from verify.quantities.columns.valuation import RADIX

NO_INTEREST = "no rate of interest is given, and none could be inferred; use --interest"


def percent(rate: Fraction) -> str:
    return f"{spelled(100 * rate)}%"


def place_all(valuation: Valuation, proposals: dict[Series, Proposal], with_interest: bool) -> list[Placed]:
    """Every series that can be placed, in the order of `KINDS`: each before those computed from it."""
    found = (recognised(valuation, series, said, with_interest) for series, said in proposals.items())
    order = list(KINDS.values())
    return sorted(
        filter(None, found), key=lambda placed: (order.index(placed.column.kind), placed.column.select)
    )


def voters_of(placed: Sequence[Placed]) -> Voters:
    return [(each.column, each.series.entries) for each in placed if each.radix is None]


def settle_radix(valuation: Valuation, placed: Sequence[Placed]) -> None:
    """Compare the radix of each column that counts lives with the table's, which is the first one's.

    A power of ten goes into the column's scale; any other factor gives it a radix of its own. A column that
    repeats the first one's quantity is another population, whose radix other columns may share.
    """
    free, reference = free_radix(valuation), valuation.anchors.get(RADIX)
    first = next((each for each in placed if each.column.kind.counts_lives), None)
    populations: list[arb] = []
    for each in placed:
        column, entries = each.column, sample(each.series)
        own = anchored(free, [(column, entries)]).anchors.get(RADIX) if column.kind.counts_lives else None
        if own is None:
            continue
        if column.gap is not None:
            each.radix = 1.0
        elif reference is None:
            reference = own if matched(free, column, entries).digits >= 1 else None
        elif not own.overlaps(reference) and 0 < (ratio := float(own / reference)) < math.inf:
            if first is not None and each is not first and column == first.column:
                populations.append(own)
            if any(abs(own / other - 1).mid() < 1e-3 for other in populations):
                if _only_by_own_radix(free, reference, each):
                    each.radix, each.apart = ratio, True
                continue
            power = round(math.log10(ratio))
            if abs(math.log10(ratio) - power) < 0.2 and abs(column.scale + power) <= 12:
                each.column = replace(column, scale=column.scale + power)
            if abs(ratio / 10**power - 1) > 1e-3 and _only_by_own_radix(free, reference, each):
                each.column, each.radix = column, ratio


def _only_by_own_radix(free: Valuation, reference: arb, placed: Placed) -> bool:
    entries = sample(placed.series)
    shared = anchored(free.anchored({RADIX: reference}), [(placed.column, entries)])
    agreeing = sum(each.fits for each in misses(shared.value, placed.column, entries))
    return 4 * agreeing < len(entries) and matched(free, placed.column, entries).share >= 0.8


def for_column(valuation: Valuation, placed: Placed) -> Valuation:
    """The table's valuation, with the column's own radix if it has one."""
    if placed.radix is None:
        return valuation
    return anchored(free_radix(valuation), [(placed.column, placed.series.entries)])


def enter(ledger: Ledger, placed: Placed, said: Proposal, rate: Fraction | None = None) -> None:
    """Record a placement, with whatever in it the heading does not say."""
    series, column = placed.series, placed.column
    ledger.placed[series] = placed
    leave_out_other_widths(ledger.layout, series, column)
    plain = replace(column, scale=0)
    declared = next((each.scale for each in said.columns if replace(each, scale=0) == plain), None)
    if declared is None and said.columns:
        declared = said.columns[0].scale
    if column.scale != (declared or 0):
        factor = f"{Decimal(10) ** (column.scale - (declared or 0)):f}"
        ledger.find(
            series, f"undeclared scale: printed at {factor} times the values, and judged at that scale"
        )
    if not said.columns:
        ledger.assume(series, f"taken from its numbers as {described(plain)}")
    elif plain != replace(said.columns[0], scale=0) or _rivals(said):
        ledger.assume(series, f"taken as {described(plain)}")
    if placed.radix is not None and column.gap is None:
        first = ledger.layout.span[0]
        if placed.apart:
            ledger.assume(series, f"of another population, with {placed.radix:.6g} times the table's radix")
        elif (
            rate
            and column.kind.discounted
            and math.isclose(placed.radix, float(1 + rate) ** first, rel_tol=1e-3)
        ):
            ledger.assume(series, f"discounted to age {first}, not to birth")
        else:
            ledger.find(series, f"is {placed.radix:.6g} times what the table's radix gives, and judged so")


def _rivals(said: Proposal) -> bool:
    """Whether the heading has a second reading in the same case, or is one that is often miscased."""
    first, *others = said.columns
    usual = {"a", "A", "d", "D", "e"}
    return any(other.kind is not first.kind for other in others) and bool(usual & set(first.kind.symbols))
