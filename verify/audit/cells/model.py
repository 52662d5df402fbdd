"""What a table is once its axes are known."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple, TypeVar

from flint import arb, ctx

from verify.audit.cells.tolerance import Tolerance
from verify.quantities.columns.cohorts import Age
from verify.tables.model import Cell, RawTable
from verify.tables.printed import Printed

T = TypeVar("T")


class Coordinates(NamedTuple):
    """Where a cell stands, besides its age. Rows, headings and titles all supply these."""

    second_age: int | None = None
    term: int | None = None
    duration: int | None = None
    interest: Fraction | None = None
    year: int | None = None
    record: tuple[tuple[str, float | str], ...] | None = None
    """What else is known of a policy: its identifier or line, its sex and its sum assured."""

    def over(self, wider: "Coordinates") -> "Coordinates":
        """These, and the others where these are silent."""
        return Coordinates._make(b if a is None else a for a, b in zip(self, wider, strict=True))


NOWHERE = Coordinates()


class Row(NamedTuple):
    age: Age | None
    at: Coordinates = NOWHERE
    """What its own columns supply."""
    width: int = 1
    """The years up to the next row."""
    open: bool = False
    """Whether it stands for all later ages."""


class Entry(NamedTuple):
    """One printed number: `whole` times 10 to the power `last`."""

    age: Age
    row: int
    cell: Cell
    whole: int
    last: int
    place: int
    """The exponent of its unit."""
    at: Coordinates
    width: int
    open: bool
    tolerance: Tolerance | None = None

    @property
    def value(self) -> arb:
        return self.whole * power_of_ten(self.last, ctx.prec)

    @property
    def unit(self) -> arb:
        return power_of_ten(self.place, ctx.prec)

    @property
    def number(self) -> float:
        return float(self.cell.number or "nan")

    @property
    def printed(self) -> Printed:
        ten = Fraction(10)
        return Printed(self.cell.number or "", self.whole * ten**self.last, ten**self.place)

    @property
    def figures(self) -> int:
        """Its significant figures."""
        return len(str(abs(self.whole))) + self.last - self.place if self.whole else 0

    def interval(self, units: float = 0.5) -> arb:
        return self.value + arb(0, units) * self.unit


class Omitted(NamedTuple):
    """A cell that is not blank, and cannot be compared with anything."""

    row: int
    cell: Cell
    reason: str


class Note(NamedTuple):
    """Something said once, of a column or of the whole table."""

    column: str | None
    message: str


@dataclass(frozen=True, eq=False)
class Series:
    """One column of the file."""

    header: str
    """As typed, or `#3` for a third column without one."""
    index: int
    precision: str
    entries: tuple[Entry, ...]
    """The numbers to be audited, by rising age."""
    omitted: tuple[Omitted, ...] = ()
    beyond: tuple[Entry, ...] = ()
    """The numbers at ages above the range that is audited."""
    at: Coordinates = NOWHERE
    """What its heading and the title supply."""
    is_text: bool = False
    """Whether it holds words, such as labels or remarks, which are not cells to be checked."""

    @cached_property
    def positions(self) -> dict[Age, int]:
        """Where in `entries` each age is."""
        return {entry.age: index for index, entry in enumerate(self.entries)}


@dataclass(frozen=True, eq=False)
class Table:
    raw: RawTable
    axes: tuple[int, ...]
    """The columns that supply coordinates; the age, or what stands in its place, comes first."""
    rows: Sequence[Row]
    series: tuple[Series, ...]
    width: int = 1
    """The years from most rows to the next."""
    grouped: bool = False
    """Whether the labels of the rows say that, as `5-9` does."""
    by_age: bool = True
    """Whether the heading of the first axis, or the user, says that it is the age."""
    findings: tuple[Note, ...] = ()
    """What is wrong with its ages, and which cells are unreadable."""

    @cached_property
    def span(self) -> tuple[Age, Age]:
        """The first and last audited age."""
        ends = [each.entries[j].age for each in self.series if each.entries for j in (0, -1)]
        return min(ends, default=0), max(ends, default=0)

    @cached_property
    def is_grid(self) -> bool:
        """Whether a row has coordinates besides its age."""
        return any(row.at is not NOWHERE for row in self.rows)

    def where(self, row: int) -> str:
        """A row in words, such as `age 60, term 10`."""
        age, at = self.rows[row][:2]
        return where(plain_age(age), at)

    def label(self, series: Series, entry: Entry) -> str:
        """As `AuditedCell.label` has it."""
        return f"{series.header} at {self.where(entry.row)}"


def where(age: float | None, at: Coordinates) -> str:
    if at.record and at.record[0][0] in ("policy", "line", "row"):
        return "{} {}".format(*at.record[0])
    parts = [] if age is None and at is not NOWHERE else [f"age {age}"]
    for name, value in zip(at._fields, at, strict=True):
        if value is not None and not isinstance(value, tuple):
            parts.append(
                f"{float(100 * value):g}%" if name == "interest" else f"{name.replace('_', ' ')} {value}"
            )
    return ", ".join(parts)


@lru_cache(maxsize=1 << 12)
def spelled_out(
    of_row: Coordinates, of_column: Coordinates, duration: int | None, labels: tuple[tuple[str, str], ...]
) -> dict[str, float | str]:
    """Coordinates as JSON has them. A label that is no coordinate names the population."""
    at = of_row.over(of_column).over(Coordinates(duration=duration))
    found: dict[str, float | str] = {name: value for name, value in at._asdict().items() if value is not None}
    if at.record is not None:
        del found["record"]
        found |= at.record
    if at.interest is not None:
        found["interest"] = float(at.interest)
    others = [value for _, value in labels if value != str(at.year)]
    return found | ({"population": " ".join(others)} if others else {})


def plain_age(age: Age | None) -> int | float | None:
    return age if age is None or isinstance(age, int) else float(age)


def ages_of(first: Entry, last: Entry) -> str:
    ends = plain_age(first.age), plain_age(last.age)
    return f"age {ends[0]}" if ends[0] == ends[1] else f"ages {ends[0]} to {ends[1]}"


def spaced(items: Sequence[T], count: int) -> list[T]:
    """At most `count` items, evenly spread from the first to the last."""
    if len(items) <= count:
        return list(items)
    return [items[j * (len(items) - 1) // (count - 1)] for j in range(count)]


@lru_cache(maxsize=4096)
def power_of_ten(exponent: int, precision: int) -> arb:
    with ctx.workprec(precision):
        return arb(10) ** exponent
