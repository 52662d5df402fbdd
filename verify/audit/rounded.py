"""Constants that were published with fewer digits than the table was computed with."""

import re
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from references.basis import Basis
from references.errors import InputError
from references.exact import spelled
from verify.audit.accounts import Account
from verify.audit.by_law import OnLaw, judge_on_law, valuation_of, widened
from verify.audit.comparing import missed, misses
from verify.audit.recognising import sample
from verify.audit.result import Fit
from verify.tables.printed import Printed

_MAX_CONSTANTS = 12


def judge_on_stated_law(table: OnLaw) -> None:
    """If the constants are declared rounded, one choice of them may explain cells; if not, it is named."""
    spec = table.ledger.spec
    if spec.rounded:
        account = _one_choice(table, spec.rounded_constants, declared=True)
        judge_on_law(table, granted=[account] if account else [])
        return
    constants = [each for each in replace(spec, rounded="all").rounded_constants if not each[2].isdigit()]
    judge_on_law(
        table,
        last_resort=lambda: (
            _one_choice(table, constants, declared=False) if _within_their_reach(table, constants) else None
        ),
    )


def _law_with(law: str, constants: Sequence[re.Match[str]], values: Sequence[str]) -> str:
    for constant, value in reversed(list(zip(constants, values, strict=True))):
        law = law[: constant.start(2)] + value + law[constant.end(2) :]
    return law


def _basis_with(table: OnLaw, constants: Sequence[re.Match[str]], values: Sequence[Fraction]) -> Basis:
    law = _law_with(table.ledger.spec.law or "", constants, [str(value) for value in values])
    return Basis(law, table.basis.interest, select=table.basis.select)


def _within_their_reach(table: OnLaw, constants: Sequence[re.Match[str]]) -> bool:
    """Whether the cells are wrong by no more than rounding of the constants could cause."""
    model, wrong = table.as_made(table.valuation).value, []
    for each in [each for each in table.usable if not each.column.between_ages][:12]:
        entries = sample(each.series)
        pairs = zip(entries, misses(model, each.column, entries), strict=True)
        wrong += [(each.column, entry, found) for entry, found in pairs if found.wrong]
    if not wrong or not 0 < len(constants) <= _MAX_CONSTANTS:
        return False
    printed, left = (
        [Printed.rounded(constant[2]) for constant in constants],
        [found.gap for *_, found in wrong],
    )
    for moved in printed:
        try:
            basis = _basis_with(
                table, constants, [each.value + each.unit / 2 * (each is moved) for each in printed]
            )
        except InputError:
            return False
        other = table.as_made(
            valuation_of(table.ledger, basis, table.radix).anchored(
                {} if table.radix else table.valuation.anchors
            )
        )
        for index, (column, entry, found) in enumerate(wrong):
            left[index] -= abs(missed(other.value, column, entry).off - found.off)
    return sum(gap <= 1.5 for gap in left) >= 0.8 * len(left)


def _one_choice(table: OnLaw, constants: Sequence[re.Match[str]], declared: bool) -> Account | None:
    from verify.audit.estimating import Unknown, estimated, located, telling_cells
    from verify.audit.families import agreement, family_of

    if len(constants) > _MAX_CONSTANTS:
        raise InputError(f"--rounded takes at most {_MAX_CONSTANTS} constants")
    names, unknowns = [constant[1] for constant in constants], []
    for index, constant in enumerate(constants):
        printed = Printed.rounded(constant[2])
        name = (
            constant[1]
            if names.count(constant[1]) == 1
            else f"{constant[1]} ({names[: index + 1].count(constant[1])})"
        )
        unknowns.append(
            Unknown(name, printed.value, printed.value - printed.unit / 2, printed.value + printed.unit / 2)
        )
    family = family_of(table, unknowns, lambda at: _basis_with(table, constants, at), boxed=True)
    cells = telling_cells(table.usable)
    try:
        estimate = estimated(family, located(family, cells), cells)
    except InputError:
        estimate = None
    ledger = table.ledger
    if estimate is not None:
        model = family.model(estimate.point)
        agreeing, count = map(sum, zip(*agreement(table, model), strict=True))
        law = _law_with(
            ledger.spec.law or "", constants, [spelled(x) for x in estimate.point[: len(constants)]]
        )
        if agreeing >= 0.6 * count:
            ledger.fit = Fit(True, law, None, estimate.constants, agreeing, count)
            if declared:
                return Account(
                    "explained", f"rounded constants: it fits {law}", widened(model, estimate.allowance)
                )
            cause = f"rounded constants: it fits {law}; if yours are rounded, say so with --rounded all"
            return Account("wrong", cause, widened(model, estimate.allowance))
    if declared:
        ledger.assume(
            None, "no one choice of the rounded constants explains the table; they were taken as exact"
        )
    return None
