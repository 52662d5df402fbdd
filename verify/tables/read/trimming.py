"""What stands among a table's cells and is none of its data: flags, notes at its side, sums below it."""

import re
from collections.abc import Sequence

from verify.tables.age_labels import age_labels
from verify.tables.read.block import Block
from verify.tables.read.rows import Row, filled, holds_no_values, spelled_out

_FLAG = re.compile(r"[a-z*†‡()]{0,3}")
_SUM = re.compile(r"(?:tota|sum|som|gesamt|insgesamt|average|mean|mittel|moyenne|m[eé]dia)", re.IGNORECASE)
_SPARSE = 0.25
"""A column with values in no more than this share of the rows may be a note."""


def without_flags(block: Block) -> Block:
    """Without the columns that only hold a letter or sign beside each number, such as `e` for final."""
    flags = [
        index
        for index in range(2, block.width)
        if all(row[index] in ("", row[index - 1]) for row in block.headings)
        and all(_FLAG.fullmatch(row[index].text) for row in block.rows)
        and any(row[index - 1].number for row in block.rows)
    ]
    if not flags:
        return block
    trimmed = block.part([index for index in range(block.width) if index not in flags])
    if signs := sorted({text for index in flags for text in block.texts(index)} - {""}):
        trimmed.notes.append(f"Columns that only hold flags ({', '.join(signs[:5])}) were left out.")
    return trimmed


def without_margins(block: Block) -> Block:
    """Without the rows below the last age, and without notes at the right, which join the title."""
    ages = block.age_columns()
    if not ages:
        return block
    stop = _end_of_ages(block, ages)
    below, rows = block.rows[stop:], block.rows[:stop]
    edge = _right_edge(block, rows)
    kept = [j for j in range(edge) if any(row[j] for row in block.headings) or any(r[j].text for r in rows)]
    if not below and len(kept) == block.width:
        return block
    trimmed = block.part(kept, (row for row in rows if filled(row[:edge])))
    trimmed.passed_over[:0] = below
    aside = [" ".join(row[edge:]).strip() for row in block.headings] + [spelled_out(r[edge:]) for r in rows]
    if any(aside):
        trimmed.title[:0] = [" ".join(filter(None, aside))]
        trimmed.notes.append("Notes at the right of the table were read as part of its title.")
    return trimmed


def _end_of_ages(block: Block, ages: Sequence[int]) -> int:
    """A last row with a garbled age is still data; one without any, or named as a sum, is not."""
    stop = len(block.rows)
    usual = len(filled(block.rows[stop // 2]))
    while stop > 1:
        row = block.rows[stop - 1]
        texts = [row[index].text for index in ages if row[index].text]
        is_sum = not texts or _SUM.match(texts[0]) or 2 * len(filled(row)) <= usual or holds_no_values(row)
        if not is_sum or any(age_labels(texts)):
            break
        stop -= 1
    return stop


def _right_edge(block: Block, rows: Sequence[Row]) -> int:
    """Where the nearly empty columns begin that stand apart from the table, or have no heading."""
    edge = block.width
    parts = block.heading_parts()
    for index in reversed(range(2, block.width)):
        if sum(bool(row[index].text) for row in rows) > _SPARSE * len(rows):
            break
        stands_apart = rows[0][index].column > rows[0][index - 1].column + 1
        if stands_apart or (parts[index - 1] and not parts[index]):
            edge = index
    return edge
