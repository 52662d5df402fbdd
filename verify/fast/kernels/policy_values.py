"""Values, premiums and reserves from commutation columns, at a few nanoseconds a policy.

Each number carries a bound of its error. A result is given only if that is at most 2^-54 of it, so that it
lies within one ulp when rounded. Any other is NaN, as is that of a policy whose terms are bad or unusual;
the caller leaves those to the general sums.
"""

import math

import numpy as np
from numba import types

from verify.fast.commutation import MOST_ERROR, Column, Grid
from verify.fast.constants import Floats
from verify.fast.kernels import pairs
from verify.fast.kernels.bounded import (
    NAN,
    Bounded,
    checked_time,
    either,
    minus,
    over,
    periods,
    plus,
    quick_sum,
    scaled,
)
from verify.fast.kernels.cell_reads import (
    BATCH,
    ENTRY,
    FIRST_FREE,
    LATER,
    Work,
    enter,
    get,
    put,
    read,
)
from verify.fast.kernels.compiling import INPUT, OUTPUT, REAL, constants_of, inlined, kernel, stage
from verify.fast.kernels.lane_memory import fetch, store
from verify.fast.kernels.lanes import WIDTH, Lanes, any_lane, choose, fma
from verify.fast.look_ups import PLAIN_RESERVE, RESERVE, VALUE, Plan

# The slots of times: entry, the end of the deferral, the first date of the benefit and its last, a term's end
# between dates, the end of the premiums, and the date of the reserve.
_NOW, _WAIT, _START, _END, _FULL, _PAYING, _ELAPSED = constants_of(range(FIRST_FREE, FIRST_FREE + 7))
# The benefit's column at its two ends, and what it pays for certain: at maturity, or under a guarantee.
_FROM, _UNTIL, _LUMP = constants_of(range(_ELAPSED + 1, _ELAPSED + 4))
_D_NOW, _D_THEN, _N_THEN, _N_PAID_UP, _RESULT, _SLOTS = constants_of(range(_LUMP + 1, _LUMP + 7))
_YES, _NO = constants_of([True, False])


@inlined
def _before(a: Bounded, b: Bounded) -> Lanes:
    """Whether time a is the earlier."""
    return (a[0] - b[0]) + (a[1] - b[1]) < 0.0


@inlined
def _same(a: Bounded, b: Bounded) -> Lanes:
    return (a[0] == b[0]) & (a[1] == b[1])


@inlined
def _dated(grid: Grid, plan: Plan, time: Lanes) -> Bounded:
    """A time in cells, as a pair. For payments at intervals: the last date by then, 0, and what is left."""
    time = checked_time(time)
    if not grid.per_period:
        return (*pairs.exact_product(time, grid.per_year), time * 0.0)
    count, left = periods(time, plan.per_year, plan.slack)
    return count * grid.per_period, time * 0.0, left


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
    """Add the cover from the last date, at which D is in `_LUMP`, to the end of the term."""
    for i in range(0, size, WIDTH):
        cells = pairs.plus(pairs.exact_product(fetch(term, start + i), grid.per_year), get(work, _WAIT, i)[0])
        put(work, _FULL, i, either(get(work, _END, i)[2] > 0.0, (*cells, cells[1]), get(work, _NOW, i)))
    read(grid, D, _FULL, _NO, _YES, _FROM, size, work)
    force, discount = (plan.force, plan.force_lo), (plan.discount, plan.discount_lo)
    for i in range(0, size, WIDTH):
        (end, _, left), full = get(work, _END, i), get(work, _FULL, i)
        alive, passed = get(work, _FROM, i), get(work, LATER, i)[2]
        before, value = get(work, _LUMP, i), get(work, _UNTIL, i)
        if plan.on_death:
            dying = minus(before, scaled(alive, pairs.exp(pairs.times(force, passed - end))))
            value = minus(value, scaled(dying, discount))
        if plan.at_maturity:
            rest = pairs.exp(pairs.multiply(force, pairs.plus((-full[0], -full[1]), passed)))
            put(work, _LUMP, i, either(left > 0.0, scaled(alive, rest), before))
        put(work, _UNTIL, i, either(left > 0.0, value, get(work, _UNTIL, i)))


@stage
def _guarantee(grid: Grid, plan: Plan, period: Floats, start: int, size: int, work: Work) -> None:
    """Put off the payments for life, and put into `_LUMP` those certain, given D at `_WAIT` there."""
    force, unit = (plan.force, plan.force_lo), (plan.perpetuity, plan.perpetuity_lo)
    for i in range(0, size, WIDTH):
        years, first, end = fetch(period, start + i), get(work, _START, i), get(work, _END, i)
        until = plus(first, _paid_until(grid, plan, _dated(grid, plan, years)))
        until = either(_before(end, until), end, until)
        length = minus(until, first)
        certain = length[0], length[1]
        if plan.force:
            certain = pairs.negative(pairs.expm1(pairs.multiply(pairs.negative(certain), force)))
        certain = pairs.multiply(certain, unit)
        certain = choose((years >= 0.0) & (years <= plan.most_guarantee), certain[0], NAN), certain[1]
        put(work, _START, i, until)
        put(work, _LUMP, i, scaled(get(work, _LUMP, i), certain))


@inlined
def _benefits(plan: Plan, start: Bounded, work: Work, i: int) -> Bounded:
    """The value, times D, of the benefits from `start` on. Their column at that time is in `_FROM`."""
    value = start[0] * 0.0, start[0] * 0.0, start[0] * 0.0
    if plan.yearly or plan.on_death:
        end, value = get(work, _END, i), minus(get(work, _FROM, i), get(work, _UNTIL, i))
        value = value[0], value[1], choose(_same(start, end) & (end[2] == 0.0), 0.0, value[2])
        if plan.claim != 1.0:
            value = scaled(value, (plan.claim, plan.claim_lo))
    return plus(value, get(work, _LUMP, i)) if plan.at_maturity or plan.guaranteed else value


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
        put(work, _START, i, either(_before(first, elapsed), elapsed, first))
        put(work, _PAYING, i, either(_before(until, elapsed), until, elapsed))
    if plan.yearly or plan.on_death:
        read(grid, paid, _START, whole, within, _FROM, size, work)
    read(grid, N, _PAYING, whole, within, _N_THEN, size, work)
    read(grid, D, _ELAPSED, whole, within, _D_THEN, size, work)
    for i in range(0, size, WIDTH):
        rate, elapsed = get(work, _RESULT, i), get(work, _ELAPSED, i)
        annuity = minus(get(work, _N_THEN, i), get(work, _N_PAID_UP, i))
        income = scaled(annuity, (rate[0], rate[1]))
        income = income[0], income[1], fma(abs(annuity[0]), rate[2], income[2])
        value = over(minus(_benefits(plan, get(work, _START, i), work, i), income), get(work, _D_THEN, i))
        zero = abs(rate[0]) * 0.0
        value = either(_same(elapsed, get(work, _END, i)), (zero + plan.at_maturity, zero, zero), value)
        put(work, _RESULT, i, either(elapsed[0] == 0.0, (zero, zero, zero), value))


@stage
def _plain_reserves(grid: Grid, D: Column, N: Column, within: bool, size: int, work: Work) -> None:
    """Put 1 - a(x + t, n - t) / a(x, n) into `_RESULT`: five readings, where `_reserves` takes eight."""
    whole = grid.per_period > 0
    read(grid, N, _END, whole, within, _UNTIL, size, work)
    read(grid, N, _NOW, _YES, within, _FROM, size, work)
    read(grid, D, _NOW, _YES, within, _D_NOW, size, work)
    read(grid, N, _ELAPSED, whole, within, _N_THEN, size, work)
    read(grid, D, _ELAPSED, whole, within, _D_THEN, size, work)
    for i in range(0, size, WIDTH):
        last, elapsed = get(work, _UNTIL, i), get(work, _ELAPSED, i)
        at_entry = over(minus(get(work, _FROM, i), last), get(work, _D_NOW, i))
        now = over(minus(get(work, _N_THEN, i), last), get(work, _D_THEN, i))
        zero = at_entry[0] * 0.0
        value = either(
            _same(elapsed, get(work, _END, i)), (zero + 1.0, zero, zero), over(minus(at_entry, now), at_entry)
        )
        put(work, _RESULT, i, either(elapsed[0] == 0.0, (zero, zero, zero), value))


@stage
def _hand_over(out: Floats, start: int, size: int, work: Work) -> None:
    for i in range(0, size, WIDTH):
        value = get(work, _RESULT, i)
        known = get(work, ENTRY, i)[2] + get(work, _END, i)[0] + abs(value[0]) < math.inf
        store(out, start + i, choose(known & (value[2] <= MOST_ERROR * abs(value[0])), value[0], NAN))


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
        if plan.result != VALUE:
            _premium_dates(grid, plan, period, duration, start, size, work)
        if plan.result == PLAIN_RESERVE:
            _plain_reserves(grid, D, N, within, size, work)
            _hand_over(out, start, size, work)
            continue
        if plan.guaranteed:
            read(grid, D, _WAIT, whole, within, _LUMP, size, work)
            _guarantee(grid, plan, period, start, size, work)
        if plan.at_maturity or broken:
            read(grid, D, _END, whole, within, _LUMP, size, work)
        if plan.yearly or plan.on_death:
            read(grid, paid, _END, whole, within, _UNTIL, size, work)
        if broken:
            _finish_term(grid, plan, D, term, start, size, work)
        if plan.yearly or plan.on_death:
            read(grid, paid, _START, whole, within, _FROM, size, work)
        read(grid, D if plan.result == VALUE else N, _NOW, _YES, within, _RESULT, size, work)
        if plan.result != VALUE:
            read(grid, N, _PAYING, whole, within, _N_PAID_UP, size, work)
        for i in range(0, size, WIDTH):
            base = get(work, _RESULT, i)
            if plan.result != VALUE:
                base = minus(base, get(work, _N_PAID_UP, i))
            put(work, _RESULT, i, over(_benefits(plan, get(work, _START, i), work, i), base))
        if plan.result == RESERVE:
            _reserves(grid, plan, D, N, paid, within, size, work)
        _hand_over(out, start, size, work)
