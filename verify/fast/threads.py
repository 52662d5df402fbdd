"""Large arrays are shared out among threads that live for one call.

So there is no pool for a fork to inherit, and calls from several threads share nothing.
"""

import math
import os
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from verify.cores import core_count
from verify.fast.arrays import common_shape, flat_part
from verify.fast.constants import Floats


def thread_count() -> int:
    """NUMBA_NUM_THREADS if it is set, else the number of cores that this process may use."""
    setting = os.environ.get("NUMBA_NUM_THREADS", "").strip()
    if setting.isdecimal() and int(setting) > 0:
        return int(setting)
    return core_count()


def mapped(loop: Callable[..., None], grain: int, **arguments: np.ndarray) -> Floats:
    """The array that `loop(*arguments, out)` fills, given flat chunks of the broadcast arguments.

    `grain` elements are worth a thread. The chunks are equal, of at most four times as many.
    """
    shape = common_shape(**arguments)
    result = np.empty(math.prod(shape))
    threads = min(thread_count(), result.size // grain) if result.size >= 2 * grain else 1
    chunks = threads * (result.size // (4 * grain * threads) + 1)
    chunk = result.size // chunks + 1
    # An iterator over a range hands each start out once, whichever thread asks.
    starts = iter(range(0, result.size, chunk))

    def work() -> None:
        with np.errstate(all="ignore"):
            for start in starts:
                part = slice(start, min(start + chunk, result.size))
                loop(*(flat_part(array, shape, part) for array in arguments.values()), result[part])

    if threads == 1:
        work()
        return result.reshape(shape)
    with ThreadPoolExecutor(threads - 1) as pool:
        running = [pool.submit(work) for _ in range(threads - 1)]
        try:
            work()
        finally:
            deque(starts, maxlen=0)  # after Ctrl-C or an error, leave the others nothing more to do
        for helper in running:
            helper.result()
    return result.reshape(shape)
