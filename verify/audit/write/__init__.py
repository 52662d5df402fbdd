"""Copies of a table that was read: mended, or marked for a reader."""

from verify.audit.write.corrected import corrected_copy
from verify.audit.write.workbook import Mark, marked_workbook

__all__ = ["Mark", "corrected_copy", "marked_workbook"]
