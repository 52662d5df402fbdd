"""Other ways in which a whole column may have been computed: some are methods, some are faults."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from flint import arb

from verify.audit.cells.model import Entry, Table, spaced
from verify.audit.conventions.ends import cut_short
from verify.audit.recognise.on_basis import Recogniser, implied_rate, model_of
from verify.audit.recognise.ranking import Placement, percent
from verify.audit.truth.comparison import TRUNCATED, WITNESSES, Comparison, Model, all_compared
from verify.quantities.columns import Valuation
from verify.quantities.columns.methods import METHODS

MOST_CELLS = 0.7
"""An account must give this share of its column; the rest may be slips."""
_FINEST_RATE = Fraction(1, 20_000)
"""Any drift in a column suits some rate with more digits than this."""
_SHIFTS = (1, -1, 2, -2, 3, -3, 4, -4, 5, -5)
_TIMINGS = {
    ("annuity_due", "annuity_immediate"): "in arrears, not in advance",
    ("annuity_immediate", "annuity_due"): "in advance, not in arrears",
}


@dataclass(frozen=True)
class Account:
    cause: str
    model: Model
    is_fault: bool = False
    """If so, a cell that misses the truth and fits this is still wrong, and a finding speaks for it."""
    is_established: bool = False
    """Whether other columns have shown that the table was made so."""


def _holding(cause: str, model: Model, other: Placement, is_fault: bool = True) -> Account:
    return Account(cause, lambda _, entry: model(other, entry), is_fault)


def methods(valuation: Valuation, table: Table, placed: Placement) -> Iterator[Account]:
    """The approximations between whole ages."""
    model = model_of(valuation, table)
    for name, method in METHODS.items() if placed.column.between_ages else ():
        if method is not valuation.method:
            yield _holding(f"computed by {method.title}", model, replace(placed, method=name), is_fault=False)


def open_interval(valuation: Valuation, table: Table, placed: Placement) -> Iterator[Account]:
    """The last row may stand for all later ages without saying so."""
    model, last = model_of(valuation, table), placed.entries[-1]
    if placed.column.kind.term == "a year" and not table.is_grid:
        yield Account(
            "the last row stands for all later ages",
            lambda placed, entry: model(placed, entry._replace(open=True) if entry is last else entry),
        )


def faults(valuation: Valuation, table: Table, placed: Placement, with_interest: bool) -> Iterator[Account]:
    """Sums that stop early, another age, another rate of interest or another quantity."""
    column, model = placed.column, model_of(valuation, table)
    recogniser = Recogniser(valuation, table, with_interest)
    last = (placed.series.beyond or placed.entries)[-1].age
    if column.kind.looks_to_the_end and column.term is None and isinstance(last, int):
        yield _holding(cut_short(last), model, replace(placed, column=replace(column, to_age=last + 1)))
    for years in _SHIFTS:
        other = replace(placed, column=replace(column, offset=column.offset + years))
        cause = f"shifted rows: the value for age x{years:+}"
        yield _holding(cause, model, other)
        if column.kind.counts_lives:
            yield _holding(cause, model, replace(other, radix=recogniser.own_radix(other)))
    if (
        column.kind.discounted
        and (found := implied_rate(valuation, table, placed))
        and found.rate is not None
        and found.rate % _FINEST_RATE == 0
    ):

        def at_that_rate(_: Placement, entry: Entry, other: Placement = found) -> arb:
            return model(other, entry._replace(at=entry.at._replace(interest=None)))

        yield Account(f"another interest rate: computed at {percent(found.rate)}", at_that_rate, True)
    if (found := recogniser.searched(placed.proposal)) and found.column != column:
        timing = _TIMINGS.get((column.kind.name, found.column.kind.name))
        if not timing or replace(found.column, kind=column.kind) != column:
            timing = f"shifted or mislabelled column: it holds the {found.column.title}"
        yield _holding(timing, model, found)


def adopted(
    accounts: Iterable[Account], placed: Placement, so_far: Sequence[Comparison]
) -> tuple[Account, list[Comparison]] | None:
    """The account that gives clearly more of the column's cells to the last digit than `so_far` does.

    That evidence keeps an account from excusing a slip which it happens to fit.
    """
    wrong = spaced(
        [entry for entry, each in zip(placed.entries, so_far, strict=True) if each.contradicted], 8
    )
    known = sum(each.reason is None for each in so_far)
    needed = sum(each.merit for each in so_far) + 2 * min(WITNESSES, max(known - 1, 2)) - 1
    leader = None
    for account in accounts if wrong and needed <= 2 * known else ():
        if 2 * sum(each.fits for each in all_compared(account.model, placed, wrong)) < len(wrong):
            continue
        found = all_compared(account.model, placed)
        merit = sum(each.merit for each in found)
        mended = sum(new.fits - old.fits for new, old in zip(found, so_far, strict=True))
        if leader is None and mended >= WITNESSES and _is_truncated(found):
            # A truncated column does not round to its truth, so there the cells that fit must decide.
            merit = max(merit, needed)
        if merit >= needed and sum(each.fits for each in found) >= MOST_CELLS * known:
            leader, needed = (account, found), merit + 1
            if sum(each.fits for each in found) > known - WITNESSES - 1 and (
                merit > 2 * (known - WITNESSES - 1) or (not account.is_fault and _is_truncated(found))
            ):
                break
    return leader


def _is_truncated(cells: Sequence[Comparison]) -> bool:
    return any(cell.cause == TRUNCATED for cell in with_truncation(cells))


def accounted(
    placed: Placement, cells: Sequence[Comparison], account: Account, others: Sequence[Comparison]
) -> list[Comparison]:
    """The cells, given that `others` is how they compare with the account."""
    pairs = list(zip(cells, others, strict=True))
    applies = account.is_established or any(cell.is_unexplained and other.fits for cell, other in pairs)
    finding = placed.note(account.cause) if account.is_fault else None
    found = []
    for cell, other in pairs:
        if cell.reason or other.reason:
            found.append(cell)
            continue
        if cell.is_unexplained and other.fits:
            cell = cell._replace(contradicted=account.is_fault, cause=account.cause, finding=finding)
        elif cell.is_unexplained and applies:
            cell = cell._replace(intended=other.true)
        elif not cell.contradicted and not cell.rounds and other.rounds and not account.is_fault:
            cell = cell._replace(cause=cell.cause or account.cause)
        if applies and not account.is_fault:
            # A slip goes unseen if it lands near either value.
            hidden = max(cell.could_hide or 0, other.could_hide or 0) + abs(cell.off - other.off)
            cell = cell._replace(could_hide=hidden)
        found.append(cell)
    return found


def with_truncation(cells: Sequence[Comparison]) -> list[Comparison]:
    """Where nearly all of a column lies below the truth, and much of it by over half a unit, that
    is named."""
    near = [cell for cell in cells if cell.fits and cell.spread < 0.25]
    low = sum(not cell.rounds for cell in near)
    is_cut = [cell.fits and -1 - cell.spread < cell.off <= cell.spread < 0.25 for cell in cells]
    if low < max(len(near) / 5, WITNESSES) or sum(is_cut) < 0.9 * len(near):
        return list(cells)
    return [
        cell._replace(cause=TRUNCATED) if cut and not cell.rounds else cell
        for cell, cut in zip(cells, is_cut, strict=True)
    ]
