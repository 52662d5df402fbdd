"""A population under one choice of readings and conventions, and the search for the choice that suits it."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np
from flint import arb

from verify.audit.blame.hitting import Cells, TangledError
from verify.audit.blame.repairs import Search
from verify.audit.cells.model import Series
from verify.audit.conventions.ends import age_cut_short, customary_cells
from verify.audit.conventions.leeway import NEARLY_ALL, even_deaths, leeway_of, lookup_in
from verify.audit.conventions.routes import plain_columns
from verify.audit.recognise.bases import compared_locally, own_rate
from verify.audit.recognise.populations import Population
from verify.audit.recognise.ranking import HEADED_SHARE, UNHEADED_SHARE, Placement, round_rates
from verify.audit.truth.comparison import WITNESSES, beside
from verify.audit.truth.consistency.guess import first_guess
from verify.audit.truth.consistency.numbers import Floats, Lives, Numbers, Wholes
from verify.audit.truth.consistency.program import Program
from verify.audit.truth.consistency.system import NOBODY, Conventions, System, system_of
from verify.quantities.columns.cohorts import Age

_STRIDE = 1 << 20
"""A cell's number is its column's place in the file times this, plus its index among the entries."""
_A_HANDFUL = 20
_ENOUGH = 12
"""Counting conflicts stops here."""
_THROUGHOUT = 6
"""So many conflicts apart, which one column's absence ends, are that column's method and not its slips."""


class Trial:
    def __init__(
        self,
        population: Population,
        numbers: Mapping[Series, Numbers],
        lives: Lives | None = None,
        *,
        all_rounded: bool = False,
        free_years_lived: bool = False,
    ) -> None:
        self.population, self._all_numbers = population, numbers
        self.numbers = {placed: numbers[placed.series] for placed in population.placements}
        self.lives = first_guess(population, self.numbers) if lives is None else lives
        self._choices = {"all_rounded": all_rounded, "free_years_lived": free_years_lived}
        self.left_out = customary_cells(population.placements)
        self.cut_short = age_cut_short(population.placements, population.origin)
        self.conventions = Conventions(
            leeway_of(population, self.numbers, all_rounded),
            {} if free_years_lived else even_deaths(population, self.numbers),
            self.cut_short is not None,
        )
        self.undecided: Cells = frozenset()
        self.columns = {placed.series.index: placed for placed in population.placements}

    def varied(self, placements: tuple[Placement, ...] | None = None, **choices: bool) -> "Trial":
        population = replace(self.population, placements=placements or self.population.placements)
        return Trial(population, self._all_numbers, self.lives, **(self._choices | choices))

    def cell(self, number: int) -> tuple[Placement, int]:
        return self.columns[number // _STRIDE], number % _STRIDE

    def number(self, placed: Placement, index: int) -> int:
        return placed.series.index * _STRIDE + index

    @cached_property
    def cells(self) -> dict[Placement, Wholes]:
        found = {}
        for placed, own in self.numbers.items():
            found[placed] = self.number(placed, 0) + own.indices
            if self.left_out:
                found[placed][[placed.entries[j] in self.left_out for j in own.indices.tolist()]] = NOBODY
            if (
                leeway := self.conventions.leeway.units.get(placed)
            ) is not None and not placed.column.kind.counts_lives:
                # Where next to nobody is left, rounding on the way leaves nothing of a rate.
                found[placed][
                    leeway * own.units > np.maximum(np.abs(own.values), 0.1 * placed.column.factor)
                ] = NOBODY
        return found

    @cached_property
    def system(self) -> System:
        return system_of(self.population, self.numbers, self.cells, self.conventions, self.lives)

    def tolerances(self, units: float) -> Floats:
        return np.where(self.system.is_cell, units + self.system.leeway, 0.5)

    @cached_property
    def loose(self) -> Program:
        """In which no cell is wrong: each may be off in its last digit, and by what conventions allow."""
        program = Program(self.system, self.tolerances(1.5))
        program.share_rows(self._computed_from())
        return program

    def conflict(self, without: Collection[int]) -> Cells | None:
        """A confirmed conflict. The cells of any other are `undecided` from then on."""
        while (found := self.loose.conflict({*without, *self.undecided})) and not found.is_confirmed:
            if not found.cells - self.undecided:
                raise TangledError
            self.undecided |= found.cells
        return found.cells if found else None

    @cached_property
    def search(self) -> Search:
        return Search(self.conflict)

    @cached_property
    def conflicts(self) -> list[Cells]:
        return self.search.apart(most=_ENOUGH)

    @property
    def is_at_odds_throughout(self) -> bool:
        """Whether a third of its rows conflict, so that no few slips account for it."""
        most = max(len(self.population.placements[0].entries) // 3, _THROUGHOUT)
        count = len(self.conflicts)
        return (count if count < _ENOUGH else len(self.search.apart(most=most))) >= most

    def is_among_the_last(self, conflict: Cells) -> bool:
        age = max(placed.entries[index].age for placed, index in map(self.cell, conflict)) if conflict else 0
        living = self.lives.living[0, self.lives.index(np.array([age], int))[0]]
        return self.population.base.is_count and living < _A_HANDFUL

    def _computed_from(self) -> dict[int, list[int]]:
        """A row that a route gives from printed cells stands or falls with them, unless they are l
        or its like."""
        plain, found = plain_columns(self.population.placements), dict[int, list[int]]()
        printed, system = lookup_in(plain), self.system
        steps = {
            int(system.owners[row]): int(row)
            for row in np.flatnonzero(~system.is_cell & (system.owners != NOBODY))
        }
        for placed, route in self.conventions.leeway.routes.items():
            for index, entry in enumerate(placed.entries if not {"l", "q"} & set(route.inputs) else ()):
                inputs: list[int] = []

                def noted(symbol: str, age: Age, inputs: list[int] = inputs, own: Placement = placed) -> arb:
                    if plain[symbol] is not own:
                        inputs.append(self.number(plain[symbol], plain[symbol].series.positions[age]))
                    return printed(symbol, age)

                row = (steps if route.is_recursive else system.row_of_cell).get(self.number(placed, index))
                if (
                    row is not None
                    and beside(entry, route.value(noted, placed, entry, own_rate(placed))).fits
                ):
                    found[row] = inputs
        return found


def best_trial(trial: Trial) -> tuple[Trial, list[Placement]]:
    """Conventions are settled before any cell is blamed. Also gives the columns that had to be set aside."""
    aside: list[Placement] = []
    while len(trial.population.placements) > 1 and trial.conflicts:
        better = next((other for other, saving in _alternatives(trial) if _saves(trial, other, saving)), None)
        if better is None and (odd := _odd_one_out(trial)):
            aside.append(odd)
            rest = tuple(each for each in trial.population.placements if each is not odd)
            better = trial.varied(rest)
        if better is None:
            break
        trial = better
    return trial, aside


def _saves(trial: Trial, other: Trial, saving: int) -> bool:
    return len(trial.conflicts) >= saving and len(other.conflicts) <= len(trial.conflicts) - saving


def _alternatives(trial: Trial) -> Iterator[tuple[Trial, int]]:
    """Each with the number of conflicts that it must end. A reading that the numbers bear out as
    well needs one."""
    placements, involved = (
        trial.population.placements,
        {trial.cell(cell)[0] for each in trial.conflicts for cell in each},
    )
    for placed in (each for each in placements if each in involved):
        for rival in placed.rivals:
            moves = rival.rate != placed.rate
            others = (
                replace(rival, rivals=())
                if each is placed
                else replace(each, rate=rival.rate)
                if moves and each.rate == placed.rate
                else each
                for each in placements
            )
            # Without its method, m only tells what L is, and so would excuse any slip.
            goes_free = placed.method is not None and rival.method is None and rival.column == placed.column
            yield trial.varied(tuple(others)), WITNESSES + 1 if goes_free else 2 if moves else 1
    rate = trial.population.rate
    for rounder in (
        (each for each in round_rates(float(rate))[1:5] if each != rate)
        if rate and len(trial.conflicts) > 1
        else ()
    ):
        yield (
            trial.varied(
                tuple(replace(each, rate=rounder) if each.rate == rate else each for each in placements)
            ),
            2,
        )
    # Where a handful are left, rounding on the way spoils a cell or two even if it shows nowhere else.
    saving = 1 if any(map(trial.is_among_the_last, trial.conflicts)) else 2
    if len(trial.conflicts) >= saving:
        yield trial.varied(all_rounded=True), saving
    shows_them = any(each.column.kind.name == "years_lived" for each in placements)
    if len(trial.conflicts) > WITNESSES and trial.conventions.even_deaths and not shows_them:
        yield trial.varied(free_years_lived=True), WITNESSES + 1


def _odd_one_out(trial: Trial) -> Placement | None:
    """The column that conflicts with the rest throughout."""
    count, (_, *others) = len(trial.conflicts), trial.population.placements
    involved = {trial.cell(cell)[0] for each in trial.conflicts for cell in each}
    # A column that was worked from printed cells misses the exact values, and that is accounted for.
    suspects = involved - leeway_of(trial.population, trial.numbers).routes.keys() if involved else involved
    if near := [
        each
        for each in others
        if each in suspects and each.agreement.digits > 0 and each.agreement.share < HEADED_SHARE
    ]:
        return min(near, key=lambda each: each.agreement.share)
    if count < 2:
        return None
    left = {
        placed: len(Search(trial.conflict).apart(trial.cells[placed].tolist(), _ENOUGH))
        for placed in reversed(others)
        if placed in involved
    }
    if not left:
        return None
    odd = min(left, key=lambda placed: (left[placed], placed.agreement.share))
    local = compared_locally(trial.population.base, odd, trial.numbers[odd], trial.population.origin)
    # Slips are few and large; another method misses many rows, or each by little.
    slips, is_exact = 0, False
    if local is not None:
        is_exact = bool(np.mean(np.abs(local.misses) <= local.rounding + 1e-6) >= UNHEADED_SHARE)
        slips = int((np.abs(local.misses) > 4 * (local.rounding if is_exact else local.allowed) + 2).sum())
    is_many = count >= min(_THROUGHOUT, max(WITNESSES + 1, len(odd.entries) // 4))
    is_slight = 2 * slips < count - left[odd] and (
        is_many
        or (count >= WITNESSES and odd.agreement.share < NEARLY_ALL)
        or (not slips and odd.column.between_ages)
    )
    is_method = is_slight or (is_many and slips > len(odd.entries) / (3 if is_exact else 6))
    return odd if is_method and (2 * left[odd] <= count or count == _ENOUGH) else None
