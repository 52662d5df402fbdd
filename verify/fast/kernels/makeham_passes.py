"""The loops of Makeham's continuous annuity.

A first pass finds lam and k and sums the series for every element. Those with a large lam are then sorted
by the depth of continued fraction that they need, and a second pass overwrites them. No result depends on
its neighbours.
"""

import numpy as np

from verify.fast.constants import Floats, Wholes
from verify.fast.kernels import makeham_formulas as formulas
from verify.fast.kernels.compiling import INPUT, OUTPUT, inlined, kernel
from verify.fast.kernels.lane_memory import gather, keep, load, load_wide, prefetch, recall, scatter, store
from verify.fast.kernels.lanes import WIDE, WIDTH, bits_of
from verify.fast.kernels.makeham_formulas import SWITCH

# A batch's rows of work fit the first cache, and a block's second pass the second.
_BLOCK, _BATCH, _ROWS = 2048, 128, 14
_LOG_C, _LOG_C_LO, _K, _STEPS, _E, _E_LO, _DIVISOR, _DIVISOR_LO, _FORCE, _LAM, _LAM_LO = range(11)
_HI, _LO, _TAIL = range(11, _ROWS)  # whatever one stage hands to the next

# Elements are classed by the exponent of lam and the first bit after it. The depth for the least lam of
# a class leaves less than u of the fraction out, for every k within the limits.
_CLASS_SHIFT = 51
_FIRST_CLASS = int(np.float64(SWITCH).view(np.int64)) >> _CLASS_SHIFT
CLASS_STARTS = (np.arange(_FIRST_CLASS, _FIRST_CLASS + 16) << _CLASS_SHIFT).view(np.float64)
DEPTHS = np.ceil(41 / CLASS_STARTS + 20 / np.sqrt(CLASS_STARTS) + 3.5)
_CLASSES = len(DEPTHS)


@inlined
def _series_pass(inputs: tuple[Floats, ...], out: Floats, start: int, work: Floats, kept: Floats) -> None:
    """One batch by the series. What the fraction needs goes into `kept`.

    Each stage is a loop of its own, short enough for the processor to overlap its rounds.
    """
    A, B, c, delta, x = inputs
    stop = min(_BATCH, out.size - start)
    for i in range(0, stop, WIDTH):
        keep(work, i, (_LOG_C, _LOG_C_LO), formulas.log_of_c(load(c, start + i)))
    for i in range(0, stop, WIDTH):
        log_c = recall(work, i, (_LOG_C, _LOG_C_LO))
        order = formulas.order(load(A, start + i), load(delta, start + i), *log_c)
        keep(work, i, (_K, _STEPS, _E, _E_LO, _DIVISOR, _DIVISOR_LO), order)
    for i in range(0, stop, WIDTH):
        log_c = recall(work, i, (_LOG_C, _LOG_C_LO))
        keep(work, i, (_FORCE, _LO), formulas.rising_force(load(B, start + i), load(x, start + i), *log_c))
    for i in range(0, stop, WIDTH):
        keep(work, i, (_LAM, _LAM_LO), formulas.limit(*recall(work, i, (_FORCE, _LO, _LOG_C, _LOG_C_LO, _K))))
        keep(kept, start % _BLOCK + i, (0, 1, 2, 3), recall(work, i, (_LAM, _K, _LOG_C, _FORCE)))
    for i in range(0, stop, WIDTH):
        keep(work, i, (_HI, _LO), formulas.log_of_lam(*recall(work, i, (_LAM, _LAM_LO))))
    for i in range(0, stop, WIDTH):
        keep(work, i, (_HI, _LO, _TAIL), formulas.power_of_lam(*recall(work, i, (_E, _E_LO, _HI, _LO))))
    for i in range(0, stop, WIDTH):
        keep(work, i, (_HI,), (formulas.pole_free_part(*recall(work, i, (_E, _HI, _LO, _TAIL))),))
    for i in range(0, stop, WIDTH):
        keep(work, i, (_TAIL,), (formulas.alternating_series(*recall(work, i, (_E, _LAM))),))
        prefetch((A, B, c, delta, x, out), start + _BATCH + i)  # the longest stage has time for it
    for i in range(0, stop, WIDTH):
        reduced = formulas.at_reduced_order(*recall(work, i, (_E, _LAM, _LAM_LO, _HI, _TAIL)))
        keep(work, i, (_HI, _LO), reduced)
    for i in range(0, stop, WIDTH):
        arguments = recall(work, i, (_HI, _LO, _LAM, _LAM_LO, _E, _STEPS, _DIVISOR, _DIVISOR_LO))
        store(out, start + i, formulas.stepped_down(*arguments))


@inlined
def _classify(lam: Floats, size: int, large: Wholes, members: Wholes, counts: Wholes) -> None:
    """List in each row of `members` the places of one class of lam."""
    found = 0
    for i in range(size):
        large[np.uint64(found)] = i
        found += lam[i] >= SWITCH
    for j in range(_CLASSES):
        counts[j] = 0
    for j in range(found):
        place = np.uint64(large[j])
        row = np.uint64(min((bits_of(lam[place]) >> _CLASS_SHIFT) - _FIRST_CLASS, _CLASSES - 1))
        members[row, np.uint64(counts[row])] = place
        counts[row] += 1


@kernel(INPUT, INPUT, INPUT, INPUT, INPUT, OUTPUT)
def annuities(A: Floats, B: Floats, c: Floats, delta: Floats, x: Floats, out: Floats) -> None:
    """The annuities; NaN outside the limits of the formulas."""
    room = min(_BLOCK, out.size) + WIDE
    work, kept = np.empty((_ROWS, _BATCH)), np.empty((4, room))
    lam, k, log_c, force = kept[0], kept[1], kept[2], kept[3]
    large, counts = np.empty(room, np.int64), np.empty(_CLASSES, np.int64)
    members = np.empty((_CLASSES, room), np.int64)
    for start in range(0, out.size, _BLOCK):
        size = min(_BLOCK, out.size - start)
        for batch in range(start, start + size, _BATCH):
            _series_pass((A, B, c, delta, x), out, batch, work, kept)
        _classify(lam, size, large, members, counts)
        for row in range(_CLASSES):
            places, count = members[row], counts[row]
            for j in range(count, count + WIDE):
                places[j] = places[0]  # so that the last lanes have something to do
            for j in range(0, count, WIDE):
                some = load_wide(places, j)
                arguments = gather(lam, some), gather(k, some), gather(log_c, some), gather(force, some)
                scatter(out, some + start, formulas.by_fraction(*arguments, DEPTHS[row]))
