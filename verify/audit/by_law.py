"""The audit of a table against a law, stated or fitted."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from flint import arb, ctx

from references.basis import Basis
from references.laws.base import Law
from verify.audit.accounts import Account
from verify.audit.anchors import anchored, is_round, round_radix
from verify.audit.building_up import Rounding, rounding_of
from verify.audit.causes import name_causes, name_childhood
from verify.audit.closing import closed_at, closing_age
from verify.audit.comparing import Model, Placed, missed, misses, spaced
from verify.audit.layout import Series
from verify.audit.ledger import Ledger, Ruling, plain_age
from verify.audit.placing import NO_INTEREST, enter, for_column, percent, place_all, settle_radix, voters_of
from verify.audit.recognising import Proposal, table_rate
from verify.audit.shortcuts import trace
from verify.audit.verdicts import Yardstick, apply_account, judge_column
from verify.certify.enclosure import ball
from verify.quantities.columns import KINDS, Column, Valuation, on_basis
from verify.quantities.columns.cohorts import Age
from verify.quantities.columns.methods import EXACT, METHODS
from verify.quantities.columns.valuation import RADIX

_LARGE_TABLE = 5_000


@dataclass
class OnLaw:
    """A table's columns placed on a basis, ready to be judged."""

    ledger: Ledger
    proposals: dict[Series, Proposal]
    basis: Basis
    with_interest: bool
    radix: tuple[Age, Fraction] | None
    """Stated, or found to be round; None if it is only known as an interval, or not needed."""
    valuation: Valuation
    placed: list[Placed]
    closed: Age | None = None
    """The age at which the table lets everybody die, if the law does not."""
    rounding: Rounding | None = None

    @property
    def usable(self) -> list[Placed]:
        return [each for each in self.placed if self.with_interest or not each.column.kind.discounted]

    def as_made(self, valuation: Valuation) -> Valuation:
        """`valuation` closed where the table is."""
        return closed_at(valuation, self.closed)

    def as_built(self, valuation: Valuation) -> Valuation:
        """Rounded as the table is, too. That makes it jump with the constants, so no fit can use it."""
        if self.rounding is None:
            return self.as_made(valuation)
        built = self.as_made(self.rounding.applied(valuation))
        if self.radix is None:
            return built
        return built.anchored({RADIX: ball(self.radix[1]) / built.cohort.alive(self.radix[0])})


def valuation_of(ledger: Ledger, basis: Basis, radix: tuple[Age, Fraction] | None = None) -> Valuation:
    last = ledger.layout.span[1] + (math.ceil(basis.select.period) if basis.select else 0)
    return on_basis(basis, last + 1, radix, METHODS.get(ledger.spec.assumption or "", EXACT))


def place_on_law(
    ledger: Ledger,
    proposals: dict[Series, Proposal],
    law: Law | str,
    rate: Fraction | None,
    unprinted: bool = True,
) -> OnLaw:
    """Recognise the columns and find the radix, the closing age and, if it is None, the rate.

    `unprinted` allows a closing age past the last row.
    """
    spec, first = ledger.spec, ledger.layout.span[0]
    basis = Basis(law, rate, select=spec.select)
    if rate is None and (rate := table_rate(valuation_of(ledger, basis), proposals)) is not None:
        basis = Basis(law, rate, select=spec.select)
    radix = spec.survivors and (first if spec.survivors[1] is None else spec.survivors[1], spec.survivors[0])
    valuation = valuation_of(ledger, basis, radix)
    placed = place_all(valuation, proposals, rate is not None)
    table = OnLaw(ledger, proposals, basis, rate is not None, radix, valuation, placed)
    settle_radix(valuation, table.usable)
    table.closed = closing_age(valuation, table.usable, unprinted)
    start = min(first, radix[0]) if radix else first
    if not spec.fit and (found := rounding_of(valuation, table.usable, start, table.closed)):
        table.rounding, table.closed = found
    built = table.as_built(valuation)
    if (table.closed is not None or table.rounding) and any(each.rivals for each in placed):
        # What a heading means shows only against the table as it was made.
        table.placed = place_all(built, proposals, rate is not None)
        settle_radix(built, table.usable)
    if radix is None:
        voters = voters_of(table.usable)
        estimate = anchored(built, voters)
        table.radix = round_radix(estimate, voters, _usual_radix_ages(table))
        if table.radix is None and any(
            column.between_ages and column.kind.counts_lives for column, _ in voters
        ):
            uniform = anchored(built.varied(method=METHODS["udd"]), voters)
            table.radix = round_radix(uniform, voters, _usual_radix_ages(table))
        table.valuation = (
            valuation.anchored(estimate.anchors)
            if table.radix is None
            else valuation_of(ledger, basis, table.radix)
        )
    return table


def _usual_radix_ages(table: OnLaw) -> list[Age]:
    survivors = [
        each for each in table.usable if each.column.kind.name == "survivors" and not each.column.select
    ]
    printed = [
        entry.age + each.column.offset + each.column.duration
        for each in survivors
        for entry in each.series.entries
        if is_round(entry)
    ]
    law = table.basis.law
    ages = dict.fromkeys([*printed[:3], table.ledger.layout.span[0], 0, 10, 20])
    return [age for age in ages if age >= law.first_age and (law.last_age is None or age < law.last_age)]


def judge_on_law(
    table: OnLaw,
    allowance: Model | None = None,
    granted: Sequence[Account] = (),
    last_resort: Callable[[], Account | None] | None = None,
) -> None:
    """`allowance` is how far from its value on the basis a cell's truth may lie, for a fitted law.

    `granted` accounts for any cell that fits it; `last_resort` is asked only if much is left unaccounted for.
    """
    ledger, against = table.ledger, "the fitted law" if allowance else "the law"
    discounts = any(each.column.kind.discounted for each in table.usable)
    ledger.basis = str(table.basis) if discounts else str(table.basis).rpartition(" at ")[0].rstrip(",")
    _record_assumptions(table)
    closed = table.as_made(table.valuation)
    made = table.as_built(table.valuation) if table.rounding else closed
    exact = cache(lambda precision: valuation_of(ledger, table.basis, table.radix))
    models: dict[Placed, Model] = {}
    is_large = sum(len(each.series.entries) for each in table.usable) > _LARGE_TABLE
    for placed in table.placed:
        enter(ledger, placed, table.proposals[placed.series], table.basis.interest)
        if placed not in table.usable:
            ledger.pass_over(placed.series, NO_INTEREST)
            continue
        valuation = for_column(table.valuation, placed)
        as_made = made.anchored(valuation.anchors if placed.radix else {})
        is_exact = not allowance and (
            not placed.column.kind.counts_lives or (table.radix and not placed.radix)
        )
        leeway = _at_its_greatest(allowance, placed) if allowance and is_large else allowance
        models[placed] = widened(valuation.value, leeway)
        accounts = []
        if table.closed is not None:
            cause = f"closed table: everybody dies at age {plain_age(table.closed)}, where the law goes on"
            accounts.append(
                Account("explained", cause, widened(closed.anchored(valuation.anchors).value, leeway))
            )
        # Rounded rates say nothing of the time between whole ages.
        if table.rounding and (made.method is not EXACT or not placed.column.between_ages):
            accounts.append(Account("explained", table.rounding.cause, as_made.value))
        yardstick = Yardstick(
            models[placed],
            as_made,
            table.with_interest,
            "the uncertainty of the fit" if allowance else "the uncertainty of the radix",
            (lambda column, age: exact(ctx.prec).value(column, age)) if is_exact else None,
            [*accounts, *granted],
        )
        judge_column(ledger, placed, yardstick)
        _spare_the_dead(table, placed)
    _spare_a_lone_radix(table)
    name_childhood(ledger, table.usable, against)
    trace(ledger, table.usable, made)
    if (
        last_resort
        and any(map(_is_largely_unexplained, ledger.rulings.values()))
        and (account := last_resort())
    ):
        for placed in table.usable:
            apply_account(
                ledger, placed, account, misses(account.model, placed.column, placed.series.entries)
            )
    name_causes(ledger, models, against)


def _is_largely_unexplained(rulings: list[Ruling]) -> bool:
    return sum(r.verdict == "wrong" and r.cause is None for r in rulings) >= max(len(rulings) / 5, 4)


def widened(model: Model, allowance: Model | None) -> Model:
    if allowance is None:
        return model
    return lambda column, age: model(column, age) + arb(0, 1) * allowance(column, age)


def _at_its_greatest(allowance: Model, placed: Placed) -> Model:
    """The most units that a sample of the column allows, for all of it: the allowance is dear, and smooth."""
    series = placed.series
    units = [missed(allowance, placed.column, entry).true / entry.unit for entry in spaced(series.entries, 8)]
    most = 1.5 * max((float(each) for each in units if each.is_finite()), default=0)
    return lambda _, age: most * series.entries[series.positions.get(age, 0)].unit


def _record_assumptions(table: OnLaw) -> None:
    ledger, basis = table.ledger, table.basis
    if ledger.spec.interest is None and table.with_interest and basis.interest is not None:
        ledger.interest = percent(basis.interest)
        ledger.assume(None, f"interest of {ledger.interest}, as the numbers imply")
    if ledger.spec.radix is None and RADIX in table.valuation.anchors:
        age = table.radix[0] if table.radix else max(ledger.layout.span[0], basis.law.first_age)
        living = table.valuation.value(Column(KINDS["survivors"]), age)
        size = (
            f"{float(table.radix[1]):,.15g}"
            if table.radix
            else f"{float(living):,.{_figures(living)}g} ± {float(living.rad()):.2g}"
        )
        ledger.assume(None, f"a radix of {size} at age {plain_age(age)}, as the cells together imply")


def _figures(number: arb) -> int:
    return max(min(int(number.rel_accuracy_bits() * 0.3) + 3, 15), 7)


def _spare_the_dead(table: OnLaw, placed: Placed) -> None:
    """At an age that nobody reaches, a rate or a value per life is a matter of custom."""
    law = table.basis.law
    ends = [age for age in (table.closed and table.closed + 1, law.dies_out and law.last_age) if age]
    rulings = table.ledger.rulings[placed.series]
    for index, entry in enumerate(
        placed.series.entries if ends and not placed.column.kind.counts_lives else ()
    ):
        if rulings[index].verdict == "wrong" and entry.age + max(placed.column.gap or 0, 0) >= min(ends):
            rulings[index] = Ruling.unchecked("nobody reaches this age")


def _spare_a_lone_radix(table: OnLaw) -> None:
    counting = [each for each in table.usable if each.column.kind.counts_lives]
    if table.ledger.spec.radix is None and sum(len(each.series.entries) for each in counting) == 1:
        table.ledger.pass_over(counting[0].series, "one cell only sets the radix; state it with --radix")
