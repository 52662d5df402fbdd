"""The options that several commands share."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any, TypeAlias

import click

from references.errors import InputError
from verify.cli.basis import basis_of as basis_of
from verify.cli.basis import basis_options as basis_options
from verify.cli.basis import files_read
from verify.cores import core_count
from verify.files import require_writable, write_whole
from verify.report.document import Provenance
from verify.report.rendering import FORMATS, render

Decorator: TypeAlias = Callable[[Callable[..., Any]], Callable[..., Any]]

_BY_SUFFIX = {
    ".txt": "text",
    ".json": "json",
    ".md": "markdown",
    ".html": "html",
    ".htm": "html",
    ".csv": "csv",
    ".xml": "junit",
    **{f".{name}": name for name in ("xlsx", "xls", "ods", "pdf")},
}


@dataclass(frozen=True)
class Output:
    """Where a command's result goes, and in which format."""

    format: str
    path: Path | None

    def provenance(self, checksums: Mapping[str, str] | None = None) -> Provenance:
        """The command as it was typed, with the SHA-256 of its inputs by name."""
        typed = click.get_current_context().find_root().obj or []
        return Provenance(["verify", *typed], checksums={**(checksums or {}), **files_read()})

    def emit(
        self, result: object, *, inputs: Iterable[Path | str] = (), checksums: Mapping[str, str] | None = None
    ) -> None:
        """Write the result. No file among `inputs` is ever replaced."""
        text = render(result, self.format, self.provenance(checksums))
        if self.path is not None:
            write_whole(self.path, text, keep=[*inputs, *files_read()])
        elif self.format == "text":
            encoding = sys.stdout.encoding or "utf-8"
            click.echo(text.encode(encoding, "backslashreplace").decode(encoding), nl=False)
        else:
            click.echo(text.encode("utf-8", "replace"), nl=False)


def output_options(*formats: str) -> Decorator:
    """Add `--format` and `--out`; the command gets them as `output`. With no `formats`, all are offered."""
    offered = formats or tuple(FORMATS)

    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        @click.option(
            "--format",
            type=click.Choice(offered),
            help="By default text, or what the ending of --out implies.",
        )
        @click.option(
            "--out",
            type=click.Path(dir_okay=False, path_type=Path),
            help="Write to this file and not to standard output.",
        )
        @wraps(command)
        def with_output(*args: Any, format: str | None, out: Path | None, **kwargs: Any) -> Any:
            path = None if str(out) == "-" else out
            chosen = format or _BY_SUFFIX.get(path.suffix.lower() if path else "", "text")
            if chosen not in offered:
                raise InputError(f"--out: this command writes {', '.join(offered)}; not {chosen}")
            if path:
                require_writable(path)
            return command(*args, output=Output(chosen, path), **kwargs)

        return with_output

    return decorate


jobs_option = click.option(
    "--jobs", type=click.IntRange(1, 1024), default=core_count, help="Processes to use.  [default: all cores]"
)
seed_option = click.option("--seed", type=int, default=0, show_default=True, help="Chooses the points.")


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float, float], None]]:
    """Yields `advance(done, total)`, which draws a bar on standard error if that is a terminal."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
