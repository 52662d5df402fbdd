"""Reading tables as they come. `model` says what a reader yields.

Every format becomes rows of cells (`text`, `excel`, `opendocument`), in which `layout` and `panels` find
the tables; `xtbml` and `frame` need no search. `files` ties these together.
"""

from verify.audit.read.files import read_tables
from verify.audit.read.model import Cell, Declared, RawTable, ReadOptions
from verify.audit.read.source import Content, Source, loaded

__all__ = ["Cell", "Content", "Declared", "RawTable", "ReadOptions", "Source", "loaded", "read_tables"]
