"""A slip that was carried on into the cells computed from it."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from flint import arb

from verify.audit.cells.model import Entry, Table
from verify.audit.conventions.routes import Route
from verify.audit.recognise.ranking import Placement
from verify.audit.truth.comparison import Comparison
from verify.quantities.columns.cohorts import Age


class Input(NamedTuple):
    """A printed number at scale 1."""

    printed: arb
    mended: arb
    """What would stand there without a slip."""
    root: str | None
    """The label of the slip that it is, or follows from."""


class Redone(NamedTuple):
    """A cell computed again, from the printed cells and from the mended ones."""

    printed: arb
    mended: arb
    root: str | None
    """The slip among those cells, if there is one."""


Redo: TypeAlias = Callable[[Entry], Redone]


class Inputs:
    """The plain columns of a table by symbol and age. It is kept up as the cells are gone through."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self.columns: dict[str, dict[Age, Input]] = {}

    def enter_all(self, symbol: str, placed: Placement, cells: Sequence[Comparison]) -> None:
        for entry, cell in zip(placed.entries, cells, strict=True):
            self.enter(symbol, placed, entry, cell)

    def enter(self, symbol: str, placed: Placement, entry: Entry, cell: Comparison) -> None:
        scale = arb(10) ** placed.column.scale
        found = Input(entry.value / scale, entry.value / scale, None)
        if cell.contradicted and not cell.reason:
            meant = arb(cell.true) if cell.intended is None else cell.intended
            rounded = ((meant / entry.unit).mid() + 0.5).mid().floor() * entry.unit
            if cell.intended is None and isinstance(cell.true, float):
                # The other cells pin it down only so far, and what follows from it is no surer.
                rounded += arb(0, cell.spread) * entry.unit
            found = Input(
                found.printed, rounded / scale, cell.follows_from or self._table.label(placed.series, entry)
            )
        self.columns.setdefault(symbol, {})[entry.age] = found

    def by_route(self, route: Route, placed: Placement, rate: Fraction | None) -> Redo:
        def redo(entry: Entry) -> Redone:
            roots = []

            def printed(symbol: str, age: Age) -> arb:
                roots.append(self.columns[symbol][age].root)
                return self.columns[symbol][age].printed

            as_printed = route.value(printed, placed, entry, rate)
            root = next(filter(None, roots), None)
            if root is None:
                return Redone(as_printed, as_printed, None)
            mended = route.value(lambda symbol, age: self.columns[symbol][age].mended, placed, entry, rate)
            return Redone(as_printed, mended, root)

        return redo


def in_order_of_work(placed: Placement) -> range:
    """Survivors are built up from the youngest age, sums from the oldest."""
    indices = range(len(placed.entries))
    return indices if placed.column.kind.name == "survivors" else indices[::-1]
