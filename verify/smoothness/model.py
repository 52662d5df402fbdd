"""What goes into a screening and what comes out. Plain data, which needs no NumPy."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, TypeAlias

Kind: TypeAlias = Literal["q", "p", "l", "value"]
Axis: TypeAlias = Literal["duration", "year"]


@dataclass(frozen=True)
class Column:
    """Printed numbers by age."""

    name: str
    ages: Sequence[float]
    numbers: Sequence[str]
    """One for each age, as plain decimals that end at the last digit written: `0.00480`, `2.5e-4`."""
    kind: Kind = "q"
    """Rates of dying, rates of surviving, numbers living, or anything else that is smooth in age."""
    units: Sequence[float | Fraction] | None = None
    """The unit of each number's last place. By default it is taken from the digits of the whole column."""
    scale: int = 0
    """The numbers stand multiplied by 10 to this power: 3 for rates per thousand."""
    position: float | None = None
    """Its duration or calendar year, if it is one of several columns that differ in just that."""
    axis: Axis = "duration"
    """What `position` counts. With a duration, the ages are those at selection."""
    group: str = ""
    """Tells apart sets of columns that each have such an axis, as those of men and of women."""


@dataclass(frozen=True)
class Suspect:
    """A number that its neighbours do not allow."""

    column: str
    age: float
    position: float | None
    printed: str
    likely: str
    """What one slip would have turned into the printed number; without a `slip`, the neighbours' estimate."""
    slip: str | None
    """`one wrong digit`, `transposed digits`, `dropped digit`, `misplaced decimal point` or `wrong sign`."""
    strength: float
    """A misprint makes the printed number 10 to this power times as likely as the table's scatter does."""

    @property
    def message(self) -> str:
        mend = (
            f"{self.likely} would fit ({self.slip})" if self.slip else f"its neighbours suggest {self.likely}"
        )
        return f"age {self.age:g}: {self.printed}; {mend}"


@dataclass(frozen=True)
class Screened:
    """One column after the screening."""

    column: Column
    suspects: tuple[Suspect, ...]
    """The strongest first."""
    could_hide: tuple[float | None, ...]
    """By age, the share of the number by which it could be off unnoticed; for p, the share of 1 - p.
    None at the ends, and where the number was not judged."""
    distances: tuple[float | None, ...]
    """By age, how far the number lies from what its neighbours in age predict, in standard deviations."""

    @property
    def typically_hidden(self) -> float | None:
        """The median of `could_hide`; None if no number was judged."""
        shares = sorted(share for share in self.could_hide if share is not None)
        return shares[len(shares) // 2] if shares else None
