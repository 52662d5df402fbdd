"""Yearly rates by which mortality falls with time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from references.errors import InputError
from references.exact import Number, bounded, whole

__all__ = ["ImprovementScale"]

MAX_YEAR = 3000


def calendar_year(value: Number, name: str) -> int:
    """A year in full, so that 47 is not taken for 1947."""
    return whole(value, name, at_least=1500, at_most=MAX_YEAR)


@dataclass(frozen=True, init=False)
class ImprovementScale:
    """The share s by which q falls in a year, at the whole ages from `start` on.

    With `first_year`, each age has a list of rates: s(x, y) takes q(x) from the year y - 1 to the year y.
    The rates of the last age and of the last year continue. Before the first, the scale says nothing.

    >>> scale = ImprovementScale([["0.02", "0.01"]], start=65, first_year=2021)
    >>> float(scale.factor(70, 2020, 2023)) == 0.98 * 0.99 * 0.99
    True
    """

    rates: tuple[tuple[Fraction, ...], ...]
    """By age, then by year."""
    start: int
    first_year: int | None
    name: str | None = field(compare=False)

    def __init__(
        self,
        rates: Sequence[Number] | Sequence[Sequence[Number]],
        start: Number = 0,
        first_year: Number | None = None,
        *,
        name: str | None = None,
    ) -> None:
        first = whole(start, "start")
        rows = [_row(row, first + j, by_year=first_year is not None) for j, row in enumerate(rates)]
        if not rows or not rows[0] or len({len(row) for row in rows}) > 1:
            raise InputError("an improvement scale needs at least one rate, and as many at every age")
        year = None if first_year is None else calendar_year(first_year, "first_year")
        for key, value in {"rates": tuple(rows), "start": first, "first_year": year, "name": name}.items():
            object.__setattr__(self, key, value)

    def factor(self, age: int, base_year: int, year: int) -> Fraction | None:
        """q in `year` over q in `base_year`; None where the scale does not reach."""
        if age < self.start:
            return None
        row = self.rates[min(age - self.start, len(self.rates) - 1)]
        if self.first_year is None:
            return (1 - row[0]) ** (year - base_year)
        steps = range(min(base_year, year) + 1 - self.first_year, max(base_year, year) + 1 - self.first_year)
        if steps and steps[0] < 0:
            return None
        listed = [1 - rate for rate in row[steps.start : steps.stop]] if steps else []
        fall = math.prod(listed) * (1 - row[-1]) ** (len(steps) - len(listed))
        return fall if year >= base_year else 1 / fall


def _row(given: Number | Sequence[Number], age: int, by_year: bool) -> tuple[Fraction, ...]:
    is_list = hasattr(given, "__len__") and not isinstance(given, str)
    if is_list != by_year:
        raise InputError("an improvement scale has one rate for each age or, with first_year, a list of them")
    rates = given if is_list else [given]
    return tuple(bounded(rate, f"the improvement at age {age}", above=-1, below=1) for rate in rates)  # type: ignore[union-attr]
