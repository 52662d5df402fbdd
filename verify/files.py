"""Writing files whole or not at all, and never over an input."""

import os
import signal
import stat
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from uuid import uuid4

from references.errors import InputError

_STANDARD_INPUT, _STANDARD_OUTPUTS = 0, (1, 2)
_MAX_LINKS = 40
_inputs: ContextVar[list[Path | str | int] | None] = ContextVar("inputs", default=None)


@contextmanager
def guarding_inputs() -> Iterator[None]:
    """Within this block nothing is written to standard input's file, or to one given to `note_input`."""
    token = _inputs.set([_STANDARD_INPUT])
    try:
        yield
    finally:
        _inputs.reset(token)


def note_input(path: Path | str) -> None:
    """Record a file that the present command reads."""
    if (noted := _inputs.get()) is not None:
        noted.append(path)


def require_writable(path: Path | str) -> None:
    """Refuse before a long run what `write_whole` would refuse after it."""
    with _reported(path):
        target = Path(os.path.realpath(path))
        if _descriptor(path) is not None or (os.path.exists(path) and not os.path.isfile(path)):
            return
        folder = next(parent for parent in target.parents if os.path.exists(parent))
    if not folder.is_dir():
        raise InputError(f"cannot write {path}: {folder} is not a folder")
    if not os.access(folder, os.W_OK | os.X_OK):
        raise InputError(f"cannot write {path}: {folder} is read-only")


def write_whole(path: Path | str, content: str | bytes, *, keep: Iterable[Path | str] = ()) -> None:
    """Write `content` to `path` by way of a temporary file. `keep` are inputs, never to be replaced.

    A name for an open stream, such as /dev/stdout, is written to as the shell opened it: after `>>`, at
    the end.
    """
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    with _reported(path):
        _require_no_input(path, str(path), keep)
        if (descriptor := _descriptor(path)) is not None:
            with open(descriptor, "wb", closefd=False) as stream:
                stream.write(data)
        elif os.path.exists(path) and not os.path.isfile(path):
            # A device or a pipe cannot be replaced, and a folder fails here with the right message.
            Path(path).write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)


def write_standard_output(content: str | bytes, *, keep: Iterable[Path | str] = ()) -> None:
    """Write text in the stream's own encoding, or bytes as they are."""
    stream = sys.stdout
    if stream is None:
        raise InputError("cannot write standard output: it is closed")
    with suppress(OSError):
        _require_no_input(stream.fileno(), "standard output", keep)
    encoding = stream.encoding or "utf-8"
    with _reported("standard output"):
        if not hasattr(stream, "buffer"):
            stream.write(content if isinstance(content, str) else content.decode())
            return
        stream.flush()
        left = memoryview(
            content.encode(encoding, "backslashreplace") if isinstance(content, str) else content
        )
        while left:
            # An unbuffered stream may take only a part.
            left = left[stream.buffer.write(left) :]
        stream.flush()


@contextmanager
def _reported(name: Path | str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        pass  # The reader, such as `head`, has all that it wants.
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot write {name}: {getattr(error, 'strerror', None) or error}") from None


def _identity(file: Path | str | int) -> tuple[int, int] | None:
    """What tells a regular file from all others, under any of its names."""
    try:
        found = os.stat(file)
    except (OSError, ValueError):
        return None
    return (found.st_dev, found.st_ino) if stat.S_ISREG(found.st_mode) else None


def _require_no_input(file: Path | str | int, name: str, keep: Iterable[Path | str]) -> None:
    identity = _identity(file)
    if identity is not None and identity in map(_identity, [*keep, *(_inputs.get() or ())]):
        raise InputError(f"{name} is an input of this run; choose another name for the output")


def _descriptor(path: Path | str) -> int | None:
    """The open stream that `path` names, if any. To replace its file would wipe what it already holds."""
    link, streams = Path(path), os.path.realpath("/dev/fd")
    for _ in range(_MAX_LINKS):
        if link.name.isdecimal() and os.path.realpath(link.parent) == streams and link.exists():
            return int(link.name)
        if not os.path.islink(link):
            break
        link = link.parent / link.readlink()
    identity = _identity(path)
    return next((number for number in _STANDARD_OUTPUTS if identity and identity == _identity(number)), None)


def _replace(target: Path, data: bytes) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    temporary = target.with_name(f".{uuid4().hex}.part")
    with _termination_deferred():
        try:
            temporary.touch()
            if target.exists():
                # A report that its owner made private stays private, also while it is written.
                temporary.chmod(target.stat().st_mode | stat.S_IWUSR)
            temporary.write_bytes(data)
            os.replace(temporary, target)
        finally:
            temporary.unlink(missing_ok=True)


@contextmanager
def _termination_deferred() -> Iterator[None]:
    """SIGTERM ends the process at once, and would leave the temporary file behind."""
    in_main = threading.current_thread() is threading.main_thread()
    if not in_main or signal.getsignal(signal.SIGTERM) is not signal.SIG_DFL:
        yield
        return
    received = []
    try:
        signal.signal(signal.SIGTERM, lambda number, _: received.append(number))
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        if received:
            signal.raise_signal(signal.SIGTERM)
