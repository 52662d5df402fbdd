"""The options that several commands share."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any, TypeAlias

import click

from references.basis import Basis, parse_interest
from references.errors import InputError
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
        return Provenance(["verify", *typed], checksums=dict(checksums or {}))

    def emit(
        self, result: object, *, inputs: Iterable[Path | str] = (), checksums: Mapping[str, str] | None = None
    ) -> None:
        """Write the result. No file among `inputs` is ever replaced."""
        text = render(result, self.format, self.provenance(checksums))
        if self.path is not None:
            write_whole(self.path, text, keep=inputs)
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


def basis_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add `--law`, `--interest` and `--select`; the command gets their texts, for `basis_of`."""
    options = (
        click.option(
            "--law",
            metavar="LAW",
            help="Such as makeham:A=0.00022,B=2.7e-6,c=1.124 or makeham:s=..,g=..,c=..; also gompertz, "
            "constant, demoivre, gauss, weibull, quiquet, exponential, albrecht, table, spliced. "
            "Any law takes shift=YEARS.",
        ),
        click.option("--interest", metavar="RATE", help="The yearly rate: 5% or 0.05."),
        click.option(
            "--select",
            metavar="period=N,factor=F",
            help="At duration s the force is factor^(period - s) times the law's.",
        ),
    )
    for option in reversed(options):
        command = option(command)
    return command


def basis_of(law: str | None, interest: str | None, select: str | None = None) -> Basis:
    """The basis that the options spell. Without `--interest` it has none."""
    if law is None:
        raise InputError("--law is needed, such as makeham:A=0.00022,B=2.7e-6,c=1.124")
    return Basis(law, None if interest is None else parse_interest(interest, "--interest"), select=select)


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
