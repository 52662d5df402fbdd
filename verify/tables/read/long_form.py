"""Files in long form: a column says to which table each row belongs, or which quantity it holds."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby, pairwise

from verify.tables.age_labels import age_labels
from verify.tables.model import Cell
from verify.tables.read.block import Block
from verify.tables.read.limits import check_tables
from verify.tables.read.numerals import is_word
from verify.tables.read.rows import Row
from verify.tables.words import (
    is_a_period,
    is_a_sex,
    names_age,
    names_identifier,
    names_policy,
    names_quantity,
    names_rate,
    names_sex,
    names_term,
    names_year,
)

_SYMBOL = re.compile(r"(?<![A-Za-z])n?_?[mMqpldLTea]_?\(?x\b")
_NEARLY_ALL = 0.9
"""The share of rows that must keep to a pattern. The rest may be misprints."""
_UNLIKE = 100
"""One quantity seldom differs so many times over between two populations, as l and q do."""


@dataclass(frozen=True, slots=True, eq=False)
class _Column:
    index: int
    heading: str
    texts: Sequence[str]
    is_label: bool
    """Whether it holds words, or is headed as a sex or a year."""


def split_by_labels(block: Block) -> list[Block]:
    """A table for each sex, year or other label under which the ages come round again.

    Policies, grids of two ages, and all else that does not fall into runs of ages stay one table.
    """
    age_columns = block.age_columns()
    parts = block.heading_parts()
    others = [index for index in range(block.width) if index not in age_columns]
    if not age_columns or any(
        names_age(t) or names_policy(t) for j in others for t in parts[j] if _is_axis(block, j)
    ):
        return [block]
    # Numbered rows with a term are policies, even where their ages happen to come in runs.
    if all(any(names(t) for j in others for t in parts[j]) for names in (names_identifier, names_term)):
        return [block]
    labels = age_labels(block.texts(age_columns[0]))
    order = {age: rank for rank, age in enumerate(sorted({each.first for each in labels if each}))}
    ranks = [order[each.first] if each else -1 for each in labels]
    columns = [_column(block, index, " ".join(parts[index]), index < age_columns[0]) for index in others]
    keys, groups = _grouping(columns, ranks)
    if len(groups) == 1 and not _are_distinct(len(order), ranks):
        return [block]
    counters = {each.index for each in columns if len(groups) > 1 and _counts_rows(each)}
    if counters:
        return split_by_labels(block.part([index for index in range(block.width) if index not in counters]))
    steady = [each for each in columns if each in keys or _is_steady(each, groups)]
    quantity = _quantity(block, keys, [each for each in columns if each not in steady], groups)
    if quantity is not None:
        return _pivoted(block, age_columns, quantity, keys, steady, groups)
    check_tables(len(groups))
    taken = [each for each in steady if each in keys or _describes(each, age_columns[0])]
    if not taken:
        return [block]
    kept = sorted({*range(block.width)} - {each.index for each in taken})
    tables = [block.part(kept, (block.rows[row] for row in rows)) for rows in groups]
    for table, rows in zip(tables, groups, strict=True):
        _label(table, taken, keys, rows[0])
    return tables


def _is_axis(block: Block, index: int) -> bool:
    return not any("." in (row[index].number or "").rstrip("0").rstrip(".") for row in block.rows[:20])


def _column(block: Block, index: int, heading: str, before_age: bool) -> _Column:
    texts = block.texts(index)
    if before_age and texts[0]:
        # A label is often printed on the first of its rows alone.
        for row in range(1, len(texts)):
            texts[row] = texts[row] or texts[row - 1]
    first = next((row[index] for row in block.rows if row[index].text), None)
    is_label = first is not None and (is_word(first) or names_sex(heading) or names_year(heading))
    return _Column(index, heading, texts, is_label)


def _are_distinct(count: int, ranks: Sequence[int]) -> bool:
    return count >= _NEARLY_ALL * (len(ranks) - ranks.count(-1))


def _grouping(columns: Sequence[_Column], ranks: Sequence[int]) -> tuple[list[_Column], list[list[int]]]:
    """The fewest columns that split the rows into runs of ages, and the rows of each run."""
    whole = [list(range(len(ranks)))]
    aged = len(ranks) - ranks.count(-1)
    keys: list[_Column] = []
    groups, distinct = whole, len(set(ranks) - {-1})
    if _are_distinct(distinct, ranks):
        return keys, groups
    counts = {each.index: len(set(each.texts)) for each in columns}
    for column in sorted(columns, key=lambda each: (not each.is_label, counts[each.index])):
        if distinct == aged or not 1 < counts[column.index] <= len(ranks) // 2:
            continue
        finer = [part for rows in groups for part in _parted(rows, column.texts)]
        runs = [{ranks[row] for row in rows} - {-1} for rows in finer]
        is_axis = names_term(column.heading) or names_rate(column.heading)
        if (
            sum(map(len, runs)) > distinct
            and _are_runs(runs)
            and not (is_axis and _alternates(column.texts, ranks))
        ):
            keys, groups, distinct = [*keys, column], finer, sum(map(len, runs))
    if not _are_distinct(distinct, ranks):
        return [], whole
    return sorted(keys, key=lambda each: each.index), sorted(groups)


def _parted(rows: Sequence[int], texts: Sequence[str]) -> list[list[int]]:
    parts: dict[str, list[int]] = {}
    for row in rows:
        parts.setdefault(texts[row], []).append(row)
    return list(parts.values())


def _are_runs(runs: Sequence[set[int]]) -> bool:
    """Whether each set of ages has hardly a gap, and on average holds a good part of all the ages."""
    steps = Counter(b - a == 1 for run in runs for a, b in pairwise(sorted(run)))
    all_ages = len(set().union(*runs))
    is_long = steps.total() >= len(runs) and 3 * sum(map(len, runs)) >= all_ages * len(runs)
    return is_long and steps[True] >= _NEARLY_ALL * steps.total()


def _alternates(texts: Sequence[str], ranks: Sequence[int]) -> bool:
    """Whether the column changes more often than the age does."""
    return sum(1 for _ in groupby(texts)) > sum(1 for _ in groupby(ranks))


def _is_steady(column: _Column, groups: Sequence[Sequence[int]]) -> bool:
    return all(column.texts[row] == column.texts[rows[0]] for rows in groups for row in rows)


def _describes(column: _Column, age_column: int) -> bool:
    """Whether a column that is steady within each table says what the table is for, and is no remark."""
    is_named = names_sex(column.heading) or names_year(column.heading)
    is_placed = column.index < age_column or len(set(column.texts)) > 1
    is_label = column.is_label or names_identifier(column.heading)
    return is_label and len(column.texts) > 1 and (is_named or is_placed)


def _counts_rows(column: _Column) -> bool:
    is_named = not column.heading or names_identifier(column.heading)
    numbers = [int(text) for text in column.texts if is_named and text.isdecimal() and len(text) < 20]
    return len(numbers) == len(column.texts) and all(a < b for a, b in pairwise(numbers))


def _label(table: Block, columns: Sequence[_Column], keys: Sequence[_Column], row: int) -> None:
    table.labels += [(each.heading, each.texts[row]) for each in columns]
    table.name = " ".join(filter(None, [table.name, *(_as_name(each, row) for each in keys)]))


def _as_name(column: _Column, row: int) -> str:
    """A bare code says little without its heading."""
    text = column.texts[row]
    if is_a_period(text) or not text.replace(".", "").isdigit():
        return text
    words = re.findall(r"[^\W\d]+", column.heading)
    return " ".join(
        [*[word for word in words if names_sex(word)][:1], text]
        if names_sex(column.heading)
        else [*words[:1], text]
    )


def _quantity(
    block: Block, keys: Sequence[_Column], values: Sequence[_Column], groups: Sequence[Sequence[int]]
) -> _Column | None:
    """The label that names the quantity, known by its heading, its symbols, or the sizes of its numbers."""
    worded = [
        each for each in keys if each.is_label and not (names_sex(each.heading) or names_year(each.heading))
    ]
    for column in worded:
        names = set(column.texts)
        if names_quantity(column.heading) or 2 * sum(bool(_SYMBOL.search(text)) for text in names) > len(
            names
        ):
            return column
    numeric = [each for each in values if not each.is_label]
    for column in worded if len(numeric) == 1 else ():
        sizes: dict[str, list[float]] = {}
        for row, text in zip(block.rows, column.texts, strict=True):
            if size := abs(float(row[numeric[0].index].number or 0)):
                sizes.setdefault(text, []).append(size)
        typical = sorted(sorted(each)[len(each) // 2] for each in sizes.values())
        if typical and typical[-1] > _UNLIKE * typical[0]:
            return column
    return None


def _pivoted(
    block: Block,
    age_columns: Sequence[int],
    quantity: _Column,
    keys: Sequence[_Column],
    steady: Sequence[_Column],
    groups: Sequence[Sequence[int]],
) -> list[Block]:
    """A table for each population, with a column for each quantity. Each column of values is a population."""
    keys = [each for each in keys if each is not quantity]
    populations: dict[tuple[str, ...], list[Sequence[int]]] = {}
    for rows in groups:
        populations.setdefault(tuple(each.texts[rows[0]] for each in keys), []).append(rows)
    members = [[rows[0] for rows in each] for each in populations.values()]
    labels = [each for each in steady if each in keys or (each.is_label and _is_steady(each, members))]
    by_quantity = _parted([rows[0] for rows in groups], quantity.texts)
    units = [
        each for each in steady if each.is_label and each not in labels and _is_steady(each, by_quantity)
    ]
    fixed = {*age_columns, *(each.index for each in steady)}
    values = [j for j in range(block.width) if j not in fixed and any(row[j].number for row in block.rows)]
    check_tables(len(populations) * len(values))
    parts = block.heading_parts()
    ages = [each.first if each else None for each in age_labels(block.texts(age_columns[0]))]
    tables = []
    for runs in populations.values():
        for value in values:
            table = block.part(age_columns, ())
            table.headings = [
                [
                    *(" ".join(parts[j]) if each is quantity else "" for j in age_columns),
                    *(each.texts[rows[0]] for rows in runs),
                ]
                for each in sorted(units, key=lambda each: each is not quantity)
            ]
            table.rows = _by_age(block.rows, ages, age_columns, value, runs)
            _label(table, labels, keys, runs[0][0])
            if len(values) > 1 or any(map(is_a_sex, parts[value])):
                table.labels += [(_heading_of(text), text) for text in parts[value]]
                table.name = " ".join(filter(None, [table.name, *parts[value]]))
            tables.append(table)
    return tables or [block]


def _heading_of(label: str) -> str:
    return "Sex" if is_a_sex(label) else "Year" if is_a_period(label) else ""


def _by_age(
    rows: Sequence[Row],
    ages: Sequence[int | Fraction | None],
    age_columns: Sequence[int],
    value: int,
    runs: Sequence[Sequence[int]],
) -> list[Row]:
    """A row for each age. An age that comes twice makes two rows, for the audit to see."""
    found: dict[tuple[int | Fraction | None, int], Row] = {}
    for place, run in enumerate(runs, len(age_columns)):
        seen: Counter[int | Fraction | None] = Counter()
        for index in run:
            source, age = rows[index], ages[index]
            seen[age] += 1
            if (age, seen[age]) not in found:
                blanks = [
                    Cell("", source[value].row, source[value].column, page=source[value].page) for _ in runs
                ]
                found[age, seen[age]] = [*(source[j] for j in age_columns), *blanks]
            found[age, seen[age]][place] = source[value]
    return [found[key] for key in sorted(found, key=lambda key: (key[0] is None, key[0] or 0, key[1]))]
