"""The options that state a basis, in every command."""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import Any

import click

from references.basis import Basis, parse_interest
from references.laws.base import Law
from verify.tables.basis.choices import BETWEEN, LawChoices

_FILES_READ = "verify.files_read"

_LAW_OPTIONS = {
    "law": (
        "LAW|FILE",
        "The file of a life table, or a law such as makeham:A=0.00022,B=2.7e-6,c=1.124 or "
        "makeham:s=..,g=..,c=..; also gompertz, gm, perks, beard, kannisto, siler, thiele, heligman_pollard, "
        "constant, demoivre, gauss, weibull, quiquet, exponential, albrecht, table, spliced. "
        "Any law takes shift=YEARS.",
    ),
    "law-sheet": ("NAME", "Which sheet or sub-table of that file, by name or number."),
    "law-column": (
        "HEADER",
        "Which column of it; #3 is the third. HEADER=1000qx also says what it holds, and age=attained that "
        "select rates are listed by attained age.",
    ),
    "between": ("|".join(BETWEEN), "What holds in a life table between whole ages.  [default: udd]"),
    "close-at": ("AGE", "Set q = 1 at this age, for a table that does not end so."),
    "age-rating": ("YEARS", "Treat every life as so much older; negative for younger."),
    "mortality": ("SHARE", "That share of every q of a table, such as 80%. A closing q = 1 stays."),
    "improvement": ("FILE", "Project the table by this scale of yearly rates, by age or by age and year."),
    "improvement-sheet": ("NAME", "Which sheet or sub-table of that file."),
    "improvement-column": (
        "HEADER",
        "Which column of it. HEADER=change, or change, if a fall in q is negative there.",
    ),
    "base-year": ("YEAR", "The year for which the table's own rates hold."),
    "born": ("YEAR", "Improve for the generation born in this year."),
    "year": ("YEAR", "Improve all ages to this calendar year."),
    "selected-at": ("AGE", "Follow a life that was selected at this age; --age is then its attained age."),
}


def law_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add `--law` and all that adjusts it. The command gets them together as `law`, a `LawChoices`."""

    @wraps(command)
    def with_law(*args: Any, **typed: Any) -> Any:
        law = LawChoices(**{name: typed.pop(name) for name in LawChoices.names()})
        return command(*args, law=law, **typed)

    for name, (metavar, meaning) in reversed(_LAW_OPTIONS.items()):
        with_law = click.option(f"--{name}", metavar=metavar, help=meaning)(with_law)
    return with_law


def basis_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add `law_options`, `--interest` and `--select`. The command gets all three, for `basis_of`."""
    select = click.option(
        "--select",
        metavar="period=N,factor=F",
        help="At duration s the force is factor^(period - s) times the law's.",
    )
    interest = click.option("--interest", metavar="RATE", help="The yearly rate: 5% or 0.05.")
    return law_options(interest(select(command)))


def law_of(choices: LawChoices) -> Law:
    """The law. The command's output then gives the checksums of its files, and never replaces them."""
    chosen = choices.chosen
    files_read().update(chosen.checksums)
    for note in chosen.notes:
        click.echo(f"note: {note}", err=True)
    return chosen.law


def basis_of(law: LawChoices, interest: str | None, select: str | None = None) -> Basis:
    """The basis that the options spell. Without `--interest` it has none."""
    rate = None if interest is None else parse_interest(interest, "--interest")
    if select is None:
        return Basis(law_of(law), rate)
    return Basis(law_of(replace(law, selected_at=None)), rate, select=select, selected_at=law.selected_at)


def files_read() -> dict[str, str]:
    """The SHA-256 of each file that the running command has read for its basis, by path."""
    context = click.get_current_context(silent=True)
    return {} if context is None else context.meta.setdefault(_FILES_READ, {})
