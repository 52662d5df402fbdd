"""The options that several commands share."""

import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any, TypeAlias

import click

from references.errors import InputError
from verify.cli.basis import basis_of as basis_of
from verify.cli.basis import basis_options as basis_options
from verify.cli.basis import files_read
from verify.cli.progress import end_progress, progress_bar, terminal_width
from verify.cores import core_count
from verify.files import require_writable, write_standard_output, write_whole
from verify.report.document import Provenance
from verify.report.plain import WIDTH, text_width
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
        shown = self.path is None and terminal_width(sys.stdout)
        with text_width(shown or WIDTH):
            text = render(result, self.format, self.provenance(checksums))
        end_progress()
        inputs = [*inputs, *files_read()]
        if self.path is not None:
            write_whole(self.path, text, keep=inputs)
        else:
            write_standard_output(
                text if self.format == "text" else text.encode("utf-8", "replace"), keep=inputs
            )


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
            typed_in = "-" in kwargs.values() and sys.stdin is not None and sys.stdin.isatty()
            with nullcontext() if typed_in else progress_bar("Working"):
                return command(*args, output=Output(chosen, path), **kwargs)

        return with_output

    return decorate


jobs_option = click.option(
    "--jobs", type=click.IntRange(1, 1024), default=core_count, help="Processes to use.  [default: all cores]"
)
seed_option = click.option("--seed", type=int, default=0, show_default=True, help="Chooses the points.")
