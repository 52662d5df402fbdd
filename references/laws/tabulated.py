"""What can be done to any table of yearly rates, select or not. Each result is a table with exact rates."""

from abc import abstractmethod
from collections.abc import Callable
from fractions import Fraction
from typing import Self, TypeAlias

from references.errors import InputError
from references.exact import Number, bounded, spelled, whole
from references.laws.base import Law
from references.laws.improvement import ImprovementScale, calendar_year

Factor: TypeAlias = Callable[[int], Fraction | None]
"""What q is multiplied by at an attained age; None drops that age and all before it."""


class Tabulated(Law):
    """A law that is given by a rate q for each year of age."""

    name: str | None
    """What reports call the table, in place of listing its rates."""

    @property
    def title(self) -> str:
        return self.name or str(self)

    def scaled(self, share: Number) -> Self:
        """That share of every q, as in "80%", and at most 1. A closing q = 1 stays."""
        factor = bounded(share, "the share of mortality", above=0, at_most=100)
        return self.adjusted(lambda age: factor, 0, f"{spelled(100 * factor)}% of its rates")

    def rated(self, years: Number) -> Self:
        """The table on which a life aged x dies as one aged x + `years` does on this."""
        shift = whole(years, "the age rating of a table", at_least=-200, at_most=200)
        return self.adjusted(lambda age: Fraction(1), shift, f"ages rated {shift:+}")

    def improved(
        self,
        scale: ImprovementScale,
        base_year: Number,
        *,
        born: Number | None = None,
        year: Number | None = None,
    ) -> Self:
        """The table of `base_year`, projected for the lives `born` in one year or for one calendar `year`.

        A life is aged x in the year `born` + x. A closing q = 1 stays. The result starts where the scale
        does, if that is later.
        """
        if not isinstance(scale, ImprovementScale):
            raise InputError(f"scale must be an ImprovementScale, not {type(scale).__name__}")
        base = calendar_year(base_year, "the base year")
        words = f"improved{f' by {scale.name}' if scale.name else ''} from {base}"
        if born is not None and year is None:
            birth = calendar_year(born, "the year of birth")
            words += f" for lives born in {birth}"
            return self.adjusted(lambda age: scale.factor(age, base, birth + age), 0, words)
        if year is not None and born is None:
            period = calendar_year(year, "the year")
            return self.adjusted(lambda age: scale.factor(age, base, period), 0, f"{words} to {period}")
        raise InputError("an improved table needs exactly one of born, year")

    @abstractmethod
    def closed_at(self, age: Number) -> Self:
        """The table with q = 1 at `age`, which is at most one year past its last rate."""

    @abstractmethod
    def assuming(self, assumption: str) -> Self:
        """The same rates with another assumption between whole ages."""

    @abstractmethod
    def adjusted(self, factor: Factor, shift: int, words: str) -> Self:
        """The rates times `factor`, each `shift` years earlier. `words` are added to the name."""

    def _name_with(self, words: str) -> str | None:
        return self.name and f"{self.name}, {words}"


def adjusted_rates(
    q: tuple[Fraction, ...], start: int, factor: Factor, shift: int
) -> tuple[int, list[Fraction]]:
    """The first age and the rates that `Tabulated.adjusted` makes of `q`."""
    first, rates = start - shift, []
    for age, rate in enumerate(q, start):
        times = factor(age) if age >= shift else None
        if times is None:
            first, rates = age + 1 - shift, list[Fraction]()
        else:
            rates.append(rate if rate == 1 else min(rate * times, Fraction(1)))
    return first, rates
