"""`verify certify`: a subcommand for each kind of claim, with options made from its declaration."""

import re
from collections.abc import Mapping
from itertools import starmap
from pathlib import Path
from typing import Any

import click

from references.basis import Basis
from references.errors import InputError
from references.exact import one_of
from verify.certify.proofs.arguments import has_ranges
from verify.certify.proofs.coq.script import require_finite_sums
from verify.certify.proofs.proving import DEFAULT_BUDGET, prove
from verify.certify.proofs.unoffered import offered_inequality
from verify.cli.basis import basis_of, law_options
from verify.cli.options import Output, output_options
from verify.cli.progress import progress_bar
from verify.files import require_writable, write_whole
from verify.recheck.kinds import APPROXIMATIONS, INEQUALITIES, KINDS, ON_ANY_MORTALITY, Kind, Option
from verify.tables.basis.choices import LawChoices

_SUMMARIES = {
    "woolhouse": "Woolhouse's formula for an annuity paid m times a year.",
    "udd": "The approximation by alpha(m) and beta(m).",
    "between-ages": "Either of those, under any curve through a life table whose force does not fall.",
    "iff": "Iff's approximation of a temporary annuity; with --new-interest, the change-of-interest series.",
    "euler": "The generalised Euler sum formula, between yearly and continuous annuities of any order.",
    "fraction": "A continued fraction or a series for the continuous annuity.",
    "inequality": "An inequality of the papers, with its conditions checked and its margin proved.",
}
_MEANINGS = {
    "frequency": "Payments a year",
    "terms": "Terms kept",
    "force": "The force of mortality in the third term",
    "order": "The order r of the annuity; 0 is level",
    "split": "The number k in the inequality; for a chain k1,k2,...",
    "approximation": "Woolhouse's formula, whose third term has the estimated force, or alpha and beta",
    "expansion": "The continued fraction or series",
}
_LEGEND = """a(r) and A(r) are the annuity and the death cover of order r, continuous unless marked yearly.
R is Woolhouse's remainder, mu the force of mortality at age x, L = ln c and lam = B c^x / L. A result defines
all that it uses. For any other id of `verify papers`, this command says why it is not offered."""


def _own_options(kind: str) -> Mapping[str, Option | None]:
    if kind == "inequality":
        return dict.fromkeys(("order", "split", "frequency"))
    return APPROXIMATIONS["iff-series" if kind == "iff" else kind].options


def _options(kind: str) -> list[Any]:
    inequality = kind == "inequality"
    options = [
        law_options,
        click.option("--select", metavar="period=N,factor=F", help="Selection, as in `verify value`."),
        click.option(
            "--interest",
            required=not inequality,
            metavar="RANGE",
            help="Such as 5%, 0.05 or 0%..8%." + " Required wherever interest enters." * inequality,
        ),
        click.option(
            "--age",
            required=True,
            metavar="RANGE",
            help="Such as 65 or 20..100: all real ages under Makeham's law, else the whole ones.",
        ),
    ]
    if inequality or "term" in APPROXIMATIONS[kind].inputs:
        whole = "whole years wherever a yearly annuity enters.  [default: for life]"
        options.append(click.option("--term", metavar="RANGE", help=f"Such as 10 or 5..40; {whole}"))
    if inequality:
        options += [
            click.option(
                "--other-ages", metavar="RANGES", help="Of up to three more lives, such as 50..55,70."
            ),
            click.option(
                "--weights", metavar="RANGES", help="For each of those, its B over the first life's."
            ),
        ]
    if kind == "iff":
        options.append(
            click.option("--new-interest", metavar="RANGE", help="The rate that the series aims at.")
        )
    for name, option in _own_options(kind).items():
        default = "order + 3" if (kind, name) == ("euler", "terms") else option and option.default
        choices = f": {option}.  [default: {default}]".replace("inf.", "inf (continuous).") if option else "."
        options.append(
            click.option(
                f"--{name}",
                metavar="NAME" if option and not option.numbers else "N",
                help=_MEANINGS[name] + choices,
            )
        )
    if not inequality:
        options.append(click.option("--relative", is_flag=True, help="Divide the error by the true value."))
    measure = "ratio of the smaller side to the larger" if inequality else "error"
    return [
        *options,
        click.option(
            "--tolerance",
            metavar="E",
            help=f"Prove or refute that the {measure} is at most E. Without it, find the largest to 1%.",
        ),
        click.option(
            "--budget",
            metavar="SECONDS",
            default=str(DEFAULT_BUDGET),
            show_default=True,
            help="When to give up.",
        ),
        click.option(
            "--certificate",
            type=click.Path(dir_okay=False, path_type=Path),
            help="Write the proof to this file, for verify recheck.",
        ),
        click.option(
            "--coq",
            type=click.Path(dir_okay=False, path_type=Path),
            metavar="FILE.v",
            help="Write the claim and its proof for Coq, if its sums are finite.",
        ),
        # Eager, so that the reason against an id comes before any complaint about the options.
        *([click.argument("id", is_eager=True, callback=_offered)] if inequality else []),
    ]


def _offered(context: click.Context, parameter: click.Parameter, name: str) -> str:
    return offered_inequality(name)


def _listed(name: str, kind: Kind) -> str:
    flags = {"term": "--term", "second_age": "--other-ages", "second_weight": "--weights"}
    notes = ["yearly"] * kind.yearly + [f"--{option}" for option in kind.options]
    notes += ["any mortality"] * (name in ON_ANY_MORTALITY)
    notes += [flag for key, flag in flags.items() if key in kind.inputs]
    return f"  {name}: {kind.formula}" + f"  [{', '.join(notes)}]" * bool(notes)


def _basis(law: LawChoices, select: str | None) -> Basis | str:
    if not (isinstance(law.law, str) and has_ranges(law.law)):
        return basis_of(law, None, select)
    if select is not None or law != LawChoices(law.law):
        raise InputError("a law with a range of constants takes no option that adjusts it, nor --select")
    return law.law


def _command(kind: str) -> click.Command:
    @output_options()
    def certify(
        output: Output,
        law: LawChoices,
        select: str | None,
        certificate: Path | None,
        coq: Path | None,
        **typed: Any,
    ) -> int:
        paths = [path.resolve() for path in (certificate, coq, output.path) if path]
        if len(set(paths)) < len(paths):
            raise InputError("--certificate, --coq and --out must be different files")
        if coq and not re.fullmatch(r"[A-Za-z_]\w*\.v", coq.name, re.ASCII):
            raise InputError(
                "--coq: Coq needs a name of letters, digits and _ that ends in .v, as in proof.v"
            )
        for path in filter(None, (certificate, coq)):
            require_writable(path)
        claim, basis = typed.pop("id", kind), _basis(law, select)
        if typed["interest"] is None and KINDS[claim].interest == "any":
            raise InputError(f"{claim} needs --interest, such as 5% or 0%..8%")
        if coq:
            # Refuse before a long search, not after it.
            at_once: dict[str, Any] = typed | {"budget": 0}
            require_finite_sums(prove(claim, basis, **at_once).claim)
        with progress_bar("Boxes settled") as advance:
            proof = prove(claim, basis, progress=advance, **typed)
        if certificate:
            proof.save(certificate)
        if coq:
            write_whole(coq, proof.coq())
        output.emit(proof)
        return 0 if proof.status == "proved" else 1

    for option in reversed(_options(kind)):
        certify = option(certify)
    listed = "\n".join(["\b", "ID is one of:", *starmap(_listed, INEQUALITIES.items()), "", _LEGEND])
    summary, epilog = _SUMMARIES[kind], listed if kind == "inequality" else None
    return click.command(kind, help=summary, short_help=summary, epilog=epilog)(certify)


class _Claims(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_SUMMARIES)

    def get_command(self, ctx: click.Context, name: str) -> click.Command:
        if "." in name:
            raise InputError("the id of an inequality comes after that word: verify certify inequality ID")
        return _command(one_of(name, "the claim", _SUMMARIES))


@click.group(
    "certify",
    cls=_Claims,
    options_metavar="",
    subcommand_metavar="CLAIM [OPTIONS]",
    invoke_without_command=True,
)
@click.pass_context
def command(context: click.Context) -> None:
    """Prove an error bound or an inequality over whole ranges of age, term, interest and constants.

    Every claim but between-ages is offered under Makeham's and Gompertz's laws, whose constants may be
    ranges, as in A=0.0002..0.0003. On a life table or under any other law, the claims are woolhouse, udd,
    iff with --new-interest, and the inequalities marked "any mortality"; on a table, also between-ages.

    Exits 0 if the claim is proved, and 1 if it is refuted or undecided.

    \b
    Example:
      verify certify woolhouse --law makeham:A=0.00022,B=2.7e-6,c=1.124 --interest 0%..8% --age 20..100
    """
    if context.invoked_subcommand is None:
        raise InputError(f"certify needs a claim: one of {', '.join(_SUMMARIES)}")
