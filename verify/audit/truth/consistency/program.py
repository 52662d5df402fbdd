"""Whether a system's rows can hold together. Floats propose; a conflict counts once Arb has confirmed it."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import highspy
import numpy as np
from flint import arb, ctx

from verify.audit.truth.consistency.numbers import Flags, Floats, Wholes
from verify.audit.truth.consistency.system import NOBODY, System

FINEST = 1e-12
"""A row is held to this share of its terms at best, since it is solved in floats."""
_STEP = 1e-7
"""The solver's unknowns are the departures from the guess, in this share of it. Its own tolerance is 1e-7."""
_LEAST_SHARE = 1e-4
"""A denominator stays above this share of its guess; at 0, every ratio would hold."""
_HOLDS = 1e-6
_FEW_ROWS = 12
_COEFFICIENT_ERROR = 1e-14
"""Bounds the relative error of a row's coefficients, each of which is a few roundings from exact."""
_CANCELS, _FARTHEST = 1e-10, 10
"""The multipliers must cancel an unknown to this share. What is left is charged at so many times
its value."""


class Conflict(NamedTuple):
    cells: frozenset[int]
    is_confirmed: bool
    """If not, the cells are only those that the solver had the most trouble with."""


class Program:
    """The system with each cell held to `tolerance` units. `shift` moves the cells, as truncation did."""

    def __init__(
        self, system: System, tolerance: Floats | float, shift: float = 0, is_part: bool = False
    ) -> None:
        self.system, self._is_part = system, is_part
        self._tolerance = np.broadcast_to(tolerance, system.values.shape)
        self.point = system.guess
        """After `conflict` has found none: a choice of the unknowns that satisfies all rows."""
        count, unknowns = len(system.values), len(system.guess)
        middle = system.values + np.where(system.is_cell, shift * system.units, 0)
        reach = np.where(system.is_cell, tolerance, 0.5) * system.units
        self._sizes = np.abs(system.above) + np.abs(system.below) * (np.abs(middle) + reach)[system.rows]
        self._signed = [
            sign * system.above - system.below * (sign * middle + reach)[system.rows] for sign in (1, -1)
        ]
        size = system.sums(self._sizes, system.guess)
        self._scales = np.tile(1 / (size * _STEP), 2)
        self._limits = self._scales * np.concatenate(
            [FINEST * size - system.sums(each, system.guess) for each in self._signed]
        )
        self._unit = self._scales * np.tile(
            np.abs(system.units * system.sums(system.below, system.guess)) * system.is_cell, 2
        )
        self._lifted, self._helpers = np.zeros(count, bool), dict[int, Sequence[int]]()
        self._solver = self._built(unknowns, count)

    def _built(self, unknowns: int, count: int) -> highspy.Highs:
        """Minimise the last unknown, by which every cell's rows are eased."""
        system, solver = self.system, highspy.Highs()
        solver.setOptionValue("output_flag", False)
        solver.setOptionValue("threads", 1)
        solver.setOptionValue("small_matrix_value", 1e-12)
        is_below = np.zeros(unknowns, bool)
        is_below[system.columns[(system.below > 0) & system.is_cell[system.rows]]] = True
        lower, upper = (
            (np.where(is_below, 0.5 if self._is_part else _LEAST_SHARE, 0) - 1) / _STEP,
            np.full(unknowns, np.inf),
        )
        counts_lives = (system.is_cell[system.rows] & (system.columns == 0)).any()
        # Ratios alone leave the radix open.
        fixed = (
            [0]
            if counts_lives or self._is_part or not system.lives.any()
            else [0, int(system.lives.argmax())]
        )
        lower[fixed] = upper[fixed] = 0
        solver.addVars(unknowns + 1, np.append(lower, 0), np.append(upper, np.inf))
        solver.changeColCost(unknowns, 1)
        rows = np.concatenate([system.rows, system.rows + count, np.arange(2 * count)])
        columns = np.concatenate([system.columns, system.columns, np.full(2 * count, unknowns)])
        entries = np.concatenate([each * system.guess[system.columns] * _STEP for each in self._signed])
        entries = np.append(entries * self._scales[rows[: len(entries)]], -self._unit)
        kept = np.flatnonzero((np.abs(entries) > 1e-12) & (columns > 0))
        kept = kept[np.argsort(rows[kept], kind="stable")]
        starts = np.searchsorted(rows[kept], np.arange(2 * count))
        solver.addRows(
            2 * count,
            np.full(2 * count, -np.inf),
            self._limits,
            len(kept),
            starts,
            columns[kept],
            entries[kept],
        )
        return solver

    def share_rows(self, helpers: Mapping[int, Sequence[int]]) -> None:
        """By row, further cells without any of which it would not be there: those it was computed from."""
        self._helpers = dict(helpers)

    def rows_without(self, cells: Collection[int]) -> Flags:
        lifted = np.isin(self.system.owners, list(cells))
        lifted[[row for row, others in self._helpers.items() if any(cell in cells for cell in others)]] = True
        return lifted

    def conflict(self, without: Collection[int] = ()) -> Conflict | None:
        """Cells that contradict each other, if any do when those `without` are left out."""
        self._lift(self.rows_without(without))
        found = self._contradiction()
        if found is None:
            return None
        rows, weights, is_confirmed = found
        if len(rows) > _FEW_ROWS and (near := self._nearby(rows, weights)) is not None:
            rows, is_confirmed = near, True
        elif not is_confirmed and len(rows):
            rows = rows[weights >= weights.max() / 100]
        helpers = (cell for row in rows.tolist() for cell in self._helpers.get(row, ()))
        return Conflict(frozenset({*self.system.owners[rows].tolist(), *helpers} - {NOBODY}), is_confirmed)

    def _contradiction(self) -> tuple[Wholes, Floats, bool] | None:
        """The rows that contradict each other the most, what each has to give, and whether Arb agrees."""
        solution = self._solved()
        if solution is None:
            return np.array([], np.intp), np.array([]), False
        if solution.col_value[len(self.point)] <= _HOLDS:
            return None
        duals = np.abs(solution.row_dual) * ~np.tile(self._lifted, 2)
        active = np.flatnonzero(duals > 1e-14 * duals.max())
        multipliers = (duals * self._scales)[active]
        is_confirmed = self._confirms(active, multipliers) or self._confirms(
            active, self._polished(active, multipliers)
        )
        return active % len(self._lifted), (duals * self._unit)[active], is_confirmed

    def _nearby(self, rows: Wholes, weights: Floats) -> Wholes | None:
        """The solver's conflict may draw in rows from all over. Those around its heart often suffice."""
        first, last = self.system.spans
        for heart in (rows[weights == weights.max()], rows[weights >= weights.max() / 10]):
            around = ~self._lifted & (first >= first[heart].min() - 2) & (last <= last[heart].max() + 2)
            if around[rows].all():
                break
            part = Program(self.system.part(around, self.point), self._tolerance[around], is_part=True)
            if (found := part._contradiction()) is not None and found[2]:
                return np.flatnonzero(around)[found[0]]
        return None

    def settle(self, lifted: Flags, room: Floats) -> int:
        """Let each cell give way by up to `room` units, and as few as will do. Returns how many did.

        A unit costs the less, the more room a cell has: what a convention allows is used first.
        """
        self._lift(lifted)
        rows, unknowns = np.flatnonzero(self._unit > 1e-12), len(self.point)
        room = np.tile(room, 2)[rows]
        self._solver.changeColCost(unknowns, 1e4)
        self._solver.addCols(
            len(rows),
            1 / room,
            np.zeros(len(rows)),
            room,
            len(rows),
            np.arange(len(rows)),
            rows,
            -self._unit[rows],
        )
        solution = self._solved()
        return (
            len(rows)
            if solution is None
            else int((np.array(solution.col_value[unknowns + 1 :]) > _HOLDS).sum())
        )

    def _lift(self, lifted: Flags) -> None:
        changed = np.flatnonzero(np.tile(lifted != self._lifted, 2))
        limits = np.where(np.tile(lifted, 2), np.inf, self._limits)[changed]
        for row, limit in zip(changed.tolist(), limits.tolist(), strict=True):
            self._solver.changeRowBounds(row, -np.inf, limit)
        self._lifted = lifted

    def _solved(self) -> "highspy.HighsSolution | None":
        # A start from the last basis is quick, but may end in numerical trouble that a fresh one avoids.
        for presolve in ("off", "off", "on"):
            self._solver.setOptionValue("presolve", presolve)
            self._solver.run()
            if self._solver.getModelStatus() == highspy.HighsModelStatus.kOptimal:
                solution, guess = self._solver.getSolution(), self.system.guess
                self.point = guess * np.maximum(1 + _STEP * np.array(solution.col_value[: len(guess)]), 0)
                return solution
            self._solver.clearSolver()
        return None

    def _polished(self, active: Wholes, multipliers: Floats) -> Floats:
        """The multipliers, moved so that the unknowns which they nearly cancel are cancelled to rounding."""
        system, count = self.system, len(self._lifted)
        terms = np.zeros((len(system.guess), len(active)))
        for position, row in enumerate(active.tolist()):
            own = slice(*np.searchsorted(system.rows, [row % count, row % count + 1]))
            terms[system.columns[own], position] = multipliers[position] * self._signed[row // count][own]
        gross = np.abs(terms[1:]).sum(axis=1)
        terms = terms[1:][gross > 0] / gross[gross > 0, None]
        terms = terms[terms.sum(axis=1) < _CANCELS]
        return multipliers * np.maximum(1 - np.linalg.lstsq(terms, terms.sum(axis=1), rcond=1e-10)[0], 0)

    def _confirms(self, active: Wholes, multipliers: Floats) -> bool:
        """Farkas: the rows times their multipliers add up to one that no life table can satisfy."""
        system, count = self.system, len(self._lifted)
        starts, ends = (np.searchsorted(system.rows, active % count, side) for side in ("left", "right"))
        with ctx.workprec(128):
            total: dict[int, arb] = {}
            gross: dict[int, float] = {}
            for row, start, end, multiplier in zip(
                active.tolist(), starts.tolist(), ends.tolist(), multipliers.tolist(), strict=True
            ):
                parts = (
                    each[start:end].tolist()
                    for each in (system.columns, self._signed[row // count], self._sizes)
                )
                for unknown, entry, size in zip(*parts, strict=True):
                    total[unknown] = total.get(unknown, 0) + multiplier * arb(
                        entry, _COEFFICIENT_ERROR * size
                    )
                    gross[unknown] = gross.get(unknown, 0) + multiplier * size
            # Without the constant, the rows hold at any radix or at none, so they may be taken at
            # the solver's.
            least = total.pop(0, arb(0))
            known = least.is_zero()
            if any(entry < -_CANCELS * gross[unknown] for unknown, entry in total.items()):
                return False
            for unknown, entry in total.items():
                size = self.point[unknown] * known if entry > 0 else _FARTHEST * self.point[unknown]
                least += entry.lower() * float(size)
            return bool(least > 0)
