"""From the rows of a sheet, or of the pages of a document, to its tables."""

import re
from collections.abc import Iterable, Sequence

from verify.tables.read.block import Block
from verify.tables.read.headings import spread_group_names
from verify.tables.read.joining import joined
from verify.tables.read.layout import blocks
from verify.tables.read.limits import check_tables
from verify.tables.read.long_form import split_by_labels
from verify.tables.read.panels import panels
from verify.tables.read.rows import Row
from verify.tables.read.trimming import without_flags, without_margins

_RATE = re.compile(r"\d ?(?:%|p\w+ ?[cz]i?ent)", re.IGNORECASE)


def tables_in(pages: Iterable[Sequence[Row]], separator: str | None = None) -> list[Block]:
    return untangled(blocks(pages, separator))


def untangled(found: Iterable[Block]) -> list[Block]:
    """The tables that rectangles of cells hold: each for one population, and in one piece."""
    parts = [without_margins(panel) for block in found for panel in panels(without_flags(block))]
    for part in parts:
        spread_group_names(part)
    wholes = joined(parts) if len(parts) > 1 else parts
    check_tables(len(wholes))
    _share_title(wholes)
    return [table for whole in wholes for table in split_by_labels(whole)]


def _share_title(wholes: Sequence[Block]) -> None:
    """What stands above the first table's own title is the title of all.

    Under `Interest at 4%`, `Males`, a second table has only `Females`.
    """
    for block in wholes[1:]:
        shared = wholes[0].title[: -len(block.title)] if block.title else []
        # One that repeats such a line, if only with other numbers, has a whole title of its own.
        if not set(map(_wording, shared)) & set(map(_wording, block.title)):
            has_rate = any(map(_RATE.search, block.title))
            block.title[:0] = [line for line in shared if not (has_rate and _RATE.search(line))]


def _wording(line: str) -> frozenset[str]:
    return frozenset(re.findall(r"[^\W\d]+", line))
