"""Checking the formulas and the printed numbers of the five papers."""

from verify.papers.checking import PapersResult, check_papers

__all__ = ["PapersResult", "check_papers"]
