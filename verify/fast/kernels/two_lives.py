"""Annuities and assurances until the first death of two lives on tables; see `verify.fast.couples`."""

import math

import numpy as np
from numba import types

from verify.fast.commutation import NOISE
from verify.fast.constants import Floats, Pair, Wholes
from verify.fast.couples import Terms
from verify.fast.kernels import pairs
from verify.fast.kernels.bounded import (
    NAN,
    Bounded,
    checked_time,
    minus,
    over,
    periods,
    plus,
    quick_sum,
    scaled,
    split,
)
from verify.fast.kernels.compiling import INPUT, OUTPUT, REAL, kernel, stage
from verify.fast.kernels.lane_memory import fetch, gather_row, store
from verify.fast.kernels.lanes import WIDTH, choose
from verify.fast.kernels.pairs import as_whole


@stage
def _between(a: Pair, b: Pair, share: Pair) -> Pair:
    return quick_sum(a, pairs.multiply(quick_sum(b, pairs.negative(a)), share))


@stage
def _discounted(terms: Terms, t: Pair) -> Pair:
    return pairs.exp(pairs.multiply(t, (-terms.delta, -terms.delta_lo)))


@stage
def _read(terms: Terms, table: Floats, x: Pair, y: Pair, t: Pair, places: Wholes) -> Bounded:
    """The table t years on, which is linear in each age within a year."""
    first, second = split(quick_sum(x, t)), split(quick_sum(y, t))
    # NaN fails each comparison, and so reads the last row.
    row = choose((first[2] >= 0.0) & (first[2] < terms.end_x), first[2], terms.end_x)
    column = choose((second[2] >= 0.0) & (second[2] < terms.end_y), second[2], terms.end_y)
    store(places, 0, as_whole(2 * (row * (terms.end_y + 2) + column)))
    younger = gather_row(table, places, np.int64(0), np.int64(0))
    older = gather_row(table, places, np.int64(0), np.int64(2 * terms.end_y + 4))
    low, high = _between(younger[:2], younger[2:], second[:2]), _between(older[:2], older[2:], second[:2])
    return (*_between(low, high, first[:2]), NOISE * younger[0])


@stage
def _for_life(
    terms: Terms, tails: Floats, rule: Floats, x: Pair, y: Pair, t: Pair, places: Wholes
) -> Bounded:
    """The annuity from t on: the yearly ones that start at each date of the first year, as `rule` lists them.

    For continuous payment the rule is Gauss's, on the parts into which the two birthdays cut that year.
    """
    zero = x[0] * 0.0
    total, since, one = (zero, zero, zero), (zero, zero), (zero + 1.0, zero)
    a, b = split(quick_sum(x, t)), split(quick_sum(y, t))
    ahead = (a[0] - b[0]) + (a[1] - b[1]) > 0.0
    cuts = pairs.either(ahead, a[:2], b[:2]), pairs.either(ahead, b[:2], a[:2]), (zero, zero)
    for part in range(2 if terms.per_year else 0, 3):
        until = quick_sum(one, pairs.negative(cuts[part]))
        start, width = quick_sum(t, since), quick_sum(until, pairs.negative(since))
        for j in range(0, rule.size, 4):
            date = quick_sum(start, pairs.multiply(width, (rule[j], rule[j + 1])))
            weight = pairs.multiply(
                pairs.multiply(width, (rule[j + 2], rule[j + 3])), _discounted(terms, date)
            )
            total = plus(total, scaled(_read(terms, tails, x, y, date, places), weight))
        since = until
    return total


@stage
def _dates(terms: Terms, time: float) -> tuple[Pair, Pair]:
    """The time as it is meant, and the length of the periods for which an annuity then pays."""
    time = checked_time(time)
    if not terms.per_year:
        return (time, time * 0.0), (time, time * 0.0)
    count, left = periods(time, terms.per_year, terms.slack)
    begun = count + choose(left > 0.0, 1.0 - terms.arrears, 0.0)
    paid = pairs.divide((begun, time * 0.0), (terms.per_year, 0.0))
    return pairs.either(left > 0.0, (time, time * 0.0), paid), paid


@kernel(types.NamedUniTuple(REAL, len(Terms._fields), Terms), *[INPUT] * 9, OUTPUT, OUTPUT, OUTPUT)
def evaluate(
    terms: Terms,
    alive: Floats,
    tails: Floats,
    rule: Floats,
    age_x: Floats,
    age_x_lo: Floats,
    age_y: Floats,
    age_y_lo: Floats,
    term: Floats,
    deferral: Floats,
    hi: Floats,
    lo: Floats,
    error: Floats,
) -> None:
    """The values as pairs, with bounds of their errors; NaN for bad policies."""
    places = np.empty(WIDTH, np.int64)
    for i in range(0, hi.size, WIDTH):
        x, y = (fetch(age_x, i), fetch(age_x_lo, i)), (fetch(age_y, i), fetch(age_y_lo, i))
        delay = fetch(deferral, i)
        wait, (length, paid) = _dates(terms, delay)[0], _dates(terms, fetch(term, i))
        start = quick_sum(wait, (terms.late, terms.late_lo))
        end = quick_sum(start, paid)
        value = minus(
            _for_life(terms, tails, rule, x, y, start, places),
            _for_life(terms, tails, rule, x, y, end, places),
        )
        if terms.on_death:
            at_start = scaled(_read(terms, alive, x, y, wait, places), _discounted(terms, wait))
            at_end = scaled(
                _read(terms, alive, x, y, quick_sum(wait, length), places), _discounted(terms, end)
            )
            value = minus(minus(at_start, at_end), scaled(value, (terms.discount, terms.discount_lo)))
        value = over(value, _read(terms, alive, x, y, (x[0] * 0.0, x[0] * 0.0), places))
        good = (split(x)[2] >= terms.first_x) & (split(y)[2] >= terms.first_y) & (end[0] + delay < math.inf)
        store(hi, i, choose(good, value[0], NAN))
        store(lo, i, value[1])
        store(error, i, value[2])
