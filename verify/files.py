"""Writing files whole or not at all."""

import os
import stat
from collections.abc import Iterable
from pathlib import Path
from uuid import uuid4

from references.errors import InputError


def require_writable(path: Path | str) -> None:
    """Refuse before a long run what `write_whole` would refuse after it."""
    target = Path(os.path.realpath(path))
    if os.path.exists(path) and not os.path.isfile(path):
        return
    folder = next(parent for parent in target.parents if os.path.exists(parent))
    if not folder.is_dir():
        raise InputError(f"cannot write {path}: {folder} is not a folder")
    if not os.access(folder, os.W_OK | os.X_OK):
        raise InputError(f"cannot write {path}: {folder} is read-only")


def write_whole(path: Path | str, content: str | bytes, *, keep: Iterable[Path | str] = ()) -> None:
    """Write `content` to `path` by way of a temporary file. `keep` are inputs, never to be replaced."""
    target = Path(path)
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    try:
        if target.exists() and any(Path(other).exists() and target.samefile(other) for other in keep):
            raise InputError(f"{target} is an input of this run; choose another name for the output")
        if target.exists() and not target.is_file():
            # A device or a pipe cannot be replaced, and a folder fails here with the right message.
            target.write_bytes(data)
            return
        target = target.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        temporary = target.with_name(f".{uuid4().hex}.part")
        try:
            temporary.touch()
            if target.exists():
                # A report that its owner made private stays private, also while it is written.
                temporary.chmod(target.stat().st_mode | stat.S_IWUSR)
            temporary.write_bytes(data)
            os.replace(temporary, target)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
