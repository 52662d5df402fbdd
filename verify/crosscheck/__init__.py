"""Hunting for the worst error of a float function against its mpmath reference."""

from verify.crosscheck.hunt import assert_accurate, crosscheck
from verify.crosscheck.result import CrosscheckResult

__all__ = ["CrosscheckResult", "assert_accurate", "crosscheck"]
