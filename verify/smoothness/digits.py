"""Printed numbers as digits and a last place."""

from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from references.errors import InputError
from verify.smoothness.model import Column
from verify.smoothness.prediction import Floats, Indices

# Further digits are below what differences of logarithms in float64 can see.
_MOST_FIGURES = 12
_ENOUGH_TO_OUTVOTE = 8


def values_and_places(column: Column) -> tuple[Floats, Indices]:
    """Each number as a float, and the exponent of its unit."""
    count = len(column.numbers)
    if len(column.ages) != count or (column.units is not None and len(column.units) != count):
        raise InputError(f"column {column.name}: each number needs one age, and one unit if units are given")
    try:
        values = np.array([float(number) for number in column.numbers])
    except ValueError as error:
        raise InputError(f"column {column.name}: {error}") from None
    telling = np.isfinite(values) & (values != 0)
    leading = np.floor(np.log10(np.where(telling, np.abs(values), 1)) + 1e-13).astype(np.intp)
    if column.units is None:
        firsts = [first if known else None for first, known in zip(leading.tolist(), telling, strict=True)]
        places = np.array(_last_places(column.numbers, firsts), dtype=np.intp)
    else:
        units = np.clip(np.array(column.units, dtype=float), 1e-300, 1e300)
        places = np.round(np.log10(units)).astype(np.intp)
    # A slip may have cost a number its decimals, as in 4714 between 46.31 and 47.97.
    places[1:-1] = np.minimum(places[1:-1], np.maximum(places[:-2], places[2:]))
    return values, np.where(telling, np.maximum(places, leading + 1 - _MOST_FIGURES), places)


def spelled(digits: int, place: int) -> str:
    """A plain decimal.

    >>> spelled(4820, -7)
    '0.0004820'
    """
    return f"{Decimal(digits).scaleb(place):f}"


def _last_places(numbers: Sequence[str], leading: Sequence[int | None]) -> list[int]:
    """So many decimals or so many figures, whichever is fewer. Last zeros may be padding, or dropped."""
    last = [None if first is None else _last_nonzero(n) for n, first in zip(numbers, leading, strict=True)]
    known = [(a, b) for a, b in zip(leading, last, strict=True) if a is not None and b is not None]
    finest = -_greatest_but_one([-end for _, end in known])
    span = _greatest_but_one([first - end for first, end in known])
    places = []
    for j, (first, end) in enumerate(zip(leading, last, strict=True)):
        if first is None or end is None:
            places.append(finest)
            continue
        # A stretch of the column may have fewer digits than the rest.
        near = set(numbers[max(j - 2, 0) : j + 3])
        ends = [each for each in last[max(j - 2, 0) : j + 3] if each is not None]
        nearby = min(ends) if len(near) >= 3 else finest
        places.append(min(end, max(finest, first - span, nearby)))
    return places


def _last_nonzero(number: str) -> int:
    mantissa, _, exponent = number.strip().lower().partition("e")
    whole, _, decimals = mantissa.partition(".")
    return int(exponent or 0) + len(whole) - len((whole + decimals).rstrip("0"))


def _greatest_but_one(values: list[int]) -> int:
    """One number that is longer than the rest may be a slip."""
    ranked = sorted(values) or [0]
    return ranked[-2] if len(ranked) >= _ENOUGH_TO_OUTVOTE else ranked[-1]
