"""Declaring what the numbers in a paper's table should be."""

import csv
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, cached_property
from importlib import import_module
from importlib.resources import files
from pkgutil import iter_modules
from typing import Any, TypeAlias

from references.exact import exact
from verify.audit.judge import Truth
from verify.certify.enclosure import ball
from verify.tables.printed import Printed

Rule: TypeAlias = Callable[["Row"], Truth]
_NOT_INPUTS = ("quantity", "printed", "line")


@dataclass(frozen=True, eq=False)
class Cell:
    """One printed number: a data row of a table's file."""

    table: "PrintedTable"
    row: int
    fields: Mapping[str, str]

    @property
    def quantity(self) -> str:
        return self.fields["quantity"]

    @property
    def label(self) -> str:
        return f"{self.table.name} row {self.row}"

    @property
    def printed(self) -> Printed:
        text = self.fields["printed"]
        exactly = self.quantity in self.table.exact or "/" in text
        return Printed.exactly(text) if exactly else Printed.rounded(text)

    @property
    def inputs(self) -> dict[str, str]:
        return {name: text for name, text in self.fields.items() if text and name not in _NOT_INPUTS}

    def truth(self) -> Truth:
        return self.table.rules[self.quantity](Row(self))


@dataclass
class Row:
    """What a rule sees: the inputs of its cell, and other cells.

    A rule that reaches another printed number through `cell` serves twice. With true values it gives the
    truth; with printed ones it redoes the author's computation, which shows where a fault comes from.
    """

    own: Cell
    given: Mapping[Cell, Fraction] = field(default_factory=dict)
    """Values that stand in for the truth of other cells."""
    used: list[Cell] = field(default_factory=list)

    def __getitem__(self, name: str) -> Fraction:
        return exact(self.own.fields[name], name)

    def text(self, name: str) -> str:
        return self.own.fields[name]

    def cell(self, table: "PrintedTable", quantity: str, **inputs: Any) -> Any:
        """The value, as a ball, of the first cell of `table` with that quantity and those inputs."""
        other = table.find(quantity, **inputs)
        self.used.append(other)
        return ball(self.given[other] if other in self.given else other.truth())


class PrintedTable:
    """The file `references/papers/<paper>/tables/<name>.csv`, with a rule for each quantity in it."""

    def __init__(self, paper: str, name: str, title: str) -> None:
        self.paper, self.name, self.title = paper, name, title
        self.rules: dict[str, Rule] = {}
        self.exact: set[str] = set()
        self.methods: dict[str, list[tuple[str, Rule]]] = {}
        self.limits: dict[str, str] = {}

    def quantity(self, *names: str, exact: bool = False, limit: str | None = None) -> Callable[[Rule], Rule]:
        """Declare the true value of some quantities.

        `exact` marks coefficients, which are right or wrong. `limit` ("lower" or "upper") marks one end
        of a claimed range: the rule gives the true extreme, and the number is `ok` if the claim holds.
        """

        def declare(rule: Rule) -> Rule:
            self.rules.update(dict.fromkeys(names, rule))
            self.exact.update(names if exact else ())
            self.limits.update(dict.fromkeys(names, limit) if limit else {})
            return rule

        return declare

    def method(self, quantity: str, name: str) -> Callable[[Rule], Rule]:
        """Declare another way by which the paper says that it came to a quantity."""

        def declare(rule: Rule) -> Rule:
            self.methods.setdefault(quantity, []).append((name, rule))
            return rule

        return declare

    @cached_property
    def cells(self) -> list[Cell]:
        path = files(f"references.papers.{self.paper}") / "tables" / f"{self.name}.csv"
        lines = [line for line in path.read_text(encoding="utf-8").splitlines() if not line.startswith("#")]
        return [Cell(self, row, fields) for row, fields in enumerate(csv.DictReader(lines), 1)]

    def find(self, quantity: str, **inputs: Any) -> Cell:
        def matches(text: str, value: Any) -> bool:
            return text == value if isinstance(value, str) or not text else exact(text) == value

        for cell in self.cells:
            if cell.quantity == quantity and all(matches(cell.fields[k], v) for k, v in inputs.items()):
                return cell
        raise LookupError(f"{self.name} has no {quantity} at {inputs}")


@cache
def printed_tables(paper: str) -> list[PrintedTable]:
    """A paper's tables, by name. They are declared in the modules whose names start with its id."""
    package = import_module("verify.papers.printed")
    names = [module.name for module in iter_modules(package.__path__) if module.name.startswith(paper)]
    members = [
        value for name in names for value in vars(import_module(f"{package.__name__}.{name}")).values()
    ]
    return sorted({value for value in members if isinstance(value, PrintedTable)}, key=lambda t: t.name)
