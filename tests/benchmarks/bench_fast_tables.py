"""A million policies on a life table, beside a look-up in NumPy commutation columns and pyliferisk."""

import math
import tracemalloc
from functools import partial
from itertools import count
from unittest import mock

import numpy as np
from measuring import seconds, threads, worst_ulp
from tabulate import tabulate

from references import Basis, LifeTable, Makeham, SelectTable
from verify import certify, fast
from verify.fast import joint_lives, look_ups

POLICIES, TURNS, SAMPLE, SLOW_SAMPLE, INTEREST = 1_000_000, 9, 30, 300, 0.04
LAW = Makeham("0.00022", "2.7e-6", "1.124")
RATES = np.append(fast.death_probability(Basis(LAW), np.arange(120)), 1)


def printed(rates):
    return [f"{q:.6f}" for q in rates]


TABLE = LifeTable(printed(RATES))
SELECT = SelectTable({x: printed(RATES[x : x + 25] * np.linspace(0.5, 1, 25)) for x in range(96)}, TABLE)
LAWS = {"table": TABLE, "select table": SELECT, "Makeham": LAW}

random = np.random.default_rng(1)
WHOLE = {"age": random.integers(20, 80, POLICIES), "term": random.integers(1, 41, POLICIES)}
REAL = {"age": random.uniform(20, 80, POLICIES), "term": random.uniform(1, 40, POLICIES)}
MIXED, DURATION = {**REAL, "term": WHOLE["term"]}, {"duration": random.integers(0, WHOLE["term"])}
COUPLES = {"ages": np.array([REAL["age"], REAL["age"][::-1]]), "term": REAL["term"]}
CASES = {
    "Yearly annuity, whole ages": ("annuity", WHOLE, 1),
    "Monthly annuity, real ages": ("annuity", REAL, 12),
    "Yearly assurance, whole ages": ("assurance", WHOLE, 1),
    "Yearly premium, whole ages": ("premium", WHOLE, 1),
    "Yearly reserve, whole ages": ("reserve", {**WHOLE, **DURATION}, 1),
    "Monthly assurance, real ages": ("assurance", MIXED, 12),
    "Monthly premium, real ages": ("premium", MIXED, 12),
    "Monthly reserve, real ages": ("reserve", {**MIXED, **DURATION}, 12),
    "Continuous annuity, real ages": ("annuity", REAL, math.inf),
}
_calls = count()


def value(law, name, arguments, frequency, size=POLICIES):
    """At a rate of interest that is new each time, so that the columns are built anew."""
    basis = Basis(law, INTEREST + next(_calls) * 1e-9)
    some = {key: list(a[:, :size]) if a.ndim == 2 else a[:size] for key, a in arguments.items()}
    return getattr(fast, name)(basis, **some, frequency=frequency)


def by_numpy():
    D = np.append(np.cumprod(np.append(1, (1 - RATES[:-1]) / (1 + INTEREST))), 0)
    N, x, n = np.cumsum(D[::-1])[::-1], WHOLE["age"], WHOLE["term"]
    return (N[x] - N[x + n]) / D[x]


def by_pyliferisk(size):
    import pyliferisk

    table = pyliferisk.Actuarial(qx=(1000 * RATES).tolist(), lx=[], i=INTEREST)
    policies = zip(WHOLE["age"][:size].tolist(), WHOLE["term"][:size].tolist(), strict=True)
    return [pyliferisk.aaxn(table, x, n) for x, n in policies]


def worst_error(law, name, arguments, frequency):
    basis = Basis(law, INTEREST)
    policies = [{key: a[j].item() for key, a in arguments.items()} for j in range(SAMPLE)]
    true = [getattr(certify, name)(basis, **policy, frequency=frequency).lower for policy in policies]
    return worst_ulp(getattr(fast, name)(basis, **arguments, frequency=frequency)[:SAMPLE], true)


def one_life():
    """All are timed by turns, so that a busy moment does not favour any."""
    jobs = {(case, law): partial(value, LAWS[law], *CASES[case]) for case in CASES for law in LAWS}
    jobs["NumPy"] = by_numpy
    turns = [{key: seconds(job) for key, job in jobs.items()} for _ in range(TURNS)]
    least = {key: min(turn[key] for turn in turns) for key in jobs}
    unit = least["NumPy"]
    rows = [
        [
            case,
            *(least[case, law] / unit for law in LAWS),
            max(worst_error(law, *CASES[case]) for law in LAWS.values()),
        ]
        for case in CASES
    ]
    print(tabulate(rows, ("times the NumPy look-up", *LAWS, f"worst ulp of {3 * SAMPLE}"), floatfmt=".1f"))
    print(f"\nThe NumPy look-up takes {unit / POLICIES * 1e9:.1f} ns a policy.")
    try:
        took = seconds(by_pyliferisk, POLICIES // 20, rounds=5) * 20
        print(f"pyliferisk takes {took / unit:.0f} times as long.")
    except ModuleNotFoundError as missing:
        print(f"pyliferisk is skipped: {missing}")


def against_the_general_sums():
    rows = []
    for case, *job in (
        ("Continuous annuity", "annuity", REAL, math.inf),
        ("Continuous assurance", "assurance", REAL, math.inf),
        ("Two lives, yearly annuity", "joint_annuity", COUPLES, 1),
        ("Two lives, monthly annuity", "joint_annuity", COUPLES, 12),
        ("Two lives, continuous assurance", "joint_assurance", COUPLES, math.inf),
    ):
        quick = seconds(value, TABLE, *job, POLICIES // 4, rounds=3) / (POLICIES // 4)
        with (
            mock.patch.object(look_ups, "columns_of", return_value=None),
            mock.patch.object(joint_lives, "by_tables", return_value=None),
        ):
            slow = seconds(value, TABLE, *job, SLOW_SAMPLE, rounds=2) / SLOW_SAMPLE
        rows.append([case, quick * 1e9, slow * 1e9, slow / quick])
    print(
        tabulate(
            rows, ("on a table, real ages", "ns a policy", "by the general sums", "ratio"), floatfmt=",.0f"
        )
    )


def spare_megabytes(size):
    """The peak of memory beyond the inputs and the output."""
    tracemalloc.start()
    output = value(SELECT, *CASES["Monthly reserve, real ages"], size).nbytes
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return (peak - output) / 1e6


if __name__ == "__main__":
    with threads(1):
        one_life()
        print()
        against_the_general_sums()
        print()
        for size in (POLICIES // 10, POLICIES):
            print(
                f"Memory beyond inputs and output, {size:,} select reserves: {spare_megabytes(size):.1f} MB"
            )
