"""Abridged tables, whose rates and deaths are for all the years up to the next row."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise

from verify.audit.layout import Layout, Series
from verify.quantities.columns import Column, readings
from verify.tables.model import RawTable

_GROUP = re.compile(r"(\d{1,3}) ?(?:[-\u2013]|to|bis) ?(\d{1,3})")
_INFANTS = re.compile(r"(?:<|under) ?1(?: year)?", re.IGNORECASE)
_OPEN = re.compile(r"\+|over|older|above|more|mehr|älter|plus")
_GROUPED = "group"


def read_groups_as_ages(raw: RawTable) -> None:
    """`5-9` stands for age 5, but only beside survivors: elsewhere its rate may be a yearly average."""
    if not any(column.kind.name == "survivors" for header in raw.headers for column in readings(header)[:1]):
        return
    for index in range(min(len(raw.headers), 4)):
        cells = [cell for cell in raw.column(index) if cell.problem]
        groups = [(cell, found) for cell in cells if (found := _GROUP.fullmatch(cell.text))]
        following = sum(0 <= int(b[1]) - int(a[2]) <= 1 for (_, a), (_, b) in pairwise(groups))
        if 2 * following > len(raw.rows):
            starts = [(cell, found[1]) for cell, found in groups]
            for cell, start in starts + [(cell, "0") for cell in cells if _INFANTS.fullmatch(cell.text)]:
                cell.number, cell.problem, cell.mark = str(int(start)), None, _GROUPED
            return


def heading_readings(layout: Layout, heading: str) -> list[Column]:
    """As `readings`; where the rows are years apart, `qx` may be for those years, and `nqx` is."""
    width = _width(layout)
    if width is None:
        return readings(heading)
    plain, bare = readings(heading), re.sub(r"^[nₙ][ _]?(?=[qpdLm])", "", heading)
    spanning = [replace(each, term=width) if _is_yearly(each) else each for each in readings(bare)]
    if bare != heading:
        return [each for each in spanning if each.term == width] or plain
    return spanning if _GROUPED in _marks(layout) else list(dict.fromkeys([*plain, *spanning]))


def leave_out_open_group(layout: Layout, series: Series, column: Column) -> None:
    """In the row `100+`, rates and deaths are for the rest of life."""
    if column.kind.term == "a year":
        marks = _marks(layout)
        ages = {entry.age for entry in series.entries[-1:] if _OPEN.search(marks[entry.row])}
        if len(ages) < len(series.entries):
            series.leave_out(ages, "its row stands for all later ages")


def leave_out_other_widths(layout: Layout, series: Series, column: Column) -> None:
    """Abridged tables part the first group into age 0 and ages 1 to 4."""
    if column.kind.term == "a year" and column.term and column.term == _width(layout):
        ages = {age for age, later in pairwise(_ages(layout)) if later - age < column.term}
        if any(entry.age not in ages for entry in series.entries):
            series.leave_out(ages, f"its row may be for fewer than {column.term} years")


def _is_yearly(column: Column) -> bool:
    return column.kind.term == "a year" and column.term is None


def _ages(layout: Layout) -> list[int]:
    return sorted({age for age in layout.ages if isinstance(age, int)})


def _marks(layout: Layout) -> list[str]:
    return [row[layout.age_index or 0].mark for row in layout.raw.rows]


def _width(layout: Layout) -> int | None:
    """The years from most rows to the next, if that is more than one."""
    steps = Counter(later - age for age, later in pairwise(_ages(layout)))
    width, count = steps.most_common(1)[0] if steps else (1, 0)
    return width if width > 1 and 2 * count > steps.total() else None
