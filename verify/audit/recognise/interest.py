"""The rate of interest that a column implies, against another of its own table."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from verify.audit.recognise.bases import Local
from verify.audit.recognise.ranking import Placement, best, round_rates

_START, _NUDGE = 0.04, 1e-6
_MOST_STEPS = 8
_AT_ONE = 0.003
"""The middle half of the rows must agree so well on the rate, or no rate is behind them."""
_PLAUSIBLE = (-0.1, 0.5)


def rate_implied(at_rate: Callable[[Fraction], Local | None]) -> Placement | None:
    """The reading at the rate that fits best, and is roundest among equals; None if no rate shows."""
    rate = _START
    for _ in range(_MOST_STEPS):
        # A count's own fall from year to year tells the rate, whatever its radix.
        here = at_rate(Fraction(round(rate * 10**10), 10**10))
        if (
            here is None
            or abs(here.trend) < _NUDGE
            or not _PLAUSIBLE[0] < (rate := (1 + rate) * np.exp(-here.trend) - 1) < _PLAUSIBLE[1]
        ):
            break
    for _ in range(_MOST_STEPS if _PLAUSIBLE[0] < rate < _PLAUSIBLE[1] else 0):
        here, there = (at_rate(Fraction(round(each * 10**10), 10**10)) for each in (rate, rate + _NUDGE))
        if here is None or there is None or len(here.ages) != len(there.ages):
            return None
        misses, slopes = here.misses / here.allowed, (there.misses - here.misses) / here.allowed / _NUDGE
        telling = np.isfinite(misses) & (np.abs(slopes) * _START > 10)
        if 2 * telling.sum() < len(telling) or not telling.any():
            return None
        misses, slopes = misses[telling], slopes[telling]
        # The median step is safe from slips; the mean of the rows that agree with it is more precise.
        early, step, late = np.sort(misses / slopes)[
            [len(misses) // 4, len(misses) // 2, 3 * len(misses) // 4]
        ].tolist()
        if late - early > _AT_ONE + abs(step) / 2:
            return None
        agreeing = np.abs(misses - step * slopes) <= 2
        if 2 * agreeing.sum() > len(agreeing):
            step = float((misses * slopes)[agreeing].sum() / (slopes**2)[agreeing].sum())
        rate -= max(min(step, _START), -_START)
        if not _PLAUSIBLE[0] < rate < _PLAUSIBLE[1]:
            return None
        if abs(step) < _NUDGE:
            break
    trials = (at_rate(each) for each in round_rates(float(rate)) if _PLAUSIBLE[0] < each < _PLAUSIBLE[1])
    return best((local.placed for local in trials if local), lambda placed: placed, exhaustive=True)
