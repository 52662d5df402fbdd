"""The columns of a file of policies that the user defines by a formula."""

import math
from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any

import numpy as np
from flint import arb

from references.errors import InputError
from verify.audit.cells.model import Entry
from verify.audit.policies.portfolio import Floats, Indices, Portfolio, as_written
from verify.audit.policies.screening import PolicyColumn
from verify.audit.policies.values import Meaning, Values
from verify.audit.relations.comparing import Input, Operand, Relation, against_formula
from verify.audit.relations.formula import MAX_EXPONENT
from verify.audit.truth.comparison import Comparison
from verify.certify.enclosure import ball
from verify.quantities.columns import Column

_IN_FLOATS: dict[str, Callable[..., Any]] = {
    "number": lambda number: np.float64(float(ball(number))),
    "^": lambda base, exponent: np.where(abs(exponent) <= MAX_EXPONENT, base**exponent, math.nan),
    "abs": np.abs,
    "sqrt": np.sqrt,
    "exp": np.exp,
    "ln": np.log,
    "min": np.minimum,
    "max": np.maximum,
    "round": lambda number, decimals: np.round(number, int(decimals)),
}


class Derived:
    def __init__(
        self,
        relation: Relation,
        policies: Portfolio,
        values: Values | None,
        columns: Mapping[int, PolicyColumn],
    ) -> None:
        self._relation, self._policies, self._values, self._columns = relation, policies, values, columns
        self._exact = cache(self._exact_numbers)

    def in_arb(self, entry: Entry) -> Comparison:
        return against_formula(self._relation, entry, partial(self._given, entry.row))

    def in_floats(self, rows: Indices) -> tuple[Floats, Floats]:
        """The spread is the least that moving each input by half a unit, up or down, is seen to give."""
        given, halves = {}, {}
        for name, operand in self._relation.operands.items():
            if isinstance(operand, Column):
                assert self._values
                given[name] = self._values.floats(self._meaning(operand), rows)
            elif isinstance(operand, int) and (column := self._columns.get(operand)):
                is_wrong = np.array([each.contradicted for each in column.known])[column.codes[rows]]
                given[name] = np.where(is_wrong, math.nan, column.printed[rows])
                halves[name] = 10.0 ** column.places[rows] / 2
            else:
                given[name] = self._exact(operand)[rows]
        value, spread = partial(self._relation.formula.value, arithmetic=_IN_FLOATS), np.zeros(len(rows))
        true = value(given) + spread
        for name, half in halves.items():
            up, down = (value(given | {name: given[name] + step}) - true for step in (half, -half))
            spread += np.where(up * down > 0, 0, np.minimum(abs(up), abs(down)))
        return true, spread

    def _meaning(self, column: Column) -> Meaning:
        return Meaning(column, is_attained=bool(self._policies.roles.is_attained))

    def _given(self, row: int, operand: Operand) -> Input | arb:
        if isinstance(operand, Column):
            assert self._values
            return self._values.exact(self._meaning(operand), row)
        column = self._columns.get(operand) if isinstance(operand, int) else None
        number = (column.printed if column else self._exact(operand))[row]
        if not math.isfinite(number):
            name = self._policies.names[operand] if isinstance(operand, int) else operand
            raise InputError(f"its row has no number for {name}")
        if column is None:
            return ball(as_written(number))
        label = f"{column.header} at {self._policies.table.where(row)}"
        return Input(label, column.entry(row), column.comparison(row))

    def _exact_numbers(self, operand: int | str) -> Floats:
        """Those that describe the policies, which were never rounded."""
        each = self._policies
        if operand == "interest":
            rates = (each.spec.rate if rate is None else rate for rate in each.rates)
            return np.array([math.nan if rate is None else float(rate) for rate in rates])[each.rate]
        return each.raw.floats(operand) if isinstance(operand, int) else getattr(each, operand)
