"""Copies of a table that was read: mended, or marked for a reader."""

from verify.tables.write.corrected import corrected_copy
from verify.tables.write.workbook import Mark, marked_workbook

__all__ = ["Mark", "corrected_copy", "marked_workbook"]
