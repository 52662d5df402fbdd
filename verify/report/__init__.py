"""Every output format of every result."""

from verify.report.rendering import render

__all__ = ["render"]
