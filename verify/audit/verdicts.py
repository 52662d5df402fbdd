"""The verdicts on the cells of one column."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain

from references.errors import InputError, PrecisionError
from verify.audit.accounts import Account, adopted, faults, methods
from verify.audit.comparing import LAST_DIGIT, ROUNDING, Miss, Model, Placed, missed, misses, runs
from verify.audit.judge import judged
from verify.audit.layout import Entry
from verify.audit.ledger import Ledger, Ruling
from verify.quantities.columns import Column, Valuation

_NEGLIGIBLE = 1e-9
_WIDE = 3


@dataclass(frozen=True)
class Yardstick:
    """What a column is measured against."""

    model: Model
    valuation: Valuation
    """The starting point for other accounts of the column."""
    with_interest: bool
    uncertainty: str = "the uncertainty of the radix"
    """What makes the model's balls wide."""
    refined: Model | None = None
    """The same at whatever precision Arb is set to, if the basis is exact."""
    granted: Sequence[Account] = ()
    """What explains any cell that fits it."""
    possible: Sequence[Account] = ()
    """What explains cells only if the column as a whole bears it out."""
    lacks: Callable[[Entry], bool] = lambda entry: False
    """Whether the entry depends on ages of which nothing is known."""
    conjectured: str | None = None
    """If the model is only a guess at the maker's method: why a cell that misses it is not wrong."""


def judge_column(ledger: Ledger, placed: Placed, yardstick: Yardstick) -> None:
    column, series = placed.column, placed.series
    found = misses(yardstick.model, column, series.entries)
    rulings = [
        ruled(entry, each, column, yardstick) for entry, each in zip(series.entries, found, strict=True)
    ]
    ledger.rulings[series] = rulings
    if any(ruling.verdict in ("wrong", "last-digit") for ruling in rulings):
        _account_for(ledger, placed, yardstick, found)
        _note_truncation(ledger, placed)
    if placed.rivals:
        _spare_other_readings(rulings, placed, yardstick.model)
    if yardstick.conjectured:
        _spare_all_but_lone_slips(rulings, yardstick.conjectured)
    elif placed.tentative:
        for _, run in runs(ruling.verdict == "wrong" and ruling.finding is None for ruling in rulings):
            if len(run) > max(len(rulings) / 6, 3):
                reason = "the column has no heading, and is not what was assumed at these ages"
                rulings[run.start : run.stop] = [Ruling.unchecked(reason) for _ in run]
                ledger.find(
                    series, f"{reason}: {series.entries[run[0]].age} to {series.entries[run[-1]].age}"
                )


def ruled(entry: Entry, found: Miss, column: Column, yardstick: Yardstick) -> Ruling:
    """The floats in `found` are far more precise than the margins here, so they decide as the balls would."""
    if found.reason:
        return Ruling.unchecked(found.reason)
    distance, spread = abs(found.off), found.spread
    refined = yardstick.refined
    if refined and (
        spread > _NEGLIGIBLE * (1 + distance)
        or min(abs(distance - 0.5), abs(distance - 1.5)) < 4 * _NEGLIGIBLE
    ):
        try:
            closer = judged(entry.printed, lambda: refined(column, entry.age))
        except (InputError, PrecisionError) as error:
            return Ruling.unchecked(str(error))
        if closer.verdict == "unchecked" or spread > 1e-3 * (1 + distance):
            return Ruling.unchecked("the enclosure of the true value stays too wide to decide")
        return Ruling(found, closer.verdict, could_hide=1.5)
    could_hide = 1.5 + 2 * spread
    if found.wrong:
        return Ruling(found, "wrong", could_hide=could_hide)
    if spread > _WIDE / 2 and yardstick.lacks(entry):
        return Ruling.unchecked("it depends on ages that the table does not give")
    if spread > _WIDE and found.true.rad() > abs(entry.value) / 20:
        return Ruling.unchecked(f"{yardstick.uncertainty} leaves hardly a digit of it certain")
    if distance <= ROUNDING:
        return Ruling(found, "ok", could_hide=could_hide)
    if distance <= LAST_DIGIT:
        return Ruling(
            found, "last-digit", yardstick.uncertainty if found.gap <= ROUNDING else None, could_hide
        )
    return Ruling(found, "explained", yardstick.uncertainty, could_hide)


def _account_for(ledger: Ledger, placed: Placed, yardstick: Yardstick, found: list[Miss]) -> None:
    column, entries, valuation = placed.column, placed.series.entries, yardstick.valuation
    for account in yardstick.granted:
        others = misses(account.model, column, entries)
        apply_account(ledger, placed, account, others)
        found = [other if other.gap < each.gap else each for each, other in zip(found, others, strict=True)]
    accounts = chain(yardstick.possible, methods(valuation, column) if valuation.cohort.law else ())
    if sum(each.wrong for each in found) >= max(0.3 * len(entries), 2):
        accounts = chain(accounts, faults(valuation, placed, yardstick.with_interest))
    if best := adopted(accounts, column, entries, found):
        apply_account(ledger, placed, *best)


def apply_account(ledger: Ledger, placed: Placed, account: Account, found: list[Miss]) -> None:
    rulings = ledger.rulings[placed.series]
    covered = []
    for ruling, each in zip(rulings, found, strict=True):
        if ruling.verdict == "wrong" and each.fits:
            covered.append(ruling)
        elif ruling.verdict == "last-digit" and each.rounds:
            ruling.cause = account.cause
    if not covered:
        return
    finding = None
    if account.verdict == "wrong":
        finding = ledger.find(placed.series, account.cause)
    else:
        ledger.assume(placed.series, account.cause)
    for ruling in covered:
        ruling.verdict, ruling.cause = account.verdict, account.cause
        ruling.finding, ruling.follows_from = finding, None
    for ruling, each in zip(rulings, found, strict=True):
        if account.verdict == "explained" and ruling.could_hide and not each.reason:
            # A slip goes unseen if it lands near either value.
            apart = abs(ruling.miss.off - each.off)
            ruling.could_hide = max(ruling.could_hide, 1.5 + 2 * each.spread) + apart
        if ruling.verdict == "wrong" and ruling.cause is None and not each.reason:
            ruling.intended = each.true


def _note_truncation(ledger: Ledger, placed: Placed) -> None:
    judged_ones = [r for r in ledger.rulings[placed.series] if r.verdict in ("ok", "last-digit")]
    last_digit = [ruling for ruling in judged_ones if ruling.verdict == "last-digit"]

    def cut(ruling: Ruling) -> bool:
        return -1 - ruling.miss.spread < ruling.miss.off <= ruling.miss.spread and ruling.miss.spread < 0.25

    if len(last_digit) >= max(len(judged_ones) / 5, 3) and sum(map(cut, judged_ones)) >= 0.9 * len(
        judged_ones
    ):
        ledger.assume(placed.series, "truncated, not rounded")
        for ruling in filter(cut, last_digit):
            ruling.cause = "truncated, not rounded"


def _spare_other_readings(rulings: list[Ruling], placed: Placed, model: Model) -> None:
    for row, entry in enumerate(placed.series.entries):
        is_lone = rulings[row].verdict == "wrong" and rulings[row].finding is None
        if is_lone and any(missed(model, each, entry).fits for each in placed.rivals):
            rulings[row] = Ruling.unchecked("the heading may mean something else; say what with --column")


def _spare_all_but_lone_slips(rulings: list[Ruling], reason: str) -> None:
    """Where a guessed method is not quite the maker's, it misses by degrees. A slip stands out alone."""
    gaps = [ruling.miss.gap for ruling in rulings]
    for row, ruling in enumerate(rulings):
        beside = [gaps[j] for j in (row - 1, row + 1) if 0 <= j < len(gaps) and gaps[j] <= LAST_DIGIT]
        margin = 3 * max([*beside, 0])
        if ruling.verdict == "wrong" and ruling.finding is None:
            if len(beside) < 2 or gaps[row] <= LAST_DIGIT + margin:
                rulings[row] = Ruling.unchecked(reason)
        elif ruling.could_hide:
            ruling.could_hide += 2 * margin + 1
