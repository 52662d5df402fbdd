"""Time and memory of auditing a file of policies up to its text report, beside only reading it."""

import sys
import tempfile
from pathlib import Path
from subprocess import check_output

import numpy as np
from tabulate import tabulate

from references.basis import Basis
from verify import fast

LAW, INTEREST, SLIPS = "makeham:A=0.00022,B=2.7e-6,c=1.124", "3%", 100
MEASURED = """
import contextlib, io, resource, sys, time
from verify.cli import run
from verify.tables.read import read_tables
report = io.StringIO()
with contextlib.redirect_stdout(report):
    {}
print(time.process_time(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, report.getvalue())
"""
AUDIT = f"run(['audit', sys.argv[1], '--law', '{LAW}', '--interest', '{INTEREST}'])"
READ = "(table,) = read_tables(sys.argv[1]); [table.floats(j) for j in range(2, 9)]"


def write_policies(path, count, is_real):
    """Endowments in force: at whole ages to the cent, or at real ages as a model's unrounded output."""
    draw, basis = np.random.default_rng(1), Basis(LAW, INTEREST)
    age = draw.uniform(20, 70, count).round(4) if is_real else draw.integers(20, 70, count)
    term, amount = draw.integers(10, 41, count), 1000 * draw.integers(1, 500, count)
    duration = draw.integers(0, term)
    annuity = fast.annuity(basis, age + duration, term - duration)
    premium = amount * fast.premium(basis, age, term)
    reserve = amount * fast.reserve(basis, age, duration, term)
    premium[draw.choice(count, SLIPS, replace=False)] += 9
    values = "{!r},{!r},{!r}" if is_real else "{:.6f},{:.2f},{:.2f}"
    columns = draw.choice(["M", "F"], count), age, term, duration, amount, annuity, premium, reserve
    with path.open("w") as file:
        file.write("policy,sex,age,term,duration,sum assured,annuity,premium,reserve\n")
        for start in range(0, count, 10_000):
            rows = zip(*(column[start : start + 10_000].tolist() for column in columns), strict=True)
            line = "P{},{},{},{},{},{}," + values + "\n"
            file.writelines(line.format(number, *row) for number, row in enumerate(rows, start))


def measured(statement, path):
    """CPU seconds, peak megabytes and the report."""
    seconds, peak, *report = check_output([sys.executable, "-c", MEASURED.format(statement), path]).split()
    return float(seconds), int(peak) / (2**20 if sys.platform == "darwin" else 2**10), b" ".join(report)


def main():
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "policies.csv")
        for count in 10_000, 1_000_000:
            for is_real in False, True:
                write_policies(path, count, is_real)
                seconds, megabytes, report = measured(AUDIT, path)
                assert f"{3 * count - SLIPS:,} ok, {SLIPS} wrong".encode() in report, report
                kind = "real ages, unrounded" if is_real else "whole ages, rounded"
                rows.append([f"{count:,}", kind, seconds, megabytes, seconds / measured(READ, path)[0]])
    print(tabulate(rows, ["policies", "", "CPU s", "MB", "times the reading"], floatfmt=".1f"))


if __name__ == "__main__":
    main()
