"""Which columns of a table hold the age, by their headings and their first rows."""

import re
from collections import Counter
from collections.abc import Container, Sequence
from itertools import pairwise
from typing import TypeAlias

from verify.tables.age_labels import MAX_AGE, AgeLabel, age_labels
from verify.tables.words import (
    mentions_age,
    names_identifier,
    names_policy,
    names_sex,
    names_term,
    names_year,
    plain,
    years_past_age,
)

Labels: TypeAlias = Sequence[AgeLabel | None]

SAMPLE = 400
"""So many rows tell what a column is."""
_OLDEST_UNHEADED = 150
_MOST = 0.8
"""The share of rows that must follow a pattern. The rest may be slips, or the first groups of ages."""
_SAME_LIFE = re.compile(r"^$|\+|attained|erreicht|atteint|\b(?:to|end|bis)\b")
_MONTHS = re.compile(r"\b(?:months?|monate?|mois|meses|mesi)\b")
_WIDTH = re.compile(r"n|.*\b(?:width|span|length|interval|breite|amplitude?|ampiezza)\b.*")


def age_columns(
    headings: Sequence[Sequence[str]],
    columns: Sequence[Sequence[str]],
    stated: int | None = None,
    excluded: Container[int] = (),
) -> dict[int, int | None]:
    """By index, how much later than the row's age the column's is. The main one comes first.

    None stands for the end or the width of an interval. `headings` are each column's parts, top down.
    """
    free = [index for index in range(len(columns)) if index not in excluded or index == stated]
    labels = {index: age_labels(columns[index]) for index in free if _may_be_ages(columns[index])}
    later = {index: years for index in free if (years := _years_past_age(headings[index])) is not None}
    named = [j for j in labels if j in later and _most_are_ages(columns[j], labels[j], MAX_AGE)]
    unnamed = [
        j
        for j in labels
        if _most_are_ages(columns[j], labels[j], _OLDEST_UNHEADED)
        and not _names_another_axis(headings[j])
        and (_steps_evenly(labels[j], j == 0) or _is_worded(headings[j], labels[j]))
    ]
    ranked = sorted(named, key=lambda j: later[j] > 0) or sorted(
        unnamed,
        key=lambda j: (not any(map(mentions_age, headings[j])), _counts_rows(headings[j], columns[j])),
    )
    main = stated if stated is not None else next(iter(ranked), None)
    if main is None:
        return {}
    ages = labels.get(main) or age_labels(columns[main])
    found: dict[int, int | None] = {main: later.get(main, 0)}
    for index in (j for j in labels if j != main):
        heading = plain(" ".join(headings[index]))
        gap = _common_gap(ages, labels[index], least=1 if index in named else 3)
        is_axis = _names_another_axis(headings[index])
        if gap is not None and not is_axis and (gap == 0 or _SAME_LIFE.search(heading)):
            found[index] = later.get(main, 0) + gap
        elif 2 * len(set(ages)) > len(ages) and _bounds_intervals(ages, labels[index], heading):
            found[index] = None
    return found


def _may_be_ages(texts: Sequence[str]) -> bool:
    """A quick look, which spares most columns of values the full one."""
    return 2 * sum(len(text) > 5 and text[-4:].isdigit() for text in texts[:20]) <= len(texts[:20])


def _years_past_age(parts: Sequence[str]) -> int | None:
    """The lowest part that names the age counts, unless numbers under it head the columns of a grid."""
    if parts and parts[-1][:1].isdigit():
        return None
    found = map(years_past_age, (" ".join(parts), *reversed(parts)))
    return next((years for years in found if years is not None), None)


def _names_another_axis(parts: Sequence[str]) -> bool:
    if any(map(mentions_age, parts)):
        return False
    if any(_MONTHS.search(plain(part)) for part in parts):
        return True
    tests = (names_term, names_year, names_sex, names_policy, names_identifier)
    return any(names(part) for part in parts[-1:] for names in tests)


def _counts_rows(parts: Sequence[str], texts: Sequence[str]) -> bool:
    return not parts and all(text == str(number) for number, text in enumerate(texts, 1))


def _most_are_ages(texts: Sequence[str], labels: Labels, oldest: int) -> bool:
    return 2 * sum(age is not None and age.first <= oldest for age in labels) > sum(map(bool, texts))


def _is_worded(parts: Sequence[str], labels: Labels) -> bool:
    """Whole numbers under `Age of the insured` are ages in any order, but not under `Deaths at age x`."""
    first_words = " ".join(plain(" ".join(parts)).split()[:2])
    return mentions_age(first_words) and all(isinstance(age.first, int) for age in labels if age)


def _steps_evenly(labels: Labels, is_first: bool) -> bool:
    ages = [age.first for age in labels if age]
    # Where each age has several rows in turn, as for each sex, it is the changes that count.
    changes = [b - a for a, b in pairwise(ages) if a != b]
    steps = Counter(changes)
    rising = sum(count for step, count in steps.items() if step > 0 and step.denominator == 1)
    is_plain = len(changes) == len(ages) - 1 and all(isinstance(age, int) for age in ages)
    if not is_plain and len(set(ages)) < 5:
        return False
    return max(rising, *steps.values(), 0) >= _MOST * len(changes) and (len(ages) > 1 or is_first)


def _common_gap(ages: Labels, others: Labels, least: int) -> int | None:
    gaps = Counter(b.first - a.first for a, b in zip(ages, others, strict=True) if a and b)
    gap, count = gaps.most_common(1)[0] if gaps else (0, 0)
    return int(gap) if gap.denominator == 1 and count >= least and count > _MOST * gaps.total() else None


def _bounds_intervals(ages: Labels, others: Labels, heading: str) -> bool:
    """Whether the column gives each row's width, or its end with or without the last year."""
    rows = [
        (age.first, following.first, other.first)
        for (age, following), other in zip(pairwise(ages), others, strict=False)
        if age and following and other and following.first > age.first
    ]
    counts = [sum(other == following - less for _, following, other in rows) for less in (0, 1)]
    if not (mentions_age(heading) or _SAME_LIFE.search(heading)):
        counts = []
    if _WIDTH.fullmatch(heading):
        counts.append(sum(other == following - age for age, following, other in rows))
    return len(rows) > 1 and max(counts, default=0) > _MOST * len(rows)
