"""The spreadsheet functions that life tables are made with."""

import math
import operator
from collections.abc import Callable, Iterator
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Decimal
from functools import partial
from typing import Any, TypeAlias

Value: TypeAlias = float | str | bool | None
"""What a cell holds; None if it is empty."""
Grid: TypeAlias = list[list[Value]]


class NotComputable(Exception):
    """A formula needs something that only a spreadsheet program knows."""


def single(argument: Value | Grid) -> Value:
    if not isinstance(argument, list):
        return argument
    if len(argument) != 1 or len(argument[0]) != 1:
        raise NotComputable
    return argument[0][0]


def number(argument: Value | Grid) -> float:
    value = single(argument)
    return 0.0 if value is None else float(value)


def _flat(grid: Grid) -> list[Value]:
    return [value for row in grid for value in row]


def _numbers(*arguments: Value | Grid) -> Iterator[float]:
    """Within a range, all but the numbers is passed over."""
    for argument in arguments:
        if isinstance(argument, list):
            yield from (value for value in _flat(argument) if isinstance(value, float))
        else:
            yield number(argument)


def _shown(value: float) -> Decimal:
    """Spreadsheets round and compare at 15 digits."""
    return Decimal(f"{value:.15g}")


def _rounded(way: str, value: Value | Grid, places: Value | Grid = 0.0) -> float:
    return float(_shown(number(value)).quantize(Decimal(1).scaleb(-int(number(places))), way))


def _sum_of_products(*grids: Grid) -> float:
    rows = zip(*map(_flat, grids), strict=True)
    return math.fsum(math.prod(v if isinstance(v, float) else 0.0 for v in row) for row in rows)


def _match(key: Value | Grid, among: Grid, kind: Value | Grid = 1.0) -> float:
    """Only a key that stands there once, where all kinds of search agree."""
    (place,) = (j for j, value in enumerate(_flat(among)) if _compared(operator.eq, key, value))
    if number(kind) and (number(kind) < 0 or (keys := list(_numbers(among))) != sorted(keys)):
        raise NotComputable
    return place + 1.0


def _index(grid: Grid, row: Value | Grid, column: Value | Grid = None) -> Value:
    if column is None and len(grid) == 1:
        row, column = 1.0, row
    down, across = int(number(row)), 1 if column is None and len(grid[0]) == 1 else int(number(column))
    if min(down, across) < 1:
        raise NotComputable
    return grid[down - 1][across - 1]


def _vertical_lookup(key: Value | Grid, grid: Grid, column: Value | Grid, kind: Value | Grid = True) -> Value:
    return _index(grid, _match(key, [row[:1] for row in grid], kind), column)


def _compared(relation: Callable[[Any, Any], bool], left: Value | Grid, right: Value | Grid) -> bool:
    a, b = single(left), single(right)
    if not isinstance(a, str) and not isinstance(b, str):
        return relation(_shown(number(a)), _shown(number(b)))
    if relation not in (operator.eq, operator.ne):
        raise NotComputable
    return relation(*(v.casefold() if isinstance(v, str) else "" if v is None else v for v in (a, b)))


def _on_numbers(function: Callable[..., float]) -> Callable[..., float]:
    return lambda *arguments: float(function(*map(number, arguments)))


OPERATORS: dict[str, tuple[int, Callable[..., Value]]] = {
    "=": (1, partial(_compared, operator.eq)),
    "<>": (1, partial(_compared, operator.ne)),
    "<": (1, partial(_compared, operator.lt)),
    "<=": (1, partial(_compared, operator.le)),
    ">": (1, partial(_compared, operator.gt)),
    ">=": (1, partial(_compared, operator.ge)),
    "+": (2, _on_numbers(operator.add)),
    "-": (2, _on_numbers(operator.sub)),
    "*": (3, _on_numbers(operator.mul)),
    "/": (3, _on_numbers(operator.truediv)),
    "^": (4, _on_numbers(math.pow)),
}
"""Each with how tightly it binds. All group from the left, and a sign binds tighter still."""

FUNCTIONS: dict[str, Callable[..., Value]] = {
    "SUM": lambda *arguments: math.fsum(_numbers(*arguments)),
    "PRODUCT": lambda *arguments: math.prod(list(_numbers(*arguments)) or [0.0]),
    "AVERAGE": lambda *arguments: math.fsum(_numbers(*arguments)) / len(list(_numbers(*arguments))),
    "MIN": lambda *arguments: min(_numbers(*arguments), default=0.0),
    "MAX": lambda *arguments: max(_numbers(*arguments), default=0.0),
    "SUMPRODUCT": _sum_of_products,
    "ROUND": partial(_rounded, ROUND_HALF_UP),
    "ROUNDUP": partial(_rounded, ROUND_UP),
    "ROUNDDOWN": partial(_rounded, ROUND_DOWN),
    "TRUNC": partial(_rounded, ROUND_DOWN),
    "INT": _on_numbers(lambda value: math.floor(_shown(value))),
    "ABS": _on_numbers(abs),
    "SQRT": _on_numbers(math.sqrt),
    "EXP": _on_numbers(math.exp),
    "LN": _on_numbers(math.log),
    "LOG10": _on_numbers(math.log10),
    "POWER": _on_numbers(math.pow),
    "AND": lambda *arguments: all(map(number, arguments)),
    "OR": lambda *arguments: any(map(number, arguments)),
    "TRUE": lambda: True,
    "FALSE": lambda: False,
    "INDEX": _index,
    "MATCH": _match,
    "VLOOKUP": _vertical_lookup,
}
