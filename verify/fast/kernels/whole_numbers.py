"""A plain look-up, for a function of three whole numbers whose values stand in a box."""

import math

from numba import types

from verify.fast.constants import Floats
from verify.fast.kernels.compiling import INPUT, OUTPUT, REAL, inlined, kernel
from verify.fast.kernels.lane_memory import fetch, gather, store
from verify.fast.kernels.lanes import WIDTH, Lanes, choose, floor, fma
from verify.fast.kernels.pairs import as_whole

_TRIPLE = types.UniTuple(REAL, 3)


@inlined
def _along(number: Lanes, least: float, length: float) -> Lanes:
    return choose(
        (floor(number) == number) & (number >= least) & (number < least + length), number - least, math.nan
    )


@kernel(INPUT, _TRIPLE, _TRIPLE, INPUT, INPUT, INPUT, OUTPUT)
def look_up(
    box: Floats,
    least: tuple[float, ...],
    lengths: tuple[float, ...],
    a: Floats,
    b: Floats,
    c: Floats,
    out: Floats,
) -> None:
    """The flat box ends with a NaN, which any numbers get that are not within it."""
    for i in range(0, out.size, WIDTH):
        place = fma(
            _along(fetch(a, i), least[0], lengths[0]), lengths[1], _along(fetch(b, i), least[1], lengths[1])
        )
        place = fma(place, lengths[2], _along(fetch(c, i), least[2], lengths[2]))
        store(out, i, gather(box, as_whole(choose(place == place, place, box.size - 1.0))))
