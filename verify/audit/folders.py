"""What there is to audit in a folder."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from references.errors import InputError
from verify.audit.spec import read_spec

SPEC_ENDING = ".toml"
TABLE_ENDINGS = (
    *(".csv", ".tsv", ".txt", ".dat", ".prn"),
    *(".xlsx", ".xlsm", ".xls", ".ods", ".fods"),
    *(".xml", ".xtbml", ".html", ".htm", ".pdf"),
)


class Contents(NamedTuple):
    specs: list[Path]
    tables: list[Path]
    """Those that no spec names."""
    others: list[Path]


def contents(folder: Path, without: Iterable[Path | str] = ()) -> Contents:
    """The files of `folder` itself, by name, but for hidden ones and the lock files of a spreadsheet."""
    try:
        files = sorted(p for p in folder.iterdir() if p.is_file() and not p.name.startswith((".", "~$")))
    except OSError as error:
        raise InputError(f"cannot read the folder {folder}: {error.strerror}") from None
    specs = [path for path in files if path.suffix.lower() == SPEC_ENDING]
    named = {Path(path).resolve() for path in (*without, *specs)}
    for spec in specs:
        # A faulty spec is refused when its turn comes.
        with suppress(InputError):
            named.update(Path(path).resolve() for path in read_spec(spec).files.values())
    rest = [path for path in files if path.resolve() not in named]
    tables = [path for path in rest if path.suffix.lower() in TABLE_ENDINGS]
    return Contents(specs, tables, [path for path in rest if path.suffix.lower() not in TABLE_ENDINGS])
