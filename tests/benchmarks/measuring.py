"""What the benchmarks of the float twins share."""

import math
import os
import time
from fractions import Fraction
from unittest import mock


def seconds(function, *arguments, rounds=1, clock=time.process_time):
    """The least time of so many calls; by default, CPU time."""
    times = []
    for _ in range(rounds):
        start = clock()
        function(*arguments)
        times.append(clock() - start)
    return min(times)


def threads(count):
    """A context in which the twins use so many threads."""
    return mock.patch.dict(os.environ, NUMBA_NUM_THREADS=str(count))


def worst_ulp(values, true):
    """The largest error of the finite values, against Decimals."""
    pairs = [(float(value), exact) for value, exact in zip(values, true, strict=True) if math.isfinite(value)]
    return max(float(abs(Fraction(value) - Fraction(exact))) / math.ulp(exact) for value, exact in pairs)
