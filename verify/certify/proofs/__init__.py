"""Proofs of error bounds and inequalities over whole ranges. docs/lemmas.md holds the mathematics."""

from verify.certify.proofs.curves import proof_curves
from verify.certify.proofs.proving import prove
from verify.certify.proofs.result import Proof

__all__ = ["Proof", "proof_curves", "prove"]
