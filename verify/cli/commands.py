"""The group of all commands, and the exit status for each way in which one can end."""

import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

import click

from references.errors import InputError, PrecisionError
from references.exact import MAX_EXPONENT, one_of
from verify.cli import BAD_INPUT, COMMANDS, INTERNAL_ERROR, INTERRUPTED, UNDECIDED
from verify.cli.progress import end_progress, say
from verify.files import guarding_inputs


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

    Exit status: 0 if all holds; 1 for a wrong cell, a finding or a claim not proved; 2 for bad input;
    70 for a fault in this program.
    """


def exit_status(typed: list[str], interrupts: list[int]) -> int:
    """Run the command. `interrupts` fills with the signals received, which a library may disguise."""
    try:
        with guarding_inputs(), _long_integers():
            return int(_verify.main(list(typed), prog_name="verify", standalone_mode=False, obj=typed) or 0)
    except click.exceptions.NoArgsIsHelpError as error:
        say(error.format_message())
        return BAD_INPUT
    except (Exception, KeyboardInterrupt) as error:
        end_progress()
        message, status = ("interrupted", INTERRUPTED) if interrupts else _explained(error)
        line = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in " ".join(message.split()))
        say(f"verify: {line}")
        return status


@contextmanager
def _long_integers() -> Iterator[None]:
    """An input such as 1e9999 is allowed, but by default Python would refuse to write it in a message."""
    before = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(before and max(before, 10 * MAX_EXPONENT))
    try:
        yield
    finally:
        sys.set_int_max_str_digits(before)


def _explained(error: BaseException) -> tuple[str, int]:
    if isinstance(error, click.Abort) and error.__cause__ is not None:
        # Click also turns an EOFError into this.
        error = error.__cause__
    match error:
        case click.Abort() | KeyboardInterrupt():
            return "interrupted", INTERRUPTED
        case click.ClickException():
            return error.format_message(), BAD_INPUT
        case InputError():
            return str(error), BAD_INPUT
        case OSError():
            return f"{error.filename}: {error.strerror}" if error.filename else str(error), BAD_INPUT
        case PrecisionError():
            return f"cannot decide: {error}", UNDECIDED
        case MemoryError():
            return "cannot decide: the memory ran out", UNDECIDED
    if os.environ.get("VERIFY_TRACEBACK"):
        say("".join(traceback.format_exception(error)).rstrip())
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return (
        f"internal error, which says nothing of your input: {type(error).__name__}: {str(error)[:200]} "
        f"({Path(frame.filename).name}, line {frame.lineno}). VERIFY_TRACEBACK=1 shows more, for a bug report"
    ), INTERNAL_ERROR
