"""A column from which the number living can be read, and how other columns compare with it row by row.

The comparison is local: a sum for life is set against its own next cell. So a slip, an open end or an
unknown tail spoils a row or two, and not the column.
"""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from verify.audit.cells.model import Table
from verify.audit.recognise.ranking import NO_AGREEMENT, Agreement, Placement
from verify.audit.truth.consistency.forms import CONSTANT, CONSTANT_FORCE, Form, Ratio, Setting, ratio_of
from verify.audit.truth.consistency.numbers import Flags, Floats, Lives, Numbers, Wholes
from verify.quantities.columns import KINDS

_YEARS_PAST_THE_END = 60
_PATTERNS = np.array([[0, 0, 0, 0], [1, -1, 1, -1], [1, 1, -1, -1], [1, 1, 1, 1]])
"""How the rounding of four rows in turn is moved in each variant of the base. The first is the base
itself."""
_EARLY = np.array([0, 0.1, -0.1, 0.1])
"""Past infancy, those who die within a year live a share of it that is within this of one half."""
_LOOSENESS = 2
"""Recognition allows so many times the rounding, since it must not depend on conventions."""
_SAME_RADIX = 0.02
_GREATEST_SCALE = 12
_FEWEST_ROWS = 2
_MOST_WIDTHS = 4
_NEAR = 0.04
"""In decades."""


class Local(NamedTuple):
    """A reading of a column against a base, for the rows in which the base bears on it."""

    placed: Placement
    """At the scale that its numbers show."""
    ages: Wholes
    misses: Floats
    """Printed minus computed, in units of the last place."""
    rounding: Floats
    """What rounding allows of that; `allowed` adds the time of death within the year."""
    allowed: Floats
    worth: Floats
    """For a column that depends on L, the years of life that make one unit."""
    radix: float = 1
    trend: float = 0
    """For a column that counts lives: by what share a year it gains on what is computed."""


@dataclass(frozen=True)
class Base:
    table: Table
    placed: Placement
    lives: Lives
    known: Flags
    """For each age of `lives`, whether the column gives the number living there."""
    rough: Lives
    """The same with the time of death moved, and not the rounding."""
    is_count: bool
    radix: float | None
    """What turns `lives` into the table's numbers; None as long as no column has shown it."""
    faults: int = 0
    """The rows in which it implies a chance outside 0 to 1."""

    sizes: dict[object, Floats] = field(default_factory=dict)
    """What `is_near` has worked out."""

    def hazards(self) -> dict[int, float]:
        """Those that it gives to a digit or more."""
        every = np.log(self.lives.living[:, :-1] / self.lives.living[:, 1:])
        good = (
            self.known[:-1]
            & self.known[1:]
            & (every[0] > 8 * np.abs(every - every[0]).max(axis=0))
            & (every[0] < 10)
        )
        return {self.lives.first + int(j): float(every[0, j]) for j in np.flatnonzero(good)}


def own_rate(placed: Placement) -> Fraction:
    rate = placed.series.at.interest
    return (placed.rate or Fraction(0)) if rate is None else rate


def base_of(table: Table, placed: Placement, numbers: Numbers) -> Base | None:
    """None if the column is too short, or cannot be what it is taken for."""
    column = placed.column
    if len(numbers.ages) < _FEWEST_ROWS or (np.diff(numbers.ages) <= 0).any():
        return None
    ages = numbers.ages + column.offset + column.duration
    factors = numbers.factors(column, own_rate(placed), -column.offset - column.duration)
    values = (numbers.values + _PATTERNS[:, np.arange(len(ages)) % 4] * numbers.units / 2) / factors
    faults = 0
    if column.kind.counts_lives:
        alive = numbers.values > 0
        ages, living = ages[alive], values[:, alive]
    else:
        widths = np.array([placed.entries[j].width if column.term else 1 for j in numbers.indices])
        chances = _chances(placed, values, widths)
        slack = 3 * np.abs(chances - chances[0]).max(axis=0)
        faults = int(((chances[0] < -slack) | (chances[0] > 1 + slack)).sum())
        chances = np.clip(np.where((chances[0] >= -slack) & (chances[0] < 2), chances, 0.9), 1e-9, None)
        steps = np.append(np.diff(ages), widths[-1])
        living = np.cumprod(np.insert(chances ** (steps / widths), 0, 1, axis=1), axis=1)
        ages = np.append(ages, ages[-1] + widths[-1])
        if 2 * (steps != widths).sum() > len(steps) or 2 * faults > len(steps):
            return None
    if len(ages) < _FEWEST_ROWS or not np.isfinite(living).all():
        return None
    every = np.arange(ages[0], ages[-1] + _YEARS_PAST_THE_END)
    logs = np.log(np.maximum(living, 1e-200))
    last_hazard = min(max((logs[0, -2] - logs[0, -1]) / (ages[-1] - ages[-2]), 0.02), 3)
    beyond = np.maximum(every - ages[-1], 0)
    filled = np.exp([np.interp(every, ages, row) for row in logs] - last_hazard * beyond * (1 + beyond / 20))
    filled[:, ages - ages[0]] = living
    known = np.isin(every, ages)
    # In a row of several years, people are taken to die evenly, as abridged tables mostly have it.
    filled[:, ~known & (beyond == 0)] = [
        np.interp(every[~known & (beyond == 0)], ages, row) for row in living
    ]
    rough = Lives(int(ages[0]), filled[[0] * len(_EARLY)], _EARLY * table.width)
    is_count = column.kind.counts_lives
    return Base(
        table, placed, Lives(int(ages[0]), filled), known, rough, is_count, 1 if is_count else None, faults
    )


def _chances(placed: Placement, values: Floats, widths: Wholes) -> Floats:
    """The chance of living to the next row."""
    name = placed.column.kind.name
    if name in ("death_probability", "survival"):
        return values if name == "survival" else 1 - values
    if name == "central_rate":
        return np.exp(-widths * values) if placed.column.term else np.maximum((2 - values) / (2 + values), 0)
    # A value for life is that of one year, and what is left of it a year on.
    setting, column = Setting(own_rate(placed), placed.method), replace(placed.column, term=1, gap=None)
    ends = Lives(0, np.array([[1, 0, 0, 0], [1, 1, 0, 0]]))
    dying, living = ends.value(ratio_of(column, setting).above, np.array([0]))[:, 0]
    later = np.append(values[:, 1:], values[:, -1:], axis=1) / float(1 + setting.rate)
    return (values - dying) / (living - dying + later)


def compared_locally(base: Base, placed: Placement, numbers: Numbers, origin: int = 0) -> Local | None:
    """None if the base bears on too few of its rows."""
    column, rate, size = placed.column, own_rate(placed), len(numbers.ages)
    above, below, rough = np.zeros((3, len(_EARLY), size))
    tails, usable, order = np.zeros((2, size)), np.zeros(size, bool), 0
    for own, positions in numbers.groups(_for_life(placed), base.table):
        ratio = ratio_of(
            replace(own, select=False, gap=None if own.gap == base.placed.column.gap else own.gap),
            Setting(rate, placed.method),
        )
        ages = numbers.ages[positions]
        above[:, positions], below[:, positions] = (base.lives.value(form, ages) for form in ratio)
        if own.kind.between_ages:
            values = base.rough.value(ratio.above, ages) / base.rough.value(ratio.below, ages)
            rough[:, positions] = (values - values[0]) * below[0, positions]
        usable[positions], depth, tails[:, positions] = _reach(base, ratio, ages, own.kind.looks_to_the_end)
        order = max(order, depth)
    printed, units = numbers.shown(placed, rate, origin)
    is_unscaled = placed.method == CONSTANT_FORCE or column.kind.name == "separation_factor"
    usable &= (below[0] > 0) & np.isfinite(printed)
    power = (
        0
        if column.kind.counts_lives or is_unscaled
        else _nearest_power(printed[usable], (above[0] / below[0])[usable])
    )
    printed, units = printed / 10.0**power, units / 10.0**power
    weights = np.abs(tails[0] - printed * tails[1])
    discount = 1 / float(1 + rate) ** column.moment if order and column.kind.discounted else 1
    weights = discount ** (numbers.ages - numbers.ages[0]) / np.where(weights > 0, weights, 1)
    shown, computed, worth, rough = (
        printed * below * weights,
        above * weights,
        units * below[0] * weights,
        rough * weights,
    )
    ages, rounding, steps = numbers.ages, worth / 2, np.abs(np.diff(printed, append=printed[-2:-1])) / units
    for _ in range(order):
        is_next = np.diff(ages) == 1 if column.kind.name not in ("life_expectancy", "years_to_live") else True
        usable, rounding = usable[:-1] & usable[1:] & is_next, rounding[:-1] + rounding[1:]
        shown, computed, rough = (-np.diff(each) for each in (shown, computed, rough))
        ages, worth, steps = ages[:-1], worth[:-1], steps[:-1]
    fewest = _FEWEST_ROWS if base.table.width == 1 else max(size / 2, _FEWEST_ROWS)
    if usable.sum() < fewest or abs(column.scale + power) > _GREATEST_SCALE:
        return None
    shown, computed, rough = (each[:, usable] for each in (shown, computed, rough))
    ages, worth, rounding, steps = ages[usable], worth[usable], rounding[usable], steps[usable]
    radix, trend = 1.0, 0.0
    if column.kind.counts_lives:
        if column.kind.discounted:
            gains = np.diff(np.log(shown[0] / computed[0])) / np.diff(ages)
            gains = np.sort(gains[np.isfinite(gains)][: max(len(gains) // 2, 3)])
            trend = float(gains[len(gains) // 2]) if len(gains) else 0
        radix = _typical(shown[0], computed[0])
        if not 0 < radix < np.inf:
            return None
        if base.radix is not None:
            power = round(np.log10(radix / base.radix))
            if base.is_count or abs(radix / base.radix / 10.0**power - 1) > _SAME_RADIX:
                radix = base.radix * 10.0**power
    misses = shown - radix * computed
    # A slip in a rate puts the number living off from there on, so each row is also set against the
    # one before.
    if column.kind.name == "pure_endowment" or (column.kind.counts_lives and not base.is_count):
        moved = (shown / computed)[:, np.arange(len(ages)) - 1]
        is_near = np.abs(moved[0] / radix - 1) < 0.2
        drift, was_better = shown - moved * computed, np.abs(misses[0]) > 2 * rounding
        misses = np.where(is_near & was_better & (np.abs(drift[0]) < np.abs(misses[0])), drift, misses)
        rounding = 2 * rounding
    rounding = rounding + np.abs(misses - misses[0]).max(axis=0)
    allowed = rounding + radix * np.abs(rough).max(axis=0)
    found = Local(
        placed,
        ages,
        misses[0] / worth,
        rounding / worth,
        allowed / worth,
        worth / radix,
        radix / 10.0**power,
        trend,
    )
    sizes = np.abs(radix * computed[0]) / worth
    scaled = replace(column, scale=column.scale + power)
    return found._replace(placed=replace(placed, column=scaled, agreement=_agreement(found, sizes, steps)))


def is_near(base: Base, placed: Placement, numbers: Numbers) -> bool:
    """A look at the sizes of a few cells, which spares most guesses the full comparison."""
    if (
        len(numbers.alike) > _MOST_WIDTHS
        or placed.series.at.term is not None
        or placed.series.at.second_age is not None
    ):
        return True
    some = (len(numbers.ages) * np.array([0.15, 0.3, 0.45, 0.6, 0.75])).astype(int)
    column, rate, ages = placed.column, own_rate(placed), numbers.ages[some]
    key = column, rate, ages.tobytes()
    if key not in base.sizes:
        ratio = ratio_of(
            replace(column, gap=None if column.gap == base.placed.column.gap else column.gap), Setting(rate)
        )
        values = base.lives.value(ratio.above, ages)[0] / base.lives.value(ratio.below, ages)[0]
        base.sizes[key] = np.log10(values * numbers.factors(column, rate, 0)[some])
    decades = sorted((np.log10(numbers.values[some]) - base.sizes[key]).tolist())
    # An open end leaves a sum for life uncertain.
    margin = _NEAR * (6 if column.kind.looks_to_the_end else 1)
    is_power = column.kind.counts_lives or abs(decades[2] - np.round(decades[2])) < margin
    return bool(is_power and min(decades[j + 2] - decades[j] for j in range(3)) < margin)


def _for_life(placed: Placement) -> Placement:
    """From one row to the next, a sum up to a fixed age behaves as one for life."""
    column = placed.column
    if column.to_age is None or column.kind.name == "pure_endowment":
        return placed
    kind = KINDS["assurance"] if column.kind.name == "endowment_assurance" else column.kind
    return replace(placed, column=replace(column, kind=kind, to_age=None))


def _reach(base: Base, ratio: Ratio, ages: Wholes, to_the_end: bool) -> tuple[Flags, int, Floats]:
    """The rows for which the base gives all that the ratio needs; how many differences remove its tail; and
    how much of that tail is in its numerator and in its denominator."""
    usable, known = np.ones(len(ages), bool), np.append(base.known, False)
    terms = [key for form in ratio for key in form if key[0] is not CONSTANT]
    for years in {years + later for symbol, years in terms for later in (0, symbol.gap or 0)}:
        at = ages + years - base.lives.first
        usable &= known[np.where((at >= 0) & (at < len(known)), at, -1)]
    names = {symbol.name for symbol, _ in terms}
    top = next((name for name in "SNT" if name in names), None)
    tails = np.array([[_share_of_tail(form, top)] for form in ratio])
    return usable, (0 if top is None or not to_the_end else 2 if top == "S" else 1), tails


def _share_of_tail(form: Form, top: str | None) -> float:
    """A sum over a term has no tail; then it is the coefficient of its first year."""
    shares = [
        each / symbol.v**years
        for (symbol, years), each in sorted(form.items(), key=lambda item: item[0][1])
        if symbol.name == top
    ]
    return 0 if not shares else sum(shares) if abs(sum(shares)) > 1e-9 * abs(shares[0]) else shares[0]


def _typical(above: Floats, below: Floats) -> float:
    """The median ratio among the larger half of the numbers."""
    sizes = np.abs(above)
    ratios = np.sort((above / below)[sizes >= np.sort(sizes)[len(sizes) // 2]]) if len(sizes) else [np.nan]
    return float(ratios[len(ratios) // 2])


def _nearest_power(printed: Floats, computed: Floats) -> int:
    ratio = _typical(printed, computed)
    return round(np.log10(ratio)) if 0 < ratio < np.inf else 0


def _agreement(local: Local, sizes: Floats, steps: Floats) -> Agreement:
    misses, allowed = np.abs(local.misses), _LOOSENESS * local.allowed + 1
    # A row in which anything would fit tells nothing.
    telling = np.isfinite(misses) & (allowed < np.maximum(sizes, 10))
    if telling.sum() < _FEWEST_ROWS:
        return NO_AGREEMENT
    misses, allowed, sizes, steps = (each[telling] for each in (misses, allowed, sizes, steps))
    blur = np.maximum(misses, allowed / _LOOSENESS)
    news = np.log10(np.maximum(np.minimum(steps, sizes) / blur, 1))
    return Agreement(
        -float(np.log10(1 + np.minimum(misses, 1e9)).mean()),
        float((misses <= allowed).mean()),
        float(np.sort(np.log10(np.maximum(sizes / blur, 1)))[len(sizes) // 2]),
        (float(np.sort(news)[len(news) // 2]), float(news[news >= 1].sum())),
    )
