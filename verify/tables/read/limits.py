"""The limits on an input, all far above real use."""

from references.errors import InputError

MAX_BYTES = 256 << 20
MAX_UNPACKED_BYTES = 128 << 20
MAX_CELLS = 1_000_000
MAX_INDEXED_CELLS = 30_000_000
"""Of one table of delimited text whose lines are all alike."""
MAX_COLUMNS = 16_384
MAX_TABLES = 2_000
MAX_DIGITS = 1_000
MAX_EXPONENT = 1_000
MAX_XML_TAGS = 8 * MAX_CELLS
MAX_XML_DEPTH = 64
MAX_HTML_CHARACTERS = 30_000_000
MAX_PDF_PAGES = 2_000
MAX_PDF_CHARACTERS = 10_000_000
MAX_PDF_BYTES_IN_USE = 1 << 30
MAX_PDF_SECONDS = 60


def check_size(cells: int, columns: int = 0) -> None:
    """Refuse a table with too many cells, blank ones included, or too many columns."""
    if cells > MAX_CELLS:
        raise InputError(f"it has more cells than the limit of {MAX_CELLS:,}")
    if columns > MAX_COLUMNS:
        raise InputError(f"it has more columns than the limit of {MAX_COLUMNS:,}")


def check_tables(count: int) -> None:
    if count > MAX_TABLES:
        raise InputError(f"it has more tables than the limit of {MAX_TABLES:,}")
