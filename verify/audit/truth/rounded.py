"""Constants that were published with fewer digits than the table was computed with."""

import re
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache

from references.basis import Basis
from references.errors import InputError
from references.exact import spelled
from verify.audit.cells.model import Note
from verify.audit.conventions.accounts import MOST_CELLS, Account
from verify.audit.conventions.building import Building
from verify.audit.recognise.on_basis import model_of, sample
from verify.audit.result import Fit
from verify.audit.truth.comparison import LAST_DIGIT, Outcome, compared
from verify.audit.truth.placing import OnBasis
from verify.audit.truth.stated import against_basis
from verify.tables.printed import Printed

_MAX_CONSTANTS = 12
_NO_CHOICE = "no one choice of the rounded constants explains the table; they were taken as exact"


def against_stated_law(found: OnBasis) -> Outcome:
    """If the constants are declared rounded, one choice of them may explain cells; if not, it is named."""
    spec = found.spec
    if spec.rounded:
        choice = _one_choice(found, spec.rounded_constants, declared=True)
        outcome = against_basis(found, granted=choice[:1] if choice else ())
        if choice is None:
            return replace(outcome, assumptions=[Note(None, _NO_CHOICE), *outcome.assumptions])
        return replace(outcome, fit=choice[1])
    if spec.law_choices.files:
        return against_basis(found)
    constants = [each for each in replace(spec, rounded="all").rounded_constants if not each[2].isdigit()]

    @cache
    def undeclared() -> tuple[Account, Fit] | None:
        return (
            _one_choice(found, constants, declared=False) if _within_their_reach(found, constants) else None
        )

    outcome = against_basis(found, last_resort=lambda: (choice := undeclared()) and choice[0])
    choice = undeclared() if undeclared.cache_info().currsize else None
    return replace(outcome, fit=choice[1]) if choice else outcome


def _law_with(law: str, constants: Sequence[re.Match[str]], values: Sequence[str]) -> str:
    for constant, value in reversed(list(zip(constants, values, strict=True))):
        law = law[: constant.start(2)] + value + law[constant.end(2) :]
    return law


def _basis_with(found: OnBasis, constants: Sequence[re.Match[str]], values: Sequence[Fraction]) -> Basis:
    law, basis = (
        _law_with(found.spec.law or "", constants, [str(value) for value in values]),
        found.valuation.basis,
    )
    return Basis(law, basis.interest, select=basis.select)


def _within_their_reach(found: OnBasis, constants: Sequence[re.Match[str]]) -> bool:
    """Whether the cells are wrong by no more than rounding of the constants could cause."""
    closed = Building(closed=found.building.closed)
    model = model_of(closed.applied(found.valuation), found.table)
    yearly = [each for each in found.usable if not each.column.between_ages][:12]
    cells = [
        (placed, entry, compared(model, placed, entry))
        for placed in yearly
        for entry in sample(placed.series)
    ]
    wrong = [each for each in cells if each[2].contradicted]
    if not wrong or not 0 < len(constants) <= _MAX_CONSTANTS:
        return False
    printed, left = [Printed.rounded(constant[2]) for constant in constants], [cell.gap for *_, cell in wrong]
    for moved in printed:
        try:
            values = [each.value + (each.unit / 2 if each is moved else 0) for each in printed]
            valuation = found.valuation_of(_basis_with(found, constants, values))
        except InputError:
            return False
        other = model_of(
            closed.applied(valuation if found.radix else valuation.with_radix(found.valuation.radix)),
            found.table,
        )
        for index, (placed, entry, cell) in enumerate(wrong):
            left[index] -= abs(compared(other, placed, entry).off - cell.off)
    return sum(gap <= LAST_DIGIT for gap in left) >= MOST_CELLS * len(left)


def _one_choice(
    found: OnBasis, constants: Sequence[re.Match[str]], declared: bool
) -> tuple[Account, Fit] | None:
    # NumPy and SciPy load only here.
    from verify.audit.truth.estimating import Unknown, estimated, located, telling_cells
    from verify.audit.truth.families import agreement, family_of

    if len(constants) > _MAX_CONSTANTS:
        raise InputError(f"--rounded takes at most {_MAX_CONSTANTS} constants")
    # The search runs in floats, so a constant beyond their range stays as it was typed.
    constants = [each for each in constants if 1e-100 < Printed.rounded(each[2]).unit < 1e100]
    if not constants:
        return None
    names, unknowns = [constant[1] for constant in constants], []
    for index, (name, constant) in enumerate(zip(names, constants, strict=True)):
        printed = Printed.rounded(constant[2])
        name = name if names.count(name) == 1 else f"{name} ({names[: index + 1].count(name)})"
        unknowns.append(
            Unknown(name, printed.value, printed.value - printed.unit / 2, printed.value + printed.unit / 2)
        )
    family = family_of(found, unknowns, lambda at: _basis_with(found, constants, at), boxed=True)
    cells = telling_cells(found.usable)
    try:
        estimate = estimated(family, located(family, cells), cells)
    except InputError:
        return None
    if estimate is None:
        return None
    model = family.model(estimate.point)
    agreeing, count = agreement(found, model)
    if 2 * agreeing < count:
        return None
    law = _law_with(found.spec.law or "", constants, [spelled(x) for x in estimate.point[: len(constants)]])
    cause = f"rounded constants: it fits {law}" + (
        "" if declared else "; if yours are rounded, say so with --rounded all"
    )
    return Account(cause, estimate.widened(model), not declared), Fit(
        True, law, None, estimate.constants, agreeing, count
    )
