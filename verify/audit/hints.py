"""What looks odd in columns that nothing checks. A hint is no verdict: real mortality has spikes too."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import isnan
from statistics import median
from typing import NamedTuple

from verify import smoothness
from verify.audit.cells.model import NOWHERE, Coordinates, Entry, Series, Table, plain_age, where
from verify.audit.recognise.ranking import Placement
from verify.audit.result import AuditedTable, Remark
from verify.audit.truth.comparison import Outcome
from verify.smoothness.model import Axis, Column, Kind, Screened, Suspect

_MOST_HINTS = 20
_MOST_COLUMNS_NAMED = 8
_KINDS: dict[str, Kind] = {"survivors": "l", "death_probability": "q", "survival": "p"}


class _Stretch(NamedTuple):
    """The numbers of a series that differ in age alone: all of it, unless its rows have more coordinates."""

    series: Series
    placed: Placement | None
    at: Coordinates
    entries: Sequence[Entry]


def with_hints(audited: AuditedTable, table: Table, outcome: Outcome) -> AuditedTable:
    """Screen the unchecked columns of a table all at once: they speak for each other."""
    stretches = list(_unchecked(table, outcome))
    if not stretches:
        return audited
    everything = smoothness.screen(_columns(stretches))
    wrong = {(cell.column, cell.row) for cell in audited.cells if cell.verdict == "wrong"}
    suspects = []
    for (series, _, _, entries), each in zip(stretches, everything, strict=True):
        blamed = {plain_age(entry.age) for entry in entries if (series.header, entry.row) in wrong}
        suspects += [suspect for suspect in each.suspects if suspect.age not in blamed]
    screened = tuple(each for each in everything if each.suspects or each.typically_hidden)
    return replace(
        audited,
        hints=_hints(audited.name, suspects),
        assumptions=(*audited.assumptions, *_limits(audited.name, screened)),
        screened=screened,
    )


def _unchecked(table: Table, outcome: Outcome) -> Iterator[_Stretch]:
    found = {each.series: each for each in outcome.columns}
    for series in table.series:
        compared = found.get(series)
        if compared is None or (compared.placement and all(isnan(cell.off) for cell in compared.cells)):
            parts: dict[Coordinates, list[Entry]] = {}
            for entry in series.entries:
                parts.setdefault(table.rows[entry.row].at, []).append(entry)
            for at, entries in parts.items():
                yield _Stretch(series, compared.placement if compared else None, at, entries)


def _columns(stretches: Sequence[_Stretch]) -> list[Column]:
    """A second column of one kind at one duration or year begins a second set, as for women after men."""
    seen: Counter[object] = Counter()
    columns = []
    for stretch in stretches:
        series, placed, at, entries = stretch
        kind, (position, axis) = _kind(stretch), _position(stretch)
        seen[kind, position, axis] += 1
        columns.append(
            Column(
                series.header if at == NOWHERE else f"{series.header}, {where(None, at)}",
                [plain_age(entry.age) or 0 for entry in entries],
                [entry.cell.number or "" for entry in entries],
                kind,
                scale=placed.column.scale if placed else 0,
                position=position,
                axis=axis,
                group=str(seen[kind, position, axis]),
            )
        )
    return columns


def _kind(stretch: _Stretch) -> Kind:
    if stretch.placed:
        return _KINDS.get(stretch.placed.column.kind.name, "value")
    return "q" if all(0 <= entry.number <= 1 for entry in stretch.entries) else "value"


def _position(stretch: _Stretch) -> tuple[int | None, Axis]:
    series, placed, at, _ = stretch
    at = at.over(series.at)
    if at.year is not None:
        return at.year, "year"
    if at.duration is None and placed and placed.column.select:
        return placed.column.duration, "duration"
    if at == NOWHERE and series.header.isdecimal():
        # Whatever bare numbers count, the columns change smoothly with them.
        return int(series.header), "duration"
    return at.duration, "duration"


def _hints(table: str, suspects: Sequence[Suspect]) -> tuple[Remark, ...]:
    ranked = sorted(suspects, key=lambda s: -s.strength)
    hints = [Remark(table, s.column, f"{s.message}; strength {s.strength:.1f}") for s in ranked[:_MOST_HINTS]]
    if len(ranked) > _MOST_HINTS:
        hints.append(Remark(table, None, f"and {len(ranked) - _MOST_HINTS:,} weaker hints"))
    return tuple(hints)


def _limits(table: str, screened: Sequence[Screened]) -> list[Remark]:
    judged = [each for each in screened if each.typically_hidden]
    if len(judged) > _MOST_COLUMNS_NAMED:
        return [Remark(table, None, f"{len(judged):,} columns were {_limit(judged)}")]
    return [Remark(table, each.column.name, _limit([each])) for each in judged]


def _limit(screened: Sequence[Screened]) -> str:
    shares = [share for each in screened for share in each.could_hide if share is not None]
    of = "of 1 - p " if all(each.column.kind == "p" for each in screened) else ""
    return (
        f"screened for misprints by smoothness alone: a slip of {_size(median(shares))} {of}could hide in a "
        f"typical cell, of {_size(max(shares))} in the worst, and of any size in the first and the last"
    )


def _size(share: float) -> str:
    return "any size" if share >= 9 else f"{float(f'{100 * share:.2g}'):g}%"
