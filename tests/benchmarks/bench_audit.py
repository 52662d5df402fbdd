"""Time and memory of `verify audit` as a whole process: how they grow with the rows, columns and tables.

With the path of another checkout, such as an earlier release, it also times that on the same files.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tabulate import tabulate

ROOT = Path(__file__).parents[2]
sys.path.insert(0, str(ROOT))

from tests.audit.publisher import published  # noqa: E402

LAW = ["--law", "makeham:A=0.00022,B=2.7e-6,c=1.124"]
SLOW_LAW = ["--law", "makeham:A=0.0002,B=2e-5,c=1.009"]
INTEREST = ["--interest", "5%"]
PLAIN = ["lx", "qx", "dx", "ex", "äx", "Ax", "2Ax", "Dx", "Nx", "Mx"]
WITH_TERMS = [heading.format(n) for n in range(2, 26) for heading in ("äx:{}", "Ax:{}", "A1x:{}", "{}Ex")]
NATIONAL = {"mx": 5, "qx": 5, "lx": 0, "dx": 0, "Lx": 0, "Tx": 0, "ex": 2}


def run(*arguments, root=ROOT):
    """The CPU seconds and the peak megabytes of a command."""
    process = subprocess.Popen([sys.executable, "-m", "verify", *map(str, arguments)], cwd=root)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    assert process.returncode in (0, 1)
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def by_law(path, law, ages, headings):
    """With one slip, in the sixth column."""
    run(
        "table",
        *law,
        "--interest",
        "0.5%" if law is SLOW_LAW else "5%",
        "--age",
        f"0..{ages - 1}",
        "--columns",
        ",".join(headings),
        "--out",
        path,
    )
    rows = [line.split(",") for line in path.read_text(encoding="utf-8").splitlines()]
    rows[ages // 2][5] = "1" + rows[ages // 2][5]
    path.write_text("\n".join(map(",".join, rows)), encoding="utf-8")


def by_year(path, years):
    lines = [f"Year,x,{','.join(NATIONAL)}"]
    for year in range(years):
        table = published("closed", ("0.0005", f"{2e-5 + year * 1e-7:.7f}", "1.1"), "0", 0, 109, NATIONAL)
        table.plant("Tx", 50, 900 if year == 0 else 0)
        lines += [f"{1900 + year},{row}" for row in table.text().decode().splitlines()[1:]]
    path.write_text("\n".join(lines), encoding="utf-8")


def series():
    """Each with its name, its options, and how to write its small and its large file."""
    columns = [lambda path, n=n: by_law(path, LAW, 100, [*PLAIN, *WITH_TERMS][:n]) for n in (10, 100)]
    yield "rows, no law", [], [lambda path, n=n: by_law(path, SLOW_LAW, n, PLAIN) for n in (80, 800)]
    yield "tables, no law", [], [lambda path, n=n: by_year(path, n) for n in (9, 90)]
    yield "columns, no law", [], columns
    yield "columns, a law", LAW + INTEREST, columns
    yield "columns, --fit", ["--fit", "makeham"], columns


def main(other=None):
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        table, report = Path(folder, "table.csv"), Path(folder, "report.json")
        for name, options, writers in series():
            before = None
            for write in writers:
                write(table)
                earlier = run("audit", table, *options, "--out", report, root=other)[0] if other else None
                seconds, megabytes = run("audit", table, *options, "--jobs", 1, "--out", report)
                counts = json.loads(report.read_text(encoding="utf-8"))["summary"]
                growth, ratio = before and seconds / before, earlier and seconds / earlier
                rows.append(
                    [
                        name,
                        sum(counts.values()),
                        counts["wrong"],
                        counts["unchecked"],
                        seconds,
                        growth,
                        ratio,
                        megabytes,
                    ]
                )
                before = seconds
    headers = ["ten times the", "cells", "wrong", "unchecked", "CPU s", "growth", "of the other's", "MB"]
    print(tabulate(rows, headers, floatfmt=".2f"))


if __name__ == "__main__":
    main(*sys.argv[1:])
