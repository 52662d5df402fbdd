"""How tables end: fillers where nobody is left, and a last row that stands for all later ages."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

from verify.audit.cells.model import Entry, plain_age
from verify.audit.recognise.ranking import Placement
from verify.quantities.columns import Column
from verify.quantities.columns.cohorts import Age

NOBODY_LEFT = "nobody reaches this age"
_LIVES_LEFT = 0.85
"""A last chance of dying below this is no closing one, even as C/D at high interest."""
_FEW_LIVES = 10
_INFANCY = 3
"""Before this age, a formula over five ages reaches back to birth."""


def is_certain_death(placed: Placement, entry: Entry) -> bool:
    name = placed.column.kind.name
    return entry.number == {"death_probability": placed.column.factor, "survival": 0}.get(name)


def closing_age(placements: Sequence[Placement]) -> Age | None:
    """The first age from which the rate of dying is 1, or a filler, down to the last row."""
    ages = []
    for placed in placements:
        closing = None
        for entry in reversed(placed.entries if placed.column.kind.term == "a year" else ()):
            if is_certain_death(placed, entry):
                closing = entry.age + placed.column.offset + placed.column.duration
            elif entry.number not in (0, placed.column.factor):
                break
        if closing is not None:
            ages.append(closing)
    return min(ages, default=None)


def fillers(placements: Sequence[Placement]) -> set[Entry]:
    """Rates and values for each life at ages that nobody reaches. What stands there is a matter of custom."""
    closed, found = closing_age(placements), set()
    counts = [placed for placed in placements if placed.column.kind.counts_lives]
    alive = [entry.age for placed in counts[:1] for entry in placed.entries if entry.whole]
    for placed in (placed for placed in placements if not placed.column.kind.counts_lives):
        later = placed.column.offset + placed.column.duration + max(placed.column.gap or 0, 0)
        for entry in reversed(placed.entries):
            is_blank = alive and entry.age > alive[-1] and entry.number in (0, placed.column.factor)
            if not (is_blank or (closed is not None and entry.age + later > closed)):
                break
            found.add(entry)
    return found


def customary_cells(placements: Sequence[Placement]) -> dict[Entry, str]:
    """The cells that the end of a table makes a matter of custom, each with the reason."""
    found = dict.fromkeys(fillers(placements), NOBODY_LEFT)
    last = _last_row(placements)
    chance = _chance_of_dying(last)
    for placed in (each for each in placements if each.column.kind.term == "a year"):
        entry, name = placed.entries[-1], placed.column.kind.name
        closes = (
            entry.open
            or is_certain_death(placed, entry)
            or (name == "deaths" and last.get(name) == last.get("survivors"))
        )
        if closes and name in last and chance is not None and chance < (0.999 if entry.open else _LIVES_LEFT):
            found[entry] = "the last row is partly for one interval, and partly for all later ages"
        elif (
            name in last
            and (entry.open or chance == 1 or _is_lived_to_the_end(last, entry.width))
            and not _agrees_with_expectation(name, last)
        ):
            found[entry] = "in an open last row it may be an observed value, which the table did not use"
        if (
            name == "central_rate"
            and placed.entries[0].age == 0
            and not _is_the_tables_own(placed, placements)
        ):
            found[placed.entries[0]] = (
                "in the first year it may be an observed rate, where q is from the births"
            )
        if name == "survivor_ratio":
            unlike = [each for each, later in pairwise(placed.entries) if later.width != each.width]
            found |= dict.fromkeys(
                [*unlike, *placed.entries[-2:], *placed.entries[: placed.column.offset < 0]],
                "its two intervals may not be alike",
            )
    for placed in (each for each in placements if each.method and not each.column.kind.discounted):
        ends = [each for each in placed.entries if each.age < _INFANCY or each is placed.entries[-1]]
        found |= dict.fromkeys(
            ends, "in infancy and in the last row, the method is seldom that of the other ages"
        )
    return found


def cut_short(last: Age) -> str:
    return f"the sums stop at age {plain_age(last)}, with lives left"


def age_cut_short(placements: Sequence[Placement], origin: int) -> Age | None:
    """The last age, if the sums of deaths stop there while lives are left."""
    last = _last_row(placements)
    chance = _chance_of_dying(last) if last.get("survivors", math.inf) > _FEW_LIVES else None
    for placed in placements:
        entry, column = placed.entries[-1], placed.column
        is_plain = column.kind.name in ("M", "assurance") and column == Column(
            column.kind, gap=column.gap, scale=column.scale
        )
        if is_plain and chance and chance < _LIVES_LEFT and column.kind.name in last:
            v = 1 / float(1 + (placed.series.at.interest or placed.rate or 0))
            living = (
                1
                if column.kind.name == "assurance"
                else last.get("D") or last.get("survivors", 0) * v ** float(entry.age - origin)
            )
            # Whoever outlives the table is worth nearly as much as one who dies in its last year.
            if living and entry.number / column.factor / (v * living) < chance + (1 - chance) / 10:
                return entry.age
    return None


def _last_row(placements: Sequence[Placement]) -> dict[str, float]:
    """By kind, the numbers of the last row at scale 1."""
    age = max(each.entries[-1].age for each in placements)
    alike = [
        each for each in placements if each.column.gap == placements[0].column.gap and not each.column.select
    ]
    return {
        each.column.kind.name: each.entries[-1].number / each.column.factor
        for each in reversed(alike)
        if each.entries[-1].age == age
    }


def _chance_of_dying(last: Mapping[str, float]) -> float | None:
    """The least that any column gives."""
    chances = [last.get("death_probability"), 1 - last["survival"] if "survival" in last else None]
    for dying, living in (("deaths", "survivors"), ("C", "D")):
        # Among a few lives, rounding leaves nothing of the ratio.
        if dying in last and last.get(living, 0) > (_FEW_LIVES if dying == "deaths" else 0):
            chances.append(last[dying] / last[living])
    return min((each for each in chances if each is not None), default=None)


def _is_the_tables_own(central: Placement, placements: Sequence[Placement]) -> bool:
    """Whether the first central rate is d/L or, where those are not printed, near enough to q."""
    first = {
        each.column.kind.name: each.entries[0].interval(1.5) / each.column.factor
        for each in placements
        if each.entries[0].age == 0
    }
    if first.keys() >= {"deaths", "years_lived"}:
        return bool(first["central_rate"].overlaps(first["deaths"] / first["years_lived"]))
    q = first.get("death_probability")
    return q is not None and bool(
        first["central_rate"].overlaps(q.union(q / (1 - q)) / central.entries[0].width)
    )


def _is_lived_to_the_end(last: Mapping[str, float], width: int) -> bool:
    lived = last.get("years_lived", 0)
    return lived == last.get("years_to_live") or lived > width * last.get("survivors", math.inf)


def _agrees_with_expectation(name: str, last: Mapping[str, float]) -> bool:
    """In an open interval, a(x) is the expectation of life and m(x) is 1 over it."""
    lived = last.get("years_lived") or last.get("years_to_live", 0)
    expectation = last.get("life_expectancy") or lived / (last.get("survivors") or 1)
    ratios = {"central_rate": last[name] * expectation, "separation_factor": expectation / (last[name] or 1)}
    return abs(ratios.get(name, 1) - 1) < 0.01
