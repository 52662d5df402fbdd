"""Values, premiums and reserves from commutation columns, at a few nanoseconds a policy.

Each number carries a bound of its error. A result is given only if that is at most 2^-54 of it, so that it
lies within one ulp when rounded. Any other is NaN, as is that of a policy whose terms are bad or unusual;
the caller leaves those to the general sums.
"""

import math

import numpy as np
from numba import types

from references.exact import MAX_YEARS
from verify.fast.commutation import Column, Grid
from verify.fast.constants import Floats, Pair
from verify.fast.kernels import pairs
from verify.fast.kernels.cell_reads import (
    BATCH,
    ENTRY,
    FIRST_FREE,
    LATER,
    NAN,
    Bounded,
    Work,
    enter,
    get,
    put,
    quick_sum,
    read,
)
from verify.fast.kernels.compiling import INPUT, OUTPUT, REAL, inlined, kernel, stage
from verify.fast.kernels.lane_memory import fetch, store
from verify.fast.kernels.lanes import WIDTH, Lanes, any_lane, bits_of, choose, floor, fma, from_bits
from verify.fast.look_ups import RESERVE, VALUE, Plan

_FOR_EVER = 4.0 * MAX_YEARS
_EXPONENT_BITS = 0x7FF << 52
_MOST_ERROR = 2.0**-54

# Slots of times; then of the columns read there, and of results.
_NOW, _WAIT, _START, _END, _FULL, _PAYING, _ELAPSED = np.arange(FIRST_FREE, FIRST_FREE + 7)
_FIRST, _SECOND, _LAST, _BENEFITS, _PREMIUMS, _RESULT, _SLOTS = np.arange(_ELAPSED + 1, _ELAPSED + 8)


@inlined
def _minus(a: Bounded, b: Bounded) -> Bounded:
    return (*quick_sum((a[0], a[1]), (-b[0], -b[1])), a[2] + b[2])


@inlined
def _plus(a: Bounded, b: Bounded) -> Bounded:
    return (*quick_sum((a[0], a[1]), (b[0], b[1])), a[2] + b[2])


@inlined
def _scaled(a: Bounded, factor: Pair) -> Bounded:
    return (*pairs.multiply((a[0], a[1]), factor), a[2] * abs(factor[0]))


@inlined
def _over(a: Bounded, b: Bounded) -> Bounded:
    inverse = 1.0 / b[0]
    quotient = a[0] * inverse
    rest = fma(-quotient, b[1], fma(-quotient, b[0], a[0]) + a[1])
    return (*pairs.ordered_sum(quotient, rest * inverse), fma(abs(quotient), b[2], a[2]) * abs(inverse))


@inlined
def _either(condition: Lanes, a: Bounded, b: Bounded) -> Bounded:
    return choose(condition, a[0], b[0]), choose(condition, a[1], b[1]), choose(condition, a[2], b[2])


@inlined
def _before(a: Bounded, b: Bounded) -> Lanes:
    """Whether time a is the earlier."""
    return (a[0] - b[0]) + (a[1] - b[1]) < 0.0


@inlined
def _same(a: Bounded, b: Bounded) -> Lanes:
    return (a[0] == b[0]) & (a[1] == b[1])


@inlined
def _dated(grid: Grid, plan: Plan, time: Lanes) -> Bounded:
    """A time in cells, as a pair. For payments at intervals: the last date by then, 0, and how much is left.

    A float beside a date means that date, as in `references.exact.years`. A bad time is NaN.
    """
    time = choose((time >= 0.0) & (time <= float(MAX_YEARS)), time, choose(time == math.inf, _FOR_EVER, NAN))
    if not grid.per_period:
        return (*pairs.exact_product(time, grid.per_year), time * 0.0)
    nearest = floor(fma(time, plan.per_year, 0.5))
    excess = fma(time, plan.per_year, -nearest)
    excess = choose(abs(excess) <= from_bits(bits_of(time) & _EXPONENT_BITS) * plan.slack, 0.0, excess)
    return choose(excess < 0.0, nearest - 1.0, nearest) * grid.per_period, time * 0.0, abs(excess)


@inlined
def _paid_until(grid: Grid, plan: Plan, date: Bounded) -> Bounded:
    """In advance, a period that has begun has its payment."""
    begun = 0.0 if plan.arrears else grid.per_period
    return date[0] + choose(date[2] > 0.0, begun, 0.0), date[1], date[1] * 0.0


@stage
def _schedule(
    grid: Grid, plan: Plan, term: Floats, deferral: Floats, start: int, size: int, work: Work
) -> bool:
    """Set the times of the benefit. Tell whether any term ends between two dates, and not an annuity's."""
    broken, late = False, grid.per_period * plan.arrears
    wait = _dated(grid, plan, fetch(deferral, start))
    for i in range(0, size, WIDTH):
        years, delay = fetch(term, start + i), fetch(deferral, start + i)
        length = _dated(grid, plan, years)
        if deferral.size > WIDTH:
            wait = _dated(grid, plan, delay)
        good = (years >= plan.least_term) & (years <= plan.most_term) & (wait[2] == 0.0) & (delay < math.inf)
        if plan.result != VALUE:
            good = good & (length[2] == 0.0) & (length[0] > 0.0)
        elif plan.yearly:
            length = _paid_until(grid, plan, length)
        first = wait[0] + late, wait[1], wait[1]
        end = quick_sum((first[0], first[1]), (length[0], length[1]))
        put(work, _WAIT, i, wait)
        put(work, _START, i, first)
        put(work, _END, i, (choose(good, end[0], NAN), end[1], length[2]))
        broken |= any_lane(length[2] > 0.0)
    return broken


@stage
def _finish_term(grid: Grid, plan: Plan, D: Column, term: Floats, start: int, size: int, work: Work) -> None:
    """Add the cover from the last date, at which D is in `_SECOND`, to the end of the term."""
    for i in range(0, size, WIDTH):
        cells = pairs.plus(pairs.exact_product(fetch(term, start + i), grid.per_year), get(work, _WAIT, i)[0])
        put(work, _FULL, i, _either(get(work, _END, i)[2] > 0.0, (*cells, cells[1]), get(work, _NOW, i)))
    read(grid, D, _FULL, np.False_, np.True_, _FIRST, size, work)
    force, discount = (plan.force, plan.force_lo), (plan.discount, plan.discount_lo)
    for i in range(0, size, WIDTH):
        (end, _, left), full = get(work, _END, i), get(work, _FULL, i)
        alive, passed = get(work, _FIRST, i), get(work, LATER, i)[2]
        before, value = get(work, _SECOND, i), get(work, _LAST, i)
        if plan.on_death:
            dying = _minus(before, _scaled(alive, pairs.exp(pairs.times(force, passed - end))))
            value = _minus(value, _scaled(dying, discount))
        if plan.at_maturity:
            rest = pairs.exp(pairs.multiply(force, pairs.plus((-full[0], -full[1]), passed)))
            put(work, _SECOND, i, _either(left > 0.0, _scaled(alive, rest), before))
        put(work, _LAST, i, _either(left > 0.0, value, get(work, _LAST, i)))


@stage
def _guarantee(grid: Grid, plan: Plan, period: Floats, start: int, size: int, work: Work) -> None:
    """Put off the payments for life, and put into `_SECOND` those certain, given D at `_WAIT` there."""
    force, unit = (plan.force, plan.force_lo), (plan.perpetuity, plan.perpetuity_lo)
    for i in range(0, size, WIDTH):
        years, first, end = fetch(period, start + i), get(work, _START, i), get(work, _END, i)
        until = _plus(first, _paid_until(grid, plan, _dated(grid, plan, years)))
        until = _either(_before(end, until), end, until)
        length = _minus(until, first)
        certain = length[0], length[1]
        if plan.force:
            certain = pairs.negative(pairs.expm1(pairs.multiply(pairs.negative(certain), force)))
        certain = pairs.multiply(certain, unit)
        certain = choose((years >= 0.0) & (years <= plan.most_guarantee), certain[0], NAN), certain[1]
        put(work, _START, i, until)
        put(work, _SECOND, i, _scaled(get(work, _SECOND, i), certain))


@inlined
def _benefits(plan: Plan, start: Bounded, work: Work, i: int) -> Bounded:
    """The value, times D, of the benefits from `start` on. Their column at that time is in `_FIRST`."""
    value = start[0] * 0.0, start[0] * 0.0, start[0] * 0.0
    if plan.yearly or plan.on_death:
        end, value = get(work, _END, i), _minus(get(work, _FIRST, i), get(work, _LAST, i))
        value = value[0], value[1], choose(_same(start, end) & (end[2] == 0.0), 0.0, value[2])
        if plan.claim != 1.0:
            value = _scaled(value, (plan.claim, plan.claim_lo))
    return _plus(value, get(work, _SECOND, i)) if plan.at_maturity or plan.guaranteed else value


@inlined
def _rounded(value: Bounded, work: Work, i: int) -> Lanes:
    known = get(work, ENTRY, i)[2] + get(work, _END, i)[0] + abs(value[0]) < math.inf
    return choose(known & (value[2] <= _MOST_ERROR * abs(value[0])), value[0], NAN)


@stage
def _premium_dates(
    grid: Grid, plan: Plan, paying: Floats, duration: Floats, start: int, size: int, work: Work
) -> None:
    for i in range(0, size, WIDTH):
        end, years = get(work, _END, i), fetch(duration, start + i)
        until = get(work, _WAIT, i) if plan.yearly else end
        if plan.limited:
            until = _dated(grid, plan, fetch(paying, start + i))
        elapsed = _dated(grid, plan, years)
        good = (until[2] == 0.0) & (until[0] > 0.0) & (elapsed[2] == 0.0) & (years < math.inf)
        last = choose(_before(end, until), NAN, choose(_before(end, elapsed), NAN, end[0]))
        put(work, _END, i, (choose(good, last, NAN), end[1], end[2]))
        put(work, _PAYING, i, until)
        put(work, _ELAPSED, i, elapsed)


@stage
def _reserves(
    grid: Grid, plan: Plan, D: Column, N: Column, paid: Column, within: bool, size: int, work: Work
) -> None:
    """Replace the premiums in `_RESULT` by the reserves."""
    whole = grid.per_period > 0
    for i in range(0, size, WIDTH):
        elapsed, first, until = get(work, _ELAPSED, i), get(work, _START, i), get(work, _PAYING, i)
        put(work, _START, i, _either(_before(first, elapsed), elapsed, first))
        put(work, _FULL, i, _either(_before(until, elapsed), until, elapsed))
    if plan.yearly or plan.on_death:
        read(grid, paid, _START, whole, within, _FIRST, size, work)
    read(grid, N, _FULL, whole, within, _BENEFITS, size, work)
    read(grid, D, _ELAPSED, whole, within, _FULL, size, work)
    for i in range(0, size, WIDTH):
        rate, elapsed = get(work, _RESULT, i), get(work, _ELAPSED, i)
        annuity = _minus(get(work, _BENEFITS, i), get(work, _PREMIUMS, i))
        income = _scaled(annuity, (rate[0], rate[1]))
        income = income[0], income[1], fma(abs(annuity[0]), rate[2], income[2])
        value = _over(_minus(_benefits(plan, get(work, _START, i), work, i), income), get(work, _FULL, i))
        zero = abs(rate[0]) * 0.0
        value = _either(_same(elapsed, get(work, _END, i)), (zero + plan.at_maturity, zero, zero), value)
        put(work, _RESULT, i, _either(elapsed[0] == 0.0, (zero, zero, zero), value))


_COLUMN = types.NamedTuple((OUTPUT, REAL), Column)
_GRID, _PLAN = (types.NamedUniTuple(REAL, len(kind._fields), kind) for kind in (Grid, Plan))


@kernel(_GRID, _PLAN, _COLUMN, _COLUMN, _COLUMN, INPUT, INPUT, INPUT, INPUT, INPUT, INPUT, OUTPUT)
def evaluate(
    grid: Grid,
    plan: Plan,
    D: Column,
    N: Column,
    paid: Column,
    age: Floats,
    age_lo: Floats,
    term: Floats,
    deferral: Floats,
    period: Floats,
    duration: Floats,
    out: Floats,
) -> None:
    """`paid` is the benefit's column, N or M. `period` is that of the premiums, or of the guarantee."""
    room = np.zeros(3 * _SLOTS * BATCH + WIDTH)
    # Lanes that straddle two lines of the cache take twice as long.
    work = room[-(np.int64(room.ctypes.data) // 8) % WIDTH :], np.empty(BATCH, np.int64)
    whole = grid.per_period > 0
    for start in range(0, out.size, BATCH):
        size = min(BATCH, out.size - start)
        within = enter(grid, age, age_lo, start, size, work)
        broken = _schedule(grid, plan, term, deferral, start, size, work) and plan.result == VALUE
        if plan.guaranteed:
            read(grid, D, _WAIT, whole, within, _SECOND, size, work)
            _guarantee(grid, plan, period, start, size, work)
        if plan.at_maturity or broken:
            read(grid, D, _END, whole, within, _SECOND, size, work)
        if plan.yearly or plan.on_death:
            read(grid, paid, _END, whole, within, _LAST, size, work)
        if broken:
            _finish_term(grid, plan, D, term, start, size, work)
        if plan.yearly or plan.on_death:
            read(grid, paid, _START, whole, within, _FIRST, size, work)
        read(grid, D if plan.result == VALUE else N, _NOW, np.True_, within, _RESULT, size, work)
        if plan.result != VALUE:
            _premium_dates(grid, plan, period, duration, start, size, work)
            read(grid, N, _PAYING, whole, within, _PREMIUMS, size, work)
        for i in range(0, size, WIDTH):
            base = get(work, _RESULT, i)
            if plan.result != VALUE:
                base = _minus(base, get(work, _PREMIUMS, i))
            value = _over(_benefits(plan, get(work, _START, i), work, i), base)
            if plan.result == RESERVE:
                put(work, _RESULT, i, value)
            else:
                store(out, start + i, _rounded(value, work, i))
        if plan.result == RESERVE:
            _reserves(grid, plan, D, N, paid, within, size, work)
            for i in range(0, size, WIDTH):
                store(out, start + i, _rounded(get(work, _RESULT, i), work, i))
