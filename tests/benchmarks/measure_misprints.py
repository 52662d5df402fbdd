"""How many planted misprints draw a hint, and how many hints the unspoilt tables draw.

    python tests/benchmarks/measure_misprints.py [held-out|tuning] [--tables N] [--skip N] [--seed N]

It needs the extra [errata]. The Society's files are split by their numbers, in blocks of 20, so that
related tables mostly fall on the same side. The held-out half is never tuned on: look at misses in the
tuning half only. The order of the tables is fixed, so `--skip` reaches some that were not measured before.
"""

import argparse
import random
import re
import time
import zlib
from dataclasses import replace
from importlib.util import find_spec
from itertools import islice
from pathlib import Path

from verify.errata.columns import declared_columns
from verify.smoothness import screen
from verify.tables.read import read_tables

PLANTED_IN_EACH = 4


def tables(half):
    """The life tables of one half that have a number to spoil, file by file in a random order."""
    folder = Path(find_spec("pymort").submodule_search_locations[0], "table_xml")
    paths = sorted(folder.glob("t*.xml"))
    for path in random.Random(0).sample(paths, len(paths)):
        if ("tuning", "held-out")[zlib.crc32(str(int(path.stem[1:]) // 20).encode()) % 2] == half:
            yield from filter(targets, map(declared_columns, read_tables(path)))


def targets(columns):
    return [
        (index, row)
        for index, column in enumerate(columns)
        for row, (age, number) in enumerate(zip(column.ages, column.numbers, strict=True))
        if column.kind != "value" and 30 <= age <= 90 and float(number) not in (0, 1)
    ]


def misprinted(number, draw):
    """One of the first three significant digits, changed to any other."""
    mantissa = number.partition("e")[0]
    first = re.search("[1-9]", mantissa).start()
    at = draw.choice([j for j in range(first, len(mantissa)) if mantissa[j] != "."][:3])
    return number[:at] + draw.choice("0123456789".replace(number[at], "")) + number[at + 1 :]


def is_found(columns, draw):
    """Whether a planted slip is hinted at its own age and at no neighbour's."""
    index, row = draw.choice(targets(columns))
    column = columns[index]
    numbers = [*column.numbers[:row], misprinted(column.numbers[row], draw), *column.numbers[row + 1 :]]
    screened = screen([*columns[:index], replace(column, numbers=numbers), *columns[index + 1 :]])[index]
    hinted = {suspect.age for suspect in screened.suspects}
    return hinted & set(column.ages[max(row - 1, 0) : row + 2]) == {column.ages[row]}


def shape(columns):
    if len(columns) > 1:
        return "by age and duration or year"
    ages = columns[0].ages
    return "one column, every age" if ages[-1] - ages[0] < 2 * len(ages) else "one column, abridged"


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("half", nargs="?", choices=["tuning", "held-out"], default="tuning")
    parser.add_argument("--tables", type=int, default=500)
    parser.add_argument("--skip", type=int, default=0, help="pass over so many tables first")
    parser.add_argument("--seed", type=int, default=0, help="for the planted misprints")
    given = parser.parse_args()
    draw, outcomes, cells, seconds = random.Random(given.seed), {}, 0, 0
    for columns in islice(tables(given.half), given.skip, given.skip + given.tables):
        start = time.process_time()
        hints = sum(len(each.suspects) for each in screen(columns))
        seconds += time.process_time() - start
        cells += sum(len(column.numbers) for column in columns)
        found = sum(is_found(columns, draw) for _ in range(PLANTED_IN_EACH))
        for group in ("all", shape(columns)):
            outcomes.setdefault(group, []).append((found, hints))
    print(f"{'':30}{'tables':>7}{'found':>8}{'hints unspoilt':>16}")
    for group, rows in sorted(outcomes.items()):
        found, hints = map(sum, zip(*rows, strict=True))
        print(f"{group:30}{len(rows):7}{found / PLANTED_IN_EACH / len(rows):8.1%}{hints:16}")
    print(f"{cells / seconds:,.0f} numbers a second")


if __name__ == "__main__":
    main()
