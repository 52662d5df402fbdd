"""One derived cell against its formula, in Arb, with the rounding of its inputs carried through."""

from collections.abc import Callable, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple, TypeAlias

from flint import arb

from references.errors import InputError, PrecisionError
from references.exact import one_of
from verify.audit.cells.layout import declared_as, names_of
from verify.audit.cells.model import Entry, Note
from verify.audit.relations.formula import MAX_EXPONENT, Formula
from verify.audit.spec import Spec
from verify.audit.truth.comparison import LAST_DIGIT, ROUNDING, Comparison, beside, is_vague
from verify.certify.enclosure import ball
from verify.quantities.columns import KINDS, Column, column_named
from verify.tables.model import RawTable

COORDINATES = ("age", "term", "duration", "interest")
GIVEN = "a formula takes it as given, and nothing else bears on it"
_LARGEST = 1e300

Operand: TypeAlias = int | str | Column
"""A column of the file by its index, one of `COORDINATES`, or a quantity."""


class Relation(NamedTuple):
    formula: Formula
    operands: Mapping[str, Operand]

    @property
    def inputs(self) -> list[int]:
        return [each for each in self.operands.values() if isinstance(each, int)]


class Input(NamedTuple):
    """A printed number that goes into a formula."""

    label: str
    entry: Entry
    found: Comparison | None
    """What is known of it apart from the formula."""

    @property
    def is_wrong(self) -> bool:
        return self.found is not None and self.found.contradicted

    @property
    def intended(self) -> arb:
        """All that its maker may have computed with."""
        printed, found = self.entry.interval(), self.found
        if found is None or found.reason or not arb(found.true).is_finite():
            return printed
        if found.contradicted:
            return arb(found.true).mid() + arb(0, found.spread + 0.5) * self.entry.unit
        return printed if abs(found.off) <= ROUNDING else printed.union(arb(found.true).mid())


def relations_of(raw: RawTable, spec: Spec) -> dict[int, Relation]:
    """By the index of the derived column, each after those that it depends on."""
    names = names_of(raw)
    found = {
        index: Relation(formula, {name: _operand(name, names, spec) for name in formula.names})
        for index in range(len(names))
        if (formula := spec.relations.get(declared_as(raw, index, spec) or ""))
    }
    try:
        order = list(TopologicalSorter({j: each.inputs for j, each in found.items()}).static_order())
    except CycleError as error:
        circle = " from ".join(names[index] for index in error.args[1])
        raise InputError(f"the formulas in --column go round in a circle: {circle}") from None
    return {index: found[index] for index in order if index in found}


def _operand(name: str, headers: list[str], spec: Spec) -> Operand:
    if name not in headers and name in (numbers := [f"#{j + 1}" for j in range(len(headers))]):
        return numbers.index(name)
    if headers.count(name) > 1:
        raise InputError(f"several columns are headed {name}; name one by its number, as in #3")
    if name in headers or name in COORDINATES:
        return headers.index(name) if name in headers else name
    try:
        column = column_named(name)
    except InputError:
        if name.partition("(")[0] not in KINDS:
            one_of(name, "a name in a formula", dict.fromkeys([*headers, *COORDINATES, *KINDS]))
        raise
    if not spec.law:
        raise InputError(f"no column is headed {name}, and as a quantity in a formula it needs --law")
    if column.kind.counts_lives and spec.radix is None:
        raise InputError(f"{name} in a formula needs --radix; where it cancels, any will do")
    return column


def against_formula(relation: Relation, entry: Entry, given: Callable[[Operand], Input | arb]) -> Comparison:
    """The user has said which cell is derived, so that is the one in question. `given` may refuse."""
    try:
        values = {name: given(operand) for name, operand in relation.operands.items()}
        inputs = {name: each for name, each in values.items() if isinstance(each, Input)}
        found = _compared(relation, entry, values | {n: each.intended for n, each in inputs.items()})
        if not found.contradicted:
            return found
        wrong = [each.label for each in inputs.values() if each.is_wrong]
        as_printed = values | {name: each.entry.interval() for name, each in inputs.items()}
        if wrong and _compared(relation, entry, as_printed).fits:
            return found._replace(cause=f"computed from {wrong[0]}", follows_from=wrong[0])
        return found._replace(contradicted_by=tuple(each.label for each in inputs.values()))
    except (InputError, PrecisionError) as error:
        return Comparison(reason=str(error))


def taken_as_given(derived: str, inputs: list[str]) -> list[Note]:
    names = " and ".join(inputs)
    message = f"nothing confirms {names}, so where a cell misses its formula the slip may lie there"
    return [Note(derived, message)] if inputs else []


def _compared(relation: Relation, entry: Entry, values: Mapping[str, Any]) -> Comparison:
    true = relation.formula.value(values, _IN_ARB)
    if not abs(true) < _LARGEST:
        return Comparison(reason="the formula has no value here, or one beyond all bounds")
    found = beside(entry, true)
    if found.contradicted:
        return found
    if is_vague(found.spread, float(abs(entry.value) / entry.unit)):
        return Comparison(reason="the rounding of its inputs leaves hardly a digit of it certain")
    if found.gap <= ROUNDING:
        return found._replace(allowed=True)
    return found._replace(cause="the rounding of its inputs") if abs(found.off) > LAST_DIGIT else found


def _power(base: arb, exponent: arb) -> arb:
    if not abs(exponent) <= MAX_EXPONENT:
        raise InputError(f"an exponent in the formula is above {MAX_EXPONENT:,}")
    return base**exponent


def _rounded(number: arb, decimals: arb) -> arb:
    """A tie may go either way."""
    scale = 10**decimals
    return ((number * scale).lower() - 0.5).ceil().union(((number * scale).upper() + 0.5).floor()) / scale


_IN_ARB: dict[str, Callable[..., arb]] = {
    "number": ball,
    "^": _power,
    "abs": abs,
    "sqrt": arb.sqrt,
    "exp": arb.exp,
    "ln": arb.log,
    "min": arb.min,
    "max": arb.max,
    "round": _rounded,
}
