"""Reading commutation columns at real ages, for a batch of policies; see `verify.fast.commutation`.

A batch is worked on in stages, which pass their results in `work`. Each of its slots holds three rows: for
a value, the two parts of a pair and a bound of its error; for a time, a pair that counts cells.
"""

from typing import TypeAlias

from verify.fast.commutation import LINE, Column, Grid
from verify.fast.constants import Floats, Pair, Wholes
from verify.fast.kernels import pairs
from verify.fast.kernels.bounded import (
    NAN,
    Bounded,
    split,
)
from verify.fast.kernels.compiling import constants_of, inlined, stage
from verify.fast.kernels.lane_memory import fetch, gather_row, keep_run, recall_run, store
from verify.fast.kernels.lanes import WIDTH, Lanes, any_lane, choose, floor, fma
from verify.fast.kernels.pairs import as_whole

Work: TypeAlias = tuple[Floats, Wholes]
"""The slots, and room for places in a column."""

BATCH = 256

ENTRY, LATER, ROW, FIRST_FREE = constants_of(range(4))
"""The slots of the age at entry and of the last one read between dates, each as the share of its cell (a
pair) and the cell; and of the select row: the cell at which it ends, and the place of its cell 0."""


@inlined
def get(work: Work, slot: int, i: int) -> Bounded:
    return recall_run(work[0], 3 * (slot * BATCH + i))


@inlined
def put(work: Work, slot: int, i: int, value: Bounded) -> None:
    keep_run(work[0], 3 * (slot * BATCH + i), value)


@stage
def enter(grid: Grid, age: Floats, age_lo: Floats, start: int, size: int, work: Work) -> bool:
    """Find the cell of each age, or NaN. Tell whether any age lies beyond the start of its cell."""
    within = False
    lowest, highest = (0.0, grid.entries * grid.per_year) if grid.entries else (grid.first, grid.last)
    for i in range(0, size, WIDTH):
        x = fetch(age, start + i), fetch(age_lo, start + i)
        share, share_lo, cell = split(pairs.times(x, grid.per_year))
        cell = choose((cell >= lowest) & (cell < highest), cell, NAN)
        within |= any_lane(share > 0.0)
        put(work, ENTRY, i, (share, share_lo, cell))
        if grid.entries:
            row = floor((cell + 0.5) * (1 / grid.per_year))
            put(
                work,
                ROW,
                i,
                (fma(row, grid.per_year, grid.select), row * (grid.select - grid.per_year), cell),
            )
    return within


@inlined
def _step(coefficient: Pair, share: Pair, rest: Pair) -> Pair:
    product, error = pairs.exact_product(share[0], rest[0])
    hi, lo = pairs.exact_sum(coefficient[0], product)
    return hi, lo + (fma(share[0], rest[1], fma(share[1], rest[0], error)) + coefficient[1])


@inlined
def _on_curve(floats: Floats, places: Wholes, i: int, share: Pair) -> Bounded:
    r = share[0]
    c9, c10, c11, error = gather_row(floats, places, i, 12)
    c5, c6, c7, c8 = gather_row(floats, places, i, 8)
    c2, c2_lo, c3, c4 = gather_row(floats, places, i, 4)
    c0, c0_lo, c1, c1_lo = gather_row(floats, places, i, 0)
    square = r * r
    odd = fma(fma(fma(fma(c11, square, c9), square, c7), square, c5), square, c3)
    even = fma(fma(fma(c10, square, c8), square, c6), square, c4)
    hi, lo = pairs.exact_sum(c2, fma(even, r, odd) * r)
    value = _step((c0, c0_lo), share, _step((c1, c1_lo), share, (hi, lo + c2_lo)))
    return (*pairs.ordered_sum(*value), error)


@inlined
def _place(grid: Grid, cell: Lanes, work: Work, i: int) -> None:
    # NaN fails each comparison, and so reads the last cell.
    offset = grid.entries * grid.select - grid.first
    number = choose(cell < grid.last, cell, grid.last) + offset
    if grid.entries:
        merging, shift, _ = get(work, ROW, i)
        number = choose(cell < merging, cell + shift, choose(cell < grid.first, grid.last + offset, number))
    store(work[1], i, as_whole(number * grid.width))


@stage
def read(
    grid: Grid, column: Column, time: int, whole: bool, within: bool, slot: int, size: int, work: Work
) -> None:
    """Put into `slot` the column at the times in the slot `time`, which may be known to be `whole` cells."""
    floats, places, age = column.floats, work[1], ENTRY if whole else LATER
    for i in range(0, size, WIDTH):
        (share, share_lo, cell), (cells, cells_lo, _) = get(work, ENTRY, i), get(work, time, i)
        if not whole:
            share, share_lo, cells = split(pairs.add((share, share_lo), (cells, cells_lo)))
            put(work, LATER, i, (share, share_lo, cells))
        _place(grid, cell + cells, work, i)
    if grid.width != LINE:
        for i in range(0, size, WIDTH):
            put(work, slot, i, _on_curve(floats, places, i, get(work, age, i)[:2]))
        return
    for i in range(0, size, WIDTH):
        hi, lo, slope, slope_lo = gather_row(floats, places, i, 0)
        error = hi * column.noise
        if within or not whole:
            hi, lo = pairs.ordered_sum(*_step((hi, lo), get(work, age, i)[:2], (slope, slope_lo)))
        put(work, slot, i, (hi, lo, error))
