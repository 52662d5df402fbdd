"""Reading tables as they come. `verify.tables.model` says what a reader yields.

Every format becomes rows of cells (`text`, `excel`, `opendocument`), in which `layout` and `panels` find
the tables; `xtbml` and `frame` need no search. `files` ties these together.
"""

from verify.tables.model import Cell, Declared, RawTable, ReadOptions
from verify.tables.read.files import read_tables
from verify.tables.read.source import Content, Source, loaded

__all__ = ["Cell", "Content", "Declared", "RawTable", "ReadOptions", "Source", "loaded", "read_tables"]
