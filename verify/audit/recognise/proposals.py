"""What is said of a column before its numbers are looked at, and what it is compared with if nothing is."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Literal

from verify.audit.cells.layout import declared_as
from verify.audit.cells.model import Series, Table
from verify.audit.spec import SKIP, Spec
from verify.quantities.columns import KINDS, Column, column_named, readings
from verify.quantities.columns.headings import symbolic_readings

_FORMULA = re.compile(r"[xy]\)?\s*[-+*/]\s*[\d.]*\s*[A-Za-zä]_?\(?[xy]")
_TERMS = (10, 20, 5, 15, 25, 30, 35, 40, 1, 2, 3)
_FREQUENCIES = (math.inf, 12, 4, 2)
_ONLY_BY_NAME = ("decrement", "decrement_rate", "reserve", "term_reserve")


@dataclass(frozen=True, eq=False)
class Proposal:
    series: Series
    columns: tuple[Column, ...] = ()
    """The likeliest first; none if there is no heading, or it means nothing."""
    source: Literal["stated", "symbol", "words", "nothing"] = "nothing"
    """Who says so: the user or the file's own declaration, or the heading."""
    refusal: str | None = None
    """Why the column is not to be audited."""
    is_worth_a_search: bool = True
    """Not so if the same column of a like table was searched in vain."""


def proposal(table: Table, series: Series, spec: Spec) -> Proposal:
    raw = table.raw
    stated, declared, heading = declared_as(raw, series.index, spec), raw.declared, raw.headers[series.index]
    if stated == SKIP:
        return Proposal(series, refusal="skipped, as --column asks")
    if stated:
        found = Proposal(series, (column_named(stated),), "stated")
    elif declared is None:
        columns, is_symbol = _in_heading(heading, table.width, table.grouped)
        # Without survivors beside it, the rate of an age group may be a yearly average.
        is_symbol &= not table.grouped or len(table.series) > 1
        found = Proposal(series, columns, "symbol" if is_symbol else "words" if columns else "nothing")
    elif declared.quantity is None:
        return Proposal(series, refusal=f"the file holds no life table, but: {declared.content}")
    else:
        duration = declared.durations[series.index]
        column = replace(column_named(declared.quantity), scale=declared.scaling)
        column = column if duration is None else replace(column, select=True, duration=duration)
        found = Proposal(series, (column,), "stated")
    if series.entries and series.entries[0].cell.mark.endswith(("%", "‰")):
        return replace(found, columns=tuple(replace(column, scale=0) for column in found.columns))
    return found


@lru_cache(maxsize=4096)
def _in_heading(heading: str, width: int, grouped: bool) -> tuple[tuple[Column, ...], bool]:
    """Where the rows are years apart, `qx` may be for those years."""
    plain = readings(heading)
    spanning = [over_interval(column, width) for column in plain]
    columns = spanning if grouped else [*plain, *spanning]
    # `Rx - 0.5 Mx` is neither of its symbols.
    is_symbol = (
        bool(symbolic_readings(heading)) or str(plain[:1] and plain[0]) == heading
    ) and not _FORMULA.search(heading)
    return tuple(dict.fromkeys(columns)), is_symbol


def over_interval(column: Column, width: int) -> Column:
    is_yearly = column.kind.term == "a year" and column.term is None
    return replace(column, term=width) if is_yearly and width > 1 else column


def unmarked(columns: Iterable[Column], select: bool) -> Iterator[Column]:
    """The readings of a heading that has lost a bracket, a bar, a frequency or a year."""
    for column in columns:
        if select and not column.select and column.gap is None:
            yield replace(column, select=True)
        if column.kind.name == "survivor_ratio" and not column.offset:
            yield replace(column, offset=-(column.term or 1))
        if "frequency" in column.kind.takes and column.frequency == 1:
            often = (column.multiple,) if column.multiple > 1 else _FREQUENCIES[:2]
            yield from (replace(column, frequency=frequency) for frequency in often)


@cache
def usual_columns(width: int = 1, select_period: int = 0) -> tuple[Column, ...]:
    """What a column without a heading is compared with: the commonest and the cheapest first."""
    kinds = [kind for kind in KINDS.values() if not kind.certain and kind.name not in _ONLY_BY_NAME]
    plain = [Column(kind) for kind in kinds if kind.term != "needed"]
    yearly = [column for column in plain if not column.between_ages]
    valued = [Column(KINDS[name]) for name in ("annuity_due", "annuity_immediate", "assurance")]
    timed = [*valued, *(Column(KINDS[name]) for name in ("life_interest", "N", "M", "C"))]
    with_term = ("pure_endowment", "annuity_due", "endowment_assurance", "assurance", "annuity_immediate")
    columns = (
        *(over_interval(column, width) for column in plain),
        *plain,
        *(replace(column, frequency=math.inf) for column in timed),
        *(replace(column, moment=2) for column in yearly if "moment" in column.kind.takes),
        *(
            Column(KINDS[name], term)
            for term in _TERMS
            for name in with_term
            if term > 1 or name == with_term[0]
        ),
        *(Column(KINDS[name], n) for n in (5, 10) for name in ("death_probability", "survival", "deaths")),
        *(replace(c, gap=gap) for gap in (0, 10, 5) for c in (*valued, replace(valued[2], moment=2))),
        *(replace(c, select=True, duration=years) for years in range(min(select_period, 5)) for c in yearly),
        *(replace(column, duration=select_period) for column in yearly if select_period),
        *(replace(c, frequency=m, term=n) for m in _FREQUENCIES for n in (None, 10, 20) for c in valued),
        *(replace(valued[2], frequency=m, moment=2) for m in _FREQUENCIES[:2]),
    )
    return tuple(dict.fromkeys(columns))


@cache
def grid_columns(with_term: bool, with_duration: bool, select: bool) -> tuple[Column, ...]:
    """The same where the term, the duration or a second age comes from the cell's coordinates."""
    kinds = [
        kind
        for kind in KINDS.values()
        if not (kind.certain or kind.counts_lives or kind.name.startswith("decrement"))
        and (with_term or kind.term != "needed")
        and (with_duration or not kind.name.endswith("reserve"))
    ]
    plain = [Column(kind) for kind in sorted(kinds, key=lambda kind: not kind.discounted)]
    return (*plain, *unmarked(plain, select))


CERTAIN = tuple(Column(kind) for kind in KINDS.values() if kind.certain)
