"""The derived columns of a table by age, once its other columns have been judged."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial

from flint import arb

from references.basis import Basis
from references.errors import InputError
from verify.audit.cells.coordinates import rates_in
from verify.audit.cells.layout import names_of
from verify.audit.cells.model import Entry, Series, Table
from verify.audit.recognise.ranking import at_cell
from verify.audit.relations.comparing import GIVEN, Input, Operand, Relation, against_formula, taken_as_given
from verify.audit.spec import Spec
from verify.audit.truth.comparison import ComparedColumn, Comparison, Outcome, passed_over
from verify.audit.truth.placing import valuation_of
from verify.audit.truth.stated import NO_INTEREST
from verify.certify.enclosure import ball
from verify.quantities.columns import Column, Valuation


def with_relations(table: Table, spec: Spec, relations: Mapping[int, Relation], outcome: Outcome) -> Outcome:
    series, names = {each.index: each for each in table.series}, names_of(table.raw)
    columns, notes = {each.series.index: each for each in outcome.columns}, list(outcome.assumptions)
    rates = [spec.rate, outcome.interest, *rates_in(table.raw.title)]
    rate = next((each for each in rates if each is not None), None)

    @cache
    def valuation() -> Valuation:
        stated = spec.survivors
        radix = stated and (table.span[0] if stated[1] is None else stated[1], stated[0])
        return valuation_of(table, spec, Basis(spec.law_choices.chosen.law, rate, select=spec.select), radix)

    @cache
    def by_row(index: int) -> dict[int, tuple[Entry, Comparison]]:
        column = columns.setdefault(index, passed_over(series[index], GIVEN))
        return {pair[0].row: pair for pair in zip(column.series.entries, column.cells, strict=True)}

    def given(entry: Entry, operand: Operand) -> Input | arb:
        interest = rate if entry.at.interest is None else entry.at.interest
        if isinstance(operand, Column):
            if interest is None and operand.kind.discounted:
                raise InputError(NO_INTEREST)
            return (
                valuation().varied(interest=interest).value(at_cell(operand, entry, table.width), entry.age)
            )
        if isinstance(operand, str):
            return _exact(
                ({"age": entry.age} | entry.at._asdict() | {"interest": interest})[operand], operand
            )
        if operand not in series:
            printed = table.raw.rows[entry.row][operand].printed
            return _exact(printed.value if printed else None, names[operand])
        if entry.row not in by_row(operand):
            raise InputError(f"its row has no number for {names[operand]}")
        other, found = by_row(operand)[entry.row]
        return Input(table.label(series[operand], other), other, found)

    derived: list[Series] = [series[index] for index in relations if index in series]
    for each in derived:
        relation = relations[each.index]
        cells = [against_formula(relation, entry, partial(given, entry)) for entry in each.entries]
        columns[each.index] = ComparedColumn(each, None, cells, relation.formula.text)
        unconfirmed = [j for j in relation.inputs if j in columns and all(c.reason for c in columns[j].cells)]
        notes += taken_as_given(each.header, [names[index] for index in unconfirmed])
    bases = [outcome.basis] if outcome.basis != "nothing" else []
    if not bases and valuation.cache_info().currsize:
        bases = [str(valuation().basis)]
    basis = " and ".join([*bases, "the formulas given"])
    against = outcome.against if outcome.basis != "nothing" else "the formula"
    return replace(outcome, basis=basis, columns=list(columns.values()), assumptions=notes, against=against)


def _exact(value: int | Fraction | None, name: str) -> arb:
    if value is None:
        raise InputError(f"its row has no number for {name}")
    return ball(value)
