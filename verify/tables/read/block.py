"""A table while it is being read."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from verify.tables.age_columns import SAMPLE, age_columns
from verify.tables.model import Declared, FileFormat
from verify.tables.read.numerals import shortened
from verify.tables.read.rows import Row, spelled_out

_LISTED = 3


@dataclass(slots=True)
class Block:
    headings: list[list[str]]
    """The rows of headings, top down."""
    rows: list[Row]
    title: list[str] = field(default_factory=list)
    name: str = ""
    notes: list[str] = field(default_factory=list)
    passed_over: list[Row] = field(default_factory=list)
    declared: Declared | None = None
    sheet: str | None = None
    labels: list[tuple[str, str]] = field(default_factory=list)

    @property
    def width(self) -> int:
        return len(self.rows[0])

    def heading_parts(self) -> tuple[tuple[str, ...], ...]:
        columns = zip(*(self.headings or [[""] * self.width]), strict=True)
        return tuple(tuple(dict.fromkeys(t for t in column if t.strip("-\u2013"))) for column in columns)

    def texts(self, column: int) -> list[str]:
        return [row[column].text for row in self.rows]

    def age_columns(self) -> list[int]:
        """The columns that hold the age, the main one first."""
        sample = [[cell.text for cell in column] for column in zip(*self.rows[:SAMPLE], strict=True)]
        return list(age_columns(self.heading_parts(), sample))

    def part(self, columns: Sequence[int], rows: Iterable[Row] | None = None) -> "Block":
        """A block of its own with these columns, and all rows or those given."""
        return replace(
            self,
            headings=[[row[index] for index in columns] for row in self.headings],
            rows=[[row[index] for index in columns] for row in (self.rows if rows is None else rows)],
            title=list(self.title),
            notes=list(self.notes),
            passed_over=list(self.passed_over),
            labels=list(self.labels),
        )

    def all_notes(self, kind: FileFormat) -> list[str]:
        notes = list(dict.fromkeys(self.notes))
        if self.passed_over:
            listed = [
                f"{position(row, kind)}, {shortened(spelled_out(row), 60)}"
                for row in self.passed_over[:_LISTED]
            ]
            rest = len(self.passed_over) - _LISTED
            notes.append(f"Not read as data: {'; '.join(listed)}{f'; and {rest} more' if rest > 0 else ''}.")
        return notes


def position(row: Row, kind: FileFormat) -> str:
    page, number = row[0].page, row[0].row
    if kind == "pdf":
        return f"page {page}, line {number}"
    return f"table {page}, row {number}" if page else f"row {number}"
