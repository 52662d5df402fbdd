"""What looks odd in a column that nothing checks. A hint is no verdict: real mortality has spikes too."""

import math
from itertools import pairwise
from statistics import median

from verify.audit.comparing import Placed
from verify.audit.layout import Entry
from verify.audit.ledger import Ledger, plain_age

_REACH = 6
_TIMES_THE_USUAL = 10
_SMALLEST_SPIKE = 0.05
_MAX_HINTS = 5
_END_OF_INFANCY = 3


def point_out_spikes(ledger: Ledger, placed: Placed) -> None:
    """Where a rate leaves the course of its neighbours, and no verdict speaks of it already."""
    entries, rulings = placed.series.entries, ledger.rulings[placed.series]
    rates = _rates(placed)
    rows = range(1, len(rates) - 1)
    bends = {row: _bend(entries, rates, row) for row in rows if entries[row].age > _END_OF_INFANCY}
    sizes = {row: abs(bend[0]) for row, bend in bends.items() if bend}
    spikes = []
    for row, size in sizes.items():
        around = [sizes[j] for j in range(row - _REACH, row + _REACH + 1) if j in sizes and abs(j - row) > 1]
        rounding = bends[row][1]  # type: ignore[index]
        peak = size >= max(sizes.get(row - 1, 0), sizes.get(row + 1, 0))
        if (
            peak
            and len(around) >= 4
            and size > max(_TIMES_THE_USUAL * median(around), _SMALLEST_SPIKE, 3 * rounding)
        ):
            spikes.append(row)
    wrong = {
        row for row, ruling in enumerate(rulings) if ruling.verdict == "wrong" or ruling.finding is not None
    }
    spikes = [row for row in spikes if not wrong & {row - 1, row, row + 1}]
    for row in sorted(sorted(spikes, key=lambda row: -sizes[row])[:_MAX_HINTS]):
        between = math.sqrt(rates[row - 1][0] * rates[row + 1][0])
        message = f"the rate of dying at age {plain_age(entries[row].age)} is {rates[row][0]:.3g}"
        ledger.hint(placed.series, f"spike: {message}, where its neighbours suggest {between:.3g}")
    if len(spikes) > _MAX_HINTS:
        ledger.hint(placed.series, f"and {len(spikes) - _MAX_HINTS} smaller spikes")


def find_rising_survivors(ledger: Ledger, placed: Placed) -> None:
    pairs = pairwise(zip(placed.series.entries, ledger.rulings[placed.series], strict=True))
    ages = [
        str(plain_age(later.age))
        for (entry, ruling), (later, next_ruling) in pairs
        if later.interval() > entry.interval() and "wrong" not in (ruling.verdict, next_ruling.verdict)
    ]
    if ages:
        ledger.find(
            placed.series, f"the number living rises at age {', '.join(ages[:5])}" + ", ..." * (len(ages) > 5)
        )


def _rates(placed: Placed) -> list[tuple[float, float]]:
    """The chance of dying at each entry's age, with its rounding."""
    numbers = [(float(entry.value), float(entry.unit)) for entry in placed.series.entries]
    if placed.column.kind.counts_lives:
        return [(1 - b / a, unit / a) if a > 0 else (0, 0) for (a, unit), (b, _) in pairwise(numbers)]
    scale, dying = 10.0**placed.column.scale, placed.column.kind.name == "death_probability"
    return [(number / scale if dying else 1 - number / scale, unit / scale) for number, unit in numbers]


def _bend(entries: list[Entry], rates: list[tuple[float, float]], row: int) -> tuple[float, float] | None:
    """How far the logarithm of a rate is from the mean of its neighbours', and how much rounding explains."""
    near, ages = rates[row - 1 : row + 2], [entry.age for entry in entries[row - 1 : row + 3]]
    if len({b - a for a, b in pairwise(ages)}) > 1 or not all(0 < rate < 1 for rate, _ in near):
        return None
    before, here, after = (math.log(rate) for rate, _ in near)
    return here - (before + after) / 2, max(unit / rate for rate, unit in near)
