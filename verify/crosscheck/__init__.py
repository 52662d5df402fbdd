"""Holding a float function to its reference: on a user's own basis, or by a hunt through our regions."""

from verify.crosscheck.asserting import assert_accurate
from verify.crosscheck.hunt import crosscheck
from verify.crosscheck.model.checking import check_model
from verify.crosscheck.model.result import ModelResult
from verify.crosscheck.result import CrosscheckResult

__all__ = ["CrosscheckResult", "ModelResult", "assert_accurate", "check_model", "crosscheck"]
