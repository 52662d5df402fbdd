"""What looks odd in columns that nothing checks. A hint is no verdict: real mortality has spikes too."""

from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from verify import smoothness
from verify.audit.result import Remark
from verify.smoothness.model import Column, Screened

_MOST_HINTS = 20
_MOST_COLUMNS_NAMED = 8


class Hints(NamedTuple):
    hints: tuple[Remark, ...]
    """For `AuditedTable.hints`, the strongest first."""
    limits: tuple[Remark, ...]
    """For `AuditedTable.assumptions`: how large a slip could hide."""
    screened: tuple[Screened, ...]
    """For `AuditedTable.screened`, from which the page draws the rates."""


def find_hints(table: str, columns: Sequence[Column]) -> Hints:
    """Screen the unchecked columns of one table. Give them all at once: they speak for each other."""
    if not columns:
        return Hints((), (), ())
    screened = tuple(each for each in smoothness.screen(columns) if each.suspects or each.typically_hidden)
    suspects = sorted((s for each in screened for s in each.suspects), key=lambda s: -s.strength)
    hints = [
        Remark(table, s.column, f"{s.message}; strength {s.strength:.1f}") for s in suspects[:_MOST_HINTS]
    ]
    if len(suspects) > _MOST_HINTS:
        hints.append(Remark(table, None, f"and {len(suspects) - _MOST_HINTS:,} weaker hints"))
    judged = [each for each in screened if each.typically_hidden]
    if len(judged) > _MOST_COLUMNS_NAMED:
        limits = [Remark(table, None, f"{len(judged):,} columns were {_limit(judged)}")]
    else:
        limits = [Remark(table, each.column.name, _limit([each])) for each in judged]
    return Hints(tuple(hints), tuple(limits), screened)


def _limit(screened: Sequence[Screened]) -> str:
    shares = [share for each in screened for share in each.could_hide if share is not None]
    of = "of 1 - p " if all(each.column.kind == "p" for each in screened) else ""
    return (
        f"screened for misprints by smoothness alone: a slip of {_size(median(shares))} {of}could hide in a "
        f"typical cell, of {_size(max(shares))} in the worst, and of any size in the first and the last"
    )


def _size(share: float) -> str:
    return "any size" if share >= 9 else f"{float(f'{100 * share:.2g}'):g}%"
