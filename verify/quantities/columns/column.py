"""What a column of a table holds: a kind of quantity, with its parameters."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields
from decimal import Decimal
from typing import Literal, Protocol

from flint import arb

from references.exact import Frequency
from verify.quantities.columns.cohorts import Age


class Status(Protocol):
    """The life, or pair of lives, of one column: what the kinds of column are defined with."""

    column: "Column"

    @property
    def v(self) -> arb:
        """The discount for one year, at the column's moment."""

    @property
    def discount(self) -> arb:
        """The rate d for which an endowment assurance is 1 - d times the annuity."""

    @property
    def period(self) -> arb:
        """The years between two payments."""

    def living(self, age: Age) -> arb: ...

    def discounted_living(self, age: Age) -> arb: ...

    def force(self, age: Age) -> arb: ...

    def survival(self, age: Age, years: int | None, moment: int = 0) -> arb:
        """Discounted at `moment` times the force of interest; 0 if `years` is None, which is for life."""

    def sum(self, age: Age, term: int | None, moment: int, frequency: Frequency, rising: bool = False) -> arb:
        """An annuity in advance."""


@dataclass(frozen=True, eq=False)
class Kind:
    name: str
    """As in the report and in `--column`."""
    title: str
    value: Callable[[Status, Age], arb]
    symbols: tuple[str, ...]
    """As in headings, without the age. `ä` and `e°` stand for all the ways to type them."""
    term: Literal["none", "a year", "life", "needed"] = "none"
    """Whether it takes a term, and what it means to give none."""
    takes: tuple[str, ...] = ()
    """Its other parameters, of `frequency`, `moment` and `deferral`."""
    discounted: bool = False
    counts_lives: bool = False
    """Whether it is in proportion to the radix."""
    looks_to_the_end: bool = False
    """Whether, without a term, it depends on all later ages."""
    between_ages: bool = False
    """Whether it depends on mortality between whole ages, whatever the frequency."""
    certain: bool = False
    """Whether it is a function of compound interest alone, whose "age" is its term."""

    def __reduce__(self) -> tuple[Callable[[str], "Kind"], tuple[str]]:
        # A kind is its one declaration, in a worker process too.
        return declared, (self.name,)


KINDS: dict[str, Kind] = {}
"""By name; `kinds` declares them. Where a heading fits several equally well, the earlier one is meant."""


def declared(name: str) -> Kind:
    return KINDS[name]


@dataclass(frozen=True)
class Column:
    """A kind with its parameters. `str` gives the text that `column_named` reads back."""

    kind: Kind
    term: int | None = None
    frequency: float = 1
    """Payments a year; inf for continuous ones."""
    moment: int = 1
    gap: int | None = None
    """For two lives: by how much the second is older."""
    select: bool = False
    offset: int = 0
    """The age, or the age at selection, less the age of the row."""
    duration: int = 0
    """The years since selection, or since the policy began."""
    scale: int = 0
    """The column holds the values times 10 to this power."""
    deferral: int = 0
    to_age: int | None = None
    """The age at which the term ends."""
    last: bool = False
    """For two lives: whether up to the last death, and not the first."""
    multiple: int = 1
    """The column holds so many times the value, as 12 ä(12) does."""
    open: bool = False
    """For a quantity of one interval: whether that is the rest of life."""

    @property
    def between_ages(self) -> bool:
        return self.kind.between_ages or self.frequency != 1

    @property
    def factor(self) -> float:
        return self.multiple * 10.0**self.scale

    def __str__(self) -> str:
        given = {
            f.name: getattr(self, f.name) for f in fields(self)[1:] if getattr(self, f.name) != f.default
        }
        if self.scale:
            given["scale"] = 10**self.scale if self.scale > 0 else f"1e{self.scale}"
        if self.kind.term == "needed" and self.term is None and self.to_age is None:
            given = {"term": "n"} | given
        parts = [name if value is True else f"{name}={value}" for name, value in given.items()]
        return self.kind.name + (f"({','.join(parts)})" if parts else "")

    @property
    def title(self) -> str:
        """In words, such as `endowment assurance, for 10 years, continuous, times 1000`."""
        often = "continuous" if self.frequency == math.inf else f"{self.frequency} times a year"
        later = self.offset + self.duration
        parts = {
            self.kind.title: True,
            f"deferred {self.deferral} years": self.deferral,
            f"for {self.term} year{'' if self.term == 1 else 's'}": self.term,
            f"up to age {self.to_age}": self.to_age is not None,
            often: self.frequency != 1,
            f"at {self.moment} times the force of interest": self.moment != 1,
            "on two lives aged x and x" + (f"{self.gap:+}" if self.gap else ""): self.gap is not None,
            "up to the last death": self.last,
            f"select at duration {self.duration}": self.select,
            f"at age x{later:+}": later and not self.select,
            f"times {self.multiple * Decimal(10) ** self.scale:f}": self.factor != 1,
        }
        return ", ".join(text for text, applies in parts.items() if applies)
