"""`verify table`."""

import click

from references.basis import parse_range
from references.errors import InputError
from references.exact import bounded, whole, years
from verify.audit.tabulation import DEFAULT_RADIX, listed, table
from verify.cli.options import Output, basis_of, basis_options, output_options
from verify.quantities.columns import column_named
from verify.quantities.columns.methods import METHODS
from verify.tables.basis.choices import LawChoices
from verify.tables.read.limits import MAX_CELLS


@click.command("table")
@basis_options
@click.option("--age", metavar="LOW..HIGH", required=True, help="The ages of the rows.")
@click.option("--step", metavar="YEARS", default="1", show_default=True, help="From one row to the next.")
@click.option(
    "--columns",
    metavar="LIST",
    default="lx,qx",
    show_default=True,
    help="Headings such as lx,dx,qx,ex,äx,äx:10,1000Ax,10Ex,Dx,Nx, or names such as "
    "'annuity_immediate(term=10,frequency=12)'.",
)
@click.option(
    "--radix",
    metavar="N[@AGE]",
    default=str(DEFAULT_RADIX),
    show_default=True,
    help="The number living at the first age, or at AGE.",
)
@click.option(
    "--decimals",
    metavar="N",
    help="For all columns or some, as in 5,lx=0.  [default: 2 for numbers of lives, else 6]",
)
@click.option("--digits", metavar="N", help="Significant digits in place of decimals, given likewise.")
@click.option(
    "--assumption",
    type=click.Choice(list(METHODS)),
    help="An approximation to use between whole ages, in place of the law itself.",
)
@output_options("text", "csv", "markdown", "json", "html")
def command(
    law: LawChoices,
    interest: str | None,
    select: str | None,
    age: str,
    step: str,
    columns: str,
    radix: str,
    decimals: str | None,
    digits: str | None,
    assumption: str | None,
    output: Output,
) -> int:
    """Write a table of the basis in which every digit is correctly rounded."""
    basis = basis_of(law, interest, select)
    for header in listed(columns) if interest is None else ():
        if column_named(header).kind.discounted:
            raise InputError(f"the column {header} needs --interest")
    low, high = parse_range(age, "--age", years)
    gap = bounded(step, "--step", above=0)
    if 2 * (high - low) / gap > MAX_CELLS:
        raise InputError(f"--step is too small: a table has at most {MAX_CELLS:,} cells")
    ages = [low + row * gap for row in range((high - low) // gap + 1)]
    living, _, radix_age = radix.partition("@")
    result = table(
        basis,
        ages,
        columns,
        radix=living,
        radix_age=radix_age or None,
        decimals=_by_column(decimals, "--decimals"),
        digits=_by_column(digits, "--digits"),
        assumption=assumption,
    )
    output.emit(result)
    return 0


def _by_column(text: str | None, name: str) -> dict[str, int]:
    items = (item.rpartition("=") for item in listed(text or ""))
    return {header.strip() or "*": whole(count, name) for header, _, count in items}
