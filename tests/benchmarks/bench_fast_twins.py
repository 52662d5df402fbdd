"""Every twin on 10,000 points against its reference, which is timed on a few of them.

The points come from the twin's first region. Name some twins as arguments to time only those.
"""

import sys
from contextlib import suppress
from itertools import islice
from random import Random
from typing import get_type_hints

import numpy as np
from measuring import seconds, threads
from tabulate import tabulate

from references.errors import InputError, PrecisionError
from verify.crosscheck.points import sampled
from verify.quantities import quantities
from verify.quantities.signatures import arguments_of

POINTS = 10_000
DISTINCT = 200
REFERENCE_POINTS = 8
CALLS = 3
TARGET = 100


def calls_on_one_basis(quantity, random):
    """Keyword arguments at many points that differ only in the numbers that broadcast, and their names."""
    region = quantity.regions[0]
    numbers = {name for name, a in arguments_of(quantity.reference).items() if a.kind == "number"}
    # A list that all points share is declared as in the reference.
    exact, broadcast = get_type_hints(quantity.reference), get_type_hints(quantity.twin)
    numbers = {name for name in numbers if broadcast[name] != exact[name]}
    points = sampled(region.domain, DISTINCT, numbers, random)
    calls = [region.arguments(points[0] | {k: v for k, v in p.items() if k in numbers}) for p in points]
    varied = {name for name in numbers if isinstance(calls[0].get(name), float | int | list | tuple)}
    return [calls[0] | {name: call[name] for name in varied} for call in calls], varied


def spread(values):
    """`POINTS` of the values as an array; for lists of ages, one array for each life."""
    if isinstance(values[0], list | tuple):
        return [spread(each) for each in zip(*values, strict=True)]
    return np.resize(np.array(values, float), POINTS)


def reference_times(quantity, calls):
    for call in calls:
        with suppress(InputError, PrecisionError):
            yield seconds(lambda call=call: quantity.reference(**call))


def costs(quantity, random):
    """Seconds a value for the twin and for the reference, on one basis."""
    calls, varied = calls_on_one_basis(quantity, random)
    joined = calls[0] | {name: spread([call[name] for call in calls]) for name in varied}
    assert np.size(quantity.twin(**joined)) == POINTS, quantity.name
    twin = seconds(lambda: quantity.twin(**joined))
    if twin < 0.05:
        twin = seconds(lambda: quantity.twin(**joined), rounds=3)
    return twin / POINTS, np.mean(list(islice(reference_times(quantity, calls), REFERENCE_POINTS)))


def main():
    rows = []
    for name, quantity in quantities().items():
        if quantity.no_twin is None and name in (sys.argv[1:] or [name]):
            with threads(1):
                twin, reference = np.mean([costs(quantity, Random(seed)) for seed in range(CALLS)], axis=0)
            rows.append((name, twin * 1e9, reference * 1e6, reference / twin))
    print(tabulate(rows, ("one thread", "twin, ns", "reference, us", "ratio"), floatfmt=",.0f"))
    missed = [row[0] for row in rows if not row[3] >= TARGET]
    print(f"\nBelow {TARGET} times the reference: {', '.join(missed) or 'none'}")


if __name__ == "__main__":
    main()
