"""CPU time to prove a claim to 1% and to recheck its certificate."""

import tempfile
import time
from pathlib import Path

import pymort
from tabulate import tabulate

from verify.certify import prove
from verify.recheck import recheck
from verify.tables import read_law

LAW = "makeham:A=0.00022,B=2.7e-6,c=1.124"
LAWS = "makeham:A=0.0002..0.0003,B=2.5e-6..3e-6,c=1.12..1.13"
WIDE = {"age": "20..100", "interest": "0%..8%"}
TABLE = read_law(Path(pymort.__file__).parent / "table_xml" / "t2585.xml")
OLD = WIDE | {"age": "60..100"}
CASES = {
    "woolhouse at 5%": ("woolhouse", LAW, WIDE | {"interest": "5%"}),
    "woolhouse": ("woolhouse", LAW, WIDE),
    "woolhouse, ranges of A, B and c": ("woolhouse", LAWS, WIDE),
    "woolhouse, terms 1..40": ("woolhouse", LAW, WIDE | {"term": "1..40"}),
    "udd": ("udd", LAW, WIDE),
    "iff, ages 20..50, terms 1..30": ("iff", LAW, WIDE | {"age": "20..50", "term": "1..30"}),
    "iff, from 4% to 3%..5%": ("iff", LAW, WIDE | {"interest": "4%", "new_interest": "3%..5%"}),
    "euler, order 2": ("euler", LAW, WIDE | {"order": 2}),
    "fraction": ("fraction", LAW, WIDE),
    "rufener1953.58": ("rufener1953.58", LAW, WIDE),
    "friedli1918.II.27a": ("friedli1918.II.27a", LAW, WIDE),
    "woolhouse, two terms, table": ("woolhouse", TABLE, OLD | {"terms": 2}),
    "woolhouse, two terms, table, terms 1..40": ("woolhouse", TABLE, OLD | {"terms": 2, "term": "1..40"}),
    "between-ages, table": ("between-ages", TABLE, OLD),
    "rufener1953.62, table": ("rufener1953.62", TABLE, OLD),
    "woolhouse, Perks": ("woolhouse", "perks:A=0.0005,B=2e-5,D=2e-5,c=1.11", OLD),
}


def main():
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "certificate.json")
        for name, (kind, law, arguments) in CASES.items():
            start = time.process_time()
            proof = prove(kind, law, budget=3600, **arguments)
            proof.save(path)
            middle = time.process_time()
            verdict = recheck(path).verdict
            proving, checking = middle - start, time.process_time() - middle
            outcome = f"{proof.status}, {verdict}"
            rows.append(
                [
                    name,
                    outcome,
                    proof.summary()["bound"],
                    len(proof.boxes),
                    proving,
                    checking,
                    checking / proving,
                ]
            )
    headers = ["claim", "outcome", "bound", "boxes", "prove s", "recheck s", "ratio"]
    print(tabulate(rows, headers, floatfmt=".1f", disable_numparse=[2]))


if __name__ == "__main__":
    main()
