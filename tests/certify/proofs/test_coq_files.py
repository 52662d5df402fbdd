"""What can be said of a file for Coq without Coq. tests/coq compiles them."""

import re

import pytest

from references.errors import InputError
from verify.certify import prove
from verify.cli import run

TABLE = "table:q=0.05;0.04;0.2;0.45;1,start=90"
LAW = "makeham:A=0.00022,B=2.7e-6,c=1.124"


@pytest.mark.parametrize("kind", ["woolhouse", "udd", "between-ages", "rufener1953.69b"])
def test_the_file_states_the_claim_before_any_lemma_and_assumes_nothing(kind):
    proof = prove(kind, f"{TABLE},assumption=balducci", age="91..92", interest="1%..5%")
    claim, rest = proof.coq().split("(** * The proof *)")
    assert " ".join(claim.split()).startswith(f"(* {proof.statement} *)")
    assert re.search(rf"\(91 <= x <= 92\)%nat -> 0.01 <= i <= 0.05 -> \w+ (l )?x i <= {proof.bound}\.", claim)
    assert "Lemma" not in claim
    assert "Theorem everywhere_holds : everywhere." in rest
    assert not re.search(r"\b(Axiom|Parameter|Conjecture|Hypothesis|Variable|Admitted|admit)\b", claim + rest)


@pytest.mark.parametrize(
    ("kind", "law", "arguments", "message"),
    [
        ("woolhouse", TABLE, {"frequency": "inf"}, "rests on an integral"),
        ("rufener1953.schwarz-annuity", TABLE, {}, "rests on an integral"),
        ("euler", LAW, {}, "rests on an integral"),
        ("woolhouse", LAW, {}, "give a term"),
        ("woolhouse", f"{LAW}..1.125", {"term": 2}, "must be fixed"),
        ("rufener1953.56a", LAW, {"term": 2, "age": "60..70", "interest": "1%..2%"}, "at most one of"),
        ("woolhouse", "weibull:k=2e-9,n=4.5", {"age": 0, "term": 1}, "no series"),
        ("woolhouse", "demoivre:omega=92.5", {"term": 2}, "must not die out"),
        ("woolhouse", TABLE, {"frequency": 1}, "exactly 0"),
    ],
)
def test_refusals(kind, law, arguments, message):
    with pytest.raises(InputError, match=message):
        prove(kind, law, **{"age": 91, "interest": "5%", **arguments}).coq()


def test_the_command_writes_the_file_whole_or_says_why_not(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    command = ["certify", "woolhouse", "--law", TABLE, "--age", "91..92", "--interest", "5%"]
    for refused in (["my-proof.v"], ["a.v", "--out", "a.v"], ["a.v", "--frequency", "inf"]):
        assert run([*command, "--coq", *refused]) == 2
    assert not list(tmp_path.iterdir())
    assert run([*command, "--coq", "a.v", "--tolerance", "1e-9"]) == 1
    assert "Theorem somewhere_holds" in (tmp_path / "a.v").read_text()
