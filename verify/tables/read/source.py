"""Where a table comes from: a file, standard input, an open file or bytes."""

import os
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, TypeAlias

from references.errors import InputError
from verify.files import note_input
from verify.tables.read.limits import MAX_BYTES

if TYPE_CHECKING:
    from pandas import DataFrame

__all__ = ["Content", "Source", "loaded"]


@dataclass(frozen=True, slots=True)
class Content:
    """An input's bytes, kept so that standard input can serve both the audit and a mended copy."""

    name: str
    data: bytes


Source: TypeAlias = "str | os.PathLike[str] | bytes | IO[Any] | Content | DataFrame"


def loaded(source: Source) -> "Content | DataFrame":
    """The input in a form that can be read more than once. A string is a path, and `-` standard input."""
    if isinstance(source, Content) or _is_frame(source):
        return source
    if isinstance(source, bytes):
        content = Content("the input", source)
    elif isinstance(source, str) and source == "-":
        if sys.stdin is None:
            raise InputError("standard input is closed")
        content = _drained("standard input", getattr(sys.stdin, "buffer", sys.stdin))
    elif isinstance(source, str | os.PathLike):
        try:
            with Path(source).open("rb") as file:
                content = _drained(os.fspath(source), file)
            note_input(os.fspath(source))
        except (OSError, ValueError) as error:
            raise InputError(f"cannot read {source}: {getattr(error, 'strerror', None) or error}") from None
    elif hasattr(source, "read"):
        content = _drained(str(getattr(source, "name", "the input")), source)
    else:
        raise InputError(
            f"a table is a path, an open file, bytes or a DataFrame, not {type(source).__name__}"
        )
    if len(content.data) > MAX_BYTES:
        raise InputError(f"{content.name} is larger than the limit of {MAX_BYTES >> 20} MiB")
    return content


def _drained(name: str, file: IO[Any]) -> Content:
    data = file.read(MAX_BYTES + 1)
    return Content(name, data.encode("utf-8", "replace") if isinstance(data, str) else data)


def _is_frame(source: object) -> bool:
    # Whoever holds a DataFrame has imported pandas; nobody else should pay for it.
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(source, pandas.DataFrame)
