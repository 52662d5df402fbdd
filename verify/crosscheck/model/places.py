"""Where in its domain a model fails: in words, and as a map."""

import math
from bisect import bisect
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Literal, TypeAlias

from verify.crosscheck.model.domain import Axis, StatedDomain, Values

Outcome: TypeAlias = Literal["skipped", "kept", "explained", "no number", "wrong"]
SEVERITY: tuple[Outcome, ...] = ("skipped", "kept", "explained", "no number", "wrong")

_MOST_BANDS, _BANDS_OF_A_HUNT = 40, 10
_MAPPED_FIRST = ("age", "term", "deferral", "duration")


@dataclass(frozen=True)
class Patch:
    """The worst among the points in one square of the map."""

    outcome: Outcome
    error: float
    """Got minus true; 0 where the model gave no number."""

    @property
    def severity(self) -> tuple[int, float]:
        return SEVERITY.index(self.outcome), abs(self.error)


@dataclass(frozen=True)
class Bands:
    """An axis of the map. Each band is given by its first and last value."""

    argument: str
    bands: tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class ErrorMap:
    rows: Bands
    columns: Bands | None
    patches: tuple[tuple[Patch | None, ...], ...]
    """By row and column; None where no point fell."""


def error_map(domain: StatedDomain, patches: Mapping[Values, Patch]) -> ErrorMap | None:
    """Over age and term, or else over the first two arguments that vary."""
    varying = [j for j, axis in enumerate(domain.axes) if axis.varies]
    chosen = sorted(varying, key=lambda j: domain.axes[j].name not in _MAPPED_FIRST)[:2]
    if not chosen:
        return None
    banded = [_banded(domain.axes[j]) for j in chosen]
    worst: dict[tuple[int, ...], Patch] = {}
    for point, patch in patches.items():
        at = (*(bisect(starts, point[j]) - 1 for j, (starts, _) in zip(chosen, banded, strict=True)), 0)[:2]
        worst[at] = max(worst.get(at, patch), patch, key=lambda each: each.severity)
    rows, columns = banded[0][1], banded[1][1] if len(banded) > 1 else None
    across = range(len(columns.bands) if columns else 1)
    return ErrorMap(
        rows, columns, tuple(tuple(worst.get((r, c)) for c in across) for r in range(len(rows.bands)))
    )


def _banded(axis: Axis) -> tuple[list[Fraction], Bands]:
    if axis.is_real:
        low, high = axis.values
        marks = [low + (high - low) * j / _BANDS_OF_A_HUNT for j in range(_BANDS_OF_A_HUNT + 1)]
        ends = list(pairwise(marks))
    else:
        size = math.ceil(len(axis.values) / _MOST_BANDS)
        groups = [axis.values[j : j + size] for j in range(0, len(axis.values), size)]
        ends = [(group[0], group[-1]) for group in groups]
    return [first for first, _ in ends], Bands(
        axis.name, tuple((axis.shown(a), axis.shown(b)) for a, b in ends)
    )


def in_words(domain: StatedDomain, faulty: Collection[Values], judged: Collection[Values]) -> str:
    """The narrowest ranges that hold the faulty points, and how many points in them are faulty."""
    words, inside = [], list(judged)
    for j, axis in enumerate(domain.axes):
        values, tried = {point[j] for point in faulty}, {point[j] for point in judged}
        if axis.is_real:
            low, high = min(values), max(values)
            values = {value for value in tried if low <= value <= high}
        if values != tried:
            words.append(axis.between(values) if axis.is_real else axis.among(values))
            inside = [point for point in inside if point[j] in values]
    share = "every point" if len(faulty) == len(inside) else f"{len(faulty):,} of the {len(inside):,} points"
    return f"at {share} with {' and '.join(words)}" if words else f"at {share}, all over the ranges"
