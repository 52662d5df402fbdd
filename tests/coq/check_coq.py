"""Coq accepts a true claim of each kind, and refuses false ones. Run by `make test-coq`."""

import re
import subprocess
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest

import references as ref
from verify.certify import prove

TABLE = ref.LifeTable(["0.05", "0.04", "0.2", "0.45", "1"], start=90)
SELECT = ref.SelectTable({91: ["0.01", "0.03"], 92: ["0.02", "0.03"]}, TABLE.assuming("constant-force"))
LAW = "makeham:A=0.00022,B=2.7e-6,c=1.124"
WIDE, POINT = {"age": "91..92", "interest": "0%..8%"}, {"age": 92, "interest": "3%"}
BY_LAW = {"age": "60..70", "interest": "5%", "term": 2}
CLAIMS = {
    "woolhouse": ("woolhouse", TABLE, WIDE | {"terms": 2}),
    "woolhouse, temporary": (
        "woolhouse",
        TABLE.assuming("balducci"),
        WIDE | {"age": 91, "term": "1..2", "force": "estimated", "frequency": 4, "relative": True},
    ),
    "woolhouse, past the end": (
        "woolhouse",
        TABLE,
        POINT | {"term": 9, "force": "estimated", "frequency": 2},
    ),
    "udd, exact": ("udd", TABLE, WIDE),
    "udd, select": ("udd", SELECT, WIDE | {"frequency": 2}),
    "between-ages": ("between-ages", TABLE, WIDE | {"age": "90..91", "frequency": 4}),
    "series": ("iff", TABLE, POINT | {"interest": "3%..4%", "new_interest": "2%..5%", "terms": 2}),
    "Schwarz": ("rufener1953.56b", TABLE, WIDE | {"age": 91, "term": 2}),
    "Chebyshev": ("rufener1953.61-chain", TABLE, POINT),
    "product": ("rufener1953.63", TABLE, POINT | {"order": 2}),
    "Jensen": ("rufener1953.67", TABLE, POINT),
    "both ways": ("rufener1953.69b", TABLE, WIDE | {"age": 92}),
    "woolhouse, Makeham": ("woolhouse", LAW, BY_LAW | {"age": "70..90", "term": "1..2", "frequency": 2}),
    "udd, Makeham": ("udd", LAW, BY_LAW | {"age": 80, "interest": "0%..5%", "frequency": 2}),
    "ages by rates": ("woolhouse", LAW, {"age": "90..100", "interest": "2%..5%", "term": 1, "frequency": 2}),
    "iff, Makeham": ("iff", LAW, BY_LAW),
    "Schwarz, Makeham": ("rufener1953.56a", LAW, BY_LAW),
    "Weibull": ("woolhouse", "weibull:k=2e-9,n=4.5", WIDE | {"age": 60, "term": 1, "frequency": 2}),
}


def proof_of(name):
    kind, law, arguments = CLAIMS[name]
    return prove(kind, law, **arguments)


def compiled(text, folder):
    (folder / "proof.v").write_text(text)
    return subprocess.run(["coqc", "proof.v"], cwd=folder, capture_output=True, text=True, timeout=600)


@pytest.mark.parametrize("name", CLAIMS)
def test_a_true_claim_is_accepted(name, tmp_path):
    done = compiled(proof_of(name).coq(), tmp_path)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize("name", ["woolhouse", "between-ages", "ages by rates"])
def test_a_bound_just_below_the_truth_is_refused(name, tmp_path):
    proof = proof_of(name)
    false = replace(proof, bound=proof.attained * Decimal("0.999"), attained=None, witness=None)
    assert "Numerical evaluation failed" in compiled(false.coq(), tmp_path).stderr


def test_a_changed_rate_in_the_statement_is_refused(tmp_path):
    text = proof_of("woolhouse").coq()
    assert "(* 92 *) Rate 0.2;" in text
    assert "Error" in compiled(text.replace("(* 92 *) Rate 0.2;", "(* 92 *) Rate 0.3;"), tmp_path).stderr


def test_the_walk_through_rests_on_the_axioms_of_coqs_own_library_alone(tmp_path):
    from verify.tables import read_law

    table = read_law(Path(__file__).parents[2] / "examples" / "annuitants.csv")
    proof = prove("woolhouse", table, age="100..102", interest="1%..5%", terms=2)
    done = compiled(proof.coq() + "Print Assumptions everywhere_holds.\n", tmp_path)
    sources = {name.partition(".")[0] for name in re.findall(r"^(\S+)(?: :|\n +:)", done.stdout, re.M)}
    real_numbers = {"ClassicalDedekindReals", "FunctionalExtensionality", "Classical_Prop"}
    machine_numbers = {"PrimFloat", "PrimInt63", "FloatAxioms", "Uint63"}
    assert done.returncode == 0
    assert real_numbers <= sources <= real_numbers | machine_numbers
