"""The `verify` command: arguments in, a result out."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module

import click

from references.errors import InputError, PrecisionError
from references.exact import one_of

__all__ = ["main", "run"]

# The summaries stand here so that `verify --help` loads no command.
COMMANDS = {
    "audit": "Recompute every cell of a published table and say what is wrong.",
    "table": "Write a table with every digit correctly rounded.",
    "value": "Compute one quantity to any number of proved digits.",
    "certify": "Prove an error bound or an inequality over whole ranges.",
    "recheck": "Check a certificate with a second, separate program.",
    "crosscheck": "Hunt for the worst error of a float function against mpmath.",
    "papers": "Check the formulas and printed numbers of the five papers.",
    "report": "Write all reports as a static site.",
}
BAD_INPUT = 2
INTERRUPTED = 130


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, name: str) -> click.Command:
        return import_module(f"verify.cli.{one_of(name, 'the command', COMMANDS)}").command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(package_name="actuarial-verify")
def _verify() -> None:
    """Verify life-contingency mathematics.

    Exit status: 0 if all holds; 1 for a wrong cell, a finding or a claim not proved; 2 for bad input.
    """


def run(arguments: Sequence[str]) -> int:
    """Run a command line in this process and return its exit status."""
    typed = list(arguments) or ["--help"]
    try:
        return int(_verify.main(list(typed), prog_name="verify", standalone_mode=False, obj=typed) or 0)
    except click.ClickException as error:
        return _failed(error.format_message(), BAD_INPUT)
    except InputError as error:
        return _failed(str(error), BAD_INPUT)
    except PrecisionError as error:
        return _failed(f"cannot decide: {error}", 1)
    except (click.Abort, KeyboardInterrupt):
        return _failed("interrupted", INTERRUPTED)
    except OSError as error:
        return _failed(f"{error.filename}: {error.strerror}" if error.filename else str(error), BAD_INPUT)


def _failed(message: str, status: int) -> int:
    line = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in " ".join(message.split()))
    click.echo(f"verify: {line}", err=True)
    return status


def main() -> None:
    """The console script."""
    # Processes give our parallelism; BLAS threads would only slow the start and crowd the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.exit(run(sys.argv[1:]))
