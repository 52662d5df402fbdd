"""`verify papers`."""

import click

from verify.cli.options import Output, jobs_option, output_options, seed_option
from verify.cli.progress import progress_bar
from verify.papers.checking import check_papers
from verify.papers.formulas import DEFAULT_POINTS


@click.command("papers")
@click.argument("names", nargs=-1, metavar="[PAPER]...")
@click.option(
    "--points",
    type=click.IntRange(1, 100_000),
    default=DEFAULT_POINTS,
    show_default=True,
    help="Random points for each formula, besides the edges of its domain.",
)
@seed_option
@jobs_option
@output_options()
def command(names: tuple[str, ...], points: int, seed: int, jobs: int, output: Output) -> int:
    """Try every formula at 50 digits and judge every printed number.

    PAPER is friedli1918, rufener1953, rufener1955, iff1959 or rufener1959; by default all. Exits 1 only
    if a formula that should hold does not: faults in the printed text are findings.
    """
    with progress_bar("Formulas") as advance:
        result = check_papers(names, points=points, seed=seed, jobs=jobs, progress=advance)
    output.emit(result)
    return 0 if result.passed else 1
