"""One block of rows that holds several tables: side by side, or one after another under labels."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from verify.tables.model import Cell
from verify.tables.read.layout import Block
from verify.tables.read.limits import check_tables
from verify.tables.read.numerals import is_word
from verify.tables.read.rows import Row, filled
from verify.tables.words import names_age

_RANGE = re.compile(r"([0-9]{1,3})( ?(?:[-\u2013]|to) ?([0-9]{1,3}))")
_FLAG = re.compile(r"[a-z*†‡()]{0,3}")
_LABEL_HEADING = re.compile(r"year|period|cohort|sex|gender|jahr|geschlecht|année|sexe", re.IGNORECASE)


def separated(block: Block) -> list[Block]:
    """The tables that the block holds; itself, if it is one."""
    _read_years_of_age(block)
    _drop_flags(block)
    return [part for panel in _side_by_side(block) for part in _by_labels(panel)]


def _drop_flags(block: Block) -> None:
    """Leave out the columns that only hold a letter or sign beside each number, such as `e` for final."""
    columns = list(zip(*block.rows, strict=True))
    flags = [
        index
        for index in range(2, len(columns))
        if any(cell.number for cell in columns[index - 1])
        and all(_FLAG.fullmatch(cell.text) for cell in columns[index])
        and all(row[index] in ("", row[index - 1]) for row in block.headings)
    ]
    if flags:
        kept = [index for index in range(len(columns)) if index not in flags]
        signs = sorted({cell.text for index in flags for cell in columns[index]} - {""})
        block.notes.append(f"Columns that only hold flags ({', '.join(signs[:5])}) were left out.")
        block.headings = [[row[index] for index in kept] for row in block.headings]
        block.rows = [[row[index] for index in kept] for row in block.rows]


def _read_years_of_age(block: Block) -> None:
    """Where the rows are labelled `20-21`, `21-22` and so on, each stands for the age at which it begins."""
    age = block.age_column() or 0
    cells = [row[age] for row in block.rows]
    matches = [(cell, match) for cell in cells if cell.problem and (match := _RANGE.fullmatch(cell.text))]
    years = [(cell, match) for cell, match in matches if int(match[3]) == int(match[1]) + 1]
    for cell, match in years if 2 * len(years) > len(cells) and _follow_on(years) else ():
        cell.number, cell.problem, cell.mark = str(int(match[1])), None, match[2]


def _follow_on(years: Sequence[tuple[Cell, re.Match[str]]]) -> bool:
    """Not so `20-21`, `22-23`, which are groups of two ages."""
    return 2 * sum(a[3] == b[1] for (_, a), (_, b) in pairwise(years)) >= len(years)


def headers(block: Block) -> tuple[str, ...]:
    return tuple(" ".join(parts) for parts in heading_parts(block))


def heading_parts(block: Block) -> tuple[tuple[str, ...], ...]:
    """The parts of each heading. A name above a group of columns is repeated where they would be alike."""
    rows = [list(row) for row in block.headings] or [[""] * len(block.rows[0])]
    fullest = max(reversed(range(len(rows))), key=lambda level: sum(map(bool, rows[level])))
    named = [text for text in rows[fullest] if text]
    if len(set(named)) < len(named):
        for row in rows[:fullest]:
            for index in range(1, len(row)):
                if not row[index] and rows[fullest][index] and not names_age(row[index - 1]):
                    row[index] = row[index - 1]
    columns = ([text for text in column if text.strip("-\u2013")] for column in zip(*rows, strict=True))
    return tuple(tuple(dict.fromkeys(column)) for column in columns)


def _side_by_side(block: Block) -> list[Block]:
    """Cut where the heading of the ages comes again. A panel that goes on from the last is joined to it."""
    first = block.age_column()
    if first is None:
        return [block]
    heading = next(row for row in block.headings if names_age(row[first]))
    # Ages repeated at the right edge, as an aid to the eye, begin no panel.
    starts = [index for index in range(first + 1, len(heading) - 1) if heading[index] == heading[first]]
    if not starts:
        return [block]
    check_tables(len(starts))
    panels: list[Block] = []
    for left, right in pairwise([0, *starts, len(heading)]):
        rows = [row[left:right] for row in block.rows if filled(row[left:right])]
        headings = [row[left:right] for row in block.headings]
        panel = replace(block, headings=headings, rows=rows)
        if panels and headings == panels[-1].headings and panels[-1].keys(0).isdisjoint(panel.keys(0)):
            panels[-1].rows += rows
        elif rows:
            group = [text for text in headings[0] if text]
            if len(headings) > 1 and len(group) == 1 and not names_age(group[0]):
                panel.name, panel.headings = group[0], headings[1:]
            panels.append(panel)
    return panels


def _by_labels(block: Block) -> list[Block]:
    """Where the ages come round again for each sex or year, one table for each."""
    age = block.age_column()
    if age is None or len({row[age].text for row in block.rows}) == len(block.rows):
        return [block]
    labels = [
        index
        for index, header in enumerate(headers(block))
        if index != age
        and (_LABEL_HEADING.fullmatch(header) or all(is_word(row[index]) for row in block.rows))
    ]
    groups: dict[str, list[Row]] = {}
    for row in block.rows:
        groups.setdefault(" ".join(row[index].text for index in labels), []).append(row)
    if not 1 < len(groups) <= len(block.rows) // 2:
        return [block]
    check_tables(len(groups))
    kept = [index for index in range(len(block.rows[0])) if index not in labels]
    headings = [[row[index] for index in kept] for row in block.headings]
    return [
        replace(
            block,
            name=f"{block.name} {name}".strip(),
            headings=headings,
            labels=[(headers(block)[index], rows[0][index].text) for index in labels],
            rows=[[row[index] for index in kept] for row in rows],
        )
        for name, rows in groups.items()
    ]
