"""What looks odd in columns that nothing checks. A hint is no verdict: real mortality has spikes too."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from verify import smoothness
from verify.audit.cells.model import Series, Table, plain_age
from verify.audit.recognise.ranking import Placement
from verify.audit.result import AuditedTable, Remark
from verify.audit.truth.comparison import Outcome
from verify.smoothness.model import Column, Kind, Screened

_MOST_HINTS = 20
_MOST_COLUMNS_NAMED = 8
_KINDS: dict[str, Kind] = {"survivors": "l", "death_probability": "q", "survival": "p"}


def with_hints(audited: AuditedTable, table: Table, outcome: Outcome) -> AuditedTable:
    """Screen the unchecked columns of a table all at once: they speak for each other."""
    found = {each.series: each for each in outcome.columns}
    columns = [
        _as_printed(series, found[series].placement if series in found else None)
        for series in table.series
        if series.entries and not table.is_grid
        if series not in found
        or (found[series].placement and not any(c.off == c.off for c in found[series].cells))
    ]
    if not columns:
        return audited
    name = audited.name
    screened = tuple(each for each in smoothness.screen(columns) if each.suspects or each.typically_hidden)
    blamed = {(cell.column, cell.age) for cell in audited.cells if cell.verdict == "wrong"}
    suspects = (s for each in screened for s in each.suspects if (s.column, s.age) not in blamed)
    ranked = sorted(suspects, key=lambda s: -s.strength)
    hints = [Remark(name, s.column, f"{s.message}; strength {s.strength:.1f}") for s in ranked[:_MOST_HINTS]]
    if len(ranked) > _MOST_HINTS:
        hints.append(Remark(name, None, f"and {len(ranked) - _MOST_HINTS:,} weaker hints"))
    judged = [each for each in screened if each.typically_hidden]
    if len(judged) > _MOST_COLUMNS_NAMED:
        limits = [Remark(name, None, f"{len(judged):,} columns were {_limit(judged)}")]
    else:
        limits = [Remark(name, each.column.name, _limit([each])) for each in judged]
    return replace(
        audited, hints=tuple(hints), assumptions=(*audited.assumptions, *limits), screened=screened
    )


def _as_printed(series: Series, placed: Placement | None) -> Column:
    entries, at = series.entries, series.at
    kind = (
        _KINDS.get(placed.column.kind.name, "value")
        if placed
        else "q"
        if all(0 <= e.number <= 1 for e in entries)
        else "value"
    )
    duration = placed.column.duration if placed and placed.column.select else at.duration
    return Column(
        series.header,
        [plain_age(entry.age) or 0 for entry in entries],
        [entry.cell.number or "" for entry in entries],
        kind,
        [10.0 ** min(entry.place, 300) for entry in entries],
        placed.column.scale if placed else 0,
        *((duration, "duration") if at.year is None else (at.year, "year")),
    )


def _limit(screened: Sequence[Screened]) -> str:
    shares = [share for each in screened for share in each.could_hide if share is not None]
    of = "of 1 - p " if all(each.column.kind == "p" for each in screened) else ""
    return (
        f"screened for misprints by smoothness alone: a slip of {_size(median(shares))} {of}could hide in a "
        f"typical cell, of {_size(max(shares))} in the worst, and of any size in the first and the last"
    )


def _size(share: float) -> str:
    return "any size" if share >= 9 else f"{float(f'{100 * share:.2g}'):g}%"
