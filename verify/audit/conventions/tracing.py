"""Against a basis: the cells that miss it only because they were computed from printed ones."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache

from flint import arb

from references.errors import InputError, PrecisionError
from verify.audit.cells.model import Entry, Table
from verify.audit.conventions.accounts import MOST_CELLS
from verify.audit.conventions.carrying import Input, Inputs, Redo, Redone, in_order_of_work
from verify.audit.conventions.routes import plain_columns, routes_to
from verify.audit.recognise.on_basis import model_of
from verify.audit.recognise.ranking import Placement
from verify.audit.truth.comparison import NAN, WITNESSES, Comparison, beside
from verify.quantities.columns import Valuation
from verify.quantities.columns.cohorts import Age, ByLaw

_ONE_UNIT = 1 - 1e-9
"""A route's result may have been rounded either way, or truncated."""
_ROUNDING_IN_A_TAIL = 30
"""The last row of a sum holds rounded terms that are not printed: half a unit each, for up to 60 years."""


def traced(
    table: Table, valuation: Valuation, columns: Mapping[Placement, Sequence[Comparison]]
) -> dict[Placement, Sequence[Comparison]]:
    """`columns` are in the order of `KINDS`, which has each before those that are computed from it."""
    found = dict(columns)
    if table.is_grid or not any(cell.contradicted for cells in columns.values() for cell in cells):
        return found
    inputs, plain = Inputs(table), plain_columns(columns)
    for symbol, placed in plain.items():
        inputs.enter_all(symbol, placed, columns[placed])
    symbols = {placed: symbol for symbol, placed in plain.items()}
    for placed in columns:
        for cause, redo in _ways(inputs, table, valuation, placed, symbols.get(placed)):
            if any(cell.is_unexplained for cell in found[placed]):
                found[placed] = _revised(
                    table, inputs, symbols.get(placed), placed, found[placed], cause, redo
                )
    return found


def _ways(
    inputs: Inputs, table: Table, valuation: Valuation, placed: Placement, own: str | None
) -> Iterator[tuple[str, Redo]]:
    rate = next(
        r for r in (placed.series.at.interest, placed.rate, valuation.basis.interest, 0) if r is not None
    )
    for route in routes_to(placed.column, inputs.columns):
        yield route.cause, inputs.by_route(route, placed, rate)  # type: ignore[arg-type]
    for symbol in "lq":
        if symbol in inputs.columns and symbol != own:
            yield (
                f"computed from the printed {symbol}",
                _by_base(inputs.columns[symbol], symbol, table, valuation, placed),
            )


def _by_base(
    base: Mapping[Age, Input], symbol: str, table: Table, valuation: Valuation, placed: Placement
) -> Redo:
    """The whole table computed again with the printed l or q in place of the law's."""
    slips = {age: each.root for age, each in base.items() if each.root}

    @cache
    def rebuilt(mended: bool) -> Valuation:
        values = {age: each.mended if mended else each.printed for age, each in base.items()}
        return _on_printed(valuation, symbol, values)

    def value(entry: Entry, mended: bool) -> arb:
        try:
            return model_of(rebuilt(mended), table)(placed, entry)
        except (InputError, PrecisionError):
            return NAN

    def redo(entry: Entry) -> Redone:
        nearest = min(slips, key=lambda age: (age < entry.age, abs(age - entry.age)), default=None)
        printed = value(entry, False)
        return (
            Redone(printed, printed, None)
            if nearest is None
            else Redone(printed, value(entry, True), slips[nearest])
        )

    return redo


def _on_printed(valuation: Valuation, symbol: str, values: Mapping[Age, arb]) -> Valuation:
    law = valuation.cohort
    assert isinstance(law, ByLaw)
    if symbol == "q":
        chances = {age: 1 - q for age, q in values.items()}
    else:
        chances = {age: values[age + 1] / l for age, l in values.items() if age + 1 in values and l > 0}
    cohort = ByLaw(law.law, law.end, {**law.replaced, **chances}, law.closed, like=law)
    first = min(values)
    radix = values[first] / cohort.alive(first) if symbol == "l" else valuation.radix
    return Valuation(cohort, valuation.basis, valuation.method, radix)


def _revised(
    table: Table,
    inputs: Inputs,
    symbol: str | None,
    placed: Placement,
    cells: Sequence[Comparison],
    cause: str,
    redo: Redo,
) -> list[Comparison]:
    entries, found = placed.entries, list(cells)
    printed = [beside(entry, redo(entry).printed) for entry in entries]
    both = [(new, old) for new, old in zip(printed, cells, strict=True) if not (new.reason or old.reason)]
    gain = sum(new.merit - old.merit for new, old in both) / 2
    is_method = gain >= WITNESSES and sum(_gives(new) for new, _ in both) >= MOST_CELLS * len(both)
    # A slip goes round in no circle: it comes from the same column only if that is built up cell by cell.
    own, is_built_up = {table.label(placed.series, entry) for entry in entries}, symbol in ("l", *"NMSRT")
    last = cells[-1]
    is_summed = is_method and symbol in tuple("NMSRT") and printed[-1].reason and _gives(printed[-2])
    if is_summed and last.is_unexplained and last.gap <= _ROUNDING_IN_A_TAIL:
        hidden = (last.could_hide or 0) + abs(last.off)
        found[-1] = last._replace(contradicted=False, cause=cause, could_hide=hidden)
        inputs.enter(symbol or "", placed, entries[-1], found[-1])
    for index in in_order_of_work(placed):
        entry, cell, redone = entries[index], cells[index], printed[index]
        if redone.reason or cell.reason:
            continue
        if is_method and not cell.contradicted:
            cause_now = cell.cause or (cause if redone.rounds else None)
            found[index] = cell._replace(
                cause=cause_now, could_hide=(cell.could_hide or 0) + abs(cell.off - redone.off)
            )
        if not cell.is_unexplained:
            continue
        _, value, root = redo(entry)
        mended = beside(entry, value)
        if is_method and (_gives(mended) or (root is None and _gives(redone))):
            hidden = (cell.could_hide or 0) + abs(cell.off)
            found[index] = cell._replace(contradicted=False, cause=cause, could_hide=hidden)
        elif (
            root
            and _removes_the_gap(redone, mended, cell)
            and (root not in own or (is_built_up and _gives(redone)))
        ):
            found[index] = cell._replace(
                follows_from=root,
                cause=f"follows from the wrong {root}",
                intended=value if is_method else cell.intended,
            )
        elif is_method:
            found[index] = cell._replace(intended=value)
        if symbol:
            inputs.enter(symbol, placed, entry, found[index])
    return found


def _gives(found: Comparison) -> bool:
    return found.gap <= _ONE_UNIT


def _removes_the_gap(printed: Comparison, mended: Comparison, law: Comparison) -> bool:
    """Whether the slip accounts for the cell: with it the cell comes out, or nearly, and without it not."""
    return (printed.fits or 4 * abs(printed.off) < abs(law.off)) and abs(mended.off) > 2 * abs(printed.off)
