"""`fast.makeham_annuity` on random bases, beside SciPy and GSL; and the time to a first result."""

import subprocess
import sys
import time

import numpy as np
import peers
from measuring import seconds, threads, worst_ulp
from tabulate import tabulate

from verify import certify, fast

POINTS = 200_000
CHECKED = 5_000
POINTS_FOR_THREADS = 4_000_000
PEERS = {
    "SciPy gammaincc and a recurrence": peers.scipy_gammaincc,
    "GSL gamma_inc": peers.gsl_gamma_inc,
    "SciPy hyperu": peers.scipy_hyperu,
}


def bases(size):
    random = np.random.default_rng(1)
    return (
        random.uniform(0, 0.006, size),
        10 ** random.uniform(-6, -3.5, size),
        random.uniform(1.07, 1.13, size),
        np.log1p(random.uniform(0, 0.12, size)),
        random.uniform(0, 110, size),
    )


def beside_peers():
    arguments = bases(POINTS)
    true = [
        certify.makeham_annuity(*point, digits=25).lower
        for point in np.transpose(arguments)[:CHECKED].tolist()
    ]
    rows = []
    for name, function in {"verify.fast": fast.makeham_annuity, **PEERS}.items():
        try:
            with np.errstate(all="ignore"), threads(1):
                values = function(*arguments)
                cost = seconds(function, *arguments, rounds=3 if rows else 100) / POINTS * 1e9
        except ModuleNotFoundError as missing:
            print(f"{name} is skipped: {missing}")
            continue
        ratio = cost / rows[0][1] if rows else 1
        rows.append(
            (name, cost, ratio, worst_ulp(values[:CHECKED], true), np.count_nonzero(~np.isfinite(values)))
        )
    headers = ("one thread", "ns a value", "times ours", f"worst ulp of {CHECKED:,}", "not finite")
    print(tabulate(rows, headers, floatfmt=("", ".1f", ".1f", ".2g")))
    print(f"\nAgainst the fastest peer: {min(row[2] for row in rows[1:]):.1f} times")


def on_two_threads():
    for size in (POINTS, POINTS_FOR_THREADS):
        arguments, times = bases(size), {1: [], 2: []}
        # By turns, so that a busy spell of a shared machine falls on both.
        for count in (1, 2) * (40_000_000 // size):
            with threads(count):
                times[count].append(
                    seconds(fast.makeham_annuity, *arguments, rounds=1, clock=time.perf_counter)
                )
        best, usual = (pick(times[1]) / pick(times[2]) for pick in (min, np.median))
        print(
            f"Two threads against one, {size:,} values: {best:.2f} times by least time, "
            f"{usual:.2f} by the median"
        )


def first_result():
    script = "from verify import fast; fast.makeham_annuity(0.00022, 2.7e-6, 1.124, 0.05, 65)"
    command = [sys.executable, "-c", script]
    took = seconds(lambda: subprocess.run(command, check=True), rounds=3, clock=time.perf_counter)
    print(f"Start, import and first call with a warm cache: {took:.2f} s")


if __name__ == "__main__":
    beside_peers()
    on_two_threads()
    first_result()
