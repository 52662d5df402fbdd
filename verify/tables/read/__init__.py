"""Reading tables as they come. `verify.tables.model` says what a reader yields.

Every format becomes rows of cells (`text`, `xlsx`, `xls`, `opendocument`, `web_page`, `pdf`). `layout` and
`headings` find the rectangles in them, and `finding` makes tables of those: it cuts `panels`, trims what is
no data (`trimming`), joins the parts of one table (`joining`) and splits a file in `long_form`. `xtbml`,
`frame` and `large` need no such search. `files` ties these together.
"""

from verify.tables.model import Cell, Declared, RawTable, ReadOptions
from verify.tables.read.files import read_tables
from verify.tables.read.source import Content, Source, loaded

__all__ = ["Cell", "Content", "Declared", "RawTable", "ReadOptions", "Source", "loaded", "read_tables"]
