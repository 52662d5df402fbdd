"""One column of a file of policies: floats pass what is clearly right, and Arb decides the rest."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

import numpy as np

from verify.audit.cells.model import Entry, Note, Omitted, Series, spaced
from verify.audit.cells.precision import Digits, last_places
from verify.audit.judge import Verdict
from verify.audit.policies.portfolio import Floats, Indices, OnDemand, Portfolio, coded
from verify.audit.recognise.ranking import Placement
from verify.audit.result import AuditedCell, LazyCells
from verify.audit.truth.comparison import ComparedColumn, Comparison
from verify.audit.verdicts import UNPLACED, cells_of, verdict_of

ALL_IN_ARB = 2_000
"""So many rows at whole ages are not worth screening."""
MOST_IN_ARB = 50_000
"""Of the doubtful cells of one column, at whole ages."""
UNCONFIRMED = "floats do not pass it, and the column has more such cells than Arb is asked to decide"

_OK, _LAST_DIGIT, _UNPLACED, _BLANK = range(4)
_SAMPLE, _CONTROLS = 400, 12
_FLOAT_ERROR = 2e-14
"""Of the value and the sum assured: about a hundred times the fast path's worst."""
_UNROUNDED, _FIGURES, _DECIMALS = 14, 11, 13
"""A float of 14 figures was never rounded. It is judged to 11, and to 13 decimals of the sum assured."""


class PolicyColumn:
    """Each row has the code of what is known of its cell. Rows that floats or one reason settle share one."""

    def __init__(self, policies: Portfolio, index: int) -> None:
        self.policies, self.index, self.header = policies, index, policies.names[index]
        self.printed = policies.raw.floats(index)
        self.places = np.zeros(policies.size, np.int16)
        self.true, self.spread = np.full(policies.size, math.nan), np.zeros(policies.size, np.float32)
        self.codes = np.full(policies.size, _UNPLACED, np.int32)
        self.known = [
            Comparison(off=0, allowed=True),
            Comparison(off=1),
            Comparison(reason=UNPLACED),
            Comparison(),
        ]
        self.precisions: list[str] = []
        self.placements: list[tuple[Placement | None, str | None]] = [(None, None)]
        """Each with the user's formula, if that is what the cells were compared with."""
        self.placed = np.zeros(policies.size, np.int32)
        self.screened = 0
        """The cells that floats alone have passed."""
        self.unreadable = self._without_numbers()
        for _, rows in policies.products:
            self._set_places(self.filled(rows))

    def filled(self, rows: Indices) -> Indices:
        return rows[np.isfinite(self.printed[rows])]

    def entry(self, row: int) -> Entry:
        cell, (age, at, *_) = self.policies.raw.rows[row][self.index], self.policies.table.rows[row]
        whole, last, *_ = Digits.of(cell.number or "0")
        place, tolerance = int(self.places[row]), self.policies.spec.allowance
        return Entry(age or 0, row, cell, whole, last, place, at, 1, False, tolerance)

    def comparison(self, row: int) -> Comparison:
        found = self.known[self.codes[row]]
        if self.codes[row] > _LAST_DIGIT:
            return found
        true, spread, unit = float(self.true[row]), float(self.spread[row]), 10.0 ** int(self.places[row])
        reach = tolerance.around(true) / unit if (tolerance := self.policies.spec.allowance) else 0
        off = float(self.printed[row] - true) / unit
        return found._replace(true=true, off=off, spread=spread, could_hide=max(reach, 1.5) + 2 * spread)

    def where(self, holds: Callable[[Comparison], bool], rows: Indices) -> Indices:
        return rows[np.array([holds(each) for each in self.known])[self.codes[rows]]]

    def mark(self, rows: Indices | int, found: Comparison) -> None:
        self.codes[rows] = len(self.known)
        self.known.append(found)
        self.true[rows] = math.nan if found.reason else float(found.true)

    def judge(
        self,
        rows: Indices,
        in_floats: Callable[[Indices], tuple[Floats, Floats]],
        in_arb: Callable[[Entry], Comparison],
        cost: int,
    ) -> None:
        """`in_floats` gives the true values, and how far the rounding of inputs may move them."""
        if len(rows) * cost > ALL_IN_ARB:
            rows = self._screen(rows, *in_floats(rows), in_arb)
        most = MOST_IN_ARB // cost
        for row in rows[:most].tolist():
            self.mark(row, in_arb(self.entry(row)))
        if len(rows) > most:
            finding = Note(self.header, f"{len(rows) - most:,} cells are left undecided: {UNCONFIRMED}")
            self.mark(rows[most:], Comparison(reason=UNCONFIRMED, finding=finding))

    def _screen(
        self, rows: Indices, true: Floats, spread: Floats, in_arb: Callable[[Entry], Comparison]
    ) -> Indices:
        """The rows that are left in doubt, the farthest off first."""
        printed, unit, tolerance = self.printed[rows], 10.0 ** self.places[rows], self.policies.spec.allowance
        amount = np.nan_to_num(np.abs(self.policies.amount[rows]))
        error = _FLOAT_ERROR * (np.abs(true) + np.minimum(amount, 1e3 * np.abs(true)))
        for j in spaced(range(len(rows)), _CONTROLS):
            found = in_arb(self.entry(int(rows[j])))
            if not found.reason and abs(float(found.true) - true[j]) > error[j] + found.spread * unit[j] * 2:
                return rows
        gap = np.abs(printed - true)
        is_firm = spread <= np.maximum(3 * unit, np.abs(printed) / 10)
        limit = np.maximum(unit / 2 + spread, tolerance.around(true) if tolerance else 0)
        is_ok = is_firm & (gap + error <= limit)
        is_close = (spread == 0) & (gap - error > limit) & (gap + error <= 1.5 * unit)
        self.codes[rows[is_ok]], self.codes[rows[is_close]] = _OK, _LAST_DIGIT
        self.true[rows], self.spread[rows] = true, spread / unit
        self.screened += int(is_ok.sum() + is_close.sum())
        doubtful = ~(is_ok | is_close)
        return rows[doubtful][np.argsort(-gap[doubtful], kind="stable")]

    def _without_numbers(self) -> Indices:
        """Mark the blank and the unreadable cells, and return the rows of the latter."""
        rows, raw = np.flatnonzero(~np.isfinite(self.printed)), self.policies.raw
        if not len(rows):
            return rows
        texts = raw.texts(self.index)
        _, codes = coded([texts[row] for row in rows.data])
        firsts = rows[np.unique(codes, return_index=True)[1]].tolist()
        is_blank = np.array(
            [raw.rows[row][self.index].blank for row in firsts[:_SAMPLE]] + [False] * len(firsts)
        )
        self.codes[rows] = _BLANK
        self.mark(
            unreadable := rows[~is_blank[codes]], Comparison(reason="unreadable, or too large for a float")
        )
        return unreadable

    def _set_places(self, rows: Indices) -> None:
        """A product has one precision, which a sample shows."""
        if not len(rows):
            return
        cells = [self.policies.raw.rows[int(row)][self.index] for row in spaced(rows, _SAMPLE)]  # type: ignore[arg-type, var-annotated]
        numbers = [Digits.of(cell.number or "") for cell in cells]
        places, words = last_places(cells, numbers)
        lengths = [n.length + n.last - place for n, place in zip(numbers, places, strict=True) if n.whole]
        size = np.abs(self.printed[rows])
        digits = np.floor(np.log10(np.maximum(size, 1e-300))) + 1
        if words.startswith("unrounded") or 2 * sum(each >= _UNROUNDED for each in lengths) > len(lengths):
            # A reserve near zero is the difference of two amounts of the size of the sum assured.
            noise = np.ceil(
                np.log10(np.clip(np.nan_to_num(self.policies.amount[rows]), 1, size.max() * 1e3 + 1))
            )
            self.places[rows] = np.maximum(digits - _FIGURES, noise - _DECIMALS)
            words = f"unrounded floats, judged to {_FIGURES} significant figures"
        elif len(rows) <= _SAMPLE:
            self.places[rows] = places
        elif words.startswith("mostly"):
            texts = self.policies.raw.texts(self.index)
            typed = [len(texts[row].partition(self.policies.raw.decimal)[2]) for row in rows.data]
            self.places[rows] = np.maximum(-np.array(typed), min(places))
        elif "significant" in words:
            self.places[rows] = digits - Counter(lengths).most_common(1)[0][0]
            self.places[rows[size == 0]] = min(places)
        else:
            self.places[rows] = Counter(places).most_common(1)[0][0]
        self.precisions.append(words)


class PolicyCells(OnDemand[AuditedCell], LazyCells):
    def __init__(self, column: PolicyColumn, findings: dict[Note, int]) -> None:
        self._column, self._findings = column, findings
        super().__init__(np.flatnonzero(column.codes != _BLANK), self._cell)

    def counts(self) -> Mapping[Verdict, int]:
        return Counter({verdict: len(rows) for verdict, rows in self._by_verdict.items()})

    def having(self, verdict: Verdict) -> Sequence[AuditedCell]:
        return OnDemand(self._by_verdict.get(verdict, range(0)), self._cell)

    def reasons(self) -> Mapping[str, int]:
        found: Counter[str] = Counter()
        for each, count in zip(self._column.known, np.bincount(self._column.codes).tolist(), strict=False):
            found[each.reason or ""] += count if each.reason else 0
        return +found

    @cached_property
    def _by_verdict(self) -> dict[Verdict, Indices]:
        verdicts, codes = coded([verdict_of(each) for each in self._column.known])
        rows = np.asarray(self._keys)
        found = codes[self._column.codes[rows]]
        return {verdict: rows[found == code] for code, verdict in enumerate(verdicts)}  # type: ignore[misc]

    def _cell(self, row: int) -> AuditedCell:
        column, table = self._column, self._column.policies.table
        cell, (placement, formula) = table.raw.rows[row][column.index], column.placements[column.placed[row]]
        if cell.problem:
            omitted = Omitted(row, cell, f"unreadable at {table.raw.place(cell)}: {cell.problem}")
            series, found = Series(column.header, column.index, "", (), (omitted,)), []
        else:
            series, found = (
                Series(column.header, column.index, "", (column.entry(row),)),
                [column.comparison(row)],
            )
        return next(cells_of(table, ComparedColumn(series, placement, found, formula), self._findings))
