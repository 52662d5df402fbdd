"""What an audit finds."""

from abc import abstractmethod
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, get_args

from verify.audit.cells.model import NOWHERE, Coordinates, spelled_out, where
from verify.audit.judge import Verdict
from verify.results import Result
from verify.smoothness.model import Screened
from verify.tables.model import Cell, RawTable

if TYPE_CHECKING:
    from verify.audit.spec import Spec
    from verify.tables.basis.choices import LawChoices

__all__ = [
    "AuditResult",
    "AuditedCell",
    "AuditedColumn",
    "AuditedTable",
    "AuditsResult",
    "Constant",
    "Fit",
    "Remark",
]


def total(summaries: Iterable[Mapping[Verdict, int]]) -> dict[Verdict, int]:
    """The sum of counts by verdict, with every verdict in its usual order."""
    counts: Counter[Verdict] = Counter()
    for summary in summaries:
        counts.update(summary)
    return {verdict: counts[verdict] for verdict in get_args(Verdict)}


@dataclass(frozen=True, slots=True)
class AuditedCell:
    """One printed number against its true value."""

    table: str
    age: int | float | None
    """Of the row; in a select table the age at selection. None if the row has none."""
    duration: int | None
    column: str
    """The header as typed; `#3` for a third column that has none."""
    quantity: str | None
    printed: str
    true: str | None
    """At the scale of the printed number, with three more digits."""
    units_off: float | None
    """Printed minus true, in units of the last place."""
    verdict: Verdict
    cause: str | None = None
    follows_from: str | None = None
    """The `label` of the faulty cell from which this one was computed."""
    could_hide: float | None = None
    """A slip of more units than this would have been found."""
    corrected: str | None = None
    """For a wrong cell, the true value as a plain decimal rounded to the column's precision."""
    finding: int | None = None
    """The index of the table's finding that speaks for this cell, among others."""
    row: int = 0
    """The index into the table's `ages`."""
    source: Cell | None = field(default=None, compare=False, repr=False)
    contradicted_by: tuple[str, ...] = ()
    """For a cell that is wrong against its own table, the labels of some cells that leave no room for it."""
    _position: tuple[RawTable, Coordinates, Coordinates] | None = field(
        default=None, compare=False, repr=False
    )
    """Its table, the coordinates of its row, and those of its column."""

    @property
    def where(self) -> str:
        """Its row in words, such as `age 60, term 10`."""
        return where(self.age, self._position[1] if self._position else NOWHERE)

    @property
    def label(self) -> str:
        return f"{self.column} at {self.where}"

    @property
    def place(self) -> str | None:
        """Where a person finds it in the file: `line 7, column 3`, or `Males!C7`."""
        return self._position[0].place(self.source) if self._position and self.source else None

    @property
    def coordinates(self) -> dict[str, float | str]:
        """Those that it has of `age`, `second_age`, `term`, `duration`, `interest`, `year` and
        `population`."""
        found: dict[str, float | str] = {} if self.age is None else {"age": self.age}
        if self._position:
            raw, of_row, of_column = self._position
            found |= spelled_out(of_row, of_column, self.duration, raw.labels)
        return found


class LazyCells(Sequence[AuditedCell]):
    """The cells of a long column, in the order of the rows, each made when it is asked for."""

    @abstractmethod
    def counts(self) -> Mapping[Verdict, int]:
        """The number with each verdict, found without making any."""

    @abstractmethod
    def having(self, verdict: Verdict) -> Sequence[AuditedCell]:
        """Those with this verdict, found without making the others."""

    @abstractmethod
    def reasons(self) -> Mapping[str, int]:
        """The number that are unchecked for each reason."""


@dataclass(frozen=True)
class AuditedColumn:
    header: str
    index: int
    """Its place in the file, from 0."""
    quantity: str | None
    """As `--column` takes it; None if the column could not be placed."""
    title: str
    """What it holds, in words."""
    precision: str
    """In words, such as `5 decimals`."""
    cells: Sequence[AuditedCell]
    """In the order of the rows. Blanks are left out."""
    largest_difference: float | None = None
    """Printed minus true, in the checked cell where that is farthest from 0."""
    total_difference: float | None = None
    """The sum of printed minus true over the checked cells."""

    @cached_property
    def summary(self) -> dict[Verdict, int]:
        """The number of cells with each verdict."""
        cells = self.cells
        return total([cells.counts() if isinstance(cells, LazyCells) else Counter(c.verdict for c in cells)])

    def having(self, verdict: Verdict) -> Sequence[AuditedCell]:
        """The cells with this verdict."""
        if isinstance(self.cells, LazyCells):
            return self.cells.having(verdict)
        return [cell for cell in self.cells if cell.verdict == verdict] if self.summary[verdict] else []

    @property
    def is_unchecked(self) -> bool:
        """Whether it has cells, and none of them was checked."""
        return 0 < len(self.cells) == self.summary["unchecked"]


@dataclass(frozen=True)
class Remark:
    """Something said once of a table, a column or a run of ages."""

    table: str
    column: str | None
    message: str


@dataclass(frozen=True)
class Constant:
    """A constant as recovered from the table, and the range that the printed digits leave it."""

    name: str
    value: str
    lower: str
    upper: str


@dataclass(frozen=True)
class Fit:
    """The constants that `--fit` recovered, or the choice of `--rounded` ones that explains most cells."""

    follows: bool
    """Whether the table follows the law at all."""
    law: str
    interest: str | None
    constants: tuple[Constant, ...]
    agreeing: int
    """The cells within 1.5 units of this law, out of `cells`."""
    cells: int


@dataclass(frozen=True)
class AuditedTable:
    name: str
    basis: str
    """What the table was checked against, in words."""
    age_header: str
    ages: Sequence[str]
    """The labels of the rows, as printed; in a file of policies their identifiers."""
    columns: tuple[AuditedColumn, ...]
    """In the file's order, without those that hold ages."""
    findings: tuple[Remark, ...] = ()
    """Faults of a whole column or run. Any of them fails the audit."""
    assumptions: tuple[Remark, ...] = ()
    hints: tuple[Remark, ...] = ()
    """What looks odd, though nothing shows it to be wrong."""
    fit: Fit | None = None
    raw: RawTable | None = field(default=None, compare=False, repr=False)
    screened: tuple[Screened, ...] = field(default=(), repr=False)
    """The columns that were judged by their smoothness alone, with their suspects."""
    laws: "tuple[LawChoices, ...]" = field(default=(), repr=False)
    """Where the sex of a policy chose among the tables of a file, each choice."""

    @property
    def cells(self) -> Iterator[AuditedCell]:
        return (cell for column in self.columns for cell in column.cells)

    @cached_property
    def summary(self) -> dict[Verdict, int]:
        """The number of cells with each verdict."""
        return total(column.summary for column in self.columns)

    @cached_property
    def wrong(self) -> tuple[AuditedCell, ...]:
        return tuple(cell for column in self.columns for cell in column.having("wrong"))


@dataclass(frozen=True)
class AuditResult(Result):
    """The outcome of `verify.audit.audit`."""

    source: str
    sha256: str
    tables: tuple[AuditedTable, ...]
    spec: "Spec"
    """The choices that were given, with those that were inferred filled in."""

    @property
    def cells(self) -> list[AuditedCell]:
        return [cell for table in self.tables for cell in table.cells]

    @property
    def wrong(self) -> list[AuditedCell]:
        return [cell for table in self.tables for cell in table.wrong]

    @property
    def laws(self) -> "list[LawChoices]":
        """The stated law, or that of each sex."""
        stated = () if self.spec.law is None else (self.spec.law_choices,)
        return list(dict.fromkeys(law for table in self.tables for law in table.laws or stated))

    @property
    def findings(self) -> list[Remark]:
        return [finding for table in self.tables for finding in table.findings]

    @property
    def summary(self) -> dict[Verdict, int]:
        """The number of cells with each verdict."""
        return total(table.summary for table in self.tables)

    @property
    def checked(self) -> bool:
        """Whether any cell could be checked."""
        return self.share_checked > 0

    @property
    def share_checked(self) -> Fraction:
        counts = self.summary
        cells = sum(counts.values())
        return Fraction(cells - counts["unchecked"], max(cells, 1))

    @property
    def passed(self) -> bool:
        """Whether something was checked, and as much as `min_checked` asks, with no wrong cell and
        no finding."""
        is_enough = self.checked and self.share_checked >= self.spec.least_checked
        return is_enough and not self.summary["wrong"] and not self.findings


@dataclass(frozen=True)
class AuditsResult(Result):
    """The outcome of `verify.audit.audit_files`."""

    audits: tuple[AuditResult, ...]
    refused: Mapping[str, str] = field(default_factory=dict)
    """By path, why a file could not be audited."""
    passed_over: tuple[str, ...] = ()
    """The files of a folder whose names do not end as a table's or a spec's."""

    @property
    def summary(self) -> dict[Verdict, int]:
        """The number of cells with each verdict, in all files."""
        return total(each.summary for each in self.audits)

    @property
    def passed(self) -> bool:
        """Whether every file could be audited, and passed."""
        return not self.refused and all(each.passed for each in self.audits)
