"""An improvement scale from a file: by age, or by age and calendar year."""

import re
from collections.abc import Sequence
from fractions import Fraction

from references.errors import InputError
from references.laws.improvement import ImprovementScale
from verify.tables.ages import read_ages
from verify.tables.basis.columns import RateColumn, listed, refuse_header, value_columns, with_header
from verify.tables.model import RawTable

_YEAR = re.compile(r"(?<![\d.])(?:1[5-9]|2\d)\d\d(?![\d.])")
_IS_SCALE = re.compile(r"scale|improvement|projection", re.IGNORECASE)

MOST_IMPROVEMENT = Fraction(1, 5)
"""No scale falls faster in a year. A larger number is a percentage, a factor 1 - s, or a q."""


def improvement_scale(tables: Sequence[RawTable], column: str | None) -> ImprovementScale:
    """The one scale among `tables`. After `column`, or alone, `change` says that a fall in q is negative."""
    found = [columns for raw in tables if (columns := value_columns(raw, read_ages(raw)))]
    if not found:
        raise InputError("it has no column of ages with numbers beside it")
    if len(found) > 1:
        names = listed([columns[0].raw.name for columns in found])
        raise InputError(f"it holds {len(found)} tables: {names}; choose one with --improvement-sheet")
    (columns,), raw = found, found[0][0].raw
    if raw.declared and not _IS_SCALE.search(f"{raw.declared.content} {raw.title}"):
        raise InputError(f"it is no improvement scale ({raw.declared.content})")
    header, _, meaning = (part.strip() for part in (column or "").rpartition("="))
    sign, column = (-1, header or None) if meaning == "change" else (1, column)
    if column is not None:
        if (named := with_header(columns, column.strip())) is None:
            refuse_header(columns, column, "--improvement-column")
        columns = [named] if named else []
    first_year = _first_year(columns) if len(columns) > 1 else None
    by_year = [_rates(each, sign) for each in columns]
    ages = list(by_year[0])
    for each, rates in zip(columns, by_year, strict=True):
        if missing := sorted(set(range(ages[0], ages[-1] + 1)) ^ set(rates)):
            raise InputError(
                f"it needs a rate for every age in every column, and {each.name} differs at age {missing[0]}"
            )
    if first_year is None:
        return ImprovementScale(list(by_year[0].values()), ages[0], name=raw.source)
    rows = [[rates[age] for rates in by_year] for age in ages]
    return ImprovementScale(rows, ages[0], first_year, name=raw.source)


def _first_year(columns: Sequence[RateColumn]) -> int:
    years = [_YEAR.findall(each.name) for each in columns]
    if not all(len(found) == 1 for found in years):
        names = listed([each.name for each in columns])
        raise InputError(f"it holds {len(columns)} columns: {names}; choose one with --improvement-column")
    first = int(years[0][0])
    for due, (found,) in enumerate(years, first):
        if int(found) != due:
            raise InputError(f"it needs a column for every year, but {due - 1} is followed by {found}")
    return first


def _rates(column: RateColumn, sign: int) -> dict[int, Fraction]:
    is_percent = "%" in column.name
    rates = {}
    for entry in column.entries():
        rate = column.value(entry.cell) / (100 if is_percent and "%" not in entry.cell.mark else 1)
        if abs(rate) > MOST_IMPROVEMENT:
            raise InputError(
                f"{entry.cell.text} at {column.raw.place(entry.cell)} is no yearly rate of improvement, "
                "such as 0.015; if the numbers are percentages, put % in their heading"
            )
        rates[entry.age] = sign * rate
    if not rates:
        raise InputError(f"the column {column.name} has no number at any age")
    return rates
