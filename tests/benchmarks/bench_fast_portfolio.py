"""Ten million monthly annuities on one basis, beside a NumPy sum and two actuarial packages."""

import time
import tracemalloc

import numpy as np
from measuring import seconds, threads, worst_ulp
from tabulate import tabulate

from references import Basis, Makeham
from verify import certify, fast

POLICIES = 10_000_000
NUMPY_SAMPLE = 50_000
SAMPLE = 300
A, B, C, INTEREST, PER_YEAR = 0.00022, 2.7e-6, 1.124, 0.05, 12
BASIS = Basis(Makeham(*map(str, (A, B, C))), str(INTEREST))


def ours(ages, terms):
    return fast.annuity(BASIS, ages, terms, frequency=PER_YEAR)


def numpy_sum(ages, terms):
    """Policies by payment times, in blocks that fit the cache, with one exponential for each payment."""
    t = np.arange(np.ceil(terms.max() * PER_YEAR)) / PER_YEAR
    discount, rise = np.exp(-(A + np.log1p(INTEREST)) * t) / PER_YEAR, np.expm1(np.log(C) * t)
    lam, values = B * C**ages / np.log(C), np.empty(ages.size)
    for start in range(0, ages.size, 64):
        block = slice(start, start + 64)
        values[block] = (np.exp(-lam[block, None] * rise) * (t < terms[block, None])) @ discount
    return values


def by_actuarialmath(ages, terms):
    """Yearly sums, and Woolhouse's formula with two terms."""
    from actuarialmath import Makeham, Woolhouse

    monthly = Woolhouse(PER_YEAR, Makeham(A=A, B=B, c=C).set_interest(i=INTEREST))
    return [monthly.temporary_annuity(int(x), t=int(n)) for x, n in zip(ages, terms, strict=True)]


def by_pyliferisk(ages, terms):
    """Commutation columns, and Woolhouse's formula with two terms."""
    import pyliferisk

    x = np.arange(131)
    table = pyliferisk.Actuarial(lx=np.exp(-A * x - B * (C**x - 1) / np.log(C)).tolist(), qx=[], i=INTEREST)
    return [pyliferisk.aaxn(table, int(x), int(n), PER_YEAR) for x, n in zip(ages, terms, strict=True)]


def row(name, function, ages, terms):
    cost = seconds(function, ages, terms, rounds=3) / ages.size * 1e9
    policies = zip(ages[:SAMPLE].tolist(), terms[:SAMPLE].tolist(), strict=True)
    true = [certify.annuity(BASIS, *policy, frequency=PER_YEAR, digits=25).lower for policy in policies]
    return [name, ages.size, cost, worst_ulp(function(ages[:SAMPLE], terms[:SAMPLE]), true)]


def spare_megabytes(ages, terms):
    """The peak of memory beyond the inputs and the output."""
    tracemalloc.start()
    output = ours(ages, terms).nbytes
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return (peak - output) / 1e6


def main():
    random = np.random.default_rng(1)
    ages, terms = random.uniform(20, 80, POLICIES), random.uniform(1, 40, POLICIES)
    with threads(1):
        rows = [row("verify.fast", ours, ages, terms)]
    rows.append(row("NumPy sum", numpy_sum, ages[:NUMPY_SAMPLE], terms[:NUMPY_SAMPLE]))
    for name, function, size in (
        ("actuarialmath", by_actuarialmath, SAMPLE),
        ("pyliferisk", by_pyliferisk, NUMPY_SAMPLE),
    ):
        try:
            rows.append(
                row(f"{name}, whole ages and terms", function, np.floor(ages[:size]), np.floor(terms[:size]))
            )
        except ModuleNotFoundError as missing:
            print(f"{name} is skipped: {missing}")
    headers = ("one thread", "policies", "ns a policy", f"worst ulp of {SAMPLE}", "times ours")
    print(
        tabulate(
            [[*each, each[2] / rows[0][2]] for each in rows],
            headers,
            floatfmt=("", "", ".1f", ".2g", ".0f"),
            intfmt=",",
        )
    )
    default = seconds(ours, ages, terms, rounds=5, clock=time.perf_counter)
    ratio = rows[1][2] * POLICIES / 1e9 / default
    print(f"\nWith the default threads: {default:.3f} s, {ratio:.0f} times NumPy")
    for size in (POLICIES // 10, POLICIES):
        spare = spare_megabytes(ages[:size], terms[:size])
        print(f"Memory beyond inputs and output, {size:,} policies: {spare:.1f} MB")


if __name__ == "__main__":
    main()
