"""The rows of headings above a table's data, and the names that stand over groups of columns."""

import re
from collections.abc import Sequence
from itertools import pairwise

from verify.tables.model import Cell
from verify.tables.read.block import Block
from verify.tables.read.continuation import bare_heading
from verify.tables.read.numerals import is_figure
from verify.tables.read.rows import Kind, Row, filled, is_comment, is_labelled
from verify.tables.words import is_a_period, is_a_sex, mentions_age, names_age

_MAX_HEADING_ROWS = 10
_MAX_BANDS = 3
_LONGEST_GROUP_NAME = 30
_RATE = re.compile(r".{0,20}\d ?%")
_NUMBER = re.compile(r"[-\u2212]?[\d.,]+ ?[%+]?")


def heading_rows(above: Sequence[tuple[Row, Kind]], data: Sequence[Row]) -> list[Row]:
    """The rows of words above the data that are cut into columns as it is.

    A band such as `Males`, alone on a row between the headings and the data, is not among them.
    """
    left = min(next(index for index, cell in enumerate(row) if cell.text) for row in data[:50])
    width = max(len(filled(row)) for row in data[:50])
    found: list[Row] = []
    doubtful: list[Row] = []  # They count if a row of headings stands above them.
    bands, after_gap = 0, False
    for row, kind in reversed(above):
        if kind != "words":
            after_gap = after_gap or (kind == "blank" and bool(found or doubtful))
            continue
        cells = filled(row)
        in_stub = row.index(cells[0]) <= left
        if len(found) >= _MAX_HEADING_ROWS or (
            cells[0].text.endswith((":", "=")) and (found or len(cells) < 3)
        ):
            break
        if is_comment(cells[0].text) and cells[0].text != "#" and not cells[0].page:
            if found:
                break
            if len(cells) != width or any(map(is_figure, cells)):
                continue
        if len(cells) == 1 and width > 1:
            text = cells[0].text
            if in_stub and names_age(text):
                (found if found else doubtful).append(row)
                continue
            if not found and (in_stub or (width > 2 and (is_a_sex(text) or is_a_period(text)))):
                bands += 1
                if doubtful or bands > _MAX_BANDS:
                    break
                continue
            if in_stub:
                break
            if after_gap or len(text) > _LONGEST_GROUP_NAME:
                doubtful.append(row)
                continue
        elif not _continues_headings(cells, found, in_stub, after_gap, width if bands else 0):
            break
        found += [*doubtful, row]
        doubtful, after_gap = [], False
        if width == 1:
            break
    return (found or [row for row in doubtful if names_age(filled(row)[0].text)])[::-1]


def _continues_headings(
    cells: Sequence[Cell], found: Sequence[Row], in_stub: bool, after_gap: bool, least_width: int
) -> bool:
    """Whether a row of several cells belongs to the headings below it, and is no title or setting."""
    if not found:
        return 2 * len(cells) >= least_width
    lower = filled(found[-1])
    if any(cell.number and not cell.text.isdigit() for cell in cells) and is_labelled(list(cells)):
        return names_age(cells[0].text)
    if not in_stub or mentions_age(cells[0].text[:_LONGEST_GROUP_NAME]) or names_age(cells[0].text):
        return True
    if after_gap:
        panels = {cell.column for row in found for cell in row if names_age(cell.text)}
        return {cell.column for cell in cells} == panels
    if len(cells) == 2 and cells[1].column == cells[0].column + 1:
        return len(lower) == 2 and not is_figure(cells[1])
    return len(cells) > 2 or all(len(cell.text) <= _LONGEST_GROUP_NAME for cell in cells)


def heading_texts(row: Row) -> list[str]:
    """The text over each column. A merged cell stands over all that it covers."""
    texts = [bare_heading(" ".join(cell.text.split())) for cell in row]
    for index, cell in enumerate(row):
        if cell.across > 1:
            texts += [""] * (index + cell.across - len(texts))
            for covered in range(index + 1, index + cell.across):
                texts[covered] = texts[covered] or texts[index]
    return texts


def spread_group_names(block: Block) -> None:
    """Repeat a name such as `Males` or `3%` over each column of its group."""
    rows = block.headings
    if len(rows) < 2:
        return
    ages = block.age_columns()
    ages += [j for j, parts in enumerate(block.heading_parts()) if _are_ages(parts)]
    values = [index for index in range(min(ages[:1], default=0) + 1, block.width) if index not in ages]
    has_groups = False
    for level in reversed(range(len(rows) - 1)):
        row = rows[level]
        lower = {index: tuple(each[index] for each in rows[level + 1 :]) for index in values}
        lower = {index: texts for index, texts in lower.items() if any(texts)}
        names = {row[index] for index in lower} - {""}
        if len(names) == 1 and (has_groups or _are_numbers(lower)):
            spread = dict.fromkeys(lower, min(names))
        else:
            spread = _by_repeats(row, lower) or _rightwards(row, lower, rows[:level])
            tells_apart = len({(spread[j], lower[j]) for j in lower}) > len(
                {(row[j], lower[j]) for j in lower}
            )
            if not tells_apart and not (names and all(map(_names_a_group, names))):
                continue
        has_groups = True
        for index, text in spread.items():
            row[index] = text


def _are_ages(parts: Sequence[str]) -> bool:
    """True of `Ages` over `Older`, and not of `Age` over `60`."""
    return any(map(names_age, parts)) and not _NUMBER.fullmatch(parts[-1])


def _names_a_group(text: str) -> bool:
    return is_a_sex(text) or is_a_period(text) or _RATE.fullmatch(text) is not None


def _are_numbers(lower: dict[int, tuple[str, ...]]) -> bool:
    return all(_NUMBER.fullmatch("".join(texts)) for texts in lower.values())


def _by_repeats(row: Sequence[str], lower: dict[int, tuple[str, ...]]) -> dict[int, str]:
    """Where the lower headings come round again, each round's one name covers it, wherever it stands."""
    rounds: list[dict[tuple[str, ...], int]] = [{}]
    for index, texts in lower.items():
        if texts in rounds[-1]:
            rounds.append({})
        rounds[-1][texts] = index
    names = [{row[index] for index in each.values()} - {""} for each in rounds]
    if len(rounds) < 2 or any(len(each) != 1 for each in names):
        return {}
    return {index: min(name) for each, name in zip(rounds, names, strict=True) for index in each.values()}


def _rightwards(
    row: Sequence[str], lower: dict[int, tuple[str, ...]], upper: Sequence[Sequence[str]]
) -> dict[int, str]:
    """Each name covers the columns up to the next one in its row or in a row above."""
    spread = {index: row[index] for index in lower}
    for before, index in pairwise(lower):
        if not row[index] and all(each[index] in ("", each[before]) for each in upper):
            spread[index] = spread[before]
    return spread
