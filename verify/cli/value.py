"""`verify value`: a subcommand for each quantity, with options made from its arguments."""

import inspect
import shlex
from functools import cache
from typing import Any, get_type_hints

import click

from references.basis import parse_interest
from references.errors import InputError
from references.exact import one_of, whole
from references.laws.parsing import split_outside_brackets
from verify.certify.enclosure import DEFAULT_DIGITS, MAX_DIGITS
from verify.cli.basis import law_of
from verify.cli.options import Output, basis_of, basis_options, output_options
from verify.quantities import quantities
from verify.quantities.declaration import Quantity
from verify.quantities.glossary import meaning
from verify.quantities.signatures import Argument, arguments_of
from verify.quantities.topics import TOPICS
from verify.quantities.value import value_of
from verify.tables.basis.choices import LawChoices

_METAVARS = {"law": "LAW", "number": "NUMBER", "frequency": "M|monthly|inf", "integer": "N"}


@cache
def offered() -> dict[str, Quantity]:
    """The quantities whose arguments can all be typed."""
    return {
        name: quantity
        for name, quantity in quantities().items()
        if all(a.kind != "other" or not a.required for a in arguments_of(quantity.reference).values())
    }


def example_line(quantity: Quantity) -> list[str]:
    """The arguments of `verify` that run the quantity's example."""
    options = [word for name, text in quantity.example.items() for word in (_flag(name), text) if word]
    return ["value", quantity.name, *options]


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _option(argument: Argument, about: str) -> Any:
    flag, default = _flag(argument.name), argument.default
    if argument.kind == "basis":
        return basis_options
    if argument.kind == "flag":
        spelling = f"{flag}/--no-{flag[2:]}" if default else flag
        return click.option(spelling, argument.name, is_flag=True, default=default, help=about)
    if argument.many:
        about += " Repeat it for each." if argument.kind == "law" else " A list, separated by commas."
    if not argument.required and default not in (None, ()):
        about += f"  [default: {default}]"
    return click.option(
        flag,
        argument.name,
        required=argument.required,
        multiple=argument.many,
        metavar=_METAVARS.get(argument.kind) or "|".join(map(str, argument.choices)),
        help=about,
    )


def _read(argument: Argument, text: str, hint: Any) -> Any:
    flag = _flag(argument.name)
    if argument.kind == "law":
        law = law_of(LawChoices(text))
        if inspect.isclass(hint) and not isinstance(law, hint):
            raise InputError(f"{flag} must be a law of the kind {hint.__name__}, not {law.title}")
        return law
    if argument.kind == "choice":
        choices = {str(choice): choice for choice in argument.choices}
        return choices[one_of(text, flag, choices)]
    if argument.kind == "integer":
        return whole(text, flag, at_least=None)
    is_rate = "interest" in argument.name or argument.name == "growth"
    return parse_interest(text, flag) if is_rate else text


def keywords(quantity: Quantity, typed: dict[str, Any]) -> dict[str, Any]:
    """The keyword arguments that the typed options stand for."""
    found: dict[str, Any] = {}
    hints = get_type_hints(quantity.reference)
    for name, argument in arguments_of(quantity.reference).items():
        given = typed.get(name)
        if argument.kind == "basis":
            if typed["interest"] is None and quantity.uses_interest:
                raise InputError(f"--interest is needed for {quantity.name}, such as 5%; for none, give 0")
            found[name] = basis_of(typed["law"], typed["interest"], typed["select"])
        elif argument.kind == "flag":
            found[name] = given
        elif argument.many and given:
            separators = "" if argument.kind == "law" and given[0][:1] != "(" else ",;"
            parts = [part for text in given for part in split_outside_brackets(text, separators)]
            found[name] = [_read(argument, part, None) for part in parts]
        elif given not in (None, ()):
            found[name] = _read(argument, str(given), hints[name])
    return found


def _command(quantity: Quantity) -> click.Command:
    @click.option(
        "--digits",
        type=click.IntRange(1, MAX_DIGITS),
        default=DEFAULT_DIGITS,
        show_default=True,
        help="Significant digits.",
    )
    @output_options("text", "json", "markdown", "html", "csv")
    def compute(output: Output, digits: int, **typed: Any) -> None:
        output.emit(value_of(quantity, keywords(quantity, typed), digits))

    for argument in reversed(arguments_of(quantity.reference).values()):
        if argument.kind != "other":
            compute = _option(argument, meaning(quantity, argument.name))(compute)
    example = f"\b\nExample:\n  verify {shlex.join(example_line(quantity))}" if quantity.example else None
    return click.command(quantity.name, help=quantity.description, epilog=example)(compute)


class _Quantities(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(offered())

    def get_command(self, ctx: click.Context, name: str) -> click.Command:
        wanted = name.replace("-", "_")
        if wanted in quantities() and wanted not in offered():
            raise InputError(f"{wanted} takes a Python function or object; call references.{wanted}")
        return _command(offered()[one_of(wanted, "the quantity", offered())])

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, offered()))
        for topic in TOPICS:
            names = [name for name in topic.names if name in offered()]
            with formatter.section(topic.title):
                formatter.write_dl([(name.ljust(width), offered()[name].summary) for name in names])


@click.group("value", cls=_Quantities, subcommand_metavar="QUANTITY [OPTIONS]")
def command() -> None:
    """Compute one quantity, correctly rounded, with an interval that is proved to hold it.

    `verify value QUANTITY --help` gives its definition, its options and an example.
    """
