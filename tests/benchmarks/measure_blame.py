"""Count the audit's false verdicts on made tables with planted slips.

python tests/benchmarks/measure_blame.py own|law|fit FIRST_SEED COUNT
"""

import sys
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[2]))

from tests.audit.publisher import CONVENTIONS, at_random, audited, faults_of, with_slips


def main(truth, first, count):
    tally = Counter()
    for seed in range(first, first + count):
        table, chance = at_random(seed, lawless=truth == "own" and seed // len(CONVENTIONS) % 2)
        result = audited(with_slips(table, chance, chance.randint(0, 3)), truth)
        tally["tables with slips" if table.slips else "sound tables"] += 1
        for cell in (cell for cell in result.cells if (cell.column, cell.age) in table.slips):
            is_rival = cell.verdict == "unchecked" and cell.finding is not None
            tally[f"slips {'among rivals' if is_rival else cell.verdict}"] += 1
        if faults := faults_of(table, result):
            print(
                seed,
                table.convention,
                {cell: int(size) for cell, size in table.slips.items()},
                faults[:3],
                flush=True,
            )
        tally.update({f"tables in which {what}" for what, _ in faults})
    for what, number in sorted(tally.items()):
        print(f"{number:6,} {what}")


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
