"""Time and memory of reading a file of policies, by its size, beside Python's own `csv` module."""

import random
import sys
import tempfile
from pathlib import Path
from subprocess import check_output

from tabulate import tabulate

MEASURED = """
import csv, resource, sys, time
from verify.tables.ages import read_ages
from verify.tables.read import read_tables
import numpy
start = time.process_time()
{}
print(time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""
OURS = "(table,) = read_tables(sys.argv[1]); read_ages(table); [table.floats(j) for j in range(2, 8)]"
PLAIN = "[[float(text) for text in row[2:]] for row in list(csv.reader(open(sys.argv[1])))[1:]]"


def write_policies(path, count):
    draw = random.Random(1)
    with path.open("w") as file:
        file.write("policy,sex,age,term,duration,sum assured,premium,reserve\n")
        for number in range(count):
            whole = [
                draw.randint(20, 70),
                draw.randint(10, 40),
                draw.randint(0, 9),
                1000 * draw.randint(1, 500),
            ]
            amounts = [5_000 * draw.random(), 200_000 * draw.random()]
            file.write(",".join(map(str, [f"P{number}", draw.choice("MF"), *whole, *amounts])) + "\n")


def measured(statement, path):
    """CPU seconds and peak megabytes."""
    seconds, peak = check_output([sys.executable, "-c", MEASURED.format(statement), path]).split()
    return float(seconds), int(peak) / (2**20 if sys.platform == "darwin" else 2**10)


def main():
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "policies.csv")
        for count in 10_000, 100_000, 1_000_000:
            write_policies(path, count)
            ours, plain = measured(OURS, path), measured(PLAIN, path)
            rows.append([f"{count:,}", *ours, ours[0] / plain[0], ours[1] / plain[1]])
    print(
        tabulate(rows, ["policies", "CPU s", "MB", "times csv's time", "times csv's memory"], floatfmt=".1f")
    )


if __name__ == "__main__":
    main()
