"""Other ways in which a whole column may have been computed: some are methods, some are faults."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from verify.audit.anchors import anchored
from verify.audit.comparing import Miss, Model, Placed, misses, spaced
from verify.audit.layout import Entry
from verify.audit.ledger import described
from verify.audit.placing import percent
from verify.audit.recognising import free_radix, implied_rate, searched
from verify.quantities.columns import Column, Valuation
from verify.quantities.columns.methods import METHODS

_MIN_EVIDENCE = 3
_SHIFTS = (1, -1, 2, -2, 3, -3, 4, -4, 5, -5)
_TIMINGS = {
    ("annuity_due", "annuity_immediate"): "in arrears, not in advance",
    ("annuity_immediate", "annuity_due"): "in advance, not in arrears",
}


@dataclass(frozen=True)
class Account:
    verdict: Literal["explained", "wrong"]
    """What becomes of a cell that misses the truth and fits this."""
    cause: str
    model: Model


def methods(valuation: Valuation, column: Column) -> Iterator[Account]:
    """The approximations between whole ages."""
    for method in METHODS.values() if column.between_ages else ():
        if method is not valuation.method:
            yield Account("explained", f"computed by {method.title}", valuation.varied(method=method).value)


def faults(valuation: Valuation, placed: Placed, with_interest: bool) -> Iterator[Account]:
    """Another quantity, another age or another rate of interest."""
    column, series = placed.column, placed.series

    def holding(other: Column, cause: str, on: Valuation = valuation) -> Account:
        ready = anchored(on, [(other, series.entries)])
        return Account("wrong", cause, lambda _, age: ready.value(other, age))

    for years in _SHIFTS:
        other = replace(column, offset=column.offset + years)
        cause = f"shifted rows: the value for age x{years:+}"
        yield holding(other, cause)
        if column.kind.counts_lives:
            yield holding(other, cause, free_radix(valuation))
    if column.kind.discounted and (rate := implied_rate(valuation, column, series)) is not None:
        yield holding(
            column, f"another interest rate: computed at {percent(rate)}", valuation.varied(interest=rate)
        )
    if found := searched(valuation, series, with_interest):
        timing = _TIMINGS.get((column.kind.name, found.column.kind.name))
        if timing and replace(found.column, kind=column.kind) == column:
            yield holding(found.column, timing)
        else:
            yield holding(
                found.column, f"shifted or mislabelled column: it holds the {described(found.column)}"
            )


def adopted(
    accounts: Iterable[Account], column: Column, entries: Sequence[Entry], so_far: Sequence[Miss]
) -> tuple[Account, list[Miss]] | None:
    """The account that gives clearly more of the column's cells to the last digit than `so_far` does.

    That evidence keeps an account from excusing a slip which it happens to fit.
    """
    wrong = spaced([entry for entry, each in zip(entries, so_far, strict=True) if each.wrong], 8)
    known = sum(each.reason is None for each in so_far)
    needed = sum(each.rounds for each in so_far) + min(_MIN_EVIDENCE, max(known - 1, 2))
    best = None
    for account in accounts if wrong and needed <= known else ():
        if 2 * sum(each.fits for each in misses(account.model, column, wrong)) < len(wrong):
            continue
        found = misses(account.model, column, entries)
        exact = sum(each.rounds for each in found)
        if exact >= needed and sum(each.fits for each in found) >= 0.7 * known:
            best, needed = (account, found), exact + 1
            if exact >= 0.9 * known:
                break
    return best
