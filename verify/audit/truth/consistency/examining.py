"""What the rest of its population says of each cell."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

from verify.audit.blame.hitting import Cells, TangledError
from verify.audit.blame.repairs import Repair
from verify.audit.cells.model import Entry, Note, Series, ages_of
from verify.audit.conventions.carrying import Inputs, in_order_of_work
from verify.audit.conventions.ends import NOBODY_LEFT, cut_short, is_certain_death
from verify.audit.conventions.leeway import lookup_in
from verify.audit.conventions.routes import plain_columns, routes_to
from verify.audit.recognise.bases import own_rate
from verify.audit.recognise.populations import Population
from verify.audit.recognise.ranking import Placement
from verify.audit.truth.comparison import (
    LAST_DIGIT,
    ROUNDING,
    TRUNCATED,
    WITNESSES,
    ComparedColumn,
    Comparison,
    Outcome,
    beside,
    is_vague,
    passed_over,
)
from verify.audit.truth.consistency.numbers import Flags, Floats, Lives, Numbers
from verify.audit.truth.consistency.pins import Pins, pins_of
from verify.audit.truth.consistency.program import FINEST, Program
from verify.audit.truth.consistency.system import NOBODY
from verify.audit.truth.consistency.trial import Trial, best_trial
from verify.quantities.columns import KINDS

COINCIDENCE = 10
"""Two slips may happen to look like one in a third cell. That is unlikely only if the one is so many times
what the other cells leave open."""
_NOTHING_BEARS = "no other cell pins it down"
_ODD = "its numbers are near those of its heading, but do not follow from the other columns"
_UNDECIDED = "the solver could not decide whether it holds together with the rest"
_MOST_NAMED = 6
_NO_REPAIR = Repair(frozenset(), frozenset(), [])


def examined(population: Population, numbers: Mapping[Series, Numbers]) -> Outcome:
    # The matrices are small, and threads would only spin.
    with np.errstate(all="ignore"), _libraries().limit(limits=1):
        try:
            return _examined(Trial(population, numbers, _for_couples(population, numbers)))
        except TangledError:
            return Outcome("", [passed_over(each.series, _UNDECIDED, each) for each in population.placements])


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController()


def _for_couples(population: Population, numbers: Mapping[Series, Numbers]) -> Lives | None:
    """Values on two lives are linearised, at the l that the columns on one life give."""
    singles = tuple(
        each for each in population.placements if each.column.gap == population.base.placed.column.gap
    )
    if len(singles) == len(population.placements):
        return None
    trial = Trial(replace(population, placements=singles), numbers)
    cells = trial.search.repair().cells if trial.conflicts else ()
    point, system = _settled(trial, trial.loose.rows_without(cells))[0], trial.system
    base = population.base
    pinned = system.lives & base.known[base.lives.index(system.ages)]
    every = trial.lives.first + np.arange(trial.lives.living.shape[1])
    return Lives(
        trial.lives.first,
        trial.lives.living
        * np.interp(every, system.ages[pinned], np.clip(point / system.guess, 0.1, 10)[pinned]),
    )


def _examined(trial: Trial) -> Outcome:
    tight, aside, repair = Program(trial.system, 0.5), list[Placement](), _NO_REPAIR
    if tight.conflict() is None:
        point, lifted, is_truncated = tight.point, np.zeros(len(trial.system.values), bool), False
    else:
        trial, aside = best_trial(trial)
        # Where nothing but its numbers says that a column is l, much conflict says that it is not.
        is_slight = len(trial.conflicts) <= WITNESSES and all(
            len(each) <= _MOST_NAMED * 2 for each in trial.conflicts
        )
        if (
            not is_slight
            and not trial.population.base.placed.is_named
            and len(trial.population.placements) < WITNESSES + 1
        ):
            return Outcome("", [])
        if trial.is_at_odds_throughout:
            return _at_odds(trial, aside)
        repair = trial.search.repair() if trial.conflicts else _NO_REPAIR
        point, is_truncated = _settled(trial, trial.loose.rows_without(repair.cells | trial.undecided))
        lifted = trial.loose.rows_without(repair.cells.union(trial.undecided, *repair.doubts))
    system = trial.system
    pins = pins_of(system, point, lifted, trial.tolerances(0.5), trial.tolerances(1.5))
    ratios = system.ratios(point)
    offs = (system.values - ratios) / system.units
    if repair.certain:
        repair = _without_coincidences(trial, repair, offs, pins)
    cells = _comparisons(trial, offs, pins, is_truncated)
    for placed, index in map(trial.cell, trial.undecided):
        cells[placed][index] = Comparison(reason=_UNDECIDED)
    for number in repair.certain:
        placed, index = trial.cell(number)
        cells[placed][index] = _blamed(trial, repair, number, offs, pins)
    for group in repair.doubts:
        doubt = _doubt(trial, group)
        for placed, index in map(trial.cell, group):
            cells[placed][index] = doubt
    for placed, index in (
        trial.cell(number) for number in np.unique(system.owners[lifted & system.is_cell]).tolist()
    ):
        if not cells[placed][index].contradicted and not cells[placed][index].reason:
            cells[placed][index] = Comparison(reason="it was computed from a cell that is wrong, or may be")
    if repair.certain:
        cells = _with_followers(trial, cells)
    columns = [ComparedColumn(placed.series, placed, found) for placed, found in cells.items()]
    findings = [] if trial.cut_short is None else [Note(None, cut_short(trial.cut_short))]
    return Outcome(
        "",
        columns + [passed_over(each.series, _ODD, each) for each in aside],
        findings,
        list(_assumptions(trial, cells)),
    )


def _at_odds(trial: Trial, aside: Sequence[Placement]) -> Outcome:
    involved = sorted(
        {trial.cell(cell)[0] for each in trial.conflicts for cell in each}, key=lambda p: p.series.index
    )
    headers = ", ".join(each.series.header for each in involved)
    findings = [Note(None, f"{headers}: these columns contradict each other in many rows")]
    reason = "its table contradicts itself in many rows"
    return Outcome(
        "",
        [passed_over(each.series, reason, each) for each in (*trial.population.placements, *aside)],
        findings,
    )


def _settled(trial: Trial, lifted: Flags) -> tuple[Floats, bool]:
    """A choice of the unknowns that leaves the most cells rightly rounded, and whether they were
    truncated."""
    room = 1 + trial.system.leeway
    rounded = Program(trial.system, 0.5)
    giving = rounded.settle(lifted, room)
    if giving > 0.05 * trial.system.is_cell.sum():
        truncated = Program(trial.system, 0.5, shift=0.5)
        if 4 * truncated.settle(lifted, room) < giving:
            return truncated.point, True
    return rounded.point, False


def _without_coincidences(trial: Trial, repair: Repair, offs: Floats, pins: Pins) -> Repair:
    """A small slip is certain only if sparing the cell would take two more cells."""
    doubts = list(repair.doubts)
    for number in sorted(repair.certain):
        row = trial.system.row_of_cell[number]
        if abs(_off(trial, number, offs, pins)) < COINCIDENCE * (pins.tight[row] + 0.5):
            doubts.append(trial.search.rivals(number, repair.cells, more=1))
        # What the solver left undecided nearby might have taken the blame.
        ages = {_age(trial, each) for each in trial.undecided}
        if any(abs(_age(trial, number) - age) <= 2 for age in ages):
            doubts.append(trial.search.witnesses(number, repair.cells) | {number})
    doubts = [each for each in doubts if each]
    return Repair(repair.cells, repair.certain.difference(*doubts), doubts)


def _comparisons(
    trial: Trial, offs: Floats, pins: Pins, is_truncated: bool
) -> dict[Placement, list[Comparison]]:
    system, found = trial.system, {}
    rows = np.flatnonzero(system.is_cell)
    # The point satisfies the rows only to the solver's precision, which `could_hide` allows for.
    for bound in (0.5, 1.5):
        offs = np.where(np.abs(np.abs(offs) - bound) < 1e-3, np.sign(offs) * bound, offs)
    finest = (
        FINEST
        * system.sums(np.abs(system.above), system.guess)
        / np.abs(system.sums(system.below, system.guess))
        / system.units
    )
    offs = np.where(np.abs(offs) <= 0.5 + 4 * finest, np.clip(offs, -0.5, 0.5), offs)
    hidden = 1.5 + system.leeway + pins.loose + (pins.loose if is_truncated else pins.tight)
    by_cell = dict(
        zip(
            system.owners[rows].tolist(),
            zip(*(each[rows].tolist() for each in (offs, pins.tight, hidden)), strict=True),
            strict=True,
        )
    )
    for placed, own in trial.numbers.items():
        cells = found[placed] = [Comparison(reason="without a law, only whole ages can be checked")] * len(
            placed.entries
        )
        cause = trial.conventions.leeway.causes.get(placed)
        for index, number, value, unit in zip(
            *(each.tolist() for each in (own.indices, trial.cells[placed], own.values, own.units)),
            strict=True,
        ):
            off, spread, could_hide = by_cell.get(number, (0, np.inf, np.inf))
            if number == NOBODY or is_vague(spread, abs(value) / unit) or off != off:
                cells[index] = _by_itself(trial, placed, placed.entries[index])
            else:
                why = (
                    None
                    if abs(off) <= ROUNDING
                    else TRUNCATED
                    if is_truncated and -1.001 < off < 0
                    else cause
                )
                cells[index] = Comparison(value - off * unit, off, spread, None, False, could_hide, why)
    return found


def _by_itself(trial: Trial, placed: Placement, entry: Entry) -> Comparison:
    """Whoever enters an open interval dies in it, however few they are."""
    if entry.open and trial.left_out.get(entry) in (None, NOBODY_LEFT) and is_certain_death(placed, entry):
        return beside(entry, entry.value)
    return Comparison(reason=trial.left_out.get(entry, _NOTHING_BEARS))


def _off(trial: Trial, number: int, offs: Floats, pins: Pins) -> float:
    """How far a blamed cell is from what the others give. A slip that was carried on shows only in
    its route."""
    (placed, index), row = trial.cell(number), trial.system.row_of_cell[number]
    found, plain = [float(offs[row] - pins.shift[row])], plain_columns(trial.population.placements)
    entry = placed.entries[index]
    by_routes = [
        beside(entry, route.value(lookup_in(plain), placed, entry, own_rate(placed))).off
        for route in routes_to(placed.column, plain)
    ]
    if placed.column.kind.name == "years_lived" and entry.age in trial.conventions.even_deaths:
        # The row that ties L to the mean of two l was lifted with it, and is the better estimate.
        found = [off for off in by_routes if abs(off - found[0]) <= pins.tight[row] + 1] or found
    elif not abs(found[0]) > LAST_DIGIT + pins.tight[row]:
        found += by_routes
    return max((each for each in found if each == each), key=abs, default=np.nan)


def _blamed(trial: Trial, repair: Repair, number: int, offs: Floats, pins: Pins) -> Comparison:
    (placed, index), row = trial.cell(number), trial.system.row_of_cell[number]
    entry, spread = placed.entries[index], float(pins.tight[row])
    witnesses = tuple(_label(trial, each) for each in sorted(trial.search.witnesses(number, repair.cells)))
    off = _off(trial, number, offs, pins)
    true = entry.number - off * float(entry.unit)
    if is_vague(spread, abs(true / float(entry.unit))):
        true = off = spread = np.nan
    cause = None if witnesses else "no life table can have this value"
    return Comparison(true, off, spread, contradicted=True, cause=cause, contradicted_by=witnesses)


def _age(trial: Trial, number: int) -> float:
    placed, index = trial.cell(number)
    return float(placed.entries[index].age)


def _label(trial: Trial, number: int) -> str:
    placed, index = trial.cell(number)
    return trial.population.base.table.label(placed.series, placed.entries[index])


def _doubt(trial: Trial, group: Cells) -> Comparison:
    if len(group) > 2 * _MOST_NAMED and not all(trial.cell(number)[0].is_named for number in group):
        return Comparison(reason="the column is not here what its numbers suggest elsewhere")
    labels = [_label(trial, number) for number in sorted(group)]
    if len(labels) > _MOST_NAMED:
        by_column: dict[Placement, list[int]] = {}
        for placed, index in map(trial.cell, sorted(group)):
            by_column.setdefault(placed, []).append(index)
        labels = [
            f"{p.series.header} at {ages_of(p.entries[at[0]], p.entries[at[-1]])}"
            for p, at in by_column.items()
        ]
    message = f"{'; '.join(labels)}: these contradict each other, and the table does not show which is wrong"
    return Comparison(
        reason="it is one of several cells that contradict each other", finding=Note(None, message)
    )


def _with_followers(
    trial: Trial, cells: dict[Placement, list[Comparison]]
) -> dict[Placement, list[Comparison]]:
    """A cell that its route gives from a wrong cell, and not from the mended one, is wrong with it."""
    inputs, plain, order = Inputs(trial.population.base.table), plain_columns(cells), list(KINDS.values())
    symbols, found = (
        {placed: symbol for symbol, placed in plain.items()},
        {p: list(each) for p, each in cells.items()},
    )
    for symbol, placed in plain.items():
        inputs.enter_all(
            symbol, placed, [cell if cell.true == cell.true else Comparison() for cell in cells[placed]]
        )
    for placed, route in sorted(
        trial.conventions.leeway.routes.items(), key=lambda item: order.index(item[0].column.kind)
    ):
        redo = inputs.by_route(route, placed, own_rate(placed))
        for index in in_order_of_work(placed) if not {"l", "q"} & set(route.inputs) else ():
            entry = placed.entries[index]
            printed, mended, root = redo(entry)
            if root and not found[placed][index].contradicted and beside(entry, printed).fits:
                cell = beside(entry, mended)
                if cell.gap > LAST_DIGIT:
                    found[placed][index] = cell._replace(
                        could_hide=None, follows_from=root, cause=f"follows from the wrong {root}"
                    )
                    if placed in symbols:
                        inputs.enter(symbols[placed], placed, entry, found[placed][index])
    return found


def _assumptions(trial: Trial, cells: Mapping[Placement, Sequence[Comparison]]) -> Iterator[Note]:
    for placed, found in cells.items():
        causes = dict.fromkeys(cell.cause for cell in found if cell.cause and not cell.contradicted)
        yield from (placed.note(cause) for cause in causes)
    for total, _ in trial.conventions.leeway.summed.values():
        yield total.note(trial.conventions.leeway.causes[total])
    if trial.conventions.even_deaths:
        yield Note(None, "L is the mean of two l, at the ages where the rows around show that")
    if trial.population.origin:
        yield Note(None, f"discounted to age {trial.population.origin}, not to birth")
