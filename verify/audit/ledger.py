"""The running record of one table's audit, and the frozen result that it ends as."""

import math
from dataclasses import dataclass, field
from decimal import Decimal

from flint import arb

from verify.audit.comparing import NAN, Miss, Placed
from verify.audit.judge import Verdict
from verify.audit.layout import Entry, Layout, Series, names_of
from verify.audit.result import AuditedCell, AuditedColumn, AuditedTable, Fit, Remark
from verify.audit.spec import Spec
from verify.quantities.columns import Column
from verify.quantities.columns.cohorts import Age
from verify.smoothness.model import Screened

_EXTRA_DIGITS = 3
_LONGEST_VALUE = 4_000
UNPLACED = "the column could not be placed; name it with --column"


@dataclass(slots=True)
class Ruling:
    """The verdict on one entry, while it may still change."""

    miss: Miss
    verdict: Verdict
    cause: str | None = None
    could_hide: float | None = None
    follows_from: str | None = None
    finding: int | None = None
    intended: arb | None = None
    """What the maker's own way of computing gives, if that is not the truth."""

    @classmethod
    def unchecked(cls, reason: str) -> "Ruling":
        return cls(Miss(NAN, math.nan, math.nan, reason), "unchecked", reason)


@dataclass
class Ledger:
    layout: Layout
    spec: Spec
    basis: str = ""
    interest: str | None = None
    """The rate that was inferred, if one was."""
    fit: Fit | None = None
    placed: dict[Series, Placed] = field(default_factory=dict)
    rulings: dict[Series, list[Ruling]] = field(default_factory=dict)
    """One for each of the series' entries."""
    findings: list[Remark] = field(default_factory=list)
    assumptions: list[Remark] = field(default_factory=list)
    hints: list[Remark] = field(default_factory=list)
    screened: tuple[Screened, ...] = ()

    def find(self, series: Series | None, message: str) -> int:
        """Record a finding once, and give its index."""
        if (remark := self._remark(series, message)) not in self.findings:
            self.findings.append(remark)
        return self.findings.index(remark)

    def assume(self, series: Series | None, message: str) -> None:
        if (remark := self._remark(series, message)) not in self.assumptions:
            self.assumptions.append(remark)

    def pass_over(self, series: Series, reason: str) -> None:
        self.rulings[series] = [Ruling.unchecked(reason) for _ in series.entries]

    def closed(self) -> AuditedTable:
        layout, raw = self.layout, self.layout.raw
        columns = tuple(self._column(s) for s in layout.series if s.entries or s.left_out or s.is_text)
        return AuditedTable(
            raw.name,
            self.basis,
            "" if layout.age_index is None else names_of(raw)[layout.age_index],
            tuple("" if layout.age_index is None else row[layout.age_index].text for row in raw.rows),
            columns,
            tuple(self.findings),
            tuple(self.assumptions),
            tuple(self.hints),
            self.fit,
            raw,
            self.screened,
        )

    def _remark(self, series: Series | None, message: str) -> Remark:
        return Remark(self.layout.raw.name, series.header if series else None, message)

    def _column(self, series: Series) -> AuditedColumn:
        if series not in self.rulings:
            self.pass_over(series, UNPLACED)
        column = self.placed[series].column if series in self.placed else None
        quantity, table, ages = str(column) if column else None, self.layout.raw.name, self.layout.ages
        duration = column.duration if column and (column.select or column.duration) else None
        cells = [
            AuditedCell(
                table,
                plain_age(entry.age),
                duration,
                series.header,
                quantity,
                entry.cell.text,
                None if ruling.miss.reason else _decimal(ruling.miss.true, model, _EXTRA_DIGITS),
                None if ruling.miss.reason else round(ruling.miss.off, 2) + 0.0,
                ruling.verdict,
                ruling.cause,
                ruling.follows_from,
                ruling.could_hide and math.ceil(min(ruling.could_hide, 1e300) * 10 - 1e-6) / 10,
                _decimal(ruling.miss.true, model) if ruling.verdict == "wrong" else None,
                ruling.finding,
                entry.row,
                entry.cell,
            )
            for index, (entry, ruling) in enumerate(zip(series.entries, self.rulings[series], strict=True))
            for model in [_in_step(series.entries, index) if ruling.verdict == "wrong" else entry]
        ]
        for row, cell, reason in series.left_out:
            place = (table, plain_age(ages[row]), duration, series.header, quantity, cell.text)
            cells.append(AuditedCell(*place, None, None, "unchecked", reason, row=row, source=cell))
        cells.sort(key=lambda cell: cell.row)
        title = described(column) if column else "text" if series.is_text else "not placed"
        return AuditedColumn(series.header, series.index, quantity, title, series.precision, tuple(cells))


def plain_age(age: Age | None) -> int | float | None:
    return age if age is None or isinstance(age, int) else float(age)


def label(series: Series, entry: Entry) -> str:
    """As `AuditedCell.label` has it."""
    return f"{series.header} at age {plain_age(entry.age)}"


def ages_of(first: Entry, last: Entry) -> str:
    return (
        f"age {plain_age(first.age)}"
        if first is last
        else f"ages {plain_age(first.age)} to {plain_age(last.age)}"
    )


def described(column: Column) -> str:
    """A column in words.

    >>> from verify.quantities.columns import column_named
    >>> described(column_named("1000 Abar_x:10"))
    'endowment assurance, for 10 years, continuous, times 1000'
    """
    often = "continuous" if column.frequency == math.inf else f"{column.frequency} times a year"
    parts = {
        column.kind.title: True,
        f"for {column.term} year{'s' * (column.term != 1)}": column.term,
        often: column.frequency != 1,
        f"at {column.moment} times the force of interest": column.moment != 1,
        "on two lives aged x and x" + f"{column.gap or 0:+}".replace("+0", ""): column.gap is not None,
        f"select at duration {column.duration}": column.select,
        f"at age x{column.offset + column.duration:+}": not column.select and column.offset + column.duration,
        f"times {Decimal(10) ** column.scale:f}": column.scale,
    }
    return ", ".join(text for text, applies in parts.items() if applies)


def _in_step(entries: list[Entry], index: int) -> Entry:
    """The entry, or a neighbour if a slip has given it a last place unlike theirs."""
    beside = [entries[j] for j in (index - 1, index + 1) if 0 <= j < len(entries)]
    alike = any(other.place == entries[index].place for other in beside)
    return entries[index] if alike or not beside else beside[0]


def _decimal(true: arb, entry: Entry, extra: int = 0) -> str | None:
    """The middle of `true`, rounded to `extra` digits past the entry's last place and written as it is."""
    scaled = (true / entry.unit * 10**extra).mid()
    if not abs(scaled) < 1e300 and not abs(scaled) < arb(10) ** _LONGEST_VALUE:
        return None
    count = (scaled + 0.5).mid().floor().mid().unique_fmpz()
    return format(Decimal(f"{count}e{entry.place - extra}"), "e" if "e" in (entry.cell.number or "") else "f")
