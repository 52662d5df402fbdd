"""`verify crosscheck`."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click

from references.errors import InputError
from references.exact import one_of
from verify.cli import INTERRUPTED
from verify.cli.options import Output, basis_of, basis_options, jobs_option, output_options, seed_option
from verify.cli.progress import progress_bar
from verify.crosscheck.hunt import DEFAULT_POINTS, SCREENED_ABOVE, crosscheck
from verify.crosscheck.model import checking
from verify.crosscheck.model.result import ModelResult
from verify.crosscheck.tasks import loaded
from verify.files import require_writable
from verify.quantities import quantities
from verify.quantities.signatures import arguments_of
from verify.tables.basis.choices import LawChoices
from verify.workers import Progress

_FOR_A_MODEL = {
    "age": ("RANGE", "One value, a list such as 60,65, or a range such as 20..90 or 20..90:5."),
    "term": ("RANGE", "Likewise, and so for any other argument that `verify value FUNCTION --help` lists."),
    "step": ("SIZE", "Try every point of a grid with this step; for interest, in percentage points."),
    "tolerance": ("E", "The absolute error allowed; with %, the relative one.  [default: 1e-9]"),
    "relative-tolerance": ("E", "Allow this share of the true value."),
    "assumption": ("NAME", "Hold the function to an approximation between whole ages, such as woolhouse-2."),
}


def _model_options(command: Callable[..., Any]) -> Callable[..., Any]:
    for name, (metavar, meaning) in reversed(_FOR_A_MODEL.items()):
        command = click.option(f"--{name}", metavar=metavar, help=meaning)(command)
    return command


# Each quantity has arguments of its own, so click leaves the options that it does not know among the words.
@click.command("crosscheck", context_settings={"ignore_unknown_options": True})
@click.argument("words", nargs=-1, metavar="[FUNCTION]...")
@click.option("--against", metavar="MODULE:CALLABLE", help="Test your own implementation of one FUNCTION.")
@basis_options
@_model_options
@click.option(
    "--points",
    type=click.IntRange(min=1),
    help=f"Random points for each function. Above {SCREENED_ABOVE}, Arb screens and mpmath confirms.  "
    f"[default: {DEFAULT_POINTS}; on your ranges {checking.DEFAULT_POINTS}]",
)
@seed_option
@click.option("--region", "regions", multiple=True, help="Only this region of the domain; may be repeated.")
@click.option("--ulp", type=float, help="Allow this error in place of the promised one.")
@click.option(
    "--keep",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Try the hard inputs in this file again, and add the worst ones found.",
)
@jobs_option
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler (extra: cluster).")
@output_options()
def command(words: tuple[str, ...], output: Output, law: LawChoices, **typed: Any) -> int:
    """Hold a float function, yours or one of verify.fast, to the true values.

    With a basis and ranges, exactly that domain is tried, and the report says where the errors lie and which
    convention explains them. Your function gets the arguments that it names.

    Without them, it hunts through our own regions: their edges, poles and switch points, a seeded sample, and
    climbs from the worst points. FUNCTION is a name such as annuity or prym_q; by default all of verify.fast.

    Exits 1 if a tolerance or a promise is broken. Ctrl-C leaves a report of what was done.
    """
    functions, ranges = _taken_apart(words)
    names = ["interest", "select", *(name.replace("-", "_") for name in _FOR_A_MODEL)]
    stated = {name: text for name in names if (text := typed.pop(name)) is not None} | ranges
    choices = {name: value for name, value in typed.items() if value not in (None, ())}
    if "keep" in choices:
        require_writable(choices["keep"])
    with progress_bar("Points") as advance:
        result = (
            _checked(functions, law, stated, choices, advance)
            if stated or law != LawChoices()
            else crosscheck(functions, progress=advance, **choices)
        )
    output.emit(result, inputs=filter(None, [typed["keep"]]))
    return INTERRUPTED if result.partial else 0 if result.passed else 1


def _taken_apart(words: Sequence[str]) -> tuple[list[str], dict[str, str]]:
    """The names of functions, and the text of each further option by its argument's name."""
    functions, ranges, waiting = [], {}, list(words)
    while waiting:
        word = waiting.pop(0)
        if not word.startswith("-"):
            functions.append(word)
            continue
        flag, equals, text = word.partition("=")
        declared = {name: a for q in quantities().values() for name, a in arguments_of(q.reference).items()}
        known = [option for each in command.params for option in each.opts if option.startswith("--")]
        one_of(
            flag, "an option", dict.fromkeys([*known, *(f"--{name.replace('_', '-')}" for name in declared)])
        )
        name = flag[2:].replace("-", "_")
        if not equals and declared[name].kind != "flag" and not waiting:
            raise InputError(f"{flag} needs a value")
        ranges[name] = text if equals else "true" if declared[name].kind == "flag" else waiting.pop(0)
    return functions, ranges


def _checked(
    functions: list[str], law: LawChoices, stated: dict[str, Any], choices: dict[str, Any], progress: Progress
) -> ModelResult:
    against = choices.pop("against", None)
    if "regions" in choices or "keep" in choices:
        raise InputError(
            "--region and --keep are for a hunt through our own regions, not for a basis or ranges"
        )
    if against and not functions and (own_name := getattr(loaded(against), "__name__", "")) in quantities():
        functions = [own_name]
    if len(functions) != 1:
        raise InputError("with a basis or ranges, name the one function that is checked, such as annuity")
    name = one_of(functions[0].replace("-", "_"), "function", quantities())
    basis, select = None, stated.pop("select", None)
    if law != LawChoices() or select:
        if "interest" not in stated and quantities()[name].uses_interest:
            raise InputError(f"--interest is needed for {name}, such as 5% or 1%..5%; for none, give 0")
        varies = any(mark in stated.get("interest", "") for mark in ("..", ","))
        basis = basis_of(law, None if varies else stated.pop("interest", None), select)
    return checking.check_model(against, name, basis, progress=progress, **stated, **choices)
