"""`verify crosscheck`."""

from pathlib import Path
from typing import Any

import click

from verify.cli import INTERRUPTED
from verify.cli.options import Output, jobs_option, output_options, seed_option
from verify.cli.progress import progress_bar
from verify.crosscheck.hunt import DEFAULT_POINTS, SCREENED_ABOVE, crosscheck
from verify.files import require_writable


@click.command("crosscheck")
@click.argument("functions", nargs=-1, metavar="[FUNCTION]...")
@click.option(
    "--points",
    type=click.IntRange(min=1),
    default=DEFAULT_POINTS,
    show_default=True,
    help=f"Random points for each function. Above {SCREENED_ABOVE}, Arb screens and mpmath confirms.",
)
@seed_option
@click.option("--region", "regions", multiple=True, help="Only this region of the domain; may be repeated.")
@click.option("--against", metavar="MODULE:CALLABLE", help="Test your own implementation of one FUNCTION.")
@click.option("--ulp", type=float, help="Allow this error in place of the promised one.")
@click.option(
    "--keep",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Try the hard inputs in this file again, and add the worst ones found.",
)
@jobs_option
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler (extra: cluster).")
@output_options()
def command(functions: tuple[str, ...], output: Output, **choices: Any) -> int:
    """Hunt for the worst error of the fast functions against mpmath.

    Tries the edges, poles and switch points, then a seeded sample, then climbs from the worst points.
    FUNCTION is a name in verify.fast, such as prym_q or annuity; by default all. Exits 1 if a promise is
    broken. Ctrl-C leaves a report of what was done.
    """
    if choices["keep"]:
        require_writable(choices["keep"])
    with progress_bar("Points") as advance:
        result = crosscheck(functions, progress=advance, **choices)
    output.emit(result, inputs=filter(None, [choices["keep"]]))
    return INTERRUPTED if result.partial else 0 if result.passed else 1
