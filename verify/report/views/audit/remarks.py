"""Saying once what several columns or tables have in common."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from verify.audit.result import AuditedTable, Remark
from verify.report.views.audit.headings import short_headings
from verify.report.wording import counted

_NUMBER = re.compile(r"\d+(?:[.,]\d+)*(?:e[-+]?\d+)?")
_ROOM = 80
"""The characters that a list of names may take."""


@dataclass
class _Said:
    """A message with all the columns and tables of which it is said."""

    message: str
    columns: dict[str, None] = field(default_factory=dict)
    tables: dict[str, None] = field(default_factory=dict)
    cells: int = 0
    varies: bool = False


def without_numbers(text: str) -> str:
    return _NUMBER.sub("#", text)


def listed(names: Iterable[str], noun: str) -> str:
    """The names, or if they are too many the first and the number of the others.

    >>> listed(["lx", "dx"], "column"), listed(map(str, range(1933, 2023)), "table")
    ('lx, dx', '1933, 1934 and 88 more tables')
    """
    every = list(names)
    if len(every) <= 3 or len(", ".join(every)) <= _ROOM:
        return ", ".join(every)
    return f"{every[0]}, {every[1]} and {counted(len(every) - 2, f'more {noun}')}"


def said(
    remarks: Sequence[Remark],
    tables: Sequence[AuditedTable],
    cells: Sequence[int] = (),
    most: int | None = None,
) -> list[str]:
    """A line for each message, with its columns, its tables if not all, and the number of `cells`.

    Past `most` lines, messages that differ only in their numbers are one, and a last line counts the rest.
    """
    groups = _grouped(remarks, cells, is_loose=False)
    if most is not None and len(groups) > most:
        groups = _grouped(remarks, cells, is_loose=True)
    rest: list[_Said] = []
    if most is not None and len(groups) > most:
        groups.sort(key=lambda group: (-group.cells, -len(group.tables)))
        groups, rest = groups[: most - 1], groups[most - 1 :]
    short = short_headings(tables)
    lines = [_line(group, short, len(tables)) for group in groups]
    if rest:
        concerned = sum(group.cells for group in rest)
        more = f"{len(rest):,} more" + (f" ({counted(concerned, 'cell')})" if concerned else "")
        lines.append(f"and {more}; --format html or json has all")
    return lines


def _grouped(remarks: Sequence[Remark], cells: Sequence[int], is_loose: bool) -> list[_Said]:
    groups: dict[str, _Said] = {}
    for index, remark in enumerate(remarks):
        key = without_numbers(remark.message) if is_loose else remark.message
        group = groups.setdefault(key, _Said(remark.message))
        group.varies |= remark.message != group.message
        group.tables[remark.table] = None
        group.cells += cells[index] if cells else 0
        if remark.column:
            group.columns[remark.column] = None
    return list(groups.values())


def _line(group: _Said, short: dict[str, str], tables: int) -> str:
    columns = listed((short.get(name, name) for name in group.columns), "column")
    asides = [counted(group.cells, "cell")] if group.cells else []
    if len(group.tables) < tables:
        named = ", ".join(group.tables)
        is_short = len(group.tables) == 1 or len(named) <= _ROOM // 3
        asides.append(f"in {named if is_short else counted(len(group.tables), 'table')}")
    message = group.message
    for header in sorted((each for each in short if short[each] != each), key=len, reverse=True):
        message = message.replace(f"{header} at ", f"{short[header]} at ")
    message = f"{columns}: {message}" if columns else message
    message += ", and the like with other figures" if group.varies else ""
    return f"{message} ({' '.join(asides)})" if asides else message
