"""Time and memory of `verify audit` as a whole process, by the number of cells."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tabulate import tabulate

LAW = ["--law", "makeham:A=0.00022,B=2.7e-6,c=1.124"]
INTEREST = ["--interest", "5%"]
PLAIN = ["lx", "qx", "dx", "ex", "äx", "Ax", "2Ax", "Dx", "Nx", "Mx"]
WITH_TERMS = [heading.format(n) for n in range(2, 101) for heading in ("äx:{}", "Ax:{}", "A1x:{}", "{}Ex")]
MODES = {"law": LAW + INTEREST, "own l and q": INTEREST, "fit": ["--fit", "makeham"]}


def run(*arguments):
    """The CPU seconds and the peak megabytes of a command."""
    process = subprocess.Popen(
        [sys.executable, "-c", "from verify.cli import main; main()", *map(str, arguments)]
    )
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    assert process.returncode in (0, 1)
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def write_table(path, columns):
    """100 ages, with one slip in every 1,000 cells. Gives the number of slips."""
    gaps = [f"annuity_due(term={n},gap={gap})" for gap in range(7) for n in range(2, 101)]
    headings = [*PLAIN, *WITH_TERMS, *gaps][:columns]
    run("table", *LAW, *INTEREST, "--age", "0..99", "--columns", ",".join(headings), "--out", path)
    header, *rows = path.read_text(encoding="utf-8").splitlines()
    cells = [row.split(",") for row in rows]
    for slip, column in enumerate(range(5, columns, 10)):
        row = cells[slip * 7 % 10]
        row[column] = "1" + row[column]
    path.write_text("\n".join([header, *map(",".join, cells)]), encoding="utf-8")
    return columns // 10


def main():
    rows, before = [], {}
    with tempfile.TemporaryDirectory() as folder:
        table, report = Path(folder, "table.csv"), Path(folder, "report.json")
        for columns in 10, 100, 1000:
            slips = write_table(table, columns)
            for mode, options in MODES.items():
                seconds, megabytes = run("audit", table, *options, "--out", report)
                wrong = json.loads(report.read_text(encoding="utf-8"))["summary"]["wrong"]
                growth = f"{seconds / before[mode]:.1f}" if mode in before else ""
                rows.append([mode, f"{100 * columns:,}", f"{wrong} of {slips}", seconds, growth, megabytes])
                before[mode] = seconds
    headers = ["against", "cells", "slips found", "CPU s", "times the tenth", "MB"]
    print(tabulate(sorted(rows, key=lambda row: list(MODES).index(row[0])), headers, floatfmt=".1f"))


if __name__ == "__main__":
    main()
