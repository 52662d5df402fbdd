"""`verify recheck`. Nothing on this path may load python-flint."""

from pathlib import Path

import click

from references.errors import InputError
from references.exact import bounded
from verify.cli.options import Output, output_options
from verify.cli.progress import progress_bar
from verify.recheck import Malformed, recheck
from verify.recheck.confirming import DEFAULT_BUDGET


@click.command("recheck")
@click.argument("certificate", type=click.Path(path_type=Path))
@click.option(
    "--budget", metavar="SECONDS", default=str(DEFAULT_BUDGET), show_default=True, help="When to give up."
)
@output_options()
def command(certificate: Path, budget: str, output: Output) -> int:
    """Recompute a certificate in mpmath's intervals, and print the claim that was checked.

    Exits 0 if all that it states is confirmed, be it a proof or a refutation; 1 if it is false or cannot
    be confirmed; 2 if it cannot be read.
    """
    seconds = float(bounded(budget, "budget", at_least=0, at_most=10**7))
    try:
        with progress_bar("Boxes confirmed") as advance:
            result = recheck(certificate, budget=seconds, progress=advance)
    except Malformed as error:
        raise InputError(str(error)) from None
    output.emit(result, inputs=[certificate], checksums={certificate.name: result.sha256})
    return 0 if result.verdict == "confirmed" else 1
