"""Find the slips in a column that serves as the basis, so that each is reported once.

A slip in the base makes a run of other cells disagree, and the run ends at its age. So each end of a run
is tried: the base's number there is solved for, and the table is judged again with it. If that mends two
cells or more, one slip in the base is the simpler story. If it mends one, either cell may be wrong.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from flint import arb

from verify.audit.anchors import anchored_on
from verify.audit.bases import Base
from verify.audit.comparing import Placed, miss, misses, secant
from verify.audit.layout import Entry
from verify.quantities.columns import Valuation
from verify.quantities.columns.cohorts import Age

MAX_WITNESSES = 8
_MAX_TRIALS = 300
_CLUES_PER_AGE = 4
_CLEARLY = 4
_LATE_ROWS = 5
_BY_CHANCE = 3
"""So many small slips in other cells may happen to look like a large one in the base."""
_COPIES = ("survivors", "deaths", "death_probability", "survival")
"""Columns into which a slip of the base may have been carried, so that mending it breaks them."""


@dataclass(frozen=True)
class _Clue:
    """A cell that disagrees, and the one beside it that sets the column's radix or tail."""

    witness: Placed
    target: Entry
    partner: Entry | None


@dataclass(frozen=True)
class _State:
    valuation: Valuation
    wrong: dict[Entry, Placed]


@dataclass(frozen=True)
class Suspicion:
    """Other cells agree better if the base's number at `age` lies in `value`."""

    age: Age
    value: arb
    mends: dict[Entry, Placed]
    gain: int
    certain: bool = True
    """False if the slip may as well be in the cells that it mends, or at a neighbouring age."""


class Inquiry:
    """It leaves what it finds in `base.mended`."""

    def __init__(
        self, base: Base, witnesses: Sequence[Placed], known: set[Entry], only: set[Entry] | None = None
    ) -> None:
        """`known` are cells already found faulty, which bear no witness. So do all wrong cells but `only`."""
        self.base, self.witnesses, self._known = base, witnesses, known
        self._state = self._judged(base.values())
        if only is not None:
            self._known = known | (self._state.wrong.keys() - only)
            self._state = self._judged(base.values())

    @property
    def wrong(self) -> int:
        return len(self._state.wrong)

    def one_slip_would_do(self) -> bool:
        """Whether one number of the base accounts for most of the wrong cells."""
        clues = self._clues()
        trials = (self._trial(age, each) for age, each in clues.items() if len(clues) <= 12)
        return any(trial and trial.gain >= 0.75 * self.wrong for trial in trials)

    def fill_gaps(self) -> None:
        """Recover a lone missing number of the base from the cells of its row."""
        values = self.base.values()
        for age in [age + 1 for age in values if age + 1 not in values and age + 2 in values][:20]:
            self.base.mended[age] = values[age - 1].union(values[age + 1])
            clues = [
                _Clue(each, each.series.entries[index], each.series.entries[index + 1])
                for each in self.witnesses
                if 0 <= (index := each.series.positions.get(age, -1)) < len(each.series.entries) - 1
            ]
            if solutions := self._solutions(age, clues):
                self.base.mended[age] = solutions[0][1]
            else:
                del self.base.mended[age]
            self._state = self._judged(self.base.values())

    def suspicions(self) -> list[Suspicion]:
        found: list[Suspicion] = []
        trials: dict[Age, Suspicion | None] = {}
        stale: set[Age] = set()
        budget = _MAX_TRIALS
        while budget > 0:
            clues = {age: each for age, each in self._clues().items() if all(age != s.age for s in found)}
            for age in sorted(clues.keys() - trials.keys(), reverse=True)[:budget]:
                trials[age], budget = self._trial(age, clues[age]), budget - 1
            hopeful = [trial for age, trial in trials.items() if trial and age in clues]
            if not hopeful:
                break
            best = max(hopeful, key=lambda trial: trial.gain)
            if best.age in stale:
                stale.remove(best.age)
                del trials[best.age]
                continue
            rivals = [
                each for each in hopeful if each.gain == best.gain and each.mends.keys() == best.mends.keys()
            ]
            for suspicion in self._weighed(rivals):
                found.append(suspicion)
                value, entry = suspicion.value, self.base.entries.get(suspicion.age)
                self.base.mended[suspicion.age] = (
                    value if suspicion.certain or not entry else value.union(entry.value)
                )
                self._state, stale = self._judged(self.base.values()), set(trials)
                # A trial that failed may succeed now that its neighbour is mended.
                near = range(int(suspicion.age) - 2, int(suspicion.age) + 3)
                trials = {age: each for age, each in trials.items() if each or age not in near}
            trials |= dict.fromkeys(each.age for each in rivals)
        return found

    def _judged(self, values: dict[Age, arb]) -> _State:
        valuation = self.base.anchored(self.witnesses, values)
        wrong = {
            entry: each
            for each in self.witnesses
            for entry, found in zip(
                each.series.entries, misses(valuation.value, each.column, each.series.entries), strict=True
            )
            if found.wrong and entry not in self._known
        }
        return _State(valuation, wrong)

    def _clues(self) -> dict[Age, list[_Clue]]:
        clues: dict[Age, list[_Clue]] = defaultdict(list)
        wrong, present = self._state.wrong, self.base.values()
        for witness in self.witnesses:
            column = witness.column
            entries = [None, *(entry for entry in witness.series.entries if entry not in self._known), None]
            for below, above in pairwise(entries):
                if (below in wrong) != (above in wrong):
                    target, partner = (below, above) if below in wrong else (above, below)
                    assert target is not None
                    age = target.age + column.offset + column.duration
                    near = (0, 1) if self.base.counts_lives else (0,) if below in wrong else (0, -1)
                    # A cell with a term, or with a second life, also rests on ages further on.
                    # The last years of a term count for little, so the run may begin a few rows late.
                    end = (column.term or 0) - (not self.base.counts_lives)
                    far = range(max(end - _LATE_ROWS * (above in wrong), 0), end + 1) if column.term else ()
                    for years in {*near, *far, *(each + (column.gap or 0) for each in near)}:
                        if age + years in present:
                            clues[age + years].append(_Clue(witness, target, partner))
        return clues

    def _solutions(self, age: Age, clues: Sequence[_Clue]) -> list[tuple[arb, arb]]:
        """What each clue makes of the base's number: a likely ball and a safe one, the narrowest first."""
        values, anchors = self.base.values(), self._state.valuation.anchors
        unit = (self.base.entries.get(age) or self.base.entries[age - 1]).unit
        beside = [values[other].mid() for other in (age - 1, age + 1) if other in values] or [
            values[age].mid()
        ]
        start = (sum(beside, arb(0)) / len(beside)).mid()
        solutions = []
        for clue in sorted(clues, key=lambda clue: -clue.target.figures)[:_CLUES_PER_AGE]:

            def excess(number: arb, clue: _Clue = clue) -> arb:
                valuation, column = (
                    self.base.valuation(values | {age: number}).anchored(anchors),
                    clue.witness.column,
                )
                if clue.partner is not None:
                    valuation = anchored_on(valuation, column, clue.partner, self.base.counts_lives)
                return (valuation.value(column, clue.target.age) - clue.target.value) / clue.target.unit

            if solved := secant(excess, start, (start * 0.999 + unit / 7).mid(), 0.01):
                number, slope = solved
                if number > -unit and (
                    self.base.counts_lives or number < arb(10) ** self.base.placed.column.scale + unit
                ):
                    likely = number + arb(0, 1) * (1 / abs(slope) + unit / 2)
                    solutions.append((likely, likely + arb(0, 1) * excess(number).rad() / slope))
        return sorted((pair for pair in solutions if pair[1].is_finite()), key=lambda pair: pair[1].rad())

    def _trial(self, age: Age, clues: Sequence[_Clue]) -> Suspicion | None:
        before, best = self._state.wrong, None
        solutions = self._solutions(age, clues)
        for index, (likely, safe) in enumerate(solutions):
            if any(likely.overlaps(earlier) for earlier, _ in solutions[:index]):
                continue
            after = self._judged(self.base.values() | {age: likely}).wrong
            gain = len(before) - len(after)
            # A slip in some other column, carried down a sum, is mended too; but then its own row breaks.
            mended, broken = (
                sum(age - 2 <= entry.age <= age + 2 for entry in one.keys() - other.keys())
                for one, other in ((before, after), (after, before))
            )
            if gain > (best.gain if best else 0) and broken < max(mended, 1):
                mends = {entry: each for entry, each in before.items() if entry not in after}
                harmless = all(after[e].column.kind.name in _COPIES for e in after.keys() - before.keys())
                best = Suspicion(age, safe, mends, gain, certain=harmless)
        return best

    def _weighed(self, rivals: list[Suspicion]) -> list[Suspicion]:
        """What to make of equally good trials: one slip in the base, none, or doubt about all."""
        first, entries = rivals[0], self.base.entries
        if first.age not in entries:
            return [first]
        stands_alone = len(rivals) == 1 and first.certain and miss(entries[first.age], first.value).wrong
        if stands_alone and first.gain > _BY_CHANCE:
            return [first]
        # Mortality is smooth more often than not, which may tip the balance.
        plausible = []
        for each in (rival for rival in rivals if rival.age in entries):
            values = self.base.values()
            printed = _roughness(self.base.valuation(values), each.age)
            mended = _roughness(self.base.valuation(values | {each.age: each.value}), each.age)
            if printed[0] > _CLEARLY * mended[1] and miss(entries[each.age], each.value).wrong:
                return [replace(each, certain=True)]
            if not mended[0] > _CLEARLY * printed[1]:
                if stands_alone and each.gain > 1:
                    return [each]
                plausible.append(replace(each, certain=False))
        return plausible


def _roughness(valuation: Valuation, age: Age) -> tuple[float, float]:
    """The least and the most that the third differences of the rates around `age` can add up to."""
    rates = [1 - valuation.cohort.p(age + years) for years in range(-4, 4)]
    known = [rate for rate in rates if rate.rad() < 0.1 * max(abs(rate.mid()), arb(0.01))]
    if len(known) < 4:
        return math.nan, math.nan
    for _ in range(3):
        known = [later - earlier for earlier, later in pairwise(known)]
    return sum(float(each.abs_lower()) for each in known), sum(float(each.abs_upper()) for each in known)
